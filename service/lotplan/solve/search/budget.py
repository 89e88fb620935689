"""How much work the search does on a problem."""

import numpy as np

from lotplan.domain import Coefficients, Problem
from lotplan.solve.lots.estimates import rough_need
from lotplan.solve.lots.round_trips import circular_transfers
from lotplan.solve.search.parameters import BUDGET, QUANTITIES


def work_for(problem: Problem, time_limit: float) -> float:
    """The budget follows from the request alone, so the plan does not depend on the machine's load."""
    data = problem.coefficients
    on_network = len(np.unique(data.item[circular_transfers(data)])) / len(data.bought)
    more = 1 + BUDGET.family_work * family_share(data) + BUDGET.network_work * on_network
    more = max(more, 1 + BUDGET.lot_rule_work * (not is_large(problem) and _has_coarse_lots(data)))
    share = BUDGET.limited_time_share if stays_within_limits(problem, time_limit) else BUDGET.time_share
    return min(more * usual_work(problem), share * BUDGET.work_per_second * time_limit)


def _has_coarse_lots(data: Coefficients) -> bool:
    """Whether some source has a largest run, or a smallest lot above what its item needs in a period."""
    is_coarse = data.smallest_lot * len(data.frozen) > rough_need(data)[data.item]
    return bool((is_coarse | np.isfinite(data.max_lot)).any())


def is_large(problem: Problem) -> bool:
    """Whether the search starts from its own first plan, and not from lot for lot."""
    return problem.coefficients.demand.size > QUANTITIES.large


def stays_within_limits(problem: Problem, time_limit: float, is_short: bool = False) -> bool:
    """Whether a cooling has neither the work nor the linear program to get back within the limits cheaply.

    Where the plan `is_short`, a cooling is worth any cost if it has the work.
    """
    lacks_work = is_large(problem) and work_within(time_limit) < usual_work(problem) / 2
    return lacks_work or (problem.coefficients.demand.size > QUANTITIES.model_fits and not is_short)


def usual_work(problem: Problem) -> float:
    size = problem.coefficients.demand.size
    return BUDGET.work_per_second * max(0.02, min(1.4 * (size / 150) ** 1.5, max(1.12, 0.14e-3 * size)))


def work_within(seconds: float) -> float:
    """With room to spare for a slower core, and for all that is not annealing."""
    return BUDGET.time_share * BUDGET.work_per_second * seconds


def family_share(data: Coefficients) -> float:
    """Of the set-ups that take hours, those that a family shares."""
    shared = data.op_family_hours[data.op_family_hours + data.op_per_run > 0] > 0
    return float(shared.mean()) if len(shared) else 0.0
