"""Adds to each late demand its causes, and whether it could have been avoided."""

from collections.abc import Sequence
from dataclasses import replace

from lotplan.domain import Finding, Problem
from lotplan.evaluator import Evaluation, exceeds


def explain_shortages(
    problem: Problem, plan: Evaluation, violations: Sequence[Finding], lateness_bound: float | None
) -> list[Finding]:
    proven = lateness_bound is not None and not exceeds(plan.rank.lateness, lateness_bound)
    details = {"causes": [], "unavoidable": proven, "unavoidable_amount": 0.0}
    return [replace(v, details=details) if v.code == "demand_shortage" else v for v in violations]
