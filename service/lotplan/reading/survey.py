"""Tells the scope what fields need to know of each other, from a request that is not validated yet."""

from typing import Any

from marshmallow import missing

from lotplan.reading import lead_acid, limits
from lotplan.reading.request_schema import REQUEST
from lotplan.reading.schemas.containers import entries, member
from lotplan.reading.schemas.field_faults import FieldFault, added_to
from lotplan.reading.schemas.plant import KINDS, ids_of
from lotplan.reading.schemas.scope import NumberTexts, scope
from lotplan.reading.schemas.sites import items_by_site
from lotplan.reading.schemas.sources import sent_supplies
from lotplan.reading.sizes import check_listed_size, check_needed_size
from lotplan.reading.tables.conversion import Currencies, Units
from lotplan.reading.values.working_days import WorkingDays

_OPTIONS, _PLANT = REQUEST.members["options"].members, REQUEST.members["plant"].general.members


def survey_settings(sent: Any) -> list[FieldFault]:
    """How to read, the periods, the working days and the money. Returns the faults of these."""
    known, faults = scope(), list[FieldFault]()

    def load(field: Any, *steps: str) -> Any:
        value = member(sent, *steps)
        with added_to(faults, *steps):
            if value is not None or field.required:
                return field.deserialize(missing if value is None else value)
        return None

    told = len(known.warnings)  # theirs come when the whole request is loaded
    known.reading = load(_OPTIONS["reading"], "options", "reading") or {}
    known.answers = load(_OPTIONS["answers"], "options", "answers") or {}
    known.period_dates = load(REQUEST.members["period_dates"], "period_dates") or ()
    load(REQUEST.members["periods"], "periods")
    set_calendar(load(_PLANT["calendar"], "plant", "calendar") or {})
    known.has_lanes = member(sent, "plant", "lanes") is not None
    known.units = Units(known.reading.get("units", {}))
    rates = load(_PLANT["exchange_rates"], "plant", "exchange_rates") or {}
    known.currencies = Currencies(load(_PLANT["currency"], "plant", "currency"), rates)
    del known.warnings[told:]
    return faults


def set_calendar(calendar: dict[str, Any]) -> None:
    scope().working_days = WorkingDays(**{name: own for name, own in calendar.items() if name != "time_zone"})
    scope().time_zone = calendar.get("time_zone")


def survey_plant(plant: Any) -> dict[str, str | None]:
    """The ids; refuses what is too large before any work. Returns the units by item id, and by number."""
    known = scope()
    known.has_backlog_rate = member(plant, "defaults", "backlog_rate") is not None
    known.numbers = NumberTexts(plant, known.reading.get("decimal_mark"))
    periods = known.counted_periods
    check_listed_size(plant, periods)
    is_large = bool(known.unjoined) or limits.is_large(len(entries(plant, "items")), periods)
    if not is_large and entries(plant, "items"):
        check_needed_size(plant, plant["items"], periods)
    known.is_large |= is_large
    known.ids, known.sources = {}, {}
    if lead_acid.is_lead_acid(plant):
        if not (batteries := dict.fromkeys(id_ for _, id_ in ids_of(plant, "batteries"))):
            return {}
        known.ids["battery"], units = batteries, lead_acid.units_of(plant)
    else:
        units = _survey_general(plant)
    if units:
        known.ids["item"] = units
    units = {number: units.get(id_) for (number, _), id_ in known.by_site.items()} | units
    known.units.of |= {item: unit for item, unit in units.items() if unit}
    return units


def _survey_general(plant: Any) -> dict[str, str | None]:
    known = scope()
    units: dict[str, str | None] = dict.fromkeys(known.unjoined)
    for kind in KINDS.keys() - {"item"}:
        known.ids[kind] = dict.fromkeys(id_ for _, id_ in ids_of(plant, KINDS[kind]))
    known.by_site = items_by_site(plant)
    known.ids["site"] = dict.fromkeys(site for _, site in known.by_site if site)
    known.places = {id_: at for at, id_ in ids_of(plant, "items")}
    for id_, at in known.places.items():
        item = plant["items"][at]
        units[id_] = item["unit"] if isinstance(item.get("unit"), str) else None
        if isinstance(item.get("name"), str):
            known.names[id_] = item["name"]
        if isinstance(item.get("sources"), list):
            known.sources[id_] = dict.fromkeys(source for _, source in ids_of(item, "sources"))
        for buy in sent_supplies(item, "buy"):
            match buy.get("order_unit"):
                case {"name": str(name), "size": int(size) | float(size)} if size > 0:
                    known.units.learn(id_, name, size)
    return units
