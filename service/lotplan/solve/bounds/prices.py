"""The step by which Lagrangian multipliers ascend."""

import numpy as np

from lotplan.domain import Floats, Ints
from lotplan.solve.compiled import entry

_MOMENTUM, _MEMORY = 0.85, 0.98


class Prices:
    """Prices differ by orders of magnitude, and most matter to a few items only.

    So each takes steps in proportion to its own size, in the direction of its recent gradients, as in
    Kingma and Ba's Adam.
    """

    def __init__(self, first: Floats, scale: Floats, lowest: Floats) -> None:
        self.now, self.average, self._scale, self._lowest = first, first.copy(), scale, lowest
        self.gradient, self._mean, self._square = np.zeros((3, *first.shape))
        self.spans = np.tile([0, first.shape[1]], (len(first), 1))  # by row: the columns that may change
        self._steps = 0

    def step(self, pace: float, newness: float) -> None:
        """Follows `gradient`. The new prices have at least the weight `newness` in their average."""
        self._steps += 1
        pace *= (1 - _MEMORY**self._steps) ** 0.5 / (1 - _MOMENTUM**self._steps)
        weight = max(newness, 3 / (self._steps + 2))
        _step(
            self.now,
            self.gradient,
            self._mean,
            self._square,
            self._scale,
            self._lowest,
            self.spans,
            self.average,
            pace,
            weight,
        )


@entry
def _step(
    prices: Floats,
    gradient: Floats,
    mean: Floats,
    square: Floats,
    scale: Floats,
    lowest: Floats,
    spans: Ints,
    average: Floats,
    pace: float,
    weight: float,
) -> None:
    """The tiny terms keep what decays clear of the subnormal numbers, which are slow."""
    for row in range(len(prices)):
        if scale[row] > 0:
            for t in range(np.uint64(spans[row, 0]), np.uint64(spans[row, 1])):
                slope = gradient[row, t]
                mean[row, t] = _MOMENTUM * mean[row, t] + (1 - _MOMENTUM) * slope + 1e-150
                square[row, t] = _MEMORY * square[row, t] + (1 - _MEMORY) * slope * slope + 1e-18
                step = pace * (scale[row] + abs(prices[row, t])) * mean[row, t] / np.sqrt(square[row, t])
                prices[row, t] = max(lowest[row], prices[row, t] + step)
                average[row, t] += weight * (prices[row, t] - average[row, t] + 1e-150)
