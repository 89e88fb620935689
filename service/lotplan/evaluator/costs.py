"""What a plan costs."""

from typing import NamedTuple

from lotplan.domain import ProblemArrays
from lotplan.evaluator.flows import Flows


class Cost(NamedTuple):
    ordering: float
    material_holding: float
    product_holding: float
    setup: float
    overtime: float
    defects: float
    variable: float
    backlog: float
    safety_stock: float

    @property
    def total(self) -> float:
        return sum(self)


def price(data: ProblemArrays, flows: Flows) -> Cost:
    fixed = (data.setup_cost * (flows.lots > 0)).sum(axis=1)
    holding = (data.holding_cost * flows.stock).sum(axis=1)
    return Cost(
        ordering=float(fixed[data.bought].sum()),
        material_holding=float(holding[data.bought].sum()),
        product_holding=float(holding[~data.bought].sum()),
        setup=float(fixed[~data.bought].sum()),
        overtime=float((data.overtime_cost * flows.overtime).sum()),
        defects=float((data.scrap_cost[:, None] * (flows.gross - flows.lots)).sum()),
        variable=float((data.unit_cost * flows.lots).sum()),
        backlog=float((data.backlog_cost[:, None] * flows.late).sum()),
        safety_stock=float((data.safety_stock_cost[:, None] * flows.below_safety).sum()),
    )
