"""The periods that a table's cells or headings stand for."""

import re
from collections.abc import Collection, Iterable

from lotplan.reading.dates import DateReader, Span, fold, lacks_year
from lotplan.reading.numbers import UnreadableError
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.table import Cell, Known, text_of

_YEAR_ALONE = re.compile(r"(?<![\w./-])20\d\d(?![\w/-]|\.\d)")


def is_year(text: str) -> bool:
    return bool(re.fullmatch(r"20\d\d", text))


def with_year(text: str, year: str, *, weeks: bool = False) -> str:
    """Jan, KW 5 or 5, joined to a year that stands in another cell."""
    if year and re.fullmatch(r"\d\d?", text):
        return f"{year}-{'W' if weeks else 'M'}{text}"
    return f"{text} {year}" if year and lacks_year(text) else text


def implied_year(titles: Iterable[str], horizon: Span | None) -> str:
    """The year of months that name none, if the title and the horizon leave only one."""
    if not horizon:
        return ""
    years = {str(year) for year in range(horizon.first.year, horizon.last.year + 1)}
    named = {year for title in titles for year in _YEAR_ALONE.findall(title)}
    choice = named or years
    return next(iter(choice)) if len(choice) == 1 and choice <= years else ""


class PeriodLike(dict[Cell, bool]):
    """`period_like[cell]`: whether the cell is written like a period, rightly or not."""

    def __init__(self, known: Known) -> None:
        super().__init__(dict.fromkeys(known.periods, True))
        self._dates = DateReader((), horizon=known.horizon)

    def __missing__(self, cell: Cell) -> bool:
        text = text_of(cell)
        self[cell] = bool(text) and (self.get(text) or self._dates.recognises(text) or lacks_year(text))
        return self[cell]


class PeriodReader:
    """Reads the periods of one table: a label of the request as it is, and anything else as a date."""

    def __init__(self, texts: Collection[str], known: Known, options: ReadingOptions, weeks: bool) -> None:
        self._known = known
        if options.numbered_periods:
            weeks = options.numbered_periods == "weeks"
        elif known.horizon and (known.horizon.last - known.horizon.first).days < 7 * len(known.periods):
            weeks = weeks or any(map(_is_only_a_week, texts))
        self._dates = DateReader(texts, options.date_order, horizon=known.horizon, weeks=weeks)
        self.assumption = self._dates.assumption
        labels = () if weeks and known.horizon else known.periods  # week 2027-05 is not the month 2027-05
        self._labels = {fold(label): label for label in labels} | {label: label for label in labels}

    def read(self, text: str) -> str | Span:
        label = self._labels.get(text) or self._labels.get(text.removeprefix("'"))
        if label or not self._known.horizon:
            return label or self._labels.get(fold(text), text)
        return self._dates.read(text)

    def span(self, text: str) -> Span | None:
        try:
            return self._dates.read(text)
        except UnreadableError:
            return None


def _is_only_a_week(text: str) -> bool:
    return bool(re.fullmatch(r"20\d\d[ ./_-]?(1[3-9]|[2-5]\d)|(1[3-9]|[2-5]\d)[ ./_-]20\d\d", text))
