import json
import time
from types import SimpleNamespace

import pytest

from lotplan.evaluator import evaluate
from lotplan.reading.request import read_request
from lotplan.runtime.control import Progress
from lotplan.web.problems import refusal
from lotplan.web.writing_time import seconds_to_write
from lotplan.writing.formats import Format
from tests.support.calls import AT_DEADLINE, SMALL, Call, generated, hard, wait_for_idle
from tests.support.server import running_server, wait_until

pytestmark = pytest.mark.timed

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def large(seconds):
    return generated("battery", 486, 52, 0.44, seed=7) | {"options": {"time_limit_seconds": seconds}}


def timed(server, route, body, **details):
    data = json.dumps(body)
    began = time.monotonic()
    return server.post(route, data=data, **details), time.monotonic() - began


@pytest.mark.parametrize(
    ("route", "accept"),
    [("/plan/optimal", "application/json"), ("/plan/heuristic", XLSX)],
    ids=["json", "xlsx"],
)
def test_a_large_plant_is_answered_in_time(server, route, accept):
    reply, seconds = timed(server, route, large(5), headers={"Accept": accept})
    assert reply.headers["X-Plan-Status"] in ("feasible", "short")
    assert seconds < 5 + 1


@pytest.mark.parametrize(
    ("limit", "orders", "kept"),
    [(30, 0, 0), (30, 1000, 1.3), (30, 10_000, 13), (3, 10_000, 2), (1, 10_000, 0.5)],
)
def test_time_is_kept_by_the_plans_orders_but_never_all_of_it(monkeypatch, limit, orders, kept):
    """With a writer that takes a millisecond for each order."""
    clock = []
    fake = SimpleNamespace(thread_time=lambda: sum(clock), monotonic=lambda: 0)
    monkeypatch.setattr("lotplan.web.writing_time.time", fake)
    form = Format(XLSX, lambda answer: clock.append(len(answer["orders"]) / 1000))
    parsed = read_request(json.dumps(large(limit) | {"demand": {}}).encode())
    schedule = parsed.problem.schedule(())
    schedule.lots.flat[:orders] = 1
    assert seconds_to_write(parsed, form, limit, evaluate(parsed.problem, schedule)) == pytest.approx(
        kept, abs=1e-6
    )


def test_the_wait_for_a_slot_and_the_servers_maximum_count():
    with running_server("--slots", "1", "--max-time-limit", "4") as server:
        first = Call(server.port, "/plan/optimal", hard(1.5))
        wait_until(lambda: server.metric("lotplan_slots_in_use") == 1)
        reply, seconds = timed(server, "/plan/optimal", hard(100))
        assert first.answer()[0] == 200
    assert reply.json()["solver"]["stop_reason"] in AT_DEADLINE
    assert reply.json()["solver"]["seconds"] < 3.5 < seconds < 4 + 1


def test_progress_arrives_while_the_solve_runs(server):
    with server.post(
        "/plan/optimal", hard(), headers={"Accept": "application/x-ndjson"}, stream=True
    ) as reply:
        lines = reply.iter_lines()
        assert json.loads(next(lines))["progress"].keys() == {"seconds", "status", "cost", "lower_bound"}
        assert server.metric("lotplan_slots_in_use") == 1
    wait_for_idle(server)


def test_a_quiet_stream_repeats_its_progress(client, monkeypatch):
    def quiet(problem, method, options, control):
        control.on_progress(Progress(1, "feasible", 7, None))
        for now[0] in range(0, 35):
            control.interrupted()
        raise refusal(503, "stopping", "Nothing needs solving here.")

    now = [0]
    monkeypatch.setattr("lotplan.web.planning.time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr("lotplan.web.planning.solve", quiet)
    lines = client.post(
        "/plan/optimal", json=SMALL, headers={"Accept": "application/x-ndjson"}
    ).text.splitlines()
    assert [json.loads(line)["progress"]["seconds"] for line in lines[:-1]] == [1, 11, 21, 31]


def test_a_stream_ends_with_the_answer(server):
    reply = server.post("/plan/optimal", hard(1), headers={"Accept": "application/x-ndjson"})
    *progress, last = map(json.loads, reply.text.splitlines())
    assert reply.headers["Content-Type"] == "application/x-ndjson"
    assert progress[-1]["progress"]["cost"] == pytest.approx(last["answer"]["cost"]["total"])
