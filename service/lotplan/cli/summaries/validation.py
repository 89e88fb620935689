"""How a request was read."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

from lotplan.cli.summaries.lines import amount, finding_lines, horizon, section
from lotplan.cli.terminal import columns
from lotplan.reading.tables.notes import listing
from lotplan.writing.answer import Answer


def validation_summary(answer: Answer) -> Iterator[str]:
    problem = answer["problem"]
    counts = [
        (name, f"{len(problem['plant'].get(name, ())):,}") for name in ("items", "resources", "storages")
    ]
    yield f"The request is valid: {horizon(problem['periods'])}"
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
