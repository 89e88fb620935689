"""The headings of a table with a column for each period, which may take up several rows."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

from lotplan.reading.errors import shown
from lotplan.reading.tables.headings.columns import Columns, is_figure
from lotplan.reading.tables.headings.header import Context
from lotplan.reading.tables.headings.periods import PeriodReader, is_year, with_year
from lotplan.reading.tables.notes import listing
from lotplan.reading.tables.table import Line, text_of
from lotplan.reading.tables.words import vocabulary
from lotplan.reading.values.dates import lacks_year
from lotplan.reading.values.numbers import broken_cell, looks_like_number


def periods_across(header: Line, above: Sequence[Line], context: Context) -> dict[int, str]:
    """By column, the period in its heading. A year in a row above holds until the next one."""
    texts = list(map(text_of, header.cells))
    years = next((line for line in reversed(above) if _holds_years(line)), Line(0, ()))
    weeks = context.options.numbered_periods == "weeks" or any(map(_says_week, [header, *above[-1:]]))
    periods, year = {}, ""
    for column, text in enumerate(texts):
        if is_year(over := text_of(years.at(column))):
            year = over
        is_label = text in context.known.periods
        if period := context.period_in(text if is_label else with_year(text, year, weeks=weeks)):
            periods[column] = period
    return periods


def _holds_years(line: Line) -> bool:
    return any(is_year(text_of(cell)) for cell in line.cells)


def _says_week(line: Line) -> bool:
    return any(vocabulary.names_weeks(text_of(cell)[:80]) for cell in line.cells[:20])


def is_subheader(line: Line, periods: dict[int, str], context: Context) -> bool:
    """Whether a row under the periods goes on with their headings: Quantity, or each week's first day."""
    cells = [cell for cell in map(line.at, periods) if re.search(r"\w", text_of(cell))]
    return (
        2 * len(cells) >= len(periods)
        and not any(re.fullmatch(r"\W*\d+\W*", text_of(cell)) for cell in cells)
        and not any(context.codes[cell] and not context.roles(cell) for cell in line.cells)
        and not any(map(is_figure, cells))
    )


def choose_measure(periods: dict[int, str], header: Line, below: Line, columns: Columns) -> dict[int, str]:
    """Where each period heads several figures, such as quantity and value, the columns of the quantity."""
    spread = dict(periods)
    figures: set[str] = set()  # of the current period; when they begin again, it is for a total
    for column in range(min(periods), len(below.cells)):
        figure = text_of(below.at(column))
        is_open = not text_of(header.at(column)) and not vocabulary.is_summary(columns.headings[column])
        if column in periods:
            figures = {figure}
        elif is_open and figure and figure not in figures and column - 1 in spread:
            spread[column] = spread[column - 1]
            figures.add(figure)
    if len(set(spread.values())) == len(spread):
        return periods
    labels = {column: text_of(below.at(column)) for column in sorted(spread)}
    ranks = {label: columns.context.rank(label, "quantity") for label in labels.values()}
    best = min((rank for rank in ranks.values() if rank is not None), default=-1)
    chosen = [label for label, rank in ranks.items() if rank == best]
    if len(chosen) != 1:
        raise columns.notes.refusal(
            "ambiguous_column",
            f"row {below.number} gives each period several figures: {listing(map(shown, ranks))}; "
            "name one in options.reading.columns.quantity.",
        )
    return {column: spread[column] for column, label in labels.items() if label == chosen[0]}


def add_year(periods: dict[int, str], year: str, columns: Columns) -> dict[int, str]:
    """Give months without a year the one that is implied, unless they run on into the next."""
    context = columns.context
    bare = {n: text for n, text in periods.items() if lacks_year(text) and text not in context.known.periods}
    quarters = {n for n, text in bare.items() if re.fullmatch(r"[qt]\D*\d", text.lower())}
    if len(quarters) < len(periods):
        periods = {n: text for n, text in periods.items() if n not in quarters}  # subtotals
    dated = {n: with_year(text, year) for n, text in bare.items() if n in periods}
    reader = PeriodReader((), context.known, context.options, weeks=False)
    spans = [span for text in dated.values() if (span := reader.span(text))]
    if not spans or any(later < earlier for earlier, later in pairwise(spans)):
        return periods
    columns.notes.warn("year_assumed", f"periods without a year were read as those of {year}.")
    return periods | dated


def drop_subtotals(periods: dict[int, str], columns: Columns) -> dict[int, str]:
    """Leave out a quarter beside its months and a month beside its weeks."""
    context = columns.context
    reader = PeriodReader(periods.values(), context.known, context.options, weeks=False)
    spans = {n: span for n, text in periods.items() if (span := reader.span(text))}
    long = {n: span for n, span in spans.items() if (span.last - span.first).days > 7}
    distinct = set(spans.values())
    # One day inside a month is more likely a mistake than a breakdown of that month.
    totals = {
        span
        for span in set(long.values())
        if sum((part.last - part.first).days + 1 for part in distinct - {span} if span.contains(part)) > 1
    }
    return {n: text for n, text in periods.items() if spans.get(n) not in totals}


def past_due(columns: Columns) -> dict[int, str]:
    """An MRP report's column for overdue orders stands for the day before the horizon."""
    horizon = columns.context.known.horizon
    if not horizon or horizon.first == date.min or columns.context.part == "forecast":
        return {}
    return dict.fromkeys(columns.named("past_due"), (horizon.first - timedelta(1)).isoformat())


def _shape(heading: str) -> str:
    """Jan-27 and its misspelling Jna-27 are both aaa-99."""
    return re.sub(r"\d", "9", re.sub(r"[^\W\d]", "a", heading))


def strays(periods: dict[int, str], taken: set[int | None], columns: Columns) -> list[int]:
    """Columns of numbers that stand where a period should, under a heading that is none."""
    found, first, last = [], min(periods), max(periods)
    shapes = {_shape(columns.headings[column]) for column in periods}
    for column in range(max(first - 1, 0), len(columns.headings)):
        heading = columns.headings[column]
        if column in taken or vocabulary.is_summary(heading) or columns.context.period_like[heading]:
            continue
        garbled = broken_cell(heading) or (_shape(heading) in shapes and "9" in _shape(heading))
        suspect = first < column < last or garbled or (column > last and not heading)
        if suspect and columns.count(column, looks_like_number):
            found.append(column)
    return found
