"""The default heuristic: annealing finds the set-ups, and a linear program their quantities."""

import math
import time

import numpy as np

from lotplan.domain import Floats, Problem
from lotplan.evaluator import Evaluation, Rank
from lotplan.planners.engines import Engine
from lotplan.planners.incumbent import Incumbent
from lotplan.planners.milp.model import Model
from lotplan.planners.milp.quantities import best_quantities
from lotplan.planners.search.annealer import O, Annealer
from lotplan.planners.search.repair import repair

_STEPS = 100
_WORK_PER_SECOND = 9e7  # roughly, on a current core


def work_for(problem: Problem, time_limit: float) -> float:
    """The budget follows from the request alone, so the plan does not depend on the machine's load."""
    size = problem.arrays.demand.size
    seconds = min(1.4 * (size / 150) ** 1.5, max(1.4, 0.6e-3 * size), 15.0)
    return _WORK_PER_SECOND * min(max(seconds, 0.02), 0.5 * time_limit)


class Search:
    def __init__(self, best: Incumbent, engine: type[Engine], deadline: float, seed: int = 0) -> None:
        self._best, self._engine, self._deadline = best, engine, deadline
        self._data = data = best.problem.arrays
        self._unlimited = repair(data, data.firm, deadline, strict=False)
        self._annealer = Annealer(data, self._unlimited, deadline, seed)
        self._models: dict[Rank, Model] = {}

    def run(self, work: float, reheat: float = 1.0) -> None:
        """From lot-for-lot without regard to hours; or, with `reheat` below 1, from the best plan."""
        annealer, best = self._annealer, self._best
        if best.plan.cost.total == 0 and not any(best.plan.rank):
            return
        hopeless = reheat < 1 and best.plan.rank.lateness > 0
        if not hopeless:
            annealer.price_shortage(None)
            annealer.load(self._unlimited if reheat == 1 else best.plan.lots)
            found = self._cool(0.93 * work, reheat, shortage=False)
            if found.rank.excess > 0:
                best.offer(repair(self._data, found.lots, self._deadline), "search")
        if any(best.plan.rank[:-1]):
            annealer.load(best.plan.lots)
            annealer.forget_prices()
            self._cool(0.5 * work, reheat, shortage=True)
            annealer.forget_prices()
        annealer.price_shortage(None)
        annealer.load(best.plan.lots)
        for temperature in (0.005, 0.0):
            annealer.descend(0.035 * work, temperature)
        self._set_quantities(annealer.lots)

    def _cool(self, work: float, reheat: float, *, shortage: bool) -> Evaluation:
        annealer, found = self._annealer, []
        count = int(np.clip(work / (2e4 * self._unlimited.size), 1, O["lps"]))
        checks = np.linspace(_STEPS - 1, 0.55 * _STEPS, count).astype(int)
        for step in range(_STEPS):
            progress = 1 - reheat ** 0.5 * (1 - step / (_STEPS - 1))
            temperature = O["t0"] * (O["t1"] / O["t0"]) ** progress
            stiffness = O["r0"] * (O["r1"] / O["r0"]) ** progress
            if shortage:
                weight = O["w0"] * (O["w1"] / O["w0"]) ** progress
                annealer.price_shortage(weight)
                stiffness *= math.sqrt(weight)
            annealer.wander(work / _STEPS, temperature, stiffness)
            if step in checks:
                found.append(self._make_fit(0.02 * work, shortage))
            elif step % 10 == 9 and not annealer.is_overloaded:
                self._best.offer(annealer.lots, "search")  # in case the time runs out
        return min(found, key=lambda plan: plan.rank)

    def _make_fit(self, work: float, shortage: bool) -> Evaluation:
        annealer, lots = self._annealer, self._annealer.lots
        plan = self._set_quantities(lots, shortage)
        if plan.rank.excess > 0:
            annealer.load(plan.lots)
            annealer.squeeze(work)
            plan = self._set_quantities(annealer.lots, shortage)
            annealer.load(lots)
        return plan

    def _set_quantities(self, lots: Floats, shortage: bool = False) -> Evaluation:
        plan = self._best.offer(lots, "search")
        if time.monotonic() >= self._deadline:
            return plan
        allowed = Rank(np.inf, *(np.inf if shortage or amount else 0.0 for amount in plan.rank[1:3]), 0.0)
        if allowed not in self._models:
            self._models[allowed] = Model(self._data, allowed)
        model = self._models[allowed]
        exact = best_quantities(model, model.builder.values_of(plan.flows), self._engine, self._deadline)
        if exact is None:
            return plan
        better = self._best.offer(exact, "search")
        return better if better.rank.beats(plan.rank) else plan
