"""Accounts for every column: read, known not to matter, ignored by name, passed, or else asked about."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from operator import itemgetter

from lotplan.reading.errors import Choice
from lotplan.reading.limits import MAX_TEXT
from lotplan.reading.tables import words
from lotplan.reading.tables.codes import code_in
from lotplan.reading.tables.notes import values_named
from lotplan.reading.tables.pipeline.table import (
    HARMLESS,
    IGNORED,
    MOST_CHOICES,
    PASSED,
    Column,
    Doubt,
    Table,
)
from lotplan.reading.tables.table import cells_of, column_letters, text_of
from lotplan.reading.tables.words import statuses, unread
from lotplan.reading.values.dates import DateReader
from lotplan.reading.values.numbers import looks_like_number

FEW = 12  # different values; a column with more names customers or documents, not kinds of row
PROOF = 3  # rows, from which a pattern is no chance
_SAMPLE = 200  # different values, by which a column's kind is told


@dataclass
class Account:
    """What became of a table's columns, and what of it has to be set beside the other tables."""

    part: str
    source: str
    columns: list[dict[str, str]] = field(default_factory=list)  # as /validate gives them
    sites: Sequence[str] = ()
    site_heading: str = "site"
    labels: dict[str, dict[str, set[str]]] = field(default_factory=dict)  # by passed column and item


def account_for(table: Table) -> Account:
    """Asks about each unread column that may change the plan."""
    account = Account(table.part, table.notes.source, sites=table.sites)
    account.site_heading = table.headings[table.roles["site"]] if "site" in table.roles else ""
    is_own = table.spec.is_own(table.headings)
    for n, heading in enumerate(table.headings):
        role = "quantity" if n in table.across else table.uses.get(n)
        use = {"use": str(role)} if role in (IGNORED, HARMLESS) else {"use": "read", "role": str(role)}
        if role is None:
            use = {"use": HARMLESS if is_own else _judge(table, profile(table, n), account)}
        account.columns.append({"column": column_letters(n), "heading": heading[: words.LONGEST], **use})
    return account


def profile(table: Table, at: int) -> Column:
    filled = Counter[str]()
    for cell, count in Counter(line.cells[at] for line in table.kept).items():
        filled[text_of(cell)] += count
    empty = sum(filled.pop(text) for text in list(filled) if len(text) < 30 and words.is_no_value(text))
    sample, dates = list(islice(filled, _SAMPLE)), DateReader(())
    tests = {
        "flag": lambda text: words.yes_or_no(text) is not None,
        "date": lambda text: len(text) > 5 and dates.recognises(text),
        "number": lambda text: looks_like_number(table.spec.digits(text.removesuffix("%").strip())),
    }
    if unread.has_word(table.headings[at], "matters.units") and {*map(str.lower, sample)} == {"t"}:
        del tests["flag"]  # tonnes, and not true
    kinds = (kind for kind, test in tests.items() if sum(map(test, sample)) > 0.9 * len(sample))
    return Column(at, table.headings[at], filled, empty, next(kinds, "text"))


def _judge(table: Table, column: Column, account: Account) -> str:
    if not (_currencies(table, column) or _known_statuses(table, column)) and table.spec.is_harmless(
        table, column
    ):
        return HARMLESS
    if column.holds in ("flag", "number") and not any(map(_says_something, column.filled)):
        return PASSED
    doubts = (sign(table, column) for sign in (_currencies, table.spec.doubt, *_SIGNS) if column.filled)
    if doubt := next(filter(None, doubts), None):
        roles = [table.role_choice(role, column.at) for role in table.spec.roles_for(table, column)]
        ordered = [*doubt.choices, *roles] if column.holds in ("flag", "text") else [*roles, *doubt.choices]
        table.ask(
            doubt.code,
            f"column {table.name(column.at)} {doubt.reason}. It holds {values_named(column.filled, 5)}.",
            *list(dict.fromkeys(ordered))[:MOST_CHOICES],
            table.ignore_choice(column.at),
        )
    elif "item" in table.roles and 0 < len(column.filled) <= FEW and _are_labels(column):
        by_item = account.labels[table.label(column.at)] = defaultdict(set)
        for item, cell in set(
            map(itemgetter(table.roles["item"], column.at), (own.cells for own in table.kept))
        ):
            by_item[code_in(item)].add(text_of(cell))
    return PASSED


def _says_something(text: str) -> bool:
    return words.yes_or_no(text) is not False and bool(text.strip("0.,% "))


def _are_labels(column: Column) -> bool:
    return column.holds == "text" or (column.holds != "date" and all(map(str.isdigit, column.filled)))


def each_value(table: Table, column: Column) -> list[Choice]:
    """The choices of reading the rows of just one value."""
    values = [""] * bool(column.empty) + sorted(text for text in column.filled if len(text) <= words.LONGEST)
    return [table.where_choice(column.at, [value]) for value in values[:MOST_CHOICES]]


def _leaving_out(table: Table, column: Column, values: Iterable[str]) -> list[Choice]:
    """The choices of leaving out the rows of one of these values, the rarest first."""
    label, ranked = table.label(column.at), sorted(values, key=column.filled.__getitem__)
    return [table.choice(f"Leave out rows with {own}", "drop", label, [own[:MAX_TEXT]]) for own in ranked]


def keys_of(table: Table) -> list[int]:
    """The columns that tell rows apart: the part's own keys, and numbers of orders, lines, lots or bins."""
    others = (
        n for n, heading in enumerate(table.headings) if n not in table.across and unread.identifies(heading)
    )
    return [*(table.roles[role] for role in table.spec.keys if role in table.roles), *others]


def differs_within(table: Table, keys: Collection[int], column: int) -> bool:
    """Whether two rows that agree in the columns of `keys` differ in this one."""
    own = [n for n in keys if n != column]
    key = itemgetter(*own) if own else lambda cells: None
    seen: dict[object, object] = {}
    return any(seen.setdefault(key(cells), cells[column]) != cells[column] for _, cells in table.kept)


def _currencies(table: Table, column: Column) -> Doubt | None:
    is_open = "currency" in table.spec.roles and "currency" not in table.roles and "unit_cost" in table.roles
    if not (is_open and column.filled and all(text in words.table("currencies") for text in column.filled)):
        return None
    return Doubt("may give the currency of the prices", [table.role_choice("currency", column.at)])


def _known_statuses(table: Table, column: Column) -> Doubt | None:
    """Cells that say no more than "cancelled", or a few unknown words among rows that are mostly open."""
    topics = ("idle", "others", "vague") if table.spec.adds_up else ("idle",)
    if column.holds != "text" or statuses.is_about(column.heading, *topics):
        return None
    texts = islice((text for text in column.filled if text.replace(" ", "").isalpha()), _SAMPLE)
    meanings = {text: statuses.meaning_of(text, table.part) for text in texts}
    suspects = [text for text, meaning in meanings.items() if meaning == "cancelled"]
    are_open = [text for text, meaning in meanings.items() if meaning in ("open", "current", "usable")]
    if len(column.filled) <= FEW and 2 * sum(column.filled[text] for text in are_open) >= len(table.kept):
        suspects += [text for text in column.filled if meanings.get(text) is None and len(text) > 2]
    choices = _leaving_out(table, column, suspects)
    return Doubt("may be a status that says which rows count", choices) if suspects else None


def _flag(table: Table, column: Column) -> Doubt | None:
    """Whether an item's own row counts changes no order: it is planned only if something needs it."""
    unset = [text for text in column.filled if not words.yes_or_no(text)]
    if column.holds != "flag" or not (unset or column.empty) or table.part == "items":
        return None
    label, are_set = table.label(column.at), sorted(column.filled.keys() - unset)
    return Doubt(
        "is a flag, which may mark rows that do not count",
        [
            table.choice(f"Leave out the rows in which {label} is set", "drop", label, are_set),
            table.choice(f"Leave out the rows in which {label} is not set", "drop", label, [*unset, ""]),
        ],
    )


def _repeats(table: Table, column: Column) -> Doubt | None:
    count = len(column.filled) + bool(column.empty)
    is_few = 1 < count <= (FEW if column.holds == "text" else min(FEW, max(3, len(table.kept) // 2)))
    if not (is_few and _are_labels(column) and differs_within(table, keys_of(table), column.at)):
        return None
    reason = "repeats an item's rows, which may be versions, variants, owners or sites that do not add up"
    return Doubt(
        reason, each_value(table, column) + _leaving_out(table, column, column.filled), "several_figures"
    )


def _other_items(table: Table, column: Column) -> Doubt | None:
    sample = list(islice(column.filled, _SAMPLE))
    if column.holds != "text" or 2 * sum(bool(table.spec.knows(text)) for text in sample) <= len(sample):
        return None
    own = list(table.roles.values())
    if all(
        code_in(cells[column.at]) in ("", *(code_in(cells[n]) for n in own))
        for _, cells in table.kept[:_SAMPLE]
    ):
        return None
    return Doubt("holds the plant's own codes, such as a successor's or a substitute's")


def _kinds(table: Table, column: Column) -> Doubt | None:
    """A few words or codes that recur may be a status in any language, unless they go with a code."""
    rows = column.filled.total()
    is_tiny = rows <= PROOF and not any(char.isdigit() for text in column.filled for char in text)
    most = min(FEW, rows if is_tiny else rows - 1 if column.holds == "text" else rows // 2)
    if table.part in ("items", "resources") or not (1 < len(column.filled) <= most and _are_labels(column)):
        return None
    for key in (
        table.roles[role] for role in ("item", "component", "resource", "customer") if role in table.roles
    ):
        count = len(cells_of(table.kept, key))
        if len(table.kept) - count >= max(PROOF - 1, count / 2) and not differs_within(
            table, [key], column.at
        ):
            return None
    choices = _leaving_out(table, column, column.filled) + each_value(table, column)
    return Doubt("tells kinds of rows apart, and may be a status", choices)


def _sparse(table: Table, column: Column) -> Doubt | None:
    is_prose = sum(text.count(" ") > 2 for text in column.filled) * 2 > len(column.filled)
    if column.filled.total() > column.empty or is_prose or table.part == "items":
        return None
    if unread.has_word(column.heading, "harmless.traits"):
        return None
    reason = "is filled in only some rows, which may not count like the others"
    return Doubt(reason, each_value(table, column)[: 1 + 3 * (column.holds == "text")])


def _planning_word(table: Table, column: Column) -> Doubt | None:
    """Beside quantities, only what differs between rows can change their meaning."""
    if not unread.may_matter(column.heading, table.spec.topic):
        return None
    if not table.spec.adds_up:
        return Doubt("may be a rule of the plant")
    if column.holds == "number" or (column.holds != "date" and len(column.filled) + bool(column.empty) == 1):
        return None
    return Doubt("may say which rows count", each_value(table, column))


_SIGNS = (_flag, _repeats, _known_statuses, _other_items, _kinds, _sparse, _planning_word)
