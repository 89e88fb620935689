"""All that an item receives in a plan, row by row: opening stock, receipts, orders and by-products."""

import datetime
from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.lots import Orders, grouped
from lotplan.domain import Problem, Receipt, Stock
from lotplan.domain.coefficients import by_product_flows


class Supply(NamedTuple):
    period: int  # of arrival; the horizon itself if after it
    quantity: float
    last_usable: int
    order: int = -1  # its entry in the plan's orders
    date: datetime.date | None = None  # a receipt's own


def supplies_of(problem: Problem, orders: Orders) -> list[list[Supply]]:
    """By item, in order of arrival. Within a period come stock, receipts, firm orders, then the others."""
    data = problem.coefficients
    found: list[list[Supply]] = [[] for _ in problem.plant.items]
    given: list[Stock | Receipt] = [*problem.stock_rows, *problem.receipt_rows]
    for row in given:
        i = problem.item_index[row.item]
        t, day = (problem.period_index[row.period], row.date) if isinstance(row, Receipt) else (0, None)
        last = data.last_usable.item(i, t) if row.expires is None else max(t, row.expires)
        found[i].append(Supply(t, row.quantity, min(last, len(problem.periods)), date=day))
    by_products = grouped(data.flow_source[flows := by_product_flows(data)], flows)
    turn, end = np.argsort(~orders.is_firm, kind="stable"), len(problem.periods) - 1
    columns = orders.source, data.item[orders.source], data.due[orders.source, orders.start]
    rows = (column[turn].tolist() for column in (*columns, orders.quantity, orders.setups))
    for k, s, i, t, quantity, setups in zip(turn.tolist(), *rows, strict=True):
        found[i].append(Supply(t, quantity, data.last_usable.item(i, min(t, end)), k))
        for flow in by_products.get(s, ()):
            units = data.flow_per_unit.item(flow) * quantity + data.flow_per_run.item(flow) * setups
            other = data.flow_item.item(flow)
            found[other].append(Supply(t, units, data.last_usable.item(other, min(t, end)), k))
    for supplies in found:
        supplies.sort(key=lambda supply: supply.period)
    return found
