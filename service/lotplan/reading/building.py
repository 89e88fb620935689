"""Builds the domain's objects from a settled request."""

from collections.abc import Iterable

from lotplan.domain import (
    Buy,
    Demand,
    Family,
    Item,
    Make,
    Operation,
    Options,
    Order,
    OrderUnit,
    Plant,
    PriceBreak,
    Problem,
    Receipt,
    Resource,
    SetUp,
    Source,
    Stock,
    Storage,
    Transfer,
)
from lotplan.reading.json_text import Loaded
from lotplan.reading.schemas.sources import SUPPLY_KINDS
from lotplan.reading.settling.details import rest_of
from lotplan.reading.settling.settle import Settled
from lotplan.reading.values.numbers import tidy


def build_problem(settled: Settled) -> Problem:
    """Rows with details come first, and then what else each item and period has."""
    request, labels = settled.request, settled.horizon.labels
    plant, demand, receipts = request["plant"], settled.demand, settled.receipts
    return Problem(
        periods=tuple(labels),
        calendar=settled.calendar,
        plant=Plant(
            items=tuple(map(_item, plant["items"])),
            resources=tuple(map(_resource, plant.get("resources", ()))),
            storages=tuple(Storage(**_frozen(storage)) for storage in plant.get("storages", ())),
            families=tuple(Family(**_frozen(family)) for family in plant.get("families", ())),
            currency=plant.get("currency"),
        ),
        stock_rows=_stock(settled),
        demand_rows=(
            *(row for row in demand if row.period is not None),
            *(Demand(*cell) for cell in rest_of(request["demand"], demand, labels)),
            *(row for row in demand if row.period is None),
        ),
        receipt_rows=(
            *receipts,
            *(Receipt(*cell) for cell in rest_of(request.get("receipts", {}), receipts, labels)),
        ),
        firm_orders=build_orders(request.get("firm_orders", ())),
        previous_orders=build_orders(request["previous_orders"]) if "previous_orders" in request else None,
        frozen_periods=min(request.get("options", {}).get("frozen_periods", 0), len(request["periods"])),
    )


def build_options(options: Loaded) -> Options:
    planning = {
        name: value for name, value in options.items() if name not in ("reading", "answers", "frozen_periods")
    }
    return Options(warm_start=build_orders(planning.pop("warm_start", ())), **planning)


def build_orders(rows: Iterable[Loaded]) -> tuple[Order, ...]:
    return tuple(Order(**{name: row[name] for name in row if name != "released"}) for row in rows)


def _stock(settled: Settled) -> tuple[Stock, ...]:
    rest = dict(settled.request.get("opening_stock", {}))
    for row in settled.stock:
        rest[row.item] = tidy(round(rest[row.item] - row.quantity, 9))
    return (*settled.stock, *(Stock(item, units) for item, units in rest.items() if units > 0))


def _resource(resource: Loaded) -> Resource:
    fields = _frozen(resource)
    if "set_up_for" in fields:
        fields["set_up_for"] = SetUp(**fields["set_up_for"])
    return Resource(**fields)


def _item(item: Loaded) -> Item:
    fields = _frozen(item)
    plain = {kind: fields.pop(kind) for kind in SUPPLY_KINDS if kind in item}
    ways = [plain] if plain else fields.pop("sources")
    return Item(sources=tuple(map(_source, ways)), **fields)


def _source(way: Loaded) -> Source:
    kind = next(kind for kind in SUPPLY_KINDS if kind in way)
    fields = _frozen(way[kind])
    fields.update(id=way.get("id"), name=way.get("name"))
    if kind != "make":
        fields["price_breaks"] = tuple(PriceBreak(**_frozen(step)) for step in fields.get("price_breaks", ()))
        if "order_unit" in fields:
            fields["order_unit"] = OrderUnit(**fields["order_unit"])
        return Buy(**fields) if kind == "buy" else Transfer(from_=fields.pop("from"), **fields)
    fields["operations"] = tuple(Operation(**step) for step in fields.get("operations", ()))
    if "yield" in fields:
        fields["yield_"] = fields.pop("yield")
    return Make(**fields)


def _frozen(fields: Loaded) -> Loaded:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in fields.items()}
