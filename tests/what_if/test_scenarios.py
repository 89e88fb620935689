import io
import json
import time
from dataclasses import replace

import openpyxl
import pytest
from click.testing import CliRunner

from lotplan.cli import main
from lotplan.domain import Demand, Options
from lotplan.examples import example_request
from lotplan.reading.errors import RequestError
from lotplan.reading.request import Scenario, read_request
from lotplan.runtime.control import Control
from lotplan.runtime.preparation import prepare
from lotplan.runtime.solve import solve
from lotplan.what_if import what_if_answer
from lotplan.what_if.comparison import Planned, _schedule_in, compare
from lotplan.writing.tables.what_if_workbook import write_what_if
from tests.support.build import bought, made, plan_of, problem_of
from tests.support.plants import random_problem
from tests.support.reading import read


@pytest.fixture(autouse=True)
def _compiled():
    """Or the first test would spend its time limit on compiling."""
    prepare()


def kiln(*scenarios, hours=12, demand=None, **item):
    """Tiles take an hour each, and 3 a period to keep."""
    fired = {"operations": [{"resource": "kiln", "hours_per_unit": 1}]}
    request = {
        "periods": ["W1", "W2", "W3"],
        "plant": {
            "resources": [{"id": "kiln", "regular_hours": hours}],
            "items": [{"id": name, "holding_cost": 3, "make": fired, **item} for name in ("tile", "pot")],
        },
        "demand": demand or [{"id": "SO-1", "item": "tile", "period": "W2", "quantity": 20}],
    }
    return request | ({"scenarios": list(scenarios)} if scenarios else {})


def with_hours(name, hours):
    return {"name": name, "plant": {"resources": [{"id": "kiln", "regular_hours": hours}]}}


def what_if(request):
    return what_if_answer(read(request), Control(deadline=time.monotonic() + 60))


def figures(scenario):
    return scenario["saving"], scenario["extra_cost"], scenario["rescued_units"]


@pytest.mark.parametrize("method", ["search", "optimal", "lot_for_lot", "epq"])
def test_hours_are_worth_the_holding_that_they_save(method):
    request = kiln(with_hours("shift", 15), with_hours("repair", [12, 5, 12]), {"name": "same"})
    answer = what_if(request | {"options": {"method": method}})
    shift, repair, same = answer["scenarios"]
    assert answer["base"]["cost"]["total"] == 8 * 3
    assert figures(shift) == (3 * 3, -3 * 3, 0)
    assert [(row["period"], row["before"], row["after"]) for row in shift["changes"]] == [
        ("W1", 8, 5),
        ("W2", 12, 15),
    ]
    assert (repair["status"], figures(repair)) == ("short", (None, 4 * 3, -3))
    assert [(row["id"], row["period"]) for row in repair["promises"]] == [("SO-1", "W3")]
    assert (figures(same), same["changes"], same["promises"]) == ((0, 0, 0), [], [])


def test_with_a_longer_lead_time_lots_start_earlier():
    def plant(lead_time):
        items = made("tile", components={"clay": 1}), bought("clay", lead_time=lead_time)
        return problem_of(*items, demand={"tile": (0, 5, 0, 7)})

    quick, slow = plant(1), plant(2)
    base = Planned(quick, plan_of(quick, tile=[0, 5, 0, 7], clay=[5, 0, 7, 0]))
    assert _schedule_in(slow, base).lots.tolist() == [[0, 5, 0, 7], [5, 7, 0, 0]]


@pytest.mark.parametrize(
    ("stopped", "told"), [("finished",) * 2, ("no_time", "time_limit"), ("solver_failure",) * 2]
)
def test_a_longer_search_that_is_cut_short_says_so(monkeypatch, stopped, told):
    def cut_short(*given, effort=0, **more):
        solution = solve(*given, effort=effort or 1, **more)
        return replace(solution, stop_reason=stopped) if effort > 0.1 else solution

    monkeypatch.setattr("lotplan.what_if.comparison.solve", cut_short)
    assert what_if(kiln(with_hours("repair", [12, 9, 12])))["solver"]["stop_reason"] == told


def test_a_fresh_plan_that_is_left_out_for_lack_of_time_shows_in_the_stop_reason(monkeypatch):
    monkeypatch.setattr(
        "lotplan.what_if.comparison.solve",
        lambda *given, **more: replace(solve(*given, **more), seconds=0.0 if more else 1000.0),
    )
    assert what_if(kiln(with_hours("repair", [12, 9, 12])))["solver"]["stop_reason"] == "time_limit"


@pytest.mark.slow
@pytest.mark.parametrize("factor", [0.9, 3])
def test_a_wide_change_is_planned_no_worse_than_by_itself(factor):
    """With less demand the plan is cheaper than the base, and with far more it is late."""
    sent = json.loads(example_request("battery-base"))
    request = read(sent | {"scenarios": [{"name": "wide", "demand_factor": factor}]})
    control = Control(deadline=time.monotonic() + 600)
    alone = solve(request.scenarios[0].problem, "search", Options(time_limit_seconds=15), control)
    (outcome,) = compare(request.problem, request.scenarios, Options(), control).outcomes
    assert (alone.plan.rank.lateness > 0) == (factor > 1)
    assert not alone.plan.rank.beats(outcome.planned.plan.rank)


@pytest.mark.parametrize("part", ["demand", "enquiry"])
def test_demand_after_the_horizon_is_not_taken_to_be_free(part):
    def row(day):
        return {"item": "tile", "date": day, "quantity": 5}

    request = kiln({"name": "far", part: [row("2027-06-01")]}, demand=[row("2027-01-12")])
    answer = what_if(request | {"periods": {"start": "2027-01-04", "count": 3, "length": "week"}})
    notes = [
        [(entry["id"], entry["amount"]) for entry in side["attention"] if entry["code"] == "after_horizon"]
        for side in (answer["base"], *answer["scenarios"])
    ]
    assert notes == [[], [("tile", 5)]]


def test_a_scenario_may_bring_a_priority_of_its_own():
    urgent = {"id": "SO-2", "item": "pot", "period": "W1", "quantity": 6, "priority": 1}
    (scenario,) = what_if(kiln({"name": "rush", "demand": [urgent]}))["scenarios"]
    assert [(row["id"], row["period"]) for row in scenario["promises"]] == [("SO-1", "W3"), ("SO-2", "W1")]


def test_each_bottleneck_gets_a_tenth_more():
    (scenario,) = what_if(kiln())["scenarios"]
    assert (scenario["bottleneck"], scenario["saving"]) == ("kiln", pytest.approx(1.2 * 3))
    assert what_if(kiln(hours=50))["scenarios"] == []


def test_a_large_plant_has_only_the_scenarios_that_fit_in_memory(monkeypatch):
    monkeypatch.setattr("lotplan.reading.limits.MAX_SCENARIO_PERIODS", 3 * 2 * 3)
    ideas = [with_hours(f"{hours} hours", hours) for hours in (13, 14, 15)]
    assert len(what_if(kiln(*ideas[:2]))["scenarios"]) == 2
    with pytest.raises(RequestError) as refused:
        read_request(json.dumps(kiln(*ideas)).encode())  # before any of them is built
    assert (refused.value.status, refused.value.faults[0].path) == (413, "/scenarios")
    assert "of a plant of this size, and the limit is 2;" in refused.value.faults[0].message


def test_an_enquiry_gets_what_the_orders_leave():
    asked = {"name": "ask", "enquiry": [{"id": "Q", "item": "pot", "period": "W1", "quantity": 9}]}
    (scenario,) = what_if(kiln(asked))["scenarios"]
    assert [
        (row["id"], row["on_time_quantity"], row["period"], row["priority"]) for row in scenario["promises"]
    ] == [("Q", 4, "W3", None)]


@pytest.mark.parametrize(
    ("name", "method"),
    [("bottling", "lot_for_lot"), ("joinery", "epq"), ("dairy", "epq"), ("sites", "search")],
)
def test_an_enquiry_for_which_there_is_room_costs_what_an_order_would(name, method):
    sent = json.loads(example_request(name))
    problem = read(sent).problem
    row = {"item": problem.demand_rows[0].item, "period": problem.periods[len(problem.periods) // 3]}
    ideas = [{"name": part, part: [row | {"id": "Q", "quantity": 3}]} for part in ("enquiry", "demand")]
    asked, ordered = what_if(sent | {"scenarios": ideas, "options": {"method": method}})["scenarios"]
    assert (asked["extra_cost"], asked["rescued_units"]) == (ordered["extra_cost"], 0)


def test_an_enquiry_is_not_charged_for_hurrying_others():
    demand = [{"item": "tile", "period": period, "quantity": 1} for period in ("W1", "W2")]
    asked = {"name": "ask", "enquiry": [{"id": "Q", "item": "pot", "period": "W3", "quantity": 2}]}
    request = kiln(asked, demand=demand, backlog_cost=1)
    request["plant"]["items"][0]["make"] = {"setup_cost": 50, "lead_time": 0}
    answer = what_if(request)
    assert answer["base"]["cost"]["total"] == 50 + 1  # the first tile waits for the second
    assert figures(answer["scenarios"][0]) == (0, 0, 0)


@pytest.mark.parametrize("seed", range(8))
def test_more_hours_never_harm_and_an_enquiry_delays_nobody(seed):
    problem = random_problem(seed)
    longer = tuple(replace(own, overtime_hours=1e4) for own in problem.plant.resources)
    enquiry = (Demand(problem.plant.items[0].id, problem.periods[-1], 25, id="Q"),)
    scenarios = [
        Scenario("hours", replace(problem, plant=replace(problem.plant, resources=longer)), ()),
        Scenario("same", replace(problem), ()),
        Scenario("enquiry", problem, enquiry),
    ]
    base, _, outcomes, _ = compare(problem, scenarios, Options(), Control(deadline=time.monotonic() + 60))
    hours, same, asked = (outcome.planned.plan for outcome in outcomes)
    assert not base.plan.rank.beats(hours.rank)
    assert same.rank == base.plan.rank
    assert (asked.flows.late_by_priority[:-1].sum(axis=0) <= base.plan.flows.late + 1e-5).all()


def test_the_workbook_has_a_row_for_each_scenario():
    book = openpyxl.load_workbook(io.BytesIO(write_what_if(what_if(kiln(with_hours("=shift", 15))))))
    assert [row[:3] for row in book["What if"].values] == [
        ("scenario", "status", "saving"),
        ("base", "feasible", None),
        ("=shift", "feasible", 9),
    ]
    assert book["What if"]["A3"].data_type == "s"
    assert [row[:2] for row in book["Changes"].values][1:] == [("=shift", "tile")] * 2


@pytest.mark.parametrize("is_remote", [False, True])
def test_the_command_takes_scenarios_and_an_enquiry(tmp_path, monkeypatch, request, is_remote):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kiln.json").write_text(json.dumps(kiln()))
    (tmp_path / "ideas.json").write_text(json.dumps([with_hours("shift", 15)]))
    where = f"--url {request.getfixturevalue('server').url}" if is_remote else ""
    line = f"what-if kiln.json --scenarios ideas.json --enquiry pot W1 9 -o ideas.xlsx {where}"
    result = CliRunner().invoke(main, line, catch_exceptions=False)
    assert result.exit_code == 0
    assert result.stdout.splitlines()[2].split() == ["shift", "feasible", "15.00", "100%", "0", "9.00", "2"]
    assert "9 of pot, due W1: ships W3, 4 of it on time" in result.stdout
    assert (tmp_path / "ideas.xlsx").exists()
