"""The linear relaxation of a presolved program, kept in HiGHS between the nodes of a tree."""

import copy
import time
from typing import Any

import highspy
import numpy as np

from lotplan.domain import Floats
from lotplan.planners.optimal.engines.highs_model import (
    DEVEX,
    WITHOUT_HEURISTICS,
    Solver,
    add_rows,
    new_solver,
    run_linear,
    set_options,
)
from lotplan.planners.optimal.engines.program import Rows
from lotplan.planners.optimal.engines.tree import Basis

_Status = highspy.HighsModelStatus
_USABLE = (highspy.HighsPresolveStatus.kReduced, highspy.HighsPresolveStatus.kNotReduced)


def relax(solver: Solver, deadline: float) -> "HighsRelaxation | None":
    """None if presolve leaves nothing to branch on."""
    program = solver.getLp()
    program.col_names_ = list(map(str, range(program.num_col_)))  # names alone survive presolve
    solver.passModel(program)
    set_options(solver, time_limit=max(deadline - time.monotonic(), 0.0))
    solver.presolve()
    if solver.getModelPresolveStatus() not in _USABLE:
        return None
    relaxation = HighsRelaxation(solver, deadline)
    return relaxation if len(relaxation.columns) else None


class HighsRelaxation:
    def __init__(self, presolver: Solver, deadline: float) -> None:
        self._presolver, self.deadline = presolver, deadline
        program = presolver.getPresolvedLp()
        whole = [kind == highspy.HighsVarType.kInteger for kind in program.integrality_]
        self._whole = np.flatnonzero(whole).astype(np.int32)
        self.columns = np.array(program.col_names_, int)[self._whole]  # their numbers before presolve
        self.lower = np.array(program.col_lower_)[self._whole]
        self.upper = np.array(program.col_upper_)[self._whole]
        program.integrality_ = []
        self._solver = _simplex_for(program)

    def copy(self) -> "HighsRelaxation":
        twin = copy.copy(self)
        twin._solver = _simplex_for(self._solver.getLp())
        return twin

    def add_root_cuts(self, cutoff: float, seconds: float) -> None:
        """Takes the general cuts that HiGHS finds at its own root node, and keeps those that bind."""
        cutter = new_solver(presolve="off", mip_allow_restart=False, mip_max_nodes=1, **WITHOUT_HEURISTICS)
        set_options(cutter, time_limit=max(seconds, 0.0), mip_pscost_minreliable=0, objective_bound=cutoff)
        cutter.passModel(self._presolver.getPresolvedLp())
        pools: list[Rows] = []
        cutter.cbMipGetCutPool += lambda event: pools.append(_cuts_of(event.data_out))
        cutter.run()
        if not pools:
            return
        solver, first = self._solver, self._solver.getNumRow()
        add_rows(solver, pools[0])
        if run_linear(solver, self.deadline - time.monotonic()) == _Status.kOptimal:
            idle = first + np.flatnonzero(np.array(solver.getSolution().row_dual[first:]) == 0)
            solver.deleteRows(len(idle), idle.astype(np.int32))

    def solve(self, lower: Floats, upper: Floats, cutoff: float) -> float | None:
        solver = self._solver
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        solver.changeColsBounds(len(changed), self._whole[changed], lower[changed], upper[changed])
        self.lower, self.upper = lower.copy(), upper.copy()
        solver.setOptionValue("objective_bound", cutoff)
        for _ in range(2):
            status = run_linear(solver, self.deadline - time.monotonic())
            if status in (_Status.kInfeasible, _Status.kObjectiveBound):
                return np.inf
            if status == _Status.kOptimal:
                value = solver.getObjectiveValue()
                return value if value < cutoff else np.inf
            solver.clearSolver()
        return None

    def point(self) -> tuple[Floats, Floats]:
        solution = self._solver.getSolution()
        return np.array(solution.col_value)[self._whole], np.array(solution.col_dual)[self._whole]

    def basis(self) -> Basis:
        return self._solver.getBasis()

    def restore(self, basis: Basis) -> None:
        self._solver.setBasis(basis)

    def solution(self) -> Floats:
        found, values = highspy.HighsSolution(), np.array(self._solver.getSolution().col_value)
        values[self._whole] = values[self._whole].round()
        found.col_value, found.value_valid = values, True
        self._presolver.postsolve(found)
        return np.array(self._presolver.getSolution().col_value)


def _simplex_for(program: Any) -> Solver:
    # The program is scaled already, and scaling it at each node costs as much as the pivots.
    solver = new_solver(presolve="off", simplex_scale_strategy=0, simplex_dual_edge_weight_strategy=DEVEX)
    solver.passModel(program)
    return solver


def _cuts_of(pool: Any) -> Rows:
    lower, upper = np.array(pool.cutpool_lower), np.array(pool.cutpool_upper)
    row = np.repeat(np.arange(len(lower)), np.diff(pool.cutpool_start).astype(int))
    return Rows(row, np.array(pool.cutpool_index, int), np.array(pool.cutpool_value), lower, upper)
