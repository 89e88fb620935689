"""The scenarios of a what-if beside their base, for a terminal."""

from collections.abc import Iterator

from lotplan.cli.summaries.lines import amount, attention_lines, on_time, promise_line, section
from lotplan.cli.terminal import columns
from lotplan.writing.answer import Answer
from lotplan.writing.tables.lists import latest_first


def what_if_summary(answer: Answer) -> Iterator[str]:
    money, solver = f" ({answer['currency']})" if answer["currency"] else "", answer["solver"]
    header = ("", "status", f"cost{money}", "on time", "late units", "saving", "lots changed")
    yield from columns([header, *map(_row, (answer["base"], *answer["scenarios"]))], text_columns=2)
    yield from ("", f"Solver: {solver['method']}, {solver['seconds']:.1f} s, {solver['stop_reason']}")
    if not answer["scenarios"]:
        yield "Nothing is at its limit, so there is no bottleneck to try."
    if any(scenario["saving"] is None for scenario in answer["scenarios"]):
        yield "There is no saving to give where a plan serves more or less than the base."
    known = {entry["message"] for entry in answer["base"]["attention"]}
    for scenario in answer["scenarios"]:
        new = [entry for entry in scenario["attention"] if entry["message"] not in known]
        yield from attention_lines(f"About {scenario['name']}", new)
        lines = [promise_line(answer, row) for row in latest_first(scenario["promises"])]
        yield from section(f"Promises that are new or differ in {scenario['name']}", lines)


def _row(side: Answer) -> list[str]:
    saving, changes = side.get("saving"), side.get("changes")
    return [
        side.get("name", "base"),
        side["status"],
        f"{side['cost']['total']:,.2f}",
        on_time(side),
        amount(side["late_units"]),
        "-" if saving is None else f"{saving:,.2f}",
        "-" if changes is None else f"{sum('moved_from' not in change for change in changes):,}",
    ]
