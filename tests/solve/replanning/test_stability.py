import time
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.plants.spec import Spec
from lotplan.domain import Order
from lotplan.evaluator import differs
from lotplan.solve.replanning import change_minimiser
from lotplan.solve.strategy import Strategy
from tests.support.build import made, problem_of
from tests.support.solving import generated, solved

pytestmark = pytest.mark.slow

NEAR = 4

both_routes = pytest.mark.parametrize("method", ["search", "optimal"])


@pytest.fixture(scope="module")
def last_night():
    problem = generated(Spec("single-level", 12, 12, 0.85, seed=3))
    return problem, solved(problem, "search").plan  # a hasty plan may be dearer than any allowance


@pytest.fixture(scope="module")
def tonight(last_night):
    """The far half of the demand has moved by up to 25%."""
    (problem, plan), rng = last_night, np.random.default_rng(1)
    far = problem.periods[6:]
    demand = tuple(
        row._replace(quantity=round(row.quantity * rng.uniform(0.75, 1.25))) if row.period in far else row
        for row in problem.demand_rows
    )
    return replace(problem, demand_rows=demand, previous_orders=problem.orders(plan.schedule))


def near_changes(problem, plan):
    return np.count_nonzero(differs(problem.previous.lots, plan.lots)[:, :NEAR])


@both_routes
def test_its_own_answer_changes_nothing(last_night, method):
    problem, plan = last_night
    again = replace(problem, previous_orders=problem.orders(plan.schedule))
    assert solved(again, method, 2, stability=0.03).plan.lots.tolist() == plan.lots.tolist()


@both_routes
def test_fewer_near_lots_change_for_no_more_than_the_allowance(tonight, method):
    fresh = solved(replace(tonight, previous_orders=None), "search").plan
    steady = solved(tonight, method, stability=0.02, gap=0.05).plan  # so wide that no clock ends the solve
    assert steady.status == "feasible"
    assert near_changes(tonight, steady) < near_changes(tonight, fresh) / 2
    assert steady.cost.total <= 1.02 * fresh.cost.total


def grown(**holding_costs):
    """Last night each item had one lot for two periods. That costs 10 × its holding cost, to save 100."""
    return problem_of(
        *(made(name, setup_cost=100, holding_cost=cost) for name, cost in holding_costs.items()),
        demand=dict.fromkeys(holding_costs, (10, 10, 0, 12)),
        previous_orders=tuple(
            Order(name, *lot) for name in holding_costs for lot in [("P1", 20), ("P4", 10)]
        ),
    )


def test_a_slow_fresh_search_leaves_time_for_a_steady_plan(monkeypatch):
    plan_afresh = Strategy.plan_afresh

    def slowly(self, send, deadline):
        best = plan_afresh(self, send, deadline)
        time.sleep(max(0, deadline - time.monotonic()))
        return best

    monkeypatch.setattr(Strategy, "plan_afresh", slowly)
    assert solved(grown(A=11), "optimal", 4, stability=0.05).plan.lots.tolist() == [[20, 0, 0, 12]]


@both_routes
def test_a_steady_plan_that_is_too_dear_gives_way_only_as_far_as_it_must(monkeypatch, method):
    # The survey then keeps both items' lots, for 10 + 90.
    monkeypatch.setattr(change_minimiser, "PARAMS", change_minimiser.PARAMS._replace(prices=1))
    plan = solved(grown(A=11, B=19), method, stability=0.02).plan
    assert plan.lots.tolist() == [[20, 0, 0, 12], [10, 10, 0, 12]]


@both_routes
@pytest.mark.parametrize(("stability", "lots"), [(0, [20, 0]), (0.04, [20, 0]), (0.06, [10, 10])])
def test_the_allowance_is_a_share_of_the_cost_that_planning_can_change(method, stability, lots):
    """One lot costs 100 + 90, and two 200, which is 5.3% more."""
    problem = problem_of(
        made("A", setup_cost=100, holding_cost=9, unit_cost=1000),
        demand={"A": (10, 10)},
        previous_orders=(Order("A", "P1", 10), Order("A", "P2", 10)),
    )
    solution = solved(problem, method, stability=stability)
    assert solution.plan.lots.tolist() == [lots]
    assert solution.optimal == (method == "optimal" and lots == [20, 0])


@both_routes
def test_no_allowance_keeps_a_plan_that_is_short(method):
    problem = problem_of(
        made("A", setup_cost=100), demand={"A": (10, 15)}, previous_orders=(Order("A", "P1", 20),)
    )
    assert solved(problem, method, stability=1).plan.status == "feasible"


@pytest.mark.parametrize("method", ["search", "optimal", "epq", "lot_for_lot"])
def test_a_frozen_zone_is_kept_though_it_is_dear(method):
    problem = problem_of(
        made("A", setup_cost=100, holding_cost=0.1),
        demand={"A": (5, 5, 5, 20)},
        firm_orders=(Order("A", "P1", 12),),
        previous_orders=(Order("A", "P1", 8), Order("A", "P3", 9), Order("A", "P4", 30)),
        frozen_periods=3,
    )
    plan = solved(problem, method, stability=0).plan
    assert (plan.status, plan.lots.tolist()) == ("feasible", [[12, 0, 9, 14]])
