"""How many units of a source the hours leave room for."""

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats
from lotplan.domain.tables import shift
from lotplan.evaluator.flows import TOLERANCE


def _units_within(left: Floats, per_unit: Floats, per_run: Floats, max_lot: Floats, paid: Floats) -> Floats:
    """By load and period: the good units for which `left` is enough.

    The first `paid` units need no further set-up.
    """
    per_unit, per_run, max_lot = per_unit[:, None], per_run[:, None], max_lot[:, None]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        unhindered = np.where(per_unit > 0, np.maximum(0.0, left) / per_unit, np.inf)
        if not per_run.any():
            return np.where(left < -TOLERANCE, 0.0, unhindered)
        rest = left - np.where(per_unit > 0, per_unit * paid, 0.0)
        whole_run = per_run + np.where(per_unit > 0, per_unit * max_lot, 0.0)
        slack = np.where(per_unit > 0, 0.0, TOLERANCE * np.maximum(1.0, left))
        runs = np.floor((rest + slack) / whole_run)
        in_whole_runs = np.where(runs > 0, runs * max_lot, 0.0)
        rest -= np.where(runs > 0, runs * whole_run, 0.0)
        in_last_run = np.where(per_unit > 0, np.maximum(0.0, rest - per_run) / per_unit, 0.0)
        units = np.where(
            (paid >= unhindered) | (per_run == 0), unhindered, paid + in_whole_runs + in_last_run
        )
    return np.where(left < -TOLERANCE, 0.0, np.where(np.isinf(left), np.inf, units))


def starts_set_up(data: Coefficients) -> Bools:
    """The sources whose very first lot may be carried over."""
    others = data.set_up_for[data.op_resource] != data.op_source
    return data.may_carry & (np.bincount(data.op_source, others, len(data.item)) == 0)


def units_alone(data: Coefficients, carried: Bools) -> Floats:
    """By load and start period: the largest lot on a resource that runs nothing else."""
    source = data.op_source
    hours = shift((data.regular_hours + data.overtime_hours)[data.op_resource], -data.op_offset, np.inf)
    hours = hours - data.op_family_hours[:, None] * ~carried[source]
    paid = np.where(carried, data.max_lot[:, None], 0.0)[source]
    return _units_within(hours, data.op_per_unit, data.op_per_run, data.max_lot[source], paid)
