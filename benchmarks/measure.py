"""Runs one planner in a process of its own, and records its progress, time and memory."""

import multiprocessing
import resource
import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from multiprocessing.connection import Connection
from typing import NamedTuple

import psutil

from lotplan.domain import Options, Order, Problem
from lotplan.evaluator import Evaluation

TEXTBOOK = {"textbook CBC": "cbc", "textbook HiGHS": "highs"}
_TEXTBOOK_MEMORY = 6 * 2**30  # bytes of address space


class Point(NamedTuple):
    seconds: float
    status: str | None = None
    cost: float | None = None
    bound: float | None = None
    lateness_bound: float | None = None
    stop_reason: str | None = None


@dataclass
class Measurement:
    points: list[Point] = field(default_factory=lambda: [Point(0)])
    orders: tuple[Order, ...] = ()
    peak_bytes: int = 0
    failure: str | None = None  # why the process did not answer

    @property
    def last(self) -> Point:
        return self.points[-1]

    def at(self, seconds: float) -> Point:
        return next(point for point in reversed(self.points) if point.seconds <= seconds)


def measure(problem: Problem, method: str, options: Options) -> Measurement:
    """`method` is one of the service's or of TEXTBOOK. A run is killed at twice its time limit plus 5 s.

    The clock starts once the solvers are loaded. Memory is sampled 20 times a second: the resident size of
    the process, plus what each of its solver processes does not share with it.
    """
    context = multiprocessing.get_context("spawn")  # a fork would count this process's memory too
    ours, theirs = context.Pipe()
    worker = context.Process(target=_work, args=(theirs, replace(problem), method, options))
    worker.start()
    theirs.close()
    result, watched = Measurement(), psutil.Process(worker.pid)
    try:
        ours.recv()
        began = sampled = time.monotonic()
        while (now := time.monotonic()) < began + 2 * options.time_limit_seconds + 5:
            message = ours.recv() if ours.poll(0.05) else None
            if isinstance(message, Point):
                result.points.append(message)
            if isinstance(message, list) or now >= sampled + 0.05:
                result.peak_bytes, sampled = max(result.peak_bytes, _memory(watched)), now
            if isinstance(message, list):
                result.orders = tuple(message)
                return result
        result.failure = "killed"
    except EOFError:
        result.failure = "crashed"
    finally:
        worker.kill()
        worker.join()
    return result


def _memory(process: psutil.Process) -> int:
    total = 0
    with suppress(psutil.Error):
        total = process.memory_info().rss
        for child in process.children(recursive=True):
            with suppress(psutil.Error):
                total += child.memory_full_info().uss
    return total


def _work(pipe: Connection, problem: Problem, method: str, options: Options) -> None:
    """Sends None when ready, then points, then the orders, and waits to be measured once more."""
    run = _run_textbook if method in TEXTBOOK else _run_planner
    plan = run(pipe, problem, method, options)
    pipe.send([] if plan is None else list(problem.orders(plan.schedule)))
    with suppress(EOFError):
        pipe.recv()


def _run_planner(pipe: Connection, problem: Problem, method: str, options: Options) -> Evaluation:
    from lotplan.runtime.control import Control
    from lotplan.runtime.preparation import prepare
    from lotplan.runtime.solve import solve  # each run pays for its own imports only

    prepare()
    pipe.send(None)
    began = time.monotonic()
    control = Control(
        deadline=began + options.time_limit_seconds,
        has_spare_core=lambda: method == "optimal",
        on_progress=lambda p: pipe.send(Point(time.monotonic() - began, p.status, p.cost, p.lower_bound)),
    )
    solution = solve(problem, method, options, control)
    bounds = solution.lower_bound, solution.lateness_bound
    pipe.send(
        Point(
            time.monotonic() - began, solution.status, solution.plan.cost.total, *bounds, solution.stop_reason
        )
    )
    return solution.plan


def _run_textbook(pipe: Connection, problem: Problem, method: str, options: Options) -> Evaluation | None:
    from benchmarks.textbook import Outcome, solve_textbook

    def report(outcome: Outcome, final: bool = False) -> None:
        nonlocal point
        news = point
        if outcome.bound is not None:
            news = news._replace(bound=outcome.bound)
        if plan := outcome.plan:
            status = "optimal" if outcome.proven and plan.status == "feasible" else plan.status
            news = news._replace(status=status, cost=plan.cost.total)
        if final or news != point:
            pipe.send(point := news._replace(seconds=time.monotonic() - began))

    resource.setrlimit(resource.RLIMIT_AS, (min(_TEXTBOOK_MEMORY, _hard_limit()),) * 2)
    pipe.send(None)
    began, point = time.monotonic(), Point(0)
    outcome = solve_textbook(problem, TEXTBOOK[method], options.time_limit_seconds, options.gap, report)
    report(outcome, final=True)
    return outcome.plan


def _hard_limit() -> int:
    limit = resource.getrlimit(resource.RLIMIT_AS)[1]
    return _TEXTBOOK_MEMORY if limit == resource.RLIM_INFINITY else limit
