"""`periods`: a list of labels, or a calendar that is turned into one."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from marshmallow import Schema, validates_schema

from lotplan.reading.errors import shown, too_large
from lotplan.reading.json_text import Loaded
from lotplan.reading.limits import MAX_PERIODS
from lotplan.reading.schemas.answers import answer_to
from lotplan.reading.schemas.calendar import Dated, Day
from lotplan.reading.schemas.containers import ListOf, Record
from lotplan.reading.schemas.field_faults import FieldFault, invalid, raise_any
from lotplan.reading.schemas.fields import Choice, Described, JsonSchema, Text, Whole, unreadable
from lotplan.reading.schemas.scope import scope
from lotplan.reading.values.dates import DateReader, Span
from lotplan.reading.values.horizon import Horizon, calendar_spans
from lotplan.reading.values.numbers import UnreadableError

_LENGTHS = ("month", "week", "day")
_LONGEST_OPEN = {"month": 36, "week": 156, "day": MAX_PERIODS}  # an open horizon is cut to its demand later
_WEEKS_OF_DAYS, _WEEKS = 3, 10


class _Start(Text):
    def read(self, value: Any) -> date:  # type: ignore[override]
        try:
            return _dates([super().read(value)]).read(value).first
        except UnreadableError as error:
            raise unreadable(error) from None


class _Count(Whole):
    def read(self, value: Any) -> int:
        return _within_limit(
            super().read(value), "/periods" + "/count" * isinstance(self.parent, CalendarSchema)
        )

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return super().shape(components) | {"maximum": MAX_PERIODS}


class SpanSchema(Schema):
    """Periods of one length. They begin where the last span ended."""

    count = _Count("How many periods.", least=1, required=True)
    length = Choice(_LENGTHS, "How long each is.", required=True)


class CalendarSchema(Schema):
    """Months, ISO weeks or days, labelled 2027-01, 2026-W53 or 2027-01-01. With `start` alone: days, then
    weeks, then months, as far as the demand reaches."""

    start = _Start(
        "The first day. Inside a week or month, the first period is the rest of it.", required=True
    )
    count = _Count("How many periods; by default as many as the demand needs.", least=1)
    length = Choice(_LENGTHS, "How long each period is.")
    spans = ListOf(
        Record(SpanSchema),
        "In place of count and length: several of them. The labels are the periods' first dates.",
        at_least_one=True,
    )

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _has_one_form(self, _: Loaded, sent: Loaded, **__: Any) -> None:
        if "spans" in sent and ("count" in sent or "length" in sent):
            raise invalid(
                "count_or_spans", "spans stands in place of count and length; give one form.", "spans"
            )
        if "count" in sent and "length" not in sent:
            raise invalid("missing_field", "length is missing; add it, as month, week or day.", "length")


class DaysOfPeriodSchema(Schema):
    """A period's first and last day."""

    start = Day(required=True)
    end = Day(required=True)


class PeriodDates(Dated):
    def __init__(self, about: str) -> None:
        super().__init__(Record(DaysOfPeriodSchema), about)

    def read(self, value: Any) -> list[Span]:
        spans = [Span(*map(date.fromisoformat, (days["start"], days["end"]))) for days in super().read(value)]
        if any(span.days < 1 for span in spans) or any(a.last >= b.first for a, b in pairwise(spans)):
            raise invalid("out_of_range", "These dates do not ascend; list each period's own, in order.")
        return spans


class Periods(Described):
    """Reading this field also tells the scope what the periods are."""

    labels = ListOf(Text(), at_least_one=True)
    calendar = Record(CalendarSchema)

    def read(self, value: Any) -> list[str]:
        known = scope()
        if isinstance(value, dict):
            known.calendar_form = form = self.calendar.read(value)
            labels, spans = _periods_of(form)
            known.period_count, known.horizon = len(labels), Horizon(labels, _dates(labels), spans)
        elif isinstance(value, list):
            known.period_count = _within_limit(len(value), "/periods") or None
            known.horizon = _listed(labels := self.labels.read(value), known.period_dates)
        else:
            example = '{"start": "2027-01-01", "count": 12, "length": "month"}'
            raise invalid("wrong_type", f"Expected an array of labels or {example}, not {shown(value)}.")
        if known.least_periods > len(labels):
            known.period_count, known.horizon = (
                known.least_periods,
                known.horizon.lengthened(known.least_periods),
            )
        return list(known.horizon.labels)

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        labels = self.labels.shape(components) | {"maxItems": MAX_PERIODS, "uniqueItems": True}
        return {"anyOf": [labels, self.calendar.shape(components)]}


def _listed(labels: list[str], given: Sequence[Span]) -> Horizon:
    raise_any(
        FieldFault("duplicate_id", f"The period {shown(label)} is listed twice; list it once.", (t,))
        for t, label in enumerate(labels)
        if labels.index(label) < t
    )
    horizon = Horizon(labels, _dates(labels), given)
    if given and not (len(given) == len(labels) and all(map(Span.overlap, horizon.as_written, given))):
        raise invalid("wrong_length", "period_dates is not of these periods; correct it, or leave it out.")
    if horizon.disorder:
        message = "The period {} is listed before {}. Put the periods in order, and the arrays with them."
        labelled = {"as_given": "Plan them in the order of the list"}
        answer_to("period_order", "/periods", message.format(*horizon.disorder), labelled)
    return horizon


def spans_of(form: Mapping[str, Any]) -> list[Loaded]:
    """A calendar's counts and lengths. Chosen days end on a Sunday, so that bounds move only on Mondays."""
    if "length" in form:
        return [{"count": form.get("count", _LONGEST_OPEN[form["length"]]), "length": form["length"]}]
    days = 7 * _WEEKS_OF_DAYS - form["start"].weekday()
    chosen = {"day": days, "week": _WEEKS, "month": _LONGEST_OPEN["month"]}
    return form.get("spans") or [{"count": count, "length": length} for length, count in chosen.items()]


def _periods_of(form: Loaded) -> tuple[list[str], list[Span]]:
    _within_limit(sum(span["count"] for span in spans_of(form)), "/periods/spans")
    labels, spans, start = list[str](), list[Span](), form["start"]
    try:
        for span in spans_of(form):
            whole = calendar_spans(start, span["count"], span["length"])
            spans += [Span(start, whole[0].last), *whole[1:]]
            labels += map(str, whole)
            start = whole[-1].last + timedelta(1)
    except OverflowError:
        raise invalid(
            "out_of_range", "The calendar runs past the year 9998; start earlier.", "start"
        ) from None
    return labels if "length" in form else [span.first.isoformat() for span in spans], spans


def _dates(values: list[str]) -> DateReader:
    reading = scope().reading
    return DateReader(values, reading.get("date_order"), weeks=reading.get("numbered_periods") == "weeks")


def _within_limit(count: int, path: str) -> int:
    if count > MAX_PERIODS:
        raise too_large(path, count, "periods", MAX_PERIODS)
    return count
