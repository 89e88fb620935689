import numpy as np
import pytest

from lotplan.domain import Demand, Resource
from lotplan.solve.engines.highs import Highs
from lotplan.solve.mip.allocation import allocate, bucket_ends, serve_first_priority, with_demand_that_fits
from lotplan.solve.mip.model.model import Model
from lotplan.solve.ranks import LATENESS, uniform_rank
from tests.support.build import made, problem_of
from tests.support.plants import EVERYTHING, NETWORK, random_problem

# The line makes 2 of the slow item or 10 of the quick one.
PROBLEM = problem_of(
    made("slow", on="line", hours=5),
    made("quick", on="line"),
    made("quickest", on="line", hours=0.5),
    resources=[Resource(id="line", regular_hours=10)],
    demand=(
        Demand("slow", "P1", 2, priority=1),
        Demand("quick", "P1", 10, priority=1),
        Demand("quickest", "P1", 20),
    ),
    periods=1,
)


def test_the_bound_on_all_lateness_heeds_no_priority():
    found = allocate(PROBLEM.coefficients, Highs, np.inf)
    assert (found.bound, found.waits.ravel().tolist()) == (pytest.approx(12), pytest.approx([2, 10, 0]))


def test_the_first_priority_gets_the_hours_where_they_serve_most_of_it():
    assert serve_first_priority(PROBLEM.coefficients, Highs, np.inf).lots.ravel().tolist() == [0, 10, 0]


def test_the_demand_that_fits_leaves_hours_for_set_ups():
    fitting = with_demand_that_fits(PROBLEM.coefficients, Highs, np.inf, reserve=0.1)
    assert fitting.demand.ravel() == pytest.approx([0, 0, 18])


def test_merged_periods_keep_the_bound_of_a_steady_overload():
    """The first lot comes in the third of 20 periods, so 18 lots of 10 serve 300."""
    item = made("a", on="line", lead_time=2, backlog_cost=1)
    problem = problem_of(item, resources=[Resource(id="line", regular_hours=10)], demand={"a": (15,) * 20})
    assert len(bucket_ends(problem.coefficients)) == 9
    assert allocate(problem.coefficients, Highs, np.inf).bound == pytest.approx(120)


def share_of_the_models_bound(seed, merges):
    data = random_problem(seed, 4, 14, only=EVERYTHING | NETWORK, tightness=1).coefficients
    data = data._replace(demand_by_priority=data.demand[None])
    if merges:
        data = data._replace(must_ship=data.must_ship & (np.arange(14) == 13))
    model = Model(data, uniform_rank(data, np.inf).replace(excess=0.0))
    relaxed = Highs(model.program(LATENESS).relaxed()).solve_linear(60).bound
    if not relaxed or not model.limits.is_certain:
        return np.nan
    return (allocate(data, Highs, np.inf).bound or 0.0) / relaxed


@pytest.mark.parametrize("merges", [False, True])
def test_the_bound_is_never_above_that_of_the_whole_model(merges):
    shares = [share_of_the_models_bound(seed, merges) for seed in range(60)]
    assert np.nanmax(shares) == pytest.approx(1)
