"""The numbers in a table's cells."""

import re
from collections.abc import Collection, Sequence

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.layouts.layout import Layout
from lotplan.reading.tables.table import Cell, Line, cells_of, text_of
from lotplan.reading.tables.words import vocabulary
from lotplan.reading.tables.words.units import unit_named
from lotplan.reading.values.numbers import NumberReader, UnreadableError, looks_like_number

_DASHES = ("-", "--", "–", "—", "−")
_WITH_UNIT = re.compile(r"(.{0,30}\d-?)\s*([^\W\d_][^\d]{0,20})")

EMPTY = UnreadableError("empty_cell", "the quantity is missing; write 0 if there is none.")


class Numbers(dict[Cell, float | UnreadableError]):
    """`numbers[cell]` is its value, EMPTY, or why it has none."""

    def __init__(
        self, lines: Sequence[Line], among: Collection[int], layout: Layout, delimiter: str | None
    ) -> None:
        """The columns settle each other's decimal mark, but a whole factor tells nothing of it."""
        columns = layout.columns
        cells = sorted(
            cell
            for n in among
            for cell in cells_of(lines, n)
            if isinstance(cell, str) and (n in layout.values or not cell.strip().isdigit())
        )
        self._reader = NumberReader(
            (cell.strip().removeprefix("'") for cell in cells),
            columns.context.options.decimal_mark,
            usual_mark(delimiter, columns.headings),
        )
        self.assumption = self._reader.assumption

    def __missing__(self, cell: Cell) -> float | UnreadableError:
        value = cell.strip().removeprefix("'") if isinstance(cell, str) else cell
        result: float | UnreadableError
        try:
            result = 0.0 if value in _DASHES else self._reader.read(value)
        except UnreadableError as error:
            result = EMPTY if words.is_nothing(str(value)) else error.with_traceback(None)
        self[cell] = result
        return result

    def or_zero(self, cell: Cell) -> float:
        quantity = self[cell]
        return quantity if isinstance(quantity, float) else 0.0


def usual_mark(delimiter: str | None, headings: Sequence[str]) -> str | None:
    if delimiter == ";":
        return ","
    # Google Sheets and LibreOffice put commas between columns even where the decimal mark is one too.
    is_english = not any(map(vocabulary.is_continental, headings))
    return "." if delimiter == "," and is_english else None


def without_units(lines: list[Line], among: Collection[int], layout: Layout) -> list[Line]:
    """12 pcs is 12, if that is the row's unit or else the item's, which by default is pieces."""
    cells = {cell for n in among for cell in cells_of(lines, n) if isinstance(cell, str)}
    matches = {cell: _WITH_UNIT.fullmatch(cell.strip()) for cell in cells if not cell[-1:].isdigit()}
    split: dict[Cell, re.Match[str]] = {
        cell: m for cell, m in matches.items() if m and looks_like_number(m[1])
    }
    if not split:
        return lines
    context, unit_column, lines = layout.columns.context, layout.columns.first("unit"), list(lines)
    for index, line in enumerate(lines):
        for column in among:
            if match := split.get(line.cells[column]):
                item = context.codes[
                    layout.values.get(column, "") if layout.item is None else line.cells[layout.item]
                ]
                own = text_of(line.at(unit_column)) or context.known.units.get(item or "") or "pieces"
                if item is None or unit_named(match[2]) == unit_named(own):
                    lines[index] = lines[index].having(column, match[1])
    return lines


def explain_unit(cell: Cell, error: UnreadableError) -> UnreadableError:
    """Why a number with a unit that `without_units` left in place is refused."""
    match = _WITH_UNIT.fullmatch(text_of(cell))
    if not (match and looks_like_number(match[1])):
        return error
    message = f"{shown(cell)} is not a number in the item's own unit; convert it, or state the item's unit."
    return UnreadableError(error.code, message)
