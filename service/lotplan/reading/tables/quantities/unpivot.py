"""Finds the columns whose headings stand for periods or items. Such a header may take up several rows."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.notes import listing
from lotplan.reading.tables.pipeline.mapping import choose
from lotplan.reading.tables.pipeline.table import HARMLESS, Table
from lotplan.reading.tables.quantities.columns import item_ranks, named
from lotplan.reading.tables.quantities.context import Context
from lotplan.reading.tables.quantities.periods import implied_year, is_year, with_year
from lotplan.reading.tables.table import Cell, Line, text_of
from lotplan.reading.tables.words import vocabulary
from lotplan.reading.tables.words.currencies import currency_in
from lotplan.reading.tables.words.units import unit_among, unit_in
from lotplan.reading.tables.words.unread import has_word, remark_in
from lotplan.reading.values.dates import DateReader, lacks_year
from lotplan.reading.values.numbers import broken_cell, is_figure, looks_like_number

ROW_TOTAL = "row_total"
"""The use of numbers under no heading, which had better be the totals of their rows."""

_HEADER_ROWS_ABOVE = 3


def unpivot(table: Table, context: Context) -> None:
    if not table.header_line:
        _without_header(table, context)
        return
    header, body = Line(table.header_line, tuple(table.headings)), table.body
    # A row of one cell is a title, and says nothing about the column in which it happens to stand.
    above = [line for line in table.titles[-_HEADER_ROWS_ABOVE:] if any(map(text_of, line.cells[1:]))]
    if body and all(is_year(text) for cell in body[0].cells if (text := text_of(cell))):
        above.append(body.pop(0))  # the years stand under their months
    periods = _periods_across(header, above, context)
    if context.heads_items(header):
        _by_item(table, context)
    elif periods and not _is_long(table, context, periods):
        below = body.pop(0) if body and _is_subheader(body[0], periods, context) else None
        _join_headings(table, context, [*reversed(above), *filter(None, [below])])
        chosen = _measured(table, context, periods, header, below)
        measures = [below.at(min(chosen))] if below else []
        _doubt_measure(table, [*(line.cells[0] for line in table.titles), *measures])
        table.titles += filter(None, [below])
        _by_period(table, context, periods, chosen)


def _without_header(table: Table, context: Context) -> None:
    """Only where each cell of the first row can be just one thing."""
    cells = dict(enumerate(table.body[0].cells))
    items = [n for n, cell in cells.items() if context.codes[cell]]
    periods = [n for n, cell in cells.items() if context.period_like[cell] and n not in items]
    rest = [n for n, cell in cells.items() if text_of(cell) and n not in items + periods]
    if (len(items), len(periods), len(rest)) != (1, context.is_dated, 1):
        message = "the table has no header; add a first row such as item, period, quantity."
        raise table.notes.refusal("missing_header", message)
    for role, column in zip(("item", "quantity", "period"), items + rest + periods, strict=False):
        table.assign(role, column)


def _periods_across(header: Line, above: Sequence[Line], context: Context) -> dict[int, str]:
    """By column, the period in its heading. A year in a row above holds until the next one."""
    years = next((own for own in reversed(above) if any(is_year(text_of(c)) for c in own.cells)), Line(0, ()))
    weeks = context.options.numbered_periods == "weeks" or any(
        vocabulary.names_weeks(text_of(cell)[:80])
        for line in (header, *above[-1:])
        for cell in line.cells[:20]
    )
    periods, year = {}, ""
    for column, text in enumerate(map(text_of, header.cells)):
        year = over if is_year(over := text_of(years.at(column))) else year
        is_label = text in context.known.periods
        if period := context.period_in(text if is_label else with_year(text, year, weeks=weeks)):
            periods[column] = period
    return periods


def _is_long(table: Table, context: Context, periods: dict[int, str]) -> bool:
    """Whether headings that look like periods merely stand beside columns of dates and quantities."""
    if not named(table, "quantity"):
        return False
    if not context.is_dated or {"period", "quantity"} <= table.options.named.keys():
        return True
    has_dates = any(table.count(n, context.period_like.__getitem__) for n in named(table, "period"))
    return has_dates and sum(not lacks_year(own) for own in periods.values()) < 2


def _is_subheader(line: Line, periods: dict[int, str], context: Context) -> bool:
    """Whether a row under the periods goes on with their headings: Quantity, or each week's first day."""
    cells = [cell for cell in map(line.at, periods) if re.search(r"\w", text_of(cell))]
    return (
        2 * len(cells) >= len(periods)
        and not any(is_figure(cell) or re.fullmatch(r"\W*\d+\W*", text_of(cell)) for cell in cells)
        and not any(context.knows(cell) and not context.names(cell) for cell in line.cells)
    )


def _join_headings(table: Table, context: Context, neighbours: Sequence[Line]) -> None:
    """A heading that is merged over several rows stands in only one of them."""
    table.headings += [""] * (max((len(line.cells) for line in neighbours), default=0) - len(table.headings))
    for column, own in enumerate(table.headings):
        others = [text for line in neighbours if (text := text_of(line.at(column)))]
        if not (context.period_in(own) or "item" in context.names(own)):
            naming_item = [text for text in others if "item" in context.names(text)]
            table.headings[column] = next(filter(None, (*naming_item, own, *others)), "")


def _measured(
    table: Table, context: Context, periods: dict[int, str], header: Line, below: Line | None
) -> dict[int, str]:
    """Where each period heads several figures, such as quantity and value, the columns of the quantity."""
    if below is None:
        return periods
    spread = dict(periods)
    figures: set[str] = set()  # of the current period; when they begin again, it is for a total
    for column in range(min(periods), len(below.cells)):
        figure = text_of(below.at(column))
        is_open = not text_of(header.at(column)) and not vocabulary.is_summary(table.headings[column])
        if column in periods:
            figures = {figure}
        elif is_open and figure and figure not in figures and column - 1 in spread:
            spread[column] = spread[column - 1]
            figures.add(figure)
    if len(set(spread.values())) == len(spread):
        return periods
    labels = {column: text_of(below.at(column)) for column in sorted(spread)}
    ranks = {label: context.rank(label, "quantity") for label in labels.values()}
    best = min((rank for rank in ranks.values() if rank is not None), default=None)
    chosen = [label for label, rank in ranks.items() if rank == best]
    if len(chosen) > 1:
        table.ask(
            "ambiguous_column",
            f"row {below.number} gives each period several figures: {listing(map(shown, ranks))}.",
            *(table.choice(f"{label} is the quantity", "columns", "quantity", label) for label in chosen),
        )
    table.uses |= {n: HARMLESS for n in range(min(periods), len(below.cells)) if below.at(n)}
    return {column: spread[column] for column, label in labels.items() if label == chosen[0]}


def _doubt_measure(table: Table, cells: Iterable[Cell]) -> None:
    """What a wide table's figures are stands only in its title, or under its periods."""
    for text in (text_of(cell)[: words.LONGEST] for cell in cells):
        is_money = currency_in(f"in {text}") == text or has_word(remark_in(text), "matters.money")
        names_unit = unit_among(text) or unit_in(text)
        if (
            (is_money or has_word(text, "matters.titles"))
            and not names_unit
            and text not in table.options.ignore
        ):
            table.ask(
                "ambiguous_column",
                f"by {shown(text)}, its figures may be money, counts or running totals. Export quantities.",
                table.choice("They are the quantities of each period", "ignore", [text]),
            )


def _by_period(table: Table, context: Context, periods: dict[int, str], chosen: dict[int, str]) -> None:
    if not context.is_dated:
        choose(table, "quantity", list(periods))
        return
    taken = {*periods, *table.uses, *item_ranks(table, context), *named(table, "year")}
    # A stray heading is read as a period all the same, so that the fault names its cell.
    strays = {n: table.headings[n] for n in _strays(table, context, periods) if n not in taken}
    across = _without_subtotals(context, _with_year(table, context, chosen)) | strays
    horizon = context.known.horizon
    if horizon and horizon.first > date.min and table.part != "forecast":  # an MRP report's overdue orders
        overdue = table.find_all(table.options.named.get("past_due", ())) or named(table, "past_due")
        across |= dict.fromkeys(overdue, (horizon.first - timedelta(1)).isoformat())
    summaries = (n for n, own in enumerate(table.headings) if n in periods or vocabulary.is_summary(own))
    table.uses |= dict.fromkeys((n for n in summaries if n not in named(table, "year")), HARMLESS)
    _set_across(table, across)


def _set_across(table: Table, across: dict[int, str]) -> None:
    table.across = {n: heading for n, heading in sorted(across.items()) if heading}
    table.uses = {n: use for n, use in table.uses.items() if n not in across}
    table.uses |= {n: ROW_TOTAL for n, heading in across.items() if not heading}


def _by_item(table: Table, context: Context) -> None:
    times = {*named(table, "period"), *named(table, "year")}
    if not times and not table.headings[0] and table.count(0, context.period_like.__getitem__):
        times.add(0)
        table.assign("period", 0)
    ignored = table.find_all(table.options.ignore)
    across = {
        n: heading
        for n, heading in enumerate(table.headings)
        if context.codes[heading]
        or (
            n not in {*times, *ignored}
            and not vocabulary.is_total(heading)
            and table.count(n, looks_like_number)
        )
    }
    table.has_items_across = True
    _set_across(table, across)


def _with_year(table: Table, context: Context, periods: dict[int, str]) -> dict[int, str]:
    """Give months without a year the one that is implied, unless they run on into the next."""
    year = "" if named(table, "year") else implied_year(table.titles, context.known.horizon)
    bare = {n: text for n, text in periods.items() if lacks_year(text) and text not in context.known.periods}
    quarters = {n for n, text in bare.items() if re.fullmatch(r"[qt]\D*\d", text.lower())}
    if len(quarters) < len(periods):
        periods = {n: text for n, text in periods.items() if n not in quarters}  # subtotals
    dated = {n: with_year(text, year) for n, text in bare.items() if n in periods}
    spans = list(filter(None, map(DateReader((), horizon=context.known.horizon).span, dated.values())))
    if not spans or any(later < earlier for earlier, later in pairwise(spans)):
        return periods
    table.notes.warn("year_assumed", f"periods without a year were read as those of {year}.")
    return periods | dated


def _without_subtotals(context: Context, periods: dict[int, str]) -> dict[int, str]:
    """Leave out a quarter beside its months and a month beside its weeks."""
    reader = context.period_reader(periods.values())
    spans = {n: span for n, text in periods.items() if (span := reader.span(text))}
    distinct = set(spans.values())
    # One day inside a month is more likely a mistake than a breakdown of that month.
    totals = {
        span
        for span in distinct
        if span.days > 8 and sum(part.days for part in distinct - {span} if span.contains(part)) > 1
    }
    return {n: text for n, text in periods.items() if spans.get(n) not in totals}


def _shape(heading: str) -> str:
    """Jan-27 and its misspelling Jna-27 are both aaa-99."""
    return re.sub(r"\d", "9", re.sub(r"[^\W\d]", "a", heading))


def _strays(table: Table, context: Context, periods: dict[int, str]) -> list[int]:
    """Columns of numbers that stand where a period should, under a heading that is none."""
    found, first, last = [], min(periods), max(periods)
    shapes, ignored = {_shape(table.headings[n]) for n in periods}, table.find_all(table.options.ignore)
    for column, heading in list(enumerate(table.headings))[max(first - 1, 0) :]:
        if column in ignored or vocabulary.is_summary(heading) or context.period_like[heading]:
            continue
        is_garbled = broken_cell(heading) or (_shape(heading) in shapes and "9" in _shape(heading))
        is_suspect = first < column < last or is_garbled or (column > last and not heading)
        if is_suspect and table.count(column, looks_like_number):
            found.append(column)
    return found
