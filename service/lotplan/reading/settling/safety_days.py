"""`safety_days`: a safety stock of the demand of so many days after each period's end."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from lotplan.domain import Floats
from lotplan.reading.json_text import Loaded
from lotplan.reading.schemas.scope import scope
from lotplan.reading.settling.bills import inputs_of, one_supply_each
from lotplan.reading.settling.terms import in_range, spans_for
from lotplan.reading.values.dates import Span
from lotplan.reading.values.horizon import Horizon


def settle_safety_days(
    items: Sequence[Loaded], demand: Iterable[tuple[str, Span, float]], horizon: Horizon
) -> None:
    """A component has its parents' demand, by their first sources. A span's falls on its working days."""
    days = {item["id"]: round(own) for item in items if (own := item.pop("safety_days", 0))}
    if not days:
        return
    ends = np.array([span.last.toordinal() for span in spans_for("safety_days", horizon)])
    cuts = np.unique(ends + np.array([0, *set(days.values())])[:, None])

    @cache
    def share_by(span: Span) -> Floats:
        first, last = span.first.toordinal(), span.last.toordinal()
        share = (cuts >= last).astype(float)
        for k in np.flatnonzero((first <= cuts) & (cuts < last)):
            share[k] = scope().working_days.share(Span(span.first, span.first.fromordinal(cuts[k])), span)
        return share

    so_far: dict[str, Floats] = defaultdict(lambda: np.zeros(len(cuts)))  # by item and cut
    for item_id, span, quantity in demand:
        so_far[item_id] += quantity * share_by(span)
    for item_id, supply in one_supply_each(items).items():
        for part, units in inputs_of(supply or {}).items() if item_id in so_far else ():
            so_far[part] += units * so_far[item_id]
    for item in items:
        if item["id"] in days:
            at_end, later = (
                so_far[item["id"]][np.searchsorted(cuts, ends + n)] for n in (0, days[item["id"]])
            )
            cover = np.maximum((later - at_end).round(6), item.get("safety_stock", 0))
            item["safety_stock"] = in_range(cover.tolist(), "safety_stock", item)
