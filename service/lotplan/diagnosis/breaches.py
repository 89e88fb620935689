"""A plan's breaches, in words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lotplan.diagnosis.labels import Labels, source_field
from lotplan.diagnosis.lots import at_any_price
from lotplan.domain import Finding, Floats, Problem
from lotplan.evaluator import Evaluation, Flows
from lotplan.evaluator.breaches import breaks_lot_rule

LATE = "{amount} of {item} is late at the end of {period}."

# The name between the braces says what the code's rows are.
_VIOLATIONS = {
    "demand_shortage": LATE,
    "component_shortage": "Production up to {period} needs {amount} more of {item} than there is.",
    "capacity": "{resource} needs {amount} hours more in {period} than its regular and overtime hours.",
    "storage": "{storage} is {amount} over its capacity at the end of {period}.",
    "max_stock": "{item} is {amount} over its max_stock at the end of {period}.",
    "lot_size": (
        "The lot of {amount} of {source} in {period} breaks its min_lot, lot_multiple or max_per_period."
    ),
    "beyond_horizon": "The lot of {amount} of {source} started in {period} arrives after the last period.",
    "firm_order": "The plan is {amount} off the firm order for {source} in {period}.",
    "carry_over": "The lot of {amount} of {source} in {period} is carried over, but no such set-up is kept.",
    "frozen": "The lot of {source} in {period} is frozen, and the plan changes it by {amount}.",
}
_BELOW_SAFETY = "{item} is {amount} below its safety stock at the end of {period}."
_WASTE = "{amount} of {item} expires unused at the end of {period}."
_CLOSED = "The lot of {amount} of {source} starts in {period}, which has no working day."
_KEPT = {
    "lot_size": " {amount} of {source} in {period} breaks a lot rule; it is kept as it is.",
    "beyond_horizon": " {amount} of {source} in {period} arrives after the last period.",
}


def find_violations(problem: Problem, plan: Evaluation) -> list[Finding]:
    data, labels, amounts = problem.coefficients, Labels(problem), plan.breaches._asdict()
    for code in ("lot_size", "beyond_horizon", "carry_over"):  # the amount is the whole lot
        amounts[code] = at_any_price(data, plan.lots) * (at_any_price(data, amounts[code]) > 0)
    return [
        finding
        for code, wording in _VIOLATIONS.items()
        for finding in _findings(problem, labels, code, wording, amounts[code])
    ]


def find_warnings(problem: Problem, plan: Evaluation) -> list[Finding]:
    data, flows, labels = problem.coefficients, plan.flows, Labels(problem)
    below = flows.below_safety * (flows.below_safety > flows.noise)
    found = list(_findings(problem, labels, "safety_stock", _BELOW_SAFETY, below))
    found += _findings(problem, labels, "closed_day", _CLOSED, flows.lots * data.closed)
    for waste in _findings(problem, labels, "waste", _WASTE, wasted_units(flows)):
        cost = (waste.amount or 0) * data.waste_cost[problem.item_index[waste.id or ""]]
        found.append(replace(waste, message=waste.message + f" That costs {cost:.8g}." * bool(cost)))
    breaks = {
        "lot_size": breaks_lot_rule(data, data.firm, data.firm),
        "beyond_horizon": data.due == len(problem.periods),
    }
    for code, wording in _KEPT.items():
        for subject, when in (("The frozen lot of", data.frozen), ("The firm order for", ~data.frozen)):
            found += _findings(problem, labels, code, subject + wording, data.firm * (breaks[code] & when))
    return found


def wasted_units(flows: Flows) -> Floats:
    """By item, at each period's end."""
    return np.where(flows.waste > flows.noise, flows.waste, 0.0)


def _findings(
    problem: Problem, labels: Labels, code: str, wording: str, amounts: Floats
) -> Iterator[Finding]:
    plant, data = problem.plant, problem.coefficients
    kind = next(kind for kind in ("source", "resource", "storage", "item") if f"{{{kind}}}" in wording)
    wording = wording.format(amount="{0:.8g}", period="{1}", **{kind: "{2}"})
    if kind == "source":
        amounts = at_any_price(data, amounts)
    for row in np.flatnonzero((amounts > 0).any(axis=1)).tolist():
        owner = plant.items[data.item[row]] if kind == "source" else getattr(plant, f"{kind}s")[row]
        label, details = getattr(labels, kind)[row], source_field(problem, row) if kind == "source" else {}
        for period, amount in zip(problem.periods, amounts[row].tolist(), strict=True):
            if amount > 0:
                message = wording.format(amount, period, label)
                yield Finding(
                    code=code, id=owner.id, period=period, amount=amount, message=message, details=details
                )
