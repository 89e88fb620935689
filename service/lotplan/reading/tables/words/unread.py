"""What its heading says of a column that has no role: see unread.toml."""

import re
from functools import cache, lru_cache

from lotplan.reading.tables import words
from lotplan.reading.values.dates import fold

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SHORT = 4  # letters; a longer word is also found within another, as Preis is in Verkaufspreis


@lru_cache(maxsize=4096)
def _spaced(heading: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z]\w)|(?<=[A-Za-z])(?=\d)", " ", heading[: words.LONGEST])
    return " ".join(re.findall(r"[^\W_]+|[$€£]", fold(text.replace("#", " no ").replace("º", ""))))


@cache
def _pattern(*lists: str) -> re.Pattern[str]:
    found = {_spaced(word) for name in lists for word in words.table("unread", *name.split("."))}
    forms = (
        rf"(?<!\S){re.escape(word)}s?(?!\S)" if len(word) <= _SHORT else word.replace(" ", " ?")
        for word in sorted(found, key=len, reverse=True)
    )
    return re.compile("|".join(forms))


def has_word(heading: str, *lists: str) -> bool:
    return bool(_pattern(*lists).search(_spaced(heading)))


def remark_in(heading: str) -> str:
    """What stands in a heading's brackets."""
    return " ".join(BRACKETS.findall(heading[: words.LONGEST]))


def may_matter(heading: str, topic: str) -> bool:
    """Whether a heading has a word of planning, outside phrases such as "customer lead time"."""
    return bool(_pattern(f"matters.{topic}").search(_pattern("harmless.phrases").sub(" ", _spaced(heading))))


def _has_only(heading: str, *lists: str) -> bool:
    return bool(heading) and not _pattern(*lists).sub(" ", _spaced(heading)).strip(" 0123456789")


def identifies(heading: str) -> bool:
    """Whether a heading is made of nothing but the words for a document, a line, a lot, a bin or a party."""
    return _has_only(heading, *(f"identifying.{name}" for name in words.table("unread", "identifying")))


def numbers_lines(heading: str) -> bool:
    return identifies(heading) and has_word(heading, "matters.lines")


def is_harmless(heading: str, holds: str, topic: str) -> bool:
    """`holds` is "flag", "number", "date" or "text"."""
    if has_word(heading, "harmless.always") or (holds == "date" and has_word(heading, "harmless.date")):
        return True
    if may_matter(heading, topic) or (holds != "text" and has_word(heading, "matters.figures")):
        return False
    if holds == "date":
        return False
    if holds == "number" and has_word(_spaced(heading).rpartition(" ")[2], "identifying.numbers"):
        return True  # Stock Item ID, but not No. despatched
    if holds == "number" and topic == "plant":
        if has_word(heading, "matters.plant_figures"):
            return False
        is_known = _has_only(heading, "harmless.vague", "identifying.links")
    else:
        further = {"number": ["harmless.vague"], "text": ["identifying.parties", "harmless.ways"]}
        is_known = holds in further and has_word(heading, *further[holds])
    return is_known or identifies(heading) or has_word(heading, "harmless.phrases", f"harmless.{holds}")
