"""Orders that a buyer can release, promises, and the lists that hold them."""

import csv
import io
import json
from datetime import datetime

import openpyxl
import pytest

from lotplan.domain.options import LISTS
from lotplan.writing.answer import cost_answer, write_json
from lotplan.writing.tables import write_csv, write_xlsx
from tests.support.reading import read
from tests.writing.test_answer import check

WEEKS = {"start": "2027-03-04", "count": 4, "length": "week"}  # from a Thursday
STEPS = [
    {"resource": "saw", "hours_per_unit": 0.1},
    {"resource": "bench", "hours_per_unit": 2, "setup_hours": 1},
]
PLANT = {
    "resources": [
        {"id": "saw", "hours_per_day": 8},
        {"id": "bench", "name": "Long bench", "hours_per_day": 8},
    ],
    "items": [
        {
            "id": "desk",
            "name": "Desk",
            "unit": "pcs",
            "make": {"components": {"screw": 20}, "operations": STEPS},
        },
        {"id": "leg", "make": {"supplier": "Turner", "unit_cost": 3, "lead_time_days": 2}},
        {
            "id": "screw",
            "unit": "pcs",
            "sources": [
                {
                    "id": "Acme",
                    "name": "Acme Ltd",
                    "buy": {
                        "lead_time_days": 5,
                        "lot_multiple": 100,
                        "max_lot": 300,
                        "order_unit": {"name": "Box of 100", "size": 100},
                        "price_breaks": [
                            {"min_quantity": 1, "unit_cost": 0.1},
                            {"min_quantity": 500, "unit_cost": 0.07},
                        ],
                    },
                }
            ],
        },
    ],
}


def order(item, week, quantity, **fields):
    return {"item": item, "period": f"2027-W{week:02}", "quantity": quantity} | fields


def priced(*orders, plant=PLANT, **fields):
    answer = cost_answer(read({"periods": WEEKS, "plant": plant, "orders": list(orders)} | fields))
    check(answer := json.loads(write_json(answer)), "Answer")
    return answer


def listed(answer, name, fields):
    rows = csv.DictReader(io.StringIO(write_csv(answer, name).decode()))
    return [",".join(row[field] for field in fields.split()) for row in rows]


def test_purchases_are_by_supplier_with_a_line_for_each_run():
    answer = priced(
        order("leg", 9, 8), order("screw", 10, 700), order("screw", 11, 100), order("desk", 11, 5)
    )
    fields = (
        "supplier supplier_name start_date due_date item quantity order_quantity order_unit unit_cost amount"
    )
    assert listed(answer, "purchases", fields) == [
        "Acme,Acme Ltd,2027-03-10,2027-03-15,screw,300,3,Box of 100,0.07,21",
        "Acme,Acme Ltd,2027-03-10,2027-03-15,screw,300,3,Box of 100,0.07,21",
        "Acme,Acme Ltd,2027-03-10,2027-03-15,screw,100,1,Box of 100,0.07,7",
        "Acme,Acme Ltd,2027-03-17,2027-03-22,screw,100,1,Box of 100,0.1,10",
        "Turner,,2027-03-04,2027-03-08,leg,8,,,3,24",
    ]
    assert sum(row["amount"] for row in answer["orders"]) == answer["cost"]["variable"]
    assert answer["period_dates"][0] == {"start": "2027-03-04", "end": "2027-03-07"}


@pytest.mark.parametrize(
    ("rules", "quantity", "lines"),
    [
        ({"max_lot": 100}, 210, ["100,1", "100,1", "10,1"]),
        ({"max_lot": 100, "min_lot": 50}, 210, ["70,1"] * 3),
        ({"max_lot": 100, "min_lot": 50, "lot_multiple": 20}, 220, ["80,1", "80,1", "60,1"]),
        ({"max_lot": 100, "lot_multiple": 30}, 150, ["90,1", "60,1"]),
        ({"max_lot": 1}, 1e6 + 0.5, ["1000000,1000000"]),
    ],
)
def test_the_runs_of_a_lot_keep_its_rules(rules, quantity, lines):
    answer = priced(order("A", 9, quantity), plant={"items": [{"id": "A", "buy": rules}]})
    found = listed(answer, "purchases", "quantity runs")
    assert sum(float(line.split(",")[0]) for line in found) == quantity
    assert found == lines or (quantity > 1e6 and len(found) <= 2)


def test_production_is_by_resource_with_its_hours():
    answer = priced(order("desk", 11, 5), order("desk", 10, 10), order("leg", 9, 8))
    assert listed(
        answer, "production", "resource resource_name start_date due_date name unit hours other_hours"
    ) == [
        "bench,Long bench,2027-03-08,2027-03-12,Desk,pcs,21,saw 1",
        "bench,Long bench,2027-03-15,2027-03-19,Desk,pcs,11,saw 0.5",
    ]


def test_each_numbered_firm_order_is_a_row_and_all_share_one_set_up_and_line():
    firm = [order("desk", 10, 3, id="MO-2"), order("desk", 10, 1), order("desk", 10, 2, id="MO-1")]
    answer = priced(order("desk", 10, 10), firm_orders=firm)
    assert [
        (row.get("id"), row["quantity"], row["firm"], row["hours"]["bench"]) for row in answer["orders"]
    ] == [
        ("MO-2", 3, True, 7),
        ("MO-1", 2, True, 4),
        (None, 1, True, 2),
        (None, 4, False, 8),
    ]
    assert listed(answer, "orders", "id") == ["MO-2", "MO-1", "", ""]
    assert {row["line"] for row in answer["orders"]} == {priced(order("desk", 10, 1))["orders"][0]["line"]}
    assert priced(*answer["orders"], firm_orders=firm)["orders"] == answer["orders"]


def test_a_firm_order_and_its_addition_each_have_their_own_price():
    answer = priced(order("screw", 10, 600), firm_orders=[order("screw", 10, 500)])
    assert [(row["unit_cost"], row["amount"]) for row in answer["orders"]] == [(0.07, 35), (0.1, 10)]


def wanted(number, day, quantity, **fields):
    return {"id": number, "item": "desk", "date": f"2027-03-{day:02}", "quantity": quantity} | fields


def test_promises_have_the_day_of_what_they_wait_for_and_the_late_ones_come_first():
    answer = priced(
        order("desk", 10, 4),
        order("desk", 11, 4),
        opening_stock={"desk": 1, "screw": 999},
        receipts=[{"id": "MO-1", "item": "desk", "date": "2027-03-10", "quantity": 2}],
        demand=[
            wanted("past", 1, 1, customer="Ann"),
            wanted("receipt", 9, 2),
            wanted("lot", 10, 3),
            wanted("late", 11, 2),
            wanted("own", 23, 3),
            wanted("never", 24, 9),
        ],
    )
    assert listed(answer, "promises", "id customer on_time_quantity period date late_periods") == [
        "never,,0,,,",
        "late,,1,2027-W11,2027-03-19,1",
        "past,Ann,1,2027-W09,2027-03-04,0",
        "receipt,,2,2027-W10,2027-03-10,0",
        "lot,,3,2027-W10,2027-03-12,0",
        "own,,3,2027-W12,2027-03-23,0",
    ]
    assert [row["id"] for row in answer["promises"] if row.get("causes")] == ["late", "never"]


def test_waste_and_its_cost():
    milk = {"id": "milk", "shelf_life": 1, "waste_cost": 2, "buy": {}}
    answer = priced(order("milk", 9, 10), plant={"items": [milk]}, demand={"milk": [3, 3, 0, 0]})
    assert (answer["waste"], answer["waste_cost"]) == ({"milk": [0, 4, 0, 0]}, {"milk": 8})
    (entry,) = answer["attention"]
    assert entry["message"] == "4 of milk expires unused at the end of 2027-W10. That costs 8."


def test_a_callers_lot_on_a_closed_day_is_a_warning():
    plant = {"items": [{"id": "A", "buy": {}}], "calendar": {"holidays": []}}
    lots = ({"item": "A", "period": f"2027-03-0{day}", "quantity": 1} for day in (5, 6))
    answer = priced(*lots, plant=plant, periods=WEEKS | {"length": "day"}, demand={"A": [0, 0, 0, 2]})
    assert [(w["code"], w["period"]) for w in answer["warnings"]] == [("closed_day", "2027-03-06")]
    assert answer["status"] == "feasible"


def test_transfers_are_by_lane_and_every_sheet_can_be_filtered_by_site():
    items = [
        {"id": "A", "site": "works", "buy": {}},
        *({"id": "A", "site": site} for site in ("south", "north")),
    ]
    lanes = [{"from": "works", "to": site, "lead_time_days": 3} for site in ("south", "north")]
    orders = order("A@works", 9, 9), order("A@south", 9, 4), order("A@north", 10, 5)
    answer = priced(*orders, plant={"items": items, "lanes": lanes}, options={"pegging": True})
    assert listed(answer, "transfers", "from_site to_site start_date due_date sku quantity") == [
        "works,north,2027-03-12,2027-03-15,A,5",
        "works,south,2027-03-05,2027-03-08,A,4",
    ]
    assert listed(answer, "orders", "type sku site from_site")[:2] == [
        "buy,A,works,",
        "transfer,A,south,works",
    ]
    book = openpyxl.load_workbook(io.BytesIO(write_xlsx(answer)))
    for name in ("Orders", "Attention", "Purchases", "Stock", "Pegging"):
        assert "site" in next(book[name].values) and book[name].auto_filter.ref == book[name].dimensions
    assert list(book["Transfers"].values)[1][:3] == ("works", "north", datetime(2027, 3, 12))
    for write in (write_csv, write_xlsx):
        again = read({"periods": WEEKS, "plant": {"items": items, "lanes": lanes}}, orders=write(answer))
        assert cost_answer(again)["stock"] == answer["stock"]


@pytest.mark.parametrize("name", [name for name in LISTS if name != "orders"])
def test_a_list_has_the_same_columns_when_it_is_empty(name):
    full = priced(
        order("desk", 10, 1), order("screw", 9, 100), demand=[wanted("S1", 9, 1)], previous_orders=[]
    )
    assert write_csv(priced(), name).splitlines() == write_csv(full, name).splitlines()[:1]
