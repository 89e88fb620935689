from itertools import combinations

import pytest

from lotplan.domain import Resource, Storage
from lotplan.evaluator import Rank
from tests.support.build import bought, made, plan_of, problem_of


def test_plans_rank_by_limits_then_lateness_then_safety_stock_then_cost():
    problem = problem_of(
        made("A", on="line", unit_cost=1, safety_stock=2),
        resources=[Resource(id="line", regular_hours=20)],
        demand={"A": (10,)},
    )
    best_first = [plan_of(problem, A=lot).rank for lot in (12, 20, 11, 10, 9, 0, 21, 22)]
    for better, worse in combinations(best_first, 2):
        assert better.beats(worse)
        assert not worse.beats(better)


def test_excesses_count_relative_to_their_limits():
    problem = problem_of(
        made("A", on="line", storage="shelf", max_stock=25),
        resources=[Resource(id="line", regular_hours=15, overtime_hours=5)],
        storages=[Storage(id="shelf", capacity=10)],
        demand={"A": (0,)},
    )
    assert plan_of(problem, A=30).rank.excess == pytest.approx(10 / 20 + 20 / 10 + 5 / 25)


def test_lateness_is_weighted_and_summed_over_the_periods_in_which_it_is_forbidden():
    problem = problem_of(
        bought("A", shortage_weight=3), bought("B", backlog_cost=1), demand={"A": (2, 1), "B": (5, 5)}
    )
    assert plan_of(problem).rank.lateness == 3 * (2 + 3) + 10


def test_a_priced_safety_stock_is_a_cost_and_no_rank():
    problem = problem_of(
        bought("A", safety_stock=4), bought("B", safety_stock=5, safety_stock_cost=2), demand={"A": (0, 0)}
    )
    assert plan_of(problem).rank == (0, 0, 8, 20)


def test_noise_on_an_earlier_rank_does_not_outweigh_cost():
    assert Rank(0, 100 + 1e-7, 0, 50).beats(Rank(0, 100, 0, 60))
    assert Rank(0, 100, 0, 60).beats(Rank(0, 100.01, 0, 50))
    assert not Rank(0, 0, 0, 50).beats(Rank(0, 0, 0, 50))
