"""Looks for the prices that give the highest bound."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lotplan.domain import Coefficients, Floats, Schedule
from lotplan.evaluator import Evaluation
from lotplan.evaluator.breaches import scale_of
from lotplan.solve.bounds.multi_commodity.dual import Dual, Priced
from lotplan.solve.bounds.prices import Prices
from lotplan.solve.mip.model.limits import derive_limits


@dataclass(frozen=True)
class CommodityParams:
    first_pace: float = 0.3  # of a price's own size
    last_pace: float = 1.0  # likewise, divided by the number of steps
    newness: float = 0.05  # weight of the latest prices in their average
    most_switches: int = 6  # of a resource that chooses among all their combinations
    thresholds: tuple[float, ...] = (0.2, 0.35, 0.5)  # shares of recent steps in which a set-up was made
    # The usual size of a price
    setup_scale: float = 0.25  # in the way's share of its set-up's cost
    kept_scale: float = 0.1  # in that of a fresh set-up
    hour_scale: float = 0.1  # in what the plan costs for each hour
    run_scale: float = 0.2  # in the cost of a run


class MultiCommodity:
    """Bounds the cost of plans that are no worse than `plan` on the earlier ranks."""

    def __init__(
        self, data: Coefficients, plan: Evaluation, steps: int, params: CommodityParams = CommodityParams()
    ) -> None:
        """It will ascend for about so many `steps`."""
        self._pace = params.first_pace, params.last_pace / steps
        self._data, self._params, limits = data, params, derive_limits(data, plan.rank)
        self._dual, horizon = Dual(data, limits, plan, params.most_switches), len(data.frozen)
        self._prices = Priced(
            *(Prices(np.zeros((len(size), horizon)), size, 0 * size) for size in self._sizes(plan))
        )
        self._prices.setups.spans[:] = horizon, 0
        self._usual = np.zeros(self._dual.opened.shape)
        self.is_certain, self.bound = limits.is_certain, 0.0

    def ascend(self, steps: int, progress: float) -> None:
        """`progress` runs from 0 to 1 over all calls, and shortens the steps."""
        first, last = self._pace
        now, average, gradient = (
            Priced(*(getattr(p, name) for p in self._prices)) for name in ("now", "average", "gradient")
        )
        for _ in range(steps):
            self._dual.value(now, self._prices.setups.spans, gradient)
            self._usual += 0.5 * self._params.newness * (self._dual.opened - self._usual)
            for prices in self._prices:
                prices.step(first * (last / first) ** progress, self._params.newness)
        self.bound = max(self.bound, self._dual.value(average, self._prices.setups.spans, gradient))

    def schedules(self) -> Iterator[Schedule]:
        """The cheapest ways through the set-ups that recent steps have mostly made. They may break limits."""
        data, dual, prices = self._data, self._dual, Priced(*(prices.average for prices in self._prices))
        for threshold in self._params.thresholds:
            closed = self._by_source((self._usual < threshold) * dual.setup_costs(prices.hours))
            yield Schedule.of(data.firm + dual.lots(closed[dual.network.source], prices)[1][: len(data.item)])

    def _by_source(self, by_switch: Floats) -> Floats:
        """Its own and its family's, and 0 for each item's supply."""
        count, nothing = len(self._data.item), np.zeros(self._data.demand.shape)
        return np.vstack(
            [by_switch[:count] + np.vstack([by_switch[count:], nothing])[self._dual.family], nothing]
        )

    def _sizes(self, plan: Evaluation) -> Priced[Floats]:
        """By row, how large its prices tend to be."""
        data, n, horizon, params = self._data, self._dual.network, len(self._data.frozen), self._params
        money, hours = (
            plan.cost.total - plan.cost.variable,
            (data.regular_hours + data.overtime_hours).sum(axis=1),
        )
        hourly = params.hour_scale * money / max(1, len(hours)) / scale_of(hours)
        worth = self._by_source(self._dual.setup_costs(hourly[:, None] + 0 * data.regular_hours)).mean(axis=1)
        flow = scale_of(np.bincount(n.source, n.units, len(worth)) / horizon)
        setups = params.setup_scale * (worth / flow)[n.source] * n.units
        return Priced(
            setups=setups,
            kept=params.kept_scale * setups[self._dual.carrying],
            hours=hourly,
            supply=money / n.supply.size / flow[len(data.item) :] * n.supply.any(axis=1),
            runs=params.run_scale * data.cost_per_run.mean(axis=1) * np.isfinite(data.max_lot),
        )
