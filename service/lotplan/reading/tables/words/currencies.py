"""Currencies, by their codes, signs and names."""

import re
from functools import cache, lru_cache

from lotplan.reading.tables import words
from lotplan.reading.values.dates import fold

_AROUND_NUMBER = re.compile(r"(-?)([^\d\s,.()+-][^\d-]*?)? *(-?\d(?:.*\d)?) *(\D*)")


def _plain(text: str) -> str:
    return re.sub(r"[ .]", "", fold(text))


@cache
def _codes() -> dict[str, list[str]]:
    codes: dict[str, list[str]] = {}
    for code, names in words.table("currencies").items():
        for name in (code, *names):
            codes.setdefault(_plain(name), []).append(code)
    return codes


@lru_cache(maxsize=1024)
def currencies_named(text: str) -> list[str]:
    """The codes that a text may stand for: one for €, several for $, and the text itself if it is unknown."""
    return _codes().get(_plain(text), [text.upper() if len(text) == 3 else text])


def split_currency(text: str) -> tuple[str, str | None]:
    """A price without its currency, and that: ("1.90", "£") for £1.90."""
    match = (
        None if text[:1].isdigit() and text[-1].isdigit() else _AROUND_NUMBER.fullmatch(text[: words.LONGEST])
    )
    if match and bool(match[2]) != bool(match[4]) and _plain(sign := match[2] or match[4]) in _codes():
        return match[1] + match[3], sign.strip()
    return text, None


@lru_cache(maxsize=1024)
def currency_in(heading: str) -> str | None:
    """The currency of a heading such as Price (EUR) or Cost €/kg."""
    pieces = re.split(r"[\s()\[\]/_,]+", heading[: words.LONGEST])
    return next(
        (own for own in pieces[1:] if _plain(own) in _codes() and (len(own) <= 3 or own == "Euro")), None
    )
