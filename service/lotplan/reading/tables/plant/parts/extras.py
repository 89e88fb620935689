"""The tables that no ERP has: storages, families, and series of a number a period."""

from collections.abc import Sequence
from typing import Any

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.codes import Codes, code_in
from lotplan.reading.tables.notes import listing
from lotplan.reading.tables.plant.columns.table import PlantTable
from lotplan.reading.tables.table import text_of
from lotplan.reading.values.numbers import UnreadableError


def read_storages(table: PlantTable) -> list[dict[str, Any]]:
    table.require("capacity")
    return [{"id": record.pop("storage", None), **record} for record in table.records]


def read_families(table: PlantTable, resources: Codes) -> list[dict[str, Any]]:
    """A family has a row for each resource on which it takes hours."""
    families: dict[str, dict[str, Any]] = {}
    for record in table.records:
        if "family" not in record:
            table.fault("empty_cell", "the family is missing.", record, "family")
            continue
        family = families.setdefault(record["family"], {"id": record["family"]})
        for name in ("name", "order_cost", "setup_cost"):
            if name in record and family.setdefault(name, record[name]) != record[name]:
                table.fault("duplicate_id", f"the family has another {name} in a row above.", record, name)
        if "setup_hours" in record and (
            resource := table.reference(record, "resource", resources, "resource")
        ):
            family.setdefault("setup_hours", {})[resource] = table.hours(record, "setup_hours")
    return list(families.values())


def read_series(table: PlantTable, periods: Sequence[str]) -> dict[str, list[float | None]]:
    """A row for each series, and a column headed by each period's label."""
    key, alike = table.roles["series"], {words.squeeze(label): label for label in periods}
    headings = {n: code_in(text) for n, text in enumerate(table.columns.headings) if n != key}
    columns = {own if own in periods else alike.get(words.squeeze(own)): n for n, own in headings.items()}
    if table.records and (missing := [label for label in periods if label not in columns]):
        message = f"there is no column for the periods {listing(map(shown, missing))}; add them."
        raise table.notes.notes.refusal("missing_column", message)
    series = {}
    for line in table.lines if table.records else ():
        numbers: list[float | None] = []
        for column in map(columns.__getitem__, periods):
            cell = line.cells[column]
            try:
                numbers.append(None if words.is_nothing(text_of(cell)) else table.cells.number(cell))
            except UnreadableError as error:
                table.notes.fault(error.code, str(error), line.number, column)
                numbers.append(0)
        if (name := code_in(line.cells[key])) in series:
            table.notes.fault("duplicate_id", f"there is a series {shown(name)} already.", line.number, key)
        series[name] = numbers
    return series
