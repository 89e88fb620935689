"""CBC, through python-mip."""

import math
from itertools import pairwise

import mip

from lotplan.planners.optimal.engines.engine import Branching, Outcome
from lotplan.planners.optimal.engines.program import Program, Rows, Scaled
from lotplan.planners.timesheet import charged_to

_SOLVED = (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE)


class Cbc:
    name = "cbc"
    reports_progress = False

    @staticmethod
    def load() -> None:
        """python-mip opens the library when the first model is made."""
        mip.Model(solver_name=mip.CBC)

    @charged_to(name)
    def __init__(self, program: Program) -> None:
        self._scaled = scaled = Scaled(program)
        self._model = model = mip.Model(solver_name=mip.CBC)
        model.verbose, model.threads = 0, 1
        columns = zip(scaled.lower, scaled.upper, scaled.objective, scaled.integer, strict=True)
        self._columns = [
            model.add_var(lb=lower, ub=upper, obj=cost, var_type=mip.INTEGER if whole else mip.CONTINUOUS)
            for lower, upper, cost, whole in columns
        ]
        if scaled.offset:  # as a column, since CBC's relative gap would leave a constant out
            model.add_var(lb=1, ub=1, obj=scaled.offset)
        self._add(scaled.rows)

    def add_rows(self, rows: Rows) -> None:
        self._add(self._scaled.scale_rows(rows))

    @charged_to(name)
    def solve_linear(self, seconds: float) -> Outcome:
        scaled = self._scaled
        if not self._columns:
            return Outcome(scaled.outward([]), scaled.offset * scaled.money, True)
        if self._model.optimize(relax=True, max_seconds=max(seconds, 0.01)) != mip.OptimizationStatus.OPTIMAL:
            return Outcome()
        values = scaled.outward([column.x for column in self._columns])
        return Outcome(values, self._model.objective_value * scaled.money, True)

    @charged_to(name)
    def branch(self, task: Branching) -> Outcome:
        """CBC reports only at its end, so the task's callbacks stay unused."""
        model, scaled = self._model, self._scaled
        if not scaled.integer.any():
            return self.solve_linear(task.seconds)
        model.max_mip_gap, model.max_mip_gap_abs = task.gap, 0.0
        if task.start is not None:
            # CBC drops a start that leaves out an integer column, even one at 0.
            start = zip(self._columns, scaled.inward(task.start).tolist(), scaled.integer, strict=True)
            model.start = [(column, value) for column, value, whole in start if whole]
        nodes = mip.INT_MAX if task.nodes is None else task.nodes
        status = model.optimize(max_seconds=max(task.seconds, 0.01), max_nodes=nodes)
        if status not in _SOLVED:
            return Outcome()
        complete = status == mip.OptimizationStatus.OPTIMAL
        bound = min(model.objective_bound, model.objective_value) * scaled.money
        return Outcome(
            values=scaled.outward([column.x for column in self._columns]),
            bound=bound if complete or model.objective_bound < model.objective_value else None,
            complete=complete,
        )

    def _add(self, rows: Rows) -> None:
        columns, values = [self._columns[k] for k in rows.column.tolist()], rows.value.tolist()
        sides = zip(pairwise(rows.starts.tolist()), rows.lower.tolist(), rows.upper.tolist(), strict=True)
        for (first, end), lower, upper in sides:
            senses = [(mip.EQUAL, lower)] if lower == upper else [(">", lower), ("<", upper)]
            for sense, side in senses:
                if math.isfinite(side):
                    self._model.add_constr(mip.LinExpr(columns[first:end], values[first:end], -side, sense))
