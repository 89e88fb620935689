"""What a row says beside item, period and quantity: a receipt's number, an order's source and set-up."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from lotplan.reading.errors import shown
from lotplan.reading.limits import MAX_TEXT
from lotplan.reading.tables import words
from lotplan.reading.tables.codes import Codes
from lotplan.reading.tables.headings.columns import Columns
from lotplan.reading.tables.options import ORDER_PARTS
from lotplan.reading.tables.table import Cell, Line, Row, text_of

_ROLES = dict.fromkeys(ORDER_PARTS, ("source", "carried_over")) | {
    "receipts": ("id",),
    "forecast": ("until",),
    "previous_orders": ("source", "carried_over", "released"),
}


def find_details(columns: Columns, free: Sequence[int]) -> dict[str, int]:
    """By role, its column."""
    found = {}
    for role in _ROLES.get(columns.context.part, ()):
        named = [n for n in columns.among(role, free) if role != "source" or _holds_sources(columns, n)]
        if named:
            found[role] = named[0]
    return found


def _holds_sources(columns: Columns, column: int) -> bool:
    context = columns.context
    if context.rank(columns.headings[column], "source") == 0:
        return bool(context.known.sources) or columns.is_own_plan
    return any(context.source_codes[line.at(column)] for line in columns.body)


class Details:
    def __init__(self, lines: Sequence[Line], columns: Columns, found: dict[str, int]) -> None:
        self._columns, self._found = columns, {role: n for role, n in found.items() if role in Row._fields}
        self._codes: Codes = columns.context.source_codes
        self._flags: dict[Cell, bool | None] = {}
        flags = [found[role] for role in ("carried_over", "released") if role in found]
        for column, line in product(flags, lines):
            if (cell := line.at(column)) not in self._flags:
                self._flags[cell] = words.yes_or_no(text_of(cell))
                if self._flags[cell] is None:
                    message = f"{shown(cell)} is neither true nor false."
                    columns.notes.fault("wrong_type", message, line.number, column)

    def __bool__(self) -> bool:
        return bool(self._found)

    def of(self, cells: Sequence[Cell], item: str) -> dict[str, Any]:
        """Further fields of the row."""
        return {role: self._read(role, cells[column], item) for role, column in self._found.items()}

    def _read(self, role: str, cell: Cell, item: str) -> Any:
        if role == "carried_over":
            return self._flags[cell]
        text = text_of(cell)
        if role == "released":
            return self._flags[cell] if text else None
        if role == "id":
            number = "".join(filter(str.isprintable, " ".join(text.removeprefix("'")[:MAX_TEXT].split())))
            return None if words.is_nothing(number) else number
        # An ERP names a supplier for every purchase, also where the plant has no choice of one.
        if item not in self._columns.context.known.sources and not self._columns.is_own_plan:
            return None
        return self._codes[cell] or (None if words.is_nothing(text) else text)
