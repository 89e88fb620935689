import json
import math
import random

import pytest

from lotplan.examples import example_request
from lotplan.reading.errors import RequestError, pointer
from lotplan.reading.json_text import readable_json, walk
from lotplan.reading.request import REQUEST
from lotplan.writing.answer import cost_answer, write_json
from lotplan.writing.validation import validation_answer
from tests.support.bakery import bakery, own_orders
from tests.support.reading import changed, codes, read, refusal, totals

TEXT = json.dumps(bakery(item="Brötchen 🥖"), ensure_ascii=False)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_reads_alike(encoding):
    assert read(TEXT.encode(encoding)).problem == read(bakery(item="Brötchen 🥖")).problem


@pytest.mark.parametrize(
    ("body", "path", "words"),
    [
        (b" ", "", "empty"),
        (b'{"periods": ["P1",]}', "", "remove the comma"),
        (b'{\n// note\n"periods": []}', "", "line 2"),
        ('{"periods": ["März"]}'.encode("cp1252"), "", "save it as UTF-8"),
        (b'{"plant": {"items": [{"a/b": 1, "a/b": 2}]}}', "/plant/items/0/a~1b", "twice"),
        (rb'{"metadata": {"note": "\ud83e"}}', "/metadata/note", "surrogate"),
        (rb'{"metadata": {"\\ud83e\udd56": 1}}', "/metadata/\\ud83e\ufffd", "surrogate"),
    ],
)
def test_unreadable_json_is_400(body, path, words):
    assert words in refusal(body, 400)[path].message


@pytest.mark.parametrize(
    ("path", "value", "code", "words"),
    [
        ("/plant/items/0/holding_cots", 1, "unknown_field", "nearest is 'holding_cost'"),
        ("/plant/items/0/holding_cost", -1, "out_of_range", "negative"),
        ("/plant/items/0/holding_cost", math.nan, "not_a_number", "NaN"),
        ("/plant/items/0/holding_cost", -math.inf, "not_a_number", "Infinity"),
        ("/plant/items/0/holding_cost", 10**400, "out_of_range", "too large"),
        ("/plant/items/0/holding_cost", True, "wrong_type", "true"),
        ("/plant/items/0/holding_cost", True, "wrong_type", "number"),
        ("/plant/items/0/holding_cost", "1.070", "ambiguous_number", "decimal_mark"),
        ("/plant/items/0/holding_cost", [1, 2], "wrong_length", "is 2, but the horizon's is 3"),
        ("/plant/items/0/storage", "shed", "unknown_storage", "add it to the plant"),
        ("/plant/items/0/make/yield", 0, "out_of_range", "too small"),
        ("/plant/items/0/make/yield", 95, "out_of_range", "at most 1"),
        ("/plant/items/0/make/lead_time", 1.5, "not_whole", "whole"),
        ("/plant/items/0/make/components/Bags", 1, "unknown_item", "nearest is 'bag'"),
        ("/plant/items/0/make/components/loaf", 1, "cycle", "'loaf' → 'loaf'"),
        ("/plant/items/0/make/operations/0/resource", "owen", "unknown_resource", "'oven'"),
        ("/plant/items/1/id", "loaf", "duplicate_id", "'loaf'"),
        ("/plant/items/1/id", 420, "wrong_type", "quotes"),
        ("/plant/items/1/id", "a\x1b[2J", "invalid_text", "control character"),
        ("/plant/items/1", {"id": "bag"}, "buy_or_make", "neither"),
        ("/plant/items/1", {"id": "bag", "buy": {}, "make": {}}, "buy_or_make", "both"),
        ("/periods/2", "2027-01", "duplicate_id", "twice"),
        ("/demand/loaf/1", False, "wrong_type", "false"),
        ("/demand/_schema", [1, 2, 3], "unknown_item", "'_schema'"),
        ("/options/method", "serch", "invalid_choice", "nearest is 'search'"),
        ("/options/reading/date_ordre", "dmy", "unknown_field", "'date_order'"),
        ("/metadata/ratio", math.inf, "not_a_number", "finite"),
        ("/format_version", 2, "unknown_version", "upgrade"),
    ],
)
def test_a_fault_has_its_place_and_remedy(path, value, code, words):
    faults = refusal(changed(bakery(), path, value))
    assert codes(faults) == {path: code}
    assert words in faults[path].message


def test_an_integer_too_long_for_python_is_named():
    body = json.dumps(bakery(hours=123456)).replace("123456", "9" * 5000).encode()
    assert list(refusal(body)) == ["/plant/resources/0/regular_hours"]


def test_faults_of_values_and_between_records_come_together():
    items = [
        {"id": "frame", "holding_cost": "dear", "make": {"components": {"hinge": 1, "glue": 1}}},
        {"id": "hinge", "make": {"components": {"pin": -1}}},
        {"id": "pin", "make": {"components": {"frame": 1}}},
    ]
    rows = [{"item": "fram", "period": "P3", "quantity": "x"}]
    plant = {"items": items, "resources": [{"id": "saw"}]}
    request = {"periods": ["P1", "P2"], "plant": plant, "demand": {"frame": [1]}, "firm_orders": rows}
    faults = refusal(request, receipts="item,period,quantity\npin,P1,many\n", stock="")
    assert codes(faults) == {
        "/plant/resources/0/regular_hours": "missing_field",
        "/plant/items/0/holding_cost": "not_a_number",
        "/plant/items/0/make/components/glue": "unknown_item",
        "/plant/items/1/make/components/pin": "out_of_range",
        "/plant/items/2/make/components/frame": "cycle",
        "/demand/frame": "wrong_length",
        "/firm_orders/0/item": "unknown_item",
        "/firm_orders/0/period": "unknown_period",
        "/firm_orders/0/quantity": "not_a_number",
        "/receipts": "not_a_number",
        "/stock": "unknown_field",
    }
    assert "'frame' → 'hinge' → 'pin' → 'frame'" in faults["/plant/items/2/make/components/frame"].message


def chain(levels, per_unit=1, periods=1, **fields):
    items = [{"id": f"i{k}", "make": {"components": {f"i{k + 1}": per_unit}}} for k in range(levels - 1)]
    return {
        "periods": [f"P{t}" for t in range(periods)],
        "plant": {"items": [*items, {"id": f"i{levels - 1}", "buy": {}, **fields}]},
        "demand": {"i0": [1] * periods},
    }


def test_a_bill_of_materials_may_be_2000_deep():
    assert read(chain(2000)).problem.coefficients.top_down.tolist() == list(range(2000))


def test_an_exploding_need_or_cost_is_named_once():
    assert codes(refusal(chain(200, per_unit=1000))) == {"/plant/items/6": "need_too_large"}
    assert codes(refusal(chain(2, per_unit=1e12, holding_cost=1e9))) == {"/plant/items/1": "cost_too_large"}
    assert read(chain(2, per_unit=1e9, holding_cost=1e9)).problem.plant.items[1].holding_cost == 1e9


def nested(levels):
    return json.loads('{"a":' * levels + "1" + "}" * levels)


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        (chain(30_001), "30,001 items"),
        (chain(2, periods=401), "401 periods"),
        (chain(4001, periods=400), "1,600,400 item-periods"),
        (bakery(periods={"start": "2027-01-01", "count": 10**9, "length": "day"}), "periods"),
        (bakery(metadata=nested(32)), "nesting"),
        (b"[" * 100_000, "nesting"),
        (b"[" + b"[]," * 2_000_000 + b"[]]", "objects and arrays"),
    ],
    ids=range(7),
)
def test_past_a_limit_is_413(request_, words):
    (fault,) = refusal(request_, 413).values()
    assert words in fault.message


def test_a_request_at_the_limits_is_read():
    metadata = nested(31) | {"text": '\\"' + "[" * 99}
    assert read(chain(625, periods=400) | {"metadata": metadata}).metadata == metadata


def test_the_list_of_faults_is_capped():
    faults = refusal(bakery(demand={f"x{k}": [1, 2, 3] for k in range(3000)}))
    assert len(faults) == 1001
    assert faults[""].code == "too_many_faults"


def test_numbers_may_be_text_and_null_means_no_limit():
    sent = changed(bakery(demand={"loaf": ["1.070", "2,5", 3]}), "/plant/items/0/max_stock", None)
    problem = read(changed(sent, "/plant/items/0/holding_cost", "0.25")).problem
    assert [row.quantity for row in problem.demand_rows] == [1070, 2.5, 3]
    assert (problem.plant.items[0].holding_cost, problem.plant.items[0].max_stock) == (0.25, None)


def test_negative_stock_is_demand_and_idle_items_are_not_listed():
    request = read(bakery(opening_stock={"loaf": -4}, demand={"loaf": [1, 0, 0], "bag": [0, 0, 0]}))
    assert (totals(request, "opening_stock"), totals(request)) == ({}, {"loaf": (5, 0, 0)})
    assert [(w.code, w.id, w.amount) for w in request.warnings] == [("negative_stock", "loaf", 4)]


ODD = [
    None,
    True,
    -1,
    0,
    1e-300,
    1e-9,
    0.5,
    1e12,
    10**30,
    "",
    "x",
    "7",
    "2027-W02",
    [],
    [[]],
    [1],
    {},
    {"a": {}},
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["joinery", "battery-base"])
def test_any_odd_value_anywhere_is_refused_or_read_back_the_same(name):
    sent = json.loads(example_request(name))
    order = {"item": next(iter(sent["demand"])), "date": "2027-01-20", "quantity": 5}
    sent |= {"orders": [order], "receipts": [order], "options": {"warm_start": [order], "reading": {}}}
    paths = [pointer(*steps) for steps, _ in walk(sent) if steps]
    rng, outcomes = random.Random(1), set()
    for _ in range(80):
        path = rng.choice(paths)
        try:
            request = read(changed(sent, path, rng.choice(ODD)))
            write_json(cost_answer(request))
        except RequestError as error:
            assert all(fault.code and fault.message for fault in error.faults), path
            outcomes.add("refused")
            continue
        again = read(readable_json(validation_answer(request)["problem"]).encode())
        assert (again.problem, again.options, again.orders) == (
            request.problem,
            request.options,
            request.orders,
        )
        outcomes.add("read")
    assert outcomes == {"refused", "read"}


def test_cost_needs_orders():
    assert cost_answer(read(bakery(orders=own_orders())))["cost"]["total"] == 220
    with pytest.raises(RequestError) as raised:
        cost_answer(read(bakery()))
    assert [fault.path for fault in raised.value.faults] == ["/orders"]


def test_null_means_absent_wherever_a_generated_client_sends_it():
    schemas = {}
    REQUEST.json_schema(schemas)

    def padded(value, name):
        return dict.fromkeys(schemas[name]["properties"]) | value

    row, make = {"item": "loaf", "date": "2027-01-05", "quantity": 3}, {"setup_cost": 5}
    plain = {"periods": {"start": "2027-01-01", "count": 2, "length": "month"}, "options": {}}
    with_nulls = {
        name: padded(plain[name], own) for name, own in (("periods", "Calendar"), ("options", "Options"))
    }
    with_nulls["plant"] = padded(
        {"items": [padded({"id": "loaf", "make": padded(make, "Make")}, "Item")]}, "Plant"
    )
    with_nulls |= {
        "demand": [padded(row, "Demand")],
        "firm_orders": [padded(row, "Order")],
        "receipts": {"loaf": None},
    }
    plain |= {"plant": {"items": [{"id": "loaf", "make": make}]}, "demand": [row], "firm_orders": [row]}
    assert read(padded(with_nulls, "Request")).problem == read(plain).problem
    assert codes(refusal(plain | {"periods": None})) == {"/periods": "missing_field"}
