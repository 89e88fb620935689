"""A plant's tables on disk: a folder, a workbook or a zip."""

import io
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import click

from lotplan.cli.exits import BAD_INPUT, CommandError
from lotplan.cli.terminal import say
from lotplan.reading.schemas.containers import member
from lotplan.reading.tables.files.bundle import NO_PART, REQUEST_FILE, Bundle, is_hidden, open_bundle
from lotplan.reading.tables.files.opening import BookSheet, File, Upload, each_file, name_of
from lotplan.reading.tables.options import ORDER_PARTS, PARTS

BUNDLES = (".xlsx", ".xlsm", ".zip")
_TABLES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


class PlantFiles(NamedTuple):
    upload: Upload  # the part `plant`
    inputs: set[Path]  # which no output may replace
    has_options: bool  # whether it has a table of settings, or a request of its own


def open_plant(path: str, reading: Any, read: Callable[[str], bytes]) -> PlantFiles:
    """Says which table it takes for what."""
    place, name = Path(path), click.format_filename(Path(path).resolve(), shorten=True)
    is_folder = place.is_dir()
    files = {click.format_filename(own.name): own for own in _tables_in(place)} if is_folder else {}
    contents = ((own, read(str(file))) for own, file in files.items())
    upload = _zipped(name, contents) if is_folder else Upload(name, read(path))
    bundle = _opened(upload, reading)
    found, has_options = _parts_of(bundle), "settings" in bundle.files or bundle.request is not None
    for part, file in sorted(found, key=lambda pair: PARTS.index(pair[0])):
        say(f"{part:<16} {name_of(file)}", err=True)
    if not is_folder:
        return PlantFiles(upload, {place}, has_options)
    if skipped := sorted(files.keys() - {file.filename for _, file in found}):
        say(f"{'not read':<16} {', '.join(skipped)}", err=True)
    # A plan may replace the plan that it started from.
    kept = {
        file.filename for part, file in found if part not in ORDER_PARTS[1:] or isinstance(file, BookSheet)
    }
    return PlantFiles(upload, {files[own] for own in kept}, has_options)


def without_unread(folder: Upload, reading: Any) -> Upload:
    """A zipped folder with only the files that hold a part; itself if there are no others."""
    used = {file.filename for _, file in _parts_of(_opened(folder, reading))}
    with zipfile.ZipFile(io.BytesIO(folder.content)) as archive:
        if used >= set(archive.namelist()):
            return folder
        return _zipped(folder.filename, ((name, archive.read(name)) for name in sorted(used)))


def request_beside(tables: str) -> Path:
    """Where the request of a folder, workbook or zip is kept: plant/request.json, or plant.request.json."""
    place = Path(tables)
    return place / REQUEST_FILE if place.is_dir() else place.with_suffix(f".{REQUEST_FILE}")


def _tables_in(folder: Path) -> list[Path]:
    try:
        files = sorted(own for own in folder.iterdir() if own.is_file() and not is_hidden(own.name))
    except OSError as error:
        raise CommandError(f"Cannot read {folder}: {error.strerror}.", BAD_INPUT) from None
    return [own for own in files if own.suffix.lower() in _TABLES]


def _zipped(name: str, contents: Iterable[tuple[str, bytes]]) -> Upload:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for filename, content in contents:
            archive.writestr(filename, content)
    return Upload(name, output.getvalue())


def _opened(upload: Upload, reading: Any) -> Bundle:
    """`reading` is not validated yet, so only its well-formed settings count."""
    sheets = {part: member(reading, part, "sheet") for part in PARTS}
    stated = tables if isinstance(tables := member(reading, "tables"), dict) else {}
    settings = {part: {"sheet": name} for part, name in sheets.items() if isinstance(name, str)}
    settings["tables"] = {name: part for name, part in stated.items() if part in (*PARTS, NO_PART)}
    return open_bundle(upload, settings)


def _parts_of(bundle: Bundle) -> list[tuple[str, File]]:
    return [(part, file) for part, files in bundle.files.items() for file in each_file(files)]
