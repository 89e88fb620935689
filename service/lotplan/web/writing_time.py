"""How much of a request's time limit to keep for its answer."""

import time
import timeit
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from lotplan.domain import Problem
from lotplan.evaluator import Evaluation
from lotplan.reading.request import Request, read_request
from lotplan.web.admission import answer_size
from lotplan.writing.answer import cost_answer, write_json
from lotplan.writing.formats import Format

_SAMPLE_ITEMS, _SAMPLE_PERIODS = 8, 50
_LEAST_SIZE = 2000  # item-periods; a smaller answer takes less time than the samples
_MARGIN = 1.3


class _Rates(NamedTuple):
    """Seconds to build and write an answer, for each of these."""

    item_period: float
    order: float
    finding: float  # an item that is late or below its safety stock in a period


def seconds_to_write(parsed: Request, form: Format, due: float, plan: Evaluation) -> float:
    """For a plan like this one. Never all that is left until `due`: the first moments of a search pay for
    themselves, with far fewer orders to write."""
    if (size := answer_size(parsed)) + len(parsed.problem.demand_rows) < _LEAST_SIZE:
        return 0
    problem, options, flows = parsed.problem, parsed.options, plan.flows
    rates = _rates(form, options.pegging, problem.previous_orders is not None)
    findings = np.count_nonzero(flows.late) + np.count_nonzero(
        flows.stock < problem.coefficients.safety_stock
    )
    seconds = _MARGIN * float(np.dot(rates, np.array([size, np.count_nonzero(plan.lots), findings])))
    seconds += _seconds_to_explain(problem, size, bool(flows.late.any()))
    left = due - time.monotonic()
    return max(0, min(seconds, left - min(left / 2, 1)))


def _seconds_to_explain(problem: Problem, size: int, is_late: bool) -> float:
    """The most that promises and the causes of lateness take. Their work is capped, so no sample shows it."""
    promises = sum(row.id is not None for row in problem.demand_rows)
    causes = min(0.3 + 10e-6 * size, 1) + 200e-6 * min(promises, 15_000)
    return 35e-6 * promises + causes * is_late


@cache
def _rates(form: Format, pegging: bool, is_replan: bool) -> _Rates:
    """Measured on samples, since they differ severalfold between machines and formats."""
    periods = [f"P{t}" for t in range(_SAMPLE_PERIODS)]

    def seconds(count: int, has_demand: bool = False, has_orders: bool = False) -> float:
        items = [f"item-{i}" for i in range(count)]
        orders = [{"item": i, "period": t, "quantity": 1.5} for i in items for t in periods if has_orders]
        sample: dict[str, Any] = {
            "periods": periods,
            "plant": {"items": [{"id": item, "buy": {}} for item in items]},
            "opening_stock": dict.fromkeys(items, 1.25),
            "demand": dict.fromkeys(items, [1.5 if has_demand else 0.01] * len(periods)),
            "orders": orders,
            "options": {"pegging": pegging},
        }
        if is_replan:  # every lot is among the changes
            sample["previous_orders"] = [order | {"quantity": 1} for order in orders]
        parsed = read_request(write_json(sample))
        return timeit.timeit(lambda: form.write(cost_answer(parsed)), timer=time.thread_time, number=1)

    seconds(1, True, True)  # the first call also loads the writer's library
    empty, cells = seconds(1), _SAMPLE_ITEMS * _SAMPLE_PERIODS
    item_period = max(0, seconds(5 * _SAMPLE_ITEMS) - empty) / (5 * cells)
    order, finding = (
        max(0, (seconds(_SAMPLE_ITEMS, True, has_orders) - empty) / cells - item_period)
        for has_orders in (True, False)
    )
    return _Rates(item_period, order, finding)
