"""Opens a part's file, chooses the sheet of a workbook, and finds the header."""

from lotplan.reading.errors import shown
from lotplan.reading.tables.files import opening
from lotplan.reading.tables.files.delimited import read_text
from lotplan.reading.tables.notes import Notes, listing
from lotplan.reading.tables.options import ALL, ReadingOptions
from lotplan.reading.tables.pipeline.table import Spec, Table, plain_heading
from lotplan.reading.tables.systems import system_of
from lotplan.reading.tables.table import Line, Sheet, text_of
from lotplan.reading.tables.words.part_names import part_named


def open_tables(spec: Spec, file: opening.File, options: ReadingOptions) -> list[Table]:
    """The file's table; several only where the options ask for all the sheets of a workbook."""
    notes = Notes(spec.part, opening.name_of(file, spec.part))
    if isinstance(file, opening.BookSheet):
        tables = [_headed(spec, file.book.sheet(file.name), options, notes)]
    elif opening.is_text(file):
        tables = [_headed(spec, read_text(file.content, options, notes), options, notes)]
    else:
        tables = _from_workbook(spec, file.content, options, notes)
    if not tables[0].sheet.lines:
        raise tables[0].notes.refusal(
            "empty_file", "there is nothing in it; a table needs at least its header."
        )
    return tables


def _headed(spec: Spec, sheet: Sheet, options: ReadingOptions, notes: Notes) -> Table:
    table, lines = Table(spec, sheet, options, notes), sheet.lines
    index = spec.find_header(lines, options) if lines else None
    header = Line(0, ()) if index is None else lines[index]
    table.header_line, table.titles = header.number, lines[: index or 0]
    table.body = lines[0 if index is None else index + 1 :]
    # In a text file, cells beyond the header come from a delimiter inside a value.
    measured = lines[index or 0 :][: 1 if sheet.delimiter else None]
    width = max((len(line.cells) for line in measured), default=0)
    notes.check_size(len(table.body), len(table.body) * width)
    table.headings = [plain_heading(text_of(header.at(n))) for n in range(width)]
    table.system = system_of({spec.part: table.headings}, options.system)
    return table


def _from_workbook(spec: Spec, content: bytes, options: ReadingOptions, notes: Notes) -> list[Table]:
    """A sheet that is named after the part comes first. Only one with the same header is its rival."""
    book = opening.open_workbook(content, notes)
    names = opening.candidate_sheets(book, None if options.sheet == ALL else options.sheet, notes)
    tables: dict[str, Table] = {}

    def table(name: str) -> Table:
        if name not in tables:
            own = Notes(spec.part, f"{notes.source}, sheet {shown(name)}")
            tables[name] = _headed(spec, book.sheet(name), options, own)
        return tables[name]

    rivals = [name for name in names if spec.names_sheet(name) and spec.fits(table(name))]
    if not rivals:
        rivals = [name for name in names if spec.fits(table(name))]
    elif not spec.is_own(headings := table(rivals[0]).headings):
        others = [name for name in names if name not in rivals and part_named(name) in (None, spec.part)]
        rivals += [name for name in others if table(name).headings == headings and table(name).body]
    if not rivals:
        rivals = [max(names, key=lambda name: spec.merit(Line(0, tuple(table(name).headings)), options))]
    first = table(rivals[0])
    if len(rivals) > 1 and options.sheet != ALL:
        choices = [first.choice(f"Read {name}", "sheet", name) for name in rivals]
        choices += [first.choice("Read them all", "sheet", ALL)] * spec.adds_up
        message = (
            f"each of the sheets {listing(map(shown, rivals))} holds a table that could be the {spec.part}."
        )
        first.ask("ambiguous_sheet", message, *choices)
        rivals = rivals[:1]
    if options.sheet in (None, ALL) and (skipped := [name for name in book.names if name not in rivals]):
        first.notes.warn("sheets_skipped", f"these sheets were not read: {listing(map(shown, skipped))}.")
    return [table(name) for name in rivals]
