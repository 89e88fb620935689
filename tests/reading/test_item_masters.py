"""In a large plant, what nothing needs is not planned and does not count."""

import json

import pytest

from lotplan.reading.request import Upload, read_request
from lotplan.writing.answer import cost_answer
from tests.support.erp import request_for
from tests.support.reading import codes, read, refusal, totals

NEEDED = [
    {"id": "butter", "make": {"components": {"cream": 2}, "components_per_run": {"cloth": 1}}},
    {"id": "cream", "sources": []},
    {"id": "skim", "make": {"components": {"milk": 1}, "by_products": {"cream": 0.1}}},
    {"id": "milk", "transfer": {"from": "farm"}},
    {"id": "farm", "buy": {}},
    {"id": "cloth", "buy": {}},
    {"id": "salt", "safety_stock": 1, "buy": {}},
]
IDLE = [
    {"id": "old", "make": {"components": {"tin": 2}}},
    {"id": "tin", "buy": {"unit_cost": 365}},
    {"id": "rope", "buy": {"unit_cost": 365}},
]
FILLER = [{"id": f"part-{n}", "buy": {}} for n in range(700)]


def request(**parts):
    plant = {"items": FILLER + IDLE + NEEDED, "defaults": {"holding_rate": 1}}
    periods = {"start": "2027-03-01", "count": 400, "length": "day"}
    return {"periods": periods, "plant": plant, "demand": [row("butter", 5), row("part-1", 0)]} | parts


def row(item, quantity):
    return {"item": item, "date": "2027-03-02", "quantity": quantity}


@pytest.mark.parametrize("more", [{}, {"scenarios": []}])
def test_only_what_is_needed_is_planned(more):
    sent = read(request(opening_stock={"part-2": 0}, **more))
    alone = read(request(plant={"items": NEEDED, "defaults": {"holding_rate": 1}}, demand=[row("butter", 5)]))
    assert sent.problem == alone.problem == read(sent.canonical | sent.terms).problem


def test_stock_that_nothing_needs_is_priced_and_its_receipts_get_advice():
    answer = cost_answer(read(request(opening_stock={"old": 3}, receipts=[row("rope", 1)], orders=[])))
    assert (answer["cost"]["product_holding"], answer["cost"]["material_holding"]) == (3 * 2 * 400, 399)
    assert [(action["action"], action["item"]) for action in answer["actions"]] == [("cancel", "rope")]
    assert "tin" not in answer["stock"]


def test_only_needed_items_count_and_their_faults_keep_their_place(monkeypatch):
    monkeypatch.setattr("lotplan.reading.limits.MAX_ITEMS", len(NEEDED))
    assert read(request(opening_stock={"rope": 1}))
    assert "8 items" in refusal(request(firm_orders=[row("rope", 1)]), 413)["/plant/items"].message
    faulty = request(plant={"items": [*FILLER, *NEEDED[:-1], NEEDED[-1] | {"holding_cost": -1}]})
    assert codes(refusal(faulty)) == {"/plant/items/706/holding_cost": "out_of_range"}


MASTER = {
    "items": """Item,Name,Cost,Safety stock,Successor,UOM,Routes
pump,Pump,9,,,,
body,Cast body,,,,,
iron,,2,,steel,,
steel,,3,,,,
seal,,1,,,,
chips,,1,,,,
shaft,,1,,,,
oil,,1,5,,,
T-OAK,Table (Oak),1,,,,
leg,,1,,,,
SHIRT,,1,,,,
SHIRT-RED,,1,,,,
old,,1,0,,,Buy
,,,,,,Manufacture
tin,,1,,,,
""",
    "bom": """Parent,Component,Qty
pump,Cast body,1
pump,chips,1
body,iron,3
shaft,chips,-0.1
Table,leg,4
old,tin,2
""",
    "suppliers": "Item,Supplier,Price\nsteel,Mill,3\nseal,Rubber,0.4\ntin,Mine,7\nSHIRT-RED,Loom,8",
}


@pytest.mark.parametrize(
    ("rows", "planned"),
    [
        ("Pump,", {"pump", "body", "iron", "steel", "chips", "shaft"}),
        ("T-OAK,", {"T-OAK", "leg"}),
        ("old,", {"old", "tin"}),
        ("SHIRT,RED", {"SHIRT-RED"}),
    ],
)
def test_of_large_tables_only_what_is_needed_is_joined(monkeypatch, rows, planned):
    files = MASTER | {"demand": f"Item,Variant,Date,Qty\n{rows},2027-01-12,5"}
    whole = read(request_for(), **files).problem.plant.items
    monkeypatch.setattr("lotplan.reading.limits.is_large", lambda items, periods: True)
    large = read(request_for(), **files)
    assert large.problem.plant.items == tuple(item for item in whole if item.id in {*planned, "oil"})
    assert "'seal'" in next(own.message for own in large.warnings if own.code == "not_planned")


def test_a_fault_in_a_row_that_nothing_needs_does_not_stop_a_large_plant(monkeypatch):
    monkeypatch.setattr("lotplan.reading.limits.is_large", lambda items, periods: True)
    files = MASTER | {"bom": MASTER["bom"].replace("tin,2", "tin,two")}
    assert read(request_for(), **files, demand="Item,Date,Qty\npump,2027-01-12,5")
    assert codes(refusal(request_for(), **files, demand="Item,Date,Qty\nold,2027-01-12,5")) == {
        "/bom": "not_a_number"
    }


def test_a_large_plant_of_which_nothing_is_needed():
    plant = {"items": IDLE + FILLER, "defaults": {"holding_rate": 1}}
    assert cost_answer(read(request(plant=plant, demand=[], orders=[])))["cost"]["total"] == 0


@pytest.mark.parametrize("part", ["firm_orders", "previous_orders"])
def test_saved_orders_need_their_items_with_their_sources(monkeypatch, part):
    monkeypatch.setattr("lotplan.reading.limits.is_large", lambda items, periods: True)
    order = {"item": "tin", "period": "2027-W02", "quantity": 5, "source": "Mine"}
    files = {name: Upload(f"{name}.csv", text.encode()) for name, text in MASTER.items()}
    files[part] = Upload("plan.json", json.dumps({"orders": [order]}).encode())
    assert read_request(json.dumps(request_for()).encode(), files).canonical[part] == [order]


@pytest.mark.parametrize("idle", ["old,0,0", "Cast body,0,0", "tin,0,4"])
def test_the_stock_may_list_the_whole_master(monkeypatch, idle):
    monkeypatch.setattr("lotplan.reading.limits.is_large", lambda items, periods: True)
    files = MASTER | {"opening_stock": f"Item,Available,Allocated\nseal,3,0\n{idle}"}
    stock = totals(read(request_for(), **files), "opening_stock")
    assert stock == {"seal": 3} | ({"tin": 4} if "tin" in idle else {})
