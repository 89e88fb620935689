"""What a plant's tables leave in doubt is asked, and each choice gives its own right figures."""

import random

import pytest

from lotplan.reading.errors import RequestError
from tests.support.erp import TABLES, Works, answered, faults


@pytest.mark.parametrize(
    ("table", "code", "label", "hours"),
    [
        ("Item,Work centre,Run time\npump,bench,6", "ambiguous_unit", "minutes", 0.1),
        ("Item,Work centre,Run time\npump,bench,6", "ambiguous_unit", "hours", 6),
        ("Item,Work centre,Tb\npump,bench,2", "missing_column", "Tb", 2),
        ("Item,Work centre,Setup (min),te (min)\npump,bench,0,6", "unread_column", "hours per unit", 0.1),
        (
            "Material,Plant,Work Center,Machine (h)\npump,1000,bench,1\npump,2000,bench,3",
            "several_sites",
            "2000",
            3,
        ),
        (
            "Item,Version,Work Center,Hours per unit\npump,,bench,1\npump,V2,bench,4",
            "ambiguous_rows",
            "V2",
            4,
        ),
        (
            "Item,Version,Work Center,Hours per unit\npump,,bench,1\npump,V2,bench,4",
            "ambiguous_rows",
            "without",
            1,
        ),
    ],
)
def test_a_routing_in_doubt(table, code, label, hours):
    assert answered(code, label, routing=table).steps("pump") == [("bench", 0, hours)]


@pytest.mark.parametrize(("version", "hours"), [("up to 18", 0.5), ("19", 0.05)])
def test_odoos_versions_differ_on_what_a_duration_is_for(version, hours):
    routing = "Product,Quantity,Operations/Work Center,Operations/Manual Duration\npump,{},bench,30"
    assert answered("ambiguous_system", version, routing=routing.format(10)).steps("pump") == [
        ("bench", 0, hours)
    ]
    assert Works(routing=routing.format(1)).steps("pump") == [("bench", 0, 0.5)]


@pytest.mark.parametrize(("heading", "cell"), [("Scrap", "0.5"), ("Scrap", "0.1"), ("Scrap %", "0.04")])
def test_a_loss_may_be_a_share_or_per_cent(heading, cell):
    bom = f"Parent,Component,Qty,{heading}\npump,body,100,{cell}"
    assert answered("ambiguous_unit", "per cent", bom=bom).bill("pump") == {"body": 100 + float(cell)}
    assert answered("ambiguous_unit", "share", bom=bom).bill("pump") == {"body": 100 + 100 * float(cell)}


@pytest.mark.parametrize(
    ("heading", "cell", "need"),
    [("Scrap", "0.04", 104), ("Scrap", "4", 104), ("Scrap %", "0.5", 100.5), ("Scrap", "0.5%", 100.5)],
)
def test_a_loss_that_is_clear(heading, cell, need):
    assert Works(bom=f"Parent,Component,Qty,{heading}\npump,body,100,{cell}").bill("pump") == {"body": need}


@pytest.mark.parametrize(
    ("heading", "cell", "label", "weeks"),
    [("Lead time", 1209600, "seconds", 2), ("lead_time", 14, "days", 2), ("lead_time", 3, "periods", 3)],
)
def test_a_lead_time_in_doubt(heading, cell, label, weeks):
    suppliers = f"Item,Supplier,Price,{heading}\niron,Foundry,2,{cell}"
    assert answered("ambiguous_unit", label, suppliers=suppliers).only("iron")["lead_time"] == weeks


def test_an_unknown_figure_may_be_the_lead_time_that_is_missed():
    suppliers = "Item,Supplier,Price,Dostawa\niron,Foundry,2,21"
    assert answered("unread_column", "lead time days", suppliers=suppliers).only("iron")["lead_time"] == 3


@pytest.mark.parametrize(("label", "seals"), [("replaces", 3), ("add up", 5)])
def test_a_line_that_is_stated_again(label, seals):
    bom = "Parent,Component,Qty,Valid from\npump,seal,2,2024-01-01\npump,seal,3,2026-05-01"
    assert answered("repeated_rows", label, bom=bom).bill("pump") == {"seal": seals}


def test_lines_at_different_positions_add_up():
    bom = "Parent,Position,Component,Qty,Valid from\npump,10,seal,2,2024-01-01\npump,20,seal,3,2026-05-01"
    assert Works(bom=bom).bill("pump") == {"seal": 5}


@pytest.mark.parametrize(("label", "price"), [("first", 1), ("last", 3)])
def test_two_prices_for_the_same_thing(label, price):
    works = answered("repeated_rows", label, suppliers="Item,Supplier,Price\niron,A,1\niron,A,3")
    assert works.only("iron")["unit_cost"] == price


@pytest.mark.parametrize(("label", "prices"), [("dearest", {"A": 0.4, "B": 0.4}), ("left out", {"B": 0.4})])
def test_a_supplier_without_a_price(label, prices):
    works = answered("missing_price", label, suppliers="Item,Supplier,Price\nseal,A,0\nseal,B,0.4")
    assert {id_: own["unit_cost"] for id_, own in works.sources("seal").items()} == prices


def test_a_pack_of_unknown_size():
    works = answered("unknown_unit", "for seal", 40, suppliers="Item,Supplier,Price,Unit\nseal,A,10,Crate")
    terms = {"unit_cost": 0.25, "lot_multiple": 40, "order_unit": {"name": "Crate", "size": 40}}
    assert terms.items() <= works.only("seal").items()


@pytest.mark.parametrize(("label", "price"), [("a pack", 0.5), ("one of", 6)])
def test_a_price_beside_a_pack_size(label, price):
    seal = answered("ambiguous_unit", label, suppliers="Item,Supplier,Price,Pack size\nseal,A,6,12").only(
        "seal"
    )
    assert (seal["unit_cost"], seal["lot_multiple"]) == (price, 12)


def test_a_foreign_currency():
    tables = {"suppliers": "Item,Supplier,Price,Currency\niron,A,20,\niron,B,2,EUR"}
    works = answered("unknown_currency", "So much", 11, **tables)
    assert [own["unit_cost"] for own in works.sources("iron").values()] == [20, 22]
    assert len(faults(suppliers="Item,Supplier,Price\niron,A,£2\niron,B,€2")) == 2


@pytest.mark.parametrize(("label", "kind"), [("make", "make"), ("buy", "buy")])
def test_an_unknown_word_for_make_or_buy(label, kind):
    items = TABLES["items"].replace("body,Make", "body,Własna")
    assert kind in answered("unknown_supply", f"means {label}", items=items).items["body"]


def test_made_items_without_any_bill_may_be_a_failed_export():
    assert answered("unknown_supply", "means make", bom=None, routing=None).bill("pump") == {}


@pytest.mark.parametrize("part", ["bom", "routing", "suppliers"])
def test_a_table_without_rows_may_be_a_failed_export(part):
    assert answered("empty_table", "may be empty", **{part: TABLES[part].splitlines()[0]}).items.keys() >= {
        "pump"
    }


def test_an_unknown_type_of_bill():
    bom = "Product,BoM Type,BoM Lines/Component,BoM Lines/Quantity\nbody,Conto lavoro,iron,3"
    assert answered("unknown_supply", "subcontracted", bom=bom).only("body")["supplier"]


@pytest.mark.parametrize(
    ("part", "heading", "cells"),
    [
        ("items", "New part no", ["", "", "", "iron"]),
        ("items", "Réserve", [0, 0, 40, 500]),
        ("items", "Bought in", ["pcs", "pcs", "t", "Box of 100"]),
        ("items", "Reject rate", [0, 0, 2, 5]),
        ("items", "Batch weight", [0, 0, 250, 0]),
        ("items", "Phased out", ["", "", "", "X"]),
        ("items", "Item status", ["Active", "Active", "Active", "Do not buy"]),
        ("suppliers", "Vendor status", ["Approved", "Suspended"]),
        ("bom", "Cut length", [0, 0, 1.5]),
        ("bom", "Shrink rate", [0, 2, 5]),
        ("bom", "Koniec", ["", "2026-01-01", ""]),
        ("bom", "Bestückt", [1, 0, 1]),
        ("routing", "Persone", [1, 2]),
        ("suppliers", "SPQ", [1, 24]),
    ],
)
def test_a_column_that_may_matter_is_asked_about(part, heading, cells):
    (question,) = faults(**{part: with_column(TABLES[part], heading, cells)})
    assert heading in question.message
    assert len(question.choices) > 1


@pytest.mark.parametrize(
    "heading",
    ["Varmuusvarasto", "Keep at least", "EISBE2", "Average stock", "No. to keep", "Threshold value"],
)
def test_an_unknown_figure_of_an_item_may_be_its_safety_stock(heading):
    items = with_column(TABLES["items"], heading, [0, 0, 50, 200])
    assert answered("unread_column", "safety stock", items=items).items["iron"]["safety_stock"] == 50


@pytest.mark.parametrize(
    ("columns", "label", "item", "field", "value"),
    [
        (
            "Cost,Toimitus\npump,9,\nbody,,\niron,2,2 weeks\nseal,1,3 days",
            "lead time",
            "iron",
            "lead_time_days",
            14,
        ),
        ("Buy price\npump,\nbody,\niron,2\nseal,1", "the unit cost", "iron", "unit_cost", 2),
        (
            "Cost,Origin\npump,9,Make\nbody,5,Buy\niron,2,Buy\nseal,1,Buy",
            "make or buy",
            "body",
            "unit_cost",
            5,
        ),
    ],
)
def test_what_an_item_table_lacks_may_stand_under_another_heading(columns, label, item, field, value):
    works = answered("unread_column", label, items=f"Item,{columns}", suppliers=None)
    assert works.items[item]["buy"][field] == value


def test_an_unknown_status_may_block_a_supplier():
    suppliers = "Item,Supplier,Price,Tila\niron,A,2,Käytössä\niron,B,1,Estetty\nseal,A,1,Käytössä"
    assert answered("unread_column", "out rows with Estetty", suppliers=suppliers).sources("iron").keys() == {
        "A"
    }


def test_a_reorder_point_may_be_a_safety_stock():
    items = "Item,Cost,Reorder Point\npump,73,\nbody,,\niron,2,50\nseal,,"
    assert answered("unread_column", "", items=items).items["iron"]["safety_stock"] == 50


def test_a_large_capacity_may_be_no_number_of_stations():
    works = answered(
        "ambiguous_column", "cycle", resources="Resource,Hours/Day,Capacity\nbench,8,50\nlathe,8,1"
    )
    assert (works.hours["bench"], works.steps("pump")) == (40, [("bench", 0.5, 0.002)])


def with_column(table, heading, cells):
    lines = table.splitlines()
    return "\n".join(f"{line},{cell}" for line, cell in zip(lines, [heading, *cells], strict=False))


@pytest.mark.parametrize(
    ("part", "heading", "cells"),
    [
        ("items", "Family", "abab"),
        ("items", "Voltage", [230, 400, 12, 24]),
        ("items", "Weight (kg)", [3.5, 2, 1, 0.1]),
        ("items", "Sales Price", [120, 0, 0, 1]),
        ("items", "Sales UoM", ["pcs", "pcs", "kg", "Box"]),
        ("items", "Last modified", ["2026-01-02"] * 4),
        ("bom", "Line ID", [7, 8, 9]),
        ("bom", "Comment", ["glue first", "", ""]),
        ("bom", "Component cost", [7, 0.4, 2]),
        ("routing", "Operation", ["Fit", "Turn"]),
        ("routing", "Op No", [10, 10]),
        ("resources", "Cost per hour", [45, 60]),
        ("resources", "Department", ["Assembly", "Machining"]),
        ("suppliers", "Supplier part no", [88123, 77]),
        ("suppliers", "Payment terms (days)", [30, 60]),
        ("suppliers", "Country", ["DE", "PL"]),
    ],
)
def test_a_harmless_column_raises_no_question(part, heading, cells):
    works = Works(**{part: with_column(TABLES[part], heading, cells)})
    assert works.request.problem == Works().request.problem


@pytest.mark.parametrize("seed", range(40))
def test_a_random_column_changes_nothing_or_is_asked_about(seed):
    draw = random.Random(seed)
    part, heading = draw.choice(list(TABLES)), draw.choice(["Zx", "Kolumna 7", "Min Zx", "Zx (h)", "Zx %"])
    values = draw.choice([[1, 0], ["x", ""], [3, 17, 250], ["2027-01-11", ""], ["iron", "seal"], ["kg", "g"]])
    try:
        works = Works(**{part: with_column(TABLES[part], heading, draw.choices(values, k=4))})
    except RequestError as error:
        assert all(fault.choices and heading in fault.message for fault in error.faults)
    else:
        assert works.request.problem == Works().request.problem


@pytest.mark.parametrize(
    ("heading", "need"), [("Qty per 100", 3.5), ("Qty (g/pc)", 0.35), ("Qty (g per 1000)", 0.00035)]
)
def test_a_bills_heading_may_say_what_its_quantity_is_for(heading, need):
    reading = {"bom": {"columns": {"quantity": heading}}}
    assert Works(reading, bom=f"Parent,Component,{heading}\nbody,iron,350").bill("body") == {"iron": need}


def test_a_quantity_for_a_batch_needs_the_batchs_size():
    bom = "Parent,Component,Qty (per batch)\nbody,iron,350"
    assert answered("ambiguous_unit", "one unit", bom=bom).bill("body") == {"iron": 350}
    assert Works(bom=with_column(bom, "Base quantity", [100])).bill("body") == {"iron": 3.5}


def test_money_is_no_quantity_and_cents_are_hundredths():
    suppliers = "Item,Supplier,Price (cents),Min order (EUR)\nseal,A,40,200"
    seal = answered("unread_column", "does not matter", suppliers=suppliers).only("seal")
    assert (seal["unit_cost"], seal.get("min_lot")) == (0.4, None)


def test_stock_in_thousands_does_not_make_that_the_items_unit():
    items = "Item,Cost,On hand (000s)\npump,9,\nbody,,\niron,2,\nseal,1,3"
    assert answered("unknown_unit", "In pieces", items=items).request.canonical["opening_stock"] == {
        "seal": 3000
    }
