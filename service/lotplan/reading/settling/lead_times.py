"""Lead times, long operations and shelf lives in days, put into periods."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache

from lotplan.domain import Demand, Finding
from lotplan.domain.calendar import Calendar, shifted
from lotplan.reading.errors import Fault, RequestError, shown
from lotplan.reading.json_text import Loaded
from lotplan.reading.questions import choice
from lotplan.reading.schemas.answers import answer_to
from lotplan.reading.schemas.scope import scope
from lotplan.reading.schemas.sources import supplies_of
from lotplan.reading.settling.bills import at, inputs_of
from lotplan.reading.settling.terms import spans_for
from lotplan.reading.tables.notes import about_ids, listing
from lotplan.reading.values.horizon import Horizon, as_series

_ROUNDINGS = {"up": math.ceil, "nearest": lambda periods: math.floor(periods + 0.5), "down": math.floor}


def settle_lead_times(items: Sequence[Loaded], horizon: Horizon) -> list[Finding]:
    """Each for a lot started on its period's first day. The days stay, unless `lead_time` says otherwise."""
    rounded = _ROUNDINGS[scope().reading.get("lead_time_rounding", "up")]

    @cache
    def in_periods(days: float) -> list[int]:
        starts = [span.first.toordinal() for span in spans_for("lead_time_days", horizon)]
        return [rounded(horizon.position(start + days)) - t for t, start in enumerate(starts)]

    overruled = []
    for item in items:
        for _, supply in supplies_of(item):
            if (days := supply.get("lead_time_days")) is None:
                continue
            periods = in_periods(days) if days else [0] * len(horizon.labels)
            if "lead_time" not in supply:
                supply["lead_time"] = as_series(periods)
            elif not _is_from_days(supply["lead_time"], periods):
                overruled.append(item["id"])
                del supply["lead_time_days"]
    return overruled_days(overruled)


def overruled_days(ids: Sequence[str]) -> list[Finding]:
    wording = "A figure in days is not used, as one for periods stands beside it, for {}."
    return about_ids("days_overruled", ids, wording)


def _is_from_days(given: int | list[int], periods: list[int]) -> bool:
    """The first period's may be one less: see `settle_first_lots`."""
    return 0 <= periods[0] - at(given, 0) <= 1 and all(at(given, t) == n for t, n in enumerate(periods) if t)


def settle_first_lots(items: Sequence[Loaded], demand: Sequence[Demand], calendar: Calendar) -> None:
    """An end item's first lot counts for the period in which it arrives, if in time for its dated demand."""
    first_due: dict[tuple[str, int], date] = defaultdict(lambda: date.max)
    period_of = cache(lambda day: max(0, calendar.period_of(day)))
    for item_id, day in {(row.item, row.date) for row in demand if row.period is not None}:
        if day is not None and day < first_due[key := (item_id, period_of(day))]:
            first_due[key] = day
    used = {part for item in items for _, supply in supplies_of(item) for part in inputs_of(supply)}
    for item in items if first_due else ():
        for _, supply in supplies_of(item) if item["id"] not in used else ():
            if not (days := supply.get("lead_time_days")):
                continue
            arrival = shifted(calendar.first_working[0], math.ceil(days))
            t, lead_time = calendar.period_of(arrival), supply["lead_time"]
            is_in_time = arrival <= first_due.get((item["id"], t), date.min)
            if is_in_time and _last_offset(supply) <= t < at(lead_time, 0):
                supply["lead_time"] = as_series(
                    [t, *(at(lead_time, u) for u in range(1, len(calendar.starts)))]
                )


def settle_operations(items: Sequence[Loaded], horizon: Horizon) -> list[Finding]:
    """Offsets and spans in days, for the longest period. All hours must end by the lot's arrival."""
    lengths = sorted({span.days for span in horizon.spans[1:] or horizon.spans})
    overruled, unequal, faults = [], [], []
    for item in items:
        for _, supply in supplies_of(item):
            for step in supply.get("operations", ()):
                days = {
                    name: step.pop(f"{name}_days") for name in ("offset", "span") if f"{name}_days" in step
                }
                if days and spans_for("offset_days or span_days", horizon):
                    shortest, longest = (_in_periods(days, length) for length in (lengths[0], lengths[-1]))
                    unequal += [item["id"]] * (shortest != longest and _are_unequal(lengths))
                    overruled += [item["id"]] * any(name in step for name in days)
                    step |= longest | step
            lead_time = supply.get("lead_time", 0)
            if (last := _last_offset(supply)) > (
                min(lead_time) if isinstance(lead_time, list) else lead_time
            ):
                message = (
                    f"An operation of {shown(item['id'])} ends {last} periods after the start, which is "
                    "after the lot arrives; lengthen the lead time, or shorten the offset or span."
                )
                faults.append(Fault("long_operation", _path_of(item), message))
    if unequal:
        _ask_for_one_length(f"offset_days or span_days of {listing(map(shown, unequal))}", "day", "week")
    if faults:
        raise RequestError(422, faults)
    return overruled_days(overruled)


def _path_of(item: Loaded) -> str:
    at = scope().places.get(item["id"])
    return "/plant" if at is None else f"/plant/items/{at}"


def _in_periods(days: dict[str, float], length: int) -> dict[str, int]:
    begins = days.get("offset", 0)
    offset = int(begins // length)
    return {"offset": offset, "span": max(1, math.ceil((begins + days.get("span", 0)) / length) - offset)}


def _last_offset(supply: Loaded) -> int:
    steps = supply.get("operations", ())
    return max((step.get("offset", 0) + step.get("span", 1) - 1 for step in steps), default=0)


def settle_shelf_lives(items: Sequence[Loaded], horizon: Horizon) -> list[Finding]:
    """A lot lasts through the last period that ends within its life, and at least through that of arrival."""

    @cache
    def in_periods(days: float) -> int | list[int]:
        starts = [span.first.toordinal() for span in spans_for("shelf_life_days", horizon)]
        return as_series([max(0, horizon.last_ending_by(start + days) - t) for t, start in enumerate(starts)])

    overruled = []
    for item in items:
        sellable = item.pop("sellable_days", 0)
        if (days := item.pop("shelf_life_days", None)) is not None and "shelf_life" in item:
            overruled.append(item["id"])
        elif days is not None:
            item["shelf_life"] = in_periods(max(0, days - sellable))
    return overruled_days(overruled)


def doubt_figures_by_period(plant: Loaded, horizon: Horizon) -> list[Finding]:
    """One figure a period cannot be meant for days and months alike. Where lotplan chose those, it asks."""
    figures: dict[str, list[str]] = defaultdict(list)
    for id_, name in _single_figures(plant):
        figures[name].append(id_)
    named = "; ".join(f"{name} of {listing(map(shown, dict.fromkeys(ids)))}" for name, ids in figures.items())
    if figures and (scope().calendar_form or {}).keys() == {"start"}:
        _ask_for_one_length(named, "week", "month", "day")
    elif "lead_time" in figures and _are_unequal(lengths := sorted(span.days for span in horizon.spans[1:])):
        wording = (
            f"The periods last from {lengths[0]} to {lengths[-1]} days, but lead_time is one number of "
            "periods for {}; give lead_time_days, or an array with a number for each period."
        )
        return about_ids("unequal_periods", figures["lead_time"], wording)
    return []


def _single_figures(plant: Loaded) -> Iterator[tuple[str, str]]:
    """The id and the field of each figure that is one number for a period of any length."""
    holders = [(own["id"], own) for name in ("resources", "items") for own in plant.get(name, ())]
    holders += [(item["id"], supply) for item in plant["items"] for _, supply in supplies_of(item)]
    for id_, holder in holders:
        for name in ("regular_hours", "overtime_hours", "lead_time", "max_per_period", "shelf_life"):
            if name in holder and isinstance(holder[name], int | float) and holder[name]:
                yield from [(id_, name)] * (name != "lead_time" or "lead_time_days" not in holder)


def _are_unequal(lengths: Sequence[int]) -> bool:
    """Months differ by less than this, and working days only by a weekend."""
    return bool(lengths) and lengths[-1] >= max(7, 1.5 * lengths[0])


def _ask_for_one_length(figures: str, *lengths: str) -> None:
    is_free = (scope().calendar_form or {}).keys() == {"start"}
    answer_to(
        "unequal_periods",
        "/periods",
        f"These figures need periods of one length: {figures}. How long is a period?",
        {"as_given": "Keep periods of several lengths"},
        *(choice(f"A {length}", "periods", "length", length) for length in lengths if is_free),
    )
