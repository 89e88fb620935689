"""`lotplan plan`, `what-if`, `cost`, `validate` and `example`."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import click

from lotplan.cli.exits import UNFINISHED, VIOLATIONS, CommandError, reporting_faults
from lotplan.cli.inputs import Command, Submission, load_submission, request_options, with_options
from lotplan.cli.outputs import WRITERS, Output, OutputFile, Writers, save
from lotplan.cli.questions import settled
from lotplan.cli.runners import Runner, choose_runner, server_options
from lotplan.cli.summary import plan_summary, validation_summary
from lotplan.cli.terminal import printable, progress_line
from lotplan.cli.what_if_summary import what_if_summary
from lotplan.domain import METHODS
from lotplan.examples import example_names, example_request
from lotplan.reading.request import read_request
from lotplan.reading.schemas.containers import member
from lotplan.writing.answer import Answer
from lotplan.writing.plant_workbook import write_plant
from lotplan.writing.tables.what_if_workbook import write_what_if
from lotplan.writing.validation import validation_answer

_REQUEST = (
    "REQUEST is a folder, workbook or zip of the plant's tables, a JSON file, - for standard input, or the "
    "name of an example."
)
_EXITS = f"{_REQUEST}\n\nExit codes: 0 done, 1 failed, 2 bad input, 3 violations, 4 an unfinished plan."
_UNFINISHED = {
    "no_time": "The time limit left the search no time to work on this plan; raise --time-limit.",
    "solver_failure": "A solver failed, so this plan may be far dearer than usual.",
}
_WHAT_IF_WRITERS: Writers = {".json": WRITERS[".json"], ".xlsx": lambda output: write_what_if(output.answer)}
_VALIDATION_WRITERS: Writers = {
    ".json": WRITERS[".json"],
    ".xlsx": lambda output: write_plant(output.answer),
}


def _route_options(*extensions: str) -> Callable[[Command], Command]:
    return with_options(
        click.argument("request"),
        request_options,
        click.option(
            "--output",
            "-o",
            "outputs",
            type=OutputFile(*extensions),
            multiple=True,
            help=f"Save the answer as {', '.join(extensions)}; may be repeated.",
        ),
        click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON, not its summary."),
        server_options,
    )


@click.command(epilog=_EXITS)
@click.option("--method", type=click.Choice(METHODS), help="By default the request's own, or else search.")
@_route_options(*WRITERS)
@click.option(
    "--progress/--no-progress", default=None, help="Show time, cost and bound.  [default: on a terminal]"
)
def plan(method: str | None, progress: bool | None, **chosen: Any) -> None:
    """Plan what to buy and make. Ctrl-C gives the best plan so far."""

    def ask(runner: Runner, submission: Submission) -> Answer:
        with progress_line(progress) as show:
            own = member(submission.document, "options", "method")
            return runner.plan(submission, method or (own if own in METHODS else None), show)

    _run(ask, plan_summary, **chosen)


@click.command(epilog=_REQUEST)
@click.option("--scenarios", metavar="FILE", help="A JSON list of scenarios, in place of the request's own.")
@click.option(
    "--enquiry",
    type=(str, str, float),
    multiple=True,
    metavar="ITEM WHEN QUANTITY",
    help="Ask when this could ship, wanted on a date or in a period. May be repeated.",
)
@click.option("--method", type=click.Choice(METHODS), help="By default the request's own, or else search.")
@_route_options(*_WHAT_IF_WRITERS)
def what_if(enquiry: tuple[tuple[str, str, float], ...], method: str | None, **chosen: Any) -> None:
    """Plan scenarios beside the request. Without any, each bottleneck gets a tenth more."""

    def ask(runner: Runner, submission: Submission) -> Answer:
        if enquiry:
            rows = [{"item": item, "period": when, "quantity": units} for item, when, units in enquiry]
            submission = submission.with_setting({"scenarios": [{"name": "enquiry", "enquiry": rows}]})
        with progress_line() as show:
            return runner.what_if(submission.with_option("method", method) if method else submission, show)

    _run(ask, what_if_summary, _WHAT_IF_WRITERS, **chosen)


@click.command(epilog=_EXITS)
@_route_options(*WRITERS)
def cost(**chosen: Any) -> None:
    """Price and check a plan: --orders, or the request's own."""

    def ask(runner: Runner, submission: Submission) -> Answer:
        document = submission.document
        if not chosen["orders"] and isinstance(document, dict) and "orders" not in document:
            raise click.UsageError("There is no plan to price; give one with --orders.")
        return runner.cost(submission)

    _run(ask, plan_summary, **chosen)


@click.command(epilog=_REQUEST)
@_route_options(*_VALIDATION_WRITERS)
def validate(**chosen: Any) -> None:
    """Check a request and show how it was read. As .xlsx, it is a workbook to edit and plan from."""

    def ask(runner: Runner, submission: Submission) -> Answer:
        has_workbook = any(path.suffix.lower() == ".xlsx" for path in chosen["outputs"])
        return runner.validate(submission.with_option("terms", True) if has_workbook else submission)

    _run(ask, validation_summary, _VALIDATION_WRITERS, **chosen)


@click.command()
@click.argument("name", type=click.Choice(example_names()), metavar="[NAME]", required=False)
@click.option(
    "--output", "-o", type=OutputFile(".json", ".xlsx"), help="Save it as .json, or as a workbook to edit."
)
def example(name: str | None, output: Path | None) -> None:
    """Print an example request to start from, or list the examples."""
    if name is None and output:
        raise click.UsageError(f"Name the example to save: {', '.join(example_names())}.")
    if name is None:
        click.echo("\n".join(example_names()))
    elif output:
        if output.exists():  # by now it may hold the user's own plant
            raise click.BadParameter(
                f"{output} exists; remove it or choose another name.", param_hint="--output"
            )
        content = example_request(name).encode()
        if output.suffix.lower() == ".xlsx":
            request = read_request(content)
            content = write_plant(validation_answer(request) | {"terms": request.terms})
        save(output, content)
    else:
        click.echo(example_request(name).encode(), nl=False)


def _run(
    ask: Callable[[Runner, Submission], Answer],
    summarise: Callable[[Answer], Iterable[str]],
    writers: Writers = WRITERS,
    *,
    request: str,
    outputs: tuple[Path, ...],
    as_json: bool,
    url: str | None,
    api_key: str | None,
    retries: int | None,
    **inputs: Any,
) -> None:
    title = "The request" if request == "-" else click.format_filename(Path(request).name or request)
    with reporting_faults(title):
        runner, submission = choose_runner(url, api_key, retries), load_submission(request, **inputs)
        for source in submission.inputs:
            if os.path.realpath(source) in map(os.path.realpath, outputs):
                message = f"it would overwrite {source}; choose another name."
                raise click.BadParameter(message, param_hint="--output")
        answer, submission = settled(partial(ask, runner), submission, is_remote=url is not None)
    output = Output(answer, title, member(submission.document, "options", "list") or "orders")
    unfinished = _UNFINISHED.get(member(answer, "solver", "stop_reason"))
    for path in () if unfinished else outputs:  # an import job would take it for a usual plan
        save(path, writers[path.suffix.lower()](output))
    if as_json:
        click.echo(WRITERS[".json"](output), nl=False)
    else:
        click.echo("\n".join(map(printable, summarise(answer))))
        if outputs and not unfinished:
            click.echo("\nSaved " + printable(", ".join(map(click.format_filename, outputs))))
        elif answer.get("orders") and not outputs:
            click.echo("\nFor the orders themselves, add --output plan.xlsx (or .csv, .json, .html).")
    if unfinished:
        raise CommandError(unfinished + " It was not saved." * bool(outputs), UNFINISHED)
    if answer.get("violations"):
        raise SystemExit(VIOLATIONS)
