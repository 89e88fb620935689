"""Planners turn a problem into a plan. `solve` runs them all."""

from lotplan.planners.control import Control, LotSize, Progress, Solution
from lotplan.planners.solve import HEURISTICS, METHODS, prepare, solve

__all__ = ["HEURISTICS", "METHODS", "Control", "LotSize", "Progress", "Solution", "prepare", "solve"]
