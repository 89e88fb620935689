"""Tables as an xlsx file (ECMA-376). The XML is written here, as libraries are several times slower."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice, product
from string import ascii_uppercase
from typing import Any, NamedTuple
from xml.sax.saxutils import escape, quoteattr

Rows = Iterable[Sequence[Any]]

_MOST_SHEET_ROWS = 1_048_576
_MOST_CELL_CHARACTERS = 32_767
_ROWS_MEASURED = 2_000  # for the columns' widths

_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"

# Places in cellXfs. Text has the format "@", so that 00420 survives being edited.
_HEADING, _TEXT, _WHOLE, _DECIMAL = 1, 2, 3, 4
_FONT = '<sz val="11"/><name val="Calibri"/><family val="2"/>'
_STYLES = (
    f"<styleSheet {_MAIN}>"
    '<numFmts count="1"><numFmt numFmtId="164" formatCode="#,##0.00##"/></numFmts>'
    f'<fonts count="2"><font>{_FONT}</font><font><b/>{_FONT}</font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="2"><border><left/><right/><top/><bottom/><diagonal/></border>'
    '<border><left/><right/><top/><bottom style="thin"><color auto="1"/></bottom><diagonal/></border>'
    "</borders>"
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs count="5"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="49" fontId="1" fillId="0" borderId="1" xfId="0" applyNumberFormat="1" applyFont="1" '
    'applyBorder="1"/>'
    + "".join(
        f'<xf numFmtId="{mask}" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>'
        for mask in (49, 3, 164)
    )
    + '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
    "</styleSheet>"
)
# What XML cannot hold is written as _xHHHH_, so text that looks like that needs its underscore escaped.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Sheet(NamedTuple):
    """The first row holds the headings, and no row is longer. A cell is text, a number, a bool or None."""

    name: str
    rows: Rows
    labels: int = 1  # columns that stay in view


def write_workbook(title: str, sheets: Sequence[Sheet], opens_at: int = 0) -> bytes:
    output, strings, filters = io.BytesIO(), dict[str, int](), []
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for n, sheet in enumerate(sheets):
            rows = list(_fitting(sheet.rows))
            letters = list(islice(_column_letters(), len(rows[0])))
            filters.append(f"$A$1:${letters[-1]}${len(rows)}")
            cells = filters[-1].replace("$", "")
            with book.open(f"xl/worksheets/sheet{n + 1}.xml", "w") as part:
                part.write(_opening(rows, cells, sheet.labels, is_shown=n == opens_at).encode())
                for row in _rows(rows, letters, strings):
                    part.write(row.encode())
                part.write(f'</sheetData><autoFilter ref="{cells}"/></worksheet>'.encode())
        texts = "".join(f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in strings)
        parts = {
            "xl/sharedStrings.xml": f'<sst {_MAIN} uniqueCount="{len(strings)}">{texts}</sst>',
            "xl/styles.xml": _STYLES,
            "xl/workbook.xml": _workbook(sheets, filters, opens_at),
            **_package(title, len(sheets)),
        }
        for name, xml in parts.items():
            with book.open(name, "w") as part:
                part.write((_XML + xml).encode(errors="replace"))
    return output.getvalue()


def _fitting(rows: Rows) -> Rows:
    rows = iter(rows)
    yield from islice(rows, _MOST_SHEET_ROWS - 1)
    if left := sum(1 for _ in rows):
        yield [f"{left:,} more rows do not fit on a sheet; the JSON answer has them all."]


def _column_letters() -> Iterator[str]:
    return ("".join(letters) for size in count(1) for letters in product(ascii_uppercase, repeat=size))


def _opening(rows: Sequence[Sequence[Any]], cells: str, labels: int, is_shown: bool) -> str:
    widths = [0] * len(rows[0])
    for row in rows[:: 1 + len(rows) // _ROWS_MEASURED]:
        for column, value in enumerate(row):
            if value is not None:
                widths[column] = max(
                    widths[column], len(value if isinstance(value, str) else f"{value:,.2f}")
                )
    columns = "".join(
        f'<col min="{n}" max="{n}" width="{min(width + 4, 100)}" customWidth="1"/>'
        for n, width in enumerate(widths, 1)
    )
    return (
        f'{_XML}<worksheet {_MAIN}><dimension ref="{cells}"/>'
        f'<sheetViews><sheetView tabSelected="{int(is_shown)}" workbookViewId="0">'
        f'<pane xSplit="{labels}" ySplit="1" topLeftCell="{ascii_uppercase[labels]}2" '
        f'activePane="bottomRight" state="frozen"/></sheetView></sheetViews><cols>{columns}</cols><sheetData>'
    )


def _rows(rows: Rows, letters: Sequence[str], strings: dict[str, int]) -> Iterator[str]:
    starts = [f'<c r="{letter}' for letter in letters]
    for n, row in enumerate(rows, 1):
        number, style, cells = str(n), _TEXT if n > 1 else _HEADING, []
        for start, value in zip(starts, row, strict=False):
            if isinstance(value, str):
                at = strings.setdefault(value, len(strings))
                cells.append(f'{start}{number}" s="{style}" t="s"><v>{at}</v></c>')
            elif isinstance(value, bool):
                cells.append(f'{start}{number}" t="b"><v>{value:d}</v></c>')
            elif value is not None:
                cells.append(f'{start}{number}" s="{_DECIMAL if value % 1 else _WHOLE}"><v>{value}</v></c>')
        yield f'<row r="{number}">{"".join(cells)}</row>'


def _escaped(text: str) -> str:
    return escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:_MOST_CELL_CHARACTERS]))


def _workbook(sheets: Sequence[Sheet], filters: Sequence[str], opens_at: int) -> str:
    listed = "".join(
        f'<sheet name={quoteattr(sheet.name)} sheetId="{n}" r:id="rId{n}"/>'
        for n, sheet in enumerate(sheets, 1)
    )
    filtered = "".join(
        f'<definedName name="_xlnm._FilterDatabase" localSheetId="{n}" hidden="1">'
        f"'{escape(sheet.name)}'!{cells}</definedName>"
        for n, (sheet, cells) in enumerate(zip(sheets, filters, strict=True))
    )
    return (
        f'<workbook {_MAIN} xmlns:r="{_LINKS}"><bookViews><workbookView activeTab="{opens_at}"/></bookViews>'
        f"<sheets>{listed}</sheets><definedNames>{filtered}</definedNames></workbook>"
    )


def _package(title: str, sheets: int) -> dict[str, str]:
    """The parts that say what the others are."""
    parts = [(f"worksheets/sheet{n + 1}", "worksheet") for n in range(sheets)]
    parts += [("styles", "styles"), ("sharedStrings", "sharedStrings")]
    package = "application/vnd.openxmlformats-package"
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{package}.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/docProps/core.xml" ContentType="{package}.core-properties+xml"/>'
        + "".join(
            f'<Override PartName="/xl/{name}.xml" ContentType="{_TYPE}.{kind}+xml"/>'
            for name, kind in [("workbook", "sheet.main"), *parts]
        )
        + "</Types>",
        "_rels/.rels": _links(
            ("xl/workbook.xml", f"{_LINKS}/officeDocument"),
            ("docProps/core.xml", f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties"),
        ),
        "xl/_rels/workbook.xml.rels": _links(*((f"{name}.xml", f"{_LINKS}/{kind}") for name, kind in parts)),
        "docProps/core.xml": "<cp:coreProperties "
        f'xmlns:cp="{_SCHEMAS}/package/2006/metadata/core-properties" '
        f'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{escape(title)}</dc:title>'
        "</cp:coreProperties>",
    }


def _links(*targets: tuple[str, str]) -> str:
    links = (
        f'<Relationship Id="rId{n}" Type="{kind}" Target="{target}"/>'
        for n, (target, kind) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'
