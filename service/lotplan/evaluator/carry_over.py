"""When a lot may continue a set-up."""

import numpy as np

from lotplan.domain import Bools, Coefficients, Schedule
from lotplan.domain.tables import at_periods, last_before, next_from, shift, sum_by

SETUP_LOT = 0.01
"""A machine is set up by running something, so a set-up for a later period takes a lot of at most this."""


def wrongly_carried(data: Coefficients, schedule: Schedule) -> Bools:
    """On each of its resources, a carried lot must be the only one, and its source must have run last."""
    running = schedule.lots > 0
    carried = schedule.carried & running
    if not carried.any():
        return carried
    source, resource, count = data.op_source, data.op_resource, len(data.carry_over)
    users = sum_by(resource, running[source], count)
    is_only = (sum_by(resource, carried[source], count) == 1)[resource]
    could_run_last = running[source] & ~(carried[source] & (users > 1)[resource])
    at_start = (data.set_up_for[resource] == source)[:, None]
    is_set_up = at_periods(could_run_last, last_before(users > 0)[resource], at_start)
    refused = sum_by(source, ~(is_only & is_set_up), len(running)) > 0
    return carried & (refused | ~data.may_carry[:, None])


def sets_up_ahead(running: Bools, carried: Bools) -> Bools:
    """The lots that pay for a set-up which their source's next lot continues."""
    following = shift(next_from(running), -1, running.shape[1])
    return running & ~carried & at_periods(carried, following, False)


def setup_only(schedule: Schedule) -> Bools:
    """The lots that only set a machine up, which people should not see as orders."""
    lots, running = schedule.lots, schedule.lots > 0
    next_lot = at_periods(lots, shift(next_from(running), -1, lots.shape[1]))
    is_tiny = lots <= SETUP_LOT * np.minimum(1.0, next_lot) * (1 + 1e-6)
    return is_tiny & sets_up_ahead(running, schedule.carried)
