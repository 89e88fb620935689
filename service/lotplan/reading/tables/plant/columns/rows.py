"""Which rows of a plant's table are data, with the cells that they share with the rows above."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from lotplan.reading.tables import words
from lotplan.reading.tables.headings.columns import Columns
from lotplan.reading.tables.layouts.filling import fill_merged, fill_one_to_many, fitted
from lotplan.reading.tables.notes import rows_named, values_named
from lotplan.reading.tables.plant.columns.casting import Cast
from lotplan.reading.tables.roles import OF_HEADER
from lotplan.reading.tables.sieve import judges_of
from lotplan.reading.tables.table import Cell, Line, Sheet, cells_of, text_of
from lotplan.reading.tables.words import statuses, vocabulary
from lotplan.reading.values.numbers import looks_like_number


def data_lines(sheet: Sheet, columns: Columns, is_known: Callable[[Cell], object]) -> list[Line]:
    """Without repeated headers, totals and remarks."""
    lines = fitted(sheet, columns, lambda line: not any(map(looks_like_number, line.cells)))
    header, width = tuple(columns.headings), len(columns.headings)
    fill_merged(lines, sheet, range(width))
    data, skipped = [], []
    for line in lines:
        filled = [cell for cell in line.cells if cell != "" and text_of(cell)]
        first = text_of(filled[0]) if filled else ""
        is_alone = len(filled) == 1 and width > 1 and text_of(line.cells[0])
        is_remark = is_alone and (" " in first or not words.squeeze(first[: words.LONGEST]))
        is_total = vocabulary.is_total(first, before=False) and all(map(looks_like_number, filled[1:]))
        if line.cells[:width] == header or ((is_remark or is_total) and not is_known(filled[0])):
            skipped.append(line.number)
        elif filled:
            data.append(line)
    if skipped:
        columns.notes.warn("rows_skipped", f"nothing was read from {rows_named(skipped)}.")
    return data


def fill_headers(lines: list[Line], columns: Columns, cast: Cast) -> list[int]:
    """Gives a bill's or a work centre's cells to all its rows. Returns the rows that lacked them."""
    part, everything = columns.context.part, range(len(columns.headings))
    if cast.is_marked or any(own.mark == part == "resources" for own in cast.headings):
        own = [n for n in everything if cast.headings[n].mark]
        return fill_one_to_many(lines, [n for n in everything if n not in own], own)
    if part == "resources" and "start" in cast.roles:
        own = [cast.roles[role] for role in ("start", "end", "breaks") if role in cast.roles]
        shared = [n for n in cast.roles.values() if n not in own]
        return fill_one_to_many(lines, shared, own)
    key = cast.roles.get("item", cast.roles.get("number"))
    if part not in OF_HEADER or key is None or "level" in cast.roles or not lines:
        return []
    labels = [text_of(line.cells[key]) for line in lines]
    if not labels[0] or any(a and a == b for a, b in pairwise(labels)):
        return []  # where other rows repeat their item, an empty cell was forgotten
    roles = OF_HEADER[part] | ({"source"} if part == "suppliers" else set())
    filled = fill_one_to_many(lines, [n for role, n in cast.roles.items() if role in roles], everything)
    filled = sorted(filled + fill_one_to_many(lines, [key], everything))
    if filled:
        message = (
            f"column {columns.name(key)} is empty in {rows_named(filled)}, and was taken from the row above."
        )
        columns.notes.warn("labels_filled", message)
    return filled


def status_judges(lines: Sequence[Line], columns: Columns, free: Sequence[int]) -> dict[int, statuses.Judge]:
    """The columns that say which rows count. Here the status of an item or a supplier is one of them."""
    part, judges = columns.context.part, judges_of(lines, columns, free)
    for n in free:
        text, texts = columns.headings[n], set(map(text_of, cells_of(lines, n)))
        if n in columns.chosen:
            continue
        if n in judges and len(texts) == 1 and min(texts).isdigit() and judges[n](min(texts)) is None:
            del judges[n]
            message = (
                f"every row has the status {values_named(texts)} in column {columns.name(n)}; all count."
            )
            columns.notes.warn("status_assumed", message)
        elif n not in judges and words.has_any(text, "statuses", "headings", "status"):
            judge = statuses.by_status(texts, part)
            if not statuses.is_about(text, "idle") and statuses.LEFT_OUT in map(judge, texts):
                judges[n] = judge
    return judges


def refuse_mixed_sites(
    lines: Sequence[Line], columns: Columns, keys: Sequence[int], free: Sequence[int]
) -> None:
    """One item's rows for two plants, or two revisions of one line, must not be taken together."""
    for n in free:
        is_site = words.is_one_of(columns.headings[n], "plant_headings", "unread", "sites")
        is_revision = words.is_one_of(columns.headings[n], "plant_headings", "unread", "revisions")
        if n in columns.chosen or not (is_site or is_revision):
            continue
        seen: dict[tuple[Cell, ...], Line] = {}
        for line in lines:
            if text_of(line.cells[n]):
                other = seen.setdefault(tuple(line.cells[key] for key in keys[: 1 if is_site else 2]), line)
                if text_of(other.cells[n]) != text_of(line.cells[n]):
                    raise columns.notes.refusal(
                        "ambiguous_rows",
                        f"{rows_named([other.number, line.number])} tell of the same thing, but column "
                        f"{columns.name(n)} holds {values_named(cells_of(lines, n))}. List the values "
                        f"to be read {columns.where(n)}.",
                    )
