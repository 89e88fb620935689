"""A zip archive, which a workbook is too. It is read in memory, and only up to a limit."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from lotplan.reading.tables.notes import Notes

MAX_UNPACKED_BYTES = 100 * 2**20

_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_DOCUMENTS = {"_rels/.rels", "content.xml", "index/document.iwa"}
# What zipfile, the XML parser and openpyxl raise over a damaged file.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, SyntaxError),
    *(ArithmeticError, AttributeError, LookupError, TypeError, ValueError),
)


def is_archive(content: bytes) -> bool:
    return content.startswith(_SIGNATURES)


class Archive:
    def __init__(self, content: bytes, notes: Notes) -> None:
        self._notes, self._unpacked = notes, 0
        with self.guard():
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        self.members = self._zip.infolist()
        self.by_path = {member.filename.replace("\\", "/").lower(): member for member in self.members}
        self.is_document = not _DOCUMENTS.isdisjoint(self.by_path)  # rather than a folder of files
        self.size = sum(member.file_size for member in self.members)
        self._check_size(self.size)

    def read(self, member: zipfile.ZipInfo) -> bytes:
        self.count(member.file_size)  # several sheets can point to one member
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("only deflation can be stopped at the declared size")
        with self._zip.open(member) as stream:
            return stream.read(member.file_size)

    def count(self, size: int) -> None:
        self._unpacked += size
        self._check_size(self._unpacked)

    @contextmanager
    def guard(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE:
            message = "the file is damaged, incomplete or locked by a password; save or send it again."
            raise self._notes.refusal("damaged_file", message, 400) from None

    def _check_size(self, size: int) -> None:
        if size > MAX_UNPACKED_BYTES:
            raise self._notes.refusal(
                "too_large",
                f"the file unpacks to {size / 2**20:,.0f} MB, and the limit is "
                f"{MAX_UNPACKED_BYTES >> 20} MB; send only the tables that are needed, or send them as CSV.",
                413,
            )
