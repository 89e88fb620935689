"""Answers side by side, as tables for a terminal. They are keyed by method, with lot-for-lot first."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from lotplan.cli.summaries.lines import amount, attention_lines, on_time
from lotplan.cli.terminal import columns
from lotplan.writing.answer import Answer

Answers = Mapping[str, Answer]

_MOST_ITEMS = 5


def side_by_side(name: str, answers: Answers) -> Iterator[str]:
    baseline = answers["lot_for_lot"]

    def row(title: str, cell: Callable[[Answer], str]) -> list[str]:
        return [title, *map(cell, answers.values())]

    def solver_row(title: str, field: str, form: str) -> list[str]:
        values = [answer.get("solver", {}).get(field) for answer in answers.values()]
        return [title, *("-" if value is None else form.format(value) for value in values)]

    costs = [
        [element.replace("_", " "), *(f"{answer['cost'][element]:,.2f}" for answer in answers.values())]
        for element in baseline["cost"]
        if element == "total" or any(answer["cost"][element] for answer in answers.values())
    ]
    yield from _table(
        [f"{name} ({baseline['currency']})" if baseline["currency"] else name, *answers],
        row("status", lambda answer: answer["status"]),
        row("on time", on_time),
        *costs,
        row("saved on lot_for_lot", lambda answer: _saving(answer, baseline)),
        solver_row("proven gap", "gap", "{:.2%}"),
        row("mean finished stock", lambda answer: amount(_mean_finished_stock(answer))),
        row("regular hours", lambda answer: amount(sum(_hours(answer, "regular")))),
        row("overtime hours", lambda answer: amount(sum(_hours(answer, "overtime")))),
        solver_row("seconds", "seconds", "{:.1f}"),
        solver_row("stop reason", "stop_reason", "{}"),
    )
    for lines in _findings(answers):
        if lines:
            yield from [*lines[1:], ""]


def _findings(answers: Answers) -> Iterator[list[str]]:
    """Warnings about the request are in every answer, and are listed once."""
    shared = set.intersection(
        *(
            {entry["message"] for entry in answer["attention"] if entry["level"] in ("mistake", "note")}
            for answer in answers.values()
        )
    )
    yield [
        *attention_lines(
            "Warnings", [e for e in answers["lot_for_lot"]["attention"] if e["message"] in shared]
        )
    ]
    for method, answer in answers.items():
        own = [entry for entry in answer["attention"] if entry["message"] not in shared]
        yield [*attention_lines(f"About {method}", own)]


def period_tables(answers: Answers) -> Iterator[str]:
    baseline = answers["lot_for_lot"]

    def by_period(title: str, series: Mapping[str, Sequence[float]]) -> Iterator[str]:
        rows = zip(baseline["periods"], *(map(amount, values) for values in series.values()), strict=True)
        return _table([title, *series], *rows)

    for item, demand in list(baseline["demand"].items())[:_MOST_ITEMS]:
        production = {method: _arrivals(answer, item) for method, answer in answers.items()}
        yield from by_period(f"Production of {item}", {"demand": demand} | production)
    if (more := len(baseline["demand"]) - _MOST_ITEMS) > 0:
        yield from [f"The report from --output has the production of {more:,} more end items.", ""]
    yield from by_period("Finished stock", {method: _finished_stock(a) for method, a in answers.items()})
    for kind in ("regular", "overtime") if baseline["resources"] else ():
        hours = {method: _hours(answer, kind) for method, answer in answers.items()}
        yield from by_period(f"{kind.title()} hours", hours)


def overview(requests: Mapping[str, Answers]) -> Iterator[str]:
    def total(answer: Answer | None) -> str:
        if answer is None:
            return "-"
        return f"{answer['status'] + ' ' if answer['violations'] else ''}{answer['cost']['total']:,.2f}"

    def verdict(answers: Answers) -> list[str]:
        if (best := answers.get("optimal")) is None:
            return ["-", "-"]
        gap = best["solver"]["gap"]
        return ["-" if gap is None else f"{gap:.2%}", _saving(best, answers["lot_for_lot"])]

    methods = list(dict.fromkeys(method for answers in requests.values() for method in answers))
    return _table(
        ["Total cost", *methods, "proven gap", "optimal saves"],
        *(
            [name, *(total(answers.get(method)) for method in methods), *verdict(answers)]
            for name, answers in requests.items()
        ),
    )


def _table(header: Sequence[str], *rows: Sequence[str]) -> Iterator[str]:
    yield from columns([header, *([f"  {title}", *cells] for title, *cells in rows)])
    yield ""


def _saving(answer: Answer, baseline: Answer) -> str:
    """A plan with violations leaves work undone or breaks a limit, so its cost proves no saving."""
    if answer is baseline or answer["violations"] or baseline["violations"] or not baseline["cost"]["total"]:
        return "-"
    return f"{1 - answer['cost']['total'] / baseline['cost']['total']:z.1%}"


def _arrivals(answer: Answer, item: str) -> list[float]:
    due = dict.fromkeys(answer["periods"], 0.0)
    for order in answer["orders"]:
        if order["item"] == item and order["due"] in due:
            due[order["due"]] += order["quantity"]
    return list(due.values())


def _finished_stock(answer: Answer) -> list[float]:
    return _add_up(answer, [answer["stock"][item] for item in answer["demand"]])


def _mean_finished_stock(answer: Answer) -> float:
    return sum(_finished_stock(answer)) / len(answer["periods"])


def _hours(answer: Answer, kind: str) -> list[float]:
    return _add_up(answer, [resource[f"{kind}_hours_used"] for resource in answer["resources"].values()])


def _add_up(answer: Answer, series: Sequence[Sequence[float]]) -> list[float]:
    return [sum(values[t] for values in series) for t in range(len(answer["periods"]))]
