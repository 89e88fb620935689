"""An answer's lists, as tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from lotplan.writing.rounding import tidy

Answer = Mapping[str, Any]
Row = Mapping[str, Any]

_RELEASED = ("item", "type", "period", "due", "quantity", "gross_quantity", "firm", "status")
_MOST_LINES = 100  # for the equal runs of one lot; more are one line, with their number


class Table(NamedTuple):
    """Columns by heading, all of one length."""

    columns: dict[str, Sequence[Any]]
    labels: int = 1  # the first columns, which say what a row is about

    def __bool__(self) -> bool:
        return any(map(len, self.columns.values()))

    def rows(self) -> list[Sequence[Any]]:
        return [list(self.columns), *zip(*self.columns.values(), strict=True)]


def table(answer: Answer, rows: Sequence[Row], fields: Iterable[str], labels: int = 1) -> Table:
    """These fields of the rows. Names, units and sites are looked up; `site` needs a plant with sites."""
    names, sites = answer["names"], answer.get("sites")
    by_item = {"name": names["items"], "unit": answer["units"]}
    if sites:
        by_item |= {"sku": answer["skus"], "site": sites["items"]}

    def column(field: str) -> Sequence[Any]:
        if field in by_item:
            return list(map(by_item[field].get, map(itemgetter("item"), rows)))
        if field == "status":
            return [answer["status"]] * len(rows)
        if field == "source_name":
            return [names["sources"].get(row["item"], {}).get(row.get("source")) for row in rows]
        if field == "resource_name":
            return [names["resources"].get(row["resource"]) for row in rows]
        return [row.get(field) for row in rows]

    return Table({field: column(field) for field in fields if sites or field not in ("sku", "site")}, labels)


def list_named(answer: Answer, name: str) -> Table:
    """One of the options' `LISTS`, each of which is made by the function of its name below."""
    return globals()[name](answer)


def orders(answer: Answer) -> Table:
    """The plan, in the form that is read back. It keeps one row if it is empty, to tell its status."""
    fields = (*_RELEASED, *answer["order_fields"])
    if not answer["orders"]:
        return Table({field: [answer["status"] if field == "status" else None] for field in fields})
    return table(answer, answer["orders"], fields)


def purchases(answer: Answer) -> Table:
    """What is bought or subcontracted, by supplier and date, with a line for each run."""
    names = answer["names"]
    lines = [
        line
        for order in answer["orders"]
        if order["type"] == "buy" or (order["type"] == "make" and "supplier" in order)
        for line in _runs(order)
    ]
    lines.sort(key=lambda line: ("supplier" not in line, line.get("supplier"), line.get("start_date", "")))
    fields = (
        "supplier source_name start_date due_date item name sku site type source period due quantity unit "
        "order_quantity order_unit unit_cost amount runs firm id line status"
    )
    columns = table(answer, lines, fields.split()).columns
    columns["source_name"] = [
        name or names["families"].get(supplier)
        for name, supplier in zip(columns["source_name"], columns["supplier"], strict=True)
    ]
    return Table({"supplier_name" if f == "source_name" else f: cells for f, cells in columns.items()})


def production(answer: Answer) -> Table:
    """What is made in the plant, by resource and date. An order stands under its longest operation."""
    lines = []
    for order in answer["orders"]:
        if order["type"] == "make" and "supplier" not in order:
            hours = order.get("hours", {})
            resource = max(hours, key=hours.__getitem__, default=None)
            others = ", ".join(f"{other} {taken:g}" for other, taken in hours.items() if other != resource)
            lines.append(
                order | {"resource": resource, "hours": hours.get(resource), "other_hours": others or None}
            )
    lines.sort(key=lambda line: (line["resource"] is None, line["resource"], line.get("start_date", "")))
    fields = (
        "resource resource_name start_date due_date item name sku site source period due quantity unit "
        "gross_quantity hours other_hours unit_cost amount runs carried_over firm id line status"
    )
    return table(answer, lines, fields.split())


def transfers(answer: Answer) -> Table:
    """What is shipped between sites, by lane and date."""
    lines = [
        {**line} | {"to_site": line.get("site")}
        for order in answer["orders"]
        if order["type"] == "transfer"
        for line in _runs(order)
    ]
    lines.sort(key=lambda line: [line.get(field) or "" for field in ("from_site", "site", "start_date")])
    fields = (
        "from_site to_site start_date due_date item name sku source period due quantity unit unit_cost "
        "amount runs firm id line status"
    )
    return table(answer, lines, fields.split(), labels=2)


def latest_first(rows: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """Customers' orders: first those that never ship, then the latest."""
    return sorted(rows, key=lambda row: (row["period"] is not None, -(row["late_periods"] or 0)))


def promises(answer: Answer) -> Table:
    rows = latest_first(answer["promises"])
    fields = (
        "id customer priority item name sku site quantity unit due due_date on_time_quantity period date "
        "late_periods cause status"
    )
    return table(answer, rows, fields.split())


def actions(answer: Answer) -> Table:
    fields = (
        "item name sku site action id period to date to_date quantity unit cost_at_stake shortage_at_stake "
        "status"
    )
    return table(answer, answer["actions"], fields.split())


def changes(answer: Answer) -> Table:
    rows = [
        change
        | {
            end: ", ".join(filter(None, (change[end]["period"], change[end]["source"])))
            for end in ("moved_from", "moved_to")
            if end in change
        }
        for change in answer.get("changes", ())
    ]
    fields = "item name sku site source source_name period before after kind moved_from moved_to status"
    return table(answer, rows, fields.split())


def _runs(order: Row) -> Iterator[Row]:
    """An order of several runs as a line for each."""
    if "run_sizes" not in order:
        yield order
        return
    for size in order["run_sizes"]:
        runs = size["count"] if size["count"] > _MOST_LINES else 1
        quantity = tidy(size["quantity"] * runs, 12)
        line = {
            **order,
            "runs": runs,
            "quantity": quantity,
            "amount": tidy(quantity * order["unit_cost"], 12),
        }
        if "order_quantity" in order:
            line["order_quantity"] = tidy(order["order_quantity"] * quantity / order["quantity"])
        yield from [line] * (size["count"] // runs)
