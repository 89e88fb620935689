"""Numbers as an answer shows them: 110, not 110.0 or 109.99999999999."""

import math
from typing import Any

import numpy as np

from lotplan.domain import Floats


def rounded(values: Floats, scale: Floats | float, digits: int = 10) -> Floats:
    """To significant digits of `scale`, the figures that the values come from; to 4 decimals at least."""
    magnitude = np.ceil(np.log10(np.maximum(scale, 1e-10)))
    unit = 10.0 ** np.maximum(digits - magnitude, 4)
    return np.where(np.abs(values) * unit < 2**52, np.round(values * unit) / unit, values)


def plain(values: Floats) -> list[Any]:
    """Nested lists, with whole numbers as integers and NaN as None."""
    cells = values.astype(object)
    is_whole = (values == np.floor(values)) & (np.abs(values) < 2**53)
    cells[is_whole] = values[is_whole].astype(np.int64).astype(object)
    cells[np.isnan(values)] = None
    return cells.tolist()


def tidy(value: float | None, digits: int = 10) -> Any:
    """One number, to so many significant digits or 4 decimals; None if it is not finite."""
    if value is None or not math.isfinite(value):
        return None
    if value % 1 == 0 and abs(value) < 2**53:
        return int(value)
    short = float(f"{value:.{digits}g}" if abs(value) < 10 ** (digits - 4) else f"{value:.4f}")
    return int(short) if short.is_integer() and abs(short) < 2**53 else short
