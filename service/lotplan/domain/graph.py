"""The order in which items depend on each other. Transfers and by-products may form cycles."""

from collections.abc import Iterable
from graphlib import TopologicalSorter

import numpy as np
import rustworkx

from lotplan.domain.tables import Ints, starts_of

Arcs = list[tuple[int, int]]


def order_items(count: int, bill: Arcs, others: Arcs) -> tuple[Ints, Ints]:
    """The items by strongly connected component, and where each component starts.

    Every arc between two components leads to a later one. The arcs of `bill` have no cycle, and lead
    to a later item within a component too.
    """
    by_bill = _sorted(range(count), bill)
    if not others:
        return np.array(by_bill, np.int64), np.arange(count + 1, dtype=np.int64)
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(range(count))
    graph.add_edges_from_no_data(bill + others)
    leader = {i: min(members) for members in rustworkx.strongly_connected_components(graph) for i in members}
    between = [(leader[a], leader[b]) for a, b in bill + others if leader[a] != leader[b]]
    place = {i: k for k, i in enumerate(_sorted(sorted(set(leader.values())), between))}
    order = sorted(by_bill, key=lambda i: place[leader[i]])
    return np.array(order, np.int64), starts_of(np.array([place[leader[i]] for i in order]), len(place))


def component_numbers(order: Ints, starts: Ints) -> Ints:
    """By item, the number of its strongly connected component, from what `order_items` returns."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))[np.argsort(order)]


def _sorted(nodes: Iterable[int], arcs: Arcs) -> list[int]:
    before: dict[int, list[int]] = {node: [] for node in nodes}
    for tail, head in arcs:
        before[head].append(tail)
    return list(TopologicalSorter(before).static_order())
