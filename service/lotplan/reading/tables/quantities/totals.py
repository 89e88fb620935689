"""Totals that do not clearly say so, and are known by their arithmetic."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice

from lotplan.reading.tables import words
from lotplan.reading.tables.pipeline.table import Table
from lotplan.reading.tables.quantities.body import figure_columns, key_columns, other_columns
from lotplan.reading.tables.quantities.context import Context
from lotplan.reading.tables.quantities.unpivot import ROW_TOTAL
from lotplan.reading.tables.table import Line, cells_of, text_of
from lotplan.reading.tables.words import statuses, vocabulary
from lotplan.reading.values.numbers import looks_like_number

Key = tuple[str, str]  # an item and a period; empty for all of them

_GROUP = re.compile(r".+ \((\d{1,6})\)")  # Odoo's label for a group of so many rows
_GROUPS_DEEP = 5


class Totals:
    def __init__(self, table: Table, context: Context) -> None:
        self._table, self._context, self._figure = table, context, table.figure
        self._columns = figure_columns(table)

    def without(self, lines: list[Line]) -> list[Line]:
        """The rows that add no others up. Those that do go to the table's `totals`."""
        table = self._table
        lines = self._less(lines, self._groups(lines))
        lines = self._less(lines, self._suspects(lines))
        for column in other_columns(table):
            use = table.uses.get(column)
            if use in (None, "site", "customer") or (
                use == "status" and statuses.heads_kinds(table.headings[column])
            ):
                lines = self._less(lines, self._sums_over(column, lines))
        for column in table.columns_of(ROW_TOTAL):
            self._check_row_totals(column, lines)
        return lines

    def _less(self, lines: list[Line], totals: Sequence[Line]) -> list[Line]:
        self._table.totals += totals
        numbers = {line.number for line in totals}
        return [line for line in lines if line.number not in numbers] if numbers else lines

    def _adds_up(self, total: Line, parts: Sequence[Line], fewest: int = 1) -> bool:
        return len(parts) >= fewest and all(
            _agree(self._figure(total.cells[n]), [self._figure(line.cells[n]) for line in parts])
            for n in self._columns
        )

    def _is_open(self, period: str) -> bool:
        return not period or (not self._context.period_like[period] and words.is_all(period))

    def _key(self, line: Line) -> Key:
        item, period = (text_of(line.at(self._table.roles.get(role))) for role in ("item", "period"))
        return item, "" if self._is_open(period) else period

    def _groups(self, lines: list[Line]) -> list[Line]:
        matches = (
            (cell, _GROUP.fullmatch(text_of(cell))) for cell in cells_of(lines, 0) if str(cell).endswith(")")
        )
        sizes = {
            cell: int(match[1]) for cell, match in matches if match and cell not in self._context.known.items
        }
        members = [line for line in lines if line.cells[0] not in sizes] if sizes else []
        found, passed, room = [], 0, _GROUPS_DEEP * len(lines)
        for line in lines if members else ():
            size = sizes.get(line.cells[0])
            passed += size is None
            if (
                size
                and (room := room - size) >= 0
                and self._adds_up(line, members[passed : passed + size], size)
            ):
                found.append(line)
        return found

    def _suspects(self, lines: list[Line]) -> list[Line]:
        """A row that lacks its item or period, or says Total elsewhere, is a total if it adds up."""
        table, marked = self._table, dict[int, int]()  # by row, the column that says Total
        for column in (n for n in other_columns(table) if table.uses.get(n) not in ("id", "source", "line")):
            texts = filter(vocabulary.may_be_total, map(str, cells_of(lines, column)))
            if labels := {text for text in texts if vocabulary.is_total(text, before=False)}:
                marked |= {line.number: column for line in lines if line.cells[column] in labels}
        numbers = set(marked)
        for column in key_columns(table):
            is_open = self._is_open if table.uses[column] == "period" else lambda text: not text
            if blanks := {cell for cell in cells_of(lines, column) if is_open(text_of(cell))}:
                numbers.update(line.number for line in lines if line.cells[column] in blanks)
        suspects = [line for line in lines if line.number in numbers]
        groups: dict[Key, list[Line]] = {self._key(line): [] for line in suspects}
        runs, run = {}, list[Line]()
        for line in lines if suspects else ():
            if line.number in numbers:
                runs[line.number], run = run, []
                continue
            run.append(line)
            item, period = self._key(line)
            for key in groups.keys() & {(item, period), (item, ""), ("", period), ("", "")}:
                groups[key].append(line)
        sums = {key: (self._sum(own), len(own)) for key, own in groups.items()}

        def adds_up(line: Line, fewest: int) -> bool:
            sum_, count = sums[self._key(line)]
            is_sum = count >= fewest and all(
                _close(self._figure(line.cells[n]), sum_[n], count) for n in self._columns
            )
            return is_sum or (line.number not in marked and self._adds_up(line, runs[line.number], fewest))

        # A row equal to the single one above it is a subtotal only in a table that has others.
        fewest = 1 if any(adds_up(line, 2) for line in suspects) else 2
        totals = []
        for line in suspects:
            if adds_up(line, 1 if line.number in marked else fewest):
                totals.append(line)
            elif line.number in marked and groups[self._key(line)]:
                doubt = "is marked as a total, but the item's other rows do not add up to it"
                self._unclear(line, marked[line.number], doubt)
        return totals

    def _sum(self, lines: Iterable[Line]) -> dict[int, float]:
        return {n: sum(self._figure(line.cells[n]) for line in lines) for n in self._columns}

    def _sums_over(self, column: int, lines: list[Line]) -> list[Line]:
        """The rows that leave out the customer or the place because they are the sum over all."""
        cells = cells_of(lines, column)
        texts = [cell for cell in cells if isinstance(cell, str)]
        parents = {text.rpartition("/")[0] for text in texts}.intersection(texts)  # WH, beside WH/A
        labels = parents | {text for text in texts if vocabulary.may_stand_for_all(text.strip())}
        heads: dict[Key, Line] = {}
        for line in lines if 0 < len(labels) < len(cells) else ():
            if line.cells[column] in labels and heads.setdefault(self._key(line), line) is not line:
                return []  # the column is merely optional
        groups: dict[Key, list[Line]] = defaultdict(list)
        for line in lines if heads else ():
            if line.cells[column] not in labels and (key := self._key(line)) in heads:
                groups[key].append(line)
        if not all(self._adds_up(heads[key], group) for key, group in groups.items()):
            return []
        proofs = (key for key, own in groups.items() if len(own) > 1 for x in self._sum(own).values() if x)
        found = list(islice(proofs, 2))
        label = heads[found[0]].cells[column] if len(found) == 1 else None
        if label is not None and (label in parents or not text_of(label)):  # which may be chance
            self._unclear(
                heads[found[0]], column, "equals the sum of the item's other rows, and may be their total"
            )
        return [heads[key] for key in groups] if found else []

    def _unclear(self, line: Line, column: int, doubt: str) -> None:
        message = f"the row {doubt}; leave it out or, if it is no total, fill this cell like theirs."
        self._table.fault("unclear_total", message, line.number, column, line.cells[column])

    def _check_row_totals(self, column: int, lines: Sequence[Line]) -> None:
        """Numbers under no heading are either the rows' totals or quantities whose period was lost."""
        for number, cells in lines:
            parts = [self._figure(cells[n]) for n in self._columns]
            if looks_like_number(cells[column]) and not _agree(self._figure(cells[column]), parts):
                message = "the number stands under no heading; give the column one, or remove it."
                self._table.fault("missing_heading", message, number, column)
                return


def _agree(total: float, parts: Sequence[float]) -> bool:
    return _close(total, sum(parts), len(parts))


def _close(total: float, sum_: float, count: int) -> bool:
    """An export rounds each part and their total separately."""
    return math.isclose(total, sum_, abs_tol=min(count / 2, abs(total) / 200))
