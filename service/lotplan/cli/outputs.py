"""Writes answers to files, in the format that each file's extension names."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from lotplan.cli.exits import CommandError
from lotplan.reading.json_text import readable_json
from lotplan.writing import tables
from lotplan.writing.answer import Answer
from lotplan.writing.report import write_report

WRITERS: Mapping[str, Callable[[str, Answer], bytes]] = {
    ".json": lambda title, answer: (readable_json(answer) + "\n").encode(),
    ".csv": lambda title, answer: tables.write_csv(answer),
    ".xlsx": lambda title, answer: tables.write_xlsx(answer),
    ".html": lambda title, answer: write_report({title: answer}),
}


class OutputFile(click.ParamType):
    """Checked before the solve, so that a mistyped name does not cost a plan."""

    name = "file"

    def __init__(self, *extensions: str) -> None:
        self.extensions = extensions

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = Path(value)
        if path.suffix.lower() not in self.extensions:
            self.fail(f"{str(value)!r} must end in {' or '.join(self.extensions)}.")
        if os.path.isdir(path) or not os.access(path.parent, os.W_OK):  # noqa: PTH112 (never raises)
            self.fail(f"{str(value)!r} cannot be written; check that its folder exists and is writable.")
        return path


def save(path: Path, content: bytes) -> None:
    """Whole or not at all: an import job that watches the folder must never see half a plan."""
    target = path.resolve()
    draft = target.with_name(f".lotplan-{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        raise CommandError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        if draft.exists():
            draft.unlink()
