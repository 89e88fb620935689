"""The rule by which stock is issued: to production first, then to customers by priority.

It works on all items at once. The search needs it for one item and a few periods (`search/state/stock.py`,
`lots/expiry.py`), and the model as rows (`mip/model/shipping.py`, `expiry.py`). `tests/solve/test_issuing.py`
holds those to this.
"""

from typing import NamedTuple

import numpy as np

from lotplan.domain import Coefficients, Floats
from lotplan.domain.tables import from_here_on


class Issues(NamedTuple):
    """By item and period."""

    shipped: Floats  # so far; by priority first
    lacking: Floats  # what production has used so far and could not be given
    waste: Floats


def issue_stock(data: Coefficients, arrivals: Floats, used: Floats, free: Floats, wanted: Floats) -> Issues:
    """Who gets what. `free` is supply less production's use and `wanted` demand by priority, both so far."""
    issues = _issue_lasting(free, wanted)
    if data.perishable.any():
        items = data.perishable
        issues.shipped[:, items], issues.lacking[items], issues.waste[items] = _issue_perishable(
            data, arrivals[items], used[items].cumsum(axis=1), wanted[:, items]
        )
    return issues


def _issue_lasting(free: Floats, wanted: Floats) -> Issues:
    """Stock that production or an earlier priority needs, now or later, is held back."""
    shipped, left = np.empty_like(wanted), free
    for k, asked in enumerate(wanted):
        left = left - shipped[k - 1] if k else left
        shipped[k] = np.maximum(0.0, np.minimum(asked, from_here_on(np.minimum, left)))
    return Issues(shipped, np.maximum(0.0, -free), np.zeros(free.shape))


def _issue_perishable(data: Coefficients, arrivals: Floats, used: Floats, wanted: Floats) -> Issues:
    """Period by period, from what expires first. Nothing is held back."""
    count, horizon = arrivals.shape
    rows, last_usable = np.arange(count), data.last_usable[data.perishable]
    batch_row = (np.cumsum(data.perishable) - 1)[data.batch_item]
    asked = np.concatenate([used[None], wanted])
    given, so_far, waste = np.zeros_like(asked), np.zeros(asked.shape[:2]), np.zeros_like(arrivals)
    on_hand = np.zeros((count, horizon + 1))  # by the last period of use
    for t in range(horizon):
        on_hand[rows, last_usable[:, t]] += arrivals[:, t]
        due = data.batch_arrival == t
        np.add.at(on_hand, (batch_row[due], data.batch_last_usable[due]), data.batch_quantity[due])
        usable, waiting = on_hand[:, t:], np.maximum(0.0, asked[:, :, t] - so_far)
        expiring, queue = usable.cumsum(axis=1), waiting.cumsum(axis=0)
        so_far += (expiring[:, -1] - (queue - waiting)).clip(0.0, waiting)
        usable[:] = (expiring - queue[-1, :, None]).clip(0.0, usable)
        given[:, :, t], waste[:, t] = so_far, usable[:, 0]
    return Issues(given[1:], np.maximum(0.0, used - given[0]), waste)
