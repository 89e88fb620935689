import json
from collections import Counter
from itertools import product

import pytest
from click.testing import CliRunner

from benchmarks.generate import KINDS, SUITE, generate, main
from benchmarks.plants.spec import Spec
from lotplan.domain import Order
from lotplan.evaluator import evaluate
from lotplan.reading.request import read_request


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
