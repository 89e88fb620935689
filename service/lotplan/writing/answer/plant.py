"""What an answer repeats of its request, so that it can be read alone: periods, names, units and sites."""

from collections.abc import Sequence
from typing import Any

from lotplan.domain import Plant
from lotplan.reading.request import Request
from lotplan.reading.request_schema import FORMAT_VERSION
from lotplan.writing.answer.findings import Answer


def with_plant(request: Request, fields: Answer) -> Answer:
    """A whole answer, with these fields near its top."""
    plant = request.problem.plant
    repeated = {"names": _names(plant), "units": _by_id(plant.items, "unit")}
    if has_sites(plant):
        sites = {kind: _by_id(getattr(plant, kind), "site") for kind in ("items", "resources", "storages")}
        repeated |= {"sites": sites, "skus": _by_id(plant.items, "sku")}
    periods = list(request.problem.periods)
    return with_request(request, {"currency": plant.currency, **fields, **repeated, "periods": periods})


def with_request(request: Request, fields: Answer) -> Answer:
    """With what every kind of answer has: its version, the periods' days, and the caller's metadata."""
    answer: Answer = {"format_version": FORMAT_VERSION, **fields}
    if calendar := request.problem.calendar:
        days = zip(calendar.starts, calendar.ends, strict=True)
        answer["period_dates"] = [{"start": str(start), "end": str(end)} for start, end in days]
    return answer | ({} if request.metadata is None else {"metadata": request.metadata})


def has_sites(plant: Plant) -> bool:
    return any(item.site is not None or item.sku is not None for item in plant.items)


def _names(plant: Plant) -> Answer:
    """A source's id is its item's own, so sources are listed by item."""
    kinds = {
        kind: _by_id(getattr(plant, kind), "name") for kind in ("items", "resources", "storages", "families")
    }
    return kinds | {
        "sources": {item.id: own for item in plant.items if (own := _by_id(item.sources, "name"))}
    }


def _by_id(records: Sequence[Any], field: str) -> dict[str, str]:
    return {own.id: value for own in records if own.id is not None and (value := getattr(own, field))}
