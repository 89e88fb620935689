import pytest

from lotplan.diagnosis.mistakes import likely_mistakes
from lotplan.domain import Order, Resource, Storage
from tests.support.build import bought, made, problem_of, sourced

LINE = [Resource(id="line", regular_hours=(10, 20), overtime_hours=2)]


def mistakes(*items, **fields):
    """Apart from what is made from nothing, as most items here are."""
    found = likely_mistakes(problem_of(*items, **fields))
    return [(f.code, f.id, f.period, f.amount) for f in found if f.code != "made_from_nothing"]


def test_a_made_item_without_components_and_operations():
    ways = made("own", on="line"), made("kit", components={"part": 1}), made("bare"), bought("acme")
    problem = problem_of(sourced("A", *ways), bought("part"), demand={"A": (1, 1)}, resources=LINE)
    assert [(f.code, f.id, f.details) for f in likely_mistakes(problem)] == [
        ("made_from_nothing", "A", {"source": "bare"})
    ]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"receipts": {"part": (0, 0, 50)}}, [("late_receipt", "part", "P3", 20)]),
        ({"receipts": {"part": (0, 0, 50)}, "opening_stock": {"A": 7}}, [("late_receipt", "part", "P3", 6)]),
        ({"receipts": {"part": (0, 0, 50)}, "opening_stock": {"part": 20}}, []),
        ({"receipts": {"part": (0, 0, 50)}, "firm_orders": (Order("part", "P1", 20),)}, []),
        ({"receipts": {"part": (0, 50, 0)}}, []),
    ],
)
def test_a_receipt_after_the_need(fields, expected):
    items = made("A", lead_time=1, components={"part": 2}), bought("part")
    assert mistakes(*items, demand={"A": (0, 0, 10)}, **fields) == expected


def test_an_item_that_nothing_uses():
    items = made("A", components={"part": 1}), bought("part"), bought("spare", safety_stock=1), bought("odd")
    assert mistakes(*items, demand={"A": (1,), "odd": (0,)}) == [("unused_item", "odd", None, None)]


@pytest.mark.parametrize(
    ("possible", "impossible", "amount"),
    [
        ({"min_lot": 9, "lot_multiple": 4, "max_per_period": (0, 12)}, {"max_per_period": 11}, 12),
        ({"min_lot": 20, "on": "line", "setup_hours": 2}, {"scrap_per_run": 1}, 20),
        ({"on": "line", "hours": 0, "setup_hours": 22}, {"setup_hours": 23}, None),
        ({"min_lot": 15, "max_stock": 5}, {"max_stock": 4}, 15),
        ({"min_lot": 15, "storage": "shelf", "storage_factor": 2}, {"storage_factor": 2.1}, 15),
    ],
)
def test_a_lot_rule_that_cannot_be_met(possible, impossible, amount):
    plant = {"demand": {"A": (5, 5)}, "resources": LINE, "storages": [Storage(id="shelf", capacity=10)]}
    assert mistakes(made("A", **possible), **plant) == []
    assert mistakes(made("A", **possible | impossible), **plant) == [("impossible_lot", "A", None, amount)]


@pytest.mark.parametrize(
    ("sold", "kept", "warns"),
    [
        ({"backlog_cost": 1, "on": "line"}, {"on": "line"}, True),
        ({"backlog_cost": 1, "components": {"B": 1}}, {}, True),
        ({"backlog_cost": 1, "on": "line"}, {"on": "line", "safety_stock_cost": 0}, False),
        ({"backlog_cost": 1, "on": "line", "safety_stock": 5}, {}, False),
        ({"on": "line"}, {"on": "line"}, False),
    ],
)
def test_an_unpriced_safety_stock_that_could_make_customers_wait(sold, kept, warns):
    found = mistakes(
        made("A", **sold), made("B", safety_stock=5, **kept), demand={"A": (5, 5)}, resources=LINE
    )
    assert found == [("safety_stock_before_customers", "B", None, None)] * warns
