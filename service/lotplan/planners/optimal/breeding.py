"""The heuristic for a small plant: quick coolings, each crossed with the best plan, and then sweeps."""

import numpy as np

from lotplan.domain import Coefficients
from lotplan.planners.incumbent import Incumbent
from lotplan.planners.optimal.model.builder import COST
from lotplan.planners.optimal.sweep import Sweeper, is_narrow, width_of
from lotplan.planners.search.planner import Search

_LARGEST = 1200  # whole numbers, beyond which annealing gains more for its work
_BEFORE_SWEEPS, _WITHOUT_SWEEPS = 0.5, 0.8  # the coolings' share of the work
_WORK_A_CELL, _COOLINGS = 2.5e4, (2, 4)
_CHECKS = 1  # linear programs in one cooling


def suits_breeding(data: Coefficients) -> bool:
    return width_of(data) * len(data.frozen) <= _LARGEST


def breed(best: Incumbent, search: Search, sweeper: Sweeper, work: float) -> None:
    """A plant that the first cooling leaves short is only annealed."""
    data = best.problem.coefficients
    cooling = work * (_BEFORE_SWEEPS if is_narrow(data) else _WITHOUT_SWEEPS)
    count = int(np.clip(cooling / (_WORK_A_CELL * data.firm.size), *_COOLINGS))
    for k in range(count):
        if k > 1 and (k + 1) * cooling / count + sweeper.work * k / (k - 1) > work:
            break
        before = best.plan
        found = search.run(cooling / count, 0.7 if k % 2 else 1.0, _CHECKS)
        if any(best.plan.rank[:COST]):
            search.plan(work - cooling / count)
            return
        if k:
            sweeper.cross_with(found, before)
    if is_narrow(data):
        sweeper.improve(work - cooling - sweeper.work)
