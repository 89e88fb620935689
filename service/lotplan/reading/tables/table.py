"""A file's grid of cells, and the rows of quantities that are read from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lotplan.reading.values.dates import Span

Cell = str | float  # only workbooks have floats; their dates arrive as ISO text

ORDER_COLUMNS = ("item", "type", "period", "due", "quantity", "gross_quantity", "firm", "status")
"""Of every plan that lotplan writes. Plants with sources, runs, carry-over or names have further ones."""


class Percentage(float):
    """A workbook's number that is shown in per cent: 0.03 as 3%."""


class Line(NamedTuple):
    number: int  # as a spreadsheet program shows it
    cells: tuple[Cell, ...]

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def having(self, column: int, cell: Cell) -> "Line":
        return Line(self.number, (*self.cells[:column], cell, *self.cells[column + 1 :]))


@dataclass(frozen=True)
class Sheet:
    """A grid of cells without its empty rows."""

    lines: list[Line]
    delimiter: str | None = None  # None in a workbook
    merges: Sequence[tuple[int, range]] = ()  # a column and the rows over which one cell reaches
    hidden: Sequence[int] = ()


class Row(NamedTuple):
    item: str
    period: str | Span | None  # a period's label, or days of the calendar; None for opening stock
    quantity: float
    line: int
    column: int
    id: str | None = None  # of a receipt
    source: str | None = None
    carried_over: bool = False
    released: bool | None = None
    delivered: float = 0  # of a customer's order, beside `quantity`; it still consumes the forecast
    customer: str | None = None
    priority: float | None = None  # smaller comes first
    expires: str | Span | None = None
    site: str | None = None
    exact: bool = False
    order_line: str | None = None  # the `line` of the planned order that it was released from
    firm: bool | None = None
    unstarted: bool = False  # of a receipt: if its item is made, it still needs components and hours
    start: str | Span | None = None  # of such a receipt


def cells_of(lines: Sequence[Line], column: int) -> set[Cell]:
    return {line.cells[column] for line in lines}


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def place(source: str, line: int, column: int | None = None) -> str:
    return f"{source}, row {line}" + ("" if column is None else f", column {column_letters(column)}")


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell.strip()
    return str(int(cell)) if cell.is_integer() else repr(cell)
