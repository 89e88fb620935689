"""What is valid in a request, yet probably not what its author meant."""

from lotplan.domain import Finding, Problem

MISTAKES = ("late_receipt", "unused_item", "impossible_lot", "safety_stock_before_customers")


def likely_mistakes(problem: Problem) -> list[Finding]:
    data = problem.arrays
    used = data.demand.any(axis=1) | data.safety_stock.any(axis=1)
    used[data.bom_component] = True
    return [
        Finding(code="unused_item", id=item.id, message=f"Nothing uses {item.id}.")
        for item, is_used in zip(problem.plant.items, used, strict=True)
        if not is_used
    ]
