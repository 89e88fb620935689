"""Which orders under way to expedite, defer or cancel, and what is at stake with each."""

import datetime
from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.actions.later_demand import later_need
from lotplan.diagnosis.actions.timely_use import TimelyUse, timely_use
from lotplan.diagnosis.lots import least_by_item
from lotplan.domain import Coefficients, Floats, Ints, Problem, Receipt
from lotplan.domain.coefficients import arriving
from lotplan.evaluator import Flows

ACTIONS = ("expedite", "defer", "cancel")


class Action(NamedTuple):
    action: str
    item: str
    id: str | None
    period: str
    to: str | None
    quantity: float
    cost_at_stake: float  # an estimate of what the plan would cost less
    shortage_at_stake: float  # weighted units and periods of shortage that would go
    date: datetime.date | None = None  # the receipt's own


class _Receipts(NamedTuple):
    """One entry for each, by item and due period."""

    item: Ints
    due: Ints
    quantity: Floats
    before: Floats  # the need that opening stock and the item's earlier receipts meet
    rows: list[Receipt]


def find_actions(problem: Problem, flows: Flows) -> list[Action]:
    """The most at stake first. As among plans, a shortage outranks any cost."""
    data, horizon = problem.coefficients, len(problem.periods)
    if not data.receipts.any():
        return []
    timely = timely_use(data, flows)
    # By-products come with the plan's lots anyway. Those that can expire are not relied on.
    by_products = (flows.arrivals - arriving(data, flows.lots)) * ~data.perishable[:, None]
    taken = np.cumsum(data.demand - by_products, axis=1) + timely.used
    need = np.maximum.accumulate(taken + data.safety_stock - flows.noise, axis=1)
    item, due, quantity, before, rows = receipts = _receipts(problem, taken, need)
    needed = np.zeros_like(due)
    for so_far in need.T:
        needed += so_far[item] <= before
    expires = np.array([horizon if row.expires is None else row.expires for row in rows])
    is_spoilt = np.maximum(expires, due) < needed
    later = later_need(problem, flows)[item]
    is_kept = (needed == horizon) & (expires >= horizon) & (later > 0) & (before < need[item, -1] + later)
    needed[is_spoilt] = horizon

    cost, shortage = _lateness_spared(data, flows, timely, receipts, needed)
    kept_until = np.minimum(needed, data.last_usable[item, due]).clip(due, np.maximum(expires, due))
    cost += np.where(
        needed > due,
        quantity * _between(data.holding_cost, item, due, kept_until),
        _lots_spared(data, flows, receipts, needed),
    )
    cost += quantity * data.waste_cost[item] * ((needed > due) & (kept_until < needed))
    kind = (needed > due).astype(int) + (needed == horizon)
    ranked = np.lexsort((np.minimum(due, needed), kind, -cost, -shortage))
    labels = [*problem.periods, None]
    return [
        Action(
            ACTIONS[kind[k]],
            rows[k].item,
            rows[k].id,
            rows[k].period,
            labels[needed[k]],
            quantity.item(k),
            cost.item(k),
            shortage.item(k),
            rows[k].date,
        )
        for k in ranked[((needed != due) & ~is_kept)[ranked]].tolist()
    ]


def _receipts(problem: Problem, taken: Floats, need: Floats) -> _Receipts:
    """Within a period, numbered receipts come in the order given, and the others last, as one.

    `taken` is what leaves stock so far, and `need` includes safety stock.
    """
    data, end = problem.coefficients, len(problem.periods) - 1
    merged: dict[tuple[int, int, float, int], Receipt] = {}
    for k, row in enumerate(problem.receipt_rows):
        cell = problem.item_index[row.item], problem.period_index[row.period]
        key = (
            (*cell, k, 0)
            if row.id is not None
            else (*cell, np.inf, -1 if row.expires is None else row.expires)
        )
        if key in merged:
            row = merged[key]._replace(quantity=merged[key].quantity + row.quantity)
        if row.quantity > 0:
            merged[key] = row
    met = data.opening_stock * ~data.perishable

    def use_up(i: int, quantity: float, expires: int | None, arrival: int) -> None:
        """What expires meets only the need up to then."""
        last = data.last_usable.item(i, arrival) if expires is None else expires
        met[i] = (
            met[i] + quantity if last > end else min(met[i] + quantity, max(met[i], taken[i, max(0, last)]))
        )

    for stock in sorted(problem.stock_rows, key=lambda row: np.inf if row.expires is None else row.expires):
        if data.perishable[i := problem.item_index[stock.item]]:
            use_up(i, stock.quantity, stock.expires, 0)
    keys, before = sorted(merged), []
    for key in keys:
        i, row = key[0], merged[key]
        before.append(met.item(i))
        # A shelf life counts from the period to which the receipt would be moved.
        use_up(i, row.quantity, row.expires, min(end, int(need[i].searchsorted(met[i], "right"))))
    item, due = np.array([key[:2] for key in keys]).T
    rows = [merged[key] for key in keys]
    return _Receipts(item, due, np.array([row.quantity for row in rows], float), np.array(before), rows)


def _lateness_spared(
    data: Coefficients, flows: Flows, timely: TimelyUse, receipts: _Receipts, needed: Ints
) -> tuple[Floats, Floats]:
    """In each period before it is due, a receipt covers what the receipts before it leave lacking."""
    item, due, quantity, before, _ = receipts
    given = data.opening_stock[:, None] + np.cumsum(data.receipts, axis=1)
    cost, shortage = np.zeros(len(item)), np.zeros(len(item))
    for t in range(due.max()):
        awaited = np.flatnonzero((needed <= t) & (t < due))
        i, at_hand = item[awaited], quantity[awaited]
        lacking, queue = timely.lacking[i, t], np.maximum(0.0, before[awaited] - given[i, t])
        covered = np.clip(lacking - queue, 0.0, at_hand)
        restocked = np.clip(lacking + flows.below_safety[i, t] - queue, 0.0, at_hand) - covered
        share = covered / np.where(lacking > 0, lacking, 1.0)
        cost[awaited] += share * timely.money[i, t] + restocked * data.safety_stock_cost[i]
        shortage[awaited] += share * timely.shortage[i, t]
    return cost, shortage


def _lots_spared(data: Coefficients, flows: Flows, receipts: _Receipts, needed: Ints) -> Floats:
    """What the lots that bridge the wait cost, less what their units would cost later at the best price."""
    item, due, quantity, _, _ = receipts
    prices = data.cost_per_unit * flows.added + data.cost_per_run * flows.setups * (data.firm <= 0)
    units, money = (_between(arriving(data, part), item, needed, due) for part in (flows.added, prices))
    replaced = np.clip(units, 0.0, quantity)
    surplus = np.maximum(0.0, flows.stock - data.safety_stock)[item, -1]
    cheapest = least_by_item(data, data.cost_per_unit.min(axis=1), 0.0)[item]
    spared = money * replaced / np.where(units > 0, units, 1.0) - cheapest * np.maximum(
        0.0, replaced - surplus
    )
    return np.maximum(0.0, spared)


def _between(by_item: Floats, item: Ints, first: Ints, end: Ints) -> Floats:
    so_far = np.pad(np.cumsum(by_item, axis=1), ((0, 0), (1, 0)))
    return so_far[item, end] - so_far[item, first]
