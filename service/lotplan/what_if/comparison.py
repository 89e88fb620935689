"""Plans a base and its scenarios from each other's plans, so that a difference is not the search's luck."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from lotplan.diagnosis.changes import find_changes
from lotplan.domain import Demand, Options, Order, Problem, Schedule
from lotplan.evaluator import Evaluation, evaluate
from lotplan.reading.request import Scenario
from lotplan.runtime.control import Control
from lotplan.runtime.solve import solve
from lotplan.solve.lots.round_lots import tidied
from lotplan.solve.solution import Solution
from lotplan.what_if.bottlenecks import bottleneck_scenarios
from lotplan.what_if.enquiry import (
    around_shipments,
    as_further_demand,
    delays_nobody,
    is_on_time,
    own_rank,
    ranked_last,
)

_STOP_REASONS = ("interrupted", "solver_failure", "no_time", "time_limit", "finished", "proven")


@dataclass(frozen=True)
class WhatIfParams:
    base_share: float = 0.5  # of the time limit
    effort: float = 0.04  # of a usual search's work, for one that starts from another problem's plan
    far_cost: float = 0.001  # of the base's cost; a scenario that differs by more is planned afresh too
    far_lots: float = 0.2  # and so is one that changes more of the lots
    least_time: float = 0.25  # of the seconds that the base took; with less, a fresh plan is not begun
    exchanges: int = 3  # the most rounds in which the base and the scenarios hand over better plans


class Planned(NamedTuple):
    problem: Problem
    plan: Evaluation
    optimal: bool = False


class Outcome(NamedTuple):
    name: str
    bottleneck: str | None
    planned: Planned  # with its enquiry
    priorities: tuple[float | None, ...]  # without it


class Comparison(NamedTuple):
    base: Planned
    solution: Solution  # the base's own, before any scenario improved it
    outcomes: list[Outcome]
    stop_reason: str  # the least usual one of any search


def compare(
    problem: Problem,
    scenarios: Sequence[Scenario] | None,
    options: Options,
    control: Control,
    params: WhatIfParams = WhatIfParams(),
) -> Comparison:
    """Without scenarios, there is one for each bottleneck of the base plan."""
    planner = _Planner(options, control, params)
    solution = planner.base(problem)
    base = Planned(problem, solution.plan, solution.optimal)
    named = (
        bottleneck_scenarios(problem, base.plan) if scenarios is None else [(None, own) for own in scenarios]
    )
    changed = {k: own.problem for k, (_, own) in enumerate(named) if own.problem != problem}
    asked = {
        k: as_further_demand(own.problem, own.enquiry) for k, (_, own) in enumerate(named) if own.enquiry
    }
    planner.keep_back((1 + len(named)) * control.seconds_to_write(base.plan))
    base, plans = _planned_beside(base, [*changed.values(), *asked.values()], planner, len(asked), params)

    without = dict(zip(changed, plans, strict=False))
    with_enquiry = dict(zip(asked, plans[len(changed) :], strict=True))
    outcomes = []
    for k, (bottleneck, own) in enumerate(named):
        planned = without.get(k, base)
        if own.enquiry:
            turns = len(with_enquiry)
            planned = planner.with_enquiry(planned, with_enquiry.pop(k), own.enquiry, turns)
        outcomes.append(Outcome(own.name, bottleneck, planned, own.problem.priorities))
    return Comparison(base, solution, outcomes, min(planner.stop_reasons, key=_STOP_REASONS.index))


def _planned_beside(
    base: Planned, problems: Sequence[Problem], planner: "_Planner", later: int, params: WhatIfParams
) -> tuple[Planned, list[Planned]]:
    """The base as these problems' plans improve it, and those plans. Time is left for `later` searches."""
    first, plans = base, []
    for k, other in enumerate(problems):
        plans.append(planner.resumed(other, base, turns=len(problems) - k + later))
    far = [k for k, own in enumerate(plans) if _is_far(own, base, params)]
    again = {"optimal": range(len(plans)), "search": far}.get(planner.method, ())
    for done, k in enumerate(again):
        plans[k] = planner.in_full(plans[k], is_far=k in far, turns=len(again) - done + later)
    for k, found in enumerate(plans):
        # Part of what it has gained may be open to the base too.
        if k in far or found.plan.cost.total < base.plan.cost.total:
            base = planner.improved(base, found, turns=len(plans) - k + later)
    for k, own in enumerate(plans if base is not first else ()):
        plans[k] = planner.improved(own, base, turns=len(plans) - k + later)
    for _ in range(params.exchanges):
        before = base
        for found in plans:
            base = _better(base, _moved(found, base.problem))
        plans = [_better(own, _moved(base, own.problem)) for own in plans]
        if base is before:
            break
    return base, plans


class _Planner:
    """Runs each search in its share of the time that is left, which `turns` searches have to share."""

    def __init__(self, options: Options, control: Control, params: WhatIfParams) -> None:
        # What last night's plan may cost to keep would show as a scenario's saving.
        self._options, self._control, self._params = replace(options, stability=0.0), control, params
        self.method = options.method
        self._heuristic = "search" if options.method == "optimal" else options.method
        self._base_seconds = self._short_seconds = 0.0
        self.stop_reasons: set[str] = set()

    def keep_back(self, seconds: float) -> None:
        """Leave time to write the answer, but no more than half of what is left."""
        deadline = self._control.deadline
        self._control = replace(
            self._control, deadline=deadline - min(seconds, (deadline - time.monotonic()) / 2)
        )

    def base(self, problem: Problem) -> Solution:
        control = self._for(self._params.base_share)
        solution = solve(problem, self.method, self._as_for_base, control)
        self._base_seconds = solution.seconds
        self.stop_reasons.add(solution.stop_reason)
        return solution

    def resumed(self, problem: Problem, start: Planned, turns: int) -> Planned:
        """A short search from another problem's plan."""
        solution = self._short(problem, start, self._heuristic, turns)
        self._short_seconds = max(self._short_seconds, solution.seconds)
        self.stop_reasons |= {solution.stop_reason} - {"finished"}
        return Planned(problem, solution.plan)

    def in_full(self, planned: Planned, is_far: bool, turns: int) -> Planned:
        """The better of this plan and one that is made as the base's was.

        After a wide change, no search that stays near the base's plan finds what a fresh one does.
        """
        method, control, params = self.method, self._turn(turns), self._params
        least = self._short_seconds if method == "optimal" else params.least_time * self._base_seconds
        if not self._has_time(control, least):
            return planned
        options, effort = replace(self._as_for_base, warm_start=()), 1.0 if is_far else params.effort
        start = planned.plan.schedule if method == "optimal" else None
        solution = solve(planned.problem, method, options, control, start=start, effort=effort)
        self._note_further(solution.stop_reason)
        return _better(planned, planned._replace(plan=solution.plan))._replace(optimal=solution.optimal)

    def improved(self, planned: Planned, other: Planned, turns: int) -> Planned:
        """The plan, or what a short search makes of another problem's if that is better."""
        if planned.optimal or not self._has_time(self._turn(turns), self._short_seconds / 2):
            return planned
        solution = self._short(planned.problem, other, self._heuristic, turns)
        if solution.stop_reason != "finished":
            self._note_further(solution.stop_reason)
        return _better(planned, planned._replace(plan=solution.plan))

    def with_enquiry(
        self, without: Planned, further: Planned, enquiry: Sequence[Demand], turns: int
    ) -> Planned:
        """A plan that delays nobody for an enquiry. `further` has taken it as any other demand.

        At worst the lots stay, and it gets what they leave over.
        """
        priced = ranked_last(without.problem, enquiry)
        first = evaluate(priced, further.plan.schedule)
        if is_on_time(first) and delays_nobody(without.plan, first):
            return Planned(priced, first)
        before, after = (around_shipments(without.problem, without.plan, rows) for rows in ((), enquiry))
        solution = self._short(after, without._replace(problem=before), self.method, turns)
        self.stop_reasons.add(solution.stop_reason)
        best = evaluate(priced, without.plan.schedule)
        for found in (evaluate(priced, solution.plan.schedule), first):
            if delays_nobody(without.plan, found) and own_rank(found).beats(own_rank(best)):
                best = found
        return Planned(priced, best)

    @property
    def _as_for_base(self) -> Options:
        """A search's work is counted from the time limit."""
        limit = self._params.base_share * self._options.time_limit_seconds
        return replace(self._options, time_limit_seconds=limit)

    def _short(self, problem: Problem, other: Planned, method: str, turns: int) -> Solution:
        options, start = replace(self._options, warm_start=()), _schedule_in(problem, other)
        control, effort = self._turn(turns), self._params.effort
        return solve(problem, method, options, control, start=start, start_of=other.problem, effort=effort)

    def _has_time(self, control: Control, seconds: float) -> bool:
        """For a further search. One that is left out shows in the stop reason."""
        if control.interrupted():
            self.stop_reasons.add("interrupted")
        elif control.deadline < time.monotonic() + seconds:
            self.stop_reasons.add("time_limit")
        else:
            return True
        return False

    def _note_further(self, stop_reason: str) -> None:
        """The plan has been worked on before."""
        self.stop_reasons.add("time_limit" if stop_reason == "no_time" else stop_reason)

    def _turn(self, turns: int) -> Control:
        return replace(self._for(1 / (turns + 0.5)), on_progress=lambda progress: None)

    def _for(self, share: float) -> Control:
        now = time.monotonic()
        deadline = now + share * (self._control.deadline - now)
        return replace(
            self._control, deadline=deadline, on_plan=lambda plan: None, seconds_to_write=lambda plan: 0.0
        )


def _is_far(found: Planned, base: Planned, params: WhatIfParams) -> bool:
    """Whether a scenario's plan differs from the base's in rank, in cost or in many lots."""
    problem, own, other = found.problem, found.plan, base.plan
    if abs(own.cost.total - other.cost.total) > params.far_cost * other.cost.total:
        return True
    if not math.isclose(sum(own.rank[:-1]), sum(other.rank[:-1]), rel_tol=params.far_cost):
        return True
    before = problem.schedule(orders_in(problem, base)).lots
    return find_changes(problem.coefficients, before, own.lots).share > params.far_lots


def orders_in(problem: Problem, other: Planned) -> tuple[Order, ...]:
    """Another problem's lots, as far as this one has their sources."""
    known = {(problem.plant.items[row.item].id, row.source.id) for row in problem.sources}
    return tuple(own for own in other.problem.orders(other.plan.schedule) if (own.item, own.source) in known)


def _schedule_in(problem: Problem, other: Planned) -> Schedule:
    """Another problem's lots and this one's firm orders. A lot whose lead time differs stays as due."""
    old, new = other.problem, problem

    def in_time(order: Order) -> Order:
        start = old.period_index[order.period]
        was, now = (own.coefficients.due[own.source_index(order.item, order.source)] for own in (old, new))
        if was[start] == now[start]:
            return order
        return replace(order, period=new.periods[max(0, now.searchsorted(was[start], "right") - 1)])

    schedule = problem.schedule([*map(in_time, orders_in(problem, other))])
    return schedule._replace(lots=schedule.lots.clip(problem.coefficients.firm))


def _moved(other: Planned, problem: Problem) -> Planned:
    """Another problem's plan in this one. It stands as it is where they differ only in hours or space."""
    limits = {"resources": problem.plant.resources, "storages": problem.plant.storages}
    is_alike = replace(other.problem, plant=replace(other.problem.plant, **limits)) == problem  # type: ignore[arg-type]
    return Planned(problem, (evaluate if is_alike else tidied)(problem, _schedule_in(problem, other)))


def _better(one: Planned, other: Planned) -> Planned:
    return one._replace(plan=other.plan) if other.plan.rank.beats(one.plan.rank) else one
