"""The ways to supply an item: buying, making or transferring it, or a list of sources that each do one."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from marshmallow import Schema, validates_schema

from lotplan.reading.json_text import Steps
from lotplan.reading.limits import MAX_PERIODS
from lotplan.reading.schemas.containers import ById, ListOf, Record, member
from lotplan.reading.schemas.field_faults import invalid
from lotplan.reading.schemas.fields import Number, Reference, Series, Text, Whole

NAME = "Words for people, shown beside the id."
SUPPLY_KINDS = ("buy", "make", "transfer")


class WholeSeries(Series):
    number = Whole()
    component = "WholeSeries"


class LeadTime(WholeSeries):
    def read(self, value: Any) -> Any:
        if not isinstance(value, list):
            return super().read(value)
        periods = [int(number) for number in super().read(value)]
        for t, (earlier, later) in enumerate(pairwise(periods), 1):
            if later < earlier - 1:
                message = (
                    f"With {later} after {earlier}, a later start would arrive earlier; give at least "
                    f"{earlier - 1}, or make the quicker way a source of its own."
                )
                raise invalid("lead_time_order", message, t)
        return periods


class _Cap(Series):
    number = Number(nullable=True)
    component = "LimitSeries"


class OperationSchema(Schema):
    """What a run takes of one resource."""

    resource = Reference("resource", "The resource's id.", required=True)
    hours_per_unit = Number("Hours per gross unit.", default=0)
    setup_hours = Number("Hours per run.", default=0)
    offset = Whole("Periods from the lot's start to the first of these hours.", most=MAX_PERIODS, default=0)
    span = Whole(
        "Periods over which the hours are spread evenly. They end by the lot's arrival period.",
        least=1,
        most=MAX_PERIODS,
        default=1,
    )
    offset_days = Number("In place of offset: calendar days.")
    span_days = Number("In place of span: calendar days.")


class _LotSchema(Schema):
    lead_time = LeadTime("Whole periods from start to arrival, by start period.", default=0)
    lead_time_days = Number("In place of lead_time: calendar days from start to arrival.")
    min_lot = Number("Fewest good units in a lot.", default=0)
    lot_multiple = Number("A lot is a multiple of so many good units; 0 sets no rule.")
    max_lot = Number(
        "Most good units in a run. A larger lot is several runs, each with its set-up or order cost.",
        above_zero=True,
    )
    max_per_period = _Cap("Most good units started in a period; null is no limit.")
    unit_cost = Series("Money per good unit, in the start period.", default=0)
    family = Reference("family", "The id of the family whose set-up or order cost it shares.")


class PriceBreakSchema(Schema):
    """The price of every unit of a lot that is at least this large."""

    min_quantity = Number("Good units.", required=True)
    unit_cost = Series("Money per good unit, in the start period.", required=True)


class _PriceBreaks(ListOf):
    def read(self, value: Any) -> list[Any]:
        breaks, first = super().read(value), dict[float, int]()
        for at, step in enumerate(breaks):
            if first.setdefault(step["min_quantity"], at) != at:
                message = f"There is a price from {step['min_quantity']:g} already; keep one of the two."
                raise invalid("duplicate_id", message, at, "min_quantity")
        return breaks


class OrderUnitSchema(Schema):
    """The unit that a supplier sells in. Prices and lot rules stay in the item's unit."""

    name = Text("Such as Box of 100.", required=True)
    size = Number("How many of the item's units that is.", above_zero=True, required=True)


class BuySchema(_LotSchema):
    """How an item is bought."""

    order_cost = Series("Money per order.", default=0)
    price_breaks = _PriceBreaks(
        Record(PriceBreakSchema),
        "Prices for larger lots. Below the first, unit_cost holds; without one, no smaller lot is bought.",
    )
    order_unit = Record(OrderUnitSchema, "The unit in which orders are also given.")


class TransferSchema(BuySchema):
    """How an item comes from another site. It takes as many of the item there, in its start period."""

    from_ = Reference("item", "The item's id at the other site.", required=True, name_in_json="from")


class MakeSchema(_LotSchema):
    """How an item is made. A run of q good units works on q / yield + scrap_per_run gross units."""

    setup_cost = Series("Money per run.", default=0)
    components = ById("item", Number(), "Item id → units per gross unit.")
    components_per_run = ById("item", Number(), "Item id → units for each run that pays a set-up.")
    by_products = ById("item", Number(), "Item id → units per gross unit, which arrive with the lot.")
    supplier = Text("A subcontractor, who is sent the components. The lot is listed with the purchases.")
    operations = ListOf(Record(OperationSchema), "Hours on resources.")
    yield_ = Number(
        "Share of gross units that is good.", above_zero=True, most=1, default=1, name_in_json="yield"
    )
    scrap_per_run = Number("Gross units lost in each run.", default=0)
    scrap_cost = Number("Money per unit lost to yield or scrap_per_run.", default=0)


class SourceSchema(Schema):
    """A supplier, machine or recipe: it has exactly one of `buy`, `make` and `transfer`."""

    id = Text("Unique among the item's sources.", required=True)
    name = Text(NAME)
    buy = Record(BuySchema)
    make = Record(MakeSchema)
    transfer = Record(TransferSchema)

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _buys_or_makes(self, _: Any, sent: Mapping[str, Any], **__: Any) -> None:
        require_one_of(sent, "source", *SUPPLY_KINDS)


def require_one_of(sent: Mapping[str, Any], kind: str, *names: str) -> None:
    given = [name for name in names if sent.get(name) is not None]
    if len(given) != 1:
        found = f"both {given[0]} and {given[1]}" if given else f"neither {' nor '.join(names)}"
        raise invalid("buy_or_make", f"This {kind} has {found}; give it exactly one, if only buy: {{}}.")


def ways_of(item: Any) -> Iterator[tuple[Steps, Any]]:
    """Each object that holds one of an item's supplies, with the way to it, however faulty the item is."""
    if isinstance(sources := member(item, "sources"), list):
        yield from ((("sources", at), source) for at, source in enumerate(sources))
    else:
        yield (), item


def sent_supplies(item: Any, *kinds: str) -> list[dict[str, Any]]:
    """An item's supplies of these kinds, however faulty it is."""
    ways = item.get("sources") if isinstance(item, dict) else None
    found = []
    for way in ways if isinstance(ways, list) else (item,):
        for kind in kinds if isinstance(way, dict) else ():
            if isinstance(supply := way.get(kind), dict):
                found.append(supply)
    return found


def supplies_of(item: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each `buy`, `make` or `transfer` of a valid item, with which of these it is."""
    return ((kind, way[kind]) for way in item.get("sources", (item,)) for kind in SUPPLY_KINDS if kind in way)
