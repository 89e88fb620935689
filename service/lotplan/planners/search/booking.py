"""Books proposed lots into stock, load and cost, and takes them back."""

from typing import Any

from lotplan.planners.compiled import entry, inline, kernel
from lotplan.planners.search.state import State

Record = Any
Mark = tuple[int, int, float, float, float, float, float, float]

_FORBIDDEN = 1e30


@inline
def mark(s: State) -> Mark:
    """A point that `undo` can return to, and that `worsening` compares with."""
    t = s.totals[0]
    return t.cell_entries, t.slot_entries, t.cost, t.penalty, t.overload, t.broken, t.lateness, t.shortfall


@inline
def begin(s: State) -> Mark:
    """Keep what has been done, and start a new move."""
    t = s.totals[0]
    t.cell_entries = t.slot_entries = 0
    t.strain = t.relief = 0.0
    return mark(s)


@kernel
def undo(s: State, to: Mark) -> None:
    t = s.totals[0]
    for k in range(t.cell_entries - 1, to[0] - 1, -1):
        old = s.cell_journal[k]
        cell = s.cells[old.item, old.period]
        cell.lot = cell.wish = old.lot
        cell.net, cell.late = old.net, old.late
    for k in range(t.slot_entries - 1, to[1] - 1, -1):
        old = s.slot_journal[k]
        s.slots[old.resource, old.period].load = old.load
    t.cell_entries, t.slot_entries, t.cost, t.penalty, t.overload, t.broken, t.lateness, t.shortfall = to


@inline
def has_room(s: State) -> bool:
    """Whether the journals can take one more step of a move."""
    t = s.totals[0]
    return 2 * t.cell_entries <= len(s.cell_journal) and 2 * t.slot_entries <= len(s.slot_journal)


@inline
def rise(now: float, before: float) -> float:
    """A difference of running totals, without their rounding noise."""
    return now - before if abs(now - before) > 1e-9 + 1e-12 * abs(before) else 0.0


@inline
def worsening(s: State, since: Mark) -> float:
    t = s.totals[0]
    return (
        t.cost
        - since[2]
        + rise(t.penalty, since[3])
        + _FORBIDDEN * rise(t.broken, since[5])
        + t.lateness_price * rise(t.lateness, since[6])
        + t.shortfall_price * rise(t.shortfall, since[7])
    )


@inline
def touch(s: State, i: int, period: int) -> None:
    """Note that something is pending for an item, and queue it behind its parents."""
    item = s.items[i]
    if item.queued:
        item.low, item.high = min(item.low, period), max(item.high, period)
        return
    item.queued, item.low, item.high = 1, period, period
    t = s.totals[0]
    k = t.queue_size
    t.queue_size += 1
    while k > 0 and s.queue[(k - 1) >> 1] > i:
        s.queue[k] = s.queue[(k - 1) >> 1]
        k = (k - 1) >> 1
    s.queue[k] = i


@inline
def next_queued(s: State) -> int:
    t = s.totals[0]
    first = s.queue[0]
    t.queue_size -= 1
    last, k = s.queue[t.queue_size], 0
    while 2 * k + 1 < t.queue_size:
        child = 2 * k + 1
        if child + 1 < t.queue_size and s.queue[child + 1] < s.queue[child]:
            child += 1
        if s.queue[child] >= last:
            break
        s.queue[k] = s.queue[child]
        k = child
    s.queue[k] = last
    return first


@inline
def propose(s: State, i: int, period: int, lot: float) -> None:
    s.cells[i, period].wish = lot if lot > s.items[i].noise else 0.0
    touch(s, i, period)


@inline
def overload_of(slot: Record, load: float) -> float:
    return load - slot.limit if (load - slot.limit) * slot.scale > 1e-9 else 0.0


@inline
def load_price(slot: Record, load: float) -> float:
    if load <= slot.free_below:
        return 0.0
    return _overtime(slot, load) + _penalty(slot, load)


@inline
def _overtime(slot: Record, load: float) -> float:
    """The cost of overtime; at the greatest stiffness, its true cost."""
    slope = max(0.0, slot.overtime_shadow + slot.overtime_stiffness * (load - slot.regular))
    price = min(slope, slot.overtime_cost)
    return price * (slope - price / 2) / slot.overtime_stiffness


@inline
def _penalty(slot: Record, load: float) -> float:
    slope = max(0.0, slot.shadow_price + slot.stiffness * (load - slot.limit))
    return slope * slope / (2 * slot.stiffness) + slot.overload_price * overload_of(slot, load)


@inline
def _add_load(s: State, resource: int, period: int, amount: float) -> None:
    t, slot = s.totals[0], s.slots[resource, period]
    old, new = slot.load, slot.load + amount
    saved = s.slot_journal[t.slot_entries]
    saved.resource, saved.period, saved.load = resource, period, old
    t.slot_entries += 1
    slot.load = new
    if max(old, new) < slot.free_below:
        return
    cost = _overtime(slot, new) - _overtime(slot, old) if slot.overtime_cost > 0 else 0.0
    overload = overload_of(slot, new) - overload_of(slot, old)
    t.cost += cost
    penalty = _penalty(slot, new) - _penalty(slot, old)
    t.penalty += penalty
    t.overload += slot.scale * overload
    # A move's next step starts from the slot that it hurt most, or the full one that it freed most.
    strain = cost + penalty if new > slot.regular else 0.0
    if strain > t.strain:
        t.strain, t.strained_resource, t.strained_period = strain, resource, period
    relief = (slot.regular - new) * slot.scale
    if relief > t.relief:
        t.relief, t.relieved_resource, t.relieved_period = relief, resource, period


@inline
def _save(s: State, i: int, period: int) -> None:
    t, cell = s.totals[0], s.cells[i, period]
    saved = s.cell_journal[t.cell_entries]
    saved.item, saved.period, saved.lot, saved.net, saved.late = i, period, cell.lot, cell.net, cell.late
    t.cell_entries += 1


@inline
def _book_lot(s: State, i: int, due: int) -> None:
    t, item, cell = s.totals[0], s.items[i], s.cells[i, due]
    _save(s, i, due)
    more = cell.wish - cell.lot
    runs = cell.fresh * ((cell.wish > 0) - (cell.lot > 0) * 1.0)
    gross, start = more * item.gross_factor + runs * item.scrap, due - item.lead_time
    cell.lot = cell.wish
    cell.change += more
    t.cost += runs * cell.setup_cost + more * cell.unit_cost
    for k in range(item.first_op, item.end_op):
        step = s.operations[k]
        _add_load(s, step.resource, start, gross * step.hours + runs * step.setup_hours)
    for k in range(item.first_line, item.end_line):
        line = s.links[k]
        s.cells[line.item, start].change -= gross * line.quantity
        touch(s, line.item, start)
    t.work += 2 + item.end_op - item.first_op + item.end_line - item.first_line


@inline
def _book_level(s: State, i: int, period: int, sign: float) -> None:
    """Add, or take off, what a stock level costs beyond holding."""
    t, item, cell = s.totals[0], s.items[i], s.cells[i, period]
    stock, noise = max(0.0, cell.net + cell.late), 8 * item.noise
    if cell.late > noise:
        t.cost += sign * item.backlog_cost * cell.late
        if not item.may_wait or period == s.cells.shape[1] - 1:
            t.lateness += sign * item.shortage_weight * cell.late
    if cell.safety_stock - stock > noise:
        if item.safety_priced:
            t.cost += sign * item.safety_cost * (cell.safety_stock - stock)
        else:
            t.shortfall += sign * (cell.safety_stock - stock)
    if cell.net + cell.wanted < -noise:
        t.broken -= sign * (cell.net + cell.wanted)
    if stock - item.max_stock > noise:
        t.broken += sign * (stock - item.max_stock) / (item.max_stock if item.max_stock > 0 else 1.0)


@inline
def _is_ordinary(item: Record, cell: Record) -> bool:
    return cell.late == 0 and cell.safety_stock - item.noise <= cell.net <= item.max_stock + item.noise


@inline
def _late_at(s: State, i: int, period: int, net: float) -> float:
    """Demand that waits, because stock is short now or production needs it later."""
    late = -net
    if period + 1 < s.cells.shape[1]:
        late = max(late, s.cells[i, period + 1].late - s.cells[i, period + 1].demand)
    return min(late, s.cells[i, period].wanted) if late > s.items[i].noise else 0.0


@kernel
def book(s: State, i: int) -> None:
    """Make an item's proposed lots real, bring its stock up to date, and queue its components."""
    t, item, horizon = s.totals[0], s.items[i], s.cells.shape[1]
    shift, period = 0.0, item.low
    while period < horizon and (period <= item.high or abs(shift) > 0.01 * item.noise):
        cell = s.cells[i, period]
        if cell.wish != cell.lot:
            _book_lot(s, i, period)
        shift += cell.change
        cell.change = shift
        period += 1
    t.work += 4 + period - item.low
    item.queued = 0
    while period > 0:
        period -= 1
        cell = s.cells[i, period]
        shift, cell.change = cell.change, 0.0
        late = _late_at(s, i, period, cell.net + shift) if cell.wanted > 0 else 0.0
        if abs(shift) <= 0.01 * item.noise and late == cell.late:
            if period < item.low:
                break
            continue
        _save(s, i, period)
        before = max(0.0, cell.net + cell.late)
        if not _is_ordinary(item, cell):
            _book_level(s, i, period, -1.0)
        cell.net += shift
        cell.late = late
        if not _is_ordinary(item, cell):
            _book_level(s, i, period, 1.0)
        more = max(0.0, cell.net + late) - before
        t.cost += cell.holding_cost * more
        if item.storage >= 0:
            _add_load(s, item.storage, period, item.storage_factor * more)
        t.work += 1


@kernel
def price_overload(s: State) -> None:
    t = s.totals[0]
    t.penalty = t.overload = 0.0
    for resource in range(s.slots.shape[0]):
        for period in range(s.slots.shape[1]):
            slot = s.slots[resource, period]
            slot.free_below = min(
                slot.regular * (1 - 1e-7) - slot.overtime_shadow / slot.overtime_stiffness,
                slot.limit - slot.shadow_price / slot.stiffness,
            )
            t.penalty += _penalty(slot, slot.load)
            t.overload += slot.scale * overload_of(slot, slot.load)


@entry
def load(s: State, due: Any) -> None:
    """Start again from this plan, with every total computed afresh."""
    t, horizon = s.totals[0], s.cells.shape[1]
    t.cost = t.broken = t.lateness = t.shortfall = 0.0
    for resource in range(s.slots.shape[0]):
        for period in range(horizon):
            s.slots[resource, period].load = s.slots[resource, period].base_load
    for i in range(len(s.items)):
        item = s.items[i]
        begin(s)
        for period in range(horizon - 1, -1, -1):
            cell = s.cells[i, period]
            cell.lot, cell.net = 0.0, cell.base_net
            cell.late = _late_at(s, i, period, cell.net)
            _book_level(s, i, period, 1.0)
            t.cost += cell.holding_cost * max(0.0, cell.net + cell.late)
            if item.storage >= 0:
                s.slots[item.storage, period].load += item.storage_factor * max(0.0, cell.net + cell.late)
            propose(s, i, period, due[i, period])
    while t.queue_size:
        begin(s)
        book(s, next_queued(s))
    # Booking passes through huge shortages, whose rounding errors would stay in the totals.
    cost, t.broken, t.lateness, t.shortfall = t.cost, 0.0, 0.0, 0.0
    for i in range(len(s.items)):
        for period in range(horizon):
            _book_level(s, i, period, 1.0)
    t.cost = cost
    price_overload(s)
