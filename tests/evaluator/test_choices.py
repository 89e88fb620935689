"""Sources, families, runs, carry-over, unmet demand and frozen lots, against values worked out by hand."""

import numpy as np
import pytest

from lotplan.diagnosis import find_violations
from lotplan.domain import Family, Operation, Order, PriceBreak, Resource, Schedule, SetUp
from lotplan.evaluator import evaluate
from tests.support.build import bought, made, plan_of, problem_of, sourced


def costs(plan):
    return {name: pytest.approx(cost) for name, cost in plan.cost._asdict().items() if cost}


def broken(problem, carried=(), **lots):
    plan = plan_of(problem, carried, **lots)
    return [(v.code, v.id, v.period, v.amount) for v in find_violations(problem, plan)]


def press(name="press", **fields):
    return Resource(id=name, **{"regular_hours": 100, "carry_over": True} | fields)


def test_each_source_has_its_own_costs_parts_and_rules():
    own = made("own", components={"steel": 2}, setup_cost=30, unit_cost=1, min_lot=5)
    acme = bought("acme", order_cost=7, unit_cost=4, lead_time=1, lot_multiple=2)
    problem = problem_of(
        sourced("lid", own, acme, holding_cost=1),
        sourced("steel", bought("north"), bought("south"), holding_cost=3),
        demand={"lid": (0, 9)},
        opening_stock={"steel": 11},
    )
    assert costs(plan_of(problem, lid__own=(5, 0), lid__acme=(4, 0))) == {
        "ordering": 7,
        "setup": 30,
        "variable": 5 * 1 + 4 * 4,
        "product_holding": 5,
        "material_holding": 2 * 3,
    }
    assert broken(problem, lid__own=(4, 0), lid__acme=(6, 0)) == [("lot_size", "lid", "P1", 4)]


@pytest.mark.parametrize(("lot", "runs"), [(10, 1), (10.000001, 1), (10.01, 2), (30, 3)])
def test_each_run_pays_its_set_up_hours_and_scrap(lot, runs):
    rules = {"setup_cost": 50, "setup_hours": 4, "scrap_per_run": 2, "scrap_cost": 3, "components": {"B": 1}}
    items = made("A", on="press", max_lot=10, **rules), bought("B", max_lot=10, order_cost=7)
    plan = plan_of(problem_of(*items, resources=[press()], demand={"A": (0,)}), A=lot, B=lot)
    assert costs(plan) == {"setup": 50 * runs, "defects": 6 * runs, "ordering": 7 * runs}
    assert (plan.flows.used[1, 0], plan.flows.hours[0, 0]) == pytest.approx((lot + 2 * runs, lot + 6 * runs))


def test_a_family_is_paid_once_in_each_period_in_which_a_member_starts():
    red = Family(id="red", order_cost=(100, 200, 400), setup_cost=10, setup_hours={"press": 3})
    items = made("A", on="press", family="red", setup_cost=1, max_lot=1), bought("B", family="red")
    problem = problem_of(*items, families=[red], resources=[press()], demand={"A": (0, 0, 0)})
    plan = plan_of(problem, A=(2, 0, 0), B=(1, 0, 1))
    assert costs(plan) == {"ordering": 100 + 400, "setup": 2 * 10 + 2 * 1}
    assert plan.flows.hours.tolist() == [[2 + 3, 0, 3]]


def test_a_carried_lot_spares_its_first_run_and_its_family():
    item = made("A", on="press", family="red", max_lot=10, setup_cost=50, setup_hours=4, scrap_per_run=1)
    red = Family(id="red", setup_cost=7, setup_hours={"press": 2})
    problem = problem_of(item, families=[red], resources=[press()], demand={"A": (0, 0)})
    plan = plan_of(problem, [("A", "P2")], A=(10, 20))
    assert (costs(plan), plan.status) == ({"setup": 50 + 7 + 50}, "feasible")
    assert plan.flows.hours.tolist() == [[10 + 1 + 4 + 2, 20 + 1 + 4]]


@pytest.mark.parametrize(
    ("resource", "lots", "carried", "wrong"),
    [
        ({}, {"A": (1, 0, 1)}, ["A3"], []),
        ({"carry_over": False}, {"A": (1, 1, 0)}, ["A2"], ["A2"]),
        ({}, {"A": (0, 1, 0)}, ["A2"], ["A2"]),
        ({"set_up_for": SetUp("A")}, {"A": (0, 1, 0)}, ["A2"], []),
        ({"set_up_for": SetUp("B")}, {"A": (0, 1, 0)}, ["A2"], ["A2"]),
        ({}, {"A": (1, 0, 1), "B": (0, 1, 0)}, ["A3"], ["A3"]),
        ({}, {"A": (1, 1, 0), "B": (1, 1, 0)}, ["A2", "B2"], ["A2", "B2"]),
        ({}, {"A": (1, 1, 1)}, ["A2", "A3"], []),
        ({}, {"A": (1, 1, 1), "B": (0, 1, 0)}, ["A2", "A3"], ["A3"]),
        ({}, {"A": (1, 1, 0), "B": (0, 1, 1)}, ["A2", "B3"], []),
        ({}, {"C": (1, 1, 0)}, ["C2"], ["C2"]),
    ],
)
def test_when_a_set_up_may_be_carried_over(resource, lots, carried, wrong):
    items = made("A", on="press"), made("B", on="press"), made("C")
    problem = problem_of(*items, resources=[press(**resource)], demand={"A": (0, 0, 0)})
    found = broken(problem, [(item, f"P{t}") for item, t in carried], **lots)
    assert found == [("carry_over", item, f"P{t}", 1) for item, t in wrong]


def test_a_set_up_must_be_kept_on_every_resource_and_is_priced_as_written():
    both = made("A", setup_cost=50, operations=(Operation(resource="press"), Operation(resource="oven")))
    problem = problem_of(
        both, made("B", on="oven"), resources=[press(), press("oven")], demand={"A": (0, 0, 0)}
    )
    lots = {"A": (1, 0, 6), "B": (0, 1, 0)}
    assert broken(problem, [("A", "P3")], **lots) == [("carry_over", "A", "P3", 6)]
    assert costs(plan_of(problem, [("A", "P3")], **lots)) == {"setup": 50}


def test_lead_times_and_maximums_by_start_period():
    item = bought("A", lead_time=(2, 1, 1), max_per_period=(None, 0, None))
    problem = problem_of(item, demand={"A": (0, 0, 0)})
    assert plan_of(problem, A=(900, 2, 4)).flows.arrivals.tolist() == [[0, 0, 902]]
    assert broken(problem, A=(900, 2, 4)) == [("lot_size", "A", "P2", 2), ("beyond_horizon", "A", "P3", 4)]


def test_unmet_demand_pays_backlog_to_the_end_and_its_own_price():
    problem = problem_of(bought("A", backlog_cost=2, unmet_cost=100), demand={"A": (5, 0, 1)})
    plan = plan_of(problem, A=(0, 3, 0))
    assert (costs(plan), plan.status) == ({"backlog": 2 * (5 + 2 + 3) + 100 * 3}, "feasible")


@pytest.mark.parametrize(("lot", "price"), [(19, 4), (20, 3), (50, 2)])
def test_a_price_holds_for_all_units_of_the_lot(lot, price):
    breaks = PriceBreak(min_quantity=50, unit_cost=2), PriceBreak(min_quantity=20, unit_cost=3)
    problem = problem_of(bought("A", unit_cost=4, order_cost=9, price_breaks=breaks), demand={"A": (0,)})
    assert costs(plan_of(problem, A=lot)) == {"variable": lot * price, "ordering": 9}


@pytest.mark.parametrize(
    ("lots", "expected"),
    [((8, 6, 0, 11), []), ((3, 6, 0, 0), [("P1", 5)]), ((8, 16, 10, 0), [("P2", 10), ("P3", 10)])],
)
def test_a_frozen_lot_is_the_larger_of_the_previous_and_the_firm_one(lots, expected):
    problem = problem_of(
        bought("A", min_lot=10),
        demand={"A": (0, 0, 0, 0)},
        previous_orders=(Order("A", "P1", 8), Order("A", "P2", 2), Order("A", "P4", 30)),
        firm_orders=(Order("A", "P1", 3), Order("A", "P2", 6)),
        frozen_periods=3,
    )
    assert broken(problem, A=lots) == [("frozen", "A", *lot) for lot in expected]


def test_a_purchase_spread_over_its_prices_is_judged_as_one_order():
    breaks = (PriceBreak(min_quantity=20, unit_cost=2),)
    problem = problem_of(bought("A", unit_cost=4, max_per_period=30, price_breaks=breaks), demand={"A": (0,)})
    within, beyond = (evaluate(problem, Schedule.of(np.array([[first], [20.0]]))) for first in (5.0, 20.0))
    assert (within.status, within.cost.total, within.lots.tolist()) == ("feasible", 50, [[0], [25]])
    assert beyond.breaches.lot_size.tolist() == [[0], [40]]
