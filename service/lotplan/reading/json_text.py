"""JSON as bytes: read strictly and within limits, written for programs or for people."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from lotplan.reading import limits
from lotplan.reading.errors import Fault, RequestError, pointer, refusal, shown, too_large

Loaded = dict[str, Any]  # an object of a request
Steps = tuple[str | int, ...]

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_HIGH, _LOW = r"\\u[dD][89abAB]..", r"\\u[dD][c-fC-F].."
_LONE_SURROGATE = re.compile(rf"{_HIGH}(?!{_LOW})|{_LOW}(?<!{_HIGH}{_LOW})")
_SURROGATE = re.compile("[\ud800-\udfff]")
_LINE_WIDTH = 120


def parse_json(body: bytes) -> Any:
    """NaN and numbers out of range are read, so that the schemas can name the field that holds them."""
    if len(body) > limits.MAX_BODY_BYTES:
        raise too_large("", len(body), "bytes", limits.MAX_BODY_BYTES)
    text = _decode(body)
    _check_structure(text.encode())
    repeated: dict[int, tuple[dict[str, Any], list[str]]] = {}

    def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            counts = Counter(key for key, _ in pairs)
            repeated[id(members)] = members, [key for key, count in counts.items() if count > 1]
        return members

    try:
        try:
            document = json.loads(text, object_pairs_hook=build)
        except json.JSONDecodeError:
            raise
        except ValueError:  # Python converts no integer of thousands of digits
            document = json.loads(text, object_pairs_hook=build, parse_int=_bounded_int)
    except json.JSONDecodeError as error:
        raise refusal("invalid_json", "", _syntax_message(error), 400) from None

    if repeated or _LONE_SURROGATE.search(text.replace("\\\\", "_")):
        faults = list(islice(_text_faults(document, repeated), limits.MAX_FAULTS))
        if faults:
            raise RequestError(400, faults)
    return document


def parse_json_file(content: bytes, name: str, part: str) -> Any:
    """Its faults name the file, at the path of its part."""
    try:
        return parse_json(content)
    except RequestError as error:
        faults = (Fault(fault.code, pointer(part), f"{name}: {fault.message}") for fault in error.faults)
        raise RequestError(error.status, faults) from None


def is_json(content: bytes) -> bool:
    """Whether a file begins as an object or an array of them does, and no table."""
    head = content[:400].decode(json.detect_encoding(content), errors="ignore")
    return bool(re.match(r'[\s\ufeff]*(?:\{\s*["}]|\[\s*[\[{\]])', head))


def write_json(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()


def readable_json(value: Any, indent: str = "", taken: int = 0) -> str:
    """Indented but compact: a series or a row stays on one line, and plain fields share their lines."""
    line = json.dumps(value, ensure_ascii=False)
    if not isinstance(value, dict | list) or not value or len(indent) + taken + len(line) < _LINE_WIDTH:
        return line
    inner = indent + "  "
    is_plain = [
        not isinstance(v, dict | list) for v in (value.values() if isinstance(value, dict) else value)
    ]
    if all(is_plain) and (isinstance(value, list) or not taken):
        return line
    if isinstance(value, list):
        lines = [readable_json(entry, inner) for entry in value]
    else:
        lines = []
        for at, (key, entry) in enumerate(value.items()):
            name = json.dumps(key, ensure_ascii=False) + ": "
            text = name + readable_json(entry, inner, len(name))
            if at and is_plain[at - 1] and is_plain[at] and len(inner + lines[-1] + text) + 2 < _LINE_WIDTH:
                lines[-1] += f", {text}"
            else:
                lines.append(text)
    return f"{line[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{line[-1]}"


def walk(value: Any, steps: Steps = ()) -> Iterator[tuple[Steps, Any]]:
    """Every value of a parsed document, with the way to it. The limit on nesting bounds the recursion."""
    yield steps, value
    if isinstance(value, dict | list):
        for step, member in value.items() if isinstance(value, dict) else enumerate(value):
            yield from walk(member, (*steps, step))


def _decode(body: bytes) -> str:
    encoding = json.detect_encoding(body)
    try:
        return body.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = body.count(b"\n", 0, error.start) + 1
        name = encoding.removesuffix("-sig").upper()
        message = f"The request is not {name} text at line {line}; save it as UTF-8."
        raise refusal("invalid_encoding", "", message, 400) from None


def _check_structure(text: bytes) -> None:
    """Count before parsing, since a few megabytes of brackets would parse into gigabytes."""
    unescaped = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    codes = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    marks = codes[~np.logical_xor.accumulate(codes == ord('"'))].tobytes()  # those outside strings
    brackets = np.frombuffer(marks.translate(None, b'",')[: 2 * limits.MAX_CONTAINERS], np.uint8)
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    depth = int(np.cumsum(2 * opens.astype(np.int8) - 1, dtype=np.int32).max(initial=0))
    for count, what, limit in (
        (depth, "or more levels of nesting", limits.MAX_NESTING),
        (marks.count(b"[") + marks.count(b"{"), "objects and arrays", limits.MAX_CONTAINERS),
        (marks.count(b",") + 1, "values", limits.MAX_VALUES),
    ):
        if count > limit:
            raise too_large("", count, what, limit)


def _bounded_int(digits: str) -> int | float:
    return int(digits) if len(digits) < 400 else float(digits)


def _syntax_message(error: json.JSONDecodeError) -> str:
    if not error.doc.strip():
        return "The request is empty; send a JSON object with periods and plant."
    place, near = f"line {error.lineno}, column {error.colno}", error.doc[error.pos : error.pos + 20]
    if near.startswith(("//", "/*", "#")):
        remedy = "JSON has no comments; keep notes in metadata"
    elif near.startswith(("}", "]")) and error.doc[: error.pos].rstrip().endswith(","):
        remedy = "remove the comma before it"
    elif near.startswith(("'", "“", "”", "„")):
        remedy = 'text needs plain double quotes (")'
    else:
        remedy = error.msg.removesuffix(" at").lower()
    return f"The request is not JSON at {place} ({shown(near) if near else 'its end'}): {remedy}."


def _text_faults(document: Any, repeated: dict[int, tuple[dict[str, Any], list[str]]]) -> Iterator[Fault]:
    for steps, value in walk(document):
        if any(isinstance(text, str) and _SURROGATE.search(text) for text in (value, *steps[-1:])):
            message = "This text holds half of a surrogate pair, which is no character; remove it."
            yield Fault("invalid_encoding", _SURROGATE.sub("\ufffd", pointer(*steps)), message)
        for key in repeated[id(value)][1] if id(value) in repeated else ():
            message = f"The key {shown(key)} is given twice; keep one."
            yield Fault("duplicate_key", _SURROGATE.sub("\ufffd", pointer(*steps, key)), message)
