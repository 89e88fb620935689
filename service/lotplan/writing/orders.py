"""A plan's lots as the orders of an answer."""

import numpy as np

from lotplan.diagnosis import OrderUse, Pegging
from lotplan.diagnosis.lots import Lots, lots_of
from lotplan.domain import Floats, Problem, Schedule
from lotplan.domain.lot_rules import runs_of
from lotplan.evaluator import Evaluation, evaluate
from lotplan.evaluator.carry_over import setup_only
from lotplan.writing.findings import Answer
from lotplan.writing.rounding import plain, rounded, tidy


def as_written(problem: Problem, plan: Evaluation) -> Evaluation:
    """The plan that /cost would read from the orders: rounded, and each purchase at the price it earns."""
    lots = lots_of(problem.coefficients, plan.flows)
    schedule = Schedule(_parts(lots).sum(axis=0), lots.carried)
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
    }
    return [field for field, is_there in has.items() if is_there]


def order_rows(problem: Problem, plan: Evaluation, pegging: Pegging | None) -> list[Answer]:
    """By period, item and source. A run, with its scrap, counts with the first order that has part in it."""
    data, periods = problem.coefficients, problem.periods
    parts = _parts(lots := lots_of(data, plan.flows))
    t, s, is_added = np.nonzero(parts.T)
    quantity, before = parts[is_added, s, t], parts[0, s, t] * is_added
    runs = runs_of(before + quantity, data.max_lot[s]) - runs_of(before, data.max_lot[s])
    carried = lots.carried[s, t]
    gross = quantity * data.gross_per_unit[s] + data.gross_per_run[s] * (runs - carried * (before == 0))
    items = [problem.plant.items[row.item].id for row in problem.sources]
    types = ["buy" if buys else "make" for buys in data.buys.tolist()]
    dues = [*periods, None]
    orders = [
        {
            "item": items[source],
            "type": types[source],
            "period": periods[start],
            "due": dues[due],
            "quantity": good,
            "gross_quantity": worked,
            "firm": is_firm,
        }
        for source, start, due, good, worked, is_firm in zip(
            s.tolist(),
            t.tolist(),
            data.due[s, t].tolist(),
            plain(quantity),
            plain(rounded(gross, gross, 12)),
            (is_added == 0).tolist(),
            strict=True,
        )
    ]
    ids = [row.source.id for row in problem.sources]
    for field, given, values in (
        ("source", np.array([name is not None for name in ids])[s], np.array(ids, object)[s]),
        ("runs", np.isfinite(data.max_lot)[s], np.array(plain(runs), object)),
        ("carried_over", data.may_carry[s] | carried, carried),
        ("setup_only", data.may_carry[s], setup_only(plan.schedule)[s, t]),
    ):
        for at, value in zip(np.flatnonzero(given).tolist(), values[given].tolist(), strict=True):
            orders[at][field] = value
    for order in orders if pegging else ():
        key = order["item"], order.get("source"), order["period"], order["firm"]
        if pegging and (use := pegging.orders.get(key)):
            order["pegging"] = _pegging(use)
    return orders


def _parts(lots: Lots) -> Floats:
    """The lots' firm parts, and the additions to them."""
    whole, firm, added, _ = lots
    parts = np.zeros((2, *whole.shape))
    runs = whole > 0
    parts[:, runs] = rounded(firm[runs], firm[runs], 12), rounded(added[runs], whole[runs], 12)
    return parts


def _pegging(use: OrderUse) -> Answer:
    serves = [{"item": item, "period": period, "quantity": tidy(units)} for item, period, units in use.serves]
    return {"serves": serves, "to_stock": tidy(use.to_stock)}
