"""Collects a program's columns and rows, with what each column is worth in a given plan."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from lotplan.domain import Bools, Floats, Ints
from lotplan.evaluator import Flows
from lotplan.solve.engines.program import Program, Rows, stack
from lotplan.solve.ranks import COST


class Builder:
    def __init__(self) -> None:
        self.rows: list[Rows] = []
        self.auxiliaries: Ints = np.zeros(0, np.int64)
        self._count = 0
        self._columns: list[list[np.ndarray]] = []
        self._readers: list[tuple[Bools, Callable[[Flows], ArrayLike]]] = []
        self._periods: list[Ints] = []
        self._derivations: dict[int, Callable[[Floats], ArrayLike]] = {}
        self._charges: list[tuple[str, Ints, Floats]] = []

    def columns(
        self,
        where: Bools,
        value: Callable[[Flows], ArrayLike],
        upper: ArrayLike = np.inf,
        *,
        lower: ArrayLike = 0.0,
        unit: ArrayLike = 1.0,
        integer: ArrayLike = False,
        periods: Ints | None = None,
    ) -> Ints:
        """A column for each true cell; returns their numbers, and -1 for the other cells.

        The last axis is the period, unless `periods` gives one for each cell.
        """
        numbers = np.where(where, self._count + np.cumsum(where).reshape(where.shape) - 1, -1)
        self._count += int(where.sum())
        self._columns.append([np.broadcast_to(a, where.shape)[where] for a in (lower, upper, integer, unit)])
        self._readers.append((where, value))
        self._periods.append(np.nonzero(where)[-1] if periods is None else periods[where])
        return numbers

    def switches(
        self, where: Bools, value: Callable[[Flows], ArrayLike], periods: Ints | None = None
    ) -> Ints:
        return self.columns(where, value, 1.0, integer=True, periods=periods)

    def derived(self, where: Bools, value: Callable[[Floats], ArrayLike]) -> Ints:
        """Columns whose worth follows from that of the columns before them."""
        self._derivations[len(self._readers)] = value
        return self.columns(where, lambda flows: 0.0)

    def auxiliary(self, where: Bools, unit: ArrayLike, upper: ArrayLike = np.inf) -> Ints:
        """Continuous columns without cost whose values a plan does not tell. `values_of` leaves them at 0."""
        numbers = self.columns(where, lambda flows: 0.0, upper, unit=unit)
        self.auxiliaries = np.append(self.auxiliaries, numbers[where])
        return numbers

    def charge(self, rank: str, columns: Ints, prices: ArrayLike) -> None:
        real = columns >= 0
        self._charges.append((rank, columns[real], np.broadcast_to(prices, columns.shape)[real]))

    def objective(self, rank: str) -> Floats:
        """By column, what a unit adds to the rank of this name."""
        objective = np.zeros(self._count)
        for name, columns, prices in self._charges:
            if name == rank:
                objective[columns] += prices
        return objective

    def whole_columns(self) -> Ints:
        return np.flatnonzero(np.concatenate([integer for _, _, integer, _ in self._columns]))

    def periods(self) -> Ints:
        """By column."""
        return np.concatenate(self._periods)

    def program(self, offset: float) -> Program:
        lower, upper, integer, unit = (np.concatenate(parts) for parts in zip(*self._columns, strict=True))
        return Program(self.objective(COST), lower, upper, integer, unit, stack(*self.rows), offset)

    def values_of(self, flows: Flows) -> Floats:
        values, end = np.zeros(self._count), 0
        for k, (where, value) in enumerate(self._readers):
            if count := int(where.sum()):
                worth = self._derivations[k](values) if k in self._derivations else value(flows)
                values[end : end + count], end = np.broadcast_to(worth, where.shape)[where], end + count
        return values
