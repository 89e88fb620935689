"""What a cell of a plant's table says, by the kind of its role."""

import math
import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from functools import cached_property, partial
from typing import Any

from lotplan.domain.calendar import WEEKDAYS
from lotplan.reading.errors import RequestError, shown
from lotplan.reading.json_text import parse_json
from lotplan.reading.limits import MAX_NUMBER
from lotplan.reading.tables import words
from lotplan.reading.tables.codes import code_in
from lotplan.reading.tables.pipeline import Table, cells
from lotplan.reading.tables.plant.setting import Setting
from lotplan.reading.tables.roles import ROLES, Kind
from lotplan.reading.tables.table import Cell, Percentage, cells_of, text_of
from lotplan.reading.tables.words.currencies import split_currency
from lotplan.reading.tables.words.plant_headings import Heading, heading, time_unit
from lotplan.reading.tables.words.units import known_unit
from lotplan.reading.values.dates import DateReader, Span, fold
from lotplan.reading.values.numbers import UnreadableError, looks_like_number

Duration = tuple[float, str | None]
"""A number, and its unit of time if the cell tells it."""

DAYS = {"seconds": 1 / 86400, "minutes": 1 / 1440, "hours": 1 / 24, "days": 1, "working_days": 1, "weeks": 7}
DAYS |= {"months": 30, "years": 365}

DAYS_IN = {"days": range(1, 2), "weeks": range(7, 8), "months": range(28, 32), "years": range(365, 367)}
_MOST_DAYS = 1500
_LARGEST_FACTOR = 1.3  # of scrap
_MONTHS_OF_LIFE = {6, 9, 12, 18, 24, 36, 48}
_CLOCK = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ T])?(\d{1,4}):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)? ?(?:([ap])\.?m\.?)?", re.I
)
_WITH_WORD = re.compile(r"([\d.,' ]*\d) *([^\W\d_]+)\.?")
_WITH_UNIT = re.compile(r"(.*?[\d$€£]) *(?:/|per )? *([^\W\d_]+[23²³]?)\.?")
_WORKING_DAYS = re.compile(r"(?:(?:work(?:ing)?|business) ?days?|Arbeitstage?|AT|jours? ouvrés?)$", re.I)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[.,]000)+")
# Business Central's date formulas have the letters of day, week, month, quarter and year in its language.
_FORMULA_LETTERS = ("DWMQY", "TWMQJ", "JSMTA", "GSMTA", "DSMTA", "DWMKJ")
_FORMULA_DAYS = (1, 7, 30, 91, 365)


class Amount(float):
    """A number whose cell names its unit or currency, as 5 kg and €2/kg do."""

    unit: str | None
    currency: str | None


def split_amount(text: str) -> tuple[str, str | None, str | None]:
    """A cell's digits, unit and currency."""
    text, unit = text.removeprefix("'").removesuffix("%").strip(), None
    if text[-1:].isdigit() and text[:1].isdigit() and "m" not in text:
        return text, None, None
    if len(text) <= words.LONGEST and (
        match := re.fullmatch(r"(.+?) *(?:/| per ) *(.+)", text) or _WITH_UNIT.fullmatch(text)
    ):
        text, unit = (match[1], match[2]) if known_unit(match[2]) else (text, None)
    digits, currency = split_currency(text)
    return digits, unit, currency


def is_named(table: Table, role: str) -> bool:
    """Whether the options or the heading give the role's own name, so that it has the field's unit."""
    return table.is_named(role) or table.headings[table.roles[role]] == role


def stated_unit(table: Table, role: str) -> str | None:
    """What the options or the table's system say that a column's numbers count."""
    stated = (*table.options.column_units.items(), *table.system.says(table.part, "column_units").items())
    return next((unit for label, unit in stated if table.find(label) == table.roles[role]), None)


def ask_for_unit(table: Table, role: str, message: str, *units: str) -> None:
    column = table.roles[role]
    table.ask(
        "ambiguous_unit",
        f"column {table.name(column)} {message}",
        *(
            table.choice(
                f"It is in {unit.replace('_', ' ')}".replace("in share", "in shares of 1"),
                "column_units",
                table.label(column),
                unit,
            )
            for unit in units
        ),
    )


class Kinds:
    """Each reader gives None for a cell that says nothing, and raises UnreadableError for a bad one."""

    def __init__(self, table: Table, setting: Setting) -> None:
        self._table, self._setting = table, setting

    def reader(self, role: str) -> Callable[[Cell], Any]:
        kind = ROLES[self._table.part][role]
        if shared := {Kind.CODE: cells.code, Kind.TEXT: cells.text}.get(kind):
            return shared(self._table, role)
        if kind is Kind.FLAG:
            return cells.flag(self._table, role)
        is_zero_none = kind is Kind.OPTIONAL or (kind is Kind.PRICE and not is_named(self._table, role))
        is_zero_none &= not self._setting.is_own
        readers: dict[Kind, Callable[[Cell], Any]] = {
            Kind.JSON: _json,
            Kind.MARK: lambda cell: words.yes_or_no(text_of(cell)) is not False,
            Kind.WEEKDAYS: _weekdays,
            Kind.DATE: self._date,
            Kind.SIGNED: partial(self.number, least=-MAX_NUMBER),
            Kind.COUNT: partial(self._count, role),
            Kind.SERIES: self._series,
            Kind.PRICE: self._series,
            Kind.TIME: self._duration,
            Kind.CLOCK: self._clock,
            Kind.SHARE: self._share,
        }
        by_column = {Kind.LOSS: self._loss_reader, Kind.DAYS: self._days_reader}.get(kind)
        read = by_column(role) if by_column else readers.get(kind, self.number)

        def read_any(cell: Cell) -> Any:
            if isinstance(cell, str) and words.is_nothing(cell.strip()) and cell not in self._setting.series:
                return None
            return (read(cell) or None) if is_zero_none else read(cell)

        return read_any

    def number(self, cell: Cell, least: float = 0) -> float:
        if isinstance(cell, Percentage) or str(cell).rstrip().endswith("%"):
            raise UnreadableError("not_a_number", f"{shown(cell)} is a percentage, but this is no share.")
        digits, unit, currency = split_amount(cell.strip()) if isinstance(cell, str) else (cell, None, None)
        number = self._table.numbers.read(digits)
        if not least <= number <= MAX_NUMBER:
            raise UnreadableError("out_of_range", f"{number:g} is not from {least:g} to {MAX_NUMBER:g}.")
        if unit or currency:
            number = Amount(number)
            number.unit, number.currency = unit, currency
            return number
        return int(number) if number.is_integer() else number

    def _column(self, role: str) -> set[Cell]:
        return cells_of(self._table.kept, self._table.roles[role])

    def _series(self, cell: Cell) -> float | list[float | None]:
        if isinstance(cell, str) and (name := code_in(cell)) in self._setting.series:
            return self._setting.series[name]
        if self._setting.series and not looks_like_number(split_amount(text_of(cell))[0]):
            raise UnreadableError(
                "not_a_number", f"{shown(cell)} is neither a number nor a row of the series."
            )
        return self.number(cell)

    def _count(self, role: str, cell: Cell) -> float | None:
        """1.000 is a thousand, unless the column gives all its numbers three decimals."""
        is_grouped = _THOUSANDS.fullmatch(text := text_of(cell))
        if is_grouped and (
            not self._table.numbers.proof or any(text_of(own).isdigit() for own in self._column(role))
        ):
            return int(re.sub(r"\D", "", text))
        return self.number(cell) or None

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
        """Figures from 1 up are per cent, and those such as 0.03 shares. Others may be either."""
        table, column = self._table, self._table.roles[role]
        plain = {line.cells[column] for line in table.kept if not isinstance(line.cells[column], Percentage)}
        texts = {text_of(cell) for cell in plain if looks_like_number(cell) and text_of(cell).strip("0., ")}
        unit, is_per_cent = stated_unit(table, role), heading(table.headings[column]).is_per_cent
        if unit is None and role == "scrap" and not is_per_cent and _are_factors(map(table.figure, texts)):
            message = f"holds {shown(max(texts))}, which may multiply the quantity, or be per cent."
            ask_for_unit(table, role, message, "factors", "per_cent")
        elif unit is None and not all(re.match(r"0?[.,]", text) for text in texts):
            unit = "per_cent"
        elif unit is None and texts:
            tenths = {text.lstrip("0")[1] for text in texts}
            like_shares = "0" in tenths and tenths <= set("012")
            unit = "share" if like_shares else "per_cent"
            if like_shares == is_per_cent:
                message = f"holds {shown(max(texts))}, which may be a share of 1 or per cent."
                ask_for_unit(table, role, message, "per_cent", "share")

        def read(cell: Cell) -> float:
            share = self._stated_share(cell)
            if share is None and unit == "factors":
                return max(0, self.number(cell) - 1)
            return self.number(cell) / (1 if unit == "share" else 100) if share is None else share

        return read

    def _days_reader(self, role: str) -> Callable[[Cell], float]:
        """Days, "3 days, 12:00:00", 336:00, P14D, or formulas such as 2W and <1M+10D>."""
        own, texts = (
            heading(self._table.headings[self._table.roles[role]]),
            set(map(text_of, self._column(role))),
        )
        unit = stated_unit(self._table, role) or self._unit_in_heading(role, own)
        unit = "working_days" if own.is_working and unit in (None, "days") else unit
        unit = unit or self._doubt_days(role, texts)
        letters = {own.upper() for text in texts for own in re.findall(r"\d ?([A-Za-z])\b", text)} - {"H"}
        fitting = [
            dict(zip(own, _FORMULA_DAYS, strict=True)) for own in _FORMULA_LETTERS if letters <= set(own)
        ]
        by_letter = min(fitting, key=lambda days: sum(days[letter] for letter in letters), default={})

        def days_in(term: Cell) -> float:
            if clock := _CLOCK.fullmatch(text_of(term)):
                return _hours(clock) / 24
            match = _WITH_WORD.fullmatch(text_of(term))
            if match and match[2].upper() in by_letter:
                return self.number(match[1]) * by_letter[match[2].upper()]
            named = ("working_days" if match[2] == "WD" else time_unit(match[2])) if match else unit
            if named not in DAYS or (match and len(match[2]) == 1 and named != "hours"):
                raise UnreadableError(
                    "not_a_number", f"{shown(term)} is no number of days, such as 10 or 2W."
                )
            length = self.number(match[1] if match else term) * DAYS[named]
            return math.ceil(length * 7 / self._setting.days_a_week) if named == "working_days" else length

        def read(cell: Cell) -> float:
            if not isinstance(cell, str) or looks_like_number(cell):
                return days_in(cell)
            text = _WORKING_DAYS.sub("WD", re.sub(r"^<|>$|^P(?=\d)", "", cell.strip()[: words.LONGEST]))
            return sum(map(days_in, re.split(r"\+|(?<=[^\W\d]),? +(?=\d)", text)))

        return read

    def _unit_in_heading(self, role: str, own: Heading) -> str | None:
        """An abbreviation in brackets that is not known may be one of weeks or months."""
        is_unknown = not (own.unit or own.is_working) and re.fullmatch(r"[^\W\d]{1,3}\.?", own.remark)
        is_listed = partial(words.is_one_of, own.remark, "plant_cells", "time_headings")
        if is_listed("doubtful") or (is_unknown and not is_listed("no_units")):
            message = "does not clearly tell the unit of its times."
            ask_for_unit(self._table, role, message, "days", "weeks", "months", "working_days", "hours")
        return own.unit

    def _doubt_days(self, role: str, texts: set[str]) -> str:
        """The likeliest unit of a column that names none."""
        figures = {int(own[1]) for text in texts if (own := re.fullmatch(r"(\d{1,12})(?:[.,]0)?", text))} - {
            0
        }
        if role == "shelf_life_days" and figures and figures <= _MONTHS_OF_LIFE:
            ask_for_unit(self._table, role, "may count months or days.", "months", "days")
        elif role != "shelf_life_days" and max(figures, default=0) > _MOST_DAYS:
            message = "holds numbers that are too large for days."
            ask_for_unit(self._table, role, message, "seconds", "minutes", "hours", "days")
            return "seconds"
        return "days"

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
        roles = (role for role in self._table.roles if ROLES[self._table.part].get(role) is Kind.DATE)
        texts = sorted({text_of(cell) for role in roles for cell in self._column(role)})
        return DateReader(texts, self._table.options.date_order)

    def _date(self, cell: Cell) -> Span | None:
        text = text_of(cell)
        if words.is_no_date(text) or words.yes_or_no(text) is False:
            return None
        if (horizon := self._setting.horizon.span) is None:
            raise UnreadableError("no_calendar", "a date needs `periods` to be a calendar.")
        return self._dates.read_for(horizon, as_date(text))


def _are_factors(figures: Iterable[float]) -> bool:
    """Such as 1, 1.02 and 1.1."""
    own = sorted(figures)
    return bool(own) and own[0] >= 1 and 1 < own[-1] <= _LARGEST_FACTOR


def as_date(text: str) -> str:
    """Validity reaches far from the horizon, so any day count of a spreadsheet is a date here."""
    if re.fullmatch(r"[2-7]\d{4}|29584\d\d", text):
        return str(date(1899, 12, 30) + timedelta(min(int(text), 2958465)))
    return re.sub(r"^9999(1231)$", "9999-12-31", text)


def _hours(clock: re.Match[str]) -> float:
    return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600


def _weekdays(cell: Cell) -> list[str]:
    """Mon-Thu, "Mon, Wed, Sat", or so many days from Monday."""
    text = fold(text_of(cell)[: words.LONGEST])
    if re.fullmatch(r"[1-7]([.,]0+)?", text):
        return list(WEEKDAYS[: int(text[0])])
    days: set[int] = set()
    for term in re.split(r"[,;/ ]+", re.sub(r" *(?:-|\bto\b|\bbis\b) *", "-", text.replace(".", ""))):
        ends = [
            next(
                (
                    n
                    for n, day in enumerate(WEEKDAYS)
                    if words.is_one_of(name, "plant_cells", "weekdays", day)
                ),
                -1,
            )
            for name in term.split("-")
        ]
        if -1 in ends or len(ends) > 2:
            raise UnreadableError("wrong_type", f"{shown(cell)} is no list of days, such as Mon-Fri or 6.")
        days |= {(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)}
    return [WEEKDAYS[day] for day in sorted(days)]


def _json(cell: Cell) -> Any:
    text = text_of(cell)
    try:
        return parse_json(text.encode()) if text.startswith("{") else {"note": text}
    except RequestError:
        raise UnreadableError("invalid_json", f"{shown(text)} begins like JSON, but is none.") from None
