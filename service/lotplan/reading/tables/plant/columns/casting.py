"""Gives each role of a plant's table its column."""

import re
from collections.abc import Callable, Mapping, Sequence

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.headings.columns import Columns
from lotplan.reading.tables.notes import listing
from lotplan.reading.tables.roles import KEYS, OF_HEADER, ROLES, Kind
from lotplan.reading.tables.table import Cell, Line, cells_of, text_of
from lotplan.reading.tables.words.plant_headings import Heading, heading, rank, roles_named, time_unit
from lotplan.reading.values.numbers import looks_like_number

Tests = Mapping[str, Callable[[Cell], object]]
"""By role, whether a cell holds a code that the other tables know."""

_OF_EITHER = ("valid_from", "valid_to", "is_phantom")
_UNIT_OF = {"setup_hours": "setup_unit", "hours_per_unit": "run_unit"}


class Cast:
    """`roles` has the column of each role that the table plays."""

    def __init__(self, columns: Columns, tests: Tests) -> None:
        self._columns, self._tests, self._part = columns, tests, columns.context.part
        self.headings = [heading(text) for text in columns.headings]
        self.roles: dict[str, int] = {}
        self.by_default: set[str] = set()  # the roles that only a heading of their "_else" list names
        key = KEYS[self._part]
        self.is_marked = self._part in OF_HEADER and any(
            own.mark == self._part and key in roles_named(own.text, self._part) for own in self.headings
        )
        self._take_named()
        for role in ROLES[self._part]:
            if role not in self.roles and role != "time_unit":
                self._take(role)
        if self._part == "routing":
            self._pair_units()

    def is_named(self, role: str) -> bool:
        """Whether the options or the heading give the role's own name, so that it has the field's unit."""
        return role in self._columns.context.options.columns or self.heading(role).text == role

    def heading(self, role: str) -> Heading:
        return self.headings[self.roles[role]]

    def free(self) -> list[int]:
        """The columns without a role, but for those of another table's lines."""
        used = set(self.roles.values())
        return [n for n, own in enumerate(self.headings) if n not in used and self._is_own(own)]

    def _is_own(self, own: Heading) -> bool:
        return own.mark in (None, self._part) or own.text.lower().endswith("(items)") > self.is_marked

    def _take_named(self) -> None:
        texts, named = self._columns.headings, self._columns.context.options.columns
        for role in filter(ROLES[self._part].__contains__, named):
            found = [n for n, text in enumerate(texts) if words.same_heading(text, named[role])]
            if not found:
                raise self._columns.missing(role)
            self.roles[role] = self._single(role, found)
        for n, text in enumerate(texts):
            is_clear = text != "item" or "component" in texts or self._part != "bom"
            if text in ROLES[self._part] and is_clear and n not in self.roles.values():
                self.roles.setdefault(text, n)

    def _take(self, role: str) -> None:
        of_header = role in OF_HEADER.get(self._part, ())
        free = self.free()
        if self.is_marked and role not in _OF_EITHER:
            free = [n for n in free if (self.headings[n].mark is None) == of_header]
        for name in (role, f"{role}_else"):
            ranks = {n: rank(self.headings[n], self._part, name, of_header=self.is_marked) for n in free}
            found = {n: own for n, own in ranks.items() if own is not None}
            if role in self._tests and found:
                found = self._holding_codes(role, found, must=name != role and role != KEYS[self._part])
            if found:
                best = min(found.values())
                self.roles[role] = self._single(role, [n for n in found if found[n] == best])
                self.by_default |= {role} if name != role else set()
                return

    def _holding_codes(self, role: str, ranks: dict[int, int], *, must: bool) -> dict[int, int]:
        """SAP's Item is a line number, and a product may have both an ID and a number."""
        if len(ranks) == 1 and not must:
            return ranks
        test, body = self._tests[role], self._columns.body
        counts = {n: sum(bool(test(cell)) for cell in {line.at(n) for line in body}) for n in ranks}
        most = max(counts.values())
        return {n: own for n, own in ranks.items() if 2 * counts[n] > most or not (most or must)}

    def _single(self, role: str, found: Sequence[int]) -> int:
        first, *others = found
        if role == "unit" and self.roles.get("quantity", -2) + 1 in found:
            return self.roles["quantity"] + 1
        is_idle = ROLES[self._part][role] is Kind.TEXT and role in ("name", "type")
        if not is_idle and any(line.at(n) != line.at(first) for n in others for line in self._columns.body):
            raise self._columns.notes.refusal(
                "ambiguous_column",
                f"each of the columns {listing(map(self._columns.name, found))} could be the {role}; name "
                f"one in {self._columns.setting(role)}, by a heading that no other column has.",
            )
        return first

    def _pair_units(self) -> None:
        """SAP follows each time with a column Unit, and the base quantity with one too."""
        body = self._columns.body
        units = [
            n
            for n in self.free()
            if "time_unit" in roles_named(re.sub(r"[\W_]*\d+\)?$", "", self.headings[n].text), self._part)
            and any(time_unit(text_of(cell)) for cell in {line.at(n) for line in body})
            and n != self.roles.get("base", -2) + 1
        ]
        times = sorted((n, _UNIT_OF[role]) for role, n in self.roles.items() if role in _UNIT_OF)
        times = [(n, role) for n, role in times if role not in self.roles]
        if not times or "time_unit" in self.roles:
            return
        if len(units) == 1:
            self.roles["time_unit"] = units[0]
        elif all(n + 1 in units for n, _ in times) or len(units) != len(times):
            self.roles |= {role: n + 1 for n, role in times if n + 1 in units}
        else:
            self.roles |= {role: unit for (_, role), unit in zip(times, units, strict=True)}


def _may_matter(text: str, part: str, has_numbers: bool) -> bool:
    """In a bill, a routing or a work centre, so does any time or percentage, whatever it is called."""
    if words.is_one_of(text, "plant_headings", "unread", "harmless"):
        return False
    own = heading(text)
    return (
        (has_numbers and part in ("bom", "routing", "resources") and bool(own.unit or own.is_per_cent))
        or words.is_one_of(text, "plant_headings", "unread", "doubts_alone")
        or words.has_any(text, "plant_headings", "unread", "doubts")
    )


def tell_unread(columns: Columns, cast: Cast, unread: Sequence[int], lines: Sequence[Line]) -> None:
    """A column that may change the plant gets a warning of its own."""
    part, others = columns.context.part, []
    unplayed = [role for role in ROLES[part] if role not in cast.roles]
    for n in unread:
        text = columns.headings[n]
        texts = {own for cell in cells_of(lines, n) if not words.is_nothing(own := text_of(cell))}
        is_filled = any(words.yes_or_no(own) is not False for own in texts)
        has_numbers = any(map(looks_like_number, texts))
        field = next((role for role in unplayed if words.same_heading(text, role)), None)
        if is_filled and (field or _may_matter(text, part, has_numbers)):
            setting = f" If it should be, name it in options.reading.{part}.columns." * has_numbers
            advice = f" If it is the field {field}, head it exactly so." if field else setting
            columns.notes.warn("column_ignored", f"column {columns.name(n)} was not read.{advice}")
        elif texts:
            others.append(shown(text) if text else columns.name(n))
    if others:
        columns.notes.warn("columns_skipped", f"these columns were not read: {listing(others, most=20)}.")
