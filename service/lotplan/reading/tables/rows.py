"""From the cells of a table whose layout is known to rows of item, period and quantity."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from lotplan.reading.dates import Span, lacks_year
from lotplan.reading.errors import RequestError, shown
from lotplan.reading.numbers import NumberReader, UnreadableError, broken_cell
from lotplan.reading.tables import vocabulary
from lotplan.reading.tables.body import cells_of, data_lines
from lotplan.reading.tables.checks import check_received, check_units, check_versions
from lotplan.reading.tables.details import Details
from lotplan.reading.tables.layout import Layout
from lotplan.reading.tables.notes import MAX_FILE_FAULTS, listing, rows_named
from lotplan.reading.tables.periods import PeriodReader, with_year
from lotplan.reading.tables.table import Cell, Line, Row, Sheet, Table, text_of
from lotplan.reading.tables.totals import check_unheaded, split_totals

T = TypeVar("T")

_DASHES = ("-", "--", "–", "—", "−")
_EMPTY = UnreadableError("empty_cell", "the quantity is missing; write 0 if there is none.")
_SAID_ONCE = ("ambiguous_date", "ambiguous_number", "missing_year")  # one remedy settles them all


def read_rows(sheet: Sheet, layout: Layout) -> Table:
    notes = layout.columns.notes
    lines, totals = data_lines(sheet, layout)
    quantities = _Quantities(lines, sheet, layout)
    lines, unmarked = split_totals(lines, layout, quantities.or_zero)
    check_unheaded(lines, layout, quantities.or_zero)
    check_versions(lines, layout)
    check_units(lines, layout)
    check_received(lines, layout)
    reader = _RowReader(lines, layout, quantities)
    if notes.faults:
        raise RequestError(422, notes.faults)
    _report(lines, sorted(totals + unmarked), sheet, layout)
    return Table(
        notes.source,
        reader.rows(),
        notes.warnings,
        layout.columns.header_line,
        {"item": layout.item, "period": layout.period} | layout.details,
    )


class _Quantities(dict[Cell, float | UnreadableError]):
    def __init__(self, lines: Sequence[Line], sheet: Sheet, layout: Layout) -> None:
        cells = sorted({cell for n in layout.values for cell in cells_of(lines, n) if isinstance(cell, str)})
        columns = layout.columns
        self._is_wide = layout.is_wide
        self._reader = NumberReader(
            (cell.strip().removeprefix("'") for cell in cells),
            columns.context.options.decimal_mark,
            _usual_mark(sheet, layout),
        )
        if self._reader.assumption:
            columns.notes.warn("number_format", self._reader.assumption)

    def __missing__(self, cell: Cell) -> float | UnreadableError:
        value = cell.strip().removeprefix("'") if isinstance(cell, str) else cell
        result: float | UnreadableError
        if value == "":
            result = 0.0 if self._is_wide else _EMPTY
        else:
            try:
                result = 0.0 if value in _DASHES else self._reader.read(value)
            except UnreadableError as error:
                result = error.with_traceback(None)
        self[cell] = result
        return result

    def or_zero(self, cell: Cell) -> float:
        quantity = self[cell]
        return quantity if isinstance(quantity, float) else 0.0


def _usual_mark(sheet: Sheet, layout: Layout) -> str | None:
    if sheet.delimiter == ";":
        return ","
    # Google Sheets and LibreOffice put commas between columns even where the decimal mark is one too.
    is_english = not any(map(vocabulary.is_continental, layout.columns.headings))
    return "." if sheet.delimiter == "," and is_english else None


class _RowReader:
    """Reads each different cell once, and notes all faults before the first row is drawn."""

    def __init__(self, lines: Sequence[Line], layout: Layout, quantities: _Quantities) -> None:
        self._lines, self._layout = lines, layout
        self._context, self._notes = layout.columns.context, layout.columns.notes
        self._said: set[str] = set()
        self._periods = self._read_periods() if self._context.is_dated else {}
        self._items = self._read_cells([] if layout.item is None else [layout.item], self._item)
        self._quantities = self._read_cells(list(layout.values), quantities.__getitem__)
        self._details = Details(lines, layout.columns, layout.details)

    def rows(self) -> Iterator[Row]:
        layout, quantities, periods, items = self._layout, self._quantities, self._periods, self._items
        item_column, period_column, year_column = layout.item, layout.period, layout.year
        values, codes = list(layout.values.items()), self._context.codes
        first = values[0][0]
        for number, cells in self._lines:
            year = "" if year_column is None else cells[year_column]
            for column, heading in values:
                quantity = quantities[cells[column]]
                if item_column is None:
                    item = codes[heading] or heading
                elif quantity or column == first:  # one zero is enough to show that the item was there
                    item = items[cells[item_column]]
                else:
                    continue
                when = heading if period_column is None else cells[period_column]
                details = self._details.of(cells, item) if layout.details else {}
                yield Row(item, periods.get((when, year)), quantity, number, column, **details)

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
                    self._fault(errors[cells[column]], number, column)
        return values

    def _fault(self, error: UnreadableError, line: int, column: int) -> None:
        if error.code not in self._said:
            self._notes.fault(error.code, str(error), line, column)
        if error.code in _SAID_ONCE:
            self._said.add(error.code)

    def _item(self, cell: Cell) -> str | UnreadableError:
        """An unknown code is passed on, since the caller may want it skipped."""
        code, text = self._context.codes[cell], text_of(cell)
        return code or broken_cell(text) or text or UnreadableError("empty_cell", "the item is missing.")

    def _read_periods(self) -> dict[tuple[Cell, Cell], str | Span]:
        """By a period's cell or heading and the row's year, what they stand for."""
        layout, context = self._layout, self._context
        headings, header_line = layout.columns.headings, layout.columns.header_line
        places: dict[tuple[Cell, Cell], tuple[int, int]] = {}  # where each stands first
        if (period := layout.period) is None:
            years = [""] if layout.year is None else sorted(cells_of(self._lines, layout.year), key=str)
            self._notes.check_size(len(years) * len(layout.values), 0)
            for column, heading in layout.values.items():
                for year in years:
                    places.setdefault((heading, year), (header_line, column))
            weeks = any(vocabulary.names_weeks(headings[n]) for n in layout.columns.named("period"))
        else:
            for number, cells in self._lines:
                key = (cells[period], "" if layout.year is None else cells[layout.year])
                if key not in places:
                    places[key] = (number, period)
            weeks = vocabulary.names_weeks(headings[period])
        weeks = weeks or context.options.numbered_periods == "weeks"
        texts = {key: with_year(text_of(key[0]), text_of(key[1]), weeks=weeks) for key in places}
        if period is not None:
            self._add_implied_year(texts)
        reader = PeriodReader(texts.values(), context.known, context.options, weeks)
        if reader.assumption:
            self._notes.warn("time_zone", reader.assumption)
        periods = {}
        for key, text in texts.items():
            try:
                if not text:
                    raise UnreadableError("empty_cell", "the period is missing.")
                periods[key] = reader.read(text)
            except UnreadableError as error:
                self._fault(error, *places[key])
        self._refuse_repeats(reader)
        return periods

    def _add_implied_year(self, texts: dict[tuple[Cell, Cell], str]) -> None:
        year, labels = self._layout.implied_year, self._context.known.periods
        bare = [key for key, text in texts.items() if year and lacks_year(text) and text not in labels]
        texts.update({key: with_year(texts[key], year) for key in bare})
        if bare:
            self._notes.warn("year_assumed", f"periods without a year were read as those of {year}.")

    def _refuse_repeats(self, reader: PeriodReader) -> None:
        """Two columns for one period are a slip of the pen, or figures of different kinds."""
        columns, seen = self._layout.columns, dict[object, int]()
        for column, heading in self._layout.values.items():
            meaning = reader.span(heading) if self._layout.period is None else None
            if (first := seen.setdefault(meaning or heading, column)) != column:
                message = f"{shown(heading)} repeats column {columns.name(first)}; correct or remove one."
                self._notes.fault("repeated_column", message, columns.header_line, column)


def _report(lines: Sequence[Line], totals: Sequence[Line], sheet: Sheet, layout: Layout) -> None:
    columns = layout.columns
    notes = columns.notes
    if totals:
        labels = (text_of(line.at(layout.item)) for line in totals)
        named = (
            f"{t.number} ({shown(label)})" if label else t.number
            for t, label in zip(totals, labels, strict=True)
        )
        notes.warn("totals_skipped", f"these rows were left out as totals: {listing(named, len(totals))}.")
    unread = [n for n in layout.others if any(text_of(line.cells[n]) for line in lines)]
    if unread and not columns.is_own_plan:
        notes.warn("columns_skipped", f"these columns were not read: {listing(map(columns.name, unread))}.")
    if hidden := sorted(set(sheet.hidden).intersection(line.number for line in lines)):
        notes.warn(
            "hidden_rows", f"though hidden or filtered out in the sheet, {rows_named(hidden)} counted."
        )
    if not lines:
        notes.warn("empty_table", "the table has a header but no rows.")
