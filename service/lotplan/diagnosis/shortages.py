"""Adds to each late demand its causes, and whether it could have been avoided."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotplan.diagnosis.cause_words import CauseWords
from lotplan.diagnosis.causes import MOST_CAUSES, CauseFinder
from lotplan.diagnosis.proofs import find_unavoidable
from lotplan.domain import Finding, Problem
from lotplan.evaluator import Evaluation, exceeds

MOST_STEPS = 250_000
"""The search for causes shares the request's time limit. This is enough for about 10,000 shortages."""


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
    finder = CauseFinder(problem.coefficients, plan.flows, plan.breaches.demand_shortage.max(axis=1))
    wording, verdicts = CauseWords(problem), _Verdicts(problem, plan, lateness_bound)
    # Each item's first shortage goes first, in case there are too many to trace.
    firsts = {i: k for k, (i, _) in reversed(cells.items())}
    for k in dict.fromkeys([*firsts.values(), *cells]):
        (i, t), violation = cells[k], violations[k]
        if finder.steps < MOST_STEPS:
            causes = finder.causes(i, t, violation.amount or 0, verdicts.whole.item(i, t))
            verdict, details = verdicts.on(i, t)
            words = f"{wording.sentence(causes)} {verdict}"
            details = {"causes": list(map(wording.fields, causes)), **details}
        else:
            words, details = "There are too many shortages to trace the cause of each.", verdicts.brief(i, t)
        explained[k] = Finding(
            code=violation.code,
            id=violation.id,
            period=violation.period,
            amount=violation.amount,
            message=f"{violation.message} {words}",
            details=details,
        )
    return explained


class _Verdicts:
    def __init__(self, problem: Problem, plan: Evaluation, lateness_bound: float | None) -> None:
        data, late = problem.coefficients, plan.breaches.demand_shortage
        proven = find_unavoidable(data)
        self._amount = np.minimum(late, proven.late)
        self.whole = (proven.late > 0) & ~exceeds(late, proven.late + plan.flows.noise)
        # A plan that breaks a hard limit may be less late than any that keeps them, and an item without
        # weight adds nothing to a total: neither is proven by one.
        self._counts = (data.shortage_weight > 0) & (plan.rank.excess == 0)
        self._least_in_all = bool(lateness_bound) and not exceeds(plan.rank.lateness, lateness_bound or 0.0)
        weighted = data.shortage_weight @ late
        self._least_in_period = (proven.weighted_late > 0) & ~exceeds(weighted, proven.weighted_late)
        self._proven = self.whole | self._counts[:, None] & (self._least_in_period | self._least_in_all)
        self._briefs: dict[tuple[bool, float], dict[str, Any]] = {}
        self._missing, self._uses = proven.missing_hours, proven.unit_hours > 0
        self._overloaded: dict[int, list[int]] = {}
        self._problem = problem

    def brief(self, i: int, t: int) -> dict[str, Any]:
        """Details without causes or hours. Equal ones are shared, as there may be 250,000."""
        if (key := (self._proven.item(i, t), self._amount.item(i, t))) not in self._briefs:
            self._briefs[key] = {"causes": [], **_verdict_fields(*key, {})}
        return self._briefs[key]

    def on(self, i: int, t: int) -> tuple[str, dict[str, Any]]:
        if i not in self._overloaded:
            worst = self._missing[uses := np.flatnonzero(self._uses[i])].max(axis=1)
            self._overloaded[i] = uses[np.argsort(-worst)[: min(MOST_CAUSES, (worst > 0).sum())]].tolist()
        resources = self._problem.plant.resources
        missing = {resources[r].id: hours for r in self._overloaded[i] if (hours := self._missing.item(r, t))}
        amount, proven = self._amount.item(i, t), self._proven.item(i, t)
        if self.whole[i, t]:
            verdict = "It is proven unavoidable: no plan can supply more by then."
        elif proven and self._least_in_period[t]:
            verdict = "It is proven unavoidable: no plan has less late demand in that period."
        elif proven:
            verdict = "It is proven unavoidable: no plan has less late demand in all."
        elif amount:
            verdict = f"Of this, {amount:.8g} is proven unavoidable."
        elif missing:
            verdict = "Some shortage is proven unavoidable, though not this very one."
        else:
            verdict = "It is not proven unavoidable."
        for name, hours in missing.items():
            verdict += f" To meet all demand so far, {name} lacks at least {hours:.6g} hours."
        return verdict, _verdict_fields(proven, amount, missing)


def _verdict_fields(proven: bool, amount: float, missing: dict[str, float]) -> dict[str, Any]:
    hours = {name: round(value, 9) for name, value in missing.items()}
    return {"unavoidable": proven, "unavoidable_amount": round(amount, 9), "missing_hours": hours}
