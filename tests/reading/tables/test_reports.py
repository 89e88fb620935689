"""Reports that group their rows, repeat them for each match of a join, or break off."""

import pytest

from tests.support.erp import TABLES, Works, answered, faults
from tests.support.reading import totals


def stock(works):
    return totals(works.request, "opening_stock")


@pytest.mark.parametrize(
    "text",
    [
        "Item,Qty\nLocation: MAIN\niron,100\nLocation: QUARANTINE\niron,40",
        "Item,Name,Qty\nWarehouse:,Scrap,\niron,Iron,40\nTotal:,,40\nWarehouse:,Main,\niron,Iron,100",
        "Status: Blocked\nItem,Qty\niron,40\nPage: 1\n\nStatus: Unrestricted\nItem,Qty\niron,100\nPage: 2",
    ],
)
def test_a_section_holds_for_its_rows(text):
    assert stock(Works(opening_stock=text)) == {"iron": 100}


def test_sections_of_sites():
    text = "Plant: 1000\nItem,Qty\niron,100\n\nPlant: 2000\nItem,Qty\niron,40"
    assert stock(answered("several_sites", "2000", opening_stock=text)) == {"iron": 40}


@pytest.mark.parametrize(
    ("text", "code", "label"),
    [
        (
            "Item,Date,Qty\nOpen\npump,2027-01-12,5\nCancelled orders\npump,2027-01-19,7",
            "unread_column",
            "Cancelled",
        ),
        ("Item,2027-W02,2027-W03\nBudget\npump,9,6\nForecast\npump,5,0", "several_figures", "Forecast"),
    ],
)
def test_a_section_without_a_label_is_asked_about_if_it_may_not_count(text, code, label):
    assert totals(answered(code, label, demand=text).request) == {"pump": (0, 5, 0, 0)}


@pytest.mark.parametrize(
    "sections",
    [
        ("Pumps", "Spare parts"),
        ("Customer: Acme", "Customer: Bolt & Co"),
        ("Product group: Pumps", "Product group: Spares"),
        ("Salesperson: Ann", "Salesperson: Bob"),
        ("Note: call first", "Note: by sea"),
        ("Page: 1", "Page: 2"),
        ("Month: January", "Month: February"),
        ("Week: W02 2027", "Week: W03 2027"),
        ("Warehouse: North", "Warehouse: South"),
    ],
)
def test_ordinary_sections_raise_no_question(sections):
    text = "Item,Date,Qty\n{}\npump,2027-01-12,5\n{}\npump,2027-01-19,7".format(*sections)
    assert totals(Works(demand=text).request) == {"pump": (0, 5, 7, 0)}


def test_a_table_that_says_that_it_is_cut_short():
    text = "Item,Qty\niron,5\n\nExported data exceeded the allowed volume. Some data may have been omitted."
    assert stock(answered("truncated_table", "Leave row 4 out", opening_stock=text)) == {"iron": 5}


@pytest.mark.parametrize(
    "bom",
    [
        TABLES["bom"] * 2,
        "Parent,Pos,Component,Qty\npump,10,body,1\npump,20,seal,2\npump,20,seal,2",
        "Parent,Component,Qty,Manufacturer,MPN\npump,body,1,Us,B1\npump,seal,2,SKF,S-1\npump,seal,2,NOK,N-7",
    ],
)
def test_a_line_of_a_bill_that_is_given_again(bom):
    assert answered("repeated_rows", "once", bom=bom).bill("pump") == {"body": 1, "seal": 2}
    assert answered("repeated_rows", "Add", bom=bom).only("pump")["components"]["seal"] == 4


@pytest.mark.parametrize(
    "bom",
    [
        "Parent,Component,Qty\npump,body,1\npump,seal,2\npump,seal,2",
        "Parent,Pos,Component,Qty\npump,10,body,1\npump,20,seal,2\npump,30,seal,2",
        "Parent,Component,Rev,Qty,Designator\npump,body,A,1,\npump,seal,C,2,S1\npump,seal,C,2,S2",
    ],
)
def test_a_component_may_have_several_lines(bom):
    for reading in ({}, {"repeated_rows": "last"}):
        assert Works(reading, bom=bom).bill("pump") == {"body": 1, "seal": 4}


def test_revisions_of_a_bill_or_routing_do_not_add_up():
    bom = (
        "Parent,Rev,Component,Qty\npump,A,body,1\npump,A,seal,2\npump,B,body,1\npump,B,seal,3\nbody,A,iron,3"
    )
    works = answered("ambiguous_rows", "Prefer B", bom=bom)
    assert (works.bill("pump"), works.bill("body")) == ({"body": 1, "seal": 3}, {"iron": 3})
    routing = "Item,Revision,Work centre,Run (min/pc)\npump,1,bench,9\npump,2,bench,6"
    assert answered("ambiguous_rows", "Prefer 2", routing=routing).steps("pump") == [("bench", 0, 0.1)]


def test_stock_that_is_repeated_for_each_vendor():
    text = "Item,Vendor,On hand\niron,Mill,100\niron,Foundry,100\nseal,Rubber,5"
    assert stock(answered("repeated_rows", "once", opening_stock=text)) == {"iron": 100, "seal": 5}
    assert stock(Works(opening_stock=f"{text}\nseal,Cork,3")) == {"iron": 200, "seal": 8}
    assert stock(Works(opening_stock="Item,Barcode,Qty\npump,S-001,1\npump,S-002,1")) == {"pump": 2}


def test_an_order_line_that_is_repeated_for_each_salesperson():
    text = "Order No,Line No,Item,Date,Qty,Sales rep\nS1,1,pump,2027-01-12,5,Ann\nS1,{},pump,2027-01-12,5,Bob"
    assert totals(answered("repeated_rows", "once", demand=text.format(1)).request) == {"pump": (0, 5, 0, 0)}
    assert totals(Works(demand=text.format(2)).request) == {"pump": (0, 10, 0, 0)}


@pytest.mark.parametrize("heading", ["Stock (value)", "Stock (SEK)", "Stock (last year)", "Stock (days)"])
def test_money_or_another_figure_is_not_the_quantity(heading):
    assert [fault.code for fault in faults(opening_stock=f"Item,{heading}\niron,900")] == ["missing_column"]


def test_the_quantity_beside_its_value():
    assert stock(Works(opening_stock="Item,Stock (value),Qty\niron,900,450")) == {"iron": 450}


@pytest.mark.parametrize("day", ["1900-01-01", "0001-01-01", "01.01.1753"])
def test_a_receipt_without_a_date_has_not_arrived(day):
    (fault,) = faults(receipts=f"Item,Date,Qty\niron,2027-01-12,5\niron,{day},7")
    assert "row 3, column B: the period is missing" in fault.message


def test_a_warehouse_that_sums_up_others():
    tree = "Item,Location,Qty\niron,WH,120\niron,WH/A,100\niron,WH/B,20"
    assert stock(Works(opening_stock=tree.replace("WH,", "All Warehouses,"))) == {"iron": 120}
    both = Works(opening_stock=f"{tree}\nseal,WH,7\nseal,WH/A,3\nseal,WH/B,4")
    assert stock(both) == {"iron": 120, "seal": 7}
    assert [fault.code for fault in faults(opening_stock=tree)] == ["unclear_total"]
    assert stock(Works(opening_stock=tree.replace("120", "50"))) == {"iron": 170}


@pytest.mark.parametrize(("heading", "cell"), [("Date shipped", "2026-12-11"), ("Invoice No", "INV-1")])
def test_orders_that_have_been_shipped(heading, cell):
    text = (
        f"Item,Due date,Qty,{heading}\npump,2026-12-12,5,{cell}\npump,2026-12-19,3,{cell}\npump,2027-01-19,7,"
    )
    assert totals(answered("unread_column", "empty", demand=text).request) == {"pump": (0, 0, 7, 0)}


@pytest.mark.parametrize("heading", ["Backlog", "Previous weeks", "< 2027-W02"])
def test_a_column_before_the_first_period(heading):
    works = answered("unread_column", "past due", demand=f"Item,{heading},2027-W02,2027-W03\npump,40,5,11")
    assert totals(works.request) == {"pump": (40, 5, 11, 0)}


@pytest.mark.parametrize(
    "header",
    [
        *(f"{own}\nItem,2027-W02,2027-W03" for own in ("Revenue plan", "Count of Qty", "Cumulative demand")),
        "Item,2027-W02,2027-W03\n,EUR,EUR",
    ],
)
def test_a_wide_table_may_hold_other_figures(header):
    works = answered("ambiguous_column", "quantities", demand=f"{header}\npump,5,11")
    assert totals(works.request) == {"pump": (0, 5, 11, 0)}


def test_t_may_be_tonnes():
    works = answered("unread_column", "unit", receipts="Item,Date,Qty,Purch. UoM\niron,2027-01-12,5,t")
    assert totals(works.request, "receipts") == {"iron": (0, 5000, 0, 0)}


def test_a_past_order_is_no_least_quantity():
    text = "Item,Supplier,Order date,Qty,Price\nseal,Rubber,2026-01-03,500,3"
    assert "min_lot" not in answered("ambiguous_column", "not matter", suppliers=text).only("seal")


def test_a_bill_that_was_exploded_for_ten():
    works = answered("ambiguous_column", "top item", bom="Level,Item,Qty\n0,pump,10\n1,body,20\n2,iron,70")
    assert (works.bill("pump"), works.bill("body")) == ({"body": 2}, {"iron": 3.5})


def test_a_number_with_a_power_has_no_thousands():
    assert stock(Works(opening_stock="Item,Qty\niron,1.200E+02")) == {"iron": 120}


@pytest.mark.parametrize("title", ["Absatzplanung Akkumulatoren", "Running shoes", "Umsatzplan (Stück)"])
def test_an_ordinary_title_raises_no_question(title):
    works = Works(demand=f"{title}\nItem,2027-W02,2027-W03\npump,5,11")
    assert totals(works.request) == {"pump": (0, 5, 11, 0)}
