"""Turns a plant's fields into coefficients. Nothing that plans or prices reads those fields again."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from lotplan.domain.coefficients import Coefficients, within_lot_rules
from lotplan.domain.plant import Buy, Make, Plant, Source
from lotplan.domain.tables import Floats, Ints, starts_of


class SourceRow(NamedTuple):
    """One row of a plan."""

    item: int
    source: Source  # with this row's price
    first_price: int
    price_from: float


def source_rows(plant: Plant) -> tuple[SourceRow, ...]:
    rows: list[SourceRow] = []
    for i, item in enumerate(plant.items):
        for source in item.sources:
            prices = {0.0: source}
            breaks = source.price_breaks if isinstance(source, Buy) else ()
            for step in sorted(breaks, key=lambda step: step.min_quantity):
                least = max(source.min_lot, step.min_quantity)
                holds_from = least if least > max(source.min_lot, source.lot_multiple or 0) else 0.0
                prices[holds_from] = replace(source, unit_cost=step.unit_cost, min_lot=least)
            first = len(rows)
            rows += [SourceRow(i, priced, first, holds_from) for holds_from, priced in prices.items()]
    return tuple(rows)


def derive_coefficients(
    plant: Plant,
    rows: Sequence[SourceRow],
    *,
    opening_stock: Mapping[str, float],
    demand: Mapping[str, tuple[float, ...]],
    receipts: Mapping[str, tuple[float, ...]],
    firm: Floats,
    frozen_periods: int,
    set_up_for: Sequence[int],
) -> Coefficients:
    items, horizon = plant.items, firm.shape[1]
    frozen = np.arange(horizon) < frozen_periods
    by_source = _sources(plant, rows, firm, frozen)
    lines = _lines(plant, rows, by_source["gross_per_unit"], by_source["gross_per_run"])
    carry_over = np.array([resource.carry_over for resource in plant.resources], bool)
    fixed_steps = np.bincount(lines["op_source"], ~carry_over[lines["op_resource"]], len(rows))
    data = Coefficients(
        **_items(plant, horizon),
        **by_source,
        **lines,
        **_families(plant, horizon),
        opening_stock=_floats(opening_stock.get(item.id, 0) for item in items),
        demand=_table([demand.get(item.id, 0) for item in items], horizon),
        receipts=_table([receipts.get(item.id, 0) for item in items], horizon),
        source_start=starts_of(by_source["item"], len(items)),
        top_down=_top_down(len(items), by_source["item"][lines["bom_source"]], lines["bom_component"]),
        may_carry=(np.diff(lines["op_start"]) > 0) & (fixed_steps == 0),
        carry_over=carry_over,
        set_up_for=_ints(set_up_for),
        regular_hours=_table([resource.regular_hours for resource in plant.resources], horizon),
        overtime_hours=_table([resource.overtime_hours for resource in plant.resources], horizon),
        overtime_cost=_table([resource.overtime_cost for resource in plant.resources], horizon),
        storage_capacity=_table([storage.capacity for storage in plant.storages], horizon),
        frozen=frozen,
    )
    for array in data:
        array.setflags(write=False)
    return data


def _items(plant: Plant, horizon: int) -> dict[str, Any]:
    items, storage_at = plant.items, _positions(plant.storages)
    late_cost = _table([item.backlog_cost or 0 for item in items], horizon)
    late_cost[:, -1] += _floats(item.unmet_cost or 0 for item in items)
    must_ship = _table([item.backlog_cost is None for item in items], horizon) > 0
    must_ship[:, -1] = [item.unmet_cost is None for item in items]
    return {
        "bought": np.array([all(isinstance(source, Buy) for source in item.sources) for item in items], bool),
        "shortage_weight": _floats(item.shortage_weight for item in items),
        "safety_priced": np.array([item.safety_stock_cost is not None for item in items], bool),
        "safety_stock_cost": _floats(item.safety_stock_cost or 0 for item in items),
        "max_stock": _floats(np.inf if item.max_stock is None else item.max_stock for item in items),
        "storage": _ints(storage_at.get(item.storage, -1) for item in items),
        "storage_factor": _floats(item.storage_factor for item in items),
        "holding_cost": _table([item.holding_cost for item in items], horizon),
        "late_cost": late_cost,
        "must_ship": must_ship,
        "safety_stock": _table([item.safety_stock for item in items], horizon),
    }


def _sources(plant: Plant, rows: Sequence[SourceRow], firm: Floats, frozen: np.ndarray) -> dict[str, Any]:
    horizon, family_at = len(frozen), _positions(plant.families)
    sources = [row.source for row in rows]
    makes = _makes(rows)
    gross_per_unit = _floats(1 / make.yield_ for make in makes)
    gross_per_run = _floats(make.scrap_per_run for make in makes)
    scrap_cost = _floats(make.scrap_cost for make in makes)
    defects_per_unit, defects_per_run = scrap_cost * (gross_per_unit - 1), scrap_cost * gross_per_run

    min_lot = _floats(source.min_lot for source in sources)
    multiple = _floats(source.lot_multiple or 0 for source in sources)
    step = np.where(multiple > 0, multiple, 1.0)
    smallest = np.where(multiple > 0, np.maximum(1.0, np.ceil(min_lot / step - 1e-9)) * step, min_lot)
    lead_time = _table([source.lead_time for source in sources], horizon)
    due = np.minimum(np.arange(horizon) + lead_time, horizon).astype(np.int64)
    most = np.nan_to_num(
        _table([source.max_per_period for source in sources], horizon), nan=np.inf, posinf=np.inf
    )

    first_price = _ints(row.first_price for row in rows)
    firm_at_any_price = np.zeros_like(firm)
    np.add.at(firm_at_any_price, first_price, firm)
    firm_elsewhere = firm_at_any_price[first_price] - firm
    room = np.where((due < horizon) & ~frozen, most - firm - firm_elsewhere, 0.0)
    setup_cost = _table([s.order_cost if isinstance(s, Buy) else s.setup_cost for s in sources], horizon)
    setup_cost[(firm_elsewhere > 0) & (firm <= 0)] = 0  # an addition at another price shares the order
    unit_cost = _table([source.unit_cost for source in sources], horizon)
    return {
        "item": _ints(row.item for row in rows),
        "buys": np.array([isinstance(source, Buy) for source in sources], bool),
        "first_price": first_price,
        "price_from": _floats(row.price_from for row in rows),
        "min_lot": min_lot,
        "lot_multiple": multiple,
        "smallest_lot": smallest,
        "max_lot": _floats(source.max_lot or np.inf for source in sources),
        "family": _ints(family_at.get(source.family, -1) for source in sources),
        "gross_per_unit": gross_per_unit,
        "gross_per_run": gross_per_run,
        "defects_per_unit": defects_per_unit,
        "defects_per_run": defects_per_run,
        "due": due,
        "setup_cost": setup_cost,
        "unit_cost": unit_cost,
        "cost_per_run": setup_cost + defects_per_run[:, None],
        "cost_per_unit": unit_cost + defects_per_unit[:, None],
        "max_per_period": np.maximum(0.0, most - firm_elsewhere),
        "firm": firm,
        "largest_lot": within_lot_rules(room, smallest, multiple),
    }


def _lines(
    plant: Plant, rows: Sequence[SourceRow], gross_per_unit: Floats, gross_per_run: Floats
) -> dict[str, Any]:
    """Two visits to one resource add up."""
    item_at, resource_at = _positions(plant.items), _positions(plant.resources)
    family_hours: dict[str | None, Mapping[str, float]] = {f.id: f.setup_hours for f in plant.families}
    bom = []
    steps: dict[tuple[int, int], tuple[float, float, float]] = {}
    for s, make in enumerate(_makes(rows)):
        bom += [(s, item_at[name], quantity) for name, quantity in make.components.items() if quantity > 0]
        for step in make.operations:
            shared = family_hours.get(make.family, {}).get(step.resource, 0)
            key = s, resource_at[step.resource]
            hours, setup, _ = steps.setdefault(key, (0.0, 0.0, shared))
            steps[key] = hours + step.hours_per_unit, setup + step.setup_hours, shared
    parent, component = _ints(line[0] for line in bom), _ints(line[1] for line in bom)
    quantity = _floats(line[2] for line in bom)
    worker = _ints(s for s, _ in steps)
    per_gross, per_setup, per_family = (_floats(step[k] for step in steps.values()) for k in range(3))
    return {
        "bom_start": starts_of(parent, len(rows)),
        "bom_source": parent,
        "bom_component": component,
        "bom_per_unit": quantity * gross_per_unit[parent],
        "bom_per_run": quantity * gross_per_run[parent],
        "op_start": starts_of(worker, len(rows)),
        "op_source": worker,
        "op_resource": _ints(r for _, r in steps),
        "op_per_unit": per_gross * gross_per_unit[worker],
        "op_per_run": per_setup + per_gross * gross_per_run[worker],
        "op_family_hours": per_family,
    }


def _families(plant: Plant, horizon: int) -> dict[str, Any]:
    resource_at = _positions(plant.resources)
    steps = [
        (f, resource_at[name], hours)
        for f, family in enumerate(plant.families)
        for name, hours in family.setup_hours.items()
        if hours > 0
    ]
    return {
        "family_order_cost": _table([family.order_cost for family in plant.families], horizon),
        "family_setup_cost": _table([family.setup_cost for family in plant.families], horizon),
        "family_op_family": _ints(step[0] for step in steps),
        "family_op_resource": _ints(step[1] for step in steps),
        "family_op_hours": _floats(step[2] for step in steps),
    }


def _makes(rows: Sequence[SourceRow]) -> list[Make]:
    """A purchase counts as making with no components, hours or loss."""
    nothing = Make()
    return [row.source if isinstance(row.source, Make) else nothing for row in rows]


def _top_down(count: int, parents: Ints, components: Ints) -> Ints:
    above: dict[int, list[int]] = {i: [] for i in range(count)}
    for parent, component in zip(parents.tolist(), components.tolist(), strict=True):
        above[component].append(parent)
    return _ints(TopologicalSorter(above).static_order())


def _positions(records: Sequence[Any]) -> dict[str | None, int]:
    return {record.id: at for at, record in enumerate(records)}


def _table(series: Sequence[Any], horizon: int) -> Floats:
    """None becomes NaN."""
    values = np.empty((len(series), horizon))
    for k, row in enumerate(series):
        values[k] = row
    return values


def _floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, np.float64)


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)
