"""What a row says beside item, period and quantity: the further fields of its `Row`."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from itertools import repeat
from typing import Any

from lotplan.reading.errors import shown
from lotplan.reading.limits import MAX_PRIORITIES, MAX_TEXT
from lotplan.reading.tables import words
from lotplan.reading.tables.notes import values_named
from lotplan.reading.tables.pipeline import cells
from lotplan.reading.tables.pipeline.table import MOST_CHOICES, Kind, Table, combined
from lotplan.reading.tables.quantities.columns import LINE_KEY
from lotplan.reading.tables.quantities.context import Context
from lotplan.reading.tables.table import Cell, Line, cells_of, text_of
from lotplan.reading.tables.words import statuses
from lotplan.reading.values.dates import DateReader, Span
from lotplan.reading.values.numbers import UnreadableError, looks_like_number

FIELDS = {"expiry": "expires", "line": "order_line"}
"""The field of `Row` that a role fills, where that has another name."""


def details_of(
    table: Table, context: Context, lines: Sequence[Line], items: Sequence[str]
) -> dict[str, list[Any]]:
    """By field of `Row`, its value in each row."""
    found = {}
    for role, kind in KINDS.items():
        if role in table.roles:
            values = cells.typed(
                table, lines, table.roles[role], kind(table, role), is_strict=role != "start"
            )
            found[FIELDS.get(role, role)] = [
                None if isinstance(own, UnreadableError) else own for own in values
            ]
    if "source" in found and not context.is_own(table.headings):
        # An ERP names a supplier for every purchase, also where the plant has no choice of one.
        sources = zip(items, found["source"], strict=True)
        found["source"] = [
            own if item in context.known.sources or context.has_lanes else None for item, own in sources
        ]
    if not context.has_lanes:
        found.pop("site", None)
    return found


def _context(table: Table) -> Context:
    assert isinstance(table.spec, Context)
    return table.spec


def _text(cell: Cell) -> str | None:
    text = "".join(filter(str.isprintable, " ".join(text_of(cell).removeprefix("'")[:MAX_TEXT].split())))
    return None if words.is_nothing(text) else text


def _source(table: Table, role: str) -> Callable[[Cell], str | None]:
    codes = _context(table).source_codes
    return lambda cell: codes[cell] or (None if words.is_nothing(text_of(cell)) else text_of(cell))


def line_key(cell: Cell) -> str | None:
    return match[0] if (match := LINE_KEY.search(text_of(cell))) else None


def day(table: Table, role: str, column: int | None = None) -> Callable[[Cell], str | Span | None]:
    """A date that may lie far from the horizon. Day and month are asked about only where they may matter."""
    context, column = _context(table), table.roles[role] if column is None else column
    horizon, texts = context.known.horizon, sorted(map(text_of, cells_of(table.lines, column)))
    if horizon is None:
        return lambda cell: context.labels.find(text_of(cell))
    years = Span(date(max(horizon.first.year - 20, 1), 1, 1), date.max)
    own = (text_of(line.at(table.roles.get("period"))) for line in table.sample)
    settled = DateReader(
        [*texts, *own], table.options.date_order, horizon=years, zone=context.known.time_zone
    )
    return lambda cell: None if words.is_no_date(text := text_of(cell)) else settled.read_for(horizon, text)


def _priority(table: Table, role: str) -> Callable[[Cell], float | None]:
    """Ranks from 1. Systems differ on whether 1 or 9 is the most urgent, and some use words."""
    column, options = table.roles[role], table.options
    texts = {text for cell in cells_of(table.kept, column) if not words.is_nothing(text := text_of(cell))}
    numbers = {text: float(text.replace(",", ".")) for text in texts if _is_plain_number(text)}
    ranks: dict[str, float] = {text: rank for text in texts if (rank := statuses.urgency(text)) is not None}
    said = f"column {table.name(column)} holds the priorities {values_named(texts)}"
    if len(texts) > 1 and len(ranks) < len(texts):
        is_ordered = len(numbers) == len(texts) or all(len(text) == 1 for text in texts)
        unknown = sorted(texts - numbers.keys())
        if not is_ordered:
            _ask_for_numbers(table, column, unknown)
        elif options.most_urgent is None and table.headings[column] != role:
            low, *_, high = sorted(texts, key=lambda text: (numbers.get(text, 0), text))
            table.ask(
                "ambiguous_priority",
                f"{said}. Which end is the most urgent?",
                table.choice(f"{low} is the most urgent", "most_urgent", "lowest"),
                table.choice(f"{high} is the most urgent", "most_urgent", "highest"),
                table.ignore_choice(column),
            )
        sign = -1 if options.most_urgent == "highest" else 1
        ranks = {text: sign * numbers.get(text, ord(text[0])) for text in texts}
    levels = sorted(set(ranks.values()))
    if len(levels) > MAX_PRIORITIES:
        table.notes.warn(
            "priorities_merged", f"{said}; all after the first {MAX_PRIORITIES - 1} count as one."
        )
    elif len(numbers) == len(texts) and options.most_urgent != "highest":
        return lambda cell: numbers.get(text_of(cell))
    places = {rank: min(place, MAX_PRIORITIES) for place, rank in enumerate(levels, 1)}
    return lambda cell: (
        places[ranks[text]] if (text := text_of(cell)) in ranks else 1 if text in texts else None
    )


def _is_plain_number(text: str) -> bool:
    return looks_like_number(text) and text.replace(",", ".").replace(".", "", 1).removeprefix("-").isdigit()


def _ask_for_numbers(table: Table, column: int, unknown: Sequence[str]) -> None:
    for text in unknown[:MOST_CHOICES]:
        correction = {"column": table.label(column), "was": text[: words.LONGEST], "value": None}
        give = table.choice("Its number, where 1 is the most urgent", "corrections", [correction])
        table.ask(
            "ambiguous_priority",
            f"column {table.name(column)} holds the priority {shown(text)}. How urgent is that?",
            combined(give, table.choice("", "most_urgent", "lowest")),
            table.ignore_choice(column),
        )


def unstarted(
    table: Table, context: Context, lines: Sequence[Line], details: Mapping[str, Sequence[Any]]
) -> dict[str, list[Any]]:
    """The fields `unstarted` and `start`. A status or a delivery tells of the start, else its date."""
    horizon = context.known.horizon
    columns = [n for n, use in table.uses.items() if use in ("status", "where")]
    stages = {cell: statuses.stage(text_of(cell)) for n in columns for cell in cells_of(lines, n)}
    if "start" not in details and not any(stages.values()):
        return {}
    found: dict[str, list[Any]] = {"unstarted": [], "start": []}
    for line, start, gone in zip(
        lines, details.get("start", repeat(None)), details["delivered"], strict=False
    ):
        said = {stages[line.cells[n]] for n in columns}
        is_to_come = (
            start.first >= horizon.first if isinstance(start, Span) and horizon else start is not None
        )
        is_waiting = "unstarted" in said or is_to_come or ("confirmed" in said and start is None)
        found["unstarted"].append(own := is_waiting and "started" not in said and not gone)
        found["start"].append(start if own else None)
    return found


KINDS: dict[str, Kind] = {
    **dict.fromkeys(("id", "customer", "site"), cells.kind_of(_text)),
    **dict.fromkeys(("carried_over", "released", "firm", "exact"), cells.flag),
    **dict.fromkeys(("expiry", "start"), day),
    "line": cells.kind_of(line_key),
    "source": _source,
    "priority": _priority,
}
