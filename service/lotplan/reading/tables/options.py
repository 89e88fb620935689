"""The settings of `options.reading` that hold for one part."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from lotplan.reading.tables.roles import ROLES

ORDER_PARTS = ("firm_orders", "warm_start", "previous_orders", "orders")
QUANTITY_PARTS = ("demand", "forecast", "opening_stock", "receipts", *ORDER_PARTS)
PLANT_PARTS = tuple(ROLES)
BUNDLE = "plant"  # a workbook or a zip of any of the other parts
PARTS = (*QUANTITY_PARTS, *PLANT_PARTS, BUNDLE)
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
    time_unit: str | None = None
    unknown_items: str = "error"

    @classmethod
    def of(cls, reading: Mapping[str, Any], part: str) -> Self:
        """The options for one part: its own, and otherwise those given for all."""
        shared = {name: value for name, value in reading.items() if name in cls.__annotations__}
        own = reading.get(part, {})
        # A plant's tables share few columns with the others: a bill has two of items, and its own quantity.
        columns = ({} if part in PLANT_PARTS else shared.get("columns", {})) | own.get("columns", {})
        return cls(**shared | own | {"columns": columns})
