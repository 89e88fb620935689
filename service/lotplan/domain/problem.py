"""A plant with its horizon, demand and commitments."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lotplan.domain.arrays import Floats, ProblemArrays, build_arrays
from lotplan.domain.plant import Plant


@dataclass(frozen=True)
class Order:
    """Good units of an item, started in the period with this label."""

    item: str
    period: str
    quantity: float
    source: str | None = None  # the item's first if None
    carried_over: bool = False


@dataclass(frozen=True)
class Receipt:
    """One order under way, due in the period with this label."""

    item: str
    period: str
    quantity: float
    id: str | None = None  # its number in the ERP


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Already validated: ids exist, series fit the horizon, nothing is negative, no item contains itself."""

    periods: tuple[str, ...]
    plant: Plant
    opening_stock: Mapping[str, float] = field(default_factory=dict)
    demand: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    receipts: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    numbered_receipts: tuple[Receipt, ...] = ()  # the part of `receipts` that came with ids
    firm_orders: tuple[Order, ...] = ()
    previous_orders: tuple[Order, ...] | None = None  # without those that are gone or released
    frozen_periods: int = 0

    @cached_property
    def item_index(self) -> Mapping[str, int]:
        return {item.id: i for i, item in enumerate(self.plant.items)}

    @cached_property
    def period_index(self) -> Mapping[str, int]:
        return {label: t for t, label in enumerate(self.periods)}

    @cached_property
    def arrays(self) -> ProblemArrays:
        return build_arrays(
            self.plant, self.opening_stock, self.demand, self.receipts, self.lots(self.firm_orders)
        )

    def lots(self, orders: Iterable[Order]) -> Floats:
        """A plan as planners and the evaluator take it: good units by item and start period."""
        lots = np.zeros((len(self.plant.items), len(self.periods)))
        for order in orders:
            lots[self.item_index[order.item], self.period_index[order.period]] += order.quantity
        return lots
