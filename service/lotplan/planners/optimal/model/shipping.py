"""The rule that stock is shipped unless production needs it, as rows.

Without them, a plan could keep its safety stock by letting customers wait.
"""

from typing import TYPE_CHECKING

import numpy as np

from lotplan.planners.optimal.engines.program import rows_where
from lotplan.planners.optimal.model.limits import is_component
from lotplan.planners.periods import shift

if TYPE_CHECKING:
    from lotplan.planners.optimal.model.model import Model


def add_shipping_rule(model: "Model") -> None:
    data, builder, limits = model.data, model.builder, model.limits
    soft, may_wait, inner = model.shortfall >= 0, model.late >= 0, is_component(data)[:, None]
    end = may_wait & soft & ~inner
    held = may_wait & soft.any(axis=1, keepdims=True) & inner
    waits = builder.switches(end | held, lambda flows: flows.late > flows.noise)
    empty = builder.switches(held, lambda flows: flows.stock <= flows.noise)
    most_stock = np.maximum(0.0, limits.base_net + limits.most_late + limits.most_made[:, None])
    later, next_demand = shift(model.late, -1, -1), shift(data.demand, -1)
    slack = limits.most_late + next_demand
    builder.rows += [
        rows_where(end | held, [(model.late, 1), (waits, -limits.most_late)], upper=0),
        # An end item that is late has no stock at all.
        rows_where(end, [(model.shortfall, 1), (waits, -data.safety_stock)], lower=0),
        # A component that is late has none either, or ships nothing in the next period.
        rows_where(held, [(model.stock, 1), (empty, most_stock)], upper=most_stock),
        rows_where(
            held, [(later, 1), (model.late, -1), (waits, -slack), (empty, slack)], lower=next_demand - slack
        ),
    ]
