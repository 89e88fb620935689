"""What the page shows of a plan that is worked out by hand."""

import pytest
from playwright.sync_api import expect

from tests.page.steps import MARKUP, charted, make_plan, rows, section, upload
from tests.support.works import works

LID = f"lid ({MARKUP})"


@pytest.fixture
def page(page, server):
    page.goto(server.url)
    upload(page, works_json=works(name=MARKUP))
    make_plan(page, "Your orders")
    return page


def test_a_plan_leads_with_who_waits_and_what_to_do(page):
    expect(section(page, "Status")).to_contain_text("but some customers wait")
    expect(section(page, "Status")).to_contain_text("On time90%1 item late")
    [[late]] = rows(page, "Late demand by item")
    assert late.startswith("jar is late in W1: 4 at worst, 0 at the end. Customers wait")
    assert f"Cause: its component {LID} from acme (Acme Ltd) has too long a lead time" in late
    assert rows(page, "Receipts to act on") == [[LID, "Expedite", "PO-7", "4", "W2", "W1", "20.00"]]

    expect(section(page, "Changes to the previous plan")).to_contain_text("2 new, 1 moved, 1 resized, 1 gone")
    assert [LID, "Moved", "acme (Acme Ltd)", "W1 → W2", "5", "5"] in rows(page, "Changed lots")
    page.get_by_label("Change", exact=True).select_option("gone")
    assert rows(page, "Changed lots") == [[LID, "Gone", "own", "W1", "100", "–"]]

    assert [row[1:5] for row in rows(page, "Orders") if row[0] == LID] == [
        ["Set up only", "own", "–", ""],
        ["Buy", "acme (Acme Ltd)", "5", ""],
        ["Make (set-up carried over)", "own", "28", "3"],
    ]
    assert page.locator("#plan-panel img, #plan-panel b").count() == 0


def test_any_item_is_shown_by_period(page):
    assert rows(page, "Supply and use by period")[-2] == ["Late", "", "4", "·", "·"]
    section(page, "Orders under way").get_by_role("button", name=LID).click()
    assert rows(page, "Supply and use by period") == [
        ["Demand", "", "·", "·", "·"],
        ["Use by parents", "", "6", "4", "30"],
        ["Receipts", "", "·", "4", "·"],
        ["Lots arriving: own", "", "·", "0.01", "28"],
        ["Lots arriving: acme (Acme Ltd)", "", "·", "·", "5"],
        ["Projected stock", "6", "0", "0.01", "3.01"],
        ["Safety stock", "", "·", "·", "3"],
        ["Lots to start: own", "", "·", "0.01", "28"],
        ["Lots to start: acme (Acme Ltd)", "", "·", "5", "·"],
    ]
    assert charted(page, LID)["Use by parents"] == [6, 4, 30]
