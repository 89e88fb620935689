"""The rows behind the totals of demand, receipts and stock: their numbers, dates, priorities and expiry."""

import datetime
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar

from lotplan.domain import Demand, Finding, Receipt, Stock
from lotplan.domain.rows import cells
from lotplan.reading.json_text import Loaded
from lotplan.reading.schemas.scope import scope
from lotplan.reading.tables.table import Row
from lotplan.reading.tally import Tally
from lotplan.reading.values.dates import Span
from lotplan.reading.values.horizon import AFTER, Horizon
from lotplan.reading.values.numbers import tidy

R = TypeVar("R", Receipt, Stock)
Totals = Mapping[str, Sequence[float]]

BESIDE = {"demand": "demand_rows", "receipts": "numbered_receipts"}
"""The parts whose arrays may have rows beside them, with the name of those."""


class Piece(NamedTuple):
    """What a row has in one period, or AFTER."""

    row: Row
    t: int
    quantity: float
    days: Span | None  # as the row gives them
    date: datetime.date | None  # its own day or, after the horizon, its first


def rows_of(part: str) -> list[Row]:
    """Those of a part, and those that give the details of its arrays."""
    side = BESIDE.get(part, "")
    return [*scope().booked.get(side, ()), *scope().booked.get(part, ())]


def pieces_of(rows: Iterable[Row], horizon: Horizon) -> Iterator[Piece]:
    places = _places(horizon)
    for row in rows:
        for t, share, days, day in places(row.period):
            yield Piece(row, t, row.quantity * share, days, day)


def _places(horizon: Horizon) -> Callable[[Any], list[tuple[int, float, Span | None, datetime.date | None]]]:
    """From when a row is for to the period, share, days and date of each of its pieces."""

    @cache
    def places(when: str | Span | None) -> list[tuple[int, float, Span | None, datetime.date | None]]:
        found: list[tuple[int, float, Span | None]]
        if not isinstance(when, Span):
            t = horizon.index.get(when or "", 0)
            found = [(t, 1, horizon.as_written[t] if when and horizon.span else None)]
        else:
            is_spread = horizon.is_longer(when)
            shares = (
                horizon.shares(when, scope().working_days) if is_spread else [(horizon.locate(when)[0], 1)]
            )
            found = [(t, n, horizon.after(when)) if t == AFTER else (max(t, 0), n, when) for t, n in shares]
        return [
            (t, n, days, days.first if days and (t == AFTER or days.days == 1) else None)
            for t, n, days in found
        ]

    return places


def _within(totals: Totals, pieces: Iterable[Piece], key: Callable[[int, Piece], Any]) -> list[Piece]:
    """The pieces, added up by their key and cut to the totals, which have returns netted already."""
    merged: dict[Any, Piece] = {}
    held: dict[tuple[str, int], float] = defaultdict(float)  # by item and period, without returns
    returns: dict[tuple[str, int], list[Piece]] = defaultdict(list)
    for n, piece in enumerate(pieces):
        if (earlier := merged.setdefault(own := key(n, piece), piece)) is not piece:
            merged[own] = earlier._replace(quantity=tidy(earlier.quantity + piece.quantity))
    for piece in merged.values():
        if piece.quantity < 0:
            returns[piece.row.item, piece.t].append(piece)
        else:
            held[piece.row.item, piece.t] += piece.quantity
    kept = [piece for piece in merged.values() if piece.quantity > 0]
    excess = {}
    for (item, t), quantity in held.items():
        total = (
            quantity + sum(own.quantity for own in returns[item, t])
            if t == AFTER
            else totals[item][t]
            if item in totals
            else 0
        )
        if quantity > total and not math.isclose(quantity, total):
            excess[item, t] = quantity - total
    return _cut(kept, excess, returns) if excess else kept


def _cut(
    pieces: list[Piece], excess: dict[tuple[str, int], float], returns: Mapping[tuple[str, int], list[Piece]]
) -> list[Piece]:
    """A return comes off its own order; the rest off rows without a number, and then off the last."""
    at_fault = [n for n, piece in enumerate(pieces) if (piece.row.item, piece.t) in excess][::-1]
    returned: dict[tuple[str, int, str | None], float] = defaultdict(float)
    for cell in excess:
        for own in returns.get(cell, ()):
            returned[*cell, own.row.id] -= own.quantity

    def take(n: int, most: float) -> float:
        piece = pieces[n]
        taken = min(most, piece.quantity, excess[piece.row.item, piece.t])
        excess[piece.row.item, piece.t] -= taken
        pieces[n] = piece._replace(quantity=tidy(round(piece.quantity - taken, 9))) if taken else piece
        return taken

    for n in at_fault:
        key = pieces[n].row.item, pieces[n].t, pieces[n].row.id
        returned[key] -= take(n, returned[key])
    for n in sorted(at_fault, key=lambda n: pieces[n].row.id is not None):
        take(n, math.inf)
    return [piece for piece in pieces if piece.quantity > 0]


def _cut_warnings(part: str, kept: Sequence[Piece], horizon: Horizon) -> list[Finding]:
    """Tells of numbered rows beside an array that it does not hold."""
    side = BESIDE[part]
    tally, cut = Tally(side, horizon.labels[0]), defaultdict[str, float](float)
    for row in scope().booked.get(side, ()) if part not in scope().booked else ():
        cut[row.item] += row.quantity * (row.id is not None)
    for piece in kept if cut else ():
        cut[piece.row.item] -= piece.quantity * (piece.row.id is not None)
    for item, quantity in cut.items():
        if quantity > 1e-6:
            tally.add(f"not_in_{part}", item, quantity)
    return tally.warnings()


def demand_details(
    totals: Totals, horizon: Horizon, dated_until: Mapping[str, int]
) -> tuple[list[Piece], list[Finding]]:
    """The rows that say more than the totals. All rows of an item with a numbered one keep their turn.

    `dated_until` is, by item, the last period in which a date alone is worth keeping.
    """
    rows, places = rows_of("demand"), _places(horizon)
    numbered = {row.item for row in rows if row.id is not None}
    pieces = (
        Piece(row, t, row.quantity * share, days, day)
        for row in rows
        for t, share, days, day in places(row.period)
        if t == AFTER
        or row.item in numbered
        or row.priority is not None
        or (day and t <= dated_until.get(row.item, -1))
    )
    kept = _within(
        totals,
        pieces,
        lambda n, p: n if p.row.item in numbered else (p.row.item, p.t, p.days, p.row.priority),
    )
    return kept, _cut_warnings("demand", kept, horizon)


def as_demand(piece: Piece, horizon: Horizon) -> Demand:
    row, period = piece.row, None if piece.t == AFTER else horizon.labels[piece.t]
    customer = None if row.id is None else row.customer
    return Demand(row.item, period, tidy(piece.quantity), piece.date, row.id, customer, row.priority)


def receipt_details(totals: Totals, horizon: Horizon) -> tuple[list[Piece], list[Finding]]:
    """The rows with a number or an expiry, those after the horizon, and dated ones if a promise may wait."""
    promises = any(row.id is not None for row in rows_of("demand"))
    pieces = (
        piece if promises or piece.t == AFTER or piece.row.id is not None else piece._replace(date=None)
        for piece in pieces_of(rows_of("receipts"), horizon)
    )
    detailed = (p for p in pieces if p.date or p.row.id is not None or p.row.expires is not None)
    kept = _within(totals, detailed, lambda _, p: (p.row.item, p.t, p.row.id, p.row.expires, p.date))
    return kept, _cut_warnings("receipts", kept, horizon)


def stock_details(stock: Mapping[str, float], horizon: Horizon) -> list[Piece]:
    """The rows with an expiry."""
    pieces = pieces_of((row for row in rows_of("opening_stock") if row.expires is not None), horizon)
    return _within(
        {item: [units] for item, units in stock.items()}, pieces, lambda _, p: (p.row.item, p.row.expires)
    )


class Expiry:
    """The last period in which a row can be used."""

    def __init__(self, items: Sequence[Loaded], horizon: Horizon) -> None:
        self._horizon = horizon
        self._sellable = {item["id"]: item["sellable_days"] for item in items if "sellable_days" in item}
        self._with_life = {item["id"] for item in items if "shelf_life" in item or "shelf_life_days" in item}

    def of(self, piece: Piece) -> int | None:
        """The period count for any time after the horizon; None where that changes nothing."""
        item, expires, count = piece.row.item, piece.row.expires, len(self._horizon.labels)
        if expires is None:
            return None
        if isinstance(expires, str):
            return max(piece.t, self._horizon.index.get(expires, count))
        last = self._horizon.last_ending_by(expires.last.toordinal() - self._sellable.get(item, 0))
        return max(piece.t, last) if last < count else count if item in self._with_life else None

    def receipts(self, pieces: Iterable[Piece]) -> list[Receipt]:
        labels = self._horizon.labels
        rows = (
            Receipt(p.row.item, labels[p.t], tidy(p.quantity), p.row.id, p.date, self.of(p))
            for p in pieces
            if p.t != AFTER
        )
        return _added_up(row for row in rows if row.date or row.id is not None or row.expires is not None)

    def stock(self, pieces: Iterable[Piece]) -> list[Stock]:
        rows = (Stock(piece.row.item, tidy(piece.quantity), self.of(piece)) for piece in pieces)
        return _added_up(row for row in rows if row.expires is not None)


def _added_up(rows: Iterable[R]) -> list[R]:
    sums: dict[R, float] = defaultdict(float)
    for row in rows:
        sums[row._replace(quantity=0)] += row.quantity
    return [row._replace(quantity=tidy(quantity)) for row, quantity in sums.items()]


def rest_of(
    totals: Totals, detailed: Iterable[Demand | Receipt], labels: Sequence[str]
) -> Iterator[tuple[str, str, float]]:
    """The item, period and quantity of what the totals hold beside the detailed rows."""
    taken: dict[tuple[str, str | None], float] = defaultdict(float)
    for row in detailed:
        taken[row.item, row.period] += row.quantity
    for item, label, total in cells(totals, labels):
        if (item, label) not in taken:
            yield item, label, total
        elif not math.isclose(total, taken[item, label]):
            yield item, label, tidy(round(total - taken[item, label], 9))
