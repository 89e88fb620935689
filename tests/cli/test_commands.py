import json
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from lotplan.cli import main
from lotplan.examples import example_names
from lotplan.web.settings import Settings
from tests.support.bakery import bakery, own_orders, saved
from tests.support.busy import busy_front
from tests.support.calls import SHORT, hard
from tests.support.server import LOTPLAN, free_port


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, bakery())
    return tmp_path


@pytest.fixture(params=["local", "remote"])
def where(request):
    return [] if request.param == "local" else ["--url", request.getfixturevalue("server").url]


def run(line, *more, **details):
    return CliRunner().invoke(main, [*line.split(), *more], catch_exceptions=False, **details)


def without_unix(*arguments):
    """The command, in a Python that lacks what Python on Windows lacks, and cannot load the solvers."""
    program = """
import os, runpy, signal, sys
sys.modules |= dict.fromkeys("fcntl grp pwd resource termios gunicorn numba mip highspy".split())
del os.fork, os.killpg, os.sched_getaffinity, signal.SIGHUP, signal.SIGKILL
runpy.run_module("lotplan", run_name="__main__")
"""
    return subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True)


def test_every_saved_plan_can_be_priced_again(folder, where):
    result = run("plan bakery.json --method lot_for_lot -o a.json -o a.csv -o a.xlsx -o a.html", *where)
    assert (result.exit_code, result.stdout.splitlines()[1]) == (0, "Cost:   300.00 EUR")
    assert b"loaf" in (folder / "a.html").read_bytes()
    for name in ("a.json", "a.csv", "a.xlsx"):
        assert (
            json.loads(run(f"cost bakery.json --orders {name} --json", *where).stdout)["cost"]["total"] == 300
        )


def test_files_and_options_reach_the_request(folder, where):
    (folder / "f.csv").write_text("item;date;quantity\nloaf;01/02/2027;5\n")
    assert "--option NAME=VALUE" in run("validate bakery.json --demand f.csv", *where).stderr
    line = "validate - --demand f.csv --time-limit 7 --option reading.date_order=dmy --option z=0.125 --json"
    problem = json.loads(run(line, *where, input=json.dumps(bakery())).stdout)["problem"]
    assert problem["demand"] == {"loaf": [0, 5, 0]}
    assert problem["options"] == {"time_limit_seconds": 7, "z": 0.125, "reading": {"date_order": "dmy"}}


def test_bad_input_exits_2_and_cannot_steer_the_terminal(folder, where):
    saved(folder, bakery(demand={"loaf": [1], "\x1b[2J": [1, 2, 3]}))
    result = run("plan bakery.json -o a.csv", *where, color=True)
    assert result.exit_code == 2
    assert "/demand/loaf: The length is 1" in result.stderr
    assert "/demand/\\x1b[2J" in result.stderr and "\x1b" not in result.stderr
    assert not (folder / "a.csv").exists()


def test_a_short_plan_is_saved_and_exits_3(folder, where):
    saved(folder, SHORT)
    result = run("plan bakery.json -o a.json", *where)
    assert (result.exit_code, result.stdout.split()[1]) == (3, "short")
    assert json.loads((folder / "a.json").read_bytes())["status"] == "short"


def test_the_summary_tells_why_a_plan_is_short_and_what_each_order_serves(folder):
    saved(folder, bakery(hours=15))
    shown = run("plan bakery.json --method lot_for_lot --pegging").stdout
    assert "15 of loaf is late at the end of 2027-03. Cause: oven" in shown
    assert "oven is full in 2027-01, 2027-02, 2027-03" in shown
    assert "loaf in 2027-01: 10 for loaf in 2027-01, 5 for loaf in 2027-02" in shown


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("plan absent.json", "Cannot read absent.json"),
        ("plan batery-base", "battery-base"),
        ("plan bakery.json -o plan.pdf", ".json or .csv"),
        ("plan bakery.json -o nowhere/plan.csv", "folder"),
        ("plan bakery.json -o ./bakery.json", "overwrite"),
        ("plan bakery.json --option z", "NAME=VALUE"),
        ("plan bakery.json --time-limit nan", "/options/time_limit_seconds"),
        ("plan bakery.json --url localhost:8000", "http://"),
        ("cost bakery.json", "--orders"),
        ("plan forecast.csv", "--demand"),
        ("example joinery -o bakery.json", "exists"),
    ],
)
def test_a_wrong_command_line_exits_2(line, words):
    result = run(line)
    assert (result.exit_code, words in result.stderr) == (2, True)


def test_examples_are_listed_and_can_be_named():
    assert run("example").stdout.split() == example_names()
    assert (
        run("validate -", input=run("example joinery").stdout).stdout == run("validate joinery").stdout != ""
    )


def test_no_server_exits_1():
    result = run(f"validate bakery.json --url http://127.0.0.1:{free_port()}")
    assert (result.exit_code, "Is the service running" in result.stderr) == (1, True)


def test_a_busy_server_is_asked_again(server):
    with busy_front(server.url, refusals=3) as front:
        assert run("plan bakery.json --retries 1 --url", front.url).exit_code == 1
        assert run("plan bakery.json --retries 1 --api-key secret --url", front.url).exit_code == 0
    assert [headers["X-API-Key"] for headers in front.calls] == [None, None, "secret", "secret"]


def test_a_busy_server_is_waited_for_longer_than_its_longest_solve(server, monkeypatch):
    waits = []
    clock = SimpleNamespace(sleep=waits.append, monotonic=lambda: sum(waits))
    monkeypatch.setattr("lotplan.cli.remote.time", clock)
    with busy_front(server.url, refusals=11, retry_after=60) as front:
        assert run("validate bakery.json --url", front.url).exit_code == 0
    assert sum(waits) > Settings.from_environment().max_time_limit
    with busy_front(server.url, refusals=1000, retry_after=60) as front:
        assert run("validate bakery.json --url", front.url).exit_code == 1
    assert len(front.calls) == 17  # at once, and then each minute until 15 are over


@pytest.mark.parametrize(
    "line", ["--help", "example", "validate bakery.json", "cost priced.json", "plan bakery.json"]
)
def test_commands_work_without_unix(folder, server, line):
    saved(folder, bakery(orders=own_orders()), "priced.json")
    remote = ["--url", server.url, "-o", "a.xlsx", "-o", "a.html"] if line.startswith("plan") else []
    result = without_unix(*line.split(), *remote)
    assert (result.returncode, result.stderr) == (0, "") and result.stdout


@pytest.mark.parametrize(("line", "remedy"), [("plan bakery.json", "--url"), ("serve", "WSL")])
def test_commands_that_need_unix_say_so(line, remedy):
    result = without_unix(*line.split())
    assert result.returncode == 1
    assert "needs Linux" in result.stderr and remedy in result.stderr


def test_ctrl_c_gives_the_best_plan_so_far(folder, where):
    saved(folder, hard())
    command = [LOTPLAN, "plan", "bakery.json", "--method", "optimal", "--progress", "-o", "a.json", *where]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        first = process.stderr.readline()
        os.killpg(process.pid, signal.SIGINT)  # a terminal signals the solvers too
        _, errors = process.communicate(timeout=120)
    answer = json.loads((folder / "a.json").read_bytes())
    assert "cost" in first and "Traceback" not in errors
    assert (answer["solver"]["stop_reason"], bool(answer["orders"])) == ("interrupted", True)
    assert process.returncode == (3 if answer["violations"] else 0)
