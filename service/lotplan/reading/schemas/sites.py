"""A plant with `lanes`, in the ERP's terms: items named by number and site, and lanes for all of them."""

from collections import Counter, defaultdict
from typing import Any

from lotplan.reading import limits
from lotplan.reading.errors import shown, too_large
from lotplan.reading.json_text import Loaded
from lotplan.reading.schemas.containers import entries, member
from lotplan.reading.schemas.field_faults import FieldFault, raise_any
from lotplan.reading.schemas.sources import SUPPLY_KINDS

_BY_ID = {
    "components": "items",
    "components_per_run": "items",
    "by_products": "items",
    "item": "items",
    "resource": "resources",
    "storage": "storages",
}
_LANE_TERMS = ("lead_time", "lead_time_days", "unit_cost")


def named_by_site(plant: Loaded) -> Loaded:
    """A copy of a plant that is not validated yet, with ID@SITE for each id that needs its site.

    That is every item with a site and no sku, and the resources and storages that share an id.
    """
    renamed: dict[str, dict[tuple[str, str], str]] = {}
    for name in ("items", "resources", "storages"):
        keys = [key for record in entries(plant, name) if (key := _key(record)) and not record.get("sku")]
        count = Counter(id_ for id_, _ in keys)
        renamed[name] = {key: "@".join(key) for key in keys if name == "items" or count[key[0]] > 1}
        named_already = (
            key for key in map(_key, entries(plant, name)) if key and key[0].endswith(f"@{key[1]}")
        )
        renamed[name] |= {(id_.removesuffix(f"@{site}"), site): id_ for id_, site in named_already}

    def at_site(value: Any, site: Any, field: str = "") -> Any:
        if isinstance(value, list):
            return [at_site(entry, site) for entry in value]
        if field in _BY_ID and isinstance(value, str | dict):
            ids = renamed[_BY_ID[field]]
            if isinstance(value, str):
                return ids.get((value, site), value)
            return {ids.get((id_, site), id_): units for id_, units in value.items()}
        if isinstance(value, dict) and field != "metadata":
            return {name: at_site(inner, site, name) for name, inner in value.items()}
        return value

    def named(record: Any, name: str) -> Any:
        if not (key := _key(record)):
            return record
        record = at_site(record, key[1])
        if key in renamed[name] and not record.get("sku"):
            record |= {"id": renamed[name][key]} | ({"sku": key[0]} if name == "items" else {})
        if name == "items" and all(record.get(kind) is None for kind in (*SUPPLY_KINDS, "sources")):
            record["sources"] = []
        return record

    lists = (name for name in renamed if entries(plant, name))
    return plant | {name: [named(record, name) for record in plant[name]] for name in lists}


def as_sent(fault: FieldFault, sent: Any) -> FieldFault:
    """The fault with the component's number in its path, where the caller sent that without the site."""
    holder = sent
    for step in fault.steps[:-1]:
        holder = holder[int(step)] if isinstance(holder, list) else member(holder, str(step))
    if isinstance(holder, dict) and fault.steps and (last := str(fault.steps[-1])) not in holder:
        number = next((key for key in holder if last.startswith(f"{key}@")), last)
        return fault._replace(steps=(*fault.steps[:-1], number))
    return fault


def items_by_site(plant: Any) -> dict[tuple[str, str | None], str]:
    """The id for each number and site; and for the number alone, if only one site has it."""
    found: dict[tuple[str, str | None], str] = {}
    for item in entries(plant, "items"):
        if isinstance(item, dict) and "site" in item and (key := _key(item)):
            sku = item["sku"] if isinstance(item.get("sku"), str) else key[0]
            found[key] = found[sku, key[1]] = key[0]
    count = Counter(number for number, _ in found)
    return found | {(number, None): id_ for (number, _), id_ in found.items() if count[number] == 1}


def with_transfers(plant: Loaded) -> Loaded:
    """A valid plant with a transfer for each item of each lane, and a family for a lane's order cost."""
    plant = dict(plant)
    at: dict[str, dict[str, str]] = defaultdict(dict)  # by site and number, the id
    for item in plant["items"]:
        if "site" in item:
            at[item["site"]][item.get("sku", item["id"])] = item["id"]
    added: dict[str, list[tuple[str, Loaded]]] = defaultdict(list)
    families, faults, count = list(plant.get("families", ())), [], 0
    taken = {family["id"] for family in families}
    for k, lane in enumerate(plant.pop("lanes")):
        origin, end = at[lane["from"]], at[lane["to"]]
        if lane["from"] == lane["to"]:
            faults.append(FieldFault("cycle", "A lane joins two sites; name another.", ("lanes", k, "to")))
        terms = {name: lane[name] for name in _LANE_TERMS if name in lane}
        if lane.get("order_cost"):
            terms["family"] = _unused(f"{lane['from']} → {lane['to']}", taken)
            families.append({"id": terms["family"], "order_cost": lane["order_cost"]})
        for n, number in enumerate(lane.get("items", ())):
            if lacking := [lane[side] for side in ("from", "to") if number not in at[lane[side]]]:
                message = (
                    f"The site {shown(lacking[0])} has no item {shown(number)}; add it, or leave it out."
                )
                faults.append(FieldFault("unknown_item", message, ("lanes", k, "items", n)))
        for number in dict.fromkeys(lane.get("items", end)):
            if number in origin and number in end:
                added[end[number]].append((lane["from"], {"from": origin[number]} | terms))
                count += 1
        if count > limits.MAX_SOURCES:
            raise too_large("/plant/lanes", count, "or more transfers", limits.MAX_SOURCES)
    raise_any(faults)
    plant["items"] = [_with_sources(i, added[i["id"]]) if i["id"] in added else i for i in plant["items"]]
    return plant | ({"families": families} if families else {})


def _with_sources(item: Loaded, transfers: list[tuple[str, Loaded]]) -> Loaded:
    plain = [{"id": kind, kind: item[kind]} for kind in SUPPLY_KINDS if kind in item]
    sources = item.get("sources", plain)
    taken = {source["id"] for source in sources}
    added = [{"id": _unused(site, taken), "transfer": transfer} for site, transfer in transfers]
    return {name: item[name] for name in item if name not in SUPPLY_KINDS} | {"sources": sources + added}


def _unused(id_: str, taken: set[str]) -> str:
    """The id, numbered if need be. It is added to those that are taken."""
    names = (id_ + f" {n}" * (n > 1) for n in range(1, len(taken) + 2))
    taken.add(name := next(name for name in names if name not in taken))
    return name


def _key(record: Any) -> tuple[str, str] | None:
    id_, site = member(record, "id"), member(record, "site")
    return (id_, site) if isinstance(id_, str) and isinstance(site, str) else None
