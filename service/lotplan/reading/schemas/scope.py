"""What a field needs to know of the rest of its request.

Ids and periods are looked up before loading, so that one pass finds the faults of single values and
those between records together.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from lotplan.domain import Finding
from lotplan.reading.errors import remedy_for, shown
from lotplan.reading.tables.conversion import Currencies, Units
from lotplan.reading.tables.pipeline import Account
from lotplan.reading.tables.table import Row
from lotplan.reading.values.dates import DateReader, Span
from lotplan.reading.values.horizon import Horizon
from lotplan.reading.values.numbers import NumberReader
from lotplan.reading.values.working_days import WorkingDays

_TEXT_FIELDS = {
    *("id", "name", "item", "unit", "storage", "resource", "family", "source"),
    *("period", "date", "due", "calendar", "whole_units", "metadata", "reading"),
    *("site", "sku", "from", "to", "from_site", "supplier", "customer", "line", "order_unit"),
    *("expires", "start_date", "due_date"),
}
_current: ContextVar["Scope"] = ContextVar("scope")


class ReadAgainError(Exception):
    """The request is to be read from its beginning, with these fields of the scope."""

    def __init__(self, **fields: Any) -> None:
        super().__init__(fields)
        self.fields = fields


class NumberTexts:
    """Reads numbers sent as strings. Those of one part settle the decimal mark for each other."""

    def __init__(self, values: Any, decimal_mark: str | None = None, part: str | None = None) -> None:
        self._values, self._decimal_mark, self.part = values, decimal_mark, part
        self._reader: NumberReader | None = None
        self._numbers: dict[str, float] = {}

    def read(self, text: str) -> float:
        if text not in self._numbers:
            if self._reader is None:
                self._reader = NumberReader(_texts_in(self._values), self._decimal_mark)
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
    answers: Mapping[str, str] = field(default_factory=dict)
    period_count: int | None = None
    least_periods: int = 0  # a shorter horizon is lengthened to this
    period_dates: Sequence[Span] = ()
    calendar_form: Mapping[str, Any] | None = None  # `periods`, unless it is a list
    dates: DateReader | None = None  # of the list that is being read
    horizon: Horizon | None = None
    ids: dict[str, Collection[str]] = field(default_factory=dict)  # by kind, such as "item"
    sources: dict[str, dict[str, None]] = field(default_factory=dict)  # of the items that list theirs
    booked: dict[str, list[Row]] = field(default_factory=dict)  # by part, if it came as rows
    working_days: WorkingDays = field(default_factory=WorkingDays)
    time_zone: str | None = None
    units: Units = field(default_factory=lambda: Units({}))
    currencies: Currencies = field(default_factory=lambda: Currencies(None, {}))
    has_lanes: bool = False
    sites_of_rows: set[str] = field(default_factory=set)  # in JSON, if neither plant nor options name one
    places: Mapping[str, int] = field(default_factory=dict)  # by id, where an item stands in what was sent
    is_large: bool = False  # so that items which nothing needs are left out
    defers_plant: bool = False  # until the rows have told which items are needed
    unjoined: Collection[str] = ()  # the items of large tables that nothing seemed to need
    joins_all: bool = False  # something needed one of those after all
    has_arrays: bool = False  # of one value a period, so that the horizon cannot simply be lengthened
    from_tables: bool = False  # the plant is an ERP's, so its working days hold though it states none
    valid: Mapping[int, Any] = field(default_factory=dict)  # by id(), records that need no second reading
    by_site: Mapping[tuple[str, str | None], str] = field(default_factory=dict)  # number and site → item id
    names: dict[str, str] = field(default_factory=dict)  # of items, by id
    accounts: list[Account] = field(default_factory=list)  # of the tables that have been read
    has_forecast: bool = False
    has_backlog_rate: bool = False
    left_out: Mapping[str, str] = field(default_factory=dict)  # items of the tables, with the reason
    phantoms: Set[str] = frozenset()
    warnings: list[Finding] = field(default_factory=list)

    @property
    def is_open_ended(self) -> bool:
        """Whether the horizon is yet to be cut to the demand."""
        return self.calendar_form is not None and self.calendar_form.keys().isdisjoint(("count", "spans"))

    @property
    def counted_periods(self) -> int:
        """Those that count towards the limits before the request is read."""
        return 1 if self.is_open_ended else self.period_count or 1

    def reads_site(self, site: str) -> bool:
        """Whether a JSON row of this site counts."""
        chosen = "*" if self.by_site else self.reading.get("site")
        if chosen is None:
            self.sites_of_rows.add(site)
        return chosen in (None, "*", site)

    def lacks(self, kind: str, id_: str) -> bool:
        return kind in self.ids and id_ not in self.ids[kind]

    def unknown(self, kind: str, id_: str) -> str:
        if kind == "item" and id_ in self.left_out:
            return f"The item {shown(id_)} is left out of the table of items; make it count there."
        if kind == "item" and (sites := [site for number, site in self.by_site if number == id_ and site]):
            return f"The item {shown(id_)} is at {', '.join(map(shown, sites[:8]))}; name one of these sites."
        remedy = remedy_for(id_, self.ids[kind], "add it to the plant")
        return f"The plant has no {kind} {shown(id_)}; {remedy}."

    def unknown_source(self, item: str, source: str) -> str:
        remedy = remedy_for(source, self.sources.get(item, ()), "it lists none, so leave this out")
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
