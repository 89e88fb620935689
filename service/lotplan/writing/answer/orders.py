"""A plan's lots as the orders of an answer."""

import math
from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import Any

import numpy as np

from lotplan.diagnosis.lots import Orders, at_any_price, lead_time_of, lots_of
from lotplan.diagnosis.pegging.tracing import STOCK, WASTE, End, Pegging, Served
from lotplan.domain import Buy, Coefficients, Floats, Make, Problem, Schedule, Transfer
from lotplan.domain.rows import line_of
from lotplan.evaluator import Evaluation, Flows, evaluate
from lotplan.evaluator.carry_over import setup_only
from lotplan.writing.answer.findings import Answer
from lotplan.writing.answer.plant import has_sites
from lotplan.writing.rounding import plain, rounded, tidy


def as_written(problem: Problem, plan: Evaluation) -> Evaluation:
    """The plan that /cost would read from the orders: rounded, and each purchase at the price it earns."""
    whole, firm, added, carried = lots_of(problem.coefficients, plan.flows)
    lots, runs = np.zeros_like(whole), whole > 0
    lots[runs] = rounded(firm[runs], firm[runs], 12) + rounded(added[runs], whole[runs], 12)
    schedule = Schedule(lots, carried)
    if problem.coefficients.price_from.any():
        return evaluate(problem, problem.schedule(problem.orders(schedule)))
    return plan if np.array_equal(schedule.lots, plan.lots) else evaluate(problem, schedule)


def order_fields(problem: Problem, plan: Evaluation) -> list[str]:
    """They follow from the plant, so that its files have the same columns every night."""
    data = problem.coefficients
    carries = data.carry_over.any() or plan.flows.carried.any()
    has = {
        "source": any(row.source.id is not None for row in problem.sources),
        "runs": np.isfinite(data.max_lot).any(),
        "carried_over": carries,
        "setup_only": carries,
        "id": any(order.id is not None for order in problem.firm_orders),
        **dict.fromkeys(("sku", "site", "from_site"), has_sites(problem.plant)),
    }
    return [field for field, is_there in has.items() if is_there]


def order_dates(problem: Problem, orders: Orders) -> list[tuple[date, date]]:
    """The day on which each starts and the day on which it is due. There are none without a calendar."""
    if (calendar := problem.calendar) is None:
        return []
    dates, sources = cache(calendar.order_dates), [row.source for row in problem.sources]
    return [
        dates(t, t + lead_time_of(way, t), made=isinstance(way, Make), lead_time_days=way.lead_time_days)
        for way, t in zip(
            map(sources.__getitem__, orders.source.tolist()), orders.start.tolist(), strict=True
        )
    ]


def order_rows(
    problem: Problem,
    plan: Evaluation,
    orders: Orders,
    dates: Sequence[tuple[date, date]],
    pegging: Pegging | None,
) -> list[Answer]:
    data, periods, (s, t, *_) = problem.coefficients, [*problem.periods, None], orders
    whole = at_any_price(data, plan.lots)[s, t]
    quantity = rounded(orders.quantity, np.where(orders.is_firm, orders.quantity, whole), 12)
    gross = quantity * data.gross_per_unit[s] + data.gross_per_run[s] * orders.setups
    price = _prices(data, plan.flows, orders)
    items = [problem.plant.items[row.item].id for row in problem.sources]
    ways = [row.source for row in problem.sources]
    standing = cache(lambda source: _standing_fields(problem, source))
    rows: list[Answer] = [
        {
            "item": items[source],
            "type": ways[source].kind,
            "period": periods[start],
            "due": periods[due],
            "quantity": good,
            "gross_quantity": worked,
            "firm": is_firm,
            **standing(source),
            "line": line_of(items[source], ways[source].id, problem.periods[start]),
            "unit_cost": unit_cost,
            "amount": amount,
        }
        for source, start, due, good, worked, is_firm, unit_cost, amount in zip(
            s.tolist(),
            t.tolist(),
            data.due[s, t].tolist(),
            plain(quantity),
            plain(rounded(gross, gross, 12)),
            orders.is_firm.tolist(),
            plain(price),
            plain(rounded(price * quantity, price * quantity, 12)),
            strict=True,
        )
    ]
    sizes = np.array([unit.size if (unit := getattr(way, "order_unit", None)) else np.nan for way in ways])[s]
    carried = at_any_price(data, plan.flows.carried.astype(float))[s, t] > 0
    for field, given, values in (
        ("runs", np.isfinite(data.max_lot)[s], orders.runs),
        ("carried_over", data.may_carry[s] | carried, carried),
        ("setup_only", data.may_carry[s], setup_only(plan.schedule)[s, t]),
        ("order_quantity", sizes > 0, rounded(quantity / sizes, np.nan_to_num(quantity / sizes), 12)),
    ):
        shown = values[given].tolist() if values.dtype == bool else plain(values[given].astype(float))
        for k, value in zip(np.flatnonzero(given).tolist(), shown, strict=True):
            rows[k][field] = value
    for k in np.flatnonzero(orders.runs > 1).tolist():
        rows[k]["run_sizes"] = _run_sizes(data, s.item(k), quantity.item(k), rows[k]["runs"])
    for k, number in orders.ids.items():
        rows[k]["id"] = number
    text = cache(date.isoformat)
    for row, (start_date, due_date) in zip(rows, dates, strict=False):
        row["start_date"], row["due_date"] = text(start_date), text(due_date)
    _add_hours(problem, orders, rows)
    for k, ends in pegging.orders.items() if pegging else ():
        rows[k]["pegging"] = _pegging(problem, ends)
    return rows


def _standing_fields(problem: Problem, s: int) -> Answer:
    """What all orders of a source have in common."""
    items, way = problem.plant.items, problem.sources[s].source
    item, order_unit = items[problem.sources[s].item], getattr(way, "order_unit", None)
    fields = {
        "source": way.id,
        "supplier": (way.id or way.family) if isinstance(way, Buy) else getattr(way, "supplier", None),
        "unit": item.unit,
        "order_unit": order_unit and order_unit.name,
        "sku": item.sku,
        "site": item.site,
        "from_site": items[problem.item_index[way.from_]].site if isinstance(way, Transfer) else None,
    }
    return {name: value for name, value in fields.items() if value is not None}


def _prices(data: Coefficients, flows: Flows, orders: Orders) -> Floats:
    """A firm order and the addition to it each earn the price of their own quantity."""
    firm, added = (
        at_any_price(data, data.unit_cost * (part > 0))[orders.source, orders.start]
        for part in (data.firm, flows.added)
    )
    return np.where(orders.is_firm, firm, added)


def _run_sizes(data: Coefficients, s: int, quantity: float, runs: int) -> list[Answer]:
    """Full runs and the rest; but even ones where the rest would be less than the smallest lot."""
    most, multiple = data.max_lot.item(s), data.lot_multiple.item(s)
    full = math.floor(most / multiple + 1e-9) * multiple if multiple else most
    size = full if quantity <= runs * full * (1 + 1e-6) else most
    sizes = [(runs - 1, size), (1, quantity - (runs - 1) * size)]
    if sizes[1][1] < data.smallest_lot[s]:
        if multiple and size == full:
            each, over = divmod(math.floor(quantity / multiple + 1e-9), runs)
            sizes = [(over, (each + 1) * multiple), (runs - over - 1, each * multiple)]
            sizes.append((1, quantity - sum(count * units for count, units in sizes)))
        elif not multiple:
            sizes = [(runs, quantity / runs)]
    counts: dict[float, int] = {}
    for count, units in sizes:
        counts[tidy(units, 12)] = counts.get(tidy(units, 12), 0) + count
    return [{"count": count, "quantity": units} for units, count in counts.items() if count and units > 0]


def _add_hours(problem: Problem, orders: Orders, rows: list[Answer]) -> None:
    """Each order's hours by resource, over all its periods. A family's set-up belongs to no one order."""
    data, resources = problem.coefficients, [resource.id for resource in problem.plant.resources]
    counts = np.diff(data.op_start)[orders.source]
    order = np.repeat(np.arange(len(counts)), counts)
    load = data.op_start[orders.source][order] + np.arange(len(order)) - (counts.cumsum() - counts)[order]
    taken = data.op_per_unit[load] * orders.quantity[order] + data.op_per_run[load] * orders.setups[order]
    pairs, pair = np.unique(order * len(resources) + data.op_resource[load], return_inverse=True)
    hours = np.bincount(pair, taken).astype(float)
    for key, value in zip(pairs.tolist(), plain(rounded(hours, hours)), strict=True):
        k, r = divmod(key, len(resources))
        rows[k].setdefault("hours", {})[resources[r]] = value


def _pegging(problem: Problem, ends: dict[End, float]) -> Answer:
    serves: list[dict[str, Any]] = []
    for end, units in ends.items():
        if isinstance(end, Served):
            item, period = problem.plant.items[end.item].id, problem.periods[end.period]
            serves.append({"item": item, "period": period, "quantity": tidy(units)})
            if end.row >= 0:
                row = problem.demand_rows[end.row]
                serves[-1] |= {"id": row.id} | ({} if row.customer is None else {"customer": row.customer})
    waste = {"to_waste": tidy(ends[WASTE])} if WASTE in ends else {}
    return {"serves": serves, "to_stock": tidy(ends.get(STOCK, 0.0))} | waste
