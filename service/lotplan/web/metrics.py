"""What Prometheus scrapes. Labels come from fixed sets or from the operator's key names, never a caller."""

import time
from collections.abc import Iterator
from itertools import product

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest, values
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector

from lotplan import __version__
from lotplan.domain import METHODS
from lotplan.planners.solution import Solution
from lotplan.web.slots import Slots

SECONDS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 20, 31, 61, 121, 301, 601)
SHARES = (0, 0.0001, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1)
ITEM_PERIODS = (100, 300, 1_000, 3_000, 10_000, 30_000, 100_000, 250_000)
STATUSES = ("optimal", "feasible", "short", "infeasible")
STOP_REASONS = ("proven", "finished", "time_limit", "interrupted", "solver_failure")
REFUSALS = ("overloaded", "stopping", "unauthorized", "too_large", "invalid")


class Metrics:
    def __init__(self, slots: Slots, slot_count: int) -> None:
        self._slots, self._slot_count = slots, slot_count
        self._registry = CollectorRegistry()
        self._registry.register(self)
        # Where workers count in files, the files are the truth, and this process's objects only write.
        in_files = values.ValueClass is not values.MutexValue
        if in_files:
            MultiProcessCollector(self._registry)
        registry = None if in_files else self._registry

        def counter(name: str, text: str, *labels: str) -> Counter:
            return Counter(name, text, labels, namespace="lotplan", registry=registry)

        def histogram(name: str, text: str, buckets: tuple[float, ...], *labels: str) -> Histogram:
            return Histogram(name, text, labels, namespace="lotplan", registry=registry, buckets=buckets)

        def last_plan(name: str, text: str) -> Gauge:
            return Gauge(
                f"lotplan_last_plan_{name}", text, ["key"], registry=registry, multiprocess_mode="mostrecent"
            )

        self._requests = counter("requests_total", "HTTP requests.", "route", "status")
        self._latency = histogram(
            "request_duration_seconds", "Time from request to answer.", SECONDS, "route", "status"
        )
        self._refusals = counter("refusals_total", "Requests to a POST route that were refused.", "reason")
        self._solves = counter("solves_total", "Finished solves.", "method", "status", "stop_reason")
        self._failures = counter("solver_failures_total", "Solves in which a solver failed.", "method")
        self._solve_time = histogram("solve_duration_seconds", "Time spent solving.", SECONDS, "method")
        self._gap = histogram("solve_gap_ratio", "(cost - lower bound) / cost, where proven.", SHARES)
        self._saving = histogram("solve_saving_ratio", "Share of the starting plan's cost saved.", SHARES)
        self._size = histogram("problem_item_periods", "Items times periods of a solve.", ITEM_PERIODS)
        self._last_time = last_plan("timestamp_seconds", "When this key last got a plan.")
        self._last_cost = last_plan("cost", "Total cost of this key's last plan.")
        self._last_shortages = last_plan("shortages", "demand_shortage violations in this key's last plan.")
        self._deaths = counter("worker_deaths_total", "Worker processes that died and were replaced.")

        # increase() misses the event that creates a series, and one event a night is the usual load.
        for reason in REFUSALS:
            self._refusals.labels(reason)
        for method in METHODS:
            self._failures.labels(method)
            self._solve_time.labels(method)
        for labels in product(METHODS, STATUSES, STOP_REASONS):
            self._solves.labels(*labels)
        for route in ("/plan/heuristic", "/plan/optimal", "/cost", "/validate"):
            self._requests.labels(route, 200)
            self._requests.labels(route, 500)
            self._latency.labels(route, 200)

    def open_files(self) -> None:
        """Have a new worker open its files now, which its first request would otherwise wait for."""
        self._deaths.inc(0)

    def count_worker_death(self) -> None:
        self._deaths.inc()

    def count_request(self, route: str, status: int, seconds: float) -> None:
        self._requests.labels(route, status).inc()
        self._latency.labels(route, status).observe(seconds)

    def count_refusal(self, reason: str) -> None:
        self._refusals.labels(reason).inc()

    def count_solve(self, solution: Solution) -> None:
        self._solves.labels(solution.method, solution.status, solution.stop_reason).inc()
        self._solve_time.labels(solution.method).observe(solution.seconds)
        self._size.observe(solution.plan.lots.size)
        if solution.stop_reason == "solver_failure":
            self._failures.labels(solution.method).inc()
        if solution.gap is not None:
            self._gap.observe(solution.gap)
        if solution.start_cost:
            self._saving.observe(max(0.0, 1 - solution.plan.cost.total / solution.start_cost))

    def note_last_plan(self, key_name: str, cost: float, shortages: int) -> None:
        self._last_time.labels(key_name).set(time.time())
        self._last_cost.labels(key_name).set(cost)
        self._last_shortages.labels(key_name).set(shortages)

    def collect(self) -> Iterator[GaugeMetricFamily]:
        """Slots are counted at each scrape, so that a killed worker cannot leave the gauge wrong."""
        yield GaugeMetricFamily("lotplan_slots", "Solves that may run at once.", self._slot_count)
        yield GaugeMetricFamily("lotplan_slots_in_use", "Solves running now.", self._slots.in_use())
        build = GaugeMetricFamily("lotplan_build_info", "The running release.", labels=["version"])
        build.add_metric([__version__], 1)
        yield build

    def exposition(self) -> bytes:
        return generate_latest(self._registry)
