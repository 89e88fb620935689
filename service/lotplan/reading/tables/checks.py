"""Signs that a table's quantities, though readable, do not mean what they would be taken for."""

import re
from collections import defaultdict
from collections.abc import Sequence

from lotplan.reading.errors import shown
from lotplan.reading.numbers import looks_like_number
from lotplan.reading.tables import vocabulary
from lotplan.reading.tables.body import cells_of
from lotplan.reading.tables.header import same_heading
from lotplan.reading.tables.layout import Layout
from lotplan.reading.tables.notes import listing
from lotplan.reading.tables.table import Line, text_of

_MOST_LABELS = 50  # a column with more different values names customers or documents, not kinds of figure


def check_versions(lines: Sequence[Line], layout: Layout) -> None:
    """Refuse to add up rows that are alternatives: two versions, or a forecast and actual sales."""
    columns = layout.columns
    named, where = columns.named("version"), columns.context.options.where
    for column in layout.others:
        heading, cells = columns.headings[column], cells_of(lines, column)
        if len(cells) < 2 or any(same_heading(heading, wanted) for wanted in where):
            continue
        labels = set(map(text_of, cells)) if column in named or len(cells) <= _MOST_LABELS else set()
        if (column in named or vocabulary.has_rival_figures(labels)) and _overlap(lines, layout, column):
            raise columns.notes.refusal(
                "several_figures",
                f"column {columns.name(column)} gives an item rows of several kinds: "
                f"{listing(map(shown, sorted(labels)), len(labels))}. List those that are to be read "
                "and added up in options.reading.where, under the column's heading.",
            )


def _overlap(lines: Sequence[Line], layout: Layout, column: int) -> bool:
    seen: dict[object, object] = {}
    keys = [n for n in (*layout.keys, layout.year) if n is not None]
    return any(
        seen.setdefault(tuple(line.cells[n] for n in keys), line.cells[column]) != line.cells[column]
        for line in lines
    )


def check_received(lines: Sequence[Line], layout: Layout) -> None:
    """What has arrived of an order is in stock already, and must not arrive again."""
    columns, column = layout.columns, min(layout.values)
    context, received = columns.context, columns.first("received")
    is_settled = "quantity" in context.options.columns or column in columns.named("open")
    if context.part != "receipts" or received is None or received not in layout.others or is_settled:
        return
    figures = (line for line in lines if looks_like_number(line.cells[received]))
    if partly := next((line for line in figures if re.search("[1-9]", text_of(line.cells[received]))), None):
        columns.notes.fault(
            "partly_received",
            "some of this order has arrived already. Export the open quantity or, if column "
            f"{columns.name(column)} is all still to come, name it in "
            "options.reading.receipts.columns.quantity.",
            partly.number,
            received,
        )


def check_units(lines: Sequence[Line], layout: Layout) -> None:
    """Nothing is converted, so an item must keep to one unit, and that should be the plant's."""
    columns, item = layout.columns, layout.item
    context, column = columns.context, columns.first("unit")
    heading = columns.headings[min(layout.values)]
    heading_unit = vocabulary.unit_in(heading)
    if (
        item is None
        or vocabulary.is_in_base_unit(heading)
        or (column not in layout.others and not heading_unit)
    ):
        return
    units: defaultdict[str, dict[str, int]] = defaultdict(dict)  # by item, each unit's first row
    firsts = {(line.cells[item], line.at(column)): line.number for line in reversed(lines)}
    for (cell, unit), number in sorted(firsts.items(), key=lambda entry: entry[1]):
        if (code := context.codes[cell]) and (text := heading_unit or text_of(unit)):
            units[code].setdefault(vocabulary.known_unit(text) or text.casefold(), number)
    differing = []
    for code, found in units.items():
        (unit, _), *more = found.items()
        own = vocabulary.known_unit(context.known.units[code] or "")
        if more:
            message = f"{shown(code)} is given in {listing(map(shown, found))}; convert its rows to one unit."
            columns.notes.fault("mixed_units", message, more[0][1], column)
        elif unit != own and vocabulary.known_unit(unit) and (own or unit == "thousands"):
            differing.append(f"{shown(code)} in {unit}, not {own or 'single units'}")
    if differing:
        columns.notes.warn(
            "unit_differs", f"quantities were not converted, though the file gives {listing(differing)}."
        )
