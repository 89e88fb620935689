"""Causes as an answer gives them: in a sentence, and as fields."""

from collections.abc import Sequence
from typing import Any

from lotplan.diagnosis.causes import Cause
from lotplan.diagnosis.labels import Labels, source_field
from lotplan.domain import Problem

_WORDING = {
    "lead_time": "the lead time of {path} is {lead_time}, which is too long",
    "capacity": "{limit} has too few hours left for {held} in {periods}",
    "max_per_period": "the max_per_period of {held} allows too little in {periods}",
    "lot_size": "the smallest lot of {held} that its lot rules allow does not fit in {periods}",
    "storage": "{limit} has no room for more {held} in {periods}",
    "max_stock": "the max_stock of {held} leaves no room for more in {periods}",
    "not_planned": "the plan orders less {held} than the limits seem to allow",
    "frozen": "the lots of {held} are frozen in {periods}",
}
_WAITING = ", and pays its backlog_cost instead"
_NEVER_FITS = " (its smallest run takes {hours:.6g} hours, more than any period has)"
_CARRY_OVER_HELPS = (
    " (one run would take {hours:.6g} hours, more than any period has; with carry_over it could go on in the "
    "next period without another set-up)"
)


class CauseWords:
    def __init__(self, problem: Problem) -> None:
        self._problem, self.labels = problem, Labels(problem)

    def sentence(self, causes: Sequence[Cause], may_wait: bool = False) -> str:
        clauses = (
            self._clause(cause) + _WAITING * (may_wait and cause.code == "not_planned") for cause in causes
        )
        return f"Cause: {'; '.join(clauses)}."

    def fields(self, cause: Cause) -> dict[str, Any]:
        problem = self._problem
        fields: dict[str, Any] = {
            "code": cause.code,
            "id": self._limit(cause)[0],
            "periods": [problem.periods[t] for t in cause.periods],
            "path": [problem.plant.items[i].id for i in cause.path],
        }
        if cause.source >= 0:
            fields |= source_field(problem, cause.source)
        if run := cause.long_run:
            fields |= {"run_hours": round(run.hours, 9), "carry_over_helps": run.carry_over_helps}
        if cause.smallest_lot:
            fields["smallest_lot"] = cause.smallest_lot
        return fields

    def _clause(self, cause: Cause) -> str:
        labels, periods, when = self.labels, self._problem.periods, cause.periods
        held = labels.source[cause.source] if cause.source >= 0 else labels.item[cause.path[-1]]
        is_span = len(when) > 2 and when[-1] - when[0] == len(when) - 1
        clause = _WORDING[cause.code].format(
            limit=self._limit(cause)[1],
            held=held,
            path=" ← ".join([*(labels.item[i] for i in cause.path[:-1]), held]),
            periods=f"{periods[when[0]]} to {periods[when[-1]]}"
            if is_span
            else ", ".join([periods[t] for t in when]),
            lead_time="1 period" if cause.lead_time == 1 else f"{cause.lead_time} periods",
        )
        if run := cause.long_run:
            clause += (_CARRY_OVER_HELPS if run.carry_over_helps else _NEVER_FITS).format(hours=run.hours)
        if cause.smallest_lot:
            clause += f" (its smallest lot is {cause.smallest_lot:.8g})"
        return clause

    def _limit(self, cause: Cause) -> tuple[str, str]:
        """The id and the label of what limits."""
        plant, data, held = self._problem.plant, self._problem.coefficients, cause.path[-1]
        if cause.code == "capacity":
            r = data.op_resource[cause.operation]
            return plant.resources[r].id, self.labels.resource[r]
        if cause.code == "storage":
            return plant.storages[data.storage[held]].id, self.labels.storage[data.storage[held]]
        return plant.items[held].id, self.labels.item[held]
