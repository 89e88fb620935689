"""A plan as a workbook, whose first sheet reads back as its orders."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from lotplan.domain.options import LISTS
from lotplan.writing.tables.lists import Answer, Table, list_named, orders, table
from lotplan.writing.tables.xlsx import Sheet, write_workbook

_STATUS_MEANINGS = {
    "optimal": "No violation, and proven to be the cheapest within the gap.",
    "feasible": "No violation.",
    "short": "The plant can run this plan, but some demand is late. See Attention.",
    "infeasible": "This plan cannot be run as it stands. See Attention.",
}
_DATES = ("start_date", "due_date", "date", "to_date")


def write_xlsx(answer: Answer) -> bytes:
    """Orders stays the first sheet, for programs that read only that; people open it at what is wrong."""
    lists = {name.title(): list_named(answer, name) for name in LISTS if name != "orders"}
    further = {
        "Late": _by_item(answer, "late"),
        "Hours to add": _hours_to_add(answer),
        "Waste": _by_item(answer, "waste"),
        "Pegging": _pegging(answer),
    }
    sheets = [
        Sheet("Orders", _named_orders(answer).rows()),
        Sheet("Attention", _attention(answer)),
        *(sheet(title, found) for title, found in lists.items() if found),
        sheet("Stock", _by_item(answer, "stock")),
        sheet("Load", _load(answer)),
        Sheet("Costs", _costs(answer)),
        Sheet("Messages", _messages(answer)),
        *(sheet(title, found) for title, found in further.items() if found),
    ]
    is_grave = any(entry["level"] != "note" for entry in answer["attention"])
    return write_workbook(sheets, opens_at=int(is_grave))


def sheet(title: str, found: Table) -> Sheet:
    """A table for people: with real dates, and without the columns that are empty or repeat the status."""
    columns = {
        heading: _dates(cells) if heading in _DATES else cells
        for heading, cells in found.columns.items()
        if heading != "status" and (not cells or any(cell is not None for cell in cells))
    }
    return Sheet(title, Table(columns).rows(), found.labels)


def _dates(texts: Sequence[Any]) -> list[Any]:
    """Excel counts no days before 1900 and miscounts that year, so such dates stay text."""
    days = {text: date.fromisoformat(text) for text in set(texts) if isinstance(text, str) and text >= "1901"}
    return [days.get(text, text) for text in texts]


def _named_orders(answer: Answer) -> Table:
    """Where the plant has names, they stand beside the item and its source."""
    columns, names = {}, answer["names"]
    beside = {"item": "name" if names["items"] else "", "source": "source_name" if names["sources"] else ""}
    for heading, cells in orders(answer).columns.items():
        columns[heading] = cells
        if name := beside.get(heading):
            columns[name] = table(answer, answer["orders"], [name]).columns[name] or [None]
    return Table(columns)


def _attention(answer: Answer) -> Iterator[Sequence[Any]]:
    fields = ("level", "code", "id", "first", "last", "amount", "message")
    status = answer["status"]
    summary = [
        {"code": "status", "message": f"{status}: {_STATUS_MEANINGS[status]}"},
        {
            "code": "on_time",
            "amount": answer["on_time"],
            "message": "The share of all demand that is shipped on time.",
        },
    ]
    sites = {id_: site for kind in answer.get("sites", {}).values() for id_, site in kind.items()}
    yield [*fields, *["site"] * bool(sites)]
    for entry in (*summary, *answer["attention"]):
        yield [*map(entry.get, fields), *[sites.get(entry.get("id"))] * bool(sites)]


def _by_period(answer: Answer, owners: Table, series: Sequence[Sequence[Any]]) -> Table:
    """With a further column for each period. A space keeps a period's label from replacing a heading."""
    columns = {heading: cells for heading, cells in owners.columns.items() if any(cells) or not cells}
    by_period = zip(answer["periods"], zip(*series, strict=True), strict=False)
    taken = {*columns, *_DATES, "status"}
    return Table(
        columns | {label + " " * (label in taken): cells for label, cells in by_period}, len(columns)
    )


def _by_item(answer: Answer, field: str) -> Table:
    series = answer[field]
    owners = table(answer, [{"item": item} for item in series], ("item", "name", "site"))
    return _by_period(answer, owners, list(series.values()))


def _load(answer: Answer) -> Table:
    rows = [
        (id_, answer["names"][kind].get(id_), answer.get("sites", {}).get(kind, {}).get(id_), measure, series)
        for kind in ("resources", "storages")
        for id_, measures in answer[kind].items()
        for measure, series in measures.items()
    ]
    headings = ("resource or storage", "name", "site", "measure")
    owners = Table({heading: [row[k] for row in rows] for k, heading in enumerate(headings)})
    return _by_period(answer, owners, [row[-1] for row in rows])


def _hours_to_add(answer: Answer) -> Table:
    rows = [row | {"resource": row["id"], "items": ", ".join(row["items"])} for row in answer["hours_to_add"]]
    return table(
        answer, rows, ("resource", "resource_name", "hours", "first", "last", "proven_hours", "items")
    )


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


def _pegging(answer: Answer) -> Table:
    rows = []
    for order in answer["orders"]:
        if pegging := order.get("pegging"):
            own = {field: order.get(field) for field in ("item", "source", "period", "firm", "id")}
            for served in pegging["serves"]:
                demand = {f"demand_{field}": value for field, value in served.items()}
                rows.append(own | demand | {"quantity": served["quantity"], "use": "demand"})
            rows += [
                own | {"quantity": pegging[f"to_{use}"], "use": use}
                for use in ("stock", "waste")
                if pegging.get(f"to_{use}")
            ]
    fields = (
        "item name site source source_name period firm id quantity use demand_item demand_period demand_id "
        "demand_customer"
    )
    return table(answer, rows, fields.split())
