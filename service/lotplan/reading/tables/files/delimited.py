"""From delimited text to a grid of cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from lotplan.reading.tables.notes import Notes
from lotplan.reading.tables.options import DELIMITERS
from lotplan.reading.tables.table import Line, Sheet

_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[,;\t| ]*(?:\r\n?|\n|$)', re.IGNORECASE)
_RULE_CHARACTERS = "-=_|+ \t\xa0"  # of the lines that a printed list draws between its rows
_HEAD_CHARACTERS = 2**17
_HEAD_LINES = 100


def split(text: str, delimiter: str | None, merit: Callable[[list[Line]], int], notes: Notes) -> Sheet:
    """The cells of a text. Unless it is stated, the delimiter is the one that gives the best header."""
    first = 1
    if declared := _DECLARATION.match(text):
        text, delimiter, first = text[declared.end() :], delimiter or declared[1], 2
    delimiter = delimiter or max(DELIMITERS, key=lambda mark: _judge(text, mark, merit))
    return Sheet(list(_lines(text, delimiter, first, notes)), delimiter)


def _records(text: str, delimiter: str) -> "csv._reader.Reader":  # type: ignore[name-defined]
    # Not StringIO, which would hold four bytes for every character.
    stream = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    return csv.reader(stream, delimiter=delimiter, skipinitialspace=True)


def _judge(text: str, delimiter: str, merit: Callable[[list[Line]], int]) -> tuple[int, int]:
    # The head is no longer than the csv module's limit on a field, so it cannot fail.
    records = islice(filter(any, _records(text[:_HEAD_CHARACTERS], delimiter)), _HEAD_LINES)
    lines = [Line(number, tuple(cells)) for number, cells in enumerate(records)]
    return merit(lines), sum(len(line.cells) > 1 for line in lines)


def _lines(text: str, delimiter: str, first: int, notes: Notes) -> Iterator[Line]:
    reader = _records(text, delimiter)
    shared: dict[str, str] = {}  # most cells repeat, and one copy of each saves most of the memory
    number, read, kept, size, width = first - 1, 0, 0, 0, 2
    try:
        for number, cells in enumerate(reader, first):
            read += 1
            if reader.line_num != read:
                read = reader.line_num
                if _swallows_rows(cells, delimiter, max(width, len(cells))):
                    raise _open_quote(number, notes)
            if cells and "".join(cells).strip(_RULE_CHARACTERS):
                width = len(cells)
                kept, size = kept + 1, size + width
                notes.check_size(kept, size, width)
                yield Line(number, tuple(map(shared.setdefault, cells, cells)))
    except csv.Error:
        raise _open_quote(number + 1, notes) from None


def _swallows_rows(cells: list[str], delimiter: str, width: int) -> bool:
    """Whether a cell of several lines holds what are really the rows after a stray quotation mark."""
    inner = (line for cell in cells for line in cell.splitlines()[1:])
    return any(line.count(delimiter) >= max(1, width - 1) and re.search(r"\d", line) for line in inner)


def _open_quote(number: int, notes: Notes) -> Exception:
    return notes.refusal(
        "unclosed_quote",
        f"a cell in row {number} runs on over the rows below it, or is far too long; "
        "look for a quotation mark that is not closed.",
    )
