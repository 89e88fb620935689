"""How long the horizon is: cut to the demand if it was left open, and doubted if it ends too soon."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from lotplan.domain import Floats
from lotplan.reading.errors import shown
from lotplan.reading.json_text import Loaded
from lotplan.reading.limits import MAX_PERIODS
from lotplan.reading.schemas.answers import ask_about
from lotplan.reading.schemas.containers import member
from lotplan.reading.schemas.periods import spans_of
from lotplan.reading.schemas.scope import ReadAgainError, scope
from lotplan.reading.settling import bills
from lotplan.reading.settling.details import pieces_of, rows_of
from lotplan.reading.tables.notes import listing
from lotplan.reading.values.dates import Span
from lotplan.reading.values.horizon import AFTER, Horizon

Later = Sequence[tuple[str, Span, float]]
"""Items, days after the horizon, and quantities."""


def needed_count(request: Loaded, horizon: Horizon) -> int:
    """The periods that hold all demand, receipts and orders, and let late demand still be supplied."""
    items = request["plant"]["items"]
    slowest = bills.slowest_supplies(items)
    wanted = {
        *(id_ for id_, series in request["demand"].items() if any(series)),
        *(item["id"] for item in items if item.get("safety_stock")),
    }
    arrivals = bills.earliest_arrivals(slowest, 0)
    last = [arrivals[item] for item in wanted]
    for part in ("demand", "receipts"):
        last += (int(max(np.flatnonzero(series), default=0)) for series in request.get(part, {}).values())
    if any(piece.t == AFTER and piece.quantity for piece in pieces_of(rows_of("demand"), horizon)):
        last.append(len(horizon.labels))
    for order in (*request.get("firm_orders", ()), *request.get("orders", ())):
        last.append(bills.due_of(slowest[order["item"]] or {}, horizon.index[order["period"]]))
    form = scope().calendar_form
    assert form is not None
    least = 1 if "length" in form else spans_of(form)[0]["count"]
    return int(min(len(horizon.labels), max(least, 1 + max(last, default=0))))


def cut_to(count: int, value: Any, whole: int) -> Any:
    """A copy of a loaded value, with only the first `count` periods of each series of `whole`."""
    if isinstance(value, dict):
        return {
            name: own if name in ("metadata", "scenarios") else cut_to(count, own, whole)
            for name, own in value.items()
        }
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [cut_to(count, own, whole) for own in value]
    is_series = isinstance(value, list) and len(value) == whole and not isinstance(value[0], str)
    return value[:count] if is_series else value


def closed_form(form: Mapping[str, Any], count: int) -> Loaded:
    """An open calendar with the count that was chosen for it."""
    spans, left = [], count
    for span in spans_of(form):
        spans += [span | {"count": min(left, span["count"])}] * (left > 0)
        left -= span["count"]
    return {"start": form["start"]} | (spans[0] if "length" in form else {"spans": spans})


def doubt_short_horizon(request: Loaded, horizon: Horizon, demand: Later, receipts: Later) -> None:
    """Ask if something must start in the first or a frozen period for demand after the horizon."""
    if not demand or scope().answers.get("horizon_too_short") == "go_on":
        return
    count, now = len(horizon.labels), max(1, member(request, "options", "frozen_periods") or 0) - 1
    quickest = bills.quickest_supplies(request["plant"]["items"])
    arrivals = bills.earliest_arrivals(quickest, min(now, count - 1))
    periods = ((item, int(horizon.position(days.first.toordinal())), units) for item, days, units in demand)
    near = [(item, t, units) for item, t, units in periods if t <= min(arrivals[item], 2 * MAX_PERIODS)]
    urgent = list(_started_now(request, quickest, near, receipts, now)) if near else []
    if urgent:
        end = 1 + max(t for _, t, _ in near)
        message = (
            f"The horizon ends on {horizon.spans[-1].last}, but {listing(map(shown, urgent))} must be "
            f"started by {horizon.labels[min(now, count - 1)]} for later demand of "
            f"{listing(map(shown, dict.fromkeys(item for item, _, _ in near)))}. "
            f"It needs {end} periods, not {count}."
        )
        can_lengthen = not scope().has_arrays and end <= MAX_PERIODS
        if can_lengthen and scope().answers.get("horizon_too_short") == "lengthen":
            raise ReadAgainError(least_periods=end)
        labels = {"lengthen": "Lengthen the horizon as far as need be"} if can_lengthen else {}
        ask_about("horizon_too_short", "/periods", message, labels | {"go_on": "Go on without that demand"})


def _started_now(
    request: Loaded,
    supplies: Mapping[str, Loaded | None],
    later: Sequence[tuple[str, int, float]],
    receipts: Later,
    now: int,
) -> Iterator[str]:
    """Lot for lot, net of all stock and orders under way: the items of which the later demand starts more."""
    count, length = len(request["periods"]), 1 + max(t for _, t, _ in later)
    needs: dict[str, Floats] = defaultdict(lambda: np.zeros((2, length)))  # without and with it
    for item, series in request["demand"].items():
        needs[item][:, :count] += series
    for item, t, units in later:
        needs[item][1, t] += units
    supplied = defaultdict(float, request.get("opening_stock", {}))
    for item, units in _under_way(request, receipts):
        supplied[item] += units
    for order in request.get("firm_orders", ()):
        for part, units in bills.inputs_of(supplies[order["item"]] or {}).items():
            needs[part][:, request["periods"].index(order["period"])] += units * order["quantity"]
    floors = {item["id"]: np.min(item.get("safety_stock", 0)) for item in request["plant"]["items"]}
    for item, supply in supplies.items():
        if item not in needs or supply is None:
            continue
        net = np.diff(np.maximum(needs[item].cumsum(axis=1) + floors[item] - supplied[item], 0), prepend=0)
        starts = np.zeros((2, length))
        for t in np.flatnonzero(net.any(axis=0)).tolist():
            starts[:, max(0, bills.latest_start(supply, t))] += net[:, t]
        without, with_it = starts[:, : now + 1].sum(axis=1)
        if with_it > without * (1 + 1e-9) + 1e-12:
            yield item
        for part, units in bills.inputs_of(supply).items():
            needs[part] += units * starts


def _under_way(request: Loaded, later: Later) -> Iterable[tuple[str, float]]:
    yield from ((item, sum(series)) for item, series in request.get("receipts", {}).items())
    yield from ((item, units) for item, _, units in later)
    yield from ((order["item"], order["quantity"]) for order in request.get("firm_orders", ()))
