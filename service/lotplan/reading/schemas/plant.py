"""A plant in the general form."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any

from marshmallow import Schema, validates_schema

from lotplan.reading.errors import shown
from lotplan.reading.limits import MAX_TEXT
from lotplan.reading.schemas.containers import ById, ListOf, Record, entries, member
from lotplan.reading.schemas.field_faults import FieldFault, invalid, raise_any
from lotplan.reading.schemas.fields import Metadata, Number, Reference, Series, Text, Whole

Loaded = dict[str, Any]


class ResourceSchema(Schema):
    """A machine, line or crew whose hours the items share."""

    id = Text("Unique among resources.", required=True)
    regular_hours = Series("Hours a period, at no further cost.", required=True)
    overtime_hours = Series("Further hours a period, paid by the hour.", default=0)
    overtime_cost = Series("Money per hour of overtime.", default=0)


class StorageSchema(Schema):
    """Space that the stock of several items shares."""

    id = Text("Unique among storages.", required=True)
    capacity = Series("Limit on the sum of storage_factor × end-of-period stock.", required=True)


class OperationSchema(Schema):
    """What a run takes of one resource."""

    resource = Reference("resource", "The resource's id.", required=True)
    hours_per_unit = Number("Hours per gross unit.", default=0)
    setup_hours = Number("Hours per run.", default=0)


class SourceSchema(Schema):
    lead_time = Whole("Whole periods from start to arrival.", default=0)
    min_lot = Number("Fewest good units in a lot.", default=0)
    lot_multiple = Number("A lot is a multiple of so many good units; 0 sets no rule.", nullable=True)
    max_per_period = Series("Most good units started in a period.", nullable=True)
    unit_cost = Series("Money per good unit, in the start period.", default=0)


class BuySchema(SourceSchema):
    """How an item is bought."""

    order_cost = Series("Money per period with an order.", default=0)


class MakeSchema(SourceSchema):
    """How an item is made. A run of q good units works on q / yield + scrap_per_run gross units."""

    setup_cost = Series("Money per period with a run.", default=0)
    components = ById("item", Number(), "Item id → units per gross unit.", nullable=True)
    operations = ListOf(Record(OperationSchema), "Hours on resources.", nullable=True)
    yield_ = Number(
        "Share of gross units that is good.", above_zero=True, most=1, default=1, name_in_json="yield"
    )
    scrap_per_run = Number("Gross units lost in each run.", default=0)
    scrap_cost = Number("Money per unit lost to yield or scrap_per_run.", default=0)


class ItemSchema(Schema):
    """Anything that is bought or made: it has exactly one of `buy` and `make`."""

    id = Text("Unique among items.", required=True)
    unit = Text("The unit of all its quantities, such as kg. For display only.", nullable=True)
    holding_cost = Series("Money per unit of end-of-period stock.", default=0)
    backlog_cost = Number(
        "Money per late unit and period. If present, customers may wait until the last period.", nullable=True
    )
    shortage_weight = Number(
        "What one late unit counts against other items' when not all demand can be met.",
        above_zero=True,
        default=1,
    )
    safety_stock = Series("Units wanted in stock at the end of a period.", default=0)
    safety_stock_cost = Number(
        "Money per unit and period below safety stock. If absent, safety stock ranks before all cost.",
        nullable=True,
    )
    max_stock = Number("Most units in stock at the end of a period; 0 if it cannot be kept.", nullable=True)
    storage = Reference("storage", "The id of the storage that holds its stock.", nullable=True)
    storage_factor = Number("Space in that storage per unit.", default=1)
    buy = Record(BuySchema, nullable=True)
    make = Record(MakeSchema, nullable=True)
    metadata = Metadata("The caller's own notes.", nullable=True)

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _has_one_source(self, _: Loaded, sent: Loaded, **__: Any) -> None:
        if (sent.get("buy") is None) == (sent.get("make") is None):
            found = "neither buy nor make" if sent.get("buy") is None else "both buy and make"
            raise invalid("buy_or_make", f"This item has {found}; give it exactly one, if only as {{}}.")


class PlantSchema(Schema):
    """Any plant: items with their bills of materials, and the resources and storages that they share."""

    currency = Text("The unit of all money, such as USD. For display only.", nullable=True)
    resources = ListOf(Record(ResourceSchema), nullable=True)
    storages = ListOf(Record(StorageSchema), nullable=True)
    items = ListOf(Record(ItemSchema), at_least_one=True, required=True)

    # These read what was sent, so that they are reported together with faults of single fields.
    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _ids_are_unique(self, _: Loaded, sent: Loaded, **__: Any) -> None:
        raise_any(fault for name in ("resources", "storages", "items") for fault in repeated_ids(sent, name))

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _has_no_cycle(self, _: Loaded, sent: Loaded, **__: Any) -> None:
        raise_any(_cycles(sent))


def ids_of(plant: Any, name: str) -> list[tuple[int, str]]:
    """The position and id of each record that has one, however faulty the plant is otherwise."""
    ids = (member(record, "id") for record in entries(plant, name))
    return [(at, id_) for at, id_ in enumerate(ids) if isinstance(id_, str) and len(id_) <= MAX_TEXT]


def repeated_ids(plant: Loaded, name: str) -> Iterator[FieldFault]:
    first: dict[str, int] = {}
    for at, id_ in ids_of(plant, name):
        if first.setdefault(id_, at) != at:
            message = f"The id {shown(id_)} is also that of /plant/{name}/{first[id_]}; give each its own."
            yield FieldFault("duplicate_id", message, (name, at, "id"))


def _cycles(plant: Loaded) -> Iterator[FieldFault]:
    position = {id_: at for at, id_ in reversed(ids_of(plant, "items"))}
    bills = {id_: member(plant["items"][at], "make", "components") for id_, at in position.items()}
    graph = {id_: list(bill) for id_, bill in bills.items() if isinstance(bill, dict)}
    for _ in range(20):  # each search reads the whole graph
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            cycle = error.args[1][:0:-1]  # each item uses the next, and the last uses the first
        start = cycle.index(min(cycle, key=position.__getitem__))
        cycle = cycle[start:] + cycle[: start + 1]
        chain = " → ".join(map(shown, cycle))
        message = f"The bill of materials has a cycle: {chain}. Remove one of these components."
        yield FieldFault("cycle", message, ("items", position[cycle[-2]], "make", "components", cycle[0]))
        graph[cycle[-2]].remove(cycle[0])
