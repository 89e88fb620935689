"""The order in which need is passed on: from products to inputs, and from by-products to their products."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lotplan.domain import Bools, Coefficients, Ints
from lotplan.domain.coefficients import by_product_flows
from lotplan.domain.graph import component_numbers, order_items


class Stage(NamedTuple):
    """Items whose needs depend on each other. A *pool* is one item, or all on a cycle of transfers."""

    pools: list[list[int]]  # each before its inputs, as far as can be
    feedbacks: int  # pools whose need comes back to an earlier one


def need_stages(data: Coefficients) -> list[Stage]:
    if not data.is_by_product.any() and not data.on_cycle.any():
        return [Stage([[i]], 0) for i in data.top_down.tolist()]
    pool, pools = pools_of(data)
    above, below = pool[data.item[data.bom_source]], pool[data.bom_component]
    is_outer = (above != below) | ~data.transfers[data.bom_source]
    above, below = above[is_outer], below[is_outer]
    flows = by_product_flows(data)
    wanted, maker = pool[data.flow_item[flows]], pool[data.item[data.flow_source[flows]]]
    place = np.argsort(_components(len(pools), above, below)[0])
    order, starts = _components(len(pools), np.append(above, wanted), np.append(below, maker))
    stage = component_numbers(order, starts)
    comes_back = np.union1d(wanted[stage[wanted] == stage[maker]], above[(place[above] >= place[below])])
    feedbacks = np.bincount(stage[comes_back], minlength=len(starts) - 1).tolist()
    return [
        Stage([pools[p] for p in sorted(order[first:end].tolist(), key=place.item)], feedbacks[k])
        for k, (first, end) in enumerate(pairwise(starts.tolist()))
    ]


def pools_of(data: Coefficients, transfers: Bools | None = None) -> tuple[Ints, list[list[int]]]:
    """By item, its pool; and by pool, its items. Only these `transfers` count, if any are named."""
    lanes = (data.transfers if transfers is None else transfers)[data.bom_source]
    order, starts = _components(
        len(data.demand), data.item[data.bom_source[lanes]], data.bom_component[lanes]
    )
    return component_numbers(order, starts), [
        order[first:end].tolist() for first, end in pairwise(starts.tolist())
    ]


def multiplies(data: Coefficients, stage: Stage) -> bool:
    """Whether goods can come back to an item of the stage in a greater amount than left it, as seed does."""
    inside = np.isin(np.arange(len(data.demand)), np.concatenate(stage.pools))
    lines = np.flatnonzero(inside[data.bom_component])
    outputs = np.flatnonzero(inside[data.flow_item] & (data.flow_per_unit > 0))
    taken, given = np.log(np.maximum(data.bom_per_unit[lines], 1e-30)), np.log(data.flow_per_unit[outputs])
    amount = np.zeros(len(inside))  # the logarithm of the most that a unit can become: Bellman and Ford
    for _ in range(int(inside.sum()) + 1):
        lots, before = np.full(len(data.item), -np.inf), amount.copy()
        np.maximum.at(lots, data.bom_source[lines], amount[data.bom_component[lines]] - taken)
        np.maximum.at(amount, data.flow_item[outputs], lots[data.flow_source[outputs]] + given)
        if (amount <= before + 1e-9).all():
            return False
    return True


def _components(count: int, tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
    return order_items(count, [], list(zip(tails.tolist(), heads.tolist(), strict=True)))
