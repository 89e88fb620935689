"""Turns a plan into one that the plant can run, by placing its end items' lots one at a time."""

import time

import numpy as np

from lotplan.domain import Floats, ProblemArrays
from lotplan.planners.compiled import entry, inline, kernel
from lotplan.planners.lot_rules import round_down, round_up
from lotplan.planners.search import components
from lotplan.planners.search.booking import Mark, begin, book, load, next_queued, propose, rise, undo
from lotplan.planners.search.moves import spare_stock
from lotplan.planners.search.packing import lay_out, to_due, to_lots
from lotplan.planners.search.state import State
from lotplan.planners.tidy import shortest


def repair(data: ProblemArrays, lots: Floats, deadline: float, *, strict: bool = True) -> Floats:
    """What does not fit moves earlier, then later. At the deadline the rest is left out."""
    state, wished = lay_out(data), to_due(data, lots)
    load(state, np.zeros_like(wished))
    for goal in range(3):
        for period in range(lots.shape[1]):
            if goal == 0 or time.monotonic() < deadline:
                _place(state, period, goal, wished, strict)
    return to_lots(data, state.cells["lot"])


def refit(data: ProblemArrays, lots: Floats) -> Floats:
    """The same set-ups where they suffice, with lots that meet all needs; hours and space do not count."""
    state = lay_out(data)
    load(state, np.zeros_like(lots))
    _refit(state, to_due(data, lots))
    return to_lots(data, state.cells["lot"])


@entry
def _refit(s: State, wished: Floats) -> None:
    for i in range(len(s.items)):
        for period in range(s.cells.shape[1]):
            propose(s, i, period, min(wished[i, period], s.cells[i, period].largest_lot))
    while s.totals[0].queue_size:
        begin(s)
        i = next_queued(s)
        components.cover(s, i, s.items[i].max_stock == 0, True)
        book(s, i)


@inline
def _harm(s: State, since: Mark, strict: bool) -> float:
    t = s.totals[0]
    excess = rise(t.broken, since[5]) + (rise(t.overload, since[4]) if strict else 0.0)
    return excess if excess != 0 else rise(t.lateness, since[6])


@kernel
def _try_adding(s: State, i: int, due: int, quantity: float, strict: bool, keep: bool) -> float:
    """The harm that a larger lot does; the lot stays if it does none and `keep` is set."""
    harm = np.inf
    for mode in (components.MIRROR, components.FIT):
        since = begin(s)
        propose(s, i, due, s.cells[i, due].lot + quantity)
        components.lead(s, i)
        components.settle(s, mode, 0.0)
        harm = min(harm, _harm(s, since, strict))
        if harm > 0 or not keep:
            undo(s, since)
        if harm <= 0 or s.items[i].first_line == s.items[i].end_line:
            break
    return harm


@kernel
def _add(s: State, i: int, due: int, quantity: float, strict: bool) -> float:
    """Add as much of a quantity as fits in this period, and return how much that is."""
    item, cell = s.items[i], s.cells[i, due]
    smallest = item.smallest_lot if cell.lot == 0 else 0.0
    most = min(round_up(quantity, smallest, item.multiple, item.noise), cell.largest_lot - cell.lot)
    if most <= item.noise:
        return 0.0
    if _try_adding(s, i, due, most, strict, True) <= 0:
        return most
    least = round_up(1e-3 * most, smallest, item.multiple, 0.0)
    if least >= most or _try_adding(s, i, due, least, strict, False) > 0:
        return 0.0
    for _ in range(34):
        middle = round_down((least + most) / 2, smallest, item.multiple, 0.0)
        if middle <= least:
            break
        if _try_adding(s, i, due, middle, strict, False) <= 0:
            least = middle
        else:
            most = middle
    if item.multiple == 0:  # the halving ends at the edge of a limit's tolerance, just past the limit
        least = min(least, shortest(least, 1e-6 * least))
    return least if _try_adding(s, i, due, least, strict, True) <= 0 else 0.0


@kernel
def _supply(s: State, i: int, period: int, level: float, strict: bool) -> None:
    """Raise an item's net stock to a level: with a lot due in this period, else with earlier ones."""
    item, cell = s.items[i], s.cells[i, period]
    for due in range(period, item.lead_time - 1, -1):
        if level - cell.net <= 8 * item.noise or (due < period and item.max_stock == 0):
            return
        _add(s, i, due, level - cell.net, strict)


@entry
def _place(s: State, period: int, goal: int, wished: Floats, strict: bool) -> None:
    """Serve one period's needs, as far as the hard limits allow; hours and space count only if `strict`.

    Goal 0 is what firm orders need, 1 is demand, with lots as large as `wished`, and 2 is safety stock.
    """
    for i in range(len(s.items)):
        item, cell = s.items[i], s.cells[i, period]
        if goal == 0:
            _supply(s, i, period, -cell.wanted, strict)
        elif goal == 2:
            _supply(s, i, period, cell.safety_stock, strict)
        elif cell.wanted > 0:
            if wished[i, period] > 0 and item.first_use == item.end_use:
                needed = -spare_stock(s, i, period, s.cells.shape[1], True)
                _add(s, i, period, min(wished[i, period] - cell.lot, needed), strict)
            _supply(s, i, period, 0.0, strict)
