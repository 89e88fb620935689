"""How a component's lots answer a change in what its parents need."""

import numpy as np

from lotplan.planners.compiled import inline, kernel
from lotplan.planners.lot_rules import round_down, round_up
from lotplan.planners.search.booking import book, load_price, next_queued, propose
from lotplan.planners.search.state import State

KEEP = 0  # the lots that served the old need serve the new
MIRROR = 1  # each new need gets a lot of its own
WEIGH = 2  # a new need gets its own lot where that is cheaper than holding
FIT = 3  # as WEIGH, and what a period's hours cannot take goes to earlier lots
LAZY = 4  # lots stay as they are for as long as stock lasts
RESIZE = 5  # lots around the change are sized afresh


@inline
def lot_before(s: State, i: int, period: int) -> int:
    """The latest earlier period with a lot, or -1."""
    period -= 1
    while period >= 0 and s.cells[i, period].wish == 0:
        period -= 1
    return period


@inline
def lot_after(s: State, i: int, period: int) -> int:
    """The next period with a lot, or the horizon."""
    period += 1
    while period < s.cells.shape[1] and s.cells[i, period].wish == 0:
        period += 1
    return period


@kernel
def settle(s: State, mode: int, depth: float) -> None:
    """Book all that is queued, top-down. Items with a proposal of their own are booked as proposed."""
    while s.totals[0].queue_size:
        i = next_queued(s)
        item = s.items[i]
        if item.queued == 1:
            if item.max_stock == 0:
                if not _pass_back(s, i, MIRROR) or not item.plain:
                    cover(s, i, True, False)
            elif mode == RESIZE:
                resize(s, i, depth)
            elif mode == LAZY or not _pass_back(s, i, mode) or not item.plain:
                cover(s, i, False, False)
        book(s, i)


@inline
def lead(s: State, i: int) -> None:
    """Mark an item's proposal as the move itself, which `settle` must not adjust."""
    s.items[i].queued = 2


@inline
def _room(s: State, i: int, due: int) -> float:
    """The largest lot that the period's hours allow."""
    item, cell = s.items[i], s.cells[i, due]
    room = cell.largest_lot
    for k in range(item.first_op, item.end_op):
        step = s.operations[k]
        slot = s.slots[step.resource, due - item.lead_time]
        hours = slot.limit - slot.load
        if cell.lot == 0:
            hours -= cell.fresh * (step.setup_hours + step.hours * item.scrap)
        if step.hours > 0:
            room = min(room, cell.lot + hours / (step.hours * item.gross_factor))
        elif hours < 0 and cell.lot == 0:
            room = 0.0
    return max(room, cell.lot)


@inline
def _pays_own_lot(s: State, i: int, due: int, quantity: float) -> bool:
    item, cell = s.items[i], s.cells[i, due]
    earlier = lot_before(s, i, due)
    if earlier < 0:
        return cell.net - quantity < cell.safety_stock - item.noise
    for period in range(item.low, item.high + 1):
        other = s.cells[i, period]
        if other.lot > 0 and abs(other.lot - other.change) <= item.noise:
            return True  # the lot only moves, so it costs no further set-up
    return cell.holding_cost * quantity * (due - earlier) > cell.setup_cost + item.own_setup


@inline
def _pass_back(s: State, i: int, mode: int) -> bool:
    """Hand each change of need to the latest lot that can take it. True if the lots took all."""
    item = s.items[i]
    low, due, carry, spilt = item.low, item.high, 0.0, False
    while due >= 0 and (due >= low or abs(carry) > item.noise):
        cell = s.cells[i, due]
        carry -= cell.change
        if abs(carry) > item.noise and cell.largest_lot > 0:
            runs = cell.lot > 0
            if not runs and carry > 0 and (spilt or cell.change < 0):
                runs = spilt or mode == MIRROR or (mode != KEEP and _pays_own_lot(s, i, due, carry))
            if runs:
                room = _room(s, i, due) if mode == FIT and carry > 0 else cell.largest_lot
                if item.has_lot_rule and room < cell.lot + carry:
                    room = round_down(room, item.smallest_lot, item.multiple, item.noise)
                spilt = cell.lot + carry > room + item.noise
                propose(s, i, due, min(cell.lot + carry, room) if spilt else cell.lot + carry)
                carry -= cell.wish - cell.lot
        due -= 1
    s.totals[0].work += item.high - due
    return abs(carry) <= item.noise


@inline
def _floor(s: State, i: int, period: int, restore: bool) -> float:
    """The level to keep: safety stock, or what is there now if that is less."""
    cell = s.cells[i, period]
    return cell.safety_stock if restore else min(cell.safety_stock, cell.net)


@kernel
def cover(s: State, i: int, tight: bool, restore: bool) -> None:
    """Adjust proposed lots to keep the lot rules and meet the need, with nothing left over after the last.

    With `tight`, no lot builds stock for the periods of the next. With `restore`, late demand and missing
    safety stock count as need.
    """
    item, horizon = s.items[i], s.cells.shape[1]
    tight = tight or (item.first_op == item.end_op and s.cells[i, item.high].largest_lot == np.inf)
    due = lot_before(s, i, item.low + 1)
    due = due if due >= 0 else item.low
    shift = owed = 0.0
    while due < horizon and (due <= item.high or abs(shift) > item.noise):
        cell = s.cells[i, due]
        without = shift + cell.change - cell.lot
        need = _floor(s, i, due, restore) - cell.net - without
        if cell.wish == 0 and (need <= item.noise or cell.largest_lot == 0):
            shift, due = without, due + 1
            continue
        end = due + 1
        while end < horizon and s.cells[i, end].wish == 0:
            later = s.cells[i, end]
            without += later.change - later.lot
            need = max(need, _floor(s, i, end, restore) - later.net - without)
            end += 1
        s.totals[0].work += 2 + end - due
        lot = round_up(need, item.smallest_lot, item.multiple, item.noise)
        if end < horizon and not tight:
            lot = max(lot, round_down(cell.wish - owed, item.smallest_lot, item.multiple, item.noise))
        lot = min(lot, cell.largest_lot)
        owed += lot - cell.wish
        propose(s, i, due, cell.lot if abs(lot - cell.lot) <= item.noise else lot)
        shift = without + cell.wish
        if end == horizon and lot == 0 and need < -item.noise:
            _trim_tail(s, i, due, -need)
        due = end


@kernel
def _trim_tail(s: State, i: int, before: int, spare: float) -> None:
    """Take what is left over from `before` onwards out of the lots that precede it."""
    item = s.items[i]
    shift = 0.0
    for period in range(item.low, before):
        cell = s.cells[i, period]
        shift += cell.change + cell.wish - cell.lot
    for period in range(before - 1, -1, -1):
        cell = s.cells[i, period]
        spare = min(spare, cell.net + shift - _floor(s, i, period, False))
        shift -= cell.change + cell.wish - cell.lot
        if spare <= item.noise:
            return
        if cell.wish > 0:
            lot = round_up(cell.wish - spare, item.smallest_lot, item.multiple, item.noise)
            spare -= cell.wish - lot
            propose(s, i, period, lot)
            if lot > 0:
                return


@inline
def _hours_price(s: State, i: int, due: int, lot: float) -> float:
    item, cell, price = s.items[i], s.cells[i, due], 0.0
    for k in range(item.first_op, item.end_op):
        step = s.operations[k]
        slot = s.slots[step.resource, due - item.lead_time]
        run = cell.fresh * (step.setup_hours + step.hours * item.scrap)
        rate = step.hours * item.gross_factor
        others = slot.load - (run + rate * cell.lot if cell.lot > 0 else 0.0)
        if others + run + rate * lot > slot.free_below:
            price += load_price(slot, others + run + rate * lot) - load_price(slot, others)
    return price


@kernel
def resize(s: State, i: int, depth: float) -> None:
    """Size the lots around the pending periods by Wagner and Whitin's recursion.

    `depth`, from 0 to 1, is how far the item answers for its components' set-ups.
    """
    item, steps, horizon = s.items[i], s.steps, s.cells.shape[1]
    first, end = lot_before(s, i, item.low), lot_after(s, i, item.high)
    first = first if first >= 0 else item.low
    count, covered, shift = 0, 0.0, 0.0
    for period in range(first, end):
        cell = s.cells[i, period]
        shift += cell.change - cell.lot
        need = _floor(s, i, period, False) - cell.net - shift - covered
        if cell.lot > 0:
            propose(s, i, period, 0.0)
        if need > item.noise and period >= item.lead_time:
            covered += need
            steps[count].period, steps[count].need = period, need
            count += 1
            steps[count].best, steps[count].previous = np.inf, 0
    steps[0].best = 0.0
    for j in range(count):
        due = steps[j].period
        cell = s.cells[i, due]
        holding = max(cell.holding_cost - depth * (1 - depth) * item.tree_holding, 0.1 * cell.holding_cost)
        setup = cell.setup_cost + item.own_setup + depth * item.tree_setup
        cost, lot = steps[j].best + setup, 0.0
        for k in range(j, count):
            held = holding * (steps[k].period - due) * steps[k].need
            lot += steps[k].need
            if k > j and (
                lot > cell.largest_lot or (held > 3 * setup and lot > item.smallest_lot + steps[k].need)
            ):
                break
            cost += held + cell.unit_cost * steps[k].need
            total = cost + holding * max(0.0, item.smallest_lot - lot) * (steps[k].period + 1 - due)
            if total < steps[k + 1].best:
                total += _hours_price(s, i, due, lot)
                if total < steps[k + 1].best:
                    steps[k + 1].best, steps[k + 1].previous = total, j
            s.totals[0].work += 1
    # Stock built for later periods stays with the last lot, so that the later lots need not change.
    ahead = -(shift + covered) if end < horizon and count else 0.0
    exact = count > 0 and item.plain and ahead >= -item.noise
    k = count
    while k > 0:
        j = steps[k].previous
        lot = max(ahead, 0.0) if k == count else 0.0
        for m in range(j, k):
            lot += steps[m].need
        cell = s.cells[i, steps[j].period]
        exact = exact and lot <= cell.largest_lot
        lot = min(lot, cell.largest_lot)
        propose(s, i, steps[j].period, cell.lot if abs(lot - cell.lot) <= item.noise else lot)
        k = j
    s.totals[0].work += 4 + end - first
    if not exact:
        cover(s, i, item.has_lot_rule > 0, False)
