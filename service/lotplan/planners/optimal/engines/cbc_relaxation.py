"""The linear relaxation of a program, kept in CBC between the nodes of a tree."""

import time

import mip
import numpy as np

from lotplan.domain import Floats
from lotplan.planners.optimal.engines.cbc_model import load, run_linear
from lotplan.planners.optimal.engines.program import Scaled

_Status = mip.OptimizationStatus
_CUTS = [mip.CutType.FLOW_COVER, mip.CutType.MIR, mip.CutType.TWO_MIR, mip.CutType.GOMORY]
_MOST_ENTRIES = 60  # of a cut; denser ones slow every node down


class CbcRelaxation:
    def __init__(self, scaled: Scaled, deadline: float) -> None:
        self._scaled, self.deadline = scaled, deadline
        self._model, self._all = load(scaled)
        self.columns = np.flatnonzero(scaled.integer)
        self._whole = [self._all[k] for k in self.columns.tolist()]
        self.lower: Floats = scaled.lower[self.columns]
        self.upper: Floats = scaled.upper[self.columns]
        self._cuts: list[mip.LinExpr] = []

    def copy(self) -> "CbcRelaxation":
        twin = CbcRelaxation(self._scaled, self.deadline)
        for cut in self._cuts:
            columns = [twin._model.vars[column.idx] for column in cut.expr]
            twin._model.add_constr(mip.LinExpr(columns, list(cut.expr.values()), cut.const, cut.sense))
        return twin

    def add_root_cuts(self, cutoff: float, seconds: float) -> None:
        """Adds CBC's general cuts in rounds, and keeps those that bind."""
        model, end, before = self._model, time.monotonic() + seconds, -np.inf
        added: list[mip.Constr] = []
        while run_linear(model, self.deadline - time.monotonic()) == _Status.OPTIMAL:
            value, idle = model.objective_value, [row for row in added if row.pi == 0]
            is_over = time.monotonic() > end or value - before <= 0.002 * (cutoff - value) or value >= cutoff
            cuts = [] if is_over else model.generate_cuts(_CUTS).cuts
            added = [row for row in added if row.pi != 0]
            model.remove(idle)
            added += [model.add_constr(cut) for cut in cuts if len(cut.expr) <= _MOST_ENTRIES]
            before = value
            if is_over:
                break
        self._cuts = [row.expr for row in added]

    def solve(self, lower: Floats, upper: Floats, cutoff: float) -> float | None:
        for k in np.flatnonzero((lower != self.lower) | (upper != self.upper)).tolist():
            self._whole[k].lb, self._whole[k].ub = lower[k], upper[k]
        self.lower, self.upper = lower.copy(), upper.copy()
        status = run_linear(self._model, self.deadline - time.monotonic())
        if status == _Status.OPTIMAL:
            return value if (value := self._model.objective_value) < cutoff else np.inf
        return np.inf if status == _Status.INFEASIBLE else None

    def point(self) -> tuple[Floats, Floats]:
        return np.array([column.x for column in self._whole]), np.array([column.rc for column in self._whole])

    def basis(self) -> None:
        """python-mip hands out none, so each solve starts where the last one ended."""

    def restore(self, basis: None) -> None:
        pass

    def solution(self) -> Floats:
        return np.array([column.x for column in self._all])
