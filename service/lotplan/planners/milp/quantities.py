"""The best quantities for a given pattern of set-ups."""

import time

import numpy as np

from lotplan.domain import Floats
from lotplan.evaluator import Rank
from lotplan.planners.engines import Engine
from lotplan.planners.milp.builder import COST
from lotplan.planners.milp.model import Model


def best_quantities(
    model: Model, values: Floats, engine: type[Engine], deadline: float, *, free_multiples: bool = False
) -> Floats | None:
    """Lots that are best by each rank in turn, with every switch as it is in `values`.

    With `free_multiples`, lots may leave their multiples, and the caller must round them.
    """
    objectives, reached = model.builder.objectives(), [0.0] * len(Rank._fields)
    switches = model.program().integer.copy()
    if free_multiples:
        switches[model.lot[model.lot >= 0]] = False
    fixed = np.flatnonzero(switches)

    def solve(rank: int) -> Floats | None:
        program = model.program(rank, Rank(*reached)).fix(fixed, values[fixed]).relaxed()
        return engine(program).solve_linear(deadline - time.monotonic()).values

    # Most patterns allow a plan without any violation, which takes one solve to find.
    found = solve(COST) if not any(model.allowed[1:COST]) else None
    if found is None and any(model.allowed[:COST]):
        for rank in range(COST):
            if model.allowed[rank] > 0:
                best = solve(rank)
                if best is None:
                    return None if found is None else model.lots_of(found)
                found, reached[rank] = best, float((objectives[rank] * best).sum())
        found = cheapest if (cheapest := solve(COST)) is not None else found
    return None if found is None else model.lots_of(found)
