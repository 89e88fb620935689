"""From an xlsx workbook to grids of cells.

openpyxl's cell parser is called directly. Its `load_workbook` shows a formula without a result as an empty
cell, hides merged cells when it streams, and refuses many ERPs' files over their styles and window settings.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse

from defusedxml import ElementTree as defused
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, ROW_TAG, WorkSheetParser
from openpyxl.xml.constants import SHEET_MAIN_NS

from lotplan.reading.tables.files.archive import Archive
from lotplan.reading.tables.files.encodings import refuse_kind
from lotplan.reading.tables.notes import Notes
from lotplan.reading.tables.table import Cell, Line, Percentage, Sheet

_STRICT_NAMESPACE = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_MERGE_TAG, _STRING_TAG, _TEXT_TAG, _RUN_TAG = (
    f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("mergeCell", "si", "t", "r")
)
_EAST_ASIAN_DATES = dict.fromkeys((*range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.')
_OTHER_KINDS = {
    "content.xml": "an OpenDocument file (.ods)",
    "xl/workbook.bin": "a binary workbook (.xlsb)",
    "word/document.xml": "a Word document",
    "index/document.iwa": "an Apple Numbers document",
}


class Workbook:
    def __init__(self, content: bytes, notes: Notes) -> None:
        self._notes = notes
        self._archive = Archive(content, notes)
        self._members, self.size = self._archive.by_path, self._archive.size
        self._sheets: dict[str, Sheet] = {}
        with self._archive.guard():
            self._read_index(self._main_part())

    def sheet(self, name: str, *, keep: bool = False) -> Sheet:
        """`keep` it if it may be asked for again."""
        with self._archive.guard():
            sheet = self._sheets.get(name) or self._read_sheet(self._read(self._paths[name]))
        if keep:
            self._sheets[name] = sheet
        return sheet

    def _read(self, path: str) -> bytes:
        xml = self._archive.read(self._members[path.lower()])
        next(defused.iterparse(io.BytesIO(xml), ("start",), forbid_dtd=True))  # entities could multiply it
        return xml.replace(_STRICT_NAMESPACE, SHEET_MAIN_NS.encode(), 1)

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and path of each part to which this one refers."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in fromstring(self._read(posixpath.join(folder, "_rels", f"{name}.rels")))
        }

    def _main_part(self) -> str:
        for member, kind in _OTHER_KINDS.items():
            if member in self._members:
                raise refuse_kind(kind, self._notes)
        if "_rels/.rels" not in self._members:
            raise refuse_kind("a zip archive", self._notes)
        return dict(self._links("").values())["officeDocument"]

    def _read_index(self, part: str) -> None:
        book, links = fromstring(self._read(part)), self._links(part)
        self._paths: dict[str, str] = {}
        self.visible: list[str] = []
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            kind, path = links[{key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]]
            if kind == "worksheet":
                self._paths[sheet.attrib["name"]] = path
                if sheet.get("state", "visible") == "visible":
                    self.visible.append(sheet.attrib["name"])
        self.names = list(self._paths)
        self._epoch = MAC_EPOCH if _is_set(book.find("{*}workbookPr"), "date1904") else WINDOWS_EPOCH
        self._never_calculated = _is_set(book.find("{*}calcPr"), "fullCalcOnLoad")
        parts = {kind: path for kind, path in links.values() if path.lower() in self._members}
        self._strings = []
        if "sharedStrings" in parts:
            self._strings = list(_strings(self._read(parts["sharedStrings"])))
        self._shapes = _shapes(fromstring(self._read(parts["styles"]))) if "styles" in parts else {}

    def _read_sheet(self, xml: bytes) -> Sheet:
        parser = WorkSheetParser(None, self._strings, data_only=True)
        # Libraries that cannot calculate store 0 as every formula's result.
        false_zeros = self._never_calculated and not re.search(rb"</f><v>(?!0?</v>)", xml)
        lines: list[Line] = []
        merges, hidden, size = [], [], 0
        for _, element in iterparse(io.BytesIO(xml)):
            if element.tag == ROW_TAG:
                number, cells = parser.parse_row(element)
                parser.row_dimensions.clear()
                if values := self._values(cells, element, false_zeros):
                    width = max(values)
                    size += width
                    self._notes.check_size(len(lines), size)
                    lines.append(Line(number, tuple([values.get(n, "") for n in range(1, width + 1)])))
                    if _is_set(element, "hidden"):
                        hidden.append(number)
                element.clear()
            elif element.tag == _MERGE_TAG:
                column, top, _, bottom = range_boundaries(element.attrib["ref"])
                merges.append((column - 1, range(top, bottom + 1)))
        return Sheet(lines, merges=merges, hidden=hidden)

    def _values(self, cells: list[dict[str, Any]], row: Element, false_zeros: bool) -> dict[int, Cell]:
        values: dict[int, Cell] = {}
        for cell, element in zip(cells, row, strict=True):
            value = cell["value"]
            if value is None or (false_zeros and value == 0):
                formula = element.find(FORMULA_TAG)
                if formula is not None and cell["data_type"] != "str":  # whose result is the empty text
                    value = f"={formula.text or '…'}"
            if isinstance(value, str):
                if value.strip():
                    values[cell["column"]] = _unescaped(value) if "_x" in value else value
            elif value is not None:
                values[cell["column"]] = self._shown(value, self._shapes.get(cell["style_id"]))
        return values

    def _shown(self, value: Any, shape: str | None) -> Cell:
        if isinstance(value, bool):
            return str(value).upper()
        if not isinstance(value, int | float):
            return str(value)
        if shape is None:
            return float(value)
        if shape == "percentage":
            return Percentage(value)
        if shape == "time" and 0 <= value < 1000:
            minutes, seconds = divmod(round(value * 86400), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        if shape.startswith("0"):
            return _padded(value, shape)
        try:
            moment = from_excel(value, self._epoch)
        except (OverflowError, ValueError):
            return float(value)  # such as 20270131 in a column formatted for dates
        if not isinstance(moment, datetime):
            return str(moment)
        return moment.date().isoformat()[: 7 if shape == "month" and moment.day == 1 else 10]


def _is_set(element: Element | None, attribute: str) -> bool:
    return element is not None and element.get(attribute) in ("1", "true")


def _strings(xml: bytes) -> Iterator[str]:
    """The shared texts. openpyxl's own reader undoes half of their escapes, which would change some ids."""
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == _STRING_TAG:
            yield "".join(piece.findtext(_TEXT_TAG, "") for piece in (element, *element.findall(_RUN_TAG)))
            element.clear()


def _unescaped(text: str) -> str:
    return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _shapes(styles: Element) -> dict[int, str]:
    """By style, how it changes what a number means: a day, month, time, percentage, or a code's mask."""
    own = {
        int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = _EAST_ASIAN_DATES | BUILTIN_FORMATS | own
    shapes = {}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        code = formats.get(int(style.get("numFmtId", 0)), "")[:255]
        letters = _LITERALS.sub("", code).lower()
        if is_date_format(code):
            is_time = ":" in letters and "y" not in letters
            shapes[index] = "day" if "d" in letters else "time" if is_time else "month"
        elif "%" in letters:
            shapes[index] = "percentage"
        elif re.fullmatch(r"00+(?:-0+)*", mask := re.sub(r'["\\]', "", code)):
            shapes[index] = mask
    return shapes


def _padded(number: float, mask: str) -> Cell:
    """A numeric code as the sheet shows it: 420 under the mask 00000 is 00420."""
    if number < 0 or number != int(number):
        return float(number)
    digits = str(int(number)).zfill(mask.count("0"))
    if len(digits) > mask.count("0"):
        return digits
    return mask.replace("0", "{}").format(*digits)
