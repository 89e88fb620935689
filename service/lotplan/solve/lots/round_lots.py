"""Evaluates a planner's lots in the roundest numbers that do no harm."""

import numpy as np

from lotplan.domain import Bools, Coefficients, Floats, Problem, Schedule
from lotplan.evaluator import Evaluation, evaluate, exceeds
from lotplan.solve.lots.tidy import tidy

_SLIGHT_EXCESS = 0.1  # which rounding may have caused
# A residue is this share of a source's largest lot, and within these shares of the last decimal that stays.
_RESIDUE, _LEAST, _MOST = 3e-6, 2e-5, 0.01
_DECIMALS = 3
_ROUNDING_COST = 1e-5  # of a plan's cost; more than residues can save, and less than a proof's usual gap


def tidied(problem: Problem, schedule: Schedule) -> Evaluation:
    """Residues are rounded away, or a lot of 2.000006 would beat one of 2 by the evaluator's tolerance."""
    plan = _snapped(problem, schedule)
    lots = _without_residues(plan.lots)
    if np.array_equal(lots, plan.lots):
        return plan
    rounded = _snapped(problem, plan.schedule._replace(lots=lots))
    return rounded if _is_as_good(problem.coefficients, rounded, plan) else plan


def _is_as_good(data: Coefficients, rounded: Evaluation, plan: Evaluation) -> bool:
    mark = plan.rank.replace(cost=(1 + _ROUNDING_COST) * plan.rank.cost)
    if _overdraft(data, rounded) < _overdraft(data, plan):  # a shortage that this lessened is no gain
        mark = rounded.rank.replace(excess=mark.excess, cost=mark.cost)
    return not mark.beats(rounded.rank) and not (_strains(rounded) & ~_strains(plan)).any()


def _overdraft(data: Coefficients, plan: Evaluation) -> float:
    """Beyond the hard limits, without any tolerance."""
    flows = plan.flows
    beyond = (
        flows.overtime - data.overtime_hours,
        flows.space - data.storage_capacity,
        flows.stock - data.max_stock[:, None],
        flows.lots - data.max_per_period,
        flows.lots - np.maximum(flows.runs, 1) * data.max_lot[:, None],
        flows.lacking,
    )
    return sum(float(np.maximum(0.0, amounts).sum()) for amounts in beyond)


def _strains(plan: Evaluation) -> Bools:
    """Where an answer reports something, however little it costs."""
    flows = plan.flows
    by_item = (units > flows.noise for units in (flows.stock, flows.late, flows.below_safety))
    return np.vstack([*by_item, exceeds(flows.overtime, 0)])


def _without_residues(lots: Floats) -> Floats:
    residue = np.clip(_RESIDUE * lots.max(axis=1, keepdims=True), _LEAST, _MOST)
    for decimals in range(_DECIMALS):
        rounded = np.round(lots, decimals)
        lots = np.where(np.abs(lots - rounded) < residue / 10**decimals, rounded, lots)
    return lots


def _snapped(problem: Problem, schedule: Schedule) -> Evaluation:
    """Round numbers are not worth a breach, however small."""
    plan = evaluate(problem, tidy(problem.coefficients, schedule))
    if 0 < plan.rank.excess < _SLIGHT_EXCESS:
        exact = evaluate(problem, tidy(problem.coefficients, schedule, snap=False))
        return plan if exact.rank.excess > 0 else exact
    return plan
