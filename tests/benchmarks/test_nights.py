from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks.nights import PLANTS, Surprises, draw_surprises, live_through, planner, with_service_terms
from benchmarks.run import main
from lotplan.domain import Order
from tests.support.build import bought, problem_of
from tests.support.solving import generated

PLANT = problem_of(
    bought("A", lead_time=1, order_cost=100, holding_cost=1, backlog_cost=7),
    demand={"A": (0,) * 5},
    opening_stock={"A": 12},
)
FORECASTS = np.array([[[10, 20, 30]], [[25, 30, 40]], [[28, 40, 50]]], float)


def on_night(*missed):
    return np.array([[night in missed for night in range(3)]])


def test_each_night_begins_where_the_last_one_left_off():
    plans = iter([{"P1": 18, "P2": 30}, {"P2": 30, "P3": 40}, {"P3": 43, "P4": 50}])
    asked = []

    def plan(problem):
        data = problem.coefficients
        asked.append(
            (*data.opening_stock, *data.demand.tolist(), *data.receipts.tolist(), problem.previous_orders)
        )
        return tuple(Order("A", *lot) for lot in next(plans).items())

    outcome = live_through(PLANT, Surprises(FORECASTS, on_night(1)), plan)
    assert asked == [
        (12, [10, 20, 30], [0, 0, 0], None),
        (2, [25, 30, 40], [0, 18, 0], (Order("A", "P2", 30),)),
        (0, [23 + 28, 40, 50], [18 + 30, 0, 0], (Order("A", "P3", 40),)),
    ]
    assert outcome.nights.cost.total == 3 * 100 + 2 * 1 + (23 + 3) * 7
    assert (outcome.whole.status, outcome.whole.cost.total) == ("feasible", outcome.nights.cost.total + 100)
    assert outcome.on_time == pytest.approx(1 - (23 + 3) / (10 + 25 + 28))
    assert outcome.changed_share == 1 / 2


def test_stock_that_is_bought_ahead_is_not_held_against_a_policy():
    exact = np.array([[[12, 10, 10]], [[10, 10, 10]], [[10, 10, 10]]], float)
    each, batched = (
        live_through(PLANT, Surprises(exact, on_night()), planner(method, False, 5))
        for method in ("lot_for_lot", "search")
    )
    assert (each.nights.cost.total, each.whole.cost.total) == (3 * 100, 4 * 100)
    assert each.whole.lots.sum() == batched.whole.lots.sum() == 40
    assert batched.whole.cost.total < each.whole.cost.total


def test_a_receipt_can_be_late_twice():
    outcome = live_through(PLANT, Surprises(FORECASTS, on_night(1, 2)), planner("lot_for_lot", False, 5))
    assert outcome.whole.flows.late.tolist() == [[0, 23, 23 + 28, 0, 0]]
    assert not outcome.whole.flows.stock[0, 1:].any()


@pytest.mark.parametrize("name", PLANTS)
def test_the_history_has_the_stock_that_each_night_began_with(name):
    problem = with_service_terms(generated(replace(PLANTS[name], periods=14)))
    plan, openings = planner("lot_for_lot", False, 5), []

    def watched(asked):
        openings.append(asked.coefficients.opening_stock)
        return plan(asked)

    outcome = live_through(problem, draw_surprises(problem, 6, error=0.1, late=0.2, seed=1), watched)
    assert pytest.approx(np.array(openings[1:]), abs=1e-4) == outcome.nights.flows.stock[:, :-1].T
    assert not outcome.whole.breaches.component_shortage.any()


def test_a_forecast_gets_better_as_its_period_nears():
    problem = problem_of(bought("A"), demand={"A": (1000,) * 309})
    surprises = draw_surprises(problem, 300, error=0.05, late=0.1, seed=1)
    forecasts = surprises.forecasts[:, 0] / 1000
    assert forecasts.std(axis=0) == pytest.approx(0.05 * np.sqrt(np.arange(10)), rel=0.2)
    assert (forecasts[1:, :-1] - forecasts[:-1, 1:]).std() == pytest.approx(0.05, rel=0.1)
    assert (forecasts.mean(), surprises.missed.mean()) == pytest.approx((1, 0.1), abs=0.04)


def test_the_runner_sets_the_policies_side_by_side():
    arguments = [
        "nights",
        "--only",
        "packaging-*",
        "--nights",
        "2",
        "--seconds",
        "1",
        "--error",
        "0",
        "--late",
        "0",
    ]
    output = CliRunner().invoke(main, arguments, catch_exceptions=False).output
    rows = [line.strip("| ").split(" | ") for line in output.splitlines()[2:]]
    assert [row[1] for row in rows] == ["lot for lot", "fresh", "stable"]
    assert rows[0][4].startswith("+")
