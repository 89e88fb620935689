"""What an engineer at a battery plant fills in. Symbols in the descriptions are the paper's (§5.1)."""

from typing import Any

from marshmallow import Schema, validates_schema

from lotplan.reading.errors import shown
from lotplan.reading.json_text import Loaded
from lotplan.reading.lead_acid.item_names import POLARITIES
from lotplan.reading.schemas.calendar import calendar_field
from lotplan.reading.schemas.containers import ById, ListOf, Record, read_each, without_nulls
from lotplan.reading.schemas.field_faults import FieldFault, added_to, invalid, raise_any
from lotplan.reading.schemas.fields import Choice, Described, JsonSchema, Number, Series, Text, Whole
from lotplan.reading.schemas.plant import HoursSchema, repeated_ids
from lotplan.reading.schemas.scope import scope


class _Varying(Described):
    """A value that may differ by battery type and, in a plate stage, by polarity."""

    def __init__(self, inner: Described, *, by_type: bool = False, by_plate: bool = False) -> None:
        super().__init__(
            inner.about, required=inner.required, default=inner.default, name_in_json=inner.data_key
        )
        self.inner, self.by_type, self.by_plate = inner, by_type, by_plate
        self.each_type = ById("battery", _Varying(inner, by_plate=by_plate)) if by_type else None

    def read(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return self.inner.read(value)
        value = without_nulls(value)
        if self.by_plate and (not self.by_type or not value.keys().isdisjoint(POLARITIES)):
            if value.keys() != set(POLARITIES):
                raise invalid(
                    "missing_field", "Give a value for positive and one for negative, and no other."
                )
            return dict(read_each(value.items(), lambda plate, inner: (plate, self.inner.read(inner))))
        if self.each_type is None:
            message = "Give one value here: it is for one item. Lead, chemicals and oxide serve all types."
            raise invalid("wrong_type", message)
        absent = [shown(battery) for battery in scope().ids.get("battery", ()) if battery not in value]
        message = (
            f"There is no value for {', '.join(absent[:10])}; give one for each battery, or one for all."
        )
        faults = [FieldFault("missing_field", message)] if absent else []
        with added_to(faults):
            value = self.each_type.read(value)
        raise_any(faults)
        return value

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        one = self.inner.shape(components)
        if not (self.by_type or self.by_plate):
            return one
        inner = {"anyOf": [one, {"type": "object", "additionalProperties": one}]} if self.by_plate else one
        return {"anyOf": [one, {"type": "object", "additionalProperties": inner}]}


def _schema(name: str, about: str, fields: dict[str, Described], base: type[Schema] = Schema) -> type[Schema]:
    schema = base.from_dict(dict(fields), name=name)
    schema.__doc__ = about
    return schema


def _varying(fields: dict[str, Described], **how: bool) -> dict[str, Described]:
    return {name: _Varying(field, **how) for name, field in fields.items()}


def _lot_rules() -> dict[str, Described]:
    return {
        "holding_cost": Series("Money per unit of end-of-period stock (CH, CV).", default=0),
        "unit_cost": Series("Money per good unit.", default=0),
        "safety_stock": Series("Units wanted in stock at the end of a period.", default=0),
        "lead_time": Whole("Whole periods from start to arrival.", default=0),
        "lead_time_days": Number("In place of lead_time: calendar days."),
        "min_lot": Number("Fewest units in a lot.", default=0),
        "lot_multiple": Number("A lot is a multiple of so many units."),
    }


def _material(name: str, about: str, **how: bool) -> type[Schema]:
    fields = {
        "order_cost": Series("Money per period with an order (CO).", default=0),
        **_lot_rules(),
        "storage_factor": Number("Space in the material store per unit.", default=1),
    }
    return _schema(name, about, _varying(fields, **how))


def _stage(name: str, about: str, own: dict[str, Described], **how: bool) -> type[Schema]:
    shared: dict[str, Described] = {
        "overtime_cost": Series("Money per hour of overtime (CI).", default=0),
        "storage_capacity": Series("Most units of output in stock (CW); 0 if it cannot be kept."),
    }
    varying = {
        "rate": Number("Units of output per hour (r).", above_zero=True, required=True),
        "setup_cost": Series("Money per period with a run (CE, CS).", default=0),
        "setup_hours": Number("Hours per run.", default=0),
        "duration_days": Number(
            "Days that a lot stays in the stage, as in curing and formation: its lead time, over which its "
            "hours are spread."
        ),
        **_lot_rules(),
        "yield_": Number(
            "Share of output that is good.", above_zero=True, most=1, default=1, name_in_json="yield"
        ),
    }
    return _schema(name, about, shared | _varying(varying, **how) | own, HoursSchema)


_BY_TYPE = "A value may be an object with one value for each battery id"
_SharedMaterial = _material("SharedMaterial", "A material in kg that all battery types share.")
_TypeMaterial = _material("TypeMaterial", f"A material with a size for each type. {_BY_TYPE}.", by_type=True)
_TypeStage = _stage("TypeStage", f"A stage with an output for each type. {_BY_TYPE}.", {}, by_type=True)
_PlateStage = _stage(
    "PlateStage",
    f"A stage with an output for each type and polarity. {_BY_TYPE}, or for positive and negative, or the "
    "second inside the first.",
    {},
    by_type=True,
    by_plate=True,
)
_Oxidation = _stage(
    "Oxidation",
    "The mill that makes lead oxide, in kg, for all battery types.",
    {
        "lead_per_kg": Number("Kg of pure lead per kg of oxide.", required=True),
        "rejected_kg_per_run": Number("Kg of oxide rejected in each run (W).", default=0),
        "rejected_cost": Number("Money per kg of rejected oxide (CX).", default=0),
    },
)
_Remelting = _stage(
    "Remelting",
    "The furnace that turns rejects of oxidation and casting back into their lead, in kg. Its yield is the "
    "share that is recovered; holding_cost and storage_capacity are those of the scrap.",
    {},
)


class PlatePairSchema(Schema):
    """An amount for the positive and for the negative plates of one battery."""

    positive = Number(above_zero=True, required=True)
    negative = Number(above_zero=True, required=True)


class BatteryMaterialsSchema(Schema):
    """What one battery takes of each material (a)."""

    pure_lead = Number("Kg. By default the lead in its oxide; any more is drawn when its paste is mixed.")
    lead_3_5_antimony = Number("Kg, cast into small parts.", required=True)
    lead_6_antimony = Number("Kg, cast into grids.", required=True)
    positive_chemicals = Number("Kg.", required=True)
    negative_chemicals = Number("Kg.", required=True)
    separators = Number("Pieces.", required=True)
    containers = Number("Pieces.", default=1)


class BatterySchema(Schema):
    """A battery type, with what goes into one battery."""

    id = Text("The finished battery's item id, as demand names it.", required=True)
    size_factor = Number("Standard batteries per battery, in space and time (f).", above_zero=True, default=1)
    plates = Record(PlatePairSchema, "Plates per battery (d).", required=True)
    paste_kg = Record(PlatePairSchema, "Kg of paste per battery (g).", required=True)
    oxide_kg = Number("Kg of lead oxide per battery (b).", required=True)
    materials = Record(BatteryMaterialsSchema, required=True)
    backlog_cost = Number("Money per late battery and period, if customers may wait.")
    shortage_weight = Number("What one late battery counts against other types.", above_zero=True, default=1)
    safety_stock_cost = Number("Money per battery and period below safety stock.")


class MaterialsSchema(Schema):
    """How the seven materials are bought and stored."""

    pure_lead = Record(_SharedMaterial, required=True)
    lead_3_5_antimony = Record(_SharedMaterial, required=True)
    lead_6_antimony = Record(_SharedMaterial, required=True)
    positive_chemicals = Record(_SharedMaterial, required=True)
    negative_chemicals = Record(_SharedMaterial, required=True)
    separators = Record(_TypeMaterial, required=True)
    containers = Record(_TypeMaterial, required=True)


class StagesSchema(Schema):
    """The nine stages."""

    small_parts_casting = Record(_TypeStage, "Makes small parts, in kg.", required=True)
    oxidation = Record(_Oxidation, required=True)
    paste_mixing = Record(_PlateStage, "Makes paste, in kg, which by default cannot be kept.", required=True)
    grid_casting = Record(_PlateStage, "Makes grids.", required=True)
    grid_pasting = Record(_PlateStage, "Makes pasted plates.", required=True)
    curing = Record(_PlateStage, "Makes cured plates.", required=True)
    formation = Record(_PlateStage, "Makes charged plates.", required=True)
    washing_drying = Record(_PlateStage, "Makes dry plates.", required=True)
    assembly = Record(
        _TypeStage,
        "Makes batteries. Its storage_capacity, and a rate for all types, count standard batteries.",
        required=True,
    )


class LeadAcidPlantSchema(Schema):
    """A lead-acid battery plant: battery types, seven materials and nine stages."""

    type = Choice(("lead_acid",), 'It is "lead_acid" in this form.', required=True)
    currency = Text("The unit of all money, such as USD. For display only.")
    calendar = calendar_field()
    batteries = ListOf(Record(BatterySchema), at_least_one=True, required=True)
    materials = Record(MaterialsSchema, required=True)
    material_storage_capacity = Series("Space for all materials together (CR).")
    stages = Record(StagesSchema, required=True)
    remelting = Record(_Remelting, "With it, rejects are kept as scrap, and may be remelted.")

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _ids_are_unique(self, _: Loaded, sent: Loaded, **__: Any) -> None:
        raise_any(repeated_ids(sent, "batteries"))
