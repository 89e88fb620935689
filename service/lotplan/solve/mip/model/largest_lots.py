"""The largest lots that a plan can have if it makes nothing unneeded. These are the model's big-M values.

The last lot of an item is needed, so all its lots from a period on make no more than the need from then on.
It presumes that no unit passes a site twice, and that no lot is made to send goods round a cycle that does
not multiply them.
"""

from typing import NamedTuple

import numpy as np

from lotplan.domain import Coefficients, Floats
from lotplan.domain.coefficients import by_product_flows, goods_moved, sources_of
from lotplan.domain.lot_rules import runs_of
from lotplan.domain.tables import from_here_on, starts_of
from lotplan.solve.mip.model.need_order import Stage, multiplies, need_stages
from lotplan.solve.mip.model.presumptions import most_left_over

_MOST_FEEDBACKS = 3  # rounds of a cycle that loses goods; each may multiply the limits
_MOST_ROUNDS, _MOST_GROWTH = 100, 100  # of any other cycle, whose need settles or is given up


class LargestLots(NamedTuple):
    lots: Floats  # by source and start period
    most_made: Floats  # by item, over the horizon
    is_certain: bool  # False where a cycle may need more than was followed round it


def largest_lots(data: Coefficients, base_net: Floats, room: Floats, deficit: Floats) -> LargestLots:
    """`room` is what lot rules and hours allow; `deficit` how far below 0 an item's net stock may be."""
    needs = _Needs(data, base_net, room, deficit)
    is_settled = [_settle(data, needs, stage) for stage in need_stages(data)]
    return LargestLots(needs.largest, needs.most_made, all(is_settled))


def _settle(data: Coefficients, needs: "_Needs", stage: Stage) -> bool:
    """Follows need through a stage, and round its cycles. False if it may be more than was found."""

    def follow() -> float:
        return sum(needs.limit(pool) for pool in stage.pools)

    totals = [follow() for _ in range(1 + min(stage.feedbacks, _MOST_FEEDBACKS))]
    if not stage.feedbacks or (stage.feedbacks <= _MOST_FEEDBACKS and not multiplies(data, stage)):
        return True
    while totals[-1] > totals[-2] * (1 + 1e-9):
        if len(totals) > _MOST_ROUNDS or totals[-1] > _MOST_GROWTH * totals[1]:
            return False
        totals.append(follow())
    return True


class _Need(NamedTuple):
    """By due period, with a last column for what is due after the horizon."""

    remaining: Floats  # the most that an item needs from then on
    one_lot: Floats  # the most of that which one lot can serve
    fitting: Floats  # the most that can be used or stored at once


class _Needs:
    def __init__(self, data: Coefficients, base_net: Floats, room: Floats, deficit: Floats) -> None:
        self._data, self._base_net, self._room, self._deficit = data, base_net, room, deficit
        count, horizon = base_net.shape
        self.most_made, self._remaining = np.zeros(count), np.zeros((count, horizon + 1))
        # By source and start period: the most units and set-ups, then and from then on
        self.largest, self._runs, self._units_later, self._runs_later = np.zeros((4, *room.shape))
        self._unlimited = np.full(horizon + 1, np.inf)
        self._uses = np.argsort(data.bom_component, kind="stable")
        self._use_start = starts_of(data.bom_component[self._uses], count)
        self._by_products = by_product_flows(data)
        self._by_product_start = starts_of(data.item[data.flow_source[self._by_products]], count)
        self._inflow = np.diff(base_net, axis=1, prepend=0.0)
        self._gap = from_here_on(np.maximum, data.safety_stock - base_net)
        self._leftover = most_left_over(data)
        overflows = (base_net > data.max_stock[:, None]) | (deficit > 0)
        self._is_capped = np.isfinite(data.max_stock) & ~overflows.any(axis=1) & ~data.perishable
        # What the base takes: a perishable item's supply may all be wasted, so it is left out.
        self._outflow = data.demand
        if data.perishable.any():
            self._outflow = (
                data.demand + goods_moved(data, data.firm, runs_of(data.firm, data.max_lot[:, None]))[1]
            )

    def limit(self, pool: list[int]) -> float:
        """Sets the limits of a pool's lots from those of its users. Returns their sum."""
        needs = [self._need(i, pool) for i in pool]
        total = np.sum([need.remaining for need in needs], axis=0)
        self._remaining[pool] = total
        for i, need in zip(pool, needs, strict=True):
            self._limit_lots(i, need.one_lot if len(pool) == 1 else total, need.fitting)
        return float(total.sum() + self.most_made[pool].sum())

    def _need(self, i: int, pool: list[int]) -> _Need:
        data, lines = self._data, self._uses[self._use_start[i] : self._use_start[i + 1]]
        if len(pool) > 1:  # what stays within the pool is no need of it
            users = data.bom_source[lines]
            lines = lines[~(data.transfers[users] & np.isin(data.item[users], pool))]
        users, per_unit, per_run = data.bom_source[lines], data.bom_per_unit[lines], data.bom_per_run[lines]
        later = per_unit @ self._units_later[users] + per_run @ self._runs_later[users]
        then = per_unit @ self.largest[users] + per_run @ self._runs[users]
        if data.perishable[i]:
            return self._need_of_perishable(i, later, then)
        base_net, inflow, gap = self._base_net[i], self._inflow[i], self._gap[i]
        ever = later[0] if len(pool) == 1 else np.inf
        # The net stock before a period is at least this.
        before = np.concatenate([[0.0], np.maximum(-self._deficit[i], base_net - ever)[:-1]])
        need = np.minimum(gap + base_net - inflow - before + later, gap + ever)
        # In a pool, an item that needs nothing may still send its stock away and get a lot in its place.
        is_short = (need > 0) | (len(pool) > 1)
        remaining = np.append((np.maximum(0.0, need) + self._leftover[i]) * is_short, 0.0)
        if len(pool) > 1 or not self._is_capped[i]:
            return _Need(remaining, remaining, self._unlimited)
        return _Need(
            remaining, remaining, np.append(np.maximum(data.max_stock[i] + then - inflow - before, 0), 0)
        )

    def _need_of_perishable(self, i: int, later: Floats, then: Floats) -> _Need:
        """A lot serves only the periods of its life. Each may leave safety stock and a leftover as waste."""
        data, outflow, horizon = self._data, self._outflow[i], len(later)
        waiting = np.append(0.0, self._deficit[i, :-1])
        spare = from_here_on(np.maximum, data.safety_stock[i]) + self._leftover[i]
        end = np.minimum(data.last_usable[i] + 1, horizon)

        def in_life(amounts: Floats) -> Floats:
            so_far = np.append(0.0, np.cumsum(amounts))
            return so_far[end] - so_far[:-1]

        one_lot = waiting + in_life(outflow) + np.minimum(later, in_life(then)) + spare
        wasted = from_here_on(np.add, spare * (data.last_usable[i] < horizon))
        remaining = waiting + from_here_on(np.add, outflow) + later + spare + wasted
        return _Need(np.append(remaining, 0.0), np.append(one_lot, 0.0), self._unlimited)

    def _limit_lots(self, i: int, one_lot: Floats, fitting: Floats) -> None:
        data, sources, remaining = self._data, sources_of(self._data, i), self._remaining[i]
        due, smallest = data.due[sources], data.smallest_lot[sources, None]
        most = one_lot[due]
        for flow in self._by_products[self._by_product_start[i] : self._by_product_start[i + 1]].tolist():
            s, other = data.flow_source[flow], data.flow_item[flow]
            if other != i:
                need = self._remaining[other] / data.flow_per_unit[flow]
                leftover = data.smallest_lot[s] * (need > 0)
                most[s - sources.start] = np.maximum(most[s - sources.start], (need + leftover)[data.due[s]])
                remaining = (
                    remaining
                    + need
                    + (from_here_on(np.add, leftover) if data.perishable[other] else leftover)
                )
        lots = np.minimum(self._room[sources], np.minimum(most, fitting[due]))
        lots[lots < smallest * (1 - 1e-9)] = 0.0
        arriving = np.bincount(due.ravel(), lots.ravel(), len(remaining))
        remaining = np.minimum(remaining, from_here_on(np.add, arriving))
        runs = runs_of(lots, data.max_lot[sources, None]) + (
            data.may_carry[sources, None] & (data.firm[sources] > 0)
        )
        self.largest[sources], self._units_later[sources], self.most_made[i] = (
            lots,
            remaining[due],
            remaining[0],
        )
        self._runs[sources], self._runs_later[sources] = runs, from_here_on(np.add, runs)
