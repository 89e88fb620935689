"""Where a plan breaks a rule, and by how much."""

from typing import NamedTuple

import numpy as np

from lotplan.domain.arrays import Bools, Floats, ProblemArrays
from lotplan.evaluator.flows import Flows, exceeds


class Breaches(NamedTuple):
    """Amounts by item, resource or storage and period, for each violation code; 0 where the rule holds."""

    demand_shortage: Floats
    component_shortage: Floats
    capacity: Floats
    storage: Floats
    max_stock: Floats
    lot_size: Floats
    beyond_horizon: Floats
    firm_order: Floats


def find_breaches(data: ProblemArrays, flows: Flows) -> Breaches:
    hours = data.regular_hours + data.overtime_hours
    over_max = flows.stock - data.max_stock[:, None]
    adds = flows.added > 0
    return Breaches(
        demand_shortage=np.where((flows.late > flows.noise) & must_ship(data), flows.late, 0.0),
        component_shortage=np.where(flows.free < -flows.noise, -flows.free, 0.0),
        capacity=np.where(exceeds(flows.hours, hours), flows.hours - hours, 0.0),
        storage=np.where(
            exceeds(flows.space, data.storage_capacity), flows.space - data.storage_capacity, 0.0
        ),
        max_stock=np.where(over_max > flows.noise, over_max, 0.0),
        lot_size=np.where(adds & breaks_lot_rule(data, flows.added, flows.lots), flows.lots, 0.0),
        beyond_horizon=np.where(adds & arrives_too_late(data), flows.lots, 0.0),
        firm_order=np.where(exceeds(data.firm, flows.lots), data.firm - flows.lots, 0.0),
    )


def must_ship(data: ProblemArrays) -> Bools:
    """Where late demand is a violation: customers who may wait do so until the last period."""
    horizon = data.demand.shape[1]
    return ~data.may_wait[:, None] | (np.arange(horizon) == horizon - 1)


def arrives_too_late(data: ProblemArrays) -> Bools:
    horizon = data.demand.shape[1]
    return np.arange(horizon) + data.lead_time[:, None] >= horizon


def breaks_lot_rule(data: ProblemArrays, orders: Floats, lots: Floats) -> Bools:
    """Minimum and multiple apply to an order, the maximum to the whole lot that it is part of."""
    multiple = data.lot_multiple[:, None]
    whole = np.maximum(1.0, np.round(orders / np.where(multiple > 0, multiple, 1.0))) * multiple
    off_multiple = (multiple > 0) & (exceeds(orders, whole) | exceeds(whole, orders))
    return exceeds(data.min_lot[:, None], orders) | exceeds(lots, data.max_per_period) | off_multiple


def scale_of(limit: Floats) -> Floats:
    """What an excess is measured against: its limit, or one unit where the limit is 0."""
    return np.where((limit > 0) & np.isfinite(limit), limit, 1.0)


def relative_excess(data: ProblemArrays, breaches: Breaches) -> float:
    """The first rank. A lot that breaks a lot rule or arrives too late counts as 1."""
    return float(
        breaches.component_shortage.sum()
        + (breaches.capacity / scale_of(data.regular_hours + data.overtime_hours)).sum()
        + (breaches.storage / scale_of(data.storage_capacity)).sum()
        + (breaches.max_stock / scale_of(data.max_stock)[:, None]).sum()
        + (breaches.firm_order / scale_of(data.firm)).sum()
        + np.count_nonzero(breaches.lot_size)
        + np.count_nonzero(breaches.beyond_horizon)
    )
