"""Why a plan is short, what limits it, whom each order serves, and what looks wrong in a request."""

from lotplan.diagnosis.bottlenecks import Bottleneck, find_bottlenecks
from lotplan.diagnosis.causes import CAUSES
from lotplan.diagnosis.findings import find_violations, find_warnings
from lotplan.diagnosis.mistakes import MISTAKES, likely_mistakes
from lotplan.diagnosis.pegging import OrderUse, Pegging, Served, peg
from lotplan.diagnosis.shortages import explain_shortages

__all__ = [
    "CAUSES",
    "MISTAKES",
    "Bottleneck",
    "OrderUse",
    "Pegging",
    "Served",
    "explain_shortages",
    "find_bottlenecks",
    "find_violations",
    "find_warnings",
    "likely_mistakes",
    "peg",
]
