"""What is still to come of a row, in the item's own unit, where several columns share in saying so."""

from collections import defaultdict
from collections.abc import Sequence

from lotplan.reading.tables.layouts.layout import Layout
from lotplan.reading.tables.notes import listing, rows_named, values_named
from lotplan.reading.tables.quantities.figure_columns import FigureColumns
from lotplan.reading.tables.quantities.numbers import EMPTY, Numbers
from lotplan.reading.tables.sieve import Sifted
from lotplan.reading.tables.table import Line, text_of
from lotplan.reading.tables.words.units import is_pack, unit_in, unit_named
from lotplan.reading.values.numbers import UnreadableError, tidy

Change = tuple[float, float]  # a quantity before and after


class Figures:
    """Rewrites each row so that its quantity is the open one, in the item's unit."""

    def __init__(self, found: FigureColumns, layout: Layout, numbers: Numbers) -> None:
        self.delivered: dict[int, float] = {}  # by row
        self._found, self._layout, self._numbers = found, layout, numbers
        self._columns = columns = layout.columns
        self._main = min(layout.values)
        self._unit, self._stock_unit = columns.first("unit"), columns.first("stock_unit")
        self._heading_unit = unit_in(columns.headings[self._main])
        self._needs_open = self._main in (found.own.get("open"), found.base.get("open"))
        self._changes: dict[str, dict[int, Change]] = defaultdict(dict)  # by kind and row
        self._is_strict = True

    def read(self, sifted: Sifted) -> tuple[list[Line], list[Line]]:
        """The rows with something to come, and the others of which something was delivered."""
        live, settled = sifted.kept, list[Line]()
        if len(self._found.all) > (not self._layout.is_wide) or "open" in self._found.own:
            live = []
            for line in sifted.kept:
                rewritten, is_live = self._rewritten(line)
                (live if is_live else settled).append(rewritten)
        self._is_strict = False  # a row that is left out is refused for nothing
        for lines, is_done in ((sifted.delivered, True), (sifted.left_out, False)):
            for line in () if self._layout.is_wide else lines:
                self.delivered[line.number] = _delivered(self._figures(line)[0], is_done=is_done)
                settled.append(line)
        self._tell(sifted.kept)
        return live, [line for line in settled if self.delivered.get(line.number)]

    def _rewritten(self, line: Line) -> tuple[Line, bool]:
        figures, factor = self._figures(line)
        if self._layout.is_wide:
            return self._scaled(line, factor), True
        ordered, stated = figures.get("ordered"), figures.get("open")
        if stated is None and (ordered is None or (self._needs_open and not self._has("delivered"))):
            return line, True  # to be refused, where its cell is read
        whole = tidy(stated or 0 if ordered is None else ordered)
        unusable = sum(self._number(line, n) or 0 for n in self._found.unusable) * factor
        gone = figures.get("delivered", 0) + figures.get("cancelled", 0)
        left = whole - gone - unusable * self._found.includes_unusable if stated is None else stated
        # More may be delivered than was ordered. A return is negative throughout.
        left = tidy(min(left, 0) if (ordered or 0) < 0 else max(left, 0))
        if unusable:
            before = whole if self._found.includes_unusable else whole + unusable
            self._changes["unusable"][line.number] = before, left
        elif left != whole:
            self._changes["open"][line.number] = whole, left
        if factor != 1:
            self._changes["converted"][line.number] = left / factor, left
            line = self._in_stock_unit(line)
        between = whole - left - figures.get("cancelled", 0)
        self.delivered[line.number] = figures.get("delivered", max(between, 0) if stated is not None else 0)
        return line.having(self._main, float(left)), bool(left) or not self._columns.context.is_dated

    def _scaled(self, line: Line, factor: float) -> Line:
        if factor == 1:
            return line
        cells, before = list(line.cells), 0.0
        for column in self._layout.values:
            if isinstance(quantity := self._numbers[cells[column]], float):
                cells[column], before = float(tidy(quantity * factor)), before + quantity
        self._changes["converted"][line.number] = before, before * factor
        return self._in_stock_unit(Line(line.number, tuple(cells)))

    def _in_stock_unit(self, line: Line) -> Line:
        return line if self._unit is None else line.having(self._unit, line.at(self._stock_unit))

    def _has(self, role: str) -> bool:
        return role in self._found.own or role in self._found.base

    def _figures(self, line: Line) -> tuple[dict[str, float], float]:
        """By role in the item's unit, and how many of those one unit of the row is."""
        own, base = (
            {role: value for role, n in columns.items() if (value := self._number(line, n)) is not None}
            for columns in (self._found.own, self._found.base)
        )
        if not self._converts(line):
            return (base if self._found.is_sure else {}) | own, 1
        ratios = (abs(base[role] / own[role]) for role in base if base[role] and own.get(role))
        factor = (self._number(line, self._found.factor) or 0) / (
            self._number(line, self._found.divisor) or 1
        )
        factor = next(ratios, abs(factor))
        if not factor:
            self._refuse_mixture(line, own, base)
            factor = 1
        scaled = {role: value * factor for role, value in own.items()}
        return base | scaled | {role: value for role, value in base.items() if value}, factor

    def _refuse_mixture(self, line: Line, own: dict[str, float], base: dict[str, float]) -> None:
        """Pieces cannot be taken from boxes of an unknown size."""
        in_packs = is_pack(unit_named(text_of(line.at(self._unit))))
        if (
            self._is_strict
            and in_packs
            and not self._has("open")
            and any(own.values())
            and any(base.values())
        ):
            message = "the row has figures in packs and in the unit of stock; add a conversion factor."
            self._columns.notes.fault("mixed_units", message, line.number, self._unit)

    def _converts(self, line: Line) -> bool:
        if not self._found.base and self._found.factor is None:
            return False
        context = self._columns.context
        unit = self._heading_unit or unit_named(text_of(line.at(self._unit)))
        planned = context.known.units.get(context.codes[line.at(self._layout.item)] or "")
        wanted = unit_named(planned or text_of(line.at(self._stock_unit)))
        if unit and wanted:
            return unit != wanted
        return self._found.is_sure or is_pack(unit)

    def _number(self, line: Line, column: int | None) -> float | None:
        value = EMPTY if column is None else self._numbers[line.cells[column]]
        if not isinstance(value, UnreadableError):
            return value
        if value is not EMPTY and self._is_strict and column is not None:
            self._columns.notes.unreadable(value, line.number, column)
        return None

    def _tell(self, lines: Sequence[Line]) -> None:
        found, notes = self._found, self._columns.notes
        figures = found.own | found.base

        def told(change: str, by: Sequence[int | None]) -> tuple[str, str, float, float]:
            changes = self._changes[change]
            before, after = map(sum, zip(*changes.values(), strict=True))
            names = listing(self._columns.name(n) for n in dict.fromkeys(by) if n is not None)
            return rows_named(list(changes)), names, before, after

        if "open" in self._changes:
            by = (
                [figures["open"]]
                if "open" in figures
                else [figures.get("delivered"), figures.get("cancelled")]
            )
            rows, names, before, after = told("open", by)
            message = f"by column {names}, only {after:.10g} of {before:.10g} is still open in {rows}."
            notes.warn("open_quantity", message, tidy(before - after))
        if "unusable" in self._changes:
            rows, names, before, after = told("unusable", found.unusable)
            message = f"by column {names}, {before - after:.10g} in {rows} cannot be used, and is left out."
            notes.warn("stock_unusable", message, tidy(before - after))
        if "converted" in self._changes:
            rows, names, before, after = told(
                "converted", [*found.base.values()] or [found.factor, found.divisor]
            )
            units = {line.at(self._unit) for line in lines if line.number in self._changes["converted"]} - {
                ""
            }
            unit = f" in {values_named(units)}" if units else ""
            message = (
                f"by column {names}, {before:.10g}{unit} in {rows} is {after:.10g} in the unit of stock."
            )
            notes.warn("unit_converted", message, tidy(after))


def _delivered(figures: dict[str, float], *, is_done: bool) -> float:
    """Of a row that is left out."""
    if "delivered" in figures or not is_done:
        return figures.get("delivered", 0)
    return max(figures.get("ordered", 0) - figures.get("cancelled", 0), 0)
