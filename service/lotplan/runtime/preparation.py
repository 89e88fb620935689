"""Compiles the inner loops and loads CBC, so that no request waits and no memory cap counts them."""

import functools
import math

from lotplan.domain import Demand, Item, Make, Operation, Plant, Problem, Resource, Schedule
from lotplan.evaluator import evaluate
from lotplan.solve.bounds.lagrangian import Lagrangian
from lotplan.solve.bounds.multi_commodity import MultiCommodity
from lotplan.solve.compiled import forget_cache, is_cache_incomplete
from lotplan.solve.engines import Cbc
from lotplan.solve.engines.tree.relaxation import load_machine_code
from lotplan.solve.lots.tidy import tidy
from lotplan.solve.processes import SolverProcess
from lotplan.solve.search.annealer import Annealer
from lotplan.solve.search.repair import refit, repair


@functools.cache
def prepare() -> None:
    Cbc.load()
    try:
        _call_each_entry()
    except Exception:  # numba passes on whatever unpickling a damaged cache file raises
        forget_cache()
        _call_each_entry()


def _call_each_entry() -> None:
    """The search shares no code with the rest, so a second process can compile that into the cache."""
    resources = Resource(id="a", regular_hours=9), Resource(id="b", regular_hours=9, carry_over=True)
    makes = (Make(setup_cost=1, operations=(Operation(resource=r.id),)) for r in resources)
    items = tuple(Item(id=make.operations[0].resource, sources=(make,)) for make in makes)
    plant = Plant(items=items, resources=resources)
    problem = Problem(periods=("1",), plant=plant, demand_rows=(Demand("a", "1", 1), Demand("b", "1", 1)))
    second = SolverProcess(lambda send: _call_the_rest(problem)) if is_cache_incomplete() else None
    try:
        _call_the_search(problem)
    finally:
        if second:
            list(second.messages())  # until it has ended
            second.kill()
    _call_the_rest(problem)


def _call_the_search(problem: Problem) -> None:
    data = problem.coefficients
    Annealer(data, refit(data, repair(data, data.firm, math.inf)), math.inf).descend(100, 0.0)


def _call_the_rest(problem: Problem) -> None:
    data = problem.coefficients
    plan = evaluate(problem, tidy(data, Schedule.of(data.demand.copy())))
    Lagrangian(data, plan).ascend(1, 0.0)
    MultiCommodity(data, plan, 1).ascend(1, 0.0)
    load_machine_code()
