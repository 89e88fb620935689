"""The scenarios of a what-if beside their base, for a terminal."""

from collections.abc import Iterator

from lotplan.cli.summary import amount, on_time, promise_line, section
from lotplan.cli.terminal import columns
from lotplan.writing.answer import Answer
from lotplan.writing.tables.lists import latest_first


def what_if_summary(answer: Answer) -> Iterator[str]:
    money = f" ({answer['currency']})" if answer["currency"] else ""
    header = ("", "status", f"cost{money}", "on time", "late units", "saving", "lots changed")
    yield from columns([header, *map(_row, (answer["base"], *answer["scenarios"]))], text_columns=2)
    if not answer["scenarios"]:
        yield from ("", "Nothing is at its limit, so more hours or space would save nothing.")
    if any(scenario["saving"] is None for scenario in answer["scenarios"]):
        yield from ("", "There is no saving to give where a plan serves more or less than the base.")
    for scenario in answer["scenarios"]:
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
        "-" if changes is None else f"{len(changes):,}",
    ]
