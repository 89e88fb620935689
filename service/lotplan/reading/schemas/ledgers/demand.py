"""Adds up demand, whose months are spread over shorter periods, and forecasts, which keep their spans."""

from typing import Any

from lotplan.domain import Finding
from lotplan.reading.schemas.field_faults import FieldFault
from lotplan.reading.schemas.ledgers.rows import Blame, Ledger, Place, place_of
from lotplan.reading.schemas.scope import scope
from lotplan.reading.tables.notes import listing
from lotplan.reading.tables.table import Row
from lotplan.reading.values.dates import Span
from lotplan.reading.values.horizon import Horizon

_SPREAD: Place = (0, "spread")


class DemandLedger(Ledger):
    def __init__(self, part: str, horizon: Horizon, blame: Blame) -> None:
        super().__init__(part, horizon, blame)
        self._keeps_rows = scope().has_forecast
        self._shares: dict[Any, list[tuple[int, float]]] = {}  # by span
        self._spread: dict[tuple[str, Any], float] = {}  # by item and span

    def warnings(self) -> list[Finding]:
        if not self._spread:
            return super().warnings()
        total, spans = sum(self._spread.values()), sorted({span for _, span in self._spread})
        message = f"In demand, {total:.10g} for {listing(spans)} was spread over the working days of each."
        return [*super().warnings(), Finding(code="demand_spread", amount=total, message=message)]

    def _locate(self, when: str | Span) -> Place:
        if isinstance(when, Span) and self._horizon.is_longer(when):
            self._shares[when] = self._horizon.shares(when, scope().working_days)
            return _SPREAD
        return super()._locate(when)

    def _book(self, row: Row, place: Place) -> None:
        if self._keeps_rows:
            self.booked.append(row)
        if place is not _SPREAD:
            super()._book(row, place)
        elif row.quantity:
            key = row.item, row.period
            summed = self._summed + (key in self._spread)  # two months that share a week are no repetition
            self._spread[key] = self._spread.get(key, 0) + row.quantity
            for t, share in self._shares[row.period]:
                super()._book(row._replace(quantity=row.quantity * share), place_of(t))
            self._summed = summed

    def _misfit(self, row: Row, place: Place | FieldFault) -> None:
        if row.quantity or not row.delivered:  # what was delivered in a period that is gone consumes nothing
            super()._misfit(row, place)


class ForecastLedger(Ledger):
    """Only checks the rows: what remains of them is known once the demand is."""

    def canonical(self) -> Any:
        return {}

    def _locate(self, when: str | Span) -> Place:
        return (0, None) if isinstance(when, Span) else super()._locate(when)

    def _book(self, row: Row, place: Place) -> None:
        if row.quantity:
            self._add((row.item, row.period), row.quantity, row)
        self.booked.append(row)

    def _when(self, when: Any) -> str:
        return f" in {when}"
