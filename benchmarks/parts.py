"""Switches one part of the solver off, and measures a plant with and without it, in one process."""

import time
from collections.abc import Callable
from statistics import fmean
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from lotplan.domain import Options, Problem
from lotplan.evaluator import Evaluation
from lotplan.runtime.preparation import prepare
from lotplan.runtime.solve import starting_plan
from lotplan.solve.bounds.prover import Prover
from lotplan.solve.engines import choose_engine
from lotplan.solve.engines.program import Rows
from lotplan.solve.incumbent import Incumbent
from lotplan.solve.parameters import SolveParams
from lotplan.solve.ranks import COST
from lotplan.solve.search.annealer import Annealer
from lotplan.solve.shared_state import SharedState
from lotplan.solve.strategy import Proof, Strategy

_NO_ROWS = Rows(np.zeros(0, int), np.zeros(0, int), np.zeros(0), np.zeros(0), np.zeros(0))
_SEEDS = 3

Measure = Callable[[Problem, float], float]


def _searched(problem: Problem, seed: int = 0) -> Evaluation:
    prepare()
    options = Options()
    start = starting_plan(problem, options, np.inf)[0]

    def annealer(data: Any, schedule: Any, deadline: float, own: int = 0) -> Annealer:
        return Annealer(data, schedule, deadline, own + seed)

    with patch("lotplan.solve.search.planner.Annealer", annealer):
        strategy = Strategy(problem, options, start, SharedState(start), time.monotonic() + 600)
        return strategy.plan_afresh(lambda message: None, strategy.deadline).plan


def _prover(problem: Problem) -> Prover:
    return Prover(Incumbent(problem, _searched(problem)), choose_engine("auto"), 1e-4, lambda bound: None)


def mean_cost(problem: Problem, seconds: float) -> float:
    return fmean(_searched(problem, seed).cost.total for seed in range(_SEEDS))


def mean_lateness(problem: Problem, seconds: float) -> float:
    """Of the first priority."""
    return fmean(_searched(problem, seed).rank[1] for seed in range(_SEEDS))


def root_bound(problem: Problem, seconds: float) -> float:
    (prover := _prover(problem)).relax(COST, np.inf)
    return prover.cost_bound


def timed_bound(problem: Problem, seconds: float) -> float:
    Proof(prover := _prover(problem), time.monotonic() + seconds, lambda: True, SolveParams()).run()
    return prover.cost_bound


class Part(NamedTuple):
    measure: Measure
    function: str  # under lotplan.solve
    result: object = None  # of that function, when the part is off


PARTS = {
    "tree": Part(timed_bound, "engines.highs.walk_tree"),
    "time-decomposition": Part(timed_bound, "bounds.prover.Prover.decompose"),
    "multi-commodity-bound": Part(timed_bound, "strategy.Proof._try_commodities"),
    "shared-components": Part(root_bound, "mip.cuts.shared_components.SharedComponents.violated_cuts", []),
    "mixing": Part(root_bound, "mip.cuts.mixing.Mixing.violated_cuts", _NO_ROWS),
    "intake": Part(root_bound, "mip.cuts.intake.Intake.violated_cuts", _NO_ROWS),
    "reverse-covers": Part(root_bound, "mip.cuts.reverse_cover.ReverseCover.violated_cuts", []),
    "overtime": Part(root_bound, "mip.strengthened.violated_overtime_cuts", _NO_ROWS),
    "dicuts": Part(root_bound, "mip.cuts.dicuts.Dicuts.violated_cuts", _NO_ROWS),
    "family-set-ups": Part(mean_cost, "strategy.shares_setups", False),
    "time-windows": Part(mean_cost, "strategy.Strategy._suits_windows", False),
    "multi-commodity-plan": Part(mean_cost, "strategy.Strategy._suits_commodities", False),
    "lot-rule-work": Part(mean_cost, "search.budget._has_coarse_lots", False),
    "demand-that-fits": Part(mean_lateness, "strategy.Strategy._plan_what_fits"),
    "first-priority": Part(mean_lateness, "strategy.Strategy._serve_first_priority", False),
}


def with_and_without(name: str, problem: Problem, seconds: float) -> tuple[float, float]:
    """Only a bound that takes branching has the time limit; all other work is counted."""
    measure, function, result = PARTS[name]
    whole = measure(problem, seconds)
    with patch(f"lotplan.solve.{function}", return_value=result):
        return whole, measure(problem, seconds)
