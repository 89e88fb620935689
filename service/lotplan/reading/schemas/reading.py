"""`options.reading`: what a caller can say about files and rows that do not speak for themselves."""

from collections.abc import Collection, Mapping
from types import MappingProxyType
from typing import Any, ClassVar

from marshmallow import Schema, validates_schema

from lotplan.reading.errors import nearest, shown
from lotplan.reading.limits import MAX_TEXT
from lotplan.reading.schemas.containers import ById, ListOf, Record
from lotplan.reading.schemas.field_faults import FieldFault, invalid, raise_any
from lotplan.reading.schemas.fields import Choice, Described, Flag, JsonSchema, Number, Text, Whole
from lotplan.reading.tables.options import BUNDLE, DELIMITERS, PARTS
from lotplan.reading.tables.quantities import roles as of_quantities
from lotplan.reading.tables.roles import KEYS, ROLES
from lotplan.reading.tables.systems import system_names

_QUANTITY_ROLES = tuple(dict.fromkeys(role for own in of_quantities.ROLES.values() for role in own))
_COLUMN_UNITS = (
    "seconds",
    "minutes",
    "hours",
    "days",
    "working_days",
    "months",
    "weeks",
    "periods",
    "per_cent",
    "share",
    "factors",
    "cents",
    "thousands",
    "millions",
    "plain_money",
)
_SUPPLY_TYPES = ("make", "buy", "both", "phantom", "service", "subcontracted")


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

    fixed_shape: ClassVar = {"type": ["string", "number"], "maxLength": MAX_TEXT}

    def read(self, value: Any) -> str:
        return value if value == "" else super().read(str(value) if type(value) in (int, float) else value)


class _Headings(Described):
    """A heading or, where several files feed a part, one for each."""

    one, several = Text(), ListOf(Text(), at_least_one=True)

    def read(self, value: Any) -> Any:
        return (self.several if isinstance(value, list) else self.one).read(value)

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"anyOf": [self.one.shape(components), self.several.shape(components)]}


def _values(about: str) -> ById:
    return ById("heading", ListOf(_Value(), at_least_one=True), f"Heading → values. {about}")


class CorrectionSchema(Schema):
    """Changes a cell, or leaves out its row, for as long as it holds what it did."""

    column = Text("The column's heading.", required=True)
    was = _Value("What the cell holds.", required=True)
    row = Whole("The row's number. Without it, every row that holds this is corrected.", least=1)
    value = _Value("What it should hold.", nullable=True)
    skip = Flag("Leave the row out.")


class PartReadingSchema(Schema):
    """How to read one part. What is not set here is taken from the settings for all parts."""

    columns = ById(
        "role",
        _Headings(),
        'Role, such as item, quantity or delivered → heading of its column, or "column D".',
    )
    ignore = ListOf(Text(), "Headings of columns that do not matter.")
    where = _values("Only rows with one of these are read, whatever their status there.")
    keep = _values("These statuses count. Others are judged as usual.")
    drop = _values("Rows with one of these are left out. Others are judged as usual.")
    corrections = ListOf(Record(CorrectionSchema), "Of single cells, such as a mistyped code.")
    column_units = ById("heading", Choice(_COLUMN_UNITS), "Heading → what the numbers under it count.")
    supply_types = ById("text", Choice(_SUPPLY_TYPES), "What a cell says → how its item is supplied.")
    sheet = Text(
        "Name of the workbook's sheet that holds the table, or of its file in the part plant; * for all."
    )
    encoding = _Encoding("Encoding of a text file without a byte-order mark, such as windows-1250.")
    delimiter = Choice(DELIMITERS, "What separates the columns of a text file.")
    decimal_mark = Choice((".", ","), "Settles whether 1.070 is about one or about a thousand.")
    date_order = Choice(("dmy", "mdy", "ymd"), "Settles whether 01/02/2027 is in February or January.")
    numbered_periods = Choice(("months", "weeks"), "Whether 202705 and 05/2027 are months or ISO weeks.")
    time_unit = Choice(("seconds", "minutes", "hours"), "Of the times in a table that does not tell it.")
    unknown_items = Choice(
        ("error", "skip"), "With skip, rows for items that the plant lacks are left out with a warning."
    )
    hidden_rows = Choice(("count", "skip"), "What becomes of the rows that a sheet hides or filters out.")
    repeated_rows = Choice(("add", "first", "last"), "Which count, of rows that say the same thing again.")
    same_operation = Choice(
        ("alternatives", "all"), "Whether an operation on several work centres needs one of them, or all."
    )
    past_periods = Choice(
        ("past_due", "skip"), "What demand for whole months or weeks before the horizon is."
    )
    missing_prices = Choice(
        ("highest", "skip"), "For an offer without a price: the item's highest, or no offer."
    )
    most_urgent = Choice(("lowest", "highest"), "Which end of a column of priorities comes first.")
    may_be_empty = Flag("A table without rows is meant so, and is no failed export.")


class _Part(Record):
    """The settings of one part, whose `columns` may name only its roles."""

    def __init__(self, part: str) -> None:
        super().__init__(PartReadingSchema)
        self._part = part

    def read(self, value: Any) -> dict[str, Any]:
        reading = super().read(value)
        if self._part in KEYS and "id" in (columns := reading.get("columns", {})):
            columns.setdefault(KEYS[self._part], columns.pop("id"))
        _check_roles(reading, ROLES.get(self._part, _QUANTITY_ROLES))
        return reading


def _check_roles(reading: Mapping[str, Any], known: Collection[str] = _QUANTITY_ROLES) -> None:
    roles = [*known, "status", *["past_due"] * ("period" in known)]
    raise_any(
        FieldFault(
            "unknown_field",
            f"There is no role {shown(role)} here; the nearest is {nearest(role, roles)!r}. "
            f"The roles are {', '.join(roles)}.",
            ("columns", role),
        )
        for role in reading.get("columns", ())
        if role not in roles
    )


class ReadingSchema(PartReadingSchema):
    """How to read files, rows and numbers sent as text. Each part may have settings of its own."""

    lead_time_rounding = Choice(("up", "nearest", "down"), "How lead_time_days become periods.", default="up")
    system = Choice(tuple(system_names()), "Whose exports these are. By default the headings tell.")
    site = _Value("Without lanes: the site whose rows are read, or * to add up those of all sites.")
    tables = ById(
        "name", Choice((*PARTS[:-1], "none")), "Name of a file or sheet in the part plant → its part."
    )
    units = ById(
        "unit",
        ById("id", Number(above_zero=True)),
        "Unit → an item's id, or * for all → how many of the item's own units one of it is.",
    )

    class Meta:
        include = MappingProxyType({part: _Part(part) for part in PARTS if part != BUNDLE})

    @validates_schema
    def _names_roles(self, reading: Mapping[str, Any], **_: Any) -> None:
        _check_roles(reading)
