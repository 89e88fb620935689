"""The settings of `options.reading` that hold for one part."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

ORDER_PARTS = ("firm_orders", "warm_start", "previous_orders", "orders")
PARTS = ("demand", "forecast", "opening_stock", "receipts", *ORDER_PARTS)
DELIMITERS = (",", ";", "\t", "|")


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal_mark: str | None = None
    date_order: str | None = None
    numbered_periods: str | None = None
    unknown_items: str = "error"

    @classmethod
    def of(cls, reading: Mapping[str, Any], part: str) -> Self:
        """The options for one part: its own, and otherwise those given for all."""
        shared = {name: value for name, value in reading.items() if name not in PARTS}
        own = reading.get(part, {})
        return cls(**shared | own | {"columns": shared.get("columns", {}) | own.get("columns", {})})
