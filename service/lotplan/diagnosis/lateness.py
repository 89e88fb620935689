"""Who waits, and for how much, whether or not they may."""

import numpy as np

from lotplan.diagnosis.breaches import LATE
from lotplan.diagnosis.labels import label
from lotplan.domain import Coefficients, Finding, Floats, Problem
from lotplan.evaluator import Flows


def late_units(flows: Flows) -> Floats:
    """By item, at each period's end."""
    return np.where(flows.late > flows.noise, flows.late, 0.0)


def on_time_share(data: Coefficients, flows: Flows) -> float:
    """The oldest demand is shipped first, so what is late at a period's end is the newest."""
    total = data.demand.sum()
    return 1 - float(np.minimum(data.demand, late_units(flows)).sum() / total) if total else 1.0


def worst_lateness(problem: Problem, flows: Flows) -> list[Finding]:
    """Each late item in its worst period. Those that may not wait come first, then the dearest."""
    data, late = problem.coefficients, late_units(flows)
    forbidden, priced = (late * data.must_ship).sum(axis=1), (late * data.late_cost).sum(axis=1)
    ranked = np.lexsort((-late.sum(axis=1), -priced, -forbidden * data.shortage_weight, forbidden == 0))
    found = []
    for i in ranked[late[ranked].any(axis=1)].tolist():
        item, t = problem.plant.items[i], int(late[i].argmax())
        amount, period = late.item(i, t), problem.periods[t]
        message = LATE.format(amount=f"{amount:.8g}", item=label(item), period=period)
        found.append(Finding(code="late_demand", id=item.id, period=period, amount=amount, message=message))
    return found
