"""The table of items."""

import re
from collections.abc import Iterator
from functools import lru_cache

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.codes import code_in
from lotplan.reading.tables.plant.columns.table import PlantTable, Record, says
from lotplan.reading.tables.table import text_of

MAKE, BUY, BOTH, PHANTOM, SERVICE = "make", "buy", "both", "phantom", "service"


def read_items(table: PlantTable) -> tuple[dict[str, Record], list[str]]:
    """The items that count, each with its `supply`: a set of the kinds above. And the codes of the others."""
    items: dict[str, Record] = {}
    for record in _with_codes(table):
        first = items.setdefault(record["item"], record)
        if first != record:
            message = f"{shown(record['item'])} is in row {first.line} too, with other figures; keep one row."
            table.fault("duplicate_id", message, record, "item", shown(record["item"]))
    for record in items.values():
        settle_item(record, table)
    codes = (code_in(line.cells[table.roles["item"]]) for line in table.lines)
    return items, [code for code in codes if code and code not in items]


def settle_item(record: Record, table: PlantTable) -> Record:
    record["supply"] = _supply(record, table)
    if "value" in record or "other_value" in record:
        record["value"] = (record.get("value") or record["other_value"]) / record.get("price_unit", 1)
    if "loss" in record:
        record["yield"] = kept_share(record, table)
    return record


def kept_share(record: Record, table: PlantTable) -> float:
    """The yield that a row gives, as such or as a loss."""
    share = record.get("yield", 1) * (1 - record.get("loss", 0))
    if not 1e-9 <= share <= 1:
        role = "yield" if share > 1 else "loss"
        table.fault(
            "out_of_range", f"this makes a yield of {share:.0%}; it must be over 0, up to 100%.", record, role
        )
    return share if 1e-9 <= share <= 1 else 1


def _with_codes(table: PlantTable) -> Iterator[Record]:
    above: Record | None = None
    for record in table.records:
        if "item" in record:
            yield (above := record)
        elif "name" in record and record.is_sound:  # Odoo refers to a product without a code by its name
            record["item"] = code_in(record["name"]) or record["name"]
            table.warn("labels_filled", "the name serves as the code in {}.", record)
            yield (above := record)
        elif above is not None and record.keys() == {"make_or_buy"}:  # Odoo gives each route a row
            if record.line == above.block + 1 or record.line == above.line + 1:
                above["make_or_buy"] = f"{above.get('make_or_buy', '')},{record['make_or_buy']}"
                above.block = record.line
        elif record and record.is_sound:
            table.fault("empty_cell", "the item is missing.", record, "item")


@lru_cache(maxsize=1024)
def kinds_in(text: str) -> frozenset[str]:
    """What a cell says of how an item is supplied. Odoo lists routes, and SAP may add a code's meaning."""
    pieces = (text, *re.split(r"[,;/(]| - |:", text))
    found = {kind for kind in words.table("plant_cells", "supply") for p in pieces if says(p, "supply", kind)}
    return frozenset(found - {BOTH} | {MAKE, BUY} if BOTH in found else found)


def _supply(record: Record, table: PlantTable) -> frozenset[str]:
    kinds = kinds_in(text := record.get("make_or_buy", ""))
    if not kinds and not words.is_nothing(text):
        table.warn(
            "supply_assumed", "neither make nor buy is said in {}; the bills and suppliers decide.", record
        )
    if len(text := text_of(record.get("type", ""))) > 2:  # a letter may stand for anything here
        kinds |= kinds_in(text) - {MAKE, BUY} if kinds else kinds_in(text)
    if "is_made" in record and kinds.isdisjoint((MAKE, BUY)):
        kinds |= {MAKE if record["is_made"] else BUY}
    if record.get("is_phantom") or says(record.get("special_procurement"), "special_procurement", PHANTOM):
        kinds |= {PHANTOM}
    return kinds | {SERVICE} if record.get("is_stocked") is False else kinds
