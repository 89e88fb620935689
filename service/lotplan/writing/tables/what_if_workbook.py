"""The answer of /what-if as a workbook."""

from collections.abc import Iterator, Sequence
from typing import Any

from lotplan.writing.tables.lists import Answer, Table, list_named
from lotplan.writing.tables.plan_workbook import sheet
from lotplan.writing.tables.xlsx import Sheet, write_workbook

_FIGURES = ("status", "saving", "extra_cost", "on_time", "late_units", "rescued_units")


def write_what_if(answer: Answer) -> bytes:
    """A row for each scenario, and then the promises and lots of all that differ from the base's."""
    lists = {name.title(): _of_all(answer, name) for name in ("promises", "changes")}
    sheets = [sheet(title, found) for title, found in lists.items() if found]
    return write_workbook([Sheet("What if", _overview(answer)), *sheets])


def _overview(answer: Answer) -> Iterator[Sequence[Any]]:
    yield ["scenario", *_FIGURES, *answer["base"]["cost"]]
    for side in (answer["base"], *answer["scenarios"]):
        yield [side.get("name", "base"), *map(side.get, _FIGURES), *side["cost"].values()]


def _of_all(answer: Answer, name: str) -> Table:
    """One list of all scenarios, each row under its scenario's name."""
    columns: dict[str, list[Any]] = {"scenario": []}
    for scenario in answer["scenarios"]:
        columns["scenario"] += [scenario["name"]] * len(scenario[name])
        for heading, cells in list_named({**answer, **scenario}, name).columns.items():
            columns.setdefault(heading, []).extend(cells)
    return Table(dict(columns))
