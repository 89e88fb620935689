"""The best quantities for a given pattern of set-ups."""

import time

import numpy as np

from lotplan.domain import Floats
from lotplan.evaluator import Rank
from lotplan.planners.incumbent import Incumbent
from lotplan.planners.optimal.engines import Engine
from lotplan.planners.optimal.model.builder import COST
from lotplan.planners.optimal.model.model import Model


def offer_solution(
    best: Incumbent, model: Model, values: Floats, engine: type[Engine], deadline: float
) -> None:
    """A switch within a solver's tolerance of 0 lets a small lot through; a second solve clears that."""
    plan = best.offer(model.lots_of(values), engine.name)
    if any(plan.rank[:COST]):
        exact = best_quantities(model, values, engine, deadline)
        if exact is not None:
            best.offer(exact, engine.name)


def best_quantities(model: Model, values: Floats, engine: type[Engine], deadline: float) -> Floats | None:
    """Lots that are best by each rank in turn, with every whole number as it is in `values`."""
    objectives, reached = model.builder.objectives(), [0.0] * len(Rank._fields)
    fixed = np.flatnonzero(model.program().integer)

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
