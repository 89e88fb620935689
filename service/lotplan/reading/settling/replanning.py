"""Sets orders under way against the previous plan, and keeps their numbers."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from lotplan.domain import Finding
from lotplan.reading.schemas.ledgers.orders import lots_of
from lotplan.reading.schemas.scope import scope
from lotplan.reading.schemas.sources import lead_time_of, ways_of
from lotplan.reading.tables.table import Row
from lotplan.reading.tally import Tally
from lotplan.reading.values.horizon import AFTER, Horizon
from lotplan.reading.values.numbers import tidy

Loaded = dict[str, Any]
Due = tuple[str, int]  # an item and a period, which may be BEFORE or AFTER


def number_receipts(request: Loaded, horizon: Horizon) -> list[Finding]:
    """Put under `numbered_receipts` the part of `receipts` that has order numbers."""
    booked, tally = scope().booked, Tally("numbered_receipts", horizon.labels[0])
    sums: dict[tuple[str, int, str], float] = defaultdict(float)
    for row in (*booked.get("receipts", ()), *booked.get("numbered_receipts", ())):
        item, t = _due(row, horizon)
        if row.id is not None and t != AFTER:
            sums[item, max(t, 0), row.id] += row.quantity
    numbered, left = [], dict[Due, float]()
    for (item, t, number), wanted in sums.items():
        series = request.get("receipts", {}).get(item)
        room = left.setdefault((item, t), series[t] if series else 0)
        quantity = tidy(wanted if math.isclose(wanted, room) else min(wanted, room))
        if quantity > 0:
            left[item, t] = tidy(room - quantity)
            numbered.append({"item": item, "period": horizon.labels[t], "quantity": quantity, "id": number})
        if quantity < tidy(wanted) and booked.get("numbered_receipts"):  # else a return was netted
            tally.add("not_in_receipts", item, wanted - quantity)
    request.pop("numbered_receipts", None)
    if numbered:
        request["numbered_receipts"] = numbered
    return tally.warnings()


def settle_previous(request: Loaded, horizon: Horizon) -> list[Finding]:
    """Leave out of `previous_orders` what has been released, since `receipts` has it too."""
    if "previous_orders" not in request:
        if not request.get("options", {}).get("frozen_periods"):
            return []
        message = "frozen_periods is set without previous_orders, so those periods hold firm orders only."
        return [Finding(code="nothing_frozen", message=message)]
    orders, first = list(scope().booked.get("previous_orders", ())), horizon.labels[0]
    items = {item["id"]: item for item in request["plant"]["items"]}
    candidates: dict[Due, dict[int, Row]] = defaultdict(dict)
    for n, order in enumerate(orders):
        if order.period == first and order.released is None:
            t = _first_lead_time(items[order.item], order.source)
            candidates[order.item, t if t < len(horizon.labels) else AFTER][n] = order
    under_way = _under_way(request, horizon)
    for due, group in candidates.items():
        if due in under_way:
            # Those that stay say so, or reading the canonical request would let a receipt release another.
            waiting = _unreleased(group, *under_way[due])
            for n, order in group.items():
                orders[n] = order._replace(released=n not in waiting)
    tally = Tally("previous_orders", first)
    for order in orders:
        if order.released:
            tally.add("order_released", order.item, order.quantity)
    request["previous_orders"] = lots_of(order for order in orders if not order.released)
    return tally.warnings()


def _due(receipt: Row, horizon: Horizon) -> Due:
    return receipt.item, horizon.locate(receipt.period or horizon.labels[0])[0]


def _first_lead_time(item: Loaded, source: str | None) -> int:
    periods = next(lead_time_of(way) for _, way in ways_of(item) if source in (None, way["id"]))
    return periods[0] if isinstance(periods, list) else periods


def _under_way(request: Loaded, horizon: Horizon) -> dict[Due, tuple[list[float], float]]:
    """The single receipts of each period, and what it has beside them that is only known as a sum."""
    booked = scope().booked
    singles: dict[Due, list[float]] = defaultdict(list)
    for row in booked.get("receipts", booked.get("numbered_receipts", ())):
        singles[_due(row, horizon)].append(row.quantity)
    found = {due: (quantities, 0.0) for due, quantities in singles.items()}
    for item, series in request.get("receipts", {}).items():
        for t, total in enumerate(series):
            if total:
                rest = 0 if "receipts" in booked else tidy(total - sum(singles[item, t]))
                found[item, t] = singles[item, t], rest
    return found


def _unreleased(orders: dict[int, Row], singles: Sequence[float], rest: float) -> set[int]:
    """A receipt releases one order, or one lot, such as a firm order with its addition."""
    waiting, receipts = set(orders), [*singles, rest]

    def release(group: Iterable[int]) -> None:
        members = waiting.intersection(group)
        quantity = sum(orders[n].quantity for n in members)
        for k, receipt in enumerate(receipts if members else ()):
            if _is_same(quantity, receipt):
                waiting.difference_update(members)
                del receipts[k]
                return

    lots: dict[str | None, list[int]] = defaultdict(list)
    for n, order in orders.items():
        lots[order.source].append(n)
    for group in (*([n] for n in orders), *lots.values()):
        release(group)
    if rest in receipts:  # a sum may stand for several orders
        receipts[:] = [rest]
        release(orders)
    return waiting


def _is_same(ordered: float, received: float) -> bool:
    """ERPs keep three decimals."""
    return received > 0 and (math.isclose(ordered, received, rel_tol=1e-6) or round(ordered, 3) == received)
