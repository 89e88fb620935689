"""What bills and routings share: rows that form a list, of which an item may have several."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from lotplan.reading import limits
from lotplan.reading.errors import pointer, shown, too_large
from lotplan.reading.tables.notes import values_named
from lotplan.reading.tables.plant.columns.table import PlantTable, Record


@dataclass
class Listing:
    """The rows of one bill or routing."""

    label: str | None  # what tells it from the item's others
    records: list[Record] = field(default_factory=list)

    def header(self, role: str) -> Record | None:
        """The first row that tells this of the whole list."""
        return next((record for record in self.records if role in record), None)

    def says(self, role: str) -> object:
        return next((record[role] for record in self.records if role in record), None)


def check_lines(count: int, part: str) -> None:
    """Lists that many items share, and phantoms, can make far more lines than a table has rows."""
    if count > limits.MAX_LINES:
        raise too_large(pointer(part), count, "or more components and operations", limits.MAX_LINES)


def label_of(record: Record) -> str | None:
    return (
        record.get("source")
        or record.get("alternative")
        or (record.get("number") if "item" in record else None)
    )


def listings_of(table: PlantTable, records: Iterable[Record]) -> list[Listing]:
    """One owner's lists: the default one if it has that, and of each the version that is asked for."""
    found: dict[tuple[str | None, int], Listing] = {}
    for record in records:
        label = label_of(record)
        found.setdefault((label, record.block), Listing(label)).records.append(record)
    listings = list(found.values())
    if any(listing.says("is_default") for listing in listings):
        for record in (r for listing in listings if not listing.says("is_default") for r in listing.records):
            table.warn("rows_left_out", "lotplan left out {}, as the item has a default beside them.", record)
        listings = [listing for listing in listings if listing.says("is_default")]
    if "version" in table.roles:
        _keep_one_version(table, listings)
    return [listing for listing in listings if listing.records]


def _keep_one_version(table: PlantTable, listings: list[Listing]) -> None:
    """Of versions that are valid together, the first in `where` holds."""
    column, by_label = table.roles["version"], defaultdict[str | None, list[Listing]](list)
    for listing in listings:
        by_label[listing.label].append(listing)
    for own in by_label.values():
        periods: dict[str, int] = defaultdict(int)
        for record in (record for listing in own for record in listing.records):
            periods[record.get("version", "")] |= record.periods
        together = 0
        for valid in periods.values():
            together |= valid
        if sum(valid.bit_count() for valid in periods.values()) == together.bit_count():
            continue
        wanted = next((text for text in table.columns.chosen.get(column, ()) if text in periods), None)
        if wanted is None:
            owner = own[0].records[0].get("item") or own[0].records[0].get("number")
            message = (
                f"{shown(owner)} has the versions {values_named(periods)}. List those to be read, the "
                f"preferred first, {table.columns.where(column)}."
            )
            table.fault("ambiguous_rows", message, own[0].records[0], "version")
        for listing in own:
            listing.records = [r for r in listing.records if r.get("version", "") == (wanted or "")]
