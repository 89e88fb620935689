"""Priorities, shelf life, by-products, long operations and transfers in the model, with no search to help."""

import time
from dataclasses import replace

import numpy as np
import pytest

from lotplan.domain import Demand, Item, Operation, Receipt, Resource, Schedule, Stock, Transfer
from lotplan.evaluator import evaluate
from lotplan.solve.engines.highs import Highs
from lotplan.solve.incumbent import Incumbent
from lotplan.solve.mip.strengthened import StrengthenedModel
from lotplan.solve.ranks import COST, uniform_rank
from tests.support.build import bought, made, plan_of, problem_of, sourced
from tests.support.proofs import prove


def proven(problem):
    """The best plan, from the empty one. Its cost must be proven."""
    best = Incumbent(problem, evaluate(problem, Schedule.of(problem.coefficients.firm)))
    ended, bounds = prove(best, Highs)
    assert ended and bounds[COST] == pytest.approx(best.plan.cost.total)
    return best.plan


def root_bound(problem):
    model, bounds = StrengthenedModel(problem.coefficients, uniform_rank(problem.coefficients, 0.0)), []
    model.separate(Highs, time.monotonic() + 60, bounds.append)
    return bounds[-1]


def sited(item, origin, **lane):
    """The item, which may also come by transfer."""
    own = tuple(replace(source, id="own") for source in item.sources)
    return replace(item, sources=(*own, Transfer(id="lane", from_=origin, **lane)))


def test_hours_go_to_the_first_priority_and_then_to_the_second():
    problem = problem_of(
        *(made(name, on="line", backlog_cost=cost) for name, cost in {"A": 1, "B": 5, "C": 9}.items()),
        resources=[Resource(id="line", regular_hours=10)],
        demand=tuple(Demand(name, "P1", 10, priority=k) for k, name in enumerate("ABC")),
        periods=3,
    )
    plan = proven(problem)
    assert (plan.lots.tolist(), plan.cost.total) == (pytest.approx(10 * np.eye(3)), 5 * 10 + 9 * 20)


def test_stock_that_is_held_for_a_priority_is_paid_for():
    problem = problem_of(
        bought("A", lead_time=2, holding_cost=1, backlog_cost=1),
        demand=(Demand("A", "P1", 10), Demand("A", "P2", 10, priority=1)),
        opening_stock={"A": 10},
        periods=3,
    )
    assert proven(problem).cost.total == 10 + 20


def test_the_relaxation_pays_an_order_for_each_shelf_life():
    problem = problem_of(
        bought("cream", order_cost=100, shelf_life=1), demand={"cream": (1, 50, 1, 50, 1, 50)}
    )
    assert root_bound(problem) == pytest.approx(300)


def test_the_relaxation_orders_a_perishable_component_for_each_run():
    problem = problem_of(
        made("cake", components={"egg": 1}, setup_cost=1, holding_cost=99),
        bought("egg", order_cost=100, shelf_life=1),
        demand={"cake": (1, 50, 1, 50)},
    )
    assert root_bound(problem) == pytest.approx(4 + 200)


def test_a_receipt_that_expires_before_older_stock_is_not_kept():
    problem = problem_of(
        bought("A", unit_cost=3, max_per_period=(None, 0, 0, 0)),
        demand={"A": (10, 0, 0, 10)},
        receipts=(Receipt("A", "P2", 10, expires=2),),
    )
    assert proven(problem).lots.tolist() == [[20, 0, 0, 0]]


def test_old_stock_is_used_first_though_wasting_it_would_save_holding():
    """The five that the first multiple leaves over are passed on from lot to lot."""
    problem = problem_of(
        bought("A", lot_multiple=10, max_per_period=10, holding_cost=1, shelf_life=1, unit_cost=0.1),
        demand={"A": (5, 10, 10, 10)},
    )
    assert proven(problem).cost.total == pytest.approx(4 * 5 + 4)


def test_a_perishable_component_is_not_held_back_from_customers():
    """The opening stock goes to the customer, so the cake needs an order of its own."""
    problem = problem_of(
        made("cake", components={"egg": 1}, max_per_period=(0, None)),
        bought("egg", order_cost=100, backlog_cost=0, unmet_cost=0),
        demand={"cake": (0, 10), "egg": (10, 0)},
        opening_stock=(Stock("egg", 10, expires=1),),
    )
    assert proven(problem).cost.total == 100


def test_nothing_is_made_to_be_wasted_in_place_of_dear_stock():
    problem = problem_of(
        made("soup", components={"stock": 1}, shelf_life=0),
        bought("stock", holding_cost=9),
        opening_stock={"stock": 30},
        demand={"soup": (5, 5)},
    )
    assert proven(problem).cost.total == 9 * (25 + 20)


def test_a_lot_is_made_for_its_by_product_and_for_no_more():
    problem = problem_of(
        made("skim", components={"milk": 1}, by_products={"fat": 0.25}, holding_cost=1),
        Item(id="fat", sources=()),
        bought("milk", holding_cost=9),
        opening_stock={"milk": 50},
        demand={"skim": (20,), "fat": (10,)},
    )
    assert proven(problem).cost.total == 20 + 9 * 10


def test_trimmings_come_back_as_lead():
    problem = problem_of(
        made("grid", components={"lead": 2}, by_products={"trim": 0.5}, lead_time=1, holding_cost=9),
        Item(id="trim", sources=()),
        sourced(
            "lead",
            bought("new", unit_cost=3),
            made("again", components={"trim": 1}, unit_cost=1),
            holding_cost=1,
        ),
        demand={"grid": (0, 10, 10)},
    )
    assert proven(problem).cost.total == 35 * 3 + 5


def test_seed_is_grown_for_its_own_sake_over_several_generations():
    problem = problem_of(
        made("straw", components={"seed": 1}, by_products={"seed": 3}, lead_time=1, unit_cost=1),
        bought("seed", unit_cost=50),
        demand={"seed": (0, 0, 0, 0, 0, 243)},
    )
    assert proven(problem).cost.total == pytest.approx(50 + 1 + 3 + 9 + 27 + 81)


def test_nothing_is_proven_where_need_does_not_settle_on_a_cycle():
    """One crop multiplies the seed, and the other loses most of it."""
    problem = problem_of(
        *(
            made(name, components={"seed": 1}, by_products={"seed": returned}, unit_cost=1)
            for name, returned in {"straw": 3, "hay": 0.1}.items()
        ),
        bought("seed", unit_cost=50),
        demand={"hay": (0, 9)},
    )
    assert prove(Incumbent(problem, plan_of(problem, hay=(0, 9), seed=(0, 9))), Highs) == (True, {})


def test_an_operation_takes_its_hours_in_its_own_periods():
    cure = Operation(resource="oven", hours_per_unit=2, offset=1, span=2)
    problem = problem_of(
        made("A", lead_time=2, operations=(cure,), holding_cost=1),
        resources=[Resource(id="oven", regular_hours=(0, 10, 10, 10, 4))],
        demand={"A": (0, 0, 0, 0, 10)},
    )
    assert proven(problem).lots.tolist() == [[0, 6, 4, 0, 0]]


def test_the_relaxation_sees_two_sites_as_one_stock():
    """One set-up at either site serves both for two periods, and nothing serves them for less."""
    problem = problem_of(
        sited(made("east", setup_cost=100, holding_cost=4), "west"),
        sited(made("west", setup_cost=100, holding_cost=4), "east"),
        demand={"east": (10,) * 4, "west": (10,) * 4},
    )
    assert root_bound(problem) == pytest.approx(2 * (100 + 4 * 20))


@pytest.mark.parametrize("count", [2, 3])
def test_stock_is_not_kept_on_the_road_round_a_ring_of_sites(count):
    """The first site's stock waits there for its own demand."""
    sites = [
        sited(bought(f"site{k}", holding_cost=1, unit_cost=9), f"site{(k + 1) % count}", lead_time=1)
        for k in range(count)
    ]
    problem = problem_of(*sites, demand={"site0": (0, 0, 0, 10)}, opening_stock={"site0": 10})
    assert proven(problem).cost.total == 3 * 10


def test_an_unused_suppliers_minimum_is_no_room_for_a_surplus():
    problem = problem_of(
        sourced(
            "A", bought("far", min_lot=40, unit_cost=9), made("own", components={"B": 1}), holding_cost=0.1
        ),
        bought("B", holding_cost=3, unit_cost=5),
        opening_stock={"B": 30},
        demand={"A": (10,)},
    )
    assert proven(problem).cost.total == 3 * 20


def test_a_plant_without_any_source_is_proven():
    problem = problem_of(
        Item(id="A", sources=(), holding_cost=1), demand={"A": (4, 4)}, opening_stock={"A": 5}
    )
    assert proven(problem).rank == (0, 3, 0, 1)


@pytest.mark.parametrize("stock", [(), (Stock("soup", 1, expires=9),)], ids=["in order", "older stock lasts"])
def test_a_later_lot_is_no_excuse_for_one_that_is_wasted(stock):
    """The first period's lot is tempted to use up the dear bones, and the crates come in the second."""
    soup = sourced(
        "soup",
        made("own", components={"bones": 1}, max_per_period=(None, 0)),
        bought("crates", lot_multiple=5),
        shelf_life=0,
    )
    problem = problem_of(
        soup,
        bought("bones", holding_cost=9),
        opening_stock=(Stock("bones", 30), *stock),
        demand={"soup": (5, 5 + len(stock))},
    )
    assert proven(problem).cost.total == pytest.approx(9 * (25 + 25))


def test_a_by_product_that_its_lot_uses_up_is_no_need_for_that_lot():
    problem = problem_of(
        sourced(
            "grid",
            made("own", components={"lead": 1}, by_products={"lead": 0.25}),
            bought("far", min_lot=40, unit_cost=99),
        ),
        bought("lead", holding_cost=9),
        opening_stock={"lead": 30},
        demand={"grid": (8,)},
    )
    assert proven(problem).cost.total == pytest.approx(9 * (30 - 8 + 2))


def test_sites_do_not_swap_goods_to_get_round_a_lot_multiple():
    """Three could go east, where holding is free, if five went and two of the east's own came back."""
    problem = problem_of(
        sited(bought("west", holding_cost=9, unit_cost=99), "east"),
        sited(bought("east", unit_cost=99), "west", lot_multiple=5),
        opening_stock={"west": 5, "east": 2},
        demand={"west": (2,), "east": (3,)},
    )
    assert proven(problem).cost.total == pytest.approx(99 + 9 * 3)


def test_old_goods_are_shipped_though_wasting_them_would_use_up_dear_stock():
    problem = problem_of(
        bought("A", holding_cost=1, backlog_cost=0, unit_cost=9),
        opening_stock=(Stock("A", 10, expires=0), Stock("A", 10)),
        demand={"A": (10, 0, 0)},
    )
    assert proven(problem).cost.total == pytest.approx(3 * 10)


def test_stock_that_an_earlier_priority_holds_back_needs_room():
    """A lot in the first period would be kept for the second's urgent order, and nothing can be kept."""
    problem = problem_of(
        bought("A", max_per_period=(None, 0), max_stock=0),
        demand=(Demand("A", "P1", 10), Demand("A", "P2", 10, priority=1)),
        periods=2,
    )
    best = Incumbent(problem, evaluate(problem, Schedule.of(problem.coefficients.firm)))
    assert prove(best, Highs)[1]["lateness"] == pytest.approx(best.plan.rank.lateness) == 10 + 20


def test_a_machine_is_not_set_up_ahead_without_its_component():
    problem = problem_of(
        made("cap", on="press", components={"resin": 1}, setup_cost=(1, 100)),
        bought("resin", lead_time=1),
        resources=[Resource(id="press", regular_hours=40, carry_over=True)],
        demand={"cap": (0, 10)},
    )
    assert proven(problem).cost.total == pytest.approx(100)
