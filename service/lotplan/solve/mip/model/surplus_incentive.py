"""Where a solver could gain by making what nobody needs."""

import numpy as np

from lotplan.domain import Bools, Coefficients
from lotplan.domain.coefficients import arriving, lines_of
from lotplan.domain.tables import from_here_on
from lotplan.solve.mip.model.presumptions import has_by_products, most_left_over


def has_surplus_incentive(data: Coefficients) -> Bools:
    """Items whose making could save more holding cost, waste or space on leftover components than it adds."""
    given = data.receipts + arriving(data, data.firm) + data.safety_stock
    supplied = (data.opening_stock > 0) | given.any(axis=1) | data.is_by_product | has_by_products(data)
    left_over = supplied | (most_left_over(data) > 0)
    crowded = np.isfinite(data.max_stock) | ((data.storage >= 0) & supplied)
    to_the_end, waste_cost = (
        from_here_on(np.add, data.holding_cost),
        (data.waste_cost * data.perishable)[:, None],
    )
    saving = np.where(left_over[:, None], np.where(crowded[:, None], np.inf, to_the_end + waste_cost), 0.0)
    keeping = np.where(data.perishable[:, None], np.minimum(to_the_end, waste_cost), to_the_end)
    gains, horizon = np.zeros(len(saving), bool), len(data.frozen)
    makers = np.flatnonzero(np.diff(data.bom_start))
    makers = makers[np.argsort(-np.argsort(data.top_down)[data.item[makers]])]
    for s in makers.tolist() * (1 + data.on_cycle.any()):
        i, lines, starts = data.item[s], lines_of(data, s), data.due[s] < horizon
        per_unit, saved = data.bom_per_unit[lines, None], saving[data.bom_component[lines]][:, starts]
        gain = (per_unit * np.where(per_unit > 0, saved, 0.0)).sum(axis=0)
        due = data.due[s, starts]
        gains[i] |= (gain > keeping[i, due]).any() or saved[data.bom_per_run[lines] > 0].any()
        np.maximum.at(saving[i], due, gain)
    return gains
