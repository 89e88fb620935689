"""The plain model: a lot, a set-up switch and a stock for each item and period, and nothing clever.

It shares no code with the service's formulation, so each is a check on the other. It does not forbid making
something only to use up something else, so on a plant with surplus stock it can undercut a planner.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import highspy
import mip
import numpy as np

from lotplan.domain import Floats, Problem, ProblemArrays
from lotplan.evaluator import Evaluation, evaluate

Terms = dict[int, float]  # coefficients by column


class Model:
    """With `may_fall_short`, late demand and unpriced safety stock are objectives instead of constraints."""

    def __init__(self, data: ProblemArrays, may_fall_short: bool = False) -> None:
        self.data = data
        self.upper: list[float] = []
        self.integer: list[bool] = []
        self.rows: list[tuple[Terms, float, float]] = []
        self.cost: Terms = defaultdict(float)
        self.lateness: Terms = {}
        self.safety_shortfall: Terms = {}
        self.lot: dict[tuple[int, int], int] = {}  # the part beyond firm orders
        self.switch: dict[tuple[int, int], int] = {}
        self.late: dict[tuple[int, int], int] = {}
        self.stock: dict[tuple[int, int], int] = {}
        self._one = self._column(1)  # carries the constants
        self.rows.append(({self._one: 1}, 1, 1))
        # What is not yet in a row, by item, resource or storage, and period
        self._inflow, self._hours, self._space = (defaultdict(lambda: defaultdict(float)) for _ in range(3))

        most = _big_m(data, may_fall_short)
        for i, t in np.ndindex(data.demand.shape):
            self._add_lot(i, t, most[i, t])
        for i in range(len(data.demand)):
            self._add_stock(i, may_fall_short)
            if data.safety_stock[i].any():
                self._ship_first(
                    i, data.opening_stock[i] + (data.receipts[i] + data.firm[i] + most[i].clip(0)).sum()
                )
        for (r, t), terms in self._hours.items():
            overtime = self._column(data.overtime_hours[r, t], data.overtime_cost[r, t])
            self.rows.append(({**terms, overtime: -1}, -math.inf, data.regular_hours[r, t]))
        self.rows += [(terms, -math.inf, data.storage_capacity[at]) for at, terms in self._space.items()]

    def lots(self, values: Floats) -> Floats:
        lots = self.data.firm.copy()
        for (i, t), column in self.lot.items():
            lot, multiple = values[column], self.data.lot_multiple[i]
            if values[self.switch[i, t]] > 0.5 or lot > 1e-6:
                lots[i, t] += round(lot / multiple) * multiple if multiple else lot * (lot > 1e-7)
        return lots

    def _column(self, upper: float, cost: float = 0, integer: bool = False) -> int:
        self.upper.append(float(upper))
        self.integer.append(integer)
        self.cost[len(self.upper) - 1] = cost
        return len(self.upper) - 1

    def _add_lot(self, i: int, t: int, most: float) -> None:
        """min_lot × switch ≤ lot ≤ M × switch, and lot = lot_multiple × a whole number."""
        data = self.data
        if firm := data.firm[i, t]:
            self._charge(i, t, self._one, units=firm, runs=1)
        if most <= 0:
            return
        lot = self.lot[i, t] = self._column(most)
        switch = self.switch[i, t] = self._column(1, integer=True)
        self._charge(i, t, lot, units=1, runs=0)
        self._charge(i, t, switch, units=0, runs=0 if firm else 1)
        self.rows.append(({lot: 1, switch: -most}, -math.inf, 0))
        if least := max(data.min_lot[i], data.lot_multiple[i]):
            self.rows.append(({lot: 1, switch: -least}, 0, math.inf))
        if multiple := data.lot_multiple[i]:
            self.rows.append(
                ({lot: 1, self._column(math.ceil(most / multiple), integer=True): -multiple}, 0, 0)
            )

    def _charge(self, i: int, t: int, column: int, units: float, runs: float) -> None:
        """Enter a column that stands for so many good units and runs in costs, stock and hours."""
        data = self.data
        gross = units * data.gross_factor[i] + runs * data.scrap_per_run[i]
        self.cost[column] += (
            runs * data.setup_cost[i, t] + units * data.unit_cost[i, t] + (gross - units) * data.scrap_cost[i]
        )
        self._inflow[i, t + data.lead_time[i]][column] += units
        for line in range(data.bom_start[i], data.bom_start[i + 1]):
            self._inflow[data.bom_component[line], t][column] -= data.bom_quantity[line] * gross
        for op in range(data.op_start[i], data.op_start[i + 1]):
            hours = data.op_hours[op] * gross + data.op_setup_hours[op] * runs
            self._hours[data.op_resource[op], t][column] += hours

    def _add_stock(self, i: int, may_fall_short: bool) -> None:
        """stock − late = the same a period before + arrivals + receipts − use − demand."""
        data, before = self.data, {self._one: self.data.opening_stock[i]}
        horizon = data.demand.shape[1]
        for t in range(horizon):
            stock = self.stock[i, t] = self._column(data.max_stock[i], data.holding_cost[i, t])
            now, may_wait = {stock: 1.0}, data.may_wait[i] and t < horizon - 1
            if data.demand[i, : t + 1].any() and (may_wait or may_fall_short):
                late = self.late[i, t] = self._column(math.inf, data.backlog_cost[i])
                now[late] = -1
                if not may_wait:
                    self.lateness[late] = data.shortage_weight[i]
                # Nothing is taken back from customers.
                earlier = {self.late[i, t - 1]: -1} if (i, t - 1) in self.late else {}
                self.rows.append(({late: 1, **earlier}, -math.inf, data.demand[i, t]))
            terms = self._inflow.pop((i, t), defaultdict(float))
            for column, value in (*before.items(), *((column, -value) for column, value in now.items())):
                terms[column] += value
            net = data.demand[i, t] - data.receipts[i, t]
            self.rows.append((terms, net, net))
            before = now
            if data.safety_stock[i, t]:
                soft = data.safety_priced[i] or may_fall_short
                below = self._column(math.inf if soft else 0, data.safety_stock_cost[i])
                self.rows.append(({stock: 1, below: 1}, data.safety_stock[i, t], math.inf))
                if not data.safety_priced[i]:
                    self.safety_shortfall[below] = 1
            if data.storage[i] >= 0:
                self._space[data.storage[i], t][stock] = data.storage_factor[i]

    def _ship_first(self, i: int, most_stock: float) -> None:
        """Customers wait only while stock is empty, or is kept for production until it is: not for safety."""
        demand, waits_next = self.data.demand[i], None
        for t in reversed(range(len(demand))):
            if (i, t) not in self.late:
                waits_next = None
                continue
            late, wanted = self.late[i, t], demand[: t + 2].sum()
            waits, empty = self._column(1, integer=True), self._column(1, integer=True)
            self.rows.append(({late: 1, waits: -wanted}, -math.inf, 0))
            self.rows.append(({self.stock[i, t]: 1, empty: most_stock}, -math.inf, most_stock))
            if waits_next is None:
                self.rows.append(({waits: 1, empty: -1}, -math.inf, 0))
            else:
                self.rows.append(({waits: 1, empty: -1, waits_next: -1}, -math.inf, 0))
                unshipped = {late: 1, self.late[i, t + 1]: -1, waits: wanted, empty: -wanted}
                self.rows.append((unshipped, -math.inf, wanted - demand[t + 1]))
            waits_next = waits


def _big_m(data: ProblemArrays, may_fall_short: bool) -> Floats:
    """The smaller of what is still needed, rounded up, and what hours and max_per_period allow."""

    def from_then_on(values: Floats) -> Floats:
        return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]

    need = from_then_on(data.demand)
    need = np.where((data.may_wait | may_fall_short)[:, None], need[:, :1], need)
    need += data.safety_stock.max(axis=1)[:, None]
    most = np.zeros_like(need)
    for i in data.top_down:
        due = need[i, data.lead_time[i] :]
        most[i, : len(due)] = (due + data.min_lot[i] + data.lot_multiple[i]) * (due > 0)
        runs = from_then_on(most[i] + data.firm[i] > 0)
        gross = (most[i] + from_then_on(data.firm[i])) * data.gross_factor[i] + runs * data.scrap_per_run[i]
        for line in range(data.bom_start[i], data.bom_start[i + 1]):
            need[data.bom_component[line]] += data.bom_quantity[line] * gross
    hours = data.regular_hours + data.overtime_hours
    for op, i in enumerate(data.op_item):
        if data.op_hours[op]:
            gross = (hours[data.op_resource[op]] - data.op_setup_hours[op]) / data.op_hours[op]
            most[i] = np.minimum(most[i], (gross - data.scrap_per_run[i]) / data.gross_factor[i])
    return np.minimum(most, data.max_per_period - data.firm)


class Result(NamedTuple):
    values: Floats | None
    bound: float | None
    finished: bool = False  # proven optimal, or infeasible if there are no values


def run_highs(
    model: Model, objective: Terms, seconds: float, gap: float, report: Callable[[Result], None]
) -> Result:
    highs, count = highspy.Highs(), len(model.upper)
    options = {"output_flag": False, "threads": 1, "time_limit": float(seconds), "mip_rel_gap": gap}
    for option, value in options.items():
        highs.setOptionValue(option, value)
    highs.addVars(count, np.zeros(count), np.array(model.upper))
    highs.changeColsIntegrality(count, np.arange(count), np.array(model.integer, np.uint8))
    highs.changeColsCost(len(objective), np.array(list(objective)), np.array(list(objective.values())))
    for terms, lower, upper in model.rows:
        highs.addRow(lower, upper, len(terms), np.array(list(terms)), np.array(list(terms.values())))
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report(Result(np.array(event.data_out.mip_solution), event.data_out.mip_dual_bound))
    )
    highs.cbMipInterrupt.subscribe(lambda event: report(Result(None, event.data_out.mip_dual_bound)))
    highs.run()
    info, status = highs.getInfo(), highs.getModelStatus()
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Result(None, info.mip_dual_bound, status == highspy.HighsModelStatus.kInfeasible)
    bound = info.mip_dual_bound if any(model.integer) else info.objective_function_value
    return Result(np.array(highs.getSolution().col_value), bound, status == highspy.HighsModelStatus.kOptimal)


def run_cbc(
    model: Model, objective: Terms, seconds: float, gap: float, report: Callable[[Result], None]
) -> Result:
    """CBC reports nothing before it ends."""
    cbc = mip.Model(solver_name=mip.CBC)
    cbc.verbose, cbc.threads, cbc.max_mip_gap = 0, 1, gap
    columns = [
        cbc.add_var(ub=upper, obj=objective.get(k, 0), var_type=mip.INTEGER if integer else mip.CONTINUOUS)
        for k, (upper, integer) in enumerate(zip(model.upper, model.integer, strict=True))
    ]
    for terms, lower, upper in model.rows:
        sense, limit = ("=", lower) if lower == upper else ("<", upper) if upper < math.inf else (">", lower)
        cbc.add_constr(mip.LinExpr([columns[k] for k in terms], list(terms.values()), -limit, sense))
    status, codes = cbc.optimize(max_seconds=seconds), mip.OptimizationStatus
    if status not in (codes.OPTIMAL, codes.FEASIBLE):
        return Result(None, cbc.objective_bound, status in (codes.INFEASIBLE, codes.INT_INFEASIBLE))
    bound = cbc.objective_bound if any(model.integer) else cbc.objective_value
    return Result(np.array([column.x for column in columns]), bound, status == codes.OPTIMAL)


ENGINES = {"cbc": run_cbc, "highs": run_highs}


class Outcome(NamedTuple):
    plan: Evaluation | None
    bound: float | None  # on the cost
    proven: bool = False


def solve_textbook(
    problem: Problem,
    engine: str,
    seconds: float,
    gap: float = 1e-4,
    on_progress: Callable[[Outcome], None] = lambda outcome: None,
) -> Outcome:
    """Solve on one thread. Both engines can overrun their time, so call this in a process that can be killed.

    Only where demand and safety stock cannot all be met are the ranks minimised in turn.
    """
    deadline, model = time.monotonic() + seconds, Model(problem.arrays)

    def run(objective: Terms, share: float) -> Result:
        left = max(0.01, share * (deadline - time.monotonic()))
        report = (
            (lambda result: on_progress(priced(result))) if objective is model.cost else lambda result: None
        )
        return ENGINES[engine](model, objective, left, gap, report)

    def priced(result: Result) -> Outcome:
        plan = None if result.values is None else evaluate(problem, model.lots(result.values))
        sound = result.bound is not None and abs(result.bound) < 1e30 and (plan or not result.finished)
        return Outcome(plan, max(0.0, result.bound) if sound else None, result.finished and plan is not None)

    result = run(model.cost, 1)
    if result.values is not None or not result.finished:
        return priced(result)
    model, proven = Model(problem.arrays, may_fall_short=True), True
    for objective in filter(None, (model.lateness, model.safety_shortfall)):
        result = run(objective, 0.5)
        if result.values is None:
            return Outcome(None, None)
        on_progress(priced(Result(result.values, None)))
        least = sum(weight * result.values[column] for column, weight in objective.items())
        model.rows.append((objective, -math.inf, least * (1 + 1e-9) + 1e-7))
        proven &= result.finished
    last = run(model.cost, 1)
    if last.values is None:
        return priced(Result(result.values, None))
    return priced(last._replace(finished=last.finished and proven))
