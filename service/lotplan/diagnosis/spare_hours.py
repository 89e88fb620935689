"""What an item's operations and components leave room for."""

import numpy as np

from lotplan.domain import Floats
from lotplan.domain.arrays import ProblemArrays
from lotplan.evaluator.flows import TOLERANCE


def units_within(data: ProblemArrays, hours: Floats, running: Floats | float = 0.0) -> Floats:
    """By operation and period: the good units that fit into these hours of each resource.

    Set-up and scrap come first, except where the item is `running` (1, by operation and period) already.
    """
    per_unit = data.op_hours * data.gross_factor[data.op_item]
    per_run = data.op_setup_hours + data.op_hours * data.scrap_per_run[data.op_item]
    left = hours[data.op_resource] - per_run[:, None] * (1 - running)
    timed = np.maximum(0.0, left) / np.where(per_unit > 0, per_unit, 1.0)[:, None]
    fits = (left >= -TOLERANCE * np.maximum(1.0, per_run)[:, None]) | (running == 1) | (per_run == 0)[:, None]
    return np.where(per_unit[:, None] > 0, timed, np.where(fits, np.inf, 0.0))


def lines_of(data: ProblemArrays, i: int) -> slice:
    return slice(data.bom_start[i], data.bom_start[i + 1])


def operations_of(data: ProblemArrays, i: int) -> slice:
    return slice(data.op_start[i], data.op_start[i + 1])
