"""What is valid in a request, yet probably not what its author meant."""

from collections.abc import Iterator

import numpy as np

from lotplan.diagnosis.spare_hours import lines_of, units_within
from lotplan.domain import Finding, Floats, Problem
from lotplan.domain.arrays import ProblemArrays, smallest_lots
from lotplan.evaluator import exceeds

MISTAKES = ("late_receipt", "unused_item", "impossible_lot", "safety_stock_before_customers")


def likely_mistakes(problem: Problem) -> list[Finding]:
    """At most one warning of each kind for an item."""
    checks = _late_receipts, _unused_items, _impossible_lots, _safety_stock_before_customers
    return [finding for check in checks for finding in check(problem)]


def _late_receipts(problem: Problem) -> Iterator[Finding]:
    data = problem.arrays
    if not data.receipts[:, 1:].any():
        return
    short = _uncovered(data)
    so_far = np.maximum.accumulate(short, axis=1)
    too_late = (data.receipts[:, 1:] > 0) & (so_far[:, :-1] > 0)
    for i in np.flatnonzero(too_late.any(axis=1)).tolist():
        t, needed = int(too_late[i].argmax()) + 1, int((short[i] > 0).argmax())
        name, period, receipt = problem.plant.items[i].id, problem.periods[t], float(data.receipts[i, t])
        amount = min(receipt, float(so_far[i, t - 1]))
        message = (
            f"The receipt of {receipt:.8g} of {name} in {period} comes after a need that begins in "
            f"{problem.periods[needed]}. Brought forward, it would cover {amount:.8g} of that need."
        )
        yield Finding(code="late_receipt", id=name, period=period, amount=amount, message=message)


def _uncovered(data: ProblemArrays) -> Floats:
    """Need so far beyond stock, receipts and firm orders, if everything else is made just in time."""
    horizon = data.demand.shape[1]
    need = np.cumsum(data.demand, axis=1) + data.safety_stock
    supply = data.opening_stock[:, None] + np.cumsum(data.receipts, axis=1)
    for i in data.top_down.tolist():
        lead_time, lines = data.lead_time[i], lines_of(data, i)
        lots = data.firm[i].copy()
        supply[i, lead_time:] += np.cumsum(lots[: horizon - lead_time])
        if lines.start < lines.stop:
            net = np.maximum.accumulate(np.maximum(0.0, need[i] - supply[i])[lead_time:])
            lots[: len(net)] += np.diff(net, prepend=0.0)
            need[data.bom_component[lines]] += (
                data.bom_quantity[lines, None] * data.gross_factor[i] * lots.cumsum()
            )
    return np.where(exceeds(need, supply), need - supply, 0.0)


def _unused_items(problem: Problem) -> Iterator[Finding]:
    data = problem.arrays
    wanted = (data.demand + data.safety_stock).sum(axis=1) > 0
    wanted[data.bom_component] = True
    for i in np.flatnonzero(~wanted).tolist():
        name = problem.plant.items[i].id
        message = (
            f"Nothing uses {name}: it has no demand or safety stock and is in no bill of materials. "
            "Check whether the forecast or a bill leaves it out."
        )
        yield Finding(code="unused_item", id=name, message=message)


def _impossible_lots(problem: Problem) -> Iterator[Finding]:
    data, plant = problem.arrays, problem.plant
    smallest = smallest_lots(data)
    obstacles = {}
    # A parent's run can take any amount of a component, but customers take only what they asked for.
    leaves = data.demand.sum(axis=1)
    leaves[data.bom_component] = np.inf
    stored = np.flatnonzero((data.storage >= 0) & (data.storage_factor > 0))
    room = data.storage_capacity.max(axis=1)[data.storage[stored]] / data.storage_factor[stored]
    for i in stored[exceeds(smallest[stored], room + leaves[stored])].tolist():
        obstacles[i] = f"is more than all its demand and the room in {plant.items[i].storage} together"
    for i in np.flatnonzero(smallest * (1 - 1e-6) > data.max_stock + leaves).tolist():
        obstacles[i] = "is more than all its demand and its max_stock together"
    fits = units_within(data, data.regular_hours + data.overtime_hours).max(axis=1)
    for op in np.flatnonzero((fits == 0) | exceeds(smallest[data.op_item], fits)).tolist():
        resource = plant.resources[data.op_resource[op]].id
        obstacles[int(data.op_item[op])] = f"takes more hours than {resource} has in any period"
    for i in np.flatnonzero(exceeds(smallest, data.max_per_period.max(axis=1))).tolist():
        obstacles[i] = "is more than its max_per_period in every period"
    for i, obstacle in sorted(obstacles.items()):
        name, amount = plant.items[i].id, float(smallest[i]) or None
        size = f", {amount:.8g}," if amount else ""
        message = f"No lot of {name} can be planned: the smallest{size} {obstacle}."
        yield Finding(code="impossible_lot", id=name, amount=amount, message=message)


def _safety_stock_before_customers(problem: Problem) -> Iterator[Finding]:
    """An unpriced safety stock outranks any cost. An item's own customers are safe: it is shipped to them."""
    data, items = problem.arrays, problem.plant.items
    guarded = np.flatnonzero((data.safety_stock.sum(axis=1) > 0) & ~data.safety_priced).tolist()
    patient = np.flatnonzero(data.may_wait & (data.demand.sum(axis=1) > 0)).tolist()
    if not guarded or not patient or len(problem.periods) == 1:
        return
    group = _rivals(data)
    waiting: dict[int, list[int]] = {}
    for j in patient:
        waiting.setdefault(group[j], []).append(j)
    for i in guarded:
        if others := [j for j in waiting.get(group[i], [])[:2] if j != i]:
            message = (
                f"The safety stock of {items[i].id} has no safety_stock_cost, so it is kept at any cost, "
                f"even if customers for {items[others[0]].id} must then wait at its backlog_cost. "
                "Give it a safety_stock_cost to trade one against the other."
            )
            yield Finding(code="safety_stock_before_customers", id=items[i].id, message=message)


def _rivals(data: ProblemArrays) -> list[int]:
    """A group for each item. Items are in one group if bills, resources or storages connect them."""
    count, resources = len(data.bought), len(data.regular_hours)
    leader = list(range(count + resources + len(data.storage_capacity)))

    def find(k: int) -> int:
        while leader[k] != k:
            leader[k] = leader[leader[k]]
            k = leader[k]
        return k

    stored = np.flatnonzero(data.storage >= 0)
    for left, right in (
        (data.bom_parent, data.bom_component),
        (data.op_item, count + data.op_resource),
        (stored, count + resources + data.storage[stored]),
    ):
        for a, b in zip(left.tolist(), right.tolist(), strict=True):
            leader[find(a)] = find(b)
    return [find(i) for i in range(count)]
