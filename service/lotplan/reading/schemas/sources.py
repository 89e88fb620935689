"""The ways to supply an item: buying it, making it, or a list of sources that each do one of these."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from marshmallow import Schema, validates_schema

from lotplan.reading.json_text import Steps
from lotplan.reading.schemas.containers import ById, ListOf, Record, entries
from lotplan.reading.schemas.field_faults import invalid
from lotplan.reading.schemas.fields import Number, Reference, Series, Text, Whole

NAME = "Words for people, shown beside the id."


class _LeadTime(Series):
    number = Whole()
    component = "WholeSeries"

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


class _LotSchema(Schema):
    lead_time = _LeadTime("Whole periods from start to arrival, by start period.", default=0)
    lead_time_days = Number("In place of lead_time: calendar days from start to arrival.", nullable=True)
    min_lot = Number("Fewest good units in a lot.", default=0)
    lot_multiple = Number("A lot is a multiple of so many good units; 0 sets no rule.", nullable=True)
    max_lot = Number(
        "Most good units in a run. A larger lot is several runs, each with its set-up or order cost.",
        above_zero=True,
        nullable=True,
    )
    max_per_period = _Cap("Most good units started in a period; null is no limit.", nullable=True)
    unit_cost = Series("Money per good unit, in the start period.", default=0)
    family = Reference("family", "The id of the family whose set-up or order cost it shares.", nullable=True)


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


class BuySchema(_LotSchema):
    """How an item is bought."""

    order_cost = Series("Money per order.", default=0)
    price_breaks = _PriceBreaks(
        Record(PriceBreakSchema),
        "Prices for larger lots. Below the first, unit_cost holds; without one, no smaller lot is bought.",
        nullable=True,
    )


class MakeSchema(_LotSchema):
    """How an item is made. A run of q good units works on q / yield + scrap_per_run gross units."""

    setup_cost = Series("Money per run.", default=0)
    components = ById("item", Number(), "Item id → units per gross unit.", nullable=True)
    operations = ListOf(Record(OperationSchema), "Hours on resources.", nullable=True)
    yield_ = Number(
        "Share of gross units that is good.", above_zero=True, most=1, default=1, name_in_json="yield"
    )
    scrap_per_run = Number("Gross units lost in each run.", default=0)
    scrap_cost = Number("Money per unit lost to yield or scrap_per_run.", default=0)


class SourceSchema(Schema):
    """A supplier, machine or recipe: it has exactly one of `buy` and `make`."""

    id = Text("Unique among the item's sources.", required=True)
    name = Text(NAME, nullable=True)
    buy = Record(BuySchema, nullable=True)
    make = Record(MakeSchema, nullable=True)

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _buys_or_makes(self, _: Any, sent: Mapping[str, Any], **__: Any) -> None:
        require_one_of(sent, "source", "buy", "make")


def require_one_of(sent: Mapping[str, Any], kind: str, *names: str) -> None:
    given = [name for name in names if sent.get(name) is not None]
    if len(given) != 1:
        found = f"both {given[0]} and {given[1]}" if given else f"neither {' nor '.join(names)}"
        raise invalid("buy_or_make", f"This {kind} has {found}; give it exactly one, if only buy: {{}}.")


def ways_of(item: Any) -> Iterator[tuple[Steps, Any]]:
    """Each object that holds an item's `buy` or `make`, with the way to it, however faulty the item is."""
    if sources := entries(item, "sources"):
        yield from ((("sources", at), source) for at, source in enumerate(sources))
    else:
        yield (), item


def supplies_of(item: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each `buy` or `make` of a valid item, with which of the two it is."""
    return ((kind, way[kind]) for _, way in ways_of(item) for kind in ("buy", "make") if kind in way)


def lead_time_of(way: Mapping[str, Any]) -> int | list[int]:
    return way["buy" if "buy" in way else "make"].get("lead_time", 0)
