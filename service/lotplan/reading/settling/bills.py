"""The bills of a valid plant, by one source of each item, for estimates that come before any plan."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from lotplan.domain.graph import order_items
from lotplan.reading.json_text import Loaded
from lotplan.reading.limits import MAX_PERIODS
from lotplan.reading.schemas.sources import supplies_of


def inputs_of(supply: Loaded) -> dict[str, float]:
    """What one good unit takes. What a run takes counts as next to nothing, but is listed."""
    if "from" in supply:
        return {supply["from"]: 1}
    gross = 1 / supply.get("yield", 1)
    per_unit = {part: units * gross for part, units in supply.get("components", {}).items()}
    return dict.fromkeys(supply.get("components_per_run", ()), 1e-9) | per_unit


def top_down(inputs: Mapping[str, Sequence[Loaded]]) -> list[str]:
    """The items, each before the inputs of these supplies of it, unless transfers lead back to it."""
    ids = list(inputs)
    at = {id_: i for i, id_ in enumerate(ids)}
    bill, transfers = list[tuple[int, int]](), list[tuple[int, int]]()
    for id_, supplies in inputs.items():
        for supply in supplies:
            (transfers if "from" in supply else bill).extend(
                (at[id_], at[part]) for part in inputs_of(supply)
            )
    return [ids[i] for i in order_items(len(ids), bill, transfers)[0].tolist()]


def one_supply_each(
    items: Sequence[Loaded], choose: Callable[[Iterator[Loaded]], Loaded] = next
) -> dict[str, Loaded | None]:
    """By item, top down: its chosen `buy`, `make` or `transfer`; by default the first."""
    chosen = {
        item["id"]: [choose(supply for _, supply in supplies_of(item))] if item.get("sources", True) else []
        for item in items
    }
    return {id_: chosen[id_][0] if chosen[id_] else None for id_ in top_down(chosen)}


def slowest_supplies(items: Sequence[Loaded]) -> dict[str, Loaded | None]:
    return one_supply_each(items, partial(max, key=_lead_time))


def quickest_supplies(items: Sequence[Loaded]) -> dict[str, Loaded | None]:
    return one_supply_each(items, partial(min, key=_lead_time))


def _lead_time(supply: Loaded) -> tuple[int, float]:
    return at(supply.get("lead_time", 0), MAX_PERIODS), supply.get("lead_time_days", 0)


def at(series: Any, t: int) -> Any:
    """A series' value in a period. After the horizon, the last holds."""
    return series[min(t, len(series) - 1)] if isinstance(series, list) else series


def due_of(supply: Loaded, start: int) -> int:
    return start + at(supply.get("lead_time", 0), start)


def latest_start(supply: Loaded, due: int) -> int:
    """The last period in which a lot can start to arrive by `due`; negative if that is too late already."""
    lead_time = supply.get("lead_time", 0)
    start = due - (min(lead_time) if isinstance(lead_time, list) else lead_time)
    while start >= 0 and due_of(supply, start) > due:
        start = (
            min(start, len(lead_time)) - 1
            if due - at(lead_time, start) < len(lead_time)
            else due - lead_time[-1]
        )
    return start


def earliest_arrivals(supplies: Mapping[str, Loaded | None], start: int) -> dict[str, int]:
    """By item, when a lot arrives if there is no stock and the lowest level of its bill starts in `start`."""
    arrival: dict[str, int] = {}
    for id_, supply in reversed(list(supplies.items())):
        ready = max((arrival.get(part, start) for part in inputs_of(supply or {})), default=start)
        arrival[id_] = due_of(supply or {}, ready)
    return arrival
