"""A cause is true: with what it names relieved by its amount, that demand is less late."""

from collections import Counter
from datetime import date, timedelta
from itertools import groupby

import pytest

from benchmarks.textbook import Model, run_highs
from lotplan.diagnosis import find_violations
from lotplan.diagnosis.causes.explainer import Explainer
from lotplan.domain import Calendar, Demand, Item, Make, Operation, Order, Resource, Schedule, Stock, Transfer
from lotplan.evaluator import evaluate
from tests.support.build import bought, made, plan_of, problem_of
from tests.support.plants import EVERYTHING, random_problem
from tests.support.relief import relieved


def shortages(problem, bound=None, **lots):
    plan = plan_of(problem, **lots)
    return Explainer(problem, plan, bound).violations(find_violations(problem, plan))


def brief(causes):
    return [(cause["group"], cause["code"], cause["id"], cause.get("amount")) for cause in causes]


def causes(problem, **lots):
    return brief(shortages(problem, **lots)[0].details["causes"])


def hours(**by_resource):
    return [Resource(id=name, regular_hours=series) for name, series in by_resource.items()]


def test_a_breakdown_is_not_blamed_on_components_that_are_in_stock():
    problem = problem_of(
        made("case", on="line", hours=0.1, components={"bottle": 12, "cap": 12}),
        bought("bottle", lead_time=9),
        bought("cap", lead_time=9),
        resources=hours(line=(0, 0, 30)),
        demand={"case": (0, 300, 0)},
        opening_stock={"bottle": 3600, "cap": 3600},
    )
    assert causes(problem, case=(0, 0, 300)) == [(0, "capacity", "line", 30)]


def test_stock_kept_for_another_parent_serves_if_it_can_be_replaced_in_time():
    items = made("A", on="line", components={"part": 1}), made("B", components={"part": 1})
    given = {
        "resources": hours(line=0),
        "demand": {"A": (5, 0, 0), "B": (0, 0, 5)},
        "opening_stock": {"part": 5},
    }
    quick, slow = (problem_of(*items, bought("part", lead_time=n), **given) for n in (2, 4))
    assert causes(quick, B=(0, 0, 5)) == [(0, "capacity", "line", 5)]
    assert causes(slow, B=(0, 0, 5)) == [(0, "capacity", "line", 5), (0, "lead_time", "part", 2)]


def test_a_part_and_its_parent_that_each_fit_but_not_both():
    items = (
        made("A", on="line", setup_hours=3, components={"part": 1}),
        made("part", on="line", setup_hours=3),
    )
    problem = problem_of(*items, resources=hours(line=5), demand={"A": (1,)})
    assert causes(problem) == [(0, "capacity", "line", 3 + 1 + 3 + 1 - 5)]


def test_the_hours_include_those_that_other_late_items_would_take():
    items = made("A", on="line", hours=2), made("B", on="line"), made("C", on="line")
    problem = problem_of(*items, resources=hours(line=10), demand={"A": (3,), "B": (4,), "C": (10,)})
    explainer = Explainer(problem, plan := plan_of(problem, C=10))
    found = [late.details["causes"][0] for late in explainer.violations(find_violations(problem, plan))]
    assert [(cause["own_amount"], cause["amount"]) for cause in found] == [(6, 10), (4, 10)]
    assert explainer.hours_to_add() == [(0, 10, [0], 10, [0, 1])]


def test_an_order_behind_others_has_the_limits_that_they_leave():
    rows = Demand("A", "P1", 4, id="first"), Demand("A", "P1", 4, id="second")
    problem = problem_of(
        made("A", on="line", components={"part": 1}),
        bought("part", lead_time=1),
        resources=hours(line=0),
        demand=rows,
        periods=1,
        opening_stock={"part": 4},
    )
    explainer = Explainer(problem, plan_of(problem))
    assert [
        [cause[1] for cause in brief(explainer.promise(promise)[1])] for promise in explainer.promises
    ] == [
        ["capacity"],
        ["capacity", "lead_time"],
    ]


def test_an_order_whose_stock_is_held_for_a_later_one_has_that_ones_limit():
    rows = Demand("A", "P1", 10, id="usual"), Demand("A", "P2", 10, id="key", priority=1)
    problem = problem_of(bought("A", lead_time=2), demand=rows, periods=3, opening_stock={"A": 10})
    (cause,) = shortages(problem, A=(10, 0, 0))[0].details["causes"]
    assert (cause["code"], cause["amount"], cause["periods"]) == ("lead_time", 1, ["P2"])


def test_what_cannot_be_kept_or_has_expired():
    cream = made("cream", on="vat", shelf_life=0)
    problem = problem_of(cream, resources=hours(vat=(9, 0)), demand={"cream": (0, 4)})
    assert causes(problem) == [(0, "capacity", "vat", 4), (1, "shelf_life", "cream", 1)]
    old = problem_of(
        Item(id="A", sources=()), demand={"A": (0, 0, 4)}, opening_stock=(Stock("A", 9, expires=0),)
    )
    assert causes(old) == [(0, "shelf_life", "A", 2), (1, "no_source", "A", 4)]


def test_a_by_product_is_held_up_by_its_main_products_limits():
    items = made("cheese", on="vat", by_products={"whey": 4}), Item(id="whey", sources=())
    (late,) = shortages(problem_of(*items, resources=hours(vat=1), demand={"whey": (12,)}), cheese=1)
    assert brief(late.details["causes"]) == [(0, "capacity", "vat", 2), (1, "no_source", "whey", 8)]
    assert not late.details["unavoidable"]


def test_a_late_operation_lacks_hours_in_its_own_period():
    cure = Make(lead_time=2, operations=(Operation(resource="room", hours_per_unit=1, offset=1),))
    problem = problem_of(
        Item(id="A", sources=(cure,)), resources=hours(room=(9, 2, 9)), demand={"A": (0, 0, 5)}
    )
    (late,) = shortages(problem, A=(2, 0, 0))
    assert [(c["code"], c["periods"], c["amount"]) for c in late.details["causes"]] == [
        ("capacity", ["P2"], 3)
    ]
    assert late.details["unavoidable_amount"] == 3


def test_causes_cross_sites_but_no_goods_travel_in_a_circle():
    own = Make(id="own", operations=(Operation(resource="line", hours_per_unit=1),))
    works = Item(id="works", sources=(own, Transfer(id="back", from_="shop")))
    shop = Item(id="shop", sources=(Transfer(id="lorry", from_="works"),))
    (late,) = shortages(problem_of(works, shop, resources=hours(line=0), demand={"shop": (5,)}))
    assert [(c["code"], c["path"], c["amount"]) for c in late.details["causes"]] == [
        ("capacity", ["shop", "works"], 5)
    ]


def weeks(count):
    starts = tuple(date(2027, 1, 4) + timedelta(7 * t) for t in range(count))
    return Calendar(starts=starts, ends=tuple(day + timedelta(6) for day in starts))


@pytest.mark.parametrize(
    ("days", "code", "is_proven"), [(1, "period_length", False), (14, "lead_time", True)]
)
def test_lateness_from_rounding_to_periods_is_never_unavoidable(days, code, is_proven):
    items = made("A", lead_time=1, lead_time_days=1, components={"part": 1})
    part = bought("part", lead_time=-(-days // 7), lead_time_days=days)
    problem = problem_of(items, part, demand={"A": (0, 5)}, calendar=weeks(2))
    (late,) = shortages(problem, bound=5)
    assert {cause["code"] for cause in late.details["causes"]} == {code}
    assert (late.details["unavoidable"], "shorter periods" in late.message) == (is_proven, not is_proven)


def test_a_closed_day_and_an_exact_order():
    sunday = (date(2027, 1, 3),)
    closed = Calendar(starts=sunday, ends=sunday, is_stated=True)
    assert causes(problem_of(bought("A"), demand={"A": (5,)}, calendar=closed)) == [(0, "closed", "A", None)]
    exact = problem_of(bought("A"), demand={"A": (5,)}, firm_orders=(Order("A", "P1", 3, exact=True),))
    assert causes(exact, A=3) == [(0, "exact", "A", None)]


def least_late(problem):
    """By the textbook model, which shares nothing with the search for causes."""
    model = Model(problem.coefficients, may_fall_short=True)
    values = run_highs(model, model.lateness, 60, 0, lambda result: None).values
    return None if values is None else evaluate(problem, Schedule.of(model.lots(values)))


def test_planned_again_with_a_group_of_causes_relieved_the_demand_is_less_late():
    """A planner may give the relief to another item, which is rare since the amounts allow for it."""
    seen, helped = Counter(), []
    for seed in range(120):
        without = {"backlog", "firm_orders", "carry_over"}
        problem = random_problem(seed, periods=4, tightness=0.9, only=EVERYTHING, without=without)
        if (plan := least_late(problem)) is None or plan.status != "short":
            continue
        found = Explainer(problem, plan).violations(find_violations(problem, plan))
        late = found[seed % len(found)]
        cell = problem.item_index[late.id], problem.period_index[late.period]
        for _, group in groupby(late.details["causes"], lambda cause: cause["group"]):
            again = least_late(relieved(problem, named := list(group)))
            assert again.rank.lateness < plan.rank.lateness - 1e-6, (seed, named)
            helped.append(again.flows.late[cell] < late.amount - 1e-6)
            seen.update(cause["code"] for cause in named)
    assert {"capacity", "lead_time", "max_per_period", "lot_size", "max_stock", "frozen"} <= set(seen)
    assert sum(helped) >= 0.97 * len(helped) > 80
