"""The rule that nothing is made only to use up something else, as rows.

A plan keeps it if each item's last lot is followed by a period in which the item, or a by-product of that
lot, has no more than its safety stock and what lot rules leave over. Where an item has by-products or wastes
anything, that holds for each of its lots, and the period must come before the lot is wasted, or other goods
in its place. The rows need switches, so only items that could gain by breaking the rule get them.
"""

from collections.abc import Callable

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Ints
from lotplan.domain.coefficients import arriving, on_arrival
from lotplan.domain.tables import at_periods, from_here_on, next_from, shift
from lotplan.evaluator import Flows
from lotplan.solve.engines.program import Sum, Term, rows_where
from lotplan.solve.mip.model.presumptions import has_by_products, is_conserved, most_left_over
from lotplan.solve.mip.model.variables import Variables

# A whole spare multiple is not needed; a solver can tell that from "nearly whole" only with a margin.
NEARLY = 1 - 2e-5


def add_need_rule(model: Variables) -> None:
    data, c, builder = model.data, model.columns, model.builder
    ruled, smallest = model.has_incentive[data.item, None] & (c.lot >= 0), data.smallest_lot[:, None]
    if not ruled.any():
        return
    # A lot that is not the last may have less to spare than the last does, if their rules differ.
    is_lenient = smallest == most_left_over(data)[data.item, None]
    # A last lot above the minimum may leave less than a multiple over, not less than the minimum.
    has_minimum = ruled & (smallest > data.lot_multiple[:, None])
    may_be_excused = arriving(data, has_minimum | (ruled & ~is_lenient)).any(axis=1) & ~has_by_products(data)
    excuse, is_excused = _add_excuses(model, ruled, may_be_excused)
    _require(model, np.where(ruled, c.switch, -1), data.smallest_lot, np.where(is_lenient, -1, excuse))

    def is_last_and_large(flows: Flows) -> Bools:
        return (flows.added > smallest * (1 + 1e-7)) & ~on_arrival(data, is_excused(flows), False)

    last_and_large = builder.switches(has_minimum, is_last_and_large)
    above = model.limits.largest_lot - smallest
    terms: list[Term] = [(c.lot, 1), (last_and_large, -above), (excuse, -above)]
    builder.rows.append(rows_where(has_minimum, terms, upper=smallest))
    _require(model, last_and_large, data.lot_multiple, np.full(excuse.shape, -1))


def _add_excuses(model: Variables, ruled: Bools, items: Bools) -> tuple[Ints, Callable[[Flows], Bools]]:
    """Columns by source and start period that are 0 unless the item has a later lot and wastes nothing.

    With them comes the same test of a plan, by item and due period.
    """
    data, c, builder, most_waste = model.data, model.columns, model.builder, model.limits.most_waste
    may_waste = items[:, None] & (most_waste > 0)

    def wastes_nothing(flows: Flows) -> Bools:
        return (flows.waste > flows.noise).sum(axis=1, keepdims=True) == 0

    def lots_from_here(flows: Flows) -> Floats:
        return from_here_on(np.add, arriving(data, ruled & (flows.added > 0)))

    def is_excused(flows: Flows) -> Bools:
        return items[:, None] & (shift(lots_from_here(flows), -1) > 0) & wastes_nothing(flows)

    switches = model.arriving(np.where(ruled, c.switch, -1), -1)
    later = shift(_sum_from_here_on(model, items, lots_from_here, [switches]), -1, -1)
    no_waste = builder.switches(may_waste.sum(axis=1, keepdims=True) > 0, wastes_nothing)
    both = builder.columns((no_waste >= 0) & (later >= 0), is_excused)
    builder.rows += [
        rows_where(may_waste, [(c.waste, 1), (no_waste, most_waste)], upper=most_waste),
        *(rows_where(both >= 0, [(both, 1), (part, -1)], upper=0) for part in (later, no_waste)),
    ]
    return on_arrival(data, np.where(no_waste >= 0, both, later), -1), is_excused


def _require(model: Variables, lots: Ints, rounding: Floats, excuses: Ints) -> None:
    """lot's switch <= excuse + the later periods in which an output has less than `rounding` to spare

    `rounding` is by source, and in units of its product. Arrays are by output and period.
    """
    data, limits = model.data, model.limits
    outputs = np.flatnonzero((lots.max(axis=1) >= 0)[data.flow_source] & _may_be_needed(data))
    item, source = data.flow_item[outputs], data.flow_source[outputs]
    # An item may be its own by-product, so one step of a lot is worth all its flows to the item.
    _, pair = np.unique(source * len(data.demand) + item, return_inverse=True)
    step = rounding[source] * data.flow_per_unit[outputs] * NEARLY + data.flow_per_run[outputs]
    leftover, safety = np.bincount(pair, step)[pair, None], data.safety_stock[item]
    wanted, untouched = np.cumsum(data.demand[item], axis=1), limits.base_net[item] - safety

    def holds(flows: Flows) -> Bools:
        return (
            flows.free[item] + flows.waste[item] * (safety == 0) - wanted - safety
            <= leftover + flows.noise[item]
        )

    # After an item's last lot, its spare stock is least just before it rises, or at the end.
    rises = np.diff(untouched, axis=1, append=np.inf) > 0
    is_plain = is_conserved(data, limits.most_waste)[item] & ~has_by_products(data)[data.item[source]]
    witness = model.builder.switches(rises | ~is_plain[:, None], holds)
    slack = np.maximum(0.0, untouched + limits.most_supplied[item] - leftover)
    followed = _sum_from_here_on(
        model,
        np.ones(len(item), bool),
        lambda flows: from_here_on(np.add, (holds(flows) & (witness >= 0)) * 1.0),
        [(np.arange(len(item)), witness, -1)],
    )
    terms: list[Term] = [*((columns[item], sign) for columns, sign in model.columns.net), (witness, slack)]
    # What is wasted was spare too, unless it made way for safety stock.
    terms.append((model.columns.waste[item], safety == 0))
    # From a lot's last period of use on, a witness counts only if nothing is wasted up to it. Where goods
    # overtake each other, only the waste of that period tells.
    due, horizon, most_waste = data.due[source], len(data.frozen), limits.most_waste[item]
    spoils, in_order = (most_waste > leftover).any(axis=1, keepdims=True), _expires_in_order(data)[item, None]
    last_usable = np.where(
        spoils & (in_order | _is_last_to_expire_then(data)[item]), data.last_usable[item], horizon
    )
    expiry = at_periods(last_usable, due, horizon)

    def is_unspoilt(flows: Flows) -> Bools:
        wastes = flows.waste[item] > leftover + flows.noise[item]
        return next_from(holds(flows)) < np.where(in_order, next_from(wastes), horizon * ~wastes)

    unspoilt = model.builder.switches(np.broadcast_to(spoils, due.shape), is_unspoilt)
    counted = (followed, due, -1), (followed, expiry, 1), (unspoilt, expiry, -1)
    after: list[Sum] = [(source, at_periods(columns, at, -1), sign) for columns, at, sign in counted]
    waste: list[Term] = [(model.columns.waste[item], 1), (unspoilt, most_waste - leftover)]
    model.builder.rows += [
        rows_where(witness >= 0, terms, upper=safety + leftover + slack),
        rows_where(
            (unspoilt >= 0) & in_order, [(unspoilt, 1), (witness, -1), (shift(unspoilt, -1, -1), -1)], upper=0
        ),
        rows_where((unspoilt >= 0) & ~in_order, [(unspoilt, 1), (followed, -1)], upper=0),
        rows_where(spoils & (most_waste > leftover), waste, upper=most_waste),
        rows_where(lots >= 0, [(lots, 1), (excuses, -1)], upper=0, sums=after).merged(),
    ]


def _may_be_needed(data: Coefficients) -> Bools:
    """By flow: it brings goods, and more than its source takes of them unless they are to be renewed."""
    _, pair = np.unique(data.flow_source * len(data.demand) + data.flow_item, return_inverse=True)
    gains = np.bincount(pair, data.flow_per_unit)[pair] > 0
    return (data.flow_per_unit > 0) & (gains | data.perishable[data.flow_item])


def _is_last_to_expire_then(data: Coefficients) -> Bools:
    """By item and period: nothing that arrives later has the same last period of use as its arrivals."""
    count, horizon = data.last_usable.shape
    last_arrival, items = np.zeros((count, horizon + 1), np.int64), np.arange(count)[:, None]
    np.maximum.at(last_arrival, (items, data.last_usable), np.arange(horizon))
    np.maximum.at(last_arrival, (data.batch_item, data.batch_last_usable), data.batch_arrival)
    return last_arrival[items, data.last_usable] == np.arange(horizon)


def _expires_in_order(data: Coefficients) -> Bools:
    """By item: nothing expires before goods that arrived earlier."""
    soonest, latest = data.last_usable.copy(), data.last_usable.copy()
    np.minimum.at(soonest, (data.batch_item, data.batch_arrival), data.batch_last_usable)
    np.maximum.at(latest, (data.batch_item, data.batch_arrival), data.batch_last_usable)
    return (latest[:, :-1] > soonest[:, 1:]).sum(axis=1) == 0


def _sum_from_here_on(
    model: Variables, rows: Bools, value: Callable[[Flows], Floats], minus: list[Sum]
) -> Ints:
    """Columns for the sum over each period and all later ones, of the terms that `minus` negates."""
    where = np.broadcast_to(rows[:, None], (len(rows), len(model.data.frozen)))
    total = model.builder.columns(where, value)
    model.builder.rows.append(rows_where(where, [(total, 1), (shift(total, -1, -1), -1)], 0, 0, minus))
    return total
