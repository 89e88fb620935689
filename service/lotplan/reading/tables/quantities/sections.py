"""A grouped report names a location, a site or a status once, in a row above those that it holds for."""

from collections import defaultdict

from lotplan.reading.tables import words
from lotplan.reading.tables.pipeline import Table
from lotplan.reading.tables.quantities.context import Context
from lotplan.reading.tables.table import Line, text_of
from lotplan.reading.tables.words import statuses, unread, vocabulary

_UNLABELLED = "Section"


def sections_as_columns(table: Table, context: Context) -> None:
    """Gives each kind of section a column, which is then read or asked about like any other."""
    alone = {line.number: own for line in table.body if (own := _section(line, context))}
    if not alone:
        return
    by_label: dict[str, dict[int, str]] = defaultdict(dict)
    for line in table.titles:
        if (own := _section(line, context)) and own[0] != _UNLABELLED:
            by_label[own[0]] = {0: own[1]}
    for number, (label, value) in alone.items():
        by_label[label][number] = value
    for label, starts in by_label.items():
        value, values = starts.get(0, ""), {}
        for line in table.body:
            value = starts.get(line.number, value)
            if line.number not in alone and any(map(context.knows, line.cells)):
                values[line.number] = value
        if _may_matter(label, set(values.values()), context):
            width = len(table.headings)
            table.headings.append(label)
            table.body = [
                Line(own.number, (*map(own.at, range(width)), values.get(own.number, ""), *own.cells[width:]))
                for own in table.body
                if own.number not in starts
            ]


def _section(line: Line, context: Context) -> tuple[str, str] | None:
    """The label and the value of a row such as Location: MAIN, in one cell or in two."""
    cells = line.cells
    if len(cells) - cells.count("") > 2 or any(map(context.knows, cells)):
        return None
    first, *rest = [text for cell in cells if (text := text_of(cell))] or [""]
    label, colon, value = (own.strip() for own in " ".join((first, *rest)).partition(":"))
    if vocabulary.is_total(label) or (rest and not first.endswith(":")):
        return None
    return (label, value) if colon else (_UNLABELLED, label)


def _may_matter(label: str, values: set[str], context: Context) -> bool:
    """Most rows that stand alone are notes, numbers of pages, or groups of products."""
    if len(values) < 2 or unread.has_word(label, "harmless.always"):
        return False
    if label != _UNLABELLED:
        is_site = context.rank(label, "site") is not None or unread.identifies(label)
        return is_site or (len(values - {""}) > 1 and not any(value[:1].isdigit() for value in values))
    return any(
        unread.has_word(value, "matters.values")
        or statuses.leaving_meanings([value], context.part)
        or words.is_one_of(value, "versions", "names")
        for value in values
    )
