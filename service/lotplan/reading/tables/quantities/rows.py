"""From the cells of a table whose layout is known to rows of item, period and quantity."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import TypeVar

from lotplan.reading.errors import RequestError, shown
from lotplan.reading.tables.layouts.body import data_lines
from lotplan.reading.tables.layouts.details import Details
from lotplan.reading.tables.layouts.layout import Layout
from lotplan.reading.tables.layouts.totals import check_unheaded, split_totals
from lotplan.reading.tables.notes import MAX_FILE_FAULTS, listing, rows_named, values_named
from lotplan.reading.tables.quantities.checks import check_units, check_versions, tell_unread
from lotplan.reading.tables.quantities.figure_columns import check_ones, find_figures
from lotplan.reading.tables.quantities.figures import Figures
from lotplan.reading.tables.quantities.numbers import EMPTY, Numbers, explain_unit, without_units
from lotplan.reading.tables.quantities.row_periods import RowPeriods
from lotplan.reading.tables.sieve import Amount, chosen_lines, judges_of, sift
from lotplan.reading.tables.table import Cell, Line, Row, Sheet, Table, text_of
from lotplan.reading.tables.words.statuses import heads_kinds
from lotplan.reading.values.numbers import UnreadableError, broken_cell

T = TypeVar("T")


def read_rows(sheet: Sheet, layout: Layout) -> Table:
    columns, notes = layout.columns, layout.columns.notes
    found = find_figures(layout)
    numeric = list(dict.fromkeys((*layout.values, *found.all)))
    every, totals = data_lines(sheet, layout)
    every = without_units(every, numeric, layout)
    unchosen = cache(lambda: Numbers(every, layout.values, layout, sheet.delimiter))
    lines = chosen_lines(every, columns, _amount(unchosen, layout))
    numbers = Numbers(lines, numeric, layout, sheet.delimiter)
    if numbers.assumption:
        notes.warn("number_format", numbers.assumption)

    free = [n for n in layout.others if n not in numeric]
    judges = judges_of(lines, columns, free)
    # A place or a type may leave rows out, and may name a total or a version all the same.
    labels = [n for n in free if n not in judges or heads_kinds(columns.headings[n])]
    lines, unmarked = split_totals(lines, layout, numbers.or_zero, labels)
    check_unheaded(lines, layout, numbers.or_zero)
    sifted = sift(lines, columns, judges, _amount(lambda: numbers, layout))
    check_versions(sifted.kept, layout, labels)
    check_ones(sifted.kept, found, layout)
    figures = Figures(found, layout, numbers)
    live, settled = figures.read(sifted)
    check_units(live, layout, converted=found.factor is not None or bool(found.base))
    reader = _RowReader(live, lines if len(live) < len(lines) else (), layout, numbers)
    if notes.faults:
        raise RequestError(422, notes.faults)

    _report(lines, sorted(totals + unmarked), sheet, layout)
    unread = [n for n in free if n not in (*judges, *layout.details.values())]
    tell_unread(sifted.kept, columns, unread, is_netted=found.tells_open)
    places = {"item": layout.item, "period": layout.period} | layout.details
    return Table(
        notes.source, reader.rows(settled, figures.delivered), notes.warnings, columns.header_line, places
    )


def _amount(numbers: Callable[[], Numbers], layout: Layout) -> Amount:
    return lambda line: sum(numbers().or_zero(line.cells[n]) for n in layout.values)


class _RowReader:
    """Reads each different cell once, and notes all faults before the first row is drawn."""

    def __init__(
        self, lines: Sequence[Line], others: Sequence[Line], layout: Layout, numbers: Numbers
    ) -> None:
        self._lines, self._layout, self._numbers = lines, layout, numbers
        self._context, self._notes = layout.columns.context, layout.columns.notes
        self._periods = RowPeriods(lines, others, layout) if self._context.is_dated else None
        self._items = self._read_cells([] if layout.item is None else [layout.item], self._item)
        self._quantities = self._read_cells(list(layout.values), self._quantity)
        self._details = Details(lines, layout.columns, layout.details)
        if words := [cell for cell in self._quantities if numbers[cell] is EMPTY and text_of(cell)]:
            self._notes.warn("cells_empty", f"{values_named(words)} was read as an empty cell, which is 0.")

    def rows(self, settled: Sequence[Line], delivered: Mapping[int, float]) -> Iterator[Row]:
        layout, quantities, periods, items = self._layout, self._quantities, self._periods, self._items
        item_column, values, codes = layout.item, list(layout.values.items()), self._context.codes
        first, has_details = values[0][0], bool(self._details)
        for line in self._lines:
            number, cells = line
            for column, heading in values:
                quantity = quantities[cells[column]]
                if item_column is None:
                    item = codes[heading] or heading
                elif quantity or column == first:  # one zero is enough to show that the item was there
                    item = items[cells[item_column]]
                else:
                    continue
                row = Row(
                    item, periods[periods.key(line, heading)] if periods else None, quantity, number, column
                )
                if has_details or number in delivered:
                    row = row._replace(delivered=delivered.get(number, 0), **self._details.of(cells, item))
                yield row
        for line in settled if self._context.part == "demand" and periods else ():
            code, when = codes[line.at(item_column)], periods and periods.get(periods.key(line, ""))
            if code and when and self._context.known.has_forecast:
                yield Row(code, when, 0, line.number, first, delivered=delivered[line.number])

    def _read_cells(self, columns: list[int], read: Callable[[Cell], T | UnreadableError]) -> dict[Cell, T]:
        values: dict[Cell, T] = {}
        errors: dict[Cell, UnreadableError] = {}
        for cell in dict.fromkeys(line.cells[column] for line in self._lines for column in columns):
            if len(errors) > MAX_FILE_FAULTS:
                break
            result = read(cell)
            if isinstance(result, UnreadableError):
                errors[cell] = result
            else:
                values[cell] = result
        for number, cells in self._lines if errors else ():
            for column in columns:
                if cells[column] in errors:
                    self._notes.unreadable(errors[cells[column]], number, column)
        return values

    def _quantity(self, cell: Cell) -> float | UnreadableError:
        quantity = self._numbers[cell]
        if quantity is EMPTY and self._layout.is_wide:
            return 0.0
        return explain_unit(cell, quantity) if isinstance(quantity, UnreadableError) else quantity

    def _item(self, cell: Cell) -> str | UnreadableError:
        """An unknown code is passed on, since the caller may want it skipped."""
        code, text = self._context.codes[cell], text_of(cell)
        return code or broken_cell(text) or text or UnreadableError("empty_cell", "the item is missing.")


def _report(lines: Sequence[Line], totals: Sequence[Line], sheet: Sheet, layout: Layout) -> None:
    notes = layout.columns.notes
    if totals:
        labels = (text_of(line.at(layout.item)) for line in totals)
        named = (
            f"{t.number} ({shown(label)})" if label else t.number
            for t, label in zip(totals, labels, strict=True)
        )
        notes.warn("totals_skipped", f"these rows were left out as totals: {listing(named, len(totals))}.")
    if hidden := sorted(set(sheet.hidden).intersection(line.number for line in lines)):
        notes.warn(
            "hidden_rows", f"though hidden or filtered out in the sheet, {rows_named(hidden)} counted."
        )
    if not lines:
        notes.warn("empty_table", "the table has a header but no rows.")
