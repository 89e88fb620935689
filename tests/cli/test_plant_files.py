"""`lotplan plan` on a folder, a workbook or a zip of tables."""

import json

import pytest
from click.testing import CliRunner

from lotplan.cli import main
from tests.support.erp import TABLES
from tests.support.server import free_port
from tests.support.tables import workbook, zipped

FILES = {f"{part}.csv": text for part, text in TABLES.items()} | {
    "Sales orders.csv": "Item,Date,Qty\npump,2027-01-26,10\n",
    "salaries.csv": "Name,Pay\nAnn,1\n",
}
HORIZON = "--start 2027-01-04 --count 4 --length week"
TERMS = f"{HORIZON} --holding-rate 50% --order-cost 10 --setup-cost 20"


@pytest.fixture(autouse=True)
def works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "works").mkdir()
    for name, text in FILES.items():
        (tmp_path / "works" / name).write_text(text)
    return tmp_path / "works"


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def problem(line):
    return json.loads(run(f"validate --json {line}").stdout)["problem"]


@pytest.mark.parametrize("is_remote", [False, True])
def test_a_folder_is_planned(is_remote, request):
    where = f"--url {request.getfixturevalue('server').url}" if is_remote else ""
    result = run(f"plan works {TERMS} --method lot_for_lot --json {where}")
    answer = json.loads(result.stdout)
    assert {order["item"]: (order["period"], order["quantity"]) for order in answer["orders"]} == {
        "iron": ("2027-W02", 35),
        "seal": ("2027-W03", 20),
        "body": ("2027-W04", 10),
        "pump": ("2027-W04", 10),
    }
    assert answer["cost"]["total"] == pytest.approx(2 * 10 + 2 * 20 + 35 * 1.9 + 20 * 0.4)
    said = {line[:16].strip(): line[17:] for line in result.stderr.splitlines()}
    assert (said["demand"], said["bom"], said["not read"]) == ("Sales orders.csv", "bom.csv", "salaries.csv")
    assert ("salaries" in result.stdout) != is_remote  # no server gets a file that holds no part


@pytest.mark.parametrize("is_remote", [False, True])
@pytest.mark.parametrize("name", ["saved.xlsx", "saved.zip"])
def test_the_method_and_the_list_may_stand_in_a_workbook_or_zip(name, is_remote, tmp_path, request):
    options = {"method": "optimal", "list": "purchases"}
    run(f"validate works {TERMS} --option method=optimal --list purchases -o saved.xlsx")
    (tmp_path / "saved.zip").write_bytes(zipped(FILES | {"request.json": json.dumps({"options": options})}))
    where = f"--url {request.getfixturevalue('server').url}" if is_remote else ""
    answer = json.loads(run(f"plan {name} {TERMS} -o list.csv --json {where}").stdout)
    assert answer["solver"]["method"] == "optimal"
    assert (tmp_path / "list.csv").read_text().startswith("supplier,")


def test_the_holding_rate_is_asked_for():
    result = run(f"plan works {HORIZON}")
    assert (result.exit_code, "--holding-rate" in result.stderr) == (2, True)


def test_a_table_of_unknown_name_is_asked_about_before_a_server_is(works):
    (works / "export (3).csv").write_text("Item,Date,Qty\nseal,2027-01-12,20\n")
    result = run(f"plan works {TERMS} --url http://127.0.0.1:{free_port()}")
    assert (result.exit_code, "export (3).csv has figures" in result.stderr) == (2, True)


def test_a_workbook_of_demand_is_no_plant(works):
    for name in "Sheet1", "Forecast":
        (works / "f.xlsx").write_bytes(workbook(**{name: [["item", "2027-01"], ["pump", 1]]}))
        result = run("plan works/f.xlsx")
        assert (result.exit_code, "--demand" in result.stderr) == (2, True)


def test_a_zip_a_workbook_and_a_request_in_the_folder_give_the_same(works):
    wanted = problem(f"works {TERMS}")
    (works.parent / "works.zip").write_bytes(zipped(FILES))
    assert problem(f"works.zip {TERMS}") == wanted
    assert run(f"validate works {TERMS} --output works.xlsx").exit_code == 0
    assert problem("works.xlsx")["demand"] == wanted["demand"]
    defaults = {"holding_rate": 0.9, "order_cost": 10, "setup_cost": 20}
    (works / "request.json").write_text(json.dumps({"periods": ["Jan"], "plant": {"defaults": defaults}}))
    assert problem(f"works {HORIZON} --holding-rate 0.5") == wanted


def test_an_example_is_saved_as_a_workbook_that_plans_alike():
    assert run("example joinery --output plant.xlsx").exit_code == 0
    plans = [
        json.loads(run(f"plan {own} --method lot_for_lot --json").stdout) for own in ("joinery", "plant.xlsx")
    ]
    assert plans[0]["orders"]
    assert (plans[1]["orders"], plans[1]["cost"]) == (plans[0]["orders"], plans[0]["cost"])


def test_a_plan_may_be_saved_in_the_folder_but_over_no_table(works):
    for _ in range(2):
        assert run(f"plan works {TERMS} --method lot_for_lot -o works/plan.xlsx").exit_code == 0
    (works.parent / "f.csv").write_text(FILES["Sales orders.csv"])
    for flags in "-o works/items.csv", "--forecast f.csv -o f.csv":
        result = run(f"plan works {TERMS} {flags}")
        assert (result.exit_code, "would overwrite" in result.stderr) == (2, True)
