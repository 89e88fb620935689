"""The words of ERP exports, as data: the .toml files here hold one table for each meaning."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from lotplan.reading.dates import fold


def squeeze(text: str) -> str:
    """The form in which words are compared: lower case, without accents, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", fold(text.replace("#", " no ").replace("º", "")))


@cache
def table(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__name__) / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def listed(name: str, *keys: str) -> frozenset[str]:
    """The words of one list, squeezed."""
    words: Any = table(name)
    for key in keys:
        words = words[key]
    return frozenset(map(squeeze, words))


def is_nothing(text: str) -> bool:
    """Whether a cell is empty, or says so."""
    return not text.strip(" -–—") or (text[0] != "#" and squeeze(text[:20]) in listed("cells", "nothing"))


def yes_or_no(text: str) -> bool | None:
    """What a cell says as a flag; None if it is none."""
    word = squeeze(re.sub(r"[.,]0+$", "", text[:20]))
    if is_nothing(text) or word in listed("cells", "no"):
        return False
    return True if word in listed("cells", "yes") else None
