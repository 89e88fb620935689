"""Takes the headings of a plant's tables apart, and looks them up in plant_headings.toml."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from rapidfuzz import fuzz

from lotplan.reading.tables import words
from lotplan.reading.tables.roles import NUMERIC, ROLES, Kind
from lotplan.reading.tables.words.currencies import currency_in, scale_in
from lotplan.reading.tables.words.units import known_unit, ratio_in, unit_in
from lotplan.reading.tables.words.unread import BRACKETS, has_word, remark_in
from lotplan.reading.values.dates import fold

BY_PRODUCTS = "by_products"

_PER_CENT = ("percent", "pct", "percentage", "prozent")
_SHORT_SPANS = ("seconds", "minutes", "hours")
_LONG_SPANS = (None, "hours", "days", "weeks", "months")


class Heading(NamedTuple):
    text: str
    mark: str | None  # the part whose line it belongs to, as BoM Lines/Quantity does; or "others"
    whole: frozenset[str]  # the forms in which it is compared
    bare: frozenset[str]  # without a remark in brackets, unless that changes what its numbers mean
    without_time: frozenset[str]
    without_per_cent: frozenset[str]
    amount: frozenset[str]  # without its unit or currency: Price per kg
    remark: str  # in its brackets
    unit: str | None  # of time
    per_time: str | None  # the unit of time that its figures are for: Cost per kg and year
    per: str | None  # whether a time is for one "unit", the "base" quantity or a "run"
    is_per_cent: bool
    is_money: bool
    is_gross: bool  # its quantities have their scrap in them
    is_working: bool  # its days are working days


def _tokens(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text.replace("º", ""))
    for sign, word in (("#", " no "), ("/", " per "), ("%", " percent ")):
        spaced = spaced.replace(sign, word)
    return re.findall(r"[^\W_]+", fold(spaced))


@cache
def _by_spelling(name: str, group: str) -> dict[str, str]:
    return {fold(word): own for own, others in words.table(name, group).items() for word in (own, *others)}


def _forms(tokens: list[str]) -> frozenset[str]:
    usual = _by_spelling("plant_headings", "synonyms")
    return frozenset(("".join(tokens), "".join(usual.get(token, token) for token in tokens)))


def time_unit(text: str) -> str | None:
    return _by_spelling("plant_cells", "time").get(words.squeeze(text[: words.LONGEST]))


def _split_mark(text: str) -> tuple[str | None, str]:
    first, slash, rest = text.partition("/")
    suffix = re.fullmatch(r"(.+)\(([^()]+)\)", text)
    for mark in words.table("plant_headings", "marks").keys() - {"naming"}:
        if slash and words.is_one_of(first, "plant_headings", "marks", mark):
            return mark, rest
        if suffix and words.is_one_of(suffix[2], "plant_headings", "marks", mark):
            return mark, suffix[1].strip()
    return None, text


def _before_per(tokens: list[str]) -> tuple[list[str], list[str]]:
    at = next((n for n, token in enumerate(tokens) if token in ("per", "pro", "je", "par")), len(tokens))
    return tokens[:at], tokens[at + 1 :]


def _is_gross(tokens: list[str]) -> bool:
    gross, including, scrap = (
        words.listed("plant_cells", "quantities", key).intersection(tokens)
        for key in ("gross", "including", "scrap")
    )
    return bool(gross or (including and scrap and {"not", "nicht"}.isdisjoint(tokens)))


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    mark, name = _split_mark(text if len(text) <= words.LONGEST else "")
    path, slash, last = name.rpartition("/")
    if slash and words.is_one_of(last, "plant_headings", "marks", "naming"):
        name = path
    outside, inside = _tokens(BRACKETS.sub(" ", name)), _tokens(remark_in(name))
    (own, own_per), (remark, remark_per) = _before_per(outside), _before_per(inside)
    # Outside brackets, Std is as likely a standard, and a single letter anything.
    units = [t for t in own if time_unit(t) and (len(t) > 1 or t == "h") and (t != "std" or t != own[0])]
    unit = next(filter(None, map(time_unit, (*remark, *units))), None)
    per = own_per + remark_per
    has_figure = any(token[0].isdigit() for token in (*inside, *per))
    fillers, working = (words.listed("plant_cells", "time_headings", key) for key in ("fillers", "working"))
    spans = (s for s in ("base", "run") if words.listed("plant_cells", "time_headings", f"per_{s}") & {*per})
    is_per_cent = any(token in _PER_CENT for token in (*outside, *inside))
    is_plain = not (has_figure or is_per_cent or any(map(time_unit, inside)))
    is_time = not (has_figure or is_per_cent or any(map(time_unit, per)))
    none = frozenset[str]()
    measures = _tokens(f"{unit_in(name) or ''} {currency_in(name) or ''}") or [
        *filter(None, [currency_in(name)])
    ]
    measures += [token for token in own[1:] if measures and known_unit(token)]
    amount = _forms([t for t in own if t not in ("in", *measures)]) if measures else none
    scale = scale_in(name)
    plain = heading(scale.heading) if scale.name else None
    return Heading(
        text=text,
        mark=mark,
        whole=_forms(_tokens(name)) - {""},
        bare=_forms(outside) - {""} if is_plain else none,
        without_time=_forms([t for t in own if t not in units and t not in fillers]) if is_time else none,
        without_per_cent=_forms([t for t in outside if t not in (*_PER_CENT, "in")]) - {""},
        amount=amount | plain.bare | plain.amount if plain else amount,
        remark=remark_in(name),
        unit=unit,
        per_time=next(filter(None, map(time_unit, (t for t in (*per, "".join(inside)) if len(t) > 1))), None),
        per=next(spans, "unit") if per else None,
        is_per_cent=is_per_cent,
        is_money=bool(currency_in(scale.heading)) or has_word(remark_in(name), "matters.money"),
        is_gross=_is_gross(_tokens(name)),
        is_working=not working.isdisjoint((*outside, *inside)),
    )


@cache
def _ranks(part: str, name: str, of_header: bool) -> dict[str, int]:
    lists = words.table("plant_headings")
    own, common = lists.get(part, {}), lists["any"].get(name.removesuffix("_else"), [])
    listed = own.get(name, [] if name.endswith("_else") else common)
    texts = [*(own.get("header", {}).get(name, []) if of_header else ())]
    for text in listed:
        texts += common if text == "…" else [text]
    return {form: rank for rank, text in reversed(list(enumerate(texts))) for form in _forms(_tokens(text))}


@lru_cache(maxsize=2**15)
def rank(own: Heading, part: str, name: str, *, is_marked: bool = False) -> int | None:
    """How well a heading names a role, 0 being best. `name` is the role's, perhaps with "_else"."""
    kind, forms = ROLES[part][name.removesuffix("_else")], own.whole | own.bare
    if kind in NUMERIC and _is_other_figure(own, name.removesuffix("_else"), kind):
        return None
    if kind is Kind.DAYS and own.unit in _LONG_SPANS:
        forms |= own.without_time - {""}
    elif kind is Kind.TIME and "_per_" in name and name != "hours_per_unit":
        forms |= own.without_per_cent if own.unit in _SHORT_SPANS else set()  # Hours per day (h)
    elif kind is Kind.TIME and own.unit in (None, *_SHORT_SPANS):
        forms |= own.without_time - (set() if own.unit else {""})  # Minutes, alone, is a run time
    elif kind in (Kind.LOSS, Kind.SHARE):
        forms |= own.without_per_cent
    elif kind in NUMERIC:
        forms |= own.amount
    if name.startswith("by_product") and own.mark != BY_PRODUCTS:
        name += "_alone"
    ranks = _ranks(part, "value" if name == "other_value" else name, is_marked)
    return min((ranks[form] for form in forms if form in ranks), default=None)


def _is_other_figure(own: Heading, role: str, kind: Kind) -> bool:
    """Whether a heading's remark changes its meaning: Min order (EUR), Scrap (kg), Order cost (per kg)."""
    if own.remark.count(" ") < 2 and has_word(own.remark, "matters.other_figures"):  # a longer one explains
        return True
    if role == "safety_stock_cost" and has_word(own.remark, "matters.money"):  # Safety stock (cost)
        return True
    if role.endswith(("cost", "value")):
        return role in ("order_cost", "setup_cost") and bool(own.per_time or ratio_in(own.text)[1])
    is_ratio = kind in (Kind.LOSS, Kind.SHARE) or role == "stations"
    names_goods = known_unit(own.remark) or "quantity" in _forms(_tokens(own.remark))
    return own.is_money or bool(is_ratio and names_goods)


def likeness(text: str, part: str, role: str) -> float:
    """How near a heading comes to a role's own, and to those that only suggest it; 100 is nearest."""
    own, hinted = "".join(_tokens(text[: words.LONGEST])), _ranks(part, f"{role}_hint", False)
    if own == role.replace("_", "") or any(form in own for form in hinted):
        return 100
    forms = (form for form in _ranks(part, role, True) if len(form) > 3)
    return max(
        (0.6 * fuzz.ratio(own, form) + 0.39 * fuzz.partial_ratio(own, form) for form in forms), default=0
    )


@lru_cache(maxsize=4096)
def may_name_a_role(text: str, part: str) -> bool:
    """A quick test that most cells of data fail."""
    own = heading(text)
    forms = own.whole | own.bare | own.without_time | own.without_per_cent | own.amount
    return not forms.isdisjoint(_all_forms(part))


@cache
def _all_forms(part: str) -> frozenset[str]:
    names = (role + ending for role in ROLES[part] for ending in ("", "_else", "_alone"))
    return frozenset(form for name in names for form in _ranks(part, name, False))
