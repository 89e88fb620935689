"""A resource with few set-ups chooses among all their combinations in each period, within its hours.

A price on hours would mix them, and a third each of three long set-ups leaves more hours than any period has.
"""

from typing import NamedTuple

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Ints
from lotplan.solve.bounds.multi_commodity.network import Network
from lotplan.solve.compiled import entry
from lotplan.solve.mip.model.presumptions import starting_loads


class Knapsack(NamedTuple):
    """A *switch* is the set-up of a source or a family. Families are numbered after the sources."""

    resource: int
    switches: Ints
    switch_hours: Floats  # by period too
    ways: Ints
    hours: Floats  # by way
    needs: Ints  # by way: a bit for each of its switches


def knapsacks_of(
    data: Coefficients, network: Network, pays: Bools, load: Floats, most_switches: int
) -> list[Knapsack]:
    """`pays` is by switch and period. A switch is in one knapsack at most: that with the greatest `load`."""
    count, found, has_setup = len(data.item), [], pays.sum(axis=1) > 0
    is_free, ops = (has_setup[:count] | (data.family >= 0)) & ~data.may_carry, starting_loads(data)
    for r in np.argsort(-load, kind="stable").tolist():
        own = ops[(data.op_resource[ops] == r) & is_free[data.op_source[ops]]]
        elsewhere = np.delete(data.family, data.op_source[own])
        own = own[~np.isin(data.family[data.op_source[own]], elsewhere[elsewhere >= 0])]
        sources = data.op_source[own]
        family = data.family[sources]
        switches = np.append(sources[has_setup[sources]], count + np.unique(family[family >= 0]))
        if not 0 < len(switches) <= most_switches:
            continue
        is_free[sources] = False
        bit, hours, rate = np.zeros(len(pays) + 1, np.int64), np.zeros(len(pays)), np.zeros(count)
        bit[switches] = 1 << np.arange(len(switches))
        hours[sources], rate[sources] = data.op_per_run[own], data.op_per_unit[own]
        hours[count + family[family >= 0]] = data.op_family_hours[own][family >= 0]
        ways = np.flatnonzero(np.isin(network.source, sources))
        source = network.source[ways]
        needs = bit[source] | bit[np.where(data.family[source] >= 0, count + data.family[source], -1)]
        opening = hours[switches, None] * pays[switches]
        found.append(Knapsack(r, switches, opening, ways, rate[source] * network.units[ways], needs))
    return found


@entry
def pack(
    k: Knapsack, prices: Floats, taken: Ints, cost: Floats, room: Floats, opened: Floats, gradient: Floats
) -> float:
    """The least `cost` of switches and overtime, less the prices of the ways that they serve, in all periods.

    `room` has the rows regular hours, most overtime and its cost; the overtime that is used replaces the
    second. Marks the switches that are `opened`, and sets the `gradient` of its ways.
    """
    total, count = 0.0, len(k.switches)
    order, worth, income = np.empty(len(k.ways), np.int64), np.empty(len(k.ways)), np.empty(count)
    for t in range(prices.shape[1]):
        size, income[:] = 0, 0.0
        for j in range(len(k.ways)):
            price = prices[k.ways[j], t]
            gradient[k.ways[j], t] = taken[k.ways[j]] == t
            if price > 0 or taken[k.ways[j]] == t:
                at, size, hourly = size, size + 1, price / (k.hours[j] + 1e-100)
                while at > 0 and worth[at - 1] < hourly:
                    order[at], worth[at], at = order[at - 1], worth[at - 1], at - 1
                order[at], worth[at] = j, hourly
                for b in range(count):
                    income[b] += price * (k.needs[j] >> b & 1)
        useless = 0
        for b in range(count):
            useless |= (income[b] < cost[k.switches[b], t]) << b
        regular, most, overtime_cost = room[0, t], room[1, t], room[2, t]
        least, best = np.inf, 0
        for trial in range((1 << count) + 1):
            is_final = trial == 1 << count  # the best combination once more, to book it
            pattern = best if is_final else trial
            if pattern & useless:
                continue
            value = used = 0.0
            for b in range(count):
                value += cost[k.switches[b], t] * (pattern >> b & 1)
                used += k.switch_hours[b, t] * (pattern >> b & 1)
            if used > max(0.0, regular + most) * (1 + 1e-6):
                continue
            for at in range(size):
                j = order[at]
                if k.needs[j] & ~pattern == 0:
                    left = max(0.0, regular + most * (worth[at] >= overtime_cost) - used)
                    share = 1.0 if k.hours[j] <= left else left / k.hours[j]
                    value, used = value - share * prices[k.ways[j], t], used + share * k.hours[j]
                    gradient[k.ways[j], t] -= share * is_final
                    if share < 1:
                        break
            overtime = most if overtime_cost < 0 else min(most, max(0.0, used - regular))
            value += overtime_cost * overtime
            if is_final:
                total, room[1, t] = total + value, overtime
            elif value < least:
                least, best = value, pattern
        for b in range(count):
            opened[k.switches[b], t] = best >> b & 1
    return total
