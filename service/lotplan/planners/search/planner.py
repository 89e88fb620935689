"""The default heuristic: annealing finds the set-ups, and a linear program their quantities."""

import math
import time
from collections.abc import Callable

import numpy as np

from lotplan.domain import Problem, Schedule
from lotplan.evaluator import Evaluation
from lotplan.planners.incumbent import Incumbent
from lotplan.planners.search.annealer import Annealer
from lotplan.planners.search.repair import refit, repair

SolveQuantities = Callable[[Evaluation, bool], Evaluation]
"""A plan's set-ups with the best quantities; the flag allows demand to go short."""

_STEPS = 100
_WORK_PER_SECOND = 9e7  # roughly, on a current core
_MOST_CHECKS = 6  # linear programs in one cooling
_LARGE = 8000  # item-periods from which a linear program that ranks violations takes too long
_NEARLY_FITS = 1.0  # overload in all, in periods of one resource

# From the first step to the last.
_TEMPERATURE = 0.5, 0.015
_STIFFNESS = 1.0, 100.0
_SHORTAGE_WEIGHT = 10.0, 1000.0


def work_for(problem: Problem, time_limit: float) -> float:
    """The budget follows from the request alone, so the plan does not depend on the machine's load."""
    size = problem.coefficients.demand.size
    seconds = min(1.4 * (size / 150) ** 1.5, max(1.4, 0.45e-3 * size), 12.0)
    return _WORK_PER_SECOND * min(max(seconds, 0.02), 0.4 * time_limit)


def _between(ends: tuple[float, float], progress: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** progress


class Search:
    def __init__(self, best: Incumbent, quantities: SolveQuantities, deadline: float, seed: int = 0) -> None:
        self._best, self._solve_quantities, self._deadline = best, quantities, deadline
        self._data = data = best.problem.coefficients
        self._unlimited = repair(data, data.firm, deadline, strict=False)
        self._annealer = Annealer(data, self._unlimited, deadline, seed)
        self._checks = 0
        self.hurried = False  # steps were left out to keep the deadline

    def run(self, work: float, reheat: float = 1.0) -> Evaluation:
        """From lot-for-lot without regard to hours; or, with `reheat` below 1, from the best plan.

        Returns this run's own plan, which may be worse than the best.
        """
        annealer, best = self._annealer, self._best
        if not any(best.plan.rank):
            return best.plan
        self._checks = self._checks_in(work)
        found = best.plan
        if reheat == 1 or best.plan.rank.lateness == 0:
            annealer.price_shortage(None)
            annealer.load(self._unlimited if reheat == 1 else best.plan.schedule)
            found = self._cool(0.93 * work, reheat, shortage=False)
        if any(best.plan.rank[:-1]):
            annealer.load(best.plan.schedule)
            annealer.forget_prices()
            found = self._cool(0.5 * work, reheat, shortage=True)
            annealer.forget_prices()
        annealer.price_shortage(None)
        annealer.load(best.plan.schedule)
        for temperature in (0.005, 0.0):
            annealer.descend(0.035 * work, temperature)
        self._set_quantities(annealer.schedule)
        return found

    def resume(self, schedule: Schedule, work: float) -> None:
        """From earlier lots, which may no longer fit, and so cool that most of their set-ups stay."""
        self._checks = self._checks_in(work)
        self._annealer.load(refit(self._data, schedule))
        self._cool(work, 0.15, shortage=False)

    def _checks_in(self, work: float) -> int:
        return min(_MOST_CHECKS, int(work / (2e4 * self._unlimited.lots.size)))

    def _cool(self, work: float, reheat: float, *, shortage: bool) -> Evaluation:
        annealer, found, began = self._annealer, [], time.monotonic()
        checks = np.linspace(_STEPS - 1, 0.55 * _STEPS, max(1, self._checks)).astype(int)
        allowed = (0.55 if any(self._best.plan.rank[:-1]) else 0.7) * (self._deadline - began)
        for step in range(_STEPS):
            # A quick cooling gives a far better plan than a slow one that the deadline stops while hot.
            if step < _STEPS - 1 and time.monotonic() - began > allowed * (0.3 + 0.7 * step / _STEPS):
                self.hurried = True
                continue
            progress = 1 - math.sqrt(reheat) * (1 - step / (_STEPS - 1))
            stiffness = _between(_STIFFNESS, progress)
            if shortage:
                weight = _between(_SHORTAGE_WEIGHT, progress)
                annealer.price_shortage(weight)
                stiffness *= math.sqrt(weight)
            annealer.wander(work / _STEPS, _between(_TEMPERATURE, progress), stiffness)
            if step in checks:
                found.append(self._make_fit(0.02 * work, shortage))
            elif step % 10 == 9 and not annealer.is_overloaded:
                self._best.offer(annealer.schedule, "search")  # in case the time runs out
        nearest = min(found, key=lambda plan: plan.rank)
        return self._rescue(nearest) if nearest.rank.excess > 0 else nearest

    def _rescue(self, plan: Evaluation) -> Evaluation:
        """A repair starts afresh and loses most of what was gained, so a plan that nearly fits is solved."""
        repaired = self._best.offer(repair(self._data, plan.lots, self._deadline), "search")
        if plan.rank.excess > _NEARLY_FITS or not self._checks:
            return repaired
        return min(repaired, self._solve_quantities(plan, True), key=lambda plan: plan.rank)

    def _make_fit(self, work: float, shortage: bool) -> Evaluation:
        annealer, schedule = self._annealer, self._annealer.schedule
        plan = self._set_quantities(schedule, shortage)
        if plan.rank.excess > 0:
            annealer.load(plan.schedule)
            annealer.squeeze(work)
            plan = self._set_quantities(annealer.schedule, shortage)
            annealer.load(schedule)
        return plan

    def _set_quantities(self, schedule: Schedule, shortage: bool = False) -> Evaluation:
        plan = self._best.offer(schedule, "search")
        too_slow = not self._checks or (schedule.lots.size > _LARGE and (shortage or any(plan.rank[:-1])))
        return plan if too_slow else self._solve_quantities(plan, shortage)
