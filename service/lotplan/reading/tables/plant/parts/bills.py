"""The table of bills of materials."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lotplan.reading.errors import shown
from lotplan.reading.tables.codes import Codes
from lotplan.reading.tables.plant.columns.table import PlantTable, Record, says
from lotplan.reading.tables.plant.parts.catalogue import Catalogue
from lotplan.reading.tables.plant.parts.items import PHANTOM, kept_share
from lotplan.reading.tables.plant.parts.levels import without_repeats
from lotplan.reading.tables.plant.parts.lists import Listing, check_lines, listings_of


class BillNumber(NamedTuple):
    """A bill that is a line of another, and no item's."""

    number: str


Owner = str | BillNumber


class BillLine(NamedTuple):
    component: Owner
    quantity: float  # for one unit of the parent
    periods: int  # as a record's
    row: int
    is_phantom: bool = False


@dataclass
class Bill:
    label: str | None
    lines: list[BillLine]
    number: str | None = None
    base: float = 1
    is_phantom: bool = False
    fields: dict[str, float] = field(default_factory=dict)  # of `make`


def lines_of(table: PlantTable) -> list[Record]:
    """The rows that are lines of a bill."""
    table.require("item", "number", "level")
    table.require("quantity", "stock_quantity", "extended_quantity" if "level" in table.roles else "")
    return without_repeats(table) if "level" in table.roles else table.records


def read_bills(table: PlantTable, records: list[Record], catalogue: Catalogue) -> dict[Owner, list[Bill]]:
    by_owner: dict[Owner, list[Record]] = defaultdict(list)
    numbered: dict[str, list[Record]] = defaultdict(list)
    parents = {record["item"] for record in records if "item" in record}
    for record in records:
        if "item" not in record and "number" in record and "item" not in table.roles:
            numbered[record["number"]].append(record)
        elif "item" not in record and (record.get("component") in parents or "level" in table.roles):
            table.warn("rows_skipped", "there is no parent in {}, which only mark a top-level item.", record)
        elif item := catalogue.named_by(
            table, record, "item" if "item" in table.roles or "item" in record else "number"
        ):
            by_owner[item].append(record)
    numbers = Codes(numbered, is_csv=False)
    for number, own in numbered.items():
        by_owner |= dict.fromkeys(owners_of(number, "bom", catalogue), own)
    check_lines(sum(map(len, by_owner.values())), "bom")
    bills: dict[Owner, list[Bill]] = {}
    waiting = list(by_owner)
    for owner in waiting:  # which grows by the bills that others have as lines
        own = numbered[owner.number] if isinstance(owner, BillNumber) else by_owner[owner]
        bills[owner] = [
            _bill(table, listing, owner, catalogue, numbers) for listing in listings_of(table, own)
        ]
        for inner in (line.component for bill in bills[owner] for line in bill.lines):
            if isinstance(inner, BillNumber) and inner not in by_owner:
                by_owner[inner] = numbered[inner.number]
                waiting.append(inner)
    in_use = {own[0].line for own in by_owner.values()}
    for record in (record for own in numbered.values() if own[0].line not in in_use for record in own):
        table.warn("rows_left_out", "lotplan left out {}, of bills that no item names.", record)
    return bills


def owners_of(number: str, part: str, catalogue: Catalogue) -> list[str]:
    """The items that name a bill's or routing's number. Where none names any, it is an item's own."""
    if catalogue.by_number[part]:
        return catalogue.by_number[part].get(number, [])
    return [item] if (item := catalogue.codes[number]) in catalogue.items and item else []


def _bill(table: PlantTable, listing: Listing, owner: Owner, catalogue: Catalogue, numbers: Codes) -> Bill:
    first = listing.header("base")
    base = first["base"] if first else 1
    bill = Bill(listing.label, [], listing.records[0].get("number"), base)
    bill.is_phantom = any(says(record.get("type"), "supply", PHANTOM) for record in listing.records)
    if table.cast.is_marked and "is_phantom" in table.roles and table.cast.heading("is_phantom").mark is None:
        bill.is_phantom |= bool(listing.says("is_phantom"))
    if lossy := listing.header("yield") or listing.header("loss"):
        bill.fields |= {"yield": share} if (share := kept_share(lossy, table)) < 1 else {}
    if timed := listing.header("lead_time_days"):
        bill.fields["lead_time_days"] = timed["lead_time_days"]
    of_header = listing.header("base_unit")
    units = catalogue.units_in(str(owner), of_header["base_unit"], table, of_header) if of_header else 1
    for record in listing.records:
        bill.lines += _line(table, record, record.get("base", base) * units, catalogue, numbers)
    return bill


def _line(
    table: PlantTable, record: Record, base: float, catalogue: Catalogue, numbers: Codes
) -> Iterator[BillLine]:
    kind, quantity = record.get("line_type"), record.get("stock_quantity", record.get("quantity"))
    if says(kind, "lines", "remark") or ("component" not in record and (kind or not quantity)):
        if kind or "name" in record:
            table.warn("rows_skipped", "there is no component in {}.", record)
        return
    component: Owner | None
    if says(kind, "lines", "bill"):
        component = BillNumber(number) if (number := numbers[record["component"]]) else None
        if component is None:
            message = f"there is no bill {shown(record['component'])} that is in use; add its lines."
            table.fault("unknown_bill", message, record, "component", shown(record["component"]))
    else:
        component = catalogue.named_by(table, record, "component")
    if quantity is None and record.is_sound:
        table.fault("empty_cell", "the quantity is missing; write 0 if there is none.", record, "quantity")
    if component is None or quantity is None:
        return
    if quantity < 0:
        table.warn("rows_left_out", "lotplan left out {}: a negative quantity is a by-product.", record)
        return
    if "stock_quantity" not in record:
        quantity *= record.get("factor") or catalogue.units_in(
            str(component), record.get("unit"), table, record
        )
    is_phantom = says(kind, "supply", PHANTOM) or (
        bool(record.get("is_phantom")) and (not table.cast.is_marked or table.cast.heading("is_phantom").mark)
    )
    quantity = quantity * (1 + record.get("scrap", 0)) / base
    yield BillLine(component, quantity, record.periods, record.line, bool(is_phantom))
