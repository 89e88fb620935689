"""`plant.calendar`: the days that have hours, and over which a month's or a week's quantity is spread."""

from typing import Any

from marshmallow import Schema

from lotplan.reading.errors import shown
from lotplan.reading.schemas.containers import ListOf, Record, read_each
from lotplan.reading.schemas.field_faults import invalid
from lotplan.reading.schemas.fields import Choice, Text
from lotplan.reading.schemas.scope import scope
from lotplan.reading.values.dates import DateReader
from lotplan.reading.values.numbers import UnreadableError
from lotplan.reading.values.working_days import WEEKDAYS


class _Days(ListOf):
    def read(self, value: Any) -> list[str]:
        texts = super().read(value)
        dates = DateReader(texts, scope().reading.get("date_order"))

        def read(_: int, text: str) -> str:
            try:
                span = dates.read(text)
            except UnreadableError as error:
                raise invalid(error.code, str(error)) from None
            if span.days > 1:
                raise invalid("not_a_date", f"{shown(text)} is more than one day; list its days.")
            return str(span)

        return read_each(enumerate(texts), read)


class WorkingDaysSchema(Schema):
    """The days on which the plant works."""

    working_days = ListOf(
        Choice(WEEKDAYS), "Days of the week.", at_least_one=True, default=list(WEEKDAYS[:5])
    )
    holidays = _Days(Text(), "Dates without work, such as 2027-12-25.", nullable=True)


def calendar_field() -> Record:
    return Record(
        WorkingDaysSchema,
        "The days for hours_per_day, and for spreading a forecast or a month's demand.",
        nullable=True,
    )
