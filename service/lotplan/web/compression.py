"""gzip, for bodies and for answers."""

import gzip
import io
import zlib

from flask import Response, request

from lotplan.web.problems import UnknownCodingError, refusal

SMALLEST_BYTES = 4096  # of an answer that is worth packing
LEVEL = 3  # higher ones take twice the time for a few per cent
PACKED_TYPES = ("application/json", "application/yaml", "text/csv")  # a workbook is packed already


def is_packed() -> bool:
    """Whether the body is. Refuses a coding that is not read."""
    stated = (request.content_encoding or "").lower().replace(",", " ").split()
    codings = [coding for coding in stated if coding != "identity"]
    if codings not in ([], ["gzip"], ["x-gzip"]):
        raise UnknownCodingError(request.content_encoding)
    return bool(codings)


def unpacked(content: bytes, most: int) -> bytes:
    """No more than `most` bytes of it."""
    try:
        return gzip.GzipFile(fileobj=io.BytesIO(content)).read(most)
    except (OSError, EOFError, zlib.error):
        message = "Content-Encoding is gzip, but the body is not gzip, or is damaged or cut short."
        raise refusal(400, "unreadable_body", message) from None


def pack_on_request(response: Response) -> Response:
    if response.mimetype in PACKED_TYPES and not response.is_streamed:
        response.vary.add("Accept-Encoding")
        if request.accept_encodings["gzip"] and len(response.data) >= SMALLEST_BYTES:
            response.data = gzip.compress(response.data, LEVEL, mtime=0)
            response.content_encoding = "gzip"
    return response
