"""Shelf life, as rows. Stock is issued first-expired-first-out, so it needs no columns by age.

For each period e in which something expires, and each k up to it:

    stock(e) <= stock(k-1) + what arrives from k to e and lasts beyond e

Where goods expire in the order in which they arrive, the row of the first period implies all others.
"""

from typing import NamedTuple

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Ints
from lotplan.domain.tables import from_here_on, shift
from lotplan.evaluator import Flows
from lotplan.solve.engines.program import Sum, Term, rows_where
from lotplan.solve.mip.model.limits import Limits
from lotplan.solve.mip.model.presumptions import has_limited_room
from lotplan.solve.mip.model.variables import Variables

_MOST_ENTRIES = 10_000  # in an item's rows after the first period's; leaving some out only loosens the model


class _ExpiryRows(NamedTuple):
    # By row
    item: Ints
    first: Ints  # k
    last: Ints  # e
    given: Floats  # what stock, receipts and firm orders add to its right side
    is_complete: Bools  # none of the item's rows is left out
    entries: Ints  # the number of its entries in `arrival`
    # Row after row, the periods whose added lots count
    arrival: Ints


def add_expiry(model: Variables) -> None:
    data, c, builder, limits = model.data, model.columns, model.builder, model.limits
    found = [_expiry_rows(data, limits, i) for i in np.flatnonzero(data.perishable).tolist()]
    if not found:
        return
    item, first, last, given, is_complete, entries, arrival = map(np.concatenate, zip(*found, strict=True))
    row = np.repeat(np.arange(len(item)), entries)

    def added(flows: Flows) -> Floats:
        return np.maximum(0.0, flows.arrivals - limits.base_arrivals)

    supply = builder.columns(np.tile(data.perishable[:, None], len(data.frozen)), added, unit=c.unit)
    terms: list[Term] = [(c.stock[item, last], 1), (shift(c.stock, 1, -1)[item, first], -1)]
    arrivals: list[Sum] = [(row, supply[item[row], arrival], -1)]
    builder.rows += [
        rows_where(supply >= 0, [(supply, 1)], 0, 0, model.supplied(-1)).merged(),
        rows_where(np.ones(len(item), bool), terms, upper=given, sums=arrivals),
    ]

    # Nothing is wasted before its time: with waste, one of the period's rows is an equation.
    most_waste = limits.most_waste[item, last]
    may_pay = has_limited_room(data) | data.holding_cost.any(axis=1)
    is_ruled = is_complete & (most_waste > 0) & may_pay[item]

    def is_tight(flows: Flows) -> Bools:
        lasting = np.bincount(row, added(flows)[item[row], arrival], len(item)) + given
        spare = shift(flows.stock, 1)[item, first] + lasting - flows.stock[item, last]
        return (flows.waste[item, last] > 0) & (spare <= flows.noise[item, last])

    tight = builder.switches(is_ruled, is_tight, last)
    slack = shift(limits.most_stock, 1)[item, first] + limits.most_supplied[item, last] + given
    ruled = np.zeros(supply.shape, bool)
    ruled[item[is_ruled], last[is_ruled]] = True
    builder.rows += [
        rows_where(is_ruled, [*terms, (tight, -slack)], lower=given - slack, sums=arrivals),
        rows_where(ruled, [(c.waste, 1)], upper=0, sums=[((item, last), tight, -most_waste)]),
    ]


def _expiry_rows(data: Coefficients, limits: Limits, i: int) -> _ExpiryRows:
    """An item's rows: those of the first period, and those in which something overtakes older goods."""
    horizon, batches, last_usable = len(data.frozen), data.batch_item == i, data.last_usable[i]
    periods = np.arange(horizon)
    given = np.zeros((horizon, horizon + 1))  # by arrival and last period of use
    given[periods, last_usable] = limits.base_arrivals[i]
    batch_cells = data.batch_arrival[batches], data.batch_last_usable[batches]
    np.add.at(given, batch_cells, data.batch_quantity[batches])
    arrives = given > 0
    arrives[periods, last_usable] |= limits.most_supplied[i] > 0
    expires = arrives[:, :-1].any(axis=0)
    # By arrival and e
    has_arrived = periods[:, None] <= periods
    given_from = from_here_on(np.add, (from_here_on(np.add, given)[:, 1:] * has_arrived).T).T
    lasts = has_arrived & (last_usable[:, None] > periods)
    is_gone = np.logical_or.accumulate(arrives, axis=1)[:, :-1]
    has_lasting = np.logical_or.accumulate(from_here_on(np.logical_or, arrives)[:, 1:], axis=0)

    first, last = np.nonzero(is_gone[1:] & has_lasting[:-1] & expires)
    stride = 1 + int((2 + lasts.sum(axis=0)[last]).sum()) // _MOST_ENTRIES
    last = np.append(periods[expires], last[::stride])
    first = np.append(0 * periods[expires], first[::stride] + 1)
    counted = lasts.T[last] & (periods >= first[:, None])
    item, is_complete = np.full(len(last), i), np.full(len(last), stride == 1)
    return _ExpiryRows(
        item, first, last, given_from[first, last], is_complete, counted.sum(axis=1), np.nonzero(counted)[1]
    )
