"""The planner's page in Chromium, against the real service."""

import io
import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.page.steps import MARKUP, charted, download, make_plan, press, rows, section, upload
from tests.support.bakery import bakery, own_orders
from tests.support.server import running_server

FORECAST = "SKU;Date;Qty\nloaf;15.01.2027;10\nloaf;15.02.2027;20\nloaf;15.03.2027;30\n"


@pytest.fixture
def page(page, server):
    page.goto(server.url)
    return page


def cell(page, name):
    return page.get_by_role("textbox", name=name, exact=True)


def paste(target, text):
    target.evaluate(
        """(input, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, cancelable: true}));
        }""",
        text,
    )


def drop(page, name, text):
    page.evaluate(
        """([name, text]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], name));
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
        }""",
        [name, text],
    )


def test_from_upload_to_download(page, server):
    upload(page, bakery_json=bakery(demand={}), forecast_csv=FORECAST.encode("utf-16"))
    expect(cell(page, "loaf, 2027-02")).to_have_value("20")
    cell(page, "loaf, 2027-03").fill("35")
    make_plan(page)

    expect(section(page, "Status")).to_contain_text("proven the cheapest")
    costs = [row[:2] for row in rows(page, "Cost by element")]
    assert costs == [["Holding products", "90.00"], ["Set-ups", "100.00"], ["Total", "190.00"]]
    assert rows(page, "Orders") == [["loaf", "Make", "65", "2027-01", "2027-01"]]
    assert rows(page, "Load by period") == [["oven", "65", "·", "·"]]
    assert charted(page, "loaf") == {
        "Arriving from orders": [65, 0, 0],
        "Demand": [10, 20, 35],
        "End stock": [55, 35, 0],
    }

    # The files hold the plan that is shown, whatever happens to the grid afterwards.
    page.get_by_role("tab", name="Demand").click()
    cell(page, "loaf, 2027-01").fill("99")
    page.get_by_role("tab", name="Plan").click()
    expect(page.get_by_text("has been edited since")).to_be_visible()
    request = json.dumps(bakery(demand={"loaf": [10, 20, 35]}))
    files = {"request": request, "orders": ("plan.csv", download(page, "Download CSV"))}
    assert server.post("/cost", files=files).json()["cost"]["total"] == 190
    workbook = openpyxl.load_workbook(io.BytesIO(download(page, "Download xlsx")))
    cells = {value for sheet in workbook for row in sheet.values for value in row}
    assert {"loaf", 65, 190, "feasible"} <= cells


def test_a_bad_file_is_named_with_its_cell_and_can_be_replaced(page):
    upload(page, bakery_json=bakery(demand={}), forecast_csv=FORECAST.replace(";20\n", ";#REF!\n"))
    expect(page.get_by_role("alert")).to_contain_text(re.compile(r"forecast\.csv.*row 3.*#REF!"))
    expect(page.locator(".faulty strong")).to_have_text("forecast.csv")
    expect(page.get_by_role("button", name="Make the plan")).to_be_disabled()

    drop(page, "forecast.csv", FORECAST)
    expect(cell(page, "loaf, 2027-02")).to_have_value("20")
    expect(page.get_by_role("alert")).to_be_hidden()


def test_a_fault_in_the_plant_names_the_field(page):
    upload(page, bakery_json=json.dumps(bakery()).replace("setup_cost", "setup_cots"))
    expect(page.get_by_role("alert")).to_contain_text("bakery.json /plant/items/0/make/setup_cots")


def test_an_ambiguous_file_is_settled_without_writing_json(page):
    plant = json.dumps(bakery(demand={})).encode("utf-16")
    upload(page, bakery_json=plant, forecast_csv="item,date,quantity\nloaf,01/02/2027,7\n")
    press(page, "Set “Date order”")
    page.locator(":focus").select_option("dmy")
    expect(cell(page, "loaf, 2027-02")).to_have_value("7")


def test_the_grid_takes_keys_and_pastes_and_points_at_a_bad_cell(page):
    upload(page, bakery_json=bakery())
    cell(page, "loaf, 2027-01").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.type("1.070\n")
    expect(cell(page, "loaf, 2027-02")).to_have_attribute("aria-invalid", "true")
    press(page, "Go to loaf, 2027-02")
    page.keyboard.type("2,5\n")
    expect(cell(page, "loaf, 2027-02")).to_have_value("2.5")
    expect(page.get_by_role("alert")).to_be_hidden()

    page.get_by_label("Demand for another item").select_option("bag")
    press(page, "Add a row")
    paste(cell(page, "loaf, 2027-03"), "1\t2\r\n")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was pasted")
    paste(cell(page, "loaf, 2027-02"), "4\t\r\n6\t7\r\n")
    upload(page, stock_csv="item,quantity\nloaf,5\n")
    expect(page.get_by_role("button", name="Remove stock.csv")).to_be_visible()
    saved = json.loads(download(page, "Save plant and demand"))
    assert (saved["demand"], saved["opening_stock"]) == ({"loaf": [10, 4, 0], "bag": [0, 6, 7]}, {"loaf": 5})

    press(page, "Undo all edits")
    assert json.loads(download(page, "Save plant and demand"))["demand"] == {"loaf": [10, 20, 30]}


@pytest.mark.parametrize("item", [MARKUP, "__proto__"])
def test_a_short_plan_leads_with_its_cause_and_ids_stay_text(page, item):
    upload(page, bakery_json=bakery(item, resource=f"oven {item}", hours=15))
    make_plan(page)

    titles = page.locator("#plan-panel section").evaluate_all("all => all.map(s => s.ariaLabel)")
    assert titles[:3] == ["Status", "Late demand", "Likely mistakes in the data"]
    [[shortage]] = rows(page, "Late demand by item")
    assert shortage.startswith(f"{item} is late in 2027-03: 15 at worst, 15 at the end.")
    assert f"Cause: oven {item} has too few hours in 2027-01 to 2027-03." in shortage
    assert f"at least another 15 h on oven {item}.Proven unavoidable." in shortage
    page.get_by_text("In full, by period").click()
    assert rows(page, "Messages")[0][0].startswith(f"15 of {item} is late")
    assert rows(page, "Bottlenecks by period")[0][::3] == [f"oven {item}", "2027-01 to 2027-03"]
    assert charted(page, item)["Late"] == [0, 0, 15]
    assert page.locator("img, b").count() == 0


def test_methods_are_compared_with_the_planners_own_orders(page):
    orders = "item,period,quantity\n" + "".join(
        "{item},{period},{quantity}\n".format(**o) for o in own_orders()
    )
    upload(page, bakery_json=bakery(), orders_csv=orders)
    with page.expect_request("**/plan/optimal") as optimal:
        press(page, "Compare all methods")
    assert [order["quantity"] for order in optimal.value.post_data_json["options"]["warm_start"]] == [60]

    table = {name: values for name, *values in rows(page, "Methods")}
    assert table["Total cost"] == ["300.00", "180.00", "180.00", "180.00", "220.00"]
    assert table["Saved on lot-for-lot"] == ["–", "120.00", "120.00", "120.00", "80.00"]
    assert charted(page, "loaf: end stock")["Your orders"] == [20, 0, 0]
    assert charted(page, "Regular hours used")["Lot-for-lot MRP"] == [10, 20, 30]
    press(page, "Open Your orders")
    assert [row[2] for row in rows(page, "Orders")] == ["30", "30"]


def test_orders_and_the_remaining_forecast_are_shown_apart_and_planned_together(page):
    orders = "Item,Date,Qty,Status\nloaf,2027-01-12,4,10\nloaf,2027-02-12,25,20\nloaf,2027-03-12,9,90\n"
    forecast = "item,2027-01,2027-02,2027-03\nloaf,10,20,30\n"
    upload(page, bakery_json=bakery(demand={}), forecast_csv=forecast)
    expect(cell(page, "loaf, 2027-02")).to_have_value("20")
    upload(page, sales_orders_csv=orders)
    page.get_by_role("button", name="Set “Only rows where").click()
    page.keyboard.type("Status=10|20\n")
    expect(cell(page, "loaf, orders, 2027-01")).to_have_value("4")
    expect(cell(page, "loaf, remaining forecast, 2027-01")).to_have_value("6")
    expect(cell(page, "loaf, remaining forecast, 2027-02")).to_have_value("0")
    cell(page, "loaf, remaining forecast, 2027-02").fill("2,5")
    make_plan(page, "Lot-for-lot")
    assert charted(page, "loaf")["Demand"] == [10, 27.5, 30]


def test_a_saved_answer_is_the_last_plan_and_brings_its_settings(page):
    upload(page, bakery_json=bakery(options={"stability": 0.07}))
    expect(cell(page, "loaf, 2027-02")).to_be_visible()
    expect(page.get_by_label("Frozen periods")).to_be_hidden()
    upload(page, night_json={"cost": {"total": 220}, "orders": own_orders()})
    expect(page.get_by_label("Fewer changes may cost")).to_have_value("7")
    page.get_by_label("Frozen periods").fill("2")
    saved = json.loads(download(page, "Save plant and demand"))
    assert saved["previous_orders"] == own_orders()
    assert saved["options"] == pytest.approx({"frozen_periods": 2, "stability": 0.07})


def test_an_example_shows_progress_and_its_orders_can_be_filtered(page):
    page.get_by_label("Start from an example").select_option("battery-load-75")
    page.get_by_label("Time limit").fill("300")
    page.get_by_role("radio", name="Optimal").check()
    press(page, "Make the plan")
    expect(section(page, "Progress")).to_contain_text(re.compile(r"[\d,.]+ USD"))
    press(page, "Cancel")
    expect(section(page, "Progress")).to_be_hidden()

    make_plan(page, "Lot-for-lot")
    assert len(rows(page, "Orders")) == 20
    orders = section(page, "Orders")
    orders.get_by_label("Item contains").fill("BATTERY")
    orders.get_by_label("Start", exact=True).select_option(index=8)
    press(page, "Quantity")
    shown = rows(page, "Orders")
    assert sorted(row[0] for row in shown) == ["battery-I", "battery-II", "battery-III"]
    quantities = [float(row[2].replace(",", "")) for row in shown]
    assert quantities == sorted(quantities)
    orders.get_by_label("Action").select_option("buy")
    expect(orders).to_contain_text("No rows")

    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")


def test_the_key_is_asked_for_until_it_is_right_and_never_stored(page):
    with running_server("--slots", "1", env={"LOTPLAN_API_KEYS": "planner:secret"}) as guarded:
        page.goto(guarded.url)
        upload(page, bakery_json=bakery())
        press(page, "Cancel")
        press(page, "Try again")
        page.get_by_label("API key").fill("wrong")
        page.keyboard.press("Enter")
        expect(page.get_by_role("dialog")).to_contain_text("does not know that key")
        page.get_by_label("API key").fill("secret")
        page.keyboard.press("Enter")
        make_plan(page, "Lot-for-lot")
        expect(section(page, "Status")).to_contain_text("300.00 EUR")
        assert page.context.storage_state() == {"cookies": [], "origins": []}


def test_docs_shows_the_contract(page):
    page.get_by_role("link", name="API contract").click()
    page.get_by_role("button", name="/plan/optimal").first.click()
    expect(page.get_by_text("time_limit_seconds").first).to_be_visible()
