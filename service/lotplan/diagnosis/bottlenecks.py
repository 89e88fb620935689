"""Resources and storages at their limit."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from lotplan.domain import Coefficients, Floats, Problem
from lotplan.domain.tables import shift
from lotplan.evaluator import Evaluation, exceeds

_NEGLIGIBLE = 0.005  # of a limit
_ROUNDING = 0.05  # the most that whole units may leave of a resource that counts as full


class Bottleneck(NamedTuple):
    type: str  # resource or storage
    id: str
    periods: list[str]


def find_bottlenecks(problem: Problem, plan: Evaluation) -> list[Bottleneck]:
    """What the plan fills or overfills, the most often full first. A resource's limit includes overtime."""
    data, plant = problem.coefficients, problem.plant
    found = []
    hours = data.regular_hours + data.overtime_hours
    for kind, owners, used, limit, step in (
        ("resource", plant.resources, plan.flows.hours, hours, _smallest_step(data, plan.lots)),
        ("storage", plant.storages, plan.flows.space, data.storage_capacity, 0.0),
    ):
        left = limit - used
        is_too_little = exceeds(step, left) & (left <= _ROUNDING * limit)
        full = exceeds(used, 0.0) & ((left <= _NEGLIGIBLE * limit) | is_too_little)
        for row in np.flatnonzero(full.any(axis=1)):
            found.append(Bottleneck(kind, owners[row].id, list(compress(problem.periods, full[row]))))
    return sorted(found, key=lambda bottleneck: -len(bottleneck.periods))


def _smallest_step(data: Coefficients, lots: Floats) -> Floats:
    """By resource and period, the fewest hours by which a lot that runs there could grow."""
    per_step = (data.op_per_unit * data.lot_multiple[data.op_source])[:, None]
    grows = shift(lots[data.op_source] > 0, data.op_offset, False) & (data.op_per_unit > 0)[:, None]
    step = np.full(data.regular_hours.shape, np.inf)
    np.minimum.at(step, data.op_resource, np.where(grows, per_step, np.inf))
    return np.where(np.isfinite(step), step, 0.0)
