"""One of an answer's lists as CSV, for an ERP. The orders read back as they are."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from lotplan.reading.tables.codes import as_csv_text
from lotplan.writing.tables.lists import Answer, list_named

_SEPARATOR = re.compile(r'[,;\t"\r\n]')
# A spreadsheet that splits on semicolons heeds only the first column's quotes.
_INNER_FORMULA = re.compile(r'(?<=[;\t\r\n])(?=[ "]*[=+@-])')
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def write_csv(answer: Answer, name: str = "orders") -> bytes:
    """In UTF-8, each row with the plan's status."""
    columns = list_named(answer, name).columns
    texts = [[heading, *_csv_column(cells, k == 0)] for k, (heading, cells) in enumerate(columns.items())]
    return "".join(",".join(row) + "\r\n" for row in zip(*texts, strict=True)).encode(errors="replace")


def _csv_column(cells: Sequence[Any], is_first: bool) -> list[str]:
    texts = {cell: _csv_cell(cell, is_first) for cell in set(cells)}
    return list(map(texts.__getitem__, cells))


def _csv_cell(value: Any, is_first: bool) -> str:
    """Text is quoted wherever a spreadsheet might split it, at semicolons and tabs too."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        text = as_csv_text(value if is_first else _INNER_FORMULA.sub("'", value))
        return '"' + text.replace('"', '""') + '"' if _SEPARATOR.search(text) else text
    digits = repr(value)
    digits = (format(Decimal(digits), "f") if "e" in digits else digits).removesuffix(".0")
    # With a fourth decimal, nobody can take 1.125 for 1,125.
    return digits + "0" if _LIKE_THOUSANDS.fullmatch(digits) else digits
