"""When components would be used, if no customer had to wait for a receipt."""

from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.lots import at_any_price, own_sources
from lotplan.diagnosis.proofs.unavoidable import most_supply
from lotplan.domain import Bools, Coefficients, Floats
from lotplan.domain.coefficients import lines_of
from lotplan.domain.common_bill import common_bill
from lotplan.evaluator import Flows, exceeds


class TimelyUse(NamedTuple):
    """By item and period."""

    used: Floats  # so far
    lacking: Floats  # what the plan's supply so far lacks for that use and for demand
    money: Floats  # that is paid in the period for want of those units
    shortage: Floats  # weighted units that are late for want of them and may not be


def timely_use(data: Coefficients, flows: Flows) -> TimelyUse:
    """A parent that waits for a receipt is started on time, with all its components.

    Otherwise one of them would be expedited and the others deferred, and the parent would be as late.
    """
    is_late = (flows.late > flows.noise).sum(axis=1) > 0
    nothing = np.zeros_like(is_late)
    if not is_late.any() or not data.receipts[data.bom_component, 1:].any():
        return _Explosion(data, flows, {}).of(nothing)
    at_once = (data.opening_stock + data.receipts.sum(axis=1))[:, None] + np.zeros_like(data.demand)
    explosion = _Explosion(data, flows, most_supply(data, common_bill(data), at_once).started)
    timely = explosion.of(is_late)
    is_pulled = exceeds(timely.used, np.cumsum(flows.used, axis=1))
    holds_up = ((timely.lacking > 0) & is_pulled & (explosion.to_come > flows.noise)).any(axis=1)
    waits, first_line = nothing.copy(), data.bom_start[data.source_start]
    for i in data.top_down[::-1].tolist():
        below = data.bom_component[first_line[i] : first_line[i + 1]]
        waits[i] = (holds_up[below] | waits[below]).any()
    return explosion.of(is_late & waits)


class _Explosion:
    def __init__(self, data: Coefficients, flows: Flows, could_start: dict[int, Floats]) -> None:
        """`could_start` is, by source, the most so far if every receipt were at hand."""
        self._data, self._flows, self._could_start = data, flows, could_start
        self._lots = at_any_price(data, flows.lots)
        self.to_come = data.receipts.sum(axis=1)[:, None] - np.cumsum(data.receipts, axis=1)

    def of(self, hurried: Bools) -> TimelyUse:
        """With the late demand of these items passed down the bill."""
        data, flows = self._data, self._flows
        horizon, planned_use = len(data.frozen), np.cumsum(flows.used, axis=1)
        wanted = np.cumsum(data.demand, axis=1)
        supplied = flows.free + planned_use
        forbidden = data.shortage_weight[:, None] * flows.late * data.must_ship + flows.lacking
        own = np.stack([data.late_cost * flows.late, forbidden], axis=1)
        used, inherited, is_pulled = planned_use.copy(), np.zeros_like(own), hurried.copy()
        for i in data.top_down.tolist() if hurried.any() else ():
            if not is_pulled[i] or data.source_start[i] == data.source_start[i + 1]:
                continue
            # The item's own receipts are expedited before any of its lots is.
            need = used[i] + wanted[i] - flows.late[i] * (not hurried[i]) - supplied[i]
            behind = np.where(need - self.to_come[i] > flows.noise[i], need - self.to_come[i], 0.0)
            if not behind.any():
                continue
            s = self._source(i, int((behind > 0).argmax()))
            served = np.append(data.due[s, 1:], horizon) - 1  # the last period that each start can serve
            room = self._could_start[s] - np.cumsum(self._lots[s])
            ahead = np.minimum(behind[served], np.where(room > flows.noise[i], room, 0.0))
            share = ahead / np.maximum(need[served], flows.noise[i]) * (data.due[s] < horizon)
            lines = lines_of(data, s)
            below = data.bom_component[lines]
            used[below] += data.bom_per_unit[lines, None] * ahead
            inherited[below] += (inherited[i] + own[i] * hurried[i])[:, served] * share
            is_pulled[below] = True
        lacking = np.maximum(used + wanted - supplied, flows.late)
        money, shortage = (own + inherited).transpose(1, 0, 2)
        return TimelyUse(used, np.where(lacking > flows.noise, lacking, 0.0), money, shortage)

    def _source(self, i: int, late_from: int) -> int:
        """The source whose lot ends the wait or, if none does, the first that could start anything."""
        data = self._data

        def next_arrival(s: int) -> tuple[int, bool]:
            due = data.due[s][(self._lots[s] > 0) & (data.due[s] > late_from)]
            return int(due.min(initial=len(data.frozen))), not self._could_start[s].any()

        return min(own_sources(data, i), key=next_arrival)
