"""The tables of work centres and of their exceptions."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from lotplan.reading.errors import shown
from lotplan.reading.tables.codes import Codes
from lotplan.reading.tables.plant.kinds import DAYS_IN, stated_unit
from lotplan.reading.tables.plant.rows import HOURS, Row, scaled
from lotplan.reading.tables.words import has_any
from lotplan.reading.tables.words.plant_headings import time_unit
from lotplan.reading.values.numbers import tidy

_OF_A_SHIFT = ("start", "end", "breaks")
_DAILY = {"regular_hours": "hours_per_day", "overtime_hours": "overtime_hours_per_day"}
_SHORTEST_SHIFT = 5  # hours
_WEEKS_IN = {"weeks": 1, "months": 52 / 12, "years": 52}


class WorkCentre(NamedTuple):
    fields: dict[str, Any]  # of the resource
    setup_hours: float = 0  # of every operation there
    cycle_size: float = 1  # the units that an operation's time is for
    alternatives: Sequence[str] = ()  # on which its operations can run too
    row: Row | None = None  # None: the request gives it


def read_resources(rows: Sequence[Row]) -> dict[str, WorkCentre]:
    by_id: dict[str, list[Row]] = defaultdict(list)
    for above, row in zip([None, *rows], rows, strict=False):
        if "resource" not in row and row.keys() == {"alternatives"} and above and "resource" in above:
            row |= above | row  # Odoo gives each a row
        if "resource" in row:
            by_id[row["resource"]].append(row)
        elif row and row.is_sound:
            row.fault("empty_cell", "the resource is missing.", "resource")
    codes = resource_codes({id_: own[0] for id_, own in by_id.items()})
    return {id_: _work_centre(id_, own, codes) for id_, own in by_id.items()}


def resource_codes(resources: Mapping[str, Mapping[str, Any]]) -> Codes:
    names = {id_: own["name"] for id_, own in resources.items() if isinstance(own.get("name"), str)}
    return Codes(resources, is_csv=False, names=names)


def _work_centre(id_: str, rows: list[Row], codes: Codes) -> WorkCentre:
    first = rows[0]
    for row in rows[1:]:
        if any(
            first.get(role) != own for role, own in row.items() if role not in (*_OF_A_SHIFT, "alternatives")
        ):
            message = f"{shown(id_)} is in row {first.line} too, with other figures; keep one row."
            row.fault("duplicate_id", message, "resource", correctable=True)
    fields = {"id": id_} | {
        name: first[name] for name in ("name", "working_days", "carry_over") if name in first
    }
    fields |= {"site": first["site"]} if "site" in first and first.spec.has_lanes else {}
    fields |= {"overtime_cost": first.money("overtime_cost")} if "overtime_cost" in first else {}
    if fields.get("name") == id_ and not first.spec.setting.is_own:
        del fields["name"]
    if "set_up_for" in first:
        fields["set_up_for"] = {"item": first["set_up_for"], "source": first.get("set_up_source")}
    days = len(first.get("working_days", ())) or first.spec.setting.days_a_week
    scale = first.get("stations", 1) * first.get("efficiency", 1) * first.get("utilisation", 1)
    if (hours := _daily_hours(rows, days)) is not None:
        fields["hours_per_day"] = scaled(hours, scale)
        _doubt_daily_hours(first, hours)
    if "overtime_hours_per_day" in first:
        fields["overtime_hours_per_day"] = scaled(
            first.hours("overtime_hours_per_day", implied="hours"), scale
        )
    for role in filter(first.__contains__, _DAILY):
        fields |= _hours_a_period(first, role, days)
    setup = sum(first.hours(role, implied="minutes") for role in ("setup_hours", "cleanup_hours"))
    if setup:
        first.warn("setup_added", "each operation also takes the set-up and clean-up time in {}.")
    named = (
        row.but(alternatives=own.strip())
        for row in rows
        for own in re.split("[,;]", row.get("alternatives", ""))
        if own.strip()
    )
    others = [row.reference("alternatives", codes, "resource") for row in named]
    return WorkCentre(fields, setup, first.get("cycle_size", 1), list(filter(None, others)), first)


def _hours_a_period(row: Row, role: str, days_a_week: int) -> dict[str, Any]:
    """A heading such as Minutes per month gives the unit, and a length that may not be the periods'."""
    own, spans = row.heading(role), row.spec.setting.horizon.spans
    hours = scaled(row[role], HOURS.get(stated_unit(row.table, role) or own.unit or "", 1))
    length = time_unit(re.split(r"[\W_]+", own.text.strip(" )]"))[-1]) if own.per else None
    if (
        length not in DAYS_IN
        or isinstance(hours, list)
        or all(span.days in DAYS_IN[length] for span in spans)
    ):
        return {role: hours}
    return {_DAILY[role]: tidy(hours / (days_a_week * _WEEKS_IN[length] if length in _WEEKS_IN else 1))}


def _daily_hours(rows: list[Row], days_a_week: int) -> float | None:
    """Of one station."""
    first = rows[0]
    for role, days in ("day", 1), ("week", days_a_week), ("month", days_a_week * _WEEKS_IN["months"]):
        if f"hours_per_{role}" in first:
            return first.hours(f"hours_per_{role}", implied="hours") / days
    shifts = {}
    for row in rows:
        if "start" in row and "end" in row:
            length = row["end"] - row["start"]
            shifts[row["start"], row["end"]] = length + 24 * (length < 0) - row.hours("breaks")
        elif "start" in row or "end" in row:
            row.fault("empty_cell", "a shift needs both its start and its end.")
    if "hours_per_shift" in first and not shifts:
        shifts[0, 0] = (first.hours("hours_per_shift", implied="hours") - first.hours("breaks")) * first.get(
            "shifts", 1
        )
    hours = sum(shifts.values())
    if not 0 <= hours <= 24:
        first.fault("out_of_range", f"the shifts less their breaks come to {hours:g} hours a day.")
    return tidy(hours) if shifts else None


def _doubt_daily_hours(row: Row, hours: float) -> None:
    """More than 24 hours are those of all stations, of a week, or minutes; too few for the shifts, of one."""
    table, column = row.table, row.table.roles.get("hours_per_day")
    if column is None or table.is_named("hours_per_day") or stated_unit(table, "hours_per_day"):
        return
    if hours > 24 and row.get("stations", 1) > 1:
        choices = [table.ignore_choice(table.roles["stations"])]
    elif hours > 24 and not has_any(table.headings[column], "plant_cells", "time_headings", "daily"):
        minutes = table.choice("It is in minutes", "column_units", table.label(column), "minutes")
        choices = [minutes, table.role_choice("hours_per_week", column)]
    elif 0 < hours < _SHORTEST_SHIFT * row.get("shifts", 0) and row["shifts"] > 1:
        choices = [table.role_choice("hours_per_shift", column)]
    else:
        return
    message = f"column {table.name(column)} may not give the hours of one station in a day."
    table.ask("ambiguous_column", message, *choices, table.role_choice("hours_per_day", column))


def add_exceptions(rows: Sequence[Row], resources: Sequence[dict[str, Any]]) -> None:
    """Each row goes to the resource that it names, at its site or at all. Without hours it has none."""
    by_id: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for resource in resources:
        by_id[resource["id"]].append(resource)
    codes = resource_codes({id_: own[0] for id_, own in by_id.items()})
    for row in rows:
        if (id_ := row.reference("resource", codes, "resource")) is None:
            continue
        if "from" not in row:
            if row.is_sound:
                row.fault("empty_cell", "the first date is missing.", "from")
            continue
        hours = {role: tidy(row.hours(role, implied="hours")) for role in _DAILY.values() if role in row}
        dates = {"from": str(row["from"].first), "to": str(row.get("to", row["from"]).last)}
        for resource in by_id[id_]:
            if row.get("site", resource.get("site")) == resource.get("site", row.get("site")):
                resource["exceptions"] = [
                    *(resource.get("exceptions") or ()),
                    dates | (hours or {"hours_per_day": 0}),
                ]


def in_use(centres: Mapping[str, WorkCentre], used: set[str] | None) -> list[dict[str, Any]]:
    """The resources' fields. A store has no hours and no operation, and is left out."""
    kept = []
    for id_, (fields, *_, row) in centres.items():
        if row and not ("regular_hours" in fields or fields.get("hours_per_day") or row.spec.setting.is_own):
            if used is not None and id_ not in used:
                row.leave_out("with no hours and no operation")
                continue
            if "hours_per_day" in fields:
                row.warn("no_hours", "there are no hours in {}, so nothing can be made there.")
            elif row.is_sound:
                row.fault("empty_cell", f"{shown(id_)} has no hours; give them, if only as 0.")
        kept.append(fields)
    return kept
