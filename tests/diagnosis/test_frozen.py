from lotplan.diagnosis import find_violations
from lotplan.diagnosis.causes.explainer import Explainer
from lotplan.domain import Order, Resource, Storage
from tests.support.build import bought, made, plan_of, problem_of


def frozen(*items, previous, **fields):
    orders = tuple(Order(item, "P1", quantity) for item, quantity in previous.items())
    return problem_of(*items, demand={"A": (0, 0)}, previous_orders=orders, frozen_periods=1, **fields)


def explained(problem, **lots):
    plan = plan_of(problem, **lots)
    return Explainer(problem, plan).violations(find_violations(problem, plan))


def causes(problem, **lots):
    return {
        (v.code, v.period): [(c["code"], c["id"], c["periods"]) for c in v.details.get("causes", ())]
        for v in explained(problem, **lots)
    }


def test_frozen_lots_that_no_longer_fit_are_named_the_largest_first():
    line = [Resource(id="line", regular_hours=10)]
    problem = frozen(made("A", on="line"), made("B", on="line"), previous={"A": 3, "B": 9}, resources=line)
    assert causes(problem, A=(3, 11), B=(9, 0)) == {
        ("capacity", "P1"): [("frozen", "B", ["P1"]), ("frozen", "A", ["P1"])],
        ("capacity", "P2"): [],
    }
    message = explained(problem, A=(3, 0), B=(9, 0))[0].message
    assert message.endswith("Cause: the lots of B are frozen in P1; the lots of A are frozen in P1.")


def test_a_frozen_lot_whose_part_has_not_come():
    items = made("A", components={"part": 2}), bought("part", lead_time=1)
    problem = frozen(*items, previous={"A": 5}, receipts={"part": (0, 10)})
    assert causes(problem, A=(5, 0)) == {
        ("component_shortage", "P1"): [
            ("frozen", "A", ["P1"]),
            ("frozen", "part", ["P1"]),
            ("lead_time", "part", ["P1"]),
        ]
    }


def test_a_frozen_lot_that_cannot_be_kept():
    item = bought("A", lead_time=1, max_stock=4, storage="shelf")
    problem = frozen(item, previous={"A": 5}, storages=[Storage(id="shelf", capacity=3)])
    assert causes(problem, A=(5, 0)) == {
        ("storage", "P2"): [("frozen", "A", ["P1"])],
        ("max_stock", "P2"): [("frozen", "A", ["P1"])],
    }


def test_frozen_lots_are_not_blamed_for_the_plans_other_lots():
    items = made("A", components={"part": 1}, max_stock=6), bought("part")
    problem = frozen(*items, previous={"A": 5}, opening_stock={"part": 5})
    assert causes(problem, A=(5, 2)) == {("component_shortage", "P2"): [], ("max_stock", "P2"): []}
