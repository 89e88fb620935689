"""Any request, written as a workbook, reads back to the same problem."""

import io
import json
import random

import openpyxl
import pytest

from lotplan.examples import example_names, example_request
from lotplan.web.replies import XLSX
from lotplan.writing.plant_workbook import write_plant
from tests.support.reading import read

AWKWARD = [
    *(
        "00420",
        "1.070",
        "1e3",
        " padded ",
        "two  spaces",
        "[A] b",
        "'quoted",
        "=SUM(A1)",
        '="x"',
        "#N/A",
        "NULL",
    ),
    *(
        "N/A",
        "-",
        "Total",
        "item",
        "Stück",
        "2027-01",
        "make",
        "<b>&",
        "_x0041_",
        "TRUE",
        "Cancelled",
        "lead_time_1",
    ),
]
HORIZONS = [
    ["Jan", "Feb", "Mar"],
    ["1", "2", "10"],
    ["2027-01-04", "2027-01-11", "2027-02-01"],
    {"start": "2026-12-21", "count": 3, "length": "week"},
    {"start": "2027-01-01", "count": 3, "length": "month"},
]


def random_request(seed):
    draw = random.Random(seed)

    def number():
        return draw.choice([0, 1, 2, 250, 0.125, 1.07, 1234.5, 1e-5])

    def series():
        return draw.choice([number(), [number(), number(), number()]])

    def some(**fields):
        return {name: value for name, value in fields.items() if draw.random() < 0.5}

    def ids(least, most):
        return draw.sample(AWKWARD, draw.randint(least, most))

    def named(id_):
        return {"id": id_} | some(name=draw.choice([id_, *AWKWARD]))

    def one_of(name, choices):
        return some(**{name: draw.choice(choices)}) if choices else {}

    def way(components):
        lot = one_of("family", families) | some(
            lead_time=draw.choice([0, 2, [1, 2, 1]]),
            min_lot=number(),
            lot_multiple=number(),
            max_lot=number() + 1,
            max_per_period=draw.choice([series(), [None, 0, 5], [None] * 3]),
            unit_cost=series(),
        )
        if draw.random() < 0.5:
            breaks = [
                {"min_quantity": least, "unit_cost": series()} for least in draw.sample([5, 50, 500], 2)
            ]
            return {"buy": lot | some(order_cost=series(), price_breaks=breaks)}
        steps = [{"resource": r} | some(hours_per_unit=number(), setup_hours=number()) for r in resources * 2]
        bill = {id_: number() for id_ in draw.sample(components, min(2, len(components)))}
        losses = {"yield": draw.choice([1, 0.9, 0.01]), "scrap_per_run": number(), "scrap_cost": number()}
        operations = draw.sample(steps, min(2, len(steps)))
        return {"make": lot | some(setup_cost=series(), components=bill, operations=operations, **losses)}

    def item(id_, components):
        fields = named(id_) | one_of("storage", storages)
        fields |= some(unit=draw.choice(["kg", "pcs", "N/A"]), holding_cost=series(), backlog_cost=number())
        fields |= some(
            safety_stock=series(), safety_stock_cost=number(), max_stock=number(), shortage_weight=2
        )
        fields |= some(storage_factor=number(), metadata={"notes": [1, "=a"]})
        fields |= some(unmet_cost=number()) if "backlog_cost" in fields else {}
        sources = [named(source) | way(components) for source in ids(0, 3)]
        return fields | ({"sources": sources} if sources else way(components))

    def resource(id_):
        fields = (
            named(id_) | {"regular_hours": series()} | some(overtime_hours=series(), overtime_cost=series())
        )
        for own in items:
            for source in own.get("sources", [{**own, "id": None}]):
                if any(step["resource"] == id_ for step in source.get("make", {}).get("operations", ())):
                    return (
                        fields
                        | {"carry_over": True}
                        | some(set_up_for={"item": own["id"], "source": source["id"]})
                    )
        return fields

    def rows(**more):
        for own in draw.choices(items, k=draw.randint(0, 4)):
            row = {"item": own["id"], "period": draw.choice(labels), "quantity": number()} | some(**more)
            yield row | (
                {"source": draw.choice(own["sources"])["id"]} if "sources" in own and "id" not in more else {}
            )

    resources, storages, families, codes = ids(0, 2), ids(0, 2), ids(0, 2), ids(1, 5)
    items = [item(id_, codes[:at]) for at, id_ in enumerate(codes)]
    hours = {id_: number() for id_ in resources}
    plant = some(currency="EUR", calendar={"working_days": ["Mon", "Sat"], "holidays": ["2027-01-04"]}) | {
        "items": items,
        "resources": list(map(resource, resources)),
        "storages": [named(id_) | {"capacity": series()} for id_ in storages],
        "families": [
            named(id_) | some(order_cost=series(), setup_cost=series(), setup_hours=hours) for id_ in families
        ],
    }
    request = {"periods": draw.choice(HORIZONS), "plant": plant}
    labels = read(request).problem.periods
    return request | some(
        demand={id_: [number(), number(), 1] for id_ in codes[-2:]},
        opening_stock={id_: number() or 3 for id_ in codes[:2]},
        receipts=list(rows(id=f"PO {draw.randint(1, 2)}")),
        firm_orders=list(rows()),
        previous_orders=list(rows(carried_over=True, released=False)),
        options=some(frozen_periods=1, method="epq", pegging=True, gap=0.01, periods_of_supply={codes[0]: 2}),
        metadata={"run": 7},
    )


def assert_reads_back(request):
    first = read(request)
    again = read({}, plant=write_plant(first.canonical))
    assert (again.options, again.metadata) == (first.options, first.metadata)
    return first.problem, again.problem


@pytest.mark.parametrize("seed", range(60))
def test_any_plant_reads_back(seed):
    first, again = assert_reads_back(random_request(seed))
    assert again == first


@pytest.mark.parametrize(
    "name", [name for name in example_names() if name in ("battery-base", "joinery", "bottling")]
)
def test_the_examples_read_back(name):
    first, again = assert_reads_back(json.loads(example_request(name)))
    for own, other in zip(first.coefficients, again.coefficients, strict=True):
        assert other == pytest.approx(own, rel=1e-14)  # a bill keeps 15 digits, as a spreadsheet does


def test_the_workbook_can_be_edited_in_another_program():
    book = openpyxl.load_workbook(
        io.BytesIO(write_plant(read(example_request("joinery").encode()).canonical))
    )
    book["Items"].append(["glue", "Wood glue", "buy", "kg", 0.5])
    parent = book["BOM"]["A2"].value
    book["BOM"].append([parent, "glue", 0.25])
    book.save(saved := io.BytesIO())
    items = {item.id: item for item in read({}, plant=saved.getvalue()).problem.plant.items}
    assert (items[parent].sources[0].components["glue"], items["glue"].holding_cost) == (0.25, 0.5)


def test_the_routes_give_the_workbook_and_take_it_alone(client):
    request = json.loads(example_request("joinery"))
    reply = client.post("/validate", json=request, headers={"Accept": XLSX.media_type})
    again = client.post("/validate", data={"plant": (io.BytesIO(reply.data), "plant.xlsx")}).json
    assert again["problem"]["demand"] == client.post("/validate", json=request).json["problem"]["demand"]
    assert again["files"]["bom"] == "plant.xlsx, sheet 'BOM'"
    assert client.get("/parts?name=BOM.csv&name=orders.csv").json == {"parts": ["bom", None]}


@pytest.mark.parametrize("name", example_names())
def test_nothing_in_an_examples_workbook_is_in_doubt(name):
    again = read({}, plant=write_plant(read(example_request(name).encode()).canonical))
    assert {warning.code for warning in again.warnings} <= {"empty_table"}
