"""Finds needs too large to compute with."""

from collections.abc import Iterator

from lotplan.domain import Problem
from lotplan.reading import limits
from lotplan.reading.errors import shown


def oversized_items(problem: Problem) -> Iterator[tuple[int, str, str]]:
    """The index of each item whose exploded need is out of range, with a fault's code and message.

    The need is an estimate: the total is rounded up by the lot rules, and every period has its scrap.
    An item that is named passes no need on, so its components are not named for the same cause.
    """
    data, horizon = problem.arrays, len(problem.periods)
    needs = (data.demand.sum(axis=1) + data.safety_stock.max(axis=1) + data.firm.sum(axis=1)).tolist()
    rounding = (data.min_lot + data.lot_multiple).tolist()
    prices = (data.unit_cost + data.holding_cost).max(axis=1) + data.backlog_cost + data.safety_stock_cost
    starts, components, amounts = (
        data.bom_start.tolist(),
        data.bom_component.tolist(),
        data.bom_quantity.tolist(),
    )
    for i in data.top_down.tolist():
        if not needs[i]:
            continue
        good = needs[i] + rounding[i]
        gross = good * float(data.gross_factor[i]) + horizon * float(data.scrap_per_run[i])
        cost = good * float(prices[i]) + (gross - good) * float(data.scrap_cost[i])
        name = shown(problem.plant.items[i].id)
        if gross > limits.MAX_NEED:
            yield (
                i,
                "need_too_large",
                (
                    f"The bill of materials leads to {gross:.3g} units of {name}, and the limit "
                    f"is {limits.MAX_NEED:g}; check the quantities that lead to it, or use a larger unit."
                ),
            )
        elif cost > limits.MAX_COST:
            yield (
                i,
                "cost_too_large",
                (
                    f"The need for {gross:.3g} units of {name} may cost {cost:.3g}, and the limit is "
                    f"{limits.MAX_COST:g}; check its costs, or state money in thousands or millions."
                ),
            )
        else:
            for line in range(starts[i], starts[i + 1]):
                needs[components[line]] += gross * amounts[line]
