"""What items cost to buy, and what they are worth."""

from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from typing import Any

from lotplan.reading.schemas.sources import supplies_of

Loaded = dict[str, Any]


def settle_prices(supply: Loaded) -> None:
    """Without a `unit_cost` below them, the first of the price breaks is the least that can be bought."""
    breaks = sorted(supply.pop("price_breaks", ()), key=lambda step: step["min_quantity"])
    if breaks and ("unit_cost" not in supply or not breaks[0]["min_quantity"]):
        first = breaks.pop(0)
        supply["unit_cost"] = first["unit_cost"]
        if first["min_quantity"] > supply.get("min_lot", 0):
            supply["min_lot"] = first["min_quantity"]
    if breaks:
        supply["price_breaks"] = breaks


def item_values(items: Sequence[Loaded]) -> dict[str, float | None]:
    """Its own, or else the lowest price, or else its components' by its first bill. None if nothing tells."""
    values = {item["id"]: item.get("value", min(_prices(item), default=None)) for item in items}
    bills = {item["id"]: _first_bill(item) for item in items if values[item["id"]] is None}
    for id_ in TopologicalSorter(bills).static_order():
        parts = [
            units * own for part, units in bills.get(id_, {}).items() if (own := values[part]) is not None
        ]
        if parts:
            values[id_] = sum(parts)
    return values


def _prices(item: Loaded) -> Iterator[float]:
    for kind, supply in supplies_of(item):
        for priced in (supply, *supply.get("price_breaks", ())) if kind == "buy" else ():
            price = priced.get("unit_cost", 0)
            yield from filter(None, price if isinstance(price, list) else [price])


def _first_bill(item: Loaded) -> dict[str, float]:
    return next((supply["components"] for _, supply in supplies_of(item) if supply.get("components")), {})
