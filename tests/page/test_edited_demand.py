"""The grid's edits change what was typed and nothing else: orders stay orders, and a forecast a forecast."""

import json

import pytest
from playwright.sync_api import expect

from tests.page.shop import SETTINGS, open_shop
from tests.page.steps import (
    cell,
    download,
    enter,
    load,
    make_plan,
    press,
    rows,
    saved_request,
    settle,
    upload,
)
from tests.support.bakery import bakery
from tests.support.reading import read

FORECAST = "item,2027-01,2027-02,2027-03\nloaf,{},{},{}\n"
# A first week that is cut short; days and then weeks; one single day; and as far as the demand goes
HORIZONS = [
    {"start": "2027-02-03", "count": 6, "length": "week"},
    {"start": "2027-02-03", "spans": [{"count": 5, "length": "day"}, {"count": 5, "length": "week"}]},
    {"start": "2027-01-31", "spans": [{"count": 1, "length": "day"}, {"count": 6, "length": "week"}]},
    {"start": "2027-02-03"},
]


def dated(periods, priority=None):
    demand = [
        {"item": "loaf", "date": "2027-01-29", "quantity": 7, "id": "past due"},
        {
            "item": "loaf",
            "date": "2027-02-04",
            "quantity": 30,
            "delivered": 12,
            "id": "S1",
            "priority": priority,
        },
        {"item": "loaf", "date": "2027-02-17", "quantity": 11},
        {"item": "loaf", "date": "2027-04-14", "quantity": 9},
        {"item": "bag", "date": "2027-02-10", "quantity": 50},
    ]
    months = ("2027-02-01", "2027-03-01", "2027-04-01", "2027-05-01")
    forecast = [{"item": item, "date": day, "quantity": 200} for item in ("loaf", "bag") for day in months]
    plant = {"items": [{"id": "loaf", "buy": {}}, {"id": "bag", "buy": {}}]}
    return bakery(periods=periods, plant=plant, demand=demand, forecast=forecast, opening_stock={"loaf": -4})


def known_demand(request):
    """What is planned, with what is dated after the horizon as a last figure."""
    problem = request.problem
    later = sum(row.quantity for row in problem.demand_rows if row.period is None)
    return [*problem.coefficients.demand.ravel(), later]


@pytest.mark.parametrize(
    ("button", "name"), [("Save as JSON", "plant_json"), ("Save as a workbook", "plant_xlsx")]
)
def test_a_new_forecast_replaces_all_of_the_one_that_was_saved_after_an_edit(page, button, name):
    load(page, bakery_json=bakery(demand={"loaf": [4, 25, 0]}), forecast_csv=FORECAST.format(10, 20, 30))
    enter(page, "loaf, orders, 2027-01", "5")
    upload(page, **{name: download(page, button)})
    press(page, "Go on")
    settle(page)
    load(page, forecast_csv=FORECAST.format(8, 0, 12))
    make_plan(page)
    assert [row[2] for row in rows(page, "Orders")] == ["8", "25", "12"]


@pytest.mark.parametrize(("periods", "priority"), list(zip(HORIZONS, [1, None, 1, None], strict=True)))
def test_only_the_edited_cells_differ_from_the_files(page, periods, priority):
    before = read(request := dated(periods, priority))
    load(page, bakery_json=request)
    first, *_, last = before.problem.periods
    enter(page, f"loaf, remaining forecast, {first}", "3")
    enter(page, f"loaf, orders, {last}", "6")
    after, expected = read(saved := saved_request(page)), before.demand_parts
    later = known_demand(before)[-1]
    expected["forecast"]["loaf"][0], expected["orders"]["loaf"][-1] = 3, 6
    for layer, by_item in expected.items():
        for item, series in by_item.items():
            assert after.demand_parts[layer][item] == pytest.approx(series), (layer, item)
    assert known_demand(after)[-1] == pytest.approx(later)

    # With another forecast, it is as if the further order had been in the files.
    further = 6 - read(request).demand_parts["orders"]["loaf"][-1]
    request["demand"].append({"item": "loaf", "period": last, "quantity": further})
    new = {"forecast": [{"item": "loaf", "period": "2027-02", "quantity": 100}]}
    assert known_demand(read(saved | new)) == pytest.approx(known_demand(read(request | new)))


def test_an_edit_leaves_the_other_items_and_their_forecast_as_the_files_give_them(page):
    request = dated(HORIZONS[0])
    request["forecast"] = [row for row in request["forecast"] if row["item"] == "loaf"]
    load(page, bakery_json=request)
    enter(page, "bag, orders, 2027-W06", "40")
    saved = saved_request(page)
    assert saved["forecast"] == request["forecast"]
    assert [row["date"] for row in saved["demand"] if row["item"] == "loaf"] == [
        row["date"] for row in request["demand"][:-1]
    ]
    assert read(saved).demand_parts["orders"]["bag"] == [0, 40, 0, 0, 0, 0]


@pytest.mark.parametrize(("typed", "ordered"), [("14", 14), ("3", 3)])
def test_negative_stock_is_owed_once_after_an_edit(page, typed, ordered):
    load(page, bakery_json=bakery(opening_stock={"loaf": -4}))
    expect(cell(page, "loaf, 2027-01")).to_have_value("14")
    enter(page, "loaf, 2027-01", typed)
    enter(page, "loaf, 2027-02", "21")
    make_plan(page)
    assert json.loads(download(page, "JSON"))["demand"] == {"loaf": [ordered, 21, 30]}


def test_demand_is_edited_on_a_horizon_that_ends_with_the_demand(page):
    open_shop(page, request_json=SETTINGS | {"periods": {"start": "2027-02-01", "length": "week"}})
    enter(page, "ST, 2027-W08", "5")
    make_plan(page)
    assert [row[2] for row in rows(page, "Orders") if row[1] == "Make"] == ["40 pcs", "5 pcs", "40 pcs"]
