"""Joins a plant's tables, and gathers the faults of all of them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from lotplan.domain.finding import Finding
from lotplan.reading.cycles import cycles_in
from lotplan.reading.errors import Fault, RequestError, shown, too_large
from lotplan.reading.limits import MAX_ITEMS
from lotplan.reading.tables.codes import Codes, code_in
from lotplan.reading.tables.files.opening import File
from lotplan.reading.tables.notes import about_ids
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.plant.columns.casting import Tests
from lotplan.reading.tables.plant.columns.cells import Setting
from lotplan.reading.tables.plant.columns.table import PlantTable, Record
from lotplan.reading.tables.plant.parts import extras
from lotplan.reading.tables.plant.parts.bills import Bill, BillNumber, Owner, lines_of, read_bills
from lotplan.reading.tables.plant.parts.catalogue import Catalogue
from lotplan.reading.tables.plant.parts.items import MAKE, PHANTOM, SERVICE
from lotplan.reading.tables.plant.parts.resources import WorkCentre, read_resources
from lotplan.reading.tables.plant.parts.routings import Routing, read_routings
from lotplan.reading.tables.plant.parts.suppliers import Offer, currency_of, read_offers
from lotplan.reading.tables.plant.recipes import Recipe, by_source, dissolve, paired
from lotplan.reading.tables.plant.supply import Supply
from lotplan.reading.tables.roles import ITEM_FIELDS


@dataclass
class TablePlant:
    fields: dict[str, Any] = field(default_factory=dict)  # of the request's plant
    on_hand: dict[str, float] = field(default_factory=dict)  # if the table of items tells it
    left_out: dict[str, str] = field(default_factory=dict)  # by item: "inactive" or SERVICE
    phantoms: set[str] = field(default_factory=set)  # which stay items only if something else wants them
    warnings: list[Finding] = field(default_factory=list)


def read_plant(
    files: Mapping[str, File], reading: Mapping[str, Any], setting: Setting, resources: Collection[str]
) -> TablePlant:
    """`resources` are the request's own, which serve if no table has them. Raises RequestError."""
    return _Assembly(files, reading, setting).read(resources)


class _Assembly:
    def __init__(self, files: Mapping[str, File], reading: Mapping[str, Any], setting: Setting) -> None:
        self._setting, self._plant = setting, TablePlant()
        self._tables: dict[str, PlantTable] = {}
        self._refused: dict[str, tuple[Fault, ...]] = {}
        for part, file in files.items():
            with self._going_on(part):
                table = self._tables[part] = PlantTable(part, file, ReadingOptions.of(reading, part))
                if proof := table.decimal_proof():
                    setting.proofs.setdefault(table.delimiter, {}).setdefault(*proof)

    @contextmanager
    def _going_on(self, part: str) -> Iterator[None]:
        """One table's refusal does not hide the faults of the others."""
        try:
            yield
        except RequestError as error:
            if error.status != 422:
                raise
            self._refused[part] = error.faults

    def _each(self, part: str, tests: Tests) -> Iterator[PlantTable]:
        """The table, read, if there is one."""
        if part in self._tables:
            self._tables[part].read(tests, self._setting)
            yield self._tables[part]

    def _mentions(self, *parts: str) -> Any:
        tables = [self._tables[part] for part in parts if part in self._tables]
        return lambda cell: (code := code_in(cell)) and any(code in table.mentioned for table in tables)

    def read(self, own_resources: Collection[str]) -> TablePlant:
        fields, setting = self._plant.fields, self._setting
        with self._going_on("series"):
            for table in self._each("series", {}):
                setting.series = extras.read_series(table, setting.horizon.labels)
        if "series" in self._refused:  # or each cell that names one would be a fault too
            self._raise_faults()
        centres: dict[str, WorkCentre] = {}
        with self._going_on("resources"):
            for table in self._each("resources", {"resource": self._mentions("routing")}):
                centres = read_resources(table, setting.days_a_week)
        setups = {id_: own.setup_hours for id_, own in centres.items()}
        if "resources" not in self._tables:
            setups = dict.fromkeys(own_resources, 0)
        with self._going_on("storages"):
            for table in self._each("storages", {}):
                fields["storages"] = extras.read_storages(table)
        with self._going_on("families"):
            for table in () if "resources" in self._refused else self._each("families", {}):
                fields["families"] = extras.read_families(table, Codes(setups, is_csv=False))
        used = None
        with self._going_on("items"):
            for table in self._each("items", {"item": self._mentions("bom", "routing", "suppliers")}):
                used = self._read_items(table, setups)
        if "resources" in self._tables:
            self._keep_resources(centres, used)
        self._raise_faults()
        notes = (warning for table in self._tables.values() for warning in table.notes.warnings())
        self._plant.warnings[:0] = notes
        return self._plant

    def _raise_faults(self) -> None:
        faults = [fault for table in self._tables.values() for fault in table.notes.faults()]
        faults += [fault for own in self._refused.values() for fault in own]
        if faults:
            raise RequestError(422, dict.fromkeys(faults))

    def _read_items(self, table: PlantTable, setups: Mapping[str, float]) -> set[str]:
        """Returns the resources that their operations use."""
        catalogue = Catalogue(table)
        items, periods = catalogue.items, len(self._setting.horizon.labels)
        if not items:
            raise table.notes.notes.refusal("empty_table", "it has no items that count.")
        is_item = catalogue.codes.__getitem__
        bills: dict[Owner, list[Bill]] = {}
        routings: dict[str, list[Routing]] = {}
        offers: dict[str, list[Offer]] = {}
        with self._going_on("bom"):
            for own in self._each("bom", {"item": is_item, "component": is_item}):
                lines = lines_of(own)
                wording = "These items are inactive, but a bill in use needs them, so they are planned: {}."
                self._plant.warnings += about_ids("inactive_component", catalogue.learn_from(lines), wording)
                bills = read_bills(own, lines, catalogue)
        with self._going_on("routing"):
            is_resource = Codes(setups, is_csv=False).__getitem__
            for own in self._each("routing", {"item": is_item, "resource": is_resource}):
                routings = (
                    {} if "resources" in self._refused else read_routings(own, catalogue, bills, setups)
                )
        with self._going_on("suppliers"):
            for own in self._each("suppliers", {"item": is_item}):
                offers = read_offers(own, catalogue, periods)
                self._plant.fields |= {"currency": currency} if (currency := currency_of(own)) else {}
        recipes = self._recipes(items, bills, routings)
        if self._has_cycle(recipes):
            return set()
        phantoms: set[Owner] = {id_ for id_, item in items.items() if PHANTOM in item["supply"]}
        self._plant.phantoms = dissolve(recipes, phantoms)
        self._leave_out(catalogue, recipes)
        if len(items) > MAX_ITEMS + len(self._plant.phantoms):
            raise too_large("/items", len(items), "items", MAX_ITEMS)
        is_own = all(role in table.columns.headings for role in ("item", "make_or_buy", "holding_cost"))
        supply = Supply(self._setting.horizon.labels, is_own=is_own)
        self._plant.fields["items"] = [
            {"id": id_}
            | {name: item[name] for name in ITEM_FIELDS if name in item}
            | supply.of(item, recipes.get(id_, ()), offers.get(id_, ()))
            for id_, item in items.items()
        ]
        self._plant.on_hand = {id_: item["on_hand"] for id_, item in items.items() if item.get("on_hand")}
        self._plant.warnings += supply.warnings()
        return {step.resource for own in recipes.values() for recipe in own for step in recipe.steps}

    def _recipes(
        self,
        items: Mapping[str, Record],
        bills: Mapping[Owner, list[Bill]],
        routings: Mapping[str, list[Routing]],
    ) -> dict[Owner, list[Recipe]]:
        labelled: dict[Owner, set[str]] = defaultdict(set)  # also by bills that do not count
        if bills and "item" in (table := self._tables["bom"]).roles:
            columns = [table.roles[role] for role in ("alternative", "number") if role in table.roles]
            for line in table.lines if columns else ():
                labelled[code_in(line.cells[table.roles["item"]])].add(code_in(line.cells[columns[0]]))
        recipes = {}
        lists = (self._tables[part] for part in ("bom", "routing") if part in self._tables)
        names_sources = any("source" in table.columns.headings for table in lists)
        for owner in dict.fromkeys((*bills, *routings)):
            own = bills.get(owner, [])
            ways = routings.get(str(owner), [])
            recipes[owner] = by_source(own, ways) if names_sources else paired(own, ways, labelled[owner])
            if isinstance(owner, str) and own and own[0].is_phantom:
                items[owner]["supply"] |= {PHANTOM}
            if isinstance(owner, str) and PHANTOM in items[owner]["supply"]:
                items[owner]["supply"] |= {MAKE}
        return recipes

    def _has_cycle(self, recipes: Mapping[Owner, list[Recipe]]) -> bool:
        graph = {
            owner: {line.component: line.row for recipe in own for line in recipe.lines}
            for owner, own in recipes.items()
        }
        found = list(cycles_in(graph, lambda own: shown(own.number if isinstance(own, BillNumber) else own)))
        for *_, row, message in found:
            table = self._tables["bom"]
            table.notes.fault("cycle", message[0].lower() + message[1:], row, table.roles["component"])
        return bool(found)

    def _leave_out(self, catalogue: Catalogue, recipes: Mapping[Owner, list[Recipe]]) -> None:
        """A service stays only if it has a bill, or is in one."""
        used = {line.component for own in recipes.values() for recipe in own for line in recipe.lines}
        idle = [id_ for id_, item in catalogue.items.items() if SERVICE in item["supply"]]
        idle = [id_ for id_ in idle if id_ not in used and id_ not in recipes]
        for id_ in idle:
            del catalogue.items[id_]
        self._plant.left_out = dict.fromkeys(catalogue.inactive, "inactive") | dict.fromkeys(idle, SERVICE)
        wording = "No bill uses these services, so they are left out: {}."
        self._plant.warnings += about_ids("service_left_out", idle, wording)

    def _keep_resources(self, centres: Mapping[str, WorkCentre], used: set[str] | None) -> None:
        """A store has no hours, and no operation."""
        table, kept = self._tables["resources"], []
        for id_, (fields, _, record) in centres.items():
            has_hours = "regular_hours" in fields or fields.get("hours_per_day")
            if not has_hours and used is not None and id_ not in used:
                table.warn("rows_left_out", "lotplan left out {}, with no hours and no operation.", record)
                continue
            if not has_hours and "hours_per_day" in fields:
                table.warn("no_hours", "there are no hours in {}, so nothing can be made there.", record)
            elif not has_hours and record.is_sound and "items" not in self._refused:
                table.fault("empty_cell", f"{shown(id_)} has no hours; give them, if only as 0.", record)
            kept.append(fields)
        self._plant.fields["resources"] = kept
