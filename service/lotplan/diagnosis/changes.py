"""How a plan differs from the one that people are working to."""

from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.lots import at_any_price
from lotplan.domain import Coefficients, Floats
from lotplan.evaluator import differs

_ALIKE = 0.8  # a moved lot keeps at least this share of its size, either way
_NEIGHBOURS = 4  # how many of an item's lots are tried as the other end of a move


class Change(NamedTuple):
    source: int
    period: int
    before: float
    after: float


class Changes(NamedTuple):
    lots: list[Change]  # by period, item and source
    moves: dict[int, int]  # each end of a move to the other, as places in `lots`
    share: float  # of the lots that either plan has


def find_changes(data: Coefficients, previous: Floats, lots: Floats) -> Changes:
    before, after = at_any_price(data, previous), at_any_price(data, lots)
    t, s = np.nonzero(differs(before, after).T)
    changes = list(map(Change, s.tolist(), t.tolist(), before[s, t].tolist(), after[s, t].tolist()))
    return Changes(changes, _moves(data, changes), len(changes) / max(1, int((before + after > 0).sum())))


def _moves(data: Coefficients, changes: list[Change]) -> dict[int, int]:
    """Pair a lot that is gone with the nearest new one of its item and about its size."""
    moves: dict[int, int] = {}
    unpaired: dict[tuple[int, bool], list[tuple[int, float]]] = {}
    for k, (s, _, before, after) in enumerate(changes):
        if before and after:
            continue
        item, size = data.item.item(s), before or after
        others = unpaired.get((item, not after), [])
        for other, other_size in reversed(others[-_NEIGHBOURS:]):
            if min(size, other_size) >= _ALIKE * max(size, other_size):
                others.remove((other, other_size))
                moves[k], moves[other] = other, k
                break
        else:
            unpaired.setdefault((item, not before), []).append((k, size))
    return moves
