"""Takes a valid request from the caller's terms to periods, in the order in which its parts depend."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from lotplan.domain import Demand, Finding, Receipt, Stock
from lotplan.domain.calendar import Calendar
from lotplan.reading.json_text import Loaded
from lotplan.reading.schemas.scope import scope
from lotplan.reading.schemas.sites import with_transfers
from lotplan.reading.schemas.sources import supplies_of
from lotplan.reading.settling import bills, details, lead_times
from lotplan.reading.settling.forecast import Remainder, Series, add_series, remaining_forecast
from lotplan.reading.settling.horizon import Later, cut_to, doubt_short_horizon, needed_count
from lotplan.reading.settling.hours import settle_hours
from lotplan.reading.settling.phantoms import drop_phantoms
from lotplan.reading.settling.replanning import settle_previous
from lotplan.reading.settling.safety_days import settle_safety_days
from lotplan.reading.settling.terms import settle_rates, settle_sources
from lotplan.reading.settling.under_way import settle_stock, settle_unstarted
from lotplan.reading.settling.unneeded import drop_unneeded
from lotplan.reading.sizes import check_needed_size
from lotplan.reading.values.dates import Span
from lotplan.reading.values.horizon import AFTER, Horizon
from lotplan.reading.values.numbers import tidy


@dataclass(frozen=True, kw_only=True)
class Settled:
    request: Loaded  # with demand, receipts and stock as totals
    horizon: Horizon
    calendar: Calendar | None
    # The parts of those totals that have details
    demand: list[Demand]  # and what is dated after the horizon
    receipts: list[Receipt]
    stock: list[Stock]
    later_receipts: Later
    demand_parts: dict[str, Series] | None
    warnings: list[Finding]


def close_horizon(loaded: Loaded) -> Loaded:
    """The request with its open horizon cut to what it needs. The scope gets that horizon too."""
    known = scope()
    horizon = known.horizon
    assert horizon is not None
    with replace(known, warnings=[]).entered():
        trial = _copy(loaded, horizon)
        lead_times.settle_lead_times(trial["plant"]["items"], horizon)
        if "forecast" in trial:
            trial["demand"] = add_series(trial["demand"], remaining_forecast(trial, horizon).series)
        count = max(known.least_periods, needed_count(trial, horizon))
    known.horizon, known.period_count = horizon.until(count), count
    cut = cut_to(count, loaded, len(horizon.labels)) | {"periods": list(known.horizon.labels)}
    if hints := cut.get("options", {}).get("warm_start"):
        cut["options"]["warm_start"] = [order for order in hints if order["period"] in known.horizon.index]
    return cut


def settle(loaded: Loaded) -> Settled:
    """Changes neither the request nor the scope."""
    horizon = scope().horizon
    assert horizon is not None
    with replace(scope(), booked=dict(scope().booked)).entered():
        return _settle(_copy(loaded, horizon), horizon)


def _copy(loaded: Loaded, horizon: Horizon) -> Loaded:
    """A copy to work on, with its lanes as transfers."""
    plant = with_transfers(loaded["plant"]) if "lanes" in loaded["plant"] else loaded["plant"]
    return {"demand": {}} | cut_to(len(horizon.labels), loaded | {"plant": plant}, len(horizon.labels))


def _settle(request: Loaded, horizon: Horizon) -> Settled:
    plant, calendar = request["plant"], _calendar(request["plant"], horizon)
    items, expiry = plant["items"], details.Expiry(plant["items"], horizon)
    warnings = _settle_plant(plant, horizon)

    dated_until = _dated_until(items, len(horizon.labels))
    pieces, told = details.demand_details(request["demand"], horizon, dated_until)
    forecast = remaining_forecast(request, horizon) if "forecast" in request else None
    series, later, told_of_forecast = forecast or Remainder({}, [], [])
    warnings += told + told_of_forecast + settle_stock(request, horizon)
    orders = {item: totals for item, totals in request["demand"].items() if any(totals)}
    request["demand"] = add_series(orders, series)
    demand = [details.as_demand(piece, horizon) for piece in pieces]
    demand += [Demand(item, None, quantity, days.first) for item, days, quantity in later]
    later = later + _later(pieces)
    if calendar and dated_until:
        lead_times.settle_first_lots(items, demand, calendar)
    settle_safety_days(items, _by_days(request, demand, later, horizon), horizon)

    warnings += settle_unstarted(request, horizon, calendar)
    receipts, told = details.receipt_details(request.get("receipts", {}), horizon)
    warnings += told + settle_previous(request, horizon)
    doubt_short_horizon(request, horizon, later, _later(receipts))
    warnings += settle_rates(request, horizon)
    warnings += drop_phantoms(request, scope().phantoms, (item for item, _, _ in later + _later(receipts)))
    needed = plant["items"]
    if scope().is_large:
        needed, told = drop_unneeded(request)
        warnings += told
    check_needed_size(plant, needed, len(horizon.labels))
    return Settled(
        request=request,
        horizon=horizon,
        calendar=calendar,
        demand=demand,
        receipts=expiry.receipts(receipts),
        stock=expiry.stock(details.stock_details(request.get("opening_stock", {}), horizon)),
        later_receipts=_later(receipts),
        demand_parts=forecast and {"orders": orders, "forecast": series},
        warnings=warnings,
    )


def _settle_plant(plant: Loaded, horizon: Horizon) -> list[Finding]:
    plant.pop("exchange_rates", None)
    warnings = lead_times.doubt_figures_by_period(plant, horizon)
    settle_sources(plant)
    warnings += settle_hours(plant.get("resources", ()), horizon)
    warnings += lead_times.settle_lead_times(plant["items"], horizon)
    warnings += lead_times.settle_operations(plant["items"], horizon)
    return warnings + lead_times.settle_shelf_lives(plant["items"], horizon)


def _dated_until(items: Sequence[Loaded], count: int) -> dict[str, int]:
    """By item, the last period in which the day of its demand matters: that which lead times can miss."""
    if "demand_rows" in scope().booked or any("safety_days" in item for item in items):
        return {item["id"]: count for item in items}
    if any(supply.get("lead_time_days") for item in items for _, supply in supplies_of(item)):
        return bills.earliest_arrivals(bills.slowest_supplies(items), 0)
    return {}


def _calendar(plant: Loaded, horizon: Horizon) -> Calendar | None:
    if not horizon.spans:
        return None
    starts, ends = zip(*horizon.spans, strict=True)
    return Calendar(
        starts=starts,
        ends=ends,
        working_days=frozenset(scope().working_days.weekdays),
        holidays=frozenset(map(date.fromisoformat, scope().working_days.holidays)),
        is_stated="calendar" in plant,
    )


def _later(pieces: list[details.Piece]) -> list[tuple[str, Span, float]]:
    return [(row.item, days, tidy(quantity)) for row, t, quantity, days, _ in pieces if t == AFTER and days]


def _by_days(
    request: Loaded, demand: list[Demand], later: Later, horizon: Horizon
) -> Iterator[tuple[str, Span, float]]:
    """All known demand, with the days that it is for."""
    yield from later
    dated = [row for row in demand if row.date and row.period]
    yield from ((row.item, Span(row.date, row.date), row.quantity) for row in dated if row.date)
    for item, label, quantity in details.rest_of(request["demand"], dated, horizon.labels):
        yield item, horizon.spans[horizon.index[label]], quantity
