"""Tells rows of quantities from totals and remarks, and fills in the labels that a report leaves out."""

import re
from collections.abc import Callable
from functools import cache
from itertools import pairwise

from lotplan.reading.tables import words
from lotplan.reading.tables.pipeline.body import fill_one_to_many
from lotplan.reading.tables.pipeline.table import DATA, REMARK, TOTAL, Table
from lotplan.reading.tables.quantities.context import Context
from lotplan.reading.tables.table import Cell, Line, cells_of, text_of
from lotplan.reading.tables.words import vocabulary
from lotplan.reading.values.numbers import is_figure, looks_like_number

_OF_A_LINE = re.compile(r"^[^/]*[^/ ]/(?! )|\([^()]+\)$")  # Order Lines/Product, Item Code (Items)


def figure_columns(table: Table) -> list[int]:
    return list(table.across) or [table.roles["quantity"]]


def key_columns(table: Table) -> list[int]:
    """The columns that say what a row is about."""
    return [table.roles[role] for role in ("item", "period") if role in table.roles]


def other_columns(table: Table) -> list[int]:
    used = {*key_columns(table), *figure_columns(table)}
    return [n for n in range(len(table.headings)) if n not in used]


def row_kind(table: Table, context: Context) -> Callable[[Line], str]:
    item, period, first = table.roles.get("item"), table.roles.get("period"), figure_columns(table)[0]
    for line in table.titles:
        if context.items_in(line) and any(looks_like_number(line.at(n)) for n in figure_columns(table)):
            raise _several_tables(
                table, f"row {line.number} holds an item and a quantity, but stands above the header"
            )
    heading = table.headings[item] if item is not None and table.across else ""
    is_plain, is_number, codes = cache(_is_plain_label), cache(looks_like_number), context.codes_or_names

    def kind(line: Line) -> str:
        cells = line.cells
        if heading and cells[first] and cells[item or 0] == heading and not codes[heading]:
            raise _several_tables(table, f"row {line.number} begins another table")
        if (period is None or is_plain(cells[period])) and (
            (item is not None and codes[cells[item]]) or (is_plain(line.at(item)) and is_number(cells[first]))
        ):
            return DATA  # nearly every row, spared the closer look
        return _kind(table, context, line)

    return kind


def fill(table: Table, lines: list[Line]) -> list[Line]:
    item = table.roles.get("item")
    if item is not None and (mark := _OF_A_LINE.search(table.headings[item])):
        # Odoo, ERPNext and Tryton give an order's own cells, such as its status, on its first line only.
        shared = [n for n, heading in enumerate(table.headings) if mark[0] not in heading]
        if set(shared).isdisjoint(figure_columns(table)):  # or else the mark is only part of one heading
            fill_one_to_many(lines, shared, [item])
    lines = _under_headings(table, lines)
    for column in (*key_columns(table), *table.columns_of("year")):
        _fill_outline(table, lines, column)
    if "revised_period" in table.roles and "period" in table.roles:
        period, revised = table.roles["period"], table.roles["revised_period"]
        lines = [
            own if words.is_no_date(text_of(own.cells[revised])) else own.having(period, own.cells[revised])
            for own in lines
        ]
    return lines


def _several_tables(table: Table, sign: str) -> Exception:
    return table.notes.refusal("several_tables", f"{sign}; keep one table on a sheet, under one header.")


def _is_plain_label(cell: Cell) -> bool:
    text = text_of(cell)
    return bool(text) and not vocabulary.may_be_total(text) and not words.is_all(text)


def _kind(table: Table, context: Context, line: Line) -> str:
    item, period = line.at(table.roles.get("item")), line.at(table.roles.get("period"))
    is_known = bool(context.knows(item))
    if (is_known or table.has_items_across) and context.period_like[period]:
        return DATA
    labels = [text_of(line.cells[n]) for n in key_columns(table)[is_known:]]
    figures = [text for n in figure_columns(table) if (text := text_of(line.cells[n]))]
    if not all(labels):
        if figures and all(text.upper().startswith(("=SUM(", "=SUBTOTAL(")) for text in figures):
            return TOTAL
        labels += [text_of(line.cells[n]) for n in other_columns(table)]
    if any(map(vocabulary.is_total, labels)) or (not is_known and words.is_all(text_of(item))):
        return TOTAL
    if is_known or any(map(is_figure, figures)):
        return DATA
    pieces = (
        [] if figures else [own.strip(' "') for own in re.split(r"[,;\t|]", text_of(line.cells[0])[:2000])]
    )
    if any(map(looks_like_number, pieces[1:])) and any(map(context.knows, pieces)):
        message = "the row is not split into cells like the others; check its delimiters and quotation marks."
        table.fault("unsplit_row", message, line.number)
    # Where a table's only row is not understood, its faults will say why.
    is_like_data = context.period_like[period] or len(figures) > (len(table.body) > 1)
    return DATA if text_of(item) and is_like_data else REMARK


def _under_headings(table: Table, lines: list[Line]) -> list[Line]:
    """A report may name each item in a row of its own, above its periods and quantities."""
    item, period = table.roles.get("item"), table.roles.get("period")
    if item is None or period is None or len(lines) < 2 or text_of(lines[1].cells[item]):
        return lines
    result, heading, figures = [], Line(0, ()), figure_columns(table)
    for line, following in pairwise([*lines, Line(0, ())]):
        if text_of(line.cells[item]):
            is_bare = not any(text_of(line.cells[n]) for n in (period, *figures))
            is_heading = is_bare and text_of(following.at(period)) and not text_of(following.at(item))
            heading = line if is_heading else Line(0, ())
        if line is not heading:
            belongs = heading.cells and text_of(line.cells[period])
            result.append(line.having(item, heading.cells[item]) if belongs else line)
    return result


def _fill_outline(table: Table, lines: list[Line], column: int) -> None:
    """A pivot table names each group once, in its first row. A label merely forgotten stays empty."""
    blanks = {cell for cell in cells_of(lines, column) if not text_of(cell)}
    if not blanks or lines[0].cells[column] in blanks:
        return
    inner = [n for n in (*key_columns(table), *other_columns(table)) if n > column]
    labels = [line.cells[column] for line in lines if line.cells[column] not in blanks]
    gaps = [
        index
        for index, line in enumerate(lines)
        if line.cells[column] in blanks and any(text_of(line.cells[n]) for n in inner)
    ]
    groups = sum(lines[index - 1].cells[column] not in blanks for index in gaps)
    is_outline = len(table.totals) > 1 or (len(gaps) > 1 and 2 * groups >= len(labels))
    if is_outline and not any(a == b for a, b in pairwise(labels)):
        wording = f"in {{}}, column {table.name(column)} is empty, and was taken from the row above."
        for index in gaps:
            lines[index] = lines[index].having(column, lines[index - 1].cells[column])
            table.warn_row("labels_filled", wording, lines[index].number)
