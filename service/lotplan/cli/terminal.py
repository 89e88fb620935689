"""Text for a terminal: safe to print, in columns, and with a line of progress."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import click

from lotplan.runtime.control import Progress


def printable(text: str) -> str:
    """With control characters spelled out, so that a caller's text cannot steer the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def say(*lines: str, err: bool = False) -> None:
    click.echo("\n".join(map(printable, lines)), err=err)


def columns(rows: Sequence[Sequence[str]], text_columns: int = 1) -> list[str]:
    """The first columns are aligned to the left and the others, which hold numbers, to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if at < text_columns else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


@contextmanager
def progress_line(wanted: bool | None = None) -> Iterator[Callable[[Progress], None]]:
    """On standard error: one line that is rewritten on a terminal, and by default nothing elsewhere."""
    is_terminal = sys.stderr.isatty()
    is_shown = is_terminal if wanted is None else wanted

    def show(progress: Progress) -> None:
        bound = "-" if progress.lower_bound is None else f"{progress.lower_bound:,.2f}"
        status = printable(progress.status)
        line = f"{progress.seconds:6.1f} s  {status}  cost {progress.cost:,.2f}  bound {bound}"
        if is_shown:
            click.echo(f"\r{line}\x1b[K" if is_terminal else line, nl=not is_terminal, err=True)

    try:
        yield show
    finally:
        if is_shown and is_terminal:
            click.echo("\r\x1b[K", nl=False, err=True)
