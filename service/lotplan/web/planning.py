"""Takes a planning request through the queue to a slot, and solves it within the caller's time."""

import select
import socket
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from flask import Response, g, request

from lotplan.domain import Finding
from lotplan.reading.request import Request
from lotplan.running.control import Control
from lotplan.running.solve import solve
from lotplan.web.bodies import Body
from lotplan.web.problems import refusal
from lotplan.web.replies import NDJSON, Answer, Format, OnProgress, ProgressStream, reply
from lotplan.web.service import current_service
from lotplan.web.slots import OverloadedError
from lotplan.writing.answer import plan_answer

HUNG_UP = 499  # nginx's status for a caller that left; it shows only in logs and metrics
PEGGING_SECONDS_PER_ITEM_PERIOD = 60e-6


def plan(body: Body, form: Format, method: str | None = None) -> Response:
    """Without a method, the request's own options choose the heuristic."""
    with ExitStack() as held:
        parsed, has_spare_core = held.enter_context(_admission(body))

        def run(on_progress: OnProgress) -> Answer:
            service = current_service()
            control = Control(
                deadline=g.began + _seconds_to_solve(parsed, form),
                interrupted=lambda: service.is_stopping or _has_hung_up(),
                has_spare_core=has_spare_core,
                on_progress=on_progress,
                memory_limit=service.settings.solver_memory_mb * 2**20,
            )
            return _solve(parsed, method or parsed.options.method, control)

        if form is NDJSON:
            g.held.push(held.pop_all())  # the stream solves after this function has returned
            return ProgressStream(run)
        return reply(run(lambda progress: None), form)


@contextmanager
def _admission(body: Body) -> Iterator[tuple[Request, Callable[[], bool]]]:
    """A place comes before parsing, so that a burst is refused at next to no cost."""
    service = current_service()
    service.refuse_if_stopping()
    try:
        with service.slots.place():
            parsed = _cap_time_limit(body.parse(), service.settings.max_time_limit)
            wait = min(service.settings.queue_seconds, parsed.options.time_limit_seconds / 2)
            with service.slots.slot(g.began + wait, lambda: service.is_stopping or _has_hung_up()) as spare:
                service.refuse_if_stopping()
                yield parsed, spare
    except OverloadedError:
        service.refuse_if_stopping()
        if _has_hung_up():
            g.status = HUNG_UP
        raise refusal(503, "overloaded", "Every solver slot is taken. Try again after Retry-After.") from None


def _cap_time_limit(parsed: Request, most: float) -> Request:
    asked = parsed.options.time_limit_seconds
    if asked <= most:
        return parsed
    message = f"time_limit_seconds is {asked:g}, but this server allows at most {most:g}, and used that."
    return replace(
        parsed,
        options=replace(parsed.options, time_limit_seconds=most),
        warnings=(*parsed.warnings, Finding(code="time_limit_capped", message=message, amount=most)),
    )


def _seconds_to_solve(parsed: Request, form: Format) -> float:
    """The caller's limit, less the time that writing the answer may take, but never nothing.

    The first moments of a search pay for themselves: they leave far fewer orders to write.
    """
    limit = parsed.options.time_limit_seconds
    size = len(parsed.problem.plant.items) * len(parsed.problem.periods)
    rate = form.seconds_per_item_period + PEGGING_SECONDS_PER_ITEM_PERIOD * parsed.options.pegging
    return max(limit - size * rate, min(limit / 2, 1))


def _solve(parsed: Request, method: str, control: Control) -> Answer:
    metrics = current_service().metrics
    solution = solve(parsed.problem, method, parsed.options, control)
    metrics.count_solve(solution)
    g.log_fields.update(
        solver_method=method,
        plan_status=solution.status,
        stop_reason=solution.stop_reason,
        gap=solution.gap,
        items=len(parsed.problem.plant.items),
        periods=len(parsed.problem.periods),
    )
    answer = plan_answer(parsed, solution)
    if _has_hung_up():
        g.status = HUNG_UP  # nobody got this plan, so it must not silence the alert for a missing one
    else:
        shortages = sum(violation["code"] == "demand_shortage" for violation in answer["violations"])
        metrics.note_last_plan(g.key_name, answer["cost"]["total"], shortages)
    return answer


def _has_hung_up() -> bool:
    """The request has been read in full, so all that can still arrive is the end of the connection."""
    connection = request.environ.get("gunicorn.socket")
    if connection is None:
        return False
    poller = select.poll()
    poller.register(connection, select.POLLIN)
    try:
        return bool(poller.poll(0)) and not connection.recv(1, socket.MSG_PEEK)
    except OSError:
        return True
