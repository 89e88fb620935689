"""The problem as read-only arrays, which the evaluator and every planner share."""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotplan.domain.plant import Buy, Make, Plant, Series

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


class ProblemArrays(NamedTuple):
    """Rows follow the plant's own order; a second axis is the period. An absent limit is infinite."""

    # By item
    bought: Bools
    lead_time: Ints  # at most the horizon
    min_lot: Floats
    lot_multiple: Floats  # 0 where there is none
    gross_factor: Floats  # 1 / yield
    scrap_per_run: Floats
    scrap_cost: Floats
    may_wait: Bools
    backlog_cost: Floats
    shortage_weight: Floats
    safety_priced: Bools
    safety_stock_cost: Floats
    max_stock: Floats
    storage: Ints  # -1 where there is none
    storage_factor: Floats
    opening_stock: Floats
    top_down: Ints  # every item comes before its components
    # By item and period
    setup_cost: Floats  # a bought item's order cost
    unit_cost: Floats
    holding_cost: Floats
    max_per_period: Floats
    safety_stock: Floats
    demand: Floats
    receipts: Floats
    firm: Floats
    # Bill of materials: item i has the lines from bom_start[i] to bom_start[i + 1]
    bom_start: Ints
    bom_parent: Ints
    bom_component: Ints
    bom_quantity: Floats
    # Operations, one for each item and resource, listed in the same way
    op_start: Ints
    op_item: Ints
    op_resource: Ints
    op_hours: Floats
    op_setup_hours: Floats
    # By resource or storage, and period
    regular_hours: Floats
    overtime_hours: Floats
    overtime_cost: Floats
    storage_capacity: Floats


def build_arrays(
    plant: Plant,
    opening_stock: Mapping[str, float],
    demand: Mapping[str, tuple[float, ...]],
    receipts: Mapping[str, tuple[float, ...]],
    firm: Floats,
) -> ProblemArrays:
    items, horizon = plant.items, firm.shape[1]
    sources: list[Any] = [item.sources[0] for item in items]
    makes = [source if isinstance(source, Make) else Make() for source in sources]
    item_at = {item.id: i for i, item in enumerate(items)}
    storage_at: dict[str | None, int] = {storage.id: s for s, storage in enumerate(plant.storages)}

    def table(rows: Sequence[Series]) -> Floats:
        values = np.empty((len(rows), horizon))
        for k, row in enumerate(rows):
            values[k] = row
        return values

    bom = [
        (i, item_at[component], quantity)
        for i, make in enumerate(makes)
        for component, quantity in make.components.items()
        if quantity > 0
    ]
    operations = _operations(plant, makes)
    arrays = ProblemArrays(
        bought=np.array([isinstance(source, Buy) for source in sources], bool),
        lead_time=_ints(min(np.min(source.lead_time), horizon) for source in sources),
        min_lot=_floats(source.min_lot for source in sources),
        lot_multiple=_floats(source.lot_multiple or 0 for source in sources),
        gross_factor=_floats(1 / make.yield_ for make in makes),
        scrap_per_run=_floats(make.scrap_per_run for make in makes),
        scrap_cost=_floats(make.scrap_cost for make in makes),
        may_wait=np.array([item.backlog_cost is not None for item in items], bool),
        backlog_cost=_floats(item.backlog_cost or 0 for item in items),
        shortage_weight=_floats(item.shortage_weight for item in items),
        safety_priced=np.array([item.safety_stock_cost is not None for item in items], bool),
        safety_stock_cost=_floats(item.safety_stock_cost or 0 for item in items),
        max_stock=_floats(np.inf if item.max_stock is None else item.max_stock for item in items),
        storage=_ints(storage_at.get(item.storage, -1) for item in items),
        storage_factor=_floats(item.storage_factor for item in items),
        opening_stock=_floats(opening_stock.get(item.id, 0) for item in items),
        top_down=_top_down(len(items), bom),
        setup_cost=table([s.order_cost if isinstance(s, Buy) else s.setup_cost for s in sources]),
        unit_cost=table([source.unit_cost for source in sources]),
        holding_cost=table([item.holding_cost for item in items]),
        max_per_period=np.nan_to_num(table([s.max_per_period for s in sources]), nan=np.inf),
        safety_stock=table([item.safety_stock for item in items]),
        demand=table([demand.get(item.id, 0) for item in items]),
        receipts=table([receipts.get(item.id, 0) for item in items]),
        firm=firm,
        bom_start=_starts([line[0] for line in bom], len(items)),
        bom_parent=_ints(line[0] for line in bom),
        bom_component=_ints(line[1] for line in bom),
        bom_quantity=_floats(line[2] for line in bom),
        op_start=_starts([i for i, _ in operations], len(items)),
        op_item=_ints(i for i, _ in operations),
        op_resource=_ints(r for _, r in operations),
        op_hours=_floats(hours for hours, _ in operations.values()),
        op_setup_hours=_floats(setup for _, setup in operations.values()),
        regular_hours=table([resource.regular_hours for resource in plant.resources]),
        overtime_hours=table([resource.overtime_hours for resource in plant.resources]),
        overtime_cost=table([resource.overtime_cost for resource in plant.resources]),
        storage_capacity=table([storage.capacity for storage in plant.storages]),
    )
    for array in arrays:
        array.setflags(write=False)
    return arrays


def _operations(plant: Plant, makes: Sequence[Make]) -> dict[tuple[int, int], tuple[float, float]]:
    """Hours a unit and hours a run, by item and resource: two visits to one resource add up."""
    resource_at = {resource.id: r for r, resource in enumerate(plant.resources)}
    merged: dict[tuple[int, int], tuple[float, float]] = {}
    for i, make in enumerate(makes):
        for step in make.operations:
            key = i, resource_at[step.resource]
            hours, setup = merged.get(key, (0, 0))
            merged[key] = hours + step.hours_per_unit, setup + step.setup_hours
    return merged


def _top_down(count: int, bom: Sequence[tuple[int, int, float]]) -> Ints:
    parents: dict[int, list[int]] = {i: [] for i in range(count)}
    for parent, component, _ in bom:
        parents[component].append(parent)
    return _ints(TopologicalSorter(parents).static_order())


def _starts(owners: Sequence[int], count: int) -> Ints:
    return np.searchsorted(_ints(owners), np.arange(count + 1)).astype(np.int64)


def _floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, np.float64)


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def smallest_lots(data: ProblemArrays) -> Floats:
    step = np.where(data.lot_multiple > 0, data.lot_multiple, 1.0)
    whole = np.maximum(1.0, np.ceil(data.min_lot / step - 1e-9)) * step
    return np.where(data.lot_multiple > 0, whole, data.min_lot)


def must_ship(data: ProblemArrays) -> Bools:
    """Where late demand is a violation: customers who may wait do so until the last period."""
    horizon = data.demand.shape[1]
    return ~data.may_wait[:, None] | (np.arange(horizon) == horizon - 1)


def hours_per_good_unit(data: ProblemArrays) -> Floats:
    """By item and resource, down the whole bill of materials, without set-ups and scrap_per_run."""
    hours = np.zeros((len(data.bought), len(data.regular_hours)))
    hours[data.op_item, data.op_resource] = data.op_hours
    for i in data.top_down[::-1].tolist():
        lines = slice(data.bom_start[i], data.bom_start[i + 1])
        hours[i] += data.bom_quantity[lines] @ hours[data.bom_component[lines]]
        hours[i] *= data.gross_factor[i]
    return hours
