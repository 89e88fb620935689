import numpy as np
import pytest

from lotplan.diagnosis.actions.receipts import find_actions
from lotplan.domain import Demand, Receipt, Resource, Stock
from lotplan.evaluator import evaluate
from tests.support.build import bought, made, plan_of, problem_of, sourced
from tests.support.plants import EVERYTHING, random_problem
from tests.support.requests import random_schedule


def advice(problem, **lots):
    return [(a.action, a.item, a.period, a.to) for a in actions(problem, **lots)]


def actions(problem, **lots):
    return find_actions(problem, plan_of(problem, **lots).flows)


def test_one_order_is_wanted_sooner_one_later_and_one_never():
    problem = problem_of(
        bought("A", holding_cost=1, backlog_cost=7, lead_time=4),
        demand={"A": (10, 0, 0, 10)},
        receipts=(Receipt("A", "P3", 10, "PO-2"), Receipt("A", "P2", 10, "PO-1"), Receipt("A", "P4", 4)),
    )
    assert [action[:8] for action in actions(problem)] == [
        ("expedite", "A", "PO-1", "P2", "P1", 10, 70, 0),
        ("defer", "A", "PO-2", "P3", "P4", 10, 10, 0),
        ("cancel", "A", None, "P4", None, 4, 4, 0),
    ]


def test_receipts_of_one_period_are_needed_in_turn():
    numbered = Receipt("A", "P1", 10, "PO-1"), Receipt("A", "P1", 10, "PO-2")
    problem = problem_of(
        bought("A"), demand={"A": (10, 1)}, receipts=(Receipt("A", "P1", 2), *numbered, Receipt("A", "P1", 3))
    )
    assert [a[:6] for a in actions(problem)] == [
        ("defer", "A", "PO-2", "P1", "P2", 10),
        ("cancel", "A", None, "P1", None, 5),
    ]


@pytest.mark.parametrize(("stock", "expected"), [(4.9, "P1"), (5, "P3"), (15, None)])
def test_safety_stock_is_a_need(stock, expected):
    problem = problem_of(
        bought("A", safety_stock=5),
        demand={"A": (0, 0, 10)},
        receipts={"A": (0, 20, 0)},
        opening_stock={"A": stock},
    )
    assert [a.to for a in actions(problem)] == [expected]


def assembly(receipts, **rules):
    """Ten of A are wanted in P2, so they should start in P1."""
    return problem_of(
        made("A", lead_time=1, components={"frame": 1, "bolt": 4}, **{"backlog_cost": 100} | rules),
        made("frame", components={"steel": 2}),
        bought("steel", lead_time=9),
        bought("bolt", lead_time=9, holding_cost=1),
        bought("paint", holding_cost=2, unit_cost=1000),
        resources=[Resource(id="line", regular_hours=(0, 0, 0, 99, 99))],
        demand={"A": (0, 10, 0, 0, 0)},
        receipts={"steel": (0, 0, 0, 20, 0), "bolt": (40, 0, 0, 0, 0)} | receipts,
    )


LATE_LOTS = {"A": (0, 0, 0, 10, 0), "frame": (0, 0, 0, 10, 0)}


def test_an_order_three_periods_late_comes_first_and_the_other_parts_stay():
    found = actions(assembly({"paint": (50, 0, 0, 0, 0)}), **LATE_LOTS)
    assert [(a.action, a.item, a.to, a.cost_at_stake) for a in found] == [
        ("expedite", "steel", "P1", 3 * 10 * 100),
        ("cancel", "paint", None, 5 * 50 * 2),
    ]


def test_a_shortage_outranks_any_cost():
    found = actions(assembly({"paint": (1e6, 0, 0, 0, 0)}, backlog_cost=None, shortage_weight=2), **LATE_LOTS)
    assert [(a.item, a.shortage_at_stake) for a in found] == [("steel", 3 * 10 * 2), ("paint", 0)]


def test_a_receipt_too_late_for_any_lot_is_expedited_and_not_cancelled():
    assert advice(assembly({"steel": (0, 0, 0, 0, 20)})) == [("expedite", "steel", "P5", "P1")]


def test_nothing_is_expedited_for_a_parent_that_could_not_start_sooner():
    assert advice(assembly({}, on="line"), **LATE_LOTS) == [("defer", "bolt", "P1", "P4")]


def test_a_parent_that_is_late_with_its_parts_at_hand_uses_them_as_planned():
    problem = assembly({"steel": (20, 0, 0, 0, 0), "bolt": (40, 0, 0, 0, 1)})
    assert advice(problem, **LATE_LOTS) == [
        ("defer", "bolt", "P1", "P4"),
        ("cancel", "bolt", "P5", None),
        ("defer", "steel", "P1", "P4"),
    ]


def test_a_rush_order_that_bridges_the_wait_is_at_stake():
    item = sourced(
        "A", bought("usual", unit_cost=1, lead_time=9), bought("rush", unit_cost=20, order_cost=50)
    )
    problem = problem_of(item, demand={"A": (10, 0, 0)}, receipts={"A": (0, 0, 10)})
    assert [a.cost_at_stake for a in actions(problem, A__rush=(10, 0, 0))] == [50 + 10 * 20]


def test_no_receipt_is_put_off_past_the_plans_own_need():
    for seed in range(150):
        problem = random_problem(seed, only=EVERYTHING)
        data, flows = problem.coefficients, evaluate(problem, random_schedule(problem, seed)).flows
        need = np.cumsum(data.demand + flows.used, axis=1) + data.safety_stock - flows.noise
        moved, labels = data.receipts.copy(), problem.period_index
        for action in find_actions(problem, flows):
            assert action.cost_at_stake >= 0 and action.shortage_at_stake >= 0, seed
            moved[problem.item_index[action.item], labels[action.period]] -= action.quantity
            if action.to:
                moved[problem.item_index[action.item], labels[action.to]] += action.quantity
        most = data.opening_stock + data.receipts.sum(axis=1)
        given = data.opening_stock[:, None] + np.cumsum(moved, axis=1)
        assert (given >= np.minimum(need, most[:, None] - 1e-6)).all(), seed


@pytest.mark.parametrize(
    ("later", "stock", "cancelled"),
    [(0, 0, ["PO-1", "PO-2"]), (3, 0, ["PO-2"]), (8, 0, []), (8, 8, ["PO-1", "PO-2"])],
)
def test_no_receipt_is_cancelled_that_demand_after_the_horizon_needs(later, stock, cancelled):
    problem = problem_of(
        made("A", components={"frame": 1}),
        made("frame", components={"steel": 2}),
        bought("steel"),
        demand=(Demand("A", None, later),),
        periods=2,
        opening_stock={"frame": stock},
        receipts=(Receipt("steel", "P1", 10, "PO-1"), Receipt("steel", "P2", 10, "PO-2")),
    )
    assert sorted(a.id for a in actions(problem)) == cancelled


@pytest.mark.parametrize(
    ("stock_expires", "receipt_expires", "expected"),
    [(0, None, []), (1, None, [("defer", "P3")]), (1, 1, [("cancel", None)]), (2, None, [("cancel", None)])],
)
def test_stock_meets_no_need_after_it_has_expired(stock_expires, receipt_expires, expected):
    problem = problem_of(
        bought("cream", lead_time=3),
        demand={"cream": (10, 10, 10)},
        opening_stock=(Stock("cream", 40, stock_expires),),
        receipts=(Receipt("cream", "P2", 20, "PO-1", expires=receipt_expires),),
    )
    assert [(a.action, a.to) for a in actions(problem)] == expected


def test_a_by_product_that_comes_anyway_makes_a_receipt_needless():
    items = made("cheese", by_products={"whey": 9}), bought("whey")
    problem = problem_of(*items, demand={"cheese": (1,), "whey": (9,)}, receipts={"whey": (9,)})
    assert (advice(problem), advice(problem, cheese=1)) == ([], [("cancel", "whey", "P1", None)])
