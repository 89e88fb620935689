"""Demand, stock, receipts and orders, each in any of its forms: by item, as rows, or as a file."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from itertools import chain
from typing import Any

from marshmallow import Schema, ValidationError

from lotplan.domain import Finding
from lotplan.reading.errors import RequestError, shown
from lotplan.reading.json_text import parse_json_file
from lotplan.reading.limits import MAX_FAULTS, MAX_NUMBER
from lotplan.reading.questions import gathering_questions
from lotplan.reading.schemas.containers import ById, Record, member
from lotplan.reading.schemas.field_faults import FieldFault, faults_of, invalid, raise_any
from lotplan.reading.schemas.fields import Described, JsonSchema, Number, PerPeriod
from lotplan.reading.schemas.ledgers.demand import DemandLedger, ForecastLedger
from lotplan.reading.schemas.ledgers.orders import FirmLedger, OrderLedger, PreviousLedger
from lotplan.reading.schemas.ledgers.rows import Blame, DetailLedger, Ledger, StockLedger
from lotplan.reading.schemas.row_times import RowTimes
from lotplan.reading.schemas.rows import StockRowSchema
from lotplan.reading.schemas.scope import NumberTexts, scope
from lotplan.reading.tables.files.opening import File, Files, Upload
from lotplan.reading.tables.options import QUANTITY_PARTS, ReadingOptions
from lotplan.reading.tables.quantities.context import Known
from lotplan.reading.tables.quantities.reading import Part
from lotplan.reading.tables.table import Row
from lotplan.reading.tally import Tally
from lotplan.reading.values.horizon import Horizon
from lotplan.reading.values.numbers import NOISE

_SAME_NAME = (
    "id",
    "source",
    "carried_over",
    "released",
    "site",
    "customer",
    "priority",
    "delivered",
    "exact",
)
_DETAILS = {name: name for name in _SAME_NAME} | {"line": "order_line"}
"""A row's fields in JSON, with their names in a Row."""
_NO_DETAILS: dict[str, Any] = {}
_LEDGERS = {
    "demand": DemandLedger,
    "forecast": ForecastLedger,
    "opening_stock": StockLedger,
    "receipts": Ledger,
    "demand_rows": DetailLedger,
    "numbered_receipts": DetailLedger,
    "firm_orders": FirmLedger,
    "warm_start": OrderLedger,
    "previous_orders": PreviousLedger,
    "orders": OrderLedger,
}


class Rows(Described):
    """A part as rows. The field is named like its file would be, and follows the same `options.reading`."""

    def __init__(self, schema: type[Schema], about: str) -> None:
        super().__init__(about)
        self.record = Record(schema)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        shared = scope().numbers
        scope().numbers = NumberTexts(value, self._reading().decimal_mark, self._part_with_options())
        try:
            return self.read(value)
        finally:
            scope().numbers = shared

    def _part_with_options(self) -> str | None:
        return self.name if self.name in QUANTITY_PARTS else None

    def _reading(self) -> ReadingOptions:
        return ReadingOptions.of(scope().reading, str(self.name))

    def read(self, value: Any) -> Any:
        return self.read_rows(value)

    def read_rows(self, value: Any, earlier: Iterable[Row] = ()) -> Any:
        """`earlier` are valid rows, to which these are added."""
        part = str(self.name)
        if not isinstance(value, list):
            with _leniently(part):
                raise invalid("wrong_type", f"Expected an array of rows, not {shown(value)}.")
            return []
        faults: list[FieldFault] = []

        def blame(row: Row, role: str, fault: FieldFault) -> FieldFault:
            if row.line < 0:
                return fault
            return fault._replace(steps=(row.line, _time_key(value[row.line]) if role == "period" else role))

        rows = chain((row._replace(line=-1) for row in earlier), self._rows(value, faults))
        return _add_up(part, rows, blame, faults)

    def _rows(self, sent: list[Any], faults: list[FieldFault]) -> Iterator[Row]:
        """A faulty row comes with no quantity, so that its item and period are still checked."""
        times = RowTimes(str(self.name), self._part_with_options(), sent, self._reading())
        is_timed, quantity = "period" in self.record.members, self.record.members["quantity"]
        for at, row in enumerate(sent):
            if len(faults) >= MAX_FAULTS:
                return
            if is_timed and (plain := _plain_row(row, at, quantity.most, times)):
                yield plain
                continue
            try:
                fields = self._fields(row, is_timed)
            except ValidationError as error:
                faults += faults_of(error, at)
                has_item = isinstance(member(row, "item"), str)
                if not has_item or type(row.get(_time_key(row))) not in (str, int):
                    continue
                fields = {"item": row["item"], _time_key(row): row[_time_key(row)], "quantity": 0}
            if fields.get("site") and not scope().reads_site(fields["site"]):
                continue
            try:
                period = times.of(fields) if is_timed else None
                details = self._details(fields, times) if len(fields) > 2 + is_timed else _NO_DETAILS
                yield Row(fields["item"], period, fields["quantity"], at, 0, **details)
            except ValidationError as error:
                faults += faults_of(error, at)
                yield Row(fields["item"], None, 0, at, 0)

    def _fields(self, row: Any, is_timed: bool) -> Mapping[str, Any]:
        """Plain rows go past marshmallow, which would take seconds over the orders of a large plan."""
        members = self.record.members
        try:
            if type(row["item"]) is str and "quantity" in row and (not is_timed or _time_key(row) in row):
                return {
                    name: value if name == "item" else members[name].read(value)
                    for name, value in row.items()
                }
        except (TypeError, KeyError, ValidationError):
            pass
        return self.record.read(row)

    def _details(self, fields: Mapping[str, Any], times: RowTimes) -> dict[str, Any]:
        details = {own: fields[name] for name, own in _DETAILS.items() if fields.get(name) is not None}
        if fields.get("expires") is not None:
            details["expires"] = times.expiry(fields["expires"])
        if (
            "start_date" in fields
            and self.name in ("receipts", "previous_orders")
            and not fields.get("started")
        ):
            details["start"] = times.day(fields["start_date"], "start_date")
        if fields.get("firm") is True and self.name == "previous_orders":
            details["firm"] = True
        if fields.get("started") is False:
            details["unstarted"] = True
        return details

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"type": "array", "items": self.record.shape(components)}


class Quantities(Rows):
    """Demand, a forecast or receipts: an array for each item, or rows."""

    by_item = ById("item", PerPeriod())
    other_form = "an array for each item"

    def read(self, value: Any) -> Any:
        if isinstance(value, dict):
            return self.by_item.read(_without_skipped(str(self.name), value, self.by_item.inner))
        if not isinstance(value, list):
            raise invalid("wrong_type", f"Expected {self.other_form}, or rows, not {shown(value)}.")
        return super().read(value)

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"anyOf": [self.by_item.shape(components), super().shape(components)]}


class Stock(Quantities):
    by_item = ById("item", Number(least=-MAX_NUMBER))
    other_form = "a number for each item"

    def __init__(self, about: str) -> None:
        super().__init__(StockRowSchema, about)


def _plain_row(row: Any, at: int, most: float, times: RowTimes) -> Row | None:
    """The commonest row, at half the cost: an item, a date that was seen before, and an ordinary number."""
    if type(row) is dict and len(row) == 3 and type(row.get("item")) is type(row.get("date")) is str:
        when, units = times.seen.get(row["date"]), row.get("quantity", "")
        if when and type(units) in (int, float) and NOISE <= units <= most:
            return Row(row["item"], when, units, at, 0)
    return None


def orders_in(saved: Any) -> Any:
    """A saved answer stands for its orders."""
    return saved["orders"] if isinstance(saved, dict) and "orders" in saved else saved


def read_saved_orders(part: str, upload: Upload) -> Any:
    """The field that a JSON file of orders, or of an answer, stands for."""
    try:
        return orders_in(parse_json_file(upload.content, shown(upload.filename), part))
    except RequestError as error:
        return _unread(part, error)


def _unread(part: str, error: RequestError) -> list[Any]:
    """Raise a file's faults, unless it is only a hint."""
    if error.status != 422 and part != "warm_start":
        raise error
    with _leniently(part):
        raise_any(FieldFault(fault.code, fault.message, (), fault.choices) for fault in error.faults)
    return []


def read_file(part: str, files: File | Files, items: Collection[str], horizon: Horizon) -> Any:
    """A part's files in the canonical form. A file that cannot be opened raises RequestError."""
    own = scope()
    known = Known(
        items=items,
        names=own.names,
        units=own.units,
        periods=horizon.labels,
        horizon=horizon.span,
        has_short_periods=bool(horizon.spans) and horizon.spans[0].days <= 7 >= horizon.spans[:2][-1].days,
        sources=own.sources,
        has_forecast=own.has_forecast,
        by_site=own.by_site if own.has_lanes else None,
        time_zone=own.time_zone,
    )
    try:
        # A hint is worth no question.
        with gathering_questions() if part == "warm_start" else nullcontext():
            read = Part(part, files, own.reading, known)
    except RequestError as error:
        return _unread(part, error)
    own.warnings += read.warnings
    own.accounts += read.accounts
    reported: set[FieldFault] = set()

    def blame(row: Row, role: str, fault: FieldFault) -> FieldFault | None:
        if fault in reported:
            return None
        reported.add(fault)
        if fault.code == "unknown_item":
            fault = fault._replace(message=own.unknown("item", row.item), choices=read.for_unknown_item(row))
        return fault._replace(message=f"{read.where(row, role)}: {fault.message}")

    return _add_up(part, read.rows(), blame, [])


def _add_up(part: str, rows: Iterator[Row], blame: Blame, faults: list[FieldFault]) -> Any:
    """`faults` fills as the rows are drawn."""
    horizon = scope().horizon
    if horizon is None or "item" not in scope().ids:
        list(rows)  # the request is refused already, but the rows' own faults belong in that refusal
        with _leniently(part):
            raise_any(faults)
        return []
    ledger = _LEDGERS[part](part, horizon, blame)
    ledger.enter(rows)
    with _leniently(part):
        raise_any(sorted(faults + ledger.faults, key=lambda fault: fault.steps[:1]))
    scope().warnings += ledger.warnings()
    scope().booked[part] = ledger.booked
    return ledger.canonical()


@contextmanager
def _leniently(part: str) -> Iterator[None]:
    """What is wrong with a hint is a warning; in any other part it stays a fault."""
    try:
        yield
    except ValidationError as error:
        if part != "warm_start":
            raise
        faults = faults_of(error, "options", part)
        count = f"{len(faults):,}" + " or more" * (len(faults) >= MAX_FAULTS)
        first = faults[0].located()
        place = f" at {shown(first.path)}" if len(faults[0].steps) > 2 else ""
        message = f"What does not fit in warm_start is left out ({count}). The first{place}: {first.message}"
        scope().warnings.append(Finding(code="warm_start", message=message))


def _without_skipped(part: str, by_item: Any, field: Described) -> Any:
    """Leave out, with a warning, the items that the plant lacks, if the options ask for that."""
    horizon, skips = scope().horizon, ReadingOptions.of(scope().reading, part).unknown_items == "skip"
    if not (skips and horizon and isinstance(by_item, dict)):
        return by_item
    kept, tally = {}, Tally(part, horizon.labels[0])
    for item, value in by_item.items():
        try:
            amounts = field.read(value) if scope().lacks("item", item) else None
        except ValidationError:
            amounts = None
        if amounts is None:
            kept[item] = value
        else:
            tally.add("unknown_item", item, sum(amounts) if isinstance(amounts, list) else amounts)
    scope().warnings += tally.warnings()
    return kept


def _time_key(row: Any) -> str:
    return "period" if row.get("date") is None else "date"
