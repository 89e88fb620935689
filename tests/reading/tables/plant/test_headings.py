"""What a heading says beside the name of its role changes what the figures mean."""

import pytest

from tests.support.erp import Works, answered, faults


def items(heading, cell):
    return {
        "items": f"Item,Unit,Cost,{heading}\npump,pcs,73,\nbody,pcs,,\niron,kg,2,{cell}\nseal,pcs,1,",
        "suppliers": None,
    }


def bom(heading, *cells):
    lines = ("pump,body,1", "pump,seal,2", "body,iron,3")
    return "\n".join((f"Parent,Component,Qty,{heading}", *map(",".join, zip(lines, cells, strict=True))))


@pytest.mark.parametrize(
    ("heading", "days"),
    [
        ("(WD)", 14),
        ("(workdays)", 14),
        ("(bus. days)", 14),
        ("(mths)", 300),
        ("(avg)", 10),
        ("(supplier)", 10),
    ],
)
def test_the_unit_of_a_lead_time(heading, days):
    assert Works(**items(f"Lead time {heading}", 10)).only("iron")["lead_time_days"] == days


@pytest.mark.parametrize(("heading", "label", "days"), [("(M)", "months", 60), ("(KW)", "weeks", 14)])
def test_a_doubtful_unit_of_a_lead_time_is_asked_for(heading, label, days):
    works = answered("ambiguous_unit", label, **items(f"Lead time {heading}", 2))
    assert works.only("iron")["lead_time_days"] == days


@pytest.mark.parametrize(
    ("heading", "cost"),
    [("(p.a.)", 73 * 7 / 365), ("(per kg/day)", 73 * 7), ("per week", 73), ("(year)", 1.4)],
)
def test_a_holding_cost_for_another_time_than_a_period(heading, cost):
    heading = f"Holding cost {heading}"
    works = Works({"items": {"columns": {"holding_cost": heading}}}, **items(heading, 73))
    assert works.items["iron"]["holding_cost"] == pytest.approx(cost)


@pytest.mark.parametrize(
    "tables",
    [
        *(items(own, 5) for own in ("MOQ (value)", "Stock (max)", "Yield (loss)", "Order cost (per kg)")),
        {"suppliers": "Item,Supplier,Price,Delivery (cost)\nseal,Rubber,1,25"},
        {"bom": bom("Scrap (pcs)", "0", "5", "2")},
        {"bom": bom("Alternate", "N", "Y", "N")},
        {"bom": bom("Alternate", "", "iron", "")},
        {"resources": "Work centre,Hours per day,Capacity (pcs)\nbench,8,10\nlathe,8,2"},
    ],
)
def test_a_column_that_only_resembles_a_role_is_asked_about(tables):
    assert [fault.code for fault in faults(**tables)] == ["unread_column"]


def test_money_is_no_quantity():
    (fault,) = faults(suppliers="Item,Supplier,Price,Min order\nseal,Rubber,1,€250")
    assert "money" in fault.message


def test_scrap_may_be_a_factor():
    works = answered("ambiguous_unit", "factors", bom=bom("Scrap factor", "1", "1.05", "1.1"))
    assert (works.bill("pump"), works.bill("body")) == ({"body": 1, "seal": 2.1}, {"iron": 3.3})
    assert Works(bom=bom("Scrap", "1", "1.5", "2")).bill("pump") == {"body": 1.01, "seal": 2.03}


@pytest.mark.parametrize(("label", "bill"), [("Leave out", {"body": 1}), ("count", {"body": 1, "seal": 2})])
def test_a_line_may_be_a_substitute_or_a_tool(label, bill):
    works = answered("unknown_status", label, bom=bom("Line type", "Item", "Substitute", "Item"))
    assert works.bill("pump") == bill


@pytest.mark.parametrize(
    ("item", "per", "minutes"), [("pump", "dozen", 5), ("pump", "pc", 60), ("body", "t", 0.06)]
)
def test_a_run_time_for_several_units(item, per, minutes):
    works = Works(
        items="Item,Unit,Cost\npump,pcs,73\nbody,kg,\niron,kg,2\nseal,pcs,1",
        routing=f"Item,Work centre,Run (min per {per})\n{item},bench,60",
        reading={"routing": {"columns": {"hours_per_unit": "column C"}}},
    )
    assert works.steps(item) == [("bench", 0, round(minutes / 60, 9))]


@pytest.mark.parametrize(
    ("headings", "cells", "label", "hours"),
    [
        ("Operating time", "480", "minutes", 40),
        ("Total working hours", "40", "week", 40),
        ("Hours per day,Machines", "48,3", "does not matter", 240),
        ("Hours per day,Shifts", "8,2", "shift", 80),
        ("Hours per day,Shifts", "8,2", "per day", 40),
    ],
)
def test_hours_that_are_hardly_those_of_a_station_and_day(headings, cells, label, hours):
    resources = f"Work centre,{headings}\nbench,{cells}\nlathe,{cells}"
    label = f"is the hours {label}" if label == "per day" else label
    assert answered("ambiguous_column", label, resources=resources).hours["bench"] == hours


def test_a_work_centre_may_have_more_than_24_hours_a_day():
    assert Works(resources="Work centre,Hours per day,Shifts\nbench,48,2\nlathe,16,2").hours["bench"] == 240


def test_remarks_that_change_nothing():
    assert Works(**items("MOQ (minimum order quantity)", 5)).only("iron")["min_lot"] == 5
    by_the_tonne = {"items": "Item,Unit,Holding cost (per t)\npump,t,3\nbody,t,3\niron,t,3\nseal,t,3"}
    assert Works(**by_the_tonne).items["iron"]["holding_cost"] == 3
    in_pairs = Works(
        items="Item,Unit,Cost\npump,pairs,73\nbody,pcs,\niron,kg,2\nseal,pcs,1",
        routing="Item,Work centre,Run (min/pair)\npump,bench,6",
        bom="Parent,Component,Qty per pair\npump,seal,2",
    )
    assert (in_pairs.steps("pump"), in_pairs.bill("pump")) == ([("bench", 0, 0.1)], {"seal": 2})


@pytest.mark.parametrize(
    ("heading", "quantity"),
    [
        *((own, 3) for own in ("Qty (gross)", "Qty (incl. scrap)", "Qty per (with waste)", "Bruttomenge")),
        *(
            (own, 3.3)
            for own in ("Qty (net)", "Qty (excl. scrap)", "Qty (not incl. scrap)", "Qty (incl. box)")
        ),
    ],
)
def test_a_gross_quantity_has_its_scrap_in_it(heading, quantity):
    assert Works(bom=f"Parent,Component,{heading},Scrap %\nbody,iron,3,10").bill("body") == {"iron": quantity}


def test_a_gross_quantity_has_its_lines_yield_in_it():
    works = Works(bom="Parent,Component,Gross qty,Yield\npump,iron,3,80%\npump,seal,2,90%")
    assert works.bill("pump") == {"iron": 3, "seal": 2}


@pytest.mark.parametrize(("label", "share"), [("Yes", None), ("No", 0.9)])
def test_a_gross_quantity_may_have_the_bills_loss_in_it(label, share):
    works = answered(
        "ambiguous_column", label, bom="Parent,Component,Qty (gross),Process loss\nbody,iron,3,10%"
    )
    assert (works.bill("body"), works.only("body").get("yield")) == ({"iron": 3}, share)


def priced(heading, item="iron", cell=5):
    return {"suppliers": f"Item,Supplier,{heading}\n{item},Foundry,{cell}"}


@pytest.mark.parametrize(
    ("remarks", "price"),
    [
        (("(p)", "(pence)", "in pence", "(GBp)", "(cents)", "(¢)", "(ct/kg)", "(p per kg)"), 0.05),
        (("(TEUR)", "in TEUR", "(kEUR)", "(T€)", "(€k)", "($000)", "(£'000)", "(Tsd. EUR)"), 5000),
        (("(MEUR)", "(Mio. €)"), 5e6),
        (("(EUR)", "(MX$)", "(C$)", "(HK$)", "(Mfr.)", "(P&L)", "(TEUR/t)", "per t (kEUR)"), 5),
        (("(EUR/t)", "per t (EUR)"), 0.005),
    ],
)
def test_a_heading_may_scale_a_price(remarks, price):
    prices = {own: Works(**priced(f"Price {own}")).only("iron")["unit_cost"] for own in remarks}
    assert prices == dict.fromkeys(remarks, price)


@pytest.mark.parametrize(
    ("remark", "item", "label", "price"),
    [
        ("(000)", "seal", "thousands", 5000),
        ("(000)", "seal", "plain", 0.005),
        ("(p/t)", "iron", "cents", 0.00005),
        ("(p/t)", "iron", "plain", 0.005),
        ("($m)", "seal", "millions", 5e6),
    ],
)
def test_a_scale_that_may_be_a_unit_is_asked_about(remark, item, label, price):
    assert (
        answered("ambiguous_unit", label, **priced(f"Price {remark}", item)).only(item)["unit_cost"] == price
    )


def test_pence_are_sterling_and_a_cell_may_be_in_pounds():
    in_euros = {"plant": {"currency": "EUR", "exchange_rates": {"GBP": 1.2}}}
    assert Works(setting=in_euros, **priced("Price (p)", cell=50)).only("iron")["unit_cost"] == 0.6
    assert Works(**priced("Price (p)", cell="£2")).only("iron")["unit_cost"] == 2


@pytest.mark.parametrize("heading", ["Order cost (TEUR)", "Order cost (000)", "order_cost_keur"])
def test_a_heading_may_scale_any_cost(heading):
    works = Works(setting={"plant": {"currency": "EUR"}}, **items(heading, 5))
    assert works.only("iron")["order_cost"] == 5000


@pytest.mark.parametrize(
    "heading", ["Safety stock (value)", "Safety stock (cost)", "Min stock value", "Sicherheitsbestandswert"]
)
def test_a_safety_stock_in_money(heading):
    works = answered("unread_column", "is the safety stock value", **items(heading, 50))
    assert works.items["iron"]["safety_stock"] == 25


def test_a_safety_stock_in_money_needs_a_cost():
    (fault,) = faults(items="Item,Cost,safety_stock_value\npump,73,\nbody,,50\niron,2,\nseal,1,")
    assert "needs the item's cost" in fault.message


def test_the_worth_of_stock_is_asked_about_only_as_a_rule():
    assert Works(**items("Safety stock,Safety stock (value)", "5,10")).items["iron"]["safety_stock"] == 5
    assert "safety_stock" not in Works(**items("Stock (value)", 10)).items["iron"]
    assert [fault.code for fault in faults(**items("Max stock value", 10))] == ["unread_column"]
