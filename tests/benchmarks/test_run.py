import json
from pkgutil import resolve_name

from click.testing import CliRunner

from benchmarks.parts import PARTS
from benchmarks.rolling import last_night, tonight
from benchmarks.run import main
from lotplan.domain import Order
from tests.support.build import bought, problem_of


def test_the_runner_sets_the_methods_side_by_side(tmp_path):
    item = {"id": "A", "holding_cost": 1, "buy": {"order_cost": 100}}
    request = {"periods": ["P1", "P2"], "plant": {"items": [item]}, "demand": {"A": [10, 25]}}
    (tmp_path / "tiny.json").write_text(json.dumps(request))
    output = CliRunner().invoke(main, ["heuristic", str(tmp_path)], catch_exceptions=False).output
    rows = [line.strip("| ").split(" | ") for line in output.splitlines() if line.startswith("| tiny")]
    costs = {row[1]: int(row[2].split()[0]) for row in rows}
    assert list(costs) == ["search", "lot_for_lot", "epq", "textbook CBC"]
    assert (costs["lot_for_lot"], costs["textbook CBC"]) == (100 + 100, 100 + 25)
    assert rows[3][3] == f"{125 / costs['search'] - 1:+.2%}"
    assert all(int(row[5]) > 10 for row in rows)


def test_the_table_of_large_plants_tells_how_late_a_plan_is(tmp_path):
    item = {"id": "A", "buy": {"order_cost": 100, "max_per_period": 10}}
    request = {"periods": ["P1", "P2"], "plant": {"items": [item]}, "demand": {"A": [10, 30]}}
    (tmp_path / "tiny.json").write_text(json.dumps(request))
    output = CliRunner().invoke(main, ["large", str(tmp_path)], catch_exceptions=False).output
    search, optimal = (line.strip("| ").split(" | ")[1:9] for line in output.splitlines()[2:])
    assert search == ["search", "short", "200", "20", "–", "50.0%", "–", "finished"]
    assert optimal == ["optimal", "short", "200", "20", "20", "50.0%", "0.00%", "proven"]


def test_a_part_that_is_switched_off_shows_in_its_measure():
    arguments = ["parts", "--only", "battery-3x12-low", "--part", "shared-components"]
    row = CliRunner().invoke(main, arguments, catch_exceptions=False).output.splitlines()[-1]
    assert float(row.strip("|% ").split(" | ")[-1]) < -0.5


def test_each_part_names_a_function_of_the_solver():
    assert all(callable(resolve_name(f"lotplan.solve.{part.function}")) for part in PARTS.values())


def test_tonight_begins_where_last_nights_first_period_ends():
    problem = problem_of(
        bought("A", lead_time=1, order_cost=(1, 2, 3)),
        bought("B"),
        demand={"A": (5, 6, 7), "B": (1, 1, 1)},
        opening_stock={"A": 3},
    )
    assert last_night(problem).coefficients.setup_cost[0].tolist() == [1, 2]
    data = tonight(problem, (Order("A", "P1", 8), Order("B", "P1", 4), Order("B", "P2", 9))).coefficients
    assert data.setup_cost[0].tolist() == [2, 3]
    assert data.demand.tolist() == [[6 + 2, 7], [1, 1]]
    assert data.receipts.tolist() == [[8, 0], [0, 0]]
    assert data.opening_stock.tolist() == [0, 3]
