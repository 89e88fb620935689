"""Cycles in a bill of materials."""

from collections.abc import Callable, Iterator
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

Node = TypeVar("Node")
Origin = TypeVar("Origin")

_MOST = 20  # each search reads the whole graph


def cycles_in(
    graph: dict[Node, dict[Node, Origin]], name: Callable[[Node], str]
) -> Iterator[tuple[Node, Node, Origin, str]]:
    """Takes out the line that closes each cycle. Gives its item, component and origin, and a message."""
    position = {node: at for at, node in enumerate(graph)}
    for _ in range(_MOST):
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            cycle = error.args[1][:0:-1]  # each item uses the next, and the last uses the first
        start = cycle.index(min(cycle, key=position.__getitem__))
        cycle = cycle[start:] + cycle[: start + 1]
        chain = " → ".join(map(name, cycle))
        message = f"The bill of materials has a cycle: {chain}. Remove one of these components."
        yield cycle[-2], cycle[0], graph[cycle[-2]].pop(cycle[0]), message
