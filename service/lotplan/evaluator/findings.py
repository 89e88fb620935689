"""A plan's breaches, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from lotplan.domain import Finding, Floats, Item, Problem, Resource, Storage
from lotplan.evaluator.breaches import breaks_lot_rule
from lotplan.evaluator.evaluation import Evaluation

_VIOLATIONS = {
    "demand_shortage": "{amount} of {id} is late at the end of {period}.",
    "component_shortage": "Production up to {period} needs {amount} more of {id} than there is.",
    "capacity": "{id} needs {amount} hours more in {period} than its regular and overtime hours.",
    "storage": "{id} is {amount} over its capacity at the end of {period}.",
    "max_stock": "{id} is {amount} over its max_stock at the end of {period}.",
    "lot_size": "The lot of {amount} of {id} in {period} breaks its min_lot, lot_multiple or max_per_period.",
    "beyond_horizon": "The lot of {amount} of {id} started in {period} arrives after the last period.",
    "firm_order": "The plan lacks {amount} of the firm order for {id} in {period}.",
    "carry_over": "The lot of {amount} of {id} in {period} is carried over, but no such set-up is kept.",
    "frozen": "The lot of {id} in {period} is frozen, and the plan changes it by {amount}.",
}
_WARNINGS = {
    "safety_stock": "{id} is {amount} below its safety stock at the end of {period}.",
    "lot_size": "The firm order for {amount} of {id} in {period} breaks a lot rule; it is kept as it is.",
    "beyond_horizon": "The firm order for {amount} of {id} in {period} arrives after the last period.",
}


def find_violations(problem: Problem, plan: Evaluation) -> list[Finding]:
    plant = problem.plant
    owners: dict[str, Sequence[Item | Resource | Storage]] = {
        "capacity": plant.resources,
        "storage": plant.storages,
    }
    by_source = [plant.items[row.item] for row in problem.sources]
    owners |= dict.fromkeys(("lot_size", "beyond_horizon", "firm_order", "carry_over", "frozen"), by_source)
    return [
        finding
        for code, amounts in plan.breaches._asdict().items()
        for finding in _findings(code, _VIOLATIONS[code], amounts, owners.get(code, plant.items), problem)
    ]


def find_warnings(problem: Problem, plan: Evaluation) -> list[Finding]:
    data, flows, items = problem.coefficients, plan.flows, problem.plant.items
    amounts = {
        "safety_stock": flows.below_safety * (flows.below_safety > flows.noise),
        "lot_size": data.firm * breaks_lot_rule(data, data.firm, data.firm),
        "beyond_horizon": data.firm * (data.due == len(problem.periods)),
    }
    return [
        finding
        for code, wording in _WARNINGS.items()
        for finding in _findings(
            code,
            wording,
            amounts[code],
            items if code == "safety_stock" else [items[row.item] for row in problem.sources],
            problem,
        )
    ]


def _findings(
    code: str, wording: str, amounts: Floats, owners: Sequence[Item | Resource | Storage], problem: Problem
) -> Iterator[Finding]:
    for row, t in np.argwhere(amounts > 0).tolist():
        name, period, amount = owners[row].id, problem.periods[t], float(amounts[row, t])
        message = wording.format(id=name, period=period, amount=f"{amount:.8g}")
        yield Finding(code=code, id=name, period=period, amount=amount, message=message)
