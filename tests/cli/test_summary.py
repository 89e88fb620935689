from lotplan.cli.summaries.plan import plan_summary
from lotplan.writing.answer import cost_answer
from tests.support.bakery import bakery
from tests.support.reading import read
from tests.support.works import works


def test_the_summary_leads_with_who_waits_and_what_to_do():
    lines = [line.strip() for line in plan_summary(cost_answer(read(works())))]
    assert lines[:6] == [
        "Status: feasible (some customers wait)",
        "Cost:   20.00",
        "Demand: 90.0% on time; 1 item is late",
        "Orders: 4 to make, 1 to buy, 1 only to set up, 3 periods from W1 to W3",
        "",
        "Late demand",
    ]
    assert lines[6].startswith("4 of jar is late at the end of W1. Cause: the max_per_period of lid (Screw")
    assert {
        "expedite PO-7, 4 of lid (Screw lid), from W2 to W1: 20.00 at stake",
        "Changes to 75.0% of the lots: 2 new, 1 moved, 1 resized, 1 gone",
        "lid (Screw lid) from acme (Acme Ltd) in W1: moved, 5 to 5 in W2",
    } <= set(lines)


def test_a_short_plan_says_how_much_is_unavoidable_and_each_item_once():
    answer = cost_answer(read(bakery(orders=[])))
    answer["solver"] = {"method": "optimal", "seconds": 1, "stop_reason": "proven", "gap": None}
    answer["solver"] |= {"lateness": 100, "lateness_bound": 40}
    shown = "\n".join(plan_summary(answer))
    assert "100 in weighted units and periods; 40 of it is proven unavoidable" in shown
    assert shown.count("of loaf is late") == 1


def test_a_little_late_is_not_rounded_to_all_on_time():
    sent = bakery(
        demand={"bag": [1e6, 0, 0]}, orders=[{"item": "bag", "period": "2027-01", "quantity": 1e6 - 1}]
    )
    assert "Demand: 99.9% on time; 1 item is late" in plan_summary(cost_answer(read(sent)))
