"""Runs a planner within a deadline."""

import time
from dataclasses import replace

import numpy as np

from lotplan.domain import Options, Problem, Schedule
from lotplan.domain.coefficients import hours_taken
from lotplan.domain.lot_rules import runs_of
from lotplan.evaluator import Evaluation, evaluate, exceeds
from lotplan.runtime.control import Control
from lotplan.runtime.preparation import prepare
from lotplan.runtime.supervisor import Supervisor
from lotplan.solve.idle_items import ActivePart, active_part
from lotplan.solve.incumbent import Incumbent
from lotplan.solve.lots.round_lots import tidied
from lotplan.solve.messages import Found
from lotplan.solve.replanning.differences import affected_items
from lotplan.solve.replanning.warm_start import fit_locally, fit_warm_start, with_firm_orders
from lotplan.solve.rules.baselines import REPAIRED, plan_baseline
from lotplan.solve.search.budget import is_large, work_within
from lotplan.solve.search.first_plan import first_plan
from lotplan.solve.solution import Solution

# A first plan may take this share of the time, and so many seconds more; the rest is for its answer.
_FIRST_SHARE, _GRACE = 0.8, 0.4
_PLAIN_WORK = 2500  # for each item and period, from which a large plant has time to try lot for lot too


def solve(
    problem: Problem,
    method: str,
    options: Options,
    control: Control,
    *,
    start: Schedule | None = None,
    start_of: Problem | None = None,
    effort: float = 1.0,
) -> Solution:
    """Plans by one of `METHODS`, with `effort` times the usual counted work.

    A search from `start`, which need not fit the problem, stays near that plan and never ends with a worse
    one. With no effort, that plan is only made to fit. If it was a plan `start_of` another problem, the
    search keeps to the items that the difference bears on.
    """
    prepare()
    if part := active_part(problem):
        return _solve_part(part, method, options, control, start, start_of, effort)
    began = time.monotonic()
    last_moment = began + _FIRST_SHARE * max(0.0, control.deadline - began) + _GRACE
    if method not in ("search", "optimal"):
        return _by_rule(problem, method, options, control, began, last_moment)
    if start is not None:
        data = problem.coefficients
        focus = affected_items(start_of.coefficients, data) if start_of else np.ones(len(data.bought), bool)
        plan = fit_locally(problem, start, focus, last_moment)
        if effort > 0:
            return Supervisor(problem, method, options, control, plan, began, effort, focus=focus).run()
        seconds = time.monotonic() - began
        return Solution(
            plan=plan, method=method, seconds=seconds, stop_reason="finished", plan_engine="warm_start"
        )

    plan, finder = starting_plan(problem, options, last_moment)
    control = replace(control, deadline=control.deadline - control.seconds_to_write(plan))
    supervisor = Supervisor(problem, method, options, control, plan, began, effort, finder=finder)
    if problem.previous is not None:
        previous = tidied(problem, with_firm_orders(problem, problem.previous))
        supervisor.offer(Found(previous.schedule, "warm_start"))
    if not options.warm_start:
        return supervisor.run()
    hint, warnings = fit_warm_start(problem, problem.schedule(options.warm_start), last_moment)
    supervisor.offer(Found(hint.schedule, "warm_start"))
    solution = supervisor.run()
    return replace(solution, warnings=warnings + solution.warnings)


def _solve_part(
    part: ActivePart,
    method: str,
    options: Options,
    control: Control,
    start: Schedule | None,
    start_of: Problem | None,
    effort: float,
) -> Solution:
    """Solves without the idle items, and tells the caller of the whole plant."""
    began = time.monotonic()
    firm = evaluate(part.problem, Schedule.of(part.problem.coefficients.firm))
    whole = part.widen(firm)
    idle_cost, widening, due = whole.cost.total - firm.cost.total, time.monotonic() - began, began

    def plus_idle(cost: float | None) -> float | None:
        return None if cost is None else cost + idle_cost

    def on_plan(plan: Evaluation) -> None:
        nonlocal due
        if time.monotonic() >= due:  # pricing the whole plant gets a tenth of the time at most
            control.on_plan(part.widen(plan))
            due = time.monotonic() + 9 * widening

    inner = replace(
        control,
        deadline=control.deadline - widening,
        on_plan=on_plan,
        on_progress=lambda now: control.on_progress(
            replace(now, cost=now.cost + idle_cost, lower_bound=plus_idle(now.lower_bound))
        ),
        seconds_to_write=lambda plan: control.seconds_to_write(part.widen(plan)),
    )
    hint = tuple(order for order in options.warm_start if order.item in part.problem.item_index)
    other = active_part(start_of) if start_of else None
    solution = solve(
        part.problem,
        method,
        replace(options, warm_start=hint),
        inner,
        start=part.narrow(start) if start else None,
        start_of=other.problem if other else start_of,
        effort=effort,
    )
    return replace(
        solution,
        plan=part.widen(solution.plan),
        seconds=time.monotonic() - began,
        lower_bound=plus_idle(solution.lower_bound),
        start_cost=plus_idle(solution.start_cost),
    )


def starting_plan(problem: Problem, options: Options, deadline: float) -> tuple[Evaluation, str]:
    """The answer if the search gets no time, and the engine that made it."""
    if not is_large(problem):
        return plan_baseline(problem, "lot_for_lot", options, deadline).plan, "lot_for_lot"
    best = Incumbent(problem, first_plan(problem, deadline))
    has_time = work_within(options.time_limit_seconds) > _PLAIN_WORK * problem.coefficients.demand.size
    if not (has_time or best.plan.rank.has_violations):
        return best.plan, "search"
    plain = plan_baseline(problem, "lot_for_lot", options, deadline).plan
    if plain.rank.breaks_less(best.plan.rank) and time.monotonic() < deadline:
        best.adopt(first_plan(problem, deadline, plain))
    return (plain, "lot_for_lot") if best.adopt(plain) else (best.plan, "search")


def _by_rule(
    problem: Problem, method: str, options: Options, control: Control, began: float, last_moment: float
) -> Solution:
    plan, lot_sizes, warnings = plan_baseline(problem, method, options, last_moment)
    stop_reason, engine = "finished" if time.monotonic() < last_moment else "no_time", method
    if plan.rank.excess > 0 and not _has_forced_overload(problem):
        # The repair is greedy, and may miss the few ways in which firm orders can get their components.
        searched = Supervisor(problem, "search", replace(options, warm_start=()), control, plan, began).run()
        if searched.plan.rank.excess == 0:
            plan, engine, warnings = searched.plan, "search", (REPAIRED,)
    return Solution(
        plan=plan,
        method=method,
        seconds=time.monotonic() - began,
        stop_reason=stop_reason,
        plan_engine=engine,
        lot_sizes=lot_sizes,
        warnings=warnings,
    )


def _has_forced_overload(problem: Problem) -> bool:
    """Whether the firm orders alone take more hours than there are, however set-ups are carried over."""
    data = problem.coefficients
    setups = runs_of(data.firm, data.max_lot[:, None]) - ((data.firm > 0) & data.may_carry[:, None])
    return bool(exceeds(hours_taken(data, data.firm, setups), data.regular_hours + data.overtime_hours).any())
