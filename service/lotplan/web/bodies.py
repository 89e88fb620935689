"""Takes the request and its files out of an HTTP body."""

import codecs
import io
import zipfile
from collections.abc import Callable
from dataclasses import replace

from flask import request
from gunicorn.http.errors import ParseException
from werkzeug.exceptions import ClientDisconnected, RequestEntityTooLarge
from werkzeug.sansio.multipart import Data, Epilogue, Field, File, MultipartDecoder

from lotplan.domain import Finding
from lotplan.reading.errors import Fault, RequestError, pointer
from lotplan.reading.limits import MAX_BODY_BYTES
from lotplan.reading.request import Request, Upload, read_request
from lotplan.reading.tables.options import BUNDLE
from lotplan.web.compression import is_packed, unpacked
from lotplan.web.problems import refusal

MULTIPART = "multipart/form-data"
MAX_PARTS = 32
LARGE_BYTES = 2 * 2**20  # reading takes some 20 times as much


def receive_body() -> bytes:
    """What the caller sent, in full but not yet understood."""
    if request.mimetype not in ("", "application/json", MULTIPART) and not request.mimetype.endswith("+json"):
        message = f"Content-Type is {request.mimetype}. Send application/json, or {MULTIPART} with files."
        raise refusal(415, "unsupported_media_type", message)
    _check_size(request.content_length or 0)
    content = io.BytesIO()
    try:
        while piece := request.stream.read(2**16):  # a chunked body states no length
            content.write(piece)
            _check_size(content.tell())
    except TimeoutError:
        raise refusal(408, "request_timeout", "The body stopped arriving before it was complete.") from None
    except (OSError, ParseException, ClientDisconnected):
        raise refusal(400, "unreadable_body", "The body was cut short, or its chunks are broken.") from None
    if content.tell() < (request.content_length or 0):
        raise refusal(400, "unreadable_body", "The body is shorter than its Content-Length.")
    return content.getvalue()


def parse_body(content: bytes, on_large: Callable[[], None]) -> Request:
    """Calls `on_large`, once or more, before any step that takes much memory."""
    if len(unpacked(content, LARGE_BYTES + 1) if is_packed() else content) > LARGE_BYTES:
        on_large()
    if is_packed():
        content = unpacked(content, MAX_BODY_BYTES + 1)
        _check_size(len(content), "The body, once unpacked,")
    if request.mimetype == MULTIPART:
        files = _split_parts(content)
        if BUNDLE in files:  # it may hold the rest
            files.setdefault("request", Upload("request", b"{}"))
        if "request" not in files:
            message = "The form needs a part named `request` that holds the JSON request."
            raise RequestError(400, [Fault("missing_part", pointer("request"), message)])
        if sum(map(_size_when_read, files.values())) > LARGE_BYTES:
            on_large()
        parsed = read_request(files.pop("request").content, files)
    else:
        parsed = read_request(_in_stated_charset(content))
    if not request.query_string:
        return parsed
    message = "The query string was ignored. Options go in the request, under `options`."
    return replace(parsed, warnings=(*parsed.warnings, Finding(code="query_ignored", message=message)))


def _check_size(size: int, subject: str = "The body") -> None:
    if size > MAX_BODY_BYTES:
        raise refusal(413, "too_large", f"{subject} is over the limit of {MAX_BODY_BYTES >> 20} MB.")


def _size_when_read(upload: Upload) -> int:
    """A workbook is a zip file. One inside a zip may hold anything."""
    try:
        entries = zipfile.ZipFile(io.BytesIO(upload.content)).infolist()
        return sum(e.file_size + LARGE_BYTES * (".xls" in e.filename.lower()) for e in entries)
    except Exception:  # if it is a damaged one, its reader will say so
        return len(upload.content)


def _in_stated_charset(content: bytes) -> bytes:
    """The JSON reader knows the Unicode encodings by itself; older clients state and use a code page."""
    try:
        charset = codecs.lookup(request.mimetype_params.get("charset", "utf-8")).name
        return content.decode(charset).encode() if charset.startswith(("iso8859", "cp125")) else content
    except (LookupError, ValueError):
        message = f"The body cannot be read as {request.mimetype_params['charset']}. Send UTF-8."
        raise refusal(415, "unsupported_media_type", message) from None


def _split_parts(content: bytes) -> dict[str, Upload]:
    """Flask's own form parser would hide a broken form, and decode a part without a file name as UTF-8."""
    boundary = request.mimetype_params.get("boundary")
    if not boundary:
        raise refusal(400, "bad_multipart", f"Content-Type is {MULTIPART} but names no boundary.")
    decoder = MultipartDecoder(boundary.encode("latin-1", errors="replace"), max_parts=MAX_PARTS)
    decoder.receive_data(content)
    decoder.receive_data(None)
    parts: list[tuple[Field | File, list[bytes]]] = []
    try:
        while not isinstance(event := decoder.next_event(), Epilogue):
            if isinstance(event, Field | File):
                parts.append((event, []))
            elif isinstance(event, Data):
                parts[-1][1].append(event.data)
    except RequestEntityTooLarge:
        raise refusal(413, "too_large", f"The form has more than {MAX_PARTS} parts.") from None
    except ValueError:
        message = "The form is cut short, does not use its boundary, or has a part with broken headers."
        raise refusal(400, "bad_multipart", message) from None

    files: dict[str, Upload] = {}
    for part, pieces in parts:
        filename = part.filename if isinstance(part, File) else None
        if filename == "" and not any(pieces):
            continue  # how a browser sends a file input that was left empty
        if not part.name:
            raise refusal(400, "bad_multipart", "A part of the form has no name.")
        if part.name in files:
            message = f"The part `{part.name}` is given twice. Send it once, as one file."
            raise RequestError(400, [Fault("duplicate_part", pointer(part.name), message)])
        files[part.name] = Upload(filename or part.name, b"".join(pieces))
    return files
