"""Lateness that every plan within the hard limits has. Each argument errs on the side of too little."""

from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.spare_hours import lines_of, units_within
from lotplan.domain import Floats
from lotplan.domain.arrays import ProblemArrays, hours_per_good_unit, must_ship, smallest_lots
from lotplan.evaluator import exceeds
from lotplan.evaluator.flows import TOLERANCE

_PLENTY = 1e100  # stands for no limit where infinities would be subtracted


class Unavoidable(NamedTuple):
    late: Floats  # by item and period
    weighted_late: Floats  # by period, over all demand that may not be late then
    missing_hours: Floats  # by resource and period: what it lacks for all such demand so far
    unit_hours: Floats  # by item and resource


def find_unavoidable(data: ProblemArrays) -> Unavoidable:
    due = np.cumsum(data.demand, axis=1) * must_ship(data)
    given = data.opening_stock[:, None] + np.cumsum(data.receipts, axis=1)
    late = np.where(exceeds(due, supply := _most_supply(data, given)), due - supply, 0.0)
    work, setups, hours = _least_work(data, due, given)
    unit_hours = hours_per_good_unit(data)
    weighted = np.maximum(
        data.shortage_weight @ late, _least_to_drop(data, due, np.maximum(0.0, work - hours), unit_hours)
    )
    missing = np.where(exceeds(work + setups, hours), work + setups - hours, 0.0)
    return Unavoidable(late, weighted, missing, unit_hours)


def _most_supply(data: ProblemArrays, given: Floats) -> Floats:
    """What there could be of each item so far, if it had every resource and component to itself."""
    horizon = given.shape[1]
    largest = data.max_per_period.copy()
    np.minimum.at(largest, data.op_item, units_within(data, data.regular_hours + data.overtime_hours))
    added = np.minimum(_PLENTY, np.maximum(0.0, largest - data.firm))
    generous = added + TOLERANCE * np.maximum(1.0, added + data.firm)
    multiple = np.where(data.lot_multiple > 0, data.lot_multiple, np.nan)[:, None]
    added = np.where(multiple > 0, np.floor(generous / multiple) * multiple, added)
    largest = data.firm + np.where(generous >= smallest_lots(data)[:, None], added, 0.0)

    supply = given.copy()
    for i in data.top_down[::-1].tolist():
        lines, lead_time = lines_of(data, i), data.lead_time[i]
        if lines.start == lines.stop:
            started = np.cumsum(largest[i])
        else:
            with np.errstate(over="ignore"):
                gross = (supply[data.bom_component[lines]] / data.bom_quantity[lines, None]).min(axis=0)
            fed = np.maximum(0.0, gross - data.scrap_per_run[i]) / data.gross_factor[i]
            total, started = 0.0, np.empty(horizon)
            for t, (lot, most) in enumerate(zip(largest[i].tolist(), fed.tolist(), strict=True)):
                started[t] = total = min(total + lot, most)
        supply[i, lead_time:] += started[: horizon - lead_time]
    return supply


def _least_work(data: ProblemArrays, due: Floats, given: Floats) -> tuple[Floats, Floats, Floats]:
    """For all that is due by each period: hours of work, hours for one set-up an item, and hours there are.

    A resource's hours count only if they are early enough for something made on it to arrive in time.
    """
    horizon = due.shape[1]
    need = due - given
    ahead = np.where(data.demand.any(axis=1), 0, horizon)  # the shortest way from an item to a customer
    for i in data.top_down.tolist():
        lines = lines_of(data, i)
        need[i] = np.maximum(0.0, need[i])
        ahead[i] += data.lead_time[i]
        below = data.bom_component[lines]
        need[below] += data.bom_quantity[lines, None] * data.gross_factor[i] * need[i]
        ahead[below] = np.minimum(ahead[below], ahead[i])

    items = data.op_item
    work, setups, hours = np.zeros((3, *data.regular_hours.shape))
    np.add.at(work, data.op_resource, (data.op_hours * data.gross_factor[items])[:, None] * need[items])
    per_run = data.op_setup_hours + data.op_hours * data.scrap_per_run[items]
    np.add.at(setups, data.op_resource, per_run[:, None] * exceeds(need + given, given)[items])
    soonest = np.full(len(hours), horizon)
    np.minimum.at(soonest, data.op_resource, ahead[items])
    so_far = np.cumsum(data.regular_hours + data.overtime_hours, axis=1)
    for r, lead_time in enumerate(soonest.tolist()):
        hours[r, lead_time:] = so_far[r, : horizon - lead_time]
    return work, setups, hours


def _least_to_drop(data: ProblemArrays, due: Floats, overload: Floats, unit_hours: Floats) -> Floats:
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
