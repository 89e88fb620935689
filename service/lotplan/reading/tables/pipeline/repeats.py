"""Rows that say the same again: a join gives a line once for each match, and a second run appends a table."""

from collections import Counter
from operator import itemgetter

from lotplan.reading.tables.notes import listing, rows_named
from lotplan.reading.tables.pipeline.accounting import differs_within, keys_of
from lotplan.reading.tables.pipeline.table import Table
from lotplan.reading.tables.table import Line
from lotplan.reading.tables.words import unread


def once_each(table: Table) -> list[Line]:
    """The rows that count, without the repeats that the options leave out. Suspect ones are asked about."""
    lines, rule = table.kept, table.options.repeated_rows
    if rule == "add" or table.spec.is_own(table.headings):
        return lines
    is_doubled = len(lines) > 2 and [line.cells for line in lines].count(lines[0].cells) == 2
    is_doubled = is_doubled and set(Counter(line.cells for line in lines).values()) == {2}
    has_numbers = not table.roles.keys().isdisjoint(("id", "position"))
    are_suspect = is_doubled or has_numbers or bool(rule and table.spec.adds_up)
    joined = _joined_columns(table)
    key = itemgetter(*(n for n in range(len(table.headings)) if n not in joined))
    firsts: dict[object, Line] = {}
    again = [
        line
        for line in (lines if are_suspect or joined else ())
        if (first := firsts.setdefault(key(line.cells), line)) is not line
        and (are_suspect if first.cells == line.cells else table.spec.amount(table, [line]) not in (0, 1))
    ]
    numbers = [line.number for line in again]
    if numbers and rule is None:
        but = f", but for column {listing(map(table.name, joined))}," if joined else " to the letter"
        table.ask(
            "repeated_rows",
            f"an earlier row is repeated{but} in {rows_named(numbers)}.",
            table.choice("Count such a row once", "repeated_rows", "first" if table.spec.adds_up else "last"),
            table.choice("Add them up", "repeated_rows", "add"),
        )
        return lines
    for number in numbers:
        table.warn_row("rows_filtered", "the options left out {}, the same as an earlier one.", number)
    return sorted(set(lines).difference(again)) if again else lines


def _joined_columns(table: Table) -> list[int]:
    """Those of which an item or a line may have several, such as vendors.

    Two orders or forecasts may well differ in nothing else, so these need the numbers of their lines.
    """
    headings = {n: table.headings[n] for n in table.free()}
    is_dated = "period" in table.spec.roles
    if is_dated and not ("id" in table.roles and any(map(unread.numbers_lines, headings.values()))):
        return []
    joined = [n for n, text in headings.items() if unread.has_word(text, "matters.joined")]
    if joined and table.spec.adds_up and "quantity" in table.roles:  # each may have a quantity of its own
        return [] if differs_within(table, {*keys_of(table)} - {*joined}, table.roles["quantity"]) else joined
    return joined
