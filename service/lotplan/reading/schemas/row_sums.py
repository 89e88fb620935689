"""Adds rows up by item and period, whether they come from JSON or from a file."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from lotplan.domain import Finding
from lotplan.reading.dates import Span
from lotplan.reading.errors import shown
from lotplan.reading.horizon import AFTER, BEFORE, Horizon
from lotplan.reading.limits import MAX_FAULTS, MAX_NEED, MAX_NUMBER
from lotplan.reading.numbers import UnreadableError
from lotplan.reading.schemas.field_faults import FieldFault
from lotplan.reading.schemas.fields import NOISE
from lotplan.reading.schemas.scope import scope
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.table import Row

ORDER_PARTS = ("firm_orders", "warm_start", "orders")

Blame = Callable[[Row, str, FieldFault], FieldFault | None]
"""Says where a row's item, period or quantity stands; None leaves out a fault that only repeats another."""

_MOST_WARNINGS = 100  # of one code, before the remaining items share one
_WORDING = {
    "past_due": "{amount} of {item} in {part} is dated before the horizon, and falls in the first period.",
    "after_horizon": "{amount} of {item} in {part} is dated after the horizon, and is left out.",
    "unknown_item": "{amount} of {item} in {part} is left out, since the plant has no such item.",
    "split_period": "{amount} of {item} in {part} spans two periods, and falls in the earlier one.",
}


class Ledger:
    def __init__(self, part: str, horizon: Horizon, blame: Blame) -> None:
        self.faults: list[FieldFault] = []
        self._part, self._horizon, self._blame = part, horizon, blame
        self._skips_unknown = ReadingOptions.of(scope().reading, part).unknown_items == "skip"
        self._totals: dict[tuple[str, int], float] = {}
        self._suspects: dict[tuple[str, int], Row] = {}  # the first row to take a total out of range
        self._noted: dict[str, dict[str, float]] = {code: defaultdict(float) for code in _WORDING}
        self._summed = 0
        self._place, self._unknown = cache(self._locate), cache(self._explain_unknown)

    def enter(self, rows: Iterable[Row]) -> None:
        known, totals, is_orders = scope().ids["item"], self._totals, self._part in ORDER_PARTS
        for row in rows:
            place, item, quantity = self._place(row.period), row.item, row.quantity
            if item not in known and self._skips_unknown:
                self._noted["unknown_item"][item] += quantity
            elif item not in known or isinstance(place, FieldFault) or (is_orders and quantity < 0):
                if len(self.faults) < MAX_FAULTS:
                    self._refuse(row, place)
                elif self._part != "warm_start":  # the rest of a hint may still fit
                    return
            else:
                t, note = place
                if note and quantity:
                    self._noted[note][item] += quantity
                if t != AFTER and quantity:
                    key = item, t
                    self._summed += key in totals
                    totals[key] = total = totals.get(key, 0) + quantity
                    if not 0 <= total <= MAX_NUMBER:
                        self._suspects.setdefault(key, row)
        self._check_totals()

    def canonical(self) -> Any:
        """The part as the canonical request has it."""
        labels, totals = self._horizon.labels, {key: _tidy(total) for key, total in self._totals.items()}
        if self._part == "opening_stock":
            return {item: total for (item, _), total in totals.items()}
        if self._part in ORDER_PARTS:
            return [{"item": i, "period": labels[t], "quantity": q} for (i, t), q in totals.items() if q]
        series: dict[str, list[float]] = defaultdict(lambda: [0] * len(labels))
        for (item, t), total in totals.items():
            series[item][t] = total
        return dict(series)

    def warnings(self) -> list[Finding]:
        warnings = []
        for code, by_item in self._noted.items():
            amounts: list[tuple[str | None, float]] = list(by_item.items())
            rest = [amount for _, amount in amounts[_MOST_WARNINGS:]]
            amounts[_MOST_WARNINGS:] = [(None, sum(rest))] if rest else []
            period = self._horizon.labels[0] if code == "past_due" else None
            for item, amount in amounts:
                name = f"{len(rest):,} further items" if item is None else shown(item)
                message = _WORDING[code].format(amount=f"{amount:.10g}", item=name, part=self._part)
                warnings.append(Finding(code=code, id=item, period=period, amount=amount, message=message))
        if self._summed and self._part not in ORDER_PARTS:
            same = "item" if self._part == "opening_stock" else "item and period"
            count = "1 row" if self._summed == 1 else f"{self._summed:,} rows"
            message = f"In {self._part}, rows for the same {same} were added up: {count} to an earlier one."
            warnings.append(Finding(code="rows_summed", message=message))
        return warnings

    def _locate(self, when: str | Span | None) -> tuple[int, str | None] | FieldFault:
        """A row's period, and the code of the warning that it earns there."""
        if len(self.faults) >= MAX_FAULTS and isinstance(when, str) and when not in self._horizon.index:
            return FieldFault(
                "unknown_period", ""
            )  # it will not be listed, so spare the search for the nearest
        try:
            t, is_split = (0, False) if when is None else self._horizon.locate(when)
        except UnreadableError as error:
            return FieldFault(error.code, str(error))
        if t >= 0:
            return t, "split_period" if is_split else None
        if self._part not in ORDER_PARTS:
            return (0, "past_due") if t == BEFORE else (AFTER, "after_horizon")
        first, last = self._horizon.labels[0], self._horizon.labels[-1]
        remedy = "an order that is under way belongs in receipts" if t == BEFORE else "leave the order out"
        return FieldFault("unknown_period", f"{when} is outside the horizon, {first} to {last}; {remedy}.")

    def _explain_unknown(self, item: str) -> FieldFault:
        skip = ' To leave such rows out, set options.reading.unknown_items to "skip".'
        return FieldFault("unknown_item", scope().unknown("item", item) + skip)

    def _refuse(self, row: Row, place: object) -> None:
        if scope().lacks("item", row.item):
            self._report(row, "item", self._unknown(row.item))
        if isinstance(place, FieldFault):
            self._report(row, "period", place)
        if row.quantity < 0 and self._part in ORDER_PARTS:
            self._report(
                row, "quantity", FieldFault("out_of_range", f"{row.quantity:g} is negative; give at least 0.")
            )

    def _check_totals(self) -> None:
        """A negative row, such as a return, is netted against the others of its period."""
        least = -MAX_NUMBER if self._part == "opening_stock" else 0
        most = MAX_NEED if self._part in ORDER_PARTS else MAX_NUMBER
        for (item, t), row in self._suspects.items():
            total = self._totals[item, t]
            if not least <= _tidy(total) <= most and len(self.faults) < MAX_FAULTS:
                when = "" if self._part == "opening_stock" else f" in {self._horizon.labels[t]}"
                message = (
                    f"The rows for {shown(item)}{when} add up to {total:.10g}; "
                    f"correct them to a total from {least:g} to {most:g}."
                )
                self._report(row, "quantity", FieldFault("out_of_range", message))

    def _report(self, row: Row, role: str, fault: FieldFault) -> None:
        if placed := self._blame(row, role, fault):
            self.faults.append(placed)


def _tidy(total: float) -> float:
    """Without the noise of binary sums: 0.1 + 0.2 is 0.3, and 0.3 − 0.1 − 0.2 is 0."""
    if -1e-9 < total < NOISE:
        return 0
    return int(total) if total % 1 == 0 else float(f"{total:.15g}")
