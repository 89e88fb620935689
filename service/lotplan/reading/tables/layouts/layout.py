"""Where a sheet keeps its items, periods and quantities."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lotplan.reading.tables.headings.columns import Columns
from lotplan.reading.tables.headings.header import Context
from lotplan.reading.tables.headings.periods import implied_year, is_year
from lotplan.reading.tables.layouts import wide
from lotplan.reading.tables.layouts.details import find_details
from lotplan.reading.tables.notes import Notes, listing, rows_named
from lotplan.reading.tables.table import Line, Sheet, text_of
from lotplan.reading.tables.words import vocabulary
from lotplan.reading.values.dates import lacks_year
from lotplan.reading.values.numbers import looks_like_number

_HEADER_ROWS_ABOVE = 3


@dataclass(frozen=True, kw_only=True)
class Layout:
    """A long table has an item and a period column. In a wide one, the headings give one of the two."""

    columns: Columns
    values: dict[int, str]  # the columns of quantities, each with the period or item that heads it
    item: int | None
    period: int | None = None
    year: int | None = None
    implied_year: str = ""
    unheaded: list[int] = field(default_factory=list)  # of numbers, which had better be the rows' totals
    details: dict[str, int] = field(default_factory=dict)  # by role

    @property
    def is_wide(self) -> bool:
        return self.item is None or any(self.values.values())

    @property
    def keys(self) -> list[int]:
        """The columns that say what a row is about."""
        return [column for column in (self.item, self.period) if column is not None]

    @property
    def others(self) -> list[int]:
        used = {*self.keys, *self.values, self.year}
        return [column for column in range(len(self.columns.headings)) if column not in used]


def find_layout(sheet: Sheet, context: Context, notes: Notes) -> Layout:
    lines = sheet.lines
    if not lines:
        raise notes.refusal("empty_file", "there is nothing in it; a table needs at least its header.")
    index = context.find_header(lines)
    if index is None:
        return _without_header(lines, context, notes)
    header, titles, body = lines[index], lines[:index], lines[index + 1 :]
    # A row of one cell is a title, and says nothing about the column in which it happens to stand.
    above = [line for line in titles[-_HEADER_ROWS_ABOVE:] if any(map(text_of, line.cells[1:]))]
    if body and all(is_year(text) for cell in body[0].cells if (text := text_of(cell))):
        above.append(body.pop(0))  # the years stand under their months
    periods = wide.periods_across(header, above, context)
    below = body.pop(0) if periods and body and wide.is_subheader(body[0], periods, context) else None
    neighbours = [*reversed(above), *filter(None, [below])] if periods else []
    width = max(len(line.cells) for line in (header, *neighbours, *(() if sheet.delimiter else body)))
    notes.check_size(len(body), len(body) * width)
    columns = Columns(_headings(header, neighbours, width, context), header.number, body, context, notes)
    year = implied_year((text_of(cell) for line in titles for cell in line.cells), context.known.horizon)

    if columns.is_own_plan and not context.options.columns:
        item, period, quantity = map(columns.headings.index, ("item", "period", "quantity"))
        layout = Layout(columns=columns, values={quantity: ""}, item=item, period=period)
    elif context.heads_items(header):
        layout = _by_item(columns)
    elif periods and not _is_long(columns, periods):
        layout = _by_period(columns, periods, header, below, year)
    else:
        layout = _long(columns)
    _check_titles(titles, layout)
    return replace(layout, implied_year=year, details=find_details(columns, layout.others))


def _headings(header: Line, neighbours: Sequence[Line], width: int, context: Context) -> list[str]:
    """A heading that is merged over several rows stands in only one of them."""
    headings = []
    for column in range(width):
        own, *others = (text_of(line.at(column)) for line in (header, *neighbours))
        naming_item = next((text for text in others if "item" in context.roles(text)), "")
        if context.period_in(own) or "item" in context.roles(own):
            headings.append(own)
        else:
            headings.append(naming_item or own or next(filter(None, others), ""))
    return headings


def _is_long(columns: Columns, periods: dict[int, str]) -> bool:
    if columns.first("quantity") is None:
        return False
    if {"period", "quantity"} <= columns.context.options.columns.keys() and columns.named("period"):
        return True
    is_period = columns.context.period_like.__getitem__
    has_dates = any(columns.count(n, is_period) for n in columns.named("period"))
    return not columns.context.is_dated or (
        has_dates and sum(not lacks_year(p) for p in periods.values()) < 2
    )


def _long(columns: Columns) -> Layout:
    quantity = columns.quantity()
    if quantity is None:
        quantity = columns.total()
    period = columns.period() if columns.context.is_dated else None
    item = columns.item({n for n in (quantity, period) if n is not None})
    if period is None and columns.context.is_dated:
        raise columns.missing("period")
    if quantity is None:
        raise columns.missing("quantity")
    year = columns.year() if period is not None else None
    return Layout(columns=columns, values={quantity: ""}, item=item, period=period, year=year)


def _by_period(
    columns: Columns, periods: dict[int, str], header: Line, below: Line | None, year: str
) -> Layout:
    item = columns.item(periods)
    if not columns.context.is_dated:
        if len(periods) > 1:
            raise columns.notes.refusal(
                "ambiguous_column",
                f"opening stock is one quantity for each item, but there are the columns "
                f"{listing(map(columns.name, periods))}; name one in options.reading.columns.quantity.",
            )
        columns.assume("quantity", min(periods))
        return Layout(columns=columns, values=dict.fromkeys(periods, ""), item=item)
    year_column = columns.year()
    chosen = wide.choose_measure(periods, header, below, columns) if below else periods
    measures = {n for n in range(len(columns.headings)) if below and chosen != periods and below.at(n)}
    strays = wide.strays(periods, {item, year_column, *periods, *measures}, columns)
    chosen = wide.add_year(chosen, year if year_column is None else "", columns)
    # A stray heading is read as a period all the same, so that the fault names its cell.
    values = (
        wide.drop_subtotals(chosen, columns)
        | {n: columns.headings[n] for n in strays}
        | wide.past_due(columns)
    )
    return Layout(
        columns=columns,
        values={n: heading for n, heading in sorted(values.items()) if heading},
        item=item,
        year=year_column,
        unheaded=[n for n, heading in values.items() if not heading],
    )


def _by_item(columns: Columns) -> Layout:
    context, period, year = columns.context, None, columns.year()
    if context.is_dated:
        period = columns.period()
        if period is None and (columns.headings[0] or not columns.count(0, context.period_like.__getitem__)):
            raise columns.missing("period")
        period = period or 0
    times = {period, year, *columns.named("period")}
    figures = {
        n: heading
        for n, heading in enumerate(columns.headings)
        if context.codes[heading]
        or (n not in times and not vocabulary.is_total(heading) and columns.count(n, looks_like_number))
    }
    return Layout(
        columns=columns,
        values={n: heading for n, heading in figures.items() if heading},
        item=None,
        period=period,
        year=year,
        unheaded=[n for n, heading in figures.items() if not heading],
    )


def _without_header(lines: list[Line], context: Context, notes: Notes) -> Layout:
    """Only where each cell of the first row can be just one thing."""
    cells = dict(enumerate(lines[0].cells))
    items = [n for n, cell in cells.items() if context.codes[cell]]
    periods = [n for n, cell in cells.items() if context.period_like[cell] and n not in items]
    rest = [n for n, cell in cells.items() if text_of(cell) and n not in items + periods]
    if (len(items), len(periods), len(rest)) != (1, context.is_dated, 1):
        raise notes.refusal(
            "missing_header", "the table has no header; add a first row such as item, period, quantity."
        )
    columns = Columns([""] * len(cells), 0, lines, context, notes)
    notes.warn(
        "column_assumed", f"there is no header; column {columns.name(rest[0])} was read as the quantity."
    )
    return Layout(columns=columns, values={rest[0]: ""}, item=items[0], period=next(iter(periods), None))


def _check_titles(titles: Sequence[Line], layout: Layout) -> None:
    columns = layout.columns
    for line in titles:
        if columns.context.items_in(line) and any(looks_like_number(line.at(n)) for n in layout.values):
            raise columns.notes.refusal(
                "several_tables",
                f"row {line.number} holds an item and a quantity, but stands above the header in row "
                f"{columns.header_line}; keep one table on a sheet, under one header.",
            )
    if titles:
        numbers = [line.number for line in titles]
        columns.notes.warn(
            "rows_skipped", f"no quantities were read from {rows_named(numbers)}, above the header."
        )
