"""What an operator may set. Each setting is a flag of `lotplan serve` and an environment variable."""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from lotplan.web.cores import usable_cores

MOST_SLOTS = 256  # the master holds a file open for each worker, and the usual limit is 1,024
LARGE_QUEUE_LENGTH = 2  # large requests to /cost and /validate that may wait
QUICK_WORKERS = 3  # never held by a solve or a large request, so that health and metrics stay quick
TIMEOUT_MARGIN_SECONDS = 30


class Seconds(click.FloatRange):
    name = "seconds"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        seconds = super().convert(value, param, ctx)
        if math.isnan(seconds):  # it passes every comparison with the range
            self.fail(f"{value} is not a number of seconds.", param, ctx)
        return seconds


def setting(flag: str, **details: Any) -> click.Option:
    variable = "LOTPLAN_" + flag.removeprefix("--").replace("-", "_").upper()
    return click.Option([flag], envvar=variable, show_envvar=True, **{"show_default": True, **details})


OPTIONS = (
    setting(
        "--slots",
        type=click.IntRange(1, MOST_SLOTS),
        default=lambda: min(usable_cores(), MOST_SLOTS),
        show_default="the cores that this process may use",
        help="Solves that may run at once.",
    ),
    setting(
        "--queue-length",
        type=click.IntRange(0, 512),
        show_default="twice the slots",
        help="Further planning requests that may wait for a slot.",
    ),
    setting(
        "--queue-seconds",
        type=Seconds(0, 86_400),
        default=5,
        help="The longest wait for a slot. No request waits for more than half of its own time limit.",
    ),
    setting(
        "--max-time-limit",
        type=Seconds(0, 86_400, min_open=True),
        default=600,
        help="A longer time_limit_seconds is cut to this, with a warning.",
    ),
    setting(
        "--solver-memory-mb",
        type=click.IntRange(1, 2**30),
        default=2048,
        help="Memory that each solver process may allocate.",
    ),
    setting(
        "--api-keys-file",
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        help="A file with one name:key on each line; changes apply at once. "
        "Keys can also be given in LOTPLAN_API_KEYS, separated by commas.",
    ),
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    slots: int
    queue_length: int | None
    queue_seconds: float
    max_time_limit: float
    solver_memory_mb: int
    api_keys_file: Path | None

    @classmethod
    def from_environment(cls) -> "Settings":
        try:
            return cls(**click.Command(None, params=list(OPTIONS)).make_context("lotplan", []).params)
        except click.BadParameter as error:
            raise ValueError(error.format_message()) from None

    @property
    def api_keys(self) -> str:
        """Not a flag: any user of the machine can read a command line."""
        return os.environ.get("LOTPLAN_API_KEYS", "")

    @property
    def places(self) -> int:
        """Planning requests in the server at once, solving or waiting."""
        return self.slots + (2 * self.slots if self.queue_length is None else self.queue_length)

    @property
    def large_checks(self) -> int:
        """Large requests that /cost and /validate work on at once."""
        return math.ceil(self.slots / 2)

    @property
    def workers(self) -> int:
        return self.places + self.large_checks + LARGE_QUEUE_LENGTH + QUICK_WORKERS

    @property
    def worker_timeout(self) -> int:
        return math.ceil(self.max_time_limit) + TIMEOUT_MARGIN_SECONDS
