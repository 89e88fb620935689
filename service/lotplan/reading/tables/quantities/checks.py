"""Signs that a table's quantities, though readable, do not mean what they would be taken for."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.headings.columns import Columns, is_figure
from lotplan.reading.tables.layouts.layout import Layout
from lotplan.reading.tables.notes import listing, values_named
from lotplan.reading.tables.table import Cell, Line, cells_of, text_of
from lotplan.reading.tables.words import statuses, vocabulary
from lotplan.reading.tables.words.figure_names import figure_name
from lotplan.reading.tables.words.units import known_unit, unit_in, unit_named

_MOST_LABELS = 50  # a column with more different values names customers or documents, not kinds of figure


def check_versions(lines: Sequence[Line], layout: Layout, free: Collection[int]) -> None:
    """Refuse to add up rows that are alternatives: two versions, or a forecast and actual sales."""
    columns = layout.columns
    part, named = columns.context.part, [n for n in free if _heads_versions(columns.headings[n])]
    same_row = [*layout.keys, layout.year, layout.details.get("id")]
    is_forecast = part == "forecast" or (part == "demand" and not columns.named("sales_order"))
    for column in free:
        cells = cells_of(lines, column)
        if len(cells) < 2 or column in columns.chosen or (column not in named and len(cells) > _MOST_LABELS):
            continue
        labels = {text_of(cell) for cell in cells}
        if column in named or _names_forecasts(column, labels, columns):
            # One version for January and another for February are no less a choice.
            keys = [layout.item] if is_forecast else [*same_row, columns.first("sales_order")]
        elif vocabulary.has_rival_figures(labels) or (
            is_forecast and _may_be_versions(column, labels, columns)
        ):
            keys = same_row
        else:
            continue
        if _overlap(lines, keys, column):
            raise columns.notes.refusal(
                "several_figures",
                f"column {columns.name(column)} gives an item rows of several kinds: "
                f"{values_named(cells, 20)}. List those to be read and added up {columns.where(column)}.",
            )


def _heads_versions(heading: str) -> bool:
    if words.has_any(heading, "versions", "within"):
        return not words.has_any(heading, "versions", "others")
    return words.is_one_of(heading, "versions", "headings")


def _may_be_versions(column: int, labels: Collection[str], columns: Columns) -> bool:
    is_named = any(words.is_one_of(label, "versions", "names") for label in labels)
    return is_named or words.is_one_of(columns.headings[column], "versions", "doubtful")


def _names_forecasts(column: int, labels: Collection[str], columns: Columns) -> bool:
    """A column headed Forecast that holds names."""
    is_text = not any(is_figure(label) or columns.context.period_like[label] for label in labels)
    return is_text and vocabulary.names_forecast(columns.headings[column], alone=True)


def _overlap(lines: Sequence[Line], keys: Sequence[int | None], column: int) -> bool:
    seen: dict[object, str] = {}
    texts = {
        cell: "" if words.is_nothing(text_of(cell)) else text_of(cell) for cell in cells_of(lines, column)
    }
    return any(
        seen.setdefault(tuple(map(line.at, keys)), text := texts[line.cells[column]]) != text
        for line in lines
    )


def check_units(lines: Sequence[Line], layout: Layout, *, converted: bool) -> None:
    """What is not converted must keep to one unit for each item, and that should be the plant's."""
    columns, item = layout.columns, layout.item
    context, stock_unit = columns.context, columns.first("stock_unit")
    column = next((n for n in (*columns.named("unit"), stock_unit) if n in layout.others), None)
    heading = columns.headings[min(layout.values)]
    heading_unit = None if converted else unit_in(heading)
    if (name := figure_name(heading)) and name.is_sure:
        column = stock_unit
    if item is None or (column is None and not heading_unit):
        return
    units: defaultdict[str, dict[str, int]] = defaultdict(dict)  # by item, each unit's first row
    stocked: dict[str, str] = {}
    firsts = {
        (line.cells[item], line.at(column), line.at(stock_unit)): line.number for line in reversed(lines)
    }
    for (cell, own, base), number in sorted(firsts.items(), key=lambda entry: entry[1]):
        if (code := context.codes[cell]) and (unit := heading_unit or unit_named(text_of(own))):
            units[code].setdefault(unit, number)
            stocked[code] = text_of(base)
    differing = []
    for code, found in units.items():
        (unit, _), *more = found.items()
        wanted = unit_named(context.known.units[code] or stocked[code])
        if more:
            message = f"{shown(code)} is given in {listing(map(shown, found))}; convert its rows to one unit."
            columns.notes.fault("mixed_units", message, more[0][1], column)
        elif unit != wanted and (wanted or unit == "thousands"):
            names = [own if known_unit(own) else shown(own) for own in (unit, wanted)]
            differing.append(f"{shown(code)} in {names[0]}, not {names[1] if wanted else 'single units'}")
    if differing:
        columns.notes.warn(
            "unit_differs", f"quantities were not converted, though the file gives {listing(differing)}."
        )


def tell_unread(lines: Sequence[Line], columns: Columns, unread: Collection[int], *, is_netted: bool) -> None:
    """A column that may change what the quantities mean gets a warning of its own."""
    skipped = []
    for column in () if columns.is_own_plan else unread:
        cells = {cell for cell in cells_of(lines, column) if text_of(cell)}
        heading = columns.headings[column]
        may_be_gone = not is_netted and _is_further_quantity(heading, cells)
        if cells and (may_be_gone or _may_matter(heading, cells, columns)) and column not in columns.chosen:
            cells = {cell for cell in cells if not _is_idle(text_of(cell))}
            if cells:
                columns.notes.warn(
                    "column_ignored",
                    f"column {columns.name(column)} was not read, but may change what the quantities mean; "
                    f"it holds {values_named(cells, 5)}.",
                )
        elif cells and column not in columns.chosen:
            skipped.append(column)
    if skipped:
        columns.notes.warn(
            "columns_skipped", f"these columns were not read: {listing(map(columns.name, skipped))}."
        )


def _is_idle(text: str) -> bool:
    return words.yes_or_no(text) is False or bool(re.fullmatch(r"[0.,]+", text))


def _is_further_quantity(heading: str, cells: Collection[Cell]) -> bool:
    """Every ERP has its own word for what has been delivered, and no list holds them all."""
    return (
        words.has_any(heading, "doubts", "quantities")
        and not words.has_any(heading, "doubts", "harmless")
        and any(is_figure(text_of(cell)) for cell in cells)
    )


def _may_matter(heading: str, cells: Collection[Cell], columns: Columns) -> bool:
    name = figure_name(heading)
    if statuses.is_about(heading, "idle"):
        return False
    return (
        words.has_any(heading, "doubts", "headings")
        or statuses.is_state(heading)
        or bool(statuses.leaving_meanings(set(map(text_of, cells)), columns.context.part))
        or vocabulary.names_forecast(heading, alone=True)
        or (name is not None and (name.kind != "ordered" or name.is_sure))
        or any(columns.context.rank(heading, role) is not None for role in ("factor", "expiry"))
    )
