"""Why demand is late and whether that could have been avoided, and why a frozen zone cannot be run."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from lotplan.diagnosis.cause_words import CauseWords
from lotplan.diagnosis.causes import MOST_CAUSES, CauseFinder
from lotplan.diagnosis.frozen import FORCED, FrozenLots
from lotplan.diagnosis.labels import label
from lotplan.diagnosis.lateness import late_units
from lotplan.diagnosis.proofs import find_unavoidable
from lotplan.domain import Finding, Problem
from lotplan.evaluator import Evaluation, exceeds

MOST_STEPS = 250_000
"""The search for causes shares the request's time limit. This is enough for about 10,000 shortages."""

MOST_FORCED = 2_000
"""Violations that are traced to frozen lots."""


class Explainer:
    """Gives findings back with their causes, in words and in `details`."""

    def __init__(self, problem: Problem, plan: Evaluation, lateness_bound: float | None = None) -> None:
        self._problem, self._plan, self._lateness_bound = problem, plan, lateness_bound

    def violations(self, violations: Sequence[Finding]) -> list[Finding]:
        explained = list(violations)
        if self._problem.frozen_periods:
            for k in _firsts_first(violations, FORCED)[:MOST_FORCED]:
                explained[k] = self._forced(violations[k])
        for k in _firsts_first(violations, ("demand_shortage",)):
            explained[k] = self.lateness(violations[k])
        return explained

    def lateness(self, late: Finding) -> Finding:
        """Of an item at the end of a period, whether or not it may be late."""
        (i, t), verdicts = self._cell(late), self._verdicts
        if self._finder.steps < MOST_STEPS:
            causes = self._finder.causes(i, t, late.amount or 0, verdicts.whole.item(i, t))
            verdict, details = verdicts.on(i, t)
            may_wait = not self._problem.coefficients.must_ship[i, t]
            if may_wait:  # a few units wait by choice in most plans, which should not hide a limit
                causes.sort(key=lambda cause: cause.code == "not_planned")
            words = f"{self._wording.sentence(causes, may_wait)} {verdict}"
            details = {"causes": list(map(self._wording.fields, causes)), **details}
        else:
            words, details = "There are too many shortages to trace the cause of each.", verdicts.brief(i, t)
        return Finding(
            code=late.code,
            id=late.id,
            period=late.period,
            amount=late.amount,
            message=f"{late.message} {words}",
            details=details,
        )

    def _forced(self, violation: Finding) -> Finding:
        t = self._problem.period_index[violation.period or ""]
        causes = self._frozen.behind(violation.code, violation.id or "", t)
        if not causes:
            return violation
        if violation.code == "component_shortage" and self._finder.steps < MOST_STEPS:
            lacking = self._finder.causes(*self._cell(violation), violation.amount or 0)
            causes = [*causes[: max(1, MOST_CAUSES - len(lacking))], *lacking][:MOST_CAUSES]
        return replace(
            violation,
            message=f"{violation.message} {self._wording.sentence(causes)}",
            details={"causes": list(map(self._wording.fields, causes))},
        )

    def _cell(self, finding: Finding) -> tuple[int, int]:
        return self._problem.item_index[finding.id or ""], self._problem.period_index[finding.period or ""]

    @cached_property
    def _finder(self) -> CauseFinder:
        flows, lacking = self._plan.flows, self._plan.breaches.component_shortage
        wanted = np.maximum(late_units(flows), lacking * bool(self._problem.frozen_periods))
        return CauseFinder(self._problem.coefficients, flows, wanted.max(axis=1))

    @cached_property
    def _verdicts(self) -> "_Verdicts":
        return _Verdicts(self._problem, self._plan, self._lateness_bound)

    @cached_property
    def _frozen(self) -> FrozenLots:
        return FrozenLots(self._problem, self._plan.flows)

    @cached_property
    def _wording(self) -> CauseWords:
        return CauseWords(self._problem)


def _firsts_first(violations: Sequence[Finding], codes: Sequence[str]) -> list[int]:
    """Their places, with the first of each code and id ahead, in case there are too many to trace."""
    places = [k for k, violation in enumerate(violations) if violation.code in codes]
    firsts = {(violations[k].code, violations[k].id): k for k in reversed(places)}
    return list(dict.fromkeys([*firsts.values(), *places]))


class _Verdicts:
    def __init__(self, problem: Problem, plan: Evaluation, lateness_bound: float | None) -> None:
        data, late = problem.coefficients, late_units(plan.flows)
        proven = find_unavoidable(data)
        self._amount = np.minimum(late, proven.late)
        self.whole = (proven.late > 0) & ~exceeds(late, proven.late + plan.flows.noise)
        # A plan that breaks a hard limit may be less late than any that keeps them, and an item without
        # weight adds nothing to a total: neither is proven by one.
        self._counts = (data.shortage_weight > 0)[:, None] & data.must_ship & (plan.rank.excess == 0)
        self._least_in_all = bool(lateness_bound) and not exceeds(plan.rank.lateness, lateness_bound or 0.0)
        weighted = data.shortage_weight @ plan.breaches.demand_shortage
        self._least_in_period = (proven.weighted_late > 0) & ~exceeds(weighted, proven.weighted_late)
        self._proven = self.whole | self._counts & (self._least_in_period | self._least_in_all)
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
        overloaded = self._overloaded[i] if self._problem.coefficients.must_ship[i, t] else ()
        missing = {resources[r].id: hours for r in overloaded if (hours := self._missing.item(r, t))}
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
        for r in overloaded:
            if hours := self._missing.item(r, t):
                verdict += (
                    f" To meet all demand so far, {label(resources[r])} lacks at least {hours:.6g} hours."
                )
        return verdict, _verdict_fields(proven, amount, missing)


def _verdict_fields(proven: bool, amount: float, missing: dict[str, float]) -> dict[str, Any]:
    hours = {name: round(value, 9) for name, value in missing.items()}
    return {"unavoidable": proven, "unavoidable_amount": round(amount, 9), "missing_hours": hours}
