"""Plans a base and its scenarios from each other's plans, so that a difference is not the search's luck."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from lotplan.domain import Demand, Options, Order, Problem, Schedule
from lotplan.evaluator import Evaluation, evaluate
from lotplan.reading.request import Scenario
from lotplan.runtime.control import Control
from lotplan.runtime.solve import solve
from lotplan.solve.lots.round_lots import tidied
from lotplan.solve.solution import Solution
from lotplan.what_if.bottlenecks import bottleneck_scenarios
from lotplan.what_if.enquiry import around_shipments, delays_nobody, ranked_last

_STOP_REASONS = ("interrupted", "solver_failure", "no_time", "time_limit", "finished", "proven")


@dataclass(frozen=True)
class WhatIfParams:
    base_share: float = 0.5  # of the time limit
    effort: float = 0.04  # of a usual search's work, for one that starts from another problem's plan
    further_efforts: tuple[float, ...] = (0.3, 1.0)  # for a scenario that stays far dearer than the base
    far_dearer: float = 0.001  # of the base's cost
    worth_going_on: float = 0.8  # a further search is the last if it leaves more of the extra cost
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
    solution = planner.afresh(problem)
    base = Planned(problem, solution.plan, solution.optimal)
    named = (
        bottleneck_scenarios(problem, base.plan) if scenarios is None else [(None, own) for own in scenarios]
    )
    changed = [own.problem for _, own in named if own.problem != problem]
    planner.keep_back((1 + len(named)) * control.seconds_to_write(base.plan))
    planner.scenarios_left = len(changed) + sum(bool(own.enquiry) for _, own in named)

    plans: list[Planned] = []
    for other in changed:
        found = planner.resumed(other, base)
        if found.plan.cost.total < base.plan.cost.total:  # part of that saving may be open to the base too
            base = planner.improved(base, found)
        plans.append(planner.refined(found, base))
        planner.scenarios_left -= 1
    for _ in range(params.exchanges):
        before = base
        for found in plans:
            base = _better(base, _moved(found, problem))
        plans = [_better(own, _moved(base, own.problem)) for own in plans]
        if base is before:
            break

    plan_of = {id(own.problem): own for own in plans}
    outcomes = []
    for bottleneck, own in named:
        planned = planner.with_enquiry(plan_of.get(id(own.problem), base), own.enquiry)
        outcomes.append(Outcome(own.name, bottleneck, planned, own.problem.priorities))
    return Comparison(base, solution, outcomes, min(planner.stop_reasons, key=_STOP_REASONS.index))


class _Planner:
    """Runs each search in its share of the time that is left."""

    def __init__(self, options: Options, control: Control, params: WhatIfParams) -> None:
        # What last night's plan may cost to keep would show as a scenario's saving.
        self._options, self._control, self._params = replace(options, stability=0.0), control, params
        self.scenarios_left = 1
        self.stop_reasons: set[str] = set()

    def keep_back(self, seconds: float) -> None:
        """Leave time to write the answer, but no more than half of what is left."""
        deadline = self._control.deadline
        self._control = replace(
            self._control, deadline=deadline - min(seconds, (deadline - time.monotonic()) / 2)
        )

    def afresh(self, problem: Problem) -> Solution:
        share = self._params.base_share
        options = replace(self._options, time_limit_seconds=share * self._options.time_limit_seconds)
        solution = solve(problem, options.method, options, self._for(share))
        self.stop_reasons.add(solution.stop_reason)
        return solution

    def resumed(self, problem: Problem, start: Planned) -> Planned:
        """A short search from another problem's plan."""
        lots, method = _schedule_in(problem, start), self._options.method
        solution = self._from(problem, method, lots, start.problem, self._params.effort)
        self.stop_reasons.add(solution.stop_reason)
        return Planned(problem, solution.plan, solution.optimal)

    def improved(self, base: Planned, other: Planned) -> Planned:
        """The base, or what a short search from another problem's plan makes of it."""
        return self._again(base, _schedule_in(base.problem, other), other.problem, self._params.effort)

    def refined(self, found: Planned, base: Planned) -> Planned:
        """Longer searches while they pay: after a wide change, a short one overstates the extra cost."""
        for effort in self._params.further_efforts if self._options.method == "search" else ():
            extra = found.plan.cost.total - base.plan.cost.total
            if extra <= self._params.far_dearer * base.plan.cost.total:
                break
            found = self._again(found, found.plan.schedule, base.problem, effort)
            if found.plan.cost.total - base.plan.cost.total > self._params.worth_going_on * extra:
                break
        return found

    def with_enquiry(self, without: Planned, enquiry: Sequence[Demand]) -> Planned:
        """The plan with an enquiry. At worst the lots stay, and it gets what they leave over."""
        if not enquiry:
            return without
        priced = ranked_last(without.problem, enquiry)
        before, after = (around_shipments(without.problem, without.plan, rows) for rows in ((), enquiry))
        found = evaluate(priced, self.resumed(after, without._replace(problem=before)).plan.schedule)
        self.scenarios_left -= 1
        is_safe = delays_nobody(without.plan, found)
        return Planned(priced, found if is_safe else evaluate(priced, without.plan.schedule))

    def _again(self, planned: Planned, start: Schedule, start_of: Problem, effort: float) -> Planned:
        """A further search. It proves nothing, so its stop reason counts only if it was cut short."""
        method = "search" if self._options.method == "optimal" else self._options.method
        solution = self._from(planned.problem, method, start, start_of, effort)
        if (reason := solution.stop_reason) != "finished":
            self.stop_reasons.add("time_limit" if reason == "no_time" else reason)
        return _better(planned, planned._replace(plan=solution.plan))

    def _from(
        self, problem: Problem, method: str, start: Schedule, start_of: Problem, effort: float
    ) -> Solution:
        options = replace(self._options, warm_start=())
        control = replace(self._for(1 / (self.scenarios_left + 0.5)), on_progress=lambda progress: None)
        return solve(problem, method, options, control, start=start, start_of=start_of, effort=effort)

    def _for(self, share: float) -> Control:
        now = time.monotonic()
        deadline = now + share * (self._control.deadline - now)
        return replace(
            self._control, deadline=deadline, on_plan=lambda plan: None, seconds_to_write=lambda plan: 0.0
        )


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
