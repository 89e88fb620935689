"""What the demand that is dated after the horizon will need, at every level of the bills."""

import numpy as np

from lotplan.diagnosis.lots import own_sources
from lotplan.domain import Floats, Problem
from lotplan.domain.coefficients import lines_of
from lotplan.domain.lot_rules import round_up, runs_of
from lotplan.evaluator import Flows

_MOST_ROUNDS = 6  # of the items of one cycle


def later_need(problem: Problem, flows: Flows) -> Floats:
    """By item. A parent's need is netted against the stock that the plan leaves of it.

    It errs on the side of too much: any of a parent's sources may be the one that is used.
    """
    data, need = problem.coefficients, np.zeros(len(problem.plant.items))
    for row in problem.demand_rows:
        if row.period is None:
            need[problem.item_index[row.item]] += row.quantity
    spare = (flows.stock - flows.late - data.safety_stock)[:, -1] * np.where(data.perishable, 0, 1)
    passed: dict[tuple[int, int], float] = {}  # by parent and component
    for items in np.split(data.top_down, data.scc_start[1:-1]) if need.any() else ():
        for i in items.tolist() * min(len(items), _MOST_ROUNDS):
            for s in own_sources(data, i) if need[i] > max(0.0, spare[i]) else ():
                lot = round_up(need[i] - spare[i], data.smallest_lot[s], data.lot_multiple[s], 1e-9)
                lines = lines_of(data, s)
                units = data.bom_per_unit[lines] * lot + data.bom_per_run[lines] * runs_of(
                    lot, data.max_lot[s]
                )
                for component, taken in zip(data.bom_component[lines].tolist(), units.tolist(), strict=True):
                    more = max(0.0, min(taken, 1e100) - passed.get((i, component), 0.0))
                    passed[i, component] = passed.get((i, component), 0.0) + more
                    need[component] += more
    return need
