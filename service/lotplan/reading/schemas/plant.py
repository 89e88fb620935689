"""A plant in the general form."""

from collections.abc import Iterator
from typing import Any

from marshmallow import Schema, validates_schema

from lotplan.domain.calendar import WEEKDAYS
from lotplan.reading.errors import shown
from lotplan.reading.graphs import cycles_in, cycles_through
from lotplan.reading.json_text import Loaded, Steps
from lotplan.reading.limits import MAX_TEXT
from lotplan.reading.schemas.calendar import Dated, HoursExceptionSchema, calendar_field
from lotplan.reading.schemas.containers import ById, ListOf, Record, entries, member, without_nulls
from lotplan.reading.schemas.field_faults import FieldFault, invalid, raise_any
from lotplan.reading.schemas.fields import Choice, Flag, Metadata, Number, Reference, Series, Text
from lotplan.reading.schemas.scope import scope
from lotplan.reading.schemas.sources import (
    NAME,
    SUPPLY_KINDS,
    BuySchema,
    LeadTime,
    MakeSchema,
    SourceSchema,
    TransferSchema,
    WholeSeries,
    require_one_of,
    ways_of,
)

KINDS = {"item": "items", "resource": "resources", "storage": "storages", "family": "families"}
"""What a plant defines by id, with the field that lists them."""


class SetUpSchema(Schema):
    """What a resource is set up for."""

    item = Reference("item", "The item's id.", required=True)
    source = Text("The id of one of its sources; by default the first.")


class HoursSchema(Schema):
    """The hours of a resource, or of a battery plant's stage."""

    regular_hours = Series("Hours a period, at no further cost. Required without hours_per_day.")
    hours_per_day = Number("In place of regular_hours: hours on each working day.")
    overtime_hours = Series("Further hours a period, paid by the hour.", default=0)
    overtime_hours_per_day = Number("In place of overtime_hours: hours on each working day.")
    working_days = ListOf(
        Choice(WEEKDAYS), "Its own days of the week, in place of the plant's.", at_least_one=True
    )
    exceptions = Dated(Record(HoursExceptionSchema), "Dates with other hours, such as a breakdown.")

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _has_hours(self, _: Loaded, sent: Loaded, **__: Any) -> None:
        if "regular_hours" not in sent and sent.get("hours_per_day") is None:
            raise invalid(
                "missing_field", "regular_hours is missing; add it, or hours_per_day.", "regular_hours"
            )


class ResourceSchema(HoursSchema):
    """A machine, line or crew whose hours the items share."""

    id = Text("Unique among resources.", required=True)
    name = Text(NAME)
    site = Text("Where it is.")
    overtime_cost = Series("Money per hour of overtime.", default=0)
    carry_over = Flag("It keeps its set-up from one period to the next.", default=False)
    set_up_for = Record(SetUpSchema, "With carry_over: its set-up at the start.")


class StorageSchema(Schema):
    """Space that the stock of several items shares."""

    id = Text("Unique among storages.", required=True)
    name = Text(NAME)
    site = Text("Where it is.")
    capacity = Series("Limit on the sum of storage_factor × end-of-period stock.", required=True)


class FamilySchema(Schema):
    """What its members pay once together in each period in which any of them starts a lot."""

    id = Text("Unique among families.", required=True)
    name = Text(NAME)
    order_cost = Series("Money per period, such as a supplier's freight.", default=0)
    setup_cost = Series("Money per period, such as for a change of colour.", default=0)
    setup_hours = ById("resource", Number(), "Resource id → hours per period.")


class ItemSchema(Schema):
    """Anything that is kept or planned: it has exactly one of `buy`, `make`, `transfer` and `sources`."""

    id = Text("Unique among items.", required=True)
    name = Text(NAME)
    site = Text("Where it is. With lanes and without sku, the item is read as ID@SITE.")
    sku = Text("The number that it has at every site.")
    unit = Text("The unit of all its quantities, such as kg.")
    value = Number(
        "Money per unit, for the rates in defaults. If absent, its lowest price or its components' sum."
    )
    holding_cost = Series("Money per unit of end-of-period stock.", default=0)
    backlog_cost = Number(
        "Money per late unit and period. If present, customers may wait until the last period."
    )
    unmet_cost = Number(
        "With backlog_cost: money per unit that is still late after the last period, which is then allowed."
    )
    shortage_weight = Number(
        "What one late unit counts against other items' when not all demand can be met.",
        above_zero=True,
        default=1,
    )
    safety_stock = Series("Units wanted in stock at the end of a period.", default=0)
    safety_days = Number("Its safety stock is at least its demand of the next so many calendar days.")
    safety_stock_cost = Number(
        "Money per unit and period below safety stock. If absent, safety stock ranks before all cost."
    )
    max_stock = Number("Most units in stock at the end of a period; 0 if it cannot be kept.")
    shelf_life = WholeSeries("What arrives in a period can be used until the end of so many periods later.")
    shelf_life_days = Number("In place of shelf_life: days from the first day of the period of arrival.")
    sellable_days = Number("Days of life that customers want left. They shorten shelf_life_days and expires.")
    waste_cost = Number("Money per unit that expires.", default=0)
    storage = Reference("storage", "The id of the storage that holds its stock.")
    storage_factor = Number("Space in that storage per unit.", default=1)
    buy = Record(BuySchema)
    make = Record(MakeSchema)
    transfer = Record(TransferSchema)
    sources = ListOf(
        Record(SourceSchema),
        "Several ways to supply it, the usual one first. With none, it cannot be ordered.",
    )
    metadata = Metadata("The caller's own notes.")

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _has_one_supply(self, _: Loaded, sent: Loaded, **__: Any) -> None:
        require_one_of(sent, "item", *SUPPLY_KINDS, "sources")

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _may_wait_if_unmet(self, _: Loaded, sent: Loaded, **__: Any) -> None:
        if (
            sent.get("unmet_cost") is not None
            and sent.get("backlog_cost") is None
            and not scope().has_backlog_rate
        ):
            message = "unmet_cost needs backlog_cost, since unmet demand waits first; add it, if only as 0."
            raise invalid("missing_field", message, "unmet_cost")


class _Item(Record):
    def read(self, value: Any) -> Loaded:
        return value if id(value) in scope().valid else super().read(value)


class DefaultsSchema(Schema):
    """What holds for each item or source that does not say otherwise."""

    holding_rate = Number("holding_cost, as a share of the item's value a year, such as 0.25.")
    backlog_rate = Number("backlog_cost of the items with demand, in the same terms.")
    order_cost = Number("Money per order.")
    setup_cost = Number("Money per run.")
    whole_units = ListOf(Text(), "Units, such as EA, whose items have a lot_multiple of 1.")


class LaneSchema(Schema):
    """A route between two sites: a transfer for each item that both have."""

    from_ = Reference("site", "The site that ships.", required=True, name_in_json="from")
    to = Reference("site", "The site that receives.", required=True)
    lead_time = LeadTime("Whole periods from start to arrival, by start period.", default=0)
    lead_time_days = Number("In place of lead_time: calendar days.")
    unit_cost = Series("Money per unit.", default=0)
    order_cost = Series("Money per period in which anything starts on the lane.", default=0)
    items = ListOf(Text(), "The numbers of the only items that travel on it.")


class PlantSchema(Schema):
    """Any plant: items with their bills of materials, and the resources and storages that they share."""

    currency = Text("The unit of all money, such as USD.")
    exchange_rates = ById(
        "currency", Number(above_zero=True), "For tables: currency → the plant's money for one of it."
    )
    calendar = calendar_field()
    defaults = Record(DefaultsSchema)
    resources = ListOf(Record(ResourceSchema))
    storages = ListOf(Record(StorageSchema))
    families = ListOf(Record(FamilySchema))
    lanes = ListOf(
        Record(LaneSchema), "With these, even none, items and rows may be named by number and site."
    )
    items = ListOf(_Item(ItemSchema), at_least_one=True, required=True)

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _records_agree(self, _: Loaded, sent: Loaded, **__: Any) -> None:
        """Reads what was sent, so that these faults are reported together with those of single fields."""
        checks = (cycles_of, _all_repeated_ids, _long_operations_with_carry_over, _idle_set_ups)
        raise_any(fault for check in checks for fault in check(sent))


def ids_of(plant: Any, name: str) -> list[tuple[int, str]]:
    """The position and id of each record that has one, however faulty the plant is otherwise."""
    return [
        (at, id_)
        for at, record in enumerate(entries(plant, name))
        if isinstance(record, dict) and isinstance(id_ := record.get("id"), str) and len(id_) <= MAX_TEXT
    ]


def repeated_ids(holder: Any, name: str, *steps: str | int) -> Iterator[FieldFault]:
    """`steps` lead from the plant to the holder of the list."""
    first: dict[str, int] = {}
    for at, id_ in ids_of(holder, name):
        if first.setdefault(id_, at) != at:
            message = f"The id {shown(id_)} is that of an earlier entry too; give each its own."
            yield FieldFault("duplicate_id", message, (*steps, name, at, "id"))


def _all_repeated_ids(plant: Loaded) -> Iterator[FieldFault]:
    for name in KINDS.values():
        yield from repeated_ids(plant, name)
    for at, item in enumerate(entries(plant, "items")):
        if entries(item, "sources")[1:]:
            yield from repeated_ids(item, "sources", "items", at)


def _idle_set_ups(plant: Loaded) -> Iterator[FieldFault]:
    items = {id_: plant["items"][at] for at, id_ in ids_of(plant, "items")}
    for at, id_ in ids_of(plant, "resources"):
        resource, steps = plant["resources"][at], ("resources", at, "set_up_for")
        item, source = (member(resource, "set_up_for", name) for name in ("item", "source"))
        if not (isinstance(item, str) and item in items and isinstance(source, str | None)):
            continue
        if not resource.get("carry_over"):
            message = "Only a resource with carry_over keeps a set-up; set that to true, or leave this out."
            yield FieldFault("missing_field", message, steps)
        way = next((w for own, w in ways_of(items[item]) if source in (None, own and member(w, "id"))), None)
        if way is None and source is not None:
            yield FieldFault("unknown_source", scope().unknown_source(item, source), (*steps, "source"))
        elif all(member(step, "resource") != id_ for step in entries(way, "make", "operations")):
            which = "" if way is items[item] else f", by its source {shown(member(way, 'id'))},"
            message = f"{shown(item)}{which} has no operation on {shown(id_)}; name what runs there."
            yield FieldFault("no_operation", message, steps)


def _long_operations_with_carry_over(plant: Loaded) -> Iterator[FieldFault]:
    keeping = [id_ for at, id_ in ids_of(plant, "resources") if plant["resources"][at].get("carry_over")]
    for at, item in enumerate(entries(plant, "items") if keeping else ()):
        for steps, way in ways_of(item):
            for k, step in enumerate(entries(way, "make", "operations")):
                for name, usual in ("offset", 0), ("span", 1), ("offset_days", 0), ("span_days", 0):
                    if member(step, name) not in (None, usual) and member(step, "resource") in keeping:
                        message = (
                            f"{shown(step['resource'])} has carry_over, so its operations take no {name}."
                        )
                        place = ("items", at, *steps, "make", "operations", k, name)
                        yield FieldFault("long_operation", message, place)


def cycles_of(plant: Loaded) -> Iterator[FieldFault]:
    """Transfers alone may form a cycle, and by-products may feed back."""
    position = {id_: at for at, id_ in reversed(ids_of(plant, "items"))}
    bills: dict[str, dict[str, Steps]] = {id_: {} for id_ in sorted(position, key=position.__getitem__)}
    transfers = []
    for id_, at in position.items():
        for steps, way in ways_of(plant["items"][at]):
            for name in ("components", "components_per_run"):
                bill = member(way, "make", name)
                for component in without_nulls(bill) if isinstance(bill, dict) else ():
                    bills[id_].setdefault(component, ("items", at, *steps, "make", name, component))
            if (origin := member(way, "transfer", "from")) == id_:
                message = f"{shown(id_)} cannot come from itself; name the item at the other site."
                yield FieldFault("cycle", message, ("items", at, *steps, "transfer", "from"))
            elif isinstance(origin, str):
                transfers.append((id_, origin))
    for *_, place, message in (*cycles_in(bills, shown), *cycles_through(bills, transfers, shown)):
        yield FieldFault("cycle", message, place)
