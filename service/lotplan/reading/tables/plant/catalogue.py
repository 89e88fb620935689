"""The items of one site, as the other tables look them up."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property

from lotplan.reading.errors import shown
from lotplan.reading.graphs import reached
from lotplan.reading.tables.codes import Codes
from lotplan.reading.tables.plant.items import BUY, MAKE, SUBCONTRACTED, read_items
from lotplan.reading.tables.plant.rows import Row
from lotplan.reading.tables.words.units import PIECES, unit_named


class Catalogue:
    def __init__(
        self, rows: Sequence[Row], inactive: Sequence[Row], others: Collection[str], site: str | None
    ) -> None:
        """`others` are all codes of the table, also of other sites and of rows that the options leave out."""
        self.items, self.site = read_items(rows), site
        self._inactive = {row["item"]: row for row in inactive if "item" in row}
        names = {id_: item["name"] for id_, item in self.items.items() if "name" in item}
        self.codes = Codes([*self.items, *others], is_csv=False, names=names)
        self._variants: dict[str, list[str]] = defaultdict(list)  # by their product's name: Table (Oak)
        for id_, name in names.items():
            self._variants[name.partition(" (")[0]].append(id_)

    def learn_from(self, lines: Sequence[Row]) -> list[str]:
        """Takes back the inactive items that a bill of an active one needs, and returns them.

        An item without a unit is counted in pieces if all its lines are.
        """
        uses: dict[str | None, set[str]] = defaultdict(set)  # by item or by a bill's number
        units: dict[str, dict[str, str]] = defaultdict(dict)
        for line in (line for line in lines if "component" in line):
            component = self.codes[line["component"]] or line["component"]
            uses[self.codes[line["item"]] if "item" in line else line.get("number")].add(component)
            if unit := unit_named(line.get("unit", "")):
                units[component][unit] = line["unit"]

        def components(owner: str) -> set[str]:
            row = self.items.get(owner) or self._inactive.get(owner)
            return uses[owner] | uses[row.get("bom_number", "") if row else ""]

        used = reached(self.items, components) if self._inactive else set()
        needed = read_items(
            row for id_, row in self._inactive.items() if id_ in used and id_ not in self.items
        )
        self.items |= needed
        for id_, item in self.items.items():
            if "unit" not in item and units[id_].keys() == {PIECES}:
                item["unit"] = item.spec.setting.units.of[id_] = units[id_][PIECES]
        return list(needed)

    def owners(self, row: Row, role: str = "item") -> list[str]:
        """The items whose bill, routing or offer a row belongs to: one, or all variants of a product."""
        if role in row and not self.codes[row[role]] and row[role] in self._variants:
            return self._variants[row[role]]
        item = self.named_by(row, role)
        if item and self.site and "site" not in row and row.table.part != "suppliers":
            supply = self.items[item]["supply"]  # another site may make what this one buys or receives
            return [item] * (
                supply.isdisjoint((BUY, "transfer")) or not supply.isdisjoint((MAKE, SUBCONTRACTED))
            )
        return [item] if item else []

    def named_by(self, row: Row, role: str) -> str | None:
        """The item in a cell. None if the row is faulty, or the item is unknown or left out."""
        if role in row and row.table.options.unknown_items == "skip" and not self.codes[row[role]]:
            row.warn("unknown_item", "lotplan left out {}, since the plant has no such item.")
            return None
        item = row.reference(role, self.codes, "item")
        if item is None or item in self.items:
            return item
        if role not in ("item", "number"):
            cause = f"the site {shown(self.site)} has no" if self.site else "the options leave out the"
            row.fault("unknown_item", f"{cause} item {shown(item)}; add it, or leave out this row.", role)
        elif not self.site or "site" in row:
            row.leave_out("of items that are left out themselves")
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

    def users_of(self, number: str, part: str) -> list[str]:
        """The items that name a bill's or routing's number. Where none names any, it is an item's own."""
        if self.by_number[part]:
            return self.by_number[part].get(number, [])
        return [item] if (item := self.codes[number]) in self.items and item else []

    def having_only(self, lapsed: Sequence[Row], valid: Collection[object]) -> set[str]:
        """The items with rows of a bill or routing, none of which is valid within the horizon."""
        named = {self.codes[row["item"]] for row in lapsed if "item" in row}
        named |= {
            own
            for row in lapsed
            if "item" not in row
            for own in self.users_of(row.get("number", ""), row.table.part)
        }
        return {item for item in named if item in self.items and item not in valid and item}


def own_first(rows: Sequence[Row], item: str, catalogue: Catalogue) -> list[Row]:
    """A variant's own rows, or else its product's."""
    return [row for row in rows if catalogue.codes[row.get("item", "")] == item] or list(rows)
