"""Items, their sources and bills of materials, and the resources and storages that they share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Series = float | tuple[float, ...]
"""One number for every period, or one number a period."""


@dataclass(frozen=True)
class SetUp:
    """What a resource is set up for. Without `source`, it is the item's first."""

    item: str
    source: str | None = None


@dataclass(frozen=True, kw_only=True)
class Resource:
    id: str
    name: str | None = None
    regular_hours: Series
    overtime_hours: Series = 0
    overtime_cost: Series = 0
    carry_over: bool = False
    set_up_for: SetUp | None = None


@dataclass(frozen=True, kw_only=True)
class Storage:
    id: str
    name: str | None = None
    capacity: Series


@dataclass(frozen=True, kw_only=True)
class Family:
    """Paid once in each period in which any member starts a lot that is not carried over."""

    id: str
    name: str | None = None
    order_cost: Series = 0
    setup_cost: Series = 0
    setup_hours: Mapping[str, float] = field(default_factory=dict)  # by resource


@dataclass(frozen=True, kw_only=True)
class Operation:
    resource: str
    hours_per_unit: float = 0
    setup_hours: float = 0


@dataclass(frozen=True, kw_only=True)
class PriceBreak:
    """The price of every unit of an order of at least this size."""

    min_quantity: float
    unit_cost: Series


@dataclass(frozen=True, kw_only=True)
class _Source:
    id: str | None = None  # None for an item's plain `buy` or `make`
    name: str | None = None
    family: str | None = None
    lead_time: int | tuple[int, ...] = 0  # by start period; a later start never arrives earlier
    min_lot: float = 0
    lot_multiple: float | None = None
    max_lot: float | None = None
    max_per_period: float | tuple[float | None, ...] | None = None
    unit_cost: Series = 0


@dataclass(frozen=True, kw_only=True)
class Buy(_Source):
    order_cost: Series = 0
    price_breaks: tuple[PriceBreak, ...] = ()  # below the first of them, `unit_cost` holds


@dataclass(frozen=True, kw_only=True)
class Make(_Source):
    """A run of `quantity` good units works on `quantity / yield_ + scrap_per_run` gross units."""

    setup_cost: Series = 0
    components: Mapping[str, float] = field(default_factory=dict)
    operations: tuple[Operation, ...] = ()
    yield_: float = 1
    scrap_per_run: float = 0
    scrap_cost: float = 0


Source = Buy | Make


@dataclass(frozen=True, kw_only=True)
class Item:
    id: str
    name: str | None = None
    sources: tuple[Source, ...]
    unit: str | None = None
    holding_cost: Series = 0
    backlog_cost: float | None = None
    unmet_cost: float | None = None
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
    families: tuple[Family, ...] = ()
    currency: str | None = None
