"""The words of exported tables in English, German, French and Spanish, and the field names of common ERPs.

Headings are compared in lower case without accents, spaces or punctuation. A role's patterns are ranked:
of two columns that could play it, the one that matches the earlier pattern does.
"""

import re
from functools import lru_cache

from lotplan.reading.dates import fold
from lotplan.reading.tables.words import squeeze, table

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

_QTY = (
    "(?:quantity|quantities|qty|qnty|menge|mengen|anzahl|stuckzahl|stueckzahl|quantites?|qte|cantidad|"
    "cantidades|cant|ctd)"
)
_OPEN = "(?:open|outstanding|remaining|pending|offene?|rest|restante?|ouverte|pendiente)"
_STILL_OPEN = f"{_OPEN}{_QTY}|{_QTY}{_OPEN}|stilltobedelivered(?:qty)?|deliverremainder|nochzuliefern"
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
_RECEIVED = "(?:received|delivered|gelieferte?|erhaltene?|recue|livree|recibida|entregada)"
_SOME_QTY = (
    "(?!.*(?:min|max|actual|^ist|received|delivered|shipped|invoiced|reserv|block|gesperrt|geliefert|scrap|"
    f"safety|reorder|pack|recue|livree|recibida|entregada))(?:.+{_QTY}|{_QTY}.+)"
)
_VAGUE = f"units|pieces|pcs|stuck|unites|unidades|volume|volumen|amount|value|wert|valeur|valor|{_SOME_QTY}"


def _qualified(word: str) -> str:
    return f"{_QTY}|{word}{_QTY}|{_QTY}{_OF}{word}"


_ORDER_QUANTITIES = (_STILL_OPEN, f"{_qualified(_ORDERED)}|lotsize|losgrosse|gsmng|gamng", _VAGUE)
_QUANTITIES = {
    "demand": (
        _STILL_OPEN,
        f"{_qualified(_DEMAND)}|{_FORECAST}|plnmg|bdmng",
        f"{_qualified(_ORDERED)}|(?:sales|verkaufs){_QTY}|kwmeng",
        f"{_VAGUE}|sales|ventes|ventas|yhat",
    ),
    "opening_stock": (
        f"{_ON_HAND}{_QTY}?|{_QTY}{_OF}{_ON_HAND}|(?:actual|balance|bal|lager){_QTY}",
        _QTY,
        f"{_AVAILABLE}(?:{_QTY}|stock|bestand)?|(?:{_QTY}|stock){_AVAILABLE}|balance|saldo",
        f"units|pieces|pcs|stuck|unites|unidades|amount|{_SOME_QTY}",
    ),
    "receipts": (_STILL_OPEN, f"{_qualified(_INCOMING)}|{_qualified(_ORDERED)}|{_INCOMING}", _VAGUE),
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
    "(?:planned|expected|requested|confirmed|scheduled)?(?:due|delivery|deliv|receipt|receive|arrival|"
    "expected|schedule|scheduled|required|requirements?|reqmts?|need|needby|promised|liefer|wunschliefer|"
    "falligkeits|eingangs|zugangs|livraison|echeance|reception|prevue|entrega|vencimiento|recepcion|prevista)"
)
_START = (
    "(?:planned|scheduled|basic|order|period|week|month)?(?:start|starting|release|beginning|beginn|"
    "eckstart|debut|lancement|inicio|commencing)"
)
_PLACED = "(?:order|bestell|commande|pedido)"
_END = "(?:planned|basic|order|period|week|month)?(?:end|ending|finish|eckend|fin)"


def _dated(word: str) -> str:
    return f"{word}(?:{_DATE}|{_PERIOD})|(?:{_DATE}|{_PERIOD}){_OF}{word}"


_ARRIVAL = f"{_dated(_DUE)}|due|eta|requiredby|(?:expected)?arrival|receiveby|eindt|edatu|echeance"
_ORDER_PERIODS = (f"{_dated(_START)}|{_START}|psttr|gstrp", _ANY_TIME, _dated(_PLACED))
_PERIODS = {
    "demand": (
        f"{_dated(_DEMAND)}|pdatu|bdter",
        f"{_ANY_TIME}|{_ARRIVAL}|{_dated('(?:ship|shipment|shipping|versand)')}",
        f"{_dated(_START)}|{_START}|{_dated('(?:from|von|ab)')}",
        f"{_dated(_END)}|{_END}|{_dated(_PLACED)}",
    ),
    "receipts": (_ARRIVAL, f"{_dated(_END)}|{_END}", _ANY_TIME),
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
    "open": (_STILL_OPEN,),
    "received": (f"{_RECEIVED}{_QTY}?|{_QTY}{_RECEIVED}|wemng",),
    "past_due": ("pastdue|overdue|ruckstand|rueckstand|uberfallig|(?:en)?retard|atrasad[oa]s?|vencid[oa]s?",),
    "unit": (
        "(?:stock|base|sales|order)?(?:unit|uom|unitofmeasure(?:code)?)|um|bun|me|bme|meins|"
        "(?:basis)?(?:mengen)?einheit|unite(?:demesure)?|unidad(?:demedida)?|udm",
    ),
    # Rows that differ in such a column are alternatives, and must not be added up.
    "version": (
        "keyfigures?|kennzahl(?:en)?|measures?|metric|mesure|medida|indicateur|indicador|values|werte|"
        "(?:forecast|plan|planning)?(?:version|scenario|szenario|escenario)|forecast(?:name|model)",
    ),
}
_ORDERS = "(?:planned)?orders|(?:plan)?auftrage|bestellungen|ordres|commandes|ordenes|pedidos"
_SHEETS = {
    "demand": f"(?:sales|demand)?(?!plan$){_DEMAND}",
    "opening_stock": _ON_HAND,
    "receipts": f"(?:scheduled)?{_INCOMING}|zugange|recepciones",
    "firm_orders": f"firm(?:orders)?|fixierteauftrage|ordresfermes|(?:ordenes|pedidos)firmes|{_ORDERS}",
    "warm_start": f"warmstart|{_ORDERS}",
    "previous_orders": f"(?:previous|last)(?:orders|plan)|{_ORDERS}",
    "orders": _ORDERS,
}
_CONTINENTAL = re.compile(
    "artikel|produkt|menge|datum|monat|bedarf|bestand|produit|quantite|qte|periode|mois|articulo|producto|"
    "cantidad|fecha|periodo|codigo"
)

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]|\b(?:in|en) (\S+)$")
_AGGREGATE = re.compile(r"^(?:sum of|summe von|somme de|suma de|sum -|summe -|total|gesamt(?=menge)) ?")
_MONEY = re.compile(r"[$€£]|\b(?:eur|usd|gbp|chf|mxn|cad)\b")
_LONGEST = 80

_TOTAL = (
    "(?:(?:grand|gran|overall|sub|sous)[ -]?)?(?:totals?|totaux|totales|result)(?: general(?:es)?)?|"
    "(?:gesamt|zwischen|teil|end)?(?:summen?|ergebnis)|gesamt|insgesamt|sum|somme|suma(?: total)?|resultat|"
    "resultado"
)
_TOTAL_ALONE = re.compile(rf"[* ]*(?:{_TOTAL})[ :*]*|\*+|σ")
_TOTAL_AFTER = re.compile(rf".+ \(?(?:{_TOTAL})[):]?")
_TOTAL_BEFORE = re.compile(rf"[* ]*(?:{_TOTAL}):? .+")
MAY_BE_TOTAL = re.compile(r"tota|sum|somme|gesamt|ergebnis|sult|\*|σ", re.IGNORECASE)  # a quick sieve
_ALL = re.compile(r"\(?(?:all|alle|tous|todos)?\)?", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(?:fy|gj|cy|year|jahr|annee|ano)? ?(?:20\d\d)?|(?:fy|gj|cy) ?\d\d|(?:h|hj|s)[12](?:[ /-]?\d+)?|"
    r".*\b(?:ytd|avg|average|mean|durchschnitt|mittelwert|moyenne|promedio)\b.*|ø.*"
)
_RIVAL_FIGURES = re.compile(
    "actuals?|ist|budget|revenue|umsatz|price|preis|stock|inventory|bestand|reel|realise|real|"
    "(?:last|prior|previous)year|vorjahr"
)
_UNITS = {
    spelling: names.split()[0]
    for names in (
        "pieces piece pc pcs pce ea each st stk stuck unit units nos no u un und ud uds unite unites "
        "unidad unidades einheit einheiten pz pza pieza piezas",
        "kg kgs kilo kilos kilogram kilograms kilogramm kilogramme kilogramo",
        "g gram grams gramm",
        "t to ton tons tonne tonnes tonnen tonelada toneladas",
        "lb lbs pound pounds",
        "l ltr liter litre litres liters litro litros",
        "m meter metre meters metres metro metros",
        "boxes box bx case cases cs carton cartons karton kar caja cajas",
        "pallets pallet pal palette paletten",
        "dozens dozen dz dzn",
        "thousands thousand 000 000s 1000 1000s k tsd tausend milliers miles",
    )
    for spelling in names.split()
}


@lru_cache(maxsize=64)
def _patterns(role: str, part: str) -> tuple[re.Pattern[str], ...]:
    ranked: tuple[str, ...]
    if role == "quantity":
        ranked = _QUANTITIES.get(part, _ORDER_QUANTITIES)
    elif role == "period":
        ranked = _PERIODS.get(part, _ORDER_PERIODS)
    elif role in _OTHER_ROLES:
        ranked = _OTHER_ROLES[role]
    else:
        ranked = tuple("|".join(map(squeeze, words)) for words in table("headings")[role])
    return tuple(map(re.compile, ranked))


def rank(heading: str, role: str, part: str) -> int | None:
    """How well a heading names a role, 0 being best; None if it does not."""
    if not heading or len(heading) > _LONGEST or _MONEY.search(folded := fold(heading)):
        return None
    plain = _AGGREGATE.sub("", _BRACKETS.sub("", folded))
    # Odoo heads a related field with its path, Order Lines/Product; a year may follow, Forecast 2027.
    forms = {
        squeeze(form) for form in (folded, plain, plain.rpartition("/")[2], re.sub(r" 20\d\d$", "", plain))
    }
    ranks = (n for n, pattern in enumerate(_patterns(role, part)) if any(map(pattern.fullmatch, forms)))
    return next(ranks, None)


def is_last_resort(heading: str, role: str, part: str) -> bool:
    """Whether a heading names the role only loosely, as Amount does a quantity."""
    return rank(heading, role, part) in (None, len(_patterns(role, part)) - 1)


def names_weeks(heading: str) -> bool:
    return bool(re.search(_WEEK, squeeze(heading)))


def is_total(text: str, *, before: bool = True) -> bool:
    """Total, North Total and, with `before`, Total North, which may as well be a name."""
    if len(text) > 4 * _LONGEST or not MAY_BE_TOTAL.search(text):
        return False
    forms = (_TOTAL_ALONE, _TOTAL_AFTER, _TOTAL_BEFORE) if before else (_TOTAL_ALONE, _TOTAL_AFTER)
    return any(form.fullmatch(fold(text)) for form in forms)


def may_stand_for_all(text: str) -> bool:
    """Whether a cell, in place of a customer or a plant, may mean all of them."""
    return len(text) < _LONGEST and (bool(_ALL.fullmatch(text)) or is_total(text))


def is_summary(heading: str) -> bool:
    """Whether a column beside those of the periods sums them up."""
    return bool(heading) and (is_total(heading) or bool(_SUMMARY.fullmatch(fold(heading[:_LONGEST]))))


def has_rival_figures(labels: set[str]) -> bool:
    """Whether a column's labels set a forecast beside figures of another kind, such as actual sales."""
    words = {squeeze(label) for label in labels}
    return any(map(_RIVAL_FIGURES.fullmatch, words)) and any(re.fullmatch(_DEMAND, word) for word in words)


def known_unit(text: str) -> str | None:
    return _UNITS.get(squeeze(re.sub(r"\(\w+\)$|^(?:in|en) ", "", fold(text))))


def unit_in(heading: str) -> str | None:
    """The unit of a heading such as Quantity (kg)."""
    match = _BRACKETS.search(fold(heading[:_LONGEST]))
    return known_unit(match[match.lastindex or 0]) if match else None


def is_in_base_unit(heading: str) -> bool:
    """Dynamics gives Quantity in the unit of the sale, and Quantity (Base) in the item's own."""
    return bool(re.search(r"\((?:base|basis)\)", heading.lower()))


def is_continental(heading: str) -> bool:
    """Whether a heading is German, French or Spanish, where the decimal mark is mostly a comma."""
    return bool(_CONTINENTAL.search(fold(heading[:_LONGEST])))


def names_part(sheet: str, part: str) -> bool:
    return bool(re.fullmatch(rf"(?:{_SHEETS[part]})(?:20\d\d)?", squeeze(sheet)))
