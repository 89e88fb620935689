"""The body of the POST routes."""

from typing import Any

from marshmallow import Schema

from lotplan.domain import METHODS, Options
from lotplan.domain.options import LISTS
from lotplan.reading.errors import too_large
from lotplan.reading.lead_acid import LeadAcidPlant, is_lead_acid
from lotplan.reading.limits import MAX_SCENARIOS
from lotplan.reading.schemas.answers import AnswersSchema
from lotplan.reading.schemas.containers import ById, ListOf, Record
from lotplan.reading.schemas.field_faults import invalid, raise_any
from lotplan.reading.schemas.fields import Choice, Described, Flag, JsonSchema, Metadata, Number, Text, Whole
from lotplan.reading.schemas.parts import Quantities, Rows, Stock
from lotplan.reading.schemas.periods import PeriodDates, Periods
from lotplan.reading.schemas.plant import PlantSchema, cycles_of
from lotplan.reading.schemas.reading import ReadingSchema
from lotplan.reading.schemas.rows import (
    Code,
    DemandSchema,
    OrderSchema,
    PreviousOrderSchema,
    ReceiptSchema,
    RowSchema,
)
from lotplan.reading.schemas.scope import scope
from lotplan.reading.schemas.sites import with_transfers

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
        if scope().defers_plant:
            return value
        plant = (self.lead_acid if is_lead_acid(value) else self.general).read(value)
        linked = with_transfers(plant) if "lanes" in plant else plant
        if linked is not plant:
            raise_any(fault._replace(steps=("lanes",)) for fault in cycles_of(linked))
        listing = (item for item in linked["items"] if "sources" in item and id(item) not in scope().valid)
        scope().sources |= {
            item["id"]: dict.fromkeys(way["id"] for way in item["sources"]) for item in listing
        }
        return plant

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
        METHODS,
        "For /plan/heuristic: a search, the published EPQ procedure, or what an MRP run would do. /what-if "
        "also takes optimal.",
        default=Options.method,
    )
    engine = Choice(("auto", "cbc"), "With cbc, plan and prove without HiGHS.", default=Options.engine)
    z = Number(
        "For epq: 0 starts a lot as stock runs out, 1 has it ready by then.", most=1, default=Options.z
    )
    periods_of_supply = ById(
        "item", Whole(least=1), "For epq: item id → periods that a lot covers, in place of the formula."
    )
    warm_start = Rows(OrderSchema, "Orders, such as last night's, as a hint. What does not fit is a warning.")
    frozen_periods = Whole(
        "In the first so many periods, the lots are those of previous_orders and firm_orders.", default=0
    )
    stability = Number(
        "With previous_orders: the share of (total − variable) that changing fewer lots may cost.",
        default=Options.stability,
    )
    details = Flag("If false, warnings is empty and attention alone tells of them.", default=Options.details)
    pegging = Flag("List with each order the end demand that it serves.", default=Options.pegging)
    list = Choice(LISTS, "What a CSV answer holds.", default=Options.list)
    terms = Flag("For /validate: also give the request in its own days, rates and dates.", default=False)
    reading = Record(ReadingSchema)
    answers = Record(AnswersSchema)


class _Unread(Described):
    """What is read once the request that it changes has been. It has the shape of another field."""

    def __init__(self, like: Described) -> None:
        super().__init__(like.about)
        self.like = like

    def read(self, value: Any) -> Any:
        return value

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return self.like.shape(components)


class ScenarioSchema(Schema):
    """A change to the request, whose plan is set against the request's own."""

    name = Text("Words for people.", required=True)
    plant = Metadata(
        "Merged into the plant: objects field by field, and lists of things that have an id by that id. "
        "A new id must be a whole entry. Exceptions are added; other lists are replaced."
    )
    demand = _Unread(Rows(DemandSchema, "Rows that are added."))
    receipts = _Unread(Rows(ReceiptSchema, "Rows that are added."))
    firm_orders = _Unread(Rows(OrderSchema, "Rows that are added."))
    without = ListOf(Code(), "Ids of rows of these three that are taken out first.")
    enquiry = _Unread(
        Rows(DemandSchema, "Demand that comes after all other, so that nobody is later for it.")
    )
    demand_factor = Number("Multiplies all demand and forecast, but not the enquiry.", default=1)


class _Scenarios(ListOf):
    def read(self, value: Any) -> Any:
        if isinstance(value, list) and len(value) > MAX_SCENARIOS:
            raise too_large("/scenarios", len(value), "scenarios", MAX_SCENARIOS)
        return super().read(value)

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return super().shape(components) | {"maxItems": MAX_SCENARIOS}


class RequestSchema(Schema):
    """A plant, a horizon and what is asked of them. Any number may also be sent as a string."""

    format_version = _Version("The version of this format.", least=1, default=FORMAT_VERSION)
    periods = Periods("The periods' labels, in order, or a calendar.", required=True)
    period_dates = PeriodDates(
        "With a list of labels: each period's days, where the labels do not tell them."
    )
    plant = _Plant("The plant, in the general form or as a lead-acid battery plant.", required=True)
    opening_stock = Stock(
        "Units at the start: by item id, or as rows. Negative stock is demand in the first period."
    )
    demand = Quantities(DemandSchema, "Units that customers want: item id → one number a period, or rows.")
    demand_rows = Rows(
        DemandSchema,
        "As /validate gives them: the numbers and dates of what demand holds as arrays, which they add "
        "nothing to, and the demand after the horizon.",
    )
    forecast = Quantities(
        RowSchema,
        "Units expected, in the forms of demand, which consumes them. What remains is added to the demand.",
    )
    receipts = Quantities(ReceiptSchema, "Units under way, which take no money, components or hours.")
    numbered_receipts = Rows(ReceiptSchema, "Likewise for receipts.")
    firm_orders = Rows(OrderSchema, "Orders that the plan must contain. The planner may add to their lots.")
    previous_orders = Rows(
        PreviousOrderSchema,
        "The plan that people are working to. What is gone or released is left out with a warning.",
    )
    orders = Rows(OrderSchema, "For /cost: the plan to price, firm orders included.")
    scenarios = _Scenarios(Record(ScenarioSchema), "For /what-if: changes to plan beside the request.")
    options = Record(OptionsSchema)
    metadata = Metadata("Any object; the answer echoes it.")


REQUEST = Record(RequestSchema)
