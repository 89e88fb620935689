"""The period of each row of a table, from its own cell or its column's heading."""

import re
from collections.abc import Sequence
from datetime import timedelta

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.headings.periods import PeriodReader, with_year
from lotplan.reading.tables.layouts.layout import Layout
from lotplan.reading.tables.table import Cell, Line, cells_of, text_of
from lotplan.reading.tables.words import vocabulary
from lotplan.reading.values.dates import Span, lacks_year
from lotplan.reading.values.numbers import UnreadableError

Key = tuple[Cell, Cell, Cell]
"""A period's cell or heading, the row's year, and the end of its span."""

_NUMBERED = re.compile(r"20\d\d[./_ ]?\d\d|\d\d?[./_ -]20\d\d")  # a month or a week, unlike 2027-03


class RowPeriods(dict[Key, str | Span]):
    """Reads each different period once. Those of `others` help to settle dates, and may be unreadable."""

    def __init__(self, lines: Sequence[Line], others: Sequence[Line], layout: Layout) -> None:
        self._layout, self._context, self._notes = layout, layout.columns.context, layout.columns.notes
        self._until = None if layout.period is None else layout.details.get("until")
        places = self._places(lines)
        columns = layout.columns
        named = columns.named("period") if layout.period is None else [layout.period]
        self._headings = [columns.headings[n] for n in named]
        weeks = any(map(vocabulary.names_weeks, self._headings))
        weeks = weeks or self._context.options.numbered_periods == "weeks"
        texts = {key: self._text(key, weeks) for key in places | self._places(others)}
        if layout.period is not None:
            self._add_implied_year(texts)
        ends = [text_of(key[2]) for key in texts if key[2]]
        self._reader = PeriodReader(
            [*texts.values(), *ends], self._context.known, self._context.options, weeks
        )
        if self._reader.assumption:
            self._notes.warn("time_zone", self._reader.assumption)
        for key, text in texts.items():
            try:
                self[key] = self._read(text, text_of(key[2]))
            except UnreadableError as error:
                if key in places:
                    self._notes.unreadable(error, *places[key])
        self._refuse_repeats()
        self._refuse_two_years(places)
        self._refuse_unclear_numbers({texts[key]: place for key, place in reversed(places.items())})

    def key(self, line: Line, heading: str) -> Key:
        period = self._layout.period
        return (
            heading if period is None else line.cells[period],
            line.at(self._layout.year),
            line.at(self._until),
        )

    def _places(self, lines: Sequence[Line]) -> dict[Key, tuple[int, int]]:
        """The row and column in which each period stands first."""
        layout, places = self._layout, dict[Key, tuple[int, int]]()
        if layout.period is None:
            years = [""] if layout.year is None else sorted(cells_of(lines, layout.year), key=str)
            self._notes.check_size(len(years) * len(layout.values), 0)
            for column, heading in layout.values.items():
                for year in years:
                    places.setdefault((heading, year, ""), (layout.columns.header_line, column))
        else:
            for line in lines:
                if (key := self.key(line, "")) not in places:
                    places[key] = line.number, layout.period
        return places

    def _text(self, key: Key, weeks: bool) -> str:
        text, year, known = text_of(key[0]), text_of(key[1]), self._context.known
        if known.horizon:
            return with_year(text, year, weeks=weeks)
        return text if text in known.periods else self._context.labels.find(text, year) or text

    def _add_implied_year(self, texts: dict[Key, str]) -> None:
        year, labels = self._layout.implied_year, self._context.known.periods
        bare = [key for key, text in texts.items() if year and lacks_year(text) and text not in labels]
        texts.update({key: with_year(texts[key], year) for key in bare})
        if bare:
            self._notes.warn("year_assumed", f"periods without a year were read as those of {year}.")

    def _read(self, text: str, end: str) -> str | Span:
        if words.is_nothing(text) and text not in self._context.known.periods:
            raise UnreadableError("empty_cell", "the period is missing.")
        when = self._reader.read(text)
        day = (
            self._reader.span(text)
            if self._context.part == "forecast" and self._context.known.horizon
            else None
        )
        if day is None or day.first != day.last:
            return when
        if not words.is_nothing(end):
            return self._up_to(day, end)
        is_end = any(map(vocabulary.names_week_ends, (text, *self._headings))) and day.first.year > 1
        return Span(day.first - timedelta(6), day.first) if is_end else when

    def _up_to(self, start: Span, text: str) -> Span:
        """Some systems end a span on its last day, and others where the next begins."""
        end = self._reader.span(text)
        if end is None or end.last < start.first:
            raise UnreadableError("not_a_date", f"the row's end, {shown(text)}, is no date after its start.")
        days = (end.last - start.first).days
        is_next = days and (end.last.day == start.first.day or days == 7)
        return Span(start.first, end.last - timedelta(1) if is_next else end.last)

    def _refuse_repeats(self) -> None:
        """Two columns for one period are a slip of the pen, or figures of different kinds."""
        columns, seen = self._layout.columns, dict[object, int]()
        for column, heading in self._layout.values.items():
            meaning = None
            if self._layout.period is None:
                meaning = self._reader.span(heading) or self.get((heading, "", ""))
            if (first := seen.setdefault(meaning or heading, column)) != column:
                message = f"{shown(heading)} repeats column {columns.name(first)}; correct or remove one."
                self._notes.fault("repeated_column", message, columns.header_line, column)

    def _refuse_two_years(self, places: dict[Key, tuple[int, int]]) -> None:
        """Labels such as P01 leave the year open, but P01 of two years is not one period."""
        years: dict[object, Cell] = {}
        for key, place in () if self._context.known.horizon else places.items():
            if key[1] and key in self and years.setdefault(self[key], key[1]) != key[1]:
                message = (
                    f"{shown(self[key])} stands beside two years; choose one in options.reading.where, or "
                    "put the year in the labels of periods."
                )
                self._notes.fault("ambiguous_date", message, *place)
                return

    def _refuse_unclear_numbers(self, places: dict[str, tuple[int, int]]) -> None:
        """Months are spread over weeks, so numbers that fit the horizon better as weeks must be settled."""
        known, options = self._context.known, self._context.options
        horizon = known.horizon
        if not horizon or options.numbered_periods or any(map(vocabulary.names_months, self._headings)):
            return
        texts = list(filter(_NUMBERED.fullmatch, places)) if known.has_short_periods else []
        fitting = [
            sum(bool((span := reader.span(text)) and span.overlap(horizon)) for text in texts)
            for reader in (self._reader, PeriodReader(texts, known, options, weeks=True))
        ]
        if fitting[1] > fitting[0]:
            message = (
                f"{shown(texts[-1])} may be a month or a week; set options.reading.numbered_periods to "
                '"months" or "weeks".'
            )
            self._notes.fault("ambiguous_date", message, *places[texts[-1]])
