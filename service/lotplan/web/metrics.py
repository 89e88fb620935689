"""What Prometheus scrapes. Labels come from fixed sets or from the operator's key names, never a caller."""

import logging
import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial, wraps
from itertools import product
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from prometheus_client import Counter, Gauge, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector

from lotplan import __version__
from lotplan.domain import METHODS
from lotplan.jobs.storage import StoreError
from lotplan.jobs.store import Store
from lotplan.solve.solution import ENGINES, Solution
from lotplan.web.keys import KeyRing
from lotplan.web.metric_files import MetricFiles, has_room
from lotplan.web.slots import Slots
from lotplan.writing.answer import Answer
from lotplan.writing.formats import COST, SOLVING_ROUTES, VALIDATE

SECONDS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 20, 31, 61, 121, 301, 601)
SHARES = (0, 0.0001, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1)
ITEM_PERIODS = (100, 300, 1_000, 3_000, 10_000, 30_000, 100_000, 250_000, 1_600_000)
STATUSES = ("optimal", "feasible", "short", "infeasible")
STOP_REASONS = ("proven", "finished", "time_limit", "no_time", "interrupted", "solver_failure")
REFUSALS = (
    *("overloaded", "stopping", "unauthorized", "too_large", "invalid"),
    *("queue_full", "store_full", "store_unavailable"),
)
JOB_EVENTS = ("restarted", "done", "failed", "cancelled")

log = logging.getLogger(__name__)


def _never_failing(record: Callable[..., None]) -> Callable[..., None]:
    """A metric is never worth a plan."""

    @wraps(record)
    def attempt(self: "Metrics", *given: Any) -> None:
        try:
            if has_room(self.files.folder):
                record(self, *given)
        except Exception:
            log.exception("a metric was not recorded")

    return attempt


class Metrics:
    def __init__(self, folder: Path | None, slots: Slots, keys: KeyRing, jobs: Store | None) -> None:
        self.files, self._slots, self._keys, self._jobs = MetricFiles(folder), slots, keys, jobs
        counter = partial(Counter, namespace="lotplan", registry=None)
        seconds = partial(Histogram, namespace="lotplan", registry=None, buckets=SECONDS)
        shares = partial(seconds, buckets=SHARES)
        by_key = partial(
            Gauge, labelnames=["key"], namespace="lotplan", registry=None, multiprocess_mode="mostrecent"
        )
        self._requests = counter("requests_total", "HTTP requests.", ["route", "status"])
        self._latency = seconds("request_duration_seconds", "From request to answer.", ["route", "status"])
        self._refusals = counter("refusals_total", "Requests to a POST route that were refused.", ["reason"])
        self._solves = counter("solves_total", "Finished solves.", ["method", "status", "stop_reason"])
        self._failures = counter("solver_failures_total", "Solves in which a solver failed.", ["method"])
        self._solve_time = seconds("solve_duration_seconds", "Time spent solving.", ["method"])
        self._gap = shares("solve_gap_ratio", "(cost - lower bound) / cost, where proven.")
        self._saving = shares("solve_saving_ratio", "Share of the starting plan's cost saved.")
        self._size = seconds("problem_item_periods", "Items times periods of a solve.", buckets=ITEM_PERIODS)
        self._engine_time = counter("engine_seconds_total", "Time that each engine ran.", ["engine"])
        self._engine_plans = counter("engine_better_plans_total", "Better plans that each found.", ["engine"])
        self._changed = shares("plan_changed_ratio", "Share of lots changed from previous_orders.")
        self._last_time = by_key("last_plan_timestamp_seconds", "When this key last got a plan.")
        self._last_cost = by_key("last_plan_cost", "Total cost of this key's last plan.")
        self._last_shortages = by_key("last_plan_shortages", "demand_shortage violations in its last plan.")
        self._last_changed = by_key("last_plan_changed_ratio", "Share of lots changed in it; NaN if fresh.")
        self._job_events = counter("job_events_total", "What became of jobs.", ["event"])
        self._deaths = counter("worker_deaths_total", "Worker processes that died and were replaced.")
        self._start_at_zero()

    def _start_at_zero(self) -> None:
        """increase() misses the event that creates a series, and one event a night is the usual load."""
        routes = (*SOLVING_ROUTES, COST, VALIDATE, "/jobs")
        for metric, *choices in (
            (self._refusals, REFUSALS),
            (self._failures, METHODS),
            (self._solve_time, METHODS),
            (self._engine_time, ENGINES),
            (self._engine_plans, ENGINES),
            (self._job_events, JOB_EVENTS),
            (self._solves, METHODS, STATUSES, STOP_REASONS),
            (self._requests, routes, ("200", "202", "500")),
            (self._latency, routes, ("200",)),
        ):
            for labels in product(*choices):
                metric.labels(*labels)

    @_never_failing
    def count_worker_death(self) -> None:
        self._deaths.inc()

    @_never_failing
    def count_request(self, route: str, status: int, seconds: float) -> None:
        self._requests.labels(route, status).inc()
        self._latency.labels(route, status).observe(seconds)

    @_never_failing
    def count_refusal(self, reason: str) -> None:
        self._refusals.labels(reason).inc()

    @_never_failing
    def count_job(self, event: str) -> None:
        self._job_events.labels(event).inc()

    @_never_failing
    def count_solve(self, solution: Solution) -> None:
        self._solves.labels(solution.method, solution.status, solution.stop_reason).inc()
        self._solve_time.labels(solution.method).observe(solution.seconds)
        self._size.observe(solution.plan.flows.stock.size)
        for engine in solution.engines:
            self._engine_time.labels(engine.name).inc(engine.seconds)
            self._engine_plans.labels(engine.name).inc(engine.better_plans)
        if solution.stop_reason == "solver_failure":
            self._failures.labels(solution.method).inc()
        if solution.gap is not None:
            self._gap.observe(solution.gap)
        if solution.start_cost:
            self._saving.observe(max(0.0, 1 - solution.plan.cost.total / solution.start_cost))

    @_never_failing
    def note_last_plan(self, key_name: str, answer: Answer) -> None:
        """A what-if, or a plan that nobody should use, must not silence the alert for a missing plan."""
        if "orders" not in answer or answer["solver"]["stop_reason"] in ("interrupted", "no_time"):
            return
        shortages = sum(violation["code"] == "demand_shortage" for violation in answer["violations"])
        self._last_time.labels(key_name).set(time.time())
        self._last_cost.labels(key_name).set(answer["cost"]["total"])
        self._last_shortages.labels(key_name).set(shortages)
        self._last_changed.labels(key_name).set(answer.get("changed_share", math.nan))
        if "changed_share" in answer:
            self._changed.observe(answer["changed_share"])

    def exposition(self, only_key: str | None = None) -> bytes:
        """With `only_key`, nothing is told of other keys."""
        families = [*MultiProcessCollector(None, str(self.files.folder)).collect(), *self._current()]
        for family in families if only_key else ():
            family.samples = [each for each in family.samples if each.labels.get("key", only_key) == only_key]
        collector: Any = SimpleNamespace(collect=lambda: families)
        return generate_latest(collector)

    def _current(self) -> Iterator[Metric]:
        """Looked up at each scrape, so that a killed worker or a changed file cannot leave them wrong."""
        yield GaugeMetricFamily("lotplan_slots", "Solves that may run at once.", self._slots.count)
        yield GaugeMetricFamily("lotplan_slots_in_use", "Solves running now.", self._slots.in_use())
        yield _info("lotplan_build_info", "The running release.", "version", [__version__])
        yield _info("lotplan_key_info", "The names of the keys in force.", "key", self._keys.names())
        if self._jobs is None:
            return
        try:
            with closing(self._jobs):
                backlog = self._jobs.backlog()
        except StoreError:
            backlog = None
        yield GaugeMetricFamily("lotplan_job_store_up", "Whether the store answers.", backlog is not None)
        if backlog is not None:
            yield GaugeMetricFamily("lotplan_jobs_queued", "Jobs that wait in the store.", backlog.queued)
            yield GaugeMetricFamily("lotplan_jobs_running", "Jobs that workers have.", backlog.running)
            yield GaugeMetricFamily(
                "lotplan_oldest_job_seconds", "Of those that wait.", backlog.oldest_seconds
            )


def _info(name: str, text: str, label: str, values: Iterable[str]) -> GaugeMetricFamily:
    family = GaugeMetricFamily(name, text, labels=[label])
    for value in sorted(values):
        family.add_metric([value], 1)
    return family
