"""How many units of a source the hours and components leave room for."""

import numpy as np

from lotplan.diagnosis.lots import at_any_price
from lotplan.domain import Bools, Coefficients, Floats
from lotplan.evaluator import Flows
from lotplan.evaluator.flows import TOLERANCE

SLIVER = 1e-5
"""Less than this share of a limit is no room."""


def units_within(left: Floats, per_unit: Floats, per_run: Floats, max_lot: Floats, paid: Floats) -> Floats:
    """By line or operation, and period: the good units for which `left` is enough.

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
    """By operation and period: the largest lot on a resource that runs nothing else."""
    source = data.op_source
    hours = (data.regular_hours + data.overtime_hours)[data.op_resource]
    hours = hours - data.op_family_hours[:, None] * ~carried[source]
    paid = np.where(carried, data.max_lot[:, None], 0.0)[source]
    return units_within(hours, data.op_per_unit, data.op_per_run, data.max_lot[source], paid)


class Room:
    """What could be added to each lot of a plan, with all the others left as they are."""

    def __init__(self, data: Coefficients, flows: Flows) -> None:
        with np.errstate(invalid="ignore"):
            in_runs = np.maximum(0.0, flows.runs * data.max_lot[:, None] - flows.lots)
        self.paid = np.where(flows.runs > 0, in_runs, 0.0)

        source, hours = data.op_source, data.regular_hours + data.overtime_hours
        left = np.where(hours - flows.hours > SLIVER * hours, hours - flows.hours, 0.0)[data.op_resource]
        family_runs = np.vstack([flows.family_runs, np.zeros(len(data.frozen), bool)])[data.family]
        left -= data.op_family_hours[:, None] * ~(family_runs | flows.carried)[source]
        self.by_hours = units_within(
            left, data.op_per_unit, data.op_per_run, data.max_lot[source], self.paid[source]
        )

        lots, firm = at_any_price(data, flows.lots), at_any_price(data, data.firm)
        self.by_maximum = np.maximum(0.0, data.max_per_period + (firm - data.firm) - lots)
        self.by_maximum[self.by_maximum < SLIVER * lots] = 0
        adds = at_any_price(data, flows.added) > 0
        self.step = np.where(adds, data.lot_multiple[:, None], data.smallest_lot[:, None])
