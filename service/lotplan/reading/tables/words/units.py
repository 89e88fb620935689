"""Units of measure, however they are spelled."""

import re
from functools import cache, lru_cache

from lotplan.reading.tables import words
from lotplan.reading.values.dates import fold

_IN_HEADING = re.compile(r"[(\[]([^()\[\]]*)[)\]]|\b(?:in|en) (\S+)$")


@cache
def _spellings() -> dict[str, str]:
    units = words.table("units", "measures") | words.table("units", "packs")
    return {words.squeeze(spelling): unit for unit, others in units.items() for spelling in (unit, *others)}


def known_unit(text: str) -> str | None:
    return _spellings().get(words.squeeze(re.sub(r"\(\w+\)$|^(?:in|en) ", "", fold(text))))


@lru_cache(maxsize=1024)
def unit_named(text: str) -> str:
    """The form in which units are compared; empty if the text names none."""
    return "" if words.is_nothing(text) else known_unit(text) or fold(text).rstrip(".")


def size_ratio(unit: str, other: str) -> float | None:
    """How many of the other unit one of the first is, if both are metric and measure the same thing."""
    for sizes in words.table("units", "sizes").values():
        if unit_named(unit) in sizes and unit_named(other) in sizes:
            return sizes[unit_named(unit)] / sizes[unit_named(other)]
    return None


def is_pack(unit: str) -> bool:
    """Box, or Box of 12."""
    return known_unit(re.split(r"[\W\d]", unit)[0]) in words.table("units", "packs")


def unit_in(heading: str) -> str | None:
    """The unit of a heading such as Quantity (kg)."""
    match = _IN_HEADING.search(fold(heading[: words.LONGEST]))
    return known_unit(match[match.lastindex or 0]) if match else None
