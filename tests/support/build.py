"""Short ways to write down a plant that can be checked by hand."""

from dataclasses import replace

import numpy as np

from lotplan.domain import Buy, Item, Make, Operation, Order, Plant, Problem
from lotplan.evaluator import evaluate


def bought(name, **fields):
    return _item(name, Buy, fields)


def made(name, on=None, hours=1, setup_hours=0, **fields):
    """`on` is the resource of its one operation."""
    if on:
        fields["operations"] = (Operation(resource=on, hours_per_unit=hours, setup_hours=setup_hours),)
    return _item(name, Make, fields)


def sourced(name, *ways, **fields):
    """An item whose sources are those of these items, each under that item's id."""
    return Item(id=name, sources=tuple(replace(way.sources[0], id=way.id) for way in ways), **fields)


def problem_of(*items, demand, resources=(), storages=(), families=(), **fields):
    """Periods are P1, P2 and so on, as many as the demand has."""
    horizon = len(next(iter(demand.values())))
    plant = Plant(items=items, resources=tuple(resources), storages=tuple(storages), families=tuple(families))
    return Problem(periods=tuple(f"P{t + 1}" for t in range(horizon)), plant=plant, demand=demand, **fields)


def plan_of(problem, carried=(), **lots):
    """The evaluation of these lots, given for every period by item, or by item__source.

    `carried` lists pairs of such a name and a period's label.
    """
    orders = [
        Order(
            name.partition("__")[0],
            period,
            quantity,
            name.partition("__")[2] or None,
            (name, period) in carried,
        )
        for name, quantities in lots.items()
        for period, quantity in zip(
            problem.periods, np.broadcast_to(quantities, len(problem.periods)), strict=True
        )
    ]
    return evaluate(problem, problem.schedule(orders))


def _item(name, kind, fields):
    rules = {
        key: fields.pop(key) for key in list(fields) if key in kind.__dataclass_fields__ and key != "name"
    }
    return Item(id=name, sources=(kind(**rules),), **fields)
