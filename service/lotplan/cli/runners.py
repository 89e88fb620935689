"""Gets a route's answer, from this process or from a server."""

import os
import time
from collections.abc import Callable

import click

from lotplan.cli.exits import CommandError
from lotplan.cli.inputs import Submission, with_options
from lotplan.cli.interrupt import on_first_interrupt
from lotplan.cli.remote import PATIENCE_SECONDS, RETRIES, OnProgress, Server
from lotplan.reading.request import read_request
from lotplan.runtime.control import Control
from lotplan.writing.answer import Answer, cost_answer, plan_answer
from lotplan.writing.formats import COST, OPTIMAL, SOLVING_ROUTES, WHAT_IF
from lotplan.writing.validation import validation_answer

Runner = Callable[[str, Submission, OnProgress], Answer]
"""Answers a route, or raises RequestError. During a solve, Ctrl-C gives the best plan so far."""


def answer_here(route: str, submission: Submission, on_progress: OnProgress) -> Answer:
    began = time.monotonic()
    request = read_request(submission.body, submission.files)
    if route not in SOLVING_ROUTES:
        return cost_answer(request) if route == COST else validation_answer(request)
    options, seconds_to_read = request.options, time.monotonic() - began
    if not hasattr(os, "fork"):
        raise CommandError(
            "Planning needs Linux. On Windows, name a server with --url or LOTPLAN_URL, or use WSL. "
            "`cost` and `validate` need no server."
        )
    # The solvers load only here: no other command needs Unix.
    from lotplan.runtime.preparation import prepare
    from lotplan.runtime.solve import solve
    from lotplan.what_if import what_if_answer

    prepare()  # a server does this before it takes requests, so it does not count against the limit
    with on_first_interrupt() as was_interrupted:
        deadline = time.monotonic() + options.time_limit_seconds - seconds_to_read
        control = Control(deadline=deadline, interrupted=was_interrupted, on_progress=on_progress)
        if route == WHAT_IF:
            return what_if_answer(request, control)
        method = "optimal" if route == OPTIMAL else options.method
        return plan_answer(request, solve(request.problem, method, options, control))


server_options = with_options(
    click.option(
        "--url", envvar="LOTPLAN_URL", show_envvar=True, help="Ask this server; without it, work here."
    ),
    click.option(
        "--api-key", envvar="LOTPLAN_API_KEY", show_envvar=True, help="The server's key, if it has one."
    ),
    click.option(
        "--retries",
        type=click.IntRange(min=0),
        help="How often to ask again when the server is busy, breaks off or cuts the plan short.  "
        f"[default: {RETRIES} times, and a busy server for {PATIENCE_SECONDS // 60} minutes]",
    ),
)
"""A command that has these passes them on to `choose_runner`."""


def choose_runner(url: str | None, api_key: str | None, retries: int | None) -> Runner:
    return answer_here if url is None else Server(url, api_key, retries).answer
