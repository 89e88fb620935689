"""From an ERP's tables to a plan, in Chromium."""

from playwright.sync_api import expect

from tests.page.steps import MARKUP, download, make_plan, press, rows, section, upload
from tests.support.erp import TABLES

FILES = {f"{part}_csv": text for part, text in TABLES.items() if part != "resources"} | {
    "Work centres_csv": TABLES["resources"],
    "sales orders_csv": "Item,Date,Qty\npump,2027-01-26,10\n",
    "items_csv": f"Item,Name,Unit\npump,Pump,pcs\nbody,,pcs\niron,{MARKUP},kg\nseal,,pcs\n",
    "suppliers_csv": "Item,Supplier,Price,Lead time\niron,Foundry,1.9,10\n",
    "routing_csv": "Item,Work centre,Run time\npump,bench,6\n",
}


def fill(page, label, value):
    page.get_by_label(label, exact=True).fill(value)
    page.keyboard.press("Enter")


def test_from_dropped_tables_to_a_plan_and_back_as_a_workbook(page, server):
    page.goto(server.url)
    page.get_by_label("Start from an example").select_option("joinery")
    expect(page.get_by_role("tab", name="Demand")).to_be_visible()
    upload(page, **FILES)
    expect(page.get_by_label("What Work centres.csv holds")).to_have_value("resources")
    expect(page.get_by_role("alert")).to_contain_text("Fill in the horizon")
    expect(page.get_by_role("button", name="Remove joinery.json")).to_be_hidden()

    fill(page, "First day", "2027-01-04")
    page.get_by_label("A period is a").select_option("week")
    fill(page, "Number of periods", "4")
    press(page, "Set “Unit of times”")
    page.locator(":focus").select_option("minutes")
    press(page, "Go to “Holding, % of value a year”")
    page.keyboard.type("25\n")

    expect(section(page, "The plant as it was read")).to_contain_text("Items42 made, 2 bought")
    expect(section(page, "Worth checking")).to_contain_text("have no supplier")
    bill = section(page, "Bill of materials")
    expect(bill).to_contain_text("On bench: 0 h to set up, 0.1 h a unit")
    bill.get_by_text("1 component").click()
    expect(bill).to_contain_text(f"3.5 kg × iron · {MARKUP}")
    bill.get_by_role("button", name="iron").click()
    expect(bill).to_contain_text("Bought from Foundry: lead time 2 periods, 1.9 a unit")
    assert rows(page, "Work centres as they were read") == [
        ["bench", "40", "0", "1"],
        ["lathe", "80", "0", "0"],
    ]
    assert page.locator("img, b").count() == 0
    workbook = download(page, "Save as a workbook")
    make_plan(page, "Lot-for-lot")
    orders = rows(page, "Orders")
    assert len(orders) == 4

    page.reload()
    upload(page, works_xlsx=workbook)
    expect(section(page, "The plant as it was read")).to_contain_text("2027-W01 to 2027-W04")
    make_plan(page, "Lot-for-lot")
    assert rows(page, "Orders") == orders
