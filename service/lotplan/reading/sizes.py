"""Refuses plants that are too large to plan."""

from typing import Any

from lotplan.reading import limits
from lotplan.reading.errors import too_large
from lotplan.reading.lead_acid import is_lead_acid, item_count
from lotplan.reading.schemas.containers import entries, member


def check_plant_size(plant: Any, periods: int) -> None:
    """Only counts, on a plant that is not validated yet."""
    if is_lead_acid(plant):
        _check("/plant/batteries", item_count(plant), "item", periods)
        return
    for kind in ("item", "resource", "storage"):
        _check(f"/plant/{kind}s", len(entries(plant, f"{kind}s")), kind, periods)
    lists = (
        member(item, "make", name)
        for item in entries(plant, "items")
        for name in ("components", "operations")
    )
    lines = sum(len(lines) for lines in lists if isinstance(lines, dict | list))
    if lines > limits.MAX_LINES:
        raise too_large("/plant/items", lines, "components and operations", limits.MAX_LINES)
    if lines * periods > limits.MAX_LINE_PERIODS:
        what = "components and operations times periods"
        raise too_large("/plant/items", lines * periods, what, limits.MAX_LINE_PERIODS)


def _check(path: str, count: int, kind: str, periods: int) -> None:
    if count > limits.MAX_ITEMS:
        raise too_large(path, count, f"{kind}s", limits.MAX_ITEMS)
    if count * periods > limits.MAX_ITEM_PERIODS:
        raise too_large(path, count * periods, f"{kind}-periods", limits.MAX_ITEM_PERIODS)
