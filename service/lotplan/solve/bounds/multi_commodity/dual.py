"""The bound that given prices prove, and its gradient."""

from typing import Generic, NamedTuple, TypeVar

import numpy as np

from lotplan.domain import Coefficients, Floats, Ints
from lotplan.domain.tables import shift, sum_by
from lotplan.evaluator import Evaluation
from lotplan.evaluator.breaches import scale_of
from lotplan.solve.bounds.multi_commodity.carry_over import continue_setups, continued_from, keep_setups
from lotplan.solve.bounds.multi_commodity.knapsacks import knapsacks_of, pack
from lotplan.solve.bounds.multi_commodity.network import NEVER, network_of
from lotplan.solve.bounds.multi_commodity.routing import collect, compare, route
from lotplan.solve.mip.model.limits import Limits

_Table = TypeVar("_Table")


class Priced(NamedTuple, Generic[_Table]):
    """What has a price, in each period."""

    setups: _Table  # by way
    kept: _Table  # by way whose source may carry its set-up over
    hours: _Table  # by resource
    supply: _Table  # by item
    runs: _Table  # by source: `max_lot` units take a run


class Dual:
    """A *switch* is the set-up of a source or a family. Families are numbered after the sources."""

    def __init__(self, data: Coefficients, limits: Limits, plan: Evaluation, most_switches: int) -> None:
        self._data, self._limits, count = data, limits, len(data.item)
        self.network = n = network_of(data, limits)
        self._holding = np.where(data.max_stock[:, None] > 0, data.holding_cost, NEVER)
        self._is_possible = np.vstack([limits.largest_lot, n.supply]) > 0
        # The hours of switches, listed as operations are
        self._switch = np.append(data.op_source, count + data.family_op_family)
        self._resource = np.append(data.op_resource, data.family_op_resource)
        self._offset = np.append(data.op_offset, 0 * data.family_op_resource)
        self._hours = np.append(data.op_per_run, data.family_op_hours)[:, None]
        self._cost = np.vstack([data.cost_per_run, data.family_order_cost + data.family_setup_cost])
        self._pays = np.vstack([data.firm <= 0, ~limits.base_families])
        self._pays &= self.setup_costs(np.ones(data.regular_hours.shape)) > 0
        # A carried lot does not pay for its family, so here none of that source's lots does.
        self.family = np.where(data.may_carry, -1, data.family)

        load = plan.flows.hours.sum(axis=1) / scale_of(data.regular_hours.sum(axis=1))
        self._knapsacks = knapsacks_of(data, n, self._pays, load, most_switches)
        self._is_plain = np.append(~data.may_carry, np.ones(len(limits.base_families), bool))
        for knapsack in self._knapsacks:
            self._is_plain[knapsack.switches] = self._is_plain[n.source[knapsack.ways]] = False
        keeps = np.flatnonzero(data.may_carry)
        first = data.op_resource[data.op_start[keeps]]
        self._keepers = [(keeps[first == r], data.set_up_for[r]) for r in np.unique(first)]
        self.carrying = np.flatnonzero(np.isin(n.source, keeps))
        self._is_ready = np.isin(n.source[self.carrying], keeps[data.set_up_for[first] == keeps])

        widest = np.diff(n.way_start).max(initial=0), len(data.frozen) + 1
        self._scratch = np.zeros(widest), np.zeros(widest, np.int64)
        self._taken = np.zeros(len(n.source), np.int64)
        self.opened = np.zeros(self._cost.shape)  # by switch, at the last prices

    def setup_costs(self, hourly: Floats) -> Floats:
        """By switch and period, with its hours at these prices."""
        hours = self._hours * shift(hourly[self._resource], -self._offset)
        return (self._cost + sum_by(self._switch, hours, len(self._cost))) * self._pays

    def lots(self, setups: Floats, prices: Priced[Floats]) -> tuple[float, Floats]:
        """The cost of the cheapest ways at these prices of `setups`, and their units by source and period."""
        data, n, taken = self._data, self.network, self._taken
        hours = data.op_per_unit[:, None] * shift(prices.hours[data.op_resource], -data.op_offset)
        unit = (
            data.cost_per_unit
            + sum_by(data.op_source, hours, len(data.item))
            + prices.runs / data.max_lot[:, None]
        )
        unit = np.where(self._is_possible, np.vstack([unit, prices.supply]), NEVER)
        cost = route(n, setups, unit, self._holding, taken, *self._scratch)
        lots = np.bincount(n.source * unit.shape[1] + taken.clip(0), n.units * (taken >= 0), unit.size)
        return cost, lots.reshape(unit.shape).astype(float)

    def value(self, prices: Priced[Floats], spans: Ints, gradient: Priced[Floats]) -> float:
        """By way, `spans` holds the periods in which its set-ups have had a price."""
        data, n, free, count, carrying = (
            self._data,
            self.network,
            self._limits.free_hours,
            len(self._data.item),
            self.carrying,
        )
        prices = prices._replace(runs=np.minimum(prices.runs, data.cost_per_run) * self._pays[:count])
        fresh = prices.setups[carrying]
        prices.setups[carrying] = continued = continue_setups(fresh, prices.kept, self._is_ready)
        total, lots = self.lots(prices.setups, prices)
        prices.setups[carrying] = fresh

        cost, income, kept = self.setup_costs(prices.hours), np.zeros(lots.shape), np.zeros(data.firm.shape)
        cost[:count] -= prices.runs
        collect(n.source, prices.setups, spans, income)
        gain = income[:count] - cost[:count]
        total -= self._open(gain, cost[count:])
        if self._keepers:
            keeping = sum_by(n.source[carrying], prices.kept, count) + prices.runs
            for sources, first in self._keepers:
                marks, first = (
                    np.zeros((2, *gain[sources].shape)),
                    max([-1, *np.flatnonzero(sources == first)]),
                )
                total -= keep_setups(gain[sources], keeping[sources], int(first), *marks)
                self.opened[sources], kept[sources] = marks
        compare(
            n.source,
            self._taken,
            np.vstack([self.opened[:count], np.ones(n.supply.shape)]),
            spans,
            gradient.setups,
        )
        is_set_up, is_kept = continued_from(fresh, continued, self._taken[carrying])
        gradient.setups[carrying] = is_set_up - self.opened[n.source[carrying]]
        gradient.kept[:] = is_kept - kept[n.source[carrying]]
        spans[carrying, 0] = 0

        overtime_cost = data.overtime_cost - prices.hours
        overtime = data.overtime_hours * (overtime_cost < 0)
        paid = overtime_cost * overtime
        for knapsack in self._knapsacks:
            r = knapsack.resource
            room = np.stack([free[r], data.overtime_hours[r], overtime_cost[r]])
            total += pack(knapsack, prices.setups, self._taken, cost, room, self.opened, gradient.setups)
            overtime[r], paid[r] = room[1], 0.0
        hours = self._hours * (self.opened * self._pays)[self._switch]
        hours[: len(data.op_source)] += data.op_per_unit[:, None] * lots[data.op_source]
        gradient.hours[:] = sum_by(self._resource, shift(hours, self._offset), len(free)) - free - overtime
        gradient.supply[:] = lots[count:] - n.supply
        gradient.runs[:] = lots[:count] / data.max_lot[:, None] - self.opened[:count] - kept
        gradient.runs[(prices.runs >= data.cost_per_run) & (gradient.runs > 0)] = 0.0
        return float(
            n.constant + total + paid.sum() - (prices.hours * free).sum() - (prices.supply * n.supply).sum()
        )

    def _open(self, gain: Floats, family_cost: Floats) -> float:
        """Opens each source that gains, if its family does. Returns the gain of those that are plain."""
        is_member = self.family >= 0
        shared = (
            sum_by(self.family[is_member], np.maximum(0.0, gain[is_member]), len(family_cost)) - family_cost
        )
        self.opened[len(gain) :] = shared >= 0
        self.opened[: len(gain)] = (gain >= 0) & np.vstack([shared >= 0, np.ones(gain.shape[1], bool)])[
            self.family
        ]
        return float(np.maximum(0.0, np.vstack([gain * ~is_member[:, None], shared])[self._is_plain]).sum())
