"""Turns a plan into one that the plant can run, by placing its end items' lots one at a time."""

import time

import numpy as np

from lotplan.domain import Coefficients, Floats, Schedule
from lotplan.planners.by_reference import by_reference
from lotplan.planners.compiled import entry, inline, kernel, round_down, round_up
from lotplan.planners.search import components
from lotplan.planners.search.booking import book, book_lots
from lotplan.planners.search.journal import BROKEN, LATENESS, OVERLOAD, Mark, begin, rise, undo
from lotplan.planners.search.moves import spare_stock
from lotplan.planners.search.packing import Packing
from lotplan.planners.search.pending import lead, next_queued, propose
from lotplan.planners.search.setups import next_for_review
from lotplan.planners.search.sizing import cover
from lotplan.planners.search.state import State
from lotplan.planners.tidy import rightly_carried, shortest


def repair(data: Coefficients, lots: Floats, deadline: float, *, strict: bool = True) -> Schedule:
    """What does not fit moves earlier, then later. At the deadline the rest is left out."""
    packing = Packing(data)
    packing.load(Schedule.of(data.firm))
    wished = packing.added(lots)
    for goal in range(3):
        for period in range(lots.shape[1]):
            if goal == 0 or time.monotonic() < deadline:
                _place(packing.state, period, goal, wished, strict)
    return packing.schedule()


def refit(data: Coefficients, schedule: Schedule) -> Schedule:
    """The same set-ups where they suffice, with lots that meet all needs; hours and space do not count."""
    packing = Packing(data)
    packing.load(Schedule.of(data.firm))
    _refit(packing.state, packing.added(schedule.lots))
    lots = packing.schedule().lots
    return Schedule(lots, rightly_carried(data, Schedule(lots, schedule.carried)))


@entry
def _refit(state: State, wished: Floats) -> None:
    s = by_reference(state)
    for k in range(len(s.lanes)):
        lane = s.lanes[k]
        for period in range(s.cells.shape[1]):
            lot = (
                round_up(wished[k, period], lane.smallest_lot, lane.multiple, lane.noise)
                if k > s.items[lane.item].first_lane
                else wished[k, period]
            )
            propose(s, k, period, min(lot, s.cells[k, period].largest_lot))
    while s.totals[0].queue_size:
        begin(s)
        i = next_queued(s)
        item = s.items[i]
        for k in range(item.first_lane + 1, item.end_lane):
            book_lots(s, k)
        cover(s, item.first_lane, item.max_stock == 0, True)
        if item.end_lane - item.first_lane > 1:
            components.call_on_other_lanes(s, item.first_lane, True)
        book(s, i)
    while s.totals[0].review_size:
        next_for_review(s)


@inline
def _harm(s: State, since: Mark, strict: bool) -> float:
    t = s.totals[0]
    excess = rise(t.broken, since[BROKEN]) + (rise(t.overload, since[OVERLOAD]) if strict else 0.0)
    return excess if excess != 0 else rise(t.lateness, since[LATENESS])


@kernel
def _try_adding(s: State, k: int, due: int, quantity: float, strict: bool, keep: bool) -> float:
    """The harm that a larger lot does; the lot stays if it does none and `keep` is set."""
    harm = np.inf
    for mode in (components.MIRROR, components.FIT):
        since = begin(s)
        propose(s, k, due, s.cells[k, due].lot + quantity)
        lead(s, k)
        components.settle(s, mode, 0.0)
        harm = min(harm, _harm(s, since, strict))
        if harm > 0 or not keep:
            undo(s, since)
        if harm <= 0 or s.lanes[k].first_line == s.lanes[k].end_line:
            break
    return harm


@kernel
def _add(s: State, k: int, due: int, quantity: float, strict: bool) -> float:
    """Add as much of a quantity as fits in this period, and return how much that is."""
    lane, cell = s.lanes[k], s.cells[k, due]
    smallest = lane.smallest_lot if cell.lot == 0 else 0.0
    most = min(round_up(quantity, smallest, lane.multiple, lane.noise), cell.largest_lot - cell.lot)
    if most <= lane.noise:
        return 0.0
    if _try_adding(s, k, due, most, strict, True) <= 0:
        return most
    least = round_up(1e-3 * most, smallest, lane.multiple, 0.0)
    if least >= most or _try_adding(s, k, due, least, strict, False) > 0:
        return 0.0
    for _ in range(34):
        middle = round_down((least + most) / 2, smallest, lane.multiple, 0.0)
        if middle <= least:
            break
        if _try_adding(s, k, due, middle, strict, False) <= 0:
            least = middle
        else:
            most = middle
    if lane.multiple == 0:  # the halving ends at the edge of a limit's tolerance, just past the limit
        least = min(least, shortest(least, 1e-6 * least))
    return least if _try_adding(s, k, due, least, strict, True) <= 0 else 0.0


@kernel
def _supply(s: State, i: int, period: int, level: float, strict: bool) -> None:
    """Raise an item's net stock to a level: with lots due in this period, else with earlier ones."""
    item, now = s.items[i], s.levels[i, period]
    for due in range(period, -1, -1):
        for k in range(item.first_lane, item.end_lane):
            if level - now.net <= 8 * item.noise or (due < period and item.max_stock == 0):
                return
            _add(s, k, due, level - now.net, strict)


@entry
def _place(state: State, period: int, goal: int, wished: Floats, strict: bool) -> None:
    """Serve one period's needs, as far as the hard limits allow; hours and space count only if `strict`.

    Goal 0 is what firm orders need, 1 is demand, with lots as large as `wished`, and 2 is safety stock.
    """
    s = by_reference(state)
    for i in range(len(s.items)):
        item, level = s.items[i], s.levels[i, period]
        if goal == 0:
            _supply(s, i, period, -level.wanted, strict)
        elif goal == 2:
            _supply(s, i, period, level.safety_stock, strict)
        elif level.wanted > 0:
            for k in range(item.first_lane, item.end_lane):
                if wished[k, period] > 0 and item.first_use == item.end_use:
                    needed = -spare_stock(s, k, period, s.cells.shape[1], True)
                    _add(s, k, period, min(wished[k, period] - s.cells[k, period].lot, needed), strict)
            _supply(s, i, period, 0.0, strict)
