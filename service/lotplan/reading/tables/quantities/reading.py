"""From an uploaded file to its rows: which kind of file it is and, in a workbook, which sheet is meant."""

from lotplan.reading.errors import RequestError, shown
from lotplan.reading.tables.files.delimited import split
from lotplan.reading.tables.files.encodings import decode
from lotplan.reading.tables.headings.header import Context, same_heading
from lotplan.reading.tables.layouts.layout import Layout, find_layout
from lotplan.reading.tables.notes import Notes, listing
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.quantities.rows import read_rows
from lotplan.reading.tables.table import Known, Sheet, Table
from lotplan.reading.tables.words import vocabulary

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")


def read_table(part: str, filename: str, content: bytes, options: ReadingOptions, known: Known) -> Table:
    """Read a CSV file or a workbook, whatever it is named. Raises RequestError."""
    is_plain = filename.isprintable() and len(filename) <= 80
    notes = Notes(part, (filename or part) if is_plain else shown(filename))
    context = Context(part, options, known, is_csv=not content.startswith(_ZIP))
    if not context.is_csv:
        return read_rows(*_choose_sheet(content, context, notes))
    text = decode(content, options.encoding, (*known.units, *known.periods, *options.columns.values()), notes)
    sheet = split(text, options.delimiter, context.best_merit, notes)
    return read_rows(sheet, find_layout(sheet, context, notes))


def _choose_sheet(content: bytes, context: Context, notes: Notes) -> tuple[Sheet, Layout]:
    from lotplan.reading.tables.files.workbook import Workbook  # openpyxl is slow to load

    book = Workbook(content, notes)
    names = _candidates(book.names, book.visible, context, notes)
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
        raise notes.refusal(
            "ambiguous_sheet",
            f"each of the sheets {listing(map(shown, rivals))} holds a table that could be the "
            f"{context.part}; name one in options.reading.sheet.",
        )
    if rivals[0] in failures:
        raise failures[rivals[0]][1]
    sheet, layout = tables[rivals[0]]
    if not context.options.sheet and (others := [name for name in book.names if name != rivals[0]]):
        layout.columns.notes.warn(
            "sheets_skipped", f"these sheets were not read: {listing(map(shown, others))}."
        )
    return sheet, layout


def _candidates(names: list[str], visible: list[str], context: Context, notes: Notes) -> list[str]:
    if not names:
        raise notes.refusal("empty_file", "the workbook has no sheet of cells.")
    if not (wanted := context.options.sheet):
        return visible or names
    if found := [wanted] if wanted in names else [name for name in names if same_heading(name, wanted)]:
        return found
    raise notes.refusal(
        "unknown_sheet",
        f"options.reading.sheet is {shown(wanted)}, but the sheets are {listing(map(shown, names))}.",
    )
