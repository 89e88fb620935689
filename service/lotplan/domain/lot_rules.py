"""What a source's rules make of one quantity. The planners compile these, so they use plain numbers only."""

import numpy as np


def round_up(need: float, smallest: float, multiple: float, noise: float) -> float:
    if need <= noise:
        return 0.0
    if multiple > 0:
        need = np.ceil((need - noise) / multiple) * multiple
    return max(need, smallest)


def round_down(room: float, smallest: float, multiple: float, noise: float) -> float:
    if multiple > 0:
        room = np.floor((room + noise) / multiple) * multiple
    return room if room > noise and room >= smallest - noise else 0.0


def runs_of(lot, max_lot):  # type: ignore[no-untyped-def]  # numbers or arrays
    """A lot that is a hair over a whole number of runs takes no further one."""
    return np.maximum(np.ceil(lot / max_lot * (1 - 1e-6)), lot > 0)
