"""The frozen lots that force a plan over a hard limit."""

import numpy as np

from lotplan.diagnosis.causes.finder import MOST_CAUSES, Cause
from lotplan.diagnosis.causes.remedies import MOST_PERIODS
from lotplan.diagnosis.lots import at_any_price
from lotplan.domain import Floats, Ints, Problem, Schedule
from lotplan.evaluator import Flows, exceeds
from lotplan.evaluator.flows import trace_flows

FORCED = ("component_shortage", "capacity", "storage", "max_stock")


class FrozenLots:
    def __init__(self, problem: Problem, flows: Flows) -> None:
        data = self._data = problem.coefficients
        lots = np.minimum(flows.lots, data.firm) * data.frozen
        alone = trace_flows(data, Schedule(lots, flows.carried))
        self._lots = at_any_price(data, lots)[:, : problem.frozen_periods]
        self._rows = {
            "component_shortage": problem.item_index,
            "max_stock": problem.item_index,
            "capacity": {resource.id: r for r, resource in enumerate(problem.plant.resources)},
            "storage": {storage.id: k for k, storage in enumerate(problem.plant.storages)},
        }
        # A violation is theirs only if it would remain without the plan's other lots.
        kept = np.maximum(0.0, flows.stock - np.cumsum(flows.arrivals - alone.arrivals, axis=1))
        space, stored = np.zeros_like(flows.space), data.storage >= 0
        np.add.at(space, data.storage[stored], (data.storage_factor[:, None] * kept)[stored])
        self._forced = {
            "component_shortage": flows.free + np.cumsum(flows.used - alone.used, axis=1) < -flows.noise,
            "max_stock": exceeds(kept, data.max_stock[:, None]),
            "capacity": exceeds(alone.hours, data.regular_hours + data.overtime_hours),
            "storage": exceeds(space, data.storage_capacity),
        }

    def behind(self, code: str, owner: str, t: int) -> list[Cause]:
        """The sources whose frozen lots have the largest part in a violation."""
        data, row, starts = self._data, self._rows[code][owner], np.arange(self._lots.shape[1])
        if not self._forced[code][row, t]:
            return []
        if code == "capacity":
            at = data.op_resource == row
            loads = starts + data.op_offset[at, None] == t
            return self._largest(data.op_source[at], data.op_per_unit[at], data.op_per_run[at], loads)
        if code == "component_shortage":
            at = data.bom_component == row
            return self._largest(
                data.bom_source[at], data.bom_per_unit[at], data.bom_per_run[at], starts <= t
            )
        sources = np.flatnonzero((data.storage[data.item] if code == "storage" else data.item) == row)
        arrived = data.due[sources, : len(starts)] <= t
        return self._largest(
            sources, data.storage_factor[data.item[sources]], np.zeros(len(sources)), arrived
        )

    def _largest(self, sources: Ints, per_unit: Floats, per_run: Floats, counts: np.ndarray) -> list[Cause]:
        lots = self._lots[sources] * counts
        taken = per_unit * lots.sum(axis=1) + per_run * (lots > 0).sum(axis=1)
        return [
            Cause(
                "frozen",
                (self._data.item.item(sources[k]),),
                sources.item(k),
                periods=tuple(np.flatnonzero(lots[k])[-MOST_PERIODS:].tolist()),
                group=group,
            )
            for group, k in enumerate(np.argsort(-taken, kind="stable")[:MOST_CAUSES].tolist())
            if taken[k] > 0
        ]
