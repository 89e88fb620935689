"""Times five scenarios against one plan: `python -m benchmarks.what_if REQUEST.json`.

The request is in the general form, with labels for its periods, two resources and a bought item.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lotplan.reading.request import Request, read_request
from lotplan.runtime.control import Control
from lotplan.runtime.preparation import prepare
from lotplan.runtime.solve import solve
from lotplan.what_if import what_if_answer
from lotplan.writing.answer import Answer, plan_answer


def scenario_sets(request: dict[str, Any]) -> list[list[dict[str, Any]]]:
    """Five narrow changes; and five of which two bear on most items."""
    plant, demand, periods = request["plant"], request["demand"], request["periods"]
    bought = next(item for item in plant["items"] if "buy" in item)
    best_seller = max(demand, key=lambda item: sum(demand[item]))
    enquiry = {
        "item": best_seller,
        "period": periods[len(periods) // 4],
        "quantity": max(demand[best_seller]),
    }
    slower = {"id": bought["id"], "buy": {"lead_time": bought["buy"].get("lead_time", 0) + 1}}
    order = enquiry | {"period": periods[len(periods) // 2]}
    narrow = [
        {"name": "more hours", "plant": {"resources": [_scaled(plant["resources"][0], 1.1)]}},
        {"name": "fewer hours", "plant": {"resources": [_scaled(plant["resources"][-1], 0.9)]}},
        {"name": "enquiry", "enquiry": [enquiry]},
        {"name": "further order", "demand": [order]},
        {"name": "other hours", "plant": {"resources": [_scaled(plant["resources"][1], 0.9)]}},
    ]
    wide = [
        {"name": "slower supplier", "plant": {"items": [slower]}},
        {"name": "more demand", "demand_factor": 1.05},
    ]
    return [narrow, narrow[:3] + wide]


def _scaled(resource: dict[str, Any], factor: float) -> dict[str, Any]:
    hours = resource["regular_hours"]
    scaled = [own * factor for own in hours] if isinstance(hours, list) else hours * factor
    return {"id": resource["id"], "regular_hours": scaled}


def _plan(request: Request, control: Control) -> Answer:
    return plan_answer(request, solve(request.problem, "search", request.options, control))


def _timed(route: Callable[[Request, Control], Answer], sent: dict[str, Any]) -> tuple[Answer, float]:
    began = time.monotonic()
    request = read_request(json.dumps(sent).encode())
    answer = route(request, Control(deadline=began + request.options.time_limit_seconds))
    return answer, time.monotonic() - began


def main(path: str) -> None:
    request = json.loads(Path(path).read_bytes())
    prepare()
    for scenarios in scenario_sets(request):
        _, alone = _timed(_plan, request)
        answer, together = _timed(what_if_answer, request | {"scenarios": scenarios})
        print(f"One plan {alone:.1f} s; with five scenarios {together:.1f} s; ratio {together / alone:.2f}")
        for scenario in answer["scenarios"]:
            print(
                f"  {scenario['name']}: saves {scenario['saving']}, changes {len(scenario['changes'])} lots"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
