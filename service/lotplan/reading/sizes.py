"""Refuses plants that are too large to plan."""

from collections.abc import Sequence
from typing import Any

from lotplan.domain import Problem
from lotplan.reading import limits
from lotplan.reading.errors import too_large
from lotplan.reading.lead_acid import is_lead_acid, item_count
from lotplan.reading.schemas.containers import entries
from lotplan.reading.schemas.plant import KINDS
from lotplan.reading.schemas.sources import SUPPLY_KINDS, sent_supplies

_LINES = ("components", "components_per_run", "by_products", "operations")


def check_listed_size(plant: Any, periods: int) -> None:
    """Only counts, on a plant that is not validated yet."""
    if is_lead_acid(plant):
        _check("/plant/batteries", item_count(plant), "item", periods)
        return
    if (count := len(entries(plant, "items"))) > limits.MAX_LISTED_ITEMS:
        raise too_large("/plant/items", count, "items", limits.MAX_LISTED_ITEMS)
    for kind in ("resource", "storage", "family"):
        _check(f"/plant/{KINDS[kind]}", len(entries(plant, KINDS[kind])), kind, periods)


def check_needed_size(plant: Any, needed: Sequence[Any], periods: int) -> None:
    """The same for the items that are planned."""
    _check("/plant/items", len(needed), "item", periods)
    if (idle := (len(plant["items"]) - len(needed)) * periods) > limits.MAX_IDLE_PERIODS:
        raise too_large("/opening_stock", idle, "item-periods of unneeded stock", limits.MAX_IDLE_PERIODS)
    supplies = [supply for item in needed for supply in sent_supplies(item, *SUPPLY_KINDS)]
    sources = sum(len(entries(item, "sources")) or 1 for item in needed)
    sources += sum(len(entries(supply, "price_breaks")) for supply in supplies)
    if sources > limits.MAX_SOURCES:
        raise too_large("/plant/items", sources, "sources and price breaks", limits.MAX_SOURCES)
    if sources * periods > limits.MAX_SOURCE_PERIODS:
        raise too_large("/plant/items", sources * periods, "source-periods", limits.MAX_SOURCE_PERIODS)
    lists = (supply.get(name) for supply in supplies for name in _LINES)
    lines = sum(len(lines) for lines in lists if isinstance(lines, dict | list))
    if lines > limits.MAX_LINES:
        raise too_large("/plant/items", lines, "components and operations", limits.MAX_LINES)
    if lines * periods > limits.MAX_LINE_PERIODS:
        what = "components and operations times periods"
        raise too_large("/plant/items", lines * periods, what, limits.MAX_LINE_PERIODS)


def most_scenarios(problem: Problem) -> int:
    """How many fit in memory: the problem, plan and orders of each are held to the end."""
    plans = limits.MAX_SCENARIO_PERIODS // max(1, len(problem.plant.items) * len(problem.periods))
    return max(1, min(plans - 1, limits.MAX_SCENARIOS))


def check_scenario_count(base: Problem, count: int) -> None:
    if count > (most := most_scenarios(base)):
        raise too_large("/scenarios", count, "scenarios of a plant of this size", most)


def _check(path: str, count: int, kind: str, periods: int) -> None:
    if count > limits.MAX_ITEMS:
        raise too_large(path, count, KINDS[kind], limits.MAX_ITEMS)
    if count * periods > limits.MAX_ITEM_PERIODS:
        raise too_large(path, count * periods, f"{kind}-periods", limits.MAX_ITEM_PERIODS)
