"""Gives each role its column: by the options, else by the table's system, else by the best heading."""

from lotplan.reading.errors import shown
from lotplan.reading.tables.notes import listing
from lotplan.reading.tables.pipeline.table import HARMLESS, IGNORED, Table
from lotplan.reading.tables.words import vocabulary

# One setting for all parts may name these, though only some parts' files have them.
_OPTIONAL = ("id", "expiry", "source")


def map_columns(table: Table) -> None:
    spec = table.spec
    for role, labels in table.options.named.items():
        if role in (*spec.roles, "status") and not (role == "quantity" and table.across):
            found = table.find_all(labels)
            if not (found or table.options.has_several_files or role in _OPTIONAL):
                raise table.missing(
                    f"the options give {shown(labels[0])} as the {role}, but no column has that heading"
                )
            for column in found if role in spec.repeatable else found[:1]:
                table.assign(role, column)
    for column in table.find_all(table.options.ignore):
        table.uses.setdefault(column, IGNORED)
    for role, labels in table.system.says(table.part, "columns").items():
        found = [n for n in table.find_all(labels) if n in table.free()]
        if found and role in spec.roles and role not in table.roles:
            table.assign(role, found[0])
    for column in table.find_all(table.system.says(table.part, "ignore")):
        table.uses.setdefault(column, HARMLESS)
    for role in spec.roles:
        if role in spec.repeatable:
            for column in spec.candidates(table, role):
                table.assign(role, column)
        elif role not in table.roles and (ranks := spec.candidates(table, role)):
            best = min(ranks.values())
            choose(table, role, [n for n, rank in ranks.items() if rank == best])
    spec.after_mapping(table)


def choose(table: Table, role: str, columns: list[int]) -> None:
    """Give a role the first of these columns, and ask if another holds something else."""
    first, *others = columns
    if any(line.at(n) != line.at(first) for n in others for line in table.body):
        meaning = vocabulary.meaning_of_role(role)
        table.ask(
            "ambiguous_column",
            f"each of the columns {listing(map(table.name, columns))} could be {meaning}.",
            *(table.role_choice(role, n, ignoring=columns) for n in columns),
        )
    table.uses |= dict.fromkeys(others, f"same as {role}")
    table.assign(role, first)
