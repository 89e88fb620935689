"""How a request is refused."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from rapidfuzz import fuzz, process

from lotplan.reading.limits import MAX_TEXT


@dataclass(frozen=True)
class Choice:
    """One way to settle a question."""

    label: str
    setting: Mapping[str, Any] = field(hash=False)  # a part of a request; None stands for a figure to give


@dataclass(frozen=True)
class Fault:
    """Why a request is refused. A fault with choices is a question."""

    code: str
    path: str  # a JSON Pointer into what the caller sent; "" is the whole request
    message: str
    choices: tuple[Choice, ...] = ()  # the likeliest first

    def as_json(self) -> dict[str, Any]:
        choices = [{"label": choice.label, "setting": choice.setting} for choice in self.choices]
        fields = {"code": self.code, "path": self.path, "message": self.message}
        return fields | ({"choices": choices} if choices else {})

    @classmethod
    def from_json(cls, error: Mapping[str, Any]) -> "Fault":
        choices = tuple(Choice(choice["label"], choice["setting"]) for choice in error.get("choices", ()))
        return cls(error["code"], error["path"], error["message"], choices)


class RequestError(Exception):
    """A request that cannot be planned, with its HTTP status (400, 413, 415 or 422) and all its faults."""

    def __init__(self, status: int, faults: Iterable[Fault]) -> None:
        self.status = status
        self.faults = tuple(faults)
        super().__init__(status, self.faults)


@contextmanager
def refusals_added_to(faults: list[Fault]) -> Iterator[None]:
    """Goes on after a block that is refused with 422, so that it does not hide the faults of others."""
    try:
        yield
    except RequestError as error:
        if error.status != 422:
            raise
        faults += error.faults


def pointer(*steps: str | int) -> str:
    """The JSON Pointer (RFC 6901) that follows these keys and indexes."""
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in steps)


def shown(value: object) -> str:
    """A caller's value for a message: short, and with no control character left in it."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "an array"
    if isinstance(value, str):
        return repr(value if len(value) <= 80 else value[:80] + "…")
    text = json.dumps(value)
    return text if len(text) <= 30 else text[:30] + "…"


def refusal(code: str, path: str, message: str, status: int = 422) -> RequestError:
    """The error for one fault, after which nothing more can be read."""
    return RequestError(status, [Fault(code, path, message)])


def too_large(path: str, count: int, what: str, limit: int) -> RequestError:
    message = f"The request has {count:,} {what}, and the limit is {limit:,}; split it or leave some out."
    return refusal("too_large", path, message, 413)


def remedy_for(name: str, known: Collection[str], otherwise: str) -> str:
    """What to say of an id that is not among the known ones."""
    return otherwise if (match := nearest(name, known)) is None else f"the nearest is {shown(match)}"


def nearest(name: str, known: Collection[str]) -> str | None:
    """The known name that a mistyped one most resembles, whatever its case."""
    match = process.extractOne(name[:MAX_TEXT], list(known), scorer=fuzz.ratio, processor=str.casefold)
    return match[0] if match else None
