"""What one further lot would take of the limits that a plan has left: hours, room and suppliers' maxima."""

import math
from bisect import bisect_left
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from lotplan.diagnosis.lots import at_any_price, lead_time_of
from lotplan.domain import Problem
from lotplan.domain.coefficients import arriving, flows_of, operations_of
from lotplan.domain.lot_rules import round_up
from lotplan.domain.tables import next_from
from lotplan.evaluator import Flows
from lotplan.evaluator.flows import TOLERANCE

SLIVER = 1e-5
"""Less than this share of a limit is no room. A quantity of 0 stands for that much: any at all."""

_NEGLIGIBLE = 0.02  # of what is left; so little is not added to other lots' use of the same limit
_PERIODS_KEPT = 12  # for which what is left of a lot must have room

Limit = tuple[str, int, int]
"""A cause's code, the resource, storage, item or source that limits (-1 for the plant), and the period."""


class Use(NamedTuple):
    """What further supply takes of one limit, in that limit's unit."""

    least: float  # for the quantity that was asked about
    left: float  # in the plan
    periods: int  # as bits
    path: tuple[int, ...]  # from the item that was asked about down to the one that is held up
    source: int = -1  # of that one, unless the limit is on its stock
    fixed: float = 0  # any larger quantity takes this,
    per_unit: float = 0  # and this for each unit
    lead_time: int = 0  # of the whole path
    days: float = 0  # that lead time before it was rounded to periods

    @property
    def is_too_much(self) -> bool:
        return self.least > self.left * (1 + TOLERANCE) + 1e-9


Uses = dict[Limit, Use]


class SourceFacts(NamedTuple):
    """One source's coefficients and lots, as plain lists."""

    due: list[int]
    lots: list[float]
    added: list[float]
    runs: list[float]
    starts: list[int]  # of the lots that could be smaller
    inputs: list[tuple[int, float, float]]  # item, and units for a good unit and for a set-up
    outputs: list[tuple[int, float]]  # item, and units for a good unit
    loads: list[tuple[int, int, float, float]]  # resource, offset, and hours for a good unit and for a set-up
    shared_loads: list[tuple[int, float]]  # resource, and hours of its family's set-up
    has_setup_inputs: bool
    smallest: float
    multiple: float
    max_lot: float


class Need(NamedTuple):
    """So much more of an item, from period `by` to before `until`."""

    item: int
    quantity: float
    by: int
    until: int


class Lot(NamedTuple):
    source: int
    start: int
    quantity: float
    setups: int  # that it adds
    returned: int  # the start of a later lot that can shrink by as much; otherwise the horizon


class FurtherLots:
    def __init__(self, problem: Problem, flows: Flows) -> None:
        data = self._data = problem.coefficients
        self._problem, self._flows, self._horizon = problem, flows, len(problem.periods)
        self._lots, self._added, self._runs = (
            at_any_price(data, part) for part in (flows.lots, flows.added, flows.runs)
        )
        self._most = data.max_per_period + at_any_price(data, data.firm) - data.firm
        hours = data.regular_hours + data.overtime_hours
        self._hours, self._hours_left = hours.tolist(), np.maximum(0.0, hours - flows.hours).tolist()
        self._has_ceiling = (np.isfinite(data.max_stock) | (data.storage >= 0)).tolist()
        self._next_lot = next_from(
            np.pad(arriving(data, flows.added) > 0, ((0, 0), (0, 1)), constant_values=True)
        )
        self.facts, self._at_start = cache(self._facts), cache(self._uses_at_start)

    def step(self, s: int, start: int) -> float:
        """The least that the lot rules allow to be added."""
        facts = self.facts(s)
        return facts.multiple if facts.added[start] > 0 else facts.smallest

    def lot(self, s: int, start: int, quantity: float, until: int, *, by_rules: bool = True) -> Lot:
        """One that gives the quantity. If that is needed only before `until`, a later lot may shrink."""
        facts, returned = self.facts(s), self._horizon
        if by_rules and (step := self.step(s, start)):
            quantity = _round_up(quantity, step, facts.multiple, 1e-9 * quantity) or step
        at = bisect_left(facts.starts, max(start + 1, bisect_left(facts.due, until)))
        if at < len(facts.starts) and (later := facts.added[facts.starts[at]]) >= quantity:
            returned = facts.starts[at]
            quantity = later if by_rules and later - quantity < facts.smallest else quantity
        whole = (facts.lots[start] + quantity) * (1 - TOLERANCE if quantity else 1 + SLIVER)
        setups = (math.ceil(whole / facts.max_lot) or 1) - int(facts.runs[start])
        return Lot(s, start, quantity, max(0, setups), returned)

    def uses(self, lot: Lot, need: Need, output: float) -> Uses:
        """Without its inputs. If it would come too late, it takes a shorter lead time."""
        (s, start, quantity, setups, _), (i, taken, by, until) = lot, need
        data, facts, path = self._data, self.facts(s), (i,)
        uses = dict(self._at_start(s, start, quantity, setups, i, output))
        if (arrival := facts.due[start]) > by:
            arrival, (lead_time, days) = by, self.lead_time(s, start)
            excess = start + lead_time - by
            uses["lead_time", s, by] = Use(excess, 0, 1 << by, path, s, lead_time=lead_time, days=days)
        if (last := data.last_usable.item(i, arrival)) < by:
            uses["shelf_life", i, by] = Use(by - last, 0, 1 << last, path)
        for item, units in facts.outputs:
            if self._has_ceiling[item]:
                # It is in stock until it is taken, or a later lot can be smaller by as much.
                end = min(self._next_lot.item(item, until), by + _PERIODS_KEPT)
                for t in range(arrival, min(end, data.last_usable.item(item, arrival))):
                    is_taken = item == i and by <= t < until
                    leaves = max(taken * is_taken, self._flows.late.item(item, t))
                    if units * quantity > leaves * (1 + SLIVER) or not (quantity or leaves or is_taken):
                        rate = units / output * (not is_taken)
                        self._keep(uses, path, item, t, units * quantity - leaves, rate)
        return uses

    def _uses_at_start(self, s: int, start: int, quantity: float, setups: int, i: int, output: float) -> Uses:
        """Hours, the source's maximum, and whatever forbids the lot."""
        data, facts, uses, path = self._data, self.facts(s), Uses(), (i,)

        def take(limit: Limit, fixed: float, per_unit: float, left: float, size: float) -> None:
            least = fixed + (per_unit * quantity if quantity else (per_unit > 0) * SLIVER * max(size, 1))
            if least > _NEGLIGIBLE * left:
                add(uses, limit, Use(least, left, 1 << limit[2], path, s, fixed, per_unit / output))

        for r, offset, per_unit, per_run in facts.loads:
            if (t := start + offset) < self._horizon:
                take(
                    ("capacity", r, t), per_run * setups, per_unit, self._hours_left[r][t], self._hours[r][t]
                )
        if facts.shared_loads and not (facts.lots[start] or self._flows.family_runs[data.family[s], start]):
            for r, hours in facts.shared_loads:
                take(("capacity", r, start), hours, 0, self._hours_left[r][start], 0)
        if (most := self._most.item(s, start)) < math.inf:
            take(("max_per_period", s, start), 0, 1, max(0.0, most - facts.lots[start]), most)
        if start < self._problem.frozen_periods:
            uses["frozen", -1, start] = Use(self._problem.frozen_periods - start, 0, 1 << start, path, s)
        for code, owner, marks in (("closed", -1, data.closed), ("exact", s, data.exact)):
            if marks.item(s, start):
                uses[code, owner, start] = Use(1, 0, 1 << start, path, s)
        return uses

    def lead_time(self, s: int, start: int) -> tuple[int, float]:
        """In periods, and in the days that it really takes."""
        source, calendar = self._problem.sources[s].source, self._problem.calendar
        periods = lead_time_of(source, start)
        if calendar is None or source.lead_time_days is not None:
            return periods, source.lead_time_days or 0
        if start + periods >= self._horizon:
            return periods, math.inf
        return periods, (calendar.starts[start + periods] - calendar.starts[start]).days

    def _keep(self, uses: Uses, path: tuple[int, ...], i: int, t: int, units: float, rate: float) -> None:
        """Adds the room for these units at the end of period t."""
        data, flows, k = self._data, self._flows, self._data.storage.item(i)
        ceilings = [("max_stock", i, data.max_stock.item(i), flows.stock.item(i, t), 1.0)]
        if k >= 0 and (factor := data.storage_factor.item(i)):
            ceilings.append(("storage", k, data.storage_capacity.item(k, t), flows.space.item(k, t), factor))
        for code, owner, size, used, factor in ceilings:
            least, left = factor * units or SLIVER * max(size, 1), max(0.0, size - used)
            if size < math.inf and least > _NEGLIGIBLE * left:
                held = path if path == (i,) else (*path, i)
                add(uses, (code, owner, t), Use(least, left, 1 << t, held, per_unit=factor * rate))

    def _facts(self, s: int) -> SourceFacts:
        data, flows, loads = self._data, flows_of(self._data, s), operations_of(self._data, s)
        moved = _rows(flows, data.flow_item, data.flow_per_unit, data.flow_per_run)
        is_shared = data.family_op_family == data.family[s]
        # Goods that are made sooner expire sooner, and a smaller lot has fewer by-products.
        may_shrink = not data.perishable[data.item[s]] and sum(flow[1] > 0 for flow in moved) == 1
        return SourceFacts(
            data.due[s].tolist(),
            self._lots[s].tolist(),
            self._added[s].tolist(),
            self._runs[s].tolist(),
            np.flatnonzero((self._added[s] > 0) & may_shrink).tolist(),
            [(item, -per_unit, -per_run) for item, per_unit, per_run in moved if per_unit <= 0],
            [(item, per_unit) for item, per_unit, _ in moved if per_unit > 0],
            _rows(loads, data.op_resource, data.op_offset, data.op_per_unit, data.op_per_run),
            _rows(is_shared, data.family_op_resource, data.family_op_hours),
            any(per_run < 0 for _, _, per_run in moved),
            data.smallest_lot.item(s),
            data.lot_multiple.item(s),
            data.max_lot.item(s),
        )


def add(uses: Uses, limit: Limit, use: Use) -> None:
    """Quantities and hours add up. Of two needs for a shorter lead time and the like, the greater counts."""
    if (old := uses.get(limit)) is None:
        uses[limit] = use
    elif limit[0] in ("capacity", "storage", "max_stock", "max_per_period", "no_source"):
        uses[limit] = old._replace(
            least=old.least + use.least,
            fixed=old.fixed + use.fixed,
            per_unit=old.per_unit + use.per_unit,
            periods=old.periods | use.periods,
        )
    elif (use.least, use.days) > (old.least, old.days):
        uses[limit] = use


@lru_cache(4096)
def _round_up(need: float, smallest: float, multiple: float, noise: float) -> float:
    return float(round_up(need, smallest, multiple, noise))


def _rows(at: slice | np.ndarray, *columns: np.ndarray) -> list:
    return list(zip(*(column[at].tolist() for column in columns), strict=True))
