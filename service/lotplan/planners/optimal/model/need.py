"""The rule that nothing is made only to use up something else, as rows.

A plan keeps it if, for each item, stock falls to the safety stock (but for what lot rules leave over) in
some period at or after the last lot. The rows need switches, so only items that could gain by breaking
the rule get them.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from lotplan.domain.arrays import Bools, Floats, Ints, ProblemArrays
from lotplan.evaluator import Flows
from lotplan.planners.lot_rules import smallest_lots
from lotplan.planners.optimal.engines.program import Term, rows_where
from lotplan.planners.periods import ahead, from_here_on, shift

if TYPE_CHECKING:
    from lotplan.planners.optimal.model.model import Model

# A whole spare multiple is not needed; a solver can tell that from "nearly whole" only with a margin.
_NEARLY = 1 - 2e-5

_Test = Callable[[Flows], Bools]


def may_use_up(data: ProblemArrays) -> Bools:
    """Items whose making could save more holding cost, or space, on leftover components than it adds."""
    supplied = (data.opening_stock > 0) | (data.receipts + data.firm + data.safety_stock).any(axis=1)
    left_over = supplied | (smallest_lots(data) > 0)
    crowded = np.isfinite(data.max_stock) | ((data.storage >= 0) & supplied)
    to_the_end = from_here_on(np.add, data.holding_cost)
    saving = np.where(left_over[:, None], np.where(crowded[:, None], np.inf, to_the_end), 0.0)
    tempted = np.zeros(len(saving), bool)
    for i in data.top_down[::-1]:
        lines = slice(data.bom_start[i], data.bom_start[i + 1])
        if lines.start < lines.stop:
            used = (data.bom_quantity[lines, None] * saving[data.bom_component[lines]]).sum(axis=0)
            gain = used * data.gross_factor[i]
            kept = ahead(to_the_end[i], data.lead_time[i], np.inf)
            tempted[i] = (gain > kept).any() or (data.scrap_per_run[i] > 0 and used.any())
            saving[i] = np.maximum(saving[i], shift(gain[None], data.lead_time[i])[0])
    return tempted


def add_need_rule(model: "Model", tempted: Bools) -> None:
    data, builder, limits = model.data, model.builder, model.limits
    smallest, multiple = smallest_lots(data)[:, None], data.lot_multiple[:, None]
    ruled = np.broadcast_to(tempted[:, None], data.demand.shape)
    wanted = np.cumsum(data.demand, axis=1)
    untouched = limits.base_net - data.safety_stock
    # After the last lot, spare stock is least just before it rises, or at the end.
    candidate = ruled & (np.diff(untouched, axis=1, append=np.inf) > 0)

    def spare(flows: Flows) -> Floats:
        return flows.free - wanted - data.safety_stock

    def is_needed(flows: Flows) -> Bools:
        return spare(flows) <= smallest * _NEARLY + flows.noise

    def is_tight(flows: Flows) -> Bools:
        return spare(flows) <= multiple * _NEARLY + flows.noise

    most = np.maximum(0.0, untouched + limits.most_made[:, None])
    net = [(model.stock, 1), (model.late, -1), (model.missing, -1)]

    def require(where: Bools, lots: Ints, leftover: Floats, holds: _Test) -> None:
        """Each of these lots is followed by a period with at most `leftover` to spare."""
        witness = builder.switches(candidate & where, holds)
        slack = np.maximum(0.0, most - leftover)
        followed = _sum_from_here_on(model, witness, lambda flows: holds(flows) & (witness >= 0))
        builder.rows += [
            rows_where(witness >= 0, [*net, (witness, slack)], upper=data.safety_stock + leftover + slack),
            rows_where(where & (lots >= 0), [(lots, 1), (followed, -1)], upper=0),
        ]

    require(ruled, model.setup, smallest * _NEARLY, is_needed)
    # A last lot above the minimum may leave less than a multiple over, not less than the minimum.
    has_minimum = ruled & (smallest > multiple) & (model.lot >= 0)

    def is_last_and_large(flows: Flows) -> Bools:
        added = model.added(flows)
        return (added > smallest * (1 + 1e-7)) & (from_here_on(np.add, added > 0) == 1)

    last_and_large = builder.switches(has_minimum, is_last_and_large)
    runs = np.where(has_minimum, model.setup, -1)
    later_runs = shift(
        _sum_from_here_on(model, runs, lambda flows: (model.added(flows) > 0) & (runs >= 0)), -1, -1
    )
    above = limits.largest_lot - smallest
    terms: list[Term] = [(model.lot, 1), (last_and_large, -above), (later_runs, -above)]
    builder.rows.append(rows_where(has_minimum, terms, upper=smallest))
    require(ruled & (smallest > multiple), last_and_large, multiple * _NEARLY, is_tight)


def _sum_from_here_on(model: "Model", switches: Ints, values: _Test) -> Ints:
    where = np.broadcast_to((switches >= 0).any(axis=1, keepdims=True), switches.shape)
    total = model.builder.columns(where, lambda flows: from_here_on(np.add, values(flows) * 1.0))
    terms = [(total, 1), (shift(total, -1, -1), -1), (switches, -1)]
    model.builder.rows.append(rows_where(where, terms, 0, 0))
    return total
