"""The rule that goods never return to a site, as rows. In transit they pay no holding, so a solver would try.

For each site of a pool, a flow of its own follows the goods that have never been there. Only those may be
sent to it, but for what lot rules round up on a cycle whose lanes all have such rules.
"""

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Ints
from lotplan.domain.coefficients import arriving
from lotplan.domain.tables import shift
from lotplan.evaluator import Flows
from lotplan.solve.engines.program import Sum, rows_where
from lotplan.solve.lots.round_trips import origins
from lotplan.solve.mip.model.need import NEARLY
from lotplan.solve.mip.model.need_order import pools_of
from lotplan.solve.mip.model.presumptions import has_limited_room
from lotplan.solve.mip.model.variables import Variables

Pool = tuple[list[int], Ints]  # its sites and lanes

# Columns for any pools, for those in which a round trip may pay over the horizon, and where it pays at once
_MOST_COLUMNS = 300, 2000, 60_000


def add_round_trip_rule(model: Variables) -> None:
    data, c, builder = model.data, model.columns, model.builder
    if model.allowed.excess > 0 or not (pools := _ruled_pools(data)):
        return
    origin, (count, horizon) = origins(data), data.demand.shape
    is_lane = np.isin(np.arange(len(origin)), np.concatenate([lanes for _, lanes in pools]))
    is_site = np.isin(np.arange(count), np.concatenate([sites for sites, _ in pools]))

    def new_goods(flows: Flows) -> Floats:
        return flows.arrivals - model.limits.base_arrivals - arriving(data, flows.added * is_lane[:, None])

    new = builder.columns(np.tile(is_site[:, None], horizon), new_goods, lower=-np.inf, unit=c.unit)
    by_lanes = model.arriving(np.where(is_lane[:, None], c.lot, -1))
    builder.rows.append(rows_where(new >= 0, [(new, 1)], 0, 0, [*model.supplied(-1), by_lanes]).merged())

    # Stock, by the site that it has not been to and the site where it is; and what moves of it
    pairs = [(unseen, site) for sites, _ in pools for unseen in sites for site in sites if site != unseen]
    pair_at, site = {pair: k for k, pair in enumerate(pairs)}, np.array([site for _, site in pairs])
    moves = [
        (s, pair_at[unseen, origin[s]], pair_at.get((unseen, data.item[s]), -1))
        for sites, lanes in pools
        for unseen in sites
        for s in lanes.tolist()
        if origin[s] != unseen
    ]
    lane, leaves, reaches = np.array(moves, np.int64).T
    goes_on = (reaches >= 0)[:, None] & (c.lot[lane] >= 0)
    held = builder.auxiliary(np.ones((len(pairs), horizon), bool), c.unit[site])
    passed = builder.auxiliary(goes_on, c.unit[data.item[lane]])
    rounding = (NEARLY * data.smallest_lot * _on_rounding_cycle(data))[lane, None]
    returns = (reaches < 0)[:, None] & (c.lot[lane] >= 0) & (rounding > 0)
    returned = builder.auxiliary(returns, c.unit[data.item[lane]], rounding)
    given = data.receipts + model.limits.base_arrivals
    given[:, 0] += data.opening_stock
    sums: list[Sum] = [
        (leaves, np.where(goes_on, passed, c.lot[lane]), 1),
        (leaves, returned, -1),
        ((np.tile(reaches[:, None], horizon), data.due[lane].clip(max=horizon - 1)), passed, -1),
    ]
    terms = [(held, 1), (shift(held, 1, -1), -1), (new[site], -1)]
    builder.rows += [
        rows_where(held >= 0, terms, upper=given[site], sums=sums),
        rows_where(held >= 0, [(held, 1), (c.stock[site], -1)], upper=0),
        rows_where(goes_on | returns, [(passed, 1), (returned, 1), (c.lot[lane], -1)], upper=0),
    ]
    _forbid_circles(model, pools)


def _forbid_circles(model: Variables, pools: list[Pool]) -> None:
    """No circle of transfers lies within a period: each leads to a site that is later in some order.

    These are the rows of Miller, Tucker and Zemlin (1960). Such a circle can pay only where it gets round a
    lot rule or renews a shelf life.
    """
    data, c, builder = model.data, model.columns, model.builder
    may_pay, most_sites = np.zeros(len(data.item), bool), max(len(sites) for sites, _ in pools)
    for sites, lanes in pools:
        may_pay[lanes] = data.smallest_lot[lanes].any() or data.perishable[sites].any()
    is_instant = may_pay[:, None] & (c.lot >= 0) & (data.due == np.arange(len(data.frozen)))
    place = builder.auxiliary(arriving(data, is_instant) > 0, 1.0, most_sites - 1)
    origin, destination = place[origins(data)], place[data.item]
    ruled = is_instant & (origin >= 0)
    used = builder.switches(ruled & ~c.switched, lambda flows: flows.added > 0)
    terms = [(origin, 1), (destination, -1), (np.where(c.switched, c.switch, used), most_sites)]
    builder.rows += [
        rows_where(used >= 0, [(c.lot, 1), (used, -model.limits.largest_lot)], upper=0),
        rows_where(ruled, terms, upper=most_sites - 1),
    ]


def _on_rounding_cycle(data: Coefficients) -> Bools:
    """By source: it is a lane with lot rules, and other such lanes lead back."""
    has_rules = data.transfers & (data.smallest_lot > 0)
    pool, _ = pools_of(data, has_rules)
    return has_rules & (pool[origins(data)] == pool[data.item])


def _ruled_pools(data: Coefficients) -> list[Pool]:
    """The pools in which a round trip could pay most, as far as they fit."""
    if not data.on_cycle.any():
        return []
    (pool, pools), origin, horizon = pools_of(data), origins(data), len(data.frozen)
    lanes = np.flatnonzero(data.transfers & (pool[origin] == pool[data.item]))
    lanes = lanes[np.argsort(pool[data.item[lanes]], kind="stable")]
    numbers, firsts = np.unique(pool[data.item[lanes]], return_index=True)
    found = []
    for number, own in zip(numbers.tolist(), np.split(lanes, firsts[1:]), strict=False):
        sites, takes_time = pools[number], (data.due[own] > np.arange(horizon)).any()
        saving = data.holding_cost[sites].max() - data.holding_cost[sites].min() * (not takes_time)
        is_limited = (has_limited_room(data) | data.perishable)[sites].any()
        periods_to_pay = 2 * data.cost_per_unit[own].min() / saving if saving > 0 else np.inf
        found.append((min(periods_to_pay, horizon) if is_limited else periods_to_pay, sites, own))
    ruled, columns = [], 0
    for periods_to_pay, sites, own in sorted(found, key=lambda entry: entry[0]):
        columns += len(sites) * len(own) * horizon
        if columns <= _MOST_COLUMNS[int(periods_to_pay <= horizon) + int(periods_to_pay < 1)]:
            ruled.append((sites, own))
    return ruled
