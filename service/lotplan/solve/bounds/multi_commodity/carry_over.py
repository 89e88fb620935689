"""Set-ups that a resource keeps.

A way that takes a carried lot pays for the set-up that it continues, and for each period in which that is
kept. Otherwise a resource could stay set up for a share of each of its sources, and never pay.
"""

import numpy as np

from lotplan.domain import Bools, Floats, Ints
from lotplan.solve.compiled import entry


@entry
def continue_setups(fresh: Floats, kept: Floats, is_ready: Bools) -> Floats:
    """By way and period, the price of a lot: a `fresh` set-up, or an earlier one that is `kept`."""
    prices = np.empty(fresh.shape)
    for way in range(len(fresh)):
        price = 0.0 if is_ready[way] else np.inf
        for t in range(fresh.shape[1]):
            prices[way, t] = price = min(fresh[way, t], price + kept[way, t])
    return prices


@entry
def keep_setups(gain: Floats, income: Floats, first: int, opened: Floats, kept: Floats) -> float:
    """The greatest profit of one resource, which is set up for the source `first`, or -1, at the start.

    By source and period: a set-up brings `gain`, and having it from before `income`. Marks both.
    """
    count, horizon = gain.shape
    profit, came_from = np.full(count + 1, -np.inf), np.empty((horizon, count + 1), np.int64)
    profit[first] = 0.0  # by the source that it is set up for; the last is for none
    for t in range(horizon):
        best, others = count, 0.0
        for s in range(count):
            profit[s] += income[s, t]
            others += max(0.0, gain[s, t])
            best = s if profit[s] > profit[best] else best
        changed = profit[best] + others
        for s in range(count + 1):
            ending = changed + (min(0.0, gain[s, t]) if s < count else 0.0)
            came_from[t, s] = best if ending > profit[s] else -1
            profit[s] = max(profit[s], ending)
    last = 0
    for s in range(count + 1):
        last = s if profit[s] > profit[last] else last
    total = profit[last]
    for t in range(horizon - 1, -1, -1):
        before = last if came_from[t, last] < 0 else came_from[t, last]
        for s in range(count):
            opened[s, t] = came_from[t, last] >= 0 and (gain[s, t] >= 0 or s == last)
            kept[s, t] = s == before
        last = before
    return total


def continued_from(fresh: Floats, prices: Floats, taken: Ints) -> tuple[Bools, Bools]:
    """By way and period: where the lot that is `taken` was set up, and where that set-up is kept."""
    periods = np.arange(fresh.shape[1])
    is_before = periods <= taken[:, None]
    start = np.where(is_before & (fresh <= prices), periods, -1).max(axis=1, keepdims=True, initial=-1)
    return periods == start, is_before & (periods > start)
