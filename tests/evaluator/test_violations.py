import pytest

from lotplan.diagnosis import find_violations, find_warnings
from lotplan.domain import Order, Resource, Storage
from tests.support.build import bought, made, plan_of, problem_of


def found(problem, find=find_violations, **lots):
    return [(f.code, f.id, f.period, round(f.amount, 6)) for f in find(problem, plan_of(problem, **lots))]


def one_period(*items, demand=0, **fields):
    return problem_of(*items, demand={"A": (demand,)}, **fields)


# Each plant allows a lot of exactly 10.
CEILINGS = [
    (
        "component_shortage",
        "part",
        0.02,
        one_period(made("A", components={"part": 2}), bought("part"), opening_stock={"part": 20}),
    ),
    (
        "capacity",
        "line",
        0.02,
        one_period(
            made("A", on="line", hours=2, setup_hours=5),
            resources=[Resource(id="line", regular_hours=15, overtime_hours=10)],
        ),
    ),
    (
        "storage",
        "shelf",
        0.03,
        one_period(
            bought("A", storage="shelf", storage_factor=3),
            demand=4,
            storages=[Storage(id="shelf", capacity=18)],
        ),
    ),
    ("max_stock", "A", 0.01, one_period(bought("A", max_stock=0), demand=10)),
    ("lot_size", "A", 10.01, one_period(bought("A", max_per_period=10))),
]
FLOORS = [
    ("demand_shortage", 0.01, "short", one_period(bought("A"), demand=10)),
    ("lot_size", 9.99, "infeasible", one_period(bought("A", min_lot=10))),
    ("firm_order", 0.01, "infeasible", one_period(bought("A"), firm_orders=(Order("A", "P1", 10),))),
]


@pytest.mark.parametrize(("code", "name", "amount", "problem"), CEILINGS)
def test_upper_limits(code, name, amount, problem):
    assert code not in [violation[0] for violation in found(problem, A=9.99)]
    assert found(problem, A=10) == found(problem, A=10 + 1e-7) == []
    assert found(problem, A=10.01) == [(code, name, "P1", amount)]
    assert plan_of(problem, A=10.01).status == "infeasible"


@pytest.mark.parametrize(("code", "amount", "status", "problem"), FLOORS)
def test_lower_limits(code, amount, status, problem):
    assert found(problem, A=10.01) == found(problem, A=10) == found(problem, A=10 - 1e-7) == []
    assert found(problem, A=9.99) == [(code, "A", "P1", amount)]
    assert plan_of(problem, A=9.99).status == status


@pytest.mark.parametrize(
    ("lot", "keeps"), [(0, True), (0.01, False), (0.29, False), (0.1 + 0.2, True), (0.31, False)]
)
def test_lot_multiple(lot, keeps):
    assert found(one_period(bought("A", lot_multiple=0.1)), A=lot) == (
        [] if keeps else [("lot_size", "A", "P1", lot)]
    )


def test_a_lot_must_arrive_within_the_horizon():
    problem = problem_of(bought("A", lead_time=2), demand={"A": (0, 0, 5)})
    assert found(problem, A=(5, 0, 0)) == []
    assert found(problem, A=(5, 1, 0)) == [("beyond_horizon", "A", "P2", 1)]


def test_the_balance_tolerance_grows_with_supply():
    problem = one_period(bought("A"), demand=1e9)
    assert found(problem, A=1e9 - 9) == []
    assert found(problem, A=1e9 - 11) == [("demand_shortage", "A", "P1", 11)]


def test_minimum_and_multiple_apply_to_the_addition_and_the_maximum_to_the_lot():
    problem = one_period(
        bought("A", min_lot=4, lot_multiple=2, max_per_period=9), firm_orders=(Order("A", "P1", 3),)
    )
    assert [lot for lot in range(3, 13) if not found(problem, A=lot)] == [3, 7, 9]


def test_a_firm_order_that_breaks_a_rule_is_a_warning():
    problem = one_period(bought("A", min_lot=4, lead_time=1), firm_orders=(Order("A", "P1", 3),))
    assert found(problem, A=3) == []
    assert found(problem, find_warnings, A=3) == [
        ("lot_size", "A", "P1", 3),
        ("beyond_horizon", "A", "P1", 3),
    ]


def test_a_shortage_is_the_running_total_and_backlog_ends_with_the_horizon():
    demand = {"A": (4, 4, 4)}
    assert [v[2:] for v in found(problem_of(bought("A"), demand=demand), A=(1, 0, 9))] == [
        ("P1", 3),
        ("P2", 7),
        ("P3", 2),
    ]
    assert [v[2:] for v in found(problem_of(bought("A", backlog_cost=0), demand=demand), A=(1, 0, 9))] == [
        ("P3", 2)
    ]


def test_stock_that_production_needs_later_is_not_shipped():
    problem = problem_of(
        made("A", components={"part": 1}),
        bought("part"),
        demand={"part": (8, 0, 0)},
        opening_stock={"part": 10},
    )
    lots = {"A": (0, 7, 0), "part": (0, 0, 5)}
    assert found(problem, **lots) == [
        ("demand_shortage", "part", "P1", 5),
        ("demand_shortage", "part", "P2", 5),
    ]
    assert plan_of(problem, **lots).flows.stock[1].tolist() == [7, 0, 0]


def test_safety_stock_is_shipped_if_needed():
    problem = one_period(bought("A", safety_stock=5), demand=4, opening_stock={"A": 6})
    assert found(problem) == []
    assert found(problem, find_warnings) == [("safety_stock", "A", "P1", 3)]
    assert found(problem, find_warnings, A=3) == []
