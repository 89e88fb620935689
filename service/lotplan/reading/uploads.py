"""Puts what a request's files say of the plant into the request."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from marshmallow import ValidationError

from lotplan.domain import Finding
from lotplan.reading import limits
from lotplan.reading.errors import RequestError, pointer, refusal, shown
from lotplan.reading.json_text import Loaded, is_json, parse_json, parse_json_file, walk
from lotplan.reading.lead_acid import is_lead_acid
from lotplan.reading.questions import ask, choice
from lotplan.reading.schemas.containers import Record, entries, member
from lotplan.reading.schemas.field_faults import FieldFault
from lotplan.reading.schemas.parts import orders_in
from lotplan.reading.schemas.plant import KINDS, ids_of
from lotplan.reading.schemas.reading import ReadingSchema
from lotplan.reading.schemas.scope import scope
from lotplan.reading.tables.files.bundle import Bundle, lines_of, open_bundle
from lotplan.reading.tables.files.opening import File, Files, Upload, each_file, name_of
from lotplan.reading.tables.notes import about_ids
from lotplan.reading.tables.options import BUNDLE, PARTS, PLANT_PARTS, QUANTITY_PARTS, ReadingOptions
from lotplan.reading.tables.plant.assembly import Assembly
from lotplan.reading.tables.plant.needed import with_stock
from lotplan.reading.tables.plant.setting import Setting
from lotplan.reading.tables.plant.settings import read_settings
from lotplan.reading.tables.table import Cell


def take_in(
    sent: Loaded, uploads: Mapping[str, File | Files], survey: Callable[[], None]
) -> dict[str, File | Files]:
    """Puts the plant's tables into the request, and returns the file of each part.

    `survey` tells the scope the periods and the calendar, once the files have completed the request.
    """
    files, warnings = dict(uploads), scope().warnings
    bundle = _open(sent, files) if BUNDLE in files else None
    for file in each_file(files["settings"]) if "settings" in files else ():
        fields, told = read_settings(file, ReadingOptions.of(scope().reading, "settings"))
        _complete(sent, fields)
        warnings += told
    if tables := {part: files[part] for part in PLANT_PARTS if part in files and part != "settings"}:
        survey()
        _add_plant_tables(sent, tables, files)
    if bundle:
        ids = {id_ for kind in ("items", "resources") for _, id_ in ids_of(sent.get("plant"), kind)}
        warnings += bundle.account_for_unread(
            {*ids, *(id_.partition("@")[0] for id_ in ids), *scope().unjoined}
        )
    return files


def _open(sent: Loaded, files: dict[str, File | Files]) -> Bundle:
    """Puts the bundle's tables in its place. Its own request gives what the request lacks."""
    upload = files.pop(BUNDLE)
    if not isinstance(upload, Upload):
        raise refusal(
            "duplicate_part", pointer(BUNDLE), "Send one workbook or zip as the plant; a zip may hold many."
        )
    bundle = open_bundle(upload, scope().reading)
    if bundle.request:
        _complete(sent, _parse(bundle.request))
        if (reading := _reading_of(sent)) != scope().reading:
            scope().reading = reading
            bundle = open_bundle(upload, reading)
    for part in PARTS:
        if part in files and part in bundle.files:
            message = f"The file {name_of(files[part])} replaces {name_of(bundle.files[part])} as the {part}."
            scope().warnings.append(Finding(code="replaced_by_file", message=message))
        elif part in bundle.files:
            files[part] = bundle.files[part]
            bundle.ask_about_rivals(part)
        elif part not in files and (sheet := member(scope().reading, part, "sheet")):
            message = (
                f"{bundle.source} has no sheet or file {shown(sheet)}; correct the name, or add the {part}."
            )
            raise refusal("unknown_sheet", pointer("options", "reading", part, "sheet"), message)
    return bundle


def _reading_of(sent: Loaded) -> Mapping[str, Any]:
    """Its faults are reported when the whole request is loaded."""
    with suppress(ValidationError):
        return Record(ReadingSchema).deserialize(member(sent, "options", "reading") or {})
    return {}


def _parse(request: Upload) -> Loaded:
    fields = parse_json_file(request.content, request.filename, BUNDLE)
    if not isinstance(fields, dict):
        raise refusal(
            "wrong_type", pointer(BUNDLE), f"{request.filename} holds {shown(fields)}, and no request."
        )
    return fields


def _complete(holder: Loaded, fields: Loaded) -> None:
    for name, value in fields.items():
        if holder.get(name) is None:
            holder[name] = value
        elif isinstance(own := holder[name], dict) and isinstance(value, dict):
            if name == "periods" and own.keys() - {"start"} and ("spans" in own) != ("spans" in value):
                value = {key: value[key] for key in value.keys() & {"start"}}  # spans go with no count
            _complete(own, value)


def _add_plant_tables(
    sent: Loaded, tables: Mapping[str, File | Files], files: Mapping[str, File | Files]
) -> None:
    """Each table takes the place of the plant's own list."""
    known = scope()
    plant = sent["plant"] = {} if sent.get("plant") is None else sent["plant"]
    if not isinstance(plant, dict) or is_lead_acid(plant):
        raise refusal(
            "wrong_type", pointer("plant"), "Tables go with a plant in the general form, or with none."
        )
    if "items" not in tables and (
        lone := [part for part in ("bom", "routing", "suppliers") if part in tables]
    ):
        message = f"The part {lone[0]} needs the part items beside it, with a row for each item."
        raise refusal("missing_part", pointer("items"), message)
    assert known.horizon is not None
    days, mentions = known.working_days.in_a_week, partial(_mentions, sent, files)
    setting = Setting(known.horizon, days, known.units, known.currencies, plant, mentions, known.has_lanes)
    read = Assembly(known.reading, setting).read(tables)
    known.warnings += read.warnings
    known.accounts += read.accounts
    known.left_out, known.phantoms, known.unjoined = read.left_out, read.phantoms, read.unjoined
    known.from_tables = "items" in tables and not setting.is_own
    for name, value in read.fields.items():
        if name in tables and plant.get(name):
            message = f"The file {name_of(tables[name])} replaces the plant's own {name}."
            known.warnings.append(Finding(code="replaced_by_file", message=message))
        elif name == "families" and isinstance(plant.get(name), list):
            value = plant[name] + value
        plant[name] = value
    if known.from_tables and read.whole_units:
        _complete(plant, {"defaults": {"whole_units": read.whole_units}})
    if read.on_hand:
        is_used = "opening_stock" not in files and not sent.get("opening_stock")
        sent |= {"opening_stock": read.on_hand} if is_used else {}
        message = "was read as the opening stock" if is_used else "was not read, as there is opening_stock"
        known.warnings.append(
            Finding(code="stock_in_items", message=f"{name_of(tables['items'])}: what is on hand {message}.")
        )
    if known.from_tables:
        known.warnings += _check_costs(plant)


def _mentions(sent: Loaded, files: Mapping[str, File | Files], item_count: int) -> set[Cell] | None:
    """Every text of the request and of its files of quantities. None unless items may be left out."""
    known = scope()
    if (
        known.joins_all
        or sent.get("scenarios") is not None
        or not limits.is_large(item_count, known.counted_periods)
    ):
        return None
    found: set[Cell] = set()
    documents = [sent]
    for part in filter(files.__contains__, QUANTITY_PARTS):
        for file in each_file(files[part]):
            if isinstance(file, Upload) and is_json(file.content):
                with suppress(RequestError):
                    documents.append(orders_in(parse_json(file.content)))
            else:
                lines = lines_of(file, ReadingOptions.of(known.reading, part))
                found.update(
                    *(own.cells for own in (with_stock(lines) if part == "opening_stock" else lines))
                )
    return found | {
        text for steps, own in walk(documents) for text in (own, *steps[-1:]) if isinstance(text, str)
    }


def _check_costs(plant: Loaded) -> list[Finding]:
    """An ERP's tables lack the costs that planning weighs against each other, and none is made up."""
    items, defaults = plant["items"], member(plant, "defaults")
    unpriced = [item["id"] for item in items if "holding_cost" not in item]
    if member(defaults, "holding_rate") is not None:
        unpriced = []
    elif len(unpriced) == len(items):
        steps = ("plant", "defaults", "holding_rate")
        message = "The tables give no holding cost. What does stock cost a year, as a share of its value?"
        ask("missing_field", pointer(*steps), message, choice("So much, such as 0.25", *steps, None))
    warnings = about_ids(
        "no_holding_cost", unpriced, "Without a holding_rate, these cost nothing to keep: {}."
    )
    ways = [way for item in items for way in item.get("sources", [item])]
    for kind, name in (("buy", "order_cost"), ("make", "setup_cost")):
        own = [way[kind] for way in ways if kind in way]
        if own and member(defaults, name) is None and not any(name in supply for supply in own):
            message = f"No table or default gives {name}, so many small lots cost no more than a large one."
            warnings.append(Finding(code="no_lot_cost", message=message))
    return warnings


def in_tables(fault: FieldFault, sent: Any, files: Mapping[str, File | Files]) -> FieldFault:
    """A fault in a record that came from a table names that and the id: the caller sent no such path."""
    match fault.steps:
        case ("plant", str(part), int(at), *steps) if part in files and part in (*KINDS.values(), "lanes"):
            id_ = member(entries(sent, "plant", part)[at], "id")
            names = [
                step
                for step in steps
                if isinstance(step, str) and step not in ("sources", "buy", "make", "transfer")
            ]
            subject = ", ".join([name_of(files[part]), *([shown(id_)] if id_ else ()), *names])
            return FieldFault(fault.code, f"{subject}: {fault.message}", (part,))
    return fault
