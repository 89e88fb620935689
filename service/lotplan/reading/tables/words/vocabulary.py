"""The words of exported tables in English, German, French and Spanish, and the field names of common ERPs.

Items, periods and quantities have so many headings that patterns describe them here; other roles have plain
lists in `words`.
Headings are compared in lower case without accents, spaces or punctuation. A role's patterns are ranked:
of two columns that could play it, the one that matches the earlier pattern does.
"""

import re
from functools import cache, lru_cache

from lotplan.reading.tables import words
from lotplan.reading.tables.words import LONGEST, squeeze
from lotplan.reading.tables.words.currencies import currency_in
from lotplan.reading.tables.words.figure_names import OPEN, figure_name
from lotplan.reading.tables.words.unread import has_word, remark_in
from lotplan.reading.values.dates import fold

_OF = "(?:of|de|d|du|del|dela|dl|von|der)?"
_ITEM = (
    "(?:item|sku|material|product|part|article|artikel|produkt|erzeugnis|teile?|produit|materiel|"
    "articulo|producto|art|mat|prod)"
)
_CODE = "(?:code|no|nr|num|number|nummer|id|ref|reference|referencia|numero|n|codigo|cod|key)"
_NAME = "(?:name|nom|nombre|variant|variante)"
_ITEMS = (
    f"{_ITEM}{_CODE}|{_CODE}{_OF}{_ITEM}|sku|matnr|sachnummer|stockcode|inventoryid|"
    "internalreference|internereferenz|referenceinterne|referenciainterna|defaultcode",
    f"{_ITEM}s?",
    f"{_CODE}|{_ITEM}?{_NAME}|{_NAME}{_OF}{_ITEM}|rowlabels|zeilenbeschriftungen|etiquettesdelignes|"
    "etiquetasdefila",
)
VAGUE_ITEM = len(_ITEMS) - 1  # the rank of ID or Name, which may as well be an order's

_QTY = (
    "(?:quantity|quantities|qty|qnty|menge|mengen|anzahl|stuckzahl|stueckzahl|quantites?|qte|cantidad|"
    "cantidades|cant|ctd)"
)
_DEMAND = (
    "(?:forecast|forecasted|fcst|demand|requirements?|required|planned|plan|bedarfs?|prognose|absatz|"
    "absatzplan|nachfrage|previsions?|prevue|demande|besoins?|demanda|previsiones|prevista|pronostico)"
)
_KIND_OF_DEMAND = (
    "(?:sales|net|gross|final|consensus|statistical|stat|baseline|base|adjusted|expected|projected|customer|"
    "independent|monthly|weekly|daily|primar|brutto|netto|kunden|monats|wochen)"
)
_OF_SALES = "(?:sales|des?(?:ventes|ventas|(?:la)?demand[ae]))"
_FORECAST = f"{_KIND_OF_DEMAND}?{_DEMAND}{{1,2}}(?:{_QTY}|units|werte?|{_OF_SALES})?"
_ORDERED = (
    "(?:order|ordered|planned|plan|scheduled|lot|production|purchase|bestell|auftrags|los|commandee|"
    "commande|pedida|pedido|productuom|product|toproduce|tomanufacture|aproduire|aproducir)"
)
_INCOMING = "(?:receipts?|incoming|expected|delivery|liefer|zugangs?|receptions?|recepcion|entradas?)"
_ON_HAND = (
    "(?:(?:stock|inventory)?onhand|[qs]oh|instock|(?:stock|inventory)(?:level|balance)?|"
    "(?:opening|closing|beginning|starting|ending|current|initial|physical)(?:stock|inventory|balance)|"
    "unrestricted(?:use)?(?:stock)?|(?:lager|anfangs|end|ist)?bestands?|freiverwendbar|labst|enstock|"
    "stock(?:initial|physique|reel|actuel|inicial|actual|fisico)|utilisationlibre|existencias?|inventario|"
    "amano|libreutilizacion)"
)
_AVAILABLE = "(?:available|free|verfugbar(?:er?)?|disponible)"
_SOME_QTY = (
    "(?!.*(?:min|max|actual|^ist|received|delivered|shipped|invoiced|reserv|block|gesperrt|geliefert|scrap|"
    f"safety|reorder|pack|recue|livree|recibida|entregada))(?:.+{_QTY}|{_QTY}.+)"
)
_COUNT = "units|pieces|pcs|stuck|unites|unidades|uds"
_FORESEEN = "forecasts?|fcst|prognosen?|absatzplan(?:ung)?|prevision(?:e?s)?|pronosticos?"
_VAGUE = f"{_COUNT}|volume|volumen|amount|value|wert|valeur|valor|{_SOME_QTY}"


def _qualified(word: str) -> str:
    return f"{_QTY}|{word}{_QTY}|{_QTY}{_OF}{word}"


_ORDER_QUANTITIES = (f"{_qualified(_ORDERED)}|lotsize|losgrosse|gsmng|gamng", _VAGUE)
_QUANTITIES = {
    "demand": (
        f"{_qualified(_DEMAND)}|{_FORECAST}|plnmg|bdmng",
        f"{_qualified(_ORDERED)}|(?:sales|verkaufs){_QTY}|kwmeng",
        f"{_VAGUE}|sales|ventes|ventas|yhat",
    ),
    "opening_stock": (
        f"{_ON_HAND}{_QTY}?|{_QTY}{_OF}{_ON_HAND}|(?:actual|balance|bal|lager){_QTY}",
        f"(?:remaining|rest){_QTY}|{_QTY}restante",
        _QTY,
        f"{_AVAILABLE}(?:{_QTY}|stock|bestand)?|(?:{_QTY}|stock){_AVAILABLE}|balance|saldo",
        f"{_COUNT}|amount|{_SOME_QTY}",
    ),
    "receipts": (f"{_qualified(_INCOMING)}|{_qualified(_ORDERED)}|{_INCOMING}", _VAGUE),
}

_DATE = "(?:date|datum|termin|fecha|day|dt)"
_WEEK = "(?:(?:calendar|cal|iso|year)?week|(?:kalender)?woche|kw|cw|wk|semaine|semana)"
_MONTH = "(?:month|monat|mois|mes)"
_YEAR = "(?:(?:calendar|cal|kalender)?(?:year|jahr)|annee|an|ano|anio)"
_PERIOD = f"(?:period|periode|periodo|zeitraum|bucket|{_WEEK}|{_MONTH})"
_ANY_TIME = (
    f"(?:calendar|cal|kalender|time|planning|plan|planungs)?(?:{_DATE}|{_PERIOD}){_CODE}?|"
    f"{_YEAR}{_PERIOD}|{_PERIOD}{_YEAR}|yyyymm|yyyyww|tag|jour|dia|timestamp|datetime|quarter|quartal"
)
_DUE = (
    "(?:planned|expected|estimated|requested|confirmed|scheduled)?(?:due|delivery|deliv|receipt|receive|arrival|"
    "expected|schedule|scheduled|required|requirements?|reqmts?|need|needby|promised|liefer|wunschliefer|"
    "falligkeits|eingangs|zugangs|livraison|echeance|reception|prevue|entrega|vencimiento|recepcion|prevista)"
)
_START = (
    "(?:planned|scheduled|basic|order|forecast|period|week|month)?(?:start|starting|release|beginning|beginn|"
    "eckstart|debut|lancement|inicio|commencing)"
)
_PLACED = "(?:order|bestell|commande|pedido)"
_END = (
    "(?:planned|scheduled|expected|basic|order|production|period|week|month|geplante[rs]?)?"
    "(?:end|ending|finish|finished|completion|eckend|ende|fertigstellungs|fin|final|finalizacion)"
)


def _dated(word: str) -> str:
    return f"{word}(?:{_DATE}|{_PERIOD})|(?:{_DATE}|{_PERIOD}){_OF}{word}"


_ARRIVAL = f"{_dated(_DUE)}|due|delivery|eta|requiredby|(?:expected)?arrival|receiveby|eindt|edatu|echeance"
_ORDER_PERIODS = (f"{_dated(_START)}|{_START}|psttr|gstrp", _ANY_TIME, _dated(_PLACED))
_PERIODS = {
    "demand": (
        f"{_dated(_DEMAND)}|pdatu|bdter",
        f"{_ANY_TIME}|{_ARRIVAL}|{_dated('(?:ship|shipment|shipping|versand)')}",
        f"{_dated(_START)}|{_START}|{_dated('(?:from|von|ab)')}",
        f"{_dated(_END)}|{_END}|{_dated(_PLACED)}",
    ),
    "receipts": (
        _ARRIVAL,
        f"(?:{_dated(_END)})(?:prevue|planifiee|prevista)?|{_END}|deadline|gltrp|gltrs|{_dated('planned')}",
        _ANY_TIME,
    ),
    "opening_stock": (),
}
_OTHER_ROLES = {
    "item": _ITEMS,
    "year": (_YEAR,),
    "arrival": (f"{_ARRIVAL}|{_dated(_END)}",),
    "other_date": (
        f"{_dated(_PLACED)}|.*(?:creat|modif|chang|updat|post|doc|print|export|erstell|angelegt|beleg|buchung).*",
    ),
    "bucket": (_PERIOD,),
    "start": (f"{_dated(_START)}|{_START}|psttr|gstrp|(?:{_dated(_START)})(?:prevue|planifiee|prevista)",),
    "past_due": ("pastdue|overdue|ruckstand|rueckstand|uberfallig|(?:en)?retard|atrasad[oa]s?|vencid[oa]s?",),
}
_CONTINENTAL = re.compile(
    "artikel|produkt|menge|datum|monat|bedarf|bestand|produit|quantite|qte|periode|mois|articulo|producto|"
    "cantidad|fecha|periodo|codigo"
)

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]|\b(?:in|en) (\S+)$")
_AGGREGATE = re.compile(r"^(?:sum of|summe von|somme de|suma de|sum -|summe -|total|gesamt(?=menge)) ?")
_MONEY = re.compile(r"[$€£]|\b(?:eur|usd|gbp|chf|mxn|cad)\b")

_TOTAL = (
    "(?:(?:grand|gran|overall|sub|sous)[ -]?)?(?:totals?|totaux|totales|result)(?: general(?:es)?)?|"
    "(?:gesamt|zwischen|teil|end)?(?:summen?|ergebnis)|gesamt|insgesamt|sum|somme|suma(?: total)?|resultat|"
    "resultado"
)
_TOTAL_ALONE = re.compile(rf"[* ]*(?:{_TOTAL})[ :*]*|\*+|σ")
_TOTAL_AFTER = re.compile(rf".+ \(?(?:{_TOTAL})[):]?")
_TOTAL_BEFORE = re.compile(rf"[* ]*(?:{_TOTAL}):? .+")
_PART_OF_TOTAL = re.compile(r"tota|sum|somme|gesamt|ergebnis|sult|\*|σ")
_SUMMARY = re.compile(
    r"(?:fy|gj|cy|year|jahr|annee|ano)? ?(?:20\d\d)?|(?:fy|gj|cy) ?\d\d|(?:h|hj|s)[12](?:[ /-]?\d+)?|"
    r".*\b(?:ytd|avg|average|mean|durchschnitt|mittelwert|moyenne|promedio)\b.*|ø.*"
)


@cache
def _patterns(role: str, part: str) -> tuple[re.Pattern[str], ...]:
    ranked: tuple[str, ...]
    part = "demand" if part == "forecast" else part
    if role == "quantity":
        ranked = _QUANTITIES.get(part, _ORDER_QUANTITIES)
    elif role == "period":
        ranked = _PERIODS.get(part, _ORDER_PERIODS)
    elif role in _OTHER_ROLES:
        ranked = _OTHER_ROLES[role]
    else:
        lists = words.table("headings").get("sales_order" if (role, part) == ("id", "demand") else role, [])
        lists = lists + words.table("headings", "id")[1:] if (role, part) == ("id", "demand") else lists
        ranked = tuple("|".join(map(squeeze, own)) for own in lists)
    return tuple(map(re.compile, ranked))


def rank(heading: str, role: str, part: str) -> int | None:
    """How well a heading names a role, 0 being best; None if it does not."""
    if not heading or len(heading) > LONGEST or not (forms := _forms(heading)):
        return None
    ranks = (n for n, pattern in enumerate(_patterns(role, part)) if any(map(pattern.fullmatch, forms)))
    found = next(ranks, None)
    return _rank_figure(heading, part, found) if role == "quantity" else found


@lru_cache(maxsize=1024)
def _forms(heading: str) -> set[str]:
    """Those in which a heading is compared; none if it is of money."""
    if _MONEY.search(folded := fold(heading)):
        return set()
    plain = _AGGREGATE.sub("", _BRACKETS.sub("", folded))
    # Odoo heads a related field with its path, Order Lines/Product; a year may follow, Forecast 2027.
    return set(map(squeeze, {folded, plain, plain.rpartition("/")[2], re.sub(r" 20\d\d$", "", plain)}))


def _rank_figure(heading: str, part: str, found: int | None) -> int | None:
    """What is open comes first, and what is delivered, cancelled, blocked or money is never the quantity."""
    if (remark := remark_in(heading)) and (
        has_word(remark, "matters.money", "matters.other_figures", "matters.no_units")
        or currency_in(f"in {remark}")
    ):
        return None
    name = figure_name(heading)
    if name is None or (part == "opening_stock" and name.kind not in ("unusable", "allocated")):
        return found
    if name.kind in OPEN:
        return found if part == "forecast" else OPEN.index(name.kind) - len(OPEN)
    if name.kind != "ordered":
        return None
    ordered = len(_patterns("quantity", part)) - 2
    is_vague = (name.in_base and not name.is_sure) or re.fullmatch(_COUNT, squeeze(heading))
    return found if is_vague or (found is not None and found < ordered) else ordered


def meaning_of_role(role: str) -> str:
    """What a column in this role holds, as a question words it."""
    return words.table("headings", "meanings").get(role, f"the {role.replace('_', ' ')}")


def names_forecast(heading: str, *, alone: bool = False) -> bool:
    return bool((re.fullmatch if alone else re.search)(_FORESEEN, squeeze(heading[:LONGEST])))


def is_last_resort(heading: str, role: str, part: str) -> bool:
    """Whether a heading names the role only loosely, as Amount does a quantity."""
    return rank(heading, role, part) in (None, len(_patterns(role, part)) - 1)


def is_order_date(heading: str) -> bool:
    return bool(re.fullmatch(_dated(_PLACED), squeeze(heading[:LONGEST])))


def is_bare_date(heading: str) -> bool:
    return bool(re.fullmatch(_DATE, squeeze(heading[:LONGEST])))


def names_time(heading: str) -> bool:
    return bool(re.fullmatch(f"{_ANY_TIME}|{_YEAR}", squeeze(heading[:LONGEST])))


def names_weeks(heading: str) -> bool:
    return bool(re.search(_WEEK, squeeze(heading)))


def names_months(heading: str) -> bool:
    return bool(re.search(_MONTH, squeeze(heading)))


def names_week_ends(text: str) -> bool:
    return bool(re.search(r"week[ _-]?end|\bw/e\b", text[:LONGEST].lower()))


def may_be_total(text: str) -> object:
    """A quick test that most cells of data fail."""
    return _PART_OF_TOTAL.search(text.casefold())


def is_total(text: str, *, before: bool = True) -> bool:
    """Total, North Total and, with `before`, Total North, which may as well be a name."""
    if len(text) > 4 * LONGEST or not may_be_total(text):
        return False
    forms = (_TOTAL_ALONE, _TOTAL_AFTER, _TOTAL_BEFORE) if before else (_TOTAL_ALONE, _TOTAL_AFTER)
    return any(form.fullmatch(fold(text)) for form in forms)


def may_stand_for_all(text: str) -> bool:
    """Whether a cell, such as All warehouses in place of one, may mean all of them."""
    return len(text) < LONGEST and (not text or words.is_all(text.partition(" ")[0]) or is_total(text))


def is_summary(heading: str) -> bool:
    """Whether a column beside those of the periods sums them up."""
    return bool(heading) and (is_total(heading) or bool(_SUMMARY.fullmatch(fold(heading[:LONGEST]))))


def is_continental(heading: str) -> bool:
    """Whether a heading is German, French or Spanish, where the decimal mark is mostly a comma."""
    return bool(_CONTINENTAL.search(fold(heading[:LONGEST])))
