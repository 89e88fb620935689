"""Stock and receipts that are not what they seem: expired, owed, or not yet started."""

from collections.abc import Iterator

from lotplan.domain import Finding
from lotplan.domain.calendar import Calendar
from lotplan.reading.json_text import Loaded
from lotplan.reading.schemas.ledgers.orders import lots_of
from lotplan.reading.schemas.scope import scope
from lotplan.reading.settling.bills import at, latest_start
from lotplan.reading.settling.details import Piece, pieces_of
from lotplan.reading.tables.table import Row
from lotplan.reading.tally import Tally
from lotplan.reading.values.dates import Span
from lotplan.reading.values.horizon import AFTER, Horizon
from lotplan.reading.values.numbers import tidy


def settle_stock(request: Loaded, horizon: Horizon) -> list[Finding]:
    """Leave out stock that has expired, and turn negative stock into demand."""
    stock, first = request.get("opening_stock", {}), horizon.labels[0]
    tally, kept = Tally("opening_stock", first), []
    for row in scope().booked.get("opening_stock", ()):
        if isinstance(row.expires, Span) and row.expires.last < horizon.spans[0].first and row.quantity > 0:
            tally.add("expired", row.item, row.quantity)
            stock[row.item] = tidy(stock[row.item] - min(row.quantity, max(stock[row.item], 0)))
        else:
            kept.append(row)
    scope().booked["opening_stock"], warnings = kept, tally.warnings()
    for item in [item for item, units in stock.items() if units < 0]:
        owed = -stock.pop(item)
        request["demand"].setdefault(item, [0] * len(horizon.labels))[0] += owed
        message = f"The opening stock of {item} is {-owed:.10g}; that is planned as demand in {first}."
        warnings.append(Finding(code="negative_stock", id=item, period=first, amount=owed, message=message))
    return warnings


def settle_unstarted(request: Loaded, horizon: Horizon, calendar: Calendar | None) -> list[Finding]:
    """A production order that has not started becomes a firm order, since it needs components and hours."""
    booked, plant = scope().booked, request["plant"]
    makes = {item["id"]: ways for item in plant["items"] if (ways := list(_makes(item)))}
    waiting = [row for row in booked.get("receipts", ()) if row.item in makes and _is_to_start(row, horizon)]
    resources = {resource["id"]: resource for resource in plant.get("resources", ())}

    def can_start(make: Loaded, t: int) -> bool:
        if at(make.get("max_per_period"), t) == 0:
            return False
        if not make.get("operations"):
            return not (calendar and calendar.closed[t])
        steps = ((resources[step["resource"]], t + step.get("offset", 0)) for step in make["operations"])
        return all(at(own["regular_hours"], u) + at(own.get("overtime_hours", 0), u) for own, u in steps)

    tally, firm, moved = Tally("receipts", horizon.labels[0]), [], set()
    for piece in pieces_of(waiting, horizon):
        row = piece.row
        source, make = next((way for way in makes[row.item] if way[0] == row.source), makes[row.item][0])
        if (planned := _planned_start(piece, make, horizon)) >= len(horizon.labels):
            continue
        periods = (*range(planned, -1, -1), *range(planned + 1, len(horizon.labels)))
        start = next((t for t in periods if can_start(make, t)), planned)
        firm.append(row._replace(period=horizon.labels[start], source=source))
        moved.add(id(row))
        tally.add("not_started", row.item, row.quantity)
        if piece.t != AFTER:
            series = request["receipts"][row.item]
            series[piece.t] = max(0, tidy(series[piece.t] - row.quantity))
    if firm:
        booked["receipts"] = [row for row in booked["receipts"] if id(row) not in moved]
        booked["firm_orders"] = [*booked.get("firm_orders", ()), *firm]
        request["firm_orders"] = lots_of(booked["firm_orders"])
        request["receipts"] = {item: series for item, series in request["receipts"].items() if any(series)}
    return tally.warnings()


def _makes(item: Loaded) -> Iterator[tuple[str | None, Loaded]]:
    """The ways to make it in the plant."""
    for way in item.get("sources", [{"make": item["make"]}] if "make" in item else ()):
        if "make" in way:
            yield way.get("id"), way["make"]


def _is_to_start(row: Row, horizon: Horizon) -> bool:
    is_to_come = row.start in horizon.index or (
        isinstance(row.start, Span) and row.start.first >= horizon.spans[0].first
    )
    return row.quantity > 0 and (row.unstarted or is_to_come)


def _planned_start(piece: Piece, make: Loaded, horizon: Horizon) -> int:
    """Its own start, or else the last that is in time. One that should have started starts now."""
    if isinstance(start := piece.row.start, Span):
        return max(0, int(horizon.position(start.first.toordinal())))
    if start in horizon.index:
        return horizon.index[start]
    due = int(horizon.position(piece.days.first.toordinal())) if piece.t == AFTER and piece.days else piece.t
    return max(0, latest_start(make, due))
