"""Which end demand each order serves."""

import heapq
from bisect import bisect_right
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.labels import label
from lotplan.diagnosis.lots import Orders, grouped
from lotplan.diagnosis.pegging.supplies import supplies_of
from lotplan.diagnosis.recursion import Call, run
from lotplan.domain import Finding, Problem
from lotplan.domain.coefficients import by_product_flows
from lotplan.evaluator import Flows
from lotplan.evaluator.promises import Promise

MOST_LINKS = 200_000
"""Shared components can tie every order to every demand; an answer lists no more than this."""

STOCK, WASTE = "stock", "waste"


class Served(NamedTuple):
    """The demand for an item in a period."""

    item: int
    period: int
    row: int = -1  # in the problem's demand, if it is a numbered order


End = Served | str
"""What goods end in: demand, STOCK or WASTE."""


class _Input(NamedTuple):
    """Part of what an order takes of one component, as shares of all that it takes."""

    order: int
    since: float = 0
    until: float = 1


_Issue = tuple[End | _Input, float]
"""Who takes units of an item, and how many."""


class Pegging(NamedTuple):
    orders: dict[int, dict[End, float]]  # by entry in the orders: units of its own item, which add up to it
    warnings: tuple[Finding, ...] = ()


def peg(problem: Problem, flows: Flows, orders: Orders, promises: Sequence[Promise] = ()) -> Pegging:
    """Follows every order up the bills and across sites. Scrap is shared over the good units of its order."""
    data, tracer = problem.coefficients, _Tracer(problem, flows, orders, promises)
    item, level = data.item[orders.source], np.argsort(data.top_down)
    pegged: dict[int, dict[End, float]] = {}
    links = 0
    for k in np.argsort(level[item], kind="stable").tolist():
        if links > MOST_LINKS or tracer.work > 5 * MOST_LINKS:
            message = (
                f"Pegging stops after {links} links from orders to demand: some orders of "
                f"{label(problem.plant.items[item[k]])}, and those of the items that follow it down the bill "
                "of materials, have none. Plan fewer items or periods to peg them all."
            )
            return Pegging(pegged, (Finding(code="pegging", message=message),))
        ends = pegged[k] = {}
        for end, share in run(tracer.ends(k)).parts:
            ends[end] = ends.get(end, 0.0) + share * orders.quantity.item(k)
        links += len(ends)
    return Pegging(pegged)


class _Shares:
    """A whole, divided among what it ends in, in the order in which it is used."""

    def __init__(self, parts: list[tuple[End, float]]) -> None:
        total = sum(size for _, size in parts)
        self.parts = [(end, size / total) for end, size in parts if size > 1e-9 * total] or [(STOCK, 1.0)]
        self._edges = [0.0, *accumulate(share for _, share in self.parts)]

    def between(self, since: float, until: float) -> Iterator[tuple[End, float]]:
        edges = self._edges
        for k in range(bisect_right(edges, since) - 1, len(self.parts)):
            if edges[k] >= until:
                break
            yield self.parts[k][0], min(until, edges[k + 1]) - max(since, edges[k])


class _Tracer:
    def __init__(self, problem: Problem, flows: Flows, orders: Orders, promises: Sequence[Promise]) -> None:
        data = self._data = problem.coefficients
        self.work, self._flows, self._orders = 0, flows, orders
        self._supplies = supplies_of(problem, orders)
        self._of_source = grouped(orders.source, np.arange(len(orders.source)))
        self._used_in = grouped(data.bom_component, np.arange(len(data.bom_component)))
        outputs = by_product_flows(data)
        outputs = outputs[~data.on_cycle[data.flow_item[outputs]]]  # no lot is made for what it feeds back
        self._by_products = grouped(data.flow_source[outputs], data.flow_item[outputs])
        self._numbered: dict[tuple[int, int], list[tuple[float, float, int, int]]] = {}
        for promise in promises:
            place = promise.ahead, problem.demand_rows[promise.row].quantity, promise.due, promise.row
            self._numbered.setdefault((promise.item, promise.priority), []).append(place)
        self._issues: dict[int, dict[int, list[_Issue]]] = {}
        self._ends: dict[int, _Shares] = {}

    def ends(self, k: int) -> Call[_Shares]:
        """Of an order. Where its product is not needed, it is made for what its by-products end in."""
        if k not in self._ends:
            self._ends[k] = _Shares([])  # goods that travel in a circle end in stock
            s = self._orders.source.item(k)
            shares = yield from self._output(k, self._data.item.item(s))
            is_needed = all(isinstance(end, Served) for end, _ in shares.parts)
            for other in () if is_needed else self._by_products.get(s, ()):
                fallback, since, parts = (yield from self._output(k, other)), 0.0, []
                for end, share in shares.parts:
                    found = (
                        [(end, share)] if isinstance(end, Served) else fallback.between(since, since + share)
                    )
                    parts += [(new if isinstance(new, Served) else end, size) for new, size in found]
                    since += share
                shares = _Shares(parts)
            self._ends[k] = shares
        return self._ends[k]

    def _output(self, k: int, i: int) -> Call[_Shares]:
        if i not in self._issues:
            self._issues[i] = self._issue(i)
        parts: list[tuple[End, float]] = []
        for taker, units in self._issues[i].get(k, ()):
            if isinstance(taker, _Input):
                above: _Shares = self._ends.get(taker.order) or (yield self.ends(taker.order))
                scale = units / (taker.until - taker.since)
                parts += [(end, share * scale) for end, share in above.between(taker.since, taker.until)]
            else:
                parts.append((taker, units))
        self.work += len(parts)
        return _Shares(parts)

    def _issue(self, i: int) -> dict[int, list[_Issue]]:
        """By order, who takes its units of item i. What expires first goes first, and else the oldest."""
        noise, issued = self._flows.noise.item(i, -1), dict[int, list[_Issue]]()
        coming = deque(enumerate(self._supplies[i]))
        on_hand: list[list] = []  # a heap of last usable period, place, units left and order
        waiting: deque[tuple[End | _Input, float, float]] = deque()  # taker, units in all, units had
        for t, takers in enumerate(self._takers(i)):
            while coming and coming[0][1].period == t:
                place, supply = coming.popleft()
                heapq.heappush(on_hand, [supply.last_usable, place, supply.quantity, supply.order])
            waiting += ((taker, units, 0.0) for taker, units in takers if units > 0)
            while waiting and on_hand:
                (taker, wanted, had), first = waiting.popleft(), on_hand[0]
                units = first[2] if first[2] - (wanted - had) <= min(noise, first[2] / 2) else wanted - had
                if wanted - had - units > noise:
                    waiting.appendleft((taker, wanted, had + units))
                if isinstance(taker, _Input):
                    taker = _Input(taker.order, had / wanted, min(1.0, (had + units) / wanted))
                if not isinstance(taker, _Input) or taker.until > taker.since:
                    issued.setdefault(first[3], []).append((taker, units))
                first[2] -= units
                if first[2] <= 0:
                    heapq.heappop(on_hand)
        for _, _, units, k in on_hand:
            issued.setdefault(k, []).append((STOCK, units))
        return issued

    def _takers(self, i: int) -> list[list[_Issue]]:
        """By period, what leaves the item's stock: to production, to customers by priority, then as waste."""
        data, flows, orders = self._data, self._flows, self._orders
        takers: list[list[_Issue]] = [[] for _ in data.frozen]
        for line in self._used_in.get(i, ()):
            per_unit, per_run = data.bom_per_unit.item(line), data.bom_per_run.item(line)
            for k in self._of_source[data.bom_source.item(line)]:
                units = per_unit * orders.quantity.item(k) + per_run * orders.setups.item(k)
                takers[orders.start[k]].append((_Input(k), units))
                self.work += 1
        for priority in np.flatnonzero(flows.shipped[:, i, -1]).tolist():
            shipped = flows.shipped[priority, i].tolist()
            queue = _Shares(self._queue(i, priority))
            total = float(data.demand_by_priority[priority, i].sum())
            for t, (before, after) in enumerate(zip([0.0, *shipped], shipped, strict=False)):
                parts = queue.between(before / total, after / total) if after > before else ()
                takers[t] += [(end, share * total) for end, share in parts if share > 1e-12]
        for t in np.flatnonzero(flows.waste[i]).tolist():
            takers[t].append((WASTE, flows.waste.item(i, t)))
        return takers

    def _queue(self, i: int, priority: int) -> list[tuple[End, float]]:
        """The item's demand in the order in which it is served."""
        numbered = deque(sorted(self._numbered.get((i, priority), ())))
        queue: list[tuple[End, float]] = []
        done = 0.0
        for t, so_far in enumerate(self._data.demand_by_priority[priority, i].cumsum().tolist()):
            while numbered and numbered[0][2] <= t:
                ahead, quantity, _, row = numbered.popleft()
                queue += [(Served(i, t), ahead - done), (Served(i, t, row), quantity)]
                done = ahead + quantity
            queue.append((Served(i, t), so_far - done))
            done = so_far
        return queue
