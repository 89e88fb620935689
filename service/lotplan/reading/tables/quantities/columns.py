"""Which columns could play each role in a table of quantities, by their headings and by what they hold."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping

from lotplan.reading.tables import words
from lotplan.reading.tables.pipeline.table import HARMLESS, Table
from lotplan.reading.tables.quantities.context import Context
from lotplan.reading.tables.quantities.periods import with_year
from lotplan.reading.tables.table import Cell, text_of
from lotplan.reading.tables.words import unread, vocabulary
from lotplan.reading.tables.words.figure_names import OPEN, FigureName, figure_name
from lotplan.reading.tables.words.units import unit_in
from lotplan.reading.values.numbers import is_figure, looks_like_number

Ranks = Mapping[int, int]  # by column

_OWN_HEADINGS = {"start": ["start_date"]}  # of lotplan's own lists, where they are not the role's name
_OWN_ARRIVAL = {"period": ["due_date", "due"]}
LINE_KEY = re.compile(r"LP[0-9A-F]{14}")


def named(table: Table, role: str) -> dict[int, int]:
    """The free columns whose headings name a role, with their ranks."""
    ranks = ((n, table.spec.rank(table.headings[n], role)) for n in table.free())
    return {n: rank for n, rank in ranks if rank is not None}


def candidates(table: Table, context: Context, role: str) -> Ranks:
    if context.is_own(table.headings):
        labels = (_OWN_HEADINGS | ({} if context.is_of_orders else _OWN_ARRIVAL)).get(role, [role])
        found = (
            [] if role in ("site", "from_site") else [n for n in table.find_all(labels) if n in table.free()]
        )
        return dict.fromkeys([n for n in found if table.count(n, text_of) or n == found[-1]][:1], 0)
    if role == "quantity":
        return {} if table.across else _quantity_ranks(table)
    if role == "item":
        return {} if table.has_items_across else item_ranks(table, context)
    if role == "period":
        return {} if table.across and not table.has_items_across else _period_ranks(table, context)
    if role in _FIGURES:
        return _figure_ranks(table, role)
    ranks = {
        n: rank
        for n, rank in _named_or_holding(table, context, role).items()
        if _holds(table, context, role, n)
    }
    if role == "unit" and (beside := table.roles.get("quantity", -2) + 1) in ranks:
        return {beside: 0}  # SAP follows each figure with a column Unit
    return ranks if role in ("expiry", "priority", "site") else dict.fromkeys(_best(ranks)[:1], 0)


def after_mapping(table: Table, context: Context) -> None:
    if not table.has_items_across:
        table.require("item")
    if context.is_dated and (table.has_items_across or not table.across):
        table.require("period", cause=_why_no_period(table))
    if not table.across:
        table.require("quantity")
    for role in ("item", "period", "quantity"):
        if role in table.roles and not table.is_named(role) and table.headings[table.roles[role]] != role:
            _confirm(table, context, role, table.roles[role])


def tells_open(table: Table) -> bool:
    """Whether the table says what is still to come of each row."""
    roles = {"open", "base_open", "delivered", "base_delivered", "share_delivered"}
    return not roles.isdisjoint(table.roles) or name_of_quantity(table).kind in OPEN


def name_of_quantity(table: Table) -> FigureName:
    plain = FigureName("ordered", says_quantity=True, in_base=False, is_sure=False)
    return (None if table.across else figure_name(table.headings[table.roles["quantity"]])) or plain


def stock_is(table: Table, kind: str) -> bool:
    """Whether the quantity's heading is in this list of words/figures.toml."""
    heading = "" if table.across else table.headings[table.roles["quantity"]]
    return words.is_one_of(heading.partition("(")[0], "figures", kind)


def _best(ranks: Ranks, among: Iterable[int] | None = None) -> list[int]:
    own = {n: ranks[n] for n in (ranks if among is None else among)}
    return [n for n, rank in own.items() if rank == min(own.values())]


def _mostly(table: Table, columns: Iterable[int], test: Callable[[Cell], object]) -> list[int]:
    return [n for n in columns if 2 * table.count(n, test) > len(table.sample)]


def item_ranks(table: Table, context: Context) -> Ranks:
    """SAP's Item is a line number and Odoo's Product a name, so the plant's own codes decide."""
    ranks = named(table, "item")
    others = dict.fromkeys(table.free(), 0) if set(ranks.values()) <= {vocabulary.VAGUE_ITEM} else {}
    for codes in (context.codes, context.codes_or_names):
        for own in (ranks, others):
            counts = {n: table.count(n, codes.__getitem__) for n in own}
            if most := max(counts.values(), default=0):
                return {n: rank for n, rank in own.items() if counts[n] == most}
    return ranks


def _quantity_ranks(table: Table) -> Ranks:
    ranks, headings = named(table, "quantity"), table.headings

    def is_flag(n: int) -> bool:  # Open, with nothing but 0 and 1 under it
        name = figure_name(headings[n])
        return bool(name and not name.says_quantity) and _are_flags(line.at(n) for line in table.body)

    # Forecast may head the forecast's name, but a column of errors is still the quantity's.
    fitting = [n for n in ranks if table.count(n, _begins_with_figure) and not is_flag(n)]
    best = _best(ranks, fitting or None)
    best = [n for n in best if not ((name := figure_name(headings[n])) and name.in_base)] or best
    if table.part == "receipts" and best and _is_bare(headings[best[0]]):
        # Of a stock move, Odoo gives what is to come as Demand, and what is reserved as Quantity.
        best[:0] = [n for n in table.free() if words.is_one_of(headings[n], "figures", "move_demand")]
    totals = (
        n for n in table.free() if vocabulary.is_total(headings[n], before=False)
    )  # a pivot's only figure
    return dict.fromkeys(best or _mostly(table, totals, looks_like_number), 0)


def _is_bare(heading: str) -> bool:
    return words.is_one_of(heading, "figures", "others", "quantity")


def _begins_with_figure(cell: Cell) -> bool:
    """12, or 12 pcs."""
    return is_figure(cell) or looks_like_number(text_of(cell).rpartition(" ")[0])


def _are_flags(cells: Iterable[Cell]) -> bool:
    return all(words.yes_or_no(text_of(cell)) is not None for cell in cells)


def _period_ranks(table: Table, context: Context) -> Ranks:
    ranks, is_period = named(table, "period"), context.period_like.__getitem__
    if not context.known.horizon and (
        labelled := {n: rank for n, rank in ranks.items() if table.count(n, context.labels.has)}
        or named(table, "fiscal_period")
    ):
        return labelled
    fitting = [n for n in ranks if table.count(n, is_period)] or list(ranks)
    others = {n for role in ("arrival", "other_date", "item") for n in named(table, role)}
    best = _best(ranks, fitting) or _mostly(table, (n for n in table.free() if n not in others), is_period)
    if table.part in ("demand", "forecast"):  # Forecast Date may be the day on which the forecast was made
        best += [n for n in named(table, "bucket") if n in fitting and n not in best]
    most = max((table.count(n, is_period) for n in best), default=0)
    best = [
        n for n in best if table.count(n, is_period) == most
    ]  # a second date may be filled where it moved
    return dict.fromkeys(_finest(table, context, best) if len(best) > 1 else best, 0)


def _finest(table: Table, context: Context, columns: list[int]) -> list[int]:
    """A date beside its own month or week says the same thing twice."""
    spans, year = {}, next(iter(named(table, "year")), None)
    for n in columns:
        weeks = vocabulary.names_weeks(table.headings[n])
        texts = [with_year(text_of(own.at(n)), text_of(own.at(year)), weeks=weeks) for own in table.sample]
        spans[n] = list(map(context.period_reader(texts, weeks=weeks).span, texts))
    readable = [n for n in columns if any(spans[n])]
    for n in readable:
        pairs = (pair for other in readable for pair in zip(spans[other], spans[n], strict=True))
        if all(outer.contains(inner) for outer, inner in pairs if outer and inner):
            return [n]
    return columns


def _why_no_period(table: Table) -> str:
    due = next(iter(named(table, "arrival")), None)
    if due is None or "period" in table.roles:
        return ""
    return (
        f"an order is given by the period in which it starts, but column {table.name(due)} tells when it "
        "arrives. It serves only where there is no lead time; orders that are under way belong in receipts"
    )


def _confirm(table: Table, context: Context, role: str, column: int) -> None:
    """Ask where a heading may well mean something else, and tell of one that was only the best there is."""
    heading, meaning = table.headings[column], vocabulary.meaning_of_role(role)
    rank = context.rank(heading, role)
    if role == "period" and not context.is_of_orders and vocabulary.is_order_date(heading):
        doubt = "is when the order was placed, and no column was recognised as when it is due"
        others = _mostly(table, table.free(), context.period_like.__getitem__)
    elif role == "period" and _may_be_history(table, context, column):
        doubt, others = "has only dates before the horizon, and may be when the orders were placed", []
    elif role == "quantity" and words.is_one_of(heading, "figures", "next_posting"):
        doubt, others = "may be only what the next posting ships or receives", []
    elif role == "quantity" and context.is_dated and _is_sum_or_rate(table, context, heading):
        doubt, others = "may be a running total, a count or a rate, and not what its row's period has", []
    elif role == "quantity" and words.is_one_of(heading, "figures", "may_be_money"):
        others = _mostly(
            table, (n for n in table.free() if not unread.identifies(table.headings[n])), is_figure
        )
        has_cents = table.count(column, lambda cell: re.search(r"[.,](?!00)\d\d$", text_of(cell)))
        doubt = "may be money" if others or has_cents else ""
    else:
        doubt, others = "", []
    if doubt:
        choices = (table.role_choice(role, n) for n in (*others, column))
        table.ask("ambiguous_column", f"column {table.name(column)} {doubt}. Which is {meaning}?", *choices)
        table.uses |= dict.fromkeys(others, HARMLESS)
    elif rank is None or (role != "item" and vocabulary.is_last_resort(heading, role, table.part)):
        table.notes.warn("column_assumed", f"column {table.name(column)} was read as {meaning}.")


def _is_sum_or_rate(table: Table, context: Context, heading: str) -> bool:
    """Weekly forecast is a rate only beside periods that are longer than a week."""
    for name, days in ("daily", 1), ("weekly", 7):
        if unread.has_word(heading, f"matters.{name}"):
            texts = [text_of(line.at(table.roles.get("period"))) for line in table.sample]
            weeks = vocabulary.names_weeks(table.headings[table.roles.get("period", 0)])
            spans = map(context.period_reader(texts, weeks=weeks).span, texts)
            return any(span and span.days > days for span in spans)
    return unread.has_word(heading, "matters.sums")


def _may_be_history(table: Table, context: Context, column: int) -> bool:
    """Whether a column with a vague heading has no day to come, and no other column offers any."""
    horizon, is_period = context.known.horizon, context.period_like.__getitem__
    heading = table.headings[column]
    is_vague = vocabulary.is_bare_date(heading) or context.rank(heading, "period") is None
    if table.part not in ("demand", "receipts") or not horizon or not is_vague:
        return False
    texts = [text for cell in {line.at(column) for line in table.body} if is_period(text := text_of(cell))]
    spans = map(context.period_reader(texts).span, texts)
    is_past = len(texts) > 1 and all(own and own.days == 1 and own.last < horizon.first for own in spans)
    return is_past and not any(table.count(n, is_period) for n in table.free())


_FIGURES = (
    *("open", "ordered", "delivered", "cancelled", "unusable", "allocated"),
    *("base_open", "base_ordered", "base_delivered", "base_cancelled"),
)


def _figure_ranks(table: Table, role: str) -> Ranks:
    """A quantity that the caller names is not netted. Beside a forecast, what was shipped is history."""
    if table.across or "quantity" not in table.roles:
        return {}
    own, plain = name_of_quantity(table), role.removeprefix("base_")
    is_base, main = role != plain, "open" if own.kind in OPEN else "ordered"
    is_forecast = vocabulary.names_forecast(table.headings[table.roles["quantity"]])
    gone = [] if is_forecast else words.table("figures", "gone").get(table.part, [])
    kinds: Collection[str] = {"delivered": gone, "open": OPEN if gone else ()}.get(plain, [plain])
    if (
        (plain, is_base) == (main, own.is_sure)
        or (plain == "cancelled" and not gone)
        or (table.is_named("quantity") and main != "open" and plain in ("open", "delivered", "cancelled"))
        or (plain == "allocated" and not stock_is(table, "net_stock"))
    ):
        return {}
    names = {n: name for n in table.free() if (name := figure_name(table.headings[n]))}
    found = [
        n
        for kind in kinds
        for n, name in names.items()
        if name.kind == kind and name.in_base == is_base and _holds_figures(table, n, name)
    ]
    return dict.fromkeys(found if role in table.spec.repeatable else found[:1], 0)


def _holds_figures(table: Table, column: int, name: FigureName) -> bool:
    """Under Cancelled or Received there may be quantities, flags or dates."""
    texts = {
        text
        for cell in {line.at(column) for line in table.body}
        if not words.is_nothing(text := text_of(cell))
    }
    texts.discard(table.headings[column])
    if name.says_quantity or not texts:
        return True
    if not _are_flags(texts):
        figures = (
            text for text in texts if is_figure(text.split()[0]) and not re.fullmatch(r"20\d{6}", text)
        )
        return 2 * sum(1 for _ in figures) > len(texts)
    is_zero = not any(map(words.yes_or_no, texts))
    return all(map(is_figure, texts)) and (
        stock_is(table, "usable_stock") or (is_zero and name.kind not in ("cancelled", "unusable", *OPEN))
    )


def _named_or_holding(table: Table, context: Context, role: str) -> Ranks:
    """The candidates for the roles that say more of a row."""
    if role == "year" and not context.known.horizon:
        return named(table, role) or named(table, "fiscal_year")
    if role == "line":  # an ERP keeps the key in any free text
        return dict.fromkeys(table.free(), 0)
    if role == "site" and context.known.by_site and not named(table, role):
        sites = {site for _, site in context.known.by_site}
        others = {n for own in ("source", "from_site", "customer") for n in named(table, own)}
        free = (
            n
            for n in table.free()
            if n not in others and not unread.has_word(table.headings[n], "matters.origins")
        )
        return dict.fromkeys(_mostly(table, free, lambda cell: text_of(cell) in sites), 0)
    if role in ("revised_period", "until", "start", "id", "priority", "expiry") and table.across:
        return {}
    return named(table, role)


def _holds(table: Table, context: Context, role: str, column: int) -> object:
    """Whether a column's cells bear out a heading that may mean other things."""
    is_sure = context.rank(table.headings[column], role) == 0
    match role:
        case "line":
            return table.count(column, lambda cell: LINE_KEY.search(text_of(cell)))
        case "source":
            return context.known.sources if is_sure else table.count(column, context.source_codes.__getitem__)
        case "factor":
            has_unit = "unit" in table.roles or unit_in(table.headings[table.roles.get("quantity", 0)])
            return (is_sure or has_unit) and table.count(column, is_figure)
        case "divisor":
            return "factor" in table.roles
        case "expiry" | "start":
            return context.known.horizon or table.count(column, context.labels.has)
        case "firm" | "exact":
            return _are_flags(line.at(column) for line in table.sample)
        case "variant":
            item = table.roles.get("item")
            return any(context.variant_of(line.at(item), line.at(column)) for line in table.sample)
        case "id":
            return table.count(column, text_of)
    return True
