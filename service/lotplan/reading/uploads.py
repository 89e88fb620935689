"""Puts what a request's files say of the plant into the request."""

from collections.abc import Mapping
from typing import Any

from lotplan.domain import Finding
from lotplan.reading.errors import Fault, RequestError, pointer, shown
from lotplan.reading.json_text import parse_json
from lotplan.reading.lead_acid import is_lead_acid
from lotplan.reading.schemas.containers import entries, member
from lotplan.reading.schemas.field_faults import FieldFault
from lotplan.reading.schemas.plant import KINDS, ids_of
from lotplan.reading.schemas.scope import scope
from lotplan.reading.tables.files.bundle import open_bundle
from lotplan.reading.tables.files.opening import File, Upload, name_of
from lotplan.reading.tables.notes import about_ids
from lotplan.reading.tables.options import BUNDLE, PLANT_PARTS, ReadingOptions
from lotplan.reading.tables.plant.assembly import read_plant
from lotplan.reading.tables.plant.columns.cells import Setting
from lotplan.reading.tables.plant.parts.settings import read_settings

Loaded = dict[str, Any]


def unbundle(sent: Loaded, uploads: Mapping[str, Upload]) -> dict[str, File]:
    """The file of each part. What the request lacks is taken from a request or settings among them."""
    files: dict[str, File] = dict(uploads)
    warnings = scope().warnings
    if BUNDLE in uploads:
        bundle = open_bundle(uploads[BUNDLE], scope().reading)
        del files[BUNDLE]
        warnings += bundle.warnings
        for part in filter(files.__contains__, bundle.files):
            message = f"The file {name_of(files[part])} replaces {name_of(bundle.files[part])} as the {part}."
            warnings.append(Finding(code="replaced_by_file", message=message))
        files = bundle.files | files
        if bundle.request:
            _complete(sent, _parse(bundle.request))
    if "settings" in files:
        fields, told = read_settings(files["settings"], ReadingOptions.of(scope().reading, "settings"))
        _complete(sent, fields)
        warnings += told
    return files


def _parse(request: Upload) -> Loaded:
    try:
        fields = parse_json(request.content)
    except RequestError as error:
        faults = [Fault(f.code, pointer(BUNDLE), f"{request.filename}: {f.message}") for f in error.faults]
        raise RequestError(error.status, faults) from None
    if not isinstance(fields, dict):
        raise _refusal("wrong_type", f"{request.filename} holds {shown(fields)}, and no request.", BUNDLE)
    return fields


def _complete(holder: Loaded, fields: Loaded) -> None:
    for name, value in fields.items():
        if holder.get(name) is None:
            holder[name] = value
        elif isinstance(holder[name], dict) and isinstance(value, dict):
            _complete(holder[name], value)


def add_plant_tables(sent: Loaded, files: Mapping[str, File]) -> None:
    """Each table takes the place of the plant's own list."""
    known, tables = (
        scope(),
        {part: files[part] for part in PLANT_PARTS if part in files and part != "settings"},
    )
    plant = sent["plant"] = {} if sent.get("plant") is None else sent["plant"]
    if not isinstance(plant, dict) or is_lead_acid(plant):
        raise _refusal("wrong_type", "Tables go with a plant in the general form, or with none.", "plant")
    if "items" not in tables and (
        lone := [part for part in ("bom", "routing", "suppliers") if part in tables]
    ):
        message = f"The part {lone[0]} needs the part items beside it, with a row for each item."
        raise _refusal("missing_part", message, "items")
    assert known.horizon is not None
    setting = Setting(known.horizon, known.working_days.in_a_week)
    read = read_plant(tables, known.reading, setting, [id_ for _, id_ in ids_of(plant, "resources")])
    known.warnings += read.warnings
    known.left_out, known.phantoms = read.left_out, read.phantoms
    for name, value in read.fields.items():
        if name in tables and plant.get(name):
            message = f"The file {name_of(tables[name])} replaces the plant's own {name}."
            known.warnings.append(Finding(code="replaced_by_file", message=message))
        plant[name] = value if name in tables else plant.get(name) or value
    if read.on_hand:
        is_used = "opening_stock" not in files and not sent.get("opening_stock")
        sent |= {"opening_stock": read.on_hand} if is_used else {}
        message = "was read as the opening stock" if is_used else "was not read, as there is opening_stock"
        known.warnings.append(
            Finding(code="stock_in_items", message=f"{name_of(tables['items'])}: what is on hand {message}.")
        )
    if "items" in tables:
        known.warnings += _check_costs(plant)


def _check_costs(plant: Loaded) -> list[Finding]:
    """An ERP's tables lack the costs that planning weighs against each other, and none is made up."""
    items, defaults = plant["items"], member(plant, "defaults")
    unpriced = [item["id"] for item in items if "holding_cost" not in item]
    if member(defaults, "holding_rate") is not None:
        unpriced = []
    elif len(unpriced) == len(items):
        message = (
            "The tables give no holding cost. Give holding_rate: what stock costs a year, as a share of its "
            "value, such as 0.25."
        )
        raise _refusal("missing_field", message, "plant", "defaults", "holding_rate")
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


def in_tables(fault: FieldFault, sent: Any, files: Mapping[str, File]) -> FieldFault:
    """A fault in a record that came from a table names that and the id: the caller sent no such path."""
    match fault.steps:
        case ("plant", str(part), int(at), *steps) if part in files and part in KINDS.values():
            id_ = member(entries(sent, "plant", part)[at], "id")
            names = [
                step for step in steps if isinstance(step, str) and step not in ("sources", "buy", "make")
            ]
            subject = ", ".join([name_of(files[part]), *([shown(id_)] if id_ else ()), *names])
            return FieldFault(fault.code, f"{subject}: {fault.message}", (part,))
    return fault


def _refusal(code: str, message: str, *steps: str) -> RequestError:
    return RequestError(422, [Fault(code, pointer(*steps), message)])
