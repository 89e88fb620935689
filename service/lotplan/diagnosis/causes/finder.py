"""Why demand is late: the limits that must be raised for it to be less late, and by how much."""

import math
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from lotplan.diagnosis.causes.further_lots import SLIVER, Use, Uses
from lotplan.diagnosis.causes.remedies import MOST_PERIODS, RemedyFinder
from lotplan.diagnosis.lots import least_by_item
from lotplan.domain import Floats, Problem
from lotplan.domain.coefficients import operations_of
from lotplan.domain.lot_rules import runs_of
from lotplan.domain.tables import from_here_on
from lotplan.evaluator import Flows, exceeds

CAUSES = (
    "lead_time", "capacity", "max_per_period", "lot_size", "storage", "max_stock", "not_planned", "frozen",
    "period_length", "no_source", "shelf_life", "closed", "exact",
)  # fmt: skip
SHARED = ("capacity", "max_per_period", "no_source")  # what is added to these, any late item may take
MOST_CAUSES = 4  # but a group is never cut

EIGHTHS = 8
"""What is late is traced in so many parts, so that customers' orders share the work."""


class Shortage(NamedTuple):
    """Demand that is late at the end of a period."""

    item: int
    period: int
    priority: int
    ahead: int = 0  # eighths of what is late at this priority that must ship for any of this demand to


class LongRun(NamedTuple):
    """A run that takes more hours of a resource than it has in any period."""

    hours: float
    carry_over_helps: bool  # otherwise not even the smallest run fits


class Cause(NamedTuple):
    code: str
    path: tuple[int, ...]  # from the late item down to the one that is held up
    source: int = -1  # of that item, unless the limit is on its stock
    owner: int = -1  # the resource, storage, item or source that limits
    periods: tuple[int, ...] = ()
    amount: float | None = None  # by which the limit must give way
    group: int = 0  # the causes of one group help only together
    lead_time: int = 0  # of the whole path
    days: float = 0
    long_run: LongRun | None = None
    smallest_lot: float = 0  # for not_planned, if that is more than is lacking


class CauseFinder:
    def __init__(self, problem: Problem, flows: Flows, lacking: Floats, steps: int) -> None:
        """`lacking` is, by item, the most that will be asked about. `steps` is the work that may be done."""
        data = self._data = problem.coefficients
        self._calendar, self._flows = problem.calendar, flows
        self.search = RemedyFinder(problem, flows, lacking, steps)
        self._steps_for_the_rest = steps // 4
        self._longest_period = (data.regular_hours + data.overtime_hours).max(axis=1)
        self._smallest_lot = least_by_item(data, data.smallest_lot, 0.0)
        self._queue = cache(self._queue_of)
        self.waiting: dict[tuple[str, int], dict[int, tuple[float, float]]] = {}
        """By limit that items share, and item found to wait for it: what its set-ups and a unit take."""

    def causes(self, shortage: Shortage, is_proven: bool = False) -> list[Cause]:
        """`is_proven` says that no plan could supply more. Raises OutOfStepsError."""
        i, t, priority, ahead = shortage
        shipped, late, noise = (
            self._flows.shipped[priority, i],
            self._flows.late_by_priority[:, i],
            self._flows.noise.item(i, t),
        )
        own = late.item(priority, t)
        first = own * ahead / EIGHTHS
        until = max(t + 1, int(shipped.searchsorted(shipped[t] + max(first - noise, noise), "right")))
        if priority and (urgent := late[:priority, t:until].sum(axis=0).max()) > noise:
            first += urgent * (1 + SLIVER)  # further supply goes to more urgent demand first
        whole = max(first, self._queue(i).item(priority, t))
        found = self.search.remedies(i, t, first, until)
        if frozenset() not in found:
            return self._grouped(found.values(), t, whole) or [self._unplanned(i, own)]
        # A few units wait by choice in most plans, which should not hide a limit on the rest.
        must_ship, steps = is_proven or self._data.must_ship[i, t], self.search.steps
        if is_proven or self._steps_for_the_rest > 0:
            found = self.search.remedies(i, t, max(first, whole if must_ship else whole / EIGHTHS), until)
            self._steps_for_the_rest -= steps - self.search.steps
        limits = [] if frozenset() in found else self._grouped(found.values(), t, whole)
        if is_proven and limits:
            return limits
        unplanned = self._unplanned(i, own)._replace(group=len({cause.group for cause in limits}))
        return [unplanned, *limits] if must_ship else [*limits, unplanned]

    def lack(self, i: int, t: int, amount: float) -> list[Cause]:
        """Why production lacks this much of item i in period t."""
        found = self.search.remedies(i, t, 0.0, t + 1)
        return self._grouped(found.values(), t, amount) or [self._unplanned(i, amount)]

    def awaited(self, limit: tuple[str, int], i: int, at: Any = ...) -> Any:
        """By priority and period: what item i's late demand, more urgent included, takes of a limit."""
        (fixed, per_unit), units = self.waiting[limit][i], self._queue(i)[at]
        return per_unit * units + fixed * (units > 0)

    def _queue_of(self, i: int) -> Floats:
        """By priority and period: the units that are late then, or are more urgent and late later."""
        late = self._flows.late_by_priority[:, i].cumsum(axis=0)
        late[1:] += from_here_on(np.maximum, late[:-1]) - late[:-1]
        return np.where(late > self._flows.noise[i], late, 0.0)

    def _unplanned(self, i: int, amount: float) -> Cause:
        smallest = self._smallest_lot.item(i)
        return Cause("not_planned", (i,), smallest_lot=smallest * (smallest > amount * (1 + SLIVER)))

    def _grouped(self, remedies: Iterable[Uses], t: int, quantity: float) -> list[Cause]:
        causes: list[Cause] = []
        for group, uses in enumerate(remedies):
            exceeded: dict[tuple[str, int], list[Use]] = {}
            for limit, use in uses.items():
                if use.is_too_much:
                    exceeded.setdefault(limit[:2], []).append(use)
            if causes and len(causes) + len(exceeded) > MOST_CAUSES:
                break
            is_rounded = all(self._is_rounding(code, found, t) for (code, _), found in exceeded.items())
            causes += [
                self._cause("period_length" if is_rounded else code, owner, found, quantity, group)
                for (code, owner), found in exceeded.items()
            ]
        self.search.steps -= 10 + 10 * len(causes)
        return causes

    def _is_rounding(self, code: str, uses: list[Use], t: int) -> bool:
        """Whether these lead times are too long only as whole periods: in days they end by period t."""
        calendar = self._calendar
        if code != "lead_time" or calendar is None:
            return False
        return all(use.days <= (calendar.ends[t] - calendar.first_working[0]).days for use in uses)

    def _cause(self, code: str, owner: int, uses: list[Use], quantity: float, group: int) -> Cause:
        """One limit, from its uses in one or more periods."""
        amount, use = max(
            (max(use.least, use.fixed + use.per_unit * quantity) - use.left, use) for use in uses
        )
        bits, periods = 0, list[int]()
        for other in uses:
            bits |= other.periods
        while bits and len(periods) < MOST_PERIODS:
            periods.append(bits.bit_length() - 1)
            bits ^= 1 << periods[-1]
        long_run = None
        if code in SHARED:
            self.waiting.setdefault((code, owner), {}).setdefault(use.path[0], (use.fixed, use.per_unit))
        if code == "capacity":
            long_run = self._long_run(use.source, owner, periods[0], amount + use.left - use.fixed)
        return Cause(
            code,
            use.path,
            use.source,
            owner,
            tuple(reversed(periods)),
            None if code in ("closed", "exact") or not math.isfinite(amount) else amount,
            group,
            use.lead_time,
            use.days,
            long_run,
        )

    def _long_run(self, s: int, r: int, start: int, further_hours: float) -> LongRun | None:
        data, most, loads = self._data, self._longest_period.item(r), operations_of(self._data, s)
        resources = data.op_resource[loads].tolist()
        if most <= 0 or resources.count(r) != 1 or self._flows.carried[s, start]:
            return None
        op = loads.start + resources.index(r)
        per_unit, per_run = data.op_per_unit.item(op), data.op_per_run.item(op)
        set_up, lot, max_lot = (
            per_run + data.op_family_hours.item(op),
            data.smallest_lot.item(s),
            data.max_lot.item(s),
        )
        smallest = (
            set_up + per_unit * lot + (per_run * (float(runs_of(lot, max_lot)) - 1) if lot > max_lot else 0)
        )
        if smallest > most and exceeds(smallest, most):
            return LongRun(smallest, carry_over_helps=False)
        if not (set_up and per_unit and start) or data.may_carry[s]:
            return None
        needed = set_up + min(per_unit * max_lot, per_unit * self._flows.lots.item(s, start) + further_hours)
        return LongRun(needed, carry_over_helps=True) if needed > most * (1 + SLIVER) else None
