"""Whether a plan's lateness is proven unavoidable, in words and as fields."""

from typing import Any

import numpy as np

from lotplan.diagnosis.labels import label
from lotplan.diagnosis.lateness import late_units
from lotplan.diagnosis.proofs.unavoidable import find_unavoidable, without_rounding
from lotplan.domain import Problem
from lotplan.evaluator import Evaluation, exceeds

_MOST_RESOURCES = 4


class Verdicts:
    def __init__(self, problem: Problem, plan: Evaluation, lateness_bound: float | None) -> None:
        data, late = without_rounding(problem), late_units(plan.flows)
        proven = find_unavoidable(data)
        self._amount = np.minimum(late, proven.late)
        self.whole = (proven.late > 0) & ~exceeds(late, proven.late + plan.flows.noise)
        # A plan that breaks a hard limit may be less late than any that keeps them, and an item without
        # weight adds nothing to a total: neither is proven by one.
        counts = (data.shortage_weight > 0)[:, None] & data.must_ship & (plan.rank.excess == 0)
        # The solver's bound presumes whole periods, so it says nothing where lead times were rounded up.
        is_bounded = bool(lateness_bound) and data is problem.coefficients
        least_in_all = is_bounded and not exceeds(plan.rank.lateness, lateness_bound or 0.0)
        weighted = data.shortage_weight @ plan.breaches.demand_shortage
        self._least_in_period = (proven.weighted_late > 0) & ~exceeds(weighted, proven.weighted_late)
        self._proven = self.whole | counts & (self._least_in_period | least_in_all)
        self._briefs: dict[tuple[bool, float], dict[str, Any]] = {}
        self.missing_hours, self._uses = proven.missing_hours, proven.unit_hours > 0
        self._overloaded: dict[int, list[int]] = {}
        self._problem = problem

    def brief(self, i: int, t: int) -> dict[str, Any]:
        """Details without causes or hours. Equal ones are shared, as there may be 250,000."""
        if (key := (self._proven.item(i, t), self._amount.item(i, t))) not in self._briefs:
            self._briefs[key] = {"causes": [], **_verdict_fields(*key, {})}
        return self._briefs[key]

    def on(self, i: int, t: int) -> tuple[str, dict[str, Any]]:
        if i not in self._overloaded:
            worst = self.missing_hours[uses := np.flatnonzero(self._uses[i])].max(axis=1)
            self._overloaded[i] = uses[np.argsort(-worst)[: min(_MOST_RESOURCES, (worst > 0).sum())]].tolist()
        resources = self._problem.plant.resources
        overloaded = self._overloaded[i] if self._problem.coefficients.must_ship[i, t] else ()
        missing = {resources[r].id: hours for r in overloaded if (hours := self.missing_hours.item(r, t))}
        amount, proven = self._amount.item(i, t), self._proven.item(i, t)
        if self.whole[i, t]:
            verdict = "It is proven unavoidable: no plan can supply more by then."
        elif proven and self._least_in_period[t]:
            verdict = "It is proven unavoidable: no plan has less late demand in that period."
        elif proven:
            verdict = "It is proven unavoidable: no plan has less late demand in all."
        elif amount:
            verdict = f"Of this, {amount:.8g} is proven unavoidable."
        elif missing:
            verdict = "Some shortage is proven unavoidable, though not this very one."
        else:
            verdict = "It is not proven unavoidable."
        for r in overloaded:
            if hours := self.missing_hours.item(r, t):
                verdict += (
                    f" To meet all demand so far, {label(resources[r])} lacks at least {hours:.6g} hours."
                )
        return verdict, _verdict_fields(proven, amount, missing)


def _verdict_fields(proven: bool, amount: float, missing: dict[str, float]) -> dict[str, Any]:
    hours = {name: round(value, 9) for name, value in missing.items()}
    return {"unavoidable": proven, "unavoidable_amount": round(amount, 9), "missing_hours": hours}
