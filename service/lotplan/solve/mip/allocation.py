"""Whose demand should wait in an overloaded plant, by a linear program without set-ups or lot rules."""

import math
import time
from typing import NamedTuple

import numpy as np

from lotplan.domain import Coefficients, Floats, Ints, Schedule
from lotplan.domain.tables import from_here_on, shift
from lotplan.solve.engines import Engine
from lotplan.solve.engines.program import Program, Rows, rows_where, stack
from lotplan.solve.lots.estimates import rough_need
from lotplan.solve.search.repair import repair

_EDGE = 4  # periods at each end of the horizon that are never merged: lead times matter there


class Allocation(NamedTuple):
    bound: float | None  # on the weighted late units of any plan within the hard limits
    waits: Floats  # late units by item and period, where lateness counts


def bucket_ends(data: Coefficients) -> Ints:
    """The last period of each time bucket. Periods in which no lateness counts are merged with the next."""
    is_end = (data.must_ship * data.demand.cumsum(axis=1)).sum(axis=0) > 0
    is_end[: _EDGE + data.frozen.sum()] = is_end[-_EDGE - 1 :] = True
    return np.flatnonzero(is_end)


def program_size(data: Coefficients) -> int:
    """The lots in the program. Its time grows with their square."""
    return len(data.item) * len(bucket_ends(data))


def allocate(data: Coefficients, engine: type[Engine], deadline: float) -> Allocation | None:
    """The least lateness, whatever the priorities. None if that takes too long, or no plan fits."""
    ends, (count, horizon) = bucket_ends(data), data.demand.shape
    lot, stock, late = np.split(
        np.arange((len(data.item) + 2 * count) * len(ends)).reshape(-1, len(ends)),
        [len(data.item), len(data.item) + count],
    )
    # Merging lets goods arrive early, and they would then overfill a store that the plan does not.
    space = [] if len(ends) < horizon else [_space(data, stock)]
    most_stock = np.inf if len(ends) < horizon else data.max_stock[:, None]

    def columns(*parts: Floats | float) -> Floats:
        pairs = zip(parts, (lot, stock, late), strict=True)
        return np.concatenate([np.broadcast_to(part, like.shape).ravel() for part, like in pairs]) * 1.0

    unit = np.maximum(1e-3, rough_need(data) / horizon)[:, None]
    program = Program(
        objective=columns(0.0, 0.0, data.must_ship[:, ends] * data.shortage_weight[:, None]),
        lower=columns(_totals(data.firm, ends), 0.0, 0.0),
        upper=columns(
            _totals(data.firm + data.largest_lot, ends), most_stock, data.demand.cumsum(1)[:, ends]
        ),
        integer=columns(0.0, 0.0, 0.0) > 0,
        unit=columns(unit[data.item], unit, unit),
        rows=stack(_balances(data, ends, lot, stock, late), _hours(data, ends, lot), *space).merged(),
    )
    values, bound, *_ = engine(program).solve_linear(deadline - time.monotonic())
    if values is None:
        return None
    waits = np.zeros_like(data.demand)
    waits[:, ends] = values[late] * data.must_ship[:, ends]
    return Allocation(None if (data.flow_per_run > 0).any() else bound, waits)


def _totals(by_period: Floats, ends: Ints) -> Floats:
    return np.add.reduceat(by_period, _starts(ends), axis=1)


def _starts(ends: Ints) -> Ints:
    return np.append(0, ends[:-1] + 1)


def _balances(data: Coefficients, ends: Ints, lot: Ints, stock: Ints, late: Ints) -> Rows:
    """Stock may be thrown away, and a bucket's lots arrive as early as its first could."""
    is_open = (data.firm + data.largest_lot > 0)[data.flow_source]
    arrival = np.where(is_open, data.flow_period, len(data.frozen))
    bucket = np.searchsorted(ends, np.minimum.reduceat(arrival, _starts(ends), axis=1))
    flow, start = np.nonzero(bucket < len(ends))
    given = _totals(data.receipts - data.demand, ends)
    given[:, 0] += data.opening_stock
    moved = (data.flow_item[flow], bucket[flow, start]), lot[data.flow_source[flow], start]
    return rows_where(
        np.ones(given.shape, bool),
        [(stock, 1), (late, -1), (shift(stock, 1, -1), -1), (shift(late, 1, -1), 1)],
        upper=given,
        sums=[(*moved, -data.flow_per_unit[flow])],
    )


def _hours(data: Coefficients, ends: Ints, lot: Ints) -> Rows:
    """A later operation counts only where all lots of a bucket load one bucket with it."""
    first, last = (np.searchsorted(ends, edge + data.op_offset[:, None]) for edge in (_starts(ends), ends))
    op, start = np.nonzero((first == last) & (last < len(ends)))
    hours = _totals(data.regular_hours + data.overtime_hours, ends)
    loads = (data.op_resource[op], last[op, start]), lot[data.op_source[op], start], data.op_per_unit[op]
    return rows_where(np.isfinite(hours), [], upper=hours, sums=[loads])


def _space(data: Coefficients, stock: Ints) -> Rows:
    stored, capacity = np.flatnonzero(data.storage >= 0), data.storage_capacity
    taken = data.storage[stored], stock[stored], data.storage_factor[stored, None]
    return rows_where(np.isfinite(capacity), [], upper=capacity, sums=[taken])


def with_demand_that_fits(
    data: Coefficients, engine: type[Engine], deadline: float, reserve: float
) -> Coefficients | None:
    """The problem without the demand that has to wait, and without safety stock. None if nothing has to.

    The `reserve` is the share of all hours that is kept for set-ups.
    """
    kept = 1 - reserve
    fewer = data._replace(regular_hours=kept * data.regular_hours, overtime_hours=kept * data.overtime_hours)
    if (found := allocate(fewer, engine, deadline)) is None or not found.waits.any():
        return None
    served = from_here_on(np.minimum, np.maximum(0.0, data.demand.cumsum(axis=1) - found.waits))
    return _for_demand(data, np.diff(served, prepend=0.0))


def serve_first_priority(data: Coefficients, engine: type[Engine], deadline: float) -> Schedule | None:
    """Lots for the first priority alone, by its least lateness. None if that takes too long."""
    alone = _for_demand(data, data.demand_by_priority[0])._replace(must_ship=np.ones_like(data.must_ship))
    # Later priorities take stock away too, so its limits are left to the repair.
    unlimited = alone._replace(
        max_stock=np.full_like(data.max_stock, np.inf), storage=np.full_like(data.storage, -1)
    )
    found = allocate(unlimited, engine, deadline)
    return None if found is None else repair(alone, data.firm, math.inf, waits=found.waits)


def _for_demand(data: Coefficients, demand: Floats) -> Coefficients:
    return data._replace(demand=demand, demand_by_priority=demand[None], safety_stock=np.zeros_like(demand))
