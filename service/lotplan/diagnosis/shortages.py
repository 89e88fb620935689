"""Adds to each late demand its causes, and whether it could have been avoided."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotplan.diagnosis.causes import MOST_CAUSES, Cause, CauseFinder
from lotplan.diagnosis.proofs import find_unavoidable
from lotplan.domain import Finding, Problem
from lotplan.evaluator import Evaluation, exceeds

MOST_STEPS = 400_000
"""The search for causes shares the request's time limit. This is enough for about 25,000 shortages."""

_WORDING = {
    "lead_time": "the lead time of {path} is {lead_time}, which is too long",
    "capacity": "{id} has too few hours left for {held} in {periods}",
    "max_per_period": "the max_per_period of {id} allows too little in {periods}",
    "lot_size": "the smallest lot of {id} that its lot rules allow does not fit in {periods}",
    "storage": "{id} has no room for more {held} in {periods}",
    "max_stock": "the max_stock of {id} leaves no room for more in {periods}",
    "not_planned": "the plan orders less {id} than the limits seem to allow",
}


def explain_shortages(
    problem: Problem, plan: Evaluation, violations: Sequence[Finding], lateness_bound: float | None
) -> list[Finding]:
    """The same violations, each demand_shortage with its causes in words and in `details`."""
    cells = {
        k: (problem.item_index[v.id or ""], problem.period_index[v.period or ""])
        for k, v in enumerate(violations)
        if v.code == "demand_shortage"
    }
    explained = list(violations)
    if not cells:
        return explained
    finder, verdicts = CauseFinder(problem, plan), _Verdicts(problem, plan, lateness_bound)
    # Each item's first shortage goes first, in case there are too many to trace.
    firsts = {i: k for k, (i, _) in reversed(cells.items())}
    for k in dict.fromkeys([*firsts.values(), *cells]):
        (i, t), violation = cells[k], violations[k]
        causes = finder.causes(i, t, violation.amount or 0.0) if finder.steps < MOST_STEPS else []
        reasons = "; ".join(_in_words(problem, cause) for cause in causes)
        because = (
            f"Cause: {reasons}." if causes else "There are too many shortages to trace the cause of each."
        )
        verdict, details = verdicts.on(i, t)
        explained[k] = Finding(
            code=violation.code,
            id=violation.id,
            period=violation.period,
            amount=violation.amount,
            message=f"{violation.message} {because} {verdict}",
            details={"causes": [_as_fields(problem, cause) for cause in causes], **details},
        )
    return explained


class _Verdicts:
    def __init__(self, problem: Problem, plan: Evaluation, lateness_bound: float | None) -> None:
        data, late = problem.arrays, plan.breaches.demand_shortage
        proven = find_unavoidable(data)
        self._amount = np.minimum(late, proven.late)
        self._whole = (proven.late > 0) & ~exceeds(late, proven.late + plan.flows.noise)
        # A plan that breaks a hard limit may be less late than any that keeps them, and an item without
        # weight adds nothing to a total: neither is proven by one.
        self._counts = (data.shortage_weight > 0) & (plan.rank.excess == 0)
        self._least_in_all = bool(lateness_bound) and not exceeds(plan.rank.lateness, lateness_bound or 0.0)
        weighted = data.shortage_weight @ late
        self._least_in_period = (proven.weighted_late > 0) & ~exceeds(weighted, proven.weighted_late)
        self._missing, self._uses = proven.missing_hours, proven.unit_hours > 0
        self._overloaded: dict[int, list[int]] = {}
        self._problem = problem

    def on(self, i: int, t: int) -> tuple[str, dict[str, Any]]:
        if i not in self._overloaded:
            worst = self._missing[uses := np.flatnonzero(self._uses[i])].max(axis=1)
            self._overloaded[i] = uses[np.argsort(-worst)[: min(MOST_CAUSES, (worst > 0).sum())]].tolist()
        resources = self._problem.plant.resources
        missing = {resources[r].id: hours for r in self._overloaded[i] if (hours := self._missing.item(r, t))}
        amount, unavoidable = self._amount.item(i, t), True
        if self._whole[i, t]:
            verdict = "It is proven unavoidable: no plan can supply more by then."
        elif self._counts[i] and self._least_in_period[t]:
            verdict = (
                "It is proven unavoidable: any plan that delivers more of it is as late with other demand."
            )
        elif self._counts[i] and self._least_in_all:
            verdict = "It is proven unavoidable: no plan has less late demand in all."
        else:
            verdict, unavoidable = "It is not proven unavoidable.", False
            if amount:
                verdict = f"Of this, {amount:.8g} is proven unavoidable."
            elif missing:
                verdict = "Some shortage is proven unavoidable, though not this very one."
        for name, hours in missing.items():
            verdict += f" To meet all demand so far, {name} lacks at least {hours:.6g} hours."
        return verdict, {
            "unavoidable": unavoidable,
            "unavoidable_amount": round(amount, 9),
            "missing_hours": {name: round(hours, 9) for name, hours in missing.items()},
        }


def _in_words(problem: Problem, cause: Cause) -> str:
    labels, periods = problem.periods, cause.periods
    if len(periods) > 2 and periods[-1] - periods[0] == len(periods) - 1:
        when = f"{labels[periods[0]]} to {labels[periods[-1]]}"
    else:
        when = ", ".join([labels[t] for t in periods])
    return _WORDING[cause.code].format(
        id=cause.id,
        held=cause.path[-1],
        path=" ← ".join(cause.path),
        periods=when,
        lead_time="1 period" if cause.lead_time == 1 else f"{cause.lead_time} periods",
    )


def _as_fields(problem: Problem, cause: Cause) -> dict[str, Any]:
    periods = [problem.periods[t] for t in cause.periods]
    return {"code": cause.code, "id": cause.id, "periods": periods, "path": list(cause.path)}
