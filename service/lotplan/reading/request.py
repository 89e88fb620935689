"""Reads a request, in any of its forms, into the problem that planners take."""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

from marshmallow import ValidationError

from lotplan.domain import Finding, Options, Order, Problem
from lotplan.reading import lead_acid
from lotplan.reading.building import build_options, build_orders, build_problem
from lotplan.reading.canonical import canonical_request, request_in_terms
from lotplan.reading.errors import Fault, RequestError, nearest, pointer, shown
from lotplan.reading.json_text import Loaded, is_json, parse_json
from lotplan.reading.limits import MAX_FAULTS
from lotplan.reading.magnitudes import oversized_items
from lotplan.reading.questions import gathering_questions
from lotplan.reading.request_schema import FORMAT_VERSION, REQUEST
from lotplan.reading.scenarios import Scenario, changed_request, read_enquiry
from lotplan.reading.schemas.containers import member
from lotplan.reading.schemas.field_faults import FieldFault, added_to, faults_of
from lotplan.reading.schemas.parts import read_file, read_saved_orders
from lotplan.reading.schemas.plant import ids_of
from lotplan.reading.schemas.scope import ReadAgainError, Scope, scope
from lotplan.reading.schemas.sites import as_sent, named_by_site
from lotplan.reading.settling.details import BESIDE
from lotplan.reading.settling.forecast import Series
from lotplan.reading.settling.horizon import closed_form
from lotplan.reading.settling.settle import Settled, close_horizon, settle
from lotplan.reading.settling.unneeded import needed_items, not_planned
from lotplan.reading.sizes import check_needed_size, check_scenario_count
from lotplan.reading.survey import survey_plant, survey_settings
from lotplan.reading.tables.files.opening import File, Files, Upload, name_of
from lotplan.reading.tables.options import ORDER_PARTS, PARTS, QUANTITY_PARTS
from lotplan.reading.tables.pipeline import Account, check_together
from lotplan.reading.uploads import in_tables, take_in

__all__ = ["REQUEST", "Request", "Scenario", "Upload", "read_request"]


@dataclass(frozen=True, kw_only=True)
class Request:
    problem: Problem
    options: Options
    orders: tuple[Order, ...] | None
    scenarios: tuple[Scenario, ...] | None
    metadata: Mapping[str, Any] | None
    warnings: tuple[Finding, ...]
    demand_parts: Mapping[str, Series] | None  # with a forecast: `orders`, and what they leave of it
    files: Mapping[str, str]  # by part, the file and sheet that it was read from
    accounts: tuple[Account, ...]  # what became of each table's columns
    _settled: Settled = field(repr=False, compare=False)
    _write_terms: Callable[[], Loaded] = field(repr=False, compare=False)

    @cached_property
    def canonical(self) -> Mapping[str, Any]:
        """All of it as JSON values, in periods; reading these gives the same request."""
        return canonical_request(self._settled, self.problem)

    @cached_property
    def terms(self) -> Mapping[str, Any]:
        """Fields to put over the canonical ones: the same request in the caller's days, rates and dates."""
        return self._write_terms()


def read_request(body: bytes, uploads: Mapping[str, File | Files] = MappingProxyType({})) -> Request:
    """A file takes the place of the field that it is named after.

    Raises RequestError with all faults, or else with all questions.
    """
    again: dict[str, Any] = {}
    with _collector_paused():
        while True:
            try:
                return _read(parse_json(body), uploads, Scope(**again))
            except ReadAgainError as error:
                again |= error.fields


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows form no cycles, and looking for them among 200,000 would take a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _read(sent: Any, uploads: Mapping[str, File | Files], known: Scope) -> Request:
    with gathering_questions(), known.entered():
        survey_settings(sent)
        files = uploads
        if isinstance(sent, dict) and not uploads.keys() <= set(QUANTITY_PARTS):
            files = take_in(sent, uploads, survey=lambda: _refuse_any(survey_settings(sent)))
            if "items" not in files:  # else the tables have had the settings, and added to what is known
                survey_settings(sent)
        loaded, periods = _load(sent, files), known.calendar_form
        if periods and known.is_open_ended:
            whole, loaded = loaded, close_horizon(loaded)
            if loaded["plant"] != whole["plant"]:  # its arrays fit no other length
                periods = closed_form(periods, len(loaded["periods"]))
        problem = _problem(settled := settle(loaded), sent["plant"], files)
        scenarios = _scenarios(loaded, sent["plant"], problem) if "scenarios" in loaded else None
    request = settled.request
    return Request(
        problem=problem,
        options=build_options(request.get("options", {})),
        orders=build_orders(request["orders"]) if "orders" in request else None,
        scenarios=scenarios,
        metadata=request.get("metadata"),
        warnings=(*known.warnings, *settled.warnings),
        demand_parts=settled.demand_parts,
        files={part: name_of(file, part) for part, file in files.items()},
        accounts=tuple(known.accounts),
        _settled=settled,
        _write_terms=partial(
            request_in_terms, loaded, known.booked, periods, known.phantoms - problem.item_index.keys()
        ),
    )


def _load(sent: Any, files: Mapping[str, File | Files]) -> Loaded:
    """The valid request, with the totals of its rows. The scope has the rows themselves."""
    known, plant = scope(), member(sent, "plant")
    known.has_lanes = member(plant, "lanes") is not None
    known.has_forecast = "forecast" in files or member(sent, "forecast") is not None
    tables = _make_way(sent, files) if isinstance(sent, dict) else files
    named = sent | {"plant": named_by_site(plant)} if known.has_lanes else sent
    units = survey_plant(member(named, "plant"))
    known.defers_plant = known.is_large and not known.has_lanes and member(sent, "scenarios") is None
    loaded: Loaded = {"format_version": FORMAT_VERSION}
    faults: list[FieldFault] = []
    try:
        loaded |= REQUEST.read(named)
    except ValidationError as error:
        found = (as_sent(fault, sent) if known.has_lanes else fault for fault in faults_of(error))
        faults += [in_tables(fault, sent, files) for fault in found]
    known.has_arrays &= "items" not in files or "series" in files  # other tables are read for any horizon
    for part, upload in tables.items():
        if part not in PARTS:
            message = f"There is no part {shown(part)}; the nearest is {nearest(part, PARTS)!r}."
            faults.append(
                FieldFault("unknown_field", f"{message} The parts are {', '.join(PARTS)}.", (part,))
            )
        elif known.horizon and units and part in QUANTITY_PARTS:
            holder = loaded.setdefault("options", {}) if part == "warm_start" else loaded
            with added_to(faults, part):
                holder[part] = read_file(part, upload, units, known.horizon)
    check_together(known.accounts, known.sites_of_rows, known.reading.get("site"))
    if known.unjoined and any(fault.code in ("unknown_item", "unknown_source") for fault in faults):
        raise ReadAgainError(joins_all=True)  # which tells the names and sources of all items
    _refuse_any(faults)
    if known.defers_plant:
        loaded["plant"] = _load_needed(loaded, sent, files)
    if known.from_tables:
        loaded["plant"].setdefault("calendar", {})
    return {name: own for name, own in loaded.items() if name not in ("period_dates", *BESIDE.values())}


def _load_needed(loaded: Loaded, sent: Loaded, files: Mapping[str, File | Files]) -> Loaded:
    """A large plant with only the items that are needed, or in stock. The others are not even checked."""
    known, items = scope(), sent["plant"]["items"]
    needed, kept = needed_items(loaded)
    if known.unjoined and not (items and kept.isdisjoint(known.unjoined)):
        raise ReadAgainError(joins_all=True)
    unneeded = {at: id_ for at, id_ in ids_of(sent["plant"], "items") if id_ not in kept}
    places = [at for at in range(len(items)) if at not in unneeded]
    plant = sent["plant"] | {"items": [items[at] for at in places]}
    planned = [plant["items"][at] for at, id_ in ids_of(plant, "items") if id_ in needed]
    check_needed_size({"items": planned}, planned, known.counted_periods)
    known.defers_plant = False
    try:
        plant = REQUEST.members["plant"].read(plant)
    except ValidationError as error:
        faults = faults_of(error, "plant")
        for n, fault in enumerate(faults):
            match fault.steps:
                case ("plant", "items", int(at), *steps):
                    faults[n] = fault._replace(steps=("plant", "items", places[at], *steps))
        _refuse_any([in_tables(fault, sent, files) for fault in faults])
    known.has_arrays &= "items" not in files or "series" in files
    known.warnings += not_planned([*unneeded.values(), *known.unjoined])
    return plant


def _make_way(sent: dict[str, Any], files: Mapping[str, File | Files]) -> dict[str, File | Files]:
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
        holder.pop(BESIDE.get(part, ""), None)
        if part in ORDER_PARTS and isinstance(file := files[part], Upload) and is_json(file.content):
            holder[part] = read_saved_orders(part, file)
            del tables[part]
    return tables


def _problem(settled: Settled, sent_plant: Any, files: Mapping[str, Any]) -> Problem:
    """Refuses one whose needs are too large."""
    problem, faults = build_problem(settled), []
    for i, code, message in oversized_items(problem):
        at = scope().places.get(problem.plant.items[i].id, i)
        place = lead_acid.origin_of(sent_plant, i) if lead_acid.is_lead_acid(sent_plant) else ("items", at)
        faults.append(FieldFault(code, message, ("items",) if "items" in files else ("plant", *place)))
    _refuse_any(faults)
    return problem


def _scenarios(loaded: Loaded, sent_plant: Any, base: Problem) -> tuple[Scenario, ...]:
    check_scenario_count(base, len(loaded["scenarios"]))
    found, faults = [], []
    answers = {**scope().answers, "horizon_too_short": "go_on"}  # the periods are the base's
    for k, own in enumerate(loaded["scenarios"]):
        with replace(scope(), warnings=[], booked=dict(scope().booked), answers=answers).entered():
            try:
                problem = base
                if own.keys() - {"name", "enquiry"}:
                    problem = _problem(settle(changed_request(loaded, own, sent_plant)), None, {})
                found.append(Scenario(own["name"], problem, read_enquiry(own.get("enquiry", []))))
            except ValidationError as error:
                faults += faults_of(error, "scenarios", k)
            except RequestError as error:
                located = (replace(fault, path=pointer("scenarios", k)) for fault in error.faults)
                raise RequestError(error.status, located) from None
    _refuse_any(faults)
    return tuple(found)


def _refuse_any(found: list[FieldFault]) -> None:
    faults = [fault.located() for fault in found[:MAX_FAULTS]]
    if len(faults) == MAX_FAULTS:
        faults.append(Fault("too_many_faults", pointer(), "There may be more faults; correct these first."))
    if faults:
        raise RequestError(422, faults)
