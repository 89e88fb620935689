"""A plant in an ERP's terms, such as defaults, values and rates, put into money a period."""

from collections.abc import Iterator, Mapping, Sequence

from lotplan.domain import Finding
from lotplan.reading.errors import refusal, shown
from lotplan.reading.json_text import Loaded
from lotplan.reading.limits import MAX_NUMBER
from lotplan.reading.questions import choice
from lotplan.reading.schemas.answers import answer_to
from lotplan.reading.schemas.sources import supplies_of
from lotplan.reading.settling.values import item_values, settle_prices
from lotplan.reading.tables.notes import about_ids
from lotplan.reading.tables.words.units import unit_named
from lotplan.reading.values.dates import Span
from lotplan.reading.values.horizon import Horizon, as_series
from lotplan.reading.values.numbers import tidy


def settle_sources(plant: Loaded) -> None:
    """Prices, order costs and whole units."""
    defaults = plant.get("defaults", {})
    whole = set(map(unit_named, defaults.get("whole_units", ())))
    for item in plant["items"]:
        for kind, supply in supplies_of(item):
            settle_prices(supply)
            if (cost := {"buy": "order_cost", "make": "setup_cost"}.get(kind)) in defaults:
                supply.setdefault(str(cost), defaults[cost])
            if "unit" in item and unit_named(item["unit"]) in whole:
                supply.setdefault("lot_multiple", 1)


def settle_rates(request: Loaded, horizon: Horizon) -> list[Finding]:
    """The costs of holding and of waiting. Takes `defaults` and the items' values out of the plant."""
    items, defaults = request["plant"]["items"], request["plant"].pop("defaults", {})
    rates = {name: defaults[name] for name in ("holding_rate", "backlog_rate") if name in defaults}
    values = item_values(items) if rates else {}
    days = [span.days for span in spans_for(" and ".join(rates), horizon)] if rates else []
    lengths = set(days)
    valueless = []
    for item in items:
        item.pop("value", None)
        for name, rate in _wanted(item, rates, request["demand"]):
            if (value := values[item["id"]]) is None:
                valueless.append(item["id"])
            elif name == "holding_cost":
                own = days if len(lengths) > 1 else lengths
                item[name] = in_range([value * rate * count / 365 for count in own], name, item)
            else:
                item[name] = in_range([value * rate * sum(days) / len(days) / 365], name, item)
        if "unmet_cost" in item:
            item.setdefault("backlog_cost", 0)
    if (rate := rates.get("holding_rate", 0)) > 1:
        message = f"holding_rate is a share of the value a year, so {rate:g} means {rate:.0%}. Is that meant?"
        meant = choice(f"No: {rate:g}% a year", "plant", "defaults", "holding_rate", tidy(rate / 100))
        answer_to(
            "high_rate", "/plant/defaults/holding_rate", message, {"as_given": f"Yes: {rate:.0%}"}, meant
        )
    return about_ids(
        "no_value",
        valueless,
        "No value, price or components tell what these items are worth, so no rate applies to them: {}.",
    )


def _wanted(item: Loaded, rates: Mapping[str, float], demand: Loaded) -> Iterator[tuple[str, float]]:
    """The costs that a rate is to give."""
    if "holding_rate" in rates and "holding_cost" not in item:
        yield "holding_cost", rates["holding_rate"]
    if (
        "backlog_rate" in rates
        and "backlog_cost" not in item
        and (item["id"] in demand or "unmet_cost" in item)
    ):
        yield "backlog_cost", rates["backlog_rate"]


def spans_for(name: str, horizon: Horizon) -> Sequence[Span]:
    if not horizon.spans:
        message = (
            f"To use {name}, the periods need days; give a calendar, or list the dates on which they start."
        )
        raise refusal("no_calendar", "/periods", message)
    return horizon.spans


def in_range(numbers: list[float], name: str, holder: Loaded) -> float | list[float]:
    if not all(number <= MAX_NUMBER for number in numbers):
        message = f"The {name} of {shown(holder['id'])} comes to more than {MAX_NUMBER:g}; use a larger unit."
        raise refusal("out_of_range", "/plant", message)
    return as_series([tidy(number) for number in numbers])
