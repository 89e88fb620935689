"""What a plan does to stock, hours and space."""

from dataclasses import dataclass

import numpy as np

from lotplan.domain.arrays import Bools, Floats, ProblemArrays

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Flows:
    """Every array has a row for each item, resource or storage, and a column for each period."""

    lots: Floats  # good units, by start period
    added: Floats  # the part of each lot beyond its firm orders
    gross: Floats
    arrivals: Floats  # lots by due period, without receipts
    used: Floats  # by production
    free: Floats  # supply so far less production's use so far
    stock: Floats
    late: Floats  # demand so far that has not been shipped
    below_safety: Floats
    noise: Floats  # how far a stock balance may be off
    hours: Floats
    overtime: Floats
    space: Floats


def exceeds(value: Floats | float, limit: Floats | float) -> Bools:
    return np.subtract(value, limit) > TOLERANCE * np.maximum(1.0, np.maximum(np.abs(value), np.abs(limit)))


def trace_flows(data: ProblemArrays, lots: Floats) -> Flows:
    horizon = lots.shape[1]
    runs = lots > 0
    gross = lots * data.gross_factor[:, None] + runs * data.scrap_per_run[:, None]

    arrivals = np.zeros_like(lots)
    for lead_time in np.unique(data.lead_time):
        rows = data.lead_time == lead_time
        arrivals[rows, lead_time:] = lots[rows, : horizon - lead_time]
    used = np.zeros_like(lots)
    np.add.at(used, data.bom_component, data.bom_quantity[:, None] * gross[data.bom_parent])

    supplied = data.opening_stock[:, None] + np.cumsum(arrivals + data.receipts, axis=1)
    free = supplied - np.cumsum(used, axis=1)
    wanted = np.cumsum(data.demand, axis=1)
    # Stock that production needs later is not shipped now.
    spare = np.minimum.accumulate(free[:, ::-1], axis=1)[:, ::-1]
    shipped = np.maximum(0.0, np.minimum(wanted, spare))
    stock = np.maximum(0.0, free - shipped)

    hours = np.zeros_like(data.regular_hours)
    step_hours = (
        data.op_hours[:, None] * gross[data.op_item] + data.op_setup_hours[:, None] * runs[data.op_item]
    )
    np.add.at(hours, data.op_resource, step_hours)
    space = np.zeros_like(data.storage_capacity)
    stored = data.storage >= 0
    np.add.at(space, data.storage[stored], data.storage_factor[stored, None] * stock[stored])

    return Flows(
        lots=lots,
        added=np.where(exceeds(lots, data.firm), lots - data.firm, 0.0),
        gross=gross,
        arrivals=arrivals,
        used=used,
        free=free,
        stock=stock,
        late=wanted - shipped,
        below_safety=np.maximum(0.0, data.safety_stock - stock),
        noise=TOLERANCE + 1e-8 * supplied,
        hours=hours,
        overtime=np.maximum(0.0, hours - data.regular_hours),
        space=space,
    )
