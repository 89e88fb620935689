"""Converts between the problem's arrays and the search's state."""

import numpy as np

from lotplan.domain import Floats, Ints, ProblemArrays
from lotplan.evaluator.breaches import scale_of
from lotplan.evaluator.flows import trace_flows
from lotplan.planners.lot_rules import largest_lots, smallest_lots
from lotplan.planners.periods import by_due, by_start
from lotplan.planners.search import state as layout
from lotplan.planners.search.state import Records, State

_MOST_TOPS = 40  # end items listed for one component; more would make a joint move too slow to pay


def lay_out(data: ProblemArrays) -> State:
    """The state with firm orders alone."""
    count, horizon = data.demand.shape
    items, cells, slots = _items(data), _cells(data), _slots(data)
    links = _links(data, items)
    operations, resources = _operations(data, items, len(slots))
    _weigh_trees(items, cells, links)
    # Room for two moves that each change everything.
    journal = 2 * (horizon + 1) * 4
    return State(
        totals=np.zeros(1, layout.TOTALS),
        items=items,
        cells=cells,
        slots=slots,
        resources=resources,
        links=links,
        operations=operations,
        cell_journal=np.empty(journal * count, layout.CELL_ENTRY),
        slot_journal=np.empty(journal * (count + len(data.op_item)), layout.SLOT_ENTRY),
        steps=np.zeros(horizon + 2, layout.STEP),
        queue=np.zeros(count + 1, np.int64),
    )


def to_due(data: ProblemArrays, lots: Floats) -> Floats:
    """A plan as the search holds it."""
    return by_due(data, np.maximum(0.0, lots - data.firm))[data.top_down]


def to_lots(data: ProblemArrays, due: Floats) -> Floats:
    """A plan as the evaluator takes it."""
    return data.firm + by_start(data, due[np.argsort(data.top_down)])


def _records(dtype: np.dtype, order: Ints | slice, **fields: np.ndarray) -> Records:
    records = np.zeros(next(iter(fields.values()))[order].shape, dtype)
    for name, values in fields.items():
        records[name] = values[order]
    return records


def _items(data: ProblemArrays) -> Records:
    has_lot_rule = (data.min_lot > 0) | (data.lot_multiple > 0)
    need = (data.demand + data.receipts + data.firm).sum(axis=1) + data.safety_stock.max(axis=1)
    for i in data.top_down:
        lines = slice(data.bom_start[i], data.bom_start[i + 1])
        gross = (
            need[i] * data.gross_factor[i] + data.scrap_per_run[i] + data.min_lot[i] + data.lot_multiple[i]
        )
        need[data.bom_component[lines]] += data.bom_quantity[lines] * gross
    return _records(
        layout.ITEM,
        data.top_down,
        smallest_lot=smallest_lots(data),
        multiple=data.lot_multiple,
        gross_factor=data.gross_factor,
        scrap=data.scrap_per_run,
        max_stock=data.max_stock,
        storage_factor=data.storage_factor,
        backlog_cost=data.backlog_cost,
        shortage_weight=data.shortage_weight,
        safety_cost=data.safety_stock_cost,
        noise=np.minimum(1e-8, 1e-6 * need) + 1e-12 * (need + data.opening_stock) + 1e-300,
        lead_time=data.lead_time,
        storage=np.where(data.storage < 0, -1, data.storage + len(data.regular_hours)),
        may_wait=data.may_wait,
        safety_priced=data.safety_priced,
        has_lot_rule=has_lot_rule,
        plain=~has_lot_rule & ~(data.receipts + data.firm + data.safety_stock).any(axis=1),
    )


def _cells(data: ProblemArrays) -> Records:
    fresh = data.firm <= 0
    wanted = np.cumsum(data.demand, axis=1)
    setup_cost = (data.setup_cost + (data.scrap_cost * data.scrap_per_run)[:, None]) * fresh
    unit_cost = data.unit_cost + (data.scrap_cost * (data.gross_factor - 1))[:, None]
    return _records(
        layout.CELL,
        data.top_down,
        holding_cost=data.holding_cost,
        safety_stock=data.safety_stock,
        demand=data.demand,
        wanted=wanted,
        setup_cost=by_due(data, setup_cost),
        unit_cost=by_due(data, unit_cost),
        largest_lot=by_due(data, largest_lots(data)),
        fresh=by_due(data, fresh * 1.0),
        base_net=trace_flows(data, data.firm).free - wanted,
    )


def _slots(data: ProblemArrays) -> Records:
    limit = np.vstack([data.regular_hours + data.overtime_hours, data.storage_capacity])
    nothing = np.zeros_like(data.storage_capacity)
    return _records(
        layout.SLOT,
        slice(None),
        regular=np.vstack([data.regular_hours, data.storage_capacity]),
        free_below=np.vstack([data.regular_hours, data.storage_capacity]) * (1 - 1e-7),
        limit=limit,
        stiffness=np.full_like(limit, 1e-300),
        overtime_stiffness=np.full_like(limit, layout.NEVER),
        scale=1 / scale_of(limit),
        overtime_cost=np.vstack([data.overtime_cost, nothing]),
        base_load=np.vstack([trace_flows(data, data.firm).hours, nothing]),
    )


def _group(owners: Ints, target: Records, name: str, offset: int = 0) -> Ints:
    """The order that groups entries by owner; notes each owner's range in `target`."""
    order = np.argsort(owners, kind="stable")
    starts = offset + np.searchsorted(owners[order], np.arange(len(target) + 1))
    target[f"first_{name}"], target[f"end_{name}"] = starts[:-1], starts[1:]
    return order


def _links(data: ProblemArrays, items: Records) -> Records:
    number = np.argsort(data.top_down)
    parent, component = number[data.bom_parent], number[data.bom_component]
    lines = _records(layout.LINK, _group(parent, items, "line"), item=component, quantity=data.bom_quantity)
    by_component = _group(component, items, "use", len(lines))
    uses = _records(layout.LINK, by_component, item=parent, quantity=data.bom_quantity)

    # For each item, the end items that contain it, and how much later they are due.
    tops: list[dict[int, int]] = [{} for _ in items]
    lead_time = items["lead_time"].tolist()
    for above, below in sorted(zip(parent.tolist(), component.tolist(), strict=True)):
        if len(tops[below]) < _MOST_TOPS:
            tops[below] |= {top: lag + lead_time[above] for top, lag in (tops[above] or {above: 0}).items()}
    listed = np.array([(i, *pair) for i, found in enumerate(tops) for pair in found.items()], np.int64)
    owner, top, offset = listed.reshape(-1, 3).T
    ends = _records(layout.LINK, _group(owner, items, "top", 2 * len(lines)), item=top, offset=offset)
    return np.concatenate([lines, uses, ends])


def _operations(data: ProblemArrays, items: Records, count: int) -> tuple[Records, Records]:
    resources = np.zeros(count, layout.RESOURCE)
    item = np.argsort(data.top_down)[data.op_item]
    order = np.concatenate([_group(item, items, "op"), _group(data.op_resource, resources, "op", len(item))])
    fields = {"item": item, "resource": data.op_resource, "hours": data.op_hours}
    return _records(layout.OPERATION, order, **fields, setup_hours=data.op_setup_hours), resources


def _weigh_trees(items: Records, cells: Records, links: Records) -> None:
    setup, holding = cells["setup_cost"].max(axis=1), cells["holding_cost"].mean(axis=1)
    share = 1 / np.maximum(1, items["end_use"] - items["first_use"])
    own, tree, held = items["own_setup"], items["tree_setup"], items["tree_holding"]
    passing = items["max_stock"] == 0
    for i in np.flatnonzero(items["end_line"] > items["first_line"])[::-1]:
        lines = links[items["first_line"][i] : items["end_line"][i]]
        below = lines["item"]
        direct = share[below] * (setup[below] + own[below])
        own[i] = direct[passing[below]].sum()
        tree[i] = direct[~passing[below]].sum() + (share[below] * tree[below]).sum()
        held[i] = (lines["quantity"] * np.where(passing[below], held[below], holding[below])).sum()
    items["heat"] = setup + own + tree
