"""Joins an item's bills and routings into the ways to make it, with the lines of phantoms as its own."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

from lotplan.reading import limits
from lotplan.reading.errors import too_large
from lotplan.reading.tables.plant.parts.bills import Bill, BillLine, BillNumber, Owner
from lotplan.reading.tables.plant.parts.lists import check_lines
from lotplan.reading.tables.plant.parts.routings import Routing, Step
from lotplan.reading.values.numbers import tidy


class Recipe(NamedTuple):
    label: str | None
    lines: list[BillLine]
    steps: list[Step]
    fields: Mapping[str, float]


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
            recipes.append(Recipe(label or routing.label, bill.lines, routing.steps, bill.fields))
    return recipes


def by_source(bills: Sequence[Bill], routings: Sequence[Routing]) -> list[Recipe]:
    """Where the rows name sources outright. A list that names none serves each source that lacks its own."""
    bill_of, steps_of = {bill.label: bill for bill in bills}, dict(routings)
    recipes = []
    labels: list[str | None] = [label for label in bill_of | steps_of if label]
    for label in labels or [None]:
        bill = bill_of.get(label) or bill_of.get(None) or Bill(None, [])
        recipes.append(Recipe(label, bill.lines, steps_of.get(label, steps_of.get(None, [])), bill.fields))
    return recipes


def dissolve(recipes: dict[Owner, list[Recipe]], phantoms: Set[Owner]) -> set[str]:
    """In bills without a cycle, puts each phantom's first recipe in its place. Returns those items."""
    graph = {owner: {line.component for r in own for line in r.lines} for owner, own in recipes.items()}
    dissolved, size = set(), 0

    def is_phantom(line: BillLine) -> bool:
        is_one = line.is_phantom or line.component in phantoms or isinstance(line.component, BillNumber)
        return is_one and bool(recipes.get(line.component))

    for owner in TopologicalSorter(graph).static_order():
        for at, recipe in enumerate(recipes.get(owner, ())):
            if not any(map(is_phantom, recipe.lines)):
                continue
            lines, steps = [line for line in recipe.lines if not is_phantom(line)], list(recipe.steps)
            for line in filter(is_phantom, recipe.lines):
                inner = recipes[line.component][0]
                units = line.quantity / inner.fields.get("yield", 1)
                lines += [
                    own._replace(quantity=own.quantity * units, periods=own.periods & line.periods)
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


def editions(recipe: Recipe, periods: int) -> Iterator[tuple[int, dict[str, Any]]]:
    """The recipe as `make`, once for each set of lines that holds in some periods, with those periods."""
    masks = sorted({line.periods for line in recipe.lines} | {step.periods for step in recipe.steps})
    found: dict[tuple[int, ...], int] = defaultdict(int)
    if all(mask.bit_count() == periods for mask in masks):
        found[tuple(masks)] = (1 << periods) - 1
    else:
        for t in range(periods):
            found[tuple(mask for mask in masks if mask >> t & 1)] |= 1 << t
    for valid, when in found.items():
        components: dict[Owner, float] = {}
        for line in (line for line in recipe.lines if line.periods in valid):
            components[line.component] = tidy(components.get(line.component, 0) + line.quantity)
        operations = [
            {"resource": step.resource}
            | {
                name: tidy(hours)
                for name in ("hours_per_unit", "setup_hours")
                if (hours := getattr(step, name))
            }
            for step in recipe.steps
            if step.periods in valid
        ]
        if components or not recipe.lines:  # it cannot be made while it has no bill
            lists = {"components": components, "operations": operations}
            yield when, {name: own for name, own in lists.items() if own} | dict(recipe.fields)
