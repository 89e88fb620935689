"""The roles that the columns of a plant's tables can play, each with the kind of cell that it holds.

A role that is a field of the plant has that field's name. Roles are given their columns in the order here,
and their headings are in words/plant_headings.toml.
"""

from enum import Enum, auto


class Kind(Enum):
    CODE = auto()
    TEXT = auto()
    FLAG = auto()
    DATE = auto()
    JSON = auto()
    NUMBER = auto()
    SIGNED = auto()
    OPTIONAL = auto()  # a number, where ERPs write 0 for none
    COUNT = auto()  # the same, and so whole that 1.000 is a thousand
    SERIES = auto()  # a number, or the name of a row in the table of series
    PRICE = auto()  # the same, where 0 is none unless the heading is the role's own name
    LOSS = auto()  # a share that is usually small
    SHARE = auto()  # one that is usually near the whole
    DAYS = auto()
    TIME = auto()
    CLOCK = auto()


NUMERIC = frozenset(Kind) - {Kind.CODE, Kind.TEXT, Kind.FLAG, Kind.DATE, Kind.JSON, Kind.COUNT, Kind.CLOCK}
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
    "family": Kind.CODE,
}
SUPPLY_FIELDS = tuple(_SUPPLY)
"""Of `buy` and `make`."""

_VALIDITY = _all(Kind.DATE, "valid_from valid_to")
_LIST = {
    **_all(Kind.CODE, "alternative version source"),
    "is_default": Kind.FLAG,
    "base": Kind.OPTIONAL,
    **_VALIDITY,
}

ROLES: dict[str, dict[str, Kind]] = {
    "items": {
        **_all(Kind.CODE, "item bom_number routing_number source storage"),
        **_all(Kind.TEXT, "name unit make_or_buy type special_procurement"),
        **_all(Kind.FLAG, "is_made is_stocked is_phantom"),
        **_all(Kind.OPTIONAL, "value other_value shortage_weight"),
        **_all(Kind.DAYS, "buy_days make_days"),
        **_all(Kind.NUMBER, "max_stock storage_factor backlog_cost unmet_cost safety_stock_cost"),
        "price_unit": Kind.COUNT,
        "holding_cost": Kind.SERIES,
        "safety_stock": Kind.SERIES,
        "on_hand": Kind.SIGNED,
        "loss": Kind.LOSS,
        "metadata": Kind.JSON,
        **_SUPPLY,
    },
    "bom": {
        **_all(Kind.CODE, "component number level item"),
        **_all(Kind.SIGNED, "quantity stock_quantity extended_quantity"),
        **_LIST,
        **_all(Kind.TEXT, "base_unit unit type line_type name"),
        **_all(Kind.LOSS, "scrap loss"),
        "yield": Kind.SHARE,
        "factor": Kind.OPTIONAL,
        "is_phantom": Kind.FLAG,
        "lead_time_days": Kind.DAYS,
    },
    "routing": {
        **_all(Kind.CODE, "resource number item"),
        **_all(Kind.TIME, "setup_hours hours_per_unit"),
        **_all(Kind.TEXT, "setup_unit run_unit time_unit"),
        **_LIST,
        "units_per_hour": Kind.OPTIONAL,
        "is_fixed": Kind.FLAG,
    },
    "resources": {
        **_all(Kind.CODE, "resource set_up_for set_up_source"),
        "name": Kind.TEXT,
        **_all(Kind.SERIES, "regular_hours overtime_hours overtime_cost"),
        **_all(Kind.TIME, "hours_per_day overtime_hours_per_day hours_per_week hours_per_shift"),
        **_all(Kind.TIME, "breaks setup_hours cleanup_hours"),
        **_all(Kind.CLOCK, "start end"),
        **_all(Kind.NUMBER, "shifts stations"),
        **_all(Kind.SHARE, "efficiency utilisation"),
        "carry_over": Kind.FLAG,
    },
    "suppliers": {
        **_all(Kind.CODE, "source item"),
        **_all(Kind.TEXT, "name make_or_buy unit currency price_list"),
        **_all(Kind.FLAG, "is_buying is_selling"),
        "min_quantity": Kind.NUMBER,
        "price_unit": Kind.COUNT,
        "factor": Kind.OPTIONAL,
        "discount": Kind.LOSS,
        **_VALIDITY,
        **_SUPPLY,
    },
    "storages": {"storage": Kind.CODE, "name": Kind.TEXT, "capacity": Kind.SERIES},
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

ITEM_FIELDS = (
    *(
        "name",
        "unit",
        "value",
        "holding_cost",
        "backlog_cost",
        "unmet_cost",
        "shortage_weight",
        "safety_stock",
    ),
    *("safety_stock_cost", "max_stock", "storage", "storage_factor", "metadata"),
)

OF_HEADER = {
    "bom": {"item", "number", "alternative", "version", "is_default", "base", "base_unit", "type"}
    | {"loss", "yield", "lead_time_days"},
    "routing": {"item", "number", "alternative", "version", "is_default", "base"},
    "suppliers": {"item"},
}
"""The roles that tell of a whole bill, routing or item, and not of one of its lines."""
