"""Finds the previous orders that have been released: a receipt or a firm order now stands for them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotplan.domain import Finding, Floats
from lotplan.domain.rows import cells, line_of
from lotplan.reading.errors import shown
from lotplan.reading.json_text import Loaded
from lotplan.reading.schemas.answers import answer_to
from lotplan.reading.schemas.ledgers.orders import lots_of
from lotplan.reading.schemas.scope import scope
from lotplan.reading.schemas.sources import supplies_of
from lotplan.reading.settling.bills import due_of, inputs_of, top_down
from lotplan.reading.settling.details import pieces_of, rows_of
from lotplan.reading.tables.notes import listing
from lotplan.reading.tables.table import Row
from lotplan.reading.tally import Tally
from lotplan.reading.values.horizon import AFTER, Horizon
from lotplan.reading.values.numbers import tidy

_NEAR_DAYS = 7


@dataclass(eq=False)
class _Lot:
    """A previous order, a firm order or a receipt."""

    row: Row
    due: int  # before the horizon, negative
    supply: Loaded | None = None  # of an order
    is_sum: bool = False  # what an array holds for a period, which may be several receipts
    released: bool | None = None

    @property
    def key(self) -> tuple[Any, ...]:
        return self.row.source, self.row.period


def settle_previous(request: Loaded, horizon: Horizon) -> list[Finding]:
    """Leave those out of `previous_orders`."""
    if "previous_orders" not in request:
        if not request.get("options", {}).get("frozen_periods"):
            return []
        message = "frozen_periods is set without previous_orders, so those periods hold firm orders only."
        return [Finding(code="nothing_frozen", message=message)]
    items = {item["id"]: item for item in request["plant"]["items"]}
    previous, firm = (list(_orders(part, items, horizon)) for part in ("previous_orders", "firm_orders"))
    previous_of, firm_of, receipts_of = map(_by_item, (previous, firm, _receipts(request, horizon)))
    used: dict[str, Floats] = defaultdict(lambda: np.zeros(len(horizon.labels)))
    supplies = {id_: [supply for _, supply in supplies_of(item)] for id_, item in items.items()}
    for id_ in top_down(supplies) if firm or receipts_of else ():
        own, placed = previous_of[id_], receipts_of[id_] + _not_among(firm_of[id_], previous_of[id_])
        if own and placed:
            _release_by_line(own, placed)
            _release_first_period(own, placed, horizon)
            spare = _spare(request, items[id_], _planned(own, firm_of[id_]), used[id_])
            _release_near(own, placed, spare, horizon)
            # Those that stay say so, since the canonical form no longer tells the receipts apart.
            for lot in own if receipts_of[id_] or any(lot.released for lot in own) else ():
                lot.released = bool(lot.released)
        for lot in _planned(own, firm_of[id_]):
            for part, units in inputs_of(lot.supply or {}).items():
                used[part][horizon.index[str(lot.row.period)]] += units * lot.row.quantity
    tally = Tally("previous_orders", horizon.labels[0])
    for lot in previous:
        if lot.released:
            tally.add("order_released", lot.row.item, lot.row.quantity)
    _keep_firm(request, previous, firm, tally, horizon)
    kept = (lot.row._replace(released=lot.released) for lot in previous if not lot.released)
    request["previous_orders"] = lots_of(kept)
    return tally.warnings()


def _keep_firm(
    request: Loaded, previous: Sequence[_Lot], firm: Sequence[_Lot], tally: Tally, horizon: Horizon
) -> None:
    """What is marked firm in the previous plan becomes a firm order, unless it is one, or frozen."""
    frozen = set(horizon.labels[: request.get("options", {}).get("frozen_periods", 0)])
    lots = {(lot.row.item, lot.key) for lot in firm}
    marked = [
        lot.row
        for lot in previous
        if lot.row.firm
        and not lot.released
        and lot.row.period not in frozen
        and (lot.row.item, lot.key) not in lots
    ]
    if marked and "firm_orders" in request:
        message = (
            f"previous_orders marks orders of {listing(dict.fromkeys(shown(row.item) for row in marked))} as "
            "firm that firm_orders lacks. Have they been withdrawn, or were they marked by hand?"
        )
        labels = {"ignore": "Only firm_orders says what is firm", "keep": "Keep what is marked firm"}
        if answer_to("previous_firm", "/previous_orders", message, labels) == "ignore":
            return
    for row in marked:
        tally.add("kept_firm", row.item, row.quantity)
    if marked:
        added = (row._replace(carried_over=False, released=None) for row in marked)
        request["firm_orders"] = lots_of([*(lot.row for lot in firm), *added])


def _orders(part: str, items: Loaded, horizon: Horizon) -> Iterator[_Lot]:
    for row in scope().booked.get(part, ()):
        if row.period in horizon.index:
            item = items[row.item]
            way = (
                next(way for way in item["sources"] if way["id"] == row.source) if "sources" in item else item
            )
            _, supply = next(supplies_of(way))
            yield _Lot(row, due_of(supply, horizon.index[str(row.period)]), supply, released=row.released)


def _receipts(request: Loaded, horizon: Horizon) -> Iterator[_Lot]:
    singles: dict[tuple[str, int], float] = defaultdict(float)
    for row, t, quantity, days, _ in pieces_of(rows_of("receipts"), horizon):
        singles[row.item, t] += quantity
        is_outside = days is not None and (t == AFTER or days.last < horizon.spans[0].first)
        yield _Lot(row, math.floor(horizon.position(days.first.toordinal())) if days and is_outside else t)
    for item, label, total in cells(request.get("receipts", {}), horizon.labels):
        if (rest := tidy(total - singles[item, horizon.index[label]])) > 0:
            yield _Lot(Row(item, label, rest, 0, 0), horizon.index[label], is_sum=True)


def _by_item(lots: Iterable[_Lot]) -> dict[str, list[_Lot]]:
    found = defaultdict(list)
    for lot in lots:
        found[lot.row.item].append(lot)
    return found


def _not_among(firm: Sequence[_Lot], previous: Sequence[_Lot]) -> list[_Lot]:
    """A firm order that the previous plan has as it stands is that order, and releases no other."""
    sizes = defaultdict(list)
    for lot in previous:
        sizes[lot.key].append(lot.row.quantity)
    kept = (lot for lot in firm if not any(_is_same(size, lot.row.quantity) for size in sizes[lot.key]))
    return list(kept)


def _planned(previous: Sequence[_Lot], firm: Sequence[_Lot]) -> list[_Lot]:
    """The lots of the previous plan that still stand, with the firm orders of other lots."""
    standing = [lot for lot in previous if not lot.released]
    keys = {lot.key for lot in standing}
    return standing + [lot for lot in firm if lot.key not in keys]


def _release_by_line(previous: Sequence[_Lot], placed: list[_Lot]) -> None:
    carried, matched = {lot.row.order_line or lot.row.id for lot in placed}, set()
    for lot in previous:
        line = lot.row.order_line or line_of(lot.row.item, lot.row.source, str(lot.row.period))
        if lot.released is None and line in carried:
            lot.released = True
            matched.add(line)
    placed[:] = [lot for lot in placed if (lot.row.order_line or lot.row.id) not in matched]


def _release_first_period(previous: Sequence[_Lot], placed: list[_Lot], horizon: Horizon) -> None:
    """A receipt with its due period and quantity releases an order, a whole lot or, if a sum, all of them."""
    by_due, count = defaultdict(list), len(horizon.labels)
    for lot in previous:
        if lot.released is None and lot.row.period == horizon.labels[0]:
            by_due[min(lot.due, count)].append(lot)
    for due, orders in by_due.items():
        receipts = [lot for lot in placed if lot.supply is None and min(lot.due, count) == due]
        for group in (*_groups(orders), orders):
            waiting = [lot for lot in group if not lot.released]
            size = sum(lot.row.quantity for lot in waiting)
            fitting = (own for own in receipts if _is_same(size, own.row.quantity))
            if receipt := next((own for own in fitting if group is not orders or own.is_sum), None):
                receipts.remove(receipt)
                placed.remove(receipt)
                for lot in waiting:
                    lot.released = True


def _release_near(previous: Sequence[_Lot], placed: list[_Lot], spare: Floats, horizon: Horizon) -> None:
    """The same quantity, due about then, releases an order if nothing is short without it until the next."""
    for group in _groups([lot for lot in previous if lot.released is None]):
        size, due = sum(lot.row.quantity for lot in group), group[0].due
        near = [own for own in placed if _is_same(size, own.row.quantity) and _is_near(own.due, due, horizon)]
        near = [own for own in near if own.supply is None or own.key != group[0].key]
        if not near or any(lot.released for lot in group):
            continue
        following = min((lot.due for lot in previous if lot.due > due and not lot.released), default=None)
        if (spare[due:following] >= size * (1 - 1e-6) - 5e-4).all():
            placed.remove(min(near, key=lambda own: abs(own.due - due)))
            spare[due:] -= size
            for lot in group:
                lot.released = True


def _groups(orders: Sequence[_Lot]) -> list[list[_Lot]]:
    """Each order, and then each lot of several, such as a firm order with its addition."""
    lots = defaultdict(list)
    for order in orders:
        lots[order.key].append(order)
    return [
        *([order] for order in sorted(orders, key=lambda o: o.due)),
        *(own for own in lots.values() if own[1:]),
    ]


def _spare(request: Loaded, item: Loaded, lots: Sequence[_Lot], used: Floats) -> Floats:
    """By period, the stock above safety stock if these lots are carried out."""
    change = np.zeros(len(used)) + request.get("receipts", {}).get(item["id"], 0)
    change -= used + request["demand"].get(item["id"], 0)
    for lot in lots:
        change[lot.due : lot.due + 1] += lot.row.quantity
    return request.get("opening_stock", {}).get(item["id"], 0) + change.cumsum() - item.get("safety_stock", 0)


def _is_near(one: int, other: int, horizon: Horizon) -> bool:
    """Within a period, or within a week. Outside the horizon, periods are as long as the nearest one."""
    if abs(one - other) <= 1 or not horizon.spans:
        return abs(one - other) <= 1
    between = range(min(one, other) + 1, min(max(one, other), min(one, other) + _NEAR_DAYS + 1))
    return sum(horizon.spans[min(max(t, 0), len(horizon.spans) - 1)].days for t in between) < _NEAR_DAYS


def _is_same(ordered: float, received: float) -> bool:
    """ERPs keep three decimals."""
    return received > 0 and (math.isclose(ordered, received, rel_tol=1e-6) or round(ordered, 3) == received)
