"""Reads the battery form, and traces what is wrong with its expansion back to it."""

from collections.abc import Iterator
from typing import Any

from marshmallow import ValidationError

from lotplan.reading.errors import pointer, shown
from lotplan.reading.json_text import Steps
from lotplan.reading.lead_acid.expansion import Loaded, expand, lead_in_oxide
from lotplan.reading.lead_acid.form import LeadAcidPlantSchema
from lotplan.reading.lead_acid.item_names import MATERIALS, POLARITIES, REMELTED, Output, outputs, scrap_of
from lotplan.reading.schemas.containers import Record, entries
from lotplan.reading.schemas.field_faults import FieldFault, added_to, faults_of, raise_any
from lotplan.reading.schemas.plant import PlantSchema, ids_of
from lotplan.reading.schemas.scope import scope


class LeadAcidPlant(Record):
    general = Record(PlantSchema)

    def __init__(self) -> None:
        super().__init__(LeadAcidPlantSchema)

    def read(self, value: Any) -> Loaded:
        faults = list(_clashing_ids(value))
        with added_to(faults):
            form = super().read(value)
            faults += _too_little_lead(form)
        raise_any(faults)
        plant = expand(form)
        scope().ids["item"] = dict.fromkeys(item["id"] for item in plant["items"])
        try:
            return self.general.read(plant)
        except ValidationError as error:  # each number is in range, but a quotient or a joined id is not
            raise ValidationError([_traced(fault, form, plant) for fault in faults_of(error)]) from None


def is_lead_acid(plant: Any) -> bool:
    return (
        isinstance(plant, dict)
        and plant.get("items") is None
        and any(plant.get(name) is not None for name in ("type", "batteries"))
    )


def item_count(plant: Any) -> int:
    shared, with_one = len(list(outputs([]))), len(list(outputs(["one"])))
    return shared + (with_one - shared) * len(entries(plant, "batteries"))


def units_of(plant: Any) -> dict[str, str | None]:
    """The ids of the items that the form stands for, with their units."""
    leads = (MATERIALS[lead] for lead in REMELTED.values() if plant.get("remelting") is not None)
    return {
        **{output.id: output.unit for output in _outputs(plant)},
        **{scrap_of(id_): "kg" for id_ in leads},
    }


def origin_of(plant: Any, item: int) -> Steps:
    """The place in the form that an item of the expansion comes from."""
    if item >= len(made := _outputs(plant)):
        return ("remelting",)
    output = made[item]
    if output.battery is None:
        return "materials" if output.source in MATERIALS else "stages", output.source
    return "batteries", next(at for at, id_ in ids_of(plant, "batteries") if id_ == output.battery)


def _outputs(plant: Any) -> list[Output]:
    return list(outputs(dict.fromkeys(id_ for _, id_ in ids_of(plant, "batteries"))))


def _clashing_ids(plant: Any) -> Iterator[FieldFault]:
    owners: dict[str, str | None] = dict.fromkeys(POLARITIES)
    clashes: dict[str | None, str] = {}
    for output in _outputs(plant):
        if output.id in owners:
            clashes.setdefault(output.battery, output.id)
        owners[output.id] = output.battery
    for at, id_ in ids_of(plant, "batteries"):
        if id_ in clashes:
            message = f"This battery needs the name {shown(clashes[id_])}, which is taken; choose another id."
            yield FieldFault("duplicate_id", message, ("batteries", at, "id"))


def _too_little_lead(form: Loaded) -> Iterator[FieldFault]:
    for at, battery in enumerate(form["batteries"]):
        least = lead_in_oxide(form, battery)
        if battery["materials"].get("pure_lead", least) < least * (1 - 1e-6):
            message = (
                f"The battery's oxide alone takes {least:.8g} kg; give at least that, or leave this out."
            )
            yield FieldFault("out_of_range", message, ("batteries", at, "materials", "pure_lead"))


def _traced(fault: FieldFault, form: Loaded, plant: Loaded) -> FieldFault:
    at = int(fault.steps[1])
    message = f"In the item {shown(plant['items'][at]['id'])}, at {shown(pointer(*fault.steps[2:]))}: "
    return FieldFault(fault.code, message + fault.message, origin_of(form, at))
