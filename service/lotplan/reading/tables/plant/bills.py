"""The table of bills of materials."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from lotplan.reading.errors import shown
from lotplan.reading.tables.codes import Codes
from lotplan.reading.tables.pipeline import Table
from lotplan.reading.tables.pipeline.filters import ask_if_counted
from lotplan.reading.tables.plant.catalogue import Catalogue, own_first
from lotplan.reading.tables.plant.items import MAKE, PHANTOM, SUBCONTRACTED, kept_share, kinds_in
from lotplan.reading.tables.plant.levels import without_repeats
from lotplan.reading.tables.plant.lists import Listing, check_lines, listings_of
from lotplan.reading.tables.plant.rows import Row, says

COMPONENTS, PER_RUN, BY_PRODUCTS = "components", "components_per_run", "by_products"


class BillNumber(NamedTuple):
    """A bill that is a line of another, and no item's."""

    number: str


Owner = str | BillNumber


class BillLine(NamedTuple):
    component: Owner
    quantity: float  # for one unit of the parent, or for a run
    periods: int  # as a row's
    row: Row
    field: str = COMPONENTS  # of `make`
    is_phantom: bool = False


@dataclass
class Bill:
    label: str | None
    lines: list[BillLine]
    number: str | None = None
    base: float = 1
    kinds: frozenset[str] = frozenset()  # PHANTOM, SUBCONTRACTED
    fields: dict[str, float] = field(default_factory=dict)  # of `make`


def lines_of(rows: Sequence[Row]) -> list[Row]:
    """The rows that are lines of a bill, each with its parent."""
    found = []
    for table, group in groupby(rows, key=lambda row: row.table):
        own = list(group)
        if table.system.means("bom", "lists_outputs"):
            _outputs_as_by_products(own)
        if "yield" in table.roles and (own[0].heading("yield").mark or _differs_by_line(own, "yield")):
            for row in (row for row in own if "yield" in row):
                row["line_yield"] = row.pop("yield")
        found += without_repeats(table, own) if "level" in table.roles else own
    return found


def _outputs_as_by_products(rows: Sequence[Row]) -> None:
    """Where a bill lists its outputs, the first is its item."""
    roles = {"item": "by_product", "base": "by_product_quantity", "base_unit": "by_product_unit"}
    for above, row in pairwise(rows):
        if row.block and row.block == above.block:
            row |= {other: row.pop(role) for role, other in roles.items() if role in row}
            row |= {role: above[role] for role in roles if role in above}


def _differs_by_line(rows: Sequence[Row], role: str) -> bool:
    seen: dict[tuple[object, ...], object] = {}
    keys = ("item", "number", "alternative", "version", "source", "site")
    return "level" in rows[0].table.roles or any(
        seen.setdefault((row.block, *map(row.get, keys)), row.get(role)) != row.get(role) for row in rows
    )


def read_bills(rows: Sequence[Row], catalogue: Catalogue) -> dict[Owner, list[Bill]]:
    by_owner: dict[Owner, list[Row]] = defaultdict(list)
    numbered: dict[str, list[Row]] = defaultdict(list)
    parents = {row["item"] for row in rows if "item" in row}
    for row in rows:
        roles = row.table.roles
        if "item" not in row and "number" in row and "item" not in roles:
            numbered[row["number"]].append(row)
        elif "item" not in row and (row.get("component") in parents or "level" in roles):
            row.warn("rows_skipped", "there is no parent in {}, which only mark a top-level item.")
        else:
            for item in catalogue.owners(row, "item" if "item" in roles or "item" in row else "number"):
                by_owner[item].append(row)
    by_owner = {item: own_first(own, str(item), catalogue) for item, own in by_owner.items()}
    numbers = Codes(numbered, is_csv=False)
    for number, own in numbered.items():
        by_owner |= dict.fromkeys(catalogue.users_of(number, "bom"), own)
    check_lines(sum(map(len, by_owner.values())), "bom")
    bills: dict[Owner, list[Bill]] = {}
    waiting = list(by_owner)
    for owner in waiting:  # which grows by the bills that others have as lines
        bills[owner] = [_bill(listing, owner, catalogue, numbers) for listing in listings_of(by_owner[owner])]
        for inner in (line.component for bill in bills[owner] for line in bill.lines):
            if isinstance(inner, BillNumber) and inner not in by_owner:
                by_owner[inner] = numbered[inner.number]
                waiting.append(inner)
    in_use = {id(own) for own in by_owner.values()}
    for row in (row for own in numbered.values() if id(own) not in in_use for row in own):
        row.leave_out("of bills that no item names")
    return bills


def _bill(listing: Listing, owner: Owner, catalogue: Catalogue, numbers: Codes) -> Bill:
    first, item = listing.rows[0], owner if isinstance(owner, str) else None

    def base_of(row: Row) -> float:
        unit = row.own_unit("base") or (listing.header("base_unit") or row).get("base_unit")
        if "base" not in row and (size := row.units_per("quantity", item)):
            return size
        return row.get("base", 1) * (row.size_of(item, unit) if item else 1)

    bill = Bill(listing.label, [], first.get("number"), base_of(listing.header("base") or first))
    bill.kinds = _kinds_of(typed) if (typed := listing.header("type")) else frozenset()
    if first.spec.is_marked and listing.says("is_phantom") and first.heading("is_phantom").mark is None:
        bill.kinds |= {PHANTOM}
    if lossy := listing.header("yield") or listing.header("loss"):
        bill.fields |= {"yield": share} if (share := kept_share(lossy)) < 1 else {}
        if share < 1 and _is_gross(lossy):
            _doubt_loss(lossy.table, "yield" if "yield" in lossy else "loss")
    if timed := listing.header("lead_time_days"):
        bill.fields["lead_time_days"] = timed["lead_time_days"]
    for row in listing.rows:
        base = base_of(row) if "base" in row else bill.base
        if row.get("is_not_taken"):
            row.leave_out(f"as column {row.table.name(row.table.roles['is_not_taken'])} says")
        elif "for_variants" not in row or _applies(
            row, catalogue.items[item].get("name", "") if item else ""
        ):
            bill.lines += _lines(row, base, catalogue, numbers)
        if "by_product" in row and (product := catalogue.named_by(row, "by_product")):
            if "by_product_quantity" not in row:
                row.fault("empty_cell", "the by-product's quantity is missing.", "by_product")
                continue
            units = row.quantity(
                "by_product_quantity", product, row.size_of(product, row.get("by_product_unit"))
            )
            bill.lines.append(BillLine(product, units / base, row.periods, row, BY_PRODUCTS))
    return bill


def _is_gross(row: Row) -> bool:
    return row.heading("quantity" if "quantity" in row.table.roles else "extended_quantity").is_gross


def _doubt_loss(table: Table, role: str) -> None:
    """Gross quantities have their lines' scrap in them, but perhaps not the loss of the whole bill."""
    if not table.is_named(role):
        column = table.roles[role]
        table.ask(
            "ambiguous_column",
            f"the quantities are headed as gross. Do they allow for column {table.name(column)} already?",
            table.choice("Yes: do not count it again", "ignore", [table.label(column)]),
            table.choice("No: it comes on top", "columns", role, table.label(column)),
        )


def _kinds_of(row: Row) -> frozenset[str]:
    """What a bill's type says: PHANTOM, SUBCONTRACTED, or nothing of an ordinary bill."""
    kinds = kinds_in(row.table.options.supply_types.get(row["type"], row["type"]))
    if not (kinds or says(row["type"], "lines", "ordinary_bill")):
        table, text = row.table, row["type"]
        table.ask(
            "unknown_supply",
            f"some bills have the type {shown(text)}, which lotplan does not know.",
            *(
                table.choice(f"{text} means {own}", "supply_types", text, own)
                for own in (MAKE, PHANTOM, SUBCONTRACTED)
            ),
            table.choice("Leave them out", "drop", table.label(table.roles["type"]), [text]),
        )
    return kinds & {PHANTOM, SUBCONTRACTED}


def _applies(row: Row, name: str) -> bool:
    """Whether a variant, such as Table (Oak, Large), has one of the line's values of each attribute."""
    if not (values := re.search(r"\((.*)\)$", name)):
        message = "this line is for some variants, but the item's name tells none, as Table (Oak) would."
        row.fault("unknown_variant", message, "for_variants", correctable=True)
        return True
    wanted: dict[str, set[str]] = defaultdict(set)
    for attribute, _, value in (term.rpartition(":") for term in row["for_variants"].split(",")):
        wanted[attribute.strip()].add(value.strip())
    return all(not own.isdisjoint(values[1].split(", ")) for own in wanted.values())


def _lines(row: Row, base: float, catalogue: Catalogue, numbers: Codes) -> Iterator[BillLine]:
    kind, role = row.get("line_type"), "stock_quantity" if "stock_quantity" in row else "quantity"
    if says(kind, "lines", "remark") or ("component" not in row and (kind or not row.get(role))):
        if kind or "name" in row:
            row.warn("rows_skipped", "there is no component in {}.")
        return
    if says(kind, "lines", "doubtful") and all(kind not in own for own in row.table.options.keep.values()):
        ask_if_counted(row.table, row.table.roles["line_type"], str(kind), "some")
    component: Owner | None
    if says(kind, "lines", "bill"):
        component = BillNumber(number) if (number := numbers[row["component"]]) else None
        if component is None:
            message = f"there is no bill {shown(row['component'])} that is in use; add its lines."
            row.fault("unknown_bill", message, "component", correctable=True)
    else:
        component = catalogue.named_by(row, "component")
    if role not in row and "quantity_per_run" not in row and row.is_sound:
        row.fault("empty_cell", "the quantity is missing; write 0 if there is none.", "quantity")
    if component is None:
        return
    size = 1.0
    if role == "quantity" and isinstance(component, str):
        size = row.get("factor") or row.size_of(component, row.get("unit"))
    if row.get("quantity_per_run") or ("quantity_per_run" in row and role not in row):
        yield BillLine(
            component, row.quantity("quantity_per_run", str(component), size), row.periods, row, PER_RUN
        )
    if role not in row:
        return
    quantity = row.quantity(role, str(component), size)
    if quantity < 0 or says(kind, "lines", "by_product"):
        yield BillLine(component, abs(quantity) / base, row.periods, row, BY_PRODUCTS)
        return
    allowance = (1 + row.get("scrap", 0)) / row.get("line_yield", 1)
    if allowance != 1 and _is_gross(row):
        row.warn("column_assumed", "the quantity is headed as gross, so no scrap was added to it in {}.")
    else:
        quantity *= allowance
    is_phantom = says(kind, "supply", PHANTOM) or bool(
        row.get("is_phantom") and (not row.spec.is_marked or row.heading("is_phantom").mark)
    )
    if row.get("is_per_run"):
        yield BillLine(component, quantity, row.periods, row, PER_RUN, is_phantom)
    else:
        yield BillLine(component, quantity / base, row.periods, row, COMPONENTS, is_phantom)
