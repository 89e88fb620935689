"""Shifts and running totals along the period axis."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lotplan.domain import Ints, ProblemArrays


def by_due(data: ProblemArrays, by_start: NDArray, absent: Any = 0) -> NDArray:
    return shift(by_start, data.lead_time, absent)


def by_start(data: ProblemArrays, by_due: NDArray, absent: Any = 0) -> NDArray:
    return shift(by_due, -data.lead_time, absent)


def shift(values: NDArray, periods: Ints | int, absent: Any = 0) -> NDArray:
    """Each row moved later by its number of periods."""
    horizon = values.shape[1]
    source = np.arange(horizon) - np.broadcast_to(periods, len(values))[:, None]
    moved = np.take_along_axis(values, source.clip(0, horizon - 1), axis=1)
    return np.where((source >= 0) & (source < horizon), moved, absent)


def windows(values: NDArray, span: int, absent: Any, step: int = 1) -> NDArray:
    """By row, period and distance: the value that many periods on, or back with a step of -1."""
    padded = np.pad(values[:, ::step], ((0, 0), (0, span - 1)), constant_values=absent)
    return np.lib.stride_tricks.sliding_window_view(padded, span, axis=1)[:, ::step]


def ahead(row: NDArray, periods: int, beyond: Any) -> NDArray:
    """For each period, the value so many periods later."""
    return np.concatenate([row[periods:], np.full(min(periods, len(row)), beyond, row.dtype)])


def from_here_on(operation: np.ufunc, values: NDArray) -> NDArray:
    """The sum, least or greatest of each period and all later ones."""
    return operation.accumulate(values[..., ::-1], axis=-1)[..., ::-1]
