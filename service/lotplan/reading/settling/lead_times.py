"""Lead times against the lengths of the periods."""

from typing import Any

from lotplan.domain import Finding
from lotplan.reading.errors import shown
from lotplan.reading.schemas.sources import lead_time_of, ways_of
from lotplan.reading.tables.notes import listing
from lotplan.reading.values.horizon import Horizon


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
        f"{listing(map(shown, items))}; give it as an array, with a number for each start period."
    )
    return [Finding(code="unequal_periods", id=items[0] if len(items) == 1 else None, message=message)]
