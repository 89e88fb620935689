"""A plan as CSV for an ERP and as a workbook for a planner. Both read back as the same orders."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from lotplan.reading.tables.codes import as_csv_text
from lotplan.reading.tables.table import ORDER_COLUMNS
from lotplan.writing.workbook import Rows, Sheet, write_workbook

Answer = Mapping[str, Any]

_STATUS_MEANINGS = {
    "optimal": "No violation, and proven to be the cheapest within the gap.",
    "feasible": "No violation.",
    "short": "The plant can run this plan, but some demand is late. See Attention.",
    "infeasible": "This plan cannot be run as it stands. See Attention.",
}


def write_csv(answer: Answer) -> bytes:
    """The orders in UTF-8, each with the plan's status."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in _orders(answer))
    return text.getvalue().encode(errors="replace")


def write_xlsx(answer: Answer) -> bytes:
    """Orders stays the first sheet, for programs that read only that; people open it at what is wrong."""
    names = answer["names"]
    sheets = [
        _named("Orders", _orders(answer), names["items"], names["sources"]),
        Sheet("Attention", _attention(answer)),
        _named("Stock", _by_item(answer, "stock"), names["items"]),
        _load(answer),
        Sheet("Costs", _costs(answer)),
        Sheet("Messages", _messages(answer)),
    ]
    further = {
        "Late": answer["late"] and _by_item(answer, "late"),
        "Actions": answer.get("actions") and _actions(answer),
        "Changes": "changes" in answer and _changes(answer),
        "Pegging": any("pegging" in order for order in answer["orders"]) and _pegging(answer),
    }
    sheets += [
        _named(title, rows, names["items"], names["sources"]) for title, rows in further.items() if rows
    ]
    is_grave = any(entry["level"] != "note" for entry in answer["attention"])
    return write_workbook(f"Production plan ({answer['status']})", sheets, opens_at=int(is_grave))


def _named(
    title: str, rows: Rows, items: Mapping[str, str], sources: Mapping[str, Mapping[str, str]] | None = None
) -> Sheet:
    """Rows start with an item. Where the plant has names, they stand beside the item and its source."""
    heading, *body = rows
    at = heading.index("source") + 1 if sources and "source" in heading else 0
    if sources and at:
        heading = [*heading[:at], "source_name", *heading[at:]]
        body = [[*row[:at], sources.get(row[0], {}).get(row[at - 1]), *row[at:]] for row in body]
    if items:
        heading = [heading[0], "name", *heading[1:]]
        body = [[row[0], items.get(row[0]), *row[1:]] for row in body]
    return Sheet(title, [heading, *body], labels=1 + bool(items))


def _orders(answer: Answer) -> Iterator[Sequence[Any]]:
    further = answer["order_fields"]
    yield [*ORDER_COLUMNS, *further]
    # A plan without orders still needs a row, or nothing would tell that it is short.
    for order in answer["orders"] or [{}]:
        yield [*map(order.get, ORDER_COLUMNS[:-1]), answer["status"], *map(order.get, further)]


def _attention(answer: Answer) -> Iterator[Sequence[Any]]:
    fields = ("level", "code", "id", "first", "last", "amount", "message")
    yield fields
    yield [
        None,
        "status",
        None,
        None,
        None,
        None,
        f"{answer['status']}: {_STATUS_MEANINGS[answer['status']]}",
    ]
    yield [
        None,
        "on_time",
        None,
        None,
        None,
        answer["on_time"],
        "The share of all demand that is shipped on time.",
    ]
    for entry in answer["attention"]:
        yield [*map(entry.get, fields)]


def _by_item(answer: Answer, field: str) -> Iterator[Sequence[Any]]:
    yield ["item", *answer["periods"]]
    for item, series in answer[field].items():
        yield [item, *series]


def _load(answer: Answer) -> Sheet:
    names = answer["names"]
    has_names = bool(names["resources"] or names["storages"])
    rows = [["resource or storage", *["name"] * has_names, "measure", *answer["periods"]]]
    for kind in ("resources", "storages"):
        for id_, measures in answer[kind].items():
            owner = [id_, *[names[kind].get(id_)] * has_names]
            rows += [[*owner, measure, *series] for measure, series in measures.items()]
    return Sheet("Load", rows, labels=2 + has_names)


def _actions(answer: Answer) -> Iterator[Sequence[Any]]:
    fields = ("item", "action", "id", "period", "to", "quantity", "cost_at_stake", "shortage_at_stake")
    yield fields
    for action in answer["actions"]:
        yield [*map(action.get, fields)]


def _changes(answer: Answer) -> Iterator[Sequence[Any]]:
    has_sources = "source" in answer["order_fields"]
    fields = ("item", *["source"] * has_sources, "period", "before", "after", "kind")
    yield [*fields, "moved_from", "moved_to"]
    for change in answer["changes"]:
        ends = map(change.get, ("moved_from", "moved_to"))
        places = (end and ", ".join(filter(None, (end["period"], end["source"]))) for end in ends)
        yield [*map(change.get, fields), *places]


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
    fields = ("item", *["source"] * ("source" in answer["order_fields"]), "period", "firm")
    yield [*fields, "quantity", "use", "demand_item", "demand_period"]
    for order in answer["orders"]:
        if pegging := order.get("pegging"):
            own = [*map(order.get, fields)]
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
