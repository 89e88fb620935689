"""The answers of the planning routes and /cost, as JSON values."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import compress

import numpy as np

from lotplan.diagnosis import find_violations, find_warnings
from lotplan.diagnosis.actions.receipts import find_actions
from lotplan.diagnosis.bottlenecks import find_bottlenecks
from lotplan.diagnosis.causes.explainer import Explainer, HoursToAdd
from lotplan.diagnosis.lateness import late_units, on_time_share, worst_lateness
from lotplan.diagnosis.lots import orders_of
from lotplan.diagnosis.mistakes import fractional_orders, likely_mistakes
from lotplan.diagnosis.pegging.tracing import peg
from lotplan.domain import Finding, Problem
from lotplan.evaluator import Cost, Evaluation, evaluate
from lotplan.reading.errors import Fault, RequestError
from lotplan.reading.request import Request
from lotplan.reading.tables.words.units import unit_named
from lotplan.solve.solution import Solution
from lotplan.writing.answer.attention import attention_rows
from lotplan.writing.answer.findings import Answer, finding_rows
from lotplan.writing.answer.orders import as_written, order_dates, order_fields, order_rows
from lotplan.writing.answer.plant import with_plant
from lotplan.writing.answer.promises import promise_rows
from lotplan.writing.answer.replanning import action_rows, change_fields
from lotplan.writing.answer.series import series_fields, where_any
from lotplan.writing.rounding import plain, rounded, tidy

_MOST_ITEMS = 20  # that are named as waiting for a resource
_ORDERS_IGNORED = Finding(
    code="orders_ignored",
    message="`orders` is only read by /cost. To start from these orders, send them as options.warm_start; "
    "to keep them, as firm_orders.",
)


def plan_answer(request: Request, solution: Solution) -> Answer:
    writer = PlanWriter.of_solution(request, solution)
    fields = writer.outline() | writer.details()
    solver = _solver(replace(solution, plan=writer.plan), fields["cost"]["total"])
    return with_plant(request, fields | {"solver": solver})


def cost_answer(request: Request) -> Answer:
    if request.orders is None:
        message = "There is no plan to price; send it as `orders`, a list of {item, period, quantity}."
        raise RequestError(422, [Fault("missing_field", "/orders", message)])
    writer = PlanWriter(request, evaluate(request.problem, request.problem.schedule(request.orders)))
    return with_plant(request, writer.outline() | writer.details())


class PlanWriter:
    """Diagnoses a plan, and writes it in two parts. A what-if has only the outline of each of its plans."""

    def __init__(
        self,
        request: Request,
        plan: Evaluation,
        warnings: Sequence[Finding] = (),
        lateness_bound: float | None = None,
        is_proven: bool = False,
    ) -> None:
        problem, flows = request.problem, plan.flows
        self._request, self.plan = request, plan
        self._status = "optimal" if is_proven and plan.status == "feasible" else plan.status
        self._explainer, self._orders = Explainer(problem, plan, lateness_bound), orders_of(problem, flows)
        self._pegging = (
            peg(problem, flows, self._orders, self._explainer.promises) if request.options.pegging else None
        )
        self._actions = find_actions(problem, flows)
        self._violations = self._explainer.violations(find_violations(problem, plan))
        in_pieces = np.array([unit_named(item.unit or "") == "pieces" for item in problem.plant.items])
        self._warnings = [
            *request.warnings,
            *warnings,
            *(self._pegging.warnings if self._pegging else ()),
            *likely_mistakes(problem, self._actions),
            *fractional_orders(problem, plan, in_pieces),
            *find_warnings(problem, plan),
        ]

    @classmethod
    def of_solution(cls, request: Request, solution: Solution) -> "PlanWriter":
        warnings = [*solution.warnings, *[_ORDERS_IGNORED] * (request.orders is not None)]
        plan = as_written(request.problem, solution.plan)
        return cls(request, plan, warnings, solution.lateness_bound, solution.optimal)

    def outline(self) -> Answer:
        """What the plan is, what it costs, and what is wrong with it."""
        problem, plan, explainer = self._request.problem, self.plan, self._explainer
        late, dates = late_units(plan.flows), order_dates(problem, self._orders)
        waiting = [
            (
                explainer.lateness(worst),
                list(compress(problem.periods, late[problem.item_index[worst.id or ""]])),
            )
            for worst in worst_lateness(problem, plan.flows)
        ]
        return {
            "status": self._status,
            "cost": _cost(plan.cost),
            "on_time": tidy(on_time_share(problem.coefficients, plan.flows)),
            "attention": attention_rows(problem.periods, self._violations, self._warnings, waiting),
            "hours_to_add": [_hours_row(problem, entry) for entry in explainer.hours_to_add()],
            "bottlenecks": [found._asdict() for found in find_bottlenecks(problem, plan)],
            "late": where_any(problem.plant, rounded(late, np.cumsum(problem.coefficients.demand, axis=1))),
            "orders": order_rows(problem, plan, self._orders, dates, self._pegging),
            "promises": promise_rows(problem, plan.flows, explainer, self._orders, dates),
        }

    def details(self) -> Answer:
        problem, plan = self._request.problem, self.plan
        return {
            "rank": [tidy(value) for value in plan.rank],
            "violations": finding_rows(self._violations),
            "warnings": finding_rows(self._warnings) if self._request.options.details else [],
            "actions": action_rows(problem, self._actions),
            **({} if problem.previous is None else change_fields(problem, problem.previous, plan)),
            "order_fields": order_fields(problem, plan),
            **series_fields(problem, plan.flows),
        }


def _hours_row(problem: Problem, entry: HoursToAdd) -> Answer:
    return {
        "id": problem.plant.resources[entry.resource].id,
        "hours": tidy(entry.hours, 6),
        "first": problem.periods[entry.periods[0]],
        "last": problem.periods[entry.periods[-1]],
        "proven_hours": tidy(entry.proven, 6),
        "items": [problem.plant.items[i].id for i in entry.items[:_MOST_ITEMS]],
    }


def _cost(cost: Cost) -> Answer:
    elements = rounded(np.array(cost), cost.total)
    amounts = plain(np.append(elements, rounded(elements.sum(), cost.total)))
    return dict(zip((*cost._fields, "total"), amounts, strict=True))


def _solver(solution: Solution, total: float) -> Answer:
    bound, gap = solution.lower_bound, solution.gap
    lateness, least = solution.plan.rank.lateness, solution.lateness_bound
    solver: Answer = {
        "method": solution.method,
        "seconds": round(solution.seconds, 3),
        "stop_reason": solution.stop_reason,
        "lower_bound": None if bound is None else min(tidy(bound), total),
        "gap": None if gap is None else tidy(round(gap, 9)),
        "plan_engine": solution.plan_engine,
        "bound_engine": solution.bound_engine,
        "start_cost": tidy(solution.start_cost),
        "lateness": tidy(lateness),
        "lateness_bound": None if least is None else tidy(min(max(0.0, least), lateness)),
        "engines": [use._asdict() | {"seconds": round(use.seconds, 3)} for use in solution.engines],
    }
    if solution.lot_sizes:
        solver["lot_sizes"] = [
            asdict(size) | {"quantity": tidy(size.quantity)} for size in solution.lot_sizes
        ]
    return solver
