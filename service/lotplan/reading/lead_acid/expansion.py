"""Writes a valid battery plant out in the general form."""

from typing import Any

from lotplan.reading.json_text import Loaded
from lotplan.reading.lead_acid.item_names import (
    MATERIALS,
    OXIDE_START,
    PLATE_STAGES,
    POLARITIES,
    REMELTED,
    STAGES,
    Output,
    outputs,
    scrap_of,
)

_HOURS = (
    *("regular_hours", "hours_per_day", "overtime_hours", "overtime_hours_per_day", "overtime_cost"),
    *("working_days", "exceptions"),
)
_OF_ITEM = ("holding_cost", "safety_stock")
_OF_LOT = (
    "order_cost",
    "setup_cost",
    "unit_cost",
    "lead_time",
    "lead_time_days",
    "min_lot",
    "lot_multiple",
    "yield",
)
_OF_BATTERY = ("backlog_cost", "shortage_weight", "safety_stock_cost")


def expand(form: Loaded) -> Loaded:
    batteries = {battery["id"]: battery for battery in form["batteries"]}
    capacities = {"materials": form.get("material_storage_capacity")}
    capacities |= {storage: _capacity(form, stage) or None for stage, (_, storage) in STAGES.items()}
    plant = _picked(form, "currency", "calendar") | {
        "resources": [{"id": _resource(name)} | _picked(form["stages"][name], *_HOURS) for name in STAGES],
        "storages": [
            {"id": id_, "capacity": limit} for id_, limit in capacities.items() if limit is not None
        ],
        "items": [_item(form, output, batteries.get(output.battery, {})) for output in outputs(batteries)],
    }
    if "remelting" in form:
        _add_remelting(plant, form["remelting"], list(outputs(batteries)))
    return plant


def _add_remelting(plant: Loaded, furnace: Loaded, made: list[Output]) -> None:
    """The lead in a stage's rejects is a by-product, and remelting it is a second source of that lead."""
    items, with_scrap = {item["id"]: item for item in plant["items"]}, {}
    for output in made:
        make, lead = items[output.id].get("make", {}), MATERIALS.get(REMELTED.get(output.source, ""), "")
        if not (in_unit := make.get("components", {}).get(lead)):
            continue
        if lost := _rounded(in_unit * (1 - make.get("yield", 1))):
            make["by_products"] = with_scrap[lead] = {scrap_of(lead): lost}
        if per_run := make.get("scrap_per_run", 0) * make.get("yield", 1):
            # A by-product is for each unit, so each run takes one unit of an item that has this one.
            with_scrap[lead] = {scrap_of(lead): _rounded(in_unit * per_run)}
            make["components_per_run"] = {OXIDE_START: 1}
            plant["items"].append(
                {
                    "id": OXIDE_START,
                    "max_stock": 0,
                    "make": {
                        "by_products": with_scrap[lead],
                        "operations": [{"resource": _resource(output.source)}],
                    },
                }
            )
    plant["resources"].append({"id": "remelting"} | _picked(furnace, *_HOURS))
    stored = {"storage": "scrap"} if "storage_capacity" in furnace else {}
    plant["storages"] += [{"id": "scrap", "capacity": furnace.get("storage_capacity")}] * bool(stored)
    for lead in with_scrap:
        make = _make(furnace, "remelting", 1 / furnace["rate"]) | {"components": {scrap_of(lead): 1}}
        items[lead]["sources"] = [
            {"id": "bought", "buy": items[lead].pop("buy")},
            {"id": "remelted", "make": make},
        ]
        scrap = {"id": scrap_of(lead), "unit": "kg", "sources": []}
        plant["items"].append(scrap | _picked(furnace, *_OF_ITEM) | stored)


def _make(stage: Loaded, name: str, hours_per_unit: float) -> Loaded:
    """The lot rules and the operation of a stage, with its values for one output."""
    step = {"resource": _resource(name), "hours_per_unit": _rounded(hours_per_unit)}
    step |= _picked(stage, "setup_hours")
    if days := stage.get("duration_days"):
        return (
            {"lead_time_days": days} | _picked(stage, *_OF_LOT) | {"operations": [step | {"span_days": days}]}
        )
    return _picked(stage, *_OF_LOT) | {"operations": [step]}


def lead_in_oxide(form: Loaded, battery: Loaded) -> float:
    return battery["oxide_kg"] * form["stages"]["oxidation"]["lead_per_kg"]


def _item(form: Loaded, output: Output, battery: Loaded) -> Loaded:
    is_bought = output.source in MATERIALS
    given = form["materials" if is_bought else "stages"][output.source]
    own = {name: _own_value(value, output) for name, value in given.items()}
    item = {"id": output.id, "unit": output.unit} | _picked(own, *_OF_ITEM)
    if is_bought:
        if "material_storage_capacity" in form:
            # A single figure for containers and separators is that of the standard battery.
            size = 1 if isinstance(given.get("storage_factor"), dict) else battery.get("size_factor", 1)
            item |= {"storage": "materials", "storage_factor": _rounded(own.get("storage_factor", 1) * size)}
        return item | {"buy": _picked(own, *_OF_LOT)}

    size = battery.get("size_factor", 1) if output.source == "assembly" else 1
    capacity = _capacity(form, output.source)
    if capacity == 0:
        item["max_stock"] = 0
    elif capacity is not None:
        item["storage"] = STAGES[output.source][1]
    if output.source == "assembly":
        item |= _picked(battery, *_OF_BATTERY) | ({"storage_factor": size} if "storage" in item else {})
    hours = (1 if isinstance(given["rate"], dict) else size) / own["rate"]
    components = _components(form, output, battery)
    make = _make(own, output.source, hours) | {
        "components": {part.id: _rounded(amount) for part, amount in components.items() if amount > 0}
    }
    rejects = {"scrap_per_run": "rejected_kg_per_run", "scrap_cost": "rejected_cost"}
    return item | {"make": make | {name: own[field] for name, field in rejects.items() if field in own}}


def _components(form: Loaded, output: Output, battery: Loaded) -> dict[Output, float]:
    """Per unit of a stage's output; the form gives amounts per battery."""
    stage, type_, polarity = output
    if stage == "oxidation":
        return {Output("pure_lead"): form["stages"][stage]["lead_per_kg"]}
    materials, plates, paste = battery["materials"], battery["plates"], battery["paste_kg"]
    match stage:
        case "small_parts_casting":
            return {Output("lead_3_5_antimony"): 1}
        case "paste_mixing":
            further_lead = materials.get("pure_lead", 0) - lead_in_oxide(form, battery)
            return {
                Output("oxidation"): battery["oxide_kg"] / sum(paste.values()),
                Output(f"{polarity}_chemicals"): materials[f"{polarity}_chemicals"] / paste[polarity],
                Output("pure_lead"): round(further_lead, 6) / sum(paste.values()),
            }
        case "grid_casting":
            return {Output("lead_6_antimony"): materials["lead_6_antimony"] / sum(plates.values())}
        case "grid_pasting":
            return {
                output._replace(source="grid_casting"): 1,
                output._replace(source="paste_mixing"): paste[polarity] / plates[polarity],
            }
        case "assembly":
            return {Output("washing_drying", type_, plate): plates[plate] for plate in POLARITIES} | {
                Output("small_parts_casting", type_): materials["lead_3_5_antimony"],
                Output("separators", type_): materials["separators"],
                Output("containers", type_): materials.get("containers", 1),
            }
    return {output._replace(source=PLATE_STAGES[PLATE_STAGES.index(stage) - 1]): 1}


def _own_value(value: Any, output: Output) -> Any:
    if isinstance(value, dict) and output.battery in value:
        value = value[output.battery]
    return value[output.polarity] if isinstance(value, dict) else value


def _capacity(form: Loaded, stage: str) -> Any:
    return form["stages"][stage].get("storage_capacity", 0 if stage == "paste_mixing" else None)


def _resource(stage: str) -> str:
    return stage.replace("_", "-")


def _picked(values: Loaded, *names: str) -> Loaded:
    return {name: values[name] for name in names if name in values}


def _rounded(amount: float) -> float:
    """2.64 kg over 24 plates is 0.11, not 0.11000000000000001."""
    return amount if isinstance(amount, int) else float(f"{amount:.14g}")
