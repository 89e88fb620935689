"""The heuristic of Elimam and Udayabhanu (§6), for any plant. Steps and equations are numbered as there."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from lotplan.domain import Floats, Options, Problem, ProblemArrays
from lotplan.domain.arrays import Bools
from lotplan.planners.lot_rules import largest_lots
from lotplan.planners.solution import LotSize

_NO_OVERTIME = 1e-9  # hours


def plan_epq(problem: Problem, options: Options) -> tuple[Floats, tuple[LotSize, ...]]:
    """Lots by item and start period, firm orders included, and Q and B of each end item.

    The lots keep every lot rule. They may need more hours or room than there is, and components before
    those can arrive.
    """
    data, items = problem.arrays, problem.plant.items
    is_component = np.bincount(data.bom_component, minlength=len(items)) > 0
    ends: list[int] = np.flatnonzero(data.demand.any(axis=1) | ~is_component).tolist()
    bills = _explode_bills(data, ends)
    cover = [options.periods_of_supply.get(item.id, 1) for item in items]
    sizes = []
    for j in ends:
        quantity, periods = _lot_size(data, bills, j, options.z)
        cover[j] = min(len(problem.periods), options.periods_of_supply.get(items[j].id, periods))
        sizes.append(LotSize(items[j].id, quantity, cover[j]))

    need, largest = _own_need(data), largest_lots(data)
    _schedule_end_items(data, bills, {j: _Lots(data, j, need[j], largest[j], cover[j]) for j in ends}, need)
    for j in ends:
        cover[j] = 1  # their periods of supply are now in `need`
    return _explode(data, need, largest, cover), tuple(sizes)


def plan_lot_for_lot(problem: Problem) -> Floats:
    """Plain MRP: the same explosion, with one period of supply for every item."""
    data = problem.arrays
    return _explode(data, _own_need(data), largest_lots(data), [1] * len(problem.plant.items))


class _Bills(NamedTuple):
    """Each item with everything below it."""

    contains: Bools  # by item and item
    setup_cost: Floats  # by end item and period, with order costs; a shared component counts once
    unit_hours: Floats  # by item and resource, for one good unit
    run_hours: Floats  # the item's own set-up, and what its scrap_per_run takes


def hours_per_good_unit(data: ProblemArrays) -> Floats:
    """By item and resource, down the whole bill of materials, without set-ups and scrap_per_run."""
    hours = np.zeros((len(data.bought), len(data.regular_hours)))
    hours[data.op_item, data.op_resource] = data.op_hours
    for i in data.top_down[::-1].tolist():
        lines = slice(data.bom_start[i], data.bom_start[i + 1])
        hours[i] += data.bom_quantity[lines] @ hours[data.bom_component[lines]]
        hours[i] *= data.gross_factor[i]
    return hours


def _explode_bills(data: ProblemArrays, ends: list[int]) -> _Bills:
    count = len(data.bought)
    contains = np.eye(count, dtype=bool)
    for i in data.top_down[::-1].tolist():
        contains[i] |= contains[data.bom_component[data.bom_start[i] : data.bom_start[i + 1]]].any(axis=0)
    unit_hours = hours_per_good_unit(data)
    run_hours = (data.scrap_per_run / data.gross_factor)[:, None] * unit_hours
    run_hours[data.op_item, data.op_resource] += data.op_setup_hours
    setup_cost = np.zeros_like(data.setup_cost)
    for j in ends:
        setup_cost[j] = data.setup_cost[np.flatnonzero(contains[j])].sum(axis=0)
    return _Bills(contains, setup_cost, unit_hours, run_hours)


def _lot_size(data: ProblemArrays, bills: _Bills, j: int, z: float) -> tuple[float | None, int]:
    """Steps 1 to 3: Q = √(2 D (S + W·CX) / (C (1 + (2z − 1) D / P))), eq. 19, and B = Q / D."""
    horizon, below = data.demand.shape[1], np.flatnonzero(bills.contains[j])
    demand, holding = float(data.demand[j].mean()), float(data.holding_cost[j].mean())
    fixed = float(bills.setup_cost[j].mean() + data.scrap_per_run[below] @ data.scrap_cost[below])
    if demand == 0 or fixed == 0:
        return 0.0, 1
    load = 0.0  # D / P, at the item's slowest operation
    for op in range(data.op_start[j], data.op_start[j + 1]):
        if hours := float(demand * data.gross_factor[j] * data.op_hours[op]):
            regular = float(data.regular_hours[data.op_resource[op]].mean())
            load = max(load, hours / regular if regular else math.inf)
    stock_factor = 1.0 if z == 0.5 else 1 + (2 * z - 1) * load
    if stock_factor <= 1e-12:
        return None, 1  # no faster than demand, so it cannot work ahead
    quantity = math.sqrt(2 * demand * fixed / holding / stock_factor) if holding else math.inf
    if not math.isfinite(quantity):
        return None, horizon
    return quantity, max(1, math.floor(min(quantity / demand + 0.5, horizon)))


def _own_need(data: ProblemArrays) -> Floats:
    """Demand so far and safety stock, less stock, receipts and firm orders so far. Surplus is negative."""
    horizon = data.demand.shape[1]
    supply = data.receipts.copy()
    rows, starts = np.nonzero(data.firm)
    due = starts + data.lead_time[rows]
    arrives = due < horizon
    supply[rows[arrives], due[arrives]] += data.firm[rows[arrives], starts[arrives]]
    return np.cumsum(data.demand - supply, axis=1) + data.safety_stock - data.opening_stock[:, None]


class _Lots:
    """Sizes one item's lots in order of time. Lists are by start period."""

    def __init__(self, data: ProblemArrays, i: int, need: Floats, largest: Floats, cover: int) -> None:
        self.cover, self.made = cover, 0.0
        self._least, self._multiple = float(data.min_lot[i]), float(data.lot_multiple[i])
        need = need[data.lead_time[i] :]
        most = largest[: len(need)]
        if np.isfinite(most).any():
            # What later periods have no room for is needed sooner.
            room = np.cumsum(np.minimum(most, max(0.0, need.max())))
            need = room + np.maximum.accumulate((need - room)[::-1])[::-1]
        self.need: list[float] = need.tolist()
        self._most: list[float] = most.tolist()

    def size(self, t: int, periods: int) -> float:
        """Step 4: nothing while stock lasts, else what this many periods need, rounded up by lot rules."""
        noise = 1e-7 + 1e-10 * self.made
        if t >= len(self.need) or self.need[t] - self.made <= noise:
            return 0.0
        lot = max(max(self.need[t : t + periods]) - self.made, self._least)
        if self._multiple:
            lot = math.ceil((lot - noise) / self._multiple) * self._multiple
        return round(min(lot, self._most[t]) * 1e9) / 1e9


def _schedule_end_items(data: ProblemArrays, bills: _Bills, ends: dict[int, _Lots], need: Floats) -> None:
    """Steps 4 to 10. Where an end item gets a lot, its `need` is raised to all that the lot covers."""
    is_end = np.zeros(len(need), bool)
    is_end[list(ends)] = True
    for t in range(need.shape[1]):
        cover = {j: lots.cover for j, lots in ends.items()}
        planned = {j: lot for j, lots in ends.items() if (lot := lots.size(t, cover[j]))}
        cuts = {j: lot - ends[j].size(t, cover[j] - 1) for j, lot in planned.items() if cover[j] > 1}
        if cuts:
            production = data.firm[:, t] * is_end
            production[list(planned)] += list(planned.values())
            for j in _worth_cutting(data, bills, t, production, cuts):
                planned[j] -= cuts[j]
                cover[j] -= 1
        for j, lot in planned.items():
            lots = ends[j]
            lots.made += lot
            covered, due = lots.need[t : t + cover[j]], t + data.lead_time[j]
            peak = max(covered)
            need[j, due : due + covered.index(peak) + 1] = min(lots.made, peak)


def _worth_cutting(
    data: ProblemArrays, bills: _Bills, t: int, production: Floats, cuts: dict[int, float]
) -> list[int]:
    """Steps 7 to 10: while there is overtime, the lot that saves most gives up its last period, once.

    As in the paper, all stages of a lot work in the same period, and components have no stock.
    """
    runs = np.flatnonzero(production)
    hours = production[runs] @ bills.unit_hours[runs] + bills.contains[runs].any(axis=0) @ bills.run_hours
    overtime = np.maximum(0.0, hours - data.regular_hours[:, t])
    if not (overtime > _NO_OVERTIME).any():
        return []
    ends, units = np.array(list(cuts)), np.array(list(cuts.values()))
    freed = units[:, None] * bills.unit_hours[ends]
    overtime_cost = data.overtime_cost[:, t]
    other_savings = data.holding_cost[ends, t + data.lead_time[ends]] * units - bills.setup_cost[ends, t]
    savings = np.minimum(overtime, freed) @ overtime_cost + other_savings
    # A cut can only lower the others' savings, so only the best of the old ones needs a second look.
    queue = [(-saving, k) for k, saving in enumerate(savings.tolist()) if saving > 0]
    heapq.heapify(queue)
    chosen = []
    while queue and overtime.max() > _NO_OVERTIME:
        k = heapq.heappop(queue)[1]
        relief = np.minimum(overtime, freed[k])
        saving = float(relief @ overtime_cost + other_savings[k])
        if saving <= 0:
            continue
        if queue and saving < -queue[0][0]:
            heapq.heappush(queue, (-saving, k))
        else:
            chosen.append(int(ends[k]))
            overtime -= relief
    return chosen


def _explode(data: ProblemArrays, need: Floats, largest: Floats, cover: list[int]) -> Floats:
    """Steps 5 and 6: each item supplies what its parents' lots use, net of what it has."""
    plan = data.firm.copy()
    for i in data.top_down.tolist():
        lots, added = _Lots(data, i, need[i], largest[i], cover[i]), []
        for t in range(len(lots.need)):
            added.append(lots.size(t, lots.cover))
            lots.made += added[-1]
        plan[i, : len(added)] += added
        lines = slice(data.bom_start[i], data.bom_start[i + 1])
        gross = plan[i] * data.gross_factor[i] + (plan[i] > 0) * data.scrap_per_run[i]
        need[data.bom_component[lines]] += data.bom_quantity[lines, None] * np.cumsum(gross)
    return plan
