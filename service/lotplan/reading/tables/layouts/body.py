"""Telling the rows of data under a header from totals and remarks."""

import re
from functools import cache
from itertools import pairwise

from lotplan.reading.tables import words
from lotplan.reading.tables.headings.columns import is_figure
from lotplan.reading.tables.layouts.filling import fill_merged, fill_one_to_many, fitted
from lotplan.reading.tables.layouts.layout import Layout
from lotplan.reading.tables.notes import rows_named
from lotplan.reading.tables.table import Cell, Line, Sheet, cells_of, text_of
from lotplan.reading.tables.words import vocabulary
from lotplan.reading.values.numbers import looks_like_number

_OF_A_LINE = re.compile(r"^[^/]*[^/ ]/(?! )|\([^()]+\)$")  # Order Lines/Product, Item Code (Items)


def data_lines(sheet: Sheet, layout: Layout) -> tuple[list[Line], list[Line]]:
    """The rows that may be data, each as wide as the header, and those that say that they are totals."""
    columns, codes = layout.columns, layout.columns.context.codes
    lines = fitted(sheet, columns, lambda line: not any(codes[c] or looks_like_number(c) for c in line.cells))
    fill_merged(lines, sheet, set(range(len(columns.headings))) - layout.values.keys())
    _fill_orders(lines, layout)
    lines, totals = _screened(lines, sheet, layout)
    lines = _under_headings(lines, layout)
    for column in (*layout.keys, layout.year):
        if column is not None:
            _fill_outline(lines, column, layout, has_subtotals=len(totals) > 1)
    return lines, totals


def _fill_orders(lines: list[Line], layout: Layout) -> None:
    """Odoo and ERPNext give an order's own cells, such as its status, on the first of its lines only."""
    item, headings = layout.item, layout.columns.headings
    mark = _OF_A_LINE.search(headings[item]) if item is not None else None
    if item is None or mark is None:
        return
    shared = [n for n, heading in enumerate(headings) if mark[0] not in heading]
    if set(shared).isdisjoint(layout.values):  # or else the mark is only part of the item's heading
        fill_one_to_many(lines, shared, [item])


def _screened(lines: list[Line], sheet: Sheet, layout: Layout) -> tuple[list[Line], list[Line]]:
    columns = layout.columns
    header = next((line.cells for line in sheet.lines if line.number == columns.header_line), ())
    item, period = layout.item, layout.period
    kept: dict[str, list[Line]] = {"data": [], "total": [], "remark": []}
    data = kept["data"]
    heading = columns.headings[item] if item is not None and layout.is_wide else ""
    is_plain, is_number = cache(_is_plain_label), cache(looks_like_number)
    codes, first = columns.context.codes, min(layout.values)
    for line in lines:
        cells = line.cells
        if cells[: len(header)] == header and header:
            kept["remark"].append(line)  # repeated on each printed page
        elif heading and cells[first] and cells[item or 0] == heading and not codes[heading]:
            message = f"row {line.number} begins another table; keep one table on a sheet."
            raise columns.notes.refusal("several_tables", message)
        elif (period is None or is_plain(cells[period])) and (
            (item is not None and codes[cells[item]]) or (is_plain(line.at(item)) and is_number(cells[first]))
        ):
            data.append(line)  # nearly every row, spared the closer look
        else:
            kept[_kind(line, layout)].append(line)
    if not data and any(text_of(line.at(item)) and text_of(line.cells[first]) for line in kept["remark"]):
        return kept["remark"], kept["total"]  # nothing was understood, and the faults will say why
    if remarks := [line.number for line in kept["remark"]]:
        columns.notes.warn("rows_skipped", f"no quantities were found in {rows_named(remarks)}.")
    return data, kept["total"]


def _is_plain_label(cell: Cell) -> bool:
    text = text_of(cell)
    return bool(text) and not vocabulary.MAY_BE_TOTAL.search(text) and not words.is_all(text)


def _kind(line: Line, layout: Layout) -> str:
    context = layout.columns.context
    item, period = line.at(layout.item), line.at(layout.period)
    is_known = bool(context.codes[item])
    if (is_known or layout.item is None) and context.period_like[period]:
        return "data"
    labels = [text_of(line.cells[n]) for n in layout.keys if not (is_known and n == layout.item)]
    figures = [text for n in layout.values if (text := text_of(line.cells[n]))]
    if not all(labels):
        if figures and all(text.upper().startswith(("=SUM(", "=SUBTOTAL(")) for text in figures):
            return "total"
        labels += [text_of(line.cells[n]) for n in (*layout.others, layout.year) if n is not None]
    if any(map(vocabulary.is_total, labels)) or (not is_known and words.is_all(text_of(item))):
        return "total"
    if is_known or any(map(is_figure, figures)):
        return "data"
    if not figures and _is_unsplit(line, layout):
        message = "the row is not split into cells like the others; check its delimiters and quotation marks."
        layout.columns.notes.fault("unsplit_row", message, line.number)
    return "data" if text_of(item) and (context.period_like[period] or len(figures) > 1) else "remark"


def _is_unsplit(line: Line, layout: Layout) -> bool:
    pieces = [piece.strip(' "') for piece in re.split(r"[,;\t|]", text_of(line.cells[0])[:2000])]
    return any(map(looks_like_number, pieces[1:])) and any(layout.columns.context.codes[p] for p in pieces)


def _under_headings(lines: list[Line], layout: Layout) -> list[Line]:
    """A report may name each item in a row of its own, above its periods and quantities."""
    item, period = layout.item, layout.period
    if item is None or period is None or len(lines) < 2 or text_of(lines[1].cells[item]):
        return lines
    result, heading = [], Line(0, ())
    for line, following in pairwise([*lines, Line(0, ())]):
        is_bare = not any(text_of(line.cells[n]) for n in (period, *layout.values))
        if text_of(line.cells[item]):
            is_heading = is_bare and text_of(following.at(period)) and not text_of(following.at(item))
            heading = line if is_heading else Line(0, ())
        if line is not heading:
            belongs = heading.cells and text_of(line.cells[period])
            result.append(line.having(item, heading.cells[item]) if belongs else line)
    return result


def _fill_outline(lines: list[Line], column: int, layout: Layout, *, has_subtotals: bool) -> None:
    """A pivot table names each group once, in its first row. A label merely forgotten stays empty."""
    blanks = {cell for cell in cells_of(lines, column) if not text_of(cell)}
    if not blanks or lines[0].cells[column] in blanks:
        return
    inner = [n for n in (*layout.keys, *layout.others) if n > column]
    named = [line.cells[column] for line in lines if line.cells[column] not in blanks]
    gaps = [
        index
        for index, line in enumerate(lines)
        if line.cells[column] in blanks and any(text_of(line.cells[n]) for n in inner)
    ]
    groups = sum(lines[index - 1].cells[column] not in blanks for index in gaps)
    repeats = any(a == b for a, b in pairwise(named))
    if not gaps or repeats or not (has_subtotals or (len(gaps) > 1 and 2 * groups >= len(named))):
        return
    for index in gaps:
        lines[index] = lines[index].having(column, lines[index - 1].cells[column])
    layout.columns.notes.warn(
        "labels_filled",
        f"column {layout.columns.name(column)} is empty in {rows_named([lines[n].number for n in gaps])}, "
        "and was taken from the row above, as in a pivot table.",
    )
