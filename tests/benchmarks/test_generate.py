import json
from collections import Counter
from itertools import product

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks.generate import KINDS, LARGE, SUITE, generate, main
from benchmarks.plants.spec import Spec
from lotplan.domain import Order
from lotplan.domain.coefficients import lines_of
from lotplan.evaluator import evaluate
from lotplan.reading.request import read_request
from tests.support.solving import generated


def status_of_known_plan(spec):
    request, orders = generate(spec)
    problem = read_request(json.dumps(request).encode()).problem
    return evaluate(problem, problem.schedule([Order(**order) for order in orders])).status


def test_the_suite_can_meet_its_demand():
    assert Counter(map(status_of_known_plan, SUITE.values())) == {"feasible": len(SUITE)}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_can_meet_its_demand_at_any_setting(kind):
    for periods, load, rules in product((1, 14), (0.3, 1), (False, True)):
        spec = Spec(kind, 25, periods, load, lead_times=rules, lot_rules=rules)
        assert status_of_known_plan(spec) == "feasible", spec


def test_the_seed_decides_the_plant():
    first, again, other = (
        CliRunner().invoke(main, ["plant", "packaging", "--seed", s]).output for s in "112"
    )
    assert first == again != other
    assert len(json.loads(first)["plant"]["items"]) == 54


def test_the_large_assembly_plant_can_meet_its_demand():
    assert status_of_known_plan(LARGE["assembly-504x52"]) == "feasible"
    problem = generated(LARGE["assembly-504x52"])
    assert (len(problem.plant.items), len(problem.plant.resources), len(problem.periods)) == (504, 7, 52)


def test_the_overloaded_plant_lacks_hours_even_without_set_ups():
    data = generated(LARGE["assembly-504x52-overloaded"]).coefficients
    need = (data.demand - data.receipts).sum(axis=1) - data.opening_stock
    for i in data.top_down:
        need[i], lines = max(0, need[i]), lines_of(data, i)
        need[data.bom_component[lines]] += data.bom_per_unit[lines] * need[i]
    hours = np.bincount(data.op_resource, data.op_per_unit * need[data.op_source])
    assert (hours / data.regular_hours.sum(axis=1)).max() == pytest.approx(1.3, abs=0.01)
