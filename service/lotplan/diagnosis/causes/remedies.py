"""The fewest limits that must give way for a plan to have more of an item by some period.

A remedy is a set of further or earlier lots, down the bill of materials, that leaves all other supply as it
is. It is built in full, so the plan can be run with it once the limits that it exceeds are raised.
"""

from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from operator import add as plus

import numpy as np

from lotplan.diagnosis.causes.further_lots import SLIVER, FurtherLots, Lot, Need, Use, Uses, add
from lotplan.diagnosis.lots import grouped, own_sources
from lotplan.diagnosis.recursion import Call, run
from lotplan.domain import Floats, Problem
from lotplan.domain.coefficients import by_product_flows
from lotplan.evaluator import Flows

MOST_PERIODS = 12  # in which a lot is tried, back from the latest
MOST_REMEDIES = 4
LONGEST_PATH = 24
_MOST_DETOURS = 3  # transfers within a cycle, and lots made for a by-product, on one path

Exceeded = frozenset[tuple[str, int]]
"""Limits without their periods."""

Remedies = dict[Exceeded, Uses]
"""Each is enough by itself. There may be none, as when goods could only travel in a circle."""

_NOTHING: Exceeded = frozenset()
_AT_HAND: Remedies = {_NOTHING: {}}


class OutOfStepsError(Exception):
    """The search has done as much work as it may."""


class RemedyFinder:
    def __init__(self, problem: Problem, flows: Flows, lacking: Floats, steps: int) -> None:
        """`lacking` is, by item, the most that will be asked about. `steps` is the work that may be done."""
        data = self._data = problem.coefficients
        self.steps, self._flows, self._horizon = steps, flows, len(problem.periods)
        self.periods_tried = MOST_PERIODS
        self._first_open, self._lots = problem.frozen_periods, FurtherLots(problem, flows)
        self._found: dict[tuple[int, float, int, int, int], Remedies] = {}
        self._stock = cache(lambda i: np.where(flows.stock[i] > flows.noise[i], flows.stock[i], 0.0).tolist())
        outputs = by_product_flows(data)
        by_products = grouped(data.flow_item[outputs], data.flow_source[outputs])
        self._producers = cache(lambda i: [*own_sources(data, i), *by_products.get(i, ())])
        self._wanted = self._explode(lacking)

    def remedies(self, i: int, start: int, quantity: float, until: int) -> Remedies:
        """For this much more of item i from period `start` to before `until`. A quantity of 0 means any."""
        found = self._need(i, start, quantity, until, 0)
        return found if isinstance(found, dict) else run(found)

    def _explode(self, lacking: Floats) -> list[float]:
        """By item, how much could be put to use if all that is lacking were made."""
        data, wanted = self._data, lacking.tolist()
        starts = data.bom_start[data.source_start].tolist()
        lines = data.bom_component, data.bom_per_unit, data.bom_per_run, data.smallest_lot[data.bom_source]
        component, per_unit, per_run, smallest = (column.tolist() for column in lines)
        for i in data.top_down.tolist():
            for k in range(starts[i], starts[i + 1]) if wanted[i] else ():
                wanted[component[k]] += min(1e100, per_unit[k] * max(wanted[i], smallest[k]) + per_run[k])
        return wanted

    def _need(
        self, i: int, start: int, quantity: float, until: int, detours: int
    ) -> Remedies | Call[Remedies]:
        """Stock serves for as long as the plan has it to spare, and so does what would expire."""
        self.steps -= 1
        spare = self._stock(i)[start:until]
        if self._data.perishable[i]:
            spare = list(map(plus, spare, accumulate(self._flows.waste[i, start:until].tolist())))
        least, enough = min(spare), max(quantity * (1 - 1e-9), 1e-9)
        if least >= enough:
            return _AT_HAND
        by = start + next(k for k, units in enumerate(spare) if units < enough)
        key = i, max(0.0, quantity - least), by, until, detours
        return self._found[key] if key in self._found else self._supply(*key)

    def _supply(self, i: int, quantity: float, by: int, until: int, detours: int) -> Call[Remedies]:
        """Tries the lots that could bring the quantity, each source's latest first."""
        data, best, need = self._data, _Best(), Need(i, quantity, by, until)
        for s in self._producers(i):
            facts = self._lots.facts(s)
            product, output = facts.outputs[0][0], dict(facts.outputs)[i]
            depth = detours + int(
                product != i or (data.transfers[s] and data.scc[i] == data.scc[facts.inputs[0][0]])
            )
            starts = range(bisect_right(facts.due, by) - 1, -1, -1)[: self.periods_tried] or [
                min(by, self._first_open)
            ]
            # Sizes of lot that their inputs hold up. An earlier one would need those for longer still.
            held_up: set[tuple[float, int]] = set()
            for start in starts if depth <= _MOST_DETOURS else ():
                if self.steps < 0:
                    raise OutOfStepsError
                for lot, uses in self._candidates(s, start, need, output, held_up, best):
                    if best.is_worth_a_try(exceeded := _exceeded(uses), uses):
                        remedies, is_held_up = yield from self._with_inputs(lot, i, output, uses, depth)
                        for remedy in remedies:
                            best.offer(remedy)
                        if _NOTHING in best.found:
                            return self._found.setdefault((*need, detours), best.found)
                        if is_held_up and not exceeded:
                            held_up.add((lot.quantity, lot.setups * facts.has_setup_inputs))
        for uses in self._without_lots(i, by, quantity):
            best.offer(uses)
        return self._found.setdefault((*need, detours), best.with_periods())

    def _candidates(
        self, s: int, start: int, need: Need, output: float, held_up: set[tuple[float, int]], best: "_Best"
    ) -> Iterator[tuple[Lot, Uses]]:
        """The least lot that the rules allow; and a smaller one, in case the rules are what limits."""
        lots, facts = self._lots, self._lots.facts(s)
        self.steps -= 1
        if held_up and not facts.lots[start]:
            return
        lot = lots.lot(s, start, need.quantity / output, need.until)
        if (lot.quantity, lot.setups * facts.has_setup_inputs) not in held_up:
            self.steps -= 3
            yield lot, lots.uses(lot, need, output)
        # What is left below a multiple is no cause, unless it would have been enough.
        step, wanted = lots.step(s, start), max(need.quantity, self._wanted[need.item]) / output
        smaller = wanted if wanted < step else step / 2 * (step > facts.multiple)
        if (
            smaller > 0
            and smaller * output >= need.quantity
            and frozenset([("lot_size", s)]) not in best.found
        ):
            self.steps -= 3
            lot = lots.lot(s, start, smaller, need.until, by_rules=False)
            rule = Use(step - smaller, 0, 1 << start, (need.item,), s)
            yield (
                lot,
                lots.uses(lot, need._replace(quantity=smaller * output), output)
                | {("lot_size", s, start): rule},
            )

    def _without_lots(self, i: int, by: int, quantity: float) -> Iterator[Uses]:
        """A longer life for what has expired, and a receipt of what cannot be ordered."""
        data = self._data
        if data.perishable[i]:
            expired = np.flatnonzero(self._flows.waste[i, :by] > max(quantity, self._flows.noise[i, by]))
            for t in expired[-1:].tolist():
                yield {("shelf_life", i, by): Use(by - t, 0, 1 << t, (i,))}
        if data.source_start[i] == data.source_start[i + 1]:
            yield {("no_source", i, by): Use(quantity or SLIVER, 0, 1 << by, (i,), per_unit=1)}

    def _with_inputs(
        self, lot: Lot, i: int, output: float, uses: Uses, detours: int
    ) -> Call[tuple[list[Uses], bool]]:
        """Its uses with its inputs', and whether any is held up. A single one keeps all its remedies."""
        held_up: list[list[Uses]] = []
        for component, per_unit, per_run in self._lots.facts(lot.source).inputs:
            quantity, until = per_unit * lot.quantity, lot.returned
            if per_run and lot.setups:  # a later lot that shrinks still needs its set-up
                is_sliver = per_unit and not lot.quantity
                quantity, until = quantity + per_run * lot.setups * (1 + SLIVER * is_sliver), self._horizon
            elif not per_unit:
                continue
            found = self._need(component, lot.start, quantity, until, detours)
            if found is _AT_HAND:
                continue
            found = found if isinstance(found, dict) else (yield found)
            if not found:
                return [], True
            if _NOTHING not in found:
                held_up.append([self._lifted(below, lot, i, per_unit / output) for below in found.values()])
            elif found[_NOTHING]:
                uses = _joined(uses, self._lifted(found[_NOTHING], lot, i, per_unit / output))
        if len(held_up) == 1:
            return [_joined(uses, below) for below in held_up[0]], True
        return [_joined(uses, *(remedies[0] for remedies in held_up))], bool(held_up)

    def _lifted(self, uses: Uses, lot: Lot, i: int, per_unit: float) -> Uses:
        """A component's uses as its parent's."""
        self.steps -= 2 * len(uses)
        lead_time, days = self._lots.lead_time(lot.source, lot.start)
        return {
            limit: Use(
                *use[:3],
                (i, *use.path) if len(use.path) < LONGEST_PATH else (i, *use.path[:-2], use.path[-1]),
                use.source,
                use.fixed,
                use.per_unit * per_unit,
                use.lead_time + lead_time,
                use.days + days,
            )
            for limit, use in uses.items()
        }


def _exceeded(uses: Uses) -> Exceeded:
    return frozenset([limit[:2] for limit, use in uses.items() if use.is_too_much])


def _joined(uses: Uses, *others: Uses) -> Uses:
    joined = dict(uses)
    for other in others:
        for limit, use in other.items():
            add(joined, limit, use)
    return joined


class _Best:
    """The remedies that exceed the fewest limits. A further one for the same limits adds only its periods."""

    def __init__(self) -> None:
        self.found: Remedies = {}
        self._periods: dict[tuple[Exceeded, tuple[str, int]], int] = {}

    def is_worth_a_try(self, exceeded: Exceeded, uses: Uses) -> bool:
        """Whether uses that exceed this much could become a new remedy, once their inputs' are added."""
        if exceeded not in self.found:
            return len(exceeded) <= len(next(iter(self.found), exceeded))
        for limit, use in uses.items():
            if use.is_too_much:
                key = exceeded, limit[:2]
                self._periods[key] = self._periods.get(key, 0) | use.periods
        return False

    def offer(self, uses: Uses) -> None:
        if self.is_worth_a_try(exceeded := _exceeded(uses), uses):
            if len(exceeded) < len(next(iter(self.found), exceeded)):
                self.found.clear()
            if len(self.found) < MOST_REMEDIES:
                self.found[exceeded] = uses

    def with_periods(self) -> Remedies:
        return {
            exceeded: {
                limit: use._replace(periods=use.periods | more)
                if use.is_too_much and (more := self._periods.get((exceeded, limit[:2])))
                else use
                for limit, use in uses.items()
            }
            for exceeded, uses in self.found.items()
        }
