"""Joins an item's bills and routings into the ways to make it, with the lines of phantoms as its own."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from graphlib import TopologicalSorter
from itertools import accumulate, product
from operator import mul
from typing import Any, NamedTuple

from lotplan.reading import limits
from lotplan.reading.errors import too_large
from lotplan.reading.tables.plant.bills import BY_PRODUCTS, PER_RUN, Bill, BillLine, BillNumber, Owner
from lotplan.reading.tables.plant.lists import check_lines
from lotplan.reading.tables.plant.resources import WorkCentre
from lotplan.reading.tables.plant.routings import Routing, Step, validity
from lotplan.reading.values.numbers import tidy


class Recipe(NamedTuple):
    label: str | None
    lines: list[BillLine]
    steps: list[Step]
    fields: Mapping[str, Any]
    kinds: frozenset[str] = frozenset()  # as a bill's
    periods: int = -1  # a bit for each period in which it may be used

    @property
    def inputs(self) -> list[BillLine]:
        return [line for line in self.lines if line.field != BY_PRODUCTS]


class Successor(NamedTuple):
    item: str
    periods: int  # in which it takes the other's place


def paired(bills: Sequence[Bill], routings: Sequence[Routing], retired: Set[str]) -> list[Recipe]:
    """A routing goes with the bill of its label, or else with each. `retired` bills have been left out."""
    labels = {bill.label for bill in bills}
    routings = [own for own in routings if own.label in labels or own.label not in retired]
    if not bills:
        return [Recipe(own.label, [], own.steps, {}) for own in routings]
    if len(bills) * len(routings) > limits.MAX_SOURCES:
        raise too_large("/routing", len(bills) * len(routings), "sources", limits.MAX_SOURCES)
    is_matched = any(own.label in labels for own in routings if own.label)
    recipes = []
    for bill in bills:
        own = [r for r in routings if r.label == bill.label]
        own = own or [r for r in routings if r.label is None or not is_matched] or [Routing(None, [])]
        for routing in own:
            label = " / ".join(filter(None, (bill.label, routing.label))) if len(own) > 1 else bill.label
            recipes.append(Recipe(label or routing.label, bill.lines, routing.steps, bill.fields, bill.kinds))
    return recipes


def by_source(bills: Sequence[Bill], routings: Sequence[Routing]) -> list[Recipe]:
    """Where the rows name sources outright. A list that names none serves each source that lacks its own."""
    bill_of, steps_of = {bill.label: bill for bill in bills}, dict(routings)
    recipes = []
    labels: list[str | None] = [label for label in bill_of | steps_of if label]
    for label in labels or [None]:
        bill = bill_of.get(label) or bill_of.get(None) or Bill(None, [])
        recipes.append(
            Recipe(label, bill.lines, steps_of.get(label, steps_of.get(None, [])), bill.fields, bill.kinds)
        )
    return recipes


def dissolve(recipes: dict[Owner, list[Recipe]], phantoms: Set[Owner]) -> set[str]:
    """In bills without a cycle, puts each phantom's first recipe in its place. Returns those items."""
    graph = {owner: {line.component for r in own for line in r.inputs} for owner, own in recipes.items()}
    dissolved, size = set(), 0

    def is_phantom(line: BillLine) -> bool:
        is_one = line.is_phantom or line.component in phantoms or isinstance(line.component, BillNumber)
        return is_one and line.field != BY_PRODUCTS and bool(recipes.get(line.component))

    for owner in TopologicalSorter(graph).static_order():
        for at, recipe in enumerate(recipes.get(owner, ())):
            if not any(map(is_phantom, recipe.lines)):
                continue
            lines, steps = [line for line in recipe.lines if not is_phantom(line)], list(recipe.steps)
            for line in filter(is_phantom, recipe.lines):
                inner = recipes[line.component][0]
                units = line.quantity / inner.fields.get("yield", 1)
                lines += [
                    own._replace(
                        quantity=own.quantity * (1 if own.field == PER_RUN else units),
                        periods=own.periods & line.periods,
                        field=line.field if line.field == PER_RUN and own.field != BY_PRODUCTS else own.field,
                    )
                    for own in inner.lines
                ]
                steps += [
                    own._replace(
                        hours_per_unit=own.hours_per_unit * units, periods=own.periods & line.periods
                    )
                    for own in inner.steps
                ]
                dissolved.add(line.component)
                check_lines(size := size + len(inner.lines) + len(inner.steps), "bom")
            recipes[owner][at] = recipe._replace(lines=lines, steps=steps)
    return {owner for owner in dissolved if isinstance(owner, str)}


def _varied(recipe: Recipe, change: str, **fields: Any) -> Recipe:
    return recipe._replace(label=f"{recipe.label} {change}" if recipe.label else change, **fields)


def with_successors(recipe: Recipe, successors: Mapping[str, Successor]) -> Iterator[Recipe]:
    """The recipe as it is, with all successors, and with all but one: each old part can then be used up."""
    yield recipe
    old = list(dict.fromkeys(own for line in recipe.inputs if (own := line.component) in successors))
    for kept in [None, *(old if len(old) > 1 else ())] if old else ():
        new, periods = {own: successors[str(own)] for own in old if own != kept}, recipe.periods
        for start in dict.fromkeys(successor.periods for successor in new.values()):
            due = {own: successor.item for own, successor in new.items() if not start & ~successor.periods}
            lines = [
                line._replace(component=due.get(line.component, line.component))
                if line.field != BY_PRODUCTS
                else line
                for line in recipe.lines
            ]
            yield _varied(recipe, f"with {', '.join(due.values())}", lines=lines, periods=periods & start)


def on_each_choice(recipe: Recipe) -> Iterator[Recipe]:
    """The recipe for each way to give every operation one of the work centres that its rows offer."""
    offered = defaultdict[object, list[Step]](list)
    for step in (step for step in recipe.steps if step.alternative_of):
        offered[step.alternative_of].append(step)
    valid = {operation: validity(steps) for operation, steps in offered.items()}
    for count in accumulate(map(len, valid.values()), mul):
        if count > limits.MAX_SOURCES:
            raise too_large("/routing", count, "or more sources", limits.MAX_SOURCES)
    for resources in product(*valid.values()):
        chosen, periods = dict(zip(valid, resources, strict=True)), recipe.periods
        for operation, resource in chosen.items():
            for others in valid[operation].values():  # closed while only another can do the operation
                periods &= valid[operation][resource] | ~others
        steps = [own for own in recipe.steps if chosen.get(own.alternative_of, own.resource) == own.resource]
        yield (
            _varied(recipe, f"on {', '.join(resources)}", steps=steps, periods=periods) if chosen else recipe
        )


def on_alternatives(recipe: Recipe, centres: Mapping[str, WorkCentre]) -> Iterator[Recipe]:
    """The recipe as it is, and with each work centre's operations on one of its alternatives."""
    yield recipe
    for usual in dict.fromkeys(step.resource for step in recipe.steps):
        for other in centres[usual].alternatives:
            steps = [
                step._replace(resource=other) if step.resource == usual else step for step in recipe.steps
            ]
            yield _varied(recipe, f"on {other}", steps=steps)


def editions(
    recipe: Recipe, centres: Mapping[str, WorkCentre], always: int
) -> Iterator[tuple[int, dict[str, Any]]]:
    """The recipe as `make`, once for each set of lines that holds in some periods, with those periods.

    It cannot be made while none of its lines, or none of its operations, is valid.
    """
    masks = sorted({line.periods for line in recipe.lines} | {step.periods for step in recipe.steps})
    found: dict[tuple[int, ...], int] = defaultdict(int)
    if all(mask == always for mask in masks):
        found[tuple(masks)] = always
    else:
        for t in range(always.bit_length()):
            found[tuple(mask for mask in masks if mask >> t & 1)] |= 1 << t
    for valid, when in found.items():
        make: dict[str, Any] = {}
        for line in (line for line in recipe.lines if line.periods in valid):
            own = make.setdefault(line.field, {})
            own[line.component] = tidy(own.get(line.component, 0) + line.quantity)
        operations = [
            _operation(step, centres[step.resource]) for step in recipe.steps if step.periods in valid
        ]
        if (make or not recipe.lines) and (operations or not recipe.steps) and when & recipe.periods:
            yield (
                when & recipe.periods,
                make | ({"operations": operations} if operations else {}) | dict(recipe.fields),
            )


def _operation(step: Step, centre: WorkCentre) -> dict[str, Any]:
    hours = {
        "hours_per_unit": step.hours_per_unit / centre.cycle_size,
        "setup_hours": step.setup_hours + centre.setup_hours,
    }
    return (
        {"resource": step.resource}
        | {name: tidy(own) for name, own in hours.items() if own}
        | dict(step.timing)
    )
