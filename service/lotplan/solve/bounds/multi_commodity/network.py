"""The commodities of a problem, and the ways that each can take.

A *commodity* is a slice of what an item has to have so far. A *way* is one source, or the given supply, of an
item that goes into it. Ways end before a by-product or an item on a cycle. What a plan makes beyond its
commodities, for lot rules or scrap, is left out: it costs nothing or more.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Ints
from lotplan.domain.coefficients import is_component, lines_of, sources_of
from lotplan.domain.tables import from_here_on
from lotplan.solve.mip.model.limits import Limits
from lotplan.solve.mip.model.presumptions import holds_back, is_conserved

NEVER = 1e30  # the cost of what is not allowed
_NOISE = 1e-6  # units of need that no lot has to meet


class Network(NamedTuple):
    """Supply counts as a source too: that of item i has the number i after the plant's own sources."""

    constant: float  # the cost of firm orders, and of the stock and backlog that they alone would leave
    supply: Floats  # by item and period of arrival
    due: Ints  # by source and start period
    # By commodity. Its ways are from way_start[c] to way_start[c + 1], each before those of its components.
    way_start: Ints
    arrival_cost: Floats  # by period too, with a last column for never
    end: Ints  # the first period that is too late
    # By way. Those of one item and parent follow each other.
    source: Ints
    item: Ints
    parent: Ints  # counted from the commodity's first way; -1 for the needed item itself
    units: Floats


def count_prices(data: Coefficients) -> float:
    """About one for each way and period. A deep bill may have too many ways to list."""
    paths, is_followed = np.sign(data.demand.sum(axis=1)), _is_followed(data)
    for i in data.top_down.tolist():
        sources = sources_of(data, i)
        below = data.bom_component[data.bom_start[sources.start] : data.bom_start[sources.stop]]
        paths[i] *= is_followed[i]
        np.add.at(paths, below, paths[i])
    return float((paths * is_followed) @ np.diff(data.source_start)) * len(data.frozen) ** 2


def network_of(data: Coefficients, limits: Limits) -> Network:
    (count, horizon), is_followed = data.demand.shape, _is_followed(data)
    # An end item's own supply is netted from its need. Any other's goes to whichever commodity pays most.
    is_end = (~is_component(data) & is_conserved(data, limits.most_waste))[:, None]
    supply = (
        data.receipts + limits.base_arrivals + np.outer(data.opening_stock, np.arange(horizon) == 0)
    ) * ~is_end
    wanted = np.where(is_end, -limits.base_net, np.cumsum(data.demand, axis=1))
    kept = from_here_on(np.minimum, limits.least_stock)
    certain = np.where(is_end, limits.least_made, wanted + kept) * (limits.most_late == 0)
    is_priced = is_end & (data.safety_priced & ~holds_back(data))[:, None]
    safety, lack_cost = data.safety_stock * is_priced, data.safety_stock_cost[:, None]
    idle_cost = data.holding_cost * np.maximum(0.0, -wanted) + data.late_cost * np.maximum(0.0, wanted)
    idle_cost += lack_cost * (safety - (-wanted).clip(0.0, safety))

    arrival_costs, ways = [np.zeros((0, horizon + 1))], [np.zeros((0, 4))]
    sizes: list[int] = []
    for i in np.flatnonzero(
        is_followed & ((wanted + safety > _NOISE) | (certain > _NOISE)).any(axis=1)
    ).tolist():
        levels = np.unique(np.concatenate([[0.0], wanted[i], wanted[i] + safety[i], certain[i]]).clip(0.0))
        quantity = np.diff(levels)[:, None]
        level = levels[1:, None] - quantity / 2
        slope = np.where(
            level < wanted[i],
            -data.late_cost[i],
            data.holding_cost[i] - lack_cost[i] * (level < wanted[i] + safety[i]),
        )
        cost = np.pad(quantity * from_here_on(np.add, slope), ((0, 0), (0, 1)))
        cost[:, 1:][np.maximum.accumulate(level + _NOISE < certain[i], axis=1)] = NEVER
        tree = np.array(list(_ways_of(data, i, is_followed, supply.sum(axis=1) > 0)))
        arrival_costs.append(cost)
        ways += [tree * [1, 1, 1, units] for units in quantity[:, 0]]
        sizes += [len(tree)] * len(quantity)
    source, item, parent, units = np.concatenate(ways).T
    arrival_cost = np.concatenate(arrival_costs)
    return Network(
        constant=limits.base_cost + float(idle_cost[is_followed].sum()),
        supply=supply,
        due=np.vstack([data.due, np.tile(np.arange(horizon), (count, 1))]),
        way_start=np.cumsum([0, *sizes]),
        arrival_cost=arrival_cost,
        end=(arrival_cost[:, :-1] < NEVER).sum(axis=1),
        source=source.astype(np.int64),
        item=item.astype(np.int64),
        parent=parent.astype(np.int64),
        units=units.copy(),
    )


def _is_followed(data: Coefficients) -> Bools:
    return ~data.is_by_product & ~data.on_cycle


def _ways_of(
    data: Coefficients, root: int, is_followed: Bools, has_supply: Bools
) -> Iterator[tuple[int, int, int, float]]:
    """The source, item, parent and units of each way for one unit of an item."""
    needs, count = [(root, -1, 1.0)], 0
    for i, parent, units in needs:  # the list grows meanwhile
        sources = range(data.source_start[i], data.source_start[i + 1])
        for s in sources:
            lines = lines_of(data, s)
            inputs = zip(data.bom_component[lines].tolist(), data.bom_per_unit[lines].tolist(), strict=True)
            needs += [(c, count, units * each) for c, each in inputs if is_followed[c] and each > 0]
            yield s, i, parent, units
            count += 1
        if has_supply[i] or not sources:
            yield len(data.item) + i, i, parent, units
            count += 1
