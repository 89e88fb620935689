"""What a field needs to know of the rest of its request.

Ids and periods are looked up before loading, so that one pass finds the faults of single values and
those between records together.
"""

from collections.abc import Collection, Iterator, Mapping, Set
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from lotplan.domain import Finding
from lotplan.reading.errors import nearest, shown
from lotplan.reading.tables.table import Row
from lotplan.reading.values.horizon import Horizon
from lotplan.reading.values.numbers import NumberReader
from lotplan.reading.values.working_days import WorkingDays

_TEXT_FIELDS = {
    *("id", "name", "item", "unit", "storage", "resource", "family", "source"),
    *("period", "date", "due", "calendar", "whole_units", "metadata", "reading"),
}
_current: ContextVar["Scope"] = ContextVar("scope")


class NumberTexts:
    """Reads numbers sent as strings. Those of one part settle the decimal mark for each other."""

    def __init__(self, part: Any, decimal_mark: str | None = None) -> None:
        self._part, self._decimal_mark = part, decimal_mark
        self._reader: NumberReader | None = None
        self._numbers: dict[str, float] = {}

    def read(self, text: str) -> float:
        if text not in self._numbers:
            if self._reader is None:
                self._reader = NumberReader(_texts_in(self._part), self._decimal_mark)
                if self._reader.assumption:
                    scope().warnings.append(Finding(code="number_format", message=self._reader.assumption))
            number = self._reader.read(text)
            self._numbers[text] = int(number) if number.is_integer() and abs(number) < 2**53 else number
        return self._numbers[text]


@dataclass
class Scope:
    """What is None or missing could not be read. That is reported where it stands, and checks nothing."""

    numbers: NumberTexts = field(default_factory=lambda: NumberTexts(None))
    reading: Mapping[str, Any] = field(default_factory=dict)
    period_count: int | None = None
    horizon: Horizon | None = None
    ids: dict[str, Collection[str]] = field(default_factory=dict)  # by kind, such as "item"
    sources: dict[str, dict[str, None]] = field(default_factory=dict)  # of the items that list theirs
    booked: dict[str, list[Row]] = field(default_factory=dict)  # by part, if it came as rows
    working_days: WorkingDays = field(default_factory=WorkingDays)
    has_forecast: bool = False
    has_backlog_rate: bool = False
    left_out: Mapping[str, str] = field(default_factory=dict)  # items of the tables, with the reason
    phantoms: Set[str] = frozenset()
    warnings: list[Finding] = field(default_factory=list)

    def lacks(self, kind: str, id_: str) -> bool:
        return kind in self.ids and id_ not in self.ids[kind]

    def unknown(self, kind: str, id_: str) -> str:
        if kind == "item" and id_ in self.left_out:
            return f"The item {shown(id_)} is left out of the table of items; make it count there."
        match = nearest(id_, self.ids[kind])
        remedy = "add it to the plant" if match is None else f"the nearest is {shown(match)}"
        return f"The plant has no {kind} {shown(id_)}; {remedy}."

    def unknown_source(self, item: str, source: str) -> str:
        match = nearest(source, self.sources.get(item, ()))
        remedy = "it lists none, so leave this out" if match is None else f"the nearest is {shown(match)}"
        return f"The item {shown(item)} has no source {shown(source)}; {remedy}."

    @contextmanager
    def entered(self) -> Iterator["Scope"]:
        token = _current.set(self)
        try:
            yield self
        finally:
            _current.reset(token)


def scope() -> Scope:
    return _current.get()


def _texts_in(part: Any) -> Iterator[str]:
    waiting = [part]
    while waiting:
        value = waiting.pop()
        if isinstance(value, str):
            yield value
        elif isinstance(value, list):
            waiting += reversed(value)
        elif isinstance(value, dict):
            waiting += [inner for name, inner in reversed(value.items()) if name not in _TEXT_FIELDS]
