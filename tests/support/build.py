"""Short ways to write down a plant that can be checked by hand."""

from lotplan.domain import Buy, Item, Make, Operation, Plant, Problem
from lotplan.evaluator import evaluate


def bought(name, **fields):
    return _item(name, Buy, fields)


def made(name, on=None, hours=1, setup_hours=0, **fields):
    """`on` is the resource of its one operation."""
    if on:
        fields["operations"] = (Operation(resource=on, hours_per_unit=hours, setup_hours=setup_hours),)
    return _item(name, Make, fields)


def problem_of(*items, demand, resources=(), storages=(), **fields):
    """Periods are P1, P2 and so on, as many as the demand has."""
    horizon = len(next(iter(demand.values())))
    plant = Plant(items=items, resources=tuple(resources), storages=tuple(storages))
    return Problem(periods=tuple(f"P{t + 1}" for t in range(horizon)), plant=plant, demand=demand, **fields)


def plan_of(problem, **lots):
    """The evaluation of these lots, given by item for every period."""
    table = problem.lots(())
    for name, quantities in lots.items():
        table[problem.item_index[name]] = quantities
    return evaluate(problem, table)


def _item(name, kind, fields):
    rules = {
        key: fields.pop(key) for key in list(fields) if key in kind.__dataclass_fields__ and key != "name"
    }
    return Item(id=name, sources=(kind(**rules),), **fields)
