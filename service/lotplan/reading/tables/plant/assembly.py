"""Takes a plant's tables through the pipeline, joins them site by site, and gathers all their faults."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from lotplan.domain.finding import Finding
from lotplan.reading.errors import Fault, RequestError, refusals_added_to
from lotplan.reading.limits import MAX_TABLE_ROWS
from lotplan.reading.tables.codes import Codes, code_in
from lotplan.reading.tables.files.opening import File, Files, each_file
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.pipeline import Account, Table, account_for, open_tables, read_table
from lotplan.reading.tables.pipeline.repeats import once_each
from lotplan.reading.tables.plant import extras
from lotplan.reading.tables.plant.catalogue import Catalogue
from lotplan.reading.tables.plant.items import SERVICE
from lotplan.reading.tables.plant.needed import needed_lines
from lotplan.reading.tables.plant.network import settle_supply
from lotplan.reading.tables.plant.resources import (
    WorkCentre,
    add_exceptions,
    in_use,
    read_resources,
    resource_codes,
)
from lotplan.reading.tables.plant.rows import Row, rows_of
from lotplan.reading.tables.plant.setting import Setting
from lotplan.reading.tables.plant.site import Site
from lotplan.reading.tables.plant.spec import PlantSpec
from lotplan.reading.tables.plant.suppliers import is_selling
from lotplan.reading.tables.systems import system_of
from lotplan.reading.tables.table import Line
from lotplan.reading.tables.words.plant_headings import heading
from lotplan.reading.tables.words.units import counts_pieces
from lotplan.reading.values.numbers import NumberReader

OWN_HEADINGS = {"item", "make_or_buy", "holding_cost", "lead time (periods)"}
"""By these the sheet Items of lotplan's own workbook is known."""

_FIRST = ("series", "resources", "items")  # the others are recognised by their codes
_WITHIN = {"routing": "bom", "suppliers": "items"}  # an ERP may export one part as further columns of another


@dataclass
class TablePlant:
    fields: dict[str, Any] = field(default_factory=dict)  # of the request's plant
    on_hand: list[dict[str, Any]] = field(default_factory=list)  # rows of stock, from the table of items
    unjoined: dict[str, None] = field(default_factory=dict)  # the items of a large plant that nothing needs
    left_out: dict[str, str] = field(default_factory=dict)  # by item: "inactive" or SERVICE
    phantoms: set[str] = field(default_factory=set)  # which stay items only if something else wants them
    whole_units: list[str] = field(default_factory=list)  # the items' units that count pieces
    accounts: list[Account] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)


class Assembly:
    def __init__(self, reading: Mapping[str, Any], setting: Setting) -> None:
        self._reading, self._setting, self._plant = reading, setting, TablePlant()
        self._tables: dict[str, list[Table]] = defaultdict(list)
        self._rows: dict[str, list[Row]] = defaultdict(list)
        self._refused: list[Fault] = []
        self._needed: dict[Table, set[int]] = {}  # the rows of the tables that are not read whole

    def read(self, files: Mapping[str, File | Files]) -> TablePlant:
        """Raises RequestError."""
        self._open(files)
        self._map()
        for table in self._tables["series"]:
            with refusals_added_to(self._refused):
                self._setting.series = {
                    **self._setting.series,
                    **extras.read_series(table, self._setting.horizon.labels),
                }
        self._select()
        self._type()
        if not self._refused:
            self._join(files)
        faults = [self._with_choices(table, fault) for table in self._all() for fault in table.faults()]
        if faults or self._refused:
            raise RequestError(422, dict.fromkeys((*self._refused, *faults)))
        self._plant.warnings[:0] = (warning for table in self._all() for warning in table.warnings())
        return self._plant

    def _all(self) -> list[Table]:
        return [table for tables in self._tables.values() for table in tables]

    @staticmethod
    def _with_choices(table: Table, fault: Fault) -> Fault:
        if fault.code != "unknown_item":
            return fault
        return replace(
            fault, choices=(*fault.choices, table.choice("Leave out all such rows", "unknown_items", "skip"))
        )

    def _open(self, files: Mapping[str, File | Files]) -> None:
        for part, own in files.items():
            self._open_part(part, each_file(own))
        for part, host in _WITHIN.items():
            has_columns = any(
                heading(text).mark == part for table in self._tables[host] for text in table.headings
            )
            if part not in files and has_columns and (part != "routing" or "resources" in files):
                self._open_part(part, each_file(files[host])[:1])
        headings = {
            part: [text for table in own for text in table.headings] for part, own in self._tables.items()
        }
        system = system_of(headings, self._reading.get("system"))
        for table in self._all():
            table.system = system
        self._setting.is_own = set(headings.get("items", ())) >= OWN_HEADINGS
        self._setting.has_lanes |= "lanes" in files

    def _open_part(self, part: str, files: Sequence[File]) -> None:
        options = ReadingOptions.of(self._reading, part, has_several_files=len(files) > 1)
        for file in files:
            with refusals_added_to(self._refused):
                table = open_tables(PlantSpec(part, self._setting), file, options)[0]
                if len(table.body) > MAX_TABLE_ROWS:
                    message = f"it may have {MAX_TABLE_ROWS:,} rows; leave out what is not in use."
                    raise table.notes.refusal("too_large", message, 413)
                self._tables[part].append(table)

    def _map(self) -> None:
        """Gives columns their roles. Items and resources are the codes that the other tables mention."""
        setting = self._setting
        setting.tests = dict.fromkeys(("item", "resource"), self._is_mentioned)
        self._map_parts(_FIRST)
        names = self._codes_in("items", "name")
        items = [*self._item_codes, *names, *(name.partition(" (")[0] for name in names if " (" in name)]
        resources = [*self._codes_in("resources", "resource"), *self._codes_in("resources", "name")]
        setting.tests = dict.fromkeys(("item", "component"), Codes(items, is_csv=False).__getitem__)
        setting.tests["resource"] = Codes([*resources, *self._own_resources], is_csv=False).__getitem__
        self._map_parts([part for part in self._tables if part not in _FIRST])
        roles = {
            role for part in ("items", "suppliers") for table in self._tables[part] for role in table.roles
        }
        setting.has_values = not roles.isdisjoint(("value", "other_value", "unit_cost", "holding_cost"))

    def _map_parts(self, parts: Sequence[str]) -> None:
        for part in parts:
            tables, self._tables[part] = self._tables[part], []
            for table in tables:
                with refusals_added_to(self._refused):
                    read_table(table)
                    if part in ("bom", "routing") and not self._repeats_by_design(table):
                        table.kept = once_each(table)
                    self._tables[part].append(table)

    def _repeats_by_design(self, table: Table) -> bool:
        """An indented bill lists a sub-assembly wherever it is used, and two marked ones may share lines."""
        assert isinstance(table.spec, PlantSpec)
        return self._setting.is_own or "level" in table.roles or table.spec.is_marked

    @cached_property
    def _mentioned(self) -> set[str]:
        tables = (table for part in ("bom", "routing", "suppliers") for table in self._tables[part])
        return set(map(code_in, {cell for table in tables for line in table.body for cell in line.cells}))

    def _is_mentioned(self, cell: Any) -> bool:
        return bool(code := code_in(cell)) and code in self._mentioned

    def _codes_in(self, part: str, role: str) -> list[str]:
        tables = (table for table in self._tables[part] if role in table.roles)
        return [
            code
            for table in tables
            for line in table.lines
            if (code := code_in(line.cells[table.roles[role]]))
        ]

    @cached_property
    def _item_codes(self) -> list[str]:
        return self._codes_in("items", "item")

    @cached_property
    def _own_resources(self) -> dict[str, dict[str, Any]]:
        """The request's own, which serve if no table has them."""
        listed = self._setting.plant.get("resources")
        own = [one for one in listed if isinstance(one, dict)] if isinstance(listed, list) else []
        return {one["id"]: one for one in own if isinstance(one.get("id"), str)}

    def _select(self) -> None:
        """Of a large plant, only the rows that may be needed are typed and joined."""
        tables, setting = self._tables["items"], self._setting
        count = sum(len(table.kept) for table in tables)
        if self._refused or setting.has_lanes or (mentioned := setting.mentions(count)) is None:
            return
        needed = needed_lines(self._tables, mentioned)
        items = [(own, line) for own in tables for line in own.kept]
        if any(line.number in needed[own] for own, line in items):  # a plant has at least one item
            left = (line.cells[own.roles["item"]] for own, line in items if line.number not in needed[own])
            self._needed, self._plant.unjoined = needed, dict.fromkeys(filter(None, map(code_in, left)))
            setting.has_unread_bills = any(own.kept for own in self._tables["bom"] + self._tables["routing"])

    def _rows_of(self, table: Table, lines: list[Line]) -> list[Row]:
        if table in self._needed:
            lines = [line for line in lines if line.number in self._needed[table]]
        return rows_of(table, lines)

    def _type(self) -> None:
        """Reads the cells. One table's decimal mark is that of the files beside it too."""
        proofs: dict[str | None, dict[str | None, str]] = defaultdict(dict)
        for table in (table for table in self._all() if table.numbers.proof):
            proofs[table.sheet.delimiter].setdefault(table.numbers.mark, str(table.numbers.proof))
        for table in self._all():
            if (
                not (table.numbers.proof or table.options.decimal_mark)
                and len(own := proofs[table.sheet.delimiter]) == 1
            ):
                table.numbers = NumberReader(own.values())
            rows = self._rows_of(table, table.kept)
            self._rows[table.part] += rows
            lapsed = {row.line: row for row in rows if not row.periods}
            table.kept = [line for line in table.kept if line.number not in lapsed] if lapsed else table.kept
            for row in lapsed.values():
                row.leave_out("valid only outside the horizon")
            self._plant.accounts.append(account_for(table))
            is_needed = table.part in ("bom", "routing", "suppliers") and not self._setting.is_own
            if is_needed and not (table.lines or table.options.may_be_empty):
                table.ask(
                    "empty_table",
                    "the table has a header but no rows. Did its export fail?",
                    table.choice("No: it may be empty", "may_be_empty", True),
                )
        self._adopt_currency()

    def _adopt_currency(self) -> None:
        """An empty cell in a column of currencies is the plant's own, so the others are not."""
        prices = [(row, "value") for row in self._rows["items"] if "value" in row]
        prices += [
            (row, "unit_cost")
            for row in self._rows["suppliers"]
            if "unit_cost" in row and row.periods and not is_selling(row)
        ]
        named = {
            row.currency(role) for row, role in prices if "currency" in row.table.roles or row.currency(role)
        }
        if None not in named:
            self._setting.currencies.adopt(filter(None, named))
        if self._setting.currencies.own:
            self._plant.fields["currency"] = self._setting.currencies.own

    def _join(self, files: Mapping[str, File | Files]) -> None:
        plant, rows, setting = self._plant, self._rows, self._setting
        if "lanes" in files:
            plant.fields["lanes"] = extras.read_lanes(rows["lanes"])
        if "storages" in files:
            plant.fields["storages"] = extras.read_storages(rows["storages"])
        by_site = setting.has_lanes and not setting.is_own
        if by_site:
            for table in self._tables["items"]:
                with refusals_added_to(self._refused):
                    table.require(
                        "site", cause="with lanes the items need a column of sites, and none was recognised"
                    )
            for row in (
                row
                for row in rows["items"]
                if "item" in row and "site" not in row and "site" in row.table.roles
            ):
                row.fault("empty_cell", "the site is missing.", "site")
        named = dict.fromkeys(
            row["site"] for part in ("items", "resources") for row in rows[part] if "site" in row
        )
        sites: list[str | None] = list(named) if by_site and named else [None]
        centres = {site: self._centres(site, files) for site in sites}
        used = self._join_items(centres) if "items" in files and not self._refused else None
        resources = {
            (own["id"], own.get("site")): own for site in sites for own in in_use(centres[site], used)
        }
        add_exceptions(rows["exceptions"], list(resources.values()))
        if "resources" in files:
            plant.fields["resources"] = list(resources.values())
        if "families" in files:
            codes = resource_codes({id_: own for (id_, _), own in resources.items()})
            plant.fields["families"] = extras.read_families(rows["families"], codes) + plant.fields.get(
                "families", []
            )

    def _at(self, site: str | None, rows: Sequence[Row]) -> list[Row]:
        """A row that names no site belongs to every one."""
        return [row for row in rows if site is None or row.get("site", site) == site]

    def _centres(self, site: str | None, files: Mapping[str, File | Files]) -> dict[str, WorkCentre]:
        if "resources" in files:
            return read_resources(self._at(site, self._rows["resources"]))
        return {id_: WorkCentre(own) for id_, own in self._own_resources.items()}

    def _join_items(self, centres: Mapping[str | None, Mapping[str, WorkCentre]]) -> set[str] | None:
        """Returns the resources that operations use, if all could be joined."""
        plant, codes = self._plant, [code for code in self._item_codes if code not in self._plant.unjoined]
        mentioned = self._mentioned if any(table.left_out for table in self._tables["items"]) else set()
        inactive = [
            row
            for table in self._tables["items"]
            for row in self._rows_of(
                table,
                [line for line in table.left_out if code_in(line.cells[table.roles["item"]]) in mentioned],
            )
        ]
        catalogues = {
            site: Catalogue(self._at(site, self._rows["items"]), self._at(site, inactive), codes, site)
            for site in centres
        }
        if not any(catalogue.items for catalogue in catalogues.values()):
            raise self._tables["items"][0].notes.refusal("empty_table", "it has no items that count.")
        if None not in catalogues:
            lanes = plant.fields.get("lanes", self._setting.plant.get("lanes"))
            settle_supply(catalogues, self._rows, centres, lanes if isinstance(lanes, list) else [])
        used: set[str] | None = set()
        plant.fields["items"] = []
        for name, catalogue in catalogues.items():
            rows = {part: self._at(name, self._rows[part]) for part in ("bom", "routing", "suppliers")}
            site = Site(catalogue, rows, centres[name], self._setting)
            plant.fields["items"] += site.items
            plant.fields |= (
                {"families": plant.fields.get("families", []) + site.families} if site.families else {}
            )
            plant.warnings += site.warnings
            plant.phantoms |= {f"{id_}@{name}" if name else id_ for id_ in site.phantoms}
            plant.left_out |= dict.fromkeys(site.services, SERVICE)
            plant.on_hand += [
                {"item": id_, "quantity": item["on_hand"]} | ({"site": name} if name else {})
                for id_, item in catalogue.items.items()
                if item.get("on_hand")
            ]
            used = None if used is None or site.resources is None else used | site.resources
        kept = {item["id"] for item in plant.fields["items"]}
        plant.left_out = {code: plant.left_out.get(code, "inactive") for code in codes if code not in kept}
        units = dict.fromkeys(item["unit"] for item in plant.fields["items"] if "unit" in item)
        plant.whole_units = list(filter(counts_pieces, units))
        return used
