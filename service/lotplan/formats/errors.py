"""How a request is refused."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    code: str
    path: str  # a JSON Pointer into what the caller sent; "" is the whole request
    message: str


class RequestError(Exception):
    """A request that cannot be planned, with its HTTP status (400, 413, 415 or 422) and all its faults."""

    def __init__(self, status: int, faults: Iterable[Fault]) -> None:
        self.status = status
        self.faults = tuple(faults)
        super().__init__(status, self.faults)


def pointer(*steps: str | int) -> str:
    """The JSON Pointer (RFC 6901) that follows these keys and indexes."""
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in steps)
