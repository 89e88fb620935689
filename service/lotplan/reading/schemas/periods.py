"""`periods`: a list of labels, or a calendar that is turned into one."""

from typing import Any

from marshmallow import Schema

from lotplan.domain import Finding
from lotplan.reading.errors import shown, too_large
from lotplan.reading.limits import MAX_PERIODS
from lotplan.reading.schemas.containers import ListOf, Record
from lotplan.reading.schemas.field_faults import FieldFault, invalid, raise_any
from lotplan.reading.schemas.fields import Choice, Described, JsonSchema, Text, Whole
from lotplan.reading.schemas.scope import scope
from lotplan.reading.values.dates import DateReader, Span
from lotplan.reading.values.horizon import Horizon, calendar_spans
from lotplan.reading.values.numbers import UnreadableError


class _Start(Text):
    def read(self, value: Any) -> Any:
        try:
            return _dates([super().read(value)]).read(value)
        except UnreadableError as error:
            raise invalid(error.code, str(error)) from None


class _Count(Whole):
    def read(self, value: Any) -> int:
        scope().period_count = _within_limit(super().read(value), "/periods/count")
        return super().read(value)

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return super().shape(components) | {"maximum": MAX_PERIODS}


class CalendarSchema(Schema):
    """Months, ISO weeks or days, labelled 2027-01, 2026-W53 or 2027-01-01."""

    start = _Start("The first day, such as 2027-01-01.", required=True)
    count = _Count("How many periods.", least=1, required=True)
    length = Choice(("month", "week", "day"), "How long each period is.", required=True)


class Periods(Described):
    """Reading this field also tells the scope what the periods are."""

    labels = ListOf(Text(), at_least_one=True)
    calendar = Record(CalendarSchema)

    def read(self, value: Any) -> list[str]:
        if isinstance(value, dict):
            labels = _labels_of(**self.calendar.read(value))
        elif isinstance(value, list):
            scope().period_count = _within_limit(len(value), "/periods") or None
            labels = self.labels.read(value)
            raise_any(
                FieldFault("duplicate_id", f"The period {shown(label)} is listed twice; list it once.", (t,))
                for t, label in enumerate(labels)
                if labels.index(label) < t
            )
        else:
            example = '{"start": "2027-01-01", "count": 12, "length": "month"}'
            raise invalid("wrong_type", f"Expected an array of labels or {example}, not {shown(value)}.")
        scope().horizon = horizon = Horizon(labels, _dates(labels))
        if horizon.disorder:
            message = "The period {} is listed before {}. The periods are planned in the order of the list."
            scope().warnings.append(Finding(code="period_order", message=message.format(*horizon.disorder)))
        return labels

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        labels = self.labels.shape(components) | {"maxItems": MAX_PERIODS, "uniqueItems": True}
        return {"anyOf": [labels, self.calendar.shape(components)]}


def _labels_of(start: Span, count: int, length: str) -> list[str]:
    try:
        spans = calendar_spans(start.first, count, length)
    except OverflowError:
        raise invalid(
            "out_of_range", "The calendar runs past the year 9998; start earlier.", "start"
        ) from None
    if spans[0].first != start.first:
        message = f"The calendar starts on {spans[0].first}, the first day of the {length} of {start.first}."
        scope().warnings.append(Finding(code="calendar_start", period=str(spans[0]), message=message))
    return [str(span) for span in spans]


def _dates(values: list[str]) -> DateReader:
    reading = scope().reading
    return DateReader(values, reading.get("date_order"), weeks=reading.get("numbered_periods") == "weeks")


def _within_limit(count: int, path: str) -> int:
    if count > MAX_PERIODS:
        raise too_large(path, count, "periods", MAX_PERIODS)
    return count
