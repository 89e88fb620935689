"""The plans to measure others against: lot-for-lot MRP and the published heuristic, made executable."""

from typing import NamedTuple

from lotplan.domain import Finding, Options, Problem, Schedule
from lotplan.evaluator import Evaluation, evaluate
from lotplan.planners.incumbent import Incumbent
from lotplan.planners.rules.epq import plan_epq
from lotplan.planners.rules.explosion import plan_lot_for_lot
from lotplan.planners.search.annealer import Annealer
from lotplan.planners.search.repair import repair
from lotplan.planners.solution import LotSize
from lotplan.planners.tidy import tidy

_MENDING_WORK = 4000  # for each item and period
_MOST_MENDING_WORK = 2e7

REPAIRED = Finding(
    code="plan_repaired",
    message="The plant could not run the method's own plan, so lots were moved or split until it can.",
)


class Baseline(NamedTuple):
    plan: Evaluation
    lot_sizes: tuple[LotSize, ...]
    warnings: tuple[Finding, ...]


def plan_baseline(problem: Problem, method: str, options: Options, deadline: float) -> Baseline:
    lots, lot_sizes = (
        plan_epq(problem, options) if method == "epq" else (plan_lot_for_lot(problem.coefficients), ())
    )
    own = evaluate(problem, tidy(problem.coefficients, Schedule.of(lots)))
    plan = make_executable(problem, own, deadline)
    return Baseline(plan, lot_sizes, () if plan is own else (REPAIRED,))


def make_executable(problem: Problem, plan: Evaluation, deadline: float) -> Evaluation:
    """The plan itself if it breaks no hard limit. The repair looks at limits and demand, not at cost."""
    if plan.rank.excess == 0:
        return plan
    data = problem.coefficients

    def judge(schedule: Schedule) -> Evaluation:
        return evaluate(problem, tidy(data, schedule))

    best = Incumbent(problem, judge(repair(data, plan.lots, deadline)))
    if any(best.plan.rank[:-1]):
        # Placing lots one by one can waste hours on set-ups; moving them from where they are may not.
        annealer = Annealer(data, repair(data, plan.lots, deadline, strict=False), deadline)
        annealer.squeeze(min(_MENDING_WORK * plan.lots.size, _MOST_MENDING_WORK))
        best.offer(annealer.schedule, "repair")
    # Where the caller's own orders force the excess, a repair that only changes the cost is none.
    return best.plan if best.plan.rank._replace(cost=0).beats(plan.rank._replace(cost=0)) else plan
