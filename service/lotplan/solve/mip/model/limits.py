"""What follows from the data alone: how much each item can need at most, and must make at least.

Quantities here count only what is added to firm orders.
"""

from typing import NamedTuple

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Schedule
from lotplan.domain.coefficients import arriving, goods_moved, within_lot_rules
from lotplan.domain.common_bill import CommonBill, common_bill
from lotplan.domain.lot_rules import runs_of
from lotplan.domain.tables import at_periods, from_here_on, shift, sum_at
from lotplan.evaluator import Rank
from lotplan.evaluator.breaches import scale_of
from lotplan.evaluator.costs import price
from lotplan.evaluator.flows import trace_flows
from lotplan.solve.mip.model.largest_lots import largest_lots
from lotplan.solve.mip.model.presumptions import has_by_products, holds_back, most_left_over, over_sources


class Limits(NamedTuple):
    """These hold for every plan that makes nothing unneeded and is no worse than a given rank.

    The *base* is what firm orders do at the least, so with every set-up that may be carried over left out.
    """

    is_certain: bool  # or else `largest_lot` may exclude plans, and nothing is proven with it
    bill: CommonBill
    base_cost: float
    free_hours: Floats  # the regular hours that the base leaves
    base_families: Bools
    largest_lot: Floats  # by source and start period
    most_made: Floats  # by item, over the horizon
    most_urgent_late: Floats  # by priority but the last, item and period
    # By item and period
    base_net: Floats  # supply less use and demand so far, as if nothing were wasted
    base_arrivals: Floats  # of firm orders, with their by-products
    most_supplied: Floats  # so far, by added lots and their by-products
    most_waste: Floats
    most_late: Floats
    most_missing: Floats  # of a component that firm orders need
    least_stock: Floats
    least_made: Floats  # due so far, less whatever is late of the item and of those that contain it
    slips: Bools  # where such lateness is possible

    @property
    def most_stock(self) -> Floats:
        return np.maximum(0.0, self.base_net + self.most_late + self.most_supplied)


def derive_limits(data: Coefficients, allowed: Rank) -> Limits:
    bill, open_setups = common_bill(data), data.may_carry[:, None] & (data.firm > 0)
    base = trace_flows(data, Schedule(data.firm, open_setups))
    lacking = trace_flows(data, Schedule.of(data.firm)).lacking if open_setups.any() else base.lacking
    wanted = np.cumsum(data.demand, axis=1)
    firm_floor = ~data.safety_priced[:, None] & (allowed.safety_shortfall == 0)
    least_stock = np.where(firm_floor, data.safety_stock, 0.0)
    most_urgent_late, most_late = _most_late(data, allowed)
    most_late[(least_stock > 0) & ~holds_back(data)[:, None]] = 0.0
    most_missing = lacking * (allowed.excess > 0)
    base_net = base.free + np.cumsum(base.waste, axis=1) - wanted
    room = _by_hours(data, base.hours, base.family_runs, allowed)
    largest, most_made, is_certain = largest_lots(data, base_net, room, most_late + most_missing)
    most_supplied, most_waste = _most_supplied_and_wasted(data, base.arrivals, largest, most_made)
    least_made, slips = _least(data, bill, least_stock - base_net - most_missing, most_late > 0)
    cost = price(data, base)
    return Limits(
        is_certain=is_certain,
        bill=bill,
        base_cost=cost.ordering
        + cost.setup
        + cost.defects
        + cost.variable
        - data.waste_cost @ base.waste.sum(axis=1),
        free_hours=data.regular_hours - base.hours,
        base_families=base.family_runs,
        largest_lot=largest,
        most_made=most_made,
        most_urgent_late=np.minimum(most_urgent_late, most_late),
        base_net=base_net,
        base_arrivals=base.arrivals,
        most_supplied=most_supplied,
        most_waste=most_waste,
        most_late=most_late,
        most_missing=most_missing,
        least_stock=least_stock,
        least_made=least_made,
        slips=slips,
    )


def _most_late(data: Coefficients, allowed: Rank) -> tuple[Floats, Floats]:
    """The most late units that the ranks allow: of each priority but the last, and of all."""
    weight, wanted = data.shortage_weight[:, None], np.cumsum(data.demand_by_priority, axis=2)
    ranks = np.array([*allowed.priority_lateness, allowed.lateness])[:, None, None]
    tolerated = np.where(weight > 0, ranks / scale_of(weight), np.inf)
    urgent = np.minimum(wanted[:-1], tolerated[:-1])
    total = urgent.sum(axis=0) + wanted[-1]
    return urgent, np.where(data.must_ship, np.minimum(total, tolerated[-1]), total)


def _by_hours(data: Coefficients, base_hours: Floats, base_families: Bools, allowed: Rank) -> Floats:
    limit, source = data.regular_hours + data.overtime_hours, data.op_source
    free = (limit + allowed.excess * scale_of(limit) - base_hours)[data.op_resource]
    is_paid = np.vstack([base_families, data.frozen])[data.family[source]]
    opening = data.op_per_run[:, None] + data.op_family_hours[:, None] * ~is_paid
    free = (
        shift(free, -data.op_offset, np.inf) - opening * ((data.firm <= 0) & ~data.may_carry[:, None])[source]
    )
    rate = data.op_per_unit[:, None]
    fitting = np.where(rate > 0, free / np.where(rate > 0, rate, 1.0), np.where(free < -1e-9, 0.0, np.inf))
    room = data.largest_lot.copy()
    np.minimum.at(room, source, fitting)
    return within_lot_rules(room, data.smallest_lot, data.lot_multiple)


def _most_supplied_and_wasted(
    data: Coefficients, base_arrivals: Floats, largest: Floats, most_made: Floats
) -> tuple[Floats, Floats]:
    """Of a needed lot, no more is wasted than safety stock and what its lot rules leave over."""
    count, supplied = len(most_made), np.broadcast_to(most_made[:, None], base_arrivals.shape)
    if not (data.perishable | data.is_by_product).any():
        return supplied, np.zeros(supplied.shape)
    runs = runs_of(largest, data.max_lot[:, None]) + (data.may_carry[:, None] & (data.firm > 0))
    arrivals = goods_moved(data, largest, runs)[0]
    supplied = supplied + np.cumsum(arrivals - arriving(data, largest), axis=1) * data.is_by_product[:, None]
    spare = from_here_on(np.maximum, data.safety_stock) + most_left_over(data)[:, None]
    spare[data.is_by_product | has_by_products(data)] = np.inf
    wasted = sum_at(np.arange(count), data.last_usable, base_arrivals + np.minimum(arrivals, spare), count)
    expires = data.batch_last_usable < len(data.frozen)
    np.add.at(
        wasted, (data.batch_item[expires], data.batch_last_usable[expires]), data.batch_quantity[expires]
    )
    return supplied, np.ascontiguousarray(wasted)


def _least(data: Coefficients, bill: CommonBill, need: Floats, slips: Bools) -> tuple[Floats, Bools]:
    """Cumulative net requirements, as MRP explodes them. A by-product need not be made at all."""
    need[data.is_by_product] = -np.inf
    smallest, multiple = least_lots(data)
    # Whatever is added pays for a set-up, unless a firm order has, or the resource was set up at the start.
    sets_up = arriving(data, data.firm).sum(axis=1) == 0
    sets_up[data.item[data.set_up_for[data.set_up_for >= 0]]] = False
    for i in data.top_down.tolist():
        # What was due in a period without lateness has been made by all later ones.
        certain = np.maximum.accumulate(np.maximum(0.0, np.where(slips[i], 0.0, need[i])))
        if multiple[i] > 0:
            certain = np.ceil(certain / multiple[i] * (1 - 1e-7) - 1e-6) * multiple[i]
        certain = np.where(certain > 1e-6 * smallest[i], np.maximum(certain, smallest[i]), certain)
        need[i] = from_here_on(np.minimum, np.maximum(certain, need[i]))
        lines = bill.lines(i)
        if lines.start < lines.stop:
            reach, components = bill.reach[i], bill.component[lines]
            runs = (certain[reach] > 1e-6) * sets_up[i]
            need[components] += bill.per_unit[lines, None] * need[i, reach] + bill.per_run[lines, None] * runs
            slips[components] |= slips[i, reach]
    return need, slips


def least_lots(data: Coefficients) -> tuple[Floats, Floats]:
    """By item: the smallest lot of any source, and the multiple that all of them keep, or 0."""
    least, most = (over_sources(data, extreme, data.lot_multiple, 0) for extreme in (np.minimum, np.maximum))
    return over_sources(data, np.minimum, data.smallest_lot, 0), least * (least == most)


def of_parents(bill: CommonBill, by_item: np.ndarray) -> np.ndarray:
    """For each line and period, the parent's value as far ahead as its lots have been started."""
    return at_periods(by_item[bill.parent], bill.reach[bill.parent])
