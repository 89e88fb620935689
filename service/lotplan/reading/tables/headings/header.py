"""Finding the header among a sheet's first rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lotplan.reading.tables.codes import Codes
from lotplan.reading.tables.headings.periods import Labels, PeriodLike
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.table import Cell, Known, Line, text_of
from lotplan.reading.tables.words import same_heading, vocabulary
from lotplan.reading.values.numbers import looks_like_number

HEADER_WITHIN = 100  # rows that are not empty
_ROLES = ("item", "period", "quantity")
_WIDEST = 2000  # columns looked at to recognise a header


@dataclass(frozen=True)
class Context:
    """What a part's cells are recognised by."""

    part: str
    options: ReadingOptions
    known: Known
    is_csv: bool

    @cached_property
    def codes(self) -> Codes:
        return Codes(self.known.units, is_csv=self.is_csv)

    @cached_property
    def source_codes(self) -> Codes:
        return Codes((id_ for ids in self.known.sources.values() for id_ in ids), is_csv=self.is_csv)

    @cached_property
    def period_like(self) -> PeriodLike:
        return PeriodLike(self.known, self.labels)

    @cached_property
    def labels(self) -> Labels:
        return Labels(() if self.known.horizon else self.known.periods)

    @cached_property
    def _roles(self) -> dict[Cell, set[str]]:
        return {}

    @property
    def is_dated(self) -> bool:
        return self.part != "opening_stock"

    def rank(self, heading: str, role: str) -> int | None:
        """How well a heading names a role, 0 being best. A heading given in the options has no rival."""
        if wanted := self.options.columns.get(role):
            return 0 if same_heading(heading, wanted) else None
        return vocabulary.rank(heading, role, self.part)

    def roles(self, cell: Cell) -> set[str]:
        if cell not in self._roles:
            self._roles[cell] = {role for role in _ROLES if self.rank(text_of(cell), role) is not None}
        return self._roles[cell]

    def period_in(self, heading: str) -> str:
        """The period that heads a column, alone or beside a word for the quantity: Forecast Jan-27."""
        if self.period_like[heading]:
            return heading
        words = re.sub(r"[_:()\[\]]| - ", " ", heading).split() if len(heading) < 80 else []
        for cut in range(1, len(words) if re.search(r"\d\d", heading) else 0):
            left, right = " ".join(words[:cut]), " ".join(words[cut:])
            for period, rest in ((left, right), (right, left)):
                if self.period_like[period] and (rest.lower() == "sum of" or "quantity" in self.roles(rest)):
                    return period
        return ""

    def items_in(self, line: Line) -> list[Cell]:
        """The cells that are item codes and could be no heading."""
        return [
            cell
            for cell in line.cells
            if self.codes[cell] and not self.roles(cell) and not self.period_like[cell]
        ]

    def heads_items(self, line: Line) -> bool:
        """Whether this is the header of a table with a column for each item."""
        items = set(self.items_in(line))
        others = [cell for cell in line.cells if cell not in items]
        if not items or any(self.period_like[cell] or "item" in self.roles(cell) for cell in others):
            return False
        if any("period" in self.roles(cell) for cell in others):
            return True
        return (not self.is_dated or not line.cells[0]) and not any(map(looks_like_number, others))

    def merit(self, line: Line) -> int:
        """How many different things in this row would be headings."""
        line = Line(line.number, line.cells[:_WIDEST])
        items = self.items_in(line)
        if items and not self.heads_items(line):
            return 0
        cells = set(line.cells)
        roles = {role for cell in cells for role in self.roles(cell)}
        periods = sum(bool(self.period_in(text_of(cell))) for cell in cells)
        # Names weigh more, or a title's "from" and "to" dates would outdo a short header.
        return 2 * len(roles) + periods + len(items)

    def best_merit(self, lines: Sequence[Line]) -> int:
        return max(map(self.merit, lines[:HEADER_WITHIN]), default=0)

    def find_header(self, lines: Sequence[Line]) -> int | None:
        """The index of the header. None if the data begins at once."""
        merits = [self.merit(line) for line in lines[:HEADER_WITHIN]]
        first = lines[0]
        begins_with_data = not merits[0] and self.items_in(first) and any(map(looks_like_number, first.cells))
        if begins_with_data and max(merits) < 3:
            return None
        best = merits.index(max(merits))
        near = (
            n for n in (best + 1, best + 2, best - 1) if 0 <= n < len(merits) and merits[n] and self.is_dated
        )
        return next((n for n in near if self._completes(lines[n], lines[best], is_below=n > best)), best)

    def _completes(self, line: Line, names: Line, *, is_below: bool) -> bool:
        """Whether a row holds the periods of a header whose other headings stand in the row of `names`."""
        periods = {cell for cell in line.cells if self.period_like[cell]}
        if (
            not periods
            or any(self.period_in(text_of(cell)) for cell in names.cells)
            or any(looks_like_number(cell) for cell in line.cells if cell not in periods)
            or any(
                text_of(line.at(n)) for n, cell in enumerate(names.cells) if is_below and self._is_item(cell)
            )
        ):
            return False
        is_long = any("period" in self.roles(cell) for cell in names.cells)
        return not is_long or (is_below and len(periods) > 1)

    def _is_item(self, heading: Cell) -> bool:
        return "item" in self.roles(heading)
