"""One of a plant's tables as records."""

from collections.abc import Collection, Iterator
from functools import cache, cached_property
from typing import Any

from lotplan.reading.errors import nearest, shown
from lotplan.reading.tables import words
from lotplan.reading.tables.codes import Codes, code_in
from lotplan.reading.tables.files.opening import File
from lotplan.reading.tables.notes import rows_named
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.plant.columns import rows
from lotplan.reading.tables.plant.columns.casting import Cast, Tests, tell_unread
from lotplan.reading.tables.plant.columns.cells import Cells, Setting, number_texts
from lotplan.reading.tables.plant.columns.faults import RowNotes, Wording
from lotplan.reading.tables.plant.columns.grid import find_columns, open_sheet
from lotplan.reading.tables.roles import KEYS, NUMERIC, ROLES
from lotplan.reading.tables.sieve import chosen_lines, sift
from lotplan.reading.tables.table import Cell, Line, Percentage
from lotplan.reading.tables.words.plant_headings import roles_named, time_unit
from lotplan.reading.values.dates import Span
from lotplan.reading.values.numbers import NumberReader, UnreadableError

_HOURS = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1}


class Record(dict[str, Any]):
    """By role, what a row's cells say; a cell that says nothing has no entry."""

    __slots__ = ("block", "is_sound", "line", "periods")
    line: int
    block: int  # the row that has its bill's header, where other rows share that; else 0
    periods: int  # a bit for each period in which it is valid
    is_sound: bool  # none of its cells has a fault


class PlantTable:
    def __init__(self, part: str, file: File, options: ReadingOptions) -> None:
        self.part, self.options = part, options
        self._sheet, notes = open_sheet(part, file, options)
        self.notes, self.columns = RowNotes(notes), find_columns(self._sheet, options, notes)
        self.delimiter = self._sheet.delimiter

    @cached_property
    def mentioned(self) -> set[str]:
        """Every code that any of its cells could be."""
        cells = {cell for line in self.columns.body for cell in line.cells}
        return set(map(code_in, cells))

    def decimal_proof(self) -> tuple[str, str] | None:
        """The decimal mark and a number that shows it. It is then likely that of files beside it."""
        kinds, body = ROLES[self.part], self.columns.body[:2000]
        numeric = [
            n
            for n, text in enumerate(self.columns.headings)
            if (roles := roles_named(text, self.part)) and all(kinds[role] in NUMERIC for role in roles)
        ]
        whole = [line for line in body if len(line.cells) == len(self.columns.headings)]
        numbers = NumberReader(number_texts(whole, numeric))
        return (numbers.mark, numbers.proof) if numbers.mark and numbers.proof else None

    def read(self, tests: Tests, setting: Setting) -> None:
        """Sets `lines`, all rows of data, and `records`, those that count."""
        columns, notes, key = self.columns, self.notes.notes, KEYS[self.part]
        self.cast = cast = Cast(columns, tests)
        self.roles = cast.roles
        self.require(key if self.part != "suppliers" else "item")
        self.lines = rows.data_lines(self._sheet, columns, lambda cell: any(t(cell) for t in tests.values()))
        self._filled = set(rows.fill_headers(self.lines, columns, cast))
        lines = chosen_lines(self.lines, columns)
        free = [] if self.part == "series" else cast.free()
        judges = rows.status_judges(lines, columns, free)
        sifted = sift(lines, columns, judges)
        lines, self._inactive = sifted.kept, sifted.left_out
        self.cells = Cells(lines, columns, cast, setting, self.delimiter)
        self.records = list(self._valid(self._records(lines), setting))
        kept = {record.line for record in self.records}
        lines = [line for line in lines if line.number in kept]
        keys = [self.roles[role] for role in dict.fromkeys(("item", key)) if role in self.roles]
        rows.refuse_mixed_sites(lines, columns, keys, free if "level" not in self.roles else ())
        tell_unread(columns, cast, [n for n in free if n not in judges and n not in columns.chosen], lines)
        if hidden := sorted(kept.intersection(self._sheet.hidden)):
            notes.warn(
                "hidden_rows", f"though hidden or filtered out in the sheet, {rows_named(hidden)} counted."
            )
        if "lead_time" in self.roles and cast.heading("lead_time").text == "lead_time":
            notes.warn(
                "column_assumed", "lead_time was read as whole periods; for days, head it lead_time_days."
            )

    def revived(self, codes: Collection[str]) -> list[Record]:
        """The records of these items, though their status left them out."""
        return self._records(
            [line for line in self._inactive if code_in(line.at(self.roles["item"])) in codes]
        )

    def require(self, *roles: str) -> None:
        """At least one of them."""
        if self.roles.keys().isdisjoint(roles):
            raise self.columns.missing(roles[0])

    def fault(self, code: str, wording: Wording, record: Record, role: str = "", value: str = "") -> None:
        self.notes.fault(code, wording, record.line, self.roles.get(role), value)

    def warn(self, code: str, wording: str, record: Record) -> None:
        self.notes.warn(code, wording, record.line)

    def reference(self, record: Record, role: str, codes: Codes, kind: str, remedy: str = "") -> str | None:
        """The id that a cell refers to; None, with a fault, if it is empty or unknown."""
        code = record.get(role)
        if code is None:
            if record.is_sound:
                self.fault("empty_cell", f"the {role} is missing.", record, role)
        elif codes[code] is None:
            self.fault(
                f"unknown_{kind}", lambda: _unknown(kind, code, codes.ids, remedy), record, role, shown(code)
            )
        return code and codes[code]

    def hours(self, record: Record, role: str, unit_role: str = "", implied: str | None = None) -> float:
        """A time, in the unit that its cell, its row, its heading or the options give; else the `implied`."""
        number, unit = record.get(role, (0, None))
        if not number:
            return 0
        stated = record.get(unit_role) or record.get("time_unit")
        own = self.cast.heading(role)
        unit = (
            unit or (time_unit(stated) or stated if stated else own.unit) or self.options.time_unit or implied
        )
        if unit is None and self.cast.is_named(role):
            unit = "hours"
        if unit is None:
            raise self.notes.notes.refusal(
                "ambiguous_unit",
                f"nothing tells the unit of column {self.columns.name(self.roles[role])}; add (min) or "
                f"(h) to its heading, or set options.reading.{self.part}.time_unit to minutes or hours.",
            )
        if unit not in _HOURS:
            message = (
                f"the unit {shown(stated or unit)} is not read; give the time in seconds, minutes or hours."
            )
            self.fault("unknown_unit", message, record, role)
        return number * _HOURS.get(unit, 0)

    def _records(self, lines: list[Line]) -> list[Record]:
        blocks, block = {}, 0
        for line in self.lines if self._filled and self.cast.is_marked else ():
            blocks[line.number] = block = block if line.number in self._filled else line.number
        records = [Record() for _ in lines]
        for record, line in zip(records, lines, strict=True):
            record.line, record.block, record.is_sound = line.number, blocks.get(line.number, 0), True
        for role, column in self.roles.items():
            read, known = self.cells.reader(role), dict[Cell, Any]()
            for record, line in zip(records, lines, strict=True):
                cell = line.cells[column]
                try:
                    if type(cell) is Percentage:  # it would pass for the equal float
                        value = read(cell)
                    elif (value := known.get(cell, known)) is known:
                        value = known[cell] = read(cell)
                except UnreadableError as error:
                    self.notes.fault(error.code, str(error), line.number, column, shown(cell))
                    record.is_sound, value = False, None
                if value is not None:
                    record[role] = value
        return records

    def _valid(self, records: list[Record], setting: Setting) -> Iterator[Record]:
        """A row holds for the lots that start while it is valid."""
        spans, always = setting.horizon.spans, (1 << len(setting.horizon.labels)) - 1

        @cache
        def periods(first: Span | None, last: Span | None) -> int:
            return sum(
                1 << t
                for t, span in enumerate(spans)
                if (first is None or first.first <= span.first) and (last is None or span.first <= last.last)
            )

        for record in records:
            dates = record.get("valid_from"), record.get("valid_to")
            record.periods = periods(*dates) if any(dates) else always
            if record.periods:
                yield record
            else:
                self.warn("rows_left_out", "lotplan left out {}, valid only outside the horizon.", record)


def _unknown(kind: str, code: str, ids: Collection[str], remedy: str) -> str:
    match = nearest(code, ids)
    hint = (
        f"add it to the {kind.replace('family', 'familie')}s"
        if match is None
        else f"the nearest is {shown(match)}"
    )
    return f"the plant has no {kind} {shown(code)}; {hint}.{remedy}"


def says(text: str | None, *keys: str) -> bool:
    """Whether a cell holds a word of a list in plant_cells.toml."""
    return text is not None and words.is_one_of(text, "plant_cells", *keys)
