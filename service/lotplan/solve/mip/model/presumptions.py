"""What limits, cuts and bounds may presume of an item. Each of them is left out where its own fails."""

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Ints
from lotplan.domain.coefficients import by_product_flows, is_component


def is_conserved(data: Coefficients, most_waste: Floats) -> Bools:
    """By item: its stock rises only by receipts and its own lots, and falls only by use and shipments."""
    return ~data.is_by_product & ~most_waste.any(axis=1)


def has_priorities(data: Coefficients) -> Bools:
    """By item: its demand is of several priorities."""
    return data.demand_by_priority.any(axis=2).sum(axis=0) > 1


def holds_back(data: Coefficients) -> Bools:
    """By item: it may have stock while customers wait, for production or for an earlier priority."""
    return (is_component(data) | has_priorities(data)) & ~data.perishable


def has_limited_room(data: Coefficients) -> Bools:
    """By item: a plan may gain by being rid of its stock, whatever holding it costs."""
    return np.isfinite(data.max_stock) | (data.storage >= 0)


def has_by_products(data: Coefficients) -> Bools:
    """By item: it may be made beyond its own need, for a by-product's sake."""
    return np.bincount(data.item[data.flow_source[by_product_flows(data)]], minlength=len(data.demand)) > 0


def most_left_over(data: Coefficients) -> Floats:
    """By item: no lot rule of its sources rounds a need up by more than this."""
    return over_sources(data, np.maximum, data.smallest_lot, 0)


def starting_loads(data: Coefficients) -> Ints:
    """The loads that fall in their lot's start period. An inequality that leaves out others stays true."""
    return np.flatnonzero(data.op_offset == 0)


def over_sources(data: Coefficients, operation: np.ufunc, values: np.ndarray, absent: float) -> np.ndarray:
    """By item, the least or greatest of its sources' values; `absent` if it has no source."""
    result, has_source = np.full(len(data.demand), absent, values.dtype), np.diff(data.source_start) > 0
    result[has_source] = operation.reduceat(values, data.source_start[:-1][has_source])
    return result
