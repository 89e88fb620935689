"""Opens a plant's table and finds its header."""

from collections.abc import Sequence
from functools import partial

from lotplan.reading.errors import shown
from lotplan.reading.limits import MAX_TABLE_ROWS
from lotplan.reading.tables.files import opening
from lotplan.reading.tables.headings.columns import Columns
from lotplan.reading.tables.headings.header import Context
from lotplan.reading.tables.notes import Notes, rows_named
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.table import Known, Line, Sheet, text_of
from lotplan.reading.tables.words import same_heading
from lotplan.reading.tables.words.part_names import part_named
from lotplan.reading.tables.words.plant_headings import roles_named

_HEADER_WITHIN = 40  # rows that are not empty
_WIDEST = 300  # columns looked at to recognise a header
_TELLING_WORDS = ("Rüst", "Gültig", "Lösch", "größe", "Kapazität", "Délai", "Unité")
_NO_PLANT = Known({}, (), None, {}, has_forecast=False)


def open_sheet(part: str, file: opening.File, options: ReadingOptions) -> tuple[Sheet, Notes]:
    notes, merit = Notes(part, opening.name_of(file, part)), partial(_best_merit, part, options)
    if isinstance(file, opening.BookSheet):
        return file.book.sheet(file.name), notes
    if opening.is_text(file):
        return opening.text_sheet(file.content, options, _TELLING_WORDS, merit, notes), notes
    book = opening.open_workbook(file.content, notes)
    names = opening.candidate_sheets(book, options.sheet, notes)
    names = [name for name in names if part_named(name) == part] or names
    sheets = {name: book.sheet(name) for name in names}
    rivals = [name for name in names if merit(sheets[name].lines) > 1] or names[:1]
    if len(rivals) > 1:
        raise opening.ambiguous_sheets(rivals, notes)
    notes = Notes(part, f"{notes.source}, sheet {shown(rivals[0])}")
    opening.tell_other_sheets(book, rivals[0], options, notes)
    return sheets[rivals[0]], notes


def find_columns(sheet: Sheet, options: ReadingOptions, notes: Notes) -> Columns:
    if not sheet.lines:
        raise notes.refusal("empty_file", "there is nothing in it; a table needs at least its header.")
    merits = [_merit(notes.part, options, line) for line in sheet.lines[:_HEADER_WITHIN]]
    index = merits.index(max(merits))
    header, body = sheet.lines[index], sheet.lines[index + 1 :]
    if len(body) > MAX_TABLE_ROWS:
        raise notes.refusal(
            "too_large", f"it may have {MAX_TABLE_ROWS:,} rows; leave out what is not in use.", 413
        )
    if index:
        titles = rows_named([line.number for line in sheet.lines[:index]])
        notes.warn("rows_skipped", f"nothing was read from {titles}, above the header.")
    width = max(len(line.cells) for line in (header, *(() if sheet.delimiter else body)))
    notes.check_size(len(body), len(body) * width)
    context = Context(notes.part, options, _NO_PLANT, is_csv=bool(sheet.delimiter))
    return Columns([text_of(header.at(n)) for n in range(width)], header.number, body, context, notes)


def _best_merit(part: str, options: ReadingOptions, lines: Sequence[Line]) -> int:
    return max((_merit(part, options, line) for line in lines[:_HEADER_WITHIN]), default=0)


def _merit(part: str, options: ReadingOptions, line: Line) -> int:
    """How many different cells of a row would be headings."""
    texts = {text for cell in line.cells[:_WIDEST] if (text := text_of(cell)[:400]) and not text[0].isdigit()}
    named = (*options.columns.values(), *options.where)
    return sum(
        bool(roles_named(text, part)) or any(same_heading(text, own) for own in named) for text in texts
    )
