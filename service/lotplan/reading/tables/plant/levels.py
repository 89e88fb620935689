"""An indented bill of materials, in which a row's parent is the nearest row above that is one level up."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from lotplan.reading.errors import shown
from lotplan.reading.tables.codes import code_in
from lotplan.reading.tables.pipeline import Table
from lotplan.reading.tables.plant.rows import Row
from lotplan.reading.tables.table import Line, text_of

_DOTTED = re.compile(r"[ .…*+>_|-]*(\d{1,3})(?:[.,]0+)?")  # 2, ..2
_OUTLINE = re.compile(r"\d+(?:[.,]\d+)*\.?")  # 1.2.1


def without_repeats(table: Table, rows: list[Row]) -> list[Row]:
    """The lines, each with its parent as `item`. A sub-assembly's come once, however often it is used."""
    by_line, lines = {row.line: row for row in rows}, table.lines
    if "item" in table.roles and not _is_indented(table, rows):
        return rows
    parents = _parents(table, tell=True)
    listings: dict[int, list[Row]] = defaultdict(list)  # by the row of their parent
    for line in lines:
        if (row := by_line.get(line.number)) is None:
            continue
        if (above := parents.get(line.number)) is None:
            if "item" in row and row["item"] != row.get("component"):
                listings[-1].append(row)  # under a top item that has no row
            elif row.get("quantity", 1) not in (0, 1) and "base" not in table.roles:
                _doubt_totals(table)
        elif above in by_line and "component" in by_line[above]:
            row["item"] = by_line[above]["component"]
            if "quantity" not in table.roles and "extended_quantity" in row:
                row["quantity"] = row["extended_quantity"] / (by_line[above].get("extended_quantity") or 1)
            listings[above].append(row)
        else:
            row.leave_out("below a row that is left out")
            del by_line[line.number]
    found, first = listings.pop(-1, []), dict[str, list[Row]]()
    for above, own in listings.items():
        known = first.setdefault(own[0]["item"], own)
        if known is own:
            found += own
        elif not _agree(known, own):
            message = f"{shown(own[0]['item'])} has other lines from row {known[0].line}; make them agree."
            by_line[above].fault("conflicting_bills", message, "component")
    return found


def _doubt_totals(table: Table) -> None:
    """A bill that was exploded for 100 has all its quantities for those."""
    if not table.is_named("quantity"):
        column = table.roles["quantity"]
        label = table.label(column)
        table.ask(
            "ambiguous_column",
            f"column {table.name(column)} gives a top item another quantity than 1. What are the others for?",
            table.choice("For that many of the top item", "columns", "extended_quantity", label),
            table.choice("For one of their parent", "columns", "quantity", label),
        )


def _agree(first: Sequence[Row], second: Sequence[Row]) -> bool:
    a, b = (sorted((r.get("component", ""), r.get("quantity", 0)) for r in own) for own in (first, second))
    return len(a) == len(b) and all(
        x[0] == y[0] and math.isclose(x[1], y[1], rel_tol=1e-3) for x, y in zip(a, b, strict=True)
    )


def _is_indented(table: Table, rows: list[Row]) -> bool:
    """Whether the levels tell the parents, though a column names them, or the top item as in SAP."""
    codes = {line.number: code_in(line.cells[table.roles["component"]]) for line in table.lines}
    parents, named = _parents(table, tell=False), {r.line: r["item"] for r in rows if "item" in r}
    if not parents or all(named[n] == codes[parents[n]] for n in parents if n in named):
        return bool(parents)
    below = {codes[n] for n in named if named[n] != codes[n]}
    return "item" in rows[0].spec.by_default and below.isdisjoint(named.values())


def _parents(table: Table, *, tell: bool) -> Mapping[int, int]:
    """By row, that of its parent. Rows that do not count have their place too."""
    column, levels = table.roles["level"], _levels(table.lines, table.roles["level"])
    top, path, parents = min(levels.values(), default=0), list[int](), dict[int, int]()
    for line in table.lines:
        depth = levels.get(line.number, -1) - top
        if 0 <= depth <= len(path):
            path[depth:] = [line.number]
            parents |= {line.number: path[-2]} if depth else {}
        elif not tell:
            return {}
        elif text_of(line.cells[table.roles["component"]]):
            cause = (
                "is no level, such as 2, ..2 or 1.2.1" if depth < 0 else "has no row one level up above it"
            )
            table.fault("wrong_level", f"{shown(text_of(line.cells[column]))} {cause}.", line.number, column)
    return parents


def _levels(lines: Sequence[Line], column: int) -> dict[int, int]:
    texts = {line.number: code_in(line.cells[column]) for line in lines}
    if any(_OUTLINE.fullmatch(text) and not _DOTTED.fullmatch(text) for text in texts.values()):
        steps = {n: re.findall(r"\d+", text) for n, text in texts.items() if _OUTLINE.fullmatch(text)}
        return {n: len(own) - (int(own[-1][:9]) == 0) for n, own in steps.items()}
    return {n: int(match[1]) for n, text in texts.items() if (match := _DOTTED.fullmatch(text))}
