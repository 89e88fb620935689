"""The first-expired, first-out rule of `evaluator/issuing.py`, for one item in compiled code."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lotplan.domain import Coefficients, Floats, Ints
from lotplan.domain.tables import starts_of
from lotplan.solve.compiled import kernel

Records = NDArray[Any]

# One period of one item. `arrived` is what lots bring; `needed`, `issued` and `net` are totals so far.
LEDGER = np.dtype(
    [*((name, "f8") for name in ("arrived", "needed", "issued", "waste", "net")), ("last_usable", "i8")]
)
BATCH = np.dtype([("quantity", "f8"), ("arrival", "i8"), ("last_usable", "i8")])


def batches_of(data: Coefficients) -> tuple[Records, Ints]:
    """The stock and receipts of perishable items, by item and arrival; and where each item's rows start."""
    batches = np.zeros(len(data.batch_item), BATCH)
    batches["quantity"], batches["arrival"] = data.batch_quantity, data.batch_arrival
    batches["last_usable"] = data.batch_last_usable
    order = np.lexsort((data.batch_arrival, data.batch_item))
    return batches[order], starts_of(data.batch_item, len(data.bought))


@kernel
def expire(ledger: Records, batches: Records, first: int, end: int, on_hand: Floats) -> float:
    """Fills in `needed`, `issued` and `waste`, takes the waste off `net`, and returns its total.

    The item's batches run from `first` to `end`. `on_hand` is scratch space, by last period of use.
    """
    for t in range(len(on_hand)):
        on_hand[t] = 0.0
    supplied = issued = wasted = 0.0
    soonest, latest = len(on_hand), 0
    for t in range(len(ledger)):
        row = ledger[t]
        quantity, last_usable = row.arrived, row.last_usable
        while True:
            if quantity > 0:
                on_hand[last_usable] += quantity
                supplied += quantity
                soonest, latest = min(soonest, last_usable), max(latest, last_usable)
            if first == end or batches[first].arrival > t:
                break
            quantity, last_usable = batches[first].quantity, batches[first].last_usable
            first += 1
        row.needed, soonest = supplied - row.net, max(soonest, t)
        while soonest <= latest and issued < row.needed:
            taken = min(on_hand[soonest], row.needed - issued)
            on_hand[soonest] -= taken
            issued += taken
            if on_hand[soonest] > 0:
                break
            soonest += 1
        wasted += on_hand[t]
        row.issued, row.waste = issued, on_hand[t]
        row.net -= wasted
    return wasted
