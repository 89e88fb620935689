"""The table of work centres."""

from collections import defaultdict
from typing import Any, NamedTuple

from lotplan.reading.errors import shown
from lotplan.reading.tables.plant.columns.table import PlantTable, Record
from lotplan.reading.values.numbers import tidy

_OWN_FIELDS = ("name", "regular_hours", "overtime_hours", "overtime_cost", "carry_over")
_OF_A_SHIFT = ("start", "end", "breaks")


class WorkCentre(NamedTuple):
    fields: dict[str, Any]  # of the resource
    setup_hours: float  # of every operation there
    record: Record


def read_resources(table: PlantTable, days_a_week: int) -> dict[str, WorkCentre]:
    table.require("hours_per_day", "regular_hours", "hours_per_week", "hours_per_shift", "start")
    rows: dict[str, list[Record]] = defaultdict(list)
    for record in table.records:
        if "resource" in record:
            rows[record["resource"]].append(record)
        elif record and record.is_sound:
            table.fault("empty_cell", "the resource is missing.", record, "resource")
    return {id_: _work_centre(table, id_, own, days_a_week) for id_, own in rows.items()}


def _work_centre(table: PlantTable, id_: str, records: list[Record], days_a_week: int) -> WorkCentre:
    first = records[0]
    for record in records[1:]:
        if any(first.get(role) != value for role, value in record.items() if role not in _OF_A_SHIFT):
            message = f"{shown(id_)} is in row {first.line} too, with other figures; keep one row."
            table.fault("duplicate_id", message, record, "resource", shown(id_))
    fields = {"id": id_} | {name: first[name] for name in _OWN_FIELDS if name in first}
    if fields.get("name") == id_ and not table.cast.is_named("name"):
        del fields["name"]
    if "set_up_for" in first:
        fields["set_up_for"] = {"item": first["set_up_for"], "source": first.get("set_up_source")}
    scale = first.get("stations", 1) * first.get("efficiency", 1) * first.get("utilisation", 1)
    if (hours := _daily_hours(table, records, days_a_week)) is not None:
        fields["hours_per_day"] = tidy(hours * scale)
    if "overtime_hours_per_day" in first:
        fields["overtime_hours_per_day"] = tidy(
            table.hours(first, "overtime_hours_per_day", implied="hours") * scale
        )
    setup = sum(table.hours(first, role, implied="minutes") for role in ("setup_hours", "cleanup_hours"))
    if setup:
        table.warn("setup_added", "each operation also takes the set-up and clean-up time in {}.", first)
    return WorkCentre(fields, setup, first)


def _daily_hours(table: PlantTable, records: list[Record], days_a_week: int) -> float | None:
    """Of one station."""
    first = records[0]
    if "hours_per_day" in first:
        return table.hours(first, "hours_per_day", implied="hours")
    if "hours_per_week" in first:
        return table.hours(first, "hours_per_week", implied="hours") / days_a_week
    shifts = {}
    for record in records:
        if "start" in record and "end" in record:
            length = record["end"] - record["start"]
            shifts[record["start"], record["end"]] = length + 24 * (length < 0) - _breaks(table, record)
        elif "start" in record or "end" in record:
            table.fault("empty_cell", "a shift needs both its start and its end.", record)
    if "hours_per_shift" in first and not shifts:
        length = table.hours(first, "hours_per_shift", implied="hours") - _breaks(table, first)
        shifts[0, 0] = length * first.get("shifts", 1)
    hours = sum(shifts.values())
    if not 0 <= hours <= 24:
        table.fault("out_of_range", f"the shifts less their breaks come to {hours:g} hours a day.", first)
    return hours if shifts else None


def _breaks(table: PlantTable, record: Record) -> float:
    return table.hours(record, "breaks")
