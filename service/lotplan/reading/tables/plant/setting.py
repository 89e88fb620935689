"""What the request and the other tables tell of a plant's table."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lotplan.reading.tables.conversion import Currencies, Units
from lotplan.reading.tables.table import Cell
from lotplan.reading.values.horizon import Horizon


@dataclass
class Setting:
    horizon: Horizon
    days_a_week: int
    units: Units
    currencies: Currencies
    plant: Mapping[str, Any]  # the request's own, not validated yet
    # Given the number of items: all that the rest of the request mentions, or None if every item is wanted
    mentions: Callable[[int], Iterable[Cell] | None]
    has_lanes: bool = False
    is_own: bool = False  # lotplan wrote the tables, so they lack nothing that an export would
    has_unread_bills: bool = False  # since nothing needs them
    has_values: bool = False  # some column says what items are worth
    series: Mapping[str, list[float | None]] = field(default_factory=dict)
    # By role, whether a cell holds a code that the other tables know
    tests: dict[str, Callable[[Cell], object]] = field(default_factory=dict)

    @property
    def always(self) -> int:
        """A set of periods has a bit for each. This is all of them."""
        return (1 << len(self.horizon.labels)) - 1
