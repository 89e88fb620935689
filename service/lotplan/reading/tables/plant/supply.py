"""Gives each item its sources, from what the items, the recipes and the suppliers say."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lotplan.domain.finding import Finding
from lotplan.reading.limits import MAX_TEXT
from lotplan.reading.tables.notes import about_ids
from lotplan.reading.tables.plant.items import BUY, MAKE, PHANTOM, SUBCONTRACTED, TRANSFER
from lotplan.reading.tables.plant.lists import check_lines
from lotplan.reading.tables.plant.recipes import (
    Recipe,
    Successor,
    editions,
    on_alternatives,
    on_each_choice,
    with_successors,
)
from lotplan.reading.tables.plant.resources import WorkCentre
from lotplan.reading.tables.plant.rows import Row
from lotplan.reading.tables.plant.setting import Setting
from lotplan.reading.tables.plant.suppliers import Offer, order_unit
from lotplan.reading.tables.roles import FIELD_OF_ROLE, FURTHER_DAYS, SUPPLY_FIELDS

_ONLY_MADE = ("setup_cost", "yield", "scrap_per_run", "scrap_cost", "subcontractor")
_NOT_FOR = {
    BUY: (*_ONLY_MADE, "transfer_from"),
    TRANSFER: _ONLY_MADE,
    MAKE: ("order_cost", "price_breaks", "order_unit", "transfer_from", "transit_days"),
}
_PLAIN = Recipe(None, [], [], {})
_WORDING = {
    "no_bill": "These are made, but have no bill of materials, so they take no components: {}.",
    "no_supplier": "These are bought, but have no supplier; each has its own cost and lead time, if any: {}.",
    "bill_unused": "These are bought, so their bills and routings are not used: {}.",
    "supplier_unused": "These are made, so their suppliers are not used: {}.",
    "not_valid": "No bill or routing of these is valid within the horizon, so they cannot be made: {}.",
    "superseded": "These have a successor, so they are used up and then no longer ordered: {}.",
    "offer_extended": "No offer is valid in some periods for these, so the nearest in time holds there: {}.",
    "alternatives": "These have several bills or routings, and each is a source that the plan may use: {}.",
    "bill_changes": "The bills or routings of these change in the horizon, so each state is a source: {}.",
}


@dataclass
class _Way:
    id: str | None
    kind: str
    fields: dict[str, Any]
    periods: int
    name: str | None = None
    is_listed: bool = False  # its id must be kept, even if it is the item's only source


class Supply:
    """Of the items of one site."""

    def __init__(
        self, setting: Setting, centres: Mapping[str, WorkCentre], successors: Mapping[str, Successor]
    ) -> None:
        self._setting, self._centres, self._successors = setting, centres, successors
        self._labels, self._always = setting.horizon.labels, setting.always
        self._noted: dict[str, list[str]] = defaultdict(list)
        self._lines = 0
        self.families: list[dict[str, Any]] = []

    def warnings(self) -> list[Finding]:
        return [
            finding for code, ids in self._noted.items() for finding in about_ids(code, ids, _WORDING[code])
        ]

    def of(
        self, item: Row, recipes: Sequence[Recipe], offers: Sequence[Offer], *, has_lapsed: bool
    ) -> dict[str, Any]:
        """The item's way of supply, or its `sources`. `has_lapsed`: its bill or routing is never valid."""
        supply = item["supply"]
        kinds = supply & {MAKE, BUY} or ({MAKE, BUY} if supply.isdisjoint((TRANSFER, "none")) else set())
        jobs = [recipe for recipe in recipes if SUBCONTRACTED in recipe.kinds | supply]
        recipes = [recipe for recipe in recipes if SUBCONTRACTED not in recipe.kinds | supply]
        buys, stated = ([offer for offer in offers if offer.kind == kind] for kind in (BUY, MAKE))
        makes = bool(stated) or (
            MAKE in kinds and (bool(recipes) or has_lapsed or not (BUY in kinds or jobs))
        )
        ways = list(self._making(item, recipes, stated)) if makes and not has_lapsed else []
        self._note("not_valid", item, makes and not ways)
        if jobs:
            ways += self._subcontracting(item, jobs, buys)
        elif BUY in kinds and (buys or not (makes or "by_product" in supply)):
            ways += self._buying(item, buys)
        if "transfer_from" in item:
            ways.append(_Way(None, TRANSFER, _merged(item, TRANSFER), self._always))
        ways += [_way(item, offer) for offer in offers if offer.kind == TRANSFER]
        self._note("bill_unused", item, bool(recipes) and not makes)
        self._note("supplier_unused", item, bool(buys) and BUY not in kinds and not jobs)
        order = {offer.id: at for at, offer in enumerate(offers)} if len(buys) < len(offers) else {}
        ways.sort(key=lambda way: order.get(way.id, len(order)))
        ways = self._close(item, ways)
        if len(ways) == 1 and not ways[0].is_listed:
            return {ways[0].kind: ways[0].fields}
        taken: set[str] = set()
        return {
            "sources": [
                {"id": _free(way.id or way.kind, taken), "name": way.name, way.kind: way.fields}
                for way in ways
            ]
        }

    def _note(self, code: str, item: Row, holds: bool = True) -> None:
        if holds:
            self._noted[code].append(item["item"])

    def _making(self, item: Row, recipes: Sequence[Recipe], offers: Sequence[Offer]) -> Iterator[_Way]:
        stated = {offer.id: offer for offer in offers}
        labels = {recipe.label for recipe in recipes}
        common = next((recipe for recipe in recipes if recipe.label is None), _PLAIN)
        recipes = [recipe for recipe in recipes if recipe.label or not stated or None in stated]
        recipes += [common._replace(label=id_) for id_ in stated if id_ not in labels]
        self._note("no_bill", item, not self._setting.is_own and not any(recipe.lines for recipe in recipes))
        self._note("alternatives", item, len(recipes) > max(1, len(stated)))
        for recipe in recipes or [_PLAIN]:
            for chosen in on_each_choice(recipe):
                for own in on_alternatives(chosen, self._centres):
                    yield from self._ways_by(item, own, stated.get(recipe.label))

    def _ways_by(self, item: Row, recipe: Recipe, offer: Offer | None) -> Iterator[_Way]:
        variations, shared = list(with_successors(recipe, self._successors)), None
        for own in variations:
            for at, (periods, make) in enumerate(editions(own, self._centres, self._always)):
                self._note("bill_changes", item, at == 1)
                self._lines += len(make.get("components", ())) + len(make.get("operations", ()))
                check_lines(self._lines, "bom")
                fields = _merged(item, MAKE, make, offer.fields if offer else {})
                if PHANTOM in item["supply"]:
                    fields.setdefault("setup_cost", 0)
                if len(variations) > 1 and fields.keys().isdisjoint(("family", "max_lot")):
                    fields |= (shared := shared or self._shared_setup(item, fields))
                first = self._labels[(periods & -periods).bit_length() - 1]
                id_ = f"{own.label or MAKE} from {first}" if at else own.label
                periods &= offer.periods if offer else -1
                yield _Way(
                    id_,
                    MAKE,
                    fields,
                    periods,
                    offer.row.get("name") if offer else None,
                    bool(offer and offer.id),
                )

    def _shared_setup(self, item: Row, fields: Mapping[str, Any]) -> dict[str, Any]:
        """A run may change from an old part to its successor, so those recipes share a set-up."""
        name = " ".join(
            filter(None, (item["item"][:100], item.get("site", "")[:50], f"set-up {len(self.families) + 1}"))
        )
        self.families.append(
            {"id": name, "setup_cost": fields.get("setup_cost", self._default("setup_cost"))}
        )
        return {"family": name, "setup_cost": 0}

    def _default(self, name: str) -> Any:
        defaults = self._setting.plant.get("defaults")
        return defaults.get(name) if isinstance(defaults, dict) else None

    def _subcontracting(
        self, item: Row, recipes: Sequence[Recipe], offers: Sequence[Offer]
    ) -> Iterator[_Way]:
        """The supplier is paid, and is sent the components. Each of its prices is a source."""
        for recipe in recipes:
            for bought in self._buying(item, offers, is_priced=False):
                terms: dict[str, Any] = bought.fields | {
                    "subcontractor": bought.name or bought.id or "subcontractor"
                }
                if (cost := terms.pop("order_cost", self._default("order_cost"))) is not None:
                    terms["setup_cost"] = cost
                name = " ".join(filter(None, (bought.id, recipe.label if len(recipes) > 1 else None)))
                prices: dict[str, dict[str, Any]] = {name: {}}
                prices |= {
                    f"{name} from {step['min_quantity']:g}": {
                        "min_lot": step["min_quantity"],
                        "unit_cost": step["unit_cost"],
                    }
                    for step in terms.get("price_breaks", ())
                }
                own = item.but(name=bought.name, receipt_days=0, safety_lead_days=0)  # `terms` has these days
                for id_, price in prices.items():
                    offer = Offer(bought.id, id_ or None, MAKE, terms | price, bought.periods, own)
                    yield from self._ways_by(own, recipe._replace(label=offer.id, steps=[]), offer)

    def _buying(self, item: Row, offers: Sequence[Offer], *, is_priced: bool = True) -> list[_Way]:
        """`is_priced`: the item's value stands in for a price."""
        usual, unit = item.get("source"), item.get("purchase_unit")
        offers = _comparable(item, offers) if not self._setting.is_own else offers
        ways = [
            _way(item, own) for own in sorted(offers, key=lambda own: bool(usual) and own.supplier != usual)
        ]
        if not ways:
            size = self._setting.units.known_factor(item["item"], unit) if unit else None
            fields = _merged(item, BUY, order_unit(str(unit), size, item) if size and size != 1 else {})
            ways = [_Way(usual, BUY, fields, self._always, is_listed=bool(usual))]
        self._note("no_supplier", item, not (offers or usual or self._setting.is_own))
        prices = [price for way in ways if isinstance(price := way.fields.get("unit_cost"), int | float)]
        for way in ways if is_priced and not self._setting.is_own and ("value" in item or prices) else ():
            way.fields.setdefault("unit_cost", max([item.get("value", 0), *prices]))
        return ways

    def _close(self, item: Row, ways: list[_Way]) -> list[_Way]:
        """A source is closed while it is not valid. But price lists seldom reach the horizon's end."""
        uncovered = self._always
        for way in ways:
            uncovered &= ~way.periods
        buys = [way for way in ways if way.kind == BUY or "supplier" in way.fields]
        for t in range(len(self._labels)) if uncovered and buys else ():
            if uncovered >> t & 1:
                earlier = max((way.periods & ((1 << t) - 1)).bit_length() for way in buys)
                for way in buys:
                    way.periods |= 1 << t if not earlier or way.periods >> (earlier - 1) & 1 else 0
                self._note("offer_extended", item)
        if successor := self._successors.get(item["item"]):
            self._note("superseded", item)
            for way in ways:
                way.periods &= ~successor.periods
        for way in (way for way in ways if way.periods != self._always):
            most = way.fields.get("max_per_period")
            way.fields["max_per_period"] = [
                (most[t] if isinstance(most, list) else most) if way.periods >> t & 1 else 0
                for t in range(len(self._labels))
            ]
        return [way for way in ways if way.periods]


def _comparable(item: Row, offers: Sequence[Offer]) -> Sequence[Offer]:
    """Beside suppliers with a price, one without would win or lose by what is assumed for it."""
    priced = [offer for offer in offers if "unit_cost" in offer.fields or not offer.row.is_sound]
    if not priced or len(priced) == len(offers) or "unit_cost" in item:
        return offers
    table = next(offer.row.table for offer in offers if "unit_cost" not in offer.fields)
    if table.options.missing_prices is None:
        table.ask(
            "missing_price",
            "some suppliers have no price for an item, while others have one. What holds for them?",
            table.choice("They cost as much as the dearest", "missing_prices", "highest"),
            table.choice("They are left out", "missing_prices", "skip"),
        )
    return priced if table.options.missing_prices == "skip" else offers


def _way(item: Row, offer: Offer) -> _Way:
    fields = _merged(item, offer.kind, offer.fields)
    return _Way(offer.id, offer.kind, fields, offer.periods, offer.row.get("name"), bool(offer.id))


def _merged(item: Row, kind: str, *own: Mapping[str, Any]) -> dict[str, Any]:
    """What a source says wins over what its item says, but a lead time of 0 days is none."""
    fields = {name: item[name] for name in (*SUPPLY_FIELDS, *FURTHER_DAYS) if name in item}
    if days := item.get(f"{kind}_days"):
        fields["lead_time_days"] = days
    elif (
        kind == BUY
        and MAKE not in item["supply"]
        and item.table.roles.keys().isdisjoint(("buy_days", "lead_time_days"))
    ):
        fields |= (
            {"lead_time_days": days} if (days := item.get("make_days")) else {}
        )  # the supplier's, to make it
    for more in own:
        if "lead_time" in more or more.get("lead_time_days"):
            fields = {name: value for name, value in fields.items() if not name.startswith("lead_time")}
        fields |= {
            name: own for name, own in more.items() if own or name != "lead_time_days" or name not in fields
        }
    if "order_unit_size" in fields or "order_unit_name" in fields:
        fields["order_unit"] = {name: fields.pop(f"order_unit_{name}", None) for name in ("name", "size")}
    fields = {
        FIELD_OF_ROLE.get(name, name): own for name, own in fields.items() if name not in _NOT_FOR[kind]
    }
    if further := sum(fields.pop(name, 0) for name in FURTHER_DAYS):
        fields["lead_time_days"] = fields.get("lead_time_days", 0) + further
    return fields


def _free(wanted: str, taken: set[str]) -> str:
    id_, count = wanted[:MAX_TEXT], len(taken)
    while id_ in taken:
        id_ = f"{wanted[: MAX_TEXT - 10]} {(count := count + 1)}"
    taken.add(id_)
    return id_
