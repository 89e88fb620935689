import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from benchmarks.plants.spec import Spec
from lotplan.domain import METHODS, Order, Resource, Schedule
from lotplan.evaluator import evaluate, exceeds
from lotplan.solve.engines import Cbc
from lotplan.solve.lots.tidy import tidy
from lotplan.solve.messages import Found
from lotplan.solve.ranks import COST
from lotplan.solve.replanning.warm_start import fit_warm_start
from lotplan.solve.search import planner
from lotplan.solve.solution import Bound
from lotplan.solve.strategy import Strategy
from lotplan.solve.timesheet import charged_to
from tests.support.build import bought, made, problem_of
from tests.support.plants import EVERYTHING, FEATURES, FORCING, random_problem
from tests.support.solving import generated, solved

# Wagner and Whitin (1958), whose least cost is 864.
WAGNER_WHITIN = problem_of(
    made("part", holding_cost=1, setup_cost=(85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114)),
    demand={"part": (69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56)},
)


def briefly(problem, seconds=1.5, **options):
    """A search with the counted work of a short limit, which no load can cut short."""
    return solved(problem, "search", seconds, control={"deadline": time.monotonic() + 600}, **options)


@pytest.fixture(scope="module")
def battery():
    return generated(Spec("battery", 54, 12, 0.5))


@pytest.mark.parametrize("engine", ["auto", "cbc"])
def test_a_published_optimum_is_found_and_proven(engine):
    solution = solved(WAGNER_WHITIN, "optimal", engine=engine)
    assert solution.plan.lots.tolist() == [[98, 0, 97, 0, 121, 0, 0, 112, 0, 67, 135, 0]]
    assert (solution.status, solution.plan.cost.total) == ("optimal", 864)
    assert solution.bound_engine == {"auto": "highs", "cbc": "cbc"}[engine]  # the relaxation alone proves it


@pytest.mark.parametrize("seed", range(8))
def test_every_method_keeps_the_rules_and_its_place(seed):
    problem = random_problem(
        1000 + seed,
        items=3,
        periods=4,
        without=FORCING if seed % 2 else (),
        only=EVERYTHING if seed % 3 else FEATURES,
    )
    solutions = {method: solved(problem, method, 60) for method in METHODS}
    ranks = {method: solution.plan.rank for method, solution in solutions.items()}
    for solution in solutions.values():
        plan, breaches = solution.plan, solution.plan.breaches
        assert evaluate(problem, plan.schedule).rank == plan.rank
        assert np.allclose(tidy(problem.coefficients, plan.schedule).lots, plan.lots), (
            "something unneeded is made"
        )
        assert not (breaches.lot_size.any() or breaches.beyond_horizon.any() or breaches.firm_order.any())
        assert not (breaches.carry_over.any() or breaches.frozen.any())
        assert plan.status != "infeasible" or not seed % 2
    assert not any(ranks[other].beats(ranks["search"]) for other in ("epq", "lot_for_lot"))
    assert not ranks["search"].beats(ranks["optimal"])
    optimal = solutions["optimal"]
    assert (optimal.lower_bound is None) == (optimal.plan.status == "infeasible")
    assert optimal.lower_bound is None or not exceeds(optimal.lower_bound, ranks["optimal"].cost)


def test_the_search_repeats_itself(battery):
    first, second = (briefly(battery) for _ in range(2))
    assert (first.stop_reason, first.plan.lots.tolist()) == ("finished", second.plan.lots.tolist())
    assert first.plan.cost.total < 0.9 * solved(battery, "lot_for_lot").plan.cost.total


@pytest.mark.parametrize("method", METHODS)
def test_no_time_at_all_still_gives_a_plan(battery, method):
    assert solved(battery, method, 0.001).status == "feasible"


@pytest.mark.parametrize("seed", [1, 5])
def test_a_large_plan_that_nearly_fits_is_not_left_short(monkeypatch, seed):
    monkeypatch.setattr(planner, "QUANTITIES", planner.QUANTITIES._replace(large=0))
    problem = generated(Spec("packaging", 60, 12, 0.85, seed=seed))
    assert briefly(problem, 5).status == "feasible"


def test_scarce_hours_go_to_the_heavier_demand():
    problem = problem_of(
        made("light", on="press"),
        made("heavy", on="press", shortage_weight=5),
        resources=[Resource(id="press", regular_hours=10)],
        demand={"light": (8,), "heavy": (8,)},
    )
    for method in ("search", "optimal"):
        solution = solved(problem, method)
        assert (solution.status, solution.plan.lots.tolist()) == ("short", [[2], [8]])
    assert solution.lateness_bound == pytest.approx(6)


def test_nothing_is_made_to_use_up_dear_stock():
    problem = problem_of(
        made("ring", components={"gold": 1}, holding_cost=0.1),
        bought("gold", holding_cost=9),
        opening_stock={"gold": 100},
        demand={"ring": (0, 10)},
    )
    solution = solved(problem, "optimal")
    assert (solution.status, solution.plan.lots.tolist()) == ("optimal", [[10, 0], [0, 0]])


def test_a_warm_start_is_never_lost(battery):
    good = briefly(battery).plan
    orders = battery.orders(good.schedule)
    solution = solved(battery, "optimal", 0.01, warm_start=orders)
    assert (solution.plan_engine, solution.warnings) == ("warm_start", ())
    assert solution.plan.cost.total == pytest.approx(good.cost.total)


@pytest.mark.parametrize("seed", range(4))
def test_any_warm_start_gives_a_plan_that_keeps_the_rules(seed):
    problem = random_problem(seed, items=6, periods=6, only=EVERYTHING, without=FORCING)
    random = np.random.default_rng(seed)
    cells = [(item, period) for item in problem.item_index for period in problem.periods]
    hint = tuple(Order(*cell, random.uniform(1, 300)) for cell in cells if random.random() < 0.4)
    solution = briefly(problem, warm_start=hint)
    assert (solution.stop_reason, solution.plan.rank.excess) == ("finished", 0)
    assert np.allclose(tidy(problem.coefficients, solution.plan.schedule).lots, solution.plan.lots)


def test_a_warm_start_that_is_too_small_keeps_its_set_ups():
    plan, warnings = fit_warm_start(
        WAGNER_WHITIN, WAGNER_WHITIN.schedule([Order("part", "P1", 200), Order("part", "P7", 200)]), np.inf
    )
    assert [warning.code for warning in warnings] == ["warm_start"]
    assert plan.lots.tolist() == [[282, 0, 0, 0, 0, 0, 348, 0, 0, 0, 0, 0]]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "signal 9"),
        (lambda: np.ones(10**9), "out of memory"),
        (lambda: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_failed_proof_leaves_the_plan_of_the_search(monkeypatch, fault, words):
    monkeypatch.setattr(Strategy, "prove_and_improve", lambda *_: fault())
    solution = solved(WAGNER_WHITIN, "optimal", 1, control={"memory_limit": 2**30}, may_fail=True)
    assert (solution.stop_reason, solution.plan.cost.total) == ("solver_failure", 864)
    assert words in solution.warnings[0].message


def test_a_bound_that_a_plan_refutes_is_not_passed_on(monkeypatch):
    def lie(self, send):
        send(Bound(COST, 900.0, self.start.rank, "highs"))
        time.sleep(60)

    monkeypatch.setattr(Strategy, "prove_and_improve", lie)
    solution = solved(WAGNER_WHITIN, "optimal", 1)
    assert (solution.status, solution.lower_bound, solution.stop_reason) == ("feasible", None, "time_limit")


def test_a_default_solve_accounts_for_each_engine_and_cbc_is_one(battery, monkeypatch, tmp_path):
    branch, has_branched = Cbc.branch, tmp_path / "branched"

    def branch_and_tell(self, task):
        outcome = branch(self, task)
        has_branched.touch()
        return outcome

    monkeypatch.setattr(Cbc, "branch", branch_and_tell)
    began = os.times()
    solution = solved(battery, "optimal", 60, control={"interrupted": has_branched.exists})
    ended = os.times()
    spent = ended.children_user + ended.children_system - began.children_user - began.children_system
    engines = {use.name: use for use in solution.engines}
    assert engines.keys() >= {"search", "cbc", "highs"}
    assert sum(use.seconds for use in solution.engines) == pytest.approx(spent, abs=0.1)
    assert engines["search"].better_plans > 0


def test_only_a_plan_that_is_better_counts_for_its_engine(monkeypatch):
    def find(self, send):
        self.timesheets["search"].open("search")
        for engine, lots in ("cbc", [20, 0, 20, 0]), ("search", [30, 0, 0, 10]), ("cbc", [40, 0, 0, 0]):
            with charged_to(engine):
                send(Found(Schedule.of(np.array([lots], float)), engine))

    monkeypatch.setattr(Strategy, "search", find)
    problem = problem_of(made("part", holding_cost=1, setup_cost=100), demand={"part": (10,) * 4})
    solution = solved(problem, "search")
    assert {use.name: use.better_plans for use in solution.engines} == {"search": 0, "cbc": 2}
    assert (solution.plan_engine, solution.plan.cost.total) == ("cbc", 100 + 30 + 20 + 10)


def test_the_caller_hears_of_each_plan_that_would_be_the_answer():
    plans = []
    solution = solved(WAGNER_WHITIN, "search", control={"on_plan": plans.append})
    costs = [plan.cost.total for plan in plans]
    assert len(costs) > 1 and costs == sorted(set(costs), reverse=True)
    assert plans[-1] is solution.plan


def in_new_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout


def test_cbc_alone_is_enough():
    code = """
import sys
sys.modules["highspy"] = None
from tests.support.plants import random_problem
from tests.support.solving import solved
solution = solved(random_problem(2, only={"components", "resources"}, tightness=0), "optimal")
print(solution.status, solution.bound_engine)
"""
    assert in_new_python(code).split() in (["optimal", "cbc"], ["optimal", "tree"])


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the cap")
def test_cbc_is_loaded_before_any_memory_is_capped():
    code = """
from pathlib import Path
from lotplan.runtime.preparation import prepare
prepare()
print("libCbc" in Path("/proc/self/maps").read_text())
"""
    assert in_new_python(code).split() == ["True"]


def test_no_request_waits_for_a_compile():
    code = """
import gc
from numba.core.dispatcher import Dispatcher
from lotplan.runtime.preparation import prepare
prepare()
entries = [f for f in gc.get_objects() if isinstance(f, Dispatcher) and f.targetoptions.get("nogil")]
print(*(len(f.signatures) for f in entries))
"""
    assert set(in_new_python(code).split()) == {"1"}
