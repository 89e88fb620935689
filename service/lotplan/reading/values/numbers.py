"""Numbers as people and their programs write them: 1.234,5 and 1,234.5 and 1'234.5 and 12-."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from lotplan.reading.errors import Choice, shown
from lotplan.reading.questions import choice

NOISE = 1e-12
"""A number closer to 0 is what rounding left of 0 in the caller's own sums."""

_MARK_NAMES = {".": "point", ",": "comma"}
_OTHER_MARK = {".": ",", ",": "."}
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'", "‘": "'", "`": "'"})
_PLAIN = re.compile(r"(\d+)([.,])(\d+)", re.ASCII)
# The dash of 12,- stands for the decimals, and is no minus.
_SIGNED = re.compile(r"\( *(?P<bracketed>.+?) *\)|- *(?P<led>.+)|(?P<trailed>.*\d) *-|\+? *(?P<positive>.+)")
_SPREADSHEET_ERROR = re.compile(r"#\S+[!?]|#N/[AD]|#NV|##+|Err:\d+")
_LONGEST = 400  # no float has more digits before its point


def _pattern(mark: str) -> re.Pattern[str]:
    group = f"[{_OTHER_MARK[mark]} ']"
    western = rf"[1-9]\d{{0,2}}(?P<group>{group})\d{{3}}(?:(?P=group)\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    return re.compile(
        rf"(?=[{mark}]?\d)(?P<whole>\d*|{western}{indian})(?:[{mark}](?P<part>\d*))?(?P<power>[eE][-+]?\d+)?",
        re.ASCII,
    )


_PATTERNS = {mark: _pattern(mark) for mark in _MARK_NAMES}


class UnreadableError(ValueError):
    """A value that cannot be read, or can be read in two ways. The caller adds where it stood."""

    def __init__(
        self, code: str, message: str, settings: Mapping[str, tuple[str, str]] | None = None
    ) -> None:
        super().__init__(message)
        self.code = code
        self.settings = settings or {}  # by label, a field of options.reading and a value that settles it

    def choices(self, part: str | None = None) -> tuple[Choice, ...]:
        """For one part's options, or for all."""
        steps = ("options", "reading", *filter(None, [part]))
        return tuple(choice(label, *steps, *setting) for label, setting in self.settings.items())


def tidy(total: float) -> float:
    """Without the noise of binary sums: 0.1 + 0.2 is 0.3, and 0.3 − 0.1 − 0.2 is 0."""
    if -1e-9 < total < NOISE:
        return 0
    return int(total) if abs(total) < 2**53 and total % 1 == 0 else float(f"{total:.15g}")


def broken_cell(text: str) -> UnreadableError | None:
    """The cause, if a spreadsheet left an error or a bare formula in place of a value."""
    if _SPREADSHEET_ERROR.fullmatch(text):
        return UnreadableError("broken_cell", f"{shown(text)} is a spreadsheet error; repair the cell.")
    if text.startswith("="):
        return UnreadableError(
            "broken_cell",
            f"the formula {shown(text)} was saved without its result; "
            "open the file in a spreadsheet program, recalculate and save it.",
        )
    return None


def _readings(text: str) -> dict[str, float]:
    """The value of the text under each decimal mark that can read it."""
    if len(text) > _LONGEST or text[:1].isalpha():
        return {}
    if text.isascii() and text.isdigit():
        return dict.fromkeys(_MARK_NAMES, float(text))
    if plain := _PLAIN.fullmatch(text):  # most numbers, and quicker to read
        whole, mark, part = plain.groups()
        readings = {mark: float(f"{whole}.{part}")}
        if len(part) == 3 and len(whole) <= 3 and whole[0] != "0":
            readings[_OTHER_MARK[mark]] = float(whole + part)
        return readings
    if not text.isascii() and any(unicodedata.category(char) == "No" for char in text):
        return {}  # normalising would turn 10² into 102
    signed = _SIGNED.fullmatch(unicodedata.normalize("NFKC", text).translate(_LOOKALIKES).strip())
    if not signed:
        return {}
    sign, digits = (1 if signed["positive"] else -1), signed[signed.lastindex or 0]
    readings = {}
    for mark, pattern in _PATTERNS.items():
        if (match := pattern.fullmatch(digits)) and not (match["power"] and match["group"]):
            whole = re.sub(r"\D", "", match["whole"])
            readings[mark] = sign * float(f"0{whole}.{match['part'] or 0}{match['power'] or ''}") + 0.0
    return readings


def looks_like_number(value: object) -> bool:
    return isinstance(value, float) or (isinstance(value, str) and bool(_readings(value)))


def is_figure(value: str | float) -> bool:
    """A number, or an error or a formula where one should be."""
    return looks_like_number(value) or bool(broken_cell(str(value).strip()))


class _Evidence(NamedTuple):
    proofs: dict[str, list[str]]  # by mark, the texts that no other mark can read
    doubtful: list[str]  # such as 1.070
    has_bare: bool  # some number other than zero has no mark at all


def _gather(texts: Iterable[str]) -> _Evidence:
    proofs: dict[str, list[str]] = {mark: [] for mark in _MARK_NAMES}
    doubtful, has_bare = [], False
    for text in texts:
        readings = _readings(text)
        if len(readings) == 1:
            proofs[next(iter(readings))].append(text)
        elif readings and readings["."] != readings[","]:
            doubtful.append(text)
        elif readings:
            has_bare = has_bare or readings["."] != 0
    return _Evidence(proofs, doubtful, has_bare)


def _custom_holds(evidence: _Evidence, usual_mark: str) -> bool:
    """Whether numbers that all look like 1.070 or 1,070 have the shape that the usual mark would give."""
    endings = [text.rstrip(" -)")[-4:] for text in evidence.doubtful]
    marks = {ending[0] for ending in endings}
    # Whole quantities in a format with three decimals, which is how many ERPs write them.
    padded = not evidence.has_bare and 2 * sum(end.endswith("000") for end in endings) > len(endings)
    if marks == {"."}:
        return usual_mark == "." and padded
    if marks == {","} and usual_mark == ",":
        # No format of decimals writes 1,070 beside 580: it would be 1,07 or else 580,000.
        return not (evidence.has_bare and any(end.endswith("0") for end in endings))
    return marks == {","} and not padded


class NumberReader:
    """Reads the numbers of one table, which settle the decimal mark for each other.

    `usual_mark` is the custom of the container: a point in JSON and between commas, a comma between
    semicolons. It counts only where the numbers' shape agrees, and `assumption` then says so.
    """

    def __init__(
        self, values: Iterable[object], decimal_mark: str | None = None, usual_mark: str | None = "."
    ) -> None:
        self.assumption: str | None = None
        self.proof: str | None = decimal_mark  # what settles the mark beyond doubt
        self.mark = decimal_mark
        self._reason = "options.reading.decimal_mark says"
        if decimal_mark:
            return
        evidence = _gather(dict.fromkeys(value for value in values if isinstance(value, str)))
        likeliest = max(evidence.proofs, key=lambda mark: len(evidence.proofs[mark]))
        if evidence.proofs[likeliest]:
            self.mark, self.proof = likeliest, evidence.proofs[likeliest][0]
            self._reason = f"{shown(evidence.proofs[likeliest][0])} shows"
        elif evidence.doubtful and usual_mark and _custom_holds(evidence, usual_mark):
            self.mark = usual_mark
            example = evidence.doubtful[0]
            self.assumption = (
                f"{shown(example)} was read as {self.read(example):.10g}, with a decimal "
                f"{_MARK_NAMES[usual_mark]}; set options.reading.decimal_mark to confirm or change that."
            )

    def read(self, value: object) -> float:
        if isinstance(value, str):
            number = self._read_text(value.strip())
        elif isinstance(value, int | float) and not isinstance(value, bool):
            number = float(value) if abs(value) < 1e308 else math.inf
        else:
            raise UnreadableError("not_a_number", f"{shown(value)} is not a number.")
        if not math.isfinite(number):
            raise UnreadableError("not_a_number", "the quantity is not a finite number.")
        return number

    def _read_text(self, text: str) -> float:
        readings = _readings(text)
        if not readings:
            raise broken_cell(text) or UnreadableError("not_a_number", f"{shown(text)} is not a number.")
        if self.mark in readings:
            return readings[self.mark]
        if self.mark:
            raise UnreadableError(
                "mixed_decimal_marks",
                f"{shown(text)} is not a number if the decimal mark is a {_MARK_NAMES[self.mark]}, "
                f"as {self._reason}; write all numbers the same way.",
            )
        if len(set(readings.values())) > 1:
            raise UnreadableError(
                "ambiguous_number",
                f"{shown(text)} is ambiguous: {readings['.']:.10g} with a decimal point, "
                f"{readings[',']:.10g} with a decimal comma. Which is the decimal_mark?",
                {
                    f"A {name}: it is {readings[mark]:.10g}": ("decimal_mark", mark)
                    for mark, name in _MARK_NAMES.items()
                },
            )
        return next(iter(readings.values()))
