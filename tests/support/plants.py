"""Small random plants that use every field of a request."""

import random
from collections.abc import Collection

from lotplan.domain import Buy, Item, Make, Operation, Order, Plant, Problem, Resource, Series, Storage

FEATURES = frozenset({
    "backlog", "component_demand", "components", "firm_orders", "lead_time", "lot_multiple", "max_per_period",
    "max_stock", "min_lot", "opening_stock", "overtime", "priced_safety_stock", "receipts", "resources",
    "scrap", "series", "setup_hours", "shortage_weight", "storages", "unit_cost", "unpriced_safety_stock",
    "yield",
})  # fmt: skip

FORCING = frozenset({"firm_orders", "opening_stock", "receipts"})
"""Without these, the empty plan breaks no hard limit, so no plant is infeasible."""


def random_problem(
    seed: int,
    items: int = 4,
    periods: int = 5,
    without: Collection[str] = (),
    only: Collection[str] = FEATURES,
    tightness: float | None = None,
) -> Problem:
    """A plant with some of the FEATURES that are in `only` and not in `without`.

    At `tightness` 0, hours and room are ample and stock or a late start of demand covers the lead times, so
    most plants can meet their demand; at 1 most cannot. By default the seed picks it. Holding costs are drawn
    independently, so echelon holding costs are often negative. Items are listed in no particular order.
    """
    if unknown := {*without, *only} - FEATURES:
        raise ValueError(f"Unknown features: {sorted(unknown)}")
    return _Draw(seed, periods, set(only) - set(without), tightness).problem(items)


class _Draw:
    def __init__(self, seed: int, periods: int, features: set[str], tightness: float | None) -> None:
        self.rng, self.horizon, self.features = random.Random(seed), periods, features
        self.tightness = self.rng.choice([0, 0, 0, 0.4, 0.7, 1]) if tightness is None else tightness
        self.resources = ["press", "oven"][: self.rng.randint(1, 2)] if self.has("resources", 0.9) else []
        self.storages = ["shelf", "yard"][: self.rng.randint(1, 2)] if self.has("storages", 0.5) else []

    def has(self, feature: str, chance: float) -> bool:
        return self.rng.random() < chance and feature in self.features

    def series(self, low: float, high: float, digits: int = 0) -> Series:
        values = tuple(round(self.rng.uniform(low, high), digits) for _ in range(self.horizon))
        return values if self.has("series", 0.3) else values[0]

    def limit(self, usual: float) -> Series:
        """From six times the usual amount at tightness 0 to about that amount at 1."""
        middle = usual * 6 ** (1 - self.tightness)
        return self.series(0.7 * middle, 1.2 * middle)

    def problem(self, count: int) -> Problem:
        rng, names = self.rng, [f"I{i}" for i in range(count)]
        labels = tuple(f"P{t + 1}" for t in range(self.horizon))
        rate = dict.fromkeys(names, 0.0)  # units needed in a usual period
        hours, space = dict.fromkeys(self.resources, 1.0), dict.fromkeys(self.storages, 1.0)
        items, sold, opening, receipts, firm = [], [], {}, {}, []
        for i, name in enumerate(names):
            if rate[name] == 0 or self.has("component_demand", 0.25):
                sold.append(name)
                rate[name] += 8
            item = self.item(name, names[i + 1 :], rate[name])
            items.append(item)
            if isinstance(make := item.sources[0], Make):
                gross = rate[name] / make.yield_ + make.scrap_per_run
                for component, quantity in make.components.items():
                    rate[component] += quantity * gross
                for step in make.operations:
                    hours[step.resource] += step.hours_per_unit * gross + step.setup_hours
            if item.storage:
                space[item.storage] += item.storage_factor * rate[name]
            # Stock that arrives unasked is what makes a plant infeasible.
            welcome = 1 if item.max_stock is None else self.tightness
            if self.has("opening_stock", 0.4 * welcome):
                opening[name] = float(rng.randint(1, round(3 * rate[name]) + 1))
            if self.has("receipts", 0.25 * welcome):
                receipts[name] = self.quantities(rate[name], 0.3)
            if self.has("firm_orders", 0.2 * welcome):
                quantity = float(rng.randint(1, round(1.5 * rate[name]) + 1))
                firm.append(Order(name, rng.choice(labels), quantity))

        delay: dict[str, int] = {}
        for item in reversed(items):
            below = item.sources[0].components if isinstance(item.sources[0], Make) else {}
            delay[item.id] = item.sources[0].lead_time + max((delay[name] for name in below), default=0)
        demand = {}
        for name in sold:
            quiet = min(self.horizon - 1, delay[name]) if rng.random() >= self.tightness else 0
            demand[name] = (0.0,) * quiet + self.quantities(10, 0.8)[quiet:]
        rng.shuffle(items)
        plant = Plant(
            items=tuple(items),
            resources=tuple(self.resource(name, usual) for name, usual in hours.items()),
            storages=tuple(Storage(id=name, capacity=self.limit(usual)) for name, usual in space.items()),
        )
        return Problem(
            periods=labels,
            plant=plant,
            opening_stock=opening,
            demand=demand,
            receipts=receipts,
            firm_orders=tuple(firm),
        )

    def quantities(self, usual: float, chance: float) -> tuple[float, ...]:
        draws = (self.rng.randint(1, round(2 * usual) + 1) for _ in range(self.horizon))
        return tuple(float(quantity * (self.rng.random() < chance)) for quantity in draws)

    def resource(self, name: str, usual: float) -> Resource:
        if not self.has("overtime", 0.6):
            return Resource(id=name, regular_hours=self.limit(usual))
        return Resource(
            id=name,
            regular_hours=self.series(0.5 * usual, 1.2 * usual),
            overtime_hours=self.limit(0.6 * usual),
            overtime_cost=self.series(0, 6, 1),
        )

    def item(self, name: str, later: list[str], rate: float) -> Item:
        rng = self.rng
        priced, unpriced = self.has("priced_safety_stock", 0.15), self.has("unpriced_safety_stock", 0.15)
        return Item(
            id=name,
            sources=(self.source(later, rate),),
            holding_cost=self.series(0, 3, 1),
            backlog_cost=rng.choice([0, 0.5, 2, 8]) if self.has("backlog", 0.35) else None,
            shortage_weight=rng.choice([0.5, 2, 5]) if self.has("shortage_weight", 0.25) else 1,
            safety_stock=self.series(0, rate) if priced or unpriced else 0,
            safety_stock_cost=rng.choice([0, 1, 4, 10]) if priced else None,
            max_stock=rng.choice([0, round(rate), round(3 * rate)]) if self.has("max_stock", 0.2) else None,
            storage=rng.choice(self.storages) if self.storages and rng.random() < 0.6 else None,
            storage_factor=rng.choice([0.5, 1, 1, 2]) if self.storages else 1,
        )

    def source(self, later: list[str], rate: float) -> Buy | Make:
        rng = self.rng
        rules = {
            "lead_time": rng.choice([1, 1, 1, 2]) if self.has("lead_time", 0.3) else 0,
            "min_lot": round(rate * rng.uniform(0.5, 2)) if self.has("min_lot", 0.2) else 0,
            "lot_multiple": rng.choice([1, 2.5, 4, 10]) if self.has("lot_multiple", 0.2) else None,
            "max_per_period": self.limit(rate) if self.has("max_per_period", 0.2) else None,
            "unit_cost": self.series(0, 4, 1) if self.has("unit_cost", 0.4) else 0,
        }
        if rng.random() < (0.15 if later else 0.6):
            return Buy(order_cost=self.series(0, 60), **rules)
        parts = rng.sample(later, min(len(later), rng.randint(1, 2))) if self.has("components", 0.85) else []
        operations = tuple(
            Operation(
                resource=resource,
                hours_per_unit=rng.choice([0, 0.5, 1, 1, 2]),
                setup_hours=rng.randint(1, 6) if self.has("setup_hours", 0.5) else 0,
            )
            for resource in self.resources
            if rng.random() < 0.7
        )
        return Make(
            setup_cost=self.series(0, 80),
            components={part: rng.choice([0.5, 1, 1, 2]) for part in parts},
            operations=operations,
            yield_=rng.choice([0.5, 0.8, 0.95]) if self.has("yield", 0.25) else 1,
            scrap_per_run=rng.randint(1, 3) if self.has("scrap", 0.2) else 0,
            scrap_cost=rng.choice([0, 0.5, 2]) if self.features & {"yield", "scrap"} else 0,
            **rules,
        )
