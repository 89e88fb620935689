"""The table of routings."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from itertools import groupby
from operator import or_
from typing import NamedTuple

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.codes import Codes
from lotplan.reading.tables.pipeline import Table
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
    alternative_of: object = None  # the same in the steps of an operation that needs only one resource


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
    steps: list[tuple[Row, Step]] = []
    first = listing.header("base") if listing.rows[0].spec.is_marked else None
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
            timing = {name: row[name] for name in TIMING if name in row}
            steps.append((row, Step(resource, run, setup, row.periods, timing)))
    return [step for own in _by_operation(steps) for step in _settled(own, item)]


def _by_operation(steps: Sequence[tuple[Row, Step]]) -> Iterable[list[tuple[Row, Step]]]:
    """Rows with one number are one operation. A name, such as Wash, may come again later in a routing."""
    found = defaultdict[object, list[tuple[Row, Step]]](list)
    for at, (position, own) in enumerate(groupby(steps, key=lambda pair: pair[0].get("position", ""))):
        found[position if re.search("[1-9]", position) else at] += own
    return found.values()


def _settled(operation: Sequence[tuple[Row, Step]], item: str) -> list[Step]:
    """An operation's work centres may be alternatives, or be needed together, as a machine and a crew are."""
    row, steps = operation[0][0], [step for _, step in operation]
    table, valid = row.table, validity(steps)
    if (
        len(valid) == 1
        or sum(own.bit_count() for own in valid.values()) == reduce(or_, valid.values()).bit_count()
        or not row.get("position", "").strip("0")
        or words.same_heading(row.heading("position").text, "line")  # as likely a production line
        or (table.options.same_operation is None and _takes_every_row(table))
    ):
        return steps
    if table.options.same_operation == "alternatives":
        return [step._replace(alternative_of=(item, row.line)) for step in steps]
    if table.options.same_operation is None:
        table.ask(
            "ambiguous_rows",
            f"column {table.name(table.roles['position'])} gives one operation several work centres. "
            "Does it need one of them, or all?",
            table.choice("They are alternatives", "same_operation", "alternatives"),
            table.choice("It takes its hours on all of them", "same_operation", "all"),
        )
    return steps


def _takes_every_row(table: Table) -> bool:
    return _is_systems_own(table) and bool(table.system.means("routing", "takes_every_row"))


def _is_systems_own(table: Table) -> bool:
    """Whether the routings are a known system's export, and no table made by hand beside those."""
    return table.roles.get("hours_per_unit") in table.find_all(table.system.says("routing", "column_units"))


def validity(steps: Iterable[Step]) -> dict[str, int]:
    """By resource, the periods in which some step on it is valid."""
    valid = defaultdict[str, int](int)
    for step in steps:
        valid[step.resource] |= step.periods
    return valid


def _time_is_for(row: Row, has_base: bool) -> str | None:
    """One "unit", the "base" quantity or a "run", if the heading or the system says."""
    table, own = row.table, row.heading("hours_per_unit")
    if own.per or not has_base:
        return own.per
    if not _is_systems_own(table):
        return None
    subject = f"{table.notes.source}: whether {shown(own.text)} is for one unit or for the bill's quantity"
    return table.system.means("routing", "time_is_for", subject)
