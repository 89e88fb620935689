"""A maker of assembled goods, as an ERP holds it: wide bills, spare parts, goods for resale, idle items."""

from collections import defaultdict

import numpy as np

from benchmarks.plants.spec import Json, Spec, source
from lotplan.domain import Floats

# Top-down. The share of all items, the share of these that is sold, and the components of each.
_TIERS = {
    "product": (0.20, 0.7, (12, 16)),
    "module": (0.15, 0.6, (6, 11)),
    "assembly": (0.08, 0.3, (2, 7)),
    "blank": (0.05, 0.0, (1, 2)),
    "part": (0.17, 0.3, None),
    "accessory": (0.08, 1.0, None),
    "idle": (0.27, 0.0, None),
}
_SAFETY_STOCK = {"product": 80, "module": 300, "assembly": 400, "accessory": 5}
_STAGES = ("forming", "welding", "machining", "painting", "finishing", "sub-assembly", "final-assembly")
_ITEMS_A_SHOP = 504  # each shop has all stages; components are shared between shops
_HOLDING = 0.004  # of an item's value, a week


def assembly(spec: Spec, rng: np.random.Generator) -> Json:
    """Weeks. It always has lead times and lot rules, and its load is net of opening stock and receipts."""
    tiers = {
        tier: [f"{tier}-{k + 1}" for k in range(max(1, round(share * spec.items)))]
        for tier, (share, *_) in _TIERS.items()
    }
    others = sum(map(len, tiers.values())) - len(tiers["idle"])
    tiers["idle"] = [f"idle-{k + 1}" for k in range(spec.items - others)]
    shops = max(1, round(spec.items / _ITEMS_A_SHOP))
    campaigns = rng.random(spec.periods) < 0.17  # weeks in which dealers stock up
    items: list[Json] = []
    value: dict[str, float] = {}
    demand, opening, receipts, below = {}, {}, {}, []
    for tier, (_, sold, width) in reversed(_TIERS.items()):
        # A few components go into most bills.
        popularity = rng.permutation(1 / np.arange(1, len(below) + 1) ** 0.8)
        for k, name in enumerate(tiers[tier]):
            if width:
                make = _make(tier, k % shops + 1, _bill(below, popularity, width, rng), rng)
                item = {"id": name, "make": make}
                value[name] = rng.uniform(5, 25) + sum(value[c] * n for c, n in make["components"].items())
            else:
                item, value[name] = {"id": name, "buy": _buy(tier, rng)}, rng.lognormal(1.5, 0.9)
            holding, safety = round(_HOLDING * value[name], 4), _SAFETY_STOCK.get(tier, 700)
            item |= {"holding_cost": holding, "safety_stock": safety, "safety_stock_cost": 2.5 * holding}
            opening[name] = round(safety * rng.uniform(0.6, 1.9) * (rng.random() < 0.85))
            if (k == 0 and tier == "product") or rng.random() < sold:
                item["backlog_cost"], demand[name] = 12 * holding, _demand(tier, campaigns, rng)
            if tier == "part" and rng.random() < 0.25:
                receipts[name] = 500 * (np.arange(spec.periods) == rng.integers(3))
            items.append(item)
        if tier not in ("idle", "accessory"):
            below += tiers[tier]
    items.reverse()
    supply = {name: stock + np.sum(receipts.get(name, 0)) for name, stock in opening.items()}
    return {
        "plant": {"resources": _resources(spec, items, demand, supply, rng), "items": items},
        "opening_stock": opening,
        "demand": demand,
        "receipts": {name: series.tolist() for name, series in receipts.items()},
    }


def _bill(below: list[str], popularity: Floats, width: tuple[int, int], rng: np.random.Generator) -> Json:
    count = min(rng.integers(*width), (len(below) + 3) // 4)
    chosen = rng.choice(len(below), count, replace=False, p=popularity / popularity.sum())
    return {below[k]: int(rng.choice([1, 2, 4], p=[0.85, 0.12, 0.03])) for k in chosen}


def _make(tier: str, shop: int, components: Json, rng: np.random.Generator) -> Json:
    if tier == "product":
        stages = [len(_STAGES) - 1]
    else:  # more than half have no routing
        stages = sorted(rng.permutation(len(_STAGES) - 1)[: rng.choice([0, 0, 0, 0, 1, 2, 3, 5])])
    operations = [
        {
            "resource": f"{_STAGES[stage]}-{shop}",
            "hours_per_unit": rng.uniform(0.5, 1.5),
            "setup_hours": int(rng.integers(1, 5)),
        }
        for stage in stages
    ]
    rules = {"setup_cost": 10 * int(rng.integers(5, 13)), "lead_time": 1, "lot_multiple": 1}
    return {**rules, "components": components, "operations": operations}


def _buy(tier: str, rng: np.random.Generator) -> Json:
    lead_times = [2, 3, 3, 4] if tier == "part" else [2, 3, 4, 5, 6, 8, 10, 16]
    return {
        "order_cost": 10 * int(rng.integers(4, 9)),
        "lead_time": int(rng.choice(lead_times)),
        "min_lot": int(rng.choice([1, 1, 50, 200, 1000])),
        "lot_multiple": 1,
    }


def _demand(tier: str, campaigns: np.ndarray, rng: np.random.Generator) -> Floats:
    """A trickle from single customers, except for spare parts, and dealers' orders on top."""
    size = rng.lognormal(1.8 if tier in ("accessory", "part") else 0.7, 0.6)
    trickle = rng.poisson(size, len(campaigns)) * (tier not in ("module", "assembly"))
    return trickle + np.ceil(12 * size * rng.lognormal(0, 0.5, len(campaigns))) * campaigns


def _resources(
    spec: Spec, items: list[Json], demand: Json, supply: Json, rng: np.random.Generator
) -> list[Json]:
    """Scales the items' hours, so that each shop's first stage has the load and the others less."""
    need = defaultdict(float, {name: series.sum() for name, series in demand.items()})
    work: dict[str, float] = defaultdict(float)
    for item in items:
        units = max(0, need[item["id"]] - supply[item["id"]])
        for name, quantity in source(item).get("components", {}).items():
            need[name] += quantity * units
        for step in source(item).get("operations", []):
            work[step["resource"]] += step["hours_per_unit"] * units
    open_days = np.where(rng.random(spec.periods) < 0.12, 4, 5)
    hours = {name: open_days * 8 * int(rng.integers(10, 16)) for name in sorted(work)}
    loads = {
        name: spec.load * (1 if name.startswith(_STAGES[0]) else rng.uniform(0.3, 0.8)) for name in hours
    }
    for item in items:
        for step in source(item).get("operations", []):
            name = step["resource"]
            scale = loads[name] * hours[name].sum() / work[name] if work[name] else 0.1
            step["hours_per_unit"] = float(f"{step['hours_per_unit'] * scale:.3g}")
    return [{"id": name, "regular_hours": series.tolist()} for name, series in hours.items()]
