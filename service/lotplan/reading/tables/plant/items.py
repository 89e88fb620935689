"""The table of items."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.codes import code_in
from lotplan.reading.tables.options import ALL
from lotplan.reading.tables.plant.kinds import DAYS, DAYS_IN
from lotplan.reading.tables.plant.rows import Row, says
from lotplan.reading.tables.words.units import is_multiple
from lotplan.reading.values.horizon import as_series
from lotplan.reading.values.numbers import tidy

MAKE, BUY, TRANSFER, BOTH, PHANTOM, SERVICE = "make", "buy", "transfer", "both", "phantom", "service"
SUBCONTRACTED = "subcontracted"

_QUANTITIES = ("safety_stock", "max_stock", "on_hand", "min_lot", "max_lot", "lot_multiple", "fixed_lot")
_MONEY = ("holding_cost", "backlog_cost", "unmet_cost", "safety_stock_cost", "waste_cost", "scrap_cost")
_OF_A_SITE = ("safety_stock", "safety_stock_value", "on_hand")
_A_PERIOD = ("holding_cost", "backlog_cost", "safety_stock_cost")
MONEY_A_LOT = ("order_cost", "setup_cost")


def read_items(rows: Iterable[Row]) -> dict[str, Row]:
    """By code, each with its `supply`: a set of the kinds above. Several files may each give some columns."""
    items: dict[str, Row] = {}
    for row in _with_codes(rows):
        first = items.get(row["item"])
        if first is None:
            items[row["item"]] = _in_own_terms(row)
            continue
        row = _in_own_terms(row)
        if row.table.options.site == ALL and row.get("site") != first.get("site"):
            first |= {role: first.get(role, 0) + row[role] for role in _OF_A_SITE if role in row}
        elif first != row and (row.table is first.table or any(first.get(r, row[r]) != row[r] for r in row)):
            where = f"row {first.line}" + f" of {first.table.notes.source}" * (row.table is not first.table)
            row.fault(
                "duplicate_id",
                f"{shown(row['item'])} is in {where} too, with other figures; keep one row.",
                "item",
                correctable=True,
            )
        else:
            first |= row
    for item in items.values():
        item["supply"] = _supply(item)
        if "safety_stock_value" in item and "safety_stock" not in item:
            _add_safety_stock(item)
    return items


def _in_own_terms(row: Row) -> Row:
    """A copy with its figures in its own unit and the plant's money."""
    code, row = row["item"], row.but()
    units = row.spec.setting.units
    if "unit" in row:
        units.of[code] = row["unit"]
    else:  # that of its figures, but Stock (000s) does not mean that it is kept in thousands
        named = (row.own_unit(role) for role in _QUANTITIES if role in row)
        if unit := next((own for own in named if own and not is_multiple(own)), None):
            row["unit"] = units.of.setdefault(code, unit)
    row |= {role: row.quantity(role, code) for role in _QUANTITIES if role in row}
    row |= {role: row.price(role, code) for role in ("value", "other_value", "unit_cost") if role in row}
    row |= {role: row.money(role) for role in (*_MONEY, *MONEY_A_LOT, "safety_stock_value") if role in row}
    row |= {
        role: _for_a_period(row, role) for role in _A_PERIOD if role in row and row.heading(role).per_time
    }
    if value := row.pop("other_value", None):
        row.setdefault("value", value)
    if size := row.pop("fixed_lot", None):
        row |= {"lot_multiple": size, "max_lot": size}
    if "loss" in row and row.table.system.means("items", "scrap_is_added"):
        row["loss"] /= 1 + row["loss"]
    if "loss" in row or "yield" in row:
        row["yield"] = kept_share(row)
    return row


def _add_safety_stock(item: Row) -> None:
    """From its worth in money."""
    cost = item.get("value") or item.get("unit_cost")
    if isinstance(cost, int | float) and cost:
        item["safety_stock"] = tidy(item["safety_stock_value"] / cost)
    else:
        item.fault(
            "empty_cell", "a safety stock in money needs the item's cost; add that.", "safety_stock_value"
        )


def _for_a_period(row: Row, role: str) -> Any:
    """A cost whose heading says that it is for a day, a week, a month or a year."""
    unit, spans = str(row.heading(role).per_time), row.spec.setting.horizon.spans
    if unit == "years" and not spans:
        row.fault("no_calendar", "a cost a year needs `periods` to be a calendar.", role)
    if unit not in DAYS_IN or isinstance(row[role], list) or all(own.days in DAYS_IN[unit] for own in spans):
        return row[role]
    costs = [tidy(row[role] * span.days / DAYS[unit]) for span in spans]
    return as_series(costs) if role == "holding_cost" else tidy(sum(costs) / len(costs))


def kept_share(row: Row) -> float:
    """The yield that a row gives, as such or as a loss."""
    share = row.get("yield", 1) * (1 - row.get("loss", 0))
    if 1e-9 <= share <= 1:
        return share
    message = f"this makes a yield of {share:.0%}; it must be over 0, up to 100%."
    row.fault("out_of_range", message, "yield" if share > 1 else "loss")
    return 1


def _with_codes(rows: Iterable[Row]) -> Iterator[Row]:
    found: list[Row] = []
    reached = 0  # the last row that belongs to the item above
    for row in rows:
        if "item" not in row and "name" in row and row.is_sound:  # Odoo refers to such a product by its name
            row["item"] = code_in(row["name"]) or row["name"]
            row.warn("labels_filled", "the name serves as the code in {}.")
        if "item" in row:
            found.append(row)
            reached = row.line
        elif row.keys() == {"make_or_buy"} and row.line == reached + 1:  # Odoo gives each route a row
            found[-1]["make_or_buy"] = f"{found[-1].get('make_or_buy', '')},{row['make_or_buy']}"
            reached = row.line
        elif row and row.is_sound:
            row.fault("empty_cell", "the item is missing.", "item")
    return iter(found)


@lru_cache(maxsize=1024)
def kinds_in(text: str) -> frozenset[str]:
    """What a cell says of how an item is supplied. Odoo lists routes, and SAP may add a code's meaning."""
    pieces = (text, *re.split(r"[,;/(]| - |:", text))
    found = {kind for kind in words.table("plant_cells", "supply") for p in pieces if says(p, "supply", kind)}
    return frozenset(found - {BOTH} | {MAKE, BUY} if BOTH in found else found)


def _supply(row: Row) -> frozenset[str]:
    text = row.get("make_or_buy", "")
    kinds = kinds_in(row.table.options.supply_types.get(text, text))
    if len(text := row.get("type", "")) > 2:  # a letter may stand for anything here
        kinds |= kinds_in(text) - {MAKE, BUY} if kinds else kinds_in(text)
    if kinds.isdisjoint((MAKE, BUY)):
        kinds |= {MAKE} if row.get("is_made") else set()
        kinds |= {BUY} if row.get("is_bought", row.get("is_made") is False) else set()
    special = row.get("special_procurement")
    if says(special, "special_procurement", TRANSFER) and row.spec.setting.has_lanes:
        return frozenset({TRANSFER})
    kinds |= {kind for kind in (PHANTOM, SUBCONTRACTED) if says(special, "special_procurement", kind)}
    kinds |= {PHANTOM} if row.get("is_phantom") else set()
    return kinds | {SERVICE} if row.get("is_stocked") is False else kinds


def ask_for_supply(item: Row, doubt: str, *kinds: str) -> None:
    """Asks, once for each word, what an item's make_or_buy means."""
    table, text = item.table, item["make_or_buy"]
    if text not in table.options.supply_types:
        choices = (table.choice(f"{text} means {kind}", "supply_types", text, kind) for kind in kinds)
        table.ask("unknown_supply", f"items are marked {shown(text)}, {doubt}", *choices)
