"""A workbook or a zip that holds several parts, each found by the name of its sheet or file."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from lotplan.domain.finding import Finding
from lotplan.reading.errors import Choice, RequestError, pointer, shown
from lotplan.reading.questions import ask, choice
from lotplan.reading.tables.codes import code_in
from lotplan.reading.tables.files.archive import Archive, is_archive
from lotplan.reading.tables.files.delimited import read_text
from lotplan.reading.tables.files.opening import (
    BookSheet,
    File,
    Files,
    Upload,
    name_of,
    open_workbook,
    together,
)
from lotplan.reading.tables.notes import Notes, listing
from lotplan.reading.tables.options import BUNDLE, PARTS, ReadingOptions
from lotplan.reading.tables.table import ORDER_COLUMNS, Line, text_of
from lotplan.reading.tables.words import same_heading
from lotplan.reading.tables.words.part_names import ORDERS, is_stale, kind_named, part_named, part_of_orders

if TYPE_CHECKING:
    from lotplan.reading.tables.files.workbook import Workbook

REQUEST_FILE = "request.json"
MAX_FILES = 1_000
NO_PART = "none"

_SETTING = ("options", "reading", "tables")
_OFFERED = (
    *("receipts", "demand", "opening_stock", "forecast", "firm_orders"),
    *("items", "bom", "routing", "suppliers", "resources", "exceptions"),
)


@dataclass(frozen=True)
class Bundle:
    source: str
    files: dict[str, File | Files]  # by part
    request: Upload | None
    rivals: dict[str, list[str]]  # by part, the names of tables that may be copies of each other
    unread: dict[str, File]  # by name, the tables of no known part
    skipped: list[str]  # the names of those, and of all others that are not read

    def ask_about_rivals(self, part: str) -> None:
        if names := self.rivals.get(part):
            ask(
                "ambiguous_sheet",
                pointer(BUNDLE),
                f"{self.source}: each of {listing(map(shown, names))} could be the {part}. Which are?",
                choice("All of them, together", *_SETTING, dict.fromkeys(names, part)),
                *(
                    choice(f"Only {own}", *_SETTING, dict.fromkeys(names, NO_PART) | {own: part})
                    for own in names[:8]
                ),
            )

    def account_for_unread(self, codes: Collection[str]) -> list[Finding]:
        """Asks about each table of an unknown name that has figures for the plant's items or resources."""
        for name, file in self.unread.items():
            lines = [[text_of(cell) for cell in line.cells] for line in lines_of(file, ReadingOptions())]
            is_plan = any(set(line) >= set(ORDER_COLUMNS) - {"status"} for line in lines)
            rows = (line for line in lines if any(text[:1].isdigit() for text in line))
            if not is_plan and any(code_in(text) in codes for line in rows for text in line):
                likely = part_of_orders(text for line in lines[:10] for text in line)
                choices: list[Choice] = [
                    choice(f"The {part.replace('_', ' ')}", *_SETTING, name, part)
                    for part in sorted(_OFFERED, key=lambda part: (part != likely, part in self.files))
                ]
                ask(
                    "unknown_table",
                    pointer(BUNDLE),
                    f"{name_of(file)} has figures for this plant, but its name tells no part. What is it?",
                    *choices,
                    choice("Nothing that matters", *_SETTING, name, NO_PART),
                )
        message = f"{self.source}: these were not read, as they hold no part: {_all(self.skipped)}."
        return [Finding(code="sheets_skipped", message=message)] if self.skipped else []


def is_hidden(path: str) -> bool:
    """What an operating system or an open spreadsheet program leaves beside the user's files."""
    return any(step.startswith((".", "~$", "__MACOSX")) for step in path.split("/") if step.strip("."))


def open_bundle(upload: Upload, reading: Mapping[str, Any]) -> Bundle:
    """`reading` may give the part of each sheet or file, or the one sheet or file of a part."""
    notes = Notes(BUNDLE, name_of(upload, BUNDLE))
    if not is_archive(upload.content):
        message = "this is no workbook or zip; send a single table as the part that it is, such as items."
        raise notes.refusal("unsupported_file", message, 415)
    stated = reading.get("tables", {})
    wanted = {part: reading[part]["sheet"] for part in PARTS if "sheet" in reading.get(part, ())}
    found: dict[str, list[tuple[str, File]]] = defaultdict(list)
    request, unread, skipped = None, dict[str, File](), []
    for name, file in _contents(upload, notes):
        if isinstance(file, Upload) and name.lower() == REQUEST_FILE and request is None:
            request = file
        elif chosen := [part for part, own in wanted.items() if same_heading(name, own)]:
            found.update({part: [(name, file)] for part in chosen})
            wanted |= dict.fromkeys(chosen, "")
        elif (part := stated.get(name) or _part_of(name, file)) is None:
            skipped.append(name)
            unread |= {name: file} if _is_visible(file) and not is_stale(name) else {}
        elif part == NO_PART or (name not in stated and _is_outdone(file, wanted.get(part))):
            skipped.append(name)
        else:
            found[part].append((name, file))
    if not found and not unread:
        message = f"nothing in it has the name of a part, such as items or bom. It holds {_all(skipped)}."
        raise notes.refusal("no_tables", message)
    unsettled = {part: [name for name, _ in own if name not in stated] for part, own in found.items()}
    rivals = {part: own for part, own in unsettled.items() if len(set(map(kind_named, own))) < len(own)}
    files = {part: together([file for _, file in own]) for part, own in found.items()}
    return Bundle(notes.source, files, request, rivals, unread, skipped)


def _all(names: list[str]) -> str:
    return listing(map(shown, names), len(names), most=20) or "nothing"


def _is_outdone(file: File, wanted: str | None) -> bool:
    """Whether the options name another sheet or file, rather than a sheet of this workbook."""
    is_workbook = isinstance(file, Upload) and is_archive(file.content)
    return wanted == "" or (wanted is not None and not is_workbook)


def _contents(upload: Upload, notes: Notes) -> Iterator[tuple[str, File]]:
    archive = Archive(upload.content, notes)
    if archive.is_document:
        yield from _sheets(upload.filename, open_workbook(upload.content, notes))
        return
    if len(archive.members) > MAX_FILES:
        raise notes.refusal("too_large", f"a zip may hold {MAX_FILES:,} files; leave some out.", 413)
    for member in archive.members:
        path = member.filename.replace("\\", "/")
        if path.endswith("/") or is_hidden(path):
            continue
        with archive.guard():
            file = Upload(path.rpartition("/")[2], archive.read(member))
        if is_archive(file.content):
            own = Notes(BUNDLE, name_of(file))
            archive.count(Archive(file.content, own).size)
            # Any other workbook, such as a saved plan with its sheet Stock, is none of the plant's.
            is_book = path.lower().endswith((".xlsx", ".xlsm")) and not part_named(file.filename)
            if (
                is_book
                and not is_stale(file.filename)
                and holds_plant(book := open_workbook(file.content, own))
            ):
                yield from _sheets(file.filename, book)
                continue
        yield file.filename, file


def holds_plant(book: "Workbook") -> bool:
    return any(part_named(name) in ("items", "bom") for name in book.visible)


def _sheets(filename: str, book: "Workbook") -> Iterator[tuple[str, File]]:
    return ((name, BookSheet(filename, name, book)) for name in book.names)


def _is_visible(file: File) -> bool:
    return isinstance(file, Upload) or file.name in file.book.visible


def _part_of(name: str, file: File) -> str | None:
    part = part_named(name) if _is_visible(file) else None
    if part != ORDERS:
        return part
    return part_of_orders(
        text_of(cell) for line in lines_of(file, ReadingOptions())[:10] for cell in line.cells
    )


def lines_of(file: File, options: ReadingOptions) -> list[Line]:
    """Of all its sheets; none if it is no table."""
    notes = Notes(BUNDLE, name_of(file))
    with suppress(RequestError):
        if isinstance(file, BookSheet):
            return file.book.sheet(file.name, keep=True).lines
        if is_archive(file.content):
            book = open_workbook(file.content, notes)
            return [line for name in book.visible for line in book.sheet(name).lines]
        if not file.filename.lower().endswith((".json", ".html", ".md")):
            return read_text(file.content, options, notes).lines
    return []
