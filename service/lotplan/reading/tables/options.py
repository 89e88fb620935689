"""The settings of `options.reading` that hold for one part."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from lotplan.reading.questions import merged
from lotplan.reading.tables.roles import ROLES

ORDER_PARTS = ("firm_orders", "warm_start", "previous_orders", "orders")
QUANTITY_PARTS = ("demand", "forecast", "opening_stock", "receipts", *ORDER_PARTS)
PLANT_PARTS = tuple(ROLES)
BUNDLE = "plant"  # a workbook or a zip of any of the other parts
PARTS = (*QUANTITY_PARTS, *PLANT_PARTS, BUNDLE)
DELIMITERS = (",", ";", "\t", "|")
ALL = "*"  # in place of a sheet or a site

_ADDITIVE = ("columns", "ignore", "keep", "drop", "corrections", "column_units", "supply_types")


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """The fields are those of schemas/reading.py, but for the first two."""

    named: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by role, the headings of `columns`
    has_several_files: bool = False  # so that a heading need be in only one of them
    ignore: Sequence[str] = ()
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    keep: Mapping[str, Sequence[str]] = field(default_factory=dict)
    drop: Mapping[str, Sequence[str]] = field(default_factory=dict)
    corrections: Sequence[Mapping[str, Any]] = ()
    column_units: Mapping[str, str] = field(default_factory=dict)
    supply_types: Mapping[str, str] = field(default_factory=dict)
    system: str | None = None
    site: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal_mark: str | None = None
    date_order: str | None = None
    numbered_periods: str | None = None
    time_unit: str | None = None
    unknown_items: str | None = None
    hidden_rows: str | None = None
    repeated_rows: str | None = None
    same_operation: str | None = None
    past_periods: str | None = None
    missing_prices: str | None = None
    most_urgent: str | None = None
    may_be_empty: bool = False

    @classmethod
    def of(cls, reading: Mapping[str, Any], part: str, *, has_several_files: bool = False) -> Self:
        """The options for one part: its own, and those given for all where it has none."""
        shared = {name: value for name, value in reading.items() if name in (*cls.__annotations__, "columns")}
        if part in PLANT_PARTS:  # these share few columns with the others: a bill has two of items
            shared.pop("columns", None)
        own = reading.get(part, {})
        settings = shared | own | {n: merged(shared.get(n), own[n]) for n in _ADDITIVE if n in own}
        named = {
            role: [headings] if isinstance(headings, str) else headings
            for role, headings in settings.pop("columns", {}).items()
        }
        return cls(**settings, named=named, has_several_files=has_several_files)

    @property
    def headings(self) -> list[str]:
        """Those that the options name."""
        return [*(heading for own in self.named.values() for heading in own), *self.where]
