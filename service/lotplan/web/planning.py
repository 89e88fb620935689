"""Answers a planning request within its time, for a caller that waits and for a job alike."""

import time
from dataclasses import replace
from typing import Any

from flask import Response, g

from lotplan.domain.options import HEURISTICS
from lotplan.evaluator import Evaluation
from lotplan.reading.request import Request
from lotplan.runtime.control import Control, Progress
from lotplan.runtime.solve import solve
from lotplan.web.admission import HUNG_UP, admit_plan, has_hung_up
from lotplan.web.replies import NDJSON, OnProgress, ProgressStream, accepted, reply
from lotplan.web.service import Service, current_service
from lotplan.web.writing_time import seconds_to_write
from lotplan.what_if import what_if_answer
from lotplan.writing.answer import Answer, plan_answer
from lotplan.writing.formats import JSON, OPTIMAL, WHAT_IF

HEARTBEAT_SECONDS = 10  # the longest that a stream is silent during a solve


def answer_route(
    service: Service, route: str, parsed: Request, control: Control, logged: dict[str, Any]
) -> Answer:
    """Solves, counts the solve, and describes it in `logged`."""
    control = replace(control, memory_limit=service.settings.solver_memory_mb * 2**20)
    logged.update(items=len(parsed.problem.plant.items), periods=len(parsed.problem.periods))
    if route == WHAT_IF:
        answer = what_if_answer(parsed, control)
        logged.update(scenarios=len(answer["scenarios"]), stop_reason=answer["solver"]["stop_reason"])
        return answer
    heuristic = parsed.options.method if parsed.options.method in HEURISTICS else "search"
    method = "optimal" if route == OPTIMAL else heuristic
    solution = solve(parsed.problem, method, parsed.options, control)
    service.metrics.count_solve(solution)
    logged.update(
        solver_method=method,
        plan_status=solution.status,
        stop_reason=solution.stop_reason,
        gap=solution.gap,
    )
    return plan_answer(parsed, solution)


def plan_now(route: str, content: bytes) -> Response:
    """For a caller that keeps its connection open."""
    service = current_service()
    parsed, has_spare_core = admit_plan(content)
    form = accepted(route, parsed.options.list, NDJSON)
    due, writing = g.began + parsed.options.time_limit_seconds, 0.0

    def keep_time(plan: Evaluation) -> float:
        nonlocal writing
        writing = seconds_to_write(parsed, JSON if route == WHAT_IF else form, due, plan)
        return writing

    def is_interrupted() -> bool:
        is_overdue = due > service.answers_due  # or else it ends in time by itself
        return (is_overdue and time.monotonic() + writing >= service.answers_due) or has_hung_up()

    def run(control: Control) -> Answer:
        answer = answer_route(service, route, parsed, control, g.log_fields)
        if has_hung_up():
            g.status = HUNG_UP
        else:
            service.metrics.note_last_plan(g.key_name, answer)
        return answer

    control = Control(
        deadline=due, seconds_to_write=keep_time, interrupted=is_interrupted, has_spare_core=has_spare_core
    )
    if form is NDJSON:
        return ProgressStream(lambda send: run(_with_heartbeat(control, send)))
    return reply(run(control), form)


def _with_heartbeat(control: Control, send: OnProgress) -> Control:
    """Sends progress, and repeats the last while nothing improves, so that no client or proxy gives up."""
    last: tuple[Progress, float] | None = None

    def show(progress: Progress) -> None:
        nonlocal last
        last = progress, time.monotonic()
        send(progress)

    def tick() -> bool:
        if last and (quiet := time.monotonic() - last[1]) >= HEARTBEAT_SECONDS:
            show(replace(last[0], seconds=last[0].seconds + quiet))
        return control.interrupted()

    return replace(control, on_progress=show, interrupted=tick)
