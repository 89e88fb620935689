"""A plan as CSV for an ERP and as a workbook for a planner. Both read back as the same orders."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from lotplan.reading.tables.codes import as_csv_text
from lotplan.reading.tables.table import ORDER_COLUMNS

Answer = Mapping[str, Any]
Rows = Iterable[Sequence[Any]]

_MOST_SHEET_ROWS = 1_048_576
_MOST_CELL_CHARACTERS = 32_767
_STATUS_MEANINGS = {
    "optimal": "No violation, and proven to be the cheapest within the gap.",
    "feasible": "No violation.",
    "short": "The plant can run this plan, but some demand is late. See Messages.",
    "infeasible": "This plan cannot be run as it stands. See Messages.",
}


def write_csv(answer: Answer) -> bytes:
    """The orders in UTF-8, each with the plan's status."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in _orders(answer))
    return text.getvalue().encode(errors="replace")


def write_xlsx(answer: Answer) -> bytes:
    import xlsxwriter  # slow to load, and most answers are JSON

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"title": f"Production plan ({answer['status']})"})
        _add_sheet(book, "Orders", _orders(answer))
        _add_sheet(book, "Stock", _stock(answer))
        _add_sheet(book, "Load", _load(answer), labels=2)
        _add_sheet(book, "Costs", _costs(answer))
        _add_sheet(book, "Messages", _messages(answer))
        if any("pegging" in order for order in answer["orders"]):
            _add_sheet(book, "Pegging", _pegging(answer))
    return output.getvalue()


def _orders(answer: Answer) -> Iterator[Sequence[Any]]:
    further = answer.get("order_fields", ())
    yield [*ORDER_COLUMNS, *further]
    # A plan without orders still needs a row, or nothing would tell that it is short.
    for order in answer["orders"] or [{}]:
        yield [*map(order.get, ORDER_COLUMNS[:-1]), answer["status"], *map(order.get, further)]


def _stock(answer: Answer) -> Iterator[Sequence[Any]]:
    yield ["item", *answer["periods"]]
    for item, stock in answer["stock"].items():
        yield [item, *stock]


def _load(answer: Answer) -> Iterator[Sequence[Any]]:
    yield ["resource or storage", "measure", *answer["periods"]]
    for name, measures in (*answer["resources"].items(), *answer["storages"].items()):
        for measure, series in measures.items():
            yield [name, measure, *series]


def _costs(answer: Answer) -> Iterator[Sequence[Any]]:
    yield ["name", "value", "note"]
    yield ["status", answer["status"], _STATUS_MEANINGS[answer["status"]]]
    for element, cost in answer["cost"].items():
        yield [element, cost, answer.get("currency")]
    for name, value in answer.get("solver", {}).items():
        if isinstance(value, str | int | float):
            yield [name, value, "solver"]


def _messages(answer: Answer) -> Iterator[Sequence[Any]]:
    fields = ("code", "id", "period", "amount", "message")
    yield ["kind", *fields]
    for kind in ("violation", "warning"):
        for finding in answer[f"{kind}s"]:
            yield [kind, *map(finding.get, fields)]
    for found in answer["bottlenecks"]:
        message = f"At its limit in {', '.join(found['periods'])}."
        yield ["bottleneck", found["type"], found["id"], found["periods"][0], None, message]


def _pegging(answer: Answer) -> Iterator[Sequence[Any]]:
    yield ["item", "period", "firm", "quantity", "use", "demand_item", "demand_period"]
    for order in answer["orders"]:
        if pegging := order.get("pegging"):
            own = order["item"], order["period"], order["firm"]
            for served in pegging["serves"]:
                yield [*own, served["quantity"], "demand", served["item"], served["period"]]
            if pegging["to_stock"]:
                yield [*own, pegging["to_stock"], "stock"]


def _csv_cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return as_csv_text(value)
    digits = format(Decimal(repr(float(value))), "f").removesuffix(".0")
    # With a fourth decimal, nobody can take 1.125 for 1,125.
    return digits + "0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", digits) else digits


def _fitting(rows: Rows) -> Rows:
    rows = iter(rows)
    yield from islice(rows, _MOST_SHEET_ROWS - 1)
    if left := sum(1 for _ in rows):
        yield [f"{left:,} more rows do not fit on a sheet; the JSON answer has them all."]


def _add_sheet(book: Any, name: str, rows: Rows, labels: int = 1) -> None:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "bottom": 1, "num_format": "@"})
    text = book.add_format({"num_format": "@"})  # so that 00420 survives being edited
    whole, decimal = book.add_format({"num_format": "#,##0"}), book.add_format({"num_format": "#,##0.00##"})
    widths: dict[int, int] = {}
    last = 0
    for last, row in enumerate(_fitting(rows)):
        for column, value in enumerate(row):
            if isinstance(value, str):
                _write_text(sheet, last, column, value, text if last else heading)
                widths[column] = max(widths.get(column, 0), len(value))
            elif isinstance(value, bool):
                sheet.write_boolean(last, column, value)
            elif value is not None:
                sheet.write_number(last, column, value, decimal if value % 1 else whole)
                widths[column] = max(widths.get(column, 0), len(f"{value:,.2f}"))
    for column, width in widths.items():
        sheet.set_column(column, column, min(width + 4, 100))
    sheet.freeze_panes(1, labels)
    sheet.autofilter(0, 0, last, max(widths))


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = text[:_MOST_CELL_CHARACTERS].encode(errors="replace").decode()
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would write this as raw XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
