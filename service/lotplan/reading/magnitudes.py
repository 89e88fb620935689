"""Finds needs too large to compute with."""

from collections.abc import Iterator

from lotplan.domain import Problem
from lotplan.domain.coefficients import arriving
from lotplan.reading import limits
from lotplan.reading.errors import shown


def oversized_items(problem: Problem) -> Iterator[tuple[int, str, str]]:
    """The index of each item whose exploded need is out of range, with a fault's code and message.

    The need is an estimate: the total is rounded up by the lot rules, and every period has its scrap.
    An item that is named passes no need on, so its components are not named for the same cause.
    """
    data, horizon = problem.coefficients, len(problem.periods)
    needs = ((data.demand + arriving(data, data.firm)).sum(axis=1) + data.safety_stock.max(axis=1)).tolist()
    keeping = data.holding_cost.max(axis=1) + data.late_cost.max(axis=1) + data.safety_stock_cost
    prices = (data.cost_per_unit.max(axis=1) + keeping[data.item]).tolist()
    starts, components = data.bom_start.tolist(), data.bom_component.tolist()
    per_unit, per_run = data.bom_per_unit.tolist(), data.bom_per_run.tolist()
    for i in data.top_down.tolist():
        name = shown(problem.plant.items[i].id)
        uses: dict[int, float] = {}
        for s in range(data.source_start[i], data.source_start[i + 1]) if needs[i] else ():
            good = needs[i] + data.min_lot.item(s) + data.lot_multiple.item(s)
            further_runs = good / data.max_lot.item(s)
            runs = horizon + further_runs
            gross = good * data.gross_per_unit.item(s) + runs * data.gross_per_run.item(s)
            cost = (
                good * prices[s]
                + runs * data.defects_per_run.item(s)
                + further_runs * data.setup_cost[s].max()
            )
            if fault := _out_of_range(name, gross, further_runs, cost):
                yield i, *fault
                break
            for line in range(starts[s], starts[s + 1]):
                used = good * per_unit[line] + runs * per_run[line]
                uses[components[line]] = max(uses.get(components[line], 0.0), used)
        else:
            for component, used in uses.items():
                needs[component] += used


def _out_of_range(name: str, gross: float, runs: float, cost: float) -> tuple[str, str] | None:
    if gross > limits.MAX_NEED:
        return "need_too_large", (
            f"The bill of materials leads to {gross:.3g} units of {name}, and the limit "
            f"is {limits.MAX_NEED:g}; check the quantities that lead to it, or use a larger unit."
        )
    if runs > limits.MAX_NUMBER:
        return "need_too_large", (
            f"The need for {name} takes {runs:.3g} runs, and the limit is {limits.MAX_NUMBER:g}; "
            "check its max_lot."
        )
    if cost > limits.MAX_COST:
        return "cost_too_large", (
            f"The need for {gross:.3g} units of {name} may cost {cost:.3g}, and the limit is "
            f"{limits.MAX_COST:g}; check its costs, or state money in thousands or millions."
        )
    return None
