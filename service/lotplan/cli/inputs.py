"""The request, files and options that a command is given."""

import json
import math
import os
import sys
from collections.abc import Callable, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import click

from lotplan.cli.exits import BAD_INPUT, CommandError, reporting_faults
from lotplan.cli.plant_files import BUNDLES, open_plant, request_beside, without_unread
from lotplan.domain.options import LISTS, Options
from lotplan.examples import example_names, example_request
from lotplan.reading.errors import nearest
from lotplan.reading.json_text import parse_json
from lotplan.reading.limits import MAX_BODY_BYTES
from lotplan.reading.questions import merged
from lotplan.reading.request import Upload, read_request
from lotplan.reading.schemas.containers import member
from lotplan.reading.schemas.parts import orders_in
from lotplan.reading.settling.details import BESIDE
from lotplan.reading.tables.files.opening import File, Files, together
from lotplan.reading.tables.options import BUNDLE, ORDER_PARTS

Command = Callable[..., Any]

ABOUT_REQUEST = (
    "REQUEST is a folder, workbook or zip of the plant's tables, a JSON file, - for standard input, or the "
    "name of an example."
)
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
_TABLES = {
    "items": "The plant's items",
    "bom": "Their bills of materials",
    "routing": "Their operations",
    "resources": "The work centres",
    "suppliers": "Suppliers and their prices",
    "exceptions": "The work centres' other hours on some days",
    "lanes": "What may be shipped between sites",
}
_FIELDS = {
    **{name: ["periods", name] for name in ("start", "count", "length")},
    **{
        name: ["plant", "defaults", name]
        for name in ("holding_rate", "backlog_rate", "order_cost", "setup_cost", "whole_units")
    },
    "holidays": ["plant", "calendar", "holidays"],
    "time_limit": ["options", "time_limit_seconds"],
    **{
        name: ["options", name]
        for name in ("method", "gap", "pegging", "frozen_periods", "stability", "details", "list")
    },
}
"""Where the value of each flag goes."""


@dataclass(frozen=True)
class Submission:
    """What would be posted to a route."""

    document: Any
    files: Mapping[str, File | Files]
    inputs: Set[Path] = frozenset()  # which no output may replace
    request_file: Path | None = None  # where answers to questions are kept; it need not exist yet
    folder: Upload | None = None  # the part `plant`, if that is a whole folder
    has_options_in_files: bool = False

    @property
    def body(self) -> bytes:
        return json.dumps(self.document, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")

    def option(self, name: str) -> Any:
        """As the service will read it, or None. Raises RequestError if the files must be read for it."""
        stated = member(self.document, "options", name)
        return getattr(self._options, name) if stated is None and self.has_options_in_files else stated

    @cached_property
    def _options(self) -> Options:
        return read_request(self.body, self.files).options

    def with_option(self, name: str, value: Any) -> "Submission":
        """`name` may lead into an object, as reading.date_order does."""
        return replace(self, document=_with(self.document, ["options", *name.split(".")], value))

    def with_setting(self, setting: Any) -> "Submission":
        """Objects merge field by field, and lists are joined."""
        return replace(self, document=merged(self.document, setting))

    def for_server(self) -> "Submission":
        """Without the files of a folder that hold no part, which are no business of a server's."""
        if self.folder is None:
            return self
        used = without_unread(self.folder, member(self.document, "options", "reading"))
        if used is not self.folder:
            read_request(self.body, self.files)  # asks here about those that may matter
        return replace(self, files={**self.files, BUNDLE: used}, folder=None)


def with_options(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def figure(text: str) -> float:
    """A typed number, which may be in per cent."""
    with suppress(ValueError):
        if math.isfinite(number := float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)):
            return int(number) if number.is_integer() else number
    raise click.BadParameter(f"{text!r} is no number such as 1200, 0.25 or 25%.")


def _listed(text: str) -> list[str]:
    return [value.strip() for value in text.split(",")]


request_options = with_options(
    *(
        click.option(
            f"--{part.replace('_', '-')}", metavar="FILE", multiple=True, help=f"{about}: CSV, xlsx or JSON."
        )
        for part, about in _PARTS.items()
    ),
    *(
        click.option(f"--{part}", metavar="FILE", multiple=True, help=f"{about}: CSV or xlsx.")
        for part, about in _TABLES.items()
    ),
    click.option(
        "--plant", metavar="PATH", help="A folder, workbook or zip of tables, beside a JSON request."
    ),
    click.option("--start", metavar="DATE", help="The first day of the horizon.  [for tables: today]"),
    click.option("--count", type=int, help="How many periods it has; without it, as far as the demand."),
    click.option("--length", type=click.Choice(("month", "week", "day")), help="How long each is."),
    click.option("--holidays", type=_listed, metavar="DATE,...", help="Days without work."),
    click.option(
        "--holding-rate", type=figure, metavar="SHARE", help="What stock costs a year, such as 25%."
    ),
    click.option("--backlog-rate", type=figure, metavar="SHARE", help="What late demand costs a year."),
    click.option("--order-cost", type=float, metavar="MONEY", help="Of an order, where no table gives it."),
    click.option("--setup-cost", type=float, metavar="MONEY", help="Of a run, where no table gives it."),
    click.option("--whole-units", type=_listed, metavar="UNIT,...", help="Units that are not split: EA."),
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
    click.option("--list", type=click.Choice(LISTS), help="What a .csv holds.  [default: orders]"),
    click.option(
        "--option",
        "further",
        multiple=True,
        metavar="NAME=VALUE",
        help="Any other of the request's options, such as z=0.3 or reading.date_order=dmy.",
    ),
)
"""A command that has these passes them on to `load_submission`."""


def load_submission(source: str, *, further: tuple[str, ...] = (), **flags: Any) -> Submission:
    """`source` is a request, - for standard input, the name of an example, or a plant's tables."""
    plant, request = flags.pop(BUNDLE, None), source
    request_file = Path(source) if os.path.isfile(source) else None  # noqa: PTH113 (never raises)
    if Path(source).suffix.lower() in BUNDLES or os.path.isdir(source):  # noqa: PTH112 (never raises)
        if plant:
            raise click.UsageError(f"Both {source} and --plant give the plant's tables; keep one.")
        plant, request_file = source, request_beside(source)
        request = str(request_file) if request_file.is_file() else ""
    document, files = read_document(request) if request else {}, {}
    inputs = {Path(request)} if request else set()
    for part in (*_PARTS, *_TABLES):
        if not (paths := flags.get(part)):
            continue
        if part not in ORDER_PARTS[1:]:  # a plan may replace the plan that it started from
            inputs.update(map(Path, paths))
        if part in _PARTS and any(Path(path).suffix.lower() == ".json" for path in paths):
            if paths[1:]:
                raise click.UsageError(f"A JSON file holds all of the {part}; give no other file with it.")
            steps = ["options", part] if part == "warm_start" else [part]
            document = _with(document, steps, _part_in_json(part, paths[0]))
            if isinstance(document, dict):
                document.pop(BESIDE.get(part), None)  # the numbers and dates of the rows that were replaced
        else:
            files[part] = together(
                [Upload(click.format_filename(own, shorten=True), _read(own)) for own in paths]
            )
    if path := flags.get("scenarios"):
        inputs.add(Path(path))
        document = _with(document, ["scenarios"], _part_in_json("scenarios", path))
    for name, value in map(_named_value, further):
        document = _with(document, ["options", *name.split(".")], value)
    for name, steps in _FIELDS.items():
        if flags.get(name) is not None:
            if steps[0] == "periods" and isinstance(member(document, "periods"), list):
                del document["periods"]
            document = _with(document, steps, flags[name])
    if not plant:
        return Submission(document, files, inputs, request_file)
    bundle, tables, has_options = open_plant(plant, member(document, "options", "reading"), _read)
    folder = bundle if Path(plant).is_dir() else None
    return Submission(document, files | {BUNDLE: bundle}, inputs | tables, request_file, folder, has_options)


def read_document(source: str) -> Any:
    return parse_json(_read_source(source))


def _read_source(source: str) -> bytes:
    if source == "-":
        return sys.stdin.buffer.read(MAX_BODY_BYTES + 1)
    if Path(source).suffix.lower() == ".csv":
        raise CommandError(
            "The request is a JSON file, or a folder, workbook or zip of tables; start from "
            f"`lotplan example`. A single table such as {source} goes after --demand or --orders.",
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
