"""The best plan that one process knows."""

from collections.abc import Callable

from lotplan.domain import Floats, Problem
from lotplan.evaluator import Evaluation, evaluate
from lotplan.planners.tidy import tidy


class Incumbent:
    """Every plan that a planner finds goes through here, and so through the evaluator."""

    def __init__(
        self, problem: Problem, plan: Evaluation, on_better: Callable[[Floats, str], None] = lambda *_: None
    ) -> None:
        self.problem, self.plan, self._on_better = problem, plan, on_better
        self._news: Callable[[], Floats | None] = lambda: None

    def offer(self, lots: Floats, engine: str) -> Evaluation:
        plan = evaluate(self.problem, tidy(self.problem.arrays, lots))
        if self.adopt(plan):
            self._on_better(plan.lots, engine)
        return plan

    def adopt(self, plan: Evaluation) -> bool:
        better = plan.rank.beats(self.plan.rank)
        if better:
            self.plan = plan
        return better

    def follow(self, news: Callable[[], Floats | None]) -> None:
        """Where `catch_up` learns of other processes' plans."""
        self._news = news

    def catch_up(self) -> bool:
        lots = self._news()
        return lots is not None and self.adopt(evaluate(self.problem, lots))
