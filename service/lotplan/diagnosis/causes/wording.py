"""Causes as an answer gives them: in a sentence, and as fields."""

import math
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from lotplan.diagnosis.causes.finder import MOST_CAUSES, Cause
from lotplan.diagnosis.labels import Labels, source_field
from lotplan.domain import Problem

_WORDING = {
    "lead_time": "the lead time of {path} is {lead_time}, which is {amount} too long",
    "period_length": "the lead time of {path} is {days} but counts as {lead_time}, so use shorter periods",
    "capacity": "{limit} has too few hours left for {held} in {periods}, by {amount}",
    "max_per_period": "the max_per_period of {held} allows too little in {periods}, by {amount}",
    "lot_size": "the smallest lot of {held} that its lot rules allow does not fit in {periods}, by {amount}",
    "storage": "{limit} has no room for more {held} in {periods}, and lacks {amount}",
    "max_stock": "the max_stock of {held} leaves no room for more in {periods}, and lacks {amount}",
    "not_planned": "the plan orders less {held} than the limits seem to allow",
    "frozen": "the lots of {held} are frozen in {periods}",
    "no_source": "{held} cannot be ordered, and {amount} of it is lacking in {periods}",
    "shelf_life": "{held} expires in {periods}, which is {amount} too soon",
    "closed": "no lot of {held} can start in {periods}, for want of a working day",
    "exact": "the firm order for {held} in {periods} is exact",
}
_IN_PERIODS = ("lead_time", "shelf_life")
_WAITING = ", and pays its backlog_cost instead"
_NEVER_FITS = " (its smallest run takes {hours:.6g} hours, more than any period has)"
_CARRY_OVER_HELPS = (
    " (one run would take {hours:.6g} hours, more than any period has; with carry_over it could go on in the "
    "next period without another set-up)"
)


class CauseWords:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._labels = problem, Labels(problem)

    def explain(
        self, causes: Sequence[Cause], rivals: Sequence[float] = (), may_wait: bool = False
    ) -> tuple[str, list[dict[str, Any]]]:
        """`rivals` has, for each cause, what other late items would take first."""
        rivals = rivals or [0.0] * len(causes)
        clauses = [
            (cause.group, self._clause(cause, hours) + _WAITING * (may_wait and cause.code == "not_planned"))
            for cause, hours in zip(causes[:MOST_CAUSES], rivals, strict=False)
        ]
        groups = (", and ".join(text for _, text in group) for _, group in groupby(clauses, itemgetter(0)))
        rest = len(causes) - MOST_CAUSES
        sentence = "; ".join(groups) + f", and there are {rest} more such limits" * (rest > 0)
        return f"Cause: {sentence}.", list(map(self._fields, causes, rivals))

    def _fields(self, cause: Cause, rivals: float) -> dict[str, Any]:
        problem = self._problem
        fields: dict[str, Any] = {
            "code": cause.code,
            "id": self._limit(cause)[0],
            "periods": [problem.periods[t] for t in cause.periods],
            "path": [problem.plant.items[i].id for i in cause.path],
            "group": cause.group,
        }
        if cause.amount is not None:
            fields["amount"] = _rounded_up(cause.amount + rivals)
            if rivals:
                fields["own_amount"] = _rounded_up(cause.amount)
        if cause.source >= 0:
            fields |= source_field(problem, cause.source)
        if run := cause.long_run:
            fields |= {"run_hours": round(run.hours, 9), "carry_over_helps": run.carry_over_helps}
        if cause.smallest_lot:
            fields["smallest_lot"] = cause.smallest_lot
        return fields

    def _clause(self, cause: Cause, rivals: float) -> str:
        labels, periods, when = self._labels, self._problem.periods, cause.periods
        held = labels.source[cause.source] if cause.source >= 0 else labels.item[cause.path[-1]]
        is_span = len(when) > 2 and when[-1] - when[0] == len(when) - 1
        amount = _rounded_up(cause.amount or 0)
        clause = _WORDING[cause.code].format(
            limit=self._limit(cause)[1],
            held=held,
            path=" ← ".join([*(labels.item[i] for i in cause.path[:-1]), held]),
            periods=f"{periods[when[0]]} to {periods[when[-1]]}"
            if is_span
            else ", ".join([periods[t] for t in when]),
            lead_time=_counted(cause.lead_time, "period"),
            days=_counted(cause.days, "day"),
            amount=_counted(amount, "period") if cause.code in _IN_PERIODS else f"{amount:.8g}",
        )
        if rivals:
            clause += f" ({_rounded_up(amount + rivals):.8g} with the other late items that need it)"
        if run := cause.long_run:
            clause += (_CARRY_OVER_HELPS if run.carry_over_helps else _NEVER_FITS).format(hours=run.hours)
        if cause.smallest_lot:
            clause += f" (its smallest lot is {cause.smallest_lot:.8g})"
        return clause

    def _limit(self, cause: Cause) -> tuple[str, str]:
        """The id and the label of what limits."""
        plant, held = self._problem.plant, cause.path[-1]
        if cause.code == "capacity":
            return plant.resources[cause.owner].id, self._labels.resource[cause.owner]
        if cause.code == "storage":
            return plant.storages[cause.owner].id, self._labels.storage[cause.owner]
        if cause.source >= 0:  # of a by-product, that is another item's
            held = self._problem.sources[cause.source].item
        return plant.items[held].id, self._labels.item[held]


def _counted(number: float, unit: str) -> str:
    return f"{number:g} {unit}{'s' * (number != 1)}"


def _rounded_up(amount: float) -> float:
    """To five significant digits, and upwards so that it is still enough."""
    scale = 10.0 ** (4 - math.floor(math.log10(max(amount, 1e-9))))
    rounded = float(f"{math.ceil(amount * scale - 1e-3) / scale:.5g}")
    return int(rounded) if rounded.is_integer() and rounded < 2**53 else rounded
