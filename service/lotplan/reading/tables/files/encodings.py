"""From a file's bytes to its text, or to the name of what it is instead."""

import codecs
import re
from collections.abc import Iterable

from lotplan.reading.tables.notes import Notes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark begins it
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "windows-1252"
_CODE_PAGES = (
    *(f"windows-{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258)),
    *("cp850", "mac-roman", "cp874", "cp932", "gb18030", "cp949", "cp950"),
)
# Words of headings and dates that tell the DOS and Macintosh code pages from the Windows one.
_TELLING_WORDS = (
    *("Mär", "Stück", "Quantité", "Qté", "Période", "Référence", "févr", "août", "déc"),
    *("Artículo", "Código", "Período", "Año", "Previsión"),
)
_BINARY_KINDS = (
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"GIF8", "a picture"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
    (b"Rar!\x1a", "a RAR archive"),
    (b"PAR1\x15", "a Parquet file"),
    (b"SQLite format", "an SQLite database"),
)
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_TEXT_KINDS = (
    (r"MIME-Version:|<!doctype html|<html|<table|<meta", "a web page, though it may be named .xls"),
    (r"<\?xml|<Workbook", "XML, such as an Excel 2003 XML spreadsheet"),
    (r"\{\\rtf", "an RTF document"),
    (r'\{\s*["}]|\[\s*[\[{\]]', "JSON, which belongs in the request itself"),
)
_SAMPLE_BYTES = 2**18


def refuse_kind(kind: str, notes: Notes) -> Exception:
    return notes.refusal("unsupported_file", f"this is {kind}; save the table as CSV or .xlsx.", 415)


def decode(content: bytes, encoding: str | None, expected: Iterable[str], notes: Notes) -> str:
    """The text of a file. The `expected` words, such as item ids, tell code pages apart."""
    _refuse_binary(content, notes)
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    stated = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(stated or "utf-8")
    except UnicodeError as error:
        if marked == "utf-8" or (not stated and _is_mostly_utf8(content)):
            # An ERP that cuts a description to length may cut a letter in half. In a code it fails later.
            text = content.decode(errors="replace")
            notes.warn("encoding_assumed", "the file was read as UTF-8, though some of its bytes are not.")
        elif stated:
            raise notes.refusal(
                "bad_encoding",
                f"byte {getattr(error, 'start', 0) + 1:,} is not valid {stated}; the file is damaged or in "
                "another encoding. Save it as UTF-8, or correct options.reading.encoding.",
            ) from None
        else:
            text = _decode_code_page(content, expected, notes)
    # Joined files carry a mark each, and DOS programs end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    controls = len(re.findall(r"[\x00-\x08\x0e-\x1a]", text[:10_000]))
    if controls > 2 + len(text[:10_000]) // 50 or re.search("[\ud800-\udfff]", text):
        raise refuse_kind("neither text nor a workbook", notes)
    for start, kind in _TEXT_KINDS:
        if re.match(rf"\s*(?:{start})", text[:1000], re.IGNORECASE):
            raise refuse_kind(kind, notes)
    return text


def _refuse_binary(content: bytes, notes: Notes) -> None:
    if content.startswith(_COMPOUND_FILE):
        locked = "EncryptedPackage".encode("utf-16-le") in content
        raise refuse_kind(
            "a workbook with a password" if locked else "an old Excel 97-2003 (.xls) file", notes
        )
    for start, kind in _BINARY_KINDS:
        if content.startswith(start):
            raise refuse_kind(kind, notes)


def _unmarked_utf16(content: bytes) -> str | None:
    """Digits and delimiters leave a zero in every other byte."""
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > max(min(len(content), 2000) // 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode(errors="replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad >= 2 * bad


def _decode_code_page(content: bytes, expected: Iterable[str], notes: Notes) -> str:
    import charset_normalizer  # slow to load, and most files are UTF-8

    unusual = dict.fromkeys(line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(unusual)[:_SAMPLE_BYTES]
    # Statistics often misjudge a table's few words, so they count only after the words that we expect.
    guesses = charset_normalizer.from_bytes(sample, cp_isolation=[codecs.lookup(p).name for p in _CODE_PAGES])
    plausible = [codecs.lookup(name).name for guess in guesses for name in guess.could_be_from_charset]
    mostly_latin = not re.search(rb"[\x80-\xff]{4}", sample)
    words = [word for word in (*_TELLING_WORDS, *expected) if not word.isascii()]

    def merit(page: str) -> tuple[int, bool, int]:
        text, name = sample.decode(page, "replace"), codecs.lookup(page).name
        letters = set(text)
        found = sum(letters.issuperset(word) and word in text for word in words)
        return found, page == _WESTERN and mostly_latin, -[*plausible, name].index(name)

    for page in sorted(_CODE_PAGES, key=merit, reverse=True):
        try:
            text = content.decode(page)
        except UnicodeError:
            continue
        notes.warn(
            "encoding_assumed",
            f"the file is not UTF-8 and was read as {page}; options.reading.encoding can say otherwise.",
        )
        return text
    raise AssertionError("cp850 decodes every byte")
