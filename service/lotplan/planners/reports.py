"""What solver processes tell the caller."""

from typing import NamedTuple

from lotplan.domain import Floats
from lotplan.evaluator import Rank


class Found(NamedTuple):
    lots: Floats
    engine: str


class Bound(NamedTuple):
    """No plan that is as good as `within` on the earlier ranks has less than `value` on this one."""

    rank: int
    value: float
    within: Rank
    engine: str


class Searched(NamedTuple):
    """The default heuristic has run."""

    cut_short: bool


class Exhausted(NamedTuple):
    """The model has been solved to the end; more time would change nothing."""
