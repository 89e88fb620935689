"""Lead-acid battery plants: 6 shared items and 16 for each type, on nine stages."""

import numpy as np

from benchmarks.plants.schedule import schedule
from benchmarks.plants.spec import Json, Spec, source
from lotplan.domain import Floats

# Hours a unit, set-up hours, overtime cost
_STAGES = {
    "small-parts-casting": (1 / 9, 1, 12),
    "oxidation": (1 / 60, 4, 20),
    "paste-mixing": (1 / 70, 0.5, 15),
    "grid-casting": (1 / 480, 1, 25),
    "grid-pasting": (1 / 700, 0.5, 18),
    "curing": (1 / 900, 0, 5),
    "formation": (1 / 440, 0, 30),
    "washing-drying": (1 / 600, 0, 12),
    "assembly": (1 / 10, 2, 60),
}
_STORAGES = {"materials": 30_000, "oxide": 12_000, "plates": 150_000, "batteries": 6_000}  # at 176 hours
_OVERTIME = 104 / 176


def battery(spec: Spec, rng: np.random.Generator) -> Json:
    """Up to 12 periods are months, more are weeks. Lot rules bring set-up hours, yield and backlog."""
    months = 1 if spec.periods <= 12 else 12 / 52
    items, demand = _shared_items(), {}
    for k in range(max(1, (spec.items - 6) // 16)):
        items += _type_items(f"T{k + 1:02}", rng)
        demand[items[-1]["id"]] = _seasonal_demand(spec.periods, months, rng)
    for item in items:
        item["holding_cost"] = round(item["holding_cost"] * months, 6)
        if spec.lead_times and item["id"].startswith("cured-plate"):
            item["make"]["lead_time"] = 1
        if spec.lot_rules:
            _add_lot_rules(item)

    work = schedule(items, demand, None).work
    regular = max(hours.mean() for hours in work.values()) / spec.load / (1 + _OVERTIME)
    hours = {"regular_hours": round(regular, 2), "overtime_hours": round(regular * _OVERTIME, 2)}
    scale = regular / (176 * months) * min(1, 0.45 / spec.load)  # a busier plant has no more room
    return {
        "plant": {
            "resources": [
                {"id": name, **hours, "overtime_cost": stage[2]} for name, stage in _STAGES.items()
            ],
            "storages": [{"id": name, "capacity": round(room * scale)} for name, room in _STORAGES.items()],
            "items": items,
        },
        "opening_stock": {name: round(series[0] * rng.uniform(0.2, 1)) for name, series in demand.items()},
        "demand": demand,
    }


def _bought(name: str, holding_cost: float, order_cost: float, space: float = 1) -> Json:
    return {
        "id": name,
        "holding_cost": holding_cost,
        "storage": "materials",
        "storage_factor": round(space, 2),
        "buy": {"order_cost": order_cost},
    }


def _made(
    name: str, holding_cost: float, setup_cost: float, stage: str, parts: Json, **fields: object
) -> Json:
    step = {"resource": stage, "hours_per_unit": round(_STAGES[stage][0], 8)}
    make = {"setup_cost": setup_cost, "components": parts, "operations": [step]}
    return {"id": name, "holding_cost": holding_cost, **fields, "make": make}


def _shared_items() -> list[Json]:
    oxide = _made("lead-oxide", 0.06, 60, "oxidation", {"pure-lead": 0.94}, storage="oxide")
    oxide["make"] |= {"scrap_per_run": 360, "scrap_cost": 0.42}
    return [
        _bought("pure-lead", 0.05, 300),
        _bought("soft-alloy", 0.055, 300),
        _bought("hard-alloy", 0.06, 300),
        _bought("chemicals-pos", 0.08, 85),
        _bought("chemicals-neg", 0.08, 85),
        oxide,
    ]


def _type_items(name: str, rng: np.random.Generator) -> list[Json]:
    positives = 6 * int(rng.integers(4, 8))
    plates = {"pos": positives, "neg": positives + 6 * int(rng.integers(0, 2))}
    size = round(sum(plates.values()) / 54 * rng.uniform(0.95, 1.05), 2)
    items = [
        _bought(f"separator-{name}", 0.001, 150, 0.02),
        _bought(f"container-{name}", 0.09 * size, 200, 2 * size),
        _made(f"small-parts-{name}", 0.07, 40, "small-parts-casting", {"soft-alloy": 1}),
    ]
    parts = dict(zip((item["id"] for item in items), (2 * positives, 1, round(0.7 * size, 2)), strict=True))
    for pole, paste_weight in (("pos", 0.11), ("neg", 0.1)):
        paste, grid, pasted, cured, charged, dry = (
            f"{part}-{name}-{pole}"
            for part in ("paste", "grid", "pasted-plate", "cured-plate", "charged-plate", "dry-plate")
        )
        items += [
            _made(paste, 0, 15, "paste-mixing", {"lead-oxide": 0.82, f"chemicals-{pole}": 0.02}, max_stock=0),
            _made(grid, 0.006, 50, "grid-casting", {"hard-alloy": 0.08}),
            _made(pasted, 0.014, 20, "grid-pasting", {grid: 1, paste: paste_weight}),
            _made(cured, 0.015, 5, "curing", {pasted: 1}),
            _made(charged, 0.018, 15, "formation", {cured: 1}, max_stock=0),
            _made(dry, 0.02, 10, "washing-drying", {charged: 1}, storage="plates"),
        ]
        parts[dry] = plates[pole]
    end = _made(
        f"battery-{name}", 1.6 * size, 120, "assembly", parts, storage="batteries", storage_factor=size
    )
    end["make"]["operations"][0]["hours_per_unit"] = round(size / 10, 4)
    return [*items, end]


def _seasonal_demand(periods: int, months: float, rng: np.random.Generator) -> Floats:
    year = 2 * np.pi * np.arange(periods) * months / 12
    season = 1 + rng.uniform(0.1, 0.55) * np.sin(year + rng.uniform(np.pi, 1.75 * np.pi))
    demand = rng.uniform(110, 520) * months * season * rng.uniform(0.7, 1.3, periods)
    return np.round(demand * (rng.random(periods) > 0.08))


def _add_lot_rules(item: Json) -> None:
    rules: dict[str, Json] = {
        "pure-lead": {"min_lot": 2000, "lot_multiple": 1000},
        "soft-alloy": {"min_lot": 500},
        "hard-alloy": {"min_lot": 2000},
        "lead-oxide": {"lot_multiple": 180},
        "separator": {"lot_multiple": 1000},
        "container": {"min_lot": 200},
        "charged-plate": {"yield": 0.98, "scrap_cost": 0.5},
        "battery": {"lot_multiple": 1},
    }
    source(item).update(rules.get(item["id"].split("-T")[0], {}))
    for step in source(item).get("operations", []):
        step["setup_hours"] = _STAGES[step["resource"]][1]
    if item["id"].startswith("battery"):
        item["backlog_cost"] = round(14 * item["storage_factor"], 1)
