"""Takes jobs from the queue and answers them, in the slots that the server's own requests leave free."""

import json
import logging
import math
import time
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from huey.exceptions import RetryTask

from lotplan.domain import Order, Problem
from lotplan.evaluator import Evaluation
from lotplan.jobs.heartbeat import Heartbeat
from lotplan.jobs.queue import Renew
from lotplan.jobs.storage import StoreError, StoreFullError
from lotplan.jobs.store import Job, Store
from lotplan.reading.errors import RequestError
from lotplan.runtime.control import Control, Progress
from lotplan.web.admission import cap_time_limit
from lotplan.web.bodies import Body
from lotplan.web.planning import answer_route
from lotplan.web.problems import as_refusal, refusal, store_full
from lotplan.web.service import Service
from lotplan.web.slots import OverloadedError
from lotplan.web.writing_time import seconds_to_write
from lotplan.writing.answer import Answer, write_json
from lotplan.writing.formats import JSON

MOST_CRASHES = 3
IDLE_SECONDS = 0.05  # between looks at the queue by any of a server's idle workers
OUTAGE_SECONDS, EXPIRY_SECONDS = 1, 10  # between looks for the store, and for expired jobs

_ORDER_FIELDS = ("item", "period", "quantity", "source", "carried_over")  # part of the store's format

log = logging.getLogger(__name__)


class _LeaveError(Exception):
    """Ends a solve whose job another worker has, or must take over."""


class JobRunner:
    """One process's. `is_alive` tells its supervisor that it is not stuck, and returns whether to go on."""

    def __init__(self, service: Service, store: Store, is_alive: Callable[[], bool]) -> None:
        self._service, self._store, self._is_alive = service, store, is_alive
        self._next_expiry, self._is_cut_off = -math.inf, False

    def step(self) -> None:
        """Runs a job, or else waits a moment."""
        try:
            has_run, self._is_cut_off = self._run_next(), False
            time.sleep(0 if has_run else min(IDLE_SECONDS * self._service.settings.slots, 1))
        except StoreError as error:
            self._wait_for_store(error)

    def _run_next(self) -> bool:
        if time.monotonic() >= self._next_expiry:
            self._store.delete_expired()
            self._next_expiry = time.monotonic() + EXPIRY_SECONDS
        if self._store.storage.has_work():
            with suppress(OverloadedError), self._service.slots.job_slot() as has_spare_core:
                if not self._service.is_stopping:  # asked with the slot, which the master waits for
                    self._store.queue.run_next(partial(self._attempt, has_spare_core))
                    return True
        return False

    def _attempt(self, has_spare_core: Callable[[], bool], job_id: str, renew: Renew) -> None:
        began = time.monotonic()
        if (job := self._store.start(job_id)) is None:
            return
        if job.attempts > 1:
            self._service.metrics.count_job("restarted")
        logged: dict[str, Any] = {
            "job": job.id,
            "route": job.route,
            "key": job.owner,
            "attempt": job.attempts,
        }
        with Heartbeat(self._store, job, renew) as heartbeat:
            try:
                ended = self._answer(job, heartbeat, has_spare_core, logged)
            except _LeaveError:
                plan = heartbeat.write_plan and heartbeat.write_plan()
                if self._store.note(job, heartbeat.report, plan, "queued"):
                    log.info("job handed back", extra={"fields": logged})
                    raise RetryTask from None
                return
        if ended:
            self._service.metrics.count_job(ended.state)
            if ended.state == "failed":
                logged["errors"] = sorted({error["code"] for error in ended.report["errors"]})
            seconds = round(time.monotonic() - began, 3)
            log.info("job", extra={"fields": logged | {"state": ended.state, "seconds": seconds}})

    def _answer(
        self, job: Job, heartbeat: Heartbeat, has_spare_core: Callable[[], bool], logged: dict[str, Any]
    ) -> Job | None:
        """Ends the job as done or failed. Returns None if another worker has it by then."""
        try:
            if job.crashes >= MOST_CRASHES:
                message = (
                    f"Its worker was lost {job.crashes} times. It may need more memory than workers have."
                )
                raise refusal(500, "worker_lost", message)
            answer, list_name = self._solve(job, heartbeat, has_spare_core, logged)
            written = write_json(answer)
        except (_LeaveError, StoreError):
            raise
        except Exception as error:
            return self._finish(job, _failure(as_refusal(error, job.id)), None)
        ended = self._finish(job, _outcome(answer) | {"list": list_name}, written)
        if ended and ended.state == "done":
            self._service.metrics.note_last_plan(job.owner, answer)
        return ended

    def _solve(
        self, job: Job, heartbeat: Heartbeat, has_spare_core: Callable[[], bool], logged: dict[str, Any]
    ) -> tuple[Answer, str]:
        """The answer, and the list that the request wants as CSV."""
        service, began = self._service, time.monotonic()
        request, saved = self._store.content(job, "request"), self._store.content(job, "plan")
        if request is None:
            raise _LeaveError
        parsed = Body.from_stored(zlib.decompress(request)).read()
        parsed = cap_time_limit(parsed, service.settings.max_time_limit)
        if saved:
            orders = tuple(Order(**order) for order in json.loads(zlib.decompress(saved)))
            parsed = replace(parsed, options=replace(parsed.options, warm_start=orders))

        due = began + parsed.options.time_limit_seconds

        def is_interrupted() -> bool:
            would_outlast_server = due > service.answers_due
            if heartbeat.is_superseded or (would_outlast_server and not heartbeat.must_stop):
                raise _LeaveError
            return heartbeat.must_stop

        def on_progress(progress: Progress) -> None:
            heartbeat.report = asdict(progress)

        def on_plan(plan: Evaluation) -> None:
            heartbeat.write_plan = partial(_write_plan, parsed.problem, plan)

        control = Control(
            deadline=due,
            seconds_to_write=partial(seconds_to_write, parsed, JSON, due),
            interrupted=is_interrupted,
            has_spare_core=has_spare_core,
            on_progress=on_progress,
            on_plan=on_plan,
        )
        return answer_route(service, job.route, parsed, control, logged), parsed.options.list

    def _finish(self, job: Job, report: Mapping[str, Any], answer: bytes | None) -> Job | None:
        """Keeps the outcome until the store is back, or the server stops."""
        while True:
            try:
                with suppress(StoreFullError):
                    return self._store.finish(job, report, answer)
                return self._store.finish(job, _failure(store_full()), None)
            except StoreError as error:
                if not self._is_alive() or time.monotonic() > self._service.answers_due:
                    raise
                self._wait_for_store(error)

    def _wait_for_store(self, error: StoreError) -> None:
        if not self._is_cut_off:
            log.error("the job store failed: %s", error)
        self._is_cut_off = True
        time.sleep(OUTAGE_SECONDS)


def _write_plan(problem: Problem, plan: Evaluation) -> bytes:
    orders = problem.orders(plan.schedule)
    return write_json([{name: getattr(order, name) for name in _ORDER_FIELDS} for order in orders])


def _failure(refused: RequestError) -> dict[str, Any]:
    return {"http_status": refused.status, "errors": [fault.as_json() for fault in refused.faults]}


def _outcome(answer: Answer) -> dict[str, Any]:
    plan = answer.get("base", answer)  # a what-if's
    solver = {name: answer["solver"].get(name) for name in ("seconds", "lower_bound", "stop_reason")}
    return {"status": plan["status"], "cost": plan["cost"]["total"], **solver}
