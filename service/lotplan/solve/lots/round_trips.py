"""Cancels the transfers that only take goods back to a site where they have been."""

from collections import Counter, defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Ints, Schedule
from lotplan.domain.lot_rules import round_up
from lotplan.domain.tables import at_periods, sum_at, sum_by
from lotplan.evaluator.flows import trace_flows

Path = tuple[tuple[int, int], ...]
"""The source and start period of each transfer that some goods have taken."""
Goods = Any
"""A Counter of quantities by path."""

_NOISE = 1e-9


def origins(data: Coefficients) -> Ints:
    """By source: the item that a transfer takes; -1 for other sources."""
    origin = np.full(len(data.item), -1)
    origin[data.transfers] = data.bom_component[data.bom_start[:-1][data.transfers]]
    return origin


def circular_transfers(data: Coefficients) -> Bools:
    """By source: whether it is a transfer whose goods could come back."""
    return data.transfers & (data.scc[origins(data)] == data.scc[data.item])


def without_round_trips(data: Coefficients, added: Floats, carried: Bools) -> Floats:
    """Goods stay where they were. `added` are the lots beyond firm orders."""
    lanes = np.flatnonzero(circular_transfers(data) & added.any(axis=1))
    if len(lanes) < 2:
        return added
    flows = trace_flows(data, Schedule(data.firm + added, carried))
    origin, stock = origins(data), flows.stock
    # Only a shipment that could be sent on can be part of a round trip.
    is_sent_on = sum_by(origin[lanes], added[lanes], len(stock)) > 0
    for t in reversed(range(stock.shape[1] - 1)):
        is_sent_on[:, t] |= is_sent_on[:, t + 1] & (stock[:, t] > _NOISE)
    may_return = at_periods(is_sent_on[data.item[lanes]], data.due[lanes], False) & (added[lanes] > 0)
    left, scc = added.copy(), data.scc[data.item[lanes]]
    supply = (
        flows.arrivals + data.receipts - sum_at(data.item[lanes], data.due[lanes], added[lanes], len(stock))
    )
    supply[:, 0] += data.opening_stock
    tracer = _Tracer(data, supply, stock, left)
    for network in np.unique(scc[may_return.any(axis=1)]).tolist():
        tracer.cancel(lanes[scc == network], np.flatnonzero(data.scc == network))
    for s, t in np.argwhere(left != added).tolist():
        left[s, t] = round_up(left[s, t], data.smallest_lot[s], data.lot_multiple[s], _NOISE)
    return left


class _Tracer:
    """Follows goods through one network, and counts a round trip only where no other goods were at hand."""

    def __init__(self, data: Coefficients, supply: Floats, stock: Floats, lots: Floats) -> None:
        """`supply` is all that arrives but by the transfers in `lots`, which are changed in place."""
        self._data, self._origin = data, origins(data).tolist()
        self._supply, self._stock, self._lots = supply, stock, lots
        self._arriving: dict[tuple[int, int], Goods] = defaultdict(Counter)  # by item and period
        self._on_hand: dict[int, Goods] = defaultdict(Counter)  # by item: its stock, by path

    def cancel(self, lanes: Ints, items: Ints) -> None:
        for t in range(self._lots.shape[1]):
            used = lanes[self._lots[lanes, t] > 0].tolist()
            for i in self._shipping_order(used, items.tolist(), t):
                goods = self._on_hand[i]
                goods.update(self._arriving.pop((i, t), {}))
                leaving = [s for s in used if self._origin[s] == i and self._lots[s, t] > 0]
                goods[()] += self._supply[i, t]
                self._use_locally(goods, self._stock[i, t] + self._lots[leaving, t].sum(), leaving)
                for s in leaving:
                    self._ship(s, t, goods)
                self._on_hand[i] = +goods

    def _use_locally(self, goods: Goods, kept: float, leaving: list[int]) -> None:
        """The site first uses the goods that came from where it ships to, and then the most travelled."""
        spent, destinations = goods.total() - kept, set(self._data.item[leaving].tolist())

        def urgency(path: Path) -> tuple[int, int]:
            return sum(self._origin[s] in destinations for s, _ in path), len(path)

        for path in sorted(goods, key=urgency, reverse=True):
            taken = min(max(spent, 0.0), goods[path])
            goods[path], spent = goods[path] - taken, spent - taken

    def _shipping_order(self, used: list[int], items: list[int], t: int) -> list[int]:
        """Each site after those whose goods reach it in the same period. A circle of them is cancelled."""
        data, lots = self._data, self._lots
        while True:
            legs = {
                (self._origin[s], int(data.item[s])): s
                for s in used
                if data.due[s, t] == t and lots[s, t] > 0
            }
            sorter = TopologicalSorter(dict.fromkeys(items, ()))
            for origin, destination in legs:
                sorter.add(destination, origin)
            try:
                return list(sorter.static_order())
            except CycleError as error:
                circle = [legs[pair] for pair in pairwise(error.args[1])]
                lots[circle, t] -= lots[circle, t].min()

    def _ship(self, s: int, t: int, goods: Goods) -> None:
        destination, left = int(self._data.item[s]), self._lots[s, t]

        def visit(path: Path) -> int:
            """The leg by which the goods left the destination; the path's length if they never were there."""
            return next((k for k, leg in enumerate(path) if self._origin[leg[0]] == destination), len(path))

        arriving = self._arriving[destination, int(self._data.due[s, t])]
        for path in sorted(goods, key=lambda path: (visit(path) < len(path), -len(path))):
            taken, k = min(left, goods[path]), visit(path)
            goods[path], left = goods[path] - taken, left - taken
            if k == len(path):
                arriving[(*path, (s, t))] += taken
            elif taken > _NOISE:
                arriving[path[:k]] += taken
                for leg in (*path[k:], (s, t)):
                    self._lots[leg] -= taken
