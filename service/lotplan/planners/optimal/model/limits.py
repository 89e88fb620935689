"""What follows from the data alone: how much each item can need at most, and must make at least.

Arrays here are by item and *due* period, and count only what is added to firm orders.
"""

from typing import NamedTuple

import numpy as np

from lotplan.domain.arrays import Bools, Floats, ProblemArrays
from lotplan.evaluator import Rank
from lotplan.evaluator.breaches import must_ship, scale_of
from lotplan.evaluator.costs import price
from lotplan.evaluator.flows import trace_flows
from lotplan.planners.lot_rules import largest_lots, smallest_lots
from lotplan.planners.periods import ahead, by_due, from_here_on


class Limits(NamedTuple):
    """These hold for every plan that makes nothing unneeded and is no worse than a given rank."""

    base_net: Floats  # supply less use and demand so far, with firm orders alone
    base_hours: Floats
    most_late: Floats
    most_missing: Floats  # of a component that firm orders need
    least_stock: Floats
    largest_lot: Floats
    most_made: Floats  # by item, over the horizon
    least_made: Floats  # so far, less whatever is late of the item and of those that contain it
    slips: Bools  # where such lateness is possible


def derive_limits(data: ProblemArrays, allowed: Rank) -> Limits:
    base = trace_flows(data, data.firm)
    wanted = np.cumsum(data.demand, axis=1)
    firm_floor = ~data.safety_priced[:, None] & (allowed.safety_shortfall == 0)
    least_stock = np.where(firm_floor, data.safety_stock, 0.0)
    tolerated = np.where(data.shortage_weight > 0, allowed.lateness / scale_of(data.shortage_weight), np.inf)
    most_late = np.where(must_ship(data), np.minimum(wanted, tolerated[:, None]), wanted)
    # An end item ships all it has, so it is never late and in stock at once.
    most_late[(least_stock > 0) & ~is_component(data)[:, None]] = 0.0
    most_missing = np.maximum(0.0, -base.free) * (allowed.excess > 0)
    base_net = base.free - wanted
    largest, most_made = _largest(
        data, base_net, _by_hours(data, base.hours, allowed), most_late + most_missing
    )
    least_made, slips = _least(data, least_stock - base_net - most_missing, most_late > 0)
    return Limits(
        base_net, base.hours, most_late, most_missing, least_stock, largest, most_made, least_made, slips
    )


def firm_cost(data: ProblemArrays) -> float:
    """What firm orders cost whatever else the plan does."""
    cost = price(data, trace_flows(data, data.firm))
    return cost.ordering + cost.setup + cost.defects + cost.variable


def is_component(data: ProblemArrays) -> Bools:
    return np.bincount(data.bom_component, minlength=len(data.bought)) > 0


def _by_hours(data: ProblemArrays, base_hours: Floats, allowed: Rank) -> Floats:
    limit = data.regular_hours + data.overtime_hours
    free = (limit + allowed.excess * scale_of(limit) - base_hours)[data.op_resource]
    run = data.op_setup_hours + data.op_hours * data.scrap_per_run[data.op_item]
    free = free - run[:, None] * (data.firm[data.op_item] <= 0)
    rate = (data.op_hours * data.gross_factor[data.op_item])[:, None]
    fitting = np.where(rate > 0, free / np.where(rate > 0, rate, 1.0), np.where(free < -1e-9, 0.0, np.inf))
    room = np.full_like(data.firm, np.inf)
    np.minimum.at(room, data.op_item, fitting)
    return by_due(data, largest_lots(data, np.maximum(room, 0.0)))


def _largest(data: ProblemArrays, base_net: Floats, room: Floats, deficit: Floats) -> tuple[Floats, Floats]:
    """The last lot is needed, so all lots from a period on make no more than the need from then on."""
    rounding = smallest_lots(data)
    used_later, used_then, largest = np.zeros_like(room), np.zeros_like(room), np.zeros_like(room)
    most_made = np.zeros(len(room))
    for i in data.top_down:
        # The net stock before a period is at least this.
        before = np.concatenate([[0.0], np.maximum(-deficit[i], base_net[i] - used_later[i, 0])[:-1]])
        inflow = base_net[i] - np.concatenate([[0.0], base_net[i, :-1]])
        gap = from_here_on(np.maximum, data.safety_stock[i] - base_net[i])
        need = gap + base_net[i] - inflow - before + used_later[i]
        need = np.minimum(need, gap + used_later[i, 0])
        remaining = np.where(need > 0, need + rounding[i], 0.0)
        keeps = data.max_stock[i] + used_then[i] - inflow - before
        largest[i] = np.minimum(room[i], remaining)
        if (
            np.isfinite(data.max_stock[i])
            and not (base_net[i] > data.max_stock[i]).any()
            and not deficit[i].any()
        ):
            largest[i] = np.minimum(largest[i], np.maximum(keeps, 0.0))
        largest[i, largest[i] < rounding[i] * (1 - 1e-9)] = 0.0
        remaining = np.minimum(remaining, from_here_on(np.add, largest[i]))
        most_made[i] = remaining[0]
        lines = slice(data.bom_start[i], data.bom_start[i + 1])
        if lines.start < lines.stop:
            scrap = data.scrap_per_run[i] * (largest[i] > 0)
            later = remaining * data.gross_factor[i] + from_here_on(np.add, scrap)
            then = largest[i] * data.gross_factor[i] + scrap
            quantity, lead_time = data.bom_quantity[lines, None], data.lead_time[i]
            used_later[data.bom_component[lines]] += quantity * ahead(later, lead_time, 0.0)
            used_then[data.bom_component[lines]] += quantity * ahead(then, lead_time, 0.0)
    return largest, most_made


def _least(data: ProblemArrays, need: Floats, slips: Bools) -> tuple[Floats, Bools]:
    """Cumulative net requirements, as MRP explodes them."""
    smallest = smallest_lots(data)
    for i in data.top_down:
        # What was due in a period without lateness has been made by all later ones.
        certain = np.maximum.accumulate(np.maximum(0.0, np.where(slips[i], 0.0, need[i])))
        if data.lot_multiple[i] > 0:
            certain = np.ceil(certain / data.lot_multiple[i] * (1 - 1e-7) - 1e-6) * data.lot_multiple[i]
        certain = np.where(certain > 1e-6 * smallest[i], np.maximum(certain, smallest[i]), certain)
        need[i] = from_here_on(np.minimum, np.maximum(certain, need[i]))
        lines = slice(data.bom_start[i], data.bom_start[i + 1])
        if lines.start < lines.stop:
            scrap = data.scrap_per_run[i] * (certain > 1e-6) * (not data.firm[i].any())
            gross = need[i] * data.gross_factor[i] + scrap
            components, lead_time = data.bom_component[lines], data.lead_time[i]
            need[components] += data.bom_quantity[lines, None] * ahead(gross, lead_time, gross[-1])
            slips[components] |= ahead(slips[i], lead_time, slips[i, -1])
    return need, slips
