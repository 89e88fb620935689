"""`options.reading`: what a caller can say about files and rows that do not speak for themselves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from marshmallow import Schema, ValidationError, fields, validate

PARTS = ("demand", "opening_stock", "receipts", "firm_orders", "warm_start", "orders")
DELIMITERS = (",", ";", "\t", "|")


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal_mark: str | None = None
    date_order: str | None = None
    numbered_periods: str | None = None
    unknown_items: str = "error"

    @classmethod
    def of(cls, reading: Mapping[str, Any], part: str) -> Self:
        """The options for one part: its own, and otherwise those given for all."""
        shared = {name: value for name, value in reading.items() if name not in PARTS}
        own = reading.get(part, {})
        return cls(**shared | own | {"columns": shared.get("columns", {}) | own.get("columns", {})})


def _check_encoding(name: str) -> None:
    try:
        # Python's codecs include some that are no character sets; these fail on so plain a text.
        is_charset = " \\é".encode(name, "replace").decode(name).startswith(" \\") and name.isascii()
    except (LookupError, ValueError):
        is_charset = False
    if not is_charset or any(word in name.lower() for word in ("escape", "puny")):
        raise ValidationError("Not a known encoding; try utf-8, utf-16 or windows-1252.")


def _text(description: str) -> fields.String:
    return fields.String(validate=validate.Length(min=1, max=200), metadata={"description": description})


def _choice(choices: tuple[str, ...], description: str) -> fields.String:
    listed = ", ".join(map(repr, choices))
    return fields.String(
        validate=validate.OneOf(choices, error=f"Must be one of: {listed}."),
        metadata={"description": description},
    )


class ColumnsSchema(Schema):
    item = _text("Heading of the column of item codes.")
    period = _text("Heading of the column of periods or dates.")
    quantity = _text("Heading of the column of quantities.")


class PartReadingSchema(Schema):
    columns = fields.Nested(
        ColumnsSchema, metadata={"description": "Columns by heading, where the usual names do not find them."}
    )
    where = fields.Dict(
        keys=fields.String(),
        values=fields.List(fields.String()),
        metadata={"description": "Heading → values. Only a file's rows with one of these values are read."},
    )
    sheet = _text("Name of the workbook's sheet that holds the table.")
    encoding = fields.String(
        validate=_check_encoding,
        metadata={"description": "Encoding of a text file without a byte-order mark, such as windows-1250."},
    )
    delimiter = _choice(DELIMITERS, "What separates the columns of a text file.")
    decimal_mark = _choice((".", ","), "Settles whether 1.070 is about one or about a thousand.")
    date_order = _choice(("dmy", "mdy", "ymd"), "Settles whether 01/02/2027 is in February or January.")
    numbered_periods = _choice(("months", "weeks"), "Whether 202705 and 05/2027 are months or ISO weeks.")
    unknown_items = _choice(
        ("error", "skip"), "With skip, rows for items that the plant lacks are left out with a warning."
    )


def _for_part(part: str) -> fields.Nested:
    return fields.Nested(PartReadingSchema, metadata={"description": f"Settings for {part} alone."})


class ReadingSchema(PartReadingSchema):
    demand = _for_part("demand")
    opening_stock = _for_part("opening_stock")
    receipts = _for_part("receipts")
    firm_orders = _for_part("firm_orders")
    warm_start = _for_part("warm_start")
    orders = _for_part("orders")
