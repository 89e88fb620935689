"""Replans every day from `start` alone, as an ERP's nightly call does, and counts the lots ahead that change.

python -m benchmarks.daily
"""

import json
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import click
import numpy as np

from benchmarks.generate import generate
from benchmarks.nights import PLANTS, POLICIES
from benchmarks.plants.spec import Json, Spec, source
from lotplan.reading.request import read_request
from lotplan.runtime.control import Control
from lotplan.runtime.preparation import prepare
from lotplan.runtime.solve import solve
from lotplan.writing.answer import plan_answer

MONDAY = date(2027, 1, 4)
_RATE = 0.25


@dataclass(frozen=True)
class Night:
    start: date
    status: str
    changed: int  # lots that are still ahead, by item, source, start date and quantity
    compared: int  # that either night has


def in_days(spec: Spec) -> Json:
    """A generated plant in an ERP's terms. Its periods are weeks, whose demand falls on one day each."""
    request, rng = generate(spec).request, np.random.default_rng(spec.seed)
    plant = request["plant"] | {"defaults": {"holding_rate": _RATE}, "calendar": {}}
    for resource in plant["resources"]:
        for name, daily in ("regular_hours", "hours_per_day"), ("overtime_hours", "overtime_hours_per_day"):
            resource[daily] = float(np.mean(resource.pop(name, 0))) / 5
    for item in plant["items"]:
        item["value"] = float(np.mean(item.pop("holding_cost", 0))) * 365 / 7 / _RATE
        source(item)["lead_time_days"] = 7 * source(item).pop("lead_time", 0)
        if "backlog_cost" in item:
            item["backlog_cost"] /= 7

    def rows(part: str, days: int) -> list[Json]:
        return [
            {
                "item": item,
                "date": str(MONDAY + timedelta(7 * week + int(rng.integers(days)))),
                "quantity": units,
            }
            for item, series in request.get(part, {}).items()
            for week, units in enumerate(series)
            if units
        ]

    parts = {"demand": rows("demand", 5), "receipts": rows("receipts", 1)}
    return {"plant": plant, "opening_stock": request["opening_stock"]} | parts


def plan(request: Json, method: str, seconds: float) -> Json:
    prepare()
    read = read_request(json.dumps(request | {"options": {"time_limit_seconds": seconds}}).encode())
    return plan_answer(
        read, solve(read.problem, method, read.options, Control(deadline=time.monotonic() + seconds))
    )


def next_day(request: Json, answer: Json) -> Json:
    """The plan's first day is carried out: it leaves stock, late demand, and orders under way."""
    today = answer["periods"][0]
    released = [
        {
            "item": order["item"],
            "date": order["due_date"],
            "quantity": order["quantity"],
            "line": order["line"],
        }
        for order in answer["orders"]
        if order["period"] == today != order["due"]
    ]
    late = [{"item": item, "date": today, "quantity": units[0]} for item, units in answer["late"].items()]
    return request | {
        "periods": request["periods"] | {"start": str(date.fromisoformat(today) + timedelta(1))},
        "opening_stock": {item: units[0] for item, units in answer["stock"].items()},
        "demand": late + [row for row in request["demand"] if row["date"] > today],
        "receipts": [row for row in request.get("receipts", []) + released if row["date"] > today],
    }


def replan(request: Json, nights: int, method: str, remembers: bool, seconds: float) -> Iterator[Night]:
    """Each night after the first. Nothing happens but what was planned."""
    answer = plan(request, method, seconds)
    for _ in range(nights - 1):
        request, before = next_day(request, answer), answer["orders"]
        answer = plan(request | ({"previous_orders": before} if remembers else {}), method, seconds)
        start = request["periods"]["start"]
        old, new = (_lots_from(start, orders) for orders in (before, answer["orders"]))
        changed = sum(abs(old[lot] - new[lot]) > 1e-4 * max(old[lot], new[lot]) for lot in old | new)
        yield Night(date.fromisoformat(start), answer["status"], changed, len(old | new))


def _lots_from(start: str, orders: Sequence[Json]) -> Counter[tuple[str, str | None, str]]:
    lots = Counter[tuple[str, str | None, str]]()
    for order in orders:
        if order["start_date"] >= start:
            lots[order["item"], order.get("source"), order["start_date"]] += order["quantity"]
    return lots


@click.command(help=__doc__)
@click.option(
    "--only", type=click.Choice(list(PLANTS)), multiple=True, help="A plant to run; by default all."
)
@click.option("--nights", type=click.IntRange(2, 60), default=20, show_default=True)
@click.option("--seconds", type=click.FloatRange(0.1), default=30, show_default=True, help="Of each plan.")
@click.option("--fresh", is_flag=True, help="Also plan without the previous plan.")
def main(only: Sequence[str], nights: int, seconds: float, fresh: bool) -> None:
    click.echo("| Plant | Policy | Lots changed, Tuesday to Sunday | On Mondays | Nights without a change |")
    click.echo("|---|---|---|---|---|")
    for name in only or PLANTS:
        for policy in ("fresh", "stable") if fresh else ("stable",):
            request = in_days(PLANTS[name]) | {"periods": {"start": str(MONDAY)}}
            seen = list(replan(request, nights, *POLICIES[policy], seconds))
            # On a Monday, a further week is split into days.
            groups = (
                [night for night in seen if (night.start.weekday() == 0) == own] for own in (False, True)
            )
            shares = (sum(n.changed for n in own) / max(1, sum(n.compared for n in own)) for own in groups)
            calm = f"{sum(not night.changed for night in seen)} of {len(seen)}"
            click.echo(f"| {' | '.join([name, policy, *(f'{share:.1%}' for share in shares), calm])} |")


if __name__ == "__main__":
    main()
