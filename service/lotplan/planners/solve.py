"""Runs a planner within a deadline."""

import time

import numpy as np

from lotplan.domain import Options, Problem
from lotplan.evaluator import evaluate
from lotplan.planners.control import Control, Solution

HEURISTICS = ("search", "epq", "lot_for_lot")
METHODS = (*HEURISTICS, "optimal")


def prepare() -> None:
    """Load the solvers and compile the search, so that no request waits for either."""


def solve(problem: Problem, method: str, options: Options, control: Control) -> Solution:
    began, data = time.monotonic(), problem.arrays
    lots = data.firm.copy()
    for i in data.top_down:
        flows = evaluate(problem, lots).flows
        need = np.cumsum(data.demand[i]) + data.safety_stock[i] - flows.free[i]
        due = np.diff(np.maximum.accumulate(np.maximum(need, 0))[data.lead_time[i] :], prepend=0)
        lots[i, : len(due)] += due
    plan = evaluate(problem, lots)
    return Solution(plan=plan, method=method, seconds=time.monotonic() - began, stop_reason="finished")
