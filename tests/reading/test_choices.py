"""Sources, families, runs and carry-over, in the plant and in orders."""

import pytest

from lotplan.domain import Buy, Family, Make, Operation, Order, SetUp
from tests.support.reading import changed, codes, noted, read, read_twice, refusal
from tests.support.tables import workbook

OWN = {"family": "red", "max_lot": 500, "operations": [{"resource": "press", "hours_per_unit": 0.05}]}
PLANT = {
    "resources": [{"id": "press", "regular_hours": 80, "carry_over": True, "set_up_for": {"item": "lid"}}],
    "storages": [{"id": "shed", "name": "The shed", "capacity": 9}],
    "families": [{"id": "red", "name": "Reds", "setup_cost": [4, 5, 6], "setup_hours": {"press": 3}}],
    "items": [
        {
            "id": "lid",
            "name": "Lid, red",
            "backlog_cost": 0,
            "unmet_cost": 7,
            "sources": [{"id": "own", "make": OWN}, {"id": "+01", "name": "Acme", "buy": {"lead_time": 2}}],
        },
        {"id": "tin", "make": {"components": {"lid": 1}}},
    ],
}
REQUEST = {"periods": ["P1", "P2", "P3"], "plant": PLANT}
BOUGHT = "/plant/items/0/sources/1"


def test_the_plant_reaches_the_domain():
    plant = read_twice(REQUEST).problem.plant
    lid, steps = plant.items[0], (Operation(resource="press", hours_per_unit=0.05),)
    assert lid.sources == (
        Make(id="own", family="red", max_lot=500, operations=steps),
        Buy(id="+01", name="Acme", lead_time=2),
    )
    assert (lid.name, lid.unmet_cost, plant.storages[0].name) == ("Lid, red", 7, "The shed")
    assert plant.families == (Family(id="red", name="Reds", setup_cost=(4, 5, 6), setup_hours={"press": 3}),)
    assert (plant.resources[0].carry_over, plant.resources[0].set_up_for) == (True, SetUp("lid"))


def test_lead_times_and_caps_by_period():
    buy = {"lead_time": [2, "1", 1.0], "max_per_period": [None, 0, "2.5"]}
    source = read_twice(changed(REQUEST, f"{BOUGHT}/buy", buy)).problem.plant.items[0].sources[1]
    assert (repr(source.lead_time), source.max_per_period) == ("(2, 1, 1)", (None, 0, 2.5))


@pytest.mark.parametrize(
    ("path", "value", "below", "code", "words"),
    [
        (f"{BOUGHT}/id", "own", "", "duplicate_id", "'own'"),
        (BOUGHT, {"id": "x"}, "", "buy_or_make", "neither buy nor make"),
        (BOUGHT, {"buy": {}}, "/id", "missing_field", "id"),
        (f"{BOUGHT}/buy/family", "rde", "", "unknown_family", "nearest is 'red'"),
        (f"{BOUGHT}/buy/max_lot", 0, "", "out_of_range", "too small"),
        (f"{BOUGHT}/buy/lead_time", [1, 3, 1], "/2", "lead_time_order", "at least 2"),
        (f"{BOUGHT}/buy/lead_time", [1, 1.5, 1], "/1", "not_whole", "whole"),
        (f"{BOUGHT}/buy/unit_cost", [1, None, 1], "/1", "wrong_type", "null"),
        (
            "/plant/items/1",
            PLANT["items"][0] | {"id": "tin", "buy": {}},
            "",
            "buy_or_make",
            "buy and sources",
        ),
        ("/plant/items/1/unmet_cost", 1, "", "missing_field", "backlog_cost"),
        ("/plant/families/0/setup_hours/pres", 1, "", "unknown_resource", "'press'"),
        ("/plant/families", [{"id": "red"}] * 2, "/1/id", "duplicate_id", "'red'"),
        ("/plant/resources/0/set_up_for/item", "lit", "", "unknown_item", "'lid'"),
        ("/plant/resources/0/set_up_for/source", "onw", "", "unknown_source", "nearest is 'own'"),
        ("/plant/resources/0/set_up_for", {"item": "lid", "source": "+01"}, "", "no_operation", "'+01'"),
        ("/plant/resources/0/set_up_for", {"item": "tin"}, "", "no_operation", "on 'press'"),
        (
            "/plant/resources/0",
            PLANT["resources"][0] | {"carry_over": False},
            "/set_up_for",
            "missing_field",
            "carry_over",
        ),
        (
            "/orders",
            [{"item": "lid", "period": "P1", "quantity": 1, "source": "x"}],
            "/0/source",
            "unknown_source",
            "'x'",
        ),
        (
            "/orders",
            [{"item": "tin", "period": "P1", "quantity": 1, "source": "own"}],
            "/0/source",
            "unknown_source",
            "none",
        ),
        (
            "/orders",
            [{"item": "tin", "period": "P1", "quantity": 1, "carried_over": 1}],
            "/0/carried_over",
            "wrong_type",
            "true",
        ),
    ],
)
def test_a_fault_has_its_place(path, value, below, code, words):
    faults = refusal(changed(REQUEST, path, value))
    assert codes(faults) == {path + below: code}
    assert words in faults[path + below].message


def test_a_cycle_through_any_source():
    request = changed(REQUEST, BOUGHT, {"id": "reclaimed", "make": {"components": {"tin": 1}}})
    request["plant"]["items"].reverse()
    ((path, fault),) = refusal(request).items()
    assert (path, fault.code) == ("/plant/items/1/sources/1/make/components/tin", "cycle")
    assert "'tin' → 'lid' → 'tin'" in fault.message


@pytest.mark.parametrize(
    ("sources", "families", "periods", "words"),
    [
        (120_001, 0, 1, "120,001 sources"),
        (8001, 0, 400, "3,200,400 source-periods"),
        (1, 30_001, 1, "30,001 families"),
    ],
)
def test_limits(sources, families, periods, words):
    plant = {"items": [{"id": "a", "sources": [{}] * sources}], "families": [{}] * families}
    (fault,) = refusal({"periods": list(map(str, range(periods))), "plant": plant}, 413).values()
    assert words in fault.message


@pytest.mark.parametrize(
    ("periods", "lead_time", "warns"),
    [
        (["2027-W07", "2027-W08", "2027-03"], 1, True),
        (["2027-W07", "2027-W08", "2027-03"], [1, 1, 0], False),
        (["2027-W07", "2027-W08", "2027-03"], 0, False),
        (["2027-01", "2027-02", "2027-03"], 1, False),
        (["2027-01-07", "2027-01-08", "2027-01-11"], 1, False),
    ],
)
def test_one_lead_time_on_unequal_periods(periods, lead_time, warns):
    request = read(changed(REQUEST, f"{BOUGHT}/buy/lead_time", lead_time) | {"periods": periods})
    assert noted(request) == [("unequal_periods", "lid", None)] * warns


COLUMNS = [
    "item",
    "type",
    "period",
    "due",
    "quantity",
    "gross_quantity",
    "firm",
    "status",
    "source",
    "runs",
    "carried_over",
    "setup_only",
]
PLAN = [
    ["lid", "make", "P1", "P1", 600, 600, True, "feasible", "own", 2, True, False],
    ["lid", "make", "P1", "P1", 50, 50, False, "feasible", "own", 0, False, False],
    ["lid", "buy", "P1", "P3", 20, 20, False, "feasible", "+01", 1, False, False],
    ["tin", "make", "P2", "P2", 0.01, 0.01, False, "feasible", None, 1, False, True],
]
LOTS = (Order("lid", "P1", 650, "own", True), Order("lid", "P1", 20, "+01"), Order("tin", "P2", 0.01))


def as_csv(table):
    cells = {None: "", "+01": "'+01"}
    return "\n".join(",".join(str(cells.get(cell, cell)) for cell in row) for row in table)


def test_a_plan_reads_alike_in_every_form():
    rows = [{k: v for k, v in zip(COLUMNS, order, strict=True) if k != "status"} for order in PLAN]
    named = [["item", "name", *COLUMNS[1:]], *([item, "tin", *rest] for item, *rest in PLAN)]
    for request in (
        read_twice(REQUEST | {"orders": rows}),
        read_twice(REQUEST, orders=as_csv([COLUMNS, *PLAN])),
        read_twice(REQUEST, orders=workbook(Orders=named)),
    ):
        assert (request.orders, request.warnings) == (LOTS, ())


def test_the_planner_decides_whether_a_firm_lot_is_carried_over():
    firm = read(REQUEST, firm_orders=as_csv([COLUMNS, *PLAN])).problem.firm_orders
    assert firm == (Order("lid", "P1", 600, "own"),)  # the one row that is marked firm


def test_an_order_without_a_source_is_the_first_ones():
    request = read_twice(REQUEST, orders="item,period,qty,source\nlid,P1,5,\nlid,P1,2,own\ntin,P1,1,MRP")
    assert request.orders == (Order("lid", "P1", 7, "own"), Order("tin", "P1", 1))
    assert noted(request) == [("source_assumed", "lid", 5)]


def test_a_column_of_suppliers_counts_if_it_holds_sources():
    assert read(REQUEST, orders="item,period,qty,Vendor\nlid,P1,5,+01").orders[0].source == "+01"
    request = read(REQUEST, orders="item,period,qty,Vendor\nlid,P1,5,Acme Ltd")
    assert [warning.code for warning in request.warnings] == ["source_assumed"]


@pytest.mark.parametrize(("cells", "place"), [("onw,no", "column D"), ("own,maybe", "column E")])
def test_a_bad_source_or_flag_names_its_cell(cells, place):
    faults = refusal(REQUEST, orders=f"item,period,qty,source,carried_over\nlid,P1,5,{cells}")
    assert f"row 2, {place}" in faults["/orders"].message
