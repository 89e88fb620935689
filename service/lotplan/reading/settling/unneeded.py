"""Leaves out of a large item master what no demand, safety stock or order needs, at any level."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from lotplan.domain import Finding
from lotplan.reading.graphs import reached
from lotplan.reading.json_text import Loaded
from lotplan.reading.schemas.containers import entries, member
from lotplan.reading.schemas.plant import ids_of
from lotplan.reading.schemas.scope import scope
from lotplan.reading.schemas.sources import sent_supplies, supplies_of
from lotplan.reading.tables.notes import about_ids
from lotplan.reading.tables.options import ORDER_PARTS

_BILLS = ("components", "components_per_run", "by_products")


def needed_items(request: Loaded) -> tuple[set[str], set[str]]:
    """What is wanted, the inputs of all its sources, and what yields it. The plant may be faulty.

    Also the same with what is in stock or under way, whose value its components may have to give.
    """
    listed = entries(request, "plant", "items")
    items = {id_: listed[at] for at, id_ in ids_of(request["plant"], "items")}
    producers = defaultdict(list)
    for id_, item in items.items():
        for make in sent_supplies(item, "make"):
            for product in products if isinstance(products := make.get("by_products"), dict) else ():
                producers[product].append(id_)

    def related(id_: str) -> Iterator[str]:
        yield from producers.get(id_, ())
        for supply in sent_supplies(items.get(id_), "make", "transfer"):
            yield from (part for bill in map(supply.get, _BILLS) if isinstance(bill, dict) for part in bill)
            if isinstance(origin := supply.get("from"), str):
                yield origin

    needed = reached(_wanted(request, items), related)
    kept = needed | reached(stocked_items(request) - needed, related)
    return needed, kept or reached(list(items)[:1], related)  # a plant has at least one item


def _wanted(request: Loaded, items: Mapping[str, Loaded]) -> Iterator[str]:
    for part in ("demand", "forecast"):
        yield from (id_ for id_, series in request.get(part, {}).items() if any(series))
    for part in ("demand", "demand_rows", "forecast"):
        yield from {row.item for row in scope().booked.get(part, ()) if row.quantity}
    yield from (id_ for id_, units in request.get("opening_stock", {}).items() if units < 0)
    options = request.get("options", {})
    yield from (order["item"] for part in ORDER_PARTS for order in (request | options).get(part, ()))
    yield from options.get("periods_of_supply", ())
    floors = ((id_, item["safety_stock"]) for id_, item in items.items() if item.get("safety_stock"))
    yield from (id_ for id_, floor in floors if not isinstance(floor, list) or any(floor))
    set_ups = (member(own, "set_up_for", "item") for own in entries(request, "plant", "resources"))
    yield from (id_ for id_ in set_ups if isinstance(id_, str))


def stocked_items(request: Loaded) -> set[str]:
    """Those in stock or under way."""
    rows = (row for part in ("receipts", "numbered_receipts") for row in scope().booked.get(part, ()))
    stocked = {id_ for id_, units in request.get("opening_stock", {}).items() if units}
    return (
        stocked
        | {id_ for id_, own in request.get("receipts", {}).items() if any(own)}
        | {r.item for r in rows}
    )


def drop_unneeded(request: Loaded) -> tuple[Sequence[Loaded], list[Finding]]:
    """What is in stock or under way stays, to be priced, but cannot be ordered. Returns the needed items."""
    plant, needed, stocked = request["plant"], needed_items(request)[0], stocked_items(request)
    unneeded = [item["id"] for item in plant["items"] if item["id"] not in needed]
    kept = [
        item if item["id"] in needed else _idle(item)
        for item in plant["items"]
        if item["id"] in needed or item["id"] in stocked
    ]
    plant["items"] = kept or [_idle(plant["items"][0])]
    for part in ("opening_stock", "receipts"):
        if part in request:
            request[part] = {
                id_: own for id_, own in request[part].items() if id_ in needed or id_ in stocked
            }
    return [item for item in kept if item["id"] in needed], not_planned(unneeded)


def not_planned(ids: Sequence[str]) -> list[Finding]:
    return about_ids("not_planned", ids, "Nothing needs these items, so they are not planned: {}.")


def _idle(item: Loaded) -> Loaded:
    """A purchase that is always closed keeps its stock under material_holding."""
    is_bought = {kind for kind, _ in supplies_of(item)} == {"buy"}
    kept = {name: own for name, own in item.items() if name not in ("buy", "make", "transfer", "sources")}
    return {**kept, "buy": {"max_per_period": 0}} if is_bought else {**kept, "sources": []}
