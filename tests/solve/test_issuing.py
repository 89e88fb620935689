"""The search and the model each restate how stock is issued. For any lots they agree with the evaluator."""

import numpy as np
import pytest

from lotplan.domain import Schedule
from lotplan.evaluator import evaluate
from lotplan.solve.engines import Branching
from lotplan.solve.engines.highs import Highs
from lotplan.solve.lots.tidy import tidy
from lotplan.solve.mip.model.model import Model
from lotplan.solve.ranks import free_after, uniform_rank
from lotplan.solve.search.annealer import Annealer
from lotplan.solve.search.repair import repair
from tests.support.plants import random_problem

ISSUING = {
    "backlog", "component_demand", "components", "expiring_stock", "lead_time", "opening_stock",
    "priced_safety_stock", "priorities", "receipts", "series", "shelf_life", "unpriced_safety_stock",
}  # fmt: skip


def short_plans(count):
    """Plans that leave out some lots, so that production and customers compete for stock."""
    for seed in range(count):
        problem = random_problem(seed, items=3, periods=5, only=ISSUING)
        data, random = problem.coefficients, np.random.default_rng(seed)
        lots = repair(data, data.firm, np.inf).lots
        yield seed, problem, Schedule.of(lots * random.choice([0, 0.5, 1, 1, 1.5], lots.shape))


def test_the_search_issues_stock_as_the_evaluator_does():
    competed = 0
    for seed, problem, schedule in short_plans(150):
        annealer = Annealer(problem.coefficients, schedule, np.inf, seed)
        annealer.price_shortage(1.0)
        for _ in range(2):  # as it loads a plan, and as it changes one
            flows = evaluate(problem, annealer.schedule).flows
            levels = annealer._state.levels[np.argsort(problem.coefficients.top_down)]
            assert levels["late"] == pytest.approx(flows.late, abs=1e-5), seed
            assert levels["net"] + levels["late"] == pytest.approx(flows.stock - flows.lacking, abs=1e-5), (
                seed
            )
            competed += ((flows.late > 0) & (flows.stock > 0)).any()
            annealer.descend(2e3, 30.0)
    assert competed > 10


def test_the_model_gains_nothing_by_issuing_stock_in_another_way():
    late = 0
    for seed, problem, schedule in short_plans(150):
        data = problem.coefficients
        plan = evaluate(problem, tidy(data, schedule))
        if plan.rank.excess > 0:
            continue
        model = Model(data, uniform_rank(data, np.inf).replace(excess=0.0))
        lots = model.columns.lot[model.columns.lot >= 0]
        sizes = model.builder.values_of(plan.flows)[lots]
        for name, value in list(zip(plan.rank.names, plan.rank, strict=True))[1:]:
            program = model.program(name, free_after(plan.rank, name)).fix(lots, sizes)
            values = Highs(program).branch(Branching(seconds=60, gap=0)).values
            assert program.worth(values) == pytest.approx(value, abs=1e-3), (seed, name)
        late += plan.flows.late.any()
    assert late > 30
