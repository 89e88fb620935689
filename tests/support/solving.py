import json
import time

from benchmarks.generate import generate
from lotplan.domain import Options
from lotplan.reading.request import read_request
from lotplan.runtime.control import Control
from lotplan.runtime.preparation import prepare
from lotplan.runtime.solve import solve


def generated(spec):
    return read_request(json.dumps(generate(spec).request).encode()).problem


def solved(problem, method, seconds=20, control=None, may_fail=False, **options):
    """A solver that fails still leaves a good plan, so a test has to ask if it is to notice."""
    prepare()
    control = Control(**{"deadline": time.monotonic() + seconds} | (control or {}))
    solution = solve(problem, method, Options(time_limit_seconds=seconds, **options), control)
    assert may_fail or not [warning for warning in solution.warnings if warning.code == "solver_failure"]
    return solution
