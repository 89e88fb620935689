"""Leaves out the rows that do not count: by `where`, or by a status, a flag or an expiry date."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.headings.columns import Columns
from lotplan.reading.tables.notes import rows_named, values_named
from lotplan.reading.tables.table import Cell, Line, cells_of, text_of
from lotplan.reading.tables.words.statuses import DELIVERED, KEPT, LEFT_OUT, Judge, by_status, judge_of
from lotplan.reading.values.dates import DateReader, Span
from lotplan.reading.values.numbers import UnreadableError

Amount = Callable[[Line], float]
"""A row's quantity, for the warning that tells how much was left out."""


@dataclass(frozen=True)
class Sifted:
    kept: list[Line]
    delivered: list[Line]
    left_out: list[Line]


def chosen_lines(lines: list[Line], columns: Columns, amount: Amount | None = None) -> list[Line]:
    """The rows that `where` asks for."""
    for column, values in columns.chosen.items():
        cells, wanted = cells_of(lines, column), set(values)
        matching = {
            cell
            for cell in cells
            if (text := text_of(cell)) in wanted or ("" in wanted and words.is_nothing(text))
        }
        if lines and not matching:
            raise columns.notes.refusal(
                "no_matching_rows",
                f"no row has a value of options.reading.where in column {columns.name(column)}; it holds "
                f"{values_named(cells)}.",
            )
        left = [line for line in lines if line.cells[column] not in matching]
        tell_left_out("rows_filtered", "options.reading.where", left, column, columns, amount)
        lines = [line for line in lines if line.cells[column] in matching]
    return lines


def judges_of(lines: Sequence[Line], columns: Columns, free: Collection[int]) -> dict[int, Judge]:
    """The columns that say which rows count. One that `where` names has no further say."""
    context, judges = columns.context, {}
    for column in () if columns.is_own_plan else free:
        texts = set(map(text_of, cells_of(lines, column)))
        if column in columns.chosen:
            continue
        if column in columns.among("status", free):
            judges[column] = by_status(texts, context.part)
        elif (
            context.part == "opening_stock"
            and context.known.horizon
            and column in columns.among("expiry", free)
        ):
            judges[column] = _by_expiry(texts, columns)
        elif judge := judge_of(columns.headings[column], texts, context.part):
            judges[column] = judge
    return judges


def sift(
    lines: list[Line], columns: Columns, judges: Mapping[int, Judge], amount: Amount | None = None
) -> Sifted:
    """A row is left out if any column says so."""
    verdicts = {n: {cell: judge(text_of(cell)) for cell in cells_of(lines, n)} for n, judge in judges.items()}
    found: dict[str, list[Line]] = {LEFT_OUT: [], DELIVERED: []}
    for effect, gone in found.items():
        for column, verdict in verdicts.items():
            if effect in verdict.values():
                gone += [line for line in lines if verdict[line.cells[column]] == effect]
                lines = [line for line in lines if verdict[line.cells[column]] != effect]
    gone = sorted(found[LEFT_OUT] + found[DELIVERED])
    for column, verdict in verdicts.items():
        own = [line for line in gone if verdict[line.cells[column]] in found]
        gone = [line for line in gone if verdict[line.cells[column]] not in found]
        tell_left_out("rows_left_out", "lotplan", own, column, columns, amount)
        if unknown := [line for line in lines if verdict[line.cells[column]] is None]:
            _refuse(unknown, [cell for cell in verdict if verdict[cell] == KEPT], column, columns)
    return Sifted(lines, found[DELIVERED], found[LEFT_OUT])


def _by_expiry(texts: Collection[str], columns: Columns) -> Judge:
    """A date whose day and month may be swapped is refused only if that decides."""
    horizon, order = columns.context.known.horizon, columns.context.options.date_order
    assert horizon is not None
    years = Span(date(max(horizon.first.year - 20, 1), 1, 1), date.max)  # stock keeps far beyond the horizon
    settled = DateReader(texts, order, horizon=years)
    either = [DateReader((), own, horizon=years) for own in ("dmy", "mdy")]

    def judge(text: str) -> str | None:
        if words.is_no_date(text):
            return KEPT
        for readers in ([settled], either):
            with suppress(UnreadableError):
                expired = {reader.read(text).last < horizon.first for reader in readers}
                return None if len(expired) > 1 else LEFT_OUT if True in expired else KEPT
        return None

    return judge


def tell_left_out(
    code: str, who: str, lines: Sequence[Line], column: int, columns: Columns, amount: Amount | None = None
) -> None:
    if lines:
        total = None if amount is None else sum(map(amount, lines))
        quantity = "" if total is None else f" with a quantity of {total:.10g},"
        columns.notes.warn(
            code,
            f"{who} left out {rows_named([line.number for line in lines])},{quantity} "
            f"where column {columns.name(column)} holds {values_named(cells_of(lines, column))}.",
            total,
        )


def _refuse(lines: Sequence[Line], kept: Collection[Cell], column: int, columns: Columns) -> None:
    found = f"{shown(columns.headings[column])} holds {values_named(cells_of(lines, column), most=20)}, which"
    if column in columns.named("expiry"):
        code = "not_a_date"
        doubt = "is no clear date; write it like 2027-01-31, or set options.reading.date_order."
    else:
        code, known = "unknown_status", f", such as {values_named(kept)}," if kept else ""
        doubt = (
            f"may or may not mean that a row counts. List the values of the rows to be read{known} "
            f"{columns.where(column)}."
        )
    columns.notes.fault(code, f"{found} {doubt}", lines[0].number, column)
