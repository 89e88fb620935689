"""Applies a scenario's changes to a valid request, before its days and rates are put into periods."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from marshmallow import ValidationError

from lotplan.domain import Demand, Problem
from lotplan.domain.rows import cells
from lotplan.reading.errors import nearest, shown
from lotplan.reading.json_text import Loaded, Steps
from lotplan.reading.lead_acid import is_lead_acid
from lotplan.reading.request_schema import REQUEST
from lotplan.reading.schemas.containers import member, without_nulls
from lotplan.reading.schemas.field_faults import FieldFault, added_to, faults_of, raise_any
from lotplan.reading.schemas.scope import scope
from lotplan.reading.schemas.sites import named_by_site
from lotplan.reading.settling.details import BESIDE, as_demand, pieces_of, rows_of
from lotplan.reading.survey import set_calendar, survey_plant
from lotplan.reading.tables.table import Row

_PARTS = ("demand", "receipts", "firm_orders")
_RIVALS = (
    ("regular_hours", "hours_per_day"),
    ("overtime_hours", "overtime_hours_per_day"),
    *((name, f"{name}_days") for name in ("lead_time", "shelf_life", "offset", "span")),
    ("buy", "make", "transfer", "sources"),
)
"""Fields of which a scenario's one replaces the others."""


@dataclass(frozen=True)
class Scenario:
    name: str
    problem: Problem  # the request's own, if only an enquiry is added
    enquiry: tuple[Demand, ...]  # not in the problem


def changed_request(loaded: Loaded, scenario: Loaded, sent_plant: Any) -> Loaded:
    """Changes the scope to match. Raises ValidationError, with paths into the scenario."""
    request, known = dict(loaded), scope()
    if scenario.get("plant"):
        request["plant"] = _changed_plant(loaded["plant"], without_nulls(scenario["plant"]), sent_plant)
    without, faults = set(scenario.get("without", ())), []
    numbers = {row.id: None for part in _PARTS for row in rows_of(part) if row.id} if without else {}
    for k, id_ in enumerate(scenario.get("without", ())):
        if id_ not in numbers:
            match = f"; the nearest is {shown(nearest(id_, numbers))}" if numbers and id_ else ""
            faults.append(FieldFault("unknown_id", f"No row has the id {shown(id_)}{match}.", ("without", k)))
    for part in _PARTS:
        if (
            part in scenario
            or without
            or (part == "firm_orders" and scenario.get("plant") and part in loaded)
        ):
            with added_to(faults, part if part in scenario else "plant"):
                earlier = list(_kept_rows(part, loaded, without))
                request[part] = REQUEST.members[part].read_rows(scenario.get(part, []), earlier)
    raise_any(faults)
    if (factor := scenario.get("demand_factor", 1)) != 1:
        for part in ("demand", "forecast", "demand_rows"):
            if isinstance(totals := request.get(part), dict):
                request[part] = {item: [units * factor for units in own] for item, own in totals.items()}
            if part in known.booked:
                known.booked[part] = [_times(row, factor) for row in known.booked[part]]
    return request


def read_enquiry(rows: Any) -> tuple[Demand, ...]:
    """Each row gets an id, so that it has a promise."""
    with replace(scope(), booked={}, has_forecast=True).entered() as known:
        try:
            REQUEST.members["demand"].read_rows(rows)
        except ValidationError as error:
            raise_any(faults_of(error, "enquiry"))
        assert known.horizon is not None
        numbered = (row._replace(id=row.id or f"enquiry-{row.line + 1}") for row in known.booked["demand"])
        return tuple(
            as_demand(own, known.horizon) for own in pieces_of(numbered, known.horizon) if own.quantity > 0
        )


def _times(row: Row, factor: float) -> Row:
    return row._replace(quantity=row.quantity * factor, delivered=row.delivered * factor)


def _kept_rows(part: str, loaded: Loaded, without: set[str]) -> Iterator[Row]:
    """The part as rows, less those with these ids. Rows beside its arrays stay there, but for those."""
    booked, horizon = scope().booked, scope().horizon
    assert horizon is not None
    if part in booked:
        yield from (row for row in booked[part] if row.id not in without)
    elif part in loaded:
        days = dict(zip(horizon.labels, horizon.whole, strict=False))
        for item, label, units in cells(loaded[part], horizon.labels):
            yield Row(item, days.get(label, label), units, 0, 0)
    if (side := BESIDE.get(part, "")) in booked:
        yield from (
            row._replace(quantity=-row.quantity, id=None) for row in booked[side] if row.id in without
        )
        booked[side] = [row for row in booked[side] if row.id not in without]


def _changed_plant(plant: Loaded, change: Loaded, sent: Any) -> Loaded:
    """A battery plant may be changed in its own terms, or in those of the general form."""
    known, field = scope(), REQUEST.members["plant"]
    is_form = is_lead_acid(sent) and change.keys() <= field.lead_acid.members.keys()
    whole = _merged(sent if is_form else plant, change)
    whole = named_by_site(whole) if "lanes" in whole else whole
    known.valid = {id(item): item for item in plant["items"]}
    survey_plant(whole)
    try:
        changed = field.read(whole)
    except ValidationError as error:
        faults = [
            fault._replace(steps=("plant", *_in_change(fault.steps, whole, change)))
            for fault in faults_of(error)
        ]
        raise ValidationError(faults) from None
    set_calendar(changed.get("calendar", {}))
    return changed


def _merged(base: Any, change: Any, name: str = "") -> Any:
    if isinstance(base, dict) and isinstance(change, dict):
        change = without_nulls(change)
        replaced = {own for rivals in _RIVALS if not change.keys().isdisjoint(rivals) for own in rivals}
        kept = {own: value for own, value in base.items() if own in change or own not in replaced}
        return kept | {own: _merged(base.get(own), value, own) for own, value in change.items()}
    if not (isinstance(base, list) and isinstance(change, list)):
        return change
    if name == "exceptions":
        return base + change
    if not base or member(base[0], "id") is None:
        return change
    entries, place = list(base), _places(base)
    for entry in change:
        if (k := _place_of(entry, place)) is None:
            entries.append(entry)
        else:
            entries[k] = _merged(entries[k], entry | {"id": entries[k]["id"]})
    return entries


def _places(entries: Sequence[Any]) -> dict[Any, int]:
    return {id_: k for k, entry in enumerate(entries) if isinstance(id_ := member(entry, "id"), str)}


def _place_of(entry: Any, place: Mapping[Any, int]) -> int | None:
    id_ = member(entry, "id")
    return place.get(f"{id_}@{member(entry, 'site')}", place.get(id_)) if isinstance(id_, str) else None


def _in_change(steps: Steps, whole: Any, change: Any) -> Iterator[str | int]:
    """A path into the changed plant, as far as it can be followed in the change."""
    for step in steps:
        own: str | int | None = step
        if isinstance(step, int) and isinstance(change, list):
            place = {member(whole[step], "id"): step} if isinstance(member(whole[step], "id"), str) else {}
            found = (
                k for k, entry in enumerate(change) if entry is whole[step] or _place_of(entry, place) == step
            )
            own = next(found, None)
        if own is None or not isinstance(change, dict | list):
            return
        yield own
        if isinstance(change, dict) and own not in change:
            return
        whole, change = member(whole, step) if isinstance(step, str) else whole[step], change[own]  # type: ignore[index]
