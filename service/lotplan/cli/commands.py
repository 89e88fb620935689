"""`lotplan plan`, `what-if`, `cost`, `validate` and `example`."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from lotplan.cli.exits import UNFINISHED, VIOLATIONS, CommandError, reporting_faults
from lotplan.cli.inputs import (
    ABOUT_REQUEST,
    Command,
    Submission,
    load_submission,
    request_options,
    with_options,
)
from lotplan.cli.outputs import OutputFile, save
from lotplan.cli.questions import settled
from lotplan.cli.runners import choose_runner, server_options
from lotplan.cli.summaries.plan import plan_summary
from lotplan.cli.summaries.validation import validation_summary
from lotplan.cli.summaries.what_if import what_if_summary
from lotplan.cli.terminal import progress_line, say
from lotplan.domain import METHODS
from lotplan.examples import example_names, example_request
from lotplan.reading.json_text import readable_json
from lotplan.reading.request import read_request
from lotplan.reading.schemas.containers import member
from lotplan.writing.answer import Answer
from lotplan.writing.formats import COST, HEURISTIC, OPTIMAL, VALIDATE, WHAT_IF, formats_of
from lotplan.writing.plant_workbook import write_plant
from lotplan.writing.report import write_report
from lotplan.writing.validation import validation_answer

_EXITS = f"{ABOUT_REQUEST}\n\nExit codes: 0 done, 1 failed, 2 bad input, 3 violations, 4 an unfinished plan."
_UNFINISHED = {
    "no_time": "The time limit left the search no time to work on this plan; raise --time-limit.",
    "solver_failure": "A solver failed, so this plan may be far dearer than usual.",
}
_METHOD = click.option(
    "--method", type=click.Choice(METHODS), help="By default the request's own, or else search."
)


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
@_METHOD
@_route_options(*formats_of(HEURISTIC), ".html")
@click.option(
    "--progress/--no-progress", default=None, help="Show time, cost and bound.  [default: on a terminal]"
)
def plan(**chosen: Any) -> None:
    """Plan what to buy and make. Ctrl-C gives the best plan so far."""
    _run(HEURISTIC, plan_summary, **chosen)


@click.command(epilog=ABOUT_REQUEST)
@click.option("--scenarios", metavar="FILE", help="A JSON list of scenarios, in place of the request's own.")
@click.option(
    "--enquiry",
    type=(str, str, float),
    multiple=True,
    metavar="ITEM WHEN QUANTITY",
    help="Ask when this could ship, wanted on a date or in a period. May be repeated.",
)
@_METHOD
@_route_options(*formats_of(WHAT_IF))
def what_if(enquiry: tuple[tuple[str, str, float], ...], **chosen: Any) -> None:
    """Plan scenarios beside the request. Without any, each bottleneck gets a tenth more."""
    rows = [{"item": item, "period": when, "quantity": units} for item, when, units in enquiry]
    further = {"scenarios": [{"name": "enquiry", "enquiry": rows}]}
    _run(WHAT_IF, what_if_summary, lambda own: own.with_setting(further) if rows else own, **chosen)


@click.command(epilog=_EXITS)
@_route_options(*formats_of(COST), ".html")
def cost(**chosen: Any) -> None:
    """Price and check a plan: --orders, or the request's own."""

    def checked(submission: Submission) -> Submission:
        document = submission.document
        if not chosen["orders"] and isinstance(document, dict) and "orders" not in document:
            raise click.UsageError("There is no plan to price; give one with --orders.")
        return submission

    _run(COST, plan_summary, checked, **chosen)


@click.command(epilog=ABOUT_REQUEST)
@_route_options(*formats_of(VALIDATE))
def validate(**chosen: Any) -> None:
    """Check a request and show how it was read. As .xlsx, it is a workbook to edit and plan from."""
    has_workbook = any(path.suffix.lower() == ".xlsx" for path in chosen["outputs"])
    _run(
        VALIDATE,
        validation_summary,
        lambda own: own.with_option("terms", True) if has_workbook else own,
        **chosen,
    )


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
            content = write_plant(validation_answer(read_request(content), with_terms=True))
        save(output, content)
    else:
        click.echo(example_request(name).encode(), nl=False)


def _run(
    route: str,
    summarise: Callable[[Answer], Iterable[str]],
    amend: Callable[[Submission], Submission] = lambda submission: submission,
    *,
    request: str,
    outputs: tuple[Path, ...],
    as_json: bool,
    url: str | None,
    api_key: str | None,
    retries: int | None,
    progress: bool | None = None,
    **inputs: Any,
) -> None:
    """Asks a route, or /plan/optimal where that is the request's method, and saves and shows the answer."""

    def ask(sent: Submission) -> Answer:
        is_optimal = route == HEURISTIC and sent.option("method") == "optimal"
        with progress_line(progress) as show:
            return runner(OPTIMAL if is_optimal else route, sent, show)

    title = "The request" if request == "-" else click.format_filename(Path(request).name or request)
    with reporting_faults(title):
        runner = choose_runner(url, api_key, retries)
        submission = amend(load_submission(request, **inputs))
        for source in submission.inputs:
            if os.path.realpath(source) in map(os.path.realpath, outputs):
                message = f"it would overwrite {source}; choose another name."
                raise click.BadParameter(message, param_hint="--output")
        answer, submission = settled(ask, submission, is_remote=url is not None)
        has_csv = any(path.suffix.lower() == ".csv" for path in outputs)
        formats = formats_of(route, (has_csv and submission.option("list")) or "orders")
    writers = {extension: form.write for extension, form in formats.items()} | {
        ".json": lambda answer: (readable_json(answer) + "\n").encode(),
        ".html": lambda answer: write_report({title: answer}),
    }
    unfinished = _UNFINISHED.get(member(answer, "solver", "stop_reason"))
    for path in () if unfinished else outputs:  # an import job would take it for a usual plan
        save(path, writers[path.suffix.lower()](answer))
    if as_json:
        click.echo(writers[".json"](answer), nl=False)
    else:
        say(*summarise(answer))
        if outputs and not unfinished:
            say("", "Saved " + ", ".join(map(click.format_filename, outputs)))
        elif answer.get("orders") and not outputs:
            click.echo("\nFor the orders themselves, add --output plan.xlsx (or .csv, .json, .html).")
    if unfinished:
        raise CommandError(unfinished + " It was not saved." * bool(outputs), UNFINISHED)
    if answer.get("violations"):
        raise SystemExit(VIOLATIONS)
