"""Two nights' problems, cut from one: the second begins a period later, where the first's plan left off."""

from dataclasses import fields, replace
from typing import TypeVar

from lotplan.domain import Floats, Order, Problem
from lotplan.evaluator import evaluate

Record = TypeVar("Record")

_LISTS = ("sources", "operations", "price_breaks")  # tuples that are no series


def last_night(problem: Problem) -> Problem:
    return window(problem, slice(None, -1))


def tonight(problem: Problem, orders: tuple[Order, ...]) -> Problem:
    """The first period of last night's orders is carried out: it leaves stock, backlog and lots under way."""
    started = problem.schedule([order for order in orders if order.period == problem.periods[0]])
    flows, data = evaluate(problem, started).flows, problem.coefficients
    demand, receipts = data.demand[:, 1:].copy(), (data.receipts + flows.arrivals)[:, 1:]
    demand[:, 0] += flows.late[:, 0] * (flows.late[:, 0] > flows.noise[:, 0])
    return replace(
        window(problem, slice(1, None)),
        opening_stock=dict(zip(problem.item_index, flows.stock[:, 0].round(7).tolist(), strict=True)),
        demand=by_item(problem, demand),
        receipts=by_item(problem, receipts),
    )


def by_item(problem: Problem, table: Floats) -> dict[str, tuple[float, ...]]:
    return {
        name: tuple(row.tolist()) for name, row in zip(problem.item_index, table, strict=True) if row.any()
    }


def window(problem: Problem, part: slice) -> Problem:
    def cut(record: Record) -> Record:
        values = {field.name: getattr(record, field.name) for field in fields(record)}
        series = {name: v[part] for name, v in values.items() if isinstance(v, tuple) and name not in _LISTS}
        return replace(record, **series)

    plant, periods = problem.plant, problem.periods[part]
    return replace(
        problem,
        periods=periods,
        plant=replace(
            plant,
            items=tuple(replace(cut(item), sources=tuple(map(cut, item.sources))) for item in plant.items),
            resources=tuple(map(cut, plant.resources)),
            storages=tuple(map(cut, plant.storages)),
        ),
        demand={name: series[part] for name, series in problem.demand.items()},
        receipts={name: series[part] for name, series in problem.receipts.items()},
        firm_orders=tuple(order for order in problem.firm_orders if order.period in periods),
    )
