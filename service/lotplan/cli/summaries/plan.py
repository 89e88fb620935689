"""A plan: what needs action first, then cost, supply and load."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lotplan.cli.summaries.lines import (
    FEW_LINES,
    amount,
    attention_lines,
    horizon,
    label,
    on_time,
    promise_line,
    section,
    table,
)
from lotplan.cli.terminal import columns
from lotplan.diagnosis.actions.receipts import ACTIONS
from lotplan.reading.tables.notes import listing
from lotplan.writing.answer import Answer
from lotplan.writing.tables.lists import latest_first

_STATUS = {
    "optimal": "{demand}, at a cost proven to be the least",
    "feasible": "{demand}",
    "short": "the plant can run this plan, but some demand is late",
    "infeasible": "this plan cannot be run as it stands",
}
_LEVELS = {
    "cannot_run": "What the plant cannot do",
    "late": "Late demand",
    "mistake": "Likely mistakes in the data",
    "note": "Warnings",
}


def plan_summary(answer: Answer) -> Iterator[str]:
    cost, status, late = answer["cost"], answer["status"], len(answer["late"])
    demand = "some customers wait" if late else "all demand is met"
    yield f"Status: {status} ({_STATUS[status].format(demand=demand)})"
    yield f"Cost:   {cost['total']:,.2f} {answer['currency'] or ''}".rstrip()
    waiting = f"; {late:,} {'item is' if late == 1 else 'items are'} late" if late else ""
    yield f"Demand: {on_time(answer)} on time{waiting}"
    if solver := answer.get("solver"):
        proof = (
            f"; lower bound {solver['lower_bound']:,.2f}, gap {solver['gap']:.2%}"
            if solver["gap"] is not None
            else ""
        )
        yield f"Solver: {solver['method']}, {solver['seconds']:.1f} s, {solver['stop_reason']}{proof}"
        if (least := solver.get("lateness_bound")) and solver["lateness"]:
            yield (
                f"Short:  {amount(solver['lateness'])} in weighted units and periods; "
                f"{amount(least) if least < solver['lateness'] else 'all'} of it is proven unavoidable"
            )
    yield f"Orders: {_order_counts(answer['orders'])}, {horizon(answer['periods'])}"
    for level, title in _LEVELS.items():
        yield from attention_lines(title, [entry for entry in answer["attention"] if entry["level"] == level])
        if level == "late":
            yield from _late_orders(answer)
    yield from _actions(answer)
    yield from _changes(answer)
    full = [
        f"{label(answer, found['id'], found['type'] + 's')} is full in {listing(found['periods'])}"
        for found in answer["bottlenecks"]
    ]
    yield from section("Bottlenecks", full)
    elements = [(name.replace("_", " "), f"{money:,.2f}") for name, money in cost.items() if money]
    yield from section("Cost by element", columns(elements))
    yield from table("End items", ("", "demand", "ordered", "lots", "end stock"), _end_items(answer))
    yield from table("Sources", ("", "ordered", "lots"), _sources(answer))
    yield from table("Resources", ("", "regular hours", "overtime", "peak load"), _loads(answer))
    yield from section(
        "Pegging", [_pegging(answer, order) for order in answer["orders"] if "pegging" in order]
    )
    sizes = [
        (
            size["item"],
            "-" if size["quantity"] is None else amount(size["quantity"]),
            str(size["periods_of_supply"]),
        )
        for size in (solver or {}).get("lot_sizes", ())
    ]
    yield from table("Lot sizes", ("", "Q", "B"), sizes)


def _order_counts(orders: Sequence[Answer]) -> str:
    types = Counter("set up" if order.get("setup_only") else order["type"] for order in orders)
    further = {"to transfer": types["transfer"], "only to set up": types["set up"]}
    rest = "".join(f", {count:,} {words}" for words, count in further.items() if count)
    return f"{types['make']:,} to make, {types['buy']:,} to buy{rest}"


def _late_orders(answer: Answer) -> Iterator[str]:
    late = latest_first(row for row in answer["promises"] if row["late_periods"] != 0)
    title = f"Late orders: {len(late):,} of {len(answer['promises']):,} lines"
    yield from section(title, [promise_line(answer, row) for row in late[:FEW_LINES]], len(late))


def _actions(answer: Answer) -> Iterator[str]:
    lines, actions = [], answer.get("actions", [])
    for action in actions[:FEW_LINES]:
        order = f"{amount(action['quantity'])} of {label(answer, action['item'])}"
        stakes = [f"a shortage of {amount(action['shortage_at_stake'])}"] * bool(action["shortage_at_stake"])
        stakes += [f"{action['cost_at_stake']:,.2f}"] * bool(action["cost_at_stake"])
        lines.append(
            f"{action['action']} "
            + (f"{action['id']}, {order}," if action["id"] else order)
            + (
                f" from {action['period']} to {action['to']}"
                if action["to"]
                else f" due in {action['period']}"
            )
            + f": {' and '.join(stakes)} at stake" * bool(stakes)
        )
    counts = Counter(action["action"] for action in actions)
    tally = ", ".join(f"{counts[kind]:,} to {kind}" for kind in ACTIONS if counts[kind])
    yield from section(f"Orders under way: {tally}", lines, len(actions))


def _changes(answer: Answer) -> Iterator[str]:
    if "changes" not in answer:
        return
    changes = [change for change in answer["changes"] if "moved_from" not in change]
    if not changes:
        yield from ("", "Changes: none")
        return
    lines = []
    for change in changes[:FEW_LINES]:
        lot = f"{label(answer, change['item'], source=change['source'])} in {change['period']}"
        what = " to ".join(amount(change[side]) for side in ("before", "after") if change[side])
        if to := change.get("moved_to"):
            what += f" to {amount(to['quantity'])} in {to['period']}"
            what += f" from {to['source']}" * (to["source"] != change["source"])
        lines.append(f"{lot}: {change['kind']}, {what}")
    counts = Counter(change["kind"] for change in changes)
    tally = ", ".join(
        f"{counts[kind]:,} {kind}" for kind in ("new", "moved", "resized", "gone") if counts[kind]
    )
    yield from section(f"Changes to {answer['changed_share']:.1%} of the lots: {tally}", lines, len(changes))


def _sources(answer: Answer) -> list[Sequence[str]]:
    lots: dict[tuple[str, str], Counter[str]] = {}
    for order in answer["orders"]:
        if "source" in order and not order.get("setup_only"):
            lots.setdefault((order["item"], order["source"]), Counter())[order["period"]] += order["quantity"]
    return [
        (label(answer, item, source=source), amount(own.total()), amount(len(own)))
        for (item, source), own in sorted(lots.items())
    ]


def _end_items(answer: Answer) -> list[Sequence[str]]:
    lots: dict[str, Counter[tuple[str, str | None]]] = {item: Counter() for item in answer["demand"]}
    for order in answer["orders"]:
        if order["item"] in lots and not order.get("setup_only"):
            lots[order["item"]][order["period"], order.get("source")] += order["quantity"]
    return [
        (
            label(answer, item),
            *map(amount, (sum(demand), lots[item].total(), len(lots[item]), answer["stock"][item][-1])),
        )
        for item, demand in answer["demand"].items()
    ]


def _loads(answer: Answer) -> list[Sequence[str]]:
    return [
        (
            label(answer, name, "resources"),
            amount(sum(use["regular_hours_used"])),
            amount(sum(use["overtime_hours_used"])),
            f"{max(share or 0 for share in use['utilisation']):.0%}" if any(use["regular_hours"]) else "-",
        )
        for name, use in answer["resources"].items()
    ]


def _pegging(answer: Answer, order: Answer) -> str:
    pegging = order["pegging"]
    lot = f"{label(answer, order['item'], source=order.get('source'))} in {order['period']}"
    uses = [f"{amount(use['quantity'])} for {use['item']} in {use['period']}" for use in pegging["serves"]]
    left = [f"{amount(units)} for {end}" for end in ("stock", "waste") if (units := pegging.get(f"to_{end}"))]
    return f"{lot}: {listing(uses + left, most=4)}"
