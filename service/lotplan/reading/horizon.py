"""The periods of a request and, where they are a calendar, the days that each one covers."""

from bisect import bisect_right
from calendar import monthrange
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

from lotplan.reading.dates import DateReader, Span
from lotplan.reading.errors import nearest, shown
from lotplan.reading.numbers import UnreadableError

BEFORE, AFTER = -1, -2
"""Where a date outside the horizon falls."""

_DAY = timedelta(days=1)


class Horizon:
    def __init__(self, labels: Sequence[str], dates: DateReader) -> None:
        self.labels = labels
        self.index = {label: t for t, label in enumerate(labels)}
        self.disorder: tuple[str, str] | None = None  # two calendar labels that do not ascend
        self._spans = self._read_spans(dates)
        self._firsts = [span.first for span in self._spans]
        self.span = Span(self._spans[0].first, self._spans[-1].last) if self._spans else None

    def locate(self, when: str | Span) -> tuple[int, bool]:
        """The period of a label or of some days, and whether those days reach beyond that period."""
        if isinstance(when, str) or self.span is None:
            if when not in self.index:
                raise self._unknown(str(when))
            return self.index[str(when)], False
        if when.last < self.span.first:
            return BEFORE, False
        if when.first > self.span.last:
            return AFTER, False
        t = max(0, bisect_right(self._firsts, when.first) - 1)
        period = self._spans[t]
        if period.contains(when):
            return t, False
        if when.first > period.last:
            message = f"{when} falls between the periods {self.labels[t]} and {self.labels[t + 1]}"
            raise UnreadableError("unknown_period", f"{message}; add its period, or move the row.")
        days, room = (when.last - when.first).days + 1, (period.last - period.first).days + 1
        if days > room:
            weeks = ', or set options.reading.numbered_periods to "weeks" if it is one' if room == 7 else ""
            message = f"{when} covers more than one period; split its quantity by period{weeks}."
            raise UnreadableError("several_periods", message)
        return t, True

    @property
    def lengths(self) -> list[int]:
        """The days of each period; none if the periods are no calendar."""
        return [(span.last - span.first).days + 1 for span in self._spans]

    def _unknown(self, label: str) -> UnreadableError:
        message = f"There is no period {shown(label)}; the nearest is {shown(nearest(label, self.index))}."
        if self.span is None:
            return UnreadableError("unknown_period", f"{message} Dates need `periods` to be a calendar.")
        return UnreadableError("unknown_period", f"{message} A date is written like 2027-01-31.")

    def _read_spans(self, dates: DateReader) -> list[Span]:
        try:
            spans = [dates.read(label) for label in self.labels]
        except UnreadableError:
            return []
        for t, (earlier, later) in enumerate(pairwise(spans)):
            if earlier.last >= later.first:
                self.disorder = self.labels[t], self.labels[t + 1]
                return []
        if len(spans) > 1 and all(span.first == span.last for span in spans):
            return _spans_from_starts([span.first for span in spans])
        return spans


def calendar_spans(start: date, count: int, length: str) -> list[Span]:
    """Months, ISO weeks or days, from the one that holds `start`. Past the year 9999 this overflows."""
    if length == "month":
        starts = [_months_later(start.replace(day=1), k) for k in range(count + 1)]
    else:
        first, days = (start - start.weekday() * _DAY, 7) if length == "week" else (start, 1)
        starts = [first + k * days * _DAY for k in range(count + 1)]
    return _between(starts)


def _spans_from_starts(starts: Sequence[date]) -> list[Span]:
    """The last period is as long as the one before it: in months, where all begin on one day of the month."""
    before, last = starts[-2:]
    try:
        if len({start.day for start in starts}) == 1:
            end = _months_later(last, 12 * (last.year - before.year) + last.month - before.month)
        else:
            end = last + (last - before)
    except OverflowError:
        end = date.max
    return _between([*starts, end])


def _between(starts: Sequence[date]) -> list[Span]:
    return [Span(start, following - _DAY) for start, following in pairwise(starts)]


def _months_later(day: date, months: int) -> date:
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    if year > date.max.year:
        raise OverflowError
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
