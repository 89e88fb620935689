"""The steps of a proof. Each sends the bounds that it proves, and offers the plans that it finds."""

import math
import time
from collections.abc import Callable
from functools import partial

from lotplan.domain import Floats
from lotplan.solve.bounds.cost_split import split_cost
from lotplan.solve.bounds.lagrangian import AscentParams, Lagrangian
from lotplan.solve.bounds.multi_commodity import CommodityParams, MultiCommodity
from lotplan.solve.bounds.time_decomposition import TimeDecomposition
from lotplan.solve.engines import Branching, Engine
from lotplan.solve.incumbent import Incumbent
from lotplan.solve.mip.allocation import allocate
from lotplan.solve.mip.quantities import Quantities, offer_solution
from lotplan.solve.mip.strengthened import CutParams, StrengthenedModel
from lotplan.solve.ranks import COST, LATENESS, uniform_rank, violated
from lotplan.solve.solution import Bound
from lotplan.solve.timesheet import charged_to

_CUTS, _ASCENT = CutParams(), AscentParams()


class Prover:
    def __init__(
        self,
        best: Incumbent,
        engine: type[Engine],
        gap: float,
        send: Callable[[Bound], None],
        has_second_core: Callable[[], bool] | None = None,
        cuts: CutParams = _CUTS,
        ascent: AscentParams = _ASCENT,
    ) -> None:
        self.best, self._engine, self.gap, self._on_bound = best, engine, gap, send
        self.cost_bound = 0.0  # the highest so far
        self._has_second_core, self._cuts, self._ascent = has_second_core, cuts, ascent
        self._data, self._claimed = best.problem.coefficients, -math.inf

    @charged_to("lagrangian")
    def ascend(self, rank: str, deadline: float, most_steps: float = math.inf) -> bool:
        """Raises the Lagrangian bound. False if a plan clears a rank meanwhile, which calls for a new one."""
        best, began, steps = self.best, time.monotonic(), 0
        violations = violated(best.plan.rank)
        if best.plan.rank.excess > 0:
            return True
        lagrangian = Lagrangian(self._data, best.plan, rank, self._ascent)
        while lagrangian.is_certain and (now := time.monotonic()) < deadline and steps < most_steps:
            lagrangian.ascend(10, max(steps / most_steps, (now - began) / (deadline - began)))
            self._send(Bound(rank, lagrangian.bound, lagrangian.rank_limits, "lagrangian"))
            steps += 10
            if violations and best.catch_up() and violations != violated(best.plan.rank):
                return False
        return True

    @charged_to("lagrangian")
    def route_commodities(self, deadline: float, most_steps: int, params: CommodityParams) -> float:
        """Bounds cost by the multi-commodity relaxation, and offers its plans. Returns that bound."""
        best, began, rank_limits = self.best, time.monotonic(), self.best.plan.rank
        commodities, steps = MultiCommodity(self._data, best.plan, most_steps, params), 0
        while commodities.is_certain and (now := time.monotonic()) < deadline and steps < most_steps:
            steps += 25
            commodities.ascend(25, progress := max(steps / most_steps, (now - began) / (deadline - began)))
            self._send(Bound(COST, commodities.bound, rank_limits, "lagrangian"))
            if progress > 0.5 and steps % 100 == 0:
                for schedule in commodities.schedules():
                    best.offer(schedule, "lagrangian")
            best.catch_up()
            if self.gap_to(commodities.bound) <= self.gap:
                break
        return commodities.bound

    def allocate(self, deadline: float) -> bool:
        """Bounds lateness by a linear program without set-ups. False if that proves none in time."""
        if (found := allocate(self._data, self._engine, deadline)) is None or not found.bound:
            return False
        rank_limits = uniform_rank(self._data, math.inf).replace(excess=0.0)
        self._send(Bound(LATENESS, found.bound, rank_limits, self._engine.name))
        return True

    def relax(
        self, rank: str, deadline: float, gives_up: Callable[[float], bool] = lambda bound: False
    ) -> StrengthenedModel:
        """Builds the model of one rank, and bounds it by its relaxation with cuts."""
        self.best.catch_up()
        rank_limits = Quantities(self.best, self._engine, deadline).attainable_rank()
        model, self._claimed = StrengthenedModel(self._data, rank_limits, rank, self._cuts), -math.inf
        model.separate(
            self._engine, deadline, partial(self._claim, model, engine=self._engine.name), gives_up
        )
        return model

    def gap_to(self, bound: float) -> float:
        return 1 - bound / max(self.best.plan.cost.total, 1e-9)

    def decompose(self, model: StrengthenedModel, deadline: float) -> TimeDecomposition | None:
        """None if the relaxation is not solved in time."""
        if (cost := split_cost(model, self._engine, deadline)) is None:
            return None
        return TimeDecomposition(cost, partial(self._start, model), partial(self._claim, model))

    def branch(
        self,
        model: StrengthenedModel,
        deadline: float,
        in_tree: bool = False,
        nodes: int | None = None,
        gives_up: Callable[[float], bool] = lambda bound: False,
    ) -> bool:
        """Branches from the best plan, in our tree or the engine's. True if it solves the model."""
        best, builder = self.best, model.model.builder

        def take(values: Floats, finder: str) -> None:
            offer_solution(best, model.model, values, self._engine, deadline + 1, finder)

        task = Branching(
            seconds=deadline - time.monotonic(),
            gap=0.98 * self.gap if model.rank == COST else 1e-7,
            start=self._start(model),
            nodes=nodes,
            pseudocosts=model.initial_pseudocosts if in_tree else None,
            is_proof=True,
            favours_plans=model.rank != COST and nodes is None,  # a bound on lateness seldom moves
            on_plan=take,
            on_bound=partial(self._claim, model),
            better_start=lambda: builder.values_of(best.plan.flows) if best.catch_up() else None,
            has_second_core=self._has_second_core,
            gives_up=gives_up,
        )
        outcome = self._engine(model.program).branch(task)
        if outcome.values is not None:
            take(outcome.values, outcome.engine)
        if outcome.bound is not None:
            self._claim(model, outcome.bound, outcome.engine, final=True)
        return outcome.complete

    def _send(self, bound: Bound) -> None:
        if bound.rank == COST:
            self.cost_bound = max(self.cost_bound, bound.value)
        self._on_bound(bound)

    def _start(self, model: StrengthenedModel) -> Floats:
        self.best.catch_up()
        return model.model.builder.values_of(self.best.plan.flows)

    def _claim(self, model: StrengthenedModel, value: float, engine: str, final: bool = False) -> None:
        if (
            model.model.limits.is_certain
            and abs(value) < 1e30
            and (final or value > self._claimed + 2e-5 * abs(value))
        ):
            self._claimed = value
            self._send(Bound(model.rank, value, model.rank_limits, engine))
