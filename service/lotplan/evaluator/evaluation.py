"""A plan with its cost, its breaches and its place among other plans."""

from dataclasses import dataclass
from typing import NamedTuple

from lotplan.domain import Floats, Problem, Schedule
from lotplan.evaluator.breaches import Breaches, find_breaches, relative_excess
from lotplan.evaluator.costs import Cost, price
from lotplan.evaluator.flows import TOLERANCE, Flows, trace_flows


class Rank(NamedTuple):
    """What plans are compared by, in turn; less is better."""

    excess: float
    lateness: float
    safety_shortfall: float
    cost: float

    def beats(self, other: "Rank") -> bool:
        """Rounding noise on an earlier rank must not outweigh a real difference on a later one."""
        for mine, theirs in zip(self[:-1], other[:-1], strict=True):
            if (mine > 0) != (theirs > 0) or abs(mine - theirs) > TOLERANCE * max(1.0, mine, theirs):
                return mine < theirs
        return self.cost < other.cost - 1e-9 * other.cost

    def breaks_less(self, other: "Rank") -> bool:
        """Whether it is better before cost comes into it."""
        return self._replace(cost=0.0).beats(other._replace(cost=0.0))


@dataclass(frozen=True)
class Evaluation:
    flows: Flows
    cost: Cost
    breaches: Breaches
    rank: Rank

    @property
    def lots(self) -> Floats:
        return self.flows.lots

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.flows.lots, self.flows.carried)

    @property
    def status(self) -> str:
        if self.rank.excess > 0:
            return "infeasible"
        return "short" if self.breaches.demand_shortage.any() else "feasible"


def evaluate(problem: Problem, schedule: Schedule) -> Evaluation:
    data = problem.coefficients
    flows = trace_flows(data, schedule)
    cost, breaches = price(data, flows), find_breaches(data, flows)
    unpriced = (flows.below_safety > flows.noise) & ~data.safety_priced[:, None]
    rank = Rank(
        excess=relative_excess(data, breaches),
        lateness=float((data.shortage_weight[:, None] * breaches.demand_shortage).sum()),
        safety_shortfall=float(flows.below_safety[unpriced].sum()),
        cost=cost.total,
    )
    return Evaluation(flows, cost, breaches, rank)
