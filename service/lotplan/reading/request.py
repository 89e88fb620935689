"""Reads a request, in any of its forms, into the problem that planners take."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from marshmallow import ValidationError, missing

from lotplan.domain import Finding, Options, Order, Problem
from lotplan.reading import lead_acid
from lotplan.reading.canonical import build_options, build_orders, build_problem, settle_stock
from lotplan.reading.errors import Fault, RequestError, nearest, pointer, shown
from lotplan.reading.json_text import is_json, parse_json
from lotplan.reading.limits import MAX_FAULTS
from lotplan.reading.magnitudes import oversized_items
from lotplan.reading.schemas.calendar import calendar_field
from lotplan.reading.schemas.containers import Record, entries, member
from lotplan.reading.schemas.field_faults import FieldFault, faults_of
from lotplan.reading.schemas.parts import read_file, read_saved_orders
from lotplan.reading.schemas.plant import KINDS, ids_of
from lotplan.reading.schemas.request import FORMAT_VERSION, RequestSchema
from lotplan.reading.schemas.scope import NumberTexts, Scope, scope
from lotplan.reading.settling.forecast import Series, add_series, remaining_forecast
from lotplan.reading.settling.lead_times import doubt_lead_times
from lotplan.reading.settling.phantoms import drop_phantoms
from lotplan.reading.settling.replanning import number_receipts, settle_previous
from lotplan.reading.settling.terms import settle_rates, settle_sources
from lotplan.reading.sizes import check_plant_size
from lotplan.reading.tables.files.opening import File, Upload, name_of
from lotplan.reading.tables.options import ORDER_PARTS, PARTS, PLANT_PARTS, QUANTITY_PARTS
from lotplan.reading.uploads import add_plant_tables, in_tables, unbundle
from lotplan.reading.values.working_days import WorkingDays

__all__ = ["REQUEST", "Request", "Upload", "read_request"]

REQUEST = Record(RequestSchema)
_SETTINGS: dict[tuple[str, ...], Any] = {
    ("options", "reading"): REQUEST.members["options"].members["reading"],
    ("periods",): REQUEST.members["periods"],
    ("plant", "calendar"): calendar_field(),
}


@dataclass(frozen=True, kw_only=True)
class Request:
    problem: Problem
    options: Options
    orders: tuple[Order, ...] | None
    metadata: Mapping[str, Any] | None
    warnings: tuple[Finding, ...]
    demand_parts: (
        Mapping[str, Series] | None
    )  # with a forecast: `orders`, and what they leave of the `forecast`
    files: Mapping[str, str]  # by part, the file and sheet that it was read from
    canonical: Mapping[str, Any]  # all of it as JSON values; reading these gives the same request


def read_request(body: bytes, uploads: Mapping[str, Upload] = MappingProxyType({})) -> Request:
    """A file takes the place of the field that it is named after. Raises RequestError with all faults."""
    sent = parse_json(body)
    with Scope().entered() as known:
        files = _take_in(sent, uploads) if isinstance(sent, dict) else uploads
        canonical = _load(sent, files)
        demand_parts = _settle(canonical)
    problem = build_problem(canonical)
    is_form = lead_acid.is_lead_acid(sent["plant"])
    _refuse_any(
        [
            FieldFault(code, message, ("items",))
            if "items" in files
            else FieldFault(
                code,
                message,
                ("plant", *(lead_acid.origin_of(sent["plant"], i) if is_form else ("items", i))),
            )
            for i, code, message in oversized_items(problem)
        ]
    )
    return Request(
        problem=problem,
        options=build_options(canonical.get("options", {})),
        orders=build_orders(canonical["orders"]) if "orders" in canonical else None,
        metadata=canonical.get("metadata"),
        warnings=tuple(known.warnings),
        demand_parts=demand_parts,
        files={part: name_of(file, part) for part, file in files.items()},
        canonical=canonical,
    )


def _take_in(sent: dict[str, Any], uploads: Mapping[str, Upload]) -> Mapping[str, File]:
    """Put the plant's tables into the request. Returns the file of each part."""
    if uploads.keys() <= set(QUANTITY_PARTS):
        return uploads
    _survey_settings(sent)
    files = unbundle(sent, uploads)
    if not files.keys().isdisjoint(set(PLANT_PARTS) - {"settings"}):
        _refuse_any(_survey_settings(sent))
        add_plant_tables(sent, files)
    return files


def _load(sent: Any, files: Mapping[str, File]) -> dict[str, Any]:
    _survey_settings(sent)
    units = _survey_plant(member(sent, "plant"))
    scope().has_forecast = "forecast" in files or member(sent, "forecast") is not None
    tables = _make_way(sent, files) if isinstance(sent, dict) else files
    canonical: dict[str, Any] = {"format_version": FORMAT_VERSION}
    faults: list[FieldFault] = []
    try:
        canonical |= REQUEST.read(sent)
    except ValidationError as error:
        faults += [in_tables(fault, sent, files) for fault in faults_of(error)]
    horizon = scope().horizon
    for part, upload in tables.items():
        if part not in PARTS:
            message = f"There is no part {shown(part)}; the nearest is {nearest(part, PARTS)!r}."
            faults.append(
                FieldFault("unknown_field", f"{message} The parts are {', '.join(PARTS)}.", (part,))
            )
        elif horizon and units and part in QUANTITY_PARTS:
            holder = canonical.setdefault("options", {}) if part == "warm_start" else canonical
            try:
                holder[part] = read_file(part, upload, units, horizon)
            except ValidationError as error:
                faults += faults_of(error, part)
    _refuse_any(faults)
    return canonical


def _make_way(sent: dict[str, Any], files: Mapping[str, File]) -> dict[str, File]:
    """Take out the fields that files replace, and put in orders saved as JSON. Returns the other files."""
    tables = dict(files)
    for part in filter(files.__contains__, QUANTITY_PARTS):
        if part == "warm_start" and sent.get("options") is None:
            sent["options"] = {}
        holder = sent["options"] if part == "warm_start" else sent
        if not isinstance(holder, dict):
            continue
        if holder.pop(part, None):
            message = f"The file {shown(files[part].filename)} replaces the request's own {part}."
            scope().warnings.append(Finding(code="replaced_by_file", message=message))
        if part == "receipts":
            holder.pop("numbered_receipts", None)
        if part in ORDER_PARTS and isinstance(file := files[part], Upload) and is_json(file.content):
            holder[part] = read_saved_orders(part, file)
            del tables[part]
    return tables


def _settle(canonical: dict[str, Any]) -> dict[str, Series] | None:
    """Work out what depends on several parts of a valid request. Returns the parts of its demand."""
    horizon, warnings = scope().horizon, scope().warnings
    assert horizon is not None
    warnings += doubt_lead_times(canonical["plant"], horizon)
    warnings += settle_sources(canonical["plant"], horizon)
    warnings += number_receipts(canonical, horizon)
    warnings += settle_previous(canonical, horizon)
    forecast, told = remaining_forecast(canonical, horizon) if "forecast" in canonical else (None, [])
    warnings += told + settle_stock(canonical)
    orders = canonical["demand"]
    if forecast is not None:
        canonical["demand"] = add_series(orders, forecast)
    warnings += settle_rates(canonical, horizon) + drop_phantoms(canonical, scope().phantoms)
    return None if forecast is None else {"orders": orders, "forecast": forecast}


def _survey_settings(sent: Any) -> list[FieldFault]:
    """Tell the scope how to read, and the periods and working days. Returns the faults of these three."""
    known, faults = scope(), []
    told = len(known.warnings)  # theirs come when the whole request is loaded
    for steps, field in _SETTINGS.items():
        if (value := member(sent, *steps)) is None and steps != ("periods",):
            continue
        try:
            loaded = field.deserialize(missing if value is None else value)
        except ValidationError as error:
            faults += faults_of(error, *steps)
            continue
        if steps[-1] == "reading":
            known.reading = loaded
        elif steps[-1] == "calendar":
            known.working_days = WorkingDays(**loaded)
    del known.warnings[told:]
    return faults


def _survey_plant(plant: Any) -> dict[str, str | None]:
    """Tell the scope the ids, and refuse what is too large before any work. Returns the items' units."""
    known = scope()
    known.has_backlog_rate = member(plant, "defaults", "backlog_rate") is not None
    known.numbers = NumberTexts(plant, known.reading.get("decimal_mark"))
    check_plant_size(plant, known.period_count or 1)

    if lead_acid.is_lead_acid(plant):
        known.ids["battery"] = dict.fromkeys(id_ for _, id_ in ids_of(plant, "batteries"))
        if not known.ids["battery"]:
            del known.ids["battery"]
            return {}
        units = lead_acid.units_of(plant)
    else:
        for kind in KINDS.keys() - {"item"}:
            known.ids[kind] = dict.fromkeys(id_ for _, id_ in ids_of(plant, KINDS[kind]))
        units = {}
        for at, id_ in ids_of(plant, "items"):
            item = entries(plant, "items")[at]
            units[id_] = item["unit"] if isinstance(item.get("unit"), str) else None
            if sources := ids_of(item, "sources"):
                known.sources[id_] = dict.fromkeys(source for _, source in sources)
    if units:
        known.ids["item"] = units
    return units


def _refuse_any(found: list[FieldFault]) -> None:
    faults = [fault.located() for fault in found[:MAX_FAULTS]]
    if len(faults) == MAX_FAULTS:
        faults.append(Fault("too_many_faults", pointer(), "There may be more faults; correct these first."))
    if faults:
        raise RequestError(422, faults)
