"""A bounded load on a server of its own, on loopback: `python -m benchmarks.load --help`."""

import json
import random
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import click
import numpy as np
import psutil
import requests

from lotplan.examples import example_request
from lotplan.reading.limits import MAX_ITEM_PERIODS, MAX_ITEMS
from lotplan.writing.formats import XLSX
from tests.support.calls import SMALL, wait_for_idle
from tests.support.jobs import submit, wait_for_job
from tests.support.server import LOTPLAN, Server, running_server

BASE = json.loads(example_request("battery-base"))
MOST_TRIES = 40
BURST_LIMIT_SECONDS, JOB_LIMIT_SECONDS = 2, 0.5
PARTS = ("cost", "heuristic", "burst", "jobs", "mixed", "largest")
Row = tuple[str, str]


@dataclass(frozen=True)
class Post:
    route: str
    body: bytes
    expected: int = 200


@dataclass
class Outcome:
    is_lost: bool = True
    seconds: float = 0  # of the try that was answered
    refusals: list[float] = field(default_factory=list)  # the seconds that each 503 took
    solver: dict[str, Any] = field(default_factory=dict)


def post_of(route: str, request: dict[str, Any], expected: int = 200, **options: float) -> Post:
    return Post(route, json.dumps(request | {"options": options}).encode(), expected)


def call(server: Server, work: Post) -> Outcome:
    """Post as an ERP should: after a 503, wait for Retry-After, give or take half, and try again."""
    outcome = Outcome()
    for _ in range(MOST_TRIES):
        began = time.monotonic()
        try:
            reply = server.post(work.route, data=work.body)
        except requests.RequestException:
            break
        outcome.seconds = time.monotonic() - began
        if reply.status_code != 503:
            outcome.is_lost = reply.status_code != work.expected
            outcome.solver = reply.json().get("solver", {})
            break
        outcome.refusals.append(outcome.seconds)
        time.sleep(int(reply.headers["Retry-After"]) * random.uniform(0.5, 1.5))
    return outcome


@dataclass
class Load:
    server: Server
    scale: float
    lost: int = 0

    def count(self, full: int) -> int:
        return max(2, round(full * self.scale))

    def run(self, posts: Sequence[Post], callers: int) -> tuple[list[Outcome], float]:
        began = time.monotonic()
        with ThreadPoolExecutor(callers) as pool:
            outcomes = list(pool.map(lambda work: call(self.server, work), posts))
        self.lost += sum(outcome.is_lost for outcome in outcomes)
        return outcomes, time.monotonic() - began


@contextmanager
def meanwhile(action: Callable[[], None], every: float) -> Iterator[None]:
    done = threading.Event()

    def repeat() -> None:
        while not done.wait(every):
            action()

    with ThreadPoolExecutor(1) as pool:
        repeating = pool.submit(repeat)
        try:
            yield
        finally:
            done.set()
        repeating.result()


def latency(seconds: Sequence[float]) -> str:
    if not seconds:
        return "none"
    median, high = np.percentile(seconds, [50, 95]) * 1000
    return f"median {median:,.0f} ms, 95th percentile {high:,.0f} ms"


def throughput(load: Load, work: Post, each: int, slots: int) -> Iterator[Row]:
    for callers in sorted({1, slots}):
        outcomes, seconds = load.run([work] * load.count(each * callers), callers)
        yield (
            f"`{work.route}`, {callers} at a time",
            f"{len(outcomes) / seconds:.3g} a second; {latency([outcome.seconds for outcome in outcomes])}",
        )


def burst(load: Load, cost: Post, slots: int) -> Iterator[Row]:
    size, health, pricing = load.count(50), [], []

    def probe() -> None:
        health.append(load.server.get("/healthz").elapsed.total_seconds())
        pricing.append(load.run([cost], 1)[1])

    with meanwhile(probe, every=0.5):
        work = post_of("/plan/optimal", BASE, time_limit_seconds=BURST_LIMIT_SECONDS)
        outcomes, seconds = load.run([work] * size, size)
    planned = [outcome for outcome in outcomes if not outcome.is_lost]
    refusals = [taken for outcome in outcomes for taken in outcome.refusals]
    busy = sum(outcome.solver["seconds"] for outcome in planned) / (slots * seconds)
    yield (
        f"{size} `/plan/optimal` at once, {BURST_LIMIT_SECONDS} s each, retrying",
        f"{len(planned)} plans in {seconds:.0f} s, {sum(not o.refusals for o in planned)} at the first try; "
        f"slowest answer {max(outcome.seconds for outcome in outcomes):.2f} s; slots {busy:.0%} busy",
    )
    yield "… its 503s", f"{len(refusals)}; {latency(refusals)}"
    yield "… `/healthz` meanwhile", latency(health)
    yield "… `/cost` meanwhile", latency(pricing)


def queued(load: Load, slots: int) -> Iterator[Row]:
    """Jobs that take all of their time limit, submitted as fast as one caller can."""
    server, count = load.server, load.count(500)
    body = BASE | {"options": {"time_limit_seconds": JOB_LIMIT_SECONDS, "gap": 0}}
    began = time.monotonic()
    paths = [submit(server, "/plan/optimal", body) for _ in range(count)]
    submitting = time.monotonic() - began
    jobs = [wait_for_job(server, path, seconds=3600) for path in reversed(paths)]
    load.lost += sum(job["state"] != "done" for job in jobs)
    created, started, finished = (
        np.array([datetime.fromisoformat(job[name]).timestamp() for job in jobs])
        for name in ("created_at", "started_at", "finished_at")
    )
    seconds = finished.max() - created.min()
    offered, held, solving = slots * seconds, sum(finished - started), sum(job["seconds"] for job in jobs)
    yield (
        f"{count} jobs of `/plan/optimal`, {JOB_LIMIT_SECONDS} s each",
        f"done in {seconds:.0f} s; slots hold a job {held / offered:.0%} of the time, and solve "
        f"{solving / offered:.0%} of it",
    )
    yield (
        "… a slot's time for each, beside solving",
        f"{1000 * (offered - solving) / count:.0f} ms, of which {1000 * (offered - held) / count:.0f} ms "
        f"between jobs; submitting took {1000 * submitting / count:.0f} ms",
    )


def mixed(load: Load, cost: Post, slots: int) -> Iterator[Row]:
    shares = {
        cost: 65,
        post_of("/validate", BASE): 15,
        post_of("/plan/optimal", BASE, expected=422, gap=-1): 10,
        post_of("/plan/heuristic", SMALL): 5,
        post_of("/plan/optimal", BASE, time_limit_seconds=0.5): 5,
    }
    rng, outcomes, memory, kills = random.Random(1), [], [], []

    def kill_a_solver() -> None:
        with suppress(psutil.NoSuchProcess, IndexError):
            victim = random.choice(load.server.solvers())
            victim.kill()
            kills.append(victim)

    for _ in range(4):
        with meanwhile(kill_a_solver, every=0.5):
            outcomes += load.run(rng.choices([*shares], [*shares.values()], k=load.count(500)), slots)[0]
        wait_for_idle(load.server)
        memory.append(memory_of(load.server))
    failures = sum(outcome.solver.get("stop_reason") == "solver_failure" for outcome in outcomes)
    yield (
        f"{len(outcomes):,} mixed requests, {len(kills)} solvers killed",
        f"{sum(outcome.is_lost for outcome in outcomes)} lost; {failures} plans say `solver_failure`",
    )
    yield "… server's memory (PSS) after each quarter", ", ".join(f"{used:.0f}" for used in memory) + " MB"


def largest_request() -> dict[str, Any]:
    """At the limit of size. For each item and period /cost has a violation and a warning, a plan an order."""
    periods = [f"P{t}" for t in range(MAX_ITEM_PERIODS // MAX_ITEMS)]
    ids = [f"item-{i}" for i in range(MAX_ITEMS)]
    item = {"holding_cost": 1, "safety_stock": 5, "buy": {"order_cost": 3}}
    return {
        "periods": periods,
        "plant": {"items": [{"id": id_, **item} for id_ in ids]},
        "demand": {id_: [7.5] * len(periods) for id_ in ids},
        "orders": [],
    }


def largest_burst(server: Server, callers: int) -> tuple[Counter[int], float]:
    """Each caller posts the largest request once. Returns the statuses, and the most memory seen."""
    body = json.dumps(largest_request() | {"options": {"time_limit_seconds": 120}}).encode()
    kinds = [("/cost", XLSX.media_type), ("/plan/optimal", "application/json"), ("/cost", "application/json")]

    def post(number: int) -> int:
        route, accept = kinds[number % len(kinds)]
        return server.post(route, data=body, headers={"Accept": accept}, timeout=640).status_code

    memory = [memory_of(server)]
    with meanwhile(lambda: memory.append(memory_of(server)), every=0.25), ThreadPoolExecutor(callers) as pool:
        statuses = Counter(pool.map(post, range(callers)))
    return statuses, max(memory)


def memory_of(server: Server) -> float:
    """In MB, with the pages that processes share counted once."""
    total, master = 0, psutil.Process(server.process.pid)
    for process in master, *master.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            total += process.memory_full_info().pss
    return total / 2**20


def largest(load: Load) -> Iterator[Row]:
    callers = load.count(24)
    statuses, most = largest_burst(load.server, callers)
    load.lost += callers - statuses[200] - statuses[503]
    time.sleep(2)  # for grown workers to be replaced
    yield (
        f"{callers} of the largest requests at once",
        f"{statuses[200]} answered, {statuses[503]} told to wait; "
        f"at most {most:,.0f} MB, and {memory_of(load.server):,.0f} MB afterwards",
    )


@click.command()
@click.option("--scale", type=click.FloatRange(0, 5), default=1.0, help="Multiplies every count of requests.")
@click.option("--only", type=click.Choice(PARTS), multiple=True, help="Run these parts alone.")
@click.option("--job-store", help="The URL of an empty PostgreSQL database, in place of the embedded store.")
def main(scale: float, only: tuple[str, ...], job_store: str | None) -> None:
    """Print the load table of docs/benchmarks.md. Needs Linux. Fails if any answer is lost."""
    with running_server(command=(LOTPLAN, "serve"), env={"LOTPLAN_JOB_STORE": job_store or ""}) as server:
        load, slots = Load(server, scale), int(server.metric("lotplan_slots"))
        cost = post_of("/cost", BASE | {"orders": server.post("/plan/heuristic", BASE).json()["orders"]})
        click.echo(f"| Load, on {slots} slots | Result |\n|---|---|")
        tables = (
            throughput(load, cost, 200, slots),
            throughput(load, post_of("/plan/heuristic", BASE), 8, slots),
            burst(load, cost, slots),
            queued(load, slots),
            mixed(load, cost, slots),
            largest(load),
        )
        for part, rows in zip(PARTS, tables, strict=True):
            for name, result in rows if part in (only or PARTS) else ():
                click.echo(f"| {name} | {result} |")
    if load.lost:
        raise click.ClickException(f"{load.lost} answers were lost.")


if __name__ == "__main__":
    main()
