"""The body of all four POST routes."""

from typing import Any

from marshmallow import Schema

from lotplan.domain import HEURISTICS, Options
from lotplan.reading.lead_acid import LeadAcidPlant, is_lead_acid
from lotplan.reading.schemas.containers import ById, Record
from lotplan.reading.schemas.field_faults import invalid
from lotplan.reading.schemas.fields import Choice, Described, Flag, JsonSchema, Metadata, Number, Whole
from lotplan.reading.schemas.parts import (
    NumberedReceipts,
    Orders,
    PreviousOrders,
    Quantities,
    Receipts,
    Stock,
)
from lotplan.reading.schemas.periods import Periods
from lotplan.reading.schemas.plant import PlantSchema
from lotplan.reading.schemas.reading import ReadingSchema

FORMAT_VERSION = 1


class _Version(Whole):
    def read(self, value: Any) -> int:
        if (version := super().read(value)) != FORMAT_VERSION:
            message = f"This release reads format_version {FORMAT_VERSION}; for {version}, upgrade lotplan."
            raise invalid("unknown_version", message)
        return version

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return super().shape(components) | {"maximum": FORMAT_VERSION}


class _Plant(Described):
    general, lead_acid = Record(PlantSchema), LeadAcidPlant()

    def read(self, value: Any) -> Any:
        return (self.lead_acid if is_lead_acid(value) else self.general).read(value)

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"anyOf": [self.general.shape(components), self.lead_acid.shape(components)]}


class OptionsSchema(Schema):
    """How to plan. A route ignores the options that it has no use for."""

    time_limit_seconds = Number(
        "Seconds for the whole request, from parsing to answer.",
        above_zero=True,
        default=Options.time_limit_seconds,
    )
    gap = Number("Stop once (cost − bound) / cost is at most this.", most=1, default=Options.gap)
    method = Choice(
        HEURISTICS,
        "For /plan/heuristic: a search, the published EPQ procedure, or what an MRP run would do.",
        default=Options.method,
    )
    engine = Choice(("auto", "cbc"), "With cbc, plan and prove without HiGHS.", default=Options.engine)
    z = Number(
        "For epq: 0 starts a lot as stock runs out, 1 has it ready by then.", most=1, default=Options.z
    )
    periods_of_supply = ById(
        "item", Whole(least=1), "For epq: item id → periods that a lot covers, in place of the formula."
    )
    warm_start = Orders(
        "Orders, such as last night's, as a hint. What does not fit is a warning.", nullable=True
    )
    frozen_periods = Whole(
        "In the first so many periods, the lots are those of previous_orders and firm_orders.", default=0
    )
    stability = Number(
        "With previous_orders: the share of (total − variable) that changing fewer lots may cost.",
        default=Options.stability,
    )
    details = Flag("If false, warnings is empty and attention alone tells of them.", default=Options.details)
    pegging = Flag("List with each order the end demand that it serves.", default=Options.pegging)
    reading = Record(ReadingSchema)


class RequestSchema(Schema):
    """A plant, a horizon and what is asked of them. Any number may also be sent as a string."""

    format_version = _Version("The version of this format.", least=1, default=FORMAT_VERSION)
    periods = Periods("The periods' labels, in order, or a calendar.", required=True)
    plant = _Plant("The plant, in the general form or as a lead-acid battery plant.", required=True)
    opening_stock = Stock(
        "Item id → units at the start. Negative stock is demand in the first period.", nullable=True
    )
    demand = Quantities("Units that customers want: item id → one number a period, or rows.")
    forecast = Quantities(
        "Units expected, in the forms of demand, which consumes them. What remains is added to the demand.",
        nullable=True,
    )
    receipts = Receipts("Units under way, which take no money, components or hours.", nullable=True)
    numbered_receipts = NumberedReceipts(
        "The part of receipts that has order numbers, as /validate gives it. It adds nothing to them.",
        nullable=True,
    )
    firm_orders = Orders(
        "Orders that the plan must contain. The planner may add to their lots.", nullable=True
    )
    previous_orders = PreviousOrders(
        "The plan that people are working to. What is gone or released is left out with a warning.",
        nullable=True,
    )
    orders = Orders("For /cost: the plan to price, firm orders included.", nullable=True)
    options = Record(OptionsSchema, nullable=True)
    metadata = Metadata("Any object; the answer echoes it.", nullable=True)
