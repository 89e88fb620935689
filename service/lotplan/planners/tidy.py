"""Clears a solver's plan of rounding noise and of anything that no demand needs."""

import numpy as np

from lotplan.domain import Floats, ProblemArrays
from lotplan.planners.compiled import entry, inline, kernel
from lotplan.planners.lot_rules import round_up, smallest_lots


def tidy(data: ProblemArrays, lots: Floats) -> Floats:
    """Lots keep their lot rules, meet exactly what they nearly met, and the last of each item is needed."""
    added = np.maximum(0.0, lots - data.firm)
    _tidy(data, smallest_lots(data), added, np.zeros_like(added), np.zeros(added.shape[1]))
    return data.firm + added


@entry
def _tidy(data: ProblemArrays, smallest: Floats, added: Floats, used: Floats, net: Floats) -> None:
    horizon = len(net)
    for i in data.top_down:
        lead_time, multiple = data.lead_time[i], data.lot_multiple[i]
        level, size = data.opening_stock[i], 0.0
        for t in range(horizon):
            if t + lead_time >= horizon:
                added[i, t] = 0.0
            elif multiple > 0:
                added[i, t] = np.rint(added[i, t] / multiple) * multiple
            if t >= lead_time:
                level += added[i, t - lead_time] + data.firm[i, t - lead_time]
            level += data.receipts[i, t] - data.demand[i, t] - used[i, t]
            net[t] = level
            size += data.demand[i, t] + used[i, t]
        _trim(added[i], net, data.safety_stock[i], lead_time, smallest[i], multiple, 1e-11 * size)
        _snap(added[i], net, data.safety_stock[i], lead_time, smallest[i], multiple)
        for t in range(horizon):
            lot = added[i, t] + data.firm[i, t]
            if lot > 0:
                gross = lot * data.gross_factor[i] + data.scrap_per_run[i]
                for line in range(data.bom_start[i], data.bom_start[i + 1]):
                    used[data.bom_component[line], t] += data.bom_quantity[line] * gross


@kernel
def _trim(
    lots: Floats, net: Floats, safety: Floats, lead_time: int, smallest: float, multiple: float, noise: float
) -> None:
    spare, horizon = np.inf, len(net)
    for due in range(horizon - 1, lead_time - 1, -1):
        spare = min(spare, net[due] - safety[due])
        lot = lots[due - lead_time]
        if spare <= noise:
            return
        if lot > 0:
            kept = min(lot, round_up(lot - spare, smallest, multiple, noise))
            lots[due - lead_time] = kept
            spare -= lot - kept
            for t in range(due, horizon):
                net[t] -= lot - kept
            if kept > 0:
                return


@kernel
def _snap(
    lots: Floats, net: Floats, safety: Floats, lead_time: int, smallest: float, multiple: float
) -> None:
    made = moved = 0.0
    for due in range(lead_time, len(net)):
        lot = lots[due - lead_time]
        if lot == 0:
            continue
        made += lot
        # If the lowest stock until the next lot is nearly zero, or nearly safety stock, it was meant to be.
        low, spare, t = net[due], net[due] - safety[due], due + 1
        while t < len(net) and lots[t - lead_time] == 0:
            low, spare, t = min(low, net[t]), min(spare, net[t] - safety[t]), t + 1
        miss = spare if abs(spare) < abs(low) else low
        exact = lot - moved - (miss if abs(miss) <= 2e-8 * made + 1e-6 * lot else 0.0)
        if multiple > 0:
            clean = shortest(lot, 1e-13 * lot) if lot >= smallest * (1 - 1e-9) else 0.0
        elif exact <= 1e-9 * made:
            clean = 0.0
        else:
            clean = max(smallest, shortest(exact, min(2e-9 * made, 1e-7 * exact)))
        lots[due - lead_time] = clean
        moved += clean - lot


@inline
def shortest(value: float, tolerance: float) -> float:
    """The number with the fewest decimals that is this close, and too close to be so by chance."""
    for decimals in range(23):
        rounded = np.rint(value * 10.0**decimals) / 10.0**decimals
        if abs(rounded - value) <= max(1e-4 * tolerance, min(tolerance, 1e-4 / 10.0**decimals)):
            return rounded
    return value
