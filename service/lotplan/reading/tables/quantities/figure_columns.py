"""The columns that say what a row's quantity is: ordered, delivered, blocked, or a pack's size."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lotplan.reading.tables import words
from lotplan.reading.tables.headings.columns import is_figure
from lotplan.reading.tables.layouts.layout import Layout
from lotplan.reading.tables.table import Line, cells_of, text_of
from lotplan.reading.tables.words import vocabulary
from lotplan.reading.tables.words.figure_names import OPEN, FigureName, figure_name
from lotplan.reading.tables.words.units import unit_in

_PLAIN = FigureName("ordered", says_quantity=True, in_base=False, is_sure=False)


@dataclass
class FigureColumns:
    """The roles are ordered, open, delivered and cancelled."""

    own: dict[str, int] = field(default_factory=dict)  # by role, in the row's unit
    base: dict[str, int] = field(default_factory=dict)  # by role, in the unit of stock
    unusable: list[int] = field(default_factory=list)
    includes_unusable: bool = True
    factor: int | None = None
    divisor: int | None = None
    is_sure: bool = False  # that they convert units, whatever the row's unit is

    @property
    def tells_open(self) -> bool:
        return not {"open", "delivered"}.isdisjoint((*self.own, *self.base))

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
    has_unit = columns.named("unit") or unit_in(columns.headings[min(layout.values)])
    for column in columns.among("factor", free) if "factor" in named or "quantity" not in named else ():
        is_sure = columns.context.rank(columns.headings[column], "factor") == 0
        if (is_sure or has_unit) and columns.count(column, is_figure):
            found.factor, found.divisor = column, next(iter(columns.among("divisor", free)), None)
            found.is_sure |= is_sure
            break
    return found


def _find_roles(found: FigureColumns, main: int, free: Sequence[int], layout: Layout) -> None:
    columns = layout.columns
    part, named = columns.context.part, columns.context.options.columns
    is_forecast = vocabulary.names_forecast(columns.headings[main])  # what was shipped beside it is history
    gone = [] if is_forecast else words.table("figures", "gone").get(part, [])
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
        found.includes_unusable = not _is_usable_stock(layout)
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
        dates = {text for text in texts if len(text) > 4 and columns.context.period_like[text]}
        return 2 * sum(is_figure(text.split()[0]) for text in texts - dates) > len(texts)
    if not all(map(is_figure, texts)):
        return False
    return name.kind not in ("cancelled", "unusable", *OPEN) or _is_usable_stock(layout)


def _is_usable_stock(layout: Layout) -> bool:
    heading = layout.columns.headings[min(layout.values)]
    return words.is_one_of(heading.partition("(")[0], "figures", "usable_stock")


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
