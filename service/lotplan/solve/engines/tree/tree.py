"""Which node is solved next, and by which thread."""

import heapq
import itertools
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lotplan.domain import Floats
from lotplan.solve.engines.engine import Branching, Engine, Outcome
from lotplan.solve.engines.program import Scaled
from lotplan.solve.engines.root import Root
from lotplan.solve.engines.tree.branching import SPLIT, WHOLE
from lotplan.solve.engines.tree.relaxation import Basis, Relaxation
from lotplan.solve.timesheet import charged_to

_NAME = "tree"
_POLL, _IDLE = 0.05, 0.02  # seconds
_NODE_BYTES = 800  # without its arrays


@dataclass(frozen=True)
class TreeParams:
    cutting_share: float = 0.15  # of a proof's time, at most, for the engine's cuts
    plunge: float = (
        0.25  # a child is solved next while it is within this share of the gap of the lowest bound
    )
    dive_share: float = 0.2  # of a proof's nodes, which are solved for plans rather than for the bound
    reliable: int = 8  # observations before a proof trusts a pseudo-cost; a short run cannot afford so many
    memory: float = 5e8  # bytes of waiting nodes, beyond which poor ones, which add few others, go first


class _Node(NamedTuple):
    bound: float
    number: int
    bounds: Floats  # of the integer columns, before the branch
    basis: Basis | None = None
    column: int = 0
    side: int = -1  # 0 for down, 1 for up
    value: float = 0.0  # of the column in the parent


def walk_tree(engine: Engine, task: Branching, params: TreeParams = TreeParams()) -> Outcome | None:
    """Solves the task by branch and bound. None if the task or its program does not suit the tree."""
    if task.start is None or task.pseudocosts is None:
        return None
    scaled, deadline = engine.scaled, time.monotonic() + task.seconds
    best = scaled.worth(task.start)
    root = engine.root(deadline, best + 1e-6 * abs(best), params.cutting_share * task.seconds * task.is_proof)
    return (
        root
        and _Tree(root, scaled, task, best, scaled.free_part(task.pseudocosts), deadline, params).search()
    )


class _Tree:
    """Up to two threads walk it, each with its own relaxation. They take turns, except in the simplex."""

    def __init__(
        self,
        root: Root,
        scaled: Scaled,
        task: Branching,
        best: float,
        pseudocosts: Floats,
        deadline: float,
        params: TreeParams,
    ) -> None:
        self._params = params
        self._root, self._scaled, self._task, self._best, self._deadline = root, scaled, task, best, deadline
        self._found: Floats | None = None
        self._open: list[_Node] = []
        self._taken: dict[Relaxation, _Node] = {}  # what each thread is working on
        self._closed = np.inf  # the lowest bound of all that was pruned, or could not be solved
        self._turn, self._is_over = threading.Condition(threading.Lock()), False
        self._solved = self._dived = 0
        self._polled = 0.0
        self._numbers = itertools.count()
        # The initial pseudo-costs count as a first observation.
        self._pseudo_costs = np.ones((2, 2, len(root.whole)))
        self._pseudo_costs[0] = 0.3 * pseudocosts[root.origin] / scaled.money
        self._most_open = params.memory / (
            _NODE_BYTES + 2 * (len(root.whole) + len(root.cost) + len(root.rows.lower))
        )

    @property
    def _cutoff(self) -> float:
        return self._best - abs(self._best) * max(self._task.gap, 1e-9)

    @charged_to(_NAME)
    def search(self) -> Outcome | None:
        """None if a proof has nothing left but nodes that the simplex could not solve."""
        relaxation, task = self._new_relaxation(), self._task
        self._open.append(_Node(-np.inf, next(self._numbers), relaxation.bounds.copy()))
        with ThreadPoolExecutor(1) as pool:
            helper = task.has_second_core and pool.submit(
                self._walk, self._new_relaxation(), task.has_second_core
            )
            self._walk(relaxation, lambda: True)
        if helper:
            helper.result()
        task.on_work(relaxation.work)
        bound = self._bound()
        is_walked = not self._taken and all(node.bound >= self._cutoff for node in self._open[:1])
        if task.is_proof and is_walked and bound < self._cutoff:
            return None
        return Outcome(self._found, bound * self._scaled.money, bool(bound >= self._cutoff), _NAME)

    def _new_relaxation(self) -> Relaxation:
        return Relaxation(self._root, self._pseudo_costs, self._params.reliable if self._task.is_proof else 1)

    def _walk(self, relaxation: Relaxation, may_work: Callable[[], bool]) -> None:
        with self._turn:
            try:
                while self._goes_on():
                    has_work = bool(self._open) and self._open[0].bound < self._cutoff
                    if has_work and may_work():
                        is_full = len(self._open) > self._most_open
                        self._plunge(relaxation, self._open.pop() if is_full else heapq.heappop(self._open))
                    elif has_work or self._taken:
                        self._turn.wait(_IDLE)
                    else:
                        break
            finally:
                self._is_over = True
                self._turn.notify()

    def _plunge(self, relaxation: Relaxation, node: _Node) -> None:
        """Follows one child after another, since each is a few pivots from its parent."""
        is_full = len(self._open) >= self._most_open
        diving = not self._task.is_proof or is_full or self._dived <= self._params.dive_share * self._solved
        if node.basis is not None:
            relaxation.restore(node.basis)
        while True:
            self._taken[relaxation] = node
            self._solved, self._dived = self._solved + 1, self._dived + diving
            child = self._solve(relaxation, node)
            if child is None:
                break
            lowest = self._open[0].bound if self._open else child.bound
            is_far = not diving and child.bound > lowest + self._params.plunge * (self._cutoff - lowest)
            if is_far or not self._goes_on():
                heapq.heappush(self._open, child)
                break
            node = child
        del self._taken[relaxation]

    def _goes_on(self) -> bool:
        task, now = self._task, time.monotonic()
        if now > self._polled + _POLL:
            self._polled = now
            if (start := task.better_start()) is not None:
                self._best = min(self._best, self._scaled.worth(start))
            task.on_bound(bound := self._bound() * self._scaled.money, _NAME)
            self._is_over |= task.gives_up(bound)
        has_nodes = task.nodes is None or self._solved < task.nodes
        return has_nodes and now < self._deadline and not self._is_over

    def _bound(self) -> float:
        waiting = [node.bound for node in (*self._taken.values(), *self._open[:1])]
        return min([self._best, self._closed, *waiting])

    def _solve(self, relaxation: Relaxation, node: _Node) -> _Node | None:
        """Returns the child to go on with, if any; the other one waits."""
        relaxation.bounds[:], distance = node.bounds, 0.0
        if node.side >= 0:
            limit = math.floor(node.value) + node.side
            relaxation.bounds[1 - node.side, node.column], distance = limit, abs(limit - node.value)
        costs = self._best, self._cutoff, node.bound
        self._turn.release()
        try:
            end, bound, column, value = relaxation.expand(*costs, 2 * node.column + (node.side > 0), distance)
        finally:
            self._turn.acquire()
        if end == SPLIT:
            bounds, basis, side = _pack(relaxation.bounds), relaxation.basis(), round(value % 1)
            heapq.heappush(
                self._open, _Node(bound, next(self._numbers), bounds, basis, column, 1 - side, value)
            )
            return _Node(bound, next(self._numbers), bounds, basis, column, side, value)
        self._closed = min(self._closed, max(bound, node.bound))
        if end == WHOLE and bound < self._best:
            self._best, self._found = bound, self._scaled.outward(relaxation.solution())
            self._task.on_plan(self._found, _NAME)
        return None


def _pack(bounds: Floats) -> np.ndarray:
    """Waiting nodes are most of a tree's memory, and most bounds fit a byte."""
    return bounds.astype(np.int8 if np.abs(bounds).max() < 128 else float)
