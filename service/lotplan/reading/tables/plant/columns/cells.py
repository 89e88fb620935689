"""What a cell of a plant's table says, by the kind of its role."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property, partial
from typing import Any

from lotplan.reading.errors import RequestError, shown
from lotplan.reading.json_text import parse_json
from lotplan.reading.limits import MAX_NUMBER, MAX_TEXT
from lotplan.reading.tables import words
from lotplan.reading.tables.codes import code_in, text_in
from lotplan.reading.tables.headings.columns import Columns
from lotplan.reading.tables.plant.columns.casting import Cast
from lotplan.reading.tables.quantities.numbers import usual_mark
from lotplan.reading.tables.roles import NUMERIC, ROLES, Kind
from lotplan.reading.tables.table import Cell, Line, Percentage, cells_of, text_of
from lotplan.reading.tables.words.plant_headings import time_unit
from lotplan.reading.values.dates import DateReader, Span
from lotplan.reading.values.horizon import Horizon
from lotplan.reading.values.numbers import NumberReader, UnreadableError, broken_cell, looks_like_number

Duration = tuple[float, str | None]
"""A number, and its unit of time if the cell tells it."""

_DAYS = {"hours": 1 / 24, "days": 1, "weeks": 7, "months": 30}
_CLOCK = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ T])?(\d{1,3}):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)? ?(?:([ap])\.?m\.?)?", re.I
)
_WITH_WORD = re.compile(r"([\d.,' ]*\d) *([^\W\d_]+)\.?")
_WORKING_DAYS = re.compile(r"(?:work(?:ing)?|business) ?days?$", re.I)
_MONEY = "[$€£]|EUR|USD|GBP|CHF|CAD|AUD|MXN|INR"
_CURRENCY = re.compile(rf"^(?:{_MONEY}) *(?=\S)|(?<=\d) *(?:{_MONEY})$")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[.,]000)+")


@dataclass
class Setting:
    """What the request and the other tables tell of a table's cells."""

    horizon: Horizon
    days_a_week: int
    series: Mapping[str, list[float | None]] = field(default_factory=dict)
    proofs: dict[str | None, dict[str, str]] = field(default_factory=dict)  # by delimiter and decimal mark


def _digits(text: str) -> str:
    return _CURRENCY.sub("", text.removeprefix("'").removesuffix("%").strip())


def number_texts(lines: Sequence[Line], columns: Sequence[int]) -> list[str]:
    """A column of nothing but whole numbers tells nothing of the decimal mark."""
    found: list[str] = []
    for n in columns:
        texts = {_digits(cell.strip()) for cell in cells_of(lines, n) if isinstance(cell, str)} - {""}
        found += () if all(map(str.isdigit, texts)) else sorted(texts)
    return found


class Cells:
    """Each reader gives None for a cell that says nothing, and raises UnreadableError for a bad one."""

    def __init__(
        self, lines: Sequence[Line], columns: Columns, cast: Cast, setting: Setting, delimiter: str | None
    ) -> None:
        self._lines, self._columns, self._cast, self._setting = lines, columns, cast, setting
        self._kinds, options = ROLES[columns.context.part], columns.context.options
        numeric = [n for role, n in cast.roles.items() if self._kinds[role] in NUMERIC]
        texts = number_texts(lines, numeric if columns.context.part != "series" else cast.free())
        mark = usual_mark(delimiter, columns.headings)
        self._numbers = NumberReader(texts, options.decimal_mark, mark)
        if not self._numbers.proof and len(others := setting.proofs.get(delimiter, {})) == 1:
            self._numbers = NumberReader(others.values())
        if self._numbers.assumption:
            columns.notes.warn("number_format", self._numbers.assumption)

    def reader(self, role: str) -> Callable[[Cell], Any]:
        kind = self._kinds[role]
        if kind in (Kind.CODE, Kind.TEXT, Kind.JSON):
            return {Kind.CODE: _code, Kind.TEXT: _text, Kind.JSON: _json}[kind]
        is_zero_none = kind is Kind.OPTIONAL or (kind is Kind.PRICE and not self._cast.is_named(role))
        readers: dict[Kind, Callable[[Cell], Any]] = {
            Kind.FLAG: _flag,
            Kind.DATE: self._date,
            Kind.SIGNED: partial(self.number, least=-MAX_NUMBER),
            Kind.COUNT: partial(self._count, role),
            Kind.SERIES: self._series,
            Kind.PRICE: self._series,
            Kind.DAYS: partial(self._days, role),
            Kind.TIME: self._duration,
            Kind.CLOCK: self._clock,
            Kind.SHARE: self._share,
        }
        read = self._loss_reader(role) if kind is Kind.LOSS else readers.get(kind, self.number)

        def read_any(cell: Cell) -> Any:
            if isinstance(cell, str) and words.is_nothing(cell.strip()) and cell not in self._setting.series:
                return None
            return (read(cell) or None) if is_zero_none else read(cell)

        return read_any

    def number(self, cell: Cell, least: float = 0) -> float:
        if isinstance(cell, Percentage) or str(cell).rstrip().endswith("%"):
            raise UnreadableError("not_a_number", f"{shown(cell)} is a percentage, but this is no share.")
        number = self._numbers.read(_digits(cell.strip()) if isinstance(cell, str) else cell)
        if not least <= number <= MAX_NUMBER:
            raise UnreadableError("out_of_range", f"{number:g} is not from {least:g} to {MAX_NUMBER:g}.")
        return int(number) if number.is_integer() else number

    def _series(self, cell: Cell) -> float | list[float | None]:
        if isinstance(cell, str) and (name := code_in(cell)) in self._setting.series:
            return self._setting.series[name]
        if self._setting.series and not looks_like_number(_digits(text_of(cell))):
            raise UnreadableError(
                "not_a_number", f"{shown(cell)} is neither a number nor a row of the series."
            )
        return self.number(cell)

    def _count(self, role: str, cell: Cell) -> float | None:
        """1.000 is a thousand, unless the column gives all its numbers three decimals."""
        is_grouped = _THOUSANDS.fullmatch(text := text_of(cell))
        if is_grouped and (not self._numbers.proof or self._has_bare(role)):
            return int(re.sub(r"\D", "", text))
        return self.number(cell) or None

    def _has_bare(self, role: str) -> bool:
        return any(text_of(cell).isdigit() for cell in cells_of(self._lines, self._cast.roles[role]))

    def _stated_share(self, cell: Cell) -> float | None:
        if isinstance(cell, Percentage):
            return self.number(float(cell))
        text = text_of(cell)
        return self.number(text[:-1]) / 100 if text.endswith("%") and text != "%" else None

    def _share(self, cell: Cell) -> float | None:
        if (share := self._stated_share(cell)) is None:
            share = self.number(cell)
            share /= 100 if share > 2 else 1
        return share or None

    def _loss_reader(self, role: str) -> Callable[[Cell], float]:
        column = self._cast.roles[role]
        plain = [line.cells[column] for line in self._lines if not isinstance(line.cells[column], Percentage)]
        texts = {text_of(cell) for cell in plain if looks_like_number(cell) and text_of(cell).strip("0., ")}
        is_per_cent = self._cast.heading(role).is_per_cent
        if texts and not is_per_cent:
            is_per_cent = not all(re.match(r"0?[.,]", text) for text in texts)
            self._columns.notes.warn(
                "share_assumed",
                f"column {self._columns.name(column)} was read as "
                + (
                    "per cent."
                    if is_per_cent
                    else "shares, so 0.03 is 3%. For per cent, add % to its heading."
                ),
            )
        elif texts and all(re.match(r"0?[.,][01]", text) and "%" not in text for text in texts):
            message = "was read as per cent, so 0.03 is 0.03%. If it holds shares, take % out of its heading."
            self._columns.notes.warn("share_assumed", f"column {self._columns.name(column)} {message}")

        def read(cell: Cell) -> float:
            share = self._stated_share(cell)
            return self.number(cell) / (100 if is_per_cent else 1) if share is None else share

        return read

    def _days(self, role: str, cell: Cell) -> float:
        """Also Business Central's formulas, such as 2W or <1M+10D>."""
        own, text = self._cast.heading(role), _WORKING_DAYS.sub("WD", text_of(cell).strip("<>"))
        days = 0.0
        for term in text.split("+") if re.search(r"[^\W\d_]$", text) else [cell]:
            match = _WITH_WORD.fullmatch(text_of(term))
            word = match[2].upper() if match else ""
            unit = {"M": "months", "WD": "days"}.get(word) or time_unit(word) if match else own.unit or "days"
            if unit not in _DAYS:
                raise UnreadableError(
                    "not_a_number", f"{shown(cell)} is no number of days, such as 10 or 2W."
                )
            length = self.number(match[1] if match else term) * _DAYS[str(unit)]
            is_working = word == "WD" or (own.is_working and unit == "days")
            days += math.ceil(length * 7 / self._setting.days_a_week) if is_working else length
        return days

    def _duration(self, cell: Cell) -> Duration:
        text = text_of(cell)
        if clock := _CLOCK.fullmatch(text):
            return _hours(clock), "hours" if clock[3] else None
        if (match := _WITH_WORD.fullmatch(text)) and (unit := time_unit(match[2])):
            return self.number(match[1]), unit
        return self.number(cell), None

    def _clock(self, cell: Cell) -> float:
        text = text_of(cell)
        if clock := _CLOCK.fullmatch(re.sub(r"^(\d\d)(\d\d)(\d\d)$", r"\1:\2:\3", text)):
            hours = _hours(clock) % 12 + 12 * (clock[4].lower() == "p") if clock[4] else _hours(clock)
        else:
            hours = self.number(cell)
            hours *= 24 if hours < 1 else 1  # a spreadsheet's part of a day
        if hours > 24:
            raise UnreadableError("out_of_range", f"{shown(cell)} is no time of day, such as 06:30.")
        return hours

    @cached_property
    def _dates(self) -> DateReader:
        columns = [n for role, n in self._cast.roles.items() if self._kinds[role] is Kind.DATE]
        cells = sorted({text_of(cell) for n in columns for cell in cells_of(self._lines, n)})
        return DateReader(cells, self._columns.context.options.date_order)

    def _date(self, cell: Cell) -> Span | None:
        text = text_of(cell)
        if words.is_no_date(text) or words.yes_or_no(text) is False:
            return None
        if (horizon := self._setting.horizon.span) is None:
            raise UnreadableError("no_calendar", "a date of validity needs `periods` to be a calendar.")
        try:
            return self._dates.read(as_date(text))
        except UnreadableError as error:
            if error.code != "ambiguous_date":
                raise
            # Day and month may be swapped, which matters only near the horizon.
            first, second = sorted(DateReader((), order).read(text) for order in ("dmy", "mdy"))
            if second.last < horizon.first or first.first > horizon.last:
                return first
            raise


def as_date(text: str) -> str:
    """Validity reaches far from the horizon, so any day count of a spreadsheet is a date here."""
    if re.fullmatch(r"[2-7]\d{4}|29584\d\d", text):
        return str(date(1899, 12, 30) + timedelta(min(int(text), 2958465)))
    return re.sub(r"^9999(1231)$", "9999-12-31", text)


def _hours(clock: re.Match[str]) -> float:
    return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600


def _code(cell: Cell) -> str | None:
    code, text = code_in(cell), text_of(cell)
    if not text.startswith('="') and (error := broken_cell(text)):
        raise error
    if len(code) > MAX_TEXT:
        raise UnreadableError(
            "invalid_text", f"this code has {len(code):,} characters; use at most {MAX_TEXT}."
        )
    return code or None


def _text(cell: Cell) -> str | None:
    return text_in(cell)[:MAX_TEXT] or None


def _flag(cell: Cell) -> bool:
    if (flag := words.yes_or_no(text_of(cell))) is None:
        raise UnreadableError("wrong_type", f"{shown(cell)} is neither yes nor no.")
    return flag


def _json(cell: Cell) -> Any:
    text = text_of(cell)
    try:
        return (parse_json(text.encode()) if text.startswith("{") else {"note": text}) if text else None
    except RequestError:
        raise UnreadableError("invalid_json", f"{shown(text)} begins like JSON, but is none.") from None
