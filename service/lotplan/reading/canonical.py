"""Builds the domain's objects from a valid canonical request."""

from collections.abc import Iterable
from typing import Any

from lotplan.domain import (
    Buy,
    Finding,
    Item,
    Make,
    Operation,
    Options,
    Order,
    Plant,
    Problem,
    Resource,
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
            resources=tuple(Resource(**_frozen(resource)) for resource in plant.get("resources", ())),
            storages=tuple(Storage(**_frozen(storage)) for storage in plant.get("storages", ())),
            currency=plant.get("currency"),
        ),
        opening_stock=request.get("opening_stock", {}),
        demand=_frozen(request["demand"]),
        receipts=_frozen(request.get("receipts", {})),
        firm_orders=build_orders(request.get("firm_orders", ())),
    )


def build_options(options: Loaded) -> Options:
    planning = {name: value for name, value in options.items() if name != "reading"}
    return Options(warm_start=build_orders(planning.pop("warm_start", ())), **planning)


def build_orders(rows: Iterable[Loaded]) -> tuple[Order, ...]:
    return tuple(Order(row["item"], row["period"], row["quantity"]) for row in rows)


def _item(item: Loaded) -> Item:
    fields = _frozen(item)
    if "buy" in item:
        return Item(source=Buy(**_frozen(fields.pop("buy"))), **fields)
    make = _frozen(fields.pop("make"))
    make["operations"] = tuple(Operation(**step) for step in make.get("operations", ()))
    if "yield" in make:
        make["yield_"] = make.pop("yield")
    return Item(source=Make(**make), **fields)


def _frozen(fields: Loaded) -> Loaded:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in fields.items()}
