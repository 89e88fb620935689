"""Which orders under way to expedite, defer or cancel, and what is at stake with each."""

from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.timely_use import TimelyUse, timely_use
from lotplan.domain import Coefficients, Floats, Ints, Problem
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


class _Receipts(NamedTuple):
    """One entry for each, by item and due period."""

    item: Ints
    due: Ints
    quantity: Floats
    before: Floats  # opening stock and the item's earlier receipts
    ids: list[str | None]


def find_actions(problem: Problem, flows: Flows) -> list[Action]:
    """The most at stake first. As among plans, a shortage outranks any cost."""
    data, horizon = problem.coefficients, len(problem.periods)
    if not data.receipts.any():
        return []
    receipts, timely = _receipts(problem), timely_use(data, flows)
    item, due, quantity, before, ids = receipts
    need = np.cumsum(data.demand, axis=1) + timely.used + data.safety_stock - flows.noise
    needed = np.zeros_like(due)
    for so_far in np.maximum.accumulate(need, axis=1).T:
        needed += so_far[item] <= before

    cost, shortage = _lateness_spared(data, flows, timely, receipts, needed)
    cost += np.where(
        needed > due,
        quantity * _between(data.holding_cost, item, due, needed),
        _lots_spared(data, flows, receipts, needed),
    )
    kind = (needed > due).astype(int) + (needed == horizon)
    ranked = np.lexsort((np.minimum(due, needed), kind, -cost, -shortage))
    items, labels = problem.plant.items, [*problem.periods, None]
    return [
        Action(
            ACTIONS[kind[k]],
            items[item[k]].id,
            ids[k],
            problem.periods[due[k]],
            labels[needed[k]],
            quantity.item(k),
            cost.item(k),
            shortage.item(k),
        )
        for k in ranked[(needed != due)[ranked]].tolist()
    ]


def _receipts(problem: Problem) -> _Receipts:
    """Within a period, numbered receipts come in the order given, and the others last, as one."""
    data = problem.coefficients
    rows, rest = [], data.receipts.copy()
    for receipt in problem.numbered_receipts:
        i, t = problem.item_index[receipt.item], problem.period_index[receipt.period]
        rows.append((i, t, receipt.quantity, receipt.id))
        rest[i, t] -= receipt.quantity
    rows += [(i, t, rest.item(i, t), None) for i, t in np.argwhere(rest > 1e-9 * data.receipts).tolist()]
    rows.sort(key=lambda row: row[:2])
    before, so_far = [], data.opening_stock.tolist()
    for i, _, quantity, _ in rows:
        before.append(so_far[i])
        so_far[i] += quantity
    item, due, quantities, ids = zip(*rows, strict=True)
    return _Receipts(np.array(item), np.array(due), np.array(quantities, float), np.array(before), list(ids))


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
        lacking, queue = timely.lacking[i, t], before[awaited] - given[i, t]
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
    cheapest = np.minimum.reduceat(data.cost_per_unit.min(axis=1), data.source_start[:-1])[item]
    spared = money * replaced / np.where(units > 0, units, 1.0) - cheapest * np.maximum(
        0.0, replaced - surplus
    )
    return np.maximum(0.0, spared)


def _between(by_item: Floats, item: Ints, first: Ints, end: Ints) -> Floats:
    so_far = np.pad(np.cumsum(by_item, axis=1), ((0, 0), (1, 0)))
    return so_far[item, end] - so_far[item, first]
