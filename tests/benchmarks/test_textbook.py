import pytest

from benchmarks.textbook import ENGINES, solve_textbook
from tests.support.build import bought, problem_of
from tests.support.plants import random_problem


@pytest.mark.parametrize("engine", ENGINES)
def test_finds_the_wagner_whitin_optimum(engine):
    setup_costs = (85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114)
    problem = problem_of(
        bought("A", order_cost=setup_costs, holding_cost=1),
        demand={"A": (69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56)},
    )
    outcome = solve_textbook(problem, engine, 60, gap=0)
    assert outcome.proven
    assert (outcome.plan.cost.total, outcome.bound) == pytest.approx((864, 864))


def test_the_model_prices_every_field_as_the_evaluator_does():
    statuses = set()
    for seed in range(24):
        plan, bound, _ = solve_textbook(random_problem(seed, periods=4), "highs", 60, gap=0)
        statuses.add(plan and plan.status)
        if plan:
            assert plan.cost.total == pytest.approx(bound, abs=1e-2), seed
    assert statuses == {"feasible", "short", None}
