"""Faults on their way up through marshmallow, gaining a step of their path at each level."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from marshmallow import ValidationError
from marshmallow.exceptions import SCHEMA

from lotplan.formats.errors import Fault, pointer
from lotplan.formats.json_text import Steps
from lotplan.formats.limits import MAX_FAULTS


class Flaw(NamedTuple):
    code: str
    message: str
    steps: Steps = ()

    def fault(self) -> Fault:
        return Fault(self.code, pointer(*self.steps), self.message)


def invalid(code: str, message: str, *steps: str | int) -> ValidationError:
    return ValidationError([Flaw(code, message, steps)])


def flaws_of(error: ValidationError, *steps: str | int) -> list[Flaw]:
    return list(_flatten(error.messages, steps))


def raise_any(flaws: Iterable[Flaw]) -> None:
    found = list(islice(flaws, MAX_FAULTS))
    if found:
        raise ValidationError(found)


def _flatten(messages: Sequence[Any] | dict[str, Any], steps: Steps) -> Iterator[Flaw]:
    if isinstance(messages, dict):
        for name, inner in messages.items():
            yield from _flatten(inner, steps if name == SCHEMA else (*steps, name))
    else:
        yield from (flaw._replace(steps=steps + flaw.steps) for flaw in messages)
