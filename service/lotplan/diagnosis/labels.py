"""What messages call things: the id, with the name beside it."""

from typing import Any

from lotplan.domain import Problem


class Labels:
    """Each list is in the order of the problem's coefficients."""

    def __init__(self, problem: Problem) -> None:
        plant = problem.plant
        self.item = list(map(label, plant.items))
        self.resource = list(map(label, plant.resources))
        self.storage = list(map(label, plant.storages))
        self.source = [
            self.item[row.item] + ("" if row.source.id is None else f" from {label(row.source)}")
            for row in problem.sources
        ]


def label(record: Any) -> str:
    return beside(record.id, record.name)


def beside(id_: str, name: str | None) -> str:
    return f"{id_} ({name})" if name and name != id_ else id_


def source_field(problem: Problem, source: int) -> dict[str, str]:
    """An item's plain `buy` or `make` has no id to give."""
    name = problem.sources[source].source.id
    return {} if name is None else {"source": name}
