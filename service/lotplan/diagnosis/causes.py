"""What stands between a plan and more of an item, with all its other lots left as they are."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.spare_hours import lines_of, operations_of, units_within
from lotplan.domain import Problem
from lotplan.domain.arrays import Bools, smallest_lots
from lotplan.evaluator import Evaluation

CAUSES = ("lead_time", "capacity", "max_per_period", "lot_size", "storage", "max_stock", "not_planned")
MOST_PERIODS = 12
MOST_CAUSES = 4
LONGEST_PATH = 24

_SLIVER = 1e-5  # less than this share of a limit is no room


@dataclass
class Cause:
    code: str
    id: str
    path: tuple[str, ...]  # from the late item down to the one that is held up
    lead_time: int  # of the whole path
    periods: list[int] = field(default_factory=list)


class _Limit(NamedTuple):
    """One of the things that a further lot needs."""

    code: str | None  # None for a component
    id: str
    component: int = -1


class _Outlook(NamedTuple):
    """An item's limits, and which of them bind in each start period."""

    limits: list[_Limit]
    binding: Bools  # by period and limit
    cannot_carry: list[bool]  # by period: more could have been there by its end, but has no room


class CauseFinder:
    """Works out bottom-up how much more of each item there could be, then follows what binds top-down."""

    def __init__(self, problem: Problem, plan: Evaluation) -> None:
        self.steps = 0  # of work so far
        self._problem, self._data, self._flows = problem, problem.arrays, plan.flows
        data, flows = self._data, self._flows
        hours = data.regular_hours + data.overtime_hours
        left = np.where(hours - flows.hours > _SLIVER * hours, hours - flows.hours, 0.0)
        self._by_hours = units_within(data, left, (flows.lots > 0)[data.op_item].astype(float))
        self._by_maximum = np.maximum(0.0, data.max_per_period - flows.lots)
        self._by_maximum[self._by_maximum < _SLIVER * flows.lots] = 0
        self._step = np.where(flows.added > 0, data.lot_multiple[:, None], smallest_lots(data)[:, None])

        by_max_stock = data.max_stock[:, None] - flows.stock
        by_storage = np.full_like(by_max_stock, np.inf)
        stored = (data.storage >= 0) & (data.storage_factor > 0)
        space = (data.storage_capacity - flows.space)[data.storage[stored]]
        by_storage[stored] = space / data.storage_factor[stored, None]
        self._storage_binds = by_storage < by_max_stock
        # What is late leaves at once, so it needs no room.
        self._room = np.maximum(0.0, np.minimum(by_storage, by_max_stock)) + flows.late

        self._wanted = plan.breaches.demand_shortage.max(axis=1)  # by customers or by parents
        self._for_parents = np.zeros_like(self._wanted)
        with np.errstate(over="ignore"):
            for i in data.top_down.tolist():
                self._wanted[i] += self._for_parents[i]
                if self._wanted[i] > 0:
                    lines, lot = lines_of(data, i), max(self._wanted[i], self._step[i].max())
                    gross = lot * data.gross_factor[i] + data.scrap_per_run[i]
                    self._for_parents[data.bom_component[lines]] += data.bom_quantity[lines] * gross
            spare = np.minimum.accumulate(flows.stock[:, ::-1], axis=1)[:, ::-1]
            self._more = np.where(spare > flows.noise, spare, 0.0)  # by item and period
            bottom_up = data.top_down[::-1].tolist()
            self._outlooks = {i: self._look_ahead(i) for i in bottom_up if self._wanted[i] > 0}
        self._traced: dict[tuple[int, int], list[tuple[Cause, int]]] = {}

    def causes(self, i: int, t: int, amount: float | None) -> list[Cause]:
        """Why this much of item i is late in period t: what binds then, and in the periods just before.

        The amount is None where it is proven that no plan could supply more.
        """
        self.steps += 10
        item = self._problem.plant.items[i]
        found: dict[tuple[str, str], Cause] = {}
        if amount and self._more[i, t] > self._flows.noise[i, t]:
            found["not_planned", item.id] = Cause("not_planned", item.id, (item.id,), 0)
        if not amount or self._more[i, t] < amount * (1 - _SLIVER):
            earliest = max(min(t, int(self._data.lead_time[i])), t - MOST_PERIODS + 1)
            for due in range(t, earliest - 1, -1):
                for cause, period in self._trace(i, due):
                    if (key := (cause.code, cause.id)) not in found:
                        found[key] = Cause(cause.code, cause.id, cause.path, cause.lead_time)
                    found[key].periods.append(period)
                self.steps += 1
                if due and self._outlooks[i].cannot_carry[due - 1]:
                    break
        for cause in found.values():
            cause.periods = sorted(set(cause.periods))[-MOST_PERIODS:]
        return list(found.values())[:MOST_CAUSES] or [Cause("not_planned", item.id, (item.id,), 0)]

    def _look_ahead(self, i: int) -> _Outlook:
        data, plant = self._data, self._problem.plant
        name, lead_time, horizon = plant.items[i].id, int(data.lead_time[i]), data.demand.shape[1]
        lines, operations, step = lines_of(data, i), operations_of(data, i), self._step[i]
        components = data.bom_component[lines]
        scrap = data.scrap_per_run[i] * (self._flows.lots[i] <= 0)
        fed = np.maximum(0.0, self._more[components] / data.bom_quantity[lines, None] - scrap)
        # Room for stock only rules out a lot whose least size has nowhere to go.
        outlet = np.full(horizon, np.inf)
        outlet[: horizon - lead_time] = self._room[i, lead_time:] + self._for_parents[i]
        outlet[outlet >= step * (1 - _SLIVER)] = np.inf
        allowed = np.vstack(
            [self._by_hours[operations], self._by_maximum[i], outlet, fed / data.gross_factor[i]]
        )
        limits = [
            *(_Limit("capacity", plant.resources[r].id) for r in data.op_resource[operations].tolist()),
            _Limit("max_per_period", name),
            _Limit("room", name),
            *(_Limit(None, plant.items[c].id, c) for c in components.tolist()),
            _Limit("lot_size", name),
        ]
        most, least = allowed.min(axis=0), np.maximum(step * (1 - _SLIVER), self._flows.noise[i])
        # A remainder below a multiple is no cause, unless it would have been enough.
        matters = (most >= self._wanted[i]) | np.isfinite(outlet) | (step > data.lot_multiple[i])
        by_lot_rule = (most < least) & ((most > self._flows.noise[i]) | np.isfinite(outlet)) & matters
        binding = np.vstack([(allowed < least) | ((allowed == most) & np.isfinite(most)), by_lot_rule])

        lots = [0.0] * lead_time + np.where(most < least, 0.0, most)[: horizon - lead_time].tolist()
        carried, more, cannot_carry = 0.0, [], []
        for lot, room, noise in zip(lots, self._room[i].tolist(), self._flows.noise[i].tolist(), strict=True):
            more.append(carried + lot)
            cannot_carry.append(more[-1] > room + noise)
            carried = min(more[-1], room if room > noise else 0.0)
        self._more[i] += more
        return _Outlook(limits, binding.T, cannot_carry)

    def _trace(self, top: int, by: int) -> list[tuple[Cause, int]]:
        """The limits on a further lot that is due in this period, each with the period in which it binds."""
        if (top, by) in self._traced:
            return self._traced[top, by]
        items = self._problem.plant.items
        found = self._traced[top, by] = []
        waiting: list[tuple[int, int, tuple[str, ...], int]] = [(top, by, (items[top].id,), 0)]
        seen = set()
        while waiting and len(found) < MOST_CAUSES:
            i, due, path, lead_time = waiting.pop()
            if (i, due) in seen or i not in self._outlooks:
                continue
            seen.add((i, due))
            outlook, start = self._outlooks[i], due - int(self._data.lead_time[i])
            lead_time += int(self._data.lead_time[i])
            if start < 0:
                found.append((Cause("lead_time", items[i].id, path, lead_time), due))
                continue
            binding = outlook.binding[start].nonzero()[0].tolist()
            self.steps += 2 + len(binding)
            for limit in (outlook.limits[k] for k in binding):
                if limit.code is None:
                    kept = path if len(path) < LONGEST_PATH else path[:-1]
                    waiting.append((limit.component, start, (*kept, limit.id), lead_time))
                elif limit.code == "room":
                    found.append((self._no_room(i, due, path), due))
                else:
                    found.append((Cause(limit.code, limit.id, path, lead_time), start))
            if due and outlook.cannot_carry[due - 1]:
                found.append((self._no_room(i, due - 1, path), due - 1))
        return found

    def _no_room(self, i: int, t: int, path: tuple[str, ...]) -> Cause:
        if self._storage_binds[i, t]:
            return Cause("storage", self._problem.plant.storages[self._data.storage[i]].id, path, 0)
        return Cause("max_stock", path[-1], path, 0)
