"""Improves the best plan until the deadline, by turns with fix-and-optimise and with further annealing."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lotplan.planners.engines import Branching, Engine
from lotplan.planners.incumbent import Incumbent
from lotplan.planners.milp.builder import COST
from lotplan.planners.milp.quantities import best_quantities
from lotplan.planners.optimal.neighbourhoods import Neighbourhoods
from lotplan.planners.optimal.strong import StrongModel
from lotplan.planners.search.planner import Search, work_for

O = dict(size=120, secs=1.0, sa=0.4, good=0, nodes=100)


def improve(
    best: Incumbent, engine: type[Engine], deadline: float, open_rank: Callable[[], int], seed: int
) -> None:
    random = np.random.default_rng(seed)
    search, fixer = Search(best, engine, deadline, seed), _FixAndOptimise(best, engine, random)
    annealing = fixing = 0.0
    while (now := time.monotonic()) < deadline:
        best.catch_up()
        if annealing < O["sa"] * (annealing + fixing):
            search.run(work_for(best.problem, deadline - now), reheat=random.choice([1.0, 0.5, 0.25]))
            annealing += time.monotonic() - now
        else:
            unproven = [k for k in range(COST) if best.plan.rank[k] > 0 and (k == 0 or k >= open_rank())]
            fixer.step(unproven[0] if unproven and random.random() < 0.7 else COST, deadline)
            fixing += time.monotonic() - now


class _FixAndOptimise:
    """Frees some set-ups, fixes the others, and solves what is left."""

    def __init__(self, best: Incumbent, engine: type[Engine], random: np.random.Generator) -> None:
        self._best, self._engine = best, engine
        self._neighbourhoods = Neighbourhoods(best.problem.arrays, random)
        self._models: dict[int, StrongModel] = {}
        self._size = float(O["size"])

    def step(self, rank: int, deadline: float) -> None:
        best, began = self._best, time.monotonic()
        strong = self._model(rank, deadline)
        model, values = strong.model, strong.model.builder.values_of(best.plan.flows)
        free, loose = self._neighbourhoods.draw(model.switched, int(self._size))
        held = np.concatenate([model.setup[~free & (model.setup >= 0)], model.lot[~loose & (model.lot >= 0)]])
        program = strong.program.fix(held, values[held])
        if rank < COST:  # among equals, the cheaper
            weight = 1e-3 * best.plan.rank[rank] / max(best.plan.cost.total, 1e-9)
            program = replace(program, objective=program.objective + weight * model.program().objective)
        seconds = min(O["secs"], deadline - time.monotonic())
        task = Branching(seconds=seconds, gap=1e-6, start=values, nodes=O["nodes"], good_start=bool(O["good"]))
        outcome = self._engine(program).branch(task)
        quick = outcome.complete and time.monotonic() - began < 0.4 * O["secs"]
        self._size = float(np.clip(self._size * (1.1 if quick else 0.9), 20, 2000))
        if outcome.values is not None and (program.objective * (outcome.values - values)).sum() < -1e-9:
            plan = best.offer(model.lots_of(outcome.values), self._engine.name)
            if rank < COST or plan is not best.plan:
                exact = best_quantities(model, model.builder.values_of(plan.flows), self._engine, deadline)
                if exact is not None:
                    best.offer(exact, self._engine.name)

    def _model(self, rank: int, deadline: float) -> StrongModel:
        within = self._best.plan.rank
        known = self._models.get(rank)
        if known is None or not np.allclose(known.within[:rank], within[:rank], rtol=1e-9, atol=0):
            known = self._models[rank] = StrongModel(self._best.problem.arrays, within, rank)
            if self._best.plan.lots.size <= 2500:
                known.separate(self._engine, min(deadline, time.monotonic() + 1), lambda _: None)
            else:
                known.add_short_cuts(4)
        return known
