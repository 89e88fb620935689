"""Choosing the column that plays a role, by its heading and then by what it holds."""

import json
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from lotplan.reading.errors import shown
from lotplan.reading.tables import words
from lotplan.reading.tables.headings.header import Context
from lotplan.reading.tables.headings.periods import PeriodReader, with_year
from lotplan.reading.tables.notes import Notes, listing
from lotplan.reading.tables.options import ORDER_PARTS, PLANT_PARTS
from lotplan.reading.tables.table import ORDER_COLUMNS, Cell, Line, column_letters, text_of
from lotplan.reading.tables.words import vocabulary
from lotplan.reading.tables.words.figure_names import figure_name
from lotplan.reading.values.numbers import broken_cell, looks_like_number

_SAMPLE_LINES = 300


@dataclass(frozen=True)
class Columns:
    headings: Sequence[str]
    header_line: int
    body: Sequence[Line]
    context: Context
    notes: Notes
    _named: dict[str, list[int]] = field(default_factory=dict)

    @cached_property
    def _sample(self) -> Sequence[Line]:
        return self.body[:: len(self.body) // _SAMPLE_LINES + 1]

    @cached_property
    def is_own_plan(self) -> bool:
        return self.context.part in ORDER_PARTS and set(ORDER_COLUMNS) <= set(self.headings)

    @cached_property
    def chosen(self) -> dict[int, Sequence[str]]:
        """By column, the values that `where` asks for."""
        found = {}
        for heading, values in self.context.options.where.items():
            column = next(
                (n for n, own in enumerate(self.headings) if words.same_heading(own, heading)), None
            )
            if column is None:
                raise self.notes.refusal(
                    "missing_column",
                    f"options.reading.where names {shown(heading)}, but no column has that heading. For one "
                    f"file alone, use options.reading.{self.context.part}.where.",
                )
            found[column] = values
        return found

    def name(self, column: int) -> str:
        heading = self.headings[column]
        return column_letters(column) + (f" ({shown(heading)})" if heading else "")

    def where(self, column: int) -> str:
        """The setting that chooses rows by this column."""
        setting = json.dumps({self.headings[column][: words.LONGEST]: ["…"]}, ensure_ascii=False)
        own = f"options.reading.{self.context.part}.where"
        return f"as {setting} in {own} (for all files, options.reading.where)"

    def setting(self, role: str) -> str:
        """The setting that names a role's column."""
        part = self.context.part
        return f"options.reading.{part + '.' if part in PLANT_PARTS else ''}columns.{role}"

    def count(self, column: int, test: Callable[[Cell], object]) -> int:
        return sum(bool(test(line.at(column))) for line in self._sample)

    def named(self, role: str) -> list[int]:
        """The columns whose headings name the role, best first."""
        if role not in self._named:
            ranks = {n: self.context.rank(heading, role) for n, heading in enumerate(self.headings)}
            self._named[role] = [
                n for _, n in sorted((rank, n) for n, rank in ranks.items() if rank is not None)
            ]
        return self._named[role]

    def among(self, role: str, free: Collection[int]) -> list[int]:
        """Those of these columns that name an optional role, best first."""
        named = [n for n in self.named(role) if n in free]
        if not named and role in self.context.options.columns:
            raise self.missing(role)
        return named

    def first(self, role: str) -> int | None:
        return next(iter(self.named(role)), None)

    def item(self, taken: Collection[int]) -> int:
        """SAP's Item is a line number and Odoo's Product a name, so the plant's own codes decide."""
        is_known = self.context.codes.__getitem__
        named = [n for n in self.named("item") if n not in taken]
        is_vague = all(self.context.rank(self.headings[n], "item") == vocabulary.VAGUE_ITEM for n in named)
        if (
            is_vague
            and "item" not in self.context.options.columns
            and not any(self.count(n, is_known) for n in named)
        ):
            holding = [n for n in range(len(self.headings)) if n not in taken and self.count(n, is_known)]
            named = holding or named
        if not named:
            raise self.missing("item")
        counts = {n: self.count(n, is_known) for n in named}
        most = max(counts.values())
        chosen = self._single("item", self._best("item", [n for n in named if counts[n] == most]))
        if self.headings[chosen] and self.context.rank(self.headings[chosen], "item") is None:
            self.assume("item", chosen)
        return chosen

    def quantity(self) -> int | None:
        named = self.named("quantity")
        # Forecast may head the forecast's name, but a column of errors is still the quantity's.
        fitting = [n for n in named if self.count(n, _begins_with_figure) and not self._is_flag(n)] or named
        best = self._best("quantity", fitting)
        names = {n: figure_name(self.headings[n]) for n in best}
        return self._choose(
            "quantity", [n for n, name in names.items() if not (name and name.in_base)] or best
        )

    def _is_flag(self, column: int) -> bool:
        """Open, with nothing but 0 and 1 under it."""
        name = figure_name(self.headings[column])
        if name is None or name.says_quantity:
            return False
        return all(words.yes_or_no(text_of(line.at(column))) is not None for line in self.body)

    def period(self) -> int | None:
        named, period_like = self.named("period"), self.context.period_like
        if not self.context.known.horizon and "period" not in self.context.options.columns:
            labels = self.context.labels
            fiscal = self.named("fiscal_period")
            if found := [n for n in named if self.count(n, labels.has)] or fiscal:
                return self._choose("period", self._best("period", found))
        fitting = [n for n in named if self.count(n, period_like.__getitem__)] or named
        best = self._best("period", fitting) or self._holding(
            "period", period_like.__getitem__, self._may_date
        )
        if self.context.part in (
            "demand",
            "forecast",
        ):  # Forecast Date may be the day on which the forecast was made
            best += [n for n in self.named("bucket") if n in fitting and n not in best]
        return self._choose("period", self._finest(best) if len(best) > 1 else best)

    def year(self) -> int | None:
        fiscal = () if self.context.known.horizon else self.named("fiscal_year")
        return next(iter((*self.named("year"), *fiscal)), None)

    def total(self) -> int | None:
        """The only column of a pivot table's figures is headed Total."""
        columns = self._holding(
            "quantity", looks_like_number, lambda n: vocabulary.is_total(self.headings[n], before=False)
        )
        return self._choose("quantity", columns)

    def _holding(
        self, role: str, test: Callable[[Cell], object], allowed: Callable[[int], bool]
    ) -> list[int]:
        """The columns in which most cells pass the test, unless the caller has named one."""
        columns = () if role in self.context.options.columns else filter(allowed, range(len(self.headings)))
        return [n for n in columns if 2 * self.count(n, test) > len(self._sample)]

    def _may_date(self, column: int) -> bool:
        roles = ("arrival", "other_date", "item", "quantity")
        return all(self.context.rank(self.headings[column], role) is None for role in roles)

    def assume(self, role: str, column: int) -> None:
        self.notes.warn(
            "column_assumed",
            f"column {self.name(column)} was read as the {role}; "
            f"options.reading.columns.{role} can name another.",
        )

    def missing(self, role: str) -> Exception:
        found = listing((shown(heading) for heading in self.headings if heading), most=12)
        if wanted := self.context.options.columns.get(role):
            cause = f"{self.setting(role)} is {shown(wanted)}, but no column has that heading"
        elif role == "period" and (due := self.first("arrival")) is not None:
            cause = (
                f"an order is given by the period in which it starts, but column {self.name(due)} tells when "
                "it arrives. Add the start or, where there is no lead time, name that column in "
                "options.reading.columns.period. Orders that are under way belong in receipts"
            )
        else:
            cause = f"no column of the {role} was recognised; name it in {self.setting(role)}"
        return self.notes.refusal("missing_column", f"{cause}. Row {self.header_line} has: {found}.")

    def _best(self, role: str, columns: list[int]) -> list[int]:
        ranks = {n: self.context.rank(self.headings[n], role) for n in columns}
        best = min((rank for rank in ranks.values() if rank is not None), default=None)
        return [n for n in columns if ranks[n] == best]

    def _choose(self, role: str, columns: list[int]) -> int | None:
        if not columns:
            return None
        chosen, context = self._single(role, columns), self.context
        heading = self.headings[chosen]
        is_named = role in context.options.columns or heading == role
        if not is_named and vocabulary.is_last_resort(heading, role, context.part):
            self.assume(role, chosen)
        return chosen

    def _single(self, role: str, columns: list[int]) -> int:
        first, *others = columns
        if any(line.at(n) != line.at(first) for n in others for line in self.body):
            raise self.notes.refusal(
                "ambiguous_column",
                f"each of the columns {listing(map(self.name, columns))} could be the {role}; name one in "
                f"options.reading.columns.{role}, by a heading that no other column has.",
            )
        return first

    def _finest(self, columns: list[int]) -> list[int]:
        """A date beside its own month or week says the same thing twice."""
        context, spans, year = self.context, {}, self.first("year")
        for n in columns:
            weeks = vocabulary.names_weeks(self.headings[n])
            texts = [
                with_year(text_of(line.at(n)), text_of(line.at(year)), weeks=weeks) for line in self._sample
            ]
            spans[n] = list(map(PeriodReader(texts, context.known, context.options, weeks).span, texts))
        readable = [n for n in columns if any(spans[n])]
        for n in readable:
            pairs = (pair for other in readable for pair in zip(spans[other], spans[n], strict=True))
            if all(outer.contains(inner) for outer, inner in pairs if outer and inner):
                return [n]
        return columns


def _begins_with_figure(cell: Cell) -> bool:
    """12, or 12 pcs."""
    return is_figure(cell) or looks_like_number(text_of(cell).rpartition(" ")[0])


def is_figure(cell: Cell) -> bool:
    """A number, or an error or a formula where one should be."""
    return looks_like_number(cell) or bool(broken_cell(text_of(cell)))
