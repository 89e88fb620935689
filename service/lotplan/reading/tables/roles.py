"""The roles that the columns of a plant's tables can play, each with the kind of cell that it holds.

A role that is a field of the plant has that field's name. Roles are given their columns in the order here,
and their headings are in words/plant_headings.toml.
"""

from enum import Enum, auto


class Kind(Enum):
    CODE = auto()
    TEXT = auto()
    FLAG = auto()
    MARK = auto()  # a flag that any word but no sets, such as DNP
    DATE = auto()
    JSON = auto()
    WEEKDAYS = auto()
    CLOCK = auto()
    COUNT = auto()  # a number so whole that 1.000 is a thousand; 0 is none
    NUMBER = auto()
    SIGNED = auto()
    OPTIONAL = auto()  # a number, where ERPs write 0 for none
    SERIES = auto()  # a number, or the name of a row in the table of series
    PRICE = auto()  # the same, where 0 is none unless the heading is the role's own name
    LOSS = auto()  # a share that is usually small
    SHARE = auto()  # one that is usually near the whole
    DAYS = auto()
    TIME = auto()


NUMERIC = frozenset(kind for kind in Kind if kind.value >= Kind.NUMBER.value)
"""The kinds that tell a table's decimal mark."""


def _all(kind: Kind, roles: str) -> dict[str, Kind]:
    return dict.fromkeys(roles.split(), kind)


_SUPPLY = {
    "lead_time_days": Kind.DAYS,
    **_all(Kind.SERIES, "lead_time max_per_period order_cost setup_cost"),
    **_all(Kind.OPTIONAL, "min_lot max_lot"),
    **_all(Kind.PRICE, "unit_cost lot_multiple"),
    **_all(Kind.NUMBER, "scrap_per_run scrap_cost"),
    "yield": Kind.SHARE,
    **_all(Kind.CODE, "family subcontractor transfer_from"),
    "order_unit_name": Kind.TEXT,
    "order_unit_size": Kind.NUMBER,
}
SUPPLY_FIELDS = tuple(_SUPPLY)
"""Of `buy`, `make` and `transfer`."""

FIELD_OF_ROLE = {"subcontractor": "supplier", "transfer_from": "from", "sku_at_all_sites": "sku"}
"""These fields' own names would be misread as headings."""

FURTHER_DAYS = ("transit_days", "receipt_days", "safety_lead_days")
"""The parts of a lead time that are added to it."""

_VALIDITY = _all(Kind.DATE, "valid_from valid_to")
_LIST = {
    **_all(Kind.CODE, "alternative version source site position"),
    "is_default": Kind.FLAG,
    "base": Kind.OPTIONAL,
    **_VALIDITY,
}

ROLES: dict[str, dict[str, Kind]] = {
    "items": {
        **_all(Kind.CODE, "item bom_number routing_number source storage site sku_at_all_sites successor"),
        **_all(Kind.TEXT, "name purchase_unit unit currency make_or_buy type special_procurement run_out"),
        **_all(Kind.FLAG, "is_made is_bought is_stocked is_phantom"),
        **_all(Kind.OPTIONAL, "value other_value shortage_weight fixed_lot safety_stock_value"),
        **_all(Kind.DAYS, "buy_days make_days safety_days shelf_life_days sellable_days"),
        **dict.fromkeys(FURTHER_DAYS, Kind.DAYS),
        **_all(Kind.NUMBER, "max_stock storage_factor backlog_cost unmet_cost safety_stock_cost waste_cost"),
        "price_unit": Kind.COUNT,
        **_all(Kind.SERIES, "holding_cost safety_stock shelf_life"),
        "successor_from": Kind.DATE,
        "on_hand": Kind.SIGNED,
        "loss": Kind.LOSS,
        "metadata": Kind.JSON,
        **_SUPPLY,
    },
    "bom": {
        **_all(Kind.CODE, "component number level item variant by_product"),
        **_all(Kind.SIGNED, "quantity stock_quantity extended_quantity"),
        **_all(Kind.NUMBER, "quantity_per_run by_product_quantity"),
        **_LIST,
        **_all(Kind.TEXT, "base_unit unit by_product_unit type line_type name for_variants"),
        **_all(Kind.LOSS, "scrap loss"),
        **_all(Kind.SHARE, "yield line_yield"),
        "factor": Kind.OPTIONAL,
        "is_phantom": Kind.FLAG,
        **_all(Kind.MARK, "is_per_run is_not_taken"),
        "lead_time_days": Kind.DAYS,
    },
    "routing": {
        **_all(Kind.CODE, "resource number item variant"),
        **_all(Kind.TIME, "setup_hours hours_per_unit"),
        **_all(Kind.TEXT, "setup_unit run_unit time_unit"),
        **_LIST,
        **_all(Kind.OPTIONAL, "units_per_hour batch"),
        "is_fixed": Kind.FLAG,
        **_all(Kind.NUMBER, "offset span"),
        **_all(Kind.DAYS, "offset_days span_days"),
    },
    "resources": {
        **_all(Kind.CODE, "resource site set_up_for set_up_source"),
        **_all(Kind.TEXT, "name alternatives"),
        **_all(Kind.SERIES, "regular_hours overtime_hours overtime_cost"),
        **_all(Kind.TIME, "hours_per_day overtime_hours_per_day hours_per_week hours_per_month"),
        **_all(Kind.TIME, "hours_per_shift breaks setup_hours cleanup_hours"),
        **_all(Kind.CLOCK, "start end"),
        **_all(Kind.NUMBER, "shifts stations"),
        "cycle_size": Kind.OPTIONAL,
        **_all(Kind.SHARE, "efficiency utilisation"),
        "working_days": Kind.WEEKDAYS,
        "carry_over": Kind.FLAG,
    },
    "exceptions": {
        **_all(Kind.CODE, "resource site"),
        **_all(Kind.DATE, "from to"),
        **_all(Kind.TIME, "hours_per_day overtime_hours_per_day"),
    },
    "suppliers": {
        **_all(Kind.CODE, "source item variant site"),
        **_all(Kind.TEXT, "name make_or_buy unit currency price_list"),
        **_all(Kind.FLAG, "is_buying is_selling"),
        "min_quantity": Kind.NUMBER,
        "price_unit": Kind.COUNT,
        **_all(Kind.OPTIONAL, "factor pack_size"),
        "discount": Kind.LOSS,
        **dict.fromkeys(FURTHER_DAYS, Kind.DAYS),
        **_VALIDITY,
        **_SUPPLY,
    },
    "lanes": {
        **_all(Kind.CODE, "from to item"),
        "lead_time_days": Kind.DAYS,
        **_all(Kind.SERIES, "lead_time unit_cost order_cost"),
        "currency": Kind.TEXT,
    },
    "storages": {**_all(Kind.CODE, "storage site"), "name": Kind.TEXT, "capacity": Kind.SERIES},
    "families": {
        **_all(Kind.CODE, "family resource"),
        **_all(Kind.SERIES, "order_cost setup_cost"),
        "name": Kind.TEXT,
        "setup_hours": Kind.TIME,
    },
    "series": {"series": Kind.CODE},
    "settings": {"setting": Kind.TEXT, "value": Kind.TEXT},
}

KEYS = {part: next(iter(roles)) for part, roles in ROLES.items()}
"""What each row of a table is about."""

REQUIRED: dict[str, list[tuple[str, ...]]] = {
    "bom": [("item", "number", "level"), ("quantity", "stock_quantity", "extended_quantity")],
    "routing": [("item", "number"), ("hours_per_unit", "setup_hours", "units_per_hour")],
    "resources": [
        ("hours_per_day", "regular_hours", "hours_per_week", "hours_per_month", "hours_per_shift", "start")
    ],
    "exceptions": [("from",)],
    "lanes": [("to",)],
    "storages": [("capacity",)],
}
"""Beside its key, a table needs one role of each of these."""

ITEM_FIELDS = (
    *("name", "unit", "site", "sku_at_all_sites", "value", "holding_cost", "backlog_cost", "unmet_cost"),
    *("shortage_weight", "safety_stock", "safety_days", "safety_stock_cost", "max_stock", "storage"),
    *("storage_factor", "shelf_life", "shelf_life_days", "sellable_days", "waste_cost", "metadata"),
)

OF_HEADER = {
    "bom": {"item", "variant", "number", "alternative", "version", "is_default", "base", "base_unit", "type"}
    | {"loss", "yield", "lead_time_days", "site"},
    "routing": {"item", "variant", "number", "alternative", "version", "is_default", "base", "site"},
    "suppliers": {"item"},
}
"""The roles that tell of a whole bill, routing or item, and not of one of its lines."""
