"""The table of routings."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lotplan.reading.errors import shown
from lotplan.reading.tables.codes import Codes
from lotplan.reading.tables.plant.bills import Bill, Owner
from lotplan.reading.tables.plant.catalogue import Catalogue, own_first
from lotplan.reading.tables.plant.kinds import is_named
from lotplan.reading.tables.plant.lists import Listing, check_lines, listings_of
from lotplan.reading.tables.plant.rows import Row

TIMING = ("offset", "span", "offset_days", "span_days")

_TIMES = ("hours_per_unit", "setup_hours", "units_per_hour")


class Step(NamedTuple):
    resource: str
    hours_per_unit: float
    setup_hours: float
    periods: int  # as a row's
    timing: Mapping[str, float]


class Routing(NamedTuple):
    label: str | None
    steps: list[Step]


def read_routings(
    rows: Sequence[Row], catalogue: Catalogue, bills: Mapping[Owner, list[Bill]], resources: Codes
) -> dict[str, list[Routing]]:
    by_item = defaultdict[str, list[Row]](list)
    of_bill = {bill.number: item for item, own in bills.items() for bill in own if bill.label and bill.number}
    count = 0
    for row in rows:
        if "item" in row.table.roles or "number" not in row:
            items = catalogue.owners(row, "item" if "item" in row.table.roles else "number")
        elif row["number"] in of_bill and not catalogue.by_number["routing"]:
            items = [row.setdefault("item", of_bill[row["number"]])]
        elif not (items := catalogue.users_of(row["number"], "routing")):
            row.leave_out("of routings that no item names")
        for item in items:
            by_item[item].append(row)
        check_lines(count := count + len(items), "routing")
    routings: dict[str, list[Routing]] = defaultdict(list)
    for item, own in by_item.items():
        listings = listings_of(own_first(own, item, catalogue))
        if sum(listing.label is None for listing in listings) > 1:
            message = f"{shown(item)} has several routings; add a column that tells them apart: Reference."
            listings[-1].rows[0].fault("ambiguous_rows", message, "item")
        bases = {bill.label: bill.base for bill in bills.get(item, ())}
        for listing in listings:
            base = bases.get(listing.label, max(bases.values(), default=1))
            routings[item].append(Routing(listing.label, _steps(listing, item, base, resources)))
    return routings


def _steps(listing: Listing, item: str, bills_base: float, resources: Codes) -> list[Step]:
    steps, first = [], listing.header("base") if listing.rows[0].spec.is_marked else None
    for row in listing.rows:
        if "resource" not in row and row.keys().isdisjoint(_TIMES):
            continue  # a bill without operations
        resource = row.reference("resource", resources, "resource")
        setup, run = row.hours("setup_hours", "setup_unit"), row.hours("hours_per_unit", "run_unit")
        base = (first or row).get("base")
        per = "run" if row.get("is_fixed") else _time_is_for(row, (base or bills_base) != 1 and run > 0)
        if per == "run":
            setup, run = setup + run, 0
        elif per != "unit":
            run /= base or (bills_base if per == "base" else 1)
        elif run:
            run /= row.units_per("hours_per_unit", item) or 1
        run = run / row.get("batch", 1) or 1 / row.get("units_per_hour", float("inf"))
        if (
            resource
            and row.is_sound
            and row.keys().isdisjoint(_TIMES)
            and not is_named(row.table, "resource")
        ):
            row.warn("cells_empty", "there is no time in {}, so it takes none.")
        if resource:
            steps.append(Step(resource, run, setup, row.periods, {n: row[n] for n in TIMING if n in row}))
    return steps


def _time_is_for(row: Row, has_base: bool) -> str | None:
    """One "unit", the "base" quantity or a "run", if the heading or the system says."""
    table, own = row.table, row.heading("hours_per_unit")
    if own.per or not has_base:
        return own.per
    if table.roles["hours_per_unit"] not in table.find_all(table.system.says("routing", "column_units")):
        return None
    subject = f"{table.notes.source}: whether {shown(own.text)} is for one unit or for the bill's quantity"
    return table.system.means("routing", "time_is_for", subject)
