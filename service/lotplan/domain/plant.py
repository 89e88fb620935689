"""Items, their bills of materials, and the resources and storages that they share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Series = float | tuple[float, ...]
"""One number for every period, or one number a period."""


@dataclass(frozen=True, kw_only=True)
class Resource:
    id: str
    regular_hours: Series
    overtime_hours: Series = 0
    overtime_cost: Series = 0


@dataclass(frozen=True, kw_only=True)
class Storage:
    id: str
    capacity: Series


@dataclass(frozen=True, kw_only=True)
class Operation:
    resource: str
    hours_per_unit: float = 0
    setup_hours: float = 0


@dataclass(frozen=True, kw_only=True)
class _Source:
    lead_time: int = 0
    min_lot: float = 0
    lot_multiple: float | None = None
    max_per_period: Series | None = None
    unit_cost: Series = 0


@dataclass(frozen=True, kw_only=True)
class Buy(_Source):
    order_cost: Series = 0


@dataclass(frozen=True, kw_only=True)
class Make(_Source):
    """A run of `quantity` good units works on `quantity / yield_ + scrap_per_run` gross units."""

    setup_cost: Series = 0
    components: Mapping[str, float] = field(default_factory=dict)
    operations: tuple[Operation, ...] = ()
    yield_: float = 1
    scrap_per_run: float = 0
    scrap_cost: float = 0


@dataclass(frozen=True, kw_only=True)
class Item:
    id: str
    source: Buy | Make
    unit: str | None = None
    holding_cost: Series = 0
    backlog_cost: float | None = None
    shortage_weight: float = 1
    safety_stock: Series = 0
    safety_stock_cost: float | None = None
    max_stock: float | None = None
    storage: str | None = None
    storage_factor: float = 1
    metadata: Mapping[str, Any] | None = None


@dataclass(frozen=True, kw_only=True)
class Plant:
    items: tuple[Item, ...]
    resources: tuple[Resource, ...] = ()
    storages: tuple[Storage, ...] = ()
    currency: str | None = None
