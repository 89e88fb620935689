"""Clears a plan of rounding noise and of anything that no demand needs."""

from typing import Any, NamedTuple

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Ints, Schedule
from lotplan.domain.coefficients import at_their_price, goods_moved
from lotplan.domain.lot_rules import runs_of as runs_of_lots
from lotplan.evaluator.carry_over import wrongly_carried
from lotplan.solve.compiled import by_reference, entry, inline, kernel, round_up, runs_of
from lotplan.solve.lots.expiry import LEDGER, Records, batches_of, expire
from lotplan.solve.lots.round_trips import without_round_trips

_MOST_PASSES = 50  # over the items; a cut may make a lot needless that has had its turn
_MOST_TRACES = 10  # of goods on round trips
_MOST_TRIALS = 60  # for one lot's least size

# One item's lots, in the order in which they arrive. Among equals the coarsest is last, and so trimmed first.
_LOT = np.dtype(
    [
        ("quantity", "f8"),
        ("smallest", "f8"),
        ("multiple", "f8"),
        ("source", "i8"),
        ("start", "i8"),
        ("due", "i8"),
    ]
)
Lots = Any


class _Plan(NamedTuple):
    """The plan being tidied, the coefficients that it needs, and scratch space."""

    added: Floats  # lots beyond the firm orders
    carried: Bools
    arrived: Floats  # by item and period, from all lots
    used: Floats
    floors: Floats  # by flow of one source, and period: the net stock that a cut must leave
    on_hand: Floats
    lots: Lots
    ledger: Records
    batches: Records
    batch_start: Ints


def tidy(data: Coefficients, schedule: Schedule, *, snap: bool = True) -> Schedule:
    """Removes what no need calls for: surplus at the end, lots made to spoil, and round trips of goods.

    Lots keep their lot rules. With `snap`, they meet exactly what they nearly met, in the fewest decimals.
    """
    added, horizon = np.maximum(0.0, schedule.lots - data.firm), len(data.frozen)
    if data.price_from.any():
        added = np.minimum(at_their_price(data.first_price, data.price_from, added), data.largest_lot)
    plan = _Plan(
        added,
        rightly_carried(data, schedule),
        np.zeros(data.demand.shape),
        np.zeros(data.demand.shape),
        np.zeros((np.diff(data.flow_start).max(initial=0), horizon)),
        np.zeros(horizon + 1),
        np.empty(np.diff(data.source_start).max() * horizon, _LOT),
        np.zeros(horizon, LEDGER),
        *batches_of(data),
    )
    # Any cut changes which goods are at hand, and so may turn another transfer into a round trip.
    for count in range(_MOST_TRACES):
        traced = added.copy()
        added[:] = without_round_trips(data, added, plan.carried)
        if not count or not np.allclose(added, traced):
            _cut_surplus(data, plan, snap)
        if np.allclose(added, traced):
            break
    lots = data.firm + added
    return Schedule(lots, rightly_carried(data, Schedule(lots, plan.carried)))


def _cut_surplus(data: Coefficients, plan: _Plan, snap: bool) -> None:
    for _ in range(_MOST_PASSES):
        before, lots = plan.added.copy(), data.firm + plan.added
        setups = runs_of_lots(lots, data.max_lot[:, None]) - (plan.carried & (lots > 0))
        plan.arrived[:], plan.used[:] = goods_moved(data, lots, setups)
        _tidy(data, plan, snap)
        if np.allclose(plan.added, before, rtol=1e-9 if data.on_cycle.any() else 1e-4, atol=0):
            break


def rightly_carried(data: Coefficients, schedule: Schedule) -> Bools:
    carried = schedule.carried & (schedule.lots > 0)
    return carried & ~wrongly_carried(data, Schedule(schedule.lots, carried))


@entry
def _tidy(coefficients: Coefficients, whole_plan: _Plan, snap: bool) -> None:
    data, plan = by_reference(coefficients), by_reference(whole_plan)
    for i in data.top_down:
        lots = plan.lots[: _list_lots(data, plan, i)]
        size, wasted = _project(data, plan, i)
        has_by_products = False
        for s in range(data.source_start[i], data.source_start[i + 1]):
            has_by_products |= _end_of_outputs(data, s) > data.flow_start[s] + 1
        if has_by_products or wasted > 1e-11 * size:
            for k in range(len(lots) - 1, -1, -1):
                _cut_to_need(data, plan, lots[k])
            _project(data, plan, i)
        else:
            _trim(lots, plan.ledger, data.safety_stock[i], 1e-11 * size)
        if snap:
            _snap(lots, plan.ledger, data.safety_stock[i], 2e-9 * size)
        for k in range(len(lots)):
            _set_lot(data, plan, lots[k].source, lots[k].start, lots[k].quantity)


@inline
def _end_of_outputs(data: Coefficients, s: int) -> int:
    return data.flow_start[s + 1] - (data.bom_start[s + 1] - data.bom_start[s])


@kernel
def _set_lot(data: Coefficients, plan: _Plan, s: int, start: int, quantity: float) -> None:
    more = quantity - plan.added[s, start]
    if more == 0:
        return
    old, new = data.firm[s, start] + plan.added[s, start], data.firm[s, start] + quantity
    setups = runs_of(new, data.max_lot[s]) - runs_of(old, data.max_lot[s])
    setups -= plan.carried[s, start] * ((new > 0) * 1.0 - (old > 0))
    plan.added[s, start] = quantity
    for flow in range(data.flow_start[s], data.flow_start[s + 1]):
        i, t = data.flow_item[flow], data.flow_period[flow, start]
        amount = data.flow_per_unit[flow] * more + data.flow_per_run[flow] * setups
        if flow >= _end_of_outputs(data, s):
            plan.used[i, t] -= amount
        elif t < len(plan.ledger):
            plan.arrived[i, t] += amount


@kernel
def _project(data: Coefficients, plan: _Plan, i: int) -> tuple[float, float]:
    """Fills the ledger with an item's net stock. Returns its total need and its total waste."""
    net, size = data.opening_stock[i], 0.0
    for t in range(len(plan.ledger)):
        row = plan.ledger[t]
        net += plan.arrived[i, t] + (data.receipts[i, t] - data.demand[i, t]) - plan.used[i, t]
        row.arrived, row.last_usable, row.net = plan.arrived[i, t], data.last_usable[i, t], net
        size += data.demand[i, t] + plan.used[i, t]
    if not data.perishable[i]:
        return size, 0.0
    return size, expire(plan.ledger, plan.batches, plan.batch_start[i], plan.batch_start[i + 1], plan.on_hand)


@kernel
def _list_lots(data: Coefficients, plan: _Plan, i: int) -> int:
    """Lists the item's lots in whole multiples, drops those that may not start, and returns their number."""
    count, lots = 0, plan.lots
    for t in range(len(plan.ledger)):
        for s in range(data.source_start[i], data.source_start[i + 1]):
            quantity, multiple, due = plan.added[s, t], data.lot_multiple[s], data.due[s, t]
            if quantity == 0:
                continue
            if multiple > 0:
                quantity = np.rint(quantity / multiple) * multiple
            quantity = quantity if data.largest_lot[s, t] > 0 else 0.0
            _set_lot(data, plan, s, t, quantity)
            if quantity > 0:
                k = count
                while k > 0 and (lots[k - 1].due, lots[k - 1].multiple) > (due, multiple):
                    lots[k] = lots[k - 1]
                    k -= 1
                lot = lots[k]
                lot.quantity, lot.smallest, lot.multiple = quantity, data.smallest_lot[s], multiple
                lot.source, lot.start, lot.due = s, t, due
                count += 1
    return count


@kernel
def _cut_to_need(data: Coefficients, plan: _Plan, lot: Any) -> None:
    """Finds by trial the least lot that leaves neither its product nor a by-product shorter."""
    first, end = data.flow_start[lot.source], _end_of_outputs(data, lot.source)
    trial, noise = lot.quantity, 1e-11 * lot.quantity
    for step in range(_MOST_TRIALS):
        _set_lot(data, plan, lot.source, lot.start, trial)
        lack = 0.0
        for flow in range(first, end):
            i = data.flow_item[flow]
            size = _project(data, plan, i)[0]
            for t in range(len(plan.ledger)):
                if step == 0:
                    plan.floors[flow - first, t] = min(data.safety_stock[i, t], plan.ledger[t].net)
                missing = plan.floors[flow - first, t] - plan.ledger[t].net
                if missing > 1e-11 * size + noise * data.flow_per_unit[flow]:
                    # A first run brings by-products of its scrap too.
                    missing -= data.flow_per_run[flow] * (trial == 0)
                    lack = max(lack, missing / data.flow_per_unit[flow], 2 * noise)
        if step > 0 and lack == 0:
            lot.quantity = trial
            return
        trial = round_up(trial + lack, lot.smallest, lot.multiple, noise) if step else 0.0
        if trial >= lot.quantity - noise:
            break
    _set_lot(data, plan, lot.source, lot.start, lot.quantity)


@kernel
def _trim(lots: Lots, ledger: Records, safety: Floats, noise: float) -> None:
    """Takes the surplus off the last lots, until one of them is needed."""
    spare, k, is_needed = np.inf, len(lots) - 1, False
    for due in range(len(ledger) - 1, -1, -1):
        spare = min(spare, ledger[due].net - safety[due])
        while k >= 0 and lots[k].due == due and spare > noise:
            lot = lots[k]
            cut = max(0.0, lot.quantity - round_up(lot.quantity - spare, lot.smallest, lot.multiple, noise))
            lot.quantity -= cut
            spare -= cut
            for t in range(due, len(ledger)):
                ledger[t].net -= cut
            is_needed |= lot.quantity > 0
            k -= 1
        if is_needed or spare <= noise:
            return


@kernel
def _snap(lots: Lots, ledger: Records, safety: Floats, least: float) -> None:
    made = moved = 0.0
    for k in range(len(lots)):
        lot, quantity = lots[k], lots[k].quantity
        if quantity == 0:
            continue
        made += quantity
        while k < len(lots) and (lots[k].due == lot.due or lots[k].quantity == 0):
            k += 1
        # If the lowest stock until the next lot is nearly zero, or nearly safety stock, it was meant to be.
        low = spare = np.inf
        for t in range(lot.due, lots[k].due if k < len(lots) else len(ledger)):
            low, spare = min(low, ledger[t].net), min(spare, ledger[t].net - safety[t])
        miss = spare if abs(spare) < abs(low) else low
        exact = quantity - moved - (miss if abs(miss) <= 2e-8 * made + 1e-6 * quantity else 0.0)
        if lot.multiple > 0:
            lot.quantity = (
                shortest(quantity, 1e-13 * quantity) if quantity >= lot.smallest * (1 - 1e-9) else 0.0
            )
        elif exact <= max(1e-9 * made, least):
            lot.quantity = 0.0
        else:
            lot.quantity = max(lot.smallest, shortest(exact, min(2e-9 * made, 1e-7 * exact)))
        moved += lot.quantity - quantity


@inline
def shortest(value: float, tolerance: float) -> float:
    """The number with the fewest decimals that is this close, and too close to be so by chance."""
    for decimals in range(23):
        rounded = np.rint(value * 10.0**decimals) / 10.0**decimals
        if abs(rounded - value) <= max(1e-4 * tolerance, min(tolerance, 1e-4 / 10.0**decimals)):
            return rounded
    return value
