"""`options.reading`: what a caller can say about files and rows that do not speak for themselves."""

from typing import Any

from marshmallow import Schema

from lotplan.reading.errors import nearest, shown
from lotplan.reading.limits import MAX_TEXT
from lotplan.reading.schemas.containers import ById, ListOf, Record
from lotplan.reading.schemas.field_faults import FieldFault, invalid, raise_any
from lotplan.reading.schemas.fields import Choice, JsonSchema, Text
from lotplan.reading.tables.options import DELIMITERS
from lotplan.reading.tables.roles import KEYS, ROLES


class _Encoding(Text):
    def read(self, value: Any) -> str:
        name = super().read(value)
        try:
            # Python's codecs include some that are no character sets; these fail on so plain a text.
            is_charset = " \\é".encode(name, "replace").decode(name).startswith(" \\") and name.isascii()
        except (LookupError, ValueError):
            is_charset = False
        if not is_charset or any(word in name.lower() for word in ("escape", "puny")):
            message = f"{shown(name)} is not a known encoding; try utf-8, utf-16 or windows-1252."
            raise invalid("invalid_choice", message)
        return name


class _Value(Text):
    """What a cell holds, which may be nothing or a number."""

    def read(self, value: Any) -> str:
        return value if value == "" else super().read(str(value) if type(value) is int else value)

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"type": ["string", "integer"], "maxLength": MAX_TEXT}


class ColumnsSchema(Schema):
    """Columns by heading, where the usual names do not find them."""

    item = Text("Heading of the column of item codes.")
    period = Text("Heading of the column of periods or dates.")
    quantity = Text("Heading of the column of quantities.")
    delivered = Text("Heading of the column of what was delivered, received or made, to be subtracted.")
    factor = Text("Heading of the column of units of stock in one unit of the row.")
    status = Text("Heading of a column of statuses.")
    expiry = Text("For opening_stock: heading of the column of expiry dates.")
    id = Text("For receipts: heading of the column of order numbers.")
    source = Text("For orders: heading of the column of sources.")


class PartReadingSchema(Schema):
    """How to read one part. What is not set here is taken from the settings for all parts."""

    columns = Record(ColumnsSchema)
    where = ById(
        "heading",
        ListOf(_Value(), at_least_one=True),
        "Heading → values. Only rows with one of these are read, whatever their status there.",
    )
    sheet = Text("Name of the workbook's sheet that holds the table, or of its file in the part plant.")
    encoding = _Encoding("Encoding of a text file without a byte-order mark, such as windows-1250.")
    delimiter = Choice(DELIMITERS, "What separates the columns of a text file.")
    decimal_mark = Choice((".", ","), "Settles whether 1.070 is about one or about a thousand.")
    date_order = Choice(("dmy", "mdy", "ymd"), "Settles whether 01/02/2027 is in February or January.")
    numbered_periods = Choice(("months", "weeks"), "Whether 202705 and 05/2027 are months or ISO weeks.")
    time_unit = Choice(("seconds", "minutes", "hours"), "Of the times in a table that does not tell it.")
    unknown_items = Choice(
        ("error", "skip"), "With skip, rows for items that the plant lacks are left out with a warning."
    )


class TableReadingSchema(PartReadingSchema):
    """How to read one of the plant's tables. Only `columns` is not taken from the settings for all parts."""

    columns = ById("role", Text(), "Role, such as item, component or hours_per_day → heading of its column.")  # type: ignore[assignment]


class _TableReading(Record):
    def __init__(self, part: str) -> None:
        super().__init__(TableReadingSchema)
        self._key, self._roles = KEYS[part], [*ROLES[part], "status"]

    def read(self, value: Any) -> dict[str, Any]:
        reading = super().read(value)
        if "id" in (columns := reading.get("columns", {})):
            columns.setdefault(self._key, columns.pop("id"))
        raise_any(
            FieldFault(
                "unknown_field",
                f"This table has no role {shown(role)}; the nearest is {nearest(role, self._roles)!r}. "
                f"The roles are {', '.join(self._roles)}.",
                ("columns", role),
            )
            for role in columns
            if role not in self._roles
        )
        return reading


class ReadingSchema(PartReadingSchema):
    """How to read files, rows and numbers sent as text. Each part may have settings of its own."""

    demand = Record(PartReadingSchema)
    forecast = Record(PartReadingSchema)
    opening_stock = Record(PartReadingSchema)
    receipts = Record(PartReadingSchema)
    firm_orders = Record(PartReadingSchema)
    warm_start = Record(PartReadingSchema)
    previous_orders = Record(PartReadingSchema)
    orders = Record(PartReadingSchema)
    items = _TableReading("items")
    bom = _TableReading("bom")
    routing = _TableReading("routing")
    resources = _TableReading("resources")
    suppliers = _TableReading("suppliers")
    storages = _TableReading("storages")
    families = _TableReading("families")
    series = _TableReading("series")
    settings = _TableReading("settings")
    lead_time_rounding = Choice(("up", "nearest", "down"), "How lead_time_days become periods.", default="up")
