"""Lead times against the lengths of the periods."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from lotplan.domain import Finding
from lotplan.reading.errors import shown
from lotplan.reading.schemas.sources import lead_time_of, ways_of
from lotplan.reading.tables.notes import listing
from lotplan.reading.values.dates import Span
from lotplan.reading.values.horizon import Horizon, as_series


def lead_time_in_periods(days: float, spans: Sequence[Span], rounding: str) -> int | list[int]:
    """For a lot started on each period's first day. After the horizon, periods are as long as the last."""
    starts = [span.first.toordinal() for span in spans]

    def arrival(day: float) -> int:
        t = bisect_right(starts, day) - 1
        length = starts[t + 1] - starts[t] if t + 1 < len(starts) else spans[-1].days
        part = (day - starts[t]) / length
        return t + (math.ceil(part) if rounding == "up" else math.floor(part + 0.5 * (rounding == "nearest")))

    return as_series([arrival(start + days) - t for t, start in enumerate(starts)])


def doubt_lead_times(plant: dict[str, Any], horizon: Horizon) -> list[Finding]:
    """Where weeks run on into months, one number of periods makes a month's delay of a week's."""
    lengths = [span.days for span in horizon.spans]
    shortest, longest = min(lengths, default=0), max(lengths, default=0)
    if longest < max(7, 1.5 * shortest):  # months differ by less, and working days only by a weekend
        return []
    items = [
        item["id"]
        for item in plant["items"]
        if any(isinstance(periods := lead_time_of(way), int) and periods for _, way in ways_of(item))
    ]
    if not items:
        return []
    message = (
        f"The periods last from {shortest} to {longest} days, but lead_time is one number of periods for "
        f"{listing(map(shown, items))}; give lead_time_days, or an array with a number for each period."
    )
    return [Finding(code="unequal_periods", id=items[0] if len(items) == 1 else None, message=message)]
