from collections import Counter

import numpy as np
import pytest

from lotplan.diagnosis.lots import orders_of
from lotplan.diagnosis.pegging.tracing import Served, peg
from lotplan.domain import Demand, Item, Order, Stock, Transfer
from lotplan.evaluator import evaluate
from lotplan.evaluator.promises import promise_orders
from tests.support.build import bought, made, plan_of, problem_of, sourced
from tests.support.networks import NETWORK
from tests.support.plants import EVERYTHING, random_problem
from tests.support.requests import random_schedule


def pegged(problem, **lots):
    """For each order in turn, its item and what it ends in, such as "A P2" or an order's number."""
    flows = plan_of(problem, **lots).flows
    orders, items = orders_of(problem, flows), problem.plant.items

    def name(end):
        if not isinstance(end, Served):
            return end
        return problem.demand_rows[end.row].id if end.row >= 0 else f"{items[end.item].id} P{end.period + 1}"

    found = peg(problem, flows, orders, promise_orders(problem, flows)).orders
    return [
        (
            items[problem.sources[orders.source[k]].item].id,
            {name(end): round(q, 9) for end, q in ends.items()},
        )
        for k, ends in sorted(found.items())
    ]


def test_stock_receipts_and_firm_orders_go_first():
    problem = problem_of(
        bought("A", lead_time=1),
        demand={"A": (3, 10, 10)},
        opening_stock={"A": 5},
        receipts={"A": (0, 2, 0)},
        firm_orders=(Order("A", "P1", 4), Order("A", "P3", 9)),
    )
    assert pegged(problem, A=(20, 0, 9)) == [
        ("A", {"A P2": 4}),
        ("A", {"A P2": 2, "A P3": 10, "stock": 4}),
        ("A", {"stock": 9}),
    ]


def test_a_component_serves_its_parents_customers_and_its_own():
    problem = problem_of(
        made("A", yield_=0.5, scrap_per_run=6, components={"part": 1}),
        bought("part"),
        demand={"A": (4, 6), "part": (0, 5)},
    )
    # 12 good units take 30 parts: 2.5 each.
    assert pegged(problem, A=(12, 0), part=(32, 4))[1:] == [
        ("part", {"A P1": 10, "A P2": 15, "stock": 5, "part P2": 2}),
        ("part", {"part P2": 3, "stock": 1}),
    ]


def test_a_late_lot_serves_the_oldest_demand():
    assert pegged(problem_of(bought("A"), demand={"A": (4, 4)}), A=(0, 6)) == [("A", {"A P1": 4, "A P2": 2})]


def test_each_recipe_is_followed_in_order_of_arrival():
    ways = made("slow", components={"oak": 2}, lead_time=1), made("quick", components={"ash": 3})
    problem = problem_of(sourced("A", *ways), bought("oak"), bought("ash"), demand={"A": (4, 5)})
    assert pegged(problem, A__slow=(5, 0), A__quick=(4, 0), oak=(10, 0), ash=(13, 0)) == [
        ("A", {"A P2": 5}),
        ("A", {"A P1": 4}),
        ("oak", {"A P2": 10}),
        ("ash", {"A P1": 12, "stock": 1}),
    ]


def test_customers_orders_are_named_as_they_are_served():
    rows = Demand("A", "P1", 5, id="usual"), Demand("A", "P1", 2), Demand("A", "P2", 4, id="key", priority=1)
    problem = problem_of(made("A", components={"part": 2}), bought("part"), demand=rows, periods=3)
    assert pegged(problem, A=(6, 0, 5), part=(22, 0, 0)) == [
        ("A", {"usual": 2, "key": 4}),
        ("part", {"usual": 10, "key": 8, "A P1": 4}),
        ("A", {"usual": 3, "A P1": 2}),
    ]


def test_what_expires_first_is_used_first_and_the_rest_is_waste():
    problem = problem_of(
        made("cheese", components={"milk": 2}),
        bought("milk", shelf_life=0),
        demand={"cheese": (3, 2)},
        opening_stock=(Stock("milk", 4, expires=1),),
    )
    assert pegged(problem, cheese=(3, 2), milk=(10, 0))[1] == ("milk", {"cheese P1": 6, "waste": 4})


def test_a_lot_made_for_its_by_product_serves_that_ones_customers():
    items = (
        made("cream", components={"milk": 10}, by_products={"whey": 9}),
        bought("milk"),
        Item(id="whey", sources=()),
    )
    problem = problem_of(*items, demand={"cream": (1,), "whey": (18,)})
    assert pegged(problem, cream=2, milk=20)[1] == ("milk", {"cream P1": 10, "whey P1": 10})


def test_goods_are_followed_across_sites_both_ways():
    def site(name, other):
        return Item(
            id=name, sources=(*sourced(name, bought("own")).sources, Transfer(id="lane", from_=other))
        )

    problem = problem_of(site("east", "west"), site("west", "east"), demand={"east": (1, 4), "west": (2, 3)})
    assert pegged(problem, east__own=(3, 0), west__lane=(2, 0), west__own=(0, 7), east__lane=(0, 4)) == [
        ("east", {"west P1": 2, "east P1": 1}),
        ("west", {"west P1": 2}),
        ("east", {"east P2": 4}),
        ("west", {"east P2": 4, "west P2": 3}),
    ]


def test_orders_are_pegged_in_full_and_no_demand_twice():
    for seed in range(100):
        problem = random_problem(seed, items=6, only=EVERYTHING | NETWORK)
        data, flows = problem.coefficients, evaluate(problem, random_schedule(problem, seed)).flows
        orders, served = orders_of(problem, flows), Counter()
        found = peg(problem, flows, orders, promise_orders(problem, flows)).orders
        assert [sum(found[k].values()) for k in range(len(found))] == pytest.approx(orders.quantity), seed
        for k, ends in found.items():
            if not (data.on_cycle | data.is_by_product)[i := data.item[orders.source[k]]]:
                served.update(
                    {end[:2]: q for end, q in ends.items() if isinstance(end, Served) and end.item == i}
                )
        assert all(np.array(list(served.values())) <= [data.demand[cell] + 1e-5 for cell in served]), seed


def test_too_many_links_end_in_a_warning(monkeypatch):
    monkeypatch.setattr("lotplan.diagnosis.pegging.tracing.MOST_LINKS", 1)
    problem = problem_of(made("A", components={"part": 1}), bought("part"), demand={"A": (1, 1)})
    flows = plan_of(problem, A=(2, 0), part=(2, 0)).flows
    result = peg(problem, flows, orders_of(problem, flows))
    assert (list(result.orders), [warning.code for warning in result.warnings]) == ([0], ["pegging"])
