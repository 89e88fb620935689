"""What a lot of each source gives, takes and loads, and when."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from lotplan.domain.graph import Arcs, component_numbers, order_items
from lotplan.domain.plant import Make, Plant, Transfer
from lotplan.domain.source_rows import SourceRow
from lotplan.domain.tables import Ints, floats, ints, positions, starts_of


def derive_flows(plant: Plant, rows: Sequence[SourceRow], due: Ints) -> dict[str, Any]:
    """The signed flows of all sources, their inputs alone, and the order of the items that follows."""
    item_at = positions(plant.items)
    flows: list[tuple[Any, ...]] = [
        (s, *flow) for s, row in enumerate(rows) for flow in _flows_of(row, item_at)
    ]
    source, item = (ints(flow[k] for flow in flows) for k in (0, 1))
    per_unit, per_run = (floats(flow[k] for flow in flows) for k in (2, 3))
    is_input, start = per_unit + per_run < 0, starts_of(source, len(rows))
    is_by_product = ~is_input & (np.arange(len(flows)) != start[source])

    bill: Arcs = []
    others: Arcs = []
    for s, i in zip(source[is_input].tolist(), item[is_input].tolist(), strict=True):
        (others if isinstance(rows[s].source, Transfer) else bill).append((rows[s].item, i))
    for s, i in zip(source[is_by_product].tolist(), item[is_by_product].tolist(), strict=True):
        # Its need is netted against its main product's lots, and may call for more of their inputs.
        own = slice(start[s], start[s + 1])
        others += [(rows[s].item, i), *((i, taken) for taken in item[own][is_input[own]].tolist())]
    top_down, scc_start = order_items(len(plant.items), bill, others)
    scc = component_numbers(top_down, scc_start)
    on_cycle = np.diff(scc_start)[scc] > 1
    on_cycle[[tail for tail, head in others if tail == head]] = True
    return {
        "flow_start": start,
        "flow_source": source,
        "flow_item": item,
        "flow_period": np.where(is_input[:, None], np.arange(due.shape[1]), due[source]),
        "flow_per_unit": per_unit,
        "flow_per_run": per_run,
        "bom_start": starts_of(source[is_input], len(rows)),
        "bom_source": source[is_input],
        "bom_component": item[is_input],
        "bom_per_unit": np.abs(per_unit[is_input]),
        "bom_per_run": np.abs(per_run[is_input]),
        "is_by_product": np.bincount(item[is_by_product], minlength=len(plant.items)) > 0,
        "top_down": top_down,
        "scc_start": scc_start,
        "scc": scc,
        "on_cycle": on_cycle,
    }


def _flows_of(row: SourceRow, item_at: Mapping[str | None, int]) -> Iterator[tuple[int, float, float]]:
    """Item, amount for a good unit and amount for a set-up: the product, by-products, then inputs."""
    yield row.item, 1.0, 0.0
    source = row.source
    if isinstance(source, Transfer):
        yield item_at[source.from_], -1.0, 0.0
    elif isinstance(source, Make):
        per_unit, per_run = source.gross_per_unit, source.scrap_per_run
        for name, units in source.by_products.items():
            if units > 0:
                yield item_at[name], units * per_unit, units * per_run
        for name in {**source.components, **source.components_per_run}:
            units, each_run = source.components.get(name, 0), source.components_per_run.get(name, 0)
            if units + each_run > 0:
                yield item_at[name], -units * per_unit, -(units * per_run + each_run)


def derive_loads(plant: Plant, rows: Sequence[SourceRow]) -> dict[str, Any]:
    """The hours of all sources, by resource and offset. Two visits to a resource in one period add up."""
    resource_at, family_at = positions(plant.resources), positions(plant.families)
    loads: list[tuple[Any, ...]] = []
    for s, row in enumerate(rows):
        if not isinstance(make := row.source, Make):
            continue
        hours: dict[tuple[str, int], tuple[float, float]] = {}
        for step in make.operations:
            for offset in range(step.offset, step.offset + step.span):
                per_gross, per_setup = hours.get((step.resource, offset), (0.0, 0.0))
                hours[step.resource, offset] = (
                    per_gross + step.hours_per_unit / step.span,
                    per_setup + step.setup_hours / step.span,
                )
        shared = plant.families[family_at[make.family]].setup_hours if make.family in family_at else {}
        for (name, offset), (per_gross, per_setup) in hours.items():
            per_unit, per_run = per_gross * make.gross_per_unit, per_setup + per_gross * make.scrap_per_run
            loads.append(
                (s, resource_at[name], offset, per_unit, per_run, 0 if offset else shared.get(name, 0))
            )
    source, resource, offsets = (ints(load[k] for load in loads) for k in range(3))
    return {
        "op_start": starts_of(source, len(rows)),
        "op_source": source,
        "op_resource": resource,
        "op_offset": offsets,
        "op_per_unit": floats(load[3] for load in loads),
        "op_per_run": floats(load[4] for load in loads),
        "op_family_hours": floats(load[5] for load in loads),
    }
