"""Currencies, by their codes, signs and names."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from lotplan.reading.tables import words
from lotplan.reading.values.dates import fold

_AROUND_NUMBER = re.compile(r"(-?)([^\d\s,.()+-][^\d-]*?)? *(-?\d(?:.*\d)?) *(\D*)")

_LETTERS = {"p": "cents", "c": "cents", "k": "thousands", "t": "thousands", "m": "millions", "mn": "millions"}
SCALES = {"cents": 0.01, "thousands": 1e3, "millions": 1e6}


class Scale(NamedTuple):
    """What a heading says that its money is counted in."""

    heading: str  # without that: Price (EUR) for Price (kEUR)
    name: str | None = None  # one of SCALES
    currency: str | None = None  # of pence
    is_doubtful: bool = False  # it may name what a price is for instead: (000), (p/kg), ($m)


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


@cache
def _scale_pattern() -> re.Pattern[str]:
    names = (name for code, own in words.table("currencies").items() for name in (code, *own))
    money = "|".join(re.escape(name) for name in names if "." not in name)  # Mfr. is no million francs
    listed = (re.escape(word) for own in words.table("plant_cells", "money").values() for word in own)
    marks = (
        *sorted(listed, key=len, reverse=True),
        "k",
        rf"[tm](?={money})",  # TEUR, but not t EUR
        r"(?<=[$€£])mn?|(?<=[$€£] )m|(?<=(?-i:[A-Z]{3}) )m",
        r"(?:(?<=[(\[])|(?<=\bin ))[pc](?=[)\]]|$| per | each)|(?<=[(\[ ])[pc](?=/)",
    )
    return re.compile(
        rf"(?<![\w/,.'’])(?<!/ )(?<!per )(?<!pro )(?<!par )(?<!je )(?:in )?(?:(?P<before>{money}) ?)?['’]?"
        rf"(?P<mark>{'|'.join(marks)})\.?(?: ?(?:of )?(?P<after>{money}))?(?!\w)",
        re.I,
    )


@lru_cache(maxsize=1024)
def scale_in(heading: str) -> Scale:
    """The scale of a heading such as Price (p), Cost ($000) or Kosten in TEUR."""
    text = re.sub(r"_|(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading[: words.LONGEST]).replace("GBp", "GBX")
    if not (match := _scale_pattern().search(text)):
        return Scale(heading)
    mark, money, rest = match["mark"], match["before"] or match["after"] or "", text[match.end() :]
    lists = words.table("plant_cells", "money").items()
    name = _LETTERS.get(mark.lower()) or next(n for n, own in lists if fold(mark) in map(fold, own))
    if mark.lower() in ("p", "c") and money:  # £ p/kg
        return Scale(heading)
    may_be_per = (mark == "M" and not match["after"]) or (mark == "p" and rest.startswith("/"))
    is_doubtful = may_be_per or mark in ("m", "c", "C", "P") or (name == "thousands" and not money)
    return Scale(
        f"{text[: match.start()]}{money}{rest}",
        name,
        "GBP" if mark.lower() in ("p", "pence", "gbx") else None,
        is_doubtful,
    )
