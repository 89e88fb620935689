"""What items cost to buy, and what they are worth."""

from collections.abc import Iterator, Sequence

from lotplan.reading.json_text import Loaded
from lotplan.reading.schemas.sources import supplies_of
from lotplan.reading.settling.bills import top_down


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
    """Its own, or its lowest price, or its components' by its first bill, or that at a site that ships it.

    None if nothing tells.
    """
    values = {item["id"]: item.get("value", min(_prices(item), default=None)) for item in items}
    supplies = {item["id"]: _value_from(item) if values[item["id"]] is None else [] for item in items}
    bottom_up = [id_ for id_ in reversed(top_down(supplies)) if supplies[id_]]
    # A value crosses at least one lane in each round.
    for _ in range(1 + len({item.get("site") for item in items})):
        before = dict(values)
        for id_ in bottom_up:
            known = [
                sum(parts)
                for supply in supplies[id_]
                if (
                    parts := [
                        n * own for part, n in _bill(supply).items() if (own := values[part]) is not None
                    ]
                )
            ]
            values[id_] = min(known, default=None)
        if values == before:
            break
    return values


def _prices(item: Loaded) -> Iterator[float]:
    for kind, supply in supplies_of(item):
        for priced in (supply, *supply.get("price_breaks", ())) if kind == "buy" else ():
            price = priced.get("unit_cost", 0)
            yield from filter(None, price if isinstance(price, list) else [price])


def _value_from(item: Loaded) -> list[Loaded]:
    supplies = [supply for _, supply in supplies_of(item)]
    return [own for own in supplies if own.get("components")][:1] or [
        own for own in supplies if "from" in own
    ]


def _bill(supply: Loaded) -> dict[str, float]:
    return supply.get("components") or {supply["from"]: 1}
