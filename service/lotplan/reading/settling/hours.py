"""A resource's hours by period, from its hours a day, its working days and its exceptions."""

from collections.abc import Sequence
from datetime import date
from functools import cache

import numpy as np

from lotplan.domain import Finding, Floats
from lotplan.reading.json_text import Loaded
from lotplan.reading.schemas.scope import scope
from lotplan.reading.settling.lead_times import overruled_days
from lotplan.reading.settling.terms import in_range, spans_for
from lotplan.reading.tables.notes import about_ids
from lotplan.reading.values.dates import Span
from lotplan.reading.values.horizon import Horizon
from lotplan.reading.values.numbers import tidy
from lotplan.reading.values.working_days import WorkingDays

_DAILY = {"regular_hours": "hours_per_day", "overtime_hours": "overtime_hours_per_day"}
_IN_DAYS = (*_DAILY.values(), "working_days", "exceptions")


def settle_hours(resources: Sequence[Loaded], horizon: Horizon) -> list[Finding]:
    """Hours that are given by period are shared evenly by its working days, where it has an exception."""
    plant_days, overruled, shortened = scope().working_days, [], []
    days_of = cache(lambda weekdays: WorkingDays(weekdays, plant_days.holidays) if weekdays else plant_days)
    for resource in resources:
        terms = {name: resource.pop(name) for name in _IN_DAYS if name in resource}
        for name, daily in _DAILY.items():
            if name in resource and terms.pop(daily, None) is not None:
                overruled.append(resource["id"])
        days = days_of(tuple(terms.get("working_days", ())))
        shortened += [resource["id"]] * _shorten_first_period(resource, horizon, days)
        if not any(value != [] for value in terms.values()):
            continue
        spans = spans_for(next(iter(terms)), horizon)
        worked = np.array([days[span] for span in spans], float)
        for name, daily in _DAILY.items():
            exceptions = [
                own for own in terms.get("exceptions", ()) if daily in own or name == "overtime_hours"
            ]
            if name not in resource and daily not in terms and not any(daily in own for own in exceptions):
                continue
            hours = terms[daily] * worked if daily in terms else resource.get(name, 0) * np.ones(len(spans))
            hours = hours * (worked > 0) if "working_days" in terms else hours
            if exceptions:
                hours = _with_exceptions(hours, spans, days, exceptions, daily)
            resource[name] = in_range(hours.tolist(), name, resource)
    wording = "The first period begins at the start, so these have only what is left of its hours: {}."
    return overruled_days(overruled) + about_ids("calendar_start", shortened, wording)


def _shorten_first_period(resource: Loaded, horizon: Horizon, days: WorkingDays) -> bool:
    """One number of hours is for a whole period, unlike an array's first. Returns whether any changed."""
    if not scope().calendar_form or (share := days.share(horizon.spans[0], horizon.whole[0])) == 1:
        return False
    single = [name for name in _DAILY if resource.get(name) and not isinstance(resource[name], list)]
    for name in single:
        resource[name] = [tidy(resource[name] * share)] + [resource[name]] * (len(horizon.labels) - 1)
    return bool(single)


def _with_exceptions(
    hours: Floats, spans: Sequence[Span], days: WorkingDays, exceptions: Sequence[Loaded], daily: str
) -> Floats:
    """Cuts the horizon wherever a period or an exception begins or ends, and adds up the pieces."""
    ranges = [
        [
            date.fromisoformat(own.get(end) or own["from"]).toordinal() + (end == "to")
            for end in ("from", "to")
        ]
        for own in exceptions
    ]
    bounds = np.array([(span.first.toordinal(), span.last.toordinal() + 1) for span in spans])
    cuts = np.union1d(bounds, ranges)
    other = np.full(len(cuts) - 1, np.nan)  # by piece, the hours a day that an exception gives it
    for own, (first, end) in zip(exceptions, np.searchsorted(cuts, ranges), strict=True):
        other[first:end] = own.get(daily, 0)
    result = hours.copy()
    for t, (first, end) in enumerate(np.searchsorted(cuts, bounds)):
        for k in first + np.flatnonzero(~np.isnan(other[first:end])):
            piece = Span(date.fromordinal(cuts[k]), date.fromordinal(cuts[k + 1] - 1))
            result[t] += other[k] * piece.days - hours[t] * days.share(piece, spans[t])
    return result.round(9)
