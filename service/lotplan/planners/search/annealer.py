"""Drives the compiled search: temperatures, prices, and the budget of work."""

import time

import numpy as np

from lotplan.domain import Coefficients, Schedule
from lotplan.planners.search.inner_loop import anneal
from lotplan.planners.search.packing import Packing
from lotplan.planners.search.state import NEVER

_ROUNDS = 20  # price changes at one temperature
_PRICE_STEP = 0.1


class Annealer:
    """Overload is allowed, at the price of an augmented Lagrangian: a shadow price, and a stiffness."""

    def __init__(self, data: Coefficients, schedule: Schedule, deadline: float, seed: int = 0) -> None:
        self._packing, self._deadline = Packing(data), deadline
        self._state = state = self._packing.state
        state.totals["random"], state.totals["explores"] = seed, 1
        self.price_shortage(None)
        self.load(schedule)
        items, lanes, levels, horizon = state.items, state.lanes, state.levels, len(data.frozen)
        item, first = lanes["item"], items["first_lane"]
        typical_lot = (
            np.add.reduceat(state.cells["lot"].mean(axis=1), first)[item] + lanes["smallest_lot"] / horizon
        )
        # Without set-up costs, what matters is the cost of keeping a lot, or of a lot's overtime.
        heat = lanes["heat"]
        keeping = typical_lot * levels["holding_cost"].mean(axis=1)[item]
        heat[:] = np.maximum(heat, 0.01 * (keeping + keeping.mean() + heat.mean())) + 1e-9
        is_used, choices = items["end_use"] > items["first_use"], items["end_lane"] - first
        dependent = (items["max_stock"] == 0) & is_used & ~levels["demand"].any(axis=1) & (choices == 1)
        weight = np.where(
            dependent[item] | (lanes["first_due"] >= horizon), 0.0, np.sqrt(heat / choices[item])
        )
        self._movers = np.repeat(
            np.arange(len(lanes)), np.ceil(30 * weight / (weight.max() or 1)).astype(int)
        )
        self._unit_heat = heat.sum() / (typical_lot.sum() or 1.0)
        ends = levels["demand"].mean(axis=1) * data.shortage_weight[data.top_down]
        self._late_heat = heat[first][ends > 0].sum() / ends.sum() if ends.any() else self._unit_heat

        # An overload of one typical lot should cost about one typical set-up.
        steps, stored = state.operations[: lanes["end_op"][-1]], np.flatnonzero(items["storage"] >= 0)
        user = np.concatenate([steps["lane"], first[stored]])
        resource = np.concatenate([steps["resource"], items["storage"][stored]])
        size = np.concatenate([steps["per_unit"], items["storage_factor"][stored]]) * typical_lot[user]
        size[: len(steps)] += steps["per_run"]
        users, sizes, heats = (np.bincount(resource, w, len(state.slots)) for w in (None, size, heat[user]))
        self._stiffness = np.where(sizes > 0, heats * users / np.where(sizes > 0, sizes, 1.0) ** 2, 1.0)[
            :, None
        ]
        state.resources["base_price"] = heats

    @property
    def schedule(self) -> Schedule:
        return self._packing.schedule()

    @property
    def is_overloaded(self) -> bool:
        return bool(self._state.totals["overload"][0] > 1e-8)

    def load(self, schedule: Schedule) -> None:
        self._packing.load(schedule)

    def price_shortage(self, weight: float | None) -> None:
        """Let demand go short for `weight` set-ups a period's worth, or never."""
        totals = self._state.totals
        totals["lateness_price"] = NEVER if weight is None else weight * self._late_heat
        totals["shortfall_price"] = 1e-5 * NEVER if weight is None else 0.03 * weight * self._unit_heat

    def forget_prices(self) -> None:
        self._state.slots["shadow_price"] = self._state.slots["overtime_shadow"] = 0

    def wander(self, work: float, temperature: float, stiffness: float) -> None:
        slots = self._state.slots
        slots["stiffness"], slots["overload_price"] = stiffness * self._stiffness, 0
        slots["overtime_stiffness"] = 0.5 * slots["stiffness"]
        self._run(work, temperature, step=_PRICE_STEP)

    def squeeze(self, work: float) -> None:
        """Raise the price of overload until none is left, or the work is spent."""
        for _ in range(50):
            if self.is_overloaded:
                self._run(work / 50, 0.0, growth=1.5, rounds=1)

    def descend(self, work: float, temperature: float) -> None:
        """Improve the plan at its true cost, and within the limits."""
        slots, totals = self._state.slots, self._state.totals
        prices = slots["shadow_price"].copy(), slots["overtime_shadow"].copy()
        self.forget_prices()
        slots["stiffness"], slots["overtime_stiffness"] = 1e-300, NEVER
        slots["overload_price"] = 1e7 * self._state.resources["base_price"][:, None] * slots["scale"]
        totals["strict"] = 1
        self._run(work, temperature)
        totals["strict"] = 0
        slots["shadow_price"], slots["overtime_shadow"] = prices

    def _run(
        self,
        work: float,
        temperature: float,
        *,
        step: float = 0.0,
        growth: float = 0.0,
        rounds: int = _ROUNDS,
    ) -> None:
        if len(self._movers) and time.monotonic() < self._deadline:
            anneal(self._state, self._movers, int(work), rounds, float(temperature), growth, step)
