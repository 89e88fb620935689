"""Dates and periods as people and their programs write them, in English, German, French and Spanish."""

import calendar
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from lotplan.reading.errors import pointer, shown
from lotplan.reading.questions import ask, choice
from lotplan.reading.values.numbers import UnreadableError, broken_cell

_MONTH_NAMES = (
    "january jan januar janner jaenner janvier janv enero ene",
    "february feb februar febr fevrier fevr fev febrero",
    "march mar marz maerz mrz mars marzo",
    "april apr avril avr abril abr",
    "may mai mayo",
    "june jun juni juin junio",
    "july jul juli juillet juil juill julio",
    "august aug aout aou agosto ago",
    "september sep sept septembre septiembre setiembre set",
    "october oct oktober okt octobre octubre",
    "november nov novembre noviembre",
    "december dec dezember dez decembre diciembre dic",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_WEEKDAYS = (
    "monday|tuesday|wednesday|thursday|friday|saturday|sunday|mon|tues?|wed|thu|thurs?|fri|sat|sun|"
    "montag|dienstag|mittwoch|donnerstag|freitag|samstag|sonntag|mo|di|mi|do|fr|sa|so|"
    "lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche|lun|mer|jeu|ven|sam|dim|"
    "lunes|martes|miercoles|jueves|viernes|sabado|domingo|mie|jue|vie|sab|dom"
)
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

# What may stand around a date without changing it. SAP marks days and months with D, T, J or M.
_PREFIX = re.compile(
    rf"(?:{_WEEKDAYS}|week of|week (?:ending|commencing|starting)|w/[ce]|wc)\b[., ]+(?=.*\d.*[ ./-].*\d)|"
    r"[dtjm] (?=\d+[./-]\d)"
)
_TIME = re.compile(
    r"(?<=\d)(?:(?:t|,? |(?<=\d{4}):)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?|t\d{6}|(?<=\d{8}) \d{6}|"
    r"[ -]\d\d\.\d\d\.\d\d\.\d+)"  # Oracle and Db2
    r"(?: ?[ap]\.? ?m\.?| uhr)?"
    r" ?(?:z|utc|gmt|ces?t|[ecmp][sd]t)?(?: ?[+-]\d\d?(?::?\d\d)?)?(?:\[[\w/]+\])?$"
)
_WHOLE_DAY = r"(\d{4}-\d\d-\d\d|\d\d\.\d\d\.(?:\d\d){1,2})"
_RANGE = re.compile(rf"{_WHOLE_DAY} ?(?:-|/|\.\.|to|bis|au|al?) ?{_WHOLE_DAY}", re.ASCII)
_USUAL_STAMP = re.compile(r"(\d{1,4}[./-]\d\d?[./-]\d{1,4})[T ]\d\d?:\d\d:\d\d(?:\.\d+)?Z?", re.ASCII)
_TICKS = re.compile(r"\\?/date\((-?\d{1,15})(?:([+-])(\d{4}))?\)\\?/")
_UTC_STAMP = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?)(?:\.\d+)? ?(?:Z|UTC|\+00(?::?00)?)")
_ZONES = (  # the commonest of those in which midnight falls on the day before in UTC
    *(
        "Europe/Berlin",
        "Europe/London",
        "Europe/Helsinki",
        "Europe/Istanbul",
        "Africa/Johannesburg",
        "Asia/Dubai",
    ),
    *("Asia/Kolkata", "Asia/Bangkok", "Asia/Shanghai", "Asia/Tokyo", "Australia/Sydney", "Pacific/Auckland"),
)
_NUMERIC_DAY = re.compile(r"(\d\d?) ?([./-]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)")
_YEAR = r"(?P<year>(?:19|2[01])\d\d)"
_ANY_YEAR = r"'?(?P<year>\d{4}|\d\d)"
_GAP = r"[ ./,_-]*"
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
# A lone S with one digit is a half-year in French and Spanish.
_WEEK = r"(?:w|wk|cw|kw|week|woche|sem|semaine|semana|s(?=\d\d))[ .]*(?P<week>\d\d?)"
_QUARTER = r"(?:q|t|qtr|quarter|quartal|trim|trimestre)[ .]*(?P<quarter>[1-4])"
_FORMS = tuple(
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<year>\d{4})([./-])(?P<month>\d\d?)\2(?P<day>\d\d?)",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)(?:[0-2]\d[0-5]\d[0-5]\d|\.0)?",
        # Not 2027.1, which is what a spreadsheet makes of 2027.10.
        rf"{_YEAR}(?:[ /_-]|\.?(?=\d\d))(?P<number>\d\d?)",
        rf"(?P<number>\d\d?)(?:[ ./_-]|(?<=\d\d)){_YEAR}",
        rf"{_YEAR}(?P<number>\d\d)\.0",  # from a column of floats
        r"(?P<number>0[1-9]|1[0-2])[/-](?P<year>[2-4]\d)",
        rf"{_YEAR}{_GAP}m(?P<month>\d\d?)",
        rf"m(?P<month>\d\d?)[ ./-]{_YEAR}",
        rf"{_YEAR}{_GAP}{_WEEK}(?:-(?P<weekday>[1-7]))?",
        rf"{_WEEK}[ ./,_-]+{_ANY_YEAR}",
        r"(?P<year>[2-4]\d)-?w(?P<week>\d\d)",
        rf"(?P<week>\d\d?)\. ?(?:kw|woche){_GAP}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}{_QUARTER}",
        rf"{_QUARTER}{_GAP}{_ANY_YEAR}",
        rf"{_NAME}{_GAP}(?:del? )?{_ANY_YEAR}",
        rf"(?P<year>\d{{4}}|\d\d){_GAP}{_NAME}\.?",
        rf"{_DAY}{_GAP}(?:de )?{_NAME}{_GAP}(?:del? )?{_ANY_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[ ./,-]+{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}",
    )
)
_YEARLESS = re.compile(rf"{_NAME}\.?|{_WEEK}|{_QUARTER}", re.ASCII)
_YEARLESS_DAY = re.compile(rf"(?:\d\d?{_GAP})?{_NAME}{_GAP}\d?|\d\d?\.\d\d?\.", re.ASCII)
_SERIAL = re.compile(r"([3-7]\d{4})(?:[.,]\d+)?", re.ASCII)
_SERIAL_ZERO = date(1899, 12, 30)
_LONGEST = 80
_ZONED = ("Z", "UTC", "+00", "+0000", "+00:00", "/")  # how a stamp in UTC ends


class Span(NamedTuple):
    """A day, ISO week, month, quarter or range of days; both ends belong to it."""

    first: date
    last: date

    def __str__(self) -> str:
        days = self.days
        if days == 1:
            return self.first.isoformat()
        if days == 7 and self.first.weekday() == 0:
            return "{}-W{:02}".format(*self.first.isocalendar())
        if self == _months(self.first.year, self.first.month):
            return self.first.isoformat()[:7]
        if self.first.month % 3 == 1 and self == _months(self.first.year, self.first.month, 3):
            return f"{self.first.year}-Q{self.first.month // 3 + 1}"
        return f"{self.first} to {self.last}"

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    def overlap(self, other: "Span") -> "Span | None":
        first, last = max(self.first, other.first), min(self.last, other.last)
        return Span(first, last) if first <= last else None

    def contains(self, other: "Span") -> bool:
        return self.first <= other.first and other.last <= self.last


def fold(text: str) -> str:
    """Lower case, without accents, with single spaces: the form in which words are compared."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text.translate({0x2010: "-", 0x2011: "-", 0x2013: "-"}))
        text = "".join(char for char in text if unicodedata.category(char) not in ("Mn", "Cf"))
    return " ".join(text.casefold().split())


def _day(day: date) -> Span:
    return Span(day, day)


def _months(year: int, month: int, count: int = 1) -> Span:
    last = month + count - 1
    return Span(date(year, month, 1), date(year, last, calendar.monthrange(year, last)[1]))


def month_of(day: date) -> Span:
    return _months(day.year, day.month)


def _week(year: int, week: int) -> Span:
    return Span(date.fromisocalendar(year, week, 1), date.fromisocalendar(year, week, 7))


def _full_year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else 2000 + int(digits) - 100 * (int(digits) >= 80)


def _bare(value: object) -> str:
    """The date alone. A timestamp keeps the day on which it was written."""
    if isinstance(value, str) and (stamp := _USUAL_STAMP.fullmatch(value)):
        return stamp[1]  # a large file may have a different one in each row
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if not isinstance(value, str | int | float) or len(text := str(value).strip()) > _LONGEST:
        return ""
    text = fold(text).lstrip("'")
    if prefix := _PREFIX.match(text):
        text = text[prefix.end() :]
    return _TIME.sub("", text)


def _match_form(text: str) -> dict[str, str] | None:
    return next((match.groupdict() for form in _FORMS if (match := form.fullmatch(text))), None)


def lacks_year(value: object) -> bool:
    """Whether this is a month, week or quarter alone, such as Jan or KW 5."""
    return bool(_YEARLESS.fullmatch(_bare(value)))


def _from_ticks(match: re.Match[str]) -> date:
    minutes = 0
    if match[3]:
        # Microsoft writes the offset as hours and minutes, OData as minutes.
        hours, rest = divmod(int(match[3]), 100)
        minutes = int(match[2] + "1") * (60 * hours + rest if rest in (0, 30, 45) else int(match[3]))
    return (datetime(1970, 1, 1) + timedelta(milliseconds=int(match[1]), minutes=minutes)).date()


def _in_utc(text: str) -> datetime | None:
    """The moment of a timestamp that is in UTC."""
    with suppress(ValueError, OverflowError):
        if (match := _TICKS.fullmatch(text.lower())) and not int(match[3] or 0):
            return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=int(match[1]))
        if match := _UTC_STAMP.fullmatch(text):
            return datetime.fromisoformat(match[1]).replace(tzinfo=UTC)
    return None


class DateReader:
    """Reads the dates of one table, which settle the order of day and month for each other.

    With `weeks`, 202705 and 05/2027 are weeks and not months. The `horizon` tells a two-digit year from a
    day, and a spreadsheet's day count from any other number; it never decides between day and month.
    A timestamp in UTC counts for its day in the plant's `zone`.
    """

    def __init__(
        self,
        values: Iterable[object],
        date_order: str | None = None,
        *,
        horizon: Span | None = None,
        weeks: bool = False,
        zone: str | None = None,
    ) -> None:
        self._zone = ZoneInfo(zone) if zone else None
        self._horizon = horizon
        self._weeks = weeks
        self._spans: dict[str, Span] = {}
        self._order = date_order
        self._reason = "options.reading.date_order says"
        texts = dict.fromkeys(value for value in values if isinstance(value, str))
        self._zoned = [text for text in texts if text.endswith(_ZONED)]
        if date_order:
            return
        proofs: dict[str, list[str]] = {order: [] for order in _ORDER_NAMES}
        for text in dict.fromkeys(map(_bare, texts)):
            match = _NUMERIC_DAY.fullmatch(text)
            if match and len(readings := self._readings(match)) == 1:
                proofs[next(iter(readings))].append(text)
        likeliest = max(proofs, key=lambda order: len(proofs[order]))
        if proofs[likeliest]:
            self._order, self._reason = likeliest, f"{shown(proofs[likeliest][0])} shows"

    def ask_for_zone(self, source: str, part: str) -> None:
        """Midnight in Berlin is 23:00 UTC on the day before, and some ERPs export it so."""
        moments = {} if self._zone else {text: own for text in self._zoned[:1000] if (own := _in_utc(text))}
        late = [
            text for text, own in moments.items() if own.hour >= 11 and not (own.minute % 30 or own.second)
        ]
        clocks = {moments[text].time() for text in late}
        if 2 * len(late) <= len(moments) or len(clocks) > 2 or clocks == {time(12)}:
            return
        zones = [own for own in _ZONES if moments[late[0]].astimezone(ZoneInfo(own)).time() == time()]
        setting = ("plant", "calendar", "time_zone")
        ask(
            "time_zone",
            pointer(part),
            f"{source}: {shown(late[0])} may be the plant's next midnight. What is its time_zone?",
            *(choice(own, *setting, own) for own in zones),
            choice("Another zone, such as Europe/Lisbon", *setting, None),
            choice("UTC: the days are as written", *setting, "UTC"),
        )

    def span(self, value: object) -> Span | None:
        """The same as `read`, but None for what cannot be read."""
        try:
            return self.read(value)
        except UnreadableError:
            return None

    def read(self, value: object) -> Span:
        if self._zone and isinstance(value, str) and value.endswith(_ZONED) and (moment := _in_utc(value)):
            with suppress(OverflowError):
                return _day(moment.astimezone(self._zone).date())
        text = _bare(value)
        if text not in self._spans:  # many timestamps share a day
            self._spans[text] = self._read(text, value)
        return self._spans[text]

    def read_for(self, horizon: Span, value: object) -> Span:
        """The same, but day and month may be swapped if both readings lie on one side of the horizon."""
        try:
            return self.read(value)
        except UnreadableError:
            first, last = (DateReader((), own, horizon=self._horizon).span(value) for own in ("dmy", "mdy"))
            if first and last and not Span(min(first, last).first, max(first, last).last).overlap(horizon):
                return min(first, last)
            raise

    def _read(self, text: str, value: object) -> Span:
        if match := _NUMERIC_DAY.fullmatch(text):
            return _day(self._read_numeric_day(match))
        if (match := _RANGE.fullmatch(text)) and (start := self.read(match[1])) <= (
            end := self.read(match[2])
        ):
            return Span(start.first, end.last)
        try:
            if match := _TICKS.fullmatch(text):
                return _day(_from_ticks(match))
            if fields := _match_form(text):
                return self._build(fields, value)
        except UnreadableError:
            raise
        except (ValueError, OverflowError):
            raise UnreadableError("not_a_date", f"{shown(value)} is not in the calendar.") from None
        if match := _SERIAL.fullmatch(text):
            day = _SERIAL_ZERO + timedelta(int(match[1]))
            if self._horizon and self._is_near(day.year, 2):
                return _day(day)
        if lacks_year(value) or _YEARLESS_DAY.fullmatch(text):
            raise UnreadableError("missing_year", f"{shown(value)} has no year; add it.")
        raise broken_cell(str(value)) or UnreadableError(
            "not_a_date",
            f"{shown(value)} is not a period or a date; write it like 2027-01, 2027-W05 or 2027-01-31.",
        )

    def recognises(self, value: object) -> bool:
        """Whether the value is written like a date, even one that is impossible or ambiguous."""
        text = _bare(value)
        return bool(
            text in self._spans or _NUMERIC_DAY.fullmatch(text) or _match_form(text) or self.span(value)
        )

    def _is_near(self, year: int, years: int) -> bool:
        horizon = self._horizon
        return not horizon or horizon.first.year - years <= year <= horizon.last.year + years

    def _build(self, fields: dict[str, str], value: object) -> Span:
        year = _full_year(fields["year"])
        if "quarter" in fields:
            return _months(year, 3 * int(fields["quarter"]) - 2, 3)
        if fields.get("weekday"):
            return _day(date.fromisocalendar(year, int(fields["week"]), int(fields["weekday"])))
        if "week" in fields or ("number" in fields and self._weeks):
            return _week(year, int(fields.get("week") or fields["number"]))
        month = _MONTHS[fields["name"]] if "name" in fields else int(fields.get("month") or fields["number"])
        if "day" in fields:
            return _day(date(year, month, int(fields["day"])))
        # 01/27 is a day as easily as a month, so only the horizon's own years count.
        is_clear = self._horizon and self._is_near(year, 0) if "number" in fields else self._is_near(year, 3)
        if len(fields["year"]) == 2 and not is_clear:
            raise UnreadableError(
                "missing_year", f"{shown(value)} may be a day without its year; write the year in full."
            )
        if month > 12 and "number" in fields:
            raise UnreadableError(
                "not_a_date",
                f"{shown(value)} is not a month. Are the numbered_periods weeks?",
                {"They are weeks": ("numbered_periods", "weeks")},
            )
        return _months(year, month)

    def _readings(self, match: re.Match[str]) -> dict[str, date]:
        a, separator, b, c = match.groups()
        candidates = {"dmy": (c, b, a), "mdy": (c, a, b)}
        if len(a) == len(c) == 2 and (separator == "-" or self._order == "ymd"):
            candidates["ymd"] = (a, b, c)
        readings = {}
        for order, (year, month, day) in candidates.items():
            with suppress(ValueError):
                readings[order] = date(_full_year(year), int(month), int(day))
        near = {order: day for order, day in readings.items() if self._is_near(day.year, 1)}
        return near if near and not self._order else readings

    def _read_numeric_day(self, match: re.Match[str]) -> date:
        readings, text = self._readings(match), shown(match[0])
        if not readings:
            raise UnreadableError("not_a_date", f"{text} is not in the calendar.")
        if self._order in readings:
            return readings[self._order]
        if self._order:
            raise UnreadableError(
                "mixed_date_orders",
                f"{text} is not a date if dates are written {_ORDER_NAMES[self._order]}, as {self._reason}; "
                "write all dates the same way.",
            )
        if match[2] == "." and "dmy" in readings:  # no country puts the month first between points
            return readings["dmy"]
        if len(set(readings.values())) > 1:
            meanings = ", ".join(f"{day} with the {_ORDER_NAMES[order]}" for order, day in readings.items())
            raise UnreadableError(
                "ambiguous_date",
                f"{text} is ambiguous: {meanings}. Which is the date_order?",
                {
                    f"{_ORDER_NAMES[own].capitalize()}: {day}": ("date_order", own)
                    for own, day in readings.items()
                },
            )
        return next(iter(readings.values()))
