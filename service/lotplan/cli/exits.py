"""How a command ends."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import click

from lotplan.cli.terminal import printable
from lotplan.reading.errors import RequestError

FAILURE = 1  # the server could not be reached or refused the key, or a file could not be written
BAD_INPUT = 2  # as click exits for a wrong command line
VIOLATIONS = 3
INTERRUPTED = 130

_HINTS = {
    "/plant": "Here, a single table of demand goes after --demand, beside the plant.",
    "/periods.*": "Here, give the horizon like this: --start 2027-01-04 --count 12 --length week",
    "/plant/defaults/holding_rate": "Here, give it like this: --holding-rate 25%",
}


class CommandError(click.ClickException):
    def __init__(self, message: str, exit_code: int = FAILURE) -> None:
        super().__init__("\n".join(map(printable, message.split("\n"))))
        self.exit_code = exit_code  # type: ignore[misc]


@contextmanager
def reporting_faults(name: str) -> Iterator[None]:
    """Ends the command with every fault of the request that is called `name`, or quietly after Ctrl-C."""
    try:
        yield
    except RequestError as error:
        lines = [f"  {printable(f.path)}: {f.message}" if f.path else f"  {f.message}" for f in error.faults]
        count = "1 fault" if len(lines) == 1 else f"{len(lines)} faults"
        if any("options." in fault.message for fault in error.faults):
            lines.append("Set options.NAME in the request, or here with --option NAME=VALUE.")
        missing = [fault.path for fault in error.faults if fault.code in ("missing_field", "no_tables")]
        lines += [hint for path, hint in _HINTS.items() if any(re.fullmatch(path, own) for own in missing)]
        raise CommandError("\n".join([f"{name} has {count}.", *lines]), BAD_INPUT) from None
    except KeyboardInterrupt:
        raise CommandError("Interrupted before there was a plan.", INTERRUPTED) from None
