"""The request, files and options that a command is given."""

import json
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from lotplan.cli.exits import BAD_INPUT, CommandError, reporting_faults
from lotplan.examples import example_names, example_request
from lotplan.reading.errors import nearest
from lotplan.reading.json_text import parse_json
from lotplan.reading.limits import MAX_BODY_BYTES
from lotplan.reading.request import Upload
from lotplan.reading.schemas.parts import orders_in
from lotplan.reading.tables.options import ORDER_PARTS

Command = Callable[..., Any]

_PARTS = {
    "demand": "What customers want",
    "forecast": "A forecast, which the demand consumes",
    "opening_stock": "Stock at the start",
    "receipts": "What is under way",
    "firm_orders": "Orders that the plan must contain",
    "warm_start": "Orders to start from, such as last night's plan",
    "previous_orders": "The plan that people are working to",
    "orders": "The plan to price",
}


@dataclass(frozen=True)
class Submission:
    """What would be posted to a route."""

    document: Any
    files: Mapping[str, Upload]

    @property
    def body(self) -> bytes:
        return json.dumps(self.document, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")

    def with_option(self, name: str, value: Any) -> "Submission":
        """`name` may lead into an object, as reading.date_order does."""
        return Submission(_with(self.document, ["options", *name.split(".")], value), self.files)


def with_options(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


request_options = with_options(
    *(
        click.option(f"--{part.replace('_', '-')}", metavar="FILE", help=f"{about}: CSV, xlsx or JSON.")
        for part, about in _PARTS.items()
    ),
    click.option("--time-limit", type=float, metavar="SECONDS", help="For the whole plan.  [default: 30]"),
    click.option("--gap", type=float, help="Stop once the cost is proven within this share of the least."),
    click.option("--pegging", is_flag=True, default=None, help="List the end demand that each order serves."),
    click.option(
        "--frozen-periods", type=int, metavar="COUNT", help="Keep the previous orders of the first periods."
    ),
    click.option(
        "--stability", type=float, metavar="SHARE", help="What fewer changes may cost.  [default: 0.01]"
    ),
    click.option("--details/--no-details", default=None, help="List every warning.  [default: details]"),
    click.option(
        "--option",
        "further",
        multiple=True,
        metavar="NAME=VALUE",
        help="Any other of the request's options, such as z=0.3 or reading.date_order=dmy.",
    ),
)
"""A command that has these passes them on to `load_submission`."""


def load_submission(
    source: str,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    pegging: bool | None = None,
    frozen_periods: int | None = None,
    stability: float | None = None,
    details: bool | None = None,
    further: tuple[str, ...] = (),
    **paths: str | None,
) -> Submission:
    """`source` is a file, - for standard input, or the name of an example."""
    document, files = parse_json(_read_source(source)), {}
    for part, path in paths.items():
        if path is not None and Path(path).suffix.lower() == ".json":
            steps = ["options", part] if part == "warm_start" else [part]
            document = _with(document, steps, _part_in_json(part, path))
            if part == "receipts" and isinstance(document, dict):
                document.pop("numbered_receipts", None)  # those of the receipts that were replaced
        elif path is not None:
            files[part] = Upload(click.format_filename(path, shorten=True), _read(path))
    submission = Submission(document, files)
    flags = {
        "time_limit_seconds": time_limit,
        "gap": gap,
        "pegging": pegging or None,
        "frozen_periods": frozen_periods,
        "stability": stability,
        "details": details,
    }
    for name, value in [
        *map(_named_value, further),
        *(flag for flag in flags.items() if flag[1] is not None),
    ]:
        submission = submission.with_option(name, value)
    return submission


def _read_source(source: str) -> bytes:
    if source == "-":
        return sys.stdin.buffer.read(MAX_BODY_BYTES + 1)
    if Path(source).suffix.lower() in (".csv", ".xlsx"):
        raise CommandError(
            "The request is a JSON file with the plant; start from `lotplan example`. A table such as "
            f"{source} goes after --demand, --opening-stock or --orders.",
            BAD_INPUT,
        )
    if source.isascii() and not any(mark in source for mark in "./\\") and not Path(source[:200]).exists():
        if source in example_names():
            return example_request(source).encode()
        match = nearest(source, example_names())
        raise CommandError(
            f"{source} is neither a file nor an example; the nearest example is {match}.", BAD_INPUT
        )
    return _read(source)


def _read(path: str) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_BODY_BYTES + 1)
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.", BAD_INPUT) from None
    if len(content) > MAX_BODY_BYTES:
        raise CommandError(f"{path} is over the limit of {MAX_BODY_BYTES >> 20} MB.", BAD_INPUT)
    return content


def _part_in_json(part: str, path: str) -> Any:
    """The field as a request would hold it."""
    with reporting_faults(path):
        value = parse_json(_read(path))
    return orders_in(value) if part in ORDER_PARTS else value


def _named_value(option: str) -> tuple[str, Any]:
    name, equals, text = option.removeprefix("options.").partition("=")
    if not (name and equals) or name.count(".") > 8:
        raise click.BadParameter(f"{option!r} is not NAME=VALUE.", param_hint="--option")
    if not name.startswith("reading.") or text.startswith("["):  # a sheet may be called 2027
        with suppress(ValueError, RecursionError):
            return name, json.loads(text)
    return name, text


def _with(holder: Any, steps: list[str], value: Any) -> Any:
    """A copy with the value at that place. What is no object stays as it is, for the reader to refuse."""
    if not steps:
        return value
    if not isinstance(holder, dict):
        return holder
    inner = holder.get(steps[0])
    return holder | {steps[0]: _with({} if inner is None else inner, steps[1:], value)}
