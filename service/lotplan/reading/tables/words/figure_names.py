"""What a heading says of its figures: ordered, delivered or open, and in which unit."""

import re
from functools import cache
from typing import NamedTuple

from lotplan.reading.tables import words
from lotplan.reading.tables.words.statuses import is_about
from lotplan.reading.tables.words.unread import BRACKETS
from lotplan.reading.values.dates import fold

OPEN = ("open", "to_come")


class FigureName(NamedTuple):
    kind: str  # one of those in words/figures.toml
    says_quantity: bool  # Qty Received does; Received may head a flag
    in_base: bool  # it is, or may be, in the unit of stock
    is_sure: bool  # of that unit


@cache
def _classes() -> dict[str, str]:
    lists = words.table("figures", "others") | words.table("figures", "kinds")
    return {words.squeeze(word): name for name, listed in lists.items() for word in listed}


def _split(text: str) -> list[str] | None:
    """The classes of the fewest known words that make up the text."""
    known, splits = _classes(), {0: list[str]()}
    for end in range(1, len(text) + 1):
        ways = [[*way, known[text[start:end]]] for start, way in splits.items() if text[start:end] in known]
        if ways:
            splits[end] = min(ways, key=len)
    return splits.get(len(text))


def figure_name(heading: str) -> FigureName | None:
    if (
        len(heading) > words.LONGEST
        or re.search("[%$€£]", heading)
        or words.is_one_of(heading, "figures", "next_posting")
    ):
        return None
    # Odoo puts a line's fields under a path, Order Lines/Quantity. An aside may be (Base), (kg) or (value).
    whole = fold(heading).removeprefix("sum of ")
    plain = BRACKETS.sub(lambda aside: aside[0] if is_about(aside[0], "idle") else "", whole)
    forms = (whole, whole.rpartition("/")[2], plain, plain.rpartition("/")[2])
    found = next(filter(None, (_split(words.squeeze(form)) for form in forms)), None)
    if not found:
        return None
    if "base_quantity" in found:
        found += ["quantity", "base"]
    is_sure = "base" in found or found[-1] == "base_at_end"
    kind = next((kind for kind in words.table("figures", "kinds") if kind in found), None)
    if kind is None and "quantity" not in found:
        return None
    in_base = is_sure or (
        kind not in ("unusable", "allocated") and not {"base_at_end", "maybe_base"}.isdisjoint(found)
    )
    return FigureName(kind or "ordered", "quantity" in found, in_base, is_sure)
