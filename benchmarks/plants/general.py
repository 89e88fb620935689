"""Plants of other trades, of the kinds that the lot-sizing literature uses."""

from itertools import pairwise

import numpy as np

from benchmarks.plants.schedule import schedule
from benchmarks.plants.spec import Json, Spec
from lotplan.domain import Floats

_ITEMS_A_RESOURCE = 30


def single_level(spec: Spec, rng: np.random.Generator) -> Json:
    """Products that compete for a machine, with set-up hours and no overtime."""
    items, demand = [], {}
    for k in range(spec.items):
        setup_cost, setup_hours = 200 * int(rng.integers(1, 6)), 10 * int(rng.integers(1, 6))
        machine = f"machine-{k // _ITEMS_A_RESOURCE + 1}"
        items.append(_item(f"P{k + 1}", int(rng.integers(1, 6)), setup_cost, machine, 1, setup_hours))
        quantities = rng.integers(75, 126, spec.periods).astype(float)
        quantities[:4] *= rng.random(spec.periods)[:4] > 0.25
        demand[f"P{k + 1}"] = quantities
    return _with_level_hours(spec, items, demand, rng)


def multi_level(spec: Spec, rng: np.random.Generator) -> Json:
    """Six levels with shared components and spare-part demand; hours follow the load, overtime is dear."""
    depth = min(6, spec.items)
    shares = np.array([1, 3, 5, 7, 11, 13][:depth])
    counts = 1 + rng.multinomial(spec.items - depth, shares / shares.sum())
    levels, demand = [], {}
    for level, count in enumerate(counts):
        levels.append([])
        for k in range(count):
            name, resource = f"P{level + 1}-{k + 1}", f"R{level + 1}-{k // _ITEMS_A_RESOURCE + 1}"
            setup_cost = round(rng.uniform(20, 40) * rng.choice([1, 1, 4]), 2)
            levels[-1].append(_item(name, 1, setup_cost, resource, 1, int(rng.choice([5, 10, 20]))))
            mean = 80 if level == 0 else 14 / level
            demand[name] = np.round(np.maximum(0, rng.normal(mean, 0.2 * mean, spec.periods)))
    for parents, components in reversed(list(pairwise(levels))):
        _link(parents, components, 0.1, rng)
        cost = {item["id"]: item["holding_cost"] for item in components}
        for parent in parents:
            parent["holding_cost"] += sum(cost[name] for name in parent["make"]["components"])
    items = [item for level in levels for item in level]
    _add_rules(spec, items, demand, rng)
    resources = []
    for name, work in _work(items, demand).items():
        smooth = np.convolve(np.pad(work, 1, mode="edge"), np.ones(3) / 3, mode="valid")
        regular = np.ceil(smooth / spec.load)
        overtime = {"overtime_hours": float(regular.max()) / 2, "overtime_cost": 100}
        resources.append({"id": name, "regular_hours": regular.tolist(), **overtime})
    return {"plant": {"resources": resources, "items": items}, "demand": demand}


def packaging(spec: Spec, rng: np.random.Generator) -> Json:
    """Packs of bulk goods, and from 24 items on their blends: lumpy demand that may wait, and no overtime.

    Bulk can cost more to hold than the packs made of it, so echelon holding costs can be negative.
    """
    blends = spec.items // 6 if spec.items >= 24 else 0
    packs = max(1, int((spec.items - blends) * 0.48))
    levels, demand = [], {}
    for stage, count in (("pack", packs), ("bulk", spec.items - blends - packs), ("blend", blends)):
        level = []
        for k in range(count):
            name, line = f"{stage}-{k + 1}", f"{stage}-line-{k // _ITEMS_A_RESOURCE + 1}"
            costs = round(rng.lognormal(-1.1, 0.7), 4), round(rng.uniform(56, 230), 2)
            level.append(_item(name, *costs, line, round(rng.uniform(0.5, 1.5), 2), 0))
            if stage == "pack":
                level[-1]["backlog_cost"] = round(costs[0] * rng.choice([1.5, 3]), 4)
                demand[name] = _lumpy_demand(spec.periods, rng)
        if level and levels:
            _link(levels[-1], level, 0.25, rng)
        levels.append(level)
    for pack in levels[0]:
        pack["make"]["components"] = dict.fromkeys(
            pack["make"]["components"], int(rng.choice([1, 1, 2, 4, 9]))
        )
    items = [item for level in levels for item in level]
    request = _with_level_hours(spec, items, demand, rng)
    # Restate every line in 15 hours a period, of which a set-up takes about half an hour.
    hours = {resource["id"]: resource["regular_hours"] for resource in request["plant"]["resources"]}
    for item in items:
        step = item["make"]["operations"][0]
        step["hours_per_unit"] = float(f"{step['hours_per_unit'] * 15 / hours[step['resource']]:.4g}")
        step["setup_hours"] = round(rng.uniform(0.28, 0.55), 2)
    for resource in request["plant"]["resources"]:
        resource["regular_hours"] = 15
    return request


def _item(name: str, holding: float, setup_cost: float, resource: str, hours: float, setup: float) -> Json:
    step = {"resource": resource, "hours_per_unit": hours, "setup_hours": setup}
    make = {"setup_cost": setup_cost, "components": {}, "operations": [step]}
    return {"id": name, "holding_cost": holding, "make": make}


def _link(parents: list[Json], components: list[Json], sharing: float, rng: np.random.Generator) -> None:
    """Every parent gets a component and every component a parent; some get a second."""
    for k in range(max(len(parents), len(components))):
        name = components[k % len(components)]["id"]
        parents[k % len(parents)]["make"]["components"][name] = 1
        if rng.random() < sharing:
            parents[rng.integers(len(parents))]["make"]["components"][name] = 1


def _lumpy_demand(periods: int, rng: np.random.Generator) -> Floats:
    """Spells of orders and spells of none."""
    pause = rng.uniform(0.03, 0.3)
    active, demand = True, np.zeros(periods)
    for t, quantity in enumerate(rng.lognormal(8, 1) * rng.lognormal(0, 0.35, periods)):
        active = rng.random() > pause if active else rng.random() < 0.35
        demand[t] = 100 * np.ceil(quantity / 100) * active
    return demand


def _with_level_hours(spec: Spec, items: list[Json], demand: Json, rng: np.random.Generator) -> Json:
    _add_rules(spec, items, demand, rng)
    resources = [
        {"id": name, "regular_hours": round(work.mean() / spec.load) + 1}
        for name, work in _work(items, demand).items()
    ]
    return {"plant": {"resources": resources, "items": items}, "demand": demand}


def _work(items: list[Json], demand: Json) -> dict[str, Floats]:
    """Each resource's hours when everything is made just in time."""
    work = schedule(items, demand, None).work
    return {
        name: work[name] for name in sorted({item["make"]["operations"][0]["resource"] for item in items})
    }


def _add_rules(spec: Spec, items: list[Json], demand: Json, rng: np.random.Generator) -> None:
    """Lead times go to components, where there are any; lot rules to half of the items."""
    components = {name for item in items for name in item["make"]["components"]}
    lots = schedule(items, demand, None).lots
    for item in items:
        if spec.lead_times and (item["id"] in components or not components):
            item["make"]["lead_time"] = 1
        if spec.lot_rules and rng.random() < 0.5:
            usual = max(4, lots[item["id"]].mean())
            rule, share = ("min_lot", 1.5) if rng.random() < 0.5 else ("lot_multiple", 0.25)
            item["make"][rule] = float(f"{usual * share:.1g}")
