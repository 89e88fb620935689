"""The table of routings."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from lotplan.reading.errors import shown
from lotplan.reading.tables.codes import Codes
from lotplan.reading.tables.plant.columns.table import PlantTable, Record, says
from lotplan.reading.tables.plant.parts.bills import Bill, Owner, owners_of
from lotplan.reading.tables.plant.parts.catalogue import Catalogue
from lotplan.reading.tables.plant.parts.lists import Listing, check_lines, listings_of

_TIMES = ("hours_per_unit", "setup_hours", "units_per_hour")


class Step(NamedTuple):
    resource: str
    hours_per_unit: float
    setup_hours: float
    periods: int  # as a record's


class Routing(NamedTuple):
    label: str | None
    steps: list[Step]


def read_routings(
    table: PlantTable, catalogue: Catalogue, bills: Mapping[Owner, list[Bill]], setups: Mapping[str, float]
) -> dict[str, list[Routing]]:
    """`setups` has each resource, with the hours that every operation there takes besides its own."""
    table.require("item", "number")
    table.require(*_TIMES)
    resources, by_item = Codes(setups, is_csv=False), defaultdict[str, list[Record]](list)
    of_bill = {bill.number: item for item, own in bills.items() for bill in own if bill.label and bill.number}
    count = 0
    for record in table.records:
        if "item" in table.roles or "number" not in record:
            items = [catalogue.named_by(table, record, "item" if "item" in table.roles else "number")]
        elif record["number"] in of_bill and not catalogue.by_number["routing"]:
            items = [record.setdefault("item", of_bill[record["number"]])]
        elif not (items := [*owners_of(record["number"], "routing", catalogue)]):
            table.warn("rows_left_out", "lotplan left out {}, of routings that no item names.", record)
        for item in filter(None, items):
            by_item[item].append(record)
        check_lines(count := count + len(items), "routing")
    routings = {}
    for item, records in by_item.items():
        listings = listings_of(table, records)
        if sum(listing.label is None for listing in listings) > 1:
            message = f"{shown(item)} has several routings; add a column that tells them apart: Reference."
            table.fault("ambiguous_rows", message, listings[-1].records[0], "item")
        bases = {bill.label: bill.base for bill in bills.get(item, ())}
        routings[item] = [
            Routing(
                own.label,
                _steps(table, own, bases.get(own.label, max(bases.values(), default=1)), resources, setups),
            )
            for own in listings
        ]
    return routings


def _steps(
    table: PlantTable, listing: Listing, bills_base: float, resources: Codes, setups: Mapping[str, float]
) -> list[Step]:
    implied, per = _implied(table)
    steps, first = [], listing.header("base") if table.cast.is_marked else None
    for record in listing.records:
        if "resource" not in record and not any(role in record for role in _TIMES):
            continue  # a bill without operations
        resource = table.reference(record, "resource", resources, "resource")
        setup = table.hours(record, "setup_hours", "setup_unit", implied)
        run = table.hours(record, "hours_per_unit", "run_unit", implied)
        if record.get("is_fixed") or per == "run":
            setup, run = setup + run, 0
        elif per == "base":
            run /= (first or record).get("base", bills_base)
        elif per != "unit":
            run /= (first or record).get("base", 1)
        if not run and "units_per_hour" in record:
            run = 1 / record["units_per_hour"]
        if (
            resource
            and record.is_sound
            and record.keys().isdisjoint(_TIMES)
            and not table.cast.is_named("resource")
        ):
            table.warn("cells_empty", "there is no time in {}, so it takes none.", record)
        if resource:
            steps.append(Step(resource, run, setup + setups[resource], record.periods))
    return steps


def _implied(table: PlantTable) -> tuple[str | None, str | None]:
    """The unit that a system's heading implies, and what its time is for, as a heading's `per`."""
    if "hours_per_unit" not in table.roles:
        return None, None
    own = table.cast.heading("hours_per_unit")
    if any(says(form, "time_headings", "minutes_a_unit") for form in own.whole):
        return "minutes", "unit"
    if own.mark and any(says(form, "time_headings", "minutes_a_bill") for form in own.whole):
        return "minutes", "base"
    if own.mark and "duration" in own.without_time:
        return "minutes", "unit"
    return None, own.per
