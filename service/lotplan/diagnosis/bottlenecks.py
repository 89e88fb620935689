"""Resources and storages at their limit."""

from dataclasses import dataclass

import numpy as np

from lotplan.domain import Problem
from lotplan.evaluator import Evaluation, exceeds


@dataclass(frozen=True)
class Bottleneck:
    type: str  # resource or storage
    id: str
    periods: tuple[str, ...]


def find_bottlenecks(problem: Problem, plan: Evaluation) -> list[Bottleneck]:
    """What the plan fills or overfills, the most often full first. A resource's limit includes overtime."""
    data, plant = problem.coefficients, problem.plant
    found = []
    for kind, owners, used, limit in (
        ("resource", plant.resources, plan.flows.hours, data.regular_hours + data.overtime_hours),
        ("storage", plant.storages, plan.flows.space, data.storage_capacity),
    ):
        full = exceeds(used, 0.0) & ~exceeds(limit, used)
        for row in np.flatnonzero(full.any(axis=1)):
            periods = tuple(problem.periods[t] for t in np.flatnonzero(full[row]).tolist())
            found.append(Bottleneck(kind, owners[row].id, periods))
    return sorted(found, key=lambda bottleneck: -len(bottleneck.periods))
