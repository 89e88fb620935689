"""Each commodity's cheapest ways at given prices."""

import numpy as np

from lotplan.domain import Floats, Ints
from lotplan.solve.bounds.multi_commodity.network import Network
from lotplan.solve.compiled import entry


@entry
def route(
    n: Network, prices: Floats, unit: Floats, holding: Floats, taken: Ints, inputs: Floats, choice: Ints
) -> float:
    """Returns their cost, and notes by way the start period that is `taken`, or -1.

    `prices` are by way, `unit` costs by source and `holding` costs by item, each by period too. `inputs` and
    `choice` are scratch space, with a row for each way of one commodity and a column for each period
    and for never.
    """
    horizon, total = prices.shape[1], 0.0
    arriving = np.full(horizon + 1, np.inf)
    for c in range(len(n.end)):
        first, count, end = n.way_start[c], n.way_start[c + 1] - n.way_start[c], n.end[c]
        inputs[:count] = 0.0
        best, chosen, head = n.arrival_cost[c, horizon], -1, count
        for k in range(count - 1, -1, -1):
            way = first + k
            s, i, parent, units = n.source[way], n.item[way], n.parent[way], n.units[way]
            if head == count or n.item[first + head] != i or n.parent[first + head] != parent:
                head = k
                arriving[:] = np.inf
            for t in range(end):
                cost, due = prices[way, t] + units * unit[s, t] + inputs[k, t], n.due[s, t]
                if cost < arriving[due]:
                    arriving[due], choice[head, due] = cost, k * horizon + t
            if k > 0 and n.item[way - 1] == i and n.parent[way - 1] == parent:
                continue
            least, at = np.inf, -1
            for t in range(end):
                if parent < 0:
                    if arriving[t] + n.arrival_cost[c, t] < best:
                        best, chosen = arriving[t] + n.arrival_cost[c, t], choice[head, t]
                else:
                    if arriving[t] <= least:
                        least, at = arriving[t], choice[head, t]
                    inputs[parent, t] += least
                    choice[head, t], least = at, least + units * holding[i, t]
        total += best
        taken[first : first + count] = -1
        if chosen >= 0:
            taken[first + chosen // horizon] = chosen % horizon
        for k in range(count):
            way, parent = first + k, n.parent[first + k]
            is_last = k + 1 == count or n.item[way + 1] != n.item[way] or n.parent[way + 1] != parent
            if is_last and parent >= 0 and taken[first + parent] >= 0:
                at = choice[k, taken[first + parent]]
                taken[first + at // horizon] = at % horizon
    return total


@entry
def collect(source: Ints, prices: Floats, spans: Ints, income: Floats) -> None:
    """Adds each way's prices to its source's `income`. Outside its span of periods they are 0."""
    for way in range(len(source)):
        for t in range(np.uint64(spans[way, 0]), np.uint64(spans[way, 1])):
            income[source[way], t] += prices[way, t]


@entry
def compare(source: Ints, taken: Ints, opened: Floats, spans: Ints, gradient: Floats) -> None:
    """Sets each way's gradient: what it takes less what is opened. Its span grows to hold what it takes."""
    for way in range(len(source)):
        if taken[way] >= 0:
            spans[way, 0], spans[way, 1] = min(spans[way, 0], taken[way]), max(spans[way, 1], taken[way] + 1)
        for t in range(np.uint64(spans[way, 0]), np.uint64(spans[way, 1])):
            gradient[way, t] = -opened[source[way], t]
        if taken[way] >= 0:
            gradient[way, taken[way]] += 1
