"""An answer in a screenful: what needs action first, then cost, supply and load."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lotplan.cli.terminal import columns
from lotplan.reading.tables.notes import listing
from lotplan.writing.answer import Answer

_MOST_LINES = 10
_STATUS = {
    "optimal": "all demand is met, at a cost proven to be the least",
    "feasible": "all demand is met",
    "short": "the plant can run this plan, but some demand is late",
    "infeasible": "this plan cannot be run as it stands",
}


def plan_summary(answer: Answer) -> Iterator[str]:
    cost, status = answer["cost"], answer["status"]
    yield f"Status: {status} ({_STATUS[status]})"
    yield f"Cost:   {cost['total']:,.2f} {answer['currency'] or ''}".rstrip()
    if solver := answer.get("solver"):
        proof = (
            f"; lower bound {solver['lower_bound']:,.2f}, gap {solver['gap']:.2%}"
            if solver["gap"] is not None
            else ""
        )
        yield f"Solver: {solver['method']}, {solver['seconds']:.1f} s, {solver['stop_reason']}{proof}"
    types = Counter(order["type"] for order in answer["orders"])
    yield f"Orders: {types['make']:,} to make, {types['buy']:,} to buy, {_horizon(answer['periods'])}"
    yield from finding_lines("Violations", answer["violations"])
    yield from finding_lines("Warnings", answer["warnings"])
    yield from _section(
        "Bottlenecks", [f"{b['id']} is full in {listing(b['periods'])}" for b in answer["bottlenecks"]]
    )
    elements = [(name.replace("_", " "), f"{money:,.2f}") for name, money in cost.items() if money]
    yield from _section("Cost by element", columns(elements))
    yield from _table("End items", ("", "demand", "ordered", "lots", "end stock"), _end_items(answer))
    yield from _table("Resources", ("", "regular hours", "overtime", "peak load"), _loads(answer))
    yield from _section("Pegging", [_pegging(order) for order in answer["orders"] if "pegging" in order])
    sizes = [
        (
            size["item"],
            "-" if size["quantity"] is None else amount(size["quantity"]),
            str(size["periods_of_supply"]),
        )
        for size in (solver or {}).get("lot_sizes", ())
    ]
    yield from _table("Lot sizes", ("", "Q", "B"), sizes)


def validation_summary(answer: Answer) -> Iterator[str]:
    problem = answer["problem"]
    counts = [
        (name, f"{len(problem['plant'].get(name, ())):,}") for name in ("items", "resources", "storages")
    ]
    yield f"The request is valid: {_horizon(problem['periods'])}"
    yield from _section("Plant", columns(counts))
    yield from finding_lines("Warnings", answer["warnings"])
    demand = [(item, amount(sum(series))) for item, series in problem["demand"].items()]
    yield from _section("Demand, as it was read", columns(demand))


def _end_items(answer: Answer) -> list[Sequence[str]]:
    lots: dict[str, Counter[str]] = {item: Counter() for item in answer["demand"]}
    for order in answer["orders"]:
        if order["item"] in lots:
            lots[order["item"]][order["period"]] += order["quantity"]
    return [
        (item, *map(amount, (sum(demand), lots[item].total(), len(lots[item]), answer["stock"][item][-1])))
        for item, demand in answer["demand"].items()
    ]


def _loads(answer: Answer) -> list[Sequence[str]]:
    return [
        (
            name,
            amount(sum(use["regular_hours_used"])),
            amount(sum(use["overtime_hours_used"])),
            f"{max(share or 0 for share in use['utilisation']):.0%}" if any(use["regular_hours"]) else "-",
        )
        for name, use in answer["resources"].items()
    ]


def _pegging(order: Answer) -> str:
    pegging = order["pegging"]
    uses = [f"{amount(use['quantity'])} for {use['item']} in {use['period']}" for use in pegging["serves"]]
    left = [f"{amount(pegging['to_stock'])} for stock"] if pegging["to_stock"] else []
    return f"{order['item']} in {order['period']}: {listing(uses + left, most=4)}"


def finding_lines(title: str, findings: Sequence[Answer]) -> Iterator[str]:
    """Each code gets a line before any gets a second, so that a rare one is not buried."""
    seen: Counter[str] = Counter()
    turns = []
    for finding in findings:
        seen[finding["code"]] += 1
        turns.append(seen[finding["code"]])
    first = sorted(sorted(range(len(findings)), key=turns.__getitem__)[:_MOST_LINES])
    yield from _section(title, [findings[at]["message"] for at in first], len(findings))


def _table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    if rows:
        first, *lines = columns(
            [(title, *header[1:]), *((f"  {row[0]}", *row[1:]) for row in rows[:_MOST_LINES])]
        )
        yield from _section(first, [line[2:] for line in lines], len(rows))


def _section(title: str, lines: Sequence[str], count: int = 0) -> Iterator[str]:
    if lines:
        yield from ("", title, *(f"  {line}" for line in lines[:_MOST_LINES]))
        if (more := max(count, len(lines)) - _MOST_LINES) > 0:
            yield f"  and {more:,} more; --json or --output gives them all"


def _horizon(periods: Sequence[str]) -> str:
    return (
        f"{len(periods)} periods from {periods[0]} to {periods[-1]}"
        if periods[1:]
        else f"period {periods[0]}"
    )


def amount(number: float) -> str:
    return f"{number:,.1f}".removesuffix(".0") if number >= 1 else f"{number:.3g}"
