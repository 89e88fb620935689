"""Looks for the prices that give the highest bound."""

import numpy as np

from lotplan.domain import Coefficients, Floats
from lotplan.evaluator import Evaluation, Rank
from lotplan.planners.compiled import entry
from lotplan.planners.optimal.lagrangian.dual import dual_value, scratch_for
from lotplan.planners.optimal.lagrangian.first_prices import first_prices
from lotplan.planners.optimal.lagrangian.relaxation import relax
from lotplan.planners.optimal.model.builder import COST, LATENESS

_MOMENTUM, _MEMORY = 0.85, 0.98
_PACE = 0.3, 0.0015  # of a price's own size, in the first step and in the last
_NEWNESS = 0.03  # weight of the latest prices in their average


class Lagrangian:
    """Bounds one rank, among plans within the hard limits that are no worse than `plan` on the earlier ones.

    Prices differ by orders of magnitude, and most matter to a few items only. So each takes steps in
    proportion to its own size, in the direction of its recent gradients, as in Kingma and Ba's Adam.
    """

    def __init__(self, data: Coefficients, plan: Evaluation, rank: int = COST) -> None:
        self.rank, self.within = rank, plan.rank
        allowed = Rank(*(np.inf if k > rank else limit for k, limit in enumerate(plan.rank)))
        self._data, self._relaxation = data, relax(data, plan, allowed)
        self._scratch, self._money = scratch_for(self._relaxation), float(rank == COST)
        self._prices, self._scale, self._lowest = first_prices(data, self._relaxation, plan, rank)
        self._gradient, self._mean, self._square = np.zeros((3, *self._prices.shape))
        self._allowance = np.array(
            [limit if k < rank else 0.0 for k, limit in enumerate(plan.rank)][LATENESS:COST]
        )
        self._average, self._steps = self._prices.copy(), 0
        self.bound = self._value(self._prices)

    def ascend(self, steps: int, progress: float) -> None:
        """`progress` runs from 0 to 1 over all calls, and shortens the steps."""
        pace = _PACE[0] * (_PACE[1] / _PACE[0]) ** progress
        for _ in range(steps):
            self._steps += 1
            self._value(self._prices)
            unbias = (1 - _MEMORY**self._steps) ** 0.5 / (1 - _MOMENTUM**self._steps)
            weight = max(_NEWNESS, 3 / (self._steps + 2))
            _step(
                self._prices,
                self._gradient,
                self._mean,
                self._square,
                self._scale,
                self._lowest,
                self._average,
                pace * unbias,
                weight,
            )
        self.bound = max(self.bound, self._value(self._average))

    def _value(self, prices: Floats) -> float:
        value = dual_value(self._data, self._relaxation, self._scratch, self._money, prices, self._gradient)
        ranks = self._relaxation.rows.ranks
        self._gradient[ranks:, 0] -= self._allowance
        return value - prices[ranks:, 0] @ self._allowance


@entry
def _step(
    prices: Floats,
    gradient: Floats,
    mean: Floats,
    square: Floats,
    scale: Floats,
    lowest: Floats,
    average: Floats,
    pace: float,
    weight: float,
) -> None:
    """The tiny terms keep what decays clear of the subnormal numbers, which are slow."""
    for row in range(len(prices)):
        if scale[row] > 0:
            for t in range(prices.shape[1]):
                slope = gradient[row, t]
                mean[row, t] = _MOMENTUM * mean[row, t] + (1 - _MOMENTUM) * slope + 1e-150
                square[row, t] = _MEMORY * square[row, t] + (1 - _MEMORY) * slope * slope + 1e-18
                step = pace * (scale[row] + abs(prices[row, t])) * mean[row, t] / np.sqrt(square[row, t])
                prices[row, t] = max(lowest[row], prices[row, t] + step)
                average[row, t] += weight * (prices[row, t] - average[row, t] + 1e-150)
