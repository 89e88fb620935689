"""Tables as an xlsx file.

XlsxWriter makes the workbook, with its sheets, formats, panes and filters. Only the rows are written here:
the library takes ten times as long for them, which on a large plan is more than a short time limit.
"""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import lru_cache
from itertools import islice, zip_longest
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range

Rows = Iterable[Sequence[Any]]

_MOST_SHEET_ROWS = 1_048_576
_MOST_CELL_CHARACTERS = 32_767
_ROWS_MEASURED = 200  # for a column's width
_ROWS_AT_ONCE = 1_000
_CUT = " … (cut: a cell holds no more)"
# Half a cell, since Excel counts some characters twice. Readers trim cells, so no cut is beside a space.
_PIECE = re.compile(r".{1,16000}(?:\Z|(?<=\S)(?=\S))|.{16000}", re.DOTALL)
# Text has the format "@", so that 00420 survives being edited.
_STYLES = {
    "heading": {"num_format": "@", "bold": True, "bottom": 1},
    str: {"num_format": "@"},
    int: {"num_format": "#,##0"},
    float: {"num_format": "#,##0.00##"},
    date: {"num_format": "yyyy-mm-dd"},
}
_DAY_0 = date(1899, 12, 30)
# What XML cannot hold is written as _xHHHH_, so text that looks like that needs its underscore escaped.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Sheet(NamedTuple):
    """The first row holds the headings. A cell is text, a number, a date, a bool or None."""

    name: str
    rows: Rows
    labels: int = 1  # columns that stay in view


def write_workbook(sheets: Sequence[Sheet], opens_at: int = 0) -> bytes:
    tables = [list(_fitting(sheet.rows)) for sheet in sheets]
    empty, styles = _without_rows(sheets, tables, opens_at)
    rows_of = {f"xl/worksheets/sheet{n}.xml": rows for n, rows in enumerate(tables, 1)}
    output = io.BytesIO()
    with (
        zipfile.ZipFile(empty) as parts,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name in parts.namelist():
            with book.open(name, "w") as part:
                xml = parts.read(name)
                part.writelines(_with_rows(xml, rows_of[name], styles) if name in rows_of else [xml])
    return output.getvalue()


def pieces(text: str) -> list[str]:
    """A long text in parts that each fit in a cell."""
    return _PIECE.findall(text)


def _fitting(rows: Rows) -> Rows:
    rows = iter(rows)
    yield from islice(rows, _MOST_SHEET_ROWS - 1)
    if left := sum(1 for _ in rows):
        yield [f"{left:,} more rows do not fit on a sheet; the JSON answer has them all."]


def _without_rows(
    sheets: Sequence[Sheet], tables: Sequence[Sequence[Sequence[Any]]], opens_at: int
) -> tuple[io.BytesIO, dict[Any, int]]:
    """The workbook with empty sheets, and the number of the style for each type of cell and for headings."""
    with Workbook(output := io.BytesIO(), {"in_memory": True}) as book:
        formats = {kind: book.add_format(style) for kind, style in _STYLES.items()}
        for (name, _, labels), rows in zip(sheets, tables, strict=True):
            page = book.add_worksheet(name)
            for k, column in enumerate(zip_longest(*rows[:: 1 + len(rows) // _ROWS_MEASURED])):
                page.set_column(k, k, min(max(map(_width, column)) + 4, 100))
            page.freeze_panes(1, labels)
            page.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
            for k, style in enumerate(formats.values()):  # only a format that is used is saved
                page.write_blank(0, k, None, style)
        book.worksheets()[opens_at].activate()
    return output, {kind: style.xf_index for kind, style in formats.items()}


def _with_rows(sheet: bytes, rows: Sequence[Sequence[Any]], styles: Mapping[Any, int]) -> Iterator[bytes]:
    before, after = re.split(rb"<sheetData>.*</sheetData>", sheet)
    extent = xl_range(0, 0, len(rows) - 1, max(map(len, rows)) - 1)
    yield re.sub(rb'(?<=<dimension ref=")[^"]*', extent.encode(), before) + b"<sheetData>"
    yield _row(1, (_cell(heading, {**styles, str: styles["heading"]}) for heading in rows[0])).encode()
    cell = lru_cache(2**16, typed=True)(lambda value: _cell(value, styles))
    for first in range(1, len(rows), _ROWS_AT_ONCE):
        some = enumerate(rows[first : first + _ROWS_AT_ONCE], first + 1)
        yield "".join([_row(n, map(cell, row)) for n, row in some]).encode()
    yield b"</sheetData>" + after


def _row(number: int, cells: Iterable[str]) -> str:
    return f'<row r="{number}">{"".join(cells)}</row>'


def _cell(value: Any, styles: Mapping[Any, int]) -> str:
    """A cell's XML (ECMA-376, 18.3.1.4). Without an address it follows the one before it."""
    if value is None:
        return "<c/>"
    if isinstance(value, bool):
        return f'<c t="b"><v>{value:d}</v></c>'
    if isinstance(value, date):
        return f'<c s="{styles[date]}"><v>{(value - _DAY_0).days}</v></c>'
    if isinstance(value, str):
        text = escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", _cell_text(value)))
        return f'<c s="{styles[str]}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    return f'<c s="{styles[float if value % 1 else int]}"><v>{value}</v></c>'


def _cell_text(text: str) -> str:
    """With broken Unicode replaced. A text that is too long is cut, and says so."""
    if text.isascii() and len(text) <= _MOST_CELL_CHARACTERS:
        return text
    units = text.encode("utf-16-le", "replace")
    if len(units) > 2 * _MOST_CELL_CHARACTERS:
        units = units[: 2 * (_MOST_CELL_CHARACTERS - len(_CUT))] + _CUT.encode("utf-16-le")
    return units.decode("utf-16-le", "ignore")


def _width(cell: Any) -> int:
    return len(f"{cell:,.2f}" if isinstance(cell, int | float) else str(cell or ""))
