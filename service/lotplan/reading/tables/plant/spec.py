"""What the pipeline has to know of a plant's table: its headings, its shared cells, and what may matter."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import pairwise
from typing import Any

from lotplan.reading.tables import words
from lotplan.reading.tables.pipeline import Spec, Table
from lotplan.reading.tables.pipeline.accounting import FEW
from lotplan.reading.tables.pipeline.body import fill_one_to_many
from lotplan.reading.tables.pipeline.table import HARMLESS, Column, Doubt
from lotplan.reading.tables.plant.kinds import Kinds, ask_for_unit, split_amount, stated_unit
from lotplan.reading.tables.plant.setting import Setting
from lotplan.reading.tables.roles import KEYS, NUMERIC, OF_HEADER, REQUIRED, ROLES, Kind
from lotplan.reading.tables.table import Cell, Line, text_of
from lotplan.reading.tables.words import statuses, unread, vocabulary
from lotplan.reading.tables.words.currencies import Scale
from lotplan.reading.tables.words.plant_headings import (
    BY_PRODUCTS,
    heading,
    likeness,
    may_name_a_role,
    rank,
    time_unit,
)
from lotplan.reading.tables.words.units import is_unit

_OF_EITHER = ("valid_from", "valid_to", "is_phantom")  # a bill's header or its line
_UNIT_OF = {"setup_hours": "setup_unit", "hours_per_unit": "run_unit"}
_KINDS_HOLDING = {
    "flag": {Kind.FLAG, Kind.MARK},
    "date": {Kind.DATE},
    "number": NUMERIC | {Kind.COUNT, Kind.WEEKDAYS},
    "text": {Kind.CODE, Kind.TEXT, Kind.MARK, Kind.DAYS, Kind.WEEKDAYS},
}
_NAMING = ("name", "type", "item", "resource", "source")
_USUAL = (
    *("lead_time_days", "unit_cost", "value", "safety_stock", "min_lot", "min_quantity", "lot_multiple"),
    *("scrap", "base", "setup_hours", "hours_per_unit", "stations", "efficiency", "valid_from", "valid_to"),
)
_MOST_ROLES = 9  # offered for one column
_FIGURES = ("plant_headings", "unread", "figures")
_LONGEST_FIGURE = 9  # characters; longer numbers are codes
_MOST_STATIONS = 12  # that a bare Capacity is taken for


class PlantSpec(Spec):
    """Of one table."""

    repeatable = ("metadata",)  # a text too long for one cell

    def __init__(self, part: str, setting: Setting) -> None:
        self.part, self.setting, self._kinds = part, setting, ROLES[part]
        self.roles = dict.fromkeys(self._kinds, self._reader)
        self.numeric = [role for role, kind in self._kinds.items() if kind in NUMERIC]
        self.keys = [role for role, kind in self._kinds.items() if kind in (Kind.CODE, Kind.DATE, Kind.CLOCK)]
        self.keys += ["min_quantity"]
        self.is_marked = False  # the headings of its lines differ from their header's: BoM Lines/Quantity
        self.by_default: set[str] = set()  # the roles that only a heading of their "_else" list names
        self.filled: set[int] = set()  # the rows that have their header's cells from above
        self.time_units: dict[str, str] = {}  # by role, once it has been needed
        self.scales: dict[str, Scale] = {}  # likewise, of money

    def _reader(self, table: Table, role: str) -> Callable[[Cell], Any]:
        return Kinds(table, self.setting).reader(role)

    def rank(self, heading_: str, role: str) -> int | None:
        if not may_name_a_role(heading_, self.part):
            return None
        ranks = (rank(heading(heading_), self.part, name) for name in (role, f"{role}_else"))
        return next((own for own in ranks if own is not None), None)

    def knows(self, cell: Cell) -> object:
        return any(test(cell) for test in self.setting.tests.values())

    def digits(self, text: str) -> str:
        return split_amount(text)[0]

    # Columns

    def unpivot(self, table: Table) -> None:
        self.has_lanes = self.setting.has_lanes or self.setting.is_own
        key = KEYS[self.part]
        keys = [n for n, text in enumerate(table.headings) if self.rank(text, key) is not None]
        keys += table.find_all(table.options.named.get(key, ()))
        self.is_marked = self.part in OF_HEADER and any(self._mark(table, n) == self.part for n in keys)
        if self.part == "series":
            table.across = dict(enumerate(table.headings))
            del table.across[keys[0] if keys else 0]

    def _mark(self, table: Table, column: int) -> str | None:
        text = table.headings[column]
        return None if text.lower().endswith("(items)") and self.part != "bom" else heading(text).mark

    def candidates(self, table: Table, role: str) -> Mapping[int, int]:
        texts = table.headings
        exact = {n: texts[n] for n in table.free() if texts[n] in self._kinds and texts[n] not in table.roles}
        if self.part == "bom" and "component" not in texts:
            exact = {n: text for n, text in exact.items() if text != "item"}
        if own := [n for n in table.free() if texts[n] == role and (n in exact or role in self.repeatable)]:
            return dict.fromkeys(own, 0)
        marks: Collection[str | None] = (None, self.part)
        if role.startswith("by_product"):
            marks = (BY_PRODUCTS, None)
        elif self.is_marked and role not in _OF_EITHER:
            marks = [None if role in OF_HEADER[self.part] else self.part]
        free = [n for n in table.free() if n not in exact and self._mark(table, n) in marks]
        for name in (role, f"{role}_else") if role != "time_unit" else ():
            ranks = {n: rank(heading(texts[n]), self.part, name, is_marked=self.is_marked) for n in free}
            found = {n: own for n, own in ranks.items() if own is not None}
            if role in self.setting.tests and found:
                found = self._holding_codes(table, role, found, must=name != role and role != KEYS[self.part])
            if role == "alternative":
                found = {n: own for n, own in found.items() if not self._marks_substitutes(table, n)}
            if role == "position" and self.part == "routing":  # a number tells more than a name
                numbers = {n: own for n, own in found.items() if table.count(n, _has_number)}
                found = numbers or found
            if role == "unit" and (after := table.roles.get("quantity", -2) + 1) in found:
                found[after] -= 1  # SAP follows each quantity with its unit
            if found:
                self.by_default |= {role} if name != role else set()
                return (
                    {n: own * len(texts) + n for n, own in found.items()}
                    if role in ("name", "type")
                    else found
                )
        return {}

    def _marks_substitutes(self, table: Table, column: int) -> bool:
        """Under Alternate there may be a line's flag or its substitute, rather than the label of a bill."""
        texts = {text_of(line.at(column)) for line in table.sample}
        if all(words.yes_or_no(text) is not None for text in texts):
            return any(map(str.isalpha, texts))
        return "" in texts and all(self.setting.tests["item"](text) for text in texts - {""})

    def _holding_codes(self, table: Table, role: str, ranks: dict[int, int], *, must: bool) -> dict[int, int]:
        """SAP's Item is a line number, and a product may have both an ID and a number."""
        if len(ranks) == 1 and not must:
            return ranks
        counts = {
            n: sum(bool(self.setting.tests[role](cell)) for cell in {line.at(n) for line in table.body})
            for n in ranks
        }
        most = max(counts.values())
        return {n: own for n, own in ranks.items() if 2 * counts[n] > most or not (most or must)}

    def after_mapping(self, table: Table) -> None:
        if self.part == "routing":
            self._pair_units(table)
        for role, stand_in in ("item", "variant"), ("source", "name" * (self.part == "suppliers")):
            if role not in table.roles and stand_in in table.roles:
                table.assign(role, table.roles.pop(stand_in))
        for roles in (
            ["item" if self.part == "suppliers" else KEYS[self.part]],
            *REQUIRED.get(self.part, []),
        ):
            table.require(*roles)
        self._settle_lead_time(table)
        if self.part in ("bom", "routing") and table.roles.keys().isdisjoint(("version", "level")):
            self._find_revisions(table)
        if "pack_size" in table.roles:
            self._settle_pack(table)
        if self.part == "bom" and "base" not in table.roles and not table.is_named("quantity"):
            self._doubt_batch(table)
        if "min_quantity" in table.roles and not table.is_named("min_quantity"):
            self._doubt_past_orders(table, table.roles["min_quantity"])
        if "stations" in table.roles and not table.is_named("stations"):
            self._doubt_stations(table, table.roles["stations"])

    def _pair_units(self, table: Table) -> None:
        """SAP follows each time with a column Unit, and the base quantity with one too."""
        units = [
            n
            for n in table.free()
            if self.rank(re.sub(r"[\W_]*\d+\)?$", "", table.headings[n]), "time_unit") is not None
        ]
        table.uses |= dict.fromkeys(units, HARMLESS)
        units = [n for n in units if n != table.roles.get("base", -2) + 1 and table.count(n, _is_time_unit)]
        times = sorted((n, _UNIT_OF[role]) for role, n in table.roles.items() if role in _UNIT_OF)
        times = [(n, role) for n, role in times if role not in table.roles]
        if not times or "time_unit" in table.roles:
            return
        if len(units) == 1:
            pairs = [("time_unit", units[0])]
        elif all(n + 1 in units for n, _ in times) or len(units) != len(times):
            pairs = [(role, n + 1) for n, role in times if n + 1 in units]
        else:
            pairs = [(role, unit) for (_, role), unit in zip(times, units, strict=True)]
        for role, column in pairs:
            table.assign(role, column)

    def _settle_lead_time(self, table: Table) -> None:
        """lotplan's own lead_time and shelf_life count periods, and an ERP's days."""
        for role in filter(table.roles.__contains__, ("lead_time", "shelf_life")):
            column, unit = table.roles[role], stated_unit(table, role)
            is_daily = all(span.days == 1 for span in self.setting.horizon.spans)
            is_filled = table.count(column, lambda cell: text_of(cell).strip("0."))
            if (
                unit is None
                and table.headings[column] == role
                and not (table.is_named(role) or is_daily)
                and is_filled
            ):
                ask_for_unit(table, role, "may count days or whole periods.", "days", "periods")
            if unit not in (None, "periods"):
                table.assign(f"{role}_days", table.roles.pop(role))

    def _find_revisions(self, table: Table) -> None:
        """A bare Rev may be the component's. It is the bill's where one line stands under several."""
        keys = [n for role, n in table.roles.items() if role in self.keys]
        for n in table.free():
            if words.is_one_of(table.headings[n], "plant_headings", "any", "version_hint"):
                pairs = {(tuple(map(line.at, keys)), line.at(n)) for line in table.body}
                if len(dict(pairs)) < len(pairs) and not self.is_marked:
                    table.assign("version", n)

    def _settle_pack(self, table: Table) -> None:
        """A pack's size is the factor of a price for the pack, and else only a lot's multiple."""
        column = table.roles.pop("pack_size")
        price = table.headings[table.roles["unit_cost"]] if "unit_cost" in table.roles else "each"
        for_pack = words.has_any(price, "plant_cells", "prices", "for_pack") or "unit" in table.roles
        if for_pack or words.is_one_of(table.headings[column], "plant_cells", "prices", "packs_priced"):
            table.assign("pack_size" if "unit" in table.roles else "factor", column)
            return
        table.assign("lot_multiple", column)
        if not words.has_any(price, "plant_cells", "prices", "for_unit"):
            table.ask(
                "ambiguous_unit",
                f"column {table.name(column)} gives a pack's size. What is the price for?",
                table.choice("For a pack", "columns", "factor", table.label(column)),
                table.choice("For one of the item's units", "columns", "lot_multiple", table.label(column)),
            )

    def _doubt_batch(self, table: Table) -> None:
        column = table.roles.get("quantity")
        if column is not None and heading(table.headings[column]).per in ("base", "run"):
            table.ask(
                "ambiguous_unit",
                f"column {table.name(column)} is for a batch, but no column was recognised as its size. "
                "Add one, such as Base quantity, unless a batch is one unit.",
                table.choice("A batch is one unit", "columns", "quantity", table.label(column)),
            )

    def _doubt_past_orders(self, table: Table, column: int) -> None:
        if words.is_one_of(table.headings[column], "figures", "others", "quantity") and any(
            map(vocabulary.is_order_date, table.headings)
        ):
            table.ask(
                "ambiguous_column",
                f"column {table.name(column)} may be what was once ordered, and no least quantity.",
                table.ignore_choice(column),
                table.role_choice("min_quantity", column),
            )

    def _doubt_stations(self, table: Table, column: int) -> None:
        is_vague = words.is_one_of(table.headings[column], "plant_headings", "resources", "cycle_size_hint")
        figures = (re.match(r"\d{1,9}", text_of(line.at(column))) for line in table.body)
        if (
            is_vague
            and not table.system.names
            and any(own and int(own[0]) > _MOST_STATIONS for own in figures)
        ):
            table.ask(
                "ambiguous_column",
                f"column {table.name(column)} may count stations, or the pieces of one cycle.",
                *(table.role_choice(role, column) for role in ("cycle_size", "stations")),
                table.ignore_choice(column),
            )

    # Rows

    def fill(self, table: Table, lines: list[Line]) -> list[Line]:
        """Gives a bill's, a supplier's or a work centre's cells to all its rows."""
        roles, everything = table.roles, range(len(table.headings))
        if len(texts := table.columns_of("metadata")) > 1:
            lines = [line.having(texts[0], "".join(text_of(line.cells[n]) for n in texts)) for line in lines]
        marked = [n for n in everything if self._mark(table, n)]
        key = roles.get("item", roles.get("number"))
        if any(self._mark(table, n) == self.part for n in marked):
            outputs = [roles[role] for role in ("item", "base", "base_unit") if role in roles]
            marked += (
                outputs if table.system.means(self.part, "lists_outputs") and "alternative" in roles else []
            )
            self.filled = set(fill_one_to_many(lines, [n for n in everything if n not in marked], marked))
        elif self.part == "resources" and "start" in roles:
            own = [roles[role] for role in ("start", "end", "breaks") if role in roles]
            fill_one_to_many(lines, [n for n in roles.values() if n not in own], own)
        elif self.part in OF_HEADER and key is not None and "level" not in roles and lines:
            labels = [text_of(line.cells[key]) for line in lines]
            # Where other rows repeat their item, an empty cell was forgotten.
            if labels[0] and not all(labels) and not any(a and a == b for a, b in pairwise(labels)):
                shared = OF_HEADER[self.part] | ({"source"} if self.part == "suppliers" else set())
                filled = fill_one_to_many(
                    lines, [n for role, n in roles.items() if role in shared], everything
                )
                self.filled = {*filled, *fill_one_to_many(lines, [key], everything)}
                for number in self.filled:
                    wording = f"column {table.name(key)} is empty in {{}}, and was taken from the row above."
                    table.warn_row("labels_filled", wording, number)
        return lines

    def judge(self, table: Table, column: int, texts: Collection[str]) -> statuses.Judge | None:
        """Here the status of an item or a supplier says which rows count, too."""
        text = table.headings[column]
        if self._mark(table, column) not in (None, self.part):
            return None
        judge = statuses.judge_of(text, texts, self.part)
        if judge and len(texts) == 1 and min(texts).isdigit() and judge(min(texts)) is None:
            return lambda _: statuses.KEPT  # one code in every row tells none from the others
        is_named = words.has_any(text, "statuses", "headings", "status")
        if not judge and is_named and not statuses.is_about(text, "idle"):
            judge = statuses.by_status(texts, self.part)
            return judge if statuses.LEFT_OUT in map(judge, texts) else None
        return judge

    # Unread columns

    def is_harmless(self, table: Table, column: Column) -> bool:
        text, own = column.heading, heading(column.heading)
        if _may_be_safety_stock(table, column) or _may_limit_stock(table, column):
            return False
        lists = ["harmless", *["beside_safety_stock"] * ("safety_stock" in table.roles)]
        if any(words.has_any(text, "plant_headings", "unread", name) for name in lists):
            return True
        if self._mark(table, column.at) not in (None, self.part, BY_PRODUCTS):
            return True
        if self._may_be_make_or_buy(table, column):
            return False
        if any(self.rank(text, role) is not None for role in _NAMING if role in table.roles):
            return True  # a second name for what is read
        if unread.has_word(text, "harmless.phrases", "harmless.always"):
            return super().is_harmless(table, column)
        if column.holds == "number" and not unread.identifies(text):
            is_share = own.is_per_cent or re.search(r"(?<!cost)[ _]rate$", text.lower())
            lacks_price = self.part == "suppliers" and "unit_cost" not in table.roles
            if self.part == "items" and not self.setting.has_values:
                lacks_price = unread.has_word(text, "matters.costs")
            if own.unit or lacks_price or (is_share and self.part not in ("items", "suppliers")):
                return False
            if self.part in words.table(*_FIGURES) and words.has_any(text, *_FIGURES, self.part):
                return False
        if self.part == "items" and column.holds == "text" and column.filled and column.empty:
            return not all(map(self.knows, column.filled)) and super().is_harmless(table, column)
        return not words.same_heading(text, "source") and super().is_harmless(table, column)

    def doubt(self, table: Table, column: Column) -> Doubt | None:
        """Any figure may be a rule of the plant, unless its heading is known to be harmless."""
        if column.holds == "date" and "valid_to" in self._kinds:
            return Doubt("may say when its row is valid")
        if column.holds == "text" and "unit" in self._kinds and all(map(is_unit, column.filled)):
            return Doubt("may give the unit of a quantity or a price")
        if self._may_be_make_or_buy(table, column):
            return Doubt(
                "may say what is made and what is bought", [table.role_choice("make_or_buy", column.at)]
            )
        is_figure = column.holds == "number" and min(map(len, column.filled)) <= _LONGEST_FIGURE
        return Doubt("may be a figure of the plant") if is_figure or _are_durations(column) else None

    def _may_be_make_or_buy(self, table: Table, column: Column) -> bool:
        is_open = self.part == "items" and table.roles.keys().isdisjoint(
            ("make_or_buy", "is_made", "is_bought")
        )
        if not is_open or len(column.filled) > FEW:
            return False
        said = [
            sum(
                n for text, n in column.filled.items() if words.is_one_of(text, "plant_cells", "supply", kind)
            )
            for kind in ("make", "buy")
        ]
        return all(said) and 2 * sum(said) > column.filled.total()

    def roles_for(self, table: Table, column: Column) -> Sequence[str]:
        kinds, own = _KINDS_HOLDING[column.holds], heading(column.heading)
        roles = [role for role, kind in self._kinds.items() if kind in kinds and role not in table.roles]
        if column.holds == "text" and all(map(is_unit, column.filled)):
            return [role for role in roles if role.endswith("unit")]
        if column.holds == "text" and all(map(self.knows, column.filled)):
            return [role for role in roles if role in ("successor", "variant", "by_product", "alternatives")]
        if _may_be_safety_stock(table, column) and _is_money(column):
            return [role for role in ("safety_stock_value", "safety_stock") if role in roles]
        is_time = own.unit or _are_durations(column)
        fitting = (Kind.LOSS, Kind.SHARE) if own.is_per_cent else (Kind.TIME, Kind.DAYS) if is_time else ()

        def merit(role: str) -> float:
            """A role that the heading resembles comes first, and then those that most tables have."""
            score = likeness(column.heading, self.part, role)
            return max(score, 60 * (role in _USUAL)) + 40 * (self._kinds[role] in fitting)

        return sorted(roles, key=merit, reverse=True)[:_MOST_ROLES]


def _may_be_safety_stock(table: Table, column: Column) -> bool:
    is_open = table.part == "items" and table.roles.keys().isdisjoint(("safety_stock", "safety_stock_value"))
    return is_open and column.holds == "number" and unread.has_word(column.heading, "matters.safety_stock")


def _may_limit_stock(table: Table, column: Column) -> bool:
    is_open = table.part == "items" and "max_stock" not in table.roles
    return is_open and _is_money(column) and unread.has_word(column.heading, "matters.max_stock")


def _is_money(column: Column) -> bool:
    return heading(column.heading).is_money or unread.has_word(column.heading, "matters.money")


def _are_durations(column: Column) -> bool:
    """Such as 2 weeks. One letter after a number may be anything."""
    found = (re.fullmatch(r"[\d.,–-]+ ?(?:working |business )?([^\W\d]{2,})", own) for own in column.filled)
    return 2 * sum(bool(own and time_unit(own[1])) for own in found) > len(column.filled)


def _has_number(cell: Cell) -> bool:
    return bool(re.fullmatch(r"\D{0,3}0*[1-9][\d.,]*\w?", text_of(cell)))


def _is_time_unit(cell: Cell) -> bool:
    return bool(time_unit(text_of(cell)))
