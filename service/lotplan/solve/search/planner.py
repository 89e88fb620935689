"""The default heuristic: annealing finds the set-ups, and a linear program their quantities."""

import math
import time
from collections.abc import Callable
from itertools import cycle

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Problem, Schedule
from lotplan.evaluator import Evaluation, evaluate
from lotplan.solve.incumbent import Incumbent
from lotplan.solve.lots.estimates import is_far_beyond_hours, paying_safety_stock
from lotplan.solve.lots.explosion import plan_lot_for_lot
from lotplan.solve.lots.round_lots import tidied
from lotplan.solve.search.annealer import Annealer
from lotplan.solve.search.budget import family_share
from lotplan.solve.search.parameters import BUDGET, COOLING, QUANTITIES, Cooling
from lotplan.solve.search.repair import repair

SolveQuantities = Callable[[Evaluation, bool], Evaluation]
"""A plan's set-ups with the best quantities; the flag allows demand to go short."""

MODEL_FITS = QUANTITIES.model_fits


def _between(ends: tuple[float, float], progress: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** progress


def _explore(annealer: Annealer, work: float, cooling: Cooling, progress: float, shortage: bool) -> None:
    """One step of a cooling. With `shortage`, demand may be late at a price."""
    stiffness = _between(cooling.stiffness, progress)
    if shortage:
        weight = _between(COOLING.shortage_weight, progress)
        annealer.price_shortage(weight)
        stiffness *= math.sqrt(weight)
    annealer.explore(work, _between(cooling.temperature, progress), stiffness)


def cool_within_limits(data: Coefficients, work: float, deadline: float) -> Schedule:
    """One cooling from a repaired plan, with a rising price on lateness."""
    annealer = Annealer(data, repair(data, data.firm, deadline, by_price=True), deadline)
    for progress in np.linspace(0, 1, COOLING.steps):
        _explore(annealer, work / COOLING.steps, COOLING.firm, progress, shortage=True)
    annealer.remove_overload(0.05 * work)
    return annealer.schedule


def _without_limits(problem: Problem, deadline: float) -> Schedule:
    """Lot for lot from the cheapest sources, as if hours and space were no object."""
    data = problem.coefficients._replace(safety_stock=paying_safety_stock(problem.coefficients))

    def lacks(plan: Evaluation) -> tuple[float, ...]:
        return (plan.breaches.component_shortage + plan.breaches.max_stock).sum(), *plan.rank[1:-1]

    plan = evaluate(problem, repair(data, data.firm, deadline, strict=False, by_price=True))
    if plan.rank.lateness > 0 and data.smallest_lot.any():  # early lots, rounded up, may outrun opening stock
        plan = min(plan, tidied(problem, Schedule.of(plan_lot_for_lot(data, backwards=True))), key=lacks)
    return plan.schedule


class Search:
    def __init__(
        self,
        best: Incumbent,
        quantities: SolveQuantities,
        deadline: float,
        seed: int = 0,
        *,
        afresh: bool = True,
        on_worked: Callable[[], None] = lambda: None,
    ) -> None:
        """Unless it plans `afresh`, it starts from the best plan. `on_worked` hears of real work."""
        self._best, self._solve_quantities, self._deadline = best, quantities, deadline
        self._data = data = best.problem.coefficients
        self._first_rank, self._on_worked = best.plan.rank, on_worked
        self._unlimited = _without_limits(best.problem, deadline) if afresh else best.plan.schedule
        self._annealer = Annealer(data, self._unlimited, deadline, seed)
        self._size = max(1, (~data.transfers).sum()) * len(data.frozen)
        in_whole_units = (data.lot_multiple > 0).sum() > QUANTITIES.mostly_multiples * len(data.item)
        self._largest_solved = QUANTITIES.large if in_whole_units else MODEL_FITS
        # Soft limits leave more overload, which only the linear program removes cheaply.
        is_soft = data.firm.size <= self._largest_solved and not best.plan.rank.has_violations
        self._checks, self._cooling = 0, COOLING.soft if is_soft else COOLING.firm
        self.hurried = False  # steps were left out to keep the deadline

    def plan(self, work: float) -> None:
        """A small plant gains little from a slow cooling, and more from the best of several."""
        coolings = int(np.clip(work / (BUDGET.work_a_cell * self._size), 1, BUDGET.most_coolings))
        coolings += round(coolings * family_share(self._data))
        for count in range(coolings):
            self.run(work / coolings, 0.7 if count % 2 else 1.0)

    def run(self, work: float, reheat: float = 1.0, most_checks: int = QUANTITIES.most_checks) -> Evaluation:
        """From lot-for-lot without regard to hours; or, with `reheat` below 1, from the best plan.

        Returns this run's own plan, which may be worse than the best.
        """
        annealer, best = self._annealer, self._best
        if not any(best.plan.rank):
            return best.plan
        self._checks = min(most_checks, self._checks_in(work))
        found = best.plan
        # With priorities, the repair of a plan that cannot nearly fit is no better than the best.
        is_hopeless = any(best.plan.rank.priority_lateness) and is_far_beyond_hours(
            self._data, self._unlimited.lots
        )
        if (reheat == 1 and not is_hopeless) or not any(best.plan.rank[1:-2]):
            annealer.price_shortage(None)
            annealer.load(self._unlimited if reheat == 1 else best.plan.schedule)
            found = self._cool(0.93 * work, reheat, self._cooling, shortage=False)
        if best.plan.rank.has_violations:
            found = self._lessen_lateness(0.5 * work, reheat)
        self._descend(0.07 * work)
        return found

    def focus_on(self, items: Bools) -> None:
        self._annealer.focus_on(items)

    def improve(self, work: float) -> None:
        """Anneal the best plan within all limits, so that it can stop at any moment."""
        annealer, began, reserve = self._annealer, time.monotonic(), 0.0
        annealer.load(self._best.plan.schedule)
        # Only where lateness has a price do moves try to trade one shortage for a smaller one.
        weights = cycle([COOLING.strict_weight if self._best.plan.rank.has_violations else None, None])
        progress, offered = 0.0, -1.0
        while progress < 1:
            annealer.price_shortage(next(weights))
            annealer.descend(work / COOLING.steps, _between(COOLING.limited, progress))
            now = time.monotonic()
            elapsed = (now - began) / max(1e-9, self._deadline - began - reserve)
            progress += 1 / COOLING.steps
            if elapsed > progress + 0.1 or elapsed >= 1:
                self.hurried, progress = True, elapsed
            if progress >= min(1.0, offered + 0.25):
                self._best.offer(annealer.schedule, "search")
                self._note_work()
                offered, reserve = progress, max(reserve, 2.5 * (time.monotonic() - now))

    def resume(self, schedule: Schedule, work: float, reheat: float) -> None:
        """From earlier lots, which may no longer fit."""
        annealer, self._checks = self._annealer, self._checks_in(work)
        for shortage in (False, True):
            annealer.load(schedule)
            annealer.price_shortage(COOLING.shortage_weight[1])
            annealer.remove_shortages(0.1 * work)
            annealer.price_shortage(None)
            if not self._cool(0.9 * work, reheat, COOLING.firm, shortage=shortage).rank.has_violations:
                break
            annealer.forget_prices()
        self._descend(0.1 * work)

    def mend(self, schedule: Schedule, work: float) -> None:
        """From good lots that are slightly over some limits. It stays cold, and takes a tenth of `work`."""
        annealer, is_short = self._annealer, self._best.plan.rank.has_violations
        annealer.forget_prices()
        for weight in reversed(COOLING.shortage_weight) if is_short else [None]:
            annealer.price_shortage(weight)
            annealer.load(schedule)
            annealer.remove_shortages(0.02 * work)
            annealer.explore(
                0.0 if is_short else 0.02 * work, 0.0, COOLING.mending_stiffness
            )  # lateness outbids hours
            annealer.remove_overload(0.02 * work)
            schedule = annealer.schedule
        annealer.price_shortage(None)
        annealer.load(schedule)
        annealer.descend(0.03 * work, 0.0)
        annealer.forget_prices()
        self._best.offer(annealer.schedule, "search")

    def price_changes(self, previous: Floats, prices: Floats) -> None:
        self._annealer.price_changes(previous, prices)
        self._cooling = COOLING.firm

    def _lessen_lateness(self, work: float, reheat: float) -> Evaluation:
        """A cooling with a rising price on lateness, for each rank of it in turn."""
        annealer, best = self._annealer, self._best
        count = len(best.plan.rank.priority_lateness) + 1
        ranks = [rank for rank in range(count) if best.plan.rank[1 + rank] > 0] or [count - 1]
        for rank in ranks:
            annealer.weigh_lateness(rank, best.plan.schedule)
            annealer.forget_prices()
            found = self._cool(work / len(ranks), reheat, COOLING.firm, shortage=True)
            if count > 1:  # the cooling's plan is lost if it gives way on an earlier rank, however little
                annealer.weigh_lateness(rank, best.plan.schedule)
                self._descend(work / len(ranks))
        annealer.forget_prices()
        if count > 1:
            annealer.weigh_lateness(0, best.plan.schedule)
        return found

    def _checks_in(self, work: float) -> int:
        return min(QUANTITIES.most_checks, int(0.7 + work / (2e4 * self._size)))

    def _descend(self, work: float) -> None:
        annealer = self._annealer
        annealer.price_shortage(None)
        annealer.load(self._best.plan.schedule)
        for temperature in (0.005, 0.0):
            annealer.descend(work / 2, temperature)
        self._set_quantities(annealer.schedule)

    def _cool(self, work: float, reheat: float, cooling: Cooling, *, shortage: bool) -> Evaluation:
        cooling = COOLING.wide if self._annealer.scales.is_guessed else cooling
        annealer, found, began = self._annealer, [], time.monotonic()
        checks = np.linspace(COOLING.steps - 1, 0.55 * COOLING.steps, max(1, self._checks)).astype(int)
        allowed = (0.55 if self._best.plan.rank.has_violations else 0.7) * (self._deadline - began)
        for step in range(COOLING.steps):
            # A quick cooling gives a far better plan than a slow one that the deadline stops while hot.
            if step < COOLING.steps - 1 and time.monotonic() - began > allowed * (
                0.3 + 0.7 * step / COOLING.steps
            ):
                self.hurried = True
                continue
            progress = 1 - math.sqrt(reheat) * (1 - step / (COOLING.steps - 1))
            _explore(annealer, work / COOLING.steps, cooling, progress, shortage)
            if step in checks:
                found.append(self._make_fit(0.02 * work, shortage))
                self._note_work()
            elif step % 10 == 9 and not annealer.is_overloaded:
                self._best.offer(annealer.schedule, "search")  # in case the time runs out
        nearest = min(found, key=lambda plan: plan.rank)
        nearest = self._rescue(nearest) if nearest.rank.excess > 0 else nearest
        self._note_work()
        return nearest

    def _note_work(self) -> None:
        has_gained = self._best.plan.rank.beats(self._first_rank) or not self.hurried
        if has_gained and self._annealer.work_done >= BUDGET.least_work * self._data.demand.size:
            self._on_worked()

    def _rescue(self, plan: Evaluation) -> Evaluation:
        """A repair starts afresh and loses most of what was gained, so a plan that nearly fits is solved."""
        repaired = self._best.offer(repair(self._data, plan.lots, self._deadline, by_price=True), "search")
        if plan.rank.excess > QUANTITIES.nearly_fits or not self._checks:
            return repaired
        return min(repaired, self._solve_quantities(plan, True), key=lambda plan: plan.rank)

    def _make_fit(self, work: float, shortage: bool) -> Evaluation:
        annealer, schedule = self._annealer, self._annealer.schedule
        plan = self._set_quantities(schedule, shortage)
        if plan.rank.excess > 0:
            annealer.load(plan.schedule)
            annealer.remove_overload(work)
            plan = self._set_quantities(annealer.schedule, shortage)
            annealer.load(schedule)
        return plan

    def _set_quantities(self, schedule: Schedule, shortage: bool = False) -> Evaluation:
        plan = self._best.offer(schedule, "search")
        largest = QUANTITIES.large if shortage or plan.rank.has_violations else self._largest_solved
        return (
            plan
            if not self._checks or schedule.lots.size > largest
            else self._solve_quantities(plan, shortage)
        )
