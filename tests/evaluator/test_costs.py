import pytest

from lotplan.domain import Order, Resource
from tests.support.build import bought, made, plan_of, problem_of


def test_every_cost_element_by_hand():
    problem = problem_of(
        made(
            "A",
            on="line",
            hours=0.5,
            setup_hours=2,
            setup_cost=(100, 110, 120),
            unit_cost=(1, 2, 3),
            yield_=0.8,
            scrap_per_run=5,
            scrap_cost=0.4,
            components={"part": 2},
            holding_cost=(1.5, 1.5, 2.5),
            backlog_cost=7,
            safety_stock=4,
            safety_stock_cost=0.25,
        ),
        bought("part", lead_time=1, order_cost=30, unit_cost=0.1, holding_cost=0.2),
        resources=[Resource(id="line", regular_hours=15, overtime_hours=20, overtime_cost=(10, 10, 12))],
        demand={"A": (12, 14, 30)},
        opening_stock={"part": 70},
        receipts={"part": (0, 20, 0)},
    )
    plan = plan_of(problem, A=(20, 0, 40), part=(0, 90, 0))
    # The runs are 20 / 0.8 + 5 = 30 and 55 gross units: 17 and 29.5 hours, 60 and 110 parts.
    assert plan.flows.stock.tolist() == [[8, 0, 4], [10, 30, 10]]
    expected = {
        "ordering": 30,
        "material_holding": 0.2 * (10 + 30 + 10),
        "product_holding": 1.5 * 8 + 2.5 * 4,
        "setup": 100 + 120,
        "overtime": 10 * 2 + 12 * 14.5,
        "defects": 0.4 * (10 + 15),
        "variable": 1 * 20 + 3 * 40 + 0.1 * 90,
        "backlog": 7 * 6,
        "safety_stock": 0.25 * 4,
    }
    assert plan.cost._asdict() == pytest.approx(expected)
    assert plan.cost.total == pytest.approx(sum(expected.values()))
    assert plan.status == "feasible"


def test_a_firm_order_and_its_top_up_share_one_set_up():
    problem = problem_of(
        made("A", on="line", setup_hours=3, setup_cost=20, scrap_per_run=1, scrap_cost=5),
        resources=[Resource(id="line", regular_hours=99)],
        demand={"A": (12,)},
        firm_orders=(Order("A", "P1", 8),),
    )
    plan = plan_of(problem, A=12)
    assert (plan.cost.total, plan.flows.hours.item(), plan.flows.added.item()) == (20 + 5, 3 + 13, 4)


def test_no_penalty_shows_in_the_cost():
    problem = problem_of(bought("A", safety_stock=5, shortage_weight=9), demand={"A": (10, 10)})
    assert plan_of(problem).cost.total == 0
