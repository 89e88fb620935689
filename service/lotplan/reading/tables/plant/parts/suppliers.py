"""The table of suppliers, in which a row may also be a way to make an item."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any

from lotplan.reading.tables.notes import values_named
from lotplan.reading.tables.plant.columns.table import PlantTable, Record, says
from lotplan.reading.tables.plant.parts.catalogue import Catalogue
from lotplan.reading.tables.plant.parts.items import BUY, MAKE, kinds_in
from lotplan.reading.tables.roles import SUPPLY_FIELDS
from lotplan.reading.values.horizon import as_series
from lotplan.reading.values.numbers import tidy


@dataclass
class Offer:
    """All of one supplier's rows for one item."""

    id: str | None
    name: str | None
    kind: str
    fields: dict[str, Any]  # of `buy` or `make`
    periods: int  # as a record's
    record: Record


def read_offers(table: PlantTable, catalogue: Catalogue, periods: int) -> dict[str, list[Offer]]:
    rows: dict[str, dict[str | None, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in table.records:
        if _is_selling(record):
            table.warn("rows_left_out", "lotplan left out {}, which are selling prices.", record)
        elif table.cast.is_marked and record.keys() <= {"item"}:
            continue  # a product without a vendor
        elif item := catalogue.named_by(table, record):
            rows[item][record.get("source")].append(record)
            units = record.get("factor") or catalogue.units_in(item, record.get("unit"), table, record)
            _in_items_unit(record, units)
    return {
        item: [_offer(table, id_, own, periods) for id_, own in found.items()] for item, found in rows.items()
    }


def currency_of(table: PlantTable) -> str | None:
    """Prices in several currencies cannot be compared, unless the caller has listed these."""
    found = {
        record["currency"] for record in table.records if "currency" in record and not _is_selling(record)
    }
    if len(found) > 1 and (column := table.roles["currency"]) not in table.columns.chosen:
        raise table.notes.notes.refusal(
            "ambiguous_rows",
            f"column {table.columns.name(column)} holds {values_named(found)}, but a plant has one currency. "
            f"Convert the prices, or list the currencies to be read {table.columns.where(column)}.",
        )
    return found.pop() if len(found) == 1 else None


def _is_selling(record: Record) -> bool:
    if "is_buying" in record or "is_selling" in record:
        return not record.get("is_buying", not record.get("is_selling"))
    return any(says(word, "prices", "selling") for word in record.get("price_list", "").split())


def _in_items_unit(record: Record, units: float) -> None:
    for role in ("min_quantity", "min_lot", "lot_multiple") if units != 1 else ():
        if role in record:
            record[role] = tidy(record[role] * units)
    scale = max(0, 1 - record.get("discount", 0)) / record.get("price_unit", 1) / units
    if scale != 1 and isinstance(record.get("unit_cost"), int | float):
        record["unit_cost"] = tidy(record["unit_cost"] * scale)


def _offer(table: PlantTable, id_: str | None, records: list[Record], periods: int) -> Offer:
    records = sorted(records, key=lambda record: record.get("min_quantity", 0))
    fields: dict[str, Any] = {}
    valid = 0
    for record in records:
        valid |= record.periods
        for name in SUPPLY_FIELDS:
            if (
                name not in record
                or name == "unit_cost"
                or fields.setdefault(name, record[name]) == record[name]
            ):
                continue
            if name == "lead_time_days":
                fields[name] = max(fields[name], record[name])
                table.warn("rows_differ", "a supplier's lead times differ in {}; the longest counts.", record)
            else:
                table.warn("rows_differ", f"a supplier's {name} differs in {{}}; its first counts.", record)
    steps: dict[float, list[Record]] = defaultdict(list)
    for record in records:
        if "unit_cost" in record:
            steps[record.get("min_quantity", 0)].append(record)
    for record in records if steps else ():
        if "unit_cost" not in record:
            table.warn(
                "cells_empty", "there is no price in {}, so the supplier's other rows give it.", record
            )
    breaks: list[dict[str, Any]] = []
    for least, own in steps.items():
        below = breaks[-1]["unit_cost"] if breaks else None
        breaks.append({"min_quantity": least, "unit_cost": _price(table, own, below, periods)})
    least = records[0].get("min_quantity", 0)
    if breaks:
        fields["unit_cost"] = breaks.pop(0)["unit_cost"]
    if least > fields.get("min_lot", 0):
        fields["min_lot"] = least
    kind = MAKE if kinds_in(records[0].get("make_or_buy", "")) == {MAKE} else BUY
    title = next((record["name"] for record in records if "name" in record), None)
    return Offer(id_, title, kind, fields | ({"price_breaks": breaks} if breaks else {}), valid, records[0])


def _price(table: PlantTable, records: list[Record], below: Any, periods: int) -> Any:
    """In each period the newest valid price; where there is none, that for less, or the nearest in time."""
    if len(records) == 1 and (below is None or records[0].periods.bit_count() == periods):
        return records[0]["unit_cost"]
    records = sorted(records, key=_start, reverse=True)
    prices: list[Any] = []
    for t in range(periods):
        valid = [record for record in records if record.periods >> t & 1]
        first = valid[0] if valid else None
        for other in valid[1:]:
            if first and _start(other) == _start(first) and other["unit_cost"] != first["unit_cost"]:
                table.warn("rows_differ", "an earlier row has another price than {}; that one counts.", other)
        price = first["unit_cost"] if first else below if below is not None or not prices else prices[-1]
        prices.append(price[t] if isinstance(price, list) else price)
    known = next((price for price in prices if price is not None), 0)
    return as_series([known if price is None else price for price in prices])


def _start(record: Record) -> date:
    return record["valid_from"].first if "valid_from" in record else date.min
