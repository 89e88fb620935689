"""What is valid in a request, yet probably not what its author meant."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import rustworkx

from lotplan.diagnosis.actions.receipts import Action
from lotplan.diagnosis.labels import Labels, label, source_field
from lotplan.diagnosis.lots import least_by_item, lots_of
from lotplan.diagnosis.proofs.largest_lots import starts_set_up, units_alone
from lotplan.domain import Bools, Coefficients, Finding, Floats, Problem, Schedule
from lotplan.domain.coefficients import by_product_flows
from lotplan.domain.common_bill import common_bill
from lotplan.evaluator import Evaluation, exceeds
from lotplan.evaluator.carry_over import setup_only
from lotplan.evaluator.flows import trace_flows

_MOST_UNUSED = 100


def likely_mistakes(problem: Problem, actions: Sequence[Action] = ()) -> list[Finding]:
    """At most one warning of each kind for an item or a source. A plan's `actions` overrule them."""
    checks = (_unused_items, _impossible_lots, _safety_stock_before_customers, _made_from_nothing)
    labels = Labels(problem)
    late = _late_receipts(problem, labels, actions)
    return [*late, *(finding for check in checks for finding in check(problem, labels))]


def fractional_orders(problem: Problem, plan: Evaluation, in_pieces: Bools) -> Iterator[Finding]:
    """One for each item that is counted `in_pieces`. A lot that only sets a machine up is no order."""
    data, lots = problem.coefficients, lots_of(problem.coefficients, plan.flows).added
    is_free = in_pieces[data.item] & (data.lot_multiple == 0)
    broken = (np.abs(lots - np.round(lots)) > 1e-6) & is_free[:, None] & ~setup_only(plan.schedule)
    counts, sources = (
        np.bincount(data.item, broken.sum(axis=1), 1).astype(int),
        np.flatnonzero(broken.any(axis=1)),
    )
    for s in sources[np.unique(data.item[sources], return_index=True)[1]].tolist():  # each item's first
        i, t = data.item.item(s), int(broken[s].argmax())
        item, period, others = problem.plant.items[i], problem.periods[t], counts.item(i) - 1
        message = (
            f"{label(item)} is counted in {item.unit}, but its order in {period} is for {lots[s, t]:.12g}"
            + f", and {others} more {'is' if others == 1 else 'are'} fractional too" * (others > 0)
            + ". For whole units, give it a lot_multiple of 1."
        )
        yield _about_source(problem, s, "fractional_orders", message, period=period, amount=lots.item(s, t))


def _about_source(problem: Problem, s: int, code: str, message: str, **fields: Any) -> Finding:
    item = problem.plant.items[problem.sources[s].item]
    return Finding(code=code, id=item.id, message=message, details=source_field(problem, s), **fields)


def _made_from_nothing(problem: Problem, labels: Labels) -> Iterator[Finding]:
    data = problem.coefficients
    for s in np.flatnonzero(~data.buys & (np.diff(data.bom_start) + np.diff(data.op_start) == 0)).tolist():
        message = (
            f"{labels.source[s]} is made, but has no components and no operations, so nothing limits it. "
            "Check whether its bill of materials or its routing is missing."
        )
        yield _about_source(problem, s, "made_from_nothing", message)


def _late_receipts(problem: Problem, labels: Labels, actions: Sequence[Action]) -> Iterator[Finding]:
    """But not where an item and period has a receipt to defer or cancel, and none to expedite."""
    data = problem.coefficients
    if not data.receipts[:, 1:].any():
        return
    short = _uncovered(data)
    so_far = np.maximum.accumulate(short, axis=1)
    too_late = (data.receipts[:, 1:] > 0) & (so_far[:, :-1] > 0)
    awaited = {(own.item, own.period) for own in actions if own.action == "expedite"}
    for name, period in {(own.item, own.period) for own in actions} - awaited:
        if t := problem.period_index[period]:
            too_late[problem.item_index[name], t - 1] = False
    for i in np.flatnonzero(too_late.any(axis=1)).tolist():
        t, needed = int(too_late[i].argmax()) + 1, int((short[i] > 0).argmax())
        name, period, receipt = problem.plant.items[i].id, problem.periods[t], float(data.receipts[i, t])
        amount = min(receipt, float(so_far[i, t - 1]))
        message = (
            f"The receipt of {receipt:.8g} of {labels.item[i]} in {period} comes after a need that begins in "
            f"{problem.periods[needed]}. Brought forward, it would cover {amount:.8g} of that need."
        )
        yield Finding(code="late_receipt", id=name, period=period, amount=amount, message=message)


def _uncovered(data: Coefficients) -> Floats:
    """Need so far beyond stock, receipts and firm orders, if everything else is made just in time."""
    firm, bill = trace_flows(data, Schedule.of(data.firm)), common_bill(data)
    need = np.cumsum(data.demand + firm.used, axis=1) + data.safety_stock
    supply = data.opening_stock[:, None] + np.cumsum(data.receipts + firm.arrivals, axis=1)
    first_due = least_by_item(data, data.due[:, 0], len(data.frozen))
    can_arrive = np.arange(len(data.frozen)) >= first_due[:, None]
    for i in data.top_down.tolist():
        if (lines := bill.lines(i)).start < lines.stop:
            net = np.maximum.accumulate(np.maximum(0.0, need[i] - supply[i]) * can_arrive[i])
            need[bill.component[lines]] += bill.per_unit[lines, None] * net[bill.reach[i]]
    return np.where(exceeds(need, supply), need - supply, 0.0)


def _unused_items(problem: Problem, labels: Labels) -> Iterator[Finding]:
    """An item master may hold thousands, and then one warning tells of them all."""
    data = problem.coefficients
    wanted = ((data.demand + data.safety_stock).sum(axis=1) > 0) | data.is_by_product
    wanted[data.bom_component] = True
    wanted[data.item[data.flow_source[by_product_flows(data)]]] = True
    wanted[[problem.item_index[row.item] for row in problem.demand_rows if row.period is None]] = True
    unused = np.flatnonzero(~wanted).tolist()
    reason = "no demand or safety stock and {} in no bill of materials."
    if len(unused) > _MOST_UNUSED:
        examples = ", ".join(labels.item[i] for i in unused[:3])
        message = f"{len(unused):,} items, such as {examples}, have {reason.format('are')}"
        yield Finding(code="unused_item", amount=len(unused), message=message)
        return
    for i in unused:
        message = (
            f"Nothing uses {labels.item[i]}: it has {reason.format('is')} Check whether the forecast or a "
            "bill leaves it out."
        )
        yield Finding(code="unused_item", id=problem.plant.items[i].id, message=message)


def _impossible_lots(problem: Problem, labels: Labels) -> Iterator[Finding]:
    data = problem.coefficients
    item, smallest, obstacles = data.item, data.smallest_lot, {}
    # A parent's run can take any amount of a component, but customers take only what they asked for.
    leaves = data.demand.sum(axis=1)
    leaves[data.bom_component] = np.inf
    leaves[data.perishable] = np.inf  # the rest may expire at once
    stored = (data.storage >= 0) & (data.storage_factor > 0)
    room = np.full(len(leaves), np.inf)
    room[stored] = data.storage_capacity.max(axis=1)[data.storage[stored]] / data.storage_factor[stored]
    for s in np.flatnonzero(smallest * (1 - 1e-6) > (room + leaves)[item]).tolist():
        storage = labels.storage[data.storage[item[s]]]
        obstacles[s] = f"is more than all its demand and the room in {storage} together"
    for s in np.flatnonzero(smallest * (1 - 1e-6) > (data.max_stock + leaves)[item]).tolist():
        obstacles[s] = "is more than all its demand and its max_stock together"
    # Carrying over helps only once something has paid for the set-up.
    carried = starts_set_up(data) | data.may_carry & data.firm.any(axis=1)
    fits = units_alone(data, carried[:, None]).max(axis=1)
    for op in np.flatnonzero((fits == 0) | exceeds(smallest[data.op_source], fits)).tolist():
        resource = labels.resource[data.op_resource[op]]
        obstacles[int(data.op_source[op])] = f"takes more hours than {resource} has in any period"
    for s in np.flatnonzero(exceeds(smallest, data.max_per_period.max(axis=1))).tolist():
        obstacles[s] = "is more than its max_per_period in every period"
    for s, obstacle in sorted(obstacles.items()):
        if data.first_price[s] == s:
            amount = float(smallest[s]) or None
            size = f", {amount:.8g}," if amount else ""
            message = f"No lot of {labels.source[s]} can be planned: the smallest{size} {obstacle}."
            yield _about_source(problem, s, "impossible_lot", message, amount=amount)


def _safety_stock_before_customers(problem: Problem, labels: Labels) -> Iterator[Finding]:
    """An unpriced safety stock outranks any cost. An item's own customers are safe: it is shipped to them."""
    data, items = problem.coefficients, problem.plant.items
    guarded = np.flatnonzero((data.safety_stock.sum(axis=1) > 0) & ~data.safety_priced).tolist()
    patient = np.flatnonzero(~data.must_ship.all(axis=1) & (data.demand.sum(axis=1) > 0)).tolist()
    if not guarded or not patient:
        return
    group = _rivals(data)
    waiting: dict[int, list[int]] = {}
    for j in patient:
        waiting.setdefault(group[j], []).append(j)
    for i in guarded:
        if others := [j for j in waiting.get(group[i], [])[:2] if j != i]:
            message = (
                f"The safety stock of {labels.item[i]} has no safety_stock_cost, so it is kept at any cost, "
                f"even if customers for {labels.item[others[0]]} must then wait at its backlog_cost. "
                "Give it a safety_stock_cost to trade one against the other."
            )
            yield Finding(code="safety_stock_before_customers", id=items[i].id, message=message)


def _rivals(data: Coefficients) -> list[int]:
    """A group for each item. Items are in one group if bills, resources or storages connect them."""
    count, resources = len(data.bought), len(data.regular_hours)
    stored = np.flatnonzero(data.storage >= 0)
    left = np.concatenate([data.item[data.flow_source], data.item[data.op_source], stored])
    right = np.concatenate(
        [data.flow_item, count + data.op_resource, count + resources + data.storage[stored]]
    )
    graph = rustworkx.PyGraph()
    graph.extend_from_edge_list(list(zip(left.tolist(), right.tolist(), strict=True)))
    groups = {k: min(group) for group in rustworkx.connected_components(graph) for k in group}
    return [groups.get(i, i) for i in range(count)]
