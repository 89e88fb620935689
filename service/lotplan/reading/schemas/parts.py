"""Demand, stock, receipts and orders, each in any of its forms: by item, as rows, or as a file."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

from marshmallow import ValidationError

from lotplan.domain import Finding
from lotplan.reading.errors import Fault, RequestError, pointer, shown
from lotplan.reading.json_text import parse_json
from lotplan.reading.limits import MAX_FAULTS, MAX_NUMBER
from lotplan.reading.schemas.containers import ById, Record, member
from lotplan.reading.schemas.field_faults import FieldFault, faults_of, invalid, raise_any
from lotplan.reading.schemas.fields import Described, JsonSchema, Number, PerPeriod
from lotplan.reading.schemas.ledgers.demand import DemandLedger, ForecastLedger
from lotplan.reading.schemas.ledgers.orders import FirmLedger, OrderLedger, PreviousLedger
from lotplan.reading.schemas.ledgers.rows import Blame, NumberedLedger, ReceiptLedger, StockLedger
from lotplan.reading.schemas.rows import OrderSchema, PreviousOrderSchema, ReceiptSchema, RowSchema
from lotplan.reading.schemas.scope import NumberTexts, scope
from lotplan.reading.tables.files.opening import File, Upload
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.quantities.reading import read_table
from lotplan.reading.tables.table import Known, Row
from lotplan.reading.tally import Tally
from lotplan.reading.values.dates import DateReader, Span
from lotplan.reading.values.horizon import Horizon
from lotplan.reading.values.numbers import UnreadableError

_DETAILS = ("id", "source", "carried_over", "released")
_LEDGERS = {
    "demand": DemandLedger,
    "forecast": ForecastLedger,
    "opening_stock": StockLedger,
    "receipts": ReceiptLedger,
    "numbered_receipts": NumberedLedger,
    "firm_orders": FirmLedger,
    "warm_start": OrderLedger,
    "previous_orders": PreviousLedger,
    "orders": OrderLedger,
}


class _Part(Described):
    """A field that is named like its file would be, and follows the same `options.reading`."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        shared = scope().numbers
        scope().numbers = NumberTexts(value, self._reading().decimal_mark)
        try:
            return self.read(value)
        finally:
            scope().numbers = shared

    def _reading(self) -> ReadingOptions:
        return ReadingOptions.of(scope().reading, str(self.name))


class Stock(_Part):
    by_item = ById("item", Number(least=-MAX_NUMBER))

    def read(self, value: Any) -> Any:
        return self.by_item.read(_without_skipped(str(self.name), value, self.by_item.inner))

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return self.by_item.shape(components)


class Orders(_Part):
    record = Record(OrderSchema)

    def read(self, value: Any) -> Any:
        part, horizon = str(self.name), scope().horizon
        if not isinstance(value, list):
            with _leniently(part):
                raise invalid("wrong_type", f"Expected an array of rows, not {shown(value)}.")
            return []
        faults: list[FieldFault] = []
        rows = self._rows(value, horizon, faults)

        def blame(row: Row, role: str, fault: FieldFault) -> FieldFault:
            return fault._replace(steps=(row.line, _time_key(value[row.line]) if role == "period" else role))

        return _add_up(part, rows, blame, faults)

    def _rows(self, sent: list[Any], horizon: Horizon | None, faults: list[FieldFault]) -> Iterator[Row]:
        """A faulty row comes with no quantity, so that its item and period are still checked."""
        read_time = self._time_reader(sent, horizon)
        for at, row in enumerate(sent):
            if len(faults) >= MAX_FAULTS:
                return
            try:
                quantity, details = self._contents(row)
            except ValidationError as error:
                faults += faults_of(error, at)
                quantity, details = 0, {}
                if not isinstance(member(row, "item"), str) or type(row.get(_time_key(row))) not in (
                    str,
                    int,
                ):
                    continue
            period = read_time(row[_time_key(row)])
            if isinstance(period, FieldFault):
                faults.append(period._replace(steps=(at, _time_key(row))))
                period, quantity = None, 0
            yield Row(row["item"], period, quantity, at, 0, **details)

    def _contents(self, row: Any) -> tuple[float, dict[str, Any]]:
        """Plain rows go past marshmallow, which would take seconds over the orders of a large plan."""
        fields = self.record.members
        try:
            has_one_time = ("date" in row) != ("period" in row) and type(row[_time_key(row)]) in (str, int)
            if has_one_time and type(row["item"]) is str and row.keys() <= fields.keys():
                details = {
                    name: fields[name].read(row[name]) for name in _DETAILS if row.get(name) is not None
                }
                return fields["quantity"].read(row["quantity"]), details
        except (TypeError, KeyError, ValidationError):
            pass
        loaded = self.record.read(row)
        return loaded["quantity"], {name: loaded[name] for name in _DETAILS if name in loaded}

    def _time_reader(
        self, sent: list[Any], horizon: Horizon | None
    ) -> Callable[[Any], str | Span | FieldFault | None]:
        if horizon is None or horizon.span is None:
            return str
        reading = self._reading()
        times = (row.get("period", row.get("date")) for row in sent if isinstance(row, dict))
        weeks = reading.numbered_periods == "weeks"
        dates = DateReader(times, reading.date_order, horizon=horizon.span, weeks=weeks)
        if dates.assumption:
            scope().warnings.append(Finding(code="time_zone", message=f"In {self.name}: {dates.assumption}"))

        @cache
        def read(when: str | int) -> str | Span | FieldFault:
            if str(when) in horizon.index:
                return str(when)
            try:
                return dates.read(when)
            except UnreadableError as error:
                return FieldFault(error.code, str(error)) if dates.recognises(when) else str(when)

        return read

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"type": "array", "items": self.record.shape(components)}


class PreviousOrders(Orders):
    record = Record(PreviousOrderSchema)


class NumberedReceipts(Orders):
    record = Record(ReceiptSchema)


class Quantities(Orders):
    """Demand, a forecast or receipts: an array for each item, or rows."""

    record = Record(RowSchema)
    by_item = ById("item", PerPeriod())

    def read(self, value: Any) -> Any:
        if isinstance(value, dict):
            return self.by_item.read(_without_skipped(str(self.name), value, self.by_item.inner))
        if not isinstance(value, list):
            raise invalid("wrong_type", f"Expected an array for each item, or rows, not {shown(value)}.")
        return super().read(value)

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"anyOf": [self.by_item.shape(components), super().shape(components)]}


class Receipts(Quantities):
    record = NumberedReceipts.record


def orders_in(saved: Any) -> Any:
    """A saved answer stands for its orders."""
    return saved["orders"] if isinstance(saved, dict) and "orders" in saved else saved


def read_saved_orders(part: str, upload: Upload) -> Any:
    """The field that a JSON file of orders, or of an answer, stands for."""
    try:
        return orders_in(parse_json(upload.content))
    except RequestError as error:
        faults = [
            Fault(f.code, pointer(part), f"{shown(upload.filename)}: {f.message}") for f in error.faults
        ]
        return _unread(part, RequestError(error.status, faults))


def _unread(part: str, error: RequestError) -> list[Any]:
    """Raise a file's faults, unless it is only a hint."""
    if error.status != 422 and part != "warm_start":
        raise error
    with _leniently(part):
        raise_any(FieldFault(fault.code, fault.message) for fault in error.faults)
    return []


def read_file(part: str, file: File, units: Mapping[str, str | None], horizon: Horizon) -> Any:
    """A file's part in the canonical form. A file that cannot be opened raises RequestError."""
    known = Known(units, horizon.labels, horizon.span, scope().sources, scope().has_forecast)
    try:
        table = read_table(part, file, ReadingOptions.of(scope().reading, part), known)
    except RequestError as error:
        return _unread(part, error)
    scope().warnings += table.warnings
    reported: set[FieldFault] = set()

    def blame(row: Row, role: str, fault: FieldFault) -> FieldFault | None:
        if fault in reported:
            return None
        reported.add(fault)
        return fault._replace(message=f"{table.where(row, role)}: {fault.message}")

    return _add_up(part, iter(table.rows), blame, [])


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
    return "period" if "period" in row else "date"
