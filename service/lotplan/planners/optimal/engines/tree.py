"""Branch and bound that knows what each set-up is worth.

A general solver spends its first minute learning which set-ups matter. The costs tell that at once.
"""

import heapq
import itertools
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, Protocol

import numpy as np

from lotplan.domain import Floats, Ints
from lotplan.planners.optimal.engines.engine import Branching, Outcome
from lotplan.planners.optimal.engines.program import Scaled

_WHOLE = 1e-6
_PLUNGE = 0.25  # a child is solved next while it is within this share of the gap of the lowest bound
_DIVES = 0.2  # share of nodes that are solved for plans rather than for the bound
_RELIABLE = 2  # branchings after which a column's record is trusted without trying both sides
_TRIALS = 8
_POLL, _IDLE = 0.05, 0.02  # seconds


Basis = Any


class Relaxation(Protocol):
    """An engine's linear program. Bounds, values and reduced costs are those of the integer columns alone."""

    columns: Ints  # their numbers in the scaled program
    lower: Floats
    upper: Floats
    deadline: float

    def copy(self) -> "Relaxation":
        """With the same rows, so that each can start from the other's bases."""

    def add_root_cuts(self, cutoff: float, seconds: float) -> None: ...

    def solve(self, lower: Floats, upper: Floats, cutoff: float) -> float | None:
        """Infinite if nothing within these bounds beats the cutoff; None if the engine cannot tell."""

    def point(self) -> tuple[Floats, Floats]:
        """Values and reduced costs."""

    def basis(self) -> Basis: ...

    def restore(self, basis: Basis) -> None: ...

    def solution(self) -> Floats:
        """Every column of the scaled program."""


class _Node(NamedTuple):
    bound: float
    number: int
    lower: Floats
    upper: Floats
    basis: Basis = None
    branch: tuple[int, int, float] | None = None  # side, column and the distance that it was moved


class Tree:
    """Up to two threads walk it, each with its own relaxation. They take turns, except in the simplex."""

    def __init__(self, relaxation: Relaxation, scaled: Scaled, task: Branching, stakes: Floats) -> None:
        self._relaxation, self._scaled, self._task = relaxation, scaled, task
        self._best = np.inf if task.start is None else scaled.worth(task.start)
        self._found: Floats | None = None
        self._open: list[_Node] = []
        self._taken: dict[Relaxation, _Node] = {}  # what each thread is working on
        self._closed = np.inf  # the lowest bound of all that was pruned, or could not be solved
        self._turn, self._is_over = threading.Condition(threading.Lock()), False
        self._solved = self._dived = 0
        self._polled = 0.0
        self._numbers = itertools.count()
        # Pseudo-costs, by side and column. The stakes count as a first observation.
        self._gains = np.tile(0.3 * scaled.free_part(stakes)[relaxation.columns] / scaled.money, (2, 1))
        self._counts = np.ones_like(self._gains)

    @property
    def _cutoff(self) -> float:
        return self._best * (1 - np.sign(self._best) * max(self._task.gap, 1e-9))

    def search(self) -> Outcome:
        relaxation, task = self._relaxation, self._task
        if task.is_proof:
            relaxation.add_root_cuts(self._best + 1e-6 * abs(self._best), 0.15 * task.seconds)
        self._open.append(_Node(-np.inf, next(self._numbers), relaxation.lower, relaxation.upper))
        with ThreadPoolExecutor(1) as pool:
            helper = task.has_second_core and pool.submit(self._walk, relaxation.copy(), task.has_second_core)
            self._walk(relaxation, lambda: True)
        if helper:
            helper.result()
        bound = self._bound()
        return Outcome(self._found, bound * self._scaled.money, bool(bound >= self._cutoff))

    def _walk(self, relaxation: Relaxation, may_work: Callable[[], bool]) -> None:
        with self._turn:
            try:
                while self._goes_on():
                    has_work = bool(self._open) and self._open[0].bound < self._cutoff
                    if has_work and may_work():
                        self._plunge(relaxation, heapq.heappop(self._open))
                    elif has_work or self._taken:
                        self._turn.wait(_IDLE)
                    else:
                        break
            finally:
                self._is_over = True
                self._turn.notify()

    def _plunge(self, relaxation: Relaxation, node: _Node) -> None:
        """Follows one child after another, since each is a few pivots from its parent."""
        diving = self._dived <= _DIVES * self._solved
        if node.basis is not None:
            relaxation.restore(node.basis)
        while True:
            self._taken[relaxation] = node
            self._solved, self._dived = self._solved + 1, self._dived + diving
            child = self._solve(relaxation, node)
            if child is None:
                break
            lowest = self._open[0].bound if self._open else child.bound
            is_far = not diving and child.bound > lowest + _PLUNGE * (self._cutoff - lowest)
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
            task.on_bound(self._bound() * self._scaled.money)
        has_nodes = task.nodes is None or self._solved < task.nodes
        return has_nodes and now < self._relaxation.deadline and not self._is_over

    def _bound(self) -> float:
        waiting = [node.bound for node in (*self._taken.values(), *self._open[:1])]
        return min([self._best, self._closed, *waiting])

    def _relax(self, relaxation: Relaxation, lower: Floats, upper: Floats) -> float | None:
        """Infinite if nothing within these bounds is worth finding."""
        best = self._best
        self._turn.release()
        try:
            value = relaxation.solve(lower, upper, best)
        finally:
            self._turn.acquire()
        if value is None or value < self._cutoff:
            return value
        self._closed = min(self._closed, value)
        return np.inf

    def _solve(self, relaxation: Relaxation, node: _Node) -> _Node | None:
        """Returns the child to go on with, if any; the other one waits."""
        lower, upper = node.lower.astype(float), node.upper.astype(float)
        value = self._relax(relaxation, lower, upper)
        if value is None:
            self._closed = min(self._closed, node.bound)
            return None
        if node.branch is not None:
            self._learn(*node.branch, node.bound, value)
        if value == np.inf:
            return None
        point, reduced = relaxation.point()
        split = np.flatnonzero(np.abs(point - point.round()) > _WHOLE)
        if not len(split):
            self._best, self._found = value, self._scaled.outward(relaxation.solution())
            self._task.on_plan(self._found)
            return None
        # A column whose reduced cost alone closes the gap stays where it is.
        settled = np.abs(reduced) > self._best - value
        settled[split] = False
        lower[settled] = upper[settled] = point[settled].round()
        basis = relaxation.basis()
        column, gains = self._choose(relaxation, split, point, lower, upper, value, basis)
        children = []
        for side in (0, 1) if point[column] % 1 < 0.5 else (1, 0):
            if gains[side] < np.inf:
                sides, distance = _branch(lower, upper, column, point[column], side)
                branch = side, column, distance
                children.append(
                    _Node(value, next(self._numbers), _pack(sides[0]), _pack(sides[1]), basis, branch)
                )
        for child in children[1:]:
            heapq.heappush(self._open, child)
        return children[0] if children else None

    def _choose(
        self,
        relaxation: Relaxation,
        split: Ints,
        point: Floats,
        lower: Floats,
        upper: Floats,
        value: float,
        basis: Basis,
    ) -> tuple[int, Floats]:
        """The column that raises the bound most on both sides, and by how much; infinite rules a side out."""
        down = point[split] % 1
        gains = self._gains[:, split] / self._counts[:, split] * np.stack([down, 1 - down])
        floor = 1e-3 * gains.mean()
        leaders = np.argsort(-(gains + floor).prod(axis=0))[:_TRIALS]
        for k in leaders[self._counts[:, split[leaders]].min(axis=0) <= _RELIABLE]:
            column = split[k]
            for side in (0, 1):
                sides, distance = _branch(lower, upper, column, point[column], side)
                trial = self._relax(relaxation, *sides)
                relaxation.restore(basis)
                if trial is not None:
                    gains[side, k] = max(0.0, trial - value)
                    self._learn(side, column, distance, value, trial)
            if np.isinf(gains[:, k]).any():
                return column, gains[:, k]
        best = leaders[(gains[:, leaders] + floor).prod(axis=0).argmax()]
        return split[best], gains[:, best]

    def _learn(self, side: int, column: int, distance: float, before: float, after: float) -> None:
        gain = min(after, self._cutoff) - before
        if np.isfinite(gain) and distance > 0.01:
            self._gains[side, column] += max(0.0, gain) / distance
        self._counts[side, column] += 1


def _branch(
    lower: Floats, upper: Floats, column: int, value: float, side: int
) -> tuple[tuple[Floats, Floats], float]:
    """The bounds with a column pushed down (side 0) or up, and how far that moves it."""
    lower, upper = lower.copy(), upper.copy()
    if side:
        lower[column] = np.ceil(value)
    else:
        upper[column] = np.floor(value)
    return (lower, upper), abs(side - value % 1)


def _pack(bounds: Floats) -> np.ndarray:
    """Waiting nodes are most of a tree's memory, and most bounds fit a byte."""
    return bounds.astype(np.int8) if np.abs(bounds).max() < 128 else bounds
