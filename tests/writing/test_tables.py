import csv
import io
import json
import random
from datetime import datetime

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from lotplan.examples import example_request
from lotplan.reading.request import Upload, read_request
from lotplan.writing.answer import cost_answer
from lotplan.writing.tables import write_csv, write_xlsx, xlsx
from tests.support.reading import read

IDS = [
    *("00420", "420", "=1+1", "'=1+1", "+a", "-5", "@sum", " x", "x", 'a,"b";c', "Total"),
    *("item", "2027-01", "1e5", "größe", "<r>x</r>", "#N/A", "http://example.com", "a_x0041_", "[x] y"),
]
PERIODS = ["2027-01", "2027-02"]


def body(ids=IDS, periods=PERIODS, **fields):
    make = {"setup_cost": 3, "unit_cost": 0.7, "operations": [{"resource": "mill", "hours_per_unit": 1e-9}]}
    plant = {
        "currency": "EUR",
        "resources": [{"id": "mill", "regular_hours": 100}],
        "items": [{"id": id_, "holding_cost": 0.1, "make": make} for id_ in ids],
    }
    return json.dumps({"periods": periods, "plant": plant} | fields).encode()


def priced(orders, **fields):
    rows = [{"item": item, "period": period, "quantity": quantity} for item, period, quantity in orders]
    return cost_answer(read_request(body(orders=rows, **fields)))


def csv_rows(answer):
    return list(csv.reader(io.StringIO(write_csv(answer).decode(), newline="")))


def sheets(answer):
    book = openpyxl.load_workbook(io.BytesIO(write_xlsx(answer)))
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_csv_of_a_plan():
    assert write_csv(priced([("00420", "2027-01", 5), ("x", "2027-02", 1.125)])) == (
        b"item,type,period,due,quantity,gross_quantity,firm,status\r\n"
        b"00420,make,2027-01,2027-01,5,5,false,feasible\r\n"
        b"x,make,2027-02,2027-02,1.1250,1.1250,false,feasible\r\n"
    )


def test_the_workbook_of_a_plan():
    found = sheets(priced([("x", "2027-01", 5)], ids=["x"], demand={"x": [2, 4]}))
    assert list(found) == ["Orders", "Attention", "Production", "Stock", "Load", "Costs", "Messages", "Late"]
    assert [row[:6] for row in found["Attention"][2:]] == [
        (None, "on_time", None, None, None, pytest.approx(5 / 6)),
        ("late", "demand_shortage", "x", "2027-02", "2027-02", 1),
        ("late", "late_demand", "x", "2027-02", "2027-02", 1),
    ]
    assert found["Late"] == [("item", *PERIODS), ("x", 0, 1)]
    assert found["Orders"][1:] == [("x", "make", "2027-01", "2027-01", 5, 5, False, "short")]
    assert found["Stock"] == [("item", *PERIODS), ("x", 3, 0)]
    assert ("mill", "regular_hours", 100, 100) in found["Load"]
    assert found["Costs"][1][:2] == ("status", "short")
    assert ("total", pytest.approx(3 + 5 * 0.7 + 3 * 0.1), "EUR") in found["Costs"]
    assert found["Messages"][1][:5] == ("violation", "demand_shortage", "x", "2027-02", 1)


def test_the_workbook_shows_pegging_and_still_reads_back():
    answer = priced([("x", "2027-01", 7)], ids=["x"], demand={"x": [2, 4]}, options={"pegging": True})
    assert sheets(answer)["Pegging"][1:] == [
        ("x", "2027-01", False, 2, "demand", "x", "2027-01"),
        ("x", "2027-01", False, 4, "demand", "x", "2027-02"),
        ("x", "2027-01", False, 1, "stock", None, None),
    ]
    (order,) = read_request(body(["x"]), {"orders": Upload("plan", write_xlsx(answer))}).orders
    assert order.quantity == 7


@pytest.mark.parametrize(("demand", "shown"), [(5, "Orders"), (6, "Attention")])
def test_the_workbook_opens_at_what_is_wrong(demand, shown):
    answer = priced([("x", "2027-01", 5)], ids=["x"], demand={"x": [demand, 0]})
    assert openpyxl.load_workbook(io.BytesIO(write_xlsx(answer))).active.title == shown


def test_names_changes_and_actions_are_in_the_workbook_and_it_reads_back():
    sent = json.loads(example_request("bottling")) | {"demand": {"BOT": [0, 30000, 0, 0, 0, 0]}}
    order = {"item": "BOT", "source": "dealer", "period": "2027-W10", "quantity": 9000}
    previous = order | {"source": "works", "period": "2027-W09"}
    answer = cost_answer(
        read(sent | {"orders": [order], "previous_orders": [previous], "options": {"pegging": True}})
    )
    found, bottle = sheets(answer), ("BOT", "Bottle, 0.75 l")
    (heading, row) = found["Orders"]
    assert {
        "item": "BOT",
        "name": bottle[1],
        "source": "dealer",
        "source_name": "Local dealer",
    }.items() <= dict(zip(heading, row, strict=True)).items()
    assert found["Changes"][1:] == [
        (*bottle, "works", "Glassworks", "2027-W09", 9000, 0, "moved", None, "2027-W10, dealer"),
        (*bottle, "dealer", "Local dealer", "2027-W10", 0, 9000, "moved", "2027-W09, works", None),
    ]
    assert found["Actions"][1][:9] == (
        *bottle,
        "expedite",
        "PO-2041",
        "2027-W11",
        "2027-W10",
        datetime(2027, 3, 17),
        datetime(2027, 3, 8),
        12000,
    )
    assert found["Pegging"][1][:4] == (*bottle, "dealer", "Local dealer")
    assert found["Load"][1][:3] == ("kettle", "Syrup kettle", "regular_hours_used")
    again = read(sent, orders=write_xlsx(answer), previous_orders=write_xlsx(answer))
    assert cost_answer(again)["orders"][0]["quantity"] == 9000 and cost_answer(again)["changes"] == []


def test_any_text_makes_a_well_formed_workbook_and_none_is_cut_in_silence():
    texts = ["a\x01\r\n\tb", "<&>", "\ud800", "\uffff", "x" * 32_767, "x" * 40_000, "\U0001f600" * 20_000]
    book = xlsx.write_workbook([xlsx.Sheet("Wide", [["c"] * 30, texts])])
    heading, row = openpyxl.load_workbook(io.BytesIO(book))["Wide"].values
    assert heading == ("c",) * 30
    assert [unescape(text) for text in row[:5]] == [*texts[:2], "?", *texts[3:5]]
    for text in row[5:7]:
        assert text.endswith("a cell holds no more)") and len(text.encode("utf-16-le")) <= 2 * 32_767


@pytest.mark.parametrize("text", ["", "short", "two words " * 9_000 + "end", "x" + " " * 40_000 + "x"])
def test_a_long_text_goes_into_cells_whole(text):
    parts = xlsx.pieces(text)
    assert "".join(parts) == text and all(len(part) <= 16_000 for part in parts)
    assert "  " in text or parts == [part.strip() for part in parts]


@pytest.mark.parametrize("separator", ",;")
def test_no_separator_makes_a_formula_of_a_text(separator):
    ids = [f"a{mark}{start}3+3{mark}" for mark in ",;" for start in ("=", "+", '"=', " @")]
    answer = priced([(id_, "2027-01", 1) for id_ in ids], ids=ids)
    for name in ("orders", "production"):
        rows = csv.reader(io.StringIO(write_csv(answer, name).decode(), newline=""), delimiter=separator)
        assert not [cell for row in rows for cell in row if cell.lstrip().startswith(tuple("=+-@"))]
    assert [row[0] for row in csv_rows(answer)[1:]] == ids


def test_a_full_sheet_says_what_it_lacks(monkeypatch):
    monkeypatch.setattr(xlsx, "_MOST_SHEET_ROWS", 4)
    stock = sheets(priced([], ids=list("abcde")))["Stock"]
    assert [row[0][:11] for row in stock] == ["item", "a", "b", "3 more rows"]


def test_a_plan_without_orders_still_carries_its_status():
    answer = priced([], demand={"x": [1, 0]})
    assert csv_rows(answer)[1:] == [[""] * 7 + ["short"]]
    assert sheets(answer)["Orders"][1:] == [(None,) * 7 + ("short",)]


def test_ids_stay_text():
    answer = priced([(id_, "2027-01", 1) for id_ in IDS])
    assert not [row for row in csv_rows(answer) if row[0].startswith(tuple("=+-@\t "))]
    book = openpyxl.load_workbook(io.BytesIO(write_xlsx(answer)))
    for name in ("Orders", "Stock"):
        assert [(unescape(cell.value), cell.data_type) for cell in book[name]["A"][1:]] == [
            (id_, "s") for id_ in IDS
        ]


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
@pytest.mark.parametrize("periods", [PERIODS, ["2026-W53", "2027-W01"], ["1", "2"], ["=a", "Total"]])
@pytest.mark.parametrize("size", [0, 1, len(IDS)])
def test_a_plan_reads_back_as_the_same_orders_and_cost(write, periods, size):
    draw = random.Random(size)
    quantities = [1.125, 1 / 3, 1e-5, 202701, 123456789.125, 46400]
    orders = [(id_, period, draw.choice(quantities)) for id_ in draw.sample(IDS, size) for period in periods]
    answer = priced(orders, periods=periods)
    upload = Upload("plan", write(answer))
    request = read_request(body(periods=periods), {"orders": upload, "warm_start": upload})
    again = cost_answer(request)
    assert again["orders"] == answer["orders"]
    assert again["cost"] == cost_answer(read_request(body(periods=periods, orders=answer["orders"])))["cost"]
    assert request.options.warm_start == request.orders
    assert {warning.code for warning in request.warnings} <= {"sheets_skipped"} or not size
