"""Which end demand each order serves, first in, first out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.labels import Labels
from lotplan.diagnosis.lots import Lots, lots_of, own_sources
from lotplan.domain import Coefficients, Finding, Problem
from lotplan.evaluator import Evaluation

MOST_LINKS = 200_000
"""Shared components can tie every order to every demand; an answer lists no more than this."""

OrderKey = tuple[str, str | None, str, bool]  # item, source, start period, and whether the order is firm

_STOCK = -1
_Uses = dict[int, float]  # units by what they end up in: item × horizon + period of a demand, or _STOCK


class Served(NamedTuple):
    """Units of the order's own item that go into the demand for `item` in `period`."""

    item: str
    period: str
    quantity: float


class OrderUse(NamedTuple):
    """The quantities add up to the order's."""

    serves: tuple[Served, ...]
    to_stock: float  # ends in stock, as it is or built into something else


@dataclass(frozen=True)
class Pegging:
    orders: Mapping[OrderKey, OrderUse]
    warnings: tuple[Finding, ...] = ()


def peg(problem: Problem, plan: Evaluation) -> Pegging:
    """Follow every order up the bill of materials. Scrap is shared over the good units of its run."""
    data, flows, horizon = problem.coefficients, plan.flows, len(problem.periods)
    lots = lots_of(data, flows)
    used_in: dict[int, list[tuple[int, int]]] = {}  # by item, its lines with their sources
    for line, (s, i) in enumerate(zip(data.bom_source.tolist(), data.bom_component.tolist(), strict=True)):
        used_in.setdefault(i, []).append((line, s))
    runs: list[dict[int, _Uses]] = [{} for _ in data.item]  # by source and start: what the lot ends up in
    orders: dict[OrderKey, OrderUse] = {}
    links = work = 0
    for i in data.top_down.tolist():
        if not (supplies := sorted(_supplies(data, lots, i))):
            continue
        work += sum(len(uses) for _, s in used_in.get(i, ()) for uses in runs[s].values())
        if links > MOST_LINKS or work > 5 * MOST_LINKS:
            message = (
                f"Pegging stops after {links} links from orders to demand: the orders of "
                f"{Labels(problem).item[i]}, and of the items that follow it down the bill of materials, "
                "have none. Plan fewer items or periods to peg them all."
            )
            return Pegging(orders, (Finding(code="pegging", message=message),))
        used: list[_Uses] = [{} for _ in range(horizon)]
        for line, s in used_in.get(i, ()):
            per_unit, per_run = data.bom_per_unit.item(line), data.bom_per_run.item(line)
            for t, uses in runs[s].items():
                _add(used[t], uses, per_unit + per_run * flows.setups.item(s, t) / lots.whole.item(s, t))
        issues = _Issues(_withdrawals(data, plan, i, used), float(flows.noise[i, -1]))
        issues.take(float(data.opening_stock[i]))
        receipts, received = data.receipts[i].tolist(), 0
        for due, is_added, t, s, quantity in supplies:
            issues.take(sum(receipts[received : due + 1]))
            received = due + 1
            uses = issues.take(quantity) if due < horizon else {_STOCK: quantity}
            _add(runs[s].setdefault(t, {}), uses, 1.0)
            key = problem.plant.items[i].id, problem.sources[s].source.id, problem.periods[t], not is_added
            orders[key] = _named(problem, uses)
            links += len(uses)
    return Pegging(orders)


def _supplies(data: Coefficients, lots: Lots, i: int) -> Iterator[tuple[int, bool, int, int, float]]:
    """An item's orders: due period, whether it is an addition, start period, source and quantity."""
    for s in own_sources(data, i):
        for is_added, part in ((False, lots.firm[s]), (True, lots.added[s])):
            for t in part.nonzero()[0].tolist():
                yield data.due.item(s, t), is_added, t, s, part.item(t)


def _withdrawals(data: Coefficients, plan: Evaluation, i: int, used: list[_Uses]) -> list[tuple[int, float]]:
    """What leaves an item's stock, in order of time: in a period production comes before customers."""
    horizon, demand = len(used), data.demand[i]
    customers = _Issues([(i * horizon + t, q) for t, q in enumerate(demand.tolist()) if q > 0], 0.0)
    shipments = np.diff(np.cumsum(demand) - plan.flows.late[i], prepend=0.0).tolist()
    withdrawals: list[tuple[int, float]] = []
    for uses, shipped in zip(used, shipments, strict=True):
        # The part of a run that is made for stock takes the newest components.
        withdrawals += sorted(uses.items(), key=lambda use: (use[0] == _STOCK, use[0] % horizon))
        if shipped > 0:
            withdrawals += customers.take(shipped).items()
    return withdrawals


class _Issues:
    """Hands out withdrawals in their order; whatever is left after the last goes to stock."""

    def __init__(self, withdrawals: list[tuple[int, float]], noise: float) -> None:
        self._waiting, self._noise = withdrawals[::-1], noise

    def take(self, quantity: float) -> _Uses:
        uses: _Uses = {}
        noise = min(self._noise, quantity / 2)
        while quantity > noise:
            use, wanted = self._waiting.pop() if self._waiting else (_STOCK, quantity)
            if wanted - quantity > noise:
                self._waiting.append((use, wanted - quantity))
            taken = quantity if quantity - wanted <= noise else wanted
            uses[use] = uses.get(use, 0.0) + taken
            quantity -= taken
        return uses


def _add(total: _Uses, uses: _Uses, factor: float) -> None:
    for use, quantity in uses.items():
        total[use] = total.get(use, 0.0) + factor * quantity


def _named(problem: Problem, uses: _Uses) -> OrderUse:
    items, periods, horizon = problem.plant.items, problem.periods, len(problem.periods)
    serves = tuple(
        Served(items[use // horizon].id, periods[use % horizon], quantity)
        for use, quantity in uses.items()
        if use != _STOCK
    )
    return OrderUse(serves, uses.get(_STOCK, 0.0))
