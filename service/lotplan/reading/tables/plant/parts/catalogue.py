"""The items, as the other tables look them up."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from lotplan.reading.errors import shown
from lotplan.reading.tables.codes import Codes, code_in
from lotplan.reading.tables.plant.columns.table import PlantTable, Record
from lotplan.reading.tables.plant.parts.items import read_items, settle_item
from lotplan.reading.tables.words.units import size_ratio, unit_named

_SKIP = ' To leave such rows out, set options.reading.{}.unknown_items to "skip".'


class Catalogue:
    def __init__(self, table: PlantTable) -> None:
        self._table = table
        self.items, inactive = read_items(table)
        self.inactive = dict.fromkeys(inactive)
        self.codes = Codes([*self.items, *inactive], is_csv=False)

    def learn_from(self, lines: Sequence[Record]) -> list[str]:
        """Takes back the inactive items that a bill of an active one needs, and returns them.

        An item without a unit gets that of its lines, if they agree.
        """
        uses: dict[str | None, set[str]] = defaultdict(set)  # by item or by a bill's number
        units: dict[str | None, dict[str, str]] = defaultdict(dict)
        for line in (line for line in lines if "component" in line):
            component = self.codes[line["component"]] or line["component"]
            uses[self.codes[line["item"]] if "item" in line else line.get("number")].add(component)
            if unit := unit_named(line.get("unit", "")):
                units[component][unit] = line["unit"]
        roles, rows = self._table.roles, self._table.lines
        numbers = {code_in(row.at(roles["item"])): code_in(row.at(roles.get("bom_number"))) for row in rows}
        reached, waiting = set(self.items), list(self.items)
        while waiting:
            owner = waiting.pop()
            found = (uses[owner] | uses.get(numbers.get(owner, ""), set())) - reached
            reached |= found
            waiting += found
        needed = self._table.revived(reached & self.inactive.keys())
        for record in needed:
            self.items.setdefault(record["item"], settle_item(record, self._table))
            self.inactive.pop(record["item"], None)
        for id_, item in self.items.items():
            if len(units[id_]) == 1:
                item.setdefault("unit", *units[id_].values())
        return [record["item"] for record in needed]

    def named_by(self, table: PlantTable, record: Record, role: str = "item") -> str | None:
        """The item of a row. None if the row is faulty, or its item is unknown or left out."""
        if role in record and table.options.unknown_items == "skip" and not self.codes[record[role]]:
            table.warn("unknown_item", "lotplan left out {}, since the plant has no such item.", record)
            return None
        item = table.reference(record, role, self.codes, "item", _SKIP.format(table.part))
        if item is None or item in self.items:
            return item
        if role == "component":
            message = f"options.reading.where leaves {shown(item)} out; keep it, or leave out this row."
            table.fault("unknown_item", message, record, role, shown(item))
            return None
        table.warn("rows_left_out", "lotplan left out {}, of items that are left out themselves.", record)
        return None

    @cached_property
    def by_number(self) -> dict[str, dict[str, list[str]]]:
        """For bills and for routings, the items that name each number."""
        found = {"bom": defaultdict[str, list[str]](list), "routing": defaultdict[str, list[str]](list)}
        for id_, item in self.items.items():
            for part, users in found.items():
                if number := item.get(f"{part}_number"):
                    users[number].append(id_)
        return {part: dict(users) for part, users in found.items()}

    def units_in(self, item: str, unit: str | None, table: PlantTable, record: Record) -> float:
        """How many of the item's own units one of the row's is."""
        own = self.items[item].get("unit") if item in self.items else None
        if not (unit and own and unit_named(unit) and unit_named(own)) or unit_named(unit) == unit_named(own):
            return 1
        if ratio := size_ratio(unit, own):
            table.warn(
                "unit_converted", f"in {{}}, {shown(unit)} was converted to the item's {shown(own)}.", record
            )
        else:
            message = (
                "the unit in {} is not the item's own, and no factor is given; it was taken as the item's."
            )
            table.warn("unit_differs", message, record)
        return ratio or 1
