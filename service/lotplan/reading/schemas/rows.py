"""Rows in JSON: a quantity of an item at a time, and what else a receipt or an order may say."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, ClassVar

from marshmallow import Schema, validates_schema

from lotplan.reading.errors import shown
from lotplan.reading.limits import MAX_NEED, MAX_NUMBER, MAX_TEXT
from lotplan.reading.schemas.field_faults import invalid
from lotplan.reading.schemas.fields import Anything, Flag, Number, Text

_IGNORED = "Ignored, so that an answer's orders can be posted as they are."
_OF_ANSWERS = (
    *("type", "due", "gross_quantity", "pegging", "runs", "run_sizes", "setup_only", "due_date"),
    *("unit", "unit_cost", "amount", "hours", "order_quantity", "order_unit", "supplier", "sku", "from_site"),
)
_EXPIRES = "The last period or date on which it can be used. It replaces the item's shelf life."


class When(Anything):
    def __init__(self, about: str) -> None:
        super().__init__(about, "string", "integer")

    def read(self, value: Any) -> str | int:
        if type(value) not in (str, int):
            raise invalid("wrong_type", f"Expected a period's label or a date, not {shown(value)}.")
        return value


class Code(Text):
    """Text that an ERP may send as an integer, or leave empty."""

    fixed_shape: ClassVar = {"type": ["string", "integer"], "maxLength": MAX_TEXT}

    def read(self, value: Any) -> Any:
        return None if value == "" else super().read(str(value) if type(value) is int else value)


class _ItemRowSchema(Schema):
    item = Text("The item's id or, with a site, its number.", required=True)
    site = Code("Where the item is.")
    quantity = Number("Units; a negative row is netted against the others.", least=-MAX_NUMBER, required=True)


class StockRowSchema(_ItemRowSchema):
    """Units of an item that are on hand at the start."""

    expires = When(_EXPIRES)


class RowSchema(_ItemRowSchema):
    """A quantity of an item in a `period` or on a `date`. Rows for one item and period add up."""

    period = When("A period's label, or a month or week of the calendar.")
    date = When("A day, where the periods are a calendar. Beside a period, it must fall in that.")

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _has_a_time(self, _: Any, sent: Mapping[str, Any], **__: Any) -> None:
        if "period" not in sent and "date" not in sent:
            raise invalid("period_or_date", "This row has neither period nor date; give it one.")


class DemandSchema(RowSchema):
    """Units of an item that a customer wants in a `period` or on a `date`."""

    id = Code("The order's number, which its lines may share. A row with one gets a promise.")
    customer = Code("Whose order it is.")
    priority = Number("Smaller comes first, and none last. At most five values.", least=-MAX_NUMBER)
    delivered = Number("Units of the order that have gone, beside quantity. They consume the forecast too.")


class ReceiptSchema(RowSchema):
    """Units of an item that arrive in a `period` or on a `date`."""

    id = Code("The order's number in the ERP.")
    line = Code("The key of the planned order that it came from, which is thereby released.")
    expires = When(_EXPIRES)
    start_date = When("When its production starts. If that is to come, a made item's row is a firm order.")
    started = Flag("If false, a made item's row is a firm order, which needs its components and hours.")


class OrderSchema(RowSchema):
    """Good units of an item, started in a `period` or on a `date`. One source's in a period are a lot."""

    quantity = Number("Good units.", most=MAX_NEED, required=True)
    source = Text("The id of one of the item's sources; by default the first.")
    carried_over = Flag("The lot continues a set-up. Ignored in firm_orders.")
    id = Code("In firm_orders: its number in the ERP. The order comes back as a row of its own.")
    exact = Flag("In firm_orders: nothing is added to this lot. A quantity of 0 then closes it.")
    line = Code("The key that an answer gave it. A firm order with a previous order's key releases that.")
    start_date = When("In previous_orders: it finds the lot's period, where the periods' bounds have moved.")

    firm = Anything(_IGNORED)

    class Meta:
        include = MappingProxyType({name: Anything(_IGNORED) for name in _OF_ANSWERS})


class PreviousOrderSchema(OrderSchema):
    """An order of the plan that people are working to."""

    firm = Flag("It is a firm order too, unless it has an id: then firm_orders says whether it still is.")  # type: ignore[assignment]
    released = Flag("Whether it has become a receipt, and is left out. By default the receipts show that.")
