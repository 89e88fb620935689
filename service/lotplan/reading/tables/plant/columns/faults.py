"""The faults and warnings of a table's rows. Many of one kind become one message with a count."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from lotplan.domain.finding import Finding
from lotplan.reading.errors import Fault, pointer
from lotplan.reading.tables.notes import Notes, listing, rows_named
from lotplan.reading.tables.table import place

Wording = str | Callable[[], str]
"""A function, where finding the words is costly."""

_EACH_UP_TO = 5


class RowNotes:
    def __init__(self, notes: Notes) -> None:
        self.notes = notes
        self._faults: dict[tuple[str, int | None], dict[int, tuple[Wording, str]]] = defaultdict(dict)
        self._warned: dict[tuple[str, str], dict[int, None]] = defaultdict(dict)

    def fault(
        self, code: str, wording: Wording, line: int, column: int | None = None, value: str = ""
    ) -> None:
        self._faults[code, column].setdefault(line, (wording, value))

    def warn(self, code: str, wording: str, line: int) -> None:
        """The rows are named in place of the {} in its wording."""
        self._warned[code, wording][line] = None

    def faults(self) -> Iterator[Fault]:
        yield from self.notes.faults
        for (code, column), rows in self._faults.items():
            lines, more = sorted(rows), ""
            if len(lines) > _EACH_UP_TO:
                values = list(dict.fromkeys(value for _, value in rows.values() if value))
                more = f" {len(lines):,} rows have such a fault: {listing(lines)}."
                more += f" They hold {listing(values, len(values))}." if len(values) > 1 else ""
            for line in lines[:1] if more else lines:
                wording = rows[line][0]
                message = wording if isinstance(wording, str) else wording()
                where = place(self.notes.source, line, column)
                yield Fault(code, pointer(self.notes.part), f"{where}: {message}{more}")

    def warnings(self) -> Iterator[Finding]:
        yield from self.notes.warnings
        for (code, wording), lines in self._warned.items():
            message = wording.replace("{}", rows_named(sorted(lines)), 1)
            yield Finding(code=code, message=f"{self.notes.source}: {message}")
