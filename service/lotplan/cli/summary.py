"""An answer in a screenful: what needs action first, then cost, supply and load."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from lotplan.cli.terminal import columns
from lotplan.diagnosis.actions.receipts import ACTIONS
from lotplan.diagnosis.labels import beside
from lotplan.reading.tables.notes import listing
from lotplan.writing.answer import Answer
from lotplan.writing.tables.lists import latest_first

_MOST_LINES = 10
_FEW_LINES = 5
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
    yield f"Orders: {_order_counts(answer['orders'])}, {_horizon(answer['periods'])}"
    for level, title in _LEVELS.items():
        yield from attention_lines(title, [entry for entry in answer["attention"] if entry["level"] == level])
        if level == "late":
            yield from _late_orders(answer)
    yield from _actions(answer)
    yield from _changes(answer)
    full = [
        f"{_label(answer, found['id'], found['type'] + 's')} is full in {listing(found['periods'])}"
        for found in answer["bottlenecks"]
    ]
    yield from section("Bottlenecks", full)
    elements = [(name.replace("_", " "), f"{money:,.2f}") for name, money in cost.items() if money]
    yield from section("Cost by element", columns(elements))
    yield from _table("End items", ("", "demand", "ordered", "lots", "end stock"), _end_items(answer))
    yield from _table("Sources", ("", "ordered", "lots"), _sources(answer))
    yield from _table("Resources", ("", "regular hours", "overtime", "peak load"), _loads(answer))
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
    yield from _table("Lot sizes", ("", "Q", "B"), sizes)


def validation_summary(answer: Answer) -> Iterator[str]:
    problem = answer["problem"]
    counts = [
        (name, f"{len(problem['plant'].get(name, ())):,}") for name in ("items", "resources", "storages")
    ]
    yield f"The request is valid: {_horizon(problem['periods'])}"
    yield from section("Plant", columns(counts))
    yield from finding_lines("Warnings", answer["warnings"])
    yield from _accounts(answer.get("columns", ()))
    demand: Counter[str] = Counter()
    if isinstance(problem["demand"], list):
        for row in problem["demand"]:
            demand[row["item"]] += row["quantity"] * ("period" in row)
    else:
        demand.update({item: sum(series) for item, series in problem["demand"].items()})
    yield from section(
        "Demand, as it was read", columns([(item, amount(units)) for item, units in demand.items()])
    )


def _accounts(accounts: Iterable[Answer]) -> Iterator[str]:
    """For each file, the columns that were read and those that were not."""
    for file, own in groupby(accounts, itemgetter("file")):
        uses: dict[str, list[str]] = {}
        for column in own:
            role = f" ({column['role']})" if column.get("role") else ""
            uses.setdefault(column["use"], []).append(column["heading"] + role)
        yield from section(file, [f"{use}: {listing(headings, most=12)}" for use, headings in uses.items()])


def on_time(answer: Answer) -> str:
    """Never 100% while anything is late."""
    return f"{min(answer['on_time'], 0.999):.1%}" if answer["late"] else "100%"


def _label(answer: Answer, id_: str, kind: str = "items", source: str | None = None) -> str:
    names = answer["names"]
    own = beside(id_, names[kind].get(id_))
    return (
        own if source is None else f"{own} from {beside(source, names['sources'].get(id_, {}).get(source))}"
    )


def _order_counts(orders: Sequence[Answer]) -> str:
    types = Counter("set up" if order.get("setup_only") else order["type"] for order in orders)
    further = {"to transfer": types["transfer"], "only to set up": types["set up"]}
    rest = "".join(f", {count:,} {words}" for words, count in further.items() if count)
    return f"{types['make']:,} to make, {types['buy']:,} to buy{rest}"


def _late_orders(answer: Answer) -> Iterator[str]:
    late = latest_first(row for row in answer["promises"] if row["late_periods"] != 0)
    title = f"Late orders: {len(late):,} of {len(answer['promises']):,} lines"
    yield from section(title, [promise_line(answer, row) for row in late[:_FEW_LINES]], len(late))


def promise_line(answer: Answer, row: Answer) -> str:
    order = (
        f"{beside(row['id'], row['customer'])}, {amount(row['quantity'])} of {_label(answer, row['item'])}"
    )
    due, ships = row.get("due_date") or row["due"], row.get("date") or row["period"]
    if row["late_periods"] == 0:
        return f"{order}, due {due}: ships {ships}"
    part = f", {amount(row['on_time_quantity'])} of it on time" if row["on_time_quantity"] else ""
    return f"{order}, due {due}: {f'ships {ships}' if ships else 'not complete within the horizon'}{part}"


def _actions(answer: Answer) -> Iterator[str]:
    lines, actions = [], answer.get("actions", [])
    for action in actions[:_FEW_LINES]:
        order = f"{amount(action['quantity'])} of {_label(answer, action['item'])}"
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
    for change in changes[:_FEW_LINES]:
        lot = f"{_label(answer, change['item'], source=change['source'])} in {change['period']}"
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
        (_label(answer, item, source=source), amount(own.total()), amount(len(own)))
        for (item, source), own in sorted(lots.items())
    ]


def _end_items(answer: Answer) -> list[Sequence[str]]:
    lots: dict[str, Counter[tuple[str, str | None]]] = {item: Counter() for item in answer["demand"]}
    for order in answer["orders"]:
        if order["item"] in lots and not order.get("setup_only"):
            lots[order["item"]][order["period"], order.get("source")] += order["quantity"]
    return [
        (
            _label(answer, item),
            *map(amount, (sum(demand), lots[item].total(), len(lots[item]), answer["stock"][item][-1])),
        )
        for item, demand in answer["demand"].items()
    ]


def _loads(answer: Answer) -> list[Sequence[str]]:
    return [
        (
            _label(answer, name, "resources"),
            amount(sum(use["regular_hours_used"])),
            amount(sum(use["overtime_hours_used"])),
            f"{max(share or 0 for share in use['utilisation']):.0%}" if any(use["regular_hours"]) else "-",
        )
        for name, use in answer["resources"].items()
    ]


def _pegging(answer: Answer, order: Answer) -> str:
    pegging = order["pegging"]
    lot = f"{_label(answer, order['item'], source=order.get('source'))} in {order['period']}"
    uses = [f"{amount(use['quantity'])} for {use['item']} in {use['period']}" for use in pegging["serves"]]
    left = [f"{amount(pegging['to_stock'])} for stock"] if pegging["to_stock"] else []
    return f"{lot}: {listing(uses + left, most=4)}"


def attention_lines(title: str, entries: Sequence[Answer]) -> Iterator[str]:
    """An item's late_demand says all that its demand_shortage does."""
    told = {("demand_shortage", entry["id"]) for entry in entries if entry["code"] == "late_demand"}
    return finding_lines(title, [entry for entry in entries if (entry["code"], entry["id"]) not in told])


def finding_lines(title: str, findings: Sequence[Answer]) -> Iterator[str]:
    """Each code gets a line before any gets a second, so that a rare one is not buried."""
    seen: Counter[str] = Counter()
    turns = []
    for finding in findings:
        seen[finding["code"]] += 1
        turns.append(seen[finding["code"]])
    most = min(_MOST_LINES, max(_FEW_LINES, len(seen)))
    first = sorted(sorted(range(len(findings)), key=turns.__getitem__)[:most])
    yield from section(title, [findings[at]["message"] for at in first], len(findings))


def _table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    if rows:
        first, *lines = columns(
            [(title, *header[1:]), *((f"  {row[0]}", *row[1:]) for row in rows[:_MOST_LINES])]
        )
        yield from section(first, [line[2:] for line in lines], len(rows))


def section(title: str, lines: Sequence[str], count: int = 0) -> Iterator[str]:
    if lines:
        yield from ("", title, *(f"  {line}" for line in lines[:_MOST_LINES]))
        if (more := max(count, len(lines)) - min(len(lines), _MOST_LINES)) > 0:
            yield f"  and {more:,} more; --json or --output gives them all"


def _horizon(periods: Sequence[str]) -> str:
    return (
        f"{len(periods)} periods from {periods[0]} to {periods[-1]}"
        if periods[1:]
        else f"period {periods[0]}"
    )


def amount(number: float) -> str:
    return f"{number:,.1f}".removesuffix(".0") if number >= 1 else f"{number:.3g}"
