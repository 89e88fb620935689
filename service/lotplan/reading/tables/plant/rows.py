"""The rows of a plant's table as records, each of which can convert its figures and report its faults."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import Any

from lotplan.reading.errors import remedy_for, shown
from lotplan.reading.tables import words
from lotplan.reading.tables.codes import Codes
from lotplan.reading.tables.pipeline import Table, cells
from lotplan.reading.tables.pipeline.table import Wording
from lotplan.reading.tables.plant.kinds import ask_for_unit, is_named, stated_unit
from lotplan.reading.tables.plant.spec import PlantSpec
from lotplan.reading.tables.table import Line
from lotplan.reading.tables.words.currencies import SCALES, Scale, currency_in, scale_in
from lotplan.reading.tables.words.plant_headings import Heading, heading, time_unit
from lotplan.reading.tables.words.units import measure_of, priced_unit_in, ratio_in, size_ratio
from lotplan.reading.values.dates import Span
from lotplan.reading.values.numbers import tidy

HOURS = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1}


class Row(cells.Record):
    __slots__ = ("block", "periods", "spec", "table")
    table: Table
    spec: PlantSpec
    block: int  # the row that has its bill's header, where other rows share that; else 0
    periods: int  # a bit for each period in which it is valid

    def but(self, **values: Any) -> "Row":
        """A copy with other values."""
        row = Row(self | values)
        for name in (*self.__slots__, "line", "is_sound"):
            setattr(row, name, getattr(self, name))
        return row

    def heading(self, role: str) -> Heading:
        return heading(self._heading_of(role))

    def _heading_of(self, role: str) -> str:
        return self.table.headings[self.table.roles[role]] if role in self.table.roles else ""

    def fault(self, code: str, wording: Wording, role: str = "", *, correctable: bool = False) -> None:
        cell = self.get(role) if correctable else None
        self.table.fault(code, wording, self.line, self.table.roles.get(role), cell)

    def warn(self, code: str, wording: str) -> None:
        self.table.warn_row(code, wording, self.line)

    def leave_out(self, reason: str) -> None:
        self.warn("rows_left_out", f"lotplan left out {{}}, {reason}.")

    def reference(self, role: str, codes: Codes, kind: str) -> str | None:
        """The id that a cell refers to; None, with a fault, if it is empty or unknown."""
        code = self.get(role)
        if code is None:
            if self.is_sound:
                self.fault("empty_cell", f"the {role} is missing.", role)
        elif codes[code] is None:
            self.fault(f"unknown_{kind}", lambda: _unknown(kind, code, codes.ids), role, correctable=True)
        return code and codes[code]

    def size_of(self, item: str, unit: str | None) -> float:
        """How many of the item's own units one of this unit is."""
        return self.spec.setting.units.factor(item, unit, self.table.part, self.table.notes.source)

    def own_unit(self, role: str) -> str | None:
        """The unit that a quantity's cell or heading names."""
        return getattr(self.get(role), "unit", None) or ratio_in(self._heading_of(role))[0]

    def quantity(self, role: str, item: str, size: float = 1) -> Any:
        """A figure in the item's unit. `size` is that of the row's unit, which holds if it names none."""
        if getattr(self[role], "currency", None):
            self.fault("not_a_number", "this is money, where a quantity is expected.", role)
        unit = self.own_unit(role)
        return scaled(self[role], self.size_of(item, unit) if unit else size)

    def units_per(self, role: str, item: str | None) -> float | None:
        """For how many of the item's units a figure is, if its heading says: Qty per 100, Run (min/kg)."""
        if not (per := ratio_in(self._heading_of(role))[1]):
            return None
        kind, size = measure_of(per)
        if not item:
            return size
        own = None if per[0].isdigit() else size_ratio(per, self.spec.setting.units.of.get(item, ""))
        return own or (size if kind == "count" else self.size_of(item, per))

    def currency(self, role: str) -> str | None:
        scale = self._scale(role)
        named = getattr(self.get(role), "currency", None) or currency_in(scale.heading) or scale.currency
        return named or (self.get("currency") if role.endswith(("value", "unit_cost")) else None)

    def money(self, role: str) -> Any:
        rate = self.spec.setting.currencies.rate(
            self.currency(role), self.table.part, self.table.notes.source
        )
        scale = self._scale(role).name
        is_whole = scale == "cents" and getattr(self[role], "currency", None)  # £1.20 among pence
        return scaled(self[role], rate * SCALES[scale] if scale and not is_whole else rate)

    def _scale(self, role: str) -> Scale:
        if role not in self.spec.scales:
            self.spec.scales[role] = _scale_of(self.table, role) if role in self.table.roles else Scale("")
        return self.spec.scales[role]

    def price(self, role: str, item: str, size: float = 1) -> Any:
        """The plant's money for one of the item's units."""
        unit = getattr(self.get(role), "unit", None) or priced_unit_in(self._scale(role).heading)
        size = self.size_of(item, unit) if unit else size
        return scaled(
            self.money(role), max(0, 1 - self.get("discount", 0)) / self.get("price_unit", 1) / size
        )

    def hours(self, role: str, unit_role: str = "", implied: str | None = None) -> float:
        """A time, in the unit that its cell, its row, its column or the options give; else the `implied`."""
        number, unit = self.get(role, (0, None))
        if not number:
            return 0
        stated = self.get(unit_role) or self.get("time_unit")
        unit = unit or (stated and (time_unit(stated) or stated)) or _unit_of_times(self.table, role, implied)
        if unit not in HOURS:
            message = (
                f"the unit {shown(stated or unit)} is not read; give the time in seconds, minutes or hours."
            )
            self.fault("unknown_unit", message, role)
        return number * HOURS.get(unit, 0)


def _scale_of(table: Table, role: str) -> Scale:
    text = table.headings[table.roles[role]]
    scale, stated = scale_in(text), stated_unit(table, role)
    if stated == "plain_money":
        return Scale(scale.heading if priced_unit_in(scale.heading) else text)
    if stated in SCALES:
        return scale._replace(name=stated)
    if scale.is_doubtful and (role not in ("order_cost", "setup_cost") or scale.name == "cents"):
        message = f"may count money in {scale.name}, or plain money for the unit that its heading names."
        ask_for_unit(table, role, message, str(scale.name), "plain_money")
    return scale


def _unit_of_times(table: Table, role: str, implied: str | None) -> str:
    known = table.spec.time_units  # type: ignore[attr-defined]
    if role not in known:
        unit = stated_unit(table, role) or heading(table.headings[table.roles[role]]).unit
        unit = unit or table.options.time_unit or implied or ("hours" if is_named(table, role) else None)
        if unit is None:
            ask_for_unit(table, role, "does not tell the unit of its times.", "minutes", "hours", "seconds")
        known[role] = unit or "minutes"
    return known[role]


def scaled(figure: Any, factor: float) -> Any:
    if isinstance(figure, list):
        return figure if factor == 1 else [own and tidy(own * factor) for own in figure]
    return figure if factor == 1 and type(figure) in (int, float) else tidy(figure * factor)


def rows_of(table: Table, lines: Sequence[Line]) -> list[Row]:
    """A row holds for the lots that start while it is valid."""
    spec = table.spec
    assert isinstance(spec, PlantSpec)
    blocks, block, setting = {}, 0, spec.setting
    for line in table.lines if spec.filled and spec.is_marked else ():
        blocks[line.number] = block = block if line.number in spec.filled else line.number

    @cache
    def periods(first: Span | None, last: Span | None) -> int:
        return periods_between(setting.horizon.spans, first, last) if first or last else setting.always

    rows = cells.records(table, lines, Row)
    for row in rows:
        row.table, row.spec, row.block = table, spec, blocks.get(row.line, 0)
        row.periods = periods(row.get("valid_from"), row.get("valid_to"))
        if "variant" in row:
            row["item"] = row.pop("variant")
    return rows


def periods_between(spans: Sequence[Span], first: Span | None, last: Span | None) -> int:
    return sum(
        1 << t
        for t, span in enumerate(spans)
        if (first is None or first.first <= span.first) and (last is None or span.first <= last.last)
    )


def _unknown(kind: str, code: str, ids: Collection[str]) -> str:
    return f"the plant has no {kind} {shown(code)}; {remedy_for(code, ids, f'add it to the {kind}s')}."


def says(text: str | None, *keys: str) -> bool:
    """Whether a cell holds a word of a list in plant_cells.toml."""
    return text is not None and words.is_one_of(text, "plant_cells", *keys)
