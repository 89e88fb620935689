"""The specification of the parts that hold quantities: demand, forecast, stock, receipts and orders."""

from collections.abc import Callable, Collection, Mapping, Sequence

from lotplan.reading.tables import words
from lotplan.reading.tables.options import ReadingOptions
from lotplan.reading.tables.pipeline import cells
from lotplan.reading.tables.pipeline.table import Column, Doubt, Table
from lotplan.reading.tables.quantities import body, columns, details, doubts, figures
from lotplan.reading.tables.quantities.context import Context, Known
from lotplan.reading.tables.quantities.roles import ROLES
from lotplan.reading.tables.quantities.sections import sections_as_columns
from lotplan.reading.tables.quantities.totals import Totals
from lotplan.reading.tables.quantities.unpivot import unpivot
from lotplan.reading.tables.table import Line, text_of
from lotplan.reading.tables.words import statuses
from lotplan.reading.tables.words.figure_names import figure_name
from lotplan.reading.tables.words.part_names import ORDERS, part_named
from lotplan.reading.values.numbers import is_figure


class Quantities(Context):
    keys = (
        "item",
        "period",
        "year",
        "id",
        "customer",
        "source",
        "site",
        "variant",
        "expiry",
        "snapshot",
        "counted_on",
    )
    numeric = figures.NUMERIC
    repeatable = ("unusable", "allocated")

    def __init__(self, part: str, options: ReadingOptions, known: Known, *, is_csv: bool) -> None:
        super().__init__(part, options, known, is_csv=is_csv)
        self.roles = {role: details.KINDS.get(role, cells.text) for role in ROLES[part]}

    def names_sheet(self, name: str) -> bool:
        """A forecast may be sent as demand. Beside one, "Orders" are customers' and not the plant's."""
        others = {"demand": ORDERS if self.known.has_forecast else "forecast"}
        return part_named(name) in (self.part, ORDERS if self.is_of_orders else others.get(self.part, ""))

    def fits(self, table: Table) -> bool:
        header = Line(0, tuple(table.headings))
        named = {role for text in table.headings for role in self.names(text)}
        is_wide = self.heads_items(header) or any(map(self.period_in, table.headings))
        has_columns = is_wide or not table.header_line or named >= {"quantity", *["period"] * self.is_dated}
        has_items = any(self.knows(cell) for line in (header, *table.body) for cell in line.cells)
        return self.is_own(table.headings) or (
            has_columns and (has_items or bool(table.header_line and not table.body))
        )

    def unpivot(self, table: Table) -> None:
        if table.header_line:
            sections_as_columns(table, self)
        unpivot(table, self)

    def candidates(self, table: Table, role: str) -> Mapping[int, int]:
        return columns.candidates(table, self, role)

    def may_play(self, table: Table, role: str, column: int) -> bool:
        test = {"quantity": is_figure, "period": self.period_like.__getitem__}.get(role, text_of)
        return bool(table.count(column, test))

    def after_mapping(self, table: Table) -> None:
        columns.after_mapping(table, self)

    def row_kind(self, table: Table) -> Callable[[Line], str]:
        return body.row_kind(table, self)

    def fill(self, table: Table, lines: list[Line]) -> list[Line]:
        return body.fill(table, lines)

    def without_totals(self, table: Table, lines: list[Line]) -> list[Line]:
        return Totals(table, self).without(lines)

    def judge(self, table: Table, column: int, texts: Collection[str]) -> statuses.Judge | None:
        name = figure_name(table.headings[column])
        if (
            name
            and name.kind in words.table("figures", "gone").get(self.part, ())
            and all(map(is_figure, filter(None, texts)))
        ):
            return None  # under Received, 1 may be a unit as well as a flag
        judge = super().judge(table, column, texts)
        if judge and any(words.is_one_of(own, "statuses", "lines", "of_moves") for own in table.headings):
            # In Tryton, a stock move is a draft until it is done.
            return lambda text: None if statuses.meaning_of(text, self.part) == "draft" else judge(text)
        if judge is None or "delivered" not in self.roles or columns.tells_open(table):
            return judge
        # Of a row that is partly delivered, nothing then says how much is left.
        return lambda text: None if statuses.is_partial(text) else judge(text)

    def amount(self, table: Table, lines: Sequence[Line]) -> float:
        return sum(table.figure(line.cells[n]) for n in body.figure_columns(table) for line in lines)

    def digits(self, text: str) -> str:
        return figures.split_unit(text.removeprefix("'"), self)[0]

    def is_harmless(self, table: Table, column: Column) -> bool:
        return doubts.is_harmless(table, self, column)

    def doubt(self, table: Table, column: Column) -> Doubt | None:
        return doubts.doubt(table, self, column)

    def roles_for(self, table: Table, column: Column) -> Sequence[str]:
        return doubts.roles_for(table, self, column)
