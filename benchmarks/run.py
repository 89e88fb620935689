"""Sets planners side by side and prints Markdown tables: `python -m benchmarks.run --help`."""

import json
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path
from statistics import fmean

import click

from benchmarks.generate import KINDS, LARGE, SUITE, generate
from benchmarks.measure import TEXTBOOK, Measurement, Point, measure
from benchmarks.nights import PLANTS, POLICIES, draw_surprises, live_through, planner, with_service_terms
from benchmarks.parts import PARTS, with_and_without
from benchmarks.plants.spec import Spec
from benchmarks.rolling import last_night, tonight
from lotplan.diagnosis.lateness import on_time_share
from lotplan.domain import Options, Problem
from lotplan.evaluator import evaluate
from lotplan.reading.errors import RequestError
from lotplan.reading.request import read_request

SECONDS = click.FloatRange(0, min_open=True)
folder_argument = click.argument(
    "folder", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path)
)
only_option = click.option(
    "--only", multiple=True, metavar="PATTERN", help="Plants to run, as in 'battery-*'."
)
seconds_option = click.option(
    "--seconds", type=SECONDS, default=30, show_default=True, help="Limit of each run."
)


@click.group()
def main() -> None:
    """A FOLDER holds JSON requests; without one, a command runs on generated plants.

    Costs are the evaluator's. A status other than feasible follows the cost; a dash is no plan or no bound.
    """


@main.command()
@folder_argument
@only_option
@seconds_option
@click.option("--textbook", type=click.Choice(["CBC", "HiGHS", "none"]), default="CBC", show_default=True)
def heuristic(folder: Path | None, only: Sequence[str], seconds: float, textbook: str) -> None:
    """Cost, time and peak memory of search, beside lot for lot, epq and the textbook MIP."""
    methods = ["search", "lot_for_lot", "epq"] + [f"textbook {textbook}"] * (textbook != "none")
    ratios: dict[str, list[float]] = {method: [] for method in methods[1:]}
    _header("Plant", "Method", "Cost", "Over search", "Seconds", "Peak MB")
    for name, problem in _plants(folder, only):
        runs = {method: measure(problem, method, Options(time_limit_seconds=seconds)) for method in methods}
        for method, run in runs.items():
            over = _over(run.last, runs["search"].last) if method in ratios else None
            if over is not None:
                ratios[method].append(over)
            _row(name, method, _cost(run.last), _percent(over), _seconds(run), _megabytes(run))
    _summary("Over search", ratios)


@main.command()
@folder_argument
@only_option
@click.option("--at", "times", type=SECONDS, multiple=True, default=(5, 10, 30), show_default=True)
def optimal(folder: Path | None, only: Sequence[str], times: Sequence[float]) -> None:
    """Cost and bound over time of optimal, beside the textbook MIP on CBC and on HiGHS.

    The two textbook solves take a core each, side by side. CBC reports nothing before it ends, so it is run
    anew for each time, and may overrun it.
    """
    times = sorted(times)
    options = Options(time_limit_seconds=times[-1])
    ratios: dict[str, list[float]] = {method: [] for method in TEXTBOOK}
    columns = (f"{what} at {seconds:g} s" for seconds in times for what in ("Cost", "Bound"))
    _header("Plant", "Method", *columns, "Gap", "Over optimal", "Seconds", "Peak MB")
    for name, problem in _plants(folder, only):
        runs = {"optimal": [measure(problem, "optimal", options)]}
        with ThreadPoolExecutor() as pool:
            highs = pool.submit(measure, problem, "textbook HiGHS", options)
            runs["textbook CBC"] = _cbc_runs(problem, times)
            runs["textbook HiGHS"] = [highs.result()]
        for method, (*earlier, run) in runs.items():
            points = [shorter.last for shorter in earlier] or [run.at(seconds) for seconds in times[:-1]]
            over = _over(run.last, runs["optimal"][0].last) if method in ratios else None
            if over is not None:
                ratios[method].append(over)
            cells = (cell for point in (*points, run.last) for cell in (_cost(point), _number(point.bound)))
            _row(name, method, *cells, _gap(run.last), _percent(over), _seconds(run), _megabytes(run))
    _summary("Over optimal", ratios)


@main.command()
@click.option("--kind", "kinds", type=click.Choice(list(KINDS)), multiple=True, default=tuple(KINDS))
@click.option(
    "--items", type=click.IntRange(2, 500), default=54, show_default=True, help="Of the smaller plant."
)
@click.option("--periods", type=click.IntRange(1, 400), default=26, show_default=True)
@click.option("--seconds", type=SECONDS, default=300, show_default=True, help="Too long to cut a run short.")
def growth(kinds: Sequence[str], items: int, periods: int, seconds: float) -> None:
    """Time and peak memory of search on a generated plant, and on one with ten times the items."""
    _header("Kind", "Items × periods", "Cost", "Seconds", "Peak MB", "Time ratio", "Memory ratio")
    for kind in kinds:
        spec, runs = Spec(kind, items, periods, load=0.45 if kind == "battery" else 0.75), []
        for count in (items, 10 * items):
            problem = _generated(replace(spec, items=count))
            runs.append(run := measure(problem, "search", Options(time_limit_seconds=seconds)))
            ratios = ["", ""]
            if len(runs) == 2 and not (run.failure or runs[0].failure):
                growths = run.last.seconds / runs[0].last.seconds, run.peak_bytes / runs[0].peak_bytes
                ratios = [f"{ratio:.1f}" for ratio in growths]
            size = f"{len(problem.plant.items)} × {periods}"
            _row(kind, size, _cost(run.last), _seconds(run), _megabytes(run), *ratios)


@main.command()
@folder_argument
@only_option
@click.option(
    "--heuristic-seconds", type=SECONDS, help="Limit of search.  [default: 30; 60 past 1,000 items]"
)
@click.option(
    "--optimal-seconds", type=SECONDS, help="Limit of optimal.  [default: 60; 120 past 1,000 items]"
)
def large(
    folder: Path | None, only: Sequence[str], heuristic_seconds: float | None, optimal_seconds: float | None
) -> None:
    """Search and optimal on plants of a real company's size, overloaded, and at the limit of size.

    Lateness is the units that are late and may not be, summed over periods; so much of it is proven
    unavoidable. The share on time counts priced lateness too.
    """
    titles = "Status", "Cost", "Lateness", "Unavoidable", "On time", "Gap", "Stopped", "Seconds", "Peak MB"
    _header("Plant", "Method", *titles)
    for name, problem in _plants(folder, only, LARGE):
        usual = 60 if len(problem.plant.items) > 1000 else 30
        limits = {"search": heuristic_seconds or usual, "optimal": optimal_seconds or 2 * usual}
        for method, seconds in limits.items():
            run = measure(problem, method, Options(time_limit_seconds=seconds))
            cells = ["–"] * 7
            if not run.failure:
                plan, end = evaluate(problem, problem.schedule(run.orders)), run.last
                figures = map(_number, (plan.cost.total, plan.rank.lateness, end.lateness_bound))
                on_time = f"{on_time_share(problem.coefficients, plan.flows):.1%}"
                cells = [end.status, *figures, on_time, _gap(end), end.stop_reason]
            _row(name, method, *cells, _seconds(run), _megabytes(run))


@main.command("warm-start")
@folder_argument
@only_option
@click.option("--at", "times", type=SECONDS, multiple=True, default=(1, 5, 30), show_default=True)
def warm_start(folder: Path | None, only: Sequence[str], times: Sequence[float]) -> None:
    """What last night's plan gains as the warm_start of optimal, on a horizon moved by one period."""
    times = sorted(times)
    options = Options(time_limit_seconds=times[-1])
    ratios: dict[str, list[float]] = {f"Cold, at {seconds:g} s": [] for seconds in times}
    _header("Plant", "Start", *(f"Cost at {seconds:g} s" for seconds in times), "Gap", "Seconds")
    for name, problem in _plants(folder, only):
        if len(problem.periods) < 2:
            raise click.ClickException(f"{name} has one period, so its horizon cannot be moved.")
        before = measure(last_night(problem), "optimal", options)
        if before.failure:
            raise click.ClickException(f"{name} has no plan from last night: {before.failure}.")
        orders = before.orders
        moved = tonight(problem, orders)
        hint = tuple(order for order in orders if order.period in moved.periods)
        points = {}
        for start, warm in (("cold", ()), ("warm", hint)):
            run = measure(moved, "optimal", replace(options, warm_start=warm))
            points[start] = [*(run.at(seconds) for seconds in times[:-1]), run.last]
            _row(name, start, *map(_cost, points[start]), _gap(run.last), _seconds(run))
        for values, cold, warm in zip(ratios.values(), points["cold"], points["warm"], strict=True):
            if (over := _over(cold, warm)) is not None:
                values.append(over)
    _summary("Over warm", ratios)


@main.command()
@only_option
@click.option("--nights", "count", type=click.IntRange(2, 300), default=20, show_default=True)
@click.option("--seconds", type=SECONDS, default=2, show_default=True, help="Limit of each night's plan.")
@click.option(
    "--error", type=click.FloatRange(0, 1), default=0.05, show_default=True, help="Of a nightly revision."
)
@click.option(
    "--late", type=click.FloatRange(0, 0.5), default=0.02, show_default=True, help="Share of receipts."
)
@click.option("--seed", type=click.IntRange(0), default=1, help="Of the forecast errors and late receipts.")
def nights(only: Sequence[str], count: int, seconds: float, error: float, late: float, seed: int) -> None:
    """What lot for lot, fresh plans and stable ones cost when each night's first period is carried out.

    The realised cost is that of the periods carried out. Policies leave different stock and backlog behind,
    so they are compared with the rest of the last plan carried out too. Near lots are those in the first
    third of the horizon.
    """
    titles = "Realised cost", "With the last plan", "Over fresh", "On time", "Near lots changed"
    _header("Plant", "Policy", *titles)
    for name in _chosen(list(PLANTS), only):
        problem = with_service_terms(
            _generated(replace(PLANTS[name], periods=PLANTS[name].periods + count - 1))
        )
        surprises = draw_surprises(problem, count, error, late, seed)
        outcomes = {
            policy: live_through(problem, surprises, planner(*how, seconds))
            for policy, how in POLICIES.items()
        }
        ends = {policy: Point(0, o.whole.status, o.whole.cost.total) for policy, o in outcomes.items()}
        for policy, outcome in outcomes.items():
            over = None if policy == "fresh" else _over(ends[policy], ends["fresh"])
            costs = _number(outcome.nights.cost.total), _cost(ends[policy]), _percent(over)
            _row(name, policy, *costs, f"{outcome.on_time:.1%}", f"{outcome.changed_share:.0%}")


@main.command()
@folder_argument
@only_option
@seconds_option
@click.option("--part", "names", type=click.Choice(list(PARTS)), multiple=True, help="By default, each.")
def parts(folder: Path | None, only: Sequence[str], seconds: float, names: Sequence[str]) -> None:
    """What each part of the solver earns: cost, late units or bound, with the part and without."""
    _header("Part", "Measure", "Plant", "With", "Without", "Change")
    for plant, problem in _plants(folder, only):
        for name in names or PARTS:
            whole, without = with_and_without(name, problem, seconds)
            title = PARTS[name].measure.__name__.replace("_", " ")
            _row(
                name, title, plant, _number(whole), _number(without), _percent(whole and without / whole - 1)
            )


def _chosen(every: list[str], only: Sequence[str]) -> list[str]:
    names = [name for name in every if not only or any(fnmatch(name, pattern) for pattern in only)]
    if not names:
        raise click.ClickException(f"No plant to run. There are: {', '.join(every) or 'no .json files'}.")
    return names


def _plants(
    folder: Path | None, only: Sequence[str], specs: dict[str, Spec] = SUITE
) -> Iterator[tuple[str, Problem]]:
    every = [path.stem for path in sorted(folder.glob("*.json"))] if folder else list(specs)
    for name in _chosen(every, only):
        try:
            problem = read_request((folder / f"{name}.json").read_bytes()).problem if folder else None
        except RequestError as error:
            raise click.ClickException(f"{name}: {error.faults[0].path}: {error.faults[0].message}") from None
        yield name, problem or _generated(specs[name])


def _generated(spec: Spec) -> Problem:
    return read_request(json.dumps(generate(spec).request).encode()).problem


def _cbc_runs(problem: Problem, times: Sequence[float]) -> list[Measurement]:
    runs: list[Measurement] = []
    for seconds in times:
        proven = runs and runs[-1].last.status == "optimal"
        runs.append(
            runs[-1] if proven else measure(problem, "textbook CBC", Options(time_limit_seconds=seconds))
        )
    return runs


def _over(point: Point, base: Point) -> float | None:
    """Costs compare only between plans that meet all demand."""
    if {point.status, base.status} <= {"feasible", "optimal"} and point.cost is not None and base.cost:
        return point.cost / base.cost - 1
    return None


def _summary(title: str, ratios: dict[str, list[float]]) -> None:
    click.echo()
    _header(title, "Plants with both plans feasible", "Mean", "Least", "Most")
    for label, values in ratios.items():
        _row(label, str(len(values)), *(_percent(of(values) if values else None) for of in (fmean, min, max)))


def _cost(point: Point) -> str:
    return _number(point.cost) + ("" if point.status in (None, "feasible") else f" ({point.status})")


def _number(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}"


def _gap(point: Point) -> str:
    return "–" if point.bound is None or not point.cost else f"{max(0, 1 - point.bound / point.cost):.2%}"


def _percent(ratio: float | None) -> str:
    return "–" if ratio is None else f"{round(ratio, 4) + 0.0:+.2%}"


def _seconds(run: Measurement) -> str:
    return run.failure or f"{run.last.seconds:.2f}"


def _megabytes(run: Measurement) -> str:
    return f"{run.peak_bytes / 1e6:.0f}"


def _header(*titles: str) -> None:
    _row(*titles)
    _row(*("---" for _ in titles))


def _row(*cells: str) -> None:
    click.echo(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
