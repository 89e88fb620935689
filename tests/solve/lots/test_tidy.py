"""No lot is made only to use something up, to spoil, or to travel in a circle."""

import numpy as np
import pytest

from lotplan.domain import Item, Schedule, Stock, Transfer
from lotplan.evaluator import evaluate
from lotplan.solve.lots.tidy import tidy
from lotplan.solve.search.repair import repair
from tests.support.build import bought, made, plan_of, problem_of
from tests.support.plants import EVERYTHING, NETWORK, random_problem


def tidied(problem, **lots):
    return tidy(problem.coefficients, plan_of(problem, **lots).schedule).lots.tolist()


def sites(demand, **fields):
    """Each of A, B and C can buy, and take from the others."""
    items = [
        Item(
            id=name,
            sources=(*bought(name).sources, *(Transfer(id=o, from_=o) for o in demand if o != name)),
        )
        for name in demand
    ]
    return problem_of(*items, demand=demand, **fields)


def test_what_would_only_spoil_is_not_made():
    problem = problem_of(bought("A", shelf_life=1), demand={"A": (5, 5, 5, 5)})
    assert tidied(problem, A=[30, 0, 10, 0]) == [[10, 0, 10, 0]]


def test_a_lot_is_not_made_while_older_stock_spoils():
    problem = problem_of(bought("A", shelf_life=0), demand={"A": (5, 0, 4)}, opening_stock=[Stock("A", 5, 1)])
    assert tidied(problem, A=[5, 0, 4]) == [[0, 0, 4]]


@pytest.mark.parametrize("life", [None, 0])
def test_a_lot_stays_as_far_as_its_by_product_is_needed(life):
    fat = Item(id="fat", sources=(), shelf_life=life)
    problem = problem_of(made("skim", by_products={"fat": 0.25}), fat, demand={"skim": (20,), "fat": (10,)})
    assert tidied(problem, skim=[100]) == [[40]]


def test_goods_that_wait_at_another_site_stay_at_their_own():
    problem = sites({"A": (0, 0, 8), "B": (2, 0, 0)})
    lots = tidied(problem, A=[10, 0, 0], B__A=[10, 0, 0], A__B=[0, 0, 8])
    assert lots == [[10, 0, 0], [0, 0, 0], [0, 0, 0], [2, 0, 0]]


def test_a_site_uses_the_goods_that_could_not_travel_on():
    """B gets five from A and five from C, uses five, and sends five on to C. Those may be A's."""
    problem = sites({"A": (0, 0), "B": (0, 5), "C": (0, 5)})
    lots = tidied(problem, A=[5, 0], C=[5, 0], B__A=[5, 0], B__C=[5, 0], C__B=[0, 5])
    assert np.sum(lots) == 25


def test_a_circle_within_one_period_is_cancelled():
    problem = sites({"A": (0,), "B": (3,), "C": (0,)})
    lots = tidied(problem, A=[3], B__A=[10], C__B=[7], A__C=[7])
    assert np.ravel(lots).tolist() == [3, 0, 0, 0, 3, 0, 0, 0, 0]


def test_sites_may_help_each_other_in_turn():
    problem = sites({"A": (0, 5, 0), "B": (0, 0, 5)})
    lots = [[5, 0, 0], [0, 5, 0], [0, 5, 0], [5, 0, 0]]
    assert tidied(problem, A=lots[0], A__B=lots[1], B=lots[2], B__A=lots[3]) == lots


def test_tidying_a_plan_with_surplus_leaves_no_demand_later():
    trimmed = 0
    for seed in range(150):
        only = (EVERYTHING | NETWORK) - {"transfers", "price_breaks"}
        problem = random_problem(seed, items=4, periods=5, only=only)
        data = problem.coefficients
        more = data._replace(demand=2 * data.demand, demand_by_priority=2 * data.demand_by_priority)
        lots = repair(more, data.firm, np.inf, strict=False).lots
        before, after = (
            evaluate(problem, plan) for plan in (Schedule.of(lots), tidy(data, Schedule.of(lots)))
        )
        if not before.flows.lacking.any():
            for harm in "late", "lacking", "below_safety":
                assert (getattr(after.flows, harm) <= getattr(before.flows, harm) + 1e-5).all(), (seed, harm)
            trimmed += after.lots.sum() < lots.sum() - 1
    assert trimmed > 50
