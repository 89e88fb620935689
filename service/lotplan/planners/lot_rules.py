"""The lots that an item's rules allow on top of its firm orders."""

import numpy as np

from lotplan.domain import Floats, ProblemArrays
from lotplan.evaluator.breaches import arrives_too_late
from lotplan.planners.compiled import inline


def smallest_lots(data: ProblemArrays) -> Floats:
    step = np.where(data.lot_multiple > 0, data.lot_multiple, 1.0)
    whole = np.maximum(1.0, np.ceil(data.min_lot / step - 1e-9)) * step
    return np.where(data.lot_multiple > 0, whole, data.min_lot)


def largest_lots(data: ProblemArrays, room: Floats | float = np.inf) -> Floats:
    """By item and start period, the largest lot that also fits in `room`; 0 where none may start."""
    room = np.minimum(room, data.max_per_period - data.firm)
    multiple = data.lot_multiple[:, None]
    step = np.where(multiple > 0, multiple, 1.0)
    room = np.where(multiple > 0, np.floor(room / step + 1e-7) * step, room)
    too_small = room < smallest_lots(data)[:, None] * (1 - 1e-9)
    return np.where(arrives_too_late(data) | too_small, 0.0, room)


@inline
def round_up(need: float, smallest: float, multiple: float, noise: float) -> float:
    if need <= noise:
        return 0.0
    if multiple > 0:
        need = np.ceil((need - noise) / multiple) * multiple
    return max(need, smallest)


@inline
def round_down(room: float, smallest: float, multiple: float, noise: float) -> float:
    if multiple > 0:
        room = np.floor((room + noise) / multiple) * multiple
    return room if room > noise and room >= smallest - noise else 0.0
