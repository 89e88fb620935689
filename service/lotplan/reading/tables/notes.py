"""The warnings and refusals of one file, and the wording that messages share."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from lotplan.domain.finding import Finding
from lotplan.reading.errors import RequestError, pointer, refusal, shown
from lotplan.reading.tables.table import Cell, text_of

# A file within the body's limit passes these only if it is nearly all delimiters or empty cells.
MAX_LINES = 2_500_000
MAX_CELLS = 20_000_000
MAX_COLUMNS = 16_384  # as in Excel


def listing(names: Iterable[object], count: int | None = None, most: int = 8) -> str:
    """The first few names and how many more there are."""
    names = list(names) if count is None else list(islice(names, most))
    rest = (len(names) if count is None else count) - most
    return ", ".join(map(str, names[:most])) + (f" and {rest:,} more" if rest > 0 else "")


def about_ids(code: str, ids: Iterable[str], wording: str) -> list[Finding]:
    """One warning for all of them, if there are any. They are listed in place of the {} in its wording."""
    own = list(dict.fromkeys(ids))
    message = wording.format(listing(map(shown, own), len(own)))
    return [Finding(code=code, id=own[0] if len(own) == 1 else None, message=message)] if own else []


def rows_named(numbers: Sequence[int]) -> str:
    return ("row " if len(numbers) == 1 else "rows ") + listing(numbers, len(numbers))


def values_named(cells: Iterable[Cell], most: int = 8) -> str:
    texts = sorted(set(map(text_of, cells)))
    return listing(map(shown, texts), len(texts), most)


@dataclass
class Notes:
    part: str
    source: str  # the file and, in a workbook, the sheet
    warnings: list[Finding] = field(default_factory=list)

    def warn(self, code: str, message: str, amount: float | None = None) -> None:
        finite = amount if amount is not None and math.isfinite(amount) else None
        self.warnings.append(Finding(code=code, amount=finite, message=f"{self.source}: {message}"))

    def refusal(self, code: str, message: str, status: int = 422) -> RequestError:
        return refusal(code, pointer(self.part), f"{self.source}: {message}", status)

    def check_size(self, lines: int, cells: int, columns: int = 0) -> None:
        if lines > MAX_LINES or cells > MAX_CELLS or columns > MAX_COLUMNS:
            raise self.refusal(
                "too_large",
                f"a table may have {MAX_LINES:,} rows, {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells; "
                "leave out what is not needed.",
                413,
            )
