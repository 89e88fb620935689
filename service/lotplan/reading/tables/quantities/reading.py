"""Reads the files of one part into rows of item, period and quantity."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress, repeat
from typing import Any

from lotplan.domain.finding import Finding
from lotplan.reading.errors import Choice, Fault, RequestError, nearest, refusals_added_to
from lotplan.reading.tables import words
from lotplan.reading.tables.files.opening import BookSheet, File, Files, each_file, is_text
from lotplan.reading.tables.notes import values_named
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.pipeline import Account, Table, account_for, cells, open_tables, read_table
from lotplan.reading.tables.pipeline.filters import leave_out
from lotplan.reading.tables.pipeline.repeats import once_each
from lotplan.reading.tables.quantities import details
from lotplan.reading.tables.quantities.context import Context, Known
from lotplan.reading.tables.quantities.figures import Figures
from lotplan.reading.tables.quantities.row_periods import RowPeriods, When
from lotplan.reading.tables.quantities.spec import Quantities
from lotplan.reading.tables.table import Cell, Line, Row, cells_of, place, text_of
from lotplan.reading.values.dates import Span
from lotplan.reading.values.numbers import UnreadableError, broken_cell

_COLUMNS_A_TABLE = 1 << 15  # a row's `column` also counts the tables before its own


class Part:
    """The rows of a part's files. Raises RequestError."""

    def __init__(self, part: str, files: File | Files, reading: Mapping[str, Any], known: Known) -> None:
        options = ReadingOptions.of(reading, part, has_several_files=isinstance(files, Files))
        self._tables: list[_Rows] = []
        faults: list[Fault] = []
        for file in each_file(files):
            with refusals_added_to(faults):
                spec = Quantities(part, options, known, is_csv=is_text(file))
                for table in open_tables(spec, file, options):
                    self._tables.append(_Rows(table, len(self._tables) * _COLUMNS_A_TABLE))
                    faults += table.faults()
        if faults:
            raise RequestError(422, faults)
        if not any(own.table.lines for own in self._tables):
            _doubt_emptiness(self._tables[0].table, known, is_sheet=isinstance(files, BookSheet))

    @property
    def accounts(self) -> list[Account]:
        return [own.account for own in self._tables]

    @property
    def warnings(self) -> list[Finding]:
        return [warning for own in self._tables for warning in own.table.warnings()]

    def rows(self) -> Iterator[Row]:
        """They are made as they are drawn, since a wide file may give millions."""
        for own in self._tables:
            yield from own.rows()

    def where(self, row: Row, role: str) -> str:
        """The cell from which a row has its item, period, source or quantity."""
        table, column = self._tables[row.column // _COLUMNS_A_TABLE].table, row.column % _COLUMNS_A_TABLE
        is_heading = role in ("item", "period") and role not in table.roles
        return place(
            table.notes.source, table.header_line if is_heading else row.line, table.roles.get(role, column)
        )

    def for_unknown_item(self, row: Row) -> tuple[Choice, ...]:
        own = self._tables[row.column // _COLUMNS_A_TABLE]
        table, match = own.table, nearest(row.item, own.context.known.items)
        skip = table.choice("Leave out the items that the plant lacks", "unknown_items", "skip")
        if "item" not in table.roles:
            return (skip,)
        cell = {"column": table.label(table.roles["item"]), "was": row.item[: words.LONGEST]}
        return (
            table.choice(f"Read it as {match}", "corrections", [cell | {"value": match}]),
            table.choice(f"Leave out the rows of {cell['was']}", "corrections", [cell | {"skip": True}]),
            skip,
        )


class _Rows:
    """Types one table's cells, and notes all its faults and questions before the first row is drawn."""

    def __init__(self, table: Table, offset: int) -> None:
        assert isinstance(table.spec, Context)
        self.table, self.context, self._offset = table, table.spec, offset
        read_table(table)
        for keep in (_firm, _latest, _unexpired):
            table.kept = keep(table, self.context, table.kept)
        table.kept = once_each(table)
        self._periods = RowPeriods(table, self.context) if self.context.is_dated else None
        self._figures = Figures(table, self.context)
        self._settled: list[Row] = []
        self._columns = self._wide() if table.across else self._long()
        self._figures.tell()
        self.account = account_for(table)

    def rows(self) -> Iterator[Row]:
        numbers = [line.number for line in self._lines]
        for index, (column, (items, whens, quantities)) in enumerate(self._columns.items()):
            further = (
                self._details.get(name, repeat(default)) for name, default in Row._field_defaults.items()
            )
            rows: Iterator[Any] = zip(
                items, whens, quantities, numbers, repeat(self._offset + column), *further
            )
            if (
                index and not self.table.has_items_across
            ):  # one zero is enough to show that the item was there
                rows = compress(rows, quantities)
            if self._periods and None in whens:  # their dates have been asked about
                rows = (row for row in rows if row[1] is not None)
            yield from map(tuple.__new__, repeat(Row), rows)
        yield from self._settled

    def _items(self, lines: Sequence[Line], *, is_strict: bool = True) -> list[str]:
        """An unknown code is passed on, since the caller may want it skipped."""
        table, context = self.table, self.context

        def read(cell: Cell) -> str:
            if code := context.knows(cell):
                return code
            if error := broken_cell(text := text_of(cell)) or (
                not text and UnreadableError("empty_cell", "the item is missing.")
            ):
                raise error
            return text

        items = cells.typed(table, lines, table.roles["item"], read, is_strict=is_strict)
        if "variant" in table.roles:
            pairs = ((line.cells[table.roles["item"]], line.cells[table.roles["variant"]]) for line in lines)
            items = [context.variant_of(*pair) or item for pair, item in zip(pairs, items, strict=True)]
        if context.known.by_site and "site" in table.roles:  # its unit is that of the item at its site
            sites = (text_of(line.cells[table.roles["site"]]) for line in lines)
            items = [context.known.by_site.get(key, key[0]) for key in zip(items, sites, strict=True)]
        return [own if isinstance(own, str) else "" for own in items]

    def _whens(
        self, lines: Sequence[Line], across: int | None = None, *, is_strict: bool = True
    ) -> list[When | None]:
        return self._periods.of(lines, across, is_strict=is_strict) if self._periods else [None] * len(lines)

    def _wide(self) -> dict[int, tuple[list[str], list[When | None], list[float]]]:
        table, context, columns = self.table, self.context, {}
        lines = self._lines = table.kept
        items = [] if table.has_items_across else self._items(lines)
        self._details = details.details_of(table, context, lines, items or [""] * len(lines))
        for n, heading in table.across.items():
            own = [context.codes[heading] or heading] * len(lines) if table.has_items_across else items
            columns[n] = own, self._whens(lines, n), self._figures.across(lines, own, n)
        texts = {
            text for n in table.across for cell in cells_of(lines, n) if (text := text_of(cell))[:1].isalpha()
        }
        if said := list(filter(words.is_nothing, texts)):
            table.notes.warn("cells_empty", f"{values_named(said)} was read as an empty cell, which is 0.")
        return columns

    def _long(self) -> dict[int, tuple[list[str], list[When | None], list[float]]]:
        """A row with nothing to come needs no item or period, but what it delivered consumes a forecast."""
        table, context, lines = self.table, self.context, self.table.kept
        items = self._items(lines, is_strict=False)
        left, delivered = self._figures.of_rows(lines, items)
        is_live = (
            [bool(own or not gone) for own, gone in zip(left, delivered, strict=True)]
            if any(delivered)
            else []
        )
        if table.part == "demand" and context.known.has_forecast:
            is_settled = [not own for own in is_live]
            self._settle(list(compress(lines, is_settled)), list(compress(delivered, is_settled)))
            for gone, is_done in ((table.delivered, True), (table.left_out, False)):
                self._settle(
                    gone, self._figures.delivered(gone, self._items(gone, is_strict=False), is_done=is_done)
                )
        if table.part == "receipts" and "line" in table.roles:
            self._release([*compress(lines, (not own for own in is_live)), *table.delivered])
        if not all(is_live):
            lines, items = list(compress(lines, is_live)), list(compress(items, is_live))
            left, delivered = list(compress(left, is_live)), list(compress(delivered, is_live))
        if not all(items):
            self._items(lines)  # to note the faults
        self._lines = lines
        self._details = details.details_of(table, context, lines, items) | {"delivered": delivered}
        if table.part == "receipts":
            self._details |= details.unstarted(table, context, lines, self._details)
        return {table.roles["quantity"]: (items, self._whens(lines), left)}

    def _release(self, lines: Sequence[Line]) -> None:
        """An order that has been received still shows that its planned order was released."""
        items, column = self._items(lines, is_strict=False), self.table.roles["line"]
        first = self.context.known.periods[0]
        self._settled += [
            Row(item, first, 0, line.number, self._offset, order_line=key)
            for line, item in zip(lines, items, strict=True)
            if (key := details.line_key(line.cells[column])) and item in self.context.known.items
        ]

    def _settle(self, lines: Sequence[Line], delivered: Sequence[float]) -> None:
        items, whens = self._items(lines, is_strict=False), self._whens(lines, is_strict=False)
        self._settled += [
            Row(item, when, 0, line.number, self._offset, delivered=gone)
            for line, item, when, gone in zip(lines, items, whens, delivered, strict=True)
            if gone and when and item in self.context.known.items
        ]


def _firm(table: Table, context: Context, lines: list[Line]) -> list[Line]:
    """Of a plan that is sent as firm orders, the rows that are marked so."""
    if table.part != "firm_orders" or (column := table.roles.get("firm")) is None:
        return lines
    texts = set(map(text_of, cells_of(lines, column)))
    if any(map(words.yes_or_no, texts)):
        return leave_out(table, lines, column, lambda text: bool(words.yes_or_no(text)))
    if not all(map(words.is_nothing, texts)):
        table.ask(
            "unknown_status",
            f"column {table.name(column)} marks no row as firm.",
            table.choice("Only marked rows are firm", "drop", table.label(column), sorted(texts)),
            table.choice("All its rows are firm", "ignore", [table.label(column)]),
        )
    return lines


def _days(table: Table, lines: Sequence[Line], role: str) -> dict[str, Any]:
    column = table.roles[role]
    found = cells.typed(table, lines, column, details.day(table, role))
    return {
        text_of(own.cells[column]): day
        for own, day in zip(lines, found, strict=True)
        if isinstance(day, Span)
    }


def _latest(table: Table, context: Context, lines: list[Line]) -> list[Line]:
    """Of stock on several days, that of the last day: the table's, or each item's own."""
    for role in table.roles.keys() & {"snapshot", "counted_on"}:
        days, column = _days(table, lines, role), table.roles[role]
        item = table.roles.get("item") if role == "counted_on" else None
        dated = [(days[text], own) for own in lines if (text := text_of(own.cells[column])) in days]
        latest = {line.at(item): day for day, line in sorted(dated)}
        old = {line.number for day, line in dated if day != latest[line.at(item)]}
        for number in old:
            table.warn_row("rows_left_out", "lotplan left out {}, as there is a later count.", number)
        lines = [line for line in lines if line.number not in old]
    return lines


def _unexpired(table: Table, context: Context, lines: list[Line]) -> list[Line]:
    if context.is_dated or "expiry" not in table.roles or (horizon := context.known.horizon) is None:
        return lines
    days = _days(table, lines, "expiry")
    return leave_out(
        table, lines, table.roles["expiry"], lambda text: text not in days or days[text].last >= horizon.first
    )


def _doubt_emptiness(table: Table, known: Known, *, is_sheet: bool) -> None:
    """No demand, or no stock, is more likely a failed export than an idle plant."""
    is_needed = table.part in ("forecast", "opening_stock") or (
        table.part == "demand" and not known.has_forecast
    )
    is_own = is_sheet and table.headings[0] == "item"  # lotplan's workbook of a plant has every sheet
    if is_needed and not is_own and not table.options.may_be_empty:
        message = f"the {table.part} has a header but no rows. Did its export fail?"
        table.ask(
            "empty_table", message, table.choice(f"No: there may be no {table.part}", "may_be_empty", True)
        )
    else:
        table.notes.warn("empty_table", "the table has a header but no rows.")
