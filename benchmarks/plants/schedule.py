"""A plan built backwards from demand. It sizes a generated plant and proves that its demand can be met."""

import math
from collections import defaultdict
from dataclasses import dataclass
from graphlib import TopologicalSorter

import numpy as np

from benchmarks.plants.spec import Json, source
from lotplan.domain import Floats


@dataclass
class Schedule:
    lots: dict[str, Floats]
    stock: dict[str, Floats]
    opening_stock: dict[str, float]  # what could not be made in time
    work: dict[str, Floats]  # hours by resource, without set-ups


def schedule(items: list[Json], demand: dict[str, Floats], hours: dict[str, Floats] | None) -> Schedule:
    """Make everything as late as the hours allow; None is hours without limit."""
    horizon = len(next(iter(demand.values())))
    by_id = {item["id"]: item for item in items}

    def table() -> dict[str, Floats]:
        return defaultdict(lambda: np.zeros(horizon))

    needs, lots, stock, work = table(), table(), table(), table()
    for name, quantities in demand.items():
        needs[name] += quantities
    owed = dict.fromkeys(by_id, 0.0)  # needed in this period or later, and not yet scheduled
    levels = _levels(by_id)
    steps = {name: _steps(item, by_id) for name, item in by_id.items()}
    for t in reversed(range(horizon)):
        left = {resource: float(series[t]) for resource, series in (hours or {}).items()}
        for level in levels:
            for name in level:
                due = t + source(by_id[name]).get("lead_time", 0)
                if due < horizon:
                    stock[name][due] = owed[name]
                    owed[name] += float(needs[name][due])
            # The largest jobs first, so that small ones gather and share a set-up.
            for name in sorted(level, key=lambda name: -owed[name] * sum(s[1] for s in steps[name])):
                rule = source(by_id[name])
                limited = steps[name] if hours and by_id[name].get("max_stock") != 0 else []
                lot = _round_down(min([owed[name], *((left[r] - s) / h for r, h, s in limited)]), rule)
                if lot <= 0:
                    continue
                for resource, per_unit, per_run in limited:
                    left[resource] -= per_unit * lot + per_run
                lots[name][t] = lot
                owed[name] -= lot
                gross = lot / rule.get("yield", 1) + rule.get("scrap_per_run", 0)
                for component, quantity in rule.get("components", {}).items():
                    needs[component][t] += quantity * gross
                for step in rule.get("operations", []):
                    work[step["resource"]][t] += step["hours_per_unit"] * gross
    for name, item in by_id.items():
        for t in reversed(range(min(horizon, source(item).get("lead_time", 0)))):
            stock[name][t] = owed[name]
            owed[name] += float(needs[name][t])
    return Schedule(lots, stock, {name: rest for name, rest in owed.items() if rest > 1e-6}, work)


def _levels(by_id: dict[str, Json]) -> list[list[str]]:
    parents: dict[str, list[str]] = {name: [] for name in by_id}
    for name, item in by_id.items():
        for component in source(item).get("components", {}):
            parents[component].append(name)
    sorter, levels = TopologicalSorter(parents), []
    sorter.prepare()
    while sorter.is_active():
        levels.append(sorted(sorter.get_ready()))
        sorter.done(*levels[-1])
    return levels


def _steps(item: Json, by_id: dict[str, Json]) -> list[tuple[str, float, float]]:
    """Resource, hours a good unit and hours a run, with those of components that cannot be stored."""
    rule = source(item)
    steps = [
        (s["resource"], s["hours_per_unit"], s.get("setup_hours", 0)) for s in rule.get("operations", [])
    ]
    for name, quantity in rule.get("components", {}).items():
        if by_id[name].get("max_stock") == 0:
            steps += [(r, hours * quantity, setup) for r, hours, setup in _steps(by_id[name], by_id)]
    scrap = rule.get("scrap_per_run", 0)
    return [(r, hours / rule.get("yield", 1), setup + hours * scrap) for r, hours, setup in steps]


def _round_down(quantity: float, rule: Json) -> float:
    if multiple := rule.get("lot_multiple"):
        quantity = math.floor(quantity / multiple + 1e-9) * multiple
    return quantity if quantity >= max(rule.get("min_lot", 0), 1e-6) else 0.0
