"""Units of measure, however they are spelled, and the fixed ratios between them."""

import re
from functools import cache, lru_cache

from lotplan.reading.tables import words
from lotplan.reading.tables.words.unread import BRACKETS
from lotplan.reading.values.dates import fold

PIECES = "pieces"
_LONGEST = 20  # characters

_IN_HEADING = re.compile(
    r"[(\[](?:in |en |per |/)?([^()\[\]]*)[)\]]|(?:\b(?:in|en|per|pro|je|par) |[/_])(\w+)$"
)
_PER = re.compile(r"(.*?)(?:/|\b(?:per|pro|je|par) )([^/()\[\]]+)[)\]]?", re.I)
_UNIT_WORD = re.compile(r"(?<![\d.,])000s?\b|(?:(?<=[x×*])|(?<=[x×*] ))1000\b|\b(?:kg|lb|[^\W\d]{3,})\b")
# A size such as 12, 0.75 or 1,000; a power such as the 2 of m2 is none.
_SIZE = re.compile(
    r"(?<![\d.,])(?<!m(?=[23]))(?:([1-9]\d{0,2}(?:[., ]000)+)|(\d+(?:[.,]\d{1,2})?|0[.,]\d+))(?![\d.,])"
)


@cache
def _spellings() -> dict[str, str]:
    units = {unit: [] for sizes in words.table("units", "sizes").values() for unit in sizes}  # type: ignore[var-annotated]
    units |= words.table("units", "measures") | words.table("units", "packs")
    return {words.squeeze(spelling): unit for unit, others in units.items() for spelling in (unit, *others)}


def known_unit(text: str) -> str | None:
    """The usual name of a unit that the lists have: kg for Kilogram(s)."""
    return _spellings().get(words.squeeze(re.sub(r"\([a-z]+\)$|^(?:in|en) ", "", fold(text))))


@lru_cache(maxsize=1024)
def unit_named(text: str) -> str:
    """The form in which units are compared; empty if the text names none."""
    return "" if words.is_nothing(text) else known_unit(text) or fold(text).rstrip(".")


@lru_cache(maxsize=1024)
def measure_of(text: str) -> tuple[str, float]:
    """What a unit measures, and its size in that: ("length", 50000) for Roll 50 m.

    A unit of unknown size, such as Pallet, measures only itself.
    """
    unit = unit_named(text)
    for kind, sizes in words.table("units", "sizes").items():
        if unit in sizes:
            return kind, sizes[unit]
    if len(sizes := _SIZE.findall(unit)) == 1:
        size = float(re.sub(r"\D", "", sizes[0][0]) or sizes[0][1].replace(",", "."))
        before, after = (re.findall(r"[^\W_]+", piece) for piece in _SIZE.split(unit)[::3])
        named = [known_unit(word) for word in (*before, *after) if word not in words.listed("units", "links")]
        content = known_unit(after[0]) if after else None
        if size and content and not is_pack(content):  # Roll 50 m, 25 kg bag, 100 pcs
            return measure_of(content)[0], size * measure_of(content)[1]
        if size and len(named) == 1 and is_pack(named[0] or ""):  # Box of 100
            return "count", size
    return unit, 1


def size_ratio(unit: str, other: str) -> float | None:
    """How many of the other unit one of the first is, if their names tell."""
    (kind, size), (other_kind, other_size) = measure_of(unit), measure_of(other)
    return size / other_size if kind == other_kind else None


def is_pack(unit: str) -> bool:
    """Whether goods come in whole ones of it: Box, Box of 12, 25 kg bag."""
    return any(known_unit(word) in words.table("units", "packs") for word in re.split(r"[\W\d]+", unit))


def comes_whole(unit: str) -> bool:
    """Whether a supplier sells only whole ones: packs, dozens, and units that lotplan does not know."""
    name = unit_named(unit)
    return (
        is_pack(unit)
        or name in ("pairs", "dozens")
        or (known_unit(unit) is None and measure_of(unit)[0] == name)
    )


def is_multiple(unit: str) -> bool:
    """Whether it is so many of something else, as a box or a thousand is."""
    return is_pack(unit) or (measure_of(unit)[0] == "count" and unit_named(unit) != PIECES)


def counts_pieces(unit: str) -> bool:
    """Whether a fraction of it cannot be ordered."""
    return unit_named(unit) in (PIECES, "pairs") or is_pack(unit)


@lru_cache(maxsize=1024)
def unit_in(heading: str) -> str | None:
    """The unit of a heading such as Quantity (kg), Price per kg or qty_kg."""
    match = _IN_HEADING.search(fold(heading[: words.LONGEST]).rstrip("."))
    if match is None:
        return None
    if match[2]:  # outside brackets, "per unit" and "item_no" name no unit
        return unit if (unit := known_unit(match[2])) != PIECES and match[2] not in ("to", "in") else None
    return known_unit(match[1]) or (match[1] if measure_of(match[1])[0] != unit_named(match[1]) else None)


@lru_cache(maxsize=1024)
def ratio_in(heading: str) -> tuple[str | None, str | None]:
    """The unit of a heading's quantity, and what that is for: ("g", "100") for Qty (g per 100)."""
    match = _PER.fullmatch(heading[: words.LONGEST])
    if not match or not (per := known_unit(match[2]) or unit_in(f"({match[2]})")):
        return unit_in(heading), None
    own = match[1].strip()
    return unit_in(own + ")" * (own.count("(") > own.count(")"))), None if per == PIECES else match[2]


@lru_cache(maxsize=1024)
def priced_unit_in(heading: str) -> str | None:
    """The unit that a price is for, with a currency beside it or none: Price (EUR/t), Price per t (EUR)."""
    return unit_in(heading) or ratio_in(heading)[1] or ratio_in(BRACKETS.sub("", heading).strip())[1]


def unit_among(text: str) -> str | None:
    """A unit anywhere in a few words, as in Case Qty or Qty x1000. Pieces say nothing."""
    units = map(known_unit, _UNIT_WORD.findall(fold(text[: words.LONGEST])))
    return next((unit for unit in units if unit not in (None, PIECES, "pairs", "hours")), None)


def is_unit(text: str) -> bool:
    """Whether a cell names one. A longer text describes an item."""
    return len(text) < _LONGEST and not text.isdigit() and bool(known_unit(text) or is_pack(text))
