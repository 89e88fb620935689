"""Adds orders up to lots: one for each item, source and period."""

from collections.abc import Iterable
from typing import Any

from lotplan.reading.limits import MAX_FAULTS, MAX_NEED
from lotplan.reading.schemas.field_faults import FieldFault
from lotplan.reading.schemas.ledgers.rows import Ledger, Place
from lotplan.reading.schemas.scope import scope
from lotplan.reading.tables.table import Row
from lotplan.reading.values.dates import Span
from lotplan.reading.values.horizon import BEFORE
from lotplan.reading.values.numbers import UnreadableError, tidy


def lots_of(orders: Iterable[Row]) -> list[dict[str, Any]]:
    """Booked orders as the canonical request has them. A lot is carried over if any of its orders is."""
    lots: dict[tuple[Any, ...], dict[str, Any]] = {}
    for row in orders:
        lot = lots.setdefault(
            (row.item, row.period, row.source), {"item": row.item, "period": row.period, "quantity": 0}
        )
        lot["quantity"] = tidy(lot["quantity"] + row.quantity) if lot["quantity"] else tidy(row.quantity)
        if row.source is not None:
            lot["source"] = row.source
        if row.carried_over:
            lot["carried_over"] = True
        if row.released is not None:
            lot["released"] = row.released
    return [lot for lot in lots.values() if lot["quantity"]]


class OrderLedger(Ledger):
    """A booked row has its period's label and, if its item has sources, one of them."""

    most = MAX_NEED
    summed_by = None

    def canonical(self) -> Any:
        return lots_of(self.booked)

    def _book(self, row: Row, place: Place) -> None:
        (t, note), sources = place, scope().sources.get(row.item, {})
        if row.quantity < 0:
            message = f"{row.quantity:g} is negative; give at least 0."
            self._report(row, "quantity", FieldFault("out_of_range", message))
        elif row.source is not None and row.source not in sources:
            self._lacks_source(row)
        elif row.quantity:
            if note:
                self._tally.add(note, row.item, row.quantity)
            if sources and row.source is None:
                self._tally.add("source_assumed", row.item, row.quantity)
                row = row._replace(source=next(iter(sources)))
            self._add((row.item, t, row.source), row.quantity, row)
            label = self._horizon.labels[t]
            self.booked.append(row if row.period == label else row._replace(period=label))

    def _lacks_source(self, row: Row) -> None:
        if len(self.faults) < MAX_FAULTS:
            message = scope().unknown_source(row.item, str(row.source))
            self._report(row, "source", FieldFault("unknown_source", message))

    def _locate(self, when: str | Span) -> Place:
        t, _ = self._horizon.locate(when)
        if t >= 0:
            return super()._locate(when)
        first, last = self._horizon.labels[0], self._horizon.labels[-1]
        remedy = "an order that is under way belongs in receipts" if t == BEFORE else "leave the order out"
        message = f"{when} is outside the horizon, {first} to {last}; {remedy}."
        raise UnreadableError("unknown_period", message)


class FirmLedger(OrderLedger):
    def canonical(self) -> Any:
        """Whether a firm lot is carried over is for the planner to decide."""
        return lots_of(row._replace(carried_over=False) for row in self.booked)


class PreviousLedger(OrderLedger):
    """An earlier plan, of which the plant and the horizon may have left some behind."""

    def _locate(self, when: str | Span) -> Place:
        horizon = self._horizon
        if isinstance(when, str):
            is_gone = when not in horizon.index
        else:
            is_gone = horizon.span is None or when.first < horizon.span.first
        if is_gone:
            raise UnreadableError("unknown_period", "")
        return super()._locate(when)

    def _misfit(self, row: Row, place: Place | FieldFault) -> None:
        code = "unknown_item" if scope().lacks("item", row.item) else "period_gone"
        if row.quantity:
            self._tally.add(code, row.item, row.quantity)

    def _lacks_source(self, row: Row) -> None:
        self._tally.add("source_gone", row.item, row.quantity)
