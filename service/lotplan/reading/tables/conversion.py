"""Converts quantities to each item's own unit, and prices to the plant's money. What is unknown is asked."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from lotplan.reading.errors import pointer, shown
from lotplan.reading.questions import ask, choice
from lotplan.reading.tables.words.currencies import currencies_named, currency_in
from lotplan.reading.tables.words.units import PIECES, is_multiple, size_ratio, unit_named

EVERY_ITEM = "*"

_SETTING = ("options", "reading", "units")
_MOST_ASKED = 20  # items, of one unit at a time


class Units:
    """The units of one request's items.

    `sizes` is options.reading.units: unit → item, or "*" → how many of the item's own units one of it is.
    """

    def __init__(self, sizes: Mapping[str, Mapping[str, float]]) -> None:
        self.of: dict[str, str] = {}  # the unit that an item is stocked in
        self._sizes: dict[str, dict[str, float]] = defaultdict(dict)  # by item and unit
        self._first: dict[str, str] = {}  # for an item without a unit, the first that a row names
        self._factors: dict[tuple[str, str], float] = {}
        self._asked = Counter[str]()
        for unit, by_item in sizes.items():
            for item, size in by_item.items():
                self.learn(item, unit, size)

    def learn(self, item: str, unit: str, size: float) -> None:
        """Note that one of a unit, such as the box that a supplier sells, is so many of the item's own."""
        self._sizes[item].setdefault(unit_named(unit), size)

    def known_factor(self, item: str, unit: str) -> float | None:
        """How many of the item's own units one of this unit is; None if nothing tells."""
        name, own = unit_named(unit), unit_named(self.of.get(item, ""))
        if not name or name == own:
            return 1
        sizes = self._sizes.get(EVERY_ITEM, {}) | self._sizes.get(item, {})
        if name in sizes:
            return sizes[name]
        if own and (ratio := size_ratio(name, own)):
            return ratio
        for other, size in self._sizes.get(item, {}).items():
            if ratio := size_ratio(name, other):
                return ratio * size
        if own or is_multiple(name) or currency_in(f"in {unit}"):
            return None
        return 1 if self._first.setdefault(item, name) == name else None

    def factor(self, item: str, unit: str | None, part: str, source: str) -> float:
        """The same, but where nothing tells it asks, and gives 1. `source` is the unit's file."""
        if not unit:
            return 1
        if (item, unit) not in self._factors:
            factor = self.known_factor(item, unit)
            if factor is None:
                self._ask(item, unit, part, source)
            self._factors[item, unit] = factor or 1
        return self._factors[item, unit]

    def _ask(self, item: str, unit: str, part: str, source: str) -> None:
        self._asked[unit] += 1
        if self._asked[unit] > _MOST_ASKED:
            return
        stated = (name for name, size in self._sizes.get(item, {}).items() if size == 1)
        if own := self.of.get(item) or next(stated, None):
            message = f"{shown(item)} is kept in {shown(own)}. How many of those is one {shown(unit)}?"
            choices = [
                choice(f"So many {own} for {item}", *_SETTING, unit, item, None),
                choice(f"So many for every item in {unit}", *_SETTING, unit, EVERY_ITEM, None),
                choice(f"One: {unit} is another name for the item's unit", *_SETTING, unit, EVERY_ITEM, 1),
            ]
        else:
            kept = [unit, self._first[item]] if item in self._first else [PIECES, unit]
            message = (
                f"the plant gives {shown(item)} no unit. Is it kept in {' or in '.join(map(shown, kept))}?"
            )
            choices = [choice(f"In {name}", *_SETTING, name, item, 1) for name in kept]
            choices.append(choice(f"One {unit} is so many of its units", *_SETTING, unit, item, None))
        ask("unknown_unit", pointer(part), f"{source}: {message}", *choices)


class Currencies:
    """The plant's money, and what other currencies are worth in it."""

    def __init__(self, own: str | None, exchange_rates: Mapping[str, float]) -> None:
        self.own = own
        self._rates = {code: rate for name, rate in exchange_rates.items() for code in currencies_named(name)}

    def adopt(self, named: Iterable[str]) -> None:
        """Where the plant names no currency and all prices are in one without a rate, that is the plant's."""
        names = sorted(set(named), key=lambda name: len(currencies_named(name)))
        codes = [currencies_named(name) for name in names]
        if (
            self.own is None
            and codes
            and codes[0][0] not in self._rates
            and all(codes[0][0] in c for c in codes)
        ):
            self.own = codes[0][0] if len(codes[0]) == 1 else names[0]

    def rate(self, currency: str | None, part: str, source: str) -> float:
        """The plant's money for one of a currency. Where nothing tells it asks, and gives 1."""
        codes = currencies_named(currency) if currency else []
        if not codes or (self.own and not set(currencies_named(self.own)).isdisjoint(codes)):
            return 1
        if len(rates := {self._rates[code] for code in codes if code in self._rates}) == 1:
            return rates.pop()
        name = codes[0] if len(codes) == 1 else str(currency)
        money = self.own or "the plant's money"
        is_own = ("exchange_rates", name, 1) if self.own else ("currency", name)
        ask(
            "unknown_currency",
            pointer(part),
            f"{source}: there are prices in {shown(currency)}. How much is one {name} in {money}?",
            choice(f"So much {self.own or 'money'} for one {name}", "plant", "exchange_rates", name, None),
            choice(f"{name} is the plant's own money", "plant", *is_own),
        )
        return 1
