"""`lotplan compare`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from lotplan.cli.exits import INTERRUPTED, CommandError, reporting_faults
from lotplan.cli.inputs import ABOUT_REQUEST, Submission, load_submission, request_options
from lotplan.cli.outputs import OutputFile, save
from lotplan.cli.questions import settled
from lotplan.cli.runners import Runner, choose_runner, server_options
from lotplan.cli.summaries.comparison import overview, period_tables, side_by_side
from lotplan.cli.terminal import progress_line, say
from lotplan.examples import example_names
from lotplan.writing.answer import Answer
from lotplan.writing.formats import COST, HEURISTIC, OPTIMAL, VALIDATE
from lotplan.writing.report import write_comparison

_METHODS = ("lot_for_lot", "epq", "search", "optimal")


@click.command(
    epilog=f"Each {ABOUT_REQUEST} The time limit is for each method on each request. "
    "Ctrl-C shows what has been compared so far."
)
@click.argument("requests", nargs=-1, metavar="REQUEST...")
@click.option("--paper", is_flag=True, help="Add the seven experiments of Elimam and Udayabhanu.")
@request_options
@click.option("--output", "-o", type=OutputFile(".html"), help="Save the comparison as one .html file.")
@server_options
def compare(
    requests: tuple[str, ...],
    paper: bool,
    output: Path | None,
    url: str | None,
    api_key: str | None,
    retries: int | None,
    **inputs: Any,
) -> None:
    """Set the methods, and your own --orders, side by side."""
    experiments = [name for name in example_names() if paper and name.startswith("battery-")]
    sources = list(dict.fromkeys([*requests, *experiments]))
    if not sources:
        raise click.UsageError("Name at least one REQUEST, or give --paper.")
    runner = choose_runner(url, api_key, retries)

    # A fault in the last request should not show only after the others have been solved.
    checked = {}
    for name, source in zip(_names(sources), sources, strict=True):
        with reporting_faults(name):
            checked[name] = settled(
                partial(_ask, runner, VALIDATE), load_submission(source, **inputs), is_remote=url is not None
            )

    compared: dict[str, dict[str, Answer]] = {}
    for name, (validation, submission) in checked.items():
        with reporting_faults(name):
            compared[name] = answers = _answers(runner, submission, "orders" in validation["problem"])
        say(*side_by_side(name, answers))
        if any(map(_was_interrupted, answers.values())):
            break
    say(*(period_tables(answers) if len(compared) == 1 else overview(compared)))
    if output:
        save(output, write_comparison(compared))
    if any(map(_was_interrupted, answers.values())):
        raise CommandError("Interrupted: the comparison is not complete.", INTERRUPTED)


def _names(sources: Sequence[str]) -> list[str]:
    """File names, with their folders only where that is needed to tell them apart."""
    short = [click.format_filename(source, shorten=True) for source in sources]
    return short if len(set(short)) == len(short) else [click.format_filename(source) for source in sources]


def _answers(runner: Runner, submission: Submission, has_orders: bool) -> dict[str, Answer]:
    asked = _without(submission, "orders")
    answers: dict[str, Answer] = {}
    for method in _METHODS:
        if method == "optimal":  # with a short limit it could otherwise end above the search
            asked = _without(asked, "warm_start").with_option("warm_start", answers["search"]["orders"])
        route = OPTIMAL if method == "optimal" else HEURISTIC
        answers[method] = _ask(runner, route, asked.with_option("method", method))
        if _was_interrupted(answers[method]):
            break
    return answers | ({"own": _ask(runner, COST, submission)} if has_orders else {})


def _ask(runner: Runner, route: str, submission: Submission) -> Answer:
    with progress_line() as show:
        return runner(route, submission, show)


def _without(submission: Submission, part: str) -> Submission:
    return Submission(
        {field: value for field, value in submission.document.items() if field != part},
        {name: upload for name, upload in submission.files.items() if name != part},
    )


def _was_interrupted(answer: Answer) -> bool:
    return answer.get("solver", {}).get("stop_reason") == "interrupted"
