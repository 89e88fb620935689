"""Adds causes and verdicts to what is late, and to the violations that a frozen zone forces."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from lotplan.diagnosis.causes.finder import EIGHTHS, MOST_CAUSES, SHARED, Cause, CauseFinder, Shortage
from lotplan.diagnosis.causes.frozen import FORCED, FrozenLots
from lotplan.diagnosis.causes.remedies import OutOfStepsError
from lotplan.diagnosis.causes.verdicts import Verdicts
from lotplan.diagnosis.causes.wording import CauseWords
from lotplan.diagnosis.lateness import late_units
from lotplan.domain import Finding, Floats, Problem
from lotplan.evaluator import Evaluation
from lotplan.evaluator.promises import Promise, promise_orders

# The search for causes shares the request's time limit, so its work is counted. A step takes about 5 µs.
LEAST_STEPS, STEPS_AN_ITEM_PERIOD, MOST_STEPS = 60_000, 2, 200_000
STEPS_A_LATE_ORDER, MOST_LATE_ORDERS = 40, 15_000  # on top of those, for a brief search
_BRIEF_PERIODS = 3

MOST_FORCED = 2_000
"""Violations that are traced to frozen lots."""

_UNTRACED = "There are too many shortages to trace the cause of each."

Explanation = tuple[str, list[dict[str, Any]]]
"""Causes in a sentence, and as an answer's fields."""


class HoursToAdd(NamedTuple):
    resource: int
    hours: float  # for all the late demand that waits for it, when that is greatest
    periods: list[int]  # in which demand waits for it
    proven: float  # what it lacks in every plan
    items: list[int]  # that wait for it, those with the most hours first


class Explainer:
    """Gives findings back with their causes, in words and in `details`."""

    def __init__(self, problem: Problem, plan: Evaluation, lateness_bound: float | None = None) -> None:
        self._problem, self._plan, self._lateness_bound = problem, plan, lateness_bound
        self._late = late_units(plan.flows)
        self._priority = (plan.flows.late_by_priority > plan.flows.noise).argmax(axis=0)  # the most urgent
        self._explained, self._awaited = cache(self._explain), cache(self._awaited_by_all)

    @cached_property
    def promises(self) -> list[Promise]:
        return promise_orders(self._problem, self._plan.flows)

    def violations(self, violations: Sequence[Finding]) -> list[Finding]:
        explained = [
            self.lateness(found) if found.code == "demand_shortage" else found for found in violations
        ]
        if self._problem.frozen_periods:
            for k in _firsts_first(violations, FORCED)[:MOST_FORCED]:
                explained[k] = self._forced(violations[k])
        return explained

    def lateness(self, late: Finding) -> Finding:
        """Of an item at the end of a period, whether or not it may be late."""
        i, t = self._cell(late)
        if (shortage := self._shortage(i, t)) in self._causes:
            (words, causes), (verdict, details) = self._explained(shortage), self._verdicts.on(i, t)
            words, details = f"{words} {verdict}", {"causes": causes, **details}
        else:
            words, details = _UNTRACED, self._verdicts.brief(i, t)
        code, item, period, message = late.code, late.id, late.period, f"{late.message} {words}"
        # There may be 250,000, and replace() takes twice as long.
        return Finding(
            code=code, id=item, period=period, amount=late.amount, message=message, details=details
        )

    def promise(self, promise: Promise) -> Explanation:
        """Why a customer's order is not shipped in its own period."""
        shortage = self._shortage_of(promise)
        if shortage in self._causes:
            return self._explained(shortage)
        worst = self._shortage(promise.item, int(self._late[promise.item].argmax()))
        if worst not in self._causes:
            return _UNTRACED, []
        period = self._problem.periods[worst.period]
        return f"{_UNTRACED} The item is latest in {period}. {self._explained(worst)[0]}", []

    def hours_to_add(self) -> list[HoursToAdd]:
        """For each resource that late demand waits for, or that is proven to lack hours; the most first."""
        if not self._causes:
            return []
        found, missing, finder = [], self._verdicts.missing_hours, self._finder
        for r in range(len(missing)):
            limit = "capacity", r
            by_item = {i: finder.awaited(limit, i)[-1].max() for i in finder.waiting.get(limit, ())}
            if (hours := np.maximum(missing[r], self._awaited(limit)[-1])).any():
                items, periods = sorted(by_item, key=by_item.__getitem__, reverse=True), np.flatnonzero(hours)
                found.append(HoursToAdd(r, hours.max(), periods.tolist(), missing[r].max(), items))
        return sorted(found, key=lambda entry: -entry.hours)

    @cached_property
    def _causes(self) -> dict[Shortage, list[Cause]]:
        """All are traced before any is worded, since the hours to add depend on who else waits for them."""
        causes: dict[Shortage, list[Cause]] = {}
        with suppress(OutOfStepsError):
            for shortage in self._by_importance():
                if self._finder.search.steps < 0:
                    break
                if self._finder.search.steps < self._steps_for_orders:
                    self._finder.search.periods_tried = _BRIEF_PERIODS
                if shortage not in causes:
                    causes[shortage] = self._finder.causes(shortage, self._verdicts.whole.item(shortage[:2]))
        return causes

    def _by_importance(self) -> Iterator[Shortage]:
        """Each item's worst period, its first, the customers' orders by priority, then the rest."""
        items = np.flatnonzero(self._late.any(axis=1))
        for late in (self._late[items], self._late[items] > 0):
            yield from map(self._shortage, items.tolist(), late.argmax(axis=1).tolist())
        yield from self._late_orders
        for i in items.tolist():
            for t in np.flatnonzero(self._plan.breaches.demand_shortage[i]).tolist():
                yield self._shortage(i, t)

    def _shortage(self, i: int, t: int) -> Shortage:
        return Shortage(i, t, self._priority.item(i, t))

    def _shortage_of(self, promise: Promise) -> Shortage:
        flows, cell = self._plan.flows, (promise.priority, promise.item, promise.due)
        ahead, late = promise.ahead - flows.shipped.item(cell), flows.late_by_priority.item(cell)
        is_next = ahead <= flows.noise.item(cell[1:])
        part = 0 if is_next else min(EIGHTHS, int(EIGHTHS * ahead / max(late, ahead)) + 1)
        return Shortage(promise.item, promise.due, promise.priority, part)

    def _explain(self, shortage: Shortage) -> Explanation:
        (i, t, priority, _), causes = shortage, self._causes[shortage]
        rivals = [
            self._for_others((c.code, c.owner), i, priority, t) if c.code in SHARED else 0.0 for c in causes
        ]
        return self._wording.explain(causes, rivals, may_wait=not self._problem.coefficients.must_ship[i, t])

    def _for_others(self, limit: tuple[str, int], i: int, priority: int, t: int) -> float:
        """What other late items, no less urgent, could take first of whatever is added to a limit."""
        everyone = self._awaited(limit).item(priority, t)
        others = everyone - self._finder.awaited(limit, i, (priority, t))
        return others if others > 1e-9 * everyone else 0.0

    def _awaited_by_all(self, limit: tuple[str, int]) -> Floats:
        nothing = np.zeros(self._plan.flows.shipped.shape[::2])
        return sum((self._finder.awaited(limit, i) for i in self._finder.waiting.get(limit, ())), nothing)

    def _forced(self, violation: Finding) -> Finding:
        t = self._problem.period_index[violation.period or ""]
        causes = self._frozen.behind(violation.code, violation.id or "", t)
        if not causes:
            return violation
        with suppress(OutOfStepsError):
            if violation.code == "component_shortage" and self._finder.search.steps > 0:
                lacking = self._finder.lack(*self._cell(violation), violation.amount or 0)
                causes = causes[: max(1, MOST_CAUSES - len(lacking))]
                causes += [cause._replace(group=cause.group + len(causes)) for cause in lacking]
        words, fields = self._wording.explain(causes)
        return replace(violation, message=f"{violation.message} {words}", details={"causes": fields})

    def _cell(self, finding: Finding) -> tuple[int, int]:
        return self._problem.item_index[finding.id or ""], self._problem.period_index[finding.period or ""]

    @cached_property
    def _late_orders(self) -> list[Shortage]:
        """By priority and period. Orders that wait in the same place of a queue are one."""
        found = {self._shortage_of(promise) for promise in self.promises if promise.period != promise.due}
        return sorted(found, key=lambda shortage: (shortage.priority, shortage.period, shortage))

    @cached_property
    def _steps_for_orders(self) -> int:
        return STEPS_A_LATE_ORDER * min(len(self._late_orders), MOST_LATE_ORDERS)

    @cached_property
    def _finder(self) -> CauseFinder:
        lacking = np.maximum(self._late, self._plan.breaches.component_shortage).max(axis=1)
        steps = min(MOST_STEPS, LEAST_STEPS + STEPS_AN_ITEM_PERIOD * self._late.size)
        steps += self._steps_for_orders
        return CauseFinder(self._problem, self._plan.flows, lacking, steps)

    @cached_property
    def _verdicts(self) -> Verdicts:
        return Verdicts(self._problem, self._plan, self._lateness_bound)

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
