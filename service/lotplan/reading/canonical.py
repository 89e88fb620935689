"""Builds the domain's objects from a valid canonical request."""

from collections.abc import Iterable
from typing import Any

from lotplan.domain import (
    Buy,
    Family,
    Finding,
    Item,
    Make,
    Operation,
    Options,
    Order,
    Plant,
    PriceBreak,
    Problem,
    Receipt,
    Resource,
    SetUp,
    Source,
    Storage,
)

Loaded = dict[str, Any]


def settle_stock(request: Loaded) -> list[Finding]:
    """Turn negative opening stock into demand, and keep under `demand` only the items that have some."""
    stock, demand, periods = request.get("opening_stock", {}), request.get("demand", {}), request["periods"]
    warnings = []
    for item in [item for item, units in stock.items() if units < 0]:
        owed = -stock.pop(item)
        demand.setdefault(item, [0] * len(periods))[0] += owed
        message = f"The opening stock of {item} is {-owed:.10g}; that is planned as demand in {periods[0]}."
        warnings.append(
            Finding(code="negative_stock", id=item, period=periods[0], amount=owed, message=message)
        )
    request["demand"] = {item: series for item, series in demand.items() if any(series)}
    return warnings


def build_problem(request: Loaded) -> Problem:
    plant = request["plant"]
    return Problem(
        periods=tuple(request["periods"]),
        plant=Plant(
            items=tuple(map(_item, plant["items"])),
            resources=tuple(map(_resource, plant.get("resources", ()))),
            storages=tuple(Storage(**_frozen(storage)) for storage in plant.get("storages", ())),
            families=tuple(Family(**_frozen(family)) for family in plant.get("families", ())),
            currency=plant.get("currency"),
        ),
        opening_stock=request.get("opening_stock", {}),
        demand=_frozen(request["demand"]),
        receipts=_frozen(request.get("receipts", {})),
        numbered_receipts=tuple(Receipt(**row) for row in request.get("numbered_receipts", ())),
        firm_orders=build_orders(request.get("firm_orders", ())),
        previous_orders=build_orders(request["previous_orders"]) if "previous_orders" in request else None,
        frozen_periods=min(request.get("options", {}).get("frozen_periods", 0), len(request["periods"])),
    )


def build_options(options: Loaded) -> Options:
    planning = {name: value for name, value in options.items() if name not in ("reading", "frozen_periods")}
    return Options(warm_start=build_orders(planning.pop("warm_start", ())), **planning)


def build_orders(rows: Iterable[Loaded]) -> tuple[Order, ...]:
    return tuple(
        Order(row["item"], row["period"], row["quantity"], row.get("source"), row.get("carried_over", False))
        for row in rows
    )


def _resource(resource: Loaded) -> Resource:
    fields = _frozen(resource)
    if "set_up_for" in fields:
        fields["set_up_for"] = SetUp(**fields["set_up_for"])
    return Resource(**fields)


def _item(item: Loaded) -> Item:
    fields = _frozen(item)
    ways = fields.pop("sources", None) or [
        {kind: fields.pop(kind) for kind in ("buy", "make") if kind in item}
    ]
    return Item(sources=tuple(map(_source, ways)), **fields)


def _source(way: Loaded) -> Source:
    fields = _frozen(way["buy" if "buy" in way else "make"])
    fields.update(id=way.get("id"), name=way.get("name"))
    if "buy" in way:
        fields["price_breaks"] = tuple(PriceBreak(**_frozen(step)) for step in fields.get("price_breaks", ()))
        return Buy(**fields)
    fields["operations"] = tuple(Operation(**step) for step in fields.get("operations", ()))
    if "yield" in fields:
        fields["yield_"] = fields.pop("yield")
    return Make(**fields)


def _frozen(fields: Loaded) -> Loaded:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in fields.items()}
