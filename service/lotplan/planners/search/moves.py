"""The changes that the search tries. Each proposes lots; `settle` then takes the components along."""

import numpy as np

from lotplan.planners.compiled import inline, kernel
from lotplan.planners.lot_rules import round_down, round_up
from lotplan.planners.search.booking import propose, touch
from lotplan.planners.search.components import cover, lead, lot_after, lot_before, resize
from lotplan.planners.search.dice import between, uniform
from lotplan.planners.search.state import NEVER, State


@kernel
def transfer(s: State, i: int, source: int, target: int, quantity: float) -> bool:
    """Move part of a lot to another period. The horizon itself stands for "not made at all"."""
    item, horizon = s.items[i], s.cells.shape[1]
    left = s.cells[i, source].wish if source < horizon else np.inf
    there = s.cells[i, target].wish if target < horizon else 0.0
    room = s.cells[i, target].largest_lot - there if target < horizon else np.inf
    if item.has_lot_rule:
        smallest = item.smallest_lot if there == 0 and target < horizon else 0.0
        if uniform(s) < 0.5 or source == horizon:
            quantity = round_up(quantity, smallest, item.multiple, item.noise)
        else:
            quantity = round_down(quantity, smallest, item.multiple, item.noise)
        if item.noise < left - quantity < item.smallest_lot - item.noise:
            quantity = left - item.smallest_lot if uniform(s) < 0.5 else left
        if min(quantity, left, room) < smallest - item.noise:
            return False
        if room < min(quantity, left) and left - room < item.smallest_lot - item.noise:
            return False
    quantity = min(quantity, left, room)
    if not 100 * item.noise < quantity < np.inf:
        return False
    if source < horizon:
        propose(s, i, source, left - quantity)
    if target < horizon:
        propose(s, i, target, there + quantity)
    lead(s, i)
    return True


@inline
def spare_stock(s: State, i: int, first: int, end: int, keep_safety: bool) -> float:
    """The least stock in these periods; negative if demand is late."""
    least = np.inf
    for period in range(first, end):
        cell = s.cells[i, period]
        least = min(least, cell.net - cell.safety_stock if keep_safety else cell.net)
    return least


@inline
def _may_fall(s: State, i: int) -> bool:
    """Whether the item's stock may go below what is asked of it."""
    item = s.items[i]
    return item.may_wait or item.safety_priced or s.totals[0].lateness_price < NEVER


@inline
def _free_hours(s: State, i: int, due: int, overtime: bool) -> float:
    """How many more units fit on a resource picked from the item's tree; negative if it is overloaded."""
    item, cell = s.items[i], s.cells[i, due]
    per_unit, start = item.gross_factor, due - item.lead_time
    while item.end_line > item.first_line and (item.first_op == item.end_op or uniform(s) < 0.35):
        line = s.links[between(s, item.first_line, item.end_line)]
        below = s.items[line.item]
        if start < below.lead_time or (below.first_op == below.end_op and below.first_line == below.end_line):
            break
        item, cell = below, s.cells[line.item, start]
        per_unit *= line.quantity * item.gross_factor
        start -= item.lead_time
    if item.first_op < item.end_op and (item.storage < 0 or uniform(s) < 0.95):
        step = s.operations[between(s, item.first_op, item.end_op)]
        slot = s.slots[step.resource, start]
        hours = (slot.limit if overtime else slot.regular) - slot.load
        if cell.lot == 0:
            hours -= cell.fresh * (step.setup_hours + step.hours * item.scrap)
        return hours / (step.hours * per_unit + 1e-300)
    item = s.items[i]
    room = item.max_stock - s.cells[i, due].net
    if item.storage >= 0:
        slot = s.slots[item.storage, due]
        room = min(room, (slot.limit - slot.load) / (item.storage_factor + 1e-300))
    return room


@inline
def _natural_amount(s: State, i: int, source: int, target: int) -> float:
    """What a planner would move if hours were no object."""
    lot, draw = s.cells[i, source].lot, uniform(s)
    if target > source:
        spare = spare_stock(s, i, source, target, True)
        if not _may_fall(s, i) or (draw < 0.5 and spare > s.items[i].noise):
            return spare
        level = s.cells[i, between(s, source, target)].net
        return level if draw < 0.75 and level > s.items[i].noise else lot
    cell = s.cells[i, between(s, target, source)]
    if cell.net < cell.safety_stock - 100 * s.items[i].noise and draw < 0.7:
        return -cell.net if cell.net < 0 and draw < 0.5 else cell.safety_stock - cell.net
    return lot


@kernel
def shift_lot(s: State, i: int) -> int:
    """Move a lot, or part of it, to a nearby period. Returns the period that it left, or -1."""
    item, horizon = s.items[i], s.cells.shape[1]
    period = between(s, item.lead_time, horizon)
    source = lot_before(s, i, period + 1)
    draw = uniform(s)
    if source < 0 or (source < period and draw < 0.15):
        source = lot_after(s, i, period)
        target = period
    elif source < period and draw < 0.55:
        target = period
    else:
        draw = uniform(s)
        if draw < 0.35:
            target = lot_before(s, i, source)
            if draw < 0.04 and target > 0:
                target = lot_before(s, i, target)
        elif draw < 0.65:
            target = lot_after(s, i, source)
            if draw < 0.39 and target < horizon:
                target = lot_after(s, i, target)
        else:
            target = source - 1 if draw < 0.85 else source + 1
    if target < item.lead_time:
        return -1
    if source == horizon or (uniform(s) < 0.1 and target < horizon and _is_short(s, i)):
        missing = -spare_stock(s, i, horizon - 1, horizon, uniform(s) < 0.5)
        if uniform(s) < 0.5:
            missing = min(missing, _free_hours(s, i, target, True))
        return target if transfer(s, i, horizon, target, missing) else -1
    if target == horizon and not item.safety_priced and s.totals[0].lateness_price >= NEVER:
        return -1
    quantity, draw = _natural_amount(s, i, source, target), uniform(s)
    if draw < 0.5:
        overtime = uniform(s) < 0.5
        if draw < 0.3 and target < horizon:
            fitting = _free_hours(s, i, target, overtime)
        else:
            fitting = -_free_hours(s, i, source, overtime)
        if fitting > 100 * item.noise:
            quantity = min(quantity, fitting)
    elif draw < 0.55 and s.slots.shape[0]:
        quantity *= uniform(s) ** 2
    return source if transfer(s, i, source, target, quantity) else -1


@inline
def _is_short(s: State, i: int) -> bool:
    cell = s.cells[i, s.cells.shape[1] - 1]
    return cell.net < cell.safety_stock - 100 * s.items[i].noise


@kernel
def resize_lots(s: State, i: int, depth: float) -> None:
    """Size an item's lots afresh over a few periods."""
    item, horizon = s.items[i], s.cells.shape[1]
    first = between(s, item.lead_time, horizon)
    touch(s, i, first)
    touch(s, i, min(horizon - 1, first + int(12 * uniform(s) ** 2)))
    resize(s, i, depth)
    lead(s, i)


@kernel
def regroup(s: State, i: int) -> bool:
    """Open, close or shift one period for the end items that share this component.

    One end item alone cannot save an order that the others still need.
    """
    item, horizon = s.items[i], s.cells.shape[1]
    period, kind, moved = between(s, item.lead_time, horizon), between(s, 0, 5), False
    share = 1.0 if uniform(s) < 0.7 else 0.6
    for k in range(item.first_top, item.end_top):
        top, due = s.links[k].item, period + s.links[k].offset
        if due >= horizon or due < s.items[top].lead_time or uniform(s) > share:
            continue
        lot, earlier = s.cells[top, due].lot, lot_before(s, top, due)
        if kind == 0:
            if lot == 0 and earlier >= 0:
                moved |= transfer(s, top, earlier, due, spare_stock(s, top, earlier, due, True))
        elif lot == 0:
            continue
        elif kind == 1:
            moved |= earlier >= 0 and transfer(s, top, due, earlier, lot)
        elif kind == 2:
            moved |= due > s.items[top].lead_time and transfer(s, top, due, due - 1, lot)
            if earlier >= 0 and earlier < due - 1:
                transfer(s, top, earlier, due - 1, spare_stock(s, top, earlier, due - 1, True))
        elif due + 1 < horizon:
            moved |= postpone(s, top, due, earlier)
    return moved


@kernel
def postpone(s: State, i: int, due: int, earlier: int) -> bool:
    """Shift a lot by one period; the lot before it takes over the period between."""
    lot = s.cells[i, due].lot
    later = min(lot, spare_stock(s, i, due, due + 1, True))
    if earlier < 0 and later < lot - s.items[i].noise:
        return False
    moved = transfer(s, i, due, due + 1, later)
    return (earlier >= 0 and transfer(s, i, due, earlier, lot)) or moved


@kernel
def slide(s: State, i: int) -> bool:
    """Shift one or more successive lots by a period, each still covering up to the next."""
    item, horizon = s.items[i], s.cells.shape[1]
    due = lot_before(s, i, between(s, item.lead_time, horizon) + 1)
    step, moved = 1 if uniform(s) < 0.5 else -1, False
    while item.lead_time <= due < horizon and item.lead_time <= due + step < horizon:
        following = lot_after(s, i, due) if step < 0 else lot_before(s, i, due)
        if s.cells[i, due + step].largest_lot == 0:
            break
        propose(s, i, due + step, s.cells[i, due].wish)
        propose(s, i, due, 0.0)
        moved, due = True, following
        if uniform(s) < 0.6:
            break
    if moved:
        earlier = lot_before(s, i, item.low)
        if earlier >= 0:
            touch(s, i, earlier)
        cover(s, i, True, False)
        lead(s, i)
    return moved


@inline
def _runner(s: State, resource: int, start: int, other_than: int) -> tuple[int, float]:
    """An item with a lot that loads this slot, itself or through components, and its hours a unit."""
    horizon, listed = s.cells.shape[1], s.resources[resource]
    count = listed.end_op - listed.first_op
    offset = between(s, 0, count)
    for k in range(min(count, 12)):
        step = s.operations[listed.first_op + (offset + k) % count]
        due = start + s.items[step.item].lead_time
        if step.item != other_than and step.hours > 0 and due < horizon and s.cells[step.item, due].lot > 0:
            return step.item, step.hours * s.items[step.item].gross_factor
    return -1, 0.0


@kernel
def rebalance(s: State, resource: int, start: int, other_than: int, hint: int) -> bool:
    """Move another item's work out of a slot that is too full, or into one with hours to spare.

    `hint` is the offset of the period that is most likely to have room, or to need it.
    """
    horizon, slot = s.cells.shape[1], s.slots[resource, start]
    i, hours = _runner(s, resource, start, other_than)
    if i < 0:
        return False
    due = start + s.items[i].lead_time
    while s.items[i].end_use > s.items[i].first_use and (s.items[i].max_stock == 0 or uniform(s) < 0.4):
        use = s.links[between(s, s.items[i].first_use, s.items[i].end_use)]
        parent = s.items[use.item]
        if due + parent.lead_time >= horizon or s.cells[use.item, due + parent.lead_time].lot == 0:
            break
        i, due, hours = use.item, due + parent.lead_time, hours * use.quantity * parent.gross_factor
    draw = uniform(s)
    if draw < 0.45 and hint != 0:
        other = due + hint
    elif draw < 0.9:
        other = lot_before(s, i, due) if uniform(s) < 0.5 else lot_after(s, i, due)
    else:
        other = due - 1 if uniform(s) < 0.5 else due + 1
    if not s.items[i].lead_time <= other <= horizon:
        return False
    if other == horizon and s.totals[0].lateness_price >= NEVER:
        return False
    level = slot.limit if slot.load > slot.limit * (1 + 1e-9) else slot.regular
    source, target = (due, other) if slot.load > level else (other, due)
    quantity = abs(slot.load - level) / hours
    if source < target:
        spare = spare_stock(s, i, source, target, True)
        if not _may_fall(s, i) or (spare > 100 * s.items[i].noise and uniform(s) < 0.7):
            quantity = min(quantity, spare)
    elif target == due:
        # Working ahead pays only if it serves demand that waits, or saves overtime later.
        missing = -spare_stock(s, i, source - 1 if source == horizon else target, source, True)
        if missing > 100 * s.items[i].noise or source == horizon:
            quantity = min(quantity, missing)
        elif slot.overtime_cost == 0:
            return False
    return transfer(s, i, source, target, quantity)
