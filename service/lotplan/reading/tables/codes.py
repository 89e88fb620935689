"""Item codes in cells: how they are kept as text on the way out and recognised on the way in."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property

from lotplan.reading.tables.table import Cell, text_of

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠", "'")
# A code kept as text by an apostrophe or a formula, and Odoo's "[code] name".
_WRAPPED = re.compile(r"'(.+)|=\"(.+)\"|\[(.+?)\]\s.*", re.DOTALL)


def as_csv_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return "'" + text if text.startswith(_FORMULA_STARTS) or text[:1].isspace() else text


def _as_seen(text: str) -> str:
    """Without the differences that nobody can see in a cell."""
    if text.isascii():
        return " ".join(text.split())
    visible = (char for char in unicodedata.normalize("NFC", text) if unicodedata.category(char) != "Cf")
    return " ".join("".join(visible).split())


def text_in(cell: Cell) -> str:
    """What a cell says, on one line. Within ="…" it is kept to the letter."""
    text = text_of(cell)
    if text.startswith('="') and text.endswith('"') and len(text) > 3:
        return text[2:-1]
    if not (text.isascii() and text.isprintable() and "  " not in text):
        text = "".join(filter(str.isprintable, _as_seen(text[:1000])))
    return "" if text == "NULL" else text


def code_in(cell: Cell) -> str:
    """The id that a cell defines; empty if it has none."""
    text = text_of(cell)
    if text[:1].isalnum() and text.isascii() and text.isprintable() and "  " not in text and text != "NULL":
        return text  # most codes and names need no closer look
    text = text_in(cell)
    if text_of(cell).startswith('="'):
        return text
    match = _WRAPPED.fullmatch(text)
    return match[match.lastindex or 0].strip() if match else text if text.strip("-–—") else ""


class Codes(dict[Cell, str | None]):
    """`codes[cell]` is the id that a cell stands for, or None. Case and leading zeros count.

    With `names`, by id, a name that only one id has stands for it too.
    """

    def __init__(self, ids: Iterable[str], *, is_csv: bool, names: Mapping[str, str] | None = None) -> None:
        named = Counter((names or {}).values())
        self._by_name = {name: code for code, name in (names or {}).items() if named[name] == 1}
        self.ids, self._is_csv = dict.fromkeys(ids), is_csv

    @cached_property
    def _by_look(self) -> dict[str, str]:
        seen = {code: _as_seen(code) for code in self.ids}
        counts = Counter(seen.values())
        return {look: code for code, look in seen.items() if counts[look] == 1}

    @cached_property
    def _as_written(self) -> dict[str, str]:
        """By the text that lotplan writes for it, where that differs."""
        return {text: code for code in self.ids if self._is_csv and (text := as_csv_text(code)) != code}

    def __missing__(self, cell: Cell) -> str | None:
        text = text_of(cell)
        found = self._find(cell if isinstance(cell, str) else text)
        if found is None and (match := _WRAPPED.fullmatch(text)):
            found = self._find(match[match.lastindex or 0])
        if found is None and "'" in text:  # written before a formula's sign that follows a delimiter
            found = self._find(re.sub(r"^'|(?<=[;\t\r\n])'", "", text))
        self[cell] = found = found or self._by_name.get(text)
        return found

    def _find(self, text: str) -> str | None:
        if text.startswith("'") and text in self._as_written:
            return self._as_written[text]
        return text if text in self.ids else self._by_look.get(_as_seen(text[:1000]))
