"""An enquiry is demand that comes after all other, and for which nobody else is later."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lotplan.domain import Demand, Problem
from lotplan.domain.rows import cells
from lotplan.evaluator import Evaluation, Rank


def as_further_demand(problem: Problem, enquiry: Sequence[Demand]) -> Problem:
    """The problem that is tried first. Its plan will do, if the enquiry is on time and delays nobody."""
    rows = (row._replace(priority=None) for row in enquiry)
    return replace(problem, demand_rows=(*problem.demand_rows, *rows))


def ranked_last(problem: Problem, enquiry: Sequence[Demand]) -> Problem:
    """The problem in which plans are priced. Only the enquiry is without a priority there."""
    last = 1 + max((priority for priority in problem.priorities if priority is not None), default=0)
    rows = (row._replace(priority=last) if row.priority is None else row for row in problem.demand_rows)
    return replace(problem, demand_rows=(*rows, *(row._replace(priority=None) for row in enquiry)))


def around_shipments(problem: Problem, plan: Evaluation, enquiry: Sequence[Demand]) -> Problem:
    """The problem that is tried next: other items are wanted just when `plan` ships them.

    On their own dates they would be hurried at any cost, since they come first, and the enquiry would be
    charged for that. The enquiry's own items keep their dates: it gets none while others wait for them.
    """
    asked = {row.item for row in enquiry}
    shipped = np.diff(plan.flows.shipped.sum(axis=0), axis=1, prepend=0.0).tolist()
    others = {
        item.id: own for item, own in zip(problem.plant.items, shipped, strict=True) if item.id not in asked
    }
    rows = (
        *(Demand(*cell, priority=1) for cell in cells(others, problem.periods)),
        *(row._replace(priority=2) for row in problem.demand_rows if row.item in asked),
        *(row._replace(priority=None) for row in enquiry),
    )
    return replace(problem, demand_rows=rows)


def delays_nobody(before: Evaluation, after: Evaluation) -> bool:
    """Whether a plan with an enquiry is nowhere later for the other demand than the plan without."""
    late = before.flows.late_by_priority
    return bool((after.flows.late_by_priority[: len(late)] <= late + after.flows.noise).all())


def is_on_time(plan: Evaluation) -> bool:
    """Whether the enquiry is."""
    return bool((plan.flows.late_by_priority[-1] <= plan.flows.noise).all())


def own_rank(plan: Evaluation) -> Rank:
    """Without the lateness of others, since the enquiry is not to pay for hurrying them."""
    return Rank(plan.rank.excess, plan.rank.lateness, plan.rank.safety_shortfall, plan.cost.total)
