"""The rule of `evaluator/issuing.py` by which stock is shipped, as rows.

Without them, a plan could keep its safety stock, or what is about to expire, by letting customers wait.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from lotplan.domain import Bools, Floats, Ints
from lotplan.domain.coefficients import is_component
from lotplan.domain.tables import from_here_on, shift
from lotplan.evaluator import Flows
from lotplan.solve.engines.program import Rows, Term, rows_where
from lotplan.solve.mip.model.presumptions import has_limited_room, has_priorities, holds_back, most_left_over
from lotplan.solve.mip.model.variables import Variables

Terms = list[tuple[Ints, int]]


def shipments(model: Variables) -> list[Rows]:
    """late(t) <= late(t-1) + demand(t), for each priority: what has been shipped stays shipped"""
    data, c = model.data, model.columns
    is_urgent = (c.urgent_late >= 0).sum(axis=0) > 0
    matters = (
        is_component(data) | data.safety_stock.any(axis=1) | data.demand_by_priority[:-1].any(axis=(0, 2))
    )
    rows = []
    for may_wait, late, demand, _ in _queues(model):
        before = [(shift(columns, 1, -1), -sign) for columns, sign in late]
        rows.append(rows_where(may_wait & matters[:, None], [*late, *before], upper=demand))
    return [*rows, rows_where(is_urgent, late, lower=0)]


def add_shipping_rule(model: Variables) -> None:
    data, builder, limits, c = model.data, model.builder, model.limits, model.columns
    may_wait, keeps, has_safety = c.late >= 0, holds_back(data)[:, None], data.safety_stock.max(axis=1) > 0
    # A perishable item that is late has nothing left, whatever production or an earlier priority needs later.
    may_pay = is_component(data) | has_priorities(data) | has_safety | _waste_may_pay(model)
    fresh = may_wait & (data.perishable & may_pay)[:, None]
    end, held = may_wait & (c.shortfall >= 0) & ~keeps & ~fresh, may_wait & has_safety[:, None] & keeps
    most_stock = limits.most_stock
    waits = builder.switches(end | fresh, lambda flows: flows.late > flows.noise)
    empty = builder.switches(held, lambda flows: flows.stock <= flows.noise)
    builder.rows += [
        rows_where(end | fresh, [(c.late, 1), (waits, -limits.most_late)], upper=0),
        rows_where(
            (end | fresh) & (c.shortfall >= 0), [(c.shortfall, 1), (waits, -data.safety_stock)], lower=0
        ),
        rows_where(fresh, [(c.stock, 1), (c.waste, 1), (waits, most_stock)], upper=most_stock),
        rows_where(held, [(c.stock, 1), (empty, most_stock)], upper=most_stock),
    ]
    # Any other item that is late has no stock either, or ships nothing of that priority in the next period.
    for where, late, demand, k in _queues(model):
        where = where & held & (np.cumsum(demand, axis=1) > 0)
        waits = builder.switches(where, partial(_is_late, k))
        next_demand = shift(demand, -1)
        slack = limits.most_late + next_demand
        rise = [
            *((shift(columns, -1, -1), sign) for columns, sign in late),
            *((at, -sign) for at, sign in late),
        ]
        builder.rows += [
            rows_where(where, [*late, (waits, -limits.most_late)], upper=0),
            rows_where(where, [*rise, (waits, -slack), (empty, slack)], lower=next_demand - slack),
        ]


def _waste_may_pay(model: Variables) -> Bools:
    """By item: wasting old goods and shipping a surplus of newer ones late may save more than it costs."""
    data = model.data
    has_surplus = (model.limits.base_net[:, -1] > 0) | (most_left_over(data) > 0) | data.is_by_product
    saving = from_here_on(np.add, data.holding_cost) - data.holding_cost - data.late_cost
    pays = has_limited_room(data)[:, None] | (saving > data.waste_cost[:, None])
    return has_surplus & (pays & ~data.must_ship).any(axis=1)


def add_priority_rule(model: Variables) -> None:
    """While a priority is late, nothing has been shipped to a later one.

    A plan could gain by breaking this only where it has no room for the stock that is held back.
    """
    data, c, limits = model.data, model.columns, model.limits
    capped = (has_priorities(data) & np.isfinite(data.max_stock) & ~data.perishable)[:, None]
    for k, late in enumerate(c.urgent_late):
        wanted = np.cumsum(data.demand_by_priority[k + 1 :].sum(axis=0), axis=1)
        ruled = capped & (late >= 0) & (wanted > 0)
        waits = model.builder.switches(ruled, partial(_is_late, k))
        later: list[Term] = [(c.late, 1), *((earlier, -1) for earlier in c.urgent_late[: k + 1])]
        model.builder.rows += [
            rows_where(ruled, [(late, 1), (waits, -limits.most_urgent_late[k])], upper=0),
            rows_where(ruled, [*later, (waits, -wanted)], lower=0),
        ]


def _is_late(priority: int, flows: Flows) -> Bools:
    return flows.late_by_priority[priority] > flows.noise


def _queues(model: Variables) -> Iterator[tuple[Bools, Terms, Floats, int]]:
    """For each priority: where it may be late, the terms of its late units, its demand, and its number."""
    c, demand = model.columns, model.data.demand_by_priority
    for k, late in enumerate(c.urgent_late):
        yield late >= 0, [(late, 1)], demand[k], k
    yield c.late >= 0, [(c.late, 1), *((late, -1) for late in c.urgent_late)], demand[-1], len(demand) - 1
