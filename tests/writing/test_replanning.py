import pytest

from lotplan.domain import Order, PriceBreak
from tests.support.build import bought, made, plan_of, problem_of, sourced
from tests.support.requests import answer_for


def replanned(item, previous, **lots):
    orders = tuple(Order("A", *order) for order in previous)
    problem = problem_of(item, demand={"A": (0,) * 6}, previous_orders=orders)
    return answer_for(problem, plan_of(problem, **lots))


def test_what_is_new_moved_resized_and_gone():
    previous = [("P1", 10), ("P2", 20), ("P3", 30), ("P5", 500)]
    answer = replanned(bought("A"), previous, A=(10, 21, 0, 29, 0, 7))
    assert [(c["period"], c["before"], c["after"], c["kind"]) for c in answer["changes"]] == [
        ("P2", 20, 21, "resized"),
        ("P3", 30, 0, "moved"),
        ("P4", 0, 29, "moved"),
        ("P5", 500, 0, "gone"),
        ("P6", 0, 7, "new"),
    ]
    assert answer["changes"][1]["moved_to"] == {"source": None, "period": "P4", "quantity": 29}
    assert answer["changes"][2]["moved_from"] == {"source": None, "period": "P3", "quantity": 30}
    assert answer["changed_share"] == round(5 / 6, 10)


def test_a_lot_moves_to_another_source():
    item = sourced("A", bought("north"), bought("south"))
    changes = replanned(item, [("P1", 5, "south")], A__north=(5, 0, 0, 0, 0, 0))["changes"]
    assert [(c["source"], c["after"]) for c in changes] == [("north", 5), ("south", 0)]
    assert changes[1]["moved_to"] == {"source": "north", "period": "P1", "quantity": 5}


def test_a_lot_that_earns_another_price_is_one_change():
    item = bought("A", unit_cost=4, price_breaks=(PriceBreak(min_quantity=20, unit_cost=3),))
    changes = replanned(item, [("P1", 15)], A=(25, 0, 0, 0, 0, 0))["changes"]
    assert [(c["before"], c["after"], c["kind"]) for c in changes] == [(15, 25, "resized")]


def test_rounding_is_no_change_and_neither_is_an_empty_plan():
    for answer in (
        replanned(bought("A"), [("P1", 0.3333333)], A=(1 / 3, 0, 0, 0, 0, 0)),
        replanned(bought("A"), []),
    ):
        assert (answer["changes"], answer["changed_share"]) == ([], 0)


def test_without_a_previous_plan_there_are_no_changes():
    problem = problem_of(bought("A"), demand={"A": (0,)})
    assert not {"changes", "changed_share"} & answer_for(problem, plan_of(problem)).keys()


@pytest.mark.parametrize(
    ("lots", "action", "warned"),
    [((10, 0, 0), "expedite", True), ((0, 0, 10), "defer", False), ((0, 0, 0), "cancel", False)],
)
def test_a_receipt_is_not_called_late_while_the_plan_would_put_it_off(lots, action, warned):
    items = made("A", safety_stock=10, safety_stock_cost=1, components={"part": 1}), bought("part")
    problem = problem_of(*items, demand={"A": (0, 0, 0)}, receipts={"part": (0, 10, 0)})
    answer = answer_for(problem, plan_of(problem, A=lots, part=(lots[0], 0, 0)))
    assert [row["action"] for row in answer["actions"]] == [action]
    for findings in answer["warnings"], answer["attention"]:
        assert ("late_receipt" in {finding["code"] for finding in findings}) is warned
