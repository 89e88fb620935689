"""Issues an item's stock to production and customers, and books what its levels cost.

The rule is that of `evaluator/issuing.py`. For an item that keeps and has one priority it needs only the
periods that a move touches. Any other item is issued afresh over the whole horizon.
"""

import numpy as np

from lotplan.solve.compiled import inline, kernel
from lotplan.solve.lots.expiry import expire
from lotplan.solve.search.state.layout import Record, State
from lotplan.solve.search.state.loads import add_load


@inline
def price_level(s: State, item: Record, level: Record, sign: float) -> None:
    """Add, or take off, what a stock level costs beyond holding."""
    t, stock, noise = s.totals[0], max(0.0, level.net + level.late), 8 * item.noise
    if level.late > noise:
        t.cost += sign * level.late_cost * level.late
        t.lateness += sign * level.late_weight * level.late
        t.urgent += sign * item.urgency * level.late
    if level.safety_stock - stock > noise:
        if item.safety_priced:
            t.cost += sign * item.safety_cost * (level.safety_stock - stock)
        else:
            t.shortfall += sign * (level.safety_stock - stock)
    t.broken += sign * missing(item, level)
    if stock - item.max_stock > noise:
        t.broken += sign * (stock - item.max_stock) / (item.max_stock if item.max_stock > 0 else 1.0)


@inline
def missing(item: Record, level: Record) -> float:
    """What production has used so far and could not be given."""
    lack = -(level.net + level.late)
    return lack if lack > 8 * item.noise else 0.0


@inline
def _is_ordinary(item: Record, level: Record) -> bool:
    return level.late == 0 and level.safety_stock - item.noise <= level.net <= item.max_stock + item.noise


@inline
def late_at(s: State, i: int, period: int, net: float) -> float:
    """Demand that waits, because stock is short now or production needs it later."""
    late = -net
    if period + 1 < s.levels.shape[1]:
        late = max(late, s.levels[i, period + 1].late - s.levels[i, period + 1].demand)
    return min(late, s.levels[i, period].wanted) if late > s.items[i].noise else 0.0


@inline
def _set_level(s: State, i: int, period: int, net: float, late: float) -> None:
    t, item, level = s.totals[0], s.items[i], s.levels[i, period]
    saved = s.level_journal[t.level_entries]
    saved.item, saved.period, saved.net, saved.late = i, period, level.net, level.late
    t.level_entries += 1
    before = max(0.0, level.net + level.late)
    if not _is_ordinary(item, level):
        price_level(s, item, level, -1.0)
    level.net, level.late = net, late
    if not _is_ordinary(item, level):
        price_level(s, item, level, 1.0)
    more = max(0.0, net + late) - before
    t.cost += level.holding_cost * more
    if item.storage >= 0:
        add_load(s, item.storage, period, item.storage_factor * more)
    t.work += 1


@inline
def issue_changes(s: State, i: int) -> None:
    """Apply the pending changes of an item that keeps and has one priority."""
    item, shift, period = s.items[i], 0.0, s.items[i].low
    while period < s.levels.shape[1] and (period <= item.high or abs(shift) > 0.01 * item.noise):
        shift += s.levels[i, period].change
        s.levels[i, period].change = shift
        period += 1
    s.totals[0].work += 4 + period - item.low
    while period > 0:
        period -= 1
        level = s.levels[i, period]
        shift, level.change = level.change, 0.0
        late = late_at(s, i, period, level.net + shift) if level.wanted > 0 else 0.0
        if abs(shift) > 0.01 * item.noise or late != level.late:
            _set_level(s, i, period, level.net + shift, late)
        elif period < item.low:
            break


@kernel
def save_issue(s: State, row: int, period: int) -> Record:
    """Note an entry of `issues` in the journal, and return it to be changed."""
    t, issue = s.totals[0], s.issues[row, period]
    saved = s.issue_journal[t.issue_entries]
    t.issue_entries += 1
    saved.row, saved.period, saved.arrived, saved.waste = row, period, issue.arrived, issue.waste
    saved.lateness, saved.urgent = issue.lateness, issue.urgent
    return issue


@kernel
def project(s: State, i: int) -> None:
    """Fill the ledger with the stock that an item would have after its pending changes and proposed lots."""
    item, shift = s.items[i], 0.0
    for period in range(len(s.ledger)):
        row, issue, level, more = s.ledger[period], s.issues[item.issue_row, period], s.levels[i, period], 0.0
        if item.low <= period <= item.high:
            for k in range(item.first_activity, item.end_activity):
                more += s.cells[k, period].proposed - s.cells[k, period].lot
        shift += level.change + more + issue.waste
        row.net, row.arrived, row.last_usable = level.net + shift, issue.arrived + more, issue.last_usable
    s.totals[0].work += 2 + len(s.ledger)
    if item.perishable:
        expire(s.ledger, s.batches, item.first_batch, item.end_batch, s.on_hand)


@kernel
def issue_afresh(s: State, i: int) -> None:
    """Apply the pending changes of an item that expires or has several priorities."""
    project(s, i)
    t, item = s.totals[0], s.items[i]
    if item.perishable:
        _ship_at_once(s, i)
    else:
        _hold_back(s, i)
    for period in range(len(s.ledger)):
        level, row, issue = s.levels[i, period], s.ledger[period], s.issues[item.issue_row, period]
        late = lateness = urgent = level.change = 0.0
        for priority in range(len(s.priorities)):
            waits = s.wanted[item.issue_row, period, priority] - s.shipped[period, priority]
            if waits > item.noise:
                late += waits
                lateness += item.shortage_weight * s.priorities[priority].late_weight * waits
                urgent += item.shortage_weight * s.priorities[priority].urgency * waits
        waste = row.waste if item.perishable else 0.0
        if waste != issue.waste or lateness != issue.lateness or urgent != issue.urgent:
            t.cost += item.waste_cost * (waste - issue.waste)
            t.lateness += lateness - issue.lateness
            t.urgent += urgent - issue.urgent
            issue = save_issue(s, item.issue_row, period)
            issue.waste, issue.lateness, issue.urgent = waste, lateness, urgent
        if max(abs(row.net - level.net), abs(late - level.late)) > 0.01 * item.noise:
            _set_level(s, i, period, row.net, late)
    t.work += len(s.ledger) * len(s.priorities) // 2


@inline
def _ship_at_once(s: State, i: int) -> None:
    """Each period's issues go to production first, and then to the priorities in turn."""
    row, issued, to_production = s.items[i].issue_row, 0.0, 0.0
    for period in range(len(s.ledger)):
        left, issued = s.ledger[period].issued - issued, s.ledger[period].issued
        given = min(left, max(0.0, s.ledger[period].needed - s.levels[i, period].wanted - to_production))
        to_production += given
        for priority in range(len(s.priorities)):
            left -= given
            before = s.shipped[period - 1, priority] if period else 0.0
            given = min(left, s.wanted[row, period, priority] - before)
            s.shipped[period, priority] = before + given


@inline
def _hold_back(s: State, i: int) -> None:
    """Stock that production or an earlier priority needs, now or later, is not shipped."""
    row = s.items[i].issue_row
    for priority in range(len(s.priorities)):
        least = np.inf
        for period in range(len(s.ledger) - 1, -1, -1):
            free = s.ledger[period].net + s.levels[i, period].wanted
            for earlier in range(priority):
                free -= s.shipped[period, earlier]
            least = min(least, free)
            s.shipped[period, priority] = max(0.0, min(s.wanted[row, period, priority], least))
