"""Scenarios, put together in the page and shown beside the plant as it is."""

from playwright.sync_api import expect

from tests.page.shop import open_shop
from tests.page.steps import download, load, open_tab, press, rows, section, stale_notice
from tests.support.bakery import bakery


def add(page, kind, **fields):
    form = section(page, "What if")
    form.get_by_role("combobox", name="What if").select_option(kind)
    for label, text in fields.items():
        control = form.get_by_label(label.replace("_", " ")).first
        if control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(text)
        else:
            control.fill(text)
    press(page, "Add the scenario")


def test_each_kind_of_scenario_is_set_against_the_plant_as_it_is(page, tmp_path):
    """80 stools take 160 m at 10. The bench makes 80 a week, and a stool costs 0.7 a week to keep."""
    open_shop(page)
    open_tab(page, "What if")
    add(page, "An enquiry: when could it ship?", Quantity="150", Wanted_on="2027-02-19")
    add(page, "Other hours on some days", From="2027-03-08", To="2027-03-12", Hours_a_day="0")
    add(page, "Another lead time", Item="OAK · Oak board, from Sawmill", Days="21")
    add(page, "Another price", Price="12,5")
    add(page, "A customer changes an order", Order="S2, School, ST", Quantity="10", Wanted_on="2027-03-12")
    add(page, "A further order", Quantity="1", Wanted_on="2027-03-12")
    add(page, "More or less of all demand", Per_cent="50")
    press(page, "Try the scenarios")

    base, _, breakdown, slow, dear, fewer, further, half = rows(page, "Scenarios")
    assert base[:5] == ["As things are", "Feasible", "100%", "0", "1,600.00"]
    assert [row[5] for row in (breakdown, fewer, further, half)] == ["+28.00", "−600.00", "+20.00", "−800.00"]
    assert (slow[1:4], dear[5]) == (["Short", "50%", "40"], "+400.00")
    expect(page.get_by_text("Enquiry: 150 of ST (Oak stool)")).to_contain_text(
        "120 can be on time, and the last of it ships 2027-02-26"
    )
    press(page, slow[0])
    assert rows(page, "Late units in both plans") == [["ST (Oak stool)", "0", "40", "+40"]]
    assert rows(page, "Promises")[0][-2:] == ["2027-02-19", "2027-02-26"]
    press(page, breakdown[0])
    assert ["ST (Oak stool)", "Moved", "2027-W10 → 2027-W09"] in [
        [text for text in row if text][:3] for row in rows(page, "Changed lots")
    ]

    press(page, f"Remove {half[0]}")
    expect(stale_notice(page)).to_contain_text("scenarios has changed")
    (report := tmp_path / "what-if.html").write_bytes(download(page, "Report"))
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(report.as_uri())
    assert rows(page, "Scenarios")[-1] == half


def test_a_scenario_follows_the_files_that_come_after_it(page):
    load(page, bakery_json=bakery(hours=50, demand={"loaf": [0, 0, 110]}))
    open_tab(page, "What if")
    add(page, "Other hours in some periods", From="2027-03", To="2027-03", Hours="0")
    load(page, bakery_json=bakery(hours=110, demand={"loaf": [0, 0, 110]}))
    open_tab(page, "What if")
    press(page, "Try the scenarios")
    # One run in February, which now has the hours for it, with 110 to hold.
    assert [row[4] for row in rows(page, "Scenarios")] == ["100.00", "210.00"]

    shorter = {"start": "2027-01-01", "count": 2, "length": "month"}
    load(page, bakery_json=bakery(periods=shorter, demand={"loaf": [0, 10]}))
    open_tab(page, "What if")
    press(page, "Try the scenarios")
    expect(page.get_by_role("alert").filter(has_text="Remove the scenario")).to_contain_text("no “2027-03”")
    press(page, "Remove oven: 0 h a period, 2027-03")
    expect(page.get_by_role("alert")).to_be_hidden()


def test_a_plan_that_is_cheaper_for_serving_less_shows_no_saving(page):
    open_shop(page)
    open_tab(page, "What if")
    add(page, "Another lead time", Item="OAK · Oak board, from Sawmill", Days="200")
    press(page, "Try the scenarios")
    assert rows(page, "Scenarios")[1][5] == "−1,600.00 (no saving)"


def test_one_line_of_an_order_is_changed_and_the_others_stay_as_they_are_now(page):
    def demand(later):
        return f"Order,Customer,Item,Date,Qty\nS1,Inn,ST,2027-02-19,40\nS1,Inn,ST,2027-03-12,{later}\n"

    open_shop(page, demand_csv=demand(30))
    open_tab(page, "What if")
    line = "S1, Inn, ST, 40 by 2027-02-19"
    add(page, "A customer changes an order", Order=line, Quantity="0", Wanted_on="2027-02-19")
    add(page, "An enquiry: when could it ship?", Quantity="5", Wanted_on="2028-02-19")
    load(page, demand_csv=demand(10))
    open_tab(page, "What if")
    press(page, "Try the scenarios")
    assert [row[4] for row in rows(page, "Scenarios")] == ["1,000.00", "200.00", "1,000.00"]
    press(page, "Enquiry: 5 of ST by 2028-02-19")
    expect(page.get_by_text("5 of ST is dated after the horizon")).to_be_visible()


def test_more_hours_are_tried_at_the_bottleneck_or_in_chosen_periods(page):
    load(page, bakery_json=bakery(hours=50, demand={"loaf": [0, 0, 110]}))
    open_tab(page, "What if")
    press(page, "Try a tenth more at each bottleneck")
    # Three runs, with 10 + 60 to hold; with 55 hours two, with 55.
    assert [row[4] for row in rows(page, "Scenarios")] == ["370.00", "255.00"]
    add(page, "Other hours in some periods", From="2027-03", To="2027-03", Hours="110")
    press(page, "Try the scenarios")
    expect(page.get_by_text("It saves 270.00 EUR.")).to_be_visible()
