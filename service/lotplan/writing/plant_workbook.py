"""A request as a workbook that people can edit, and that reads back to the same problem."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from lotplan.domain.calendar import WEEKDAYS, shifted
from lotplan.reading.schemas.sources import SUPPLY_KINDS, ways_of
from lotplan.reading.settling.details import BESIDE
from lotplan.reading.settling.values import settle_prices
from lotplan.reading.tables.codes import code_in
from lotplan.reading.tables.roles import FIELD_OF_ROLE, ITEM_FIELDS, SUPPLY_FIELDS
from lotplan.reading.tables.words.vocabulary import is_total
from lotplan.reading.values.dates import Span
from lotplan.reading.values.numbers import broken_cell, tidy
from lotplan.writing.tables.xlsx import Sheet, pieces, write_workbook

Loaded = Mapping[str, Any]
Rows = Iterator[tuple[str, Loaded]]
"""Each with the name of its sheet."""

_HEADINGS = {
    "lead_time": "lead time (periods)",
    "shelf_life": "shelf life (periods)",
    "released": "released as receipt",
    "expires": "expiry date",
    "start_date": "start date",
}
_LOT_COLUMNS = "lead_time lead_time_days min_lot lot_multiple unit_cost order_cost setup_cost"
# The columns that a sheet has even if they are empty, so that it serves as a template.
_COLUMNS = {
    "Items": f"item name make_or_buy unit holding_cost safety_stock {_LOT_COLUMNS}",
    "BOM": "item component quantity",
    "Routing": "item resource hours_per_unit setup_hours",
    "Resources": "resource name regular_hours hours_per_day overtime_hours overtime_cost",
    "Sources": f"item source name make_or_buy min_quantity {_LOT_COLUMNS}",
    "Demand": "item period quantity",
    "Stock": "item quantity",
    "Receipts": "item period quantity id",
}
_IF_USED = {
    "Forecast": "item period quantity",
    "Firm orders": "item period quantity",
    "Previous plan": "item period quantity",
    "Exceptions": "resource from to hours_per_day",
    "Lanes": "from to lead_time_days unit_cost order_cost",
    "Storages": "storage name capacity",
    "Families": "family name order_cost setup_cost resource setup_hours",
}
_SHEET_OF = {
    "demand": "Demand",
    "forecast": "Forecast",
    "opening_stock": "Stock",
    "receipts": "Receipts",
    "firm_orders": "Firm orders",
    "previous_orders": "Previous plan",
}
_LINES = {
    "components": lambda units: {"quantity": units},
    "components_per_run": lambda units: {"quantity_per_run": units},
    "by_products": lambda units: {"quantity": units, "line_type": "by-product"},
}


def write_plant(validation: Loaded) -> bytes:
    """Of the answer of /validate. If that has `terms`, the workbook keeps the caller's days, rates and dates.

    `orders`, `warm_start` and `scenarios` are no part of the problem, and are left out.
    """
    canonical = validation["problem"]
    request = {
        name: own for name, own in (canonical | validation.get("terms", {})).items() if own is not None
    }
    if "numbered_receipts" in request:  # only the canonical rows tell which period's total they are part of
        request |= {name: canonical.get(name, {}) for name in ("receipts", "numbered_receipts")}
    if "demand_rows" in request:
        request["demand_rows"] = _order_details(request, validation)
    tables: dict[str, list[Loaded]] = defaultdict(list)
    tables |= {"Lanes": []} if "lanes" in request["plant"] else {}
    tables |= {"Previous plan": []} if "previous_orders" in request else {}
    quantities = _without_date_labels(_quantity_rows(request, canonical["periods"]), request, validation)
    for name, row in (*_plant_rows(request["plant"]), *quantities):
        tables[name].append(row)
    series: dict[tuple[Any, ...], str] = {}
    sheets = [
        Sheet(name, list(_table(name, columns, tables[name], series)))
        for name, columns in (_COLUMNS | _IF_USED).items()
        if name in tables or name in _COLUMNS
    ]
    if series:
        heading = ["series", *map(_literal, canonical["periods"])]
        sheets.append(Sheet("Series", [heading, *([name, *numbers] for numbers, name in series.items())]))
        if isinstance(form := request["periods"], dict) and form.keys().isdisjoint(("count", "spans")):
            request |= {
                name: canonical.get(name) for name in ("periods", "period_dates")
            }  # a series fits no other
    settings = list(_settings(request, tables))
    settings.insert(0, ["setting", "value", *[None] * (max(map(len, settings)) - 2)])
    return write_workbook([*sheets, Sheet("Settings", settings)])


def _order_details(request: Loaded, validation: Loaded) -> list[Loaded]:
    """The rows beside the demand's totals, each with its period, and those after the horizon.

    The canonical totals would not do: they hold negative stock and what remains of the forecast.
    """
    canonical, last_day = validation["problem"], validation.get("period_dates", [{"end": ""}])[-1]["end"]
    later = [row for row in request["demand_rows"] if row.get("date", "") > last_day]
    if isinstance(request.get("demand"), list):
        return later
    rows = canonical["demand"] if isinstance(canonical["demand"], list) else canonical.get("demand_rows", ())
    return [row for row in rows if "period" in row and row.keys() & {"id", "date", "priority"}] + later


def _table(
    name: str, columns: str, rows: Sequence[Loaded], series: dict[tuple[Any, ...], str]
) -> Iterator[list[Any]]:
    """A cell with a number for each period names a row of `series`. Long metadata take further columns."""
    roles = list(
        dict.fromkeys([*columns.split(), *(role for row in rows for role in row if role != "metadata")])
    )
    if "source" in roles:
        roles.insert(1, roles.pop(roles.index("source")))
    notes = [_in_json(row["metadata"]) if "metadata" in row else [] for row in rows]
    headings = _HEADINGS | ({"quantity": "open quantity"} if "delivered" in roles else {})
    yield [*(headings.get(role, role) for role in roles), *["metadata"] * max(map(len, notes), default=0)]
    is_of_plant = name not in _SHEET_OF.values()

    def cell(role: str, value: Any) -> Any:
        if isinstance(value, list):
            return series.setdefault(tuple(value), f"{role}_{len(series) + 1}")
        return _literal(value) if isinstance(value, str) and is_of_plant else value

    yield from (
        [*(cell(role, row.get(role)) for role in roles), *own] for row, own in zip(rows, notes, strict=True)
    )


def _in_json(value: Any) -> list[str]:
    return pieces(json.dumps(value, ensure_ascii=False))


def _literal(text: str) -> str:
    """Marks a text that would be read as something else, such as [A] b, or one that ends in a space."""
    return (
        f'="{text}"' if code_in(text) != text or broken_cell(text) or is_total(text, before=False) else text
    )


def _picked(record: Loaded, roles: Iterable[str]) -> dict[str, Any]:
    return {role: record[name] for role in roles if (name := FIELD_OF_ROLE.get(role, role)) in record}


def _without(record: Loaded, *names: str) -> dict[str, Any]:
    return {name: value for name, value in record.items() if name not in names}


def _plant_rows(plant: Loaded) -> Rows:
    for item in plant["items"]:
        yield from _item_rows(item)
    for resource in plant.get("resources", ()):
        key = {"resource": resource["id"]}
        row = key | _without(resource, "id", "exceptions", "set_up_for")
        if set_up := resource.get("set_up_for"):
            row |= {"set_up_for": set_up["item"], "set_up_source": set_up.get("source")}
        if "working_days" in row:
            row["working_days"] = ", ".join(row["working_days"])
        yield "Resources", row
        for own in resource.get("exceptions", ()):
            yield (
                "Exceptions",
                key | own | {end: date.fromisoformat(own[end]) for end in own.keys() & {"from", "to"}},
            )
    for lane in plant.get("lanes", ()):
        for item in lane.get("items", [None]):
            yield "Lanes", _without(lane, "items") | ({"item": item} if item else {})
    for storage in plant.get("storages", ()):
        yield "Storages", {"storage": storage["id"]} | _without(storage, "id")
    for family in plant.get("families", ()):
        row = {"family": family["id"], "order_cost": 0} | _without(family, "id", "setup_hours")
        for resource, hours in family.get("setup_hours", {}).items() or [(None, None)]:
            yield "Families", row | {"resource": resource, "setup_hours": hours}


def _item_rows(item: Loaded) -> Rows:
    """A plain way of supply stands in the item's own row, and any other in rows of Sources."""
    row, kinds = {"item": item["id"]} | _picked(item, ITEM_FIELDS), set()
    for steps, way in ways_of(item):
        kinds.add(kind := next(kind for kind in SUPPLY_KINDS if kind in way))
        supply, key = dict(way[kind]), {"item": item["id"]} | ({"source": way["id"]} if steps else {})
        settle_prices(supply)
        supply |= {f"order_unit_{name}": own for name, own in supply.get("order_unit", {}).items()}
        if steps or "price_breaks" in supply:
            own = key | {"make_or_buy": kind, "name": way.get("name") if steps else None}
            yield "Sources", own | _picked(supply, SUPPLY_FIELDS)
            unit = _picked(supply, ("order_unit_name", "order_unit_size"))
            yield from (("Sources", own | unit | step) for step in supply.get("price_breaks", ()))
        else:
            row |= _picked(supply, SUPPLY_FIELDS)
        for name, cells in _LINES.items():
            yield from (
                ("BOM", key | {"component": id_} | cells(units))
                for id_, units in supply.get(name, {}).items()
            )
        yield from (("Routing", key | step) for step in supply.get("operations", ()))
    own_kinds = kinds - {"transfer"} or kinds or {"no source"}
    yield "Items", row | {"make_or_buy": "both" if len(own_kinds) > 1 else own_kinds.pop()}


def _quantity_rows(request: Loaded, labels: Sequence[str]) -> Rows:
    for part, name in _SHEET_OF.items():
        given, beside = request.get(part) or (), request.get(BESIDE.get(part, "")) or ()
        yield from ((name, _dated(row)) for row in (*(() if isinstance(given, dict) else given), *beside))
        written: dict[tuple[str, str], float] = defaultdict(float)
        for row in beside:
            written[row["item"], row.get("period")] += row["quantity"]
        for item, totals in given.items() if isinstance(given, dict) else ():
            if part == "opening_stock":
                yield name, {"item": item, "quantity": totals}
                continue
            for label, total in zip(labels, totals, strict=True):
                if (
                    rest := tidy(round(total - written[item, label], 9))
                    if (item, label) in written
                    else total
                ):
                    yield name, {"item": item, "period": label, "quantity": rest}


def _without_date_labels(rows: Rows, request: Loaded, validation: Loaded) -> Rows:
    """In a table, a label that is a date would be read as that day, and not as the whole period."""
    days = zip(validation["problem"]["periods"], validation.get("period_dates", ()), strict=False)
    spans = {
        label: Span(date.fromisoformat(label), date.fromisoformat(own["end"]))
        for label, own in days
        if label == own["start"]
    }
    sellable = {item["id"]: item.get("sellable_days", 0) for item in request["plant"]["items"]}
    for name, row in rows:
        if name in ("Demand", "Receipts") and row["period"] in spans:
            row = {**row, "period": str(spans[row["period"]])}
        if row.get("expires") in spans and isinstance(request["periods"], list):
            row = {**row, "expires": shifted(spans[row["expires"]].last, math.ceil(sellable[row["item"]]))}
        yield name, row


def _dated(row: Loaded) -> Loaded:
    """With its own day in place of its period, where it has one."""
    own = _without(row, "date", "started") | (
        {"period": date.fromisoformat(row["date"])} if "date" in row else {}
    )
    return own | ({"status": "not started"} if row.get("started") is False else {})


def _settings(request: Loaded, tables: Mapping[str, Sequence[Loaded]]) -> Iterator[list[Any]]:
    plant, periods = request["plant"], request["periods"]
    calendar = {"working_days": WEEKDAYS[:5]} | plant["calendar"] if "calendar" in plant else {}
    options = _without(request.get("options", {}), "reading", "warm_start", "terms")
    options |= {"reading": reading} if (reading := _reading(request, tables)) else {}
    fields = {
        **(periods if isinstance(periods, dict) else {"periods": periods}),
        **_picked(plant, ("currency", "exchange_rates")),
        **calendar,
        **plant.get("defaults", {}),
        **{f"options.{name}": value for name, value in options.items()},
        **_picked(request, ("period_dates", "metadata")),
    }
    for name, value in fields.items():
        if isinstance(value, dict) or (name in ("spans", "period_dates") and value):
            yield [name, *_in_json(value)]
        elif value is not None:
            values = value if isinstance(value, list | tuple) else [value]
            yield [name, *(_literal(own) if isinstance(own, str) else own for own in values)]


def _reading(request: Loaded, tables: Mapping[str, Sequence[Loaded]]) -> dict[str, Any]:
    """The settings that still bear on the workbook, and those that keep its rows from being doubted."""
    given = request.get("options", {}).get("reading", {})
    reading = _picked(given, ["lead_time_rounding"])
    if "past_due" in (given.get("past_periods"), given.get("demand", {}).get("past_periods")):
        reading["past_periods"] = "past_due"
    for part, name in _SHEET_OF.items():
        if len({tuple(row.values()) for row in tables.get(name, ())}) < len(tables.get(name, ())):
            reading[part] = {"repeated_rows": "add"}
    return reading
