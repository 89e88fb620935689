"""What an item needs whichever source supplies it. Arguments about all plans rest on this alone."""

from typing import NamedTuple

import numpy as np

from lotplan.domain.coefficients import Coefficients
from lotplan.domain.tables import Bools, Floats, Ints, starts_of


class CommonBill(NamedTuple):
    """The components that all of an item's sources use, each at the least that any of them does."""

    start: Ints  # item i has the lines from start[i] to start[i + 1]
    parent: Ints
    component: Ints
    per_unit: Floats
    per_run: Floats
    is_exact: Bools  # by line: `per_unit` and `reach` give the whole use, whatever the plan
    reach: Ints  # by item and period: all that is due up to this period has been started by then
    lead_time: Ints  # by item, if it is one for all sources and periods; otherwise -1
    is_alone: Bools  # by item: it has one source and one lead time, so one way to meet a period's need

    def lines(self, item: int) -> slice:
        return slice(self.start[item], self.start[item + 1])


def common_bill(data: Coefficients) -> CommonBill:
    (count, horizon), first = data.demand.shape, data.source_start[:-1]
    lead_time = np.minimum.reduceat(data.due[:, 0], first)
    regular = data.due == np.minimum(np.arange(horizon) + lead_time[data.item, None], horizon)
    lead_time = np.where(np.logical_and.reduceat(regular.all(axis=1), first), lead_time, -1)
    next_due = np.column_stack([data.due[:, 1:], np.full(len(data.due), horizon)])
    reach = np.minimum.reduceat(next_due, first) - 1

    pairs = data.item[data.bom_source] * count + data.bom_component
    pairs, seen_at, line, users = np.unique(pairs, return_index=True, return_inverse=True, return_counts=True)
    per_unit, per_run, most = np.full(len(pairs), np.inf), np.full(len(pairs), np.inf), np.zeros(len(pairs))
    np.minimum.at(per_unit, line, data.bom_per_unit)
    np.minimum.at(per_run, line, data.bom_per_run)
    np.maximum.at(most, line, np.where(data.bom_per_run > 0, np.inf, data.bom_per_unit))
    kept = np.flatnonzero(users == np.diff(data.source_start)[pairs // count])
    kept = kept[np.argsort(seen_at[kept])]
    parent, component = np.divmod(pairs[kept], count)
    is_exact = (most == per_unit)[kept] & (lead_time[parent] >= 0)
    start, is_alone = starts_of(parent, count), (np.diff(data.source_start) == 1) & (lead_time >= 0)
    return CommonBill(
        start, parent, component, per_unit[kept], per_run[kept], is_exact, reach, lead_time, is_alone
    )
