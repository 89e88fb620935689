"""Gives each item its sources, from what the items, the recipes and the suppliers say."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from lotplan.domain.finding import Finding
from lotplan.reading.limits import MAX_TEXT
from lotplan.reading.tables.notes import about_ids
from lotplan.reading.tables.plant.columns.table import Record
from lotplan.reading.tables.plant.parts.items import BUY, MAKE, PHANTOM
from lotplan.reading.tables.plant.parts.lists import check_lines
from lotplan.reading.tables.plant.parts.suppliers import Offer
from lotplan.reading.tables.plant.recipes import Recipe, editions
from lotplan.reading.tables.roles import SUPPLY_FIELDS

_NOT_FOR = {BUY: ("setup_cost", "yield", "scrap_per_run", "scrap_cost"), MAKE: ("order_cost", "price_breaks")}
_WORDING = {
    "no_bill": "These are made, but have no bill of materials, so they take no components: {}.",
    "no_supplier": "These are bought, but have no supplier; each has its own cost and lead time, if any: {}.",
    "bill_unused": "These are bought, so their bills and routings are not used: {}.",
    "supplier_unused": "These are made, so their suppliers are not used: {}.",
    "price_assumed": "A supplier gives no price for these, so it has the highest price or cost known: {}.",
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
    def __init__(self, labels: Sequence[str], *, is_own: bool) -> None:
        """In a workbook of lotplan's own, nothing is missing that an export would lack."""
        self._labels, self._always, self._is_own = labels, (1 << len(labels)) - 1, is_own
        self._noted: dict[str, list[str]] = defaultdict(list)
        self._lines = 0

    def warnings(self) -> list[Finding]:
        return [
            finding for code, ids in self._noted.items() for finding in about_ids(code, ids, _WORDING[code])
        ]

    def of(self, item: Record, recipes: Sequence[Recipe], offers: Sequence[Offer]) -> dict[str, Any]:
        """The item's `buy`, `make` or `sources`."""
        kinds = item["supply"] & {MAKE, BUY} or {MAKE, BUY}
        buys = [offer for offer in offers if offer.kind == BUY]
        makes = len(buys) < len(offers) or (MAKE in kinds and (bool(recipes) or BUY not in kinds))
        ways = list(self._making(item, recipes, offers)) if makes else []
        if BUY in kinds and (buys or not makes):
            ways += self._buying(item, buys)
        self._note("bill_unused", item, bool(recipes) and not makes)
        self._note("supplier_unused", item, bool(buys) and BUY not in kinds)
        order = {offer.id: at for at, offer in enumerate(offers)} if len(buys) < len(offers) else {}
        ways.sort(key=lambda way: order.get(way.id, len(order)))
        self._close(item, ways)
        if len(ways) == 1 and not ways[0].is_listed:
            return {ways[0].kind: ways[0].fields}
        taken: set[str] = set()
        return {
            "sources": [
                {"id": _free(way.id or way.kind, taken), "name": way.name, way.kind: way.fields}
                for way in ways
            ]
        }

    def _note(self, code: str, item: Record, holds: bool = True) -> None:
        if holds:
            self._noted[code].append(item["item"])

    def _making(self, item: Record, recipes: Sequence[Recipe], offers: Sequence[Offer]) -> Iterator[_Way]:
        stated = {offer.id: offer for offer in offers if offer.kind == MAKE}
        labels = {recipe.label for recipe in recipes}
        common = next((recipe for recipe in recipes if recipe.label is None), Recipe(None, [], [], {}))
        recipes = [recipe for recipe in recipes if recipe.label or not stated or None in stated]
        recipes += [common._replace(label=id_) for id_ in stated if id_ not in labels]
        self._note("no_bill", item, not self._is_own and not any(recipe.lines for recipe in recipes))
        self._note("alternatives", item, len(recipes) > max(1, len(stated)))
        for recipe in recipes or [Recipe(None, [], [], {})]:
            offer = stated.get(recipe.label)
            for at, (periods, make) in enumerate(editions(recipe, len(self._labels))):
                self._note("bill_changes", item, at == 1)
                self._lines += len(make.get("components", ())) + len(make.get("operations", ()))
                check_lines(self._lines, "bom")
                fields = _merged(item, MAKE, make, offer.fields if offer else {})
                if PHANTOM in item["supply"]:
                    fields.setdefault("setup_cost", 0)
                first = self._labels[(periods & -periods).bit_length() - 1]
                id_ = f"{recipe.label or MAKE} from {first}" if at else recipe.label
                yield _Way(
                    id_, MAKE, fields, periods, offer.name if offer else None, bool(offer and offer.id)
                )

    def _buying(self, item: Record, offers: Sequence[Offer]) -> list[_Way]:
        usual = item.get("source")
        ways = [
            _Way(own.id, BUY, _merged(item, BUY, own.fields), own.periods, own.name, bool(own.id))
            for own in sorted(offers, key=lambda offer: usual is not None and offer.id != usual)
        ] or [_Way(usual, BUY, _merged(item, BUY), self._always, is_listed=bool(usual))]
        self._note("no_supplier", item, not (offers or usual or self._is_own))
        prices = [price for way in ways if isinstance(price := way.fields.get("unit_cost"), int | float)]
        for way in ways:  # or the supplier without a price would be the cheapest
            if "unit_cost" not in way.fields and not self._is_own and ("value" in item or prices):
                way.fields["unit_cost"] = max([item.get("value", 0), *prices])
                self._note("price_assumed", item, bool(offers))
        return ways

    def _close(self, item: Record, ways: Sequence[_Way]) -> None:
        """A source is closed while it is not valid. But price lists seldom reach the horizon's end."""
        uncovered = self._always
        for way in ways:
            uncovered &= ~way.periods
        buys = [way for way in ways if way.kind == BUY]
        for t in range(len(self._labels)) if uncovered and buys else ():
            if uncovered >> t & 1:
                earlier = max((way.periods & ((1 << t) - 1)).bit_length() for way in buys)
                for way in buys:
                    way.periods |= 1 << t if not earlier or way.periods >> (earlier - 1) & 1 else 0
                self._note("offer_extended", item)
        for way in (way for way in ways if way.periods != self._always):
            most = way.fields.get("max_per_period")
            way.fields["max_per_period"] = [
                (most[t] if isinstance(most, list) else most) if way.periods >> t & 1 else 0
                for t in range(len(self._labels))
            ]


def _merged(item: Record, kind: str, *own: dict[str, Any]) -> dict[str, Any]:
    """What a source says wins over what its item says, but a lead time of 0 days is none."""
    fields = {name: item[name] for name in SUPPLY_FIELDS if name in item}
    if days := item.get(f"{kind}_days"):
        fields["lead_time_days"] = days
    for more in own:
        if "lead_time" in more or more.get("lead_time_days"):
            fields = {name: value for name, value in fields.items() if not name.startswith("lead_time")}
        fields |= {name: value for name, value in more.items() if value or name != "lead_time_days"}
    return {name: value for name, value in fields.items() if name not in _NOT_FOR[kind]}


def _free(wanted: str, taken: set[str]) -> str:
    id_, count = wanted[:MAX_TEXT], len(taken)
    while id_ in taken:
        id_ = f"{wanted[: MAX_TEXT - 10]} {(count := count + 1)}"
    taken.add(id_)
    return id_
