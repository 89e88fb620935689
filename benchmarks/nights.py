"""Night after night on a rolling horizon: plan, carry out the first period, and price what came of it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.plants.spec import Spec
from benchmarks.rolling import tonight, window, with_tables
from lotplan.diagnosis.lateness import on_time_share
from lotplan.domain import Bools, Floats, Item, Options, Order, Problem, Source
from lotplan.evaluator import Evaluation, differs, evaluate
from lotplan.runtime.control import Control
from lotplan.runtime.preparation import prepare
from lotplan.runtime.solve import solve

Planner = Callable[[Problem], tuple[Order, ...]]

PLANTS = {
    "battery-erp-3x12": Spec("battery", 54, 12, 0.35, lead_times=True, lot_rules=True, seed=8),
    "assembly-60x20": Spec("assembly", 60, 20, 0.5, seed=12),
    "packaging-20x12": Spec("packaging", 20, 12, 0.6, lead_times=True, seed=16),
}
"""Their periods are those of one night's horizon."""

POLICIES = {"lot for lot": ("lot_for_lot", False), "fresh": ("search", False), "stable": ("search", True)}
"""The method, and whether it is sent last night's plan."""

_BACKLOG, _BELOW_SAFETY = 20, 2  # times the holding cost
_SAFETY_STOCK = 0.25  # of a period's mean demand
_STOCKED_PERIODS = 2  # or the first nights would show a plant that starts from nothing


@dataclass(frozen=True)
class Surprises:
    """Drawn beforehand, so that every policy meets the same."""

    forecasts: Floats  # by night, item and period of that night's horizon
    missed: Bools  # by item and night: what is under way and due then comes a period later


@dataclass(frozen=True)
class Outcome:
    nights: Evaluation  # of the periods that were carried out
    whole: Evaluation  # with the rest of the last plan, after which every policy has served the same demand
    on_time: float
    changed_share: float  # of the near lots that either of two nights in a row has


def with_service_terms(problem: Problem) -> Problem:
    """What is sold gets a safety stock, and a price on lateness, without which being late would save cost."""
    demand, opening = problem.coefficients.demand, problem.coefficients.opening_stock.copy()

    def sold(item: Item, own: Floats) -> Item:
        if item.safety_stock or not own.any():
            return item
        holding = float(np.mean(item.holding_cost))
        return replace(
            item,
            backlog_cost=_BACKLOG * holding if item.backlog_cost is None else item.backlog_cost,
            safety_stock=round(_SAFETY_STOCK * own.mean()),
            safety_stock_cost=_BELOW_SAFETY * holding,
        )

    items = tuple(map(sold, problem.plant.items, demand))
    for i in np.flatnonzero(demand.any(axis=1)):
        opening[i] = max(opening[i], demand[i, :_STOCKED_PERIODS].sum()) + items[i].safety_stock
    return with_tables(replace(problem, plant=replace(problem.plant, items=items)), stock=opening)


def draw_surprises(problem: Problem, nights: int, error: float, late: float, seed: int) -> Surprises:
    """Each night revises every forecast by about the share `error`, until the first period's is exact."""
    rng, demand = np.random.default_rng(seed), problem.coefficients.demand
    horizon = len(problem.periods) - nights + 1
    revisions = rng.normal(-(error**2) / 2, error, (*demand.shape, horizon))
    revisions[:, :, 0] = 0
    off = np.exp(revisions.cumsum(axis=2))  # by item, period, and how far ahead it is seen
    ahead = np.arange(horizon)
    forecasts = [np.round(demand[:, n + ahead] * off[:, n + ahead, ahead]) for n in range(nights)]
    return Surprises(np.array(forecasts), rng.random((len(demand), nights)) < late)


def planner(method: str, remembers: bool, seconds: float) -> Planner:
    def plan(problem: Problem) -> tuple[Order, ...]:
        prepare()
        asked = problem if remembers else replace(problem, previous_orders=None)
        control = Control(deadline=time.monotonic() + seconds)
        solution = solve(asked, method, Options(time_limit_seconds=seconds), control)
        return problem.orders(solution.plan.schedule)

    return plan


def live_through(problem: Problem, surprises: Surprises, plan: Planner) -> Outcome:
    """The plant's demand is that of the forecasts. It has no firm orders, and keeps no set-ups."""
    nights, _, horizon = surprises.forecasts.shape
    near = max(1, horizon // 3)
    ahead, done, changed, compared = replace(problem, demand_rows=()), [], 0, 0
    for night, forecast in enumerate(surprises.forecasts):
        seen = _as_seen(ahead, forecast, surprises.missed[:, night])
        orders = plan(asked := window(seen, slice(horizon)))
        if asked.previous is not None:
            before, after = asked.previous.lots[:, :near], asked.schedule(orders).lots[:, :near]
            changed += np.count_nonzero(differs(before, after))
            compared += np.count_nonzero(before + after)
        if night == nights - 1:
            done += orders
        else:
            done += [order for order in orders if order.period == seen.periods[0]]
            ahead = _next_night(seen, orders)
    history = _as_it_happened(problem, surprises)
    lived = window(history, slice(nights))
    priced = evaluate(lived, lived.schedule([order for order in done if order.period in lived.periods]))
    return Outcome(
        nights=priced,
        whole=evaluate(history, history.schedule(done)),
        on_time=on_time_share(lived.coefficients, priced.flows),
        changed_share=changed / max(1, compared),
    )


def _as_seen(ahead: Problem, forecast: Floats, missed: Bools) -> Problem:
    """The demand of `ahead` is its backlog."""
    demand, receipts = ahead.coefficients.demand.copy(), ahead.coefficients.receipts.copy()
    demand[:, : forecast.shape[1]] += forecast
    receipts[missed, 1] += receipts[missed, 0]
    receipts[missed, 0] = 0
    return with_tables(ahead, demand, receipts)


def _next_night(seen: Problem, orders: tuple[Order, ...]) -> Problem:
    due = seen.coefficients.demand * (np.arange(len(seen.periods)) == 0)
    moved = tonight(with_tables(seen, due), orders)
    return replace(moved, previous_orders=tuple(order for order in orders if order.period in moved.periods))


def _as_it_happened(problem: Problem, surprises: Surprises) -> Problem:
    """One problem over all periods, in which a late receipt is a lot with a longer lead time."""
    forecasts, periods = surprises.forecasts, len(problem.periods)

    arrival = np.tile(np.arange(periods), (len(surprises.missed), 1))  # by item and due period
    for night in reversed(range(len(forecasts))):
        missed = surprises.missed[:, night]
        arrival[missed, night] = arrival[missed, night + 1]

    def as_taken(source: Source, i: int) -> Source:
        taken = [
            int(arrival[i, start + lag]) - start if 0 < lag < periods - start else lag
            for start, lag in enumerate(np.broadcast_to(source.lead_time, periods).tolist())
        ]
        return replace(source, lead_time=tuple(taken))

    items = tuple(
        replace(item, sources=tuple(as_taken(source, i) for source in item.sources))
        for i, item in enumerate(problem.plant.items)
    )
    demand, receipts = np.hstack([forecasts[:-1, :, 0].T, forecasts[-1]]), np.zeros(arrival.shape)
    np.add.at(receipts, (np.arange(len(items))[:, None], arrival), problem.coefficients.receipts)
    return with_tables(replace(problem, plant=replace(problem.plant, items=items)), demand, receipts)
