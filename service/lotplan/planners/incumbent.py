"""The best plan that one process knows."""

from collections.abc import Callable

import numpy as np

from lotplan.domain import Bools, Floats, Problem, Schedule
from lotplan.evaluator import Evaluation, evaluate, exceeds
from lotplan.planners.tidy import tidy

_HAIR = 0.1  # of excess
_CRUMB, _DECIMALS = 2e-5, 3  # of a lot's last decimal; so close to a round number is seldom chance
_ROUNDING_COST = 1e-5  # of a plan's cost; more than crumbs can save, and less than a proof's usual gap


def tidied(problem: Problem, schedule: Schedule) -> Evaluation:
    """Crumbs are rounded away, or a lot of 2.000006 would beat one of 2 by the evaluator's tolerance."""
    plan = _snapped(problem, schedule)
    lots = _without_crumbs(plan.lots)
    if np.array_equal(lots, plan.lots):
        return plan
    rounded = _snapped(problem, plan.schedule._replace(lots=lots))
    is_worse = plan.rank._replace(cost=(1 + _ROUNDING_COST) * plan.rank.cost).beats(rounded.rank)
    return plan if is_worse or (_strains(rounded) & ~_strains(plan)).any() else rounded


def _strains(plan: Evaluation) -> Bools:
    """Where an answer reports something, however little it costs."""
    flows = plan.flows
    return np.vstack([flows.late > flows.noise, flows.below_safety > flows.noise, exceeds(flows.overtime, 0)])


def _without_crumbs(lots: Floats) -> Floats:
    for decimals in range(_DECIMALS):
        rounded = np.round(lots, decimals)
        lots = np.where(np.abs(lots - rounded) < _CRUMB / 10**decimals, rounded, lots)
    return lots


def _snapped(problem: Problem, schedule: Schedule) -> Evaluation:
    """Round numbers are not worth a breach, however small."""
    plan = evaluate(problem, tidy(problem.coefficients, schedule))
    if 0 < plan.rank.excess < _HAIR:
        exact = evaluate(problem, tidy(problem.coefficients, schedule, snap=False))
        return plan if exact.rank.excess > 0 else exact
    return plan


class Incumbent:
    """Every plan that a planner finds goes through here, and so through the evaluator."""

    def __init__(
        self, problem: Problem, plan: Evaluation, on_better: Callable[[Schedule, str], None] = lambda *_: None
    ) -> None:
        self.problem, self.plan, self._on_better = problem, plan, on_better
        self._news: Callable[[], Schedule | None] = lambda: None

    def offer(self, schedule: Schedule, engine: str) -> Evaluation:
        plan = self._judge(schedule)
        if self.adopt(plan):
            self._on_better(plan.schedule, engine)
        return plan

    def _judge(self, schedule: Schedule) -> Evaluation:
        return tidied(self.problem, schedule)

    def adopt(self, plan: Evaluation) -> bool:
        better = plan.rank.beats(self.plan.rank)
        if better:
            self.plan = plan
        return better

    def follow(self, news: Callable[[], Schedule | None]) -> None:
        """Where `catch_up` learns of other processes' plans."""
        self._news = news

    def catch_up(self) -> bool:
        schedule = self._news()
        return schedule is not None and self.adopt(evaluate(self.problem, schedule))
