"""What is still to come of a row, in the item's own unit, where several columns share in saying so."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from lotplan.reading.numbers import UnreadableError, tidy
from lotplan.reading.tables import vocabulary, words
from lotplan.reading.tables.columns import is_figure
from lotplan.reading.tables.figure_names import OPEN, FigureName, figure_name
from lotplan.reading.tables.layout import Layout
from lotplan.reading.tables.notes import listing, rows_named, values_named
from lotplan.reading.tables.quantities import EMPTY, Numbers
from lotplan.reading.tables.sieve import Sifted
from lotplan.reading.tables.table import Line, cells_of, text_of
from lotplan.reading.tables.units import is_pack, unit_in, unit_named

_PLAIN = FigureName("ordered", says_quantity=True, in_base=False, is_sure=False)


@dataclass
class FigureColumns:
    """The roles are ordered, open, delivered and cancelled."""

    own: dict[str, int] = field(default_factory=dict)  # by role, in the row's unit
    base: dict[str, int] = field(default_factory=dict)  # by role, in the unit of stock
    unusable: list[int] = field(default_factory=list)
    factor: int | None = None
    divisor: int | None = None
    is_sure: bool = False  # that they convert units, whatever the row's unit is

    @property
    def all(self) -> list[int]:
        found = (*self.own.values(), *self.base.values(), *self.unusable, self.factor, self.divisor)
        return [column for column in found if column is not None]


def find_figures(layout: Layout) -> FigureColumns:
    """A quantity that the caller names is taken as it stands, but for the other columns that they name."""
    columns, found = layout.columns, FigureColumns()
    named = columns.context.options.columns
    free = [n for n in layout.others if n not in columns.chosen and not columns.is_own_plan]
    if not layout.is_wide:
        (main,) = layout.values
        _find_roles(found, main, free, layout)
    if "factor" in named or "quantity" not in named:
        found.factor = next((n for n in columns.among("factor", free) if columns.count(n, is_figure)), None)
    if found.factor is not None:
        found.divisor = next(iter(columns.among("divisor", free)), None)
        found.is_sure |= columns.context.rank(columns.headings[found.factor], "factor") == 0
    return found


def _find_roles(found: FigureColumns, main: int, free: Sequence[int], layout: Layout) -> None:
    columns = layout.columns
    part, named = columns.context.part, columns.context.options.columns
    gone = (
        []
        if vocabulary.names_forecast(columns.headings[main])
        else words.table("figures", "gone").get(part, [])
    )
    roles = dict.fromkeys(gone, "delivered") | {"ordered": "ordered"}
    if gone:
        roles |= dict.fromkeys(OPEN, "open") | {"cancelled": "cancelled"}
    own = figure_name(columns.headings[main]) or _PLAIN
    main_role = "open" if own.kind in OPEN else "ordered"
    (found.base if own.is_sure else found.own)[main_role] = main
    if "delivered" in named:
        found.own["delivered"] = columns.among("delivered", free)[0]
    names = {
        n: name
        for n in free
        if (name := figure_name(columns.headings[n])) and _holds_figures(n, name, layout)
    }
    if part == "opening_stock":
        found.unusable = [n for n, name in names.items() if name.kind == "unusable"]
    for kind, role in roles.items():
        for n, name in names.items():
            is_wanted = "quantity" not in named or (main_role == "open" and not name.in_base)
            if name.kind == kind and is_wanted and n not in found.all:
                holder = found.base if name.in_base else found.own
                found.is_sure |= holder.setdefault(role, n) == n and name.is_sure
    found.is_sure |= own.is_sure


def _holds_figures(column: int, name: FigureName, layout: Layout) -> bool:
    """Under Cancelled or Received there may be quantities, flags or dates."""
    columns = layout.columns
    texts = {text for line in columns.body if not words.is_nothing(text := text_of(line.at(column)))}
    texts.discard(columns.headings[column])
    if name.says_quantity or not texts:
        return True
    if not all(words.yes_or_no(text) is not None for text in texts):
        is_date = columns.context.period_like
        return 2 * sum(is_figure(text.split()[0]) and not is_date[text] for text in texts) > len(texts)
    if not all(map(is_figure, texts)):
        return False
    return name.kind not in ("cancelled", "unusable", *OPEN) or _is_usable_stock(layout)


def _is_usable_stock(layout: Layout) -> bool:
    return min(layout.values) in layout.columns.named("usable_stock")


def check_ones(lines: Sequence[Line], found: FigureColumns, layout: Layout) -> None:
    """Under Received, a column of 0 and 1 may be quantities or flags."""
    columns, column = layout.columns, found.own.get("delivered")
    if column is None or "delivered" in columns.context.options.columns:
        return
    flags = {cell: words.yes_or_no(text_of(cell)) for cell in cells_of(lines, column)}
    if None in flags.values() or (figure_name(columns.headings[column]) or _PLAIN).says_quantity:
        return
    main = min(layout.values)
    for line in lines:
        if flags[line.cells[column]] and not words.yes_or_no(text_of(line.cells[main])):
            message = (
                f"the 1 under {columns.name(column)} may be one unit or a flag. Name the column in "
                f"options.reading.columns.delivered or, for flags, choose rows {columns.where(column)}."
            )
            columns.notes.fault("unknown_status", message, line.number, column)
            return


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
        self._counts_unusable = not _is_usable_stock(layout)
        self._changes: dict[str, dict[int, tuple[float, float]]] = defaultdict(
            dict
        )  # before and after, by row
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
        unusable = sum(self._number(line, n) or 0 for n in self._found.unusable) * factor
        if stated is None:
            assert ordered is not None
            gone = (
                figures.get("delivered", 0) + figures.get("cancelled", 0) + unusable * self._counts_unusable
            )
            left = ordered - gone
        else:
            left = stated
        # More may be delivered than was ordered. A return is negative throughout.
        left = tidy(min(left, 0) if (ordered or 0) < 0 else max(left, 0))
        whole = tidy(ordered if ordered is not None else stated or 0)
        if unusable:
            self._changes["unusable"][line.number] = (
                left + unusable if not self._counts_unusable else whole,
                left,
            )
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
        factor = next(ratios, abs(factor) or 1)
        scaled = {role: value * factor for role, value in own.items()}
        return base | scaled | {role: value for role, value in base.items() if value}, factor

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
