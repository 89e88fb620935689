"""The answer of /what-if, as JSON values."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lotplan.domain import Finding, Problem
from lotplan.evaluator import Evaluation, Rank
from lotplan.reading.request import Request
from lotplan.runtime.control import Control
from lotplan.what_if.comparison import Comparison, Outcome, Planned, compare, orders_in
from lotplan.writing.answer import Answer
from lotplan.writing.answer.plan import PlanWriter
from lotplan.writing.answer.plant import with_plant
from lotplan.writing.answer.replanning import change_fields
from lotplan.writing.rounding import rounded, tidy

_PROMISED = ("id", "item", "quantity", "due", "on_time_quantity", "period", "date")


def what_if_answer(request: Request, control: Control) -> Answer:
    began = time.monotonic()
    found = compare(request.problem, request.scenarios, request.options, control)
    base = _outline(request, found, found.base)
    scenarios = [_scenario(request, found, outcome, base) for outcome in found.outcomes]
    seconds = round(time.monotonic() - began, 3)
    solver = {"method": request.options.method, "seconds": seconds, "stop_reason": found.stop_reason}
    return with_plant(request, {"base": base[0], "scenarios": scenarios, "solver": solver})


def _outline(request: Request, found: Comparison, planned: Planned) -> tuple[Answer, Evaluation]:
    """With the plan as it is written there. The base's bound and warnings hold for the base alone."""
    solution = replace(found.solution, plan=planned.plan, optimal=planned.optimal)
    if planned.problem is not request.problem:
        solution = replace(
            solution, lateness_bound=None, warnings=_unplanned(planned.problem, request.problem)
        )
    writer = PlanWriter.of_solution(replace(request, problem=planned.problem), solution)
    fields = writer.outline()
    return fields | {"late_units": tidy(sum(map(sum, fields["late"].values())))}, writer.plan


def _unplanned(problem: Problem, base: Problem) -> tuple[Finding, ...]:
    """A scenario's own demand after the horizon, which would otherwise seem to cost nothing."""
    known = {(row.item, row.date, row.id) for row in base.demand_rows if row.period is None}
    wording = "{0.quantity:.8g} of {0.item} is dated after the horizon, and is left out."
    return tuple(
        Finding(code="after_horizon", id=row.item, amount=row.quantity, message=wording.format(row))
        for row in problem.demand_rows
        if row.period is None and (row.item, row.date, row.id) not in known
    )


def _scenario(
    request: Request, found: Comparison, outcome: Outcome, of_base: tuple[Answer, Evaluation]
) -> Answer:
    problem, plan, _ = planned = outcome.planned
    base, (own, written) = of_base[0], of_base if planned is found.base else _outline(request, found, planned)
    ranks = (
        _before_cost(found.base.plan.rank, request.problem.priorities),
        _before_cost(plan.rank, outcome.priorities),
    )
    extra_cost = _less(own["cost"]["total"], base["cost"]["total"])
    return {
        "name": outcome.name,
        **({} if outcome.bottleneck is None else {"bottleneck": outcome.bottleneck}),
        "saving": 0 - extra_cost if _are_alike(*ranks) else None,
        "extra_cost": extra_cost,
        "rescued_units": _less(base["late_units"], own["late_units"]),
        **own,
        **change_fields(problem, problem.schedule(orders_in(problem, found.base)), written),
        "promises": list(_other_promises(own["promises"], base["promises"], outcome.priorities)),
    }


def _less(one: float, other: float) -> float:
    return tidy(rounded(np.array(one - other), max(one, other)).item())


def _before_cost(rank: Rank, priorities: Sequence[float | None]) -> dict[object, float]:
    """By name or priority. The further rank that an enquiry brings is left out."""
    named = {"excess": rank.excess, "lateness": rank.lateness, "safety_shortfall": rank.safety_shortfall}
    return {**named, **dict(zip(priorities[:-1], rank.priority_lateness, strict=False))}  # type: ignore[dict-item]


def _are_alike(one: dict[object, float], other: dict[object, float]) -> bool:
    first, second = (Rank(*(own.get(name, 0.0) for name in one | other), 0.0) for own in (one, other))
    return not first.beats(second) and not second.beats(first)


def _other_promises(
    promises: Sequence[Answer], before: Sequence[Answer], priorities: Sequence[float | None]
) -> Iterator[Answer]:
    """Those that are new or differ, each with the priority that the caller gave."""
    known = Counter(tuple(map(row.get, _PROMISED)) for row in before)
    for row in promises:
        if known[key := tuple(map(row.get, _PROMISED))]:
            known[key] -= 1
        else:
            yield row if row["priority"] in priorities else row | {"priority": None}
