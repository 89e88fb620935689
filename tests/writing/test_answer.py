import json
import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from jsonschema import Draft202012Validator
from openapi_spec_validator import validate

from lotplan.contract import openapi_yaml
from lotplan.diagnosis.actions.receipts import ACTIONS
from lotplan.diagnosis.causes.finder import CAUSES
from lotplan.domain import METHODS, Schedule
from lotplan.evaluator import evaluate
from lotplan.examples import example_names, example_request
from lotplan.solve.solution import Solution
from lotplan.writing.answer import cost_answer, plan_answer, write_json
from lotplan.writing.answer.attention import LEVELS
from tests.support.bakery import bakery, own_orders
from tests.support.reading import changed, read
from tests.support.tools import ROOT

CONTRACT = yaml.safe_load((ROOT / "openapi.yaml").read_bytes())
STORED = Path(__file__).parents[1] / "stored/format-1"


def planned(sent, lots):
    request = read(sent)
    plan = evaluate(request.problem, Schedule.of(np.array(lots, float)))
    return plan_answer(request, Solution(plan=plan, method="search", seconds=0, stop_reason="finished"))


def test_an_answer_worked_by_hand():
    sent = changed(bakery(hours=[25, 0, 40], orders=own_orders()), "/plant/resources/0/overtime_hours", 5)
    answer = cost_answer(
        read(changed(sent, "/plant/resources/0/overtime_cost", 3) | {"metadata": {"run": 7}})
    )
    assert {name: cost for name, cost in answer["cost"].items() if cost} == {
        "product_holding": 20,
        "setup": 2 * 100,
        "overtime": 5 * 3,
        "total": 235,
    }
    assert answer["stock"] == {"loaf": [20, 0, 0], "bag": [0, 0, 0]}
    assert answer["resources"]["oven"] == {
        "regular_hours_used": [25, 0, 30],
        "overtime_hours_used": [5, 0, 0],
        "utilisation": [1.2, None, 0.75],
        "regular_hours": [25, 0, 40],
        "overtime_hours": [5, 5, 5],
    }
    assert answer["bottlenecks"] == [{"type": "resource", "id": "oven", "periods": ["2027-01"]}]
    assert (answer["status"], answer["metadata"]) == ("feasible", {"run": 7})


def test_a_firm_order_and_its_addition_share_one_run():
    make = {"setup_cost": 100, "yield": 0.5, "scrap_per_run": 3, "lead_time": 1}
    sent = changed(
        bakery(firm_orders=own_orders([("2027-01", 8), ("2027-03", 1)])), "/plant/items/0/make", make
    )
    answer = planned(sent, [[60, 0, 1], [0, 0, 0]])
    assert [
        (o["period"], o["due"], o["quantity"], o["gross_quantity"], o["firm"]) for o in answer["orders"]
    ] == [
        ("2027-01", "2027-02", 8, 8 / 0.5 + 3, True),
        ("2027-01", "2027-02", 52, 52 / 0.5, False),
        ("2027-03", None, 1, 1 / 0.5 + 3, True),
    ]
    assert answer["cost"]["setup"] == 200


def test_quantities_carry_no_noise():
    answer = planned(bakery(demand={"loaf": [0.1, 0.2, 110]}), [[0.1 + 0.2, 0, 100 * 1.1], [0, 0, 0]])
    assert write_json([[order["quantity"] for order in answer["orders"]], answer["stock"]["loaf"]]) == (
        b"[[0.3,110],[0.2,0,0]]"
    )


@pytest.mark.parametrize("scale", [1e-6, 1, 1e9])
def test_orders_posted_back_cost_the_same(scale):
    sent = bakery(firm_orders=own_orders([("2027-02", scale / 7)]), options={"pegging": True})
    answer = planned(sent, np.random.default_rng(1).uniform(1, 99, (2, 3)) * scale)
    again = cost_answer(read(sent | {"orders": answer["orders"]}))
    assert (again["cost"], again["orders"]) == (answer["cost"], answer["orders"])


def test_orders_on_a_planning_route_get_a_warning():
    warnings = planned(bakery(orders=[]), [[60, 0, 0], [0, 0, 0]])["warnings"]
    (message,) = (warning["message"] for warning in warnings if warning["code"] == "orders_ignored")
    assert "warm_start" in message and "firm_orders" in message


def test_files_saved_in_format_1_still_open():
    """The files in format-1 are never edited: they stand for what users have saved."""
    saved = json.loads((STORED / "plan.json").read_bytes())
    request = json.loads((STORED / "general.json").read_bytes())
    from_json = read(request | {"orders": saved["orders"]})
    from_csv = read(request, orders=(STORED / "plan.csv").read_text())
    assert cost_answer(from_json)["cost"] == cost_answer(from_csv)["cost"] == pytest.approx(saved["cost"])
    form, expanded = (read((STORED / name).read_bytes()) for name in ("lead-acid.json", "validated.json"))
    assert form.problem == expanded.problem


def closed(schema):
    """With no field allowed but those described, so that a new one cannot go undocumented."""
    if not isinstance(schema, dict):
        return schema
    inner = {key: closed(value) for key, value in schema.items()}
    return {"additionalProperties": False} | inner if "properties" in schema else inner


def check(value, name):
    schemas = closed(CONTRACT["components"]["schemas"])
    solver = {"solver": {"$ref": "#/components/schemas/Solver"}}
    schemas["Answer"]["properties"] |= solver if name == "Plan" else {}
    Draft202012Validator(
        {"$ref": f"#/components/schemas/{name}", "components": {"schemas": schemas}}
    ).validate(value)


def test_the_saved_contract_is_current_and_valid():
    assert (ROOT / "openapi.yaml").read_bytes().decode() == openapi_yaml(), "see its first line"
    validate(CONTRACT)
    schemas = CONTRACT["components"]["schemas"]
    assert schemas["Cause"]["properties"]["code"]["enum"] == list(CAUSES)
    assert schemas["Action"]["properties"]["action"]["enum"] == list(ACTIONS)
    assert schemas["Attention"]["properties"]["level"]["enum"] == list(LEVELS)
    assert schemas["Solver"]["properties"]["method"]["enum"] == list(METHODS)


def test_the_contract_has_every_route(app):
    routes = {re.sub("<.*?>", "{}", rule.rule) for rule in app.url_map.iter_rules()} - {"/assets/{}"}
    assert routes == {re.sub("{.*?}", "{}", path) for path in CONTRACT["paths"]}


def test_examples_and_real_answers_fit_the_contract(client):
    for name in example_names()[-3:]:
        check(json.loads(example_request(name)), "Request")
    joinery = json.loads(example_request("joinery"))
    check(client.post("/validate", json=joinery).json, "Validation")
    check(client.post("/validate", json={}).json, "Refusal")
    check(client.post("/cost", json=joinery | {"orders": []}).json, "Answer")
    bottling = json.loads(example_request("bottling"))
    previous, orders = ([{"item": "SUG", "period": f"2027-W{week}", "quantity": 250}] for week in (10, 11))
    answer = client.post("/cost", json=bottling | {"previous_orders": previous, "orders": orders}).json
    assert answer["changes"][0]["moved_to"] and answer["actions"] and answer["names"]["sources"]
    check(answer, "Answer")
    late = changed(bakery(), "/plant/items/0/make/lead_time", 1)
    for route, method in (("heuristic", "epq"), ("optimal", "search")):
        answer = client.post(
            f"/plan/{route}", json=late | {"options": {"method": method, "pegging": True}}
        ).json
        assert answer["violations"][0]["causes"] and answer["orders"][0]["pegging"]
        check(answer, "Plan")
