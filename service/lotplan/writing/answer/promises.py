"""When each customer's order ships, and why it is late."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import date
from functools import cache
from itertools import accumulate

from lotplan.diagnosis.causes.explainer import Explainer
from lotplan.diagnosis.lots import Orders
from lotplan.diagnosis.pegging.supplies import supplies_of
from lotplan.domain import Calendar, Problem
from lotplan.evaluator import Flows
from lotplan.evaluator.promises import Promise
from lotplan.writing.answer.findings import Answer
from lotplan.writing.rounding import tidy


def promise_rows(
    problem: Problem, flows: Flows, explainer: Explainer, orders: Orders, dates: Sequence[tuple[date, date]]
) -> list[Answer]:
    if not explainer.promises:
        return []
    periods, calendar, text = problem.periods, problem.calendar, cache(date.isoformat)
    shipping = calendar and _ShippingDays(problem, calendar, flows, orders, dates)
    rows = []
    for promise in explainer.promises:
        demand, item, t = problem.demand_rows[promise.row], problem.plant.items[promise.item], promise.period
        row: Answer = {
            "id": demand.id,
            "customer": demand.customer,
            "priority": tidy(demand.priority),
            "item": demand.item,
            "quantity": tidy(demand.quantity, 12),
            "due": demand.period,
            "on_time_quantity": tidy(promise.on_time_quantity, 12),
            "period": None if t is None else periods[t],
            "late_periods": None if t is None else t - promise.due,
        }
        if shipping:
            row["due_date"] = demand.date and text(demand.date)
            row["date"] = None if t is None else text(shipping.day(promise, t))
        if item.site is not None:
            row["sku"], row["site"] = item.sku, item.site
        if t != promise.due:
            row["cause"], row["causes"] = explainer.promise(promise)
        rows.append(row)
    return rows


class _ShippingDays:
    def __init__(
        self,
        problem: Problem,
        calendar: Calendar,
        flows: Flows,
        orders: Orders,
        dates: Sequence[tuple[date, date]],
    ) -> None:
        self._problem, self._calendar, self._flows, self._dates = problem, calendar, flows, dates
        self._supplies = supplies_of(problem, orders)
        self._arrivals = cache(self._arrivals_of)
        # What has left stock ahead of each priority: for production, as waste, and for earlier priorities.
        self._gone = (flows.used + flows.waste).cumsum(axis=1) - flows.waste
        self._earlier = flows.shipped.cumsum(axis=0) - flows.shipped

    def day(self, promise: Promise, t: int) -> date:
        """Of an order that ships in period t: its own date or, if later, that of its last supply."""
        calendar, demand, i = self._calendar, self._problem.demand_rows[promise.row], promise.item
        own = demand.date if demand.date and demand.date >= calendar.starts[t] else calendar.first_working[t]
        needed = (
            self._gone.item(i, t)
            + self._earlier.item(promise.priority, i, t)
            + promise.ahead
            + demand.quantity
        )
        ends, so_far, days = self._arrivals(i)
        k = min(bisect_left(so_far, needed - self._flows.noise.item(i, t)), bisect_left(ends, t + 1) - 1)
        return max(own, days[k]) if k >= 0 and demand.quantity else own

    def _arrivals_of(self, i: int) -> tuple[list[int], list[float], list[date]]:
        """The item's supplies by period and day: their periods, the units so far, and their days."""
        first, end = self._calendar.first_working, len(self._problem.periods)
        rows = sorted(
            (t, self._dates[order][1] if order >= 0 else day or first[t], quantity)
            for t, quantity, _, order, day in self._supplies[i]
            if t < end
        )
        return [row[0] for row in rows], list(accumulate(row[2] for row in rows)), [row[1] for row in rows]
