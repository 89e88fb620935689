"""Writes a request back as JSON values that read as the same request."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

from lotplan.domain import Demand, Problem, Receipt, Stock
from lotplan.domain.calendar import shifted
from lotplan.reading.json_text import Loaded
from lotplan.reading.settling.details import BESIDE
from lotplan.reading.settling.settle import Settled
from lotplan.reading.tables.table import Row
from lotplan.reading.values.horizon import Horizon
from lotplan.reading.values.numbers import tidy

_PARTS = ("demand", "forecast", "receipts", "opening_stock", "firm_orders", "previous_orders")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def canonical_request(settled: Settled, problem: Problem) -> Loaded:
    """Demand, receipts and stock are totals by item, unless priorities or expiry need them to be rows."""
    request, horizon = dict(settled.request), settled.horizon
    if horizon.spans != horizon.by_labels:
        request["period_dates"] = [
            {"start": str(span.first), "end": str(span.last)} for span in horizon.spans
        ]
    demand = [row for row in settled.demand if row.period is not None]
    receipts = settled.receipts
    if len(problem.priorities) > 1:
        request["demand"], demand = (
            _rows((r for r in problem.demand_rows if r.period is not None), horizon),
            [],
        )
    if any(row.expires is not None for row in receipts):
        request["receipts"], receipts = _rows(problem.receipt_rows, horizon), []
    if settled.stock:
        request["opening_stock"] = _rows(problem.stock_rows, horizon)
    later = [
        {"item": item, "quantity": units, "date": str(days.first)}
        for item, days, units in settled.later_receipts
    ]
    beside = {
        "demand_rows": _rows([*demand, *(row for row in settled.demand if row.period is None)], horizon),
        "numbered_receipts": _rows(receipts, horizon) + later,
    }
    return request | {name: rows for name, rows in beside.items() if rows}


def _rows(rows: Iterable[Demand | Receipt | Stock], horizon: Horizon) -> list[Loaded]:
    written = []
    for row in rows:
        fields: Loaded = {
            name: value
            for name, value in zip(row._fields, row, strict=True)
            if value is not None and value is not False
        }
        if "date" in fields:
            fields["date"] = fields["date"].isoformat()
        if "expires" in fields:
            fields["expires"] = _expiry(fields["expires"], horizon)
        written.append(fields)
    return written


def _expiry(t: int, horizon: Horizon) -> str:
    if t < len(horizon.labels):
        return horizon.labels[t]
    return str(shifted(horizon.spans[-1].last, max(31, horizon.spans[-1].days)))


def request_in_terms(
    loaded: Loaded, booked: Mapping[str, Sequence[Row]], form: Mapping[str, Any] | None, phantoms: Set[str]
) -> Loaded:
    """What replaces the canonical request's fields to give it in the caller's own days, rates and dates."""
    items = {item["id"]: item for item in loaded["plant"]["items"] if item["id"] not in phantoms}
    terms: Loaded = {"plant": loaded["plant"] | {"items": list(items.values())}}
    if form:
        terms |= {"periods": {**form, "start": form["start"].isoformat()}, "period_dates": None}
    for part in (*_PARTS, *BESIDE.values()):
        if part in booked:
            terms[part] = [_as_sent(row, part) for row in booked[part] if row.item in items]
        else:
            terms[part] = (
                {id_: own for id_, own in loaded[part].items() if id_ in items} if part in loaded else None
            )
    return terms


def _as_sent(row: Row, part: str) -> Loaded:
    is_order = part.endswith("_orders")
    when = row.start if is_order and row.start else row.period
    fields = {
        "item": row.item,
        "date" if _DATE.fullmatch(str(when)) else "period": when and str(when),
        "quantity": tidy(row.quantity),
        "id": row.id,
        "released": row.released,
        "expires": row.expires and str(row.expires),
    }
    if is_order:
        fields |= {"source": row.source, "carried_over": row.carried_over or None, "exact": row.exact or None}
    if part == "previous_orders":
        fields["firm"] = row.firm or None
    if is_order or part == "receipts":
        fields["line"] = row.order_line
    if part == "receipts":
        fields |= {"start_date": row.start and str(row.start), "started": False if row.unstarted else None}
    if part.startswith("demand"):
        fields |= {"customer": row.customer, "priority": row.priority, "delivered": row.delivered or None}
    if part == "forecast":
        del fields["id"]
    return {name: value for name, value in fields.items() if value is not None}
