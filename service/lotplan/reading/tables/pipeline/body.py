"""Tells the rows of data under a header from totals and remarks, and gives each of them all its cells."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Mapping

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.pipeline.table import DATA, REMARK, TOTAL, Table
from lotplan.reading.tables.table import Line, text_of
from lotplan.reading.tables.words import unread
from lotplan.reading.values.numbers import looks_like_number

_MOST_CORRECTIONS = 10  # of one cell


def data_rows(table: Table) -> list[Line]:
    lines = _corrected(table, _fitted(table))
    _fill_merged(table, lines)
    header = next((line.cells for line in table.sheet.lines if line.number == table.header_line), None)
    kind_of, width = table.spec.row_kind(table), len(header or ())
    rows: dict[str, list[Line]] = {DATA: [], TOTAL: table.totals, REMARK: []}
    for line in lines:
        is_repeated = (
            header and line.cells[0] == header[0] and line.cells[:width] == header
        )  # on each printed page
        rows[REMARK if is_repeated else kind_of(line)].append(line)
    for line in table.titles:
        table.warn_row("rows_skipped", "nothing was read from {}, above the header.", line.number)
    for line in rows[REMARK]:
        table.warn_row("rows_skipped", "nothing was read from {}.", line.number)
        if unread.has_word(text_of(line.cells[0]), "matters.truncated"):
            message = f"{shown(line.cells[0])} says that rows are missing; export them all."
            table.fault("truncated_table", message, line.number, 0, line.cells[0])
    return table.spec.fill(table, rows[DATA])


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


def _fitted(table: Table) -> list[Line]:
    """Each row as wide as the header. Cells beyond it, from a delimiter inside a value, are a fault."""
    lines, width = list(table.body), len(table.headings)
    usual = Counter(len(line.cells) for line in lines).most_common(1)
    for index, (number, cells) in enumerate(lines):
        if len(cells) < width:
            lines[index] = Line(number, cells + ("",) * (width - len(cells)))
        elif (
            len(cells) > width
            and (len(cells) > usual[0][0] or any(map(text_of, cells[width:])))
            and any(table.spec.knows(cell) or looks_like_number(cell) for cell in cells)
        ):
            message = (
                f"the row has {len(cells)} cells under a header of {width}; a number or a text with "
                f"{shown(table.sheet.delimiter)} in it must stand in quotation marks."
            )
            table.fault("extra_cells", message, number)
    return lines


def _corrected(table: Table, lines: list[Line]) -> list[Line]:
    """A correction holds only while its cell is what it `was`, so a saved one cannot spoil a later file."""
    by_column: dict[int, dict[tuple[int | None, str], str | None]] = {}
    for own in table.options.corrections:
        if (column := table.find(own["column"])) is not None and (own.get("skip") or "value" in own):
            by_column.setdefault(column, {})[own.get("row"), own["was"]] = own.get("value")
    for column, values in by_column.items():
        corrected = []
        for line in lines:
            was = text_of(line.cells[column])[: words.LONGEST]
            value = _correction(values, line.number, was)
            if value is None:
                table.warn_row("rows_filtered", "a correction left out {}.", line.number)
                continue
            if value != was:
                table.warn_row(
                    "cells_corrected", f"{{}}: column {table.name(column)} was corrected.", line.number
                )
            corrected.append(line if value == was else line.having(column, value))
        lines = corrected
    return lines


def _correction(values: Mapping[tuple[int | None, str], str | None], row: int, text: str) -> str | None:
    """A cell's text after its corrections, since one may be corrected in turn; None to leave its row out."""
    for _ in range(_MOST_CORRECTIONS):
        value = values.get((row, text), values.get((None, text), text))
        if value in (None, text):
            return value
        text = str(value)
    return text


def _fill_merged(table: Table, lines: list[Line]) -> None:
    """A cell merged over several rows holds for each, unless it is a quantity to be added up."""
    numbers = [line.number for line in lines] if table.sheet.merges else []
    quantities = {*table.across, *table.columns_of("quantity")} if table.spec.adds_up else set()
    reached: dict[int, int] = {}
    for column, rows in sorted(table.sheet.merges, key=lambda merge: merge[1].start):
        top, end = bisect_left(numbers, rows.start), bisect_right(numbers, rows.stop - 1)
        is_label = column < len(table.headings) and column not in quantities
        if is_label and reached.get(column, 0) <= top < end and numbers[top] == rows.start:
            reached[column] = end
            for index in range(top + 1, end):
                lines[index] = lines[index].having(column, lines[top].cells[column])
