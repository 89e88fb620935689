"""Totals that do not clearly say so, and are known by their arithmetic."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from lotplan.reading.tables import words
from lotplan.reading.tables.layouts.layout import Layout
from lotplan.reading.tables.table import Cell, Line, cells_of, text_of
from lotplan.reading.tables.words import vocabulary
from lotplan.reading.values.numbers import looks_like_number

Figure = Callable[[Cell], float]  # 0 for a cell that cannot be read


class _Sum:
    def __init__(self) -> None:
        self.count = 0
        self.figures: defaultdict[int, float] = defaultdict(float)

    def add(self, figures: dict[int, float]) -> None:
        self.count += 1
        for column, figure in figures.items():
            self.figures[column] += figure

    def matches(self, figures: dict[int, float], fewest: int) -> bool:
        return self.count >= fewest and all(_agree(figures[n], self.figures[n], self.count) for n in figures)


def _agree(total: float, parts: float, count: int) -> bool:
    """An export rounds each part and their total separately."""
    return math.isclose(total, parts, abs_tol=min(count / 2, abs(total) / 200))


def _labelled(lines: Sequence[Line], layout: Layout) -> dict[int, int]:
    """By row, a column that says Total where a customer or a plant would stand."""
    found: dict[int, int] = {}
    for column in (n for n in layout.others if n not in layout.details.values()):
        texts = filter(vocabulary.MAY_BE_TOTAL.search, map(str, cells_of(lines, column)))
        if labels := {text for text in texts if vocabulary.is_total(text, before=False)}:
            found |= {line.number: column for line in lines if line.cells[column] in labels}
    return found


def split_totals(
    lines: list[Line], layout: Layout, figure: Figure, labels: Sequence[int]
) -> tuple[list[Line], list[Line]]:
    """The rows of data, and those that add others up. The columns of `labels` may name customers or sites."""
    lines, totals = _split_suspects(lines, layout, figure)
    for column in labels:
        if found := _sums_over(column, lines, layout, figure):
            totals += found.values()
            lines = [line for line in lines if line.number not in found]
    return lines, totals


def _is_open(period: str, layout: Layout) -> bool:
    return not period or (not layout.columns.context.period_like[period] and words.is_all(period))


def _key(line: Line, layout: Layout) -> tuple[str, str]:
    period = text_of(line.at(layout.period))
    return text_of(line.at(layout.item)), "" if _is_open(period, layout) else period


def _figures(line: Line, layout: Layout, figure: Figure) -> dict[int, float]:
    return {column: figure(line.cells[column]) for column in layout.values}


def _sums_over(column: int, lines: list[Line], layout: Layout, figure: Figure) -> dict[int, Line]:
    """By number, the rows that leave out the customer or the plant because they are the sum over all."""
    cells = cells_of(lines, column)
    labels = {cell for cell in cells if isinstance(cell, str) and vocabulary.may_stand_for_all(cell.strip())}
    heads: dict[tuple[str, str], Line] = {}
    for line in lines if 0 < len(labels) < len(cells) else ():
        if line.cells[column] in labels and heads.setdefault(_key(line, layout), line) is not line:
            return {}  # the column is merely optional
    groups: defaultdict[tuple[str, str], _Sum] = defaultdict(_Sum)
    for line in lines if heads else ():
        if line.cells[column] not in labels and (key := _key(line, layout)) in heads:
            groups[key].add(_figures(line, layout, figure))
    if not all(group.matches(_figures(heads[key], layout, figure), 1) for key, group in groups.items()):
        return {}
    proofs = [key for key, group in groups.items() if group.count > 1 for x in group.figures.values() if x]
    if len(proofs) == 1 and not text_of(heads[proofs[0]].cells[column]):  # which may be chance
        message = (
            "the row equals the sum of the item's other rows and may be their total; "
            "remove it or, if it is none, fill this cell like theirs."
        )
        layout.columns.notes.fault("unclear_total", message, heads[proofs[0]].number, column)
    return {heads[key].number: heads[key] for key in groups} if proofs else {}


def _split_suspects(lines: list[Line], layout: Layout, figure: Figure) -> tuple[list[Line], list[Line]]:
    """A row that lacks its item or period, or says Total elsewhere, is a total if it adds up."""
    labelled = _labelled(lines, layout)
    suspects = set(labelled)
    for column in layout.keys:
        texts = {cell: text_of(cell) for cell in cells_of(lines, column)}
        is_period = column == layout.period
        if blanks := {
            cell for cell, text in texts.items() if not text or (is_period and _is_open(text, layout))
        }:
            suspects.update(line.number for line in lines if line.cells[column] in blanks)
    if not suspects:
        return lines, []

    key, figures = partial(_key, layout=layout), partial(_figures, layout=layout, figure=figure)
    groups = {key(line): _Sum() for line in lines if line.number in suspects}
    runs, run = {}, _Sum()
    for line in lines:
        if line.number in suspects:
            runs[line.number], run = run, _Sum()
            continue
        (item, period), own = key(line), figures(line)
        run.add(own)
        for group in groups.keys() & {(item, period), (item, ""), ("", period), ("", "")}:
            groups[group].add(own)

    def adds_up(line: Line, fewest: int) -> bool:
        own = figures(line)
        return groups[key(line)].matches(own, fewest) or (
            line.number not in labelled and runs[line.number].matches(own, fewest)
        )

    doubtful = [line for line in lines if line.number in suspects]
    # A row equal to the single one above it is a subtotal only in a table that has others.
    fewest = 1 if any(adds_up(line, 2) for line in doubtful) else 2
    totals = [line for line in doubtful if adds_up(line, 1 if line.number in labelled else fewest)]
    skipped = {line.number for line in totals}
    for line in doubtful:
        if line.number in labelled and line.number not in skipped and groups[key(line)].count:
            layout.columns.notes.fault(
                "unclear_total",
                "the row is marked as a total, but the item's other rows do not add up to it; "
                "remove the row or, if it is no total, the mark.",
                line.number,
                labelled[line.number],
            )
    return [line for line in lines if line.number not in skipped], totals


def check_unheaded(lines: Sequence[Line], layout: Layout, figure: Figure) -> None:
    """Numbers under no heading are either the rows' totals or quantities whose period was lost."""
    for column in layout.unheaded:
        for line in lines:
            if not looks_like_number(cell := line.cells[column]):
                continue
            if not _agree(
                figure(cell), sum(figure(line.cells[n]) for n in layout.values), len(layout.values)
            ):
                layout.columns.notes.fault(
                    "missing_heading",
                    "the number stands under no heading; give the column one, or remove it.",
                    line.number,
                    column,
                )
                break
