"""HiGHS, through highspy."""

from typing import Any

import highspy
import numpy as np

from lotplan.planners.engines.engine import Branching, Outcome
from lotplan.planners.engines.program import Program, Rows, Scaled

OPT = {}


class Highs:
    name = "highs"
    reports_progress = True

    def __init__(self, program: Program) -> None:
        self._scaled = scaled = Scaled(program)
        self._highs = highs = highspy.Highs()
        self._set(output_flag=False, threads=1)
        count = len(scaled.lower)
        columns = np.arange(count, dtype=np.int32)
        highs.addVars(count, scaled.lower, scaled.upper)
        highs.changeColsCost(count, columns, scaled.objective)
        highs.changeObjectiveOffset(scaled.offset)
        if scaled.integer.any():
            highs.changeColsIntegrality(count, columns, scaled.integer.astype(np.uint8))
        self._add(scaled.rows)

    def add_rows(self, rows: Rows) -> None:
        self._add(self._scaled.scale_rows(rows))

    def solve_linear(self, seconds: float) -> Outcome:
        # The limit counts all runs of one model.
        self._set(time_limit=self._highs.getRunTime() + max(seconds, 0.0))
        self._highs.run()
        status, scaled = self._highs.getModelStatus(), self._scaled
        if status == highspy.HighsModelStatus.kModelEmpty:
            return Outcome(scaled.outward([]), scaled.offset * scaled.money, True)
        if status != highspy.HighsModelStatus.kOptimal:
            return Outcome()
        value = self._highs.getInfo().objective_function_value * scaled.money
        return Outcome(scaled.outward(self._highs.getSolution().col_value), value, True)

    def branch(self, task: Branching) -> Outcome:
        highs, scaled = self._highs, self._scaled
        if not scaled.integer.any():
            return self.solve_linear(task.seconds)
        self._set(time_limit=max(task.seconds, 0.0), mip_rel_gap=task.gap, mip_abs_gap=0.0)
        if task.nodes is not None:
            self._set(mip_max_nodes=task.nodes)
        if task.good_start:
            self._set(mip_heuristic_effort=0.0)
            for heuristic in ("feasibility_jump", "rins", "rens", "root_reduced_cost"):
                self._set(**{f"mip_heuristic_run_{heuristic}": False})
        self._set(**OPT)
        if task.start is not None:
            start = scaled.inward(task.start)
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        self._listen(task)
        highs.run()
        info, status = highs.getInfo(), highs.getModelStatus()
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return Outcome(
            values=scaled.outward(highs.getSolution().col_value) if found else None,
            bound=info.mip_dual_bound * scaled.money if found else None,
            complete=status == highspy.HighsModelStatus.kOptimal,
        )

    def _listen(self, task: Branching) -> None:
        highs, scaled = self._highs, self._scaled
        if on_plan := task.on_plan:
            highs.cbMipImprovingSolution += lambda event: on_plan(scaled.outward(event.data_out.mip_solution))
        if on_bound := task.on_bound:
            highs.cbMipInterrupt += lambda event: on_bound(event.data_out.mip_dual_bound * scaled.money)
        if better_start := task.better_start:

            def offer(event: Any) -> None:
                if (values := better_start()) is not None:
                    event.data_in.setSolution(scaled.inward(values))

            highs.cbMipUserSolution += offer

    def _add(self, rows: Rows) -> None:
        starts, columns = rows.starts[:-1].astype(np.int32), rows.column.astype(np.int32)
        self._highs.addRows(len(starts), rows.lower, rows.upper, len(columns), starts, columns, rows.value)

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refuses the option {name}={value}")
