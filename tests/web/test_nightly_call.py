"""The manual's nightly script, and `lotplan plan --url`, against real servers."""

import csv
import os
import re
import signal
import subprocess

import pytest

from tests.support.bakery import bakery, saved
from tests.support.busy import busy_front
from tests.support.calls import hard
from tests.support.reading import changed
from tests.support.server import LOTPLAN, environment, running_server, wait_until
from tests.support.tools import ROOT, require

MANUAL = (ROOT / "docs/integration.md").read_text(encoding="utf-8")
SCRIPT = re.search(r"^#!/bin/sh\n.*?(?=^```)", MANUAL, re.DOTALL | re.MULTILINE)[0]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    require("curl")
    monkeypatch.chdir(tmp_path)
    export(tmp_path, bakery(), "loaf;15.01.2027;30")
    return tmp_path


def export(folder, plant, demand):
    saved(folder, plant, "plant.json")
    (folder / "demand.csv").write_text(f"SKU;Date;Qty\n{demand}\n")
    (folder / "stock.csv").write_text(f"item,quantity\n{plant['plant']['items'][0]['id']},5\n")


def export_a_hard_plant(folder):
    plant = hard(4)
    export(folder, plant, "")
    rows = [["item", *plant["periods"]], *([item, *series] for item, series in plant["demand"].items())]
    (folder / "demand.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def start(url, command=("sh", "-c", SCRIPT)):
    return subprocess.Popen(command, env=environment(LOTPLAN_URL=url), stderr=subprocess.PIPE, text=True)


def night(url, clock=""):
    with start(url, ("sh", "-c", clock + SCRIPT)) as script:
        return script.communicate(timeout=120)[1], script.returncode


def quantities(path):
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    return [float(row["quantity"]) for row in rows if row["item"]]


def test_only_a_plan_that_meets_demand_is_imported(folder, server):
    assert night(server.url) == ("", 0)
    assert quantities(folder / "orders.csv") == [25]

    export(folder, changed(bakery(), "/plant/items/0/make/lead_time", 1), "loaf;15.01.2027;30")
    errors, code = night(server.url)
    assert ("short" in errors, code, (folder / "orders.csv").exists()) == (True, 3, False)
    assert quantities(folder / "last-plan.csv") == [25] and "short" in (folder / "reply.csv").read_text()

    export(folder, bakery(), "laof;15.01.2027;30")
    errors, code = night(server.url)
    assert ("unknown_item" in errors, code, (folder / "orders.csv").exists()) == (True, 1, False)


def test_last_nights_answer_is_sent_after_the_horizon_has_moved_on(folder, server):
    export(folder, bakery(), "loaf;15.01.2027;30\nloaf;15.03.2027;90")
    assert (night(server.url), quantities(folder / "orders.csv")) == (("", 0), [25, 90])
    for demand, changed_share in (95, 0), (55, 1):
        export(folder, bakery(periods=["2027-02", "2027-03", "2027-04"]), f"loaf;15.03.2027;{demand}")
        assert (night(server.url), quantities(folder / "orders.csv")) == (("", 0), [demand - 5])
        assert server.metric("lotplan_last_plan_changed_ratio") == changed_share


def test_a_night_without_orders_does_not_stop_the_next(folder, server):
    export(folder, bakery(), "loaf;15.01.2027;5")
    assert (night(server.url), quantities(folder / "last-plan.csv")) == (("", 0), [])
    export(folder, bakery(), "loaf;15.01.2027;30")
    assert (night(server.url), quantities(folder / "orders.csv")) == (("", 0), [25])


def test_open_orders_are_sent_and_a_missing_export_is_not_waited_for(folder, server):
    (folder / "receipts.csv").write_text("item,date,quantity\nloaf,2027-01-10,20\n")
    assert night(server.url) == ("", 0)
    assert quantities(folder / "orders.csv") == [5]
    (folder / "stock.csv").unlink()
    assert night(server.url)[1] == 1


@pytest.mark.parametrize(("refusals", "code", "calls"), [(11, 0, 12), (1000, 1, 61)])
def test_a_busy_server_is_waited_for_up_to_an_hour(server, refusals, code, calls):
    clock = "now=0; sleep() { now=$((now + $1)); }; date() { echo $now; }\n"
    with busy_front(server.url, refusals, retry_after=60) as front:
        assert (night(front.url, clock)[1], len(front.calls)) == (code, calls)


def test_the_plan_of_a_failed_solver_is_not_imported(folder, server):
    export_a_hard_plant(folder)
    with start(server.url) as script:
        os.kill(wait_until(server.solvers)[0].pid, signal.SIGKILL)
        assert "solver_failure" in script.communicate(timeout=120)[1]
    assert (script.returncode, (folder / "orders.csv").exists()) == (3, False)


def test_a_plan_that_a_restart_cut_short_is_asked_for_again(folder):
    export_a_hard_plant(folder)
    command = [LOTPLAN, "plan", "plant.json", "--method", "optimal", "--output", "command.csv"]
    flags = "--slots", "2", "--grace-seconds", "0"
    with running_server(*flags) as first:
        callers = [start(first.url, command)]
        wait_until(lambda: first.metric("lotplan_slots_in_use") == 1)
        callers.append(start(first.url))
        wait_until(lambda: first.metric("lotplan_slots_in_use") == 2)
        first.process.terminate()
        first.process.wait(60)
        assert stop_reasons(first) == ["interrupted"] * 2
    try:
        with running_server(*flags, "--port", str(first.port)) as second:
            for caller in callers:
                caller.communicate(timeout=120)
            wait_until(lambda: stop_reasons(second) == ["time_limit"] * 2)
    finally:
        for caller in callers:
            caller.kill()
    assert quantities(folder / "last-plan.csv") and quantities(folder / "command.csv")


def stop_reasons(server):
    return [line["stop_reason"] for line in server.logs() if "stop_reason" in line]
