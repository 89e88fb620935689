"""A bill of materials as a graph: what an item leads to, and cycles."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

import rustworkx

Node = TypeVar("Node")
Origin = TypeVar("Origin")

_MOST = 20  # each search reads the whole graph


def reached(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> set[Node]:
    found, waiting = set(), list(starts)
    while waiting:
        if (node := waiting.pop()) not in found:
            found.add(node)
            waiting += successors(node)
    return found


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


def cycles_through(
    graph: dict[Node, dict[Node, Origin]], transfers: Sequence[tuple[Node, Node]], name: Callable[[Node], str]
) -> Iterator[tuple[Node, Node, Origin, str]]:
    """Likewise, each line of a bill that lies on a cycle with transfers."""
    if not transfers:
        return
    arcs = [(item, part) for item, bill in graph.items() for part in bill]
    index = {node: at for at, node in enumerate({node for arc in (*arcs, *transfers) for node in arc})}
    network = rustworkx.PyDiGraph()
    network.extend_from_edge_list([(index[tail], index[head]) for tail, head in (*arcs, *transfers)])
    groups = rustworkx.strongly_connected_components(network)
    group = {at: k for k, members in enumerate(groups) for at in members}
    for item, part in arcs:
        if group[index[item]] == group[index[part]]:
            message = (
                f"The bill of materials has a cycle: {name(item)} takes {name(part)}, which comes from it "
                "by way of another site. Remove the component, or one of the transfers."
            )
            yield item, part, graph[item][part], message
