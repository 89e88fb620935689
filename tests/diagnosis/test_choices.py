"""Causes and proofs where there is more than one way to supply an item."""

import pytest

from lotplan.diagnosis import find_violations
from lotplan.diagnosis.causes.explainer import Explainer
from lotplan.domain import Family, Resource
from tests.support.build import bought, made, plan_of, problem_of, sourced


def shortage(problem, **lots):
    plan = plan_of(problem, **lots)
    return Explainer(problem, plan).violations(find_violations(problem, plan))[-1]


def line(**fields):
    return [Resource(id="line", regular_hours=10, **fields)]


def test_each_source_has_its_cause_and_their_supplies_add_up():
    ways = made("own", on="line"), bought("near", max_per_period=3), bought("far", lead_time=1)
    problem = problem_of(sourced("A", *ways), resources=line(), demand={"A": (20,)})
    details = shortage(problem, A__own=10, A__near=3).details
    assert [(c["code"], c["source"]) for c in details["causes"]] == [
        ("capacity", "own"),
        ("max_per_period", "near"),
        ("lead_time", "far"),
    ]
    assert (details["unavoidable"], details["unavoidable_amount"], details["missing_hours"]) == (True, 7, {})


def test_nothing_is_unavoidable_while_a_substitute_is_in_stock():
    ways = made("usual", components={"oak": 1}), made("other", components={"ash": 1})
    items = sourced("A", *ways), bought("oak", lead_time=1), bought("ash", lead_time=1)
    details = shortage(problem_of(*items, demand={"A": (5,)}, opening_stock={"ash": 5})).details
    assert ([c["code"] for c in details["causes"]], details["unavoidable_amount"]) == (["not_planned"], 0)


def test_a_familys_set_up_takes_hours_too():
    red = [Family(id="red", setup_hours={"line": 4})]
    problem = problem_of(
        made("A", on="line", family="red"), families=red, resources=line(), demand={"A": (9,)}
    )
    details = shortage(problem, A=6).details
    assert (details["causes"][0]["code"], details["unavoidable_amount"]) == ("capacity", 3)


@pytest.mark.parametrize(
    ("rules", "lots", "hours", "helps"),
    [({"setup_hours": 8}, (2, 2), 8 + 8, True), ({"setup_hours": 2, "min_lot": 9}, (0, 0), 2 + 9, False)],
)
def test_a_run_that_needs_more_hours_than_a_period_has(rules, lots, hours, helps):
    found = shortage(
        problem_of(made("A", on="line", **rules), resources=line(), demand={"A": (0, 10)}), A=lots
    )
    cause = found.details["causes"][0]
    assert (cause["run_hours"], cause["carry_over_helps"]) == (hours, helps)
    assert f"{hours} hours, more than any period has" in found.message


def test_what_carry_over_could_supply_is_not_called_unavoidable():
    problem = problem_of(
        made("A", on="line", setup_hours=8), resources=line(carry_over=True), demand={"A": (0, 12)}
    )
    assert shortage(problem, A=(2, 2)).details["unavoidable_amount"] == 0


def test_a_lot_far_larger_than_what_is_late_is_named():
    found = shortage(problem_of(bought("A", min_lot=5000), demand={"A": (3,)}))
    assert found.details["causes"][0]["smallest_lot"] == 5000 and "smallest lot is 5000" in found.message
