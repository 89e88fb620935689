"""A lower bound for plants too large for a linear program.

With prices on stock, hours and space, each item is a single-item problem that Wagner and Whitin's
recursion solves exactly. Any prices give a true bound; the volume algorithm looks for the best ones.
"""

from typing import NamedTuple

import numpy as np

from lotplan.domain import Floats, ProblemArrays
from lotplan.evaluator import Rank
from lotplan.evaluator.breaches import scale_of
from lotplan.planners.compiled import entry, kernel
from lotplan.planners.optimal.model.limits import derive_limits, firm_cost

_NEWNESS = 0.02  # weight of the latest gradient in the direction
_PATIENCE = 15  # failures after which the step shrinks
_HOURS_PACE = 5.0  # how much faster the prices of hours and space move than those of stock


class _Relaxation(NamedTuple):
    least_made: Floats  # by item and due period, so far
    most_made: Floats
    possible: np.ndarray
    base_net: Floats
    most_stock: Floats
    most_late: Floats
    least_stock: Floats
    free_hours: Floats
    # Results and scratch space
    net: Floats
    to_end: Floats
    setup_price: Floats
    unit_price: Floats
    best: Floats
    previous: np.ndarray


class Lagrangian:
    """For plans without a violation or unpriced shortfall. Rows of prices: items, resources, storages."""

    def __init__(self, data: ProblemArrays) -> None:
        limits = derive_limits(data, Rank(0, 0, 0, 0))
        horizon = data.demand.shape[1]
        certain = np.maximum.accumulate(np.where(limits.slips, 0.0, limits.least_made), axis=1)
        most_made = np.maximum(limits.most_made, certain[:, -1])
        self._data, self._offset = data, firm_cost(data)
        self._relaxation = _Relaxation(
            least_made=certain,
            most_made=most_made,
            possible=limits.largest_lot > 0,
            base_net=limits.base_net,
            most_stock=np.minimum(
                data.max_stock[:, None], limits.base_net + limits.most_late + most_made[:, None]
            ),
            most_late=limits.most_late,
            least_stock=limits.least_stock,
            free_hours=data.regular_hours - limits.base_hours,
            net=np.zeros_like(certain),
            to_end=np.zeros((len(certain), horizon + 1)),
            setup_price=np.zeros(horizon),
            unit_price=np.zeros(horizon),
            best=np.zeros(horizon + 1),
            previous=np.zeros(horizon + 1, np.int64),
        )
        # Steps are scaled so that a typical violation of any row moves its price by a like share.
        rate = scale_of(certain[:, -1]) / horizon
        worth = np.maximum(data.setup_cost.mean(axis=1), 0.1 * data.setup_cost.mean()) + 1e-9
        limit = scale_of(
            np.vstack([data.regular_hours + data.overtime_hours, data.storage_capacity]).mean(axis=1)
        )
        self._scale = np.concatenate([worth / rate**2, _HOURS_PACE * worth.sum() / limit**2])[:, None]
        count, shape = len(rate), (len(self._scale), horizon)
        # An item's price is a discount on its holding cost, which keeps its stock from going below 0.
        self._lowest = np.zeros(shape)
        self._lowest[:count][np.isfinite(data.max_stock)] = -np.inf
        self._prices, self._direction, self._gradient = np.zeros(shape), np.zeros(shape), np.zeros(shape)
        self._step, self._failures = 0.1, 0
        self.bound = self._value(self._prices)
        self._direction[:] = self._gradient

    def ascend(self, iterations: int, target: float) -> None:
        """Move the prices towards a bound of `target`, the cost of a known plan."""
        for _ in range(iterations):
            direction = np.where((self._prices <= self._lowest) & (self._direction < 0), 0.0, self._direction)
            move = direction * self._scale
            norm = (move * direction).sum()
            if norm <= 0:
                return
            length = self._step * max(target - self.bound, 0.01 * abs(target)) / norm
            trial = np.maximum(self._prices + length * move, self._lowest)
            value = self._value(trial)
            self._direction += _NEWNESS * (self._gradient - self._direction)
            if value > self.bound:
                self.bound, self._prices, self._failures = value, trial, 0
                self._step = min(2.0, self._step * 1.05)
            else:
                self._failures += 1
                if self._failures % _PATIENCE == 0:
                    self._step = max(1e-5, self._step * 0.8)

    def _value(self, prices: Floats) -> float:
        return self._offset + _dual_value(self._data, self._relaxation, prices, self._gradient)


@entry
def _dual_value(data: ProblemArrays, r: _Relaxation, prices: Floats, gradient: Floats) -> float:
    count, horizon = r.net.shape
    first_storage, total = count + len(r.free_hours), 0.0
    for t in range(horizon):
        for k in range(len(r.free_hours)):
            price = prices[count + k, t]
            overtime = data.overtime_hours[k, t] if price > data.overtime_cost[k, t] else 0.0
            gradient[count + k, t] = -r.free_hours[k, t] - overtime
            total += price * gradient[count + k, t] + data.overtime_cost[k, t] * overtime
        for k in range(len(data.storage_capacity)):
            gradient[first_storage + k, t] = -data.storage_capacity[k, t]
            total -= prices[first_storage + k, t] * data.storage_capacity[k, t]
    for i in range(count):
        for t in range(horizon - 1, -1, -1):
            holding = data.holding_cost[i, t]
            if data.storage[i] >= 0:
                holding += data.storage_factor[i] * prices[first_storage + data.storage[i], t]
            discount = prices[i, t]
            stock = r.least_stock[i, t]
            if discount < 0:
                stock = max(stock, r.most_stock[i, t])
            elif discount < data.safety_stock_cost[i]:
                stock = max(stock, min(data.safety_stock[i, t], r.most_stock[i, t]))
            late = r.most_late[i, t] if data.backlog_cost[i] + holding < discount else 0.0
            total += discount * stock + data.safety_stock_cost[i] * max(0.0, data.safety_stock[i, t] - stock)
            total += (data.backlog_cost[i] + holding - discount) * late + (holding - discount) * r.base_net[
                i, t
            ]
            r.to_end[i, t] = r.to_end[i, t + 1] + holding - discount
            gradient[i, t] = stock - late
            r.net[i, t] = 0.0
            if data.storage[i] >= 0:
                gradient[first_storage + data.storage[i], t] += data.storage_factor[i] * late
    for i in data.top_down:
        total += _size_item(data, r, prices, gradient, i)
        level = 0.0
        for t in range(horizon):
            level += r.net[i, t]
            gradient[i, t] -= level + r.base_net[i, t]
            if data.storage[i] >= 0:
                gradient[first_storage + data.storage[i], t] += data.storage_factor[i] * (
                    level + r.base_net[i, t]
                )
    return total


@kernel
def _size_item(data: ProblemArrays, r: _Relaxation, prices: Floats, gradient: Floats, i: int) -> float:
    """The item's cheapest lots at these prices. Books their flows in `net`, and their hours in `gradient`."""
    count, horizon = r.net.shape
    lead_time, least = data.lead_time[i], r.least_made[i]
    for due in range(lead_time, horizon):
        start, gross_price, run_price = (
            due - lead_time,
            data.scrap_cost[i],
            data.setup_cost[i, due - lead_time],
        )
        for k in range(data.op_start[i], data.op_start[i + 1]):
            gross_price += prices[count + data.op_resource[k], start] * data.op_hours[k]
            run_price += prices[count + data.op_resource[k], start] * data.op_setup_hours[k]
        for k in range(data.bom_start[i], data.bom_start[i + 1]):
            gross_price -= data.bom_quantity[k] * r.to_end[data.bom_component[k], start]
        r.setup_price[due] = (run_price + gross_price * data.scrap_per_run[i]) * (data.firm[i, start] <= 0)
        r.unit_price[due] = data.unit_cost[i, start] - data.scrap_cost[i] + gross_price * data.gross_factor[i]
        r.unit_price[due] += r.to_end[i, due]
    # best[t]: the cheapest way to meet the need from t on. A lot that pays for itself makes all it may.
    r.best[horizon], total = 0.0, 0.0
    for due in range(horizon - 1, -1, -1):
        before = least[due - 1] if due > 0 else 0.0
        best, until = (r.best[due + 1] if least[due] <= before else np.inf), -1
        if r.possible[i, due]:
            setup, unit = max(0.0, r.setup_price[due]), r.unit_price[due]
            for end in range(due + 1, horizon + 1):
                cost = setup + unit * (least[end - 1] - before) + r.best[end]
                if cost < best:
                    best, until = cost, end
            if setup + unit * (r.most_made[i] - before) < best:
                best, until = setup + unit * (r.most_made[i] - before), horizon + 1
            if r.setup_price[due] < 0:
                total += r.setup_price[due]
                _book(data, r, gradient, i, due, 0.0, 1.0)
        r.best[due], r.previous[due] = best, until
    due = 0
    while due < horizon:
        end = r.previous[due]
        if end > 0:
            lot = (least[end - 1] if end <= horizon else r.most_made[i]) - (
                least[due - 1] if due > 0 else 0.0
            )
            _book(data, r, gradient, i, due, lot, 1.0 * (r.setup_price[due] >= 0))
        due = max(end, due + 1)
    return total + r.best[0]


@kernel
def _book(
    data: ProblemArrays, r: _Relaxation, gradient: Floats, i: int, due: int, lot: float, runs: float
) -> None:
    start = due - data.lead_time[i]
    runs *= data.firm[i, start] <= 0
    gross = lot * data.gross_factor[i] + runs * data.scrap_per_run[i]
    r.net[i, due] += lot
    for k in range(data.op_start[i], data.op_start[i + 1]):
        gradient[len(r.net) + data.op_resource[k], start] += (
            gross * data.op_hours[k] + runs * data.op_setup_hours[k]
        )
    for k in range(data.bom_start[i], data.bom_start[i + 1]):
        r.net[data.bom_component[k], start] -= gross * data.bom_quantity[k]
