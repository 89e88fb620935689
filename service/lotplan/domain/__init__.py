"""The planning problem: a plant, a horizon and what is asked of them. Nothing here changes once built."""

from lotplan.domain.arrays import Floats, Ints, ProblemArrays
from lotplan.domain.finding import Finding
from lotplan.domain.options import HEURISTICS, METHODS, Options
from lotplan.domain.plant import Buy, Item, Make, Operation, Plant, Resource, Series, Storage
from lotplan.domain.problem import Order, Problem

__all__ = [
    "HEURISTICS",
    "METHODS",
    "Buy",
    "Finding",
    "Floats",
    "Ints",
    "Item",
    "Make",
    "Operation",
    "Options",
    "Order",
    "Plant",
    "Problem",
    "ProblemArrays",
    "Resource",
    "Series",
    "Storage",
]
