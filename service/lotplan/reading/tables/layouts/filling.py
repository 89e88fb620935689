"""Gives each row all its cells: those that it lacks, and those that it shares with the rows above."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Collection

from lotplan.reading.errors import shown
from lotplan.reading.tables.headings.columns import Columns
from lotplan.reading.tables.table import Line, Sheet, text_of


def fitted(sheet: Sheet, columns: Columns, is_remark: Callable[[Line], bool]) -> list[Line]:
    """Each row as wide as the header. Cells beyond it, from a delimiter inside a value, are a fault."""
    lines, width = list(columns.body), len(columns.headings)
    usual = Counter(len(line.cells) for line in lines).most_common(1)
    for index, line in enumerate(lines):
        size = len(line.cells)
        if size < width:
            lines[index] = Line(line.number, line.cells + ("",) * (width - size))
        elif (
            size > width
            and (size > usual[0][0] or any(map(text_of, line.cells[width:])))
            and not is_remark(line)
        ):
            columns.notes.fault(
                "extra_cells",
                f"the row has {size} cells under a header of {width}; a number or a text with "
                f"{shown(sheet.delimiter)} in it must stand in quotation marks.",
                line.number,
            )
    return lines


def fill_merged(lines: list[Line], sheet: Sheet, labels: Collection[int]) -> None:
    """A cell merged over several rows holds for each, in the columns of `labels`."""
    numbers = [line.number for line in lines] if sheet.merges else []
    reached: dict[int, int] = {}
    for column, rows in sorted(sheet.merges, key=lambda merge: merge[1].start):
        top, end = bisect_left(numbers, rows.start), bisect_right(numbers, rows.stop - 1)
        if column in labels and reached.get(column, 0) <= top < end and numbers[top] == rows.start:
            reached[column] = end
            for index in range(top + 1, end):
                lines[index] = lines[index].having(column, lines[top].cells[column])


def fill_one_to_many(lines: list[Line], shared: Collection[int], own: Collection[int]) -> list[int]:
    """A row with `own` cells but no `shared` ones has those from above. Returns such rows' numbers."""
    filled = []
    for index, line in enumerate(lines):
        cells = line.cells
        if index and not any(text_of(cells[n]) for n in shared) and any(text_of(cells[n]) for n in own):
            joined = list(cells)
            for column in shared:
                joined[column] = lines[index - 1].cells[column]
            lines[index] = Line(line.number, tuple(joined))
            filled.append(line.number)
    return filled
