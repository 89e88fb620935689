"""Set-ups that resources keep, as rows: the linked lot sizes of Suerie and Stadtler (2003)."""

import numpy as np

from lotplan.domain import Bools, Ints
from lotplan.domain.coefficients import arriving
from lotplan.domain.tables import at_periods, next_from, shift, sum_by
from lotplan.evaluator import Flows
from lotplan.solve.engines.program import rows_where
from lotplan.solve.mip.model.columns import read
from lotplan.solve.mip.model.variables import Variables


def add_carry_over(model: Variables) -> Ints:
    """Returns, by source and period, the column that says that it is set up at the period's start.

    carried <= kept;  Σ over a resource's sources of kept <= 1;  kept(t+1) <= first run - carried + idle;
    idle <= kept;  any source's first run - carried + Σ idle <= 1, as no set-up lasts through another.
    """
    data, c, builder = model.data, model.columns, model.builder
    ops = np.flatnonzero(data.carry_over[data.op_resource])
    source, resource, count = data.op_source[ops], data.op_resource[ops], len(data.carry_over)
    first_run, carried = c.first_run[source], c.carried[source]

    def is_kept(flows: Flows) -> Bools:
        next_busy = next_from(sum_by(resource, flows.lots[source], count) > 0)
        return at_periods(flows.carried[source], next_busy[resource], False)

    def is_idle(flows: Flows) -> Bools:
        kept = is_kept(flows)
        return kept & shift(kept, -1, False) & (flows.carried | (flows.lots <= 0))[source]

    may_keep = np.broadcast_to(data.may_carry[source, None], carried.shape).copy()
    may_keep[:, 0] &= data.set_up_for[resource] == source
    kept, idle = builder.columns(may_keep, is_kept, 1.0), builder.columns(may_keep, is_idle, 1.0)
    keeps = sum_by(resource, may_keep, count) > 0
    quiet = builder.columns(keeps, lambda flows: sum_by(resource, is_idle(flows), count), 1.0)
    fresh, following = [(first_run, 1), (carried, -1)], shift(kept, -1, -1)
    # The firm lot of a source that cannot be carried has no column.
    is_set = (data.firm[source] > 0) & (first_run < 0)
    builder.rows += [
        rows_where(carried >= 0, [(carried, 1), (kept, -1)], upper=0),
        rows_where(carried >= 0, fresh, lower=0),
        rows_where(keeps, [], upper=1, sums=[(resource, kept, 1)]),
        rows_where(following >= 0, [*fresh, (idle, 1), (following, -1)], lower=0),
        rows_where(may_keep, [(idle, 1), (kept, -1)], upper=0),
        rows_where(keeps, [(quiet, -1)], 0, 0, [(resource, idle, 1)]),
        rows_where(
            keeps[resource] & ((first_run >= 0) | is_set), [*fresh, (quiet[resource], 1)], upper=1 - is_set
        ),
    ]
    by_source = np.full(c.lot.shape, -1)
    by_source[source] = kept
    return by_source


def add_setup_inputs(model: Variables) -> None:
    """first run - carried <= Σ switches of a component's lots that can be at hand

    The model sets up ahead without a lot. A plan does so with a tiny one, which takes some of each component.
    """
    data, c, limits, builder = model.data, model.columns, model.limits, model.builder
    source, component, periods = data.bom_source, data.bom_component, np.arange(len(data.frozen))
    is_given = np.cumsum(data.receipts + limits.base_arrivals, axis=1) + data.opening_stock[:, None] > 0
    keeps = (data.max_stock > 0)[:, None]
    is_made = (limits.least_made > 0) & ~limits.slips & keeps & ~data.perishable[:, None]
    in_doubt = ~(is_given | is_made | data.is_by_product[:, None])
    may_be_tiny = data.may_carry & (data.smallest_lot == 0)
    ruled = (may_be_tiny[source] & (data.bom_per_unit > 0))[:, None] & in_doubt[component]
    ruled &= c.switched[source] & (data.firm[source] <= 0)
    if model.allowed.excess > 0 or not ruled.any():
        return
    counted = np.tile(np.isin(np.arange(len(keeps)), component[ruled.any(axis=1)])[:, None], len(periods))
    lots = builder.derived(counted, lambda values: arriving(data, read(values, c.switch)).cumsum(axis=1))
    # By line and period, the last period whose arrivals are gone by then
    lasts_to = np.maximum.accumulate(np.where(keeps, data.last_usable, periods), axis=1)[component]
    gone = np.array([np.searchsorted(row, periods) - 1 for row in lasts_to])
    at_hand = [(lots[component], -1), (at_periods(lots[component], gone, -1), 1)]
    so_far = [(lots, 1), (shift(lots, 1, -1), -1)]
    builder.rows += [
        rows_where(counted, so_far, 0, 0, [model.arriving(c.switch, -1)]).merged(),
        rows_where(ruled, [(c.first_run[source], 1), (c.carried[source], -1), *at_hand], upper=0),
    ]
