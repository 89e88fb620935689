"""Joins the items of one site with their bills, routings and suppliers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from lotplan.domain.finding import Finding
from lotplan.reading.errors import shown
from lotplan.reading.graphs import cycles_in
from lotplan.reading.tables.codes import code_in
from lotplan.reading.tables.notes import about_ids
from lotplan.reading.tables.plant.bills import (
    BY_PRODUCTS,
    Bill,
    BillLine,
    BillNumber,
    Owner,
    lines_of,
    read_bills,
)
from lotplan.reading.tables.plant.catalogue import Catalogue
from lotplan.reading.tables.plant.items import BUY, MAKE, PHANTOM, SERVICE, ask_for_supply
from lotplan.reading.tables.plant.recipes import Recipe, Successor, by_source, dissolve, paired
from lotplan.reading.tables.plant.resources import WorkCentre, resource_codes
from lotplan.reading.tables.plant.routings import Routing, read_routings
from lotplan.reading.tables.plant.rows import Row, periods_between
from lotplan.reading.tables.plant.setting import Setting
from lotplan.reading.tables.plant.suppliers import read_offers
from lotplan.reading.tables.plant.supply import Supply
from lotplan.reading.tables.roles import FIELD_OF_ROLE, ITEM_FIELDS

Recipes = dict[Owner, list[Recipe]]


class Site:
    """`rows` has each part's rows for this site, valid or not. The results are attributes."""

    def __init__(
        self,
        catalogue: Catalogue,
        rows: Mapping[str, Sequence[Row]],
        centres: Mapping[str, WorkCentre],
        setting: Setting,
    ) -> None:
        self._catalogue, self._rows, self._setting = catalogue, rows, setting
        self.items: list[dict[str, Any]] = []
        self.families: list[dict[str, Any]] = []
        self.phantoms: set[str] = set()
        self.services: list[str] = []  # that are left out
        self.resources: set[str] | None = None  # that operations use
        self.warnings: list[Finding] = []
        lines = lines_of(self._valid("bom"))
        wording = "These items are inactive, but a bill in use needs them, so they are planned: {}."
        self.warnings += about_ids("inactive_component", catalogue.learn_from(lines), wording)
        bills = read_bills(lines, catalogue)
        codes = resource_codes({id_: centre.fields for id_, centre in centres.items()})
        routings = read_routings(self._valid("routing"), catalogue, bills, codes)
        offers = read_offers(rows["suppliers"], catalogue)
        recipes, items = self._recipes(bills, routings), catalogue.items
        if _has_cycle(recipes):
            return
        self.phantoms = dissolve(recipes, {id_ for id_, item in items.items() if PHANTOM in item["supply"]})
        self._leave_out_services(recipes)
        self._doubt_supply(recipes)
        self._pass_on_yields(recipes)
        lapsed = catalogue.having_only([row for row in rows["bom"] if not row.periods], bills)
        lapsed |= catalogue.having_only([row for row in rows["routing"] if not row.periods], routings)
        supply = Supply(setting, centres, self._successors())
        names = [name for name in ITEM_FIELDS if name != "site" or setting.has_lanes or setting.is_own]
        self.items = [
            {"id": id_}
            | {FIELD_OF_ROLE.get(name, name): item[name] for name in names if name in item}
            | supply.of(item, recipes.get(id_, ()), offers.get(id_, ()), has_lapsed=id_ in lapsed)
            for id_, item in items.items()
        ]
        self.families, self.warnings = supply.families, self.warnings + supply.warnings()
        used = {step.resource for own in recipes.values() for recipe in own for step in recipe.steps}
        self.resources = used.union(*(centres[id_].alternatives for id_ in used))

    def _valid(self, part: str) -> list[Row]:
        return [row for row in self._rows[part] if row.periods]

    def _recipes(self, bills: Mapping[Owner, list[Bill]], routings: Mapping[str, list[Routing]]) -> Recipes:
        labelled: dict[Owner, set[str]] = defaultdict(set)  # also by bills that do not count
        for table in {row.table: None for row in self._rows["bom"] if "item" in row.table.roles}:
            columns = [table.roles[role] for role in ("alternative", "number") if role in table.roles]
            for _, cells in table.lines if columns else ():
                labelled[code_in(cells[table.roles["item"]])].add(code_in(cells[columns[0]]))
        recipes, items = {}, self._catalogue.items
        names_sources = any("source" in row for part in ("bom", "routing") for row in self._rows[part])
        for owner in dict.fromkeys((*bills, *routings)):
            own, ways = bills.get(owner, []), routings.get(str(owner), [])
            recipes[owner] = by_source(own, ways) if names_sources else paired(own, ways, labelled[owner])
            if isinstance(owner, str) and PHANTOM in items[owner]["supply"].union(
                *(bill.kinds for bill in own[:1])
            ):
                items[owner]["supply"] |= {PHANTOM, MAKE}
            for line in (line for bill in own for line in bill.lines if line.field == BY_PRODUCTS):
                if isinstance(line.component, str) and BUY not in items[line.component]["supply"]:
                    items[line.component]["supply"] |= {"by_product"}
        return recipes

    def _leave_out_services(self, recipes: Recipes) -> None:
        """A service stays only if it has a bill, or is in one."""
        items = self._catalogue.items
        used = {line.component for own in recipes.values() for recipe in own for line in recipe.lines}
        idle = (id_ for id_, item in items.items() if SERVICE in item["supply"])
        self.services = [id_ for id_ in idle if id_ not in used and id_ not in recipes]
        for id_ in self.services:
            del items[id_]
        wording = "No bill uses these services, so they are left out: {}."
        self.warnings += about_ids("service_left_out", self.services, wording)

    def _doubt_supply(self, recipes: Recipes) -> None:
        has_bills = self._rows["bom"] or self._rows["routing"] or self._setting.has_unread_bills
        for id_, item in self._catalogue.items.items() if not self._setting.is_own else ():
            if "make_or_buy" in item and not item["supply"] and id_ in recipes:
                ask_for_supply(item, "which lotplan does not know.", MAKE, BUY, "both", PHANTOM)
            elif "make_or_buy" in item and item["supply"] == {MAKE} and not has_bills:
                doubt = "but there is no bill or routing. Are they made from nothing?"
                ask_for_supply(item, doubt, MAKE, BUY)

    def _pass_on_yields(self, recipes: Recipes) -> None:
        """What is lost of a bought item is bought too, so its parents take that much more."""
        bought = (
            item
            for id_, item in self._catalogue.items.items()
            if id_ not in recipes or item["supply"] == {BUY}
        )
        yields: dict[Owner, float] = {
            item["item"]: item["yield"] for item in bought if "yield" in item and MAKE not in item["supply"]
        }

        def raised(line: BillLine) -> BillLine:
            share = 1 if line.field == BY_PRODUCTS else yields.get(line.component, 1)
            return line._replace(quantity=line.quantity / share)

        for owner, own in recipes.items() if yields else ():
            recipes[owner] = [recipe._replace(lines=list(map(raised, recipe.lines))) for recipe in own]

    def _successors(self) -> dict[str, Successor]:
        """The last of each chain, from the date of the first."""
        catalogue, spans, found = self._catalogue, self._setting.horizon.spans, {}
        for id_, item in catalogue.items.items():
            if (
                "successor" in item
                and (successor := catalogue.named_by(item, "successor"))
                and successor != id_
            ):
                first = item.get("successor_from")
                if periods := periods_between(spans, first, None) if first else self._setting.always:
                    found[id_] = Successor(successor, periods)
        for id_ in found:
            seen = {id_}
            while (own := found[id_]).item in found and own.item not in seen and found[own.item].periods & 1:
                seen.add(own.item)
                found[id_] = own._replace(item=found[own.item].item)
        return found


def _has_cycle(recipes: Recipes) -> bool:
    graph = {
        owner: {line.component: line.row for recipe in own for line in recipe.inputs}
        for owner, own in recipes.items()
    }
    found = list(cycles_in(graph, lambda own: shown(own.number if isinstance(own, BillNumber) else own)))
    for *_, row, message in found:
        row.fault("cycle", message[0].lower() + message[1:], "component")
    return bool(found)
