import numpy as np
import pytest

from benchmarks.textbook import Model, run_highs
from lotplan.diagnosis import find_violations
from lotplan.diagnosis.bottlenecks import Bottleneck, find_bottlenecks
from lotplan.diagnosis.causes.explainer import Explainer
from lotplan.diagnosis.causes.finder import CAUSES
from lotplan.diagnosis.proofs.unavoidable import find_unavoidable
from lotplan.domain import Resource, Storage
from lotplan.evaluator import evaluate
from tests.support.build import bought, made, plan_of, problem_of
from tests.support.networks import NETWORK
from tests.support.plants import EVERYTHING, FORCING, random_problem
from tests.support.requests import random_schedule
from tests.support.solving import solved


def explained(problem, bound=None, **lots):
    plan = plan_of(problem, **lots)
    return Explainer(problem, plan, bound).violations(find_violations(problem, plan))


def causes(shortage):
    return [tuple(cause.values())[:4] for cause in shortage.details["causes"]]


def proof(shortage):
    return tuple(shortage.details[key] for key in ("unavoidable", "unavoidable_amount", "missing_hours"))


def test_a_full_resource():
    problem = problem_of(
        made("A", on="line", setup_hours=2),
        resources=[Resource(id="line", regular_hours=10, overtime_hours=2)],
        demand={"A": (5, 30)},
    )
    (shortage,) = explained(problem, A=(10, 10))
    assert causes(shortage) == [("capacity", "line", ["P1", "P2"], ["A"])]
    assert proof(shortage) == (True, 15, {"line": 13})
    assert "line has too few hours left for A in P1, P2" in shortage.message
    assert "is proven unavoidable" in shortage.message

    (shortage,) = explained(problem, A=(6, 10))
    assert [cause[0] for cause in causes(shortage)] == ["not_planned", "capacity"]
    assert proof(shortage)[:2] == (False, 15)


def test_a_lead_time_path():
    problem = problem_of(
        made("A", lead_time=1, components={"near": 1, "frame": 1}),
        bought("near"),
        made("frame", components={"steel": 2}),
        bought("steel", lead_time=2),
        demand={"A": (0, 0, 10, 0)},
        opening_stock={"steel": 8},
    )
    (shortage,) = explained(
        problem, A=(0, 4, 6, 0), near=(0, 4, 6, 0), frame=(0, 4, 6, 0), steel=(12, 0, 0, 0)
    )
    assert causes(shortage) == [("lead_time", "steel", ["P2"], ["A", "frame", "steel"])]
    assert proof(shortage) == (True, 6, {})
    assert "the lead time of A ← frame ← steel is 3 periods, which is 1 period too long" in shortage.message


def test_a_suppliers_maximum_and_the_lot_multiple_within_it():
    problem = problem_of(
        made("A", components={"part": 1}),
        bought("part", max_per_period=14, lot_multiple=5),
        demand={"A": (13,)},
    )
    (shortage,) = explained(problem, A=10, part=10)
    assert [cause[:2] for cause in causes(shortage)] == [("max_per_period", "part"), ("lot_size", "part")]
    assert proof(shortage) == (True, 3, {})


@pytest.mark.parametrize(
    ("limit", "cause"), [({"storage": "shelf"}, ("storage", "shelf")), ({"max_stock": 4}, ("max_stock", "A"))]
)
def test_no_room_to_build_ahead(limit, cause):
    problem = problem_of(
        made("A", on="line", **limit),
        resources=[Resource(id="line", regular_hours=10)],
        storages=[Storage(id="shelf", capacity=4)],
        demand={"A": (0, 0, 20)},
    )
    (shortage,) = explained(problem, A=(0, 4, 10))
    assert causes(shortage) == [("capacity", "line", ["P3"], ["A"]), (*cause, ["P2"], ["A"])]
    assert proof(shortage) == (False, 0, {})
    assert explained(problem, bound=6, A=(0, 4, 10))[0].details["unavoidable"]
    assert not explained(problem, bound=5.9, A=(0, 4, 10))[0].details["unavoidable"]


def test_a_minimum_lot_with_nowhere_to_go():
    (shortage,) = explained(problem_of(bought("A", min_lot=50, max_stock=10), demand={"A": (5,)}))
    assert [cause[0] for cause in causes(shortage)] == ["max_stock", "lot_size"]


def test_a_plan_that_simply_orders_too_little():
    (shortage,) = explained(problem_of(bought("A"), demand={"A": (5,)}), A=3)
    assert causes(shortage) == [("not_planned", "A", [], ["A"])]
    assert proof(shortage) == (False, 0, {})


def test_shared_hours_prove_only_the_least_weighty_shortage():
    problem = problem_of(
        made("A", on="line", shortage_weight=3),
        made("B", on="line", hours=2),
        resources=[Resource(id="line", regular_hours=24)],
        demand={"A": (10,), "B": (10,)},
    )
    assert [proof(shortage) for shortage in explained(problem, A=10, B=7)] == [(True, 0, {"line": 6})]
    assert [proof(shortage) for shortage in explained(problem, A=4, B=10)] == [(False, 0, {"line": 6})]


def test_a_plan_that_cannot_be_run_is_not_proven_by_its_total():
    problem = problem_of(bought("A", max_per_period=1), bought("B"), demand={"A": (5,), "B": (4,)})
    shortage, other = explained(problem, bound=4, A=5)
    assert (shortage.id, shortage.details["unavoidable"]) == ("B", False)
    assert (other.code, other.details) == ("lot_size", {})


def test_a_deep_bill_gives_a_path_of_bounded_length():
    chain = [made(f"I{k}", components={f"I{k + 1}": 1}) for k in range(1500)]
    (shortage,) = explained(problem_of(*chain, bought("I1500", lead_time=1), demand={"I0": (1,)}))
    ((code, name, _, path),) = causes(shortage)
    assert (code, name, path) == ("lead_time", "I1500", [*(f"I{k}" for k in range(23)), "I1500"])


def test_each_items_worst_shortage_is_traced_before_the_work_runs_out(monkeypatch):
    monkeypatch.setattr("lotplan.diagnosis.causes.explainer.MOST_STEPS", 40)
    problem = problem_of(
        bought("A", lead_time=2), bought("B", lead_time=2), demand={"A": (1, 1), "B": (1, 1)}
    )
    found = explained(problem)
    assert [bool(causes(shortage)) for shortage in found] == [False, True, False, True]
    assert all(shortage.details["unavoidable"] for shortage in found)


def least(model, objective):
    result = run_highs(model, objective, 60, 0, lambda result: None)
    assert result.finished
    return np.inf if result.values is None else result.bound


def test_no_plan_is_less_late_than_what_is_called_unavoidable():
    proofs = 0
    for seed in range(40):
        problem = random_problem(seed, periods=4, tightness=1, without=FORCING if seed % 2 else ())
        proven, model = (
            find_unavoidable(problem.coefficients),
            Model(problem.coefficients, may_fall_short=True),
        )
        t = seed // 2 % 4
        due = {
            column: model.lateness[column]
            for (_, u), column in model.late.items()
            if u == t and column in model.lateness
        }
        claims = [({model.late[i, t]: 1}, proven.late[i, t]) for i in np.flatnonzero(proven.late[:, t])]
        claims += [(due, proven.weighted_late[t])] * bool(proven.weighted_late[t])
        claims += [(due, 2e-5)] * bool(proven.missing_hours[:, t].any())
        for objective, amount in claims:
            assert least(model, objective) >= amount - 1e-5, seed
        proofs += len(claims)
    assert proofs > 40


def test_no_plan_of_a_network_is_less_late_than_what_is_called_unavoidable():
    proofs = tight = 0
    for seed in range(60):
        problem = random_problem(seed, periods=4, tightness=1, only=EVERYTHING | NETWORK, without=FORCING)
        proven, plan = find_unavoidable(problem.coefficients), solved(problem, "lot_for_lot").plan
        weighted = problem.coefficients.shortage_weight @ plan.breaches.demand_shortage
        assert plan.rank.excess == 0, seed
        assert (plan.flows.late >= proven.late - 1e-5).all() and (
            weighted >= proven.weighted_late - 1e-4
        ).all(), seed
        assert (weighted > 0)[proven.missing_hours.any(axis=0)].all(), seed
        proofs += np.count_nonzero(proven.late)
        tight += np.count_nonzero((proven.late > 0) & np.isclose(proven.late, plan.flows.late))
    assert tight > proofs / 2 > 50


def test_every_shortage_of_any_plan_gets_a_cause_that_the_plant_has():
    seen = set()
    for seed in range(200):
        problem = random_problem(seed, items=5, tightness=0.9, only=EVERYTHING | NETWORK)
        plan = evaluate(problem, random_schedule(problem, seed))
        plant = problem.plant
        for finding in Explainer(problem, plan, None).violations(find_violations(problem, plan)):
            assert finding.details.get("causes") or finding.code != "demand_shortage"
            for cause in finding.details["causes"] if finding.code == "demand_shortage" else ():
                owners = {"capacity": plant.resources, "storage": plant.storages}.get(
                    cause["code"], plant.items
                )
                assert cause["id"] in [owner.id for owner in owners]
                assert cause["path"][0] == finding.id
                assert cause["code"] in ("not_planned", "closed", "exact") or cause["amount"] > 0
                seen.add(cause["code"])
    assert seen == set(CAUSES) - {"period_length"}


def test_bottlenecks_are_what_is_full_and_in_use():
    problem = problem_of(
        made("A", on="line", storage="shelf"),
        resources=[Resource(id="line", regular_hours=(8, 8, 8, 0), overtime_hours=(2, 2, 2, 0))],
        storages=[Storage(id="shelf", capacity=20)],
        demand={"A": (0, 0, 10, 0)},
    )
    assert find_bottlenecks(problem, plan_of(problem, A=(10, 9.8, 10.2, 0))) == [
        Bottleneck("resource", "line", ["P1", "P3"]),
        Bottleneck("storage", "shelf", ["P3", "P4"]),
    ]
    assert find_bottlenecks(problem, plan_of(problem, A=(9, 0, 1, 0))) == []


@pytest.mark.parametrize(
    ("rules", "lot", "is_full"),
    [
        ({}, 99.9, True),
        ({}, 99, False),
        ({"hours": 3, "lot_multiple": 1}, 33, True),
        ({"hours": 2, "lot_multiple": 1}, 49, False),
        ({"lot_multiple": 60}, 60, False),
    ],
)
def test_a_resource_is_full_if_whole_units_leave_the_rest(rules, lot, is_full):
    line = [Resource(id="line", regular_hours=100)]
    problem = problem_of(made("A", on="line", **rules), resources=line, demand={"A": (0,)})
    assert bool(find_bottlenecks(problem, plan_of(problem, A=lot))) == is_full
