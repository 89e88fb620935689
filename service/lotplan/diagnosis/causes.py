"""What stands between a plan and more of an item, with all its other lots left as they are."""

from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.lots import own_sources
from lotplan.diagnosis.room import SLIVER, Room, units_within
from lotplan.domain import Bools, Coefficients, Floats
from lotplan.domain.coefficients import lines_of, operations_of
from lotplan.domain.lot_rules import runs_of
from lotplan.domain.tables import from_here_on
from lotplan.evaluator import Flows, exceeds

CAUSES = (
    "lead_time", "capacity", "max_per_period", "lot_size", "storage", "max_stock", "not_planned", "frozen",
)  # fmt: skip
MOST_PERIODS = 12
MOST_CAUSES = 4
LONGEST_PATH = 24


class LongRun(NamedTuple):
    """A run that takes more hours of a resource than it has in any period."""

    hours: float
    carry_over_helps: bool  # otherwise not even the smallest run fits


class Cause(NamedTuple):
    code: str
    path: tuple[int, ...]  # from the late item down to the one that is held up
    source: int = -1  # of that item, unless the limit is on its stock
    operation: int = -1  # for capacity
    lead_time: int = 0  # of the whole path
    per_unit: float = 1  # units of the last item of the path in one of the first
    periods: tuple[int, ...] = ()
    long_run: LongRun | None = None
    smallest_lot: float = 0  # for not_planned, if that is more than is lacking


class _Outlook(NamedTuple):
    """What a further lot of a source needs, and what it lacks in each start period."""

    source: int
    limits: list[tuple[str, int]]  # a cause's code with its operation, or "component" with its line
    binding: Bools  # by period and limit
    latest_start: list[int]  # by period, to arrive by then; -1 if there is none


class CauseFinder:
    """Works out bottom-up how much more of each item there could be, then follows what binds top-down."""

    def __init__(self, data: Coefficients, flows: Flows, wanted: Floats) -> None:
        """`wanted` is, by item, the most that will be asked about."""
        self.steps = 0  # of work so far
        self._data, self._flows, self._room = data, flows, Room(data, flows)
        self._longest_period = (data.regular_hours + data.overtime_hours).max(axis=1)
        self._first_due = np.minimum.reduceat(data.due[:, 0], data.source_start[:-1]).tolist()
        self._smallest_lot = np.minimum.reduceat(data.smallest_lot, data.source_start[:-1]).tolist()

        by_max_stock = data.max_stock[:, None] - flows.stock
        by_storage = np.full_like(by_max_stock, np.inf)
        stored = (data.storage >= 0) & (data.storage_factor > 0)
        space = (data.storage_capacity - flows.space)[data.storage[stored]]
        by_storage[stored] = space / data.storage_factor[stored, None]
        self._storage_binds = by_storage < by_max_stock
        # What is late leaves at once, so it needs no room.
        self._space = np.maximum(0.0, np.minimum(by_storage, by_max_stock)) + flows.late

        self._wanted, self._for_parents = wanted.copy(), np.zeros_like(wanted)
        spare = from_here_on(np.minimum, flows.stock)
        self._more = np.where(spare > flows.noise, spare, 0.0)  # by item and period
        self._outlooks: dict[int, list[_Outlook]] = {}
        self._cannot_keep: dict[
            int, list[bool]
        ] = {}  # more could be there by a period's end, but has no room
        self._traced: dict[tuple[int, int], list[tuple[Cause, int]]] = {}
        with np.errstate(over="ignore"):
            for i in data.top_down.tolist():
                self._pass_down(i)
            for i in data.top_down[::-1].tolist():
                if self._wanted[i] > 0:
                    self._look_ahead(i)

    def causes(self, i: int, t: int, amount: float, is_proven: bool = False) -> list[Cause]:
        """Why this much of item i is lacking in period t: what binds then, and in the periods just before.

        `is_proven` says that no plan could supply more.
        """
        self.steps += 10
        smallest = self._smallest_lot[i]
        unplanned = Cause("not_planned", (i,), smallest_lot=smallest * (smallest > amount * (1 + SLIVER)))
        found: dict[tuple[str, int, int, int], tuple[Cause, set[int]]] = {}
        if not is_proven and self._more[i, t] > self._flows.noise[i, t]:
            found["not_planned", i, -1, -1] = unplanned, set()
        if is_proven or self._more[i, t] < amount * (1 - SLIVER):
            for due in range(t, max(min(t, self._first_due[i]), t - MOST_PERIODS + 1) - 1, -1):
                for cause, period in self._trace(i, due):
                    # A slow source is no cause if it can still arrive in time.
                    if due == t or cause.code != "lead_time" or len(cause.path) > 1:
                        found.setdefault(self._subject(cause), (cause, set()))[1].add(period)
                self.steps += 1
                if due and self._cannot_keep[i][due - 1]:
                    break
        return [
            cause._replace(
                periods=tuple(sorted(periods)[-MOST_PERIODS:]),
                long_run=self._long_run(cause, max(periods), amount) if cause.code == "capacity" else None,
            )
            for cause, periods in list(found.values())[:MOST_CAUSES]
        ] or [unplanned]

    def _subject(self, cause: Cause) -> tuple[str, int, int, int]:
        """A resource or a storage is one cause, however many items it holds up."""
        if cause.code == "capacity":
            return cause.code, -1, -1, self._data.op_resource.item(cause.operation)
        if cause.code == "storage":
            return cause.code, -1, -1, self._data.storage.item(cause.path[-1])
        return cause.code, cause.path[-1], cause.source, -1

    def _long_run(self, cause: Cause, start: int, amount: float) -> LongRun | None:
        data, s, op = self._data, cause.source, cause.operation
        most = self._longest_period.item(data.op_resource[op])
        per_unit, per_run = data.op_per_unit.item(op), data.op_per_run.item(op)
        set_up, max_lot = per_run + data.op_family_hours.item(op), data.max_lot.item(s)
        lot = data.smallest_lot.item(s)
        smallest = set_up + per_unit * lot + per_run * max(0.0, float(runs_of(lot, max_lot)) - 1)
        if most <= 0 or self._flows.carried[s, start]:
            return None
        if smallest > most and exceeds(smallest, most):
            return LongRun(smallest, carry_over_helps=False)
        needed = set_up + per_unit * min(max_lot, self._flows.lots.item(s, start) + amount * cause.per_unit)
        would_help = set_up > 0 and start > 0 and not data.may_carry[s]
        return LongRun(needed, carry_over_helps=True) if would_help and exceeds(needed, most) else None

    def _pass_down(self, i: int) -> None:
        data = self._data
        self._wanted[i] += self._for_parents[i]
        for s in own_sources(data, i) if self._wanted[i] > 0 else ():
            lines, lot = lines_of(data, s), max(self._wanted[i], self._room.step[s].max())
            needed = data.bom_per_unit[lines] * lot + data.bom_per_run[lines]
            self._for_parents[data.bom_component[lines]] += needed

    def _look_ahead(self, i: int) -> None:
        outlooks, arrivals = zip(*(self._outlook(i, s) for s in own_sources(self._data, i)), strict=True)
        self._outlooks[i], self._cannot_keep[i] = list(outlooks), []
        # Sources may share hours and components, so only the best of them counts.
        lots, kept, more = np.max(arrivals, axis=0).tolist(), 0.0, []
        for lot, room, noise in zip(
            lots, self._space[i].tolist(), self._flows.noise[i].tolist(), strict=True
        ):
            more.append(kept + lot)
            self._cannot_keep[i].append(more[-1] > room + noise)
            kept = min(more[-1], room if room > noise else 0.0)
        self._more[i] += more

    def _outlook(self, i: int, s: int) -> tuple[_Outlook, Floats]:
        """Also gives how much more could arrive from the source in each period."""
        data, room, noise = self._data, self._room, self._flows.noise[i]
        lines, operations, step, horizon = lines_of(data, s), operations_of(data, s), room.step[s], len(noise)
        spare = self._more[data.bom_component[lines]]
        fed = units_within(
            spare, data.bom_per_unit[lines], data.bom_per_run[lines], data.max_lot[[s]], room.paid[s]
        )
        # Room for stock only rules out a lot whose least size has nowhere to go.
        outlet = np.append(self._space[i] + self._for_parents[i], np.inf)[data.due[s]]
        outlet[outlet >= step * (1 - SLIVER)] = np.inf
        allowed = np.vstack([room.by_hours[operations], room.by_maximum[s], outlet, fed])
        most, least = allowed.min(axis=0), np.maximum(step * (1 - SLIVER), noise)
        # A remainder below a multiple is no cause, unless it would have been enough.
        matters = (most >= self._wanted[i]) | np.isfinite(outlet) | (step > data.lot_multiple[s])
        by_lot_rule = (most < least) & ((most > noise) | np.isfinite(outlet)) & matters
        binding = np.vstack([(allowed < least) | ((allowed == most) & np.isfinite(most)), by_lot_rule])
        limits = [
            *(("capacity", op) for op in range(operations.start, operations.stop)),
            ("max_per_period", -1),
            ("room", -1),
            *(("component", line) for line in range(lines.start, lines.stop)),
            ("lot_size", -1),
            ("frozen", -1),
        ]
        latest_start = np.searchsorted(data.due[s], np.arange(horizon), "right") - 1
        outlook = _Outlook(
            s, limits, np.vstack([binding & ~data.frozen, data.frozen]).T, latest_start.tolist()
        )
        lots = np.where((most < least) | data.frozen, 0.0, most)
        return outlook, np.bincount(data.due[s], lots, horizon + 1)[:horizon].astype(float)

    def _trace(self, top: int, by: int) -> list[tuple[Cause, int]]:
        """The limits on a further lot that is due by this period, each with the period in which it binds."""
        if (top, by) in self._traced:
            return self._traced[top, by]
        data, seen = self._data, set()
        found = self._traced[top, by] = []
        waiting: list[tuple[int, tuple[int, ...], int, float]] = [(by, (top,), 0, 1.0)]
        while waiting and len(found) < MOST_CAUSES:
            due, path, above, per_unit = waiting.pop()
            if (i := path[-1], due) in seen or i not in self._outlooks:
                continue
            seen.add((i, due))
            for s, limits, binding, latest_start in self._outlooks[i]:
                if (start := latest_start[due]) < 0:
                    found.append((Cause("lead_time", path, s, lead_time=above + data.due.item(s, 0)), due))
                    continue
                arrival, binds = data.due.item(s, start), binding[start].nonzero()[0].tolist()
                self.steps += 2 + len(binds)
                for code, at in (limits[k] for k in binds):
                    if code == "component":
                        longer = (*path[: LONGEST_PATH - 1], data.bom_component.item(at))
                        lead_time = above + arrival - start
                        waiting.append((start, longer, lead_time, per_unit * data.bom_per_unit.item(at)))
                    elif code == "room":
                        found.append(self._no_room(path, arrival))
                    else:
                        found.append((Cause(code, path, s, at, per_unit=per_unit), start))
            if due and self._cannot_keep[i][due - 1]:
                found.append(self._no_room(path, due - 1))
        return found

    def _no_room(self, path: tuple[int, ...], t: int) -> tuple[Cause, int]:
        return Cause("storage" if self._storage_binds[path[-1], t] else "max_stock", path), t
