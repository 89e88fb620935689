import time

from lotplan.domain import Options
from lotplan.running.control import Control
from lotplan.running.solve import prepare, solve


def solved(problem, method, seconds=20, control=None, **options):
    prepare()
    control = Control(**{"deadline": time.monotonic() + seconds} | (control or {}))
    return solve(problem, method, Options(time_limit_seconds=seconds, **options), control)
