"""The best quantities for a given pattern of set-ups."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Ints, Schedule
from lotplan.evaluator import Evaluation, Rank, exceeds
from lotplan.evaluator.carry_over import SETUP_LOT
from lotplan.solve.engines import Engine
from lotplan.solve.engines.program import Program
from lotplan.solve.incumbent import Incumbent
from lotplan.solve.lots.multiples import in_multiples
from lotplan.solve.mip.model.model import Model
from lotplan.solve.ranks import COST, EXCESS, violated
from lotplan.solve.search.parameters import QUANTITIES
from lotplan.solve.search.planner import MODEL_FITS

# With a smaller share of the columns in the objective, as for a few end items' lateness, the dual can stall.
_FLAT = 0.01


def may_round(data: Coefficients, plan: Evaluation) -> bool:
    """Whether `across_multiples` can do more than the search's own linear programs, and has the memory."""
    is_left_out = plan.rank.has_violations and data.firm.size > QUANTITIES.large
    return (bool(data.lot_multiple.any()) or is_left_out) and data.demand.size <= MODEL_FITS


class Quantities:
    """The linear program that the search calls on."""

    def __init__(self, best: Incumbent, engine: type[Engine], deadline: float) -> None:
        self._best, self._engine, self._deadline = best, engine, deadline
        self._models: dict[Rank, Model] = {}

    def __call__(self, plan: Evaluation, may_fall_short: bool, kept: Bools | None = None) -> Evaluation:
        """The plan with better quantities, if there are any. Lots that are `kept` stay as they are."""
        if time.monotonic() >= self._deadline:
            return plan
        model = self._model(plan, np.inf, may_fall_short)
        exact = best_quantities(
            model, model.builder.values_of(plan.flows), self._engine, self._deadline, kept
        )
        if exact is None:
            return plan
        better = self._best.offer(exact, "search")
        return better if better.rank.beats(plan.rank) else plan

    def attainable_rank(self) -> Rank:
        """The best plan's rank, with the tiny shortages that the evaluator overlooks and a model counts.

        Held to the bare rank, a model may have no exact solution, and a solver may then prune anything.
        """
        best = self._best
        if best.plan.rank.excess > 0 or not best.plan.rank.has_violations:
            return best.plan.rank
        model = self._model(best.plan, 0.0, False)
        values, held = model.builder.values_of(best.plan.flows), model.builder.whole_columns()
        found = list(_rank_by_rank(model, values, held, self._engine, self._deadline))
        if not found:
            return best.plan.rank
        best.offer(model.schedule_of(found[-1]), self._engine.name)
        exact = [float(model.builder.objective(name) @ found[-1]) for name in best.plan.rank.names]
        pairs = zip(best.plan.rank, exact, strict=True)
        return Rank(*(max(mine, its) if mine and not exceeds(its, mine) else mine for mine, its in pairs))

    def across_multiples(self, plan: Evaluation) -> Iterator[Schedule]:
        """Lots in multiples change too. They are rounded afterwards, so hours and space may not suffice.

        There is a plan after each rank, since the next may take longer than the time left.
        """
        data = self._best.problem.coefficients
        if plan.rank.excess > 0 or not may_round(data, plan) or time.monotonic() >= self._deadline:
            return
        model = self._model(plan, 0.0, False)
        held = np.setdiff1d(model.builder.whole_columns(), model.columns.lot)
        for found in _rank_by_rank(
            model, model.builder.values_of(plan.flows), held, self._engine, self._deadline
        ):
            yield in_multiples(data, model.schedule_of(found))

    def _model(self, plan: Evaluation, excess: float, may_fall_short: bool) -> Model:
        shortages = (np.inf if may_fall_short or amount else 0.0 for amount in plan.rank[1:-1])
        allowed = Rank(excess, *shortages, 0.0)
        if allowed not in self._models:
            self._models[allowed] = Model(self._best.problem.coefficients, allowed)
        return self._models[allowed]


def offer_solution(
    best: Incumbent, model: Model, values: Floats, engine: type[Engine], deadline: float, finder: str
) -> None:
    """Offers a solver's solution as a plan.

    A switch within the solver's tolerance of 0 lets a small lot through; a second solve clears that.
    """
    plan = best.offer(model.schedule_of(values), finder)
    if plan.rank.has_violations or (model.sets_up_ahead(values) & (plan.lots <= 0)).any():
        exact = best_quantities(model, values, engine, deadline)
        if exact is not None:
            best.offer(exact, finder)


def best_quantities(
    model: Model, values: Floats, engine: type[Engine], deadline: float, kept: Bools | None = None
) -> Schedule | None:
    """Lots that are best by each rank in turn, with every whole number as it is in `values`."""
    held = model.builder.whole_columns()
    if kept is not None:
        held = np.union1d(held, model.columns.lot[kept & (model.columns.lot >= 0)])
    found = list(_rank_by_rank(model, values, held, engine, deadline))
    return model.schedule_of(found[-1]) if found else None


def _rank_by_rank(
    model: Model, values: Floats, held: Ints, engine: type[Engine], deadline: float
) -> Iterator[Floats]:
    """Ever better solutions, in which the `held` columns keep their `values`."""
    ranks = [*violated(model.allowed), COST]
    program = model.program(COST, Rank(*(np.inf if limit else 0.0 for limit in model.allowed)))
    program = _with_setup_lots(model, program.fix(held, values[held]), values).relaxed()

    def solve(program: Program, rank: str) -> tuple[Engine, Floats | None]:
        solver = engine(replace(program, objective=model.builder.objective(rank)))
        is_flat = np.count_nonzero(solver.scaled.objective) < _FLAT * len(solver.scaled.objective)
        return solver, solver.solve_linear(deadline - time.monotonic(), primal=bool(is_flat)).values

    # Most patterns allow a plan without any violation, which takes one solve to find.
    if len(ranks) > 1 and not any(model.allowed[1:-1]):
        excess = np.flatnonzero(model.builder.objective(EXCESS))
        if (found := solve(program.fix(excess, np.zeros(len(excess))), COST)[1]) is not None:
            yield found
            return
    for rank in ranks:
        solver, found = solve(program, rank)
        if found is None:
            return
        yield found
        if rank != COST and solver.scaled.objective.any():
            program = solver.scaled.optimal_face(found, solver.row_prices())


def _with_setup_lots(model: Model, program: Program, values: Floats) -> Program:
    """Gives each set-up for a later period the tiny lot that a plan needs for it."""
    c = model.columns
    ahead = model.sets_up_ahead(values) & (c.lot >= 0)
    least = np.minimum(SETUP_LOT, 0.004 * c.unit[model.data.item]) * np.ones(ahead.shape)
    lower = program.lower.copy()
    lower[c.lot[ahead]] = np.maximum(
        lower[c.lot[ahead]], np.minimum(least[ahead], program.upper[c.lot[ahead]])
    )
    return replace(program, lower=lower)
