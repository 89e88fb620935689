"""What the exports of known ERPs mean, where a heading alone would mislead: a .toml file for each system.

A file has `signs`, the headings by which the system is known, and a table for each part with any of:

    columns       role → headings
    column_units  heading → the unit of its numbers
    ignore        headings that do not matter
    where         heading → the values of rows that count
    tells         headings that only this version of the system has

Any other key is a meaning, which `System.means` gives. `like` names the file that a version adds to.
"""

import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from lotplan.reading.errors import pointer
from lotplan.reading.questions import ask, choice, merged
from lotplan.reading.tables.words import squeeze


@cache
def _systems() -> dict[str, dict[str, Any]]:
    found = {
        file.name.removesuffix(".toml"): tomllib.loads(file.read_text(encoding="utf-8"))
        for file in sorted(files(__name__).iterdir(), key=lambda file: file.name)
        if file.name.endswith(".toml")
    }
    return {
        name: merged(found.get(own.get("like", "")), own) for name, own in found.items() if "title" in own
    }


def system_names() -> list[str]:
    return list(_systems())


@dataclass(frozen=True)
class System:
    """The systems that some tables may come from: none, one, or the versions of one."""

    names: tuple[str, ...] = ()

    def says(self, part: str, key: str) -> Any:
        """Its `columns`, `column_units`, `ignore` or `where` for a part; empty if it has none."""
        return _systems()[self.names[0]].get(part, {}).get(key, {}) if self.names else {}

    def means(self, part: str, key: str, subject: str = "") -> Any:
        """A meaning, or None. Where the versions differ in it, it asks which one wrote the `subject`."""
        meanings = [_systems()[name].get(part, {}).get(key) for name in self.names]
        if len(set(meanings)) > 1:
            ask(
                "ambiguous_system",
                pointer(part),
                f"{subject} depends on the system's version. Whose exports are these?",
                *(
                    choice(_systems()[name]["title"], "options", "reading", "system", name)
                    for name in self.names
                ),
            )
        return meanings[0] if meanings else None


def system_of(headings: Mapping[str, Iterable[str]], stated: str | None = None) -> System:
    """The stated system, or those with the most signs among these headings of each part."""
    if stated:
        return System((stated,))
    seen = {part: {squeeze(text[:200]) for text in own} for part, own in headings.items()}
    everywhere = set().union(*seen.values())

    def fit(system: Mapping[str, Any]) -> tuple[int, int]:
        tells = sum(
            squeeze(text) in own
            for part, own in seen.items()
            for text in system.get(part, {}).get("tells", ())
        )
        return sum(squeeze(text) in everywhere for text in system["signs"]), tells

    fits = {name: fit(system) for name, system in _systems().items()}
    best = max(fits.values())
    return System(tuple(name for name, own in fits.items() if own == best and best[0]))
