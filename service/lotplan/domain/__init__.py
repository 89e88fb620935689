"""The planning problem: a plant, a horizon and what is asked of them. Nothing here changes once built."""

from lotplan.domain.coefficients import Coefficients, Schedule
from lotplan.domain.finding import Finding
from lotplan.domain.options import HEURISTICS, METHODS, Options
from lotplan.domain.plant import (
    Buy,
    Family,
    Item,
    Make,
    Operation,
    Plant,
    PriceBreak,
    Resource,
    Series,
    SetUp,
    Source,
    Storage,
)
from lotplan.domain.problem import Order, Problem, Receipt
from lotplan.domain.tables import Bools, Floats, Ints

__all__ = [
    "HEURISTICS",
    "METHODS",
    "Bools",
    "Buy",
    "Coefficients",
    "Family",
    "Finding",
    "Floats",
    "Ints",
    "Item",
    "Make",
    "Operation",
    "Options",
    "Order",
    "Plant",
    "PriceBreak",
    "Problem",
    "Receipt",
    "Resource",
    "Schedule",
    "Series",
    "SetUp",
    "Source",
    "Storage",
]
