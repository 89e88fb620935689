"""Lateness that every plan within the hard limits has. Each argument errs on the side of too little.

Both arguments presume only that nothing is shipped or used before it is there. Waste and stock that is held
back take supply away, so they keep them true. What else each presumes is said where it is made.
"""

from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.lots import at_any_price, least_by_item, own_sources
from lotplan.diagnosis.proofs.largest_lots import starts_set_up, units_alone
from lotplan.domain import Coefficients, Floats, Problem
from lotplan.domain.coefficients import lines_of, within_lot_rules
from lotplan.domain.common_bill import CommonBill, common_bill
from lotplan.evaluator import exceeds
from lotplan.evaluator.flows import TOLERANCE

_PLENTY = 1e100  # stands for no limit where infinities would be subtracted


class Unavoidable(NamedTuple):
    late: Floats  # by item and period, whether or not it may be
    weighted_late: Floats  # by period, over all demand that may not be late then
    missing_hours: Floats  # by resource and period: what it lacks for all such demand so far
    unit_hours: Floats  # by item and resource, down the bill, whichever sources are chosen


class MostSupply(NamedTuple):
    """So far, in each period."""

    supplied: Floats  # by item
    started: dict[int, Floats]  # by source


def without_rounding(problem: Problem) -> Coefficients:
    """The coefficients with lead times in days rounded down, so that no proof rests on whole periods."""
    data, calendar = problem.coefficients, problem.calendar
    dated = [s for s, row in enumerate(problem.sources) if row.source.lead_time_days is not None]
    if calendar is None or not dated:
        return data
    edges = np.array([*(day.toordinal() for day in calendar.starts), calendar.ends[-1].toordinal() + 1])
    days = np.array([problem.sources[s].source.lead_time_days for s in dated], float)
    due = data.due.copy()
    due[dated] = np.minimum(due[dated], edges.searchsorted(edges[:-1] + days[:, None], "right") - 1)
    return data if np.array_equal(due, data.due) else data._replace(due=due)


def find_unavoidable(data: Coefficients) -> Unavoidable:
    bill, wanted = common_bill(data), np.cumsum(data.demand, axis=1)
    due = wanted * data.must_ship
    given = data.opening_stock[:, None] + np.cumsum(data.receipts, axis=1)
    supply = most_supply(data, bill, given).supplied
    late = np.where(exceeds(wanted, supply), wanted - supply, 0.0)
    per_unit = _least_hours(data, data.op_per_unit)
    work, setups, hours = _least_work(data, bill, per_unit, due, given)
    unit_hours = per_unit.copy()
    for i in data.top_down[::-1].tolist():
        unit_hours[i] += bill.per_unit[bill.lines(i)] @ unit_hours[bill.component[bill.lines(i)]]
    weighted = np.maximum(
        data.shortage_weight @ (late * data.must_ship),
        _least_to_drop(data, due, np.maximum(0.0, work - hours), unit_hours),
    )
    missing = np.where(exceeds(work + setups, hours), work + setups - hours, 0.0)
    return Unavoidable(late, weighted, missing, unit_hours)


def _largest_lots(data: Coefficients) -> Floats:
    """By source and period, if it had every resource to itself and were carried over wherever it might be."""
    is_later = np.arange(len(data.frozen)) > 0
    carried = np.where(is_later, data.may_carry[:, None], starts_set_up(data)[:, None])
    largest = data.max_per_period.copy()
    np.minimum.at(largest, data.op_source, units_alone(data, carried))
    added = np.clip(largest - data.firm, 0.0, _PLENTY) * ~(data.frozen | data.closed | data.exact)
    generous = added + TOLERANCE * np.maximum(1.0, added + data.firm)
    allowed = within_lot_rules(generous, data.smallest_lot, data.lot_multiple)
    added = np.where(data.lot_multiple[:, None] > 0, allowed, np.minimum(allowed, added))
    return at_any_price(data, data.firm) + added


def most_supply(data: Coefficients, bill: CommonBill, given: Floats) -> MostSupply:
    """What there could be of each item so far, if it had every resource and component to itself.

    It presumes that an item comes from its own sources alone, and that their inputs are bounded first. So
    a by-product has no bound, and an input on a cycle has none until its turn.
    """
    periods, largest = np.arange(given.shape[1]), _largest_lots(data)
    supply = np.where((data.on_cycle | data.is_by_product)[:, None], _PLENTY, given)
    first_scrap = data.bom_per_run * ~starts_set_up(data)[data.bom_source]
    by_source = {}
    for i in data.top_down[::-1].tolist():
        sources, arrived = own_sources(data, i), 0.0
        starts = [np.searchsorted(data.due[s], periods, "right") for s in sources]  # how many are in time
        for s, in_time in zip(sources, starts, strict=True):
            lines = lines_of(data, s)
            started = np.append(0.0, np.cumsum(largest[s]))
            if lines.start < lines.stop:
                left = supply[data.bom_component[lines]] - first_scrap[lines, None]
                so_far, fed = [0.0], _fed(left, data.bom_per_unit[lines])
                for lot, most in zip(largest[s].tolist(), fed.tolist(), strict=True):
                    so_far.append(min(so_far[-1] + lot, most))
                started = np.array(so_far)
            arrived, by_source[s] = arrived + started[in_time], started[1:]
        if len(sources) > 1 and len(shared := bill.component[bill.lines(i)]):
            together = np.append(0.0, _fed(supply[shared], bill.per_unit[bill.lines(i)]))
            arrived = np.minimum(arrived, together[np.max(starts, axis=0)])
        if not data.is_by_product[i]:
            supply[i] = given[i] + arrived
    return MostSupply(supply, by_source)


def _fed(inputs: Floats, per_unit: Floats) -> Floats:
    """By period, the units for which all inputs are enough. One that only set-ups take allows all or none."""
    with np.errstate(over="ignore"):
        units = (inputs + TOLERANCE * (per_unit == 0)[:, None]) / np.maximum(per_unit, 1e-300)[:, None]
    return units.min(axis=0).clip(0.0, _PLENTY)


def _least_hours(data: Coefficients, by_load: Floats) -> Floats:
    """By item and resource, the least that any of its sources takes. A by-product may take none."""
    shape = len(data.demand), len(data.regular_hours)
    pairs, pair = np.unique(data.op_source * shape[1] + data.op_resource, return_inverse=True)
    source, resource = np.divmod(pairs, max(1, shape[1]))
    least, users = np.full(shape, np.inf), np.zeros(shape, np.int32)
    np.minimum.at(least, (data.item[source], resource), np.bincount(pair, by_load))
    np.add.at(users, (data.item[source], resource), 1)
    least[(users < np.maximum(1, np.diff(data.source_start))[:, None]) | data.is_by_product[:, None]] = 0
    return least


def _least_work(
    data: Coefficients, bill: CommonBill, per_unit: Floats, due: Floats, given: Floats
) -> tuple[Floats, Floats, Floats]:
    """For all that is due by each period: hours of work, hours for one set-up an item, and hours there are.

    A resource's hours count only if they are early enough for something made on it to arrive in time. It
    presumes the common bill, which leaves out the lines of cycles and of by-products.
    """
    horizon = due.shape[1]
    lead_times = np.where(data.due < horizon, data.due - np.arange(horizon), horizon).min(axis=1)
    quickest = least_by_item(data, lead_times, horizon)
    need = due - given
    ahead = np.where(data.demand.any(axis=1), 0, horizon)  # the shortest way from an item to a customer
    for i in data.top_down.tolist():
        need[i] = np.maximum(0.0, need[i])
        ahead[i] += quickest[i]
        below = bill.component[bill.lines(i)]
        need[below] += bill.per_unit[bill.lines(i), None] * need[i]
        ahead[below] = np.minimum(ahead[below], ahead[i])

    per_run = _least_hours(data, data.op_per_run * ~starts_set_up(data)[data.op_source])
    hours, soonest = np.zeros_like(data.regular_hours), np.full(len(data.regular_hours), horizon)
    np.minimum.at(soonest, data.op_resource, np.maximum(0, ahead[data.item[data.op_source]] - data.op_offset))
    so_far = np.cumsum(data.regular_hours + data.overtime_hours, axis=1)
    for r, lead_time in enumerate(soonest.tolist()):
        hours[r, lead_time:] = so_far[r, : horizon - lead_time]
    return per_unit.T @ need, per_run.T @ exceeds(need + given, given), hours


def _least_to_drop(data: Coefficients, due: Floats, overload: Floats, unit_hours: Floats) -> Floats:
    """By period: the least weight of demand whose hours make up an overload, as a fractional knapsack."""
    least, sold = np.zeros(due.shape[1]), due.any(axis=1)
    for r in np.flatnonzero(overload.any(axis=1)):
        users = np.flatnonzero(sold & (unit_hours[:, r] > 0))
        price = data.shortage_weight[users] / unit_hours[users, r]
        users, price = users[np.argsort(price)], np.sort(price)
        freed = unit_hours[users, r, None] * due[users]
        dropped = np.clip(overload[r] - (np.cumsum(freed, axis=0) - freed), 0.0, freed)
        least = np.maximum(least, price @ dropped)
    return least
