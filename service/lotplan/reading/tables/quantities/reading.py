"""From an uploaded file to its rows: which kind of file it is and, in a workbook, which sheet is meant."""

from lotplan.reading.errors import RequestError, shown
from lotplan.reading.tables.files import opening
from lotplan.reading.tables.headings.header import Context
from lotplan.reading.tables.layouts.layout import Layout, find_layout
from lotplan.reading.tables.notes import Notes
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.quantities.rows import read_rows
from lotplan.reading.tables.table import Known, Sheet, Table
from lotplan.reading.tables.words import vocabulary


def read_table(part: str, file: opening.File, options: ReadingOptions, known: Known) -> Table:
    """Read a CSV file or a workbook, whatever it is named. Raises RequestError."""
    notes = Notes(part, opening.name_of(file, part))
    context = Context(part, options, known, is_csv=opening.is_text(file))
    if isinstance(file, opening.BookSheet):
        sheet = file.book.sheet(file.name)
    elif context.is_csv:
        sheet = opening.text_sheet(
            file.content, options, (*known.units, *known.periods), context.best_merit, notes
        )
    else:
        return read_rows(*_choose_sheet(file.content, context, notes))
    return read_rows(sheet, find_layout(sheet, context, notes))


def _choose_sheet(content: bytes, context: Context, notes: Notes) -> tuple[Sheet, Layout]:
    book = opening.open_workbook(content, notes)
    names = opening.candidate_sheets(book, context.options.sheet, notes)
    subject = "customer_orders" if context.part == "demand" and context.known.has_forecast else context.part
    named = [name for name in names if vocabulary.names_part(name, subject)]
    tables: dict[str, tuple[Sheet, Layout]] = {}
    failures: dict[str, tuple[int, RequestError]] = {}
    holding_items = []
    for name in [*named, *(name for name in names if name not in named)]:
        sheet = book.sheet(name)
        try:
            layout = find_layout(sheet, context, Notes(context.part, f"{notes.source}, sheet {shown(name)}"))
        except RequestError as error:
            failures[name] = (context.best_merit(sheet.lines), error)
            # A list of items is no rival, but a table that only wants a column chosen is.
            is_table = error.faults[-1].code not in ("missing_column", "missing_header", "empty_file")
        else:
            tables[name], is_table = (sheet, layout), True
            if layout.columns.is_own_plan and named == [name]:  # even if none of its items is left
                holding_items = [name]
                break
        if (is_table or name in named) and any(context.codes[c] for line in sheet.lines for c in line.cells):
            holding_items.append(name)
        if len(holding_items) == 1 and named[-1:] == [name]:
            break
    rivals = holding_items or list(tables) or [max(failures, key=lambda name: failures[name][0])]
    if len(rivals) > 1:
        raise opening.ambiguous_sheets(rivals, notes)
    if rivals[0] in failures:
        raise failures[rivals[0]][1]
    sheet, layout = tables[rivals[0]]
    opening.tell_other_sheets(book, rivals[0], context.options, layout.columns.notes)
    return sheet, layout
