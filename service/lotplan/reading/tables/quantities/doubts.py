"""The signs that an unread column changes what a table's quantities mean, and the roles to offer for it."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice, pairwise

from lotplan.reading.tables import words
from lotplan.reading.tables.pipeline import cells
from lotplan.reading.tables.pipeline.accounting import FEW, PROOF, differs_within, each_value, keys_of
from lotplan.reading.tables.pipeline.table import Column, Doubt, Table
from lotplan.reading.tables.quantities import details
from lotplan.reading.tables.quantities.columns import stock_is, tells_open
from lotplan.reading.tables.quantities.context import Context
from lotplan.reading.tables.table import text_of
from lotplan.reading.tables.words import unread, vocabulary
from lotplan.reading.tables.words.figure_names import figure_name
from lotplan.reading.tables.words.units import is_unit
from lotplan.reading.values.dates import Span
from lotplan.reading.values.numbers import is_figure

_OVERDELIVERY = 1.2  # what is delivered may exceed what was ordered by so much
_RECENT_DAYS = 31  # an export may be made well after its horizon's first day
_USUAL_PACKS = {1, 6, 10, 12, 20, 24, 25, 36, 48, 50, 72, 96, 100, 120, 144, 200, 250, 500, 1000}
_MOST_VALUES = 1000
_MOST_ROWS = 5000  # that a sign looks at


def is_harmless(table: Table, context: Context, column: Column) -> bool:
    """A harmless word in a heading does not outweigh what the cells plainly show."""
    heading, name = column.heading, figure_name(column.heading)
    signs = (_versions, _several_days, _units, _statuses, _gone, _earlier_periods)
    if any(sign(table, context, column) for sign in signs) or context.rank(heading, "variant") is not None:
        return False
    if column.empty and not context.is_dated and unread.has_word(heading, "matters.holders"):
        return False
    if column.holds != "text" and (_heads_versions(heading) or context.period_like[heading]):
        return True  # an order's revision, or the stock of another day
    if column.holds == "date":
        return _is_harmless_date(table, context, column)
    if column.holds != "text" and unread.has_word(heading, "harmless.beside_quantities"):
        return True
    is_part_of_stock = (name and name.kind == "allocated") or words.is_one_of(
        heading, "figures", "usable_stock"
    )
    return bool(is_part_of_stock and not context.is_dated) or unread.is_harmless(
        heading, column.holds, context.topic
    )


def _is_harmless_date(table: Table, context: Context, column: Column) -> bool:
    """What is headed as created, changed or last cannot lie far ahead: Updated ETA does."""
    if unread.has_word(column.heading, "harmless.dates_to_come"):
        return True
    lists = ("harmless.always", "harmless.date", *["harmless.dates_of_stock"] * (not context.is_dated))
    if not unread.has_word(column.heading, *lists) or (
        context.is_dated and unread.has_word(column.heading, "matters.due")
    ):
        return False
    horizon, spans = context.known.horizon, filter(None, _spans(table, column.at))
    return horizon is None or all((span.first - horizon.first).days <= _RECENT_DAYS for span in spans)


def doubt(table: Table, context: Context, column: Column) -> Doubt | None:
    signs = (
        _versions,
        _variants,
        _gone,
        _earlier_periods,
        _several_days,
        _later_dates,
        _expiry,
        _pack_size,
        _part_of_quantity,
        _rival_quantity,
        _units,
        _statuses,
    )
    return next(filter(None, (sign(table, context, column) for sign in signs)), None)


def roles_for(table: Table, context: Context, column: Column) -> Sequence[str]:
    roles: Sequence[str] = ()
    if column.holds == "date" and not context.is_dated:
        repeats = _several_days(table, context, column)
        roles = ("snapshot", "counted_on", "expiry") if repeats else ("expiry",)
    elif column.holds == "date":
        roles = ("revised_period",) if column.empty else ("period", "expiry")
    elif column.holds == "text":
        roles = ("unit",) if _are_units(column) else ("site",) * context.has_lanes
    elif _pack_size(table, context, column):
        roles = ("factor",)
    elif all(is_figure(text.removesuffix("%")) for text in column.filled) and not table.across:
        is_share = _is_per_cent(column) or all(table.figure(text) <= 1 for text in column.filled)
        roles = ("share_delivered",) * is_share + ("delivered", "open", "cancelled", "share_delivered")
        of_stock = ("allocated",) * stock_is(table, "net_stock") + ("unusable", "quantity")
        roles = roles if context.is_dated else of_stock
    return [role for role in dict.fromkeys(roles) if role in context.roles]


def _is_per_cent(column: Column) -> bool:
    return "%" in column.heading or next(iter(column.filled)).endswith("%")


def _heads_versions(heading: str) -> bool:
    if words.has_any(heading, "versions", "within"):
        return not words.has_any(heading, "versions", "others")
    return words.is_one_of(heading, "versions", "headings")


def _versions(table: Table, context: Context, column: Column) -> Doubt | None:
    """Of a forecast, one version for January and another for February are no less a choice."""
    names_forecasts = column.holds == "text" and vocabulary.names_forecast(column.heading, alone=True)
    if len(column.filled) + bool(column.empty) < 2:
        return None
    is_forecast = table.part == "forecast" or (table.part == "demand" and "id" not in table.roles)
    same_row = [table.roles[role] for role in ("item", "period", "year", "id") if role in table.roles]
    if _heads_versions(column.heading) or names_forecasts:
        keys = table.columns_of("item") if is_forecast else same_row
    elif is_forecast and any(words.is_one_of(own, "versions", "names") for own in islice(column.filled, FEW)):
        keys = same_row
    else:
        return None
    if not differs_within(table, keys, column.at):
        return None
    return Doubt(
        "gives an item rows of several kinds, which may not add up",
        each_value(table, column),
        "several_figures",
    )


def _variants(table: Table, context: Context, column: Column) -> Doubt | None:
    if context.rank(column.heading, "variant") is None or not differs_within(
        table, table.columns_of("item"), column.at
    ):
        return None
    reason = "names variants that are no items of the plant, and one's stock cannot serve another's orders"
    return Doubt(reason, each_value(table, column), "several_figures")


def _part_of_quantity(table: Table, context: Context, column: Column) -> Doubt | None:
    """Numbers that never exceed the row's quantity, or shares of it."""
    names_figures = unread.has_word(column.heading, "matters.figures") or figure_name(column.heading)
    is_numeric = column.holds == "number" or (
        column.holds == "flag" and names_figures and all(map(is_figure, column.filled))
    )
    if not is_numeric or table.across or not _may_be_partly_gone(table, context):
        return None
    main, item = table.roles["quantity"], table.roles["item"]
    rows = [
        (own[item], abs(table.figure(own[main])), abs(table.figure(own[column.at])))
        for _, own in table.kept[:_MOST_ROWS]
    ]
    values = [value for _, _, value in rows]
    is_within = all(value <= _OVERDELIVERY * quantity for _, quantity, value in rows if quantity)
    is_share = max(values) <= 100 and (
        _is_per_cent(column) or names_figures or (100 in values and 0 in values)
    )
    is_beside_net = not context.is_dated and stock_is(table, "net_stock")  # what is allocated may exceed it
    if not (is_within or is_share or is_beside_net) or (not names_figures and _describes(rows)):
        return None
    what = "delivered or cancelled" if context.is_dated else "held or allocated"
    return Doubt(f"may say how much of each row's quantity is {what}")


def _may_be_partly_gone(table: Table, context: Context) -> bool:
    if not context.is_dated:  # beside unrestricted stock, the other kinds are no part of it
        return stock_is(table, "net_stock") or not stock_is(table, "usable_stock")
    is_forecast = vocabulary.names_forecast(table.headings[table.roles["quantity"]])
    return "delivered" in context.roles and not is_forecast and not tells_open(table)


def _gone(table: Table, context: Context, column: Column) -> Doubt | None:
    if not (context.is_dated and column.empty and column.filled) or tells_open(table):
        return None
    if not unread.has_word(column.heading, "matters.gone"):
        return None
    return Doubt("may say that the goods of some rows have gone", [table.where_choice(column.at, [""])])


def _earlier_periods(table: Table, context: Context, column: Column) -> Doubt | None:
    if not table.across or table.has_items_across or table.part not in ("demand", "receipts"):
        return None
    if not (
        column.heading.startswith("<") or words.is_one_of(column.heading, "unread", "matters", "earlier")
    ):
        return None
    return Doubt("may be what is past due", [table.role_choice("past_due", column.at)])


def _describes(rows: Sequence[tuple[object, float, float]]) -> bool:
    """Whether the numbers beside items and quantities evidently count rows, or are a price or a weight."""
    values = [value for _, _, value in rows]
    if len(rows) < PROOF or 0 in values:
        return False
    by_item = defaultdict(set)
    for item, _, value in rows:
        by_item[item].add(value)
    is_whole = all(quantity % 1 == 0 for _, quantity, _ in rows)
    return (
        all(quantity == value for _, quantity, value in rows)
        or ({b - a for a, b in pairwise(values)} == {1} and values[0] == 1)
        or (len(rows) - len(by_item) >= PROOF - 1 and all(len(own) == 1 for own in by_item.values()))
        or (is_whole and max(values) > 1 and 2 * sum(value % 1 > 0 for value in values) > len(values))
    )


def _spans(table: Table, column: int) -> list[Span | None]:
    found = cells.typed(
        table, table.kept[:_MOST_ROWS], column, details.day(table, "", column), is_strict=False
    )
    return [own if isinstance(own, Span) else None for own in found]


def _later_dates(table: Table, context: Context, column: Column) -> Doubt | None:
    if column.holds != "date" or "period" not in table.roles or context.is_of_orders:
        return None
    if table.part == "demand" and context.rank(column.heading, "until") is not None:
        return None
    pairs = [
        (a, b)
        for a, b in zip(_spans(table, table.roles["period"]), _spans(table, column.at), strict=True)
        if a and b
    ]
    is_stamp = len(column.filled) == 1 and len(pairs) >= PROOF and any(other < own for own, other in pairs)
    horizon = context.known.horizon
    if column.empty and horizon and any(own != other and other.last >= horizon.first for own, other in pairs):
        return Doubt("has other dates in some rows, which may be where the due date was moved")
    if is_stamp or not any(other.first > own.last for own, other in pairs):
        return None
    return Doubt(
        f"has later dates than column {table.name(table.roles['period'])}, and may be the real due date"
    )


def _several_days(table: Table, context: Context, column: Column) -> Doubt | None:
    """Rows that nothing but a date tells apart: two counts of one stock, or two runs of a forecast."""
    names_time = not context.is_dated and vocabulary.names_time(column.heading)
    if not (column.holds == "date" or names_time) or context.is_of_orders:
        return None
    if unread.has_word(column.heading, "harmless.dates_of_stock"):
        return None
    if context.is_dated and not 1 < len(column.filled) <= min(FEW, len(table.kept) / 2):
        return None
    if not differs_within(table, keys_of(table), column.at):
        return None
    choices = each_value(table, column)[::-1] if context.is_dated or column.holds != "date" else ()
    return Doubt("gives an item's figures on several days, which may not add up", choices, "several_figures")


def _rival_quantity(table: Table, context: Context, column: Column) -> Doubt | None:
    """Other numbers may be it where its heading was only the best there is, or is part of theirs."""
    if column.holds != "number" or table.across or table.is_named("quantity"):
        return None
    main = table.roles["quantity"]
    is_alike = not context.is_dated and words.squeeze(table.headings[main]) in words.squeeze(column.heading)
    if not (is_alike or vocabulary.is_last_resort(table.headings[main], "quantity", table.part)):
        return None
    return Doubt(
        f"may be the quantity, in place of column {table.name(main)}",
        [table.role_choice("quantity", column.at)],
    )


def _pack_size(table: Table, context: Context, column: Column) -> Doubt | None:
    """Where no unit is named, quantities that are less than a pack may well count packs."""
    if column.holds != "number" or table.across or "unit" in table.roles:
        return None
    are_usual = column.filled.total() > 1 and all(
        table.figure(text) in _USUAL_PACKS for text in column.filled
    )
    main, rows = table.roles["quantity"], table.kept[:_MOST_ROWS]
    if not (are_usual or unread.has_word(column.heading, "matters.packs")) or 2 * sum(
        table.figure(own[main]) < table.figure(own[column.at]) for _, own in rows
    ) <= len(rows):
        return None
    return Doubt("may be the size of a pack, and the quantities may count packs")


def _expiry(table: Table, context: Context, column: Column) -> Doubt | None:
    if column.holds != "date" or context.is_dated:
        return None
    horizon, spans = context.known.horizon, list(filter(None, _spans(table, column.at)))
    if horizon and spans and max(spans).first > horizon.first and min(spans).first <= horizon.last:
        return Doubt("has dates to come, and may say when the stock expires")
    return None


def _are_units(column: Column) -> bool:
    texts = list(islice(column.filled, FEW))
    is_named = unread.has_word(column.heading, "matters.units")
    return is_named or (any(len(text) > 1 or text.islower() for text in texts) and all(map(is_unit, texts)))


def _units(table: Table, context: Context, column: Column) -> Doubt | None:
    if column.holds != "text" or "unit" in table.roles or "item" not in table.roles:
        return None
    if not _are_units(column) or unread.has_word(column.heading, "harmless.phrases", "harmless.always"):
        return None
    pairs = {(context.knows(own[table.roles["item"]]), text_of(own[column.at])) for _, own in table.kept}
    units = context.known.units
    if all(units.known_factor(item, unit) == 1 for item, unit in pairs if item):
        return None
    return Doubt("names units, and not only the items' own")


def _statuses(table: Table, context: Context, column: Column) -> Doubt | None:
    """A cell that has the look of "cancelled", "blocked" or "blanket order" in some language."""
    free_text = ("harmless.always", "harmless.text", "identifying.parties")
    if column.holds != "text" or unread.has_word(column.heading, *free_text):
        return None
    texts = (text for text in islice(column.filled, _MOST_VALUES) if len(text) <= words.LONGEST)
    suspects = sorted(text for text in texts if unread.has_word(text, "matters.values"))[:FEW]
    if not suspects:
        return None
    leaving = table.choice(
        f"Leave out rows with {' or '.join(suspects)}", "drop", table.label(column.at), suspects
    )
    return Doubt("may be a status that says which rows count", [leaving, *each_value(table, column)])
