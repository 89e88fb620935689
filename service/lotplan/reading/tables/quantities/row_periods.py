"""The period of each row of a table, from its own cell or its column's heading."""

import re
from collections.abc import Sequence
from datetime import timedelta
from itertools import repeat

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.pipeline.table import Table
from lotplan.reading.tables.quantities.context import Context
from lotplan.reading.tables.quantities.periods import implied_year, with_year
from lotplan.reading.tables.table import Cell, Line, text_of
from lotplan.reading.tables.words import vocabulary
from lotplan.reading.values.dates import Span, lacks_year
from lotplan.reading.values.numbers import UnreadableError

Key = tuple[Cell, Cell, Cell]
"""A period's cell or heading, the row's year, and the end of its span."""

When = str | Span

_NUMBERED = re.compile(r"20\d\d[./_ ]?\d\d|\d\d?[./_ -]20\d\d")  # a month or a week, unlike 2027-03


class _EndError(UnreadableError):
    """It is the end of a row's span that cannot be read."""


class RowPeriods:
    """Reads each different period once. All rows help to settle dates; only those in use must be dated."""

    def __init__(self, table: Table, context: Context) -> None:
        self._table, self._context, self._column = table, context, table.roles.get("period")
        beside = [text for text in table.headings if "period" in context.names(text)]
        self._headings = beside if self._column is None else [table.headings[self._column]]
        weeks = any(map(vocabulary.names_weeks, self._headings)) or table.options.numbered_periods == "weeks"
        if self._column is None:
            years = dict.fromkeys(self._cells(table.lines, "year")) if "year" in table.roles else [""]
            table.notes.check_size(len(years) * len(table.across), 0)
            keys: dict[Key, None] = {(own, year, ""): None for own in table.across.values() for year in years}
        else:
            keys = dict.fromkeys(self._keys(table.lines))
        texts = self._texts(keys, weeks)
        self._reader = context.period_reader(
            [*texts.values(), *(text_of(key[2]) for key in keys)], weeks=weeks
        )
        self._reader.dates.ask_for_zone(table.notes.source, table.part)
        self._read: dict[Key, When | UnreadableError] = {}
        for key, text in texts.items():
            try:
                self._read[key] = self._when(text, text_of(key[2]))
            except UnreadableError as error:
                self._read[key] = error.with_traceback(None)
        self._refuse_repeats()
        self._refuse_two_years()
        self._ask_about_numbers(list(texts.values()))

    def of(
        self, lines: Sequence[Line], across: int | None = None, *, is_strict: bool = True
    ) -> list[When | None]:
        """Each row's period, in this column of a wide table. None where it cannot be read."""
        table, keys = self._table, self._keys(lines, across)
        found = list(map(self._read.__getitem__, keys))
        if {UnreadableError, _EndError}.isdisjoint(map(type, found)):
            return found  # type: ignore[return-value]
        for line, key, error in zip(lines, keys, found, strict=True):
            if is_strict and isinstance(error, _EndError):
                table.unreadable(error, line.number, table.roles["until"], key[2])
            elif is_strict and isinstance(error, UnreadableError):
                at = (
                    (line.number, self._column)
                    if self._column is not None
                    else (table.header_line, across or 0)
                )
                table.unreadable(error, *at, key[0])
        return [None if isinstance(own, UnreadableError) else own for own in found]

    def _cells(self, lines: Sequence[Line], role: str) -> list[Cell]:
        column = self._table.roles.get(role)
        return [""] * len(lines) if column is None else [line.cells[column] for line in lines]

    def _keys(self, lines: Sequence[Line], across: int | None = None) -> list[Key]:
        own = (
            self._cells(lines, "period")
            if self._column is not None
            else repeat(self._table.across[across or 0])
        )
        return list(zip(own, self._cells(lines, "year"), self._cells(lines, "until"), strict=False))

    def _texts(self, keys: dict[Key, None], weeks: bool) -> dict[Key, str]:
        """Each period with its year."""
        known, texts = self._context.known, {}
        implied = "" if self._column is None else implied_year(self._table.titles, known.horizon)
        for key in keys:
            text, year = text_of(key[0]), text_of(key[1])
            if not known.horizon:
                texts[key] = text if text in known.periods else self._context.labels.find(text, year) or text
            elif (
                implied and not year and text[:1].isalpha() and lacks_year(text) and text not in known.periods
            ):
                texts[key] = with_year(text, implied)
                self._table.warn_row(
                    "year_assumed", f"periods without a year were read as those of {implied}.", 0
                )
            else:
                texts[key] = with_year(text, year, weeks=weeks)
        return texts

    def _when(self, text: str, end: str) -> When:
        is_missing = words.is_no_date if self._context.known.horizon else words.is_nothing
        if is_missing(text) and text not in self._context.known.periods:
            raise UnreadableError("empty_cell", "the period is missing.")
        when = self._reader.read(text)
        day = (
            self._reader.span(text)
            if self._table.part == "forecast" and self._context.known.horizon
            else None
        )
        if day is None or day.days > 1:
            return when
        if not words.is_nothing(end):
            return self._up_to(day, end)
        is_end = any(map(vocabulary.names_week_ends, (text, *self._headings))) and day.first.year > 1
        return Span(day.first - timedelta(6), day.first) if is_end else when

    def _up_to(self, start: Span, text: str) -> Span:
        """Some systems end a span on its last day, and others where the next begins."""
        end = self._reader.span(text)
        if end is None or end.last < start.first:
            raise _EndError("not_a_date", f"the row's end, {shown(text)}, is no date after its start.")
        days = (end.last - start.first).days
        is_next = days and (end.last.day == start.first.day or days == 7)
        return Span(start.first, end.last - timedelta(1) if is_next else end.last)

    def _refuse_repeats(self) -> None:
        """Two columns for one period are a slip of the pen, or figures of different kinds."""
        table, seen = self._table, dict[object, int]()
        for column, heading in table.across.items():
            meaning = self._reader.span(heading) if self._column is None else None
            if (first := seen.setdefault(meaning or heading, column)) != column:
                message = f"{shown(heading)} repeats column {table.name(first)}; correct or remove one."
                table.fault("repeated_column", message, table.header_line, column)

    def _refuse_two_years(self) -> None:
        """Labels such as P01 leave the year open, but P01 of two years is not one period."""
        table, years = self._table, dict[object, Cell]()
        column = None if self._context.known.horizon else table.roles.get("year")
        counting = sorted({text_of(line.cells[column]) for line in table.kept}) if column is not None else []
        for (_, year, _), label in self._read.items() if column is not None else ():
            if text_of(year) in counting and years.setdefault(label, year) != year:
                message = f"{shown(label)} stands beside two years, and the labels of `periods` name none."
                table.ask(
                    "ambiguous_date", message, *(table.where_choice(column or 0, [own]) for own in counting)
                )
                return

    def _ask_about_numbers(self, texts: Sequence[str]) -> None:
        """Months are spread over weeks, so numbers that fit the horizon better as weeks must be settled."""
        table, known = self._table, self._context.known
        horizon = known.horizon
        if not horizon or table.options.numbered_periods or any(map(vocabulary.names_months, self._headings)):
            return
        numbered = list(filter(_NUMBERED.fullmatch, texts)) if known.has_short_periods else []
        as_read, as_weeks = (
            sum(bool((span := reader.span(text)) and span.overlap(horizon)) for text in numbered)
            for reader in (self._reader, self._context.period_reader(numbered, weeks=True))
        )
        if as_weeks > as_read:
            table.ask(
                "ambiguous_date",
                f"{shown(numbered[0])} may be a month or a week. Which are the numbered_periods?",
                *(table.choice(f"They are {own}", "numbered_periods", own) for own in ("weeks", "months")),
            )
