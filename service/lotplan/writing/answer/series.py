"""An answer's figures by period, for items, resources and storages."""

from collections.abc import Sequence

import numpy as np

from lotplan.diagnosis.breaches import wasted_units
from lotplan.domain import Floats, Plant, Problem, Resource, Storage
from lotplan.evaluator import Flows
from lotplan.writing.answer.findings import Answer
from lotplan.writing.rounding import plain, rounded, tidy


def series_fields(problem: Problem, flows: Flows) -> Answer:
    data, plant, waste = problem.coefficients, problem.plant, wasted_units(flows)
    turnover = data.opening_stock[:, None] + np.cumsum(flows.arrivals + data.receipts, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        utilisation = np.where(data.regular_hours > 0, flows.hours / data.regular_hours, np.nan)
    return {
        "demand": where_any(plant, rounded(data.demand, data.demand, 12)),
        "stock": dict(
            zip((item.id for item in plant.items), plain(rounded(flows.stock, turnover)), strict=True)
        ),
        "waste": where_any(plant, rounded(waste, turnover)),
        "waste_cost": {
            plant.items[i].id: tidy(data.waste_cost[i] * waste[i].sum())
            for i in np.flatnonzero(waste.any(axis=1))
        },
        "component_use": where_any(plant, rounded(flows.used, flows.used)),
        "receipts": where_any(plant, rounded(data.receipts, data.receipts, 12)),
        "safety_stock": where_any(plant, data.safety_stock),
        "opening_stock": {
            plant.items[i].id: tidy(data.opening_stock[i]) for i in np.flatnonzero(data.opening_stock)
        },
        "resources": _by_id(
            plant.resources,
            regular_hours_used=rounded(flows.hours - flows.overtime, flows.hours),
            overtime_hours_used=rounded(flows.overtime, flows.hours),
            utilisation=rounded(utilisation, 1.0, 6),
            regular_hours=data.regular_hours,
            overtime_hours=data.overtime_hours,
        ),
        "storages": _by_id(
            plant.storages,
            space_used=rounded(flows.space, np.maximum(flows.space, data.storage_capacity)),
            capacity=data.storage_capacity,
        ),
    }


def where_any(plant: Plant, by_item: Floats) -> Answer:
    rows = np.flatnonzero(by_item.any(axis=1))
    return dict(zip((plant.items[i].id for i in rows.tolist()), plain(by_item[rows]), strict=True))


def _by_id(owners: Sequence[Resource | Storage], **tables: Floats) -> Answer:
    rows = {name: plain(table) for name, table in tables.items()}
    return {owner.id: {name: rows[name][at] for name in rows} for at, owner in enumerate(owners)}
