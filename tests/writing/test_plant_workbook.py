"""Any request, written as a workbook, reads back to the same problem."""

import io
import json
import random

import openpyxl
import pytest

from lotplan.examples import example_names, example_request
from lotplan.writing.formats import XLSX
from lotplan.writing.plant_workbook import write_plant
from lotplan.writing.validation import validation_answer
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
    {"start": "2027-01-06", "count": 3, "length": "week"},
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


def workbook_of(request, *, in_terms=True):
    return write_plant(validation_answer(request, with_terms=in_terms))


def assert_reads_back(request, *, in_terms=True):
    first = read(request)
    again = read({}, plant=workbook_of(first, in_terms=in_terms))
    assert (again.options, again.metadata) == (first.options, first.metadata)
    return first.problem, again.problem


@pytest.mark.parametrize("seed", range(60))
def test_any_plant_reads_back(seed):
    first, again = assert_reads_back(random_request(seed), in_terms=seed % 2)
    assert again == first


def network():
    """Every field that depends on real days, numbered rows, shelf life or sites."""
    box = {"name": "Box of 50", "size": 50}
    breaks = [{"min_quantity": 100, "unit_cost": 0.2}, {"min_quantity": 500, "unit_cost": 0.1}]
    step = {"resource": "vat", "hours_per_unit": 0.01}
    make = {
        "lead_time_days": 4,
        "components": {"milk": 1.1, "cup": 1},
        "components_per_run": {"cup": 3},
        "by_products": {"whey": 0.2},
        "operations": [step | {"offset_days": 1, "span_days": 2}, step | {"offset": 0, "span": 1}],
    }
    job = {"supplier": "Jobber & Co", "unit_cost": 1, "lead_time_days": 0, "components": {"milk": 1.2}}
    items = [
        {"id": "curd", "site": "dairy", "shelf_life_days": 20, "sellable_days": 3, "waste_cost": 0.1}
        | {"sources": [{"id": "own", "make": make}, {"id": "job", "make": job}]},
        {"id": "curd", "site": "shop", "value": 4, "safety_days": 2, "storage": "cold"},
        {"id": "milk", "site": "dairy", "unit": "l", "shelf_life": [1] * 5 + [2], "buy": {"unit_cost": 0.5}},
        {"id": "cup", "site": "dairy", "unit": "pcs", "buy": {"order_unit": box, "price_breaks": breaks}},
        {"id": "cup@shop", "sku": "cup", "site": "shop", "transfer": {"from": "cup@dairy", "lead_time": 1}},
        {"id": "whey", "site": "dairy", "value": 0, "sources": []},
    ]
    stops = [{"from": "2027-03-08", "to": "2027-03-09", "hours_per_day": 0}]
    stops += [{"from": "2027-03-06", "overtime_hours_per_day": 4}]
    vat = {"id": "vat", "site": "dairy", "hours_per_day": 7.5, "working_days": ["Mon", "Wed"]}
    shop = {"item": "curd", "site": "shop"}
    return {
        "periods": {
            "start": "2027-03-03",
            "spans": [{"count": 2, "length": "day"}, {"count": 4, "length": "week"}],
        },
        "plant": {
            "currency": "SEK",
            "exchange_rates": {"EUR": 11.2},
            "calendar": {"time_zone": "Europe/Stockholm", "holidays": ["2027-03-26"]},
            "defaults": {"holding_rate": 0.2, "backlog_rate": 0.9, "order_cost": 5, "whole_units": ["pcs"]},
            "items": items,
            "resources": [vat | {"exceptions": stops}],
            "storages": [{"id": "cold", "site": "shop", "capacity": 900}],
            "lanes": [
                {"from": "dairy", "to": "shop", "lead_time_days": 1, "order_cost": 30, "items": ["curd"]}
            ],
        },
        "demand": [
            shop | {"date": "2027-03-17", "quantity": 40, "id": "007", "customer": "=Big Co", "priority": 2},
            shop | {"date": "2027-03-17", "quantity": 40, "id": "007", "customer": "=Big Co", "priority": 2},
            shop | {"date": "2027-03-01", "quantity": 5, "id": "SO 2", "priority": 7, "delivered": 20},
            shop | {"date": "2027-03-24", "quantity": 12},
            shop | {"date": "2027-06-01", "quantity": 9, "id": "SO 3"},
        ],
        "forecast": [shop | {"period": "2027-03", "quantity": 300}],
        "opening_stock": [shop | {"quantity": 8, "expires": "2027-03-18"}, shop | {"quantity": 3}],
        "receipts": [
            {"item": "milk", "date": "2027-03-09", "quantity": 50, "id": "PO 1", "expires": "2027-03-16"},
            {"item": "curd@dairy", "date": "2027-03-16", "quantity": 20, "id": "MO 1", "started": False},
            {"item": "milk", "date": "2027-05-09", "quantity": 70, "id": "PO 2"},
        ],
        "firm_orders": [
            {"item": "cup@dairy", "date": "2027-03-10", "quantity": 100, "id": "F 1", "exact": True}
        ],
        "previous_orders": [shop | {"source": "dairy", "date": "2027-03-15", "quantity": 30}],
        "options": {"reading": {"lead_time_rounding": "nearest"}, "answers": {"unequal_periods": "as_given"}},
    }


@pytest.mark.parametrize("in_terms", [True, False])
def test_days_numbers_shelf_life_and_sites_read_back(in_terms):
    first, again = assert_reads_back(network() | ({} if in_terms else {"forecast": None}), in_terms=in_terms)
    assert again == first


@pytest.mark.parametrize("priority", [None, 1])
def test_totals_with_rows_beside_them_keep_the_forecast_and_negative_stock_apart(priority):
    order = {"item": "jar", "id": "S1", "date": "2027-01-20", "quantity": 3, "priority": priority}
    request = {
        "periods": ["2027-01", "2027-02"],
        "plant": {"items": [{"id": "jar", "buy": {}}]},
        "demand": {"jar": [4, 25]},
        "demand_rows": [order, order | {"id": "S2", "date": "2027-06-01"}],
        "forecast": {"jar": [10, 30]},
        "opening_stock": {"jar": -2},
    }
    first, again = assert_reads_back(request)
    assert again.coefficients.demand.tolist() == first.coefficients.demand.tolist() == [[10 + 2, 30]]
    assert [row for row in again.demand_rows if row.id] == [row for row in first.demand_rows if row.id]
    replaced = read({}, plant=workbook_of(read(request)), forecast="item,2027-01,2027-02\njar,5,0\n")
    assert replaced.problem.coefficients.demand.tolist() == [[5 + 2, 25]]


def test_a_rate_that_is_sent_beside_the_workbook_holds():
    first = read(network())
    book = workbook_of(first)
    again = read({"plant": {"defaults": {"holding_rate": 0.4}}}, plant=book)
    assert again.problem.coefficients.holding_cost == pytest.approx(
        2 * first.problem.coefficients.holding_cost
    )


def test_a_text_that_is_too_long_for_a_cell_is_kept():
    notes = {"text": "Größe = 1 " * 9000}
    request = {
        "periods": ["1"],
        "plant": {"items": [{"id": "a", "buy": {}, "metadata": notes}]},
        "metadata": notes,
    }
    again = read({}, plant=workbook_of(read(request)))
    assert again.metadata == again.canonical["plant"]["items"][0]["metadata"] == notes


@pytest.mark.parametrize(
    "name", [name for name in example_names() if name in ("battery-base", "joinery", "bottling")]
)
def test_the_examples_read_back(name):
    first, again = assert_reads_back(json.loads(example_request(name)))
    for own, other in zip(first.coefficients, again.coefficients, strict=True):
        assert other == pytest.approx(own, rel=1e-14)  # a bill keeps 15 digits, as a spreadsheet does


def test_the_workbook_can_be_edited_in_another_program():
    book = openpyxl.load_workbook(io.BytesIO(workbook_of(read(example_request("joinery").encode()))))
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
    again = read({}, plant=workbook_of(read(example_request(name).encode())))
    assert {warning.code for warning in again.warnings} <= {"empty_table"}
