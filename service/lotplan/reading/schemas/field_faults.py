"""Faults on their way up through marshmallow, gaining a step of their path at each level."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any, NamedTuple

from marshmallow import ValidationError
from marshmallow.exceptions import SCHEMA

from lotplan.reading.errors import Choice, Fault, pointer
from lotplan.reading.json_text import Steps
from lotplan.reading.limits import MAX_FAULTS


class FieldFault(NamedTuple):
    code: str
    message: str
    steps: Steps = ()
    choices: tuple[Choice, ...] = ()

    def located(self) -> Fault:
        return Fault(self.code, pointer(*self.steps), self.message, self.choices)


def invalid(code: str, message: str, *steps: str | int) -> ValidationError:
    return ValidationError([FieldFault(code, message, steps)])


def faults_of(error: ValidationError, *steps: str | int) -> list[FieldFault]:
    return list(_flatten(error.messages, steps))


@contextmanager
def added_to(faults: list[FieldFault], *steps: str | int) -> Iterator[None]:
    """Adds the faults of a block to these, and goes on after it."""
    try:
        yield
    except ValidationError as error:
        faults += faults_of(error, *steps)


def raise_any(faults: Iterable[FieldFault]) -> None:
    found = list(islice(faults, MAX_FAULTS))
    if found:
        raise ValidationError(found)


def _flatten(messages: Sequence[Any] | dict[str, Any], steps: Steps) -> Iterator[FieldFault]:
    if isinstance(messages, dict):
        for name, inner in messages.items():
            yield from _flatten(inner, steps if name == SCHEMA else (*steps, name))
    else:
        yield from (fault._replace(steps=steps + fault.steps) for fault in messages)
