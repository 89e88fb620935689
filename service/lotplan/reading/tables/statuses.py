"""What a column of statuses or flags says of each row: kept, left out, or left out as delivered."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from functools import cache, partial

from lotplan.reading.numbers import looks_like_number
from lotplan.reading.tables import words
from lotplan.reading.tables.words import squeeze

KEPT, DELIVERED, LEFT_OUT = "kept", "delivered", "left_out"

Judge = Callable[[str], str | None]
"""What a cell's text does to its row; None if that is not known."""

_words = partial(words.table, "statuses")
_FINISHED = ("done", "shipped", "received")
_CODE = re.compile(r"^\d+\W+(?=\w)|\W+\d+\W*$")  # 30 - Released, Open (10)
_SAP_CODES = re.compile(r"[A-ZÄÖÜ]{3,4}(?: +[A-ZÄÖÜ]{2,4})*(?: *\*)?")


@cache
def _effects(part: str) -> dict[str, str]:
    """By meaning, what it does to a row of this part."""
    return {
        meaning: effect for effect, meanings in _words("parts").get(part, {}).items() for meaning in meanings
    }


def _spelled(text: str) -> str:
    """With its accents: a French order that is ferme is firm, and one that is fermé is closed."""
    return re.sub(r"[\W_]+|(?<=é)e?s?\b", "", unicodedata.normalize("NFC", text).casefold())


def _stem(text: str) -> str:
    return "".join(re.sub(r"(?<=...)[aeo]+s?$", "", squeeze(word)) for word in re.split(r"[\s_]", text))


def _phrases(part: str) -> Iterator[tuple[str, str]]:
    for meaning in _effects(part):
        for word in _words("meanings", meaning):
            yield word, meaning
            for degree, result in (("partly", "open"), ("fully", meaning)) if meaning in _FINISHED else ():
                for adverb in _words("degrees", degree):
                    yield from ((f"{adverb} {word}", result), (f"{word} {adverb}", result))


@cache
def _lexicon(part: str) -> tuple[dict[str, str], dict[str, str | None]]:
    """Meanings by spelling, and by stem where no two words with that stem have different effects."""
    spellings, stems, effects = {}, dict[str, str | None](), _effects(part)
    for phrase, meaning in _phrases(part):
        spellings[_spelled(phrase)] = meaning
        other = stems.setdefault(stem := _stem(phrase), meaning)
        if other is None or effects[other] != effects[meaning]:
            stems[stem] = None
    return spellings, stems


def meaning_of(text: str, part: str) -> str | None:
    if len(text) > words.LONGEST:
        return None
    spellings, stems = _lexicon(part)
    for form in (text, _CODE.sub("", text.rpartition(":")[2].strip())):  # NetSuite's Sales Order : Billed
        if meaning := spellings.get(_spelled(form)) or stems.get(_stem(form)):
            return meaning
    codes = set(text.split()) if _SAP_CODES.fullmatch(text) else set()
    return next((meaning for meaning, own in _words("sap").items() if codes.intersection(own)), None)


@cache
def _topics() -> re.Pattern[str]:
    lists = ("harmless", "others", "idle")
    found = (word for name in lists for word in words.listed("statuses", "headings", name))
    return re.compile("|".join(sorted(found, key=len, reverse=True)))


def is_about(heading: str, *topics: str) -> bool:
    """Whether a heading is about "others" than the row itself, or about what is "idle" for planning."""
    found = set(_topics().findall(squeeze(heading[: words.LONGEST])))
    return any(found & words.listed("statuses", "headings", topic) for topic in topics)


def judge_of(heading: str, texts: Collection[str], part: str) -> Judge | None:
    """How a column with this heading and these values is to be read, if it says which rows count."""
    if not _effects(part) or len(heading) > words.LONGEST:
        return None
    name = re.sub(r"\(\w+\)$", "", heading.rpartition("/")[2])
    if _heads_statuses(heading, texts, part):
        return by_status(texts, part)
    return _by_flag(name, texts, part) or _by_kind(squeeze(name), part)


def _heads_statuses(heading: str, texts: Collection[str], part: str) -> bool:
    if is_about(heading, "others", "idle"):
        return False
    if words.has_any(heading, "statuses", "headings", "status"):
        return True
    if is_state(heading) and (part not in ("demand", "forecast") or all(map(looks_like_number, texts))):
        return True
    return words.has_any(heading, "statuses", "headings", "state") and any(meaning_of(t, part) for t in texts)


def is_state(heading: str) -> bool:
    return squeeze(heading) in words.listed("statuses", "headings", "state")


def by_status(texts: Collection[str], part: str) -> Judge:
    effects, own = _effects(part), {}
    if not words.listed("statuses", "odoo", "signs").isdisjoint(map(squeeze, texts)):
        own = {_stem(word): meaning for meaning in ("open", "draft") for word in _words("odoo", meaning)}

    def judge(text: str) -> str | None:
        if words.is_nothing(text):
            return KEPT
        return effects.get(own.get(_stem(text[: words.LONGEST])) or meaning_of(text, part) or "")

    return judge


def heads_kinds(heading: str) -> bool:
    lists = (kind["headings"] for kind in (*_words("kinds"), _words("places")))
    return any(squeeze(heading) in map(squeeze, headings) for headings in lists)


def _by_kind(name: str, part: str) -> Judge | None:
    effects = _effects(part)
    for kind in _words("kinds"):
        if name in map(squeeze, kind["headings"]) and (meanings := effects.keys() & kind["meanings"]):
            return lambda text: (
                effects[found] if (found := meaning_of(text, part) or "") in meanings else KEPT
            )
    if "unusable" in effects and name in words.listed("statuses", "places", "headings"):
        return lambda text: LEFT_OUT if words.has_any(text, "statuses", "places", "unusable") else KEPT
    return None


@cache
def _fillers() -> re.Pattern[str]:
    filler = "|".join(sorted(words.listed("statuses", "flags", "fillers"), key=len, reverse=True))
    return re.compile(f"^(?:{filler})+|(?:{filler})+$")


def _by_flag(heading: str, texts: Collection[str], part: str) -> Judge | None:
    names = (squeeze(heading), _fillers().sub("", squeeze(heading)))
    effects = _effects(part)

    def effect_of(kind: str) -> str | None:
        own = (
            m for m in _words("flags", kind) if words.listed("statuses", "flags", kind, m).intersection(names)
        )
        return next(filter(None, map(effects.get, own)), None)

    def says(text: str) -> bool | None:
        return text in _words("flags", "marks") or words.yes_or_no(text)

    def judge(effect: str, when: bool) -> Judge:
        return lambda text: None if says(text) is None else effect if says(text) == when else KEPT

    if effect := effect_of("filled"):
        return lambda text: KEPT if says(text) is False else effect
    if effect := effect_of("set"):
        return judge(effect, True)
    said = {says(text) for text in texts if not words.is_nothing(text)}
    if not said or (None in said and not any(says(t) is not None and t[:1].isalpha() for t in texts)):
        return None  # quantities or dates
    if effect := effect_of("unset"):
        # An empty cell says no beside crosses, and nothing beside a yes and a no.
        return lambda text: KEPT if False in said and words.is_nothing(text) else judge(effect, False)(text)
    meaning = next(filter(None, (meaning_of(name, part) for name in (heading, names[1]))), "")
    if meaning in _words("flags", "meanings") and not is_about(heading, "idle") and "%" not in heading:
        return judge(effects[meaning], True)
    return None
