"""Which end demand each order serves, first in, first out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lotplan.domain import Finding, Problem
from lotplan.evaluator import Evaluation

MOST_LINKS = 200_000
"""Shared components can tie every order to every demand; an answer lists no more than this."""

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
    orders: Mapping[tuple[str, str, bool], OrderUse]  # by item, start period, and whether the order is firm
    warnings: tuple[Finding, ...] = ()


def peg(problem: Problem, plan: Evaluation) -> Pegging:
    """Follow every order up the bill of materials. Scrap is shared over the good units of its run."""
    data, flows, horizon = problem.arrays, plan.flows, len(problem.periods)
    parents: dict[int, list[tuple[int, float]]] = {}
    for parent, component, quantity in zip(
        data.bom_parent.tolist(), data.bom_component.tolist(), data.bom_quantity.tolist(), strict=True
    ):
        parents.setdefault(component, []).append((parent, quantity))
    # For each item: start period -> what the run's gross units end up in
    runs: dict[int, dict[int, _Uses]] = {}
    orders: dict[tuple[str, str, bool], OrderUse] = {}
    links = work = 0
    for i in data.top_down.tolist():
        runs[i] = {}
        if not flows.lots[i].any():
            continue
        work += sum(len(uses) for parent, _ in parents.get(i, ()) for uses in runs[parent].values())
        if links > MOST_LINKS or work > 5 * MOST_LINKS:
            message = (
                f"Pegging stops after {links} links from orders to demand: the orders of "
                f"{problem.plant.items[i].id}, and of the items that follow it down the bill of materials, "
                "have none. Plan fewer items or periods to peg them all."
            )
            return Pegging(orders, (Finding(code="pegging", message=message),))
        issues = _Issues(_withdrawals(problem, plan, i, parents.get(i, []), runs), float(flows.noise[i, -1]))
        issues.take(float(data.opening_stock[i]))
        lots, added, gross = (
            flows.lots[i].tolist(),
            flows.added[i].tolist(),
            (flows.lots[i] * data.gross_factor[i] + flows.setups[i] * data.scrap_per_run[i]).tolist(),
        )
        receipts, lead_time = data.receipts[i].tolist(), int(data.lead_time[i])
        issues.take(sum(receipts[:lead_time]))
        for t, lot in enumerate(lots):
            arrives = t + lead_time < horizon
            if arrives and receipts[t + lead_time]:
                issues.take(receipts[t + lead_time])
            for firm, quantity in ((True, lot - added[t]), (False, added[t])):
                if quantity <= 1e-12 * lot:
                    continue
                uses = issues.take(quantity) if arrives else {_STOCK: quantity}
                _add(runs[i].setdefault(t, {}), uses, gross[t] / lot)
                orders[problem.plant.items[i].id, problem.periods[t], firm] = _named(problem, uses)
                links += len(uses)
    return Pegging(orders)


def _withdrawals(
    problem: Problem,
    plan: Evaluation,
    i: int,
    parents: list[tuple[int, float]],
    runs: Mapping[int, Mapping[int, _Uses]],
) -> list[tuple[int, float]]:
    """What leaves an item's stock, in order of time: in a period production comes before customers."""
    horizon, demand = len(problem.periods), problem.arrays.demand[i]
    used: list[_Uses] = [{} for _ in range(horizon)]
    for parent, quantity in parents:
        for t, uses in runs[parent].items():
            _add(used[t], uses, quantity)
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
