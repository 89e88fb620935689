"""What is still to come of each row, in its item's own unit, where several columns share in saying so."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import repeat

from lotplan.reading.tables import words
from lotplan.reading.tables.notes import listing, rows_named, values_named
from lotplan.reading.tables.pipeline import cells
from lotplan.reading.tables.pipeline.table import Table
from lotplan.reading.tables.quantities.columns import name_of_quantity, stock_is
from lotplan.reading.tables.quantities.context import Context
from lotplan.reading.tables.table import Cell, Line, Percentage, cells_of, text_of
from lotplan.reading.tables.words.currencies import currency_in
from lotplan.reading.tables.words.figure_names import OPEN, figure_name
from lotplan.reading.tables.words.units import (
    is_pack,
    known_unit,
    size_ratio,
    unit_among,
    unit_in,
    unit_named,
)
from lotplan.reading.values.numbers import UnreadableError, looks_like_number, tidy

OF_A_ROW = ("ordered", "open", "delivered", "cancelled")
"""Each is a role in the row's unit and, after "base_", one in the unit of stock."""

NUMERIC = (
    *("quantity", *OF_A_ROW, *(f"base_{role}" for role in OF_A_ROW)),
    *("share_delivered", "unusable", "allocated", "factor", "divisor"),
)

Figure = float | None

_RATIOS = ("share_delivered", "factor", "divisor")
_WITH_UNIT = re.compile(r"(.{0,30}\d-?)\s*([^\W\d_][^\d]{0,20})")
_EMPTY = UnreadableError("empty_cell", "the quantity is missing; write 0 if there is none.")
_TOLD = {
    "open_quantity": "only {after} of {before} is still open in {rows}",
    "stock_unusable": "{change} in {rows} cannot be used, and is left out",
    "stock_allocated": "{change} in {rows} is allocated, and counts, since its orders are demand",
    "unit_converted": "{before} in {rows} is {after} in the unit of stock",
}


def split_unit(text: str, context: Context) -> tuple[str, str]:
    """The number and the unit of a cell such as 12 kg."""
    match = None if text[-1:].isdigit() else _WITH_UNIT.fullmatch(text)
    if (
        match
        and looks_like_number(match[1])
        and (known_unit(match[2]) or unit_named(match[2]) in context.own_units)
    ):
        return match[1], match[2]
    return text, ""


class Figures:
    def __init__(self, table: Table, context: Context) -> None:
        self._table, self._context, self._units = table, context, context.known.units
        self._read, self._name = cells.number(table), name_of_quantity(table)
        self._roles = {n: use for n, use in table.uses.items() if use in NUMERIC}
        main = table.roles.get("quantity")
        if main is not None:
            self._roles[main] = "base_" * self._name.is_sure + (
                "open" if self._name.kind in OPEN else "ordered"
            )
        self._heading_units = {n: self._unit_above(n) for n in (*self._roles, *table.across)}
        self._unit_in = cache(
            lambda cell: split_unit(cell.strip(), context)[1] if isinstance(cell, str) else ""
        )
        in_base = (
            figure_name(table.headings[n]) for n, role in self._roles.items() if role.startswith("base_")
        )
        self._is_sure = any(name is None or name.is_sure for name in in_base) or (
            "factor" in table.roles and context.rank(table.headings[table.roles["factor"]], "factor") == 0
        )
        self._row_factors = cache(self._factors_of_row)
        self._changes: dict[str, dict[int, tuple[float, float]]] = defaultdict(dict)  # by warning and row

    def across(self, lines: Sequence[Line], items: Sequence[str], column: int) -> list[float]:
        """The quantities in one column of a wide table, where an empty cell is 0."""
        values = {column: self._numbers(lines, column, is_strict=True)}
        factors = self._factors(lines, items, values, is_strict=True)[column]
        self._note_conversion(
            lines, found := [(v or 0) * f for v, f in zip(values[column], factors, strict=True)], factors
        )
        return found

    def of_rows(self, lines: Sequence[Line], items: Sequence[str]) -> tuple[list[float], list[float]]:
        """Of each row of a long table: what is still to come, and what has been delivered."""
        table, main = self._table, self._table.roles["quantity"]
        figures, factors = self._figures(lines, items, is_strict=True)
        has_others = "open" in table.roles or (self._name.kind in OPEN and "delivered" in figures)
        for line in () if has_others else _saying_nothing(lines, main):
            table.unreadable(_EMPTY, line.number, main, line.cells[main])
        if figures.keys() == {"ordered"}:
            left, delivered = [own or 0 for own in figures["ordered"]], [0.0] * len(lines)
        else:
            roles = (figures.get(role, repeat(None)) for role in (*OF_A_ROW, "unusable", "allocated"))
            both = list(map(self._left, lines, *roles))
            left, delivered = [own[0] for own in both], [own[1] for own in both]
        self._note_conversion(lines, left, factors)
        return left, delivered

    def delivered(self, lines: Sequence[Line], items: Sequence[str], *, is_done: bool) -> list[float]:
        """Of rows that are left out, and so refused for nothing. `is_done` ones say that they have gone."""
        figures = self._figures(lines, items, is_strict=False)[0]
        roles = (figures.get(role, [None] * len(lines)) for role in ("ordered", "cancelled", "delivered"))
        return [
            max((ordered or 0) - (cancelled or 0), 0) * is_done if gone is None else gone
            for ordered, cancelled, gone in zip(*roles, strict=True)
        ]

    def tell(self) -> None:
        """Warn of what the further columns changed."""
        table = self._table
        by = {
            "open_quantity": ("open", "delivered", "share_delivered", "cancelled"),
            "stock_unusable": ("unusable",),
            "stock_allocated": ("allocated",),
            "unit_converted": ("unit", "factor", "divisor", "base_ordered", "base_open"),
        }
        for code, changes in self._changes.items():
            before, after = map(sum, zip(*changes.values(), strict=True))
            columns = [
                n for n, use in (table.uses | self._roles).items() if use in by[code] or use[5:] in by[code]
            ]
            units = {own.at(table.roles.get("unit")) for own in table.kept if own.number in changes} - {""}
            unit = f" in {values_named(units)}" if units and code == "unit_converted" else ""
            said = _TOLD[code].format(
                before=f"{before:.10g}{unit}",
                after=f"{after:.10g}",
                change=f"{abs(before - after):.10g}",
                rows=rows_named(list(changes)),
            )
            cause = f"by column {listing(map(table.name, columns))}, " if columns else ""
            table.notes.warn(
                code, f"{cause}{said}.", tidy(after if code == "unit_converted" else abs(before - after))
            )

    def _left(
        self,
        line: Line,
        ordered: Figure,
        stated: Figure,
        delivered: Figure,
        cancelled: Figure,
        unusable: Figure,
        allocated: Figure,
    ) -> tuple[float, float]:
        whole = (stated or 0) if ordered is None else ordered
        left = whole - (cancelled or 0) - (delivered or 0) if stated is None else stated
        if left != whole or (ordered is None and left < 0):
            # More may be delivered than was ordered. A return is negative throughout.
            left = tidy(min(left, 0) if (ordered or 0) < 0 else max(left, 0))
            self._changes["open_quantity"][line.number] = whole, left
        if delivered is None:
            delivered = 0 if stated is None else max(whole - left - (cancelled or 0), 0)
        if allocated:
            self._changes["stock_allocated"][line.number] = left, (left := tidy(left + allocated))
        if unusable:
            is_apart = stock_is(self._table, "usable_stock") and not self._table.is_named("unusable")
            before = left + unusable * is_apart
            self._changes["stock_unusable"][line.number] = before, (left := tidy(max(before - unusable, 0)))
        return left, delivered

    def _note_conversion(
        self, lines: Sequence[Line], quantities: Sequence[float], factors: Sequence[float]
    ) -> None:
        for line, quantity, factor in (
            zip(lines, quantities, factors, strict=True) if set(factors) - {1} else ()
        ):
            if quantity and factor not in (0, 1):
                before, after = self._changes["unit_converted"].get(line.number, (0, 0))
                self._changes["unit_converted"][line.number] = before + quantity / factor, after + quantity

    def _numbers(self, lines: Sequence[Line], column: int, *, is_strict: bool) -> list[Figure]:
        read = self._share_reader(column) if self._roles.get(column) == "share_delivered" else self._read
        values = cells.typed(self._table, lines, column, read, is_strict=is_strict)
        return [own if type(own) is float else None for own in values]

    def _share_reader(self, column: int) -> Callable[[Cell], Figure]:
        """A share is in per cent if its cell or its heading says so, or if any is far above 1."""
        table = self._table
        is_per_cent = "%" in table.headings[column] or any(
            table.figure(cell) > 1.5 for cell in cells_of(table.lines, column) if "%" not in str(cell)
        )

        def read(cell: Cell) -> Figure:
            share = self._read(cell.rstrip(" %") if isinstance(cell, str) else cell)
            is_scaled = "%" in str(cell) or (is_per_cent and not isinstance(cell, Percentage))
            return share and share / (100 if is_scaled else 1)

        return read

    def _figures(
        self, lines: Sequence[Line], items: Sequence[str], *, is_strict: bool
    ) -> tuple[dict[str, list[Figure]], list[float]]:
        """By role, each row's figure in its item's unit; and how many of those one of its quantity is."""
        values = {n: self._numbers(lines, n, is_strict=is_strict) for n in self._roles}
        quantities = {n: own for n, own in values.items() if self._roles[n] not in _RATIOS}
        factors, figures = (
            self._factors(lines, items, quantities, is_strict=is_strict),
            dict[str, list[Figure]](),
        )
        # ERPs round a figure in the row's unit, so that in the unit of stock comes last, and wins unless 0.
        for n in sorted(quantities, key=lambda n: self._roles[n].startswith("base_")):
            role, own = self._roles[n].removeprefix("base_"), quantities[n]
            if set(factors[n]) - {1}:
                own = [None if v is None or not f else v * f for v, f in zip(own, factors[n], strict=True)]
            if role in figures:
                pairs = zip(figures[role], own, strict=True)
                own = [
                    b or (b if a is None else a) if role in OF_A_ROW else (a or 0) + (b or 0)
                    for a, b in pairs
                ]
            figures[role] = own
        if (column := self._table.roles.get("share_delivered")) is not None and "ordered" in figures:
            pairs = zip(figures["ordered"], values[column], strict=True)
            figures.setdefault("delivered", [(ordered or 0) * (share or 0) for ordered, share in pairs])
        return figures, factors[self._table.roles["quantity"]]

    def _factors(
        self,
        lines: Sequence[Line],
        items: Sequence[str],
        values: Mapping[int, list[Figure]],
        *,
        is_strict: bool,
    ) -> dict[int, list[float]]:
        """By column and row, the item's units in one of the cell's; 0 for a figure that is not to be used."""
        table, first = self._table, next(iter(values))
        main = table.roles.get("quantity", first)
        units = (
            [self._heading_units[main]] * len(lines)
            if self._heading_units[main]
            else self._texts(lines, "unit")
        )
        own, base = [1.0] * len(lines), [float(self._is_sure)] * len(lines)
        has_base = any(role.startswith("base_") for role in self._roles.values())
        if has_base or any(units) or not {"stock_unit", "factor"}.isdisjoint(table.roles):
            counts = [is_strict and any(row) for row in zip(*values.values(), strict=True)]
            stated = self._stated(lines, values)
            both = list(
                map(self._row_factors, items, units, self._texts(lines, "stock_unit"), stated, counts)
            )
            own, base = [pair[0] for pair in both], [pair[1] for pair in both]
        factors = {}
        for n in values:
            factors[n] = base if self._roles.get(n, "").startswith("base_") else own
            if self._heading_units[n] or any(map(self._unit_in, cells_of(lines, n))):
                named = (self._unit_in(line.cells[n]) or self._heading_units[n] for line in lines)
                factors[n] = [
                    self._size(item, unit, is_strict=is_strict)
                    if unit_named(unit) not in ("", unit_named(of_row))
                    else factor
                    for item, unit, of_row, factor in zip(items, named, units, factors[n], strict=True)
                ]
        return factors

    def _texts(self, lines: Sequence[Line], role: str) -> list[str]:
        column = self._table.roles.get(role)
        return [""] * len(lines) if column is None else cells.typed(self._table, lines, column, text_of)

    def _unit_above(self, column: int) -> str:
        """The unit that a column's heading, a row beside that, or a title names."""
        table = self._table
        if (unit := unit_in(table.headings[column])) or "unit" in table.roles:
            return unit or ""
        beside = (text_of(line.at(column)) for line in (*table.titles[-1:], *table.body[:1]))
        named = [None if column in table.across else unit_among(table.headings[column])]
        named += (known_unit(text) for text in beside if text[:1].isalpha())
        for title in (text_of(cell) for line in table.titles for cell in line.cells[:3]):
            named += unit_in(title), unit_among(title.partition("(")[2])
            named.append(currency_in(title) if table.across else None)  # a forecast of turnover
        return next(filter(None, named), "")

    def _stated(self, lines: Sequence[Line], values: Mapping[int, list[Figure]]) -> list[float]:
        """How many units of stock each row says that one of its own is; 0 if it does not."""
        table, stated = self._table, [0.0] * len(lines)
        if (factor := table.roles.get("factor")) is not None:
            divisor = table.roles.get("divisor")
            stated = [
                abs(table.figure(own.cells[factor]) / (table.figure(own.at(divisor)) or 1)) for own in lines
            ]
        by_role = {self._roles.get(n): own for n, own in values.items()}
        for role in reversed(OF_A_ROW):
            if role in by_role and f"base_{role}" in by_role:
                rows = zip(by_role[role], by_role[f"base_{role}"], stated, strict=True)
                stated = [abs(base / own) if own and base else other for own, base, other in rows]
        return stated

    def _factors_of_row(
        self, item: str, unit: str, stock_unit: str, stated: float, counts: bool
    ) -> tuple[float, float]:
        """The item's units in one of the row's unit, and in one of the unit of stock."""
        wanted = self._units.of.get(item) or stock_unit
        is_same = bool(unit and wanted) and unit_named(unit) == unit_named(wanted)
        is_needed = not size_ratio(unit, wanted) if unit and wanted else is_pack(unit)
        if stated and not is_same and (self._is_sure or is_needed):
            size = self._size(item, stock_unit, is_strict=counts)
            return stated * size, size
        if self._name.is_sure and not any(role in OF_A_ROW for role in self._roles.values()):
            return 1, self._size(item, stock_unit, is_strict=counts)
        size = self._size(item, unit or stock_unit, is_strict=counts)
        if not self._is_sure:  # Stock Qty may be what is on hand
            return size, 0
        return size, size / stated if stated else self._size(item, stock_unit, is_strict=counts)

    def _size(self, item: str, unit: str, *, is_strict: bool) -> float:
        """Only of rows that count, and of the plant's own items, is an unknown unit asked about."""
        if is_strict and item in self._context.known.items:
            return self._units.factor(item, unit, self._table.part, self._table.notes.source)
        return (item in self._units.of and self._units.known_factor(item, unit)) or 1


def _saying_nothing(lines: Sequence[Line], column: int) -> list[Line]:
    blanks = {
        cell
        for cell in cells_of(lines, column)
        if words.is_nothing(text := text_of(cell)) and text not in cells.DASHES
    }
    return [line for line in lines if line.cells[column] in blanks] if blanks else []
