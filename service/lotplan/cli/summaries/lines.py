"""The sections, tables and phrases of which summaries are made."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lotplan.cli.terminal import columns
from lotplan.diagnosis.labels import beside
from lotplan.writing.answer import Answer

_MOST_LINES = 10
FEW_LINES = 5


def on_time(answer: Answer) -> str:
    """Never 100% while anything is late."""
    return f"{min(answer['on_time'], 0.999):.1%}" if answer["late"] else "100%"


def label(answer: Answer, id_: str, kind: str = "items", source: str | None = None) -> str:
    names = answer["names"]
    own = beside(id_, names[kind].get(id_))
    return (
        own if source is None else f"{own} from {beside(source, names['sources'].get(id_, {}).get(source))}"
    )


def promise_line(answer: Answer, row: Answer) -> str:
    order = f"{beside(row['id'], row['customer'])}, {amount(row['quantity'])} of {label(answer, row['item'])}"
    due, ships = row.get("due_date") or row["due"], row.get("date") or row["period"]
    if row["late_periods"] == 0:
        return f"{order}, due {due}: ships {ships}"
    part = f", {amount(row['on_time_quantity'])} of it on time" if row["on_time_quantity"] else ""
    return f"{order}, due {due}: {f'ships {ships}' if ships else 'not complete within the horizon'}{part}"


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
    most = min(_MOST_LINES, max(FEW_LINES, len(seen)))
    first = sorted(sorted(range(len(findings)), key=turns.__getitem__)[:most])
    yield from section(title, [findings[at]["message"] for at in first], len(findings))


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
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


def horizon(periods: Sequence[str]) -> str:
    return (
        f"{len(periods)} periods from {periods[0]} to {periods[-1]}"
        if periods[1:]
        else f"period {periods[0]}"
    )


def amount(number: float) -> str:
    return f"{number:,.1f}".removesuffix(".0") if number >= 1 else f"{number:.3g}"
