"""How many scenarios fit in memory: the problem, plan and orders of each are held to the end."""

from lotplan.domain import Problem
from lotplan.reading.errors import Fault, RequestError
from lotplan.reading.limits import MAX_ITEM_PERIODS, MAX_SCENARIOS

MOST_ITEM_PERIODS = 2 * MAX_ITEM_PERIODS  # of the base and all its scenarios; each takes up to 1.6 kB


def most_scenarios(problem: Problem) -> int:
    plans = MOST_ITEM_PERIODS // (len(problem.plant.items) * len(problem.periods))
    return max(1, min(plans - 1, MAX_SCENARIOS))


def check_count(problem: Problem, count: int) -> None:
    if count > (most := most_scenarios(problem)):
        message = (
            f"The request has {count} scenarios, and the limit for a plant of this size is {most}; "
            "send them in several requests."
        )
        raise RequestError(413, [Fault("too_large", "/scenarios", message)])
