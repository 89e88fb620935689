"""The one place where a plan is priced, checked and ranked."""

from lotplan.evaluator.costs import Cost
from lotplan.evaluator.evaluation import Evaluation, Rank, evaluate
from lotplan.evaluator.flows import Flows, differs, exceeds

__all__ = ["Cost", "Evaluation", "Flows", "Rank", "differs", "evaluate", "exceeds"]
