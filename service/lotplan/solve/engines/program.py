"""A mixed-integer program as arrays, which either engine can take."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lotplan.domain import Bools, Floats, Ints

Term = tuple[ArrayLike, ArrayLike]
Sum = tuple[Ints | tuple[Ints, Ints], ArrayLike, ArrayLike]

_NO_PRICE = 1e-7  # the engines' own tolerance


class Rows(NamedTuple):
    """lower <= A x <= upper, with A's entries sorted by row."""

    row: Ints
    column: Ints
    value: Floats
    lower: Floats
    upper: Floats

    @property
    def starts(self) -> Ints:
        return np.searchsorted(self.row, np.arange(len(self.lower) + 1))

    def activity(self, values: Floats) -> Floats:
        return np.bincount(self.row, self.value * values[self.column], len(self.lower)).astype(float)

    def size(self, amounts: Floats) -> Floats:
        """The activity that each row would have if no terms cancelled."""
        return self._replace(value=np.abs(self.value)).activity(amounts)

    def charges(self, prices: Floats, width: int) -> Floats:
        """What a unit of each column is worth at these prices of the rows."""
        return np.bincount(self.column, self.value * prices[self.row], width).astype(float)

    def select(self, keep: Bools) -> "Rows":
        entries = keep[self.row]
        row = (np.cumsum(keep) - 1)[self.row[entries]]
        return Rows(row, self.column[entries], self.value[entries], self.lower[keep], self.upper[keep])

    def merged(self) -> "Rows":
        """With one entry for each row and column, as engines require, and none where the terms cancel."""
        width = self.column.max(initial=0) + 1
        cells, where = np.unique(self.row * width + self.column, return_inverse=True)
        value = np.bincount(where, self.value, len(cells)).astype(float)
        real = np.abs(value) > 1e-12 * np.bincount(where, np.abs(self.value), len(cells))
        return self._replace(row=cells[real] // width, column=cells[real] % width, value=value[real])


def stack(*blocks: Rows) -> Rows:
    offsets = np.cumsum([0, *(len(block.lower) for block in blocks)])
    moved = [block._replace(row=block.row + offset) for block, offset in zip(blocks, offsets, strict=False)]
    return Rows(*(np.concatenate(parts) for parts in zip(*moved, strict=True)))


def rows_where(
    where: Bools,
    terms: Sequence[Term],
    lower: ArrayLike = -np.inf,
    upper: ArrayLike = np.inf,
    sums: Sequence[Sum] = (),
) -> Rows:
    """One row for each true cell of `where`.

    A term is (columns, coefficients), shaped like `where`. A sum is (owners, columns, coefficients): its
    k-th line goes to the rows `where[owners[k]]`. A column of -1 stands for no term.
    """
    number = np.where(where, np.cumsum(where).reshape(where.shape) - 1, -1)
    parts = [_entries(number, *term) for term in terms]
    parts += [_entries(number[owners], columns, values) for owners, columns, values in sums]
    row, column, value = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    order = np.argsort(row, kind="stable")
    sides = (np.broadcast_to(np.asarray(side, float), where.shape)[where] for side in (lower, upper))
    return Rows(row[order], column[order], value[order].astype(float), *sides)


def _entries(rows: Ints, columns: ArrayLike, values: ArrayLike) -> tuple[Ints, Ints, Floats]:
    """Those that exist. Most cells may have no row, and all terms in full would take gigabytes."""
    row, column, value = np.broadcast_arrays(rows, columns, values)
    real = (row >= 0) & (column >= 0) & (value != 0)
    return row[real], column[real], value[real]


@dataclass(frozen=True)
class Program:
    """In the plant's own units. An engine sees each column in multiples of its `unit`."""

    objective: Floats
    lower: Floats
    upper: Floats
    integer: Bools  # a whole number of units
    unit: Floats
    rows: Rows
    offset: float = 0.0

    def with_rows(self, *rows: Rows) -> "Program":
        return replace(self, rows=stack(self.rows, *rows))

    def fix(self, columns: Ints, values: Floats) -> "Program":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = values
        return replace(self, lower=lower, upper=upper)

    def relaxed(self) -> "Program":
        return replace(self, integer=np.zeros_like(self.integer))

    def worth(self, values: Floats) -> float:
        return float((self.objective * values).sum() + self.offset)

    def admits(self, values: Floats) -> bool:
        """Whether a point keeps every row and bound, but for rounding."""
        rows = self.rows
        size = rows.size(np.abs(values) + 0.01 * self.unit)
        level, slack = rows.activity(values), 2e-6 * (np.abs(values) + 0.01 * self.unit)
        return bool(
            np.all((level >= rows.lower - 2e-6 * size) & (level <= rows.upper + 2e-6 * size))
            and np.all((values >= self.lower - slack) & (values <= self.upper + slack))
        )


class Scaled:
    """A program as an engine gets it: without fixed columns, and with numbers near 1."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._free = program.lower < program.upper
        self._fixed = np.where(self._free, 0.0, program.lower)
        self._unit = program.unit[self._free]
        self.lower = program.lower[self._free] / self._unit
        self.upper = program.upper[self._free] / self._unit
        self.integer = program.integer[self._free]
        self.lower[self.integer] = np.ceil(self.lower[self.integer] - 1e-6)
        self.upper[self.integer] = np.floor(self.upper[self.integer] + 1e-6)
        self.rows = self.scale_rows(program.rows)
        objective = program.objective[self._free] * self._unit
        sizes = np.abs(objective[objective != 0])
        self.money = (
            float(_power_of_two(max(np.median(sizes) / 16, sizes.max() / 1e8))) if len(sizes) else 1.0
        )
        self.objective = objective / self.money
        self.offset = float(program.offset + (program.objective * self._fixed).sum()) / self.money

    def scale_rows(self, rows: Rows) -> Rows:
        known, free = rows.activity(self._fixed), self._free[rows.column] & (rows.value != 0)
        row, column = rows.row[free], (np.cumsum(self._free) - 1)[rows.column[free]]
        value = rows.value[free] * self._unit[column]
        count = np.bincount(row, minlength=len(known))
        size = _power_of_two(
            np.exp(np.bincount(row, np.log(np.abs(value)), len(known)) / np.maximum(count, 1))
        )
        scaled = Rows(
            row, column, value / size[row], (rows.lower - known) / size, (rows.upper - known) / size
        )
        return scaled.select(count > 0)

    def optimal_face(self, values: Floats, prices: Floats) -> Program:
        """The program's other optimal solutions, given one and the prices of the scaled rows.

        By complementary slackness, they keep each column with a reduced cost and each row with a price.
        """
        program, rows = self._program, self._program.rows
        reduced = self.objective - self.rows.charges(prices, len(self.objective))
        columns = self.unscaled(np.flatnonzero(np.abs(reduced) > _NO_PRICE))
        price = np.zeros(len(rows.lower))
        price[np.unique(rows.row[self._free[rows.column] & (rows.value != 0)])] = prices
        lower = np.where((price < -_NO_PRICE) & np.isfinite(rows.upper), rows.upper, rows.lower)
        upper = np.where((price > _NO_PRICE) & np.isfinite(rows.lower), rows.lower, rows.upper)
        return replace(program.fix(columns, values[columns]), rows=rows._replace(lower=lower, upper=upper))

    def worth(self, values: Floats) -> float:
        return self._program.worth(values) / self.money

    def free_part(self, by_column: np.ndarray) -> np.ndarray:
        return by_column[self._free]

    def unscaled(self, columns: Ints) -> Ints:
        """The numbers that these columns have in the program."""
        return np.flatnonzero(self._free)[columns]

    def inward(self, values: Floats) -> Floats:
        scaled = values[self._free] / self._unit
        return np.where(self.integer, np.round(scaled), scaled).clip(self.lower, self.upper)

    def outward(self, scaled: ArrayLike) -> Floats:
        values = self._fixed.copy()
        values[self._free] = np.where(self.integer, np.round(np.asarray(scaled)), scaled) * self._unit
        return values


def _power_of_two(size: Floats | float) -> Floats:
    """Scaling by these adds no rounding error."""
    return np.exp2(np.round(np.log2(size)), dtype=float)
