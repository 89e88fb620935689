"""Bounds: rank by rank, and for cost by ever stronger means."""

import time
from collections.abc import Callable

from lotplan.domain import Floats
from lotplan.planners.crew import Send
from lotplan.planners.engines import Branching, Engine
from lotplan.planners.incumbent import Incumbent
from lotplan.planners.milp.builder import COST
from lotplan.planners.milp.quantities import best_quantities
from lotplan.planners.optimal.lagrangian import Lagrangian
from lotplan.planners.optimal.strong import StrongModel
from lotplan.planners.reports import Bound, Exhausted

_SMALL = 2500  # item-periods up to which the linear program is quicker than the Lagrangian
_LINEAR_PACE = 1500  # item-periods whose cuts take about a second; the time grows with the square


def prove(
    best: Incumbent, engine: type[Engine], gap: float, deadline: float, searched: Callable[[], bool], send: Send
) -> bool:
    """False if the time that is left is better spent on the plan."""
    prover = _Prover(best, engine, gap, send)
    size = best.plan.lots.size
    while any(best.plan.rank[:COST]) and not searched():
        time.sleep(0.005)
        best.catch_up()
    best.catch_up()
    if size > _SMALL and not any(best.plan.rank[:COST]):
        prover.price_items(_part_of(deadline, 0.5))
        if (size / _LINEAR_PACE) ** 2 > 3 * (deadline - time.monotonic()):
            return False
    complete = True
    for rank in range(COST):
        if best.plan.rank[rank] > 0:
            complete &= prover.branch(prover.relax(rank, _part_of(deadline, 0.2)), _part_of(deadline, 0.3))
    strong = prover.relax(COST, deadline)
    while not searched():
        time.sleep(0.005)
    if prover.branch(strong, deadline) and complete:
        send(Exhausted())
        return True
    return False


def _part_of(deadline: float, share: float) -> float:
    return time.monotonic() + share * (deadline - time.monotonic())


class _Prover:
    def __init__(self, best: Incumbent, engine: type[Engine], gap: float, send: Send) -> None:
        self._best, self._engine, self._gap, self._send = best, engine, gap, send
        self._claimed = -float("inf")

    def price_items(self, deadline: float) -> None:
        best = self._best
        lagrangian, history = Lagrangian(best.problem.arrays), []
        while True:
            self._send(Bound(COST, lagrangian.bound, best.plan.rank, "lagrangian"))
            history.append(lagrangian.bound)
            stalled = len(history) > 10 and history[-1] - history[-10] < 3e-4 * abs(history[-1])
            if stalled or time.monotonic() >= deadline:
                return
            lagrangian.ascend(30, best.plan.cost.total)
            best.catch_up()

    def relax(self, rank: int, deadline: float) -> StrongModel:
        self._best.catch_up()
        strong = StrongModel(self._best.problem.arrays, self._best.plan.rank, rank)
        self._claimed = -float("inf")
        strong.separate(self._engine, deadline, lambda value: self._claim(strong, value))
        return strong

    def branch(self, strong: StrongModel, deadline: float) -> bool:
        best, model, engine = self._best, strong.model, self._engine
        best.catch_up()

        def take(values: Floats) -> None:
            plan = best.offer(model.lots_of(values), engine.name)
            # A switch within the solver's tolerance of 0 lets a small lot through; later ranks are untouched.
            if strong.rank < COST or plan is not best.plan or abs(plan.rank[COST] - _worth(strong, values)) > 1e-7 * plan.rank[COST]:
                exact = best_quantities(model, model.builder.values_of(plan.flows), engine, deadline + 1)
                if exact is not None:
                    best.offer(exact, engine.name)

        def better_start() -> Floats | None:
            return model.builder.values_of(best.plan.flows) if best.catch_up() else None

        task = Branching(
            seconds=(deadline - time.monotonic()) * (1.0 if engine.reports_progress else 0.85),
            gap=0.98 * self._gap if strong.rank == COST else 1e-7,
            start=model.builder.values_of(best.plan.flows),
            good_start=strong.rank == COST,
            on_plan=take,
            on_bound=lambda value: self._claim(strong, value),
            better_start=better_start,
        )
        outcome = engine(strong.program).branch(task)
        if outcome.values is not None:
            take(outcome.values)
        if outcome.bound is not None:
            self._claim(strong, outcome.bound, final=True)
        return outcome.complete

    def _claim(self, strong: StrongModel, value: float, final: bool = False) -> None:
        if abs(value) < 1e30 and (final or value > self._claimed + 2e-5 * abs(value)):
            self._claimed = value
            self._send(Bound(strong.rank, value, strong.within, self._engine.name))


def _worth(strong: StrongModel, values: Floats) -> float:
    return float((strong.program.objective * values).sum() + strong.program.offset)
