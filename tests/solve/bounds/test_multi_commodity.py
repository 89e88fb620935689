import numpy as np
import pytest

from benchmarks.textbook import solve_textbook
from lotplan.domain import Operation, Options, Resource
from lotplan.evaluator import evaluate, exceeds
from lotplan.solve.bounds.multi_commodity import MultiCommodity
from lotplan.solve.engines.highs import Highs
from lotplan.solve.incumbent import Incumbent
from lotplan.solve.ranks import COST
from lotplan.solve.rules.baselines import plan_baseline
from tests.support.build import bought, made, problem_of
from tests.support.plants import EVERYTHING, NETWORK, random_problem
from tests.support.proofs import prove
from tests.support.solving import solved


def depots(seed, shops=5, depots=2, periods=6, **opening_stock):
    """A works, depots a period away, and shops."""
    random = np.random.default_rng(seed)
    ends = [
        made(
            f"shop{k}",
            components={f"depot{k % depots}": 1},
            setup_cost=random.uniform(5, 40),
            holding_cost=1.5,
        )
        for k in range(shops)
    ]
    prices = tuple(random.uniform(1, 2, periods))
    return problem_of(
        bought("works", order_cost=80 * shops, holding_cost=0.3, unit_cost=prices),
        *(
            made(
                f"depot{k}",
                components={"works": 2},
                setup_cost=48 * shops / depots,
                holding_cost=1,
                lead_time=1,
            )
            for k in range(depots)
        ),
        *ends,
        demand={shop.id: (0, *random.integers(0, 30, periods - 1).tolist()) for shop in ends},
        opening_stock=opening_stock,
    )


def ascended(problem, plan, steps):
    commodities = MultiCommodity(problem.coefficients, plan, steps)
    for progress in np.linspace(0, 1, steps // 10):
        commodities.ascend(10, progress)
    return commodities


def lot_for_lot(problem):
    return plan_baseline(problem, "lot_for_lot", Options(), np.inf).plan


@pytest.mark.parametrize("seed", range(3))
def test_bound_and_plan_meet_the_optimum_of_a_distribution_network(seed):
    problem = depots(seed, shop0=25)
    least = solve_textbook(problem, "highs", 60, 1e-7).plan.cost.total
    commodities = ascended(problem, lot_for_lot(problem), 800)
    assert 0.995 * least < commodities.bound <= least * (1 + 1e-6)
    plans = [evaluate(problem, schedule) for schedule in commodities.schedules()]
    assert min(plan.rank for plan in plans) == pytest.approx((0, 0, 0, least), rel=0.005)


def test_a_depots_stock_serves_only_so_many_shops():
    problem = depots(0, depot0=40)
    least = solve_textbook(problem, "highs", 60, 1e-7).plan.cost.total
    assert 0.9 * least < ascended(problem, lot_for_lot(problem), 800).bound <= least


HEEDED = {
    "backlog", "carry_over", "components", "families", "firm_orders", "lead_time", "max_lot", "opening_stock",
    "overtime", "priced_safety_stock", "resources", "series", "setup_hours", "sources", "unit_cost",
}  # fmt: skip


def share_of_the_least_cost(problem, steps=300):
    best = Incumbent(problem, lot_for_lot(problem))
    if best.plan.rank.excess > 0 or COST not in prove(best, Highs, gap=1e-4)[1]:
        return 0.0
    bound = ascended(problem, best.plan, steps).bound
    assert not exceeds(bound, best.plan.cost.total)
    return bound / max(best.plan.cost.total, 1e-9)


def test_the_bound_is_true_on_any_plant():
    problems = (random_problem(seed, 4, 4, only=EVERYTHING | NETWORK, tightness=0) for seed in range(12))
    assert max(map(share_of_the_least_cost, problems)) > 0.3


def test_the_bound_is_true_and_close_with_the_fields_that_it_heeds():
    problems = (random_problem(seed, 3, 4, only=HEEDED, tightness=0) for seed in range(16))
    assert np.median([share_of_the_least_cost(problem) for problem in problems]) > 0.8


def test_a_kept_set_up_serves_one_item_alone():
    """Two items are needed in each of four periods and cannot be stored: five set-ups, not two."""
    on_press = (Operation(resource="press", hours_per_unit=1),)
    problem = problem_of(
        *(made(name, setup_cost=100, holding_cost=1000, operations=on_press) for name in "ab"),
        resources=[Resource(id="press", regular_hours=50, carry_over=True)],
        demand=dict.fromkeys("ab", (5, 5, 5, 5)),
    )
    assert 490 < ascended(problem, lot_for_lot(problem), 800).bound <= 500


def test_the_heuristic_plans_many_shops_within_a_thousandth():
    problem = depots(0, shops=60, depots=4, periods=15)
    plan = solved(problem, "search").plan
    assert plan.cost.total <= 1.001 * ascended(problem, plan, 1500).bound
