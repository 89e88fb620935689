"""Item codes in cells: how they are kept as text on the way out and recognised on the way in."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from lotplan.reading.tables.table import Cell, text_of

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠", "'")
# A code kept as text by an apostrophe or a formula, and Odoo's "[code] name".
_WRAPPED = re.compile(r"'(.+)|=\"(.+)\"|\[(.+?)\] .*", re.DOTALL)


def as_csv_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return "'" + text if text.startswith(_FORMULA_STARTS) or text[:1].isspace() else text


def _as_seen(text: str) -> str:
    """Without the differences that nobody can see in a cell."""
    visible = (char for char in unicodedata.normalize("NFC", text) if unicodedata.category(char) != "Cf")
    return " ".join("".join(visible).split())


class Codes(dict[Cell, str | None]):
    """`codes[cell]` is the id that a cell stands for, or None. Case and leading zeros count."""

    def __init__(self, ids: Iterable[str], *, is_csv: bool) -> None:
        self._exact = {code: code for code in ids}
        if is_csv:
            self._exact |= {as_csv_text(code): code for code in self._exact}
        seen = {code: _as_seen(code) for code in self._exact.values()}
        counts = Counter(seen.values())
        self._by_look = {look: code for code, look in seen.items() if counts[look] == 1}

    def __missing__(self, cell: Cell) -> str | None:
        text = text_of(cell)
        found = self._find(cell if isinstance(cell, str) else text)
        if found is None and (match := _WRAPPED.fullmatch(text)):
            found = self._find(match[match.lastindex or 0])
        self[cell] = found
        return found

    def _find(self, text: str) -> str | None:
        if text in self._exact:
            return self._exact[text]
        plain = text.isascii() and text.isprintable() and " " not in text
        return self._by_look.get(text if plain else _as_seen(text[:1000]))
