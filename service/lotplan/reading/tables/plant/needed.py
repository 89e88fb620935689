"""Finds the rows of a large plant that may be needed, before the costly work of typing and joining them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache

from lotplan.reading.graphs import reached
from lotplan.reading.tables.codes import code_in
from lotplan.reading.tables.pipeline import Table
from lotplan.reading.tables.pipeline.table import HEADER_WITHIN
from lotplan.reading.tables.plant.rows import says
from lotplan.reading.tables.table import Cell, Line, cells_of, text_of
from lotplan.reading.tables.words.vocabulary import rank

_OWNERS = ("item", "variant", "number", "by_product")
_INPUTS = (*_OWNERS, "component", "bom_number", "routing_number", "successor", "transfer_from")


def needed_lines(tables: Mapping[str, Sequence[Table]], mentioned: Iterable[Cell]) -> dict[Table, set[int]]:
    """By table, the numbers of the rows that the mentioned codes and names lead to. It errs towards too many.

    A row is needed if one of its owners is, and then so are all its inputs.
    """
    key = cache(_key)
    found: dict[Table, set[int]] = {}
    owned: dict[str, list[tuple[Table, Line]]] = defaultdict(list)  # those under "" are always needed
    for table in (table for part in ("items", "bom", "routing", "suppliers") for table in tables[part]):
        found[table] = set()
        for owner, line in _owners(table):
            owned[key(owner)].append((table, line))

    def inputs(owner: str) -> Iterator[str]:
        for table, line in owned.get(owner, ()):
            if line.number not in found[table]:
                found[table].add(line.number)
                yield from (key(line.cells[table.roles[role]]) for role in _INPUTS if role in table.roles)
                yield from (key(name) for name, _ in _names(table, [line]))

    set_ups = (cells_of(own.kept, n) for own in tables["resources"] for n in own.columns_of("set_up_for"))
    reached(["", *map(key, set(mentioned).union(*set_ups))], inputs)
    return found


def with_stock(lines: Sequence[Line]) -> Sequence[Line]:
    """A list of stock without the rows that plainly have none, since it may list the whole master."""
    for header in lines[:HEADER_WITHIN]:
        ranks = (rank(text_of(cell), "quantity", "opening_stock") for cell in header.cells)
        if (columns := [n for n, own in enumerate(ranks) if own is not None]) and sum(
            map(bool, header.cells)
        ) > 1:
            return [line for line in lines if any(text_of(line.at(n)).strip("0.,") for n in columns)]
    return lines


def _key(cell: Cell) -> str:
    """Alike for all cells that `Codes` equates."""
    code = code_in(cell)
    return (code if code is cell else code_in(code)).replace("'", "")


def _owners(table: Table) -> Iterator[tuple[Cell, Line]]:
    lines, roles = table.lines, table.roles
    columns = [roles[role] for role in _OWNERS if role in roles]
    if "level" in roles or table.system.means(table.part, "lists_outputs"):  # other rows tell whose it is
        yield from (("", line) for line in lines)
        return
    owner: Cell = ""
    for line in lines:
        cell = line.cells[columns[0]]
        # A row of items that has neither code nor name goes on with the one above.
        owner = (cell or line.at(roles.get("name")) or owner) if table.part == "items" else cell
        yield owner, line
    for column in columns[1:]:
        yield from ((line.cells[column], line) for line in lines if line.cells[column])
    yield from _names(table, lines)
    for column in (*table.columns_of("safety_stock"), *table.columns_of("on_hand")):
        yield from (("", line) for line in lines if text_of(line.cells[column]).strip("0.,"))
    for role in ("quantity", "stock_quantity", "line_type") if table.part == "bom" else ():
        cells = cells_of(lines, roles[role]) if role in roles else ()
        outputs = {own for own in cells if table.figure(own) < 0 or says(text_of(own), "lines", "by_product")}
        for line in (line for line in lines if line.cells[roles[role]] in outputs) if outputs else ():
            yield line.cells[roles["component"]], line


def _names(table: Table, lines: Iterable[Line]) -> Iterator[tuple[str, Line]]:
    """An item may go by its name, and a variant such as Table (Oak) by that of its product."""
    for line in lines if table.part == "items" and "name" in table.roles else ():
        if name := text_of(line.cells[table.roles["name"]]):
            yield name, line
            if " (" in name:
                yield name.partition(" (")[0], line
