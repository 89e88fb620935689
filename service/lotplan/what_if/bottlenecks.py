"""The scenarios that are tried when a request names none."""

from dataclasses import replace

import numpy as np

from lotplan.diagnosis.bottlenecks import find_bottlenecks
from lotplan.domain import Problem, Series
from lotplan.evaluator import Evaluation
from lotplan.reading.request import Scenario
from lotplan.reading.sizes import most_scenarios


def bottleneck_scenarios(problem: Problem, plan: Evaluation) -> list[tuple[str, Scenario]]:
    """Each bottleneck's id, and a scenario that gives it a tenth more regular hours or space."""
    found = []
    for bottleneck in find_bottlenecks(problem, plan)[: most_scenarios(problem)]:
        kind, field = (
            ("resources", "regular_hours") if bottleneck.type == "resource" else ("storages", "capacity")
        )
        owners = tuple(
            replace(owner, **{field: _tenth_more(getattr(owner, field))})
            if owner.id == bottleneck.id
            else owner
            for owner in getattr(problem.plant, kind)
        )
        changed = replace(problem, plant=replace(problem.plant, **{kind: owners}))  # type: ignore[arg-type]
        name = f"10% more {field.replace('_', ' ')} for {bottleneck.id}"
        found.append((bottleneck.id, Scenario(name, changed, ())))
    return found


def _tenth_more(series: Series) -> Series:
    more = (np.array(series) * 11 / 10).tolist()
    return tuple(more) if isinstance(more, list) else more
