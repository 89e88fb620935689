"""Writes seeded plants as canonical requests: `python -m benchmarks.generate --help`."""

import json
import math
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from benchmarks.plants.assembly import assembly
from benchmarks.plants.battery import battery
from benchmarks.plants.general import multi_level, packaging, single_level
from benchmarks.plants.schedule import schedule
from benchmarks.plants.spec import Json, Spec
from lotplan.domain import Floats

KINDS = {
    "battery": battery,
    "single-level": single_level,
    "multi-level": multi_level,
    "packaging": packaging,
    "assembly": assembly,
}

SUITE = {
    "battery-3x12-low": Spec("battery", 54, 12, 0.39, seed=1),
    "battery-3x12-half": Spec("battery", 54, 12, 0.5, seed=2),
    "battery-3x12-high": Spec("battery", 54, 12, 0.75, seed=3),
    "battery-3x12-full": Spec("battery", 54, 12, 0.98, seed=4),
    "battery-5x12": Spec("battery", 86, 12, 0.42, seed=5),
    "battery-10x12": Spec("battery", 166, 12, 0.5, seed=6),
    "battery-30x52": Spec("battery", 486, 52, 0.44, seed=7),
    "battery-erp-3x26": Spec("battery", 54, 26, 0.35, lead_times=True, lot_rules=True, seed=8),
    "single-level-6x30": Spec("single-level", 6, 30, 0.76, seed=9),
    "single-level-12x15": Spec("single-level", 12, 15, 0.79, seed=10),
    "single-level-24x30": Spec("single-level", 24, 30, 0.8, seed=11),
    "multi-level-40x16-loose": Spec("multi-level", 40, 16, 0.7, lead_times=True, seed=12),
    "multi-level-40x16-tight": Spec("multi-level", 40, 16, 0.92, lead_times=True, seed=13),
    "multi-level-30x16-lots": Spec("multi-level", 30, 16, 0.7, lot_rules=True, seed=14),
    "packaging-6x50": Spec("packaging", 6, 50, 0.75, seed=15),
    "packaging-20x50": Spec("packaging", 20, 50, 0.78, seed=16),
    "packaging-26x50": Spec("packaging", 26, 50, 0.75, seed=17),
}
"""The standard suite. A battery plant's name counts its types, any other's its items; then the periods."""

LARGE = {
    "assembly-504x52": Spec("assembly", 504, 52, 0.7, seed=18),
    "assembly-504x52-overloaded": Spec("assembly", 504, 52, 1.3, seed=18),
    "assembly-4800x52": Spec("assembly", 4800, 52, 0.7, seed=19),
    "multi-level-4800x52": Spec("multi-level", 4800, 52, 0.7, lead_times=True, lot_rules=True),
}
"""Plants of a real company's size, and at the limit of size."""


class Generated(NamedTuple):
    request: Json
    orders: list[Json]  # a plan without violations, unless the plant is overloaded


def generate(spec: Spec) -> Generated:
    """A plant that can meet its demand: it gets the opening stock and the room that one plan needs.

    With a load above 1 it is overloaded, and gets no such stock.
    """
    request = KINDS[spec.kind](spec, np.random.default_rng(spec.seed))
    plant, opening = request["plant"], request.get("opening_stock", {})
    periods = [f"P{t + 1:02}" for t in range(spec.periods)]
    # Without storage limits, customers who may wait can all be served at the end.
    wait = min(4, spec.periods - 1) if "storages" in plant else spec.periods - 1
    due = {}
    for item in plant["items"]:
        if (name := item["id"]) in request["demand"]:
            so_far = np.maximum(0, np.cumsum(request["demand"][name]) - opening.get(name, 0))
            so_far[: wait * ("backlog_cost" in item)] = 0
            due[name] = np.diff(so_far, prepend=0)
    hours = {
        r["id"]: np.zeros(spec.periods) + r["regular_hours"] + r.get("overtime_hours", 0)
        for r in plant["resources"]
    }
    plan = schedule(plant["items"], due, hours)
    for name, quantity in plan.opening_stock.items() if spec.load <= 1 else ():
        opening[name] = opening.get(name, 0) + math.ceil(quantity)
    space: dict[str | None, Floats] = defaultdict(lambda: np.zeros(spec.periods))
    for item in plant["items"]:
        space[item.get("storage")] += item.get("storage_factor", 1) * (plan.stock[item["id"]] + 1)
    for storage in plant.get("storages", []):
        storage["capacity"] = max(storage["capacity"], math.ceil(1.1 * space[storage["id"]].max()))
    return Generated(
        {
            "format_version": 1,
            "periods": periods,
            "plant": plant,
            "opening_stock": opening,
            "demand": {name: series.astype(int).tolist() for name, series in request["demand"].items()},
        }
        | ({"receipts": request["receipts"]} if "receipts" in request else {}),
        [
            {"item": name, "period": periods[t], "quantity": float(lots[t])}
            for name, lots in plan.lots.items()
            for t in np.flatnonzero(lots)
        ],
    )


@click.group()
def main() -> None:
    """Write seeded plants that can meet their demand, up to a load of 1. Their figures are illustrative."""


@main.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--seed", type=click.IntRange(0), default=0, help="Other plants of the same kinds and sizes.")
def suite(folder: Path, seed: int) -> None:
    """Write the standard suite into FOLDER."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, spec in SUITE.items():
        request = generate(replace(spec, seed=spec.seed + 100 * seed)).request
        (folder / f"{name}.json").write_text(json.dumps(request), encoding="utf-8")


@main.command()
@click.argument("kind", type=click.Choice(list(KINDS)))
@click.option(
    "--items", type=click.IntRange(2, 5000), default=54, help="A battery plant has 6, and 16 a type."
)
@click.option("--periods", type=click.IntRange(1, 400), default=12)
@click.option(
    "--load", type=click.FloatRange(0.05, 3), default=0.5, help="Share of the hours that demand takes."
)
@click.option("--lead-times", is_flag=True)
@click.option("--lot-rules", is_flag=True)
@click.option("--seed", type=click.IntRange(0), default=1)
def plant(
    kind: str, items: int, periods: int, load: float, lead_times: bool, lot_rules: bool, seed: int
) -> None:
    """Print one plant of this KIND."""
    click.echo(json.dumps(generate(Spec(kind, items, periods, load, lead_times, lot_rules, seed)).request))


if __name__ == "__main__":
    main()
