"""Rows in JSON: a quantity of an item at a time, and what else a receipt or an order may say."""

from collections.abc import Mapping
from typing import Any

from marshmallow import Schema, validates_schema

from lotplan.reading.errors import shown
from lotplan.reading.limits import MAX_NEED, MAX_NUMBER
from lotplan.reading.schemas.field_faults import invalid
from lotplan.reading.schemas.fields import Anything, Flag, JsonSchema, Number, Text

_IGNORED = "Ignored, so that an answer's orders can be posted as they are."


class _When(Anything):
    def read(self, value: Any) -> str | int:
        if type(value) not in (str, int):
            raise invalid("wrong_type", f"Expected a period's label or a date, not {shown(value)}.")
        return value


class RowSchema(Schema):
    """A quantity of an item in a `period` or on a `date`. Rows for one item and period add up."""

    item = Text("The item's id.", required=True)
    period = _When("A period's label, or a month or week of the calendar.", "string", "integer")
    date = _When("A day, where the periods are a calendar.", "string", "integer")
    quantity = Number("Units; a negative row is netted against the others.", least=-MAX_NUMBER, required=True)

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _has_one_time(self, _: Any, sent: Mapping[str, Any], **__: Any) -> None:
        if ("period" in sent) == ("date" in sent):
            found = "both period and date" if "date" in sent else "neither period nor date"
            raise invalid("period_or_date", f"This row has {found}; give it exactly one.")


class _OrderNumber(Text):
    def read(self, value: Any) -> str:
        return super().read(str(value) if type(value) is int else value)

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return super().shape(components) | {"type": ["string", "integer"]}


class ReceiptSchema(RowSchema):
    """Units of an item that arrive in a `period` or on a `date`."""

    id = _OrderNumber("The order's number in the ERP.", nullable=True)


class OrderSchema(RowSchema):
    """Good units of an item, started in a `period` or on a `date`. One source's in a period are a lot."""

    quantity = Number("Good units.", most=MAX_NEED, required=True)
    source = Text("The id of one of the item's sources; by default the first.", nullable=True)
    carried_over = Flag("The lot continues a set-up. Ignored in firm_orders.", nullable=True)
    type = Anything(_IGNORED, nullable=True)
    due = Anything(_IGNORED, nullable=True)
    gross_quantity = Anything(_IGNORED, nullable=True)
    firm = Anything(_IGNORED, nullable=True)
    pegging = Anything(_IGNORED, nullable=True)
    runs = Anything(_IGNORED, nullable=True)
    setup_only = Anything(_IGNORED, nullable=True)


class PreviousOrderSchema(OrderSchema):
    """An order of the plan that people are working to."""

    released = Flag(
        "Whether it has become a receipt, and is left out. By default the receipts show that.", nullable=True
    )
