"""The model with the cuts that its linear relaxation needs."""

import time
from collections.abc import Callable

import numpy as np

from lotplan.domain import ProblemArrays
from lotplan.evaluator import Rank
from lotplan.planners.engines import Engine
from lotplan.planners.engines.program import Program, stack
from lotplan.planners.milp.builder import COST
from lotplan.planners.milp.echelon import Echelon
from lotplan.planners.milp.model import Model

_LONGEST_CUT = 40  # periods


class StrongModel:
    """Minimises one rank among plans that are no worse than `within` on the earlier ones."""

    def __init__(self, data: ProblemArrays, within: Rank, rank: int = COST) -> None:
        # The plan at hand caps this rank too; later ranks are free.
        self.model = Model(data, Rank(*(np.inf if k > rank else limit for k, limit in enumerate(within))))
        self.rank, self.within = rank, within
        self._echelon = Echelon(self.model)
        self._bare = self.model.program(rank)
        self.program: Program = self._bare.with_rows(self._echelon.short_cuts(1))

    def add_short_cuts(self, span: int) -> None:
        self.program = self._bare.with_rows(self._echelon.short_cuts(span))

    def separate(self, engine: type[Engine], deadline: float, on_bound: Callable[[float], None]) -> bool:
        """Add cuts until none is violated, and keep those that bind. False if time ran out first."""
        relaxation, cuts = engine(self.program.relaxed()), [self._echelon.short_cuts(1)]
        while True:
            outcome = relaxation.solve_linear(deadline - time.monotonic())
            if outcome.values is None or outcome.bound is None:
                return False
            on_bound(outcome.bound)
            found = stack(*cuts)
            binding = found.activity(outcome.values) <= found.lower + 1e-6 * np.abs(found.lower) + 1e-9
            self.program = self._bare.with_rows(found.select(binding))
            cuts.append(self._echelon.violated_cuts(outcome.values, _LONGEST_CUT))
            if not len(cuts[-1].lower) or len(cuts) > 50:
                return True
            relaxation.add_rows(cuts[-1])
