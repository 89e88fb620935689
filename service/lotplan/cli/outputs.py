"""The files of --output."""

import os
import secrets
import shutil
import stat
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from lotplan.cli.exits import CommandError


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
    """Write a file whole or not at all, so that an import job never sees half a plan."""
    target = path.resolve()
    draft = target.with_name(f".lotplan-{secrets.token_hex(8)}.part")
    try:
        # Private from the start: permissions are checked only when a file is opened.
        draft.touch(0o600 if target.exists() else 0o666, exist_ok=False)
        draft.write_bytes(content)
        if target.exists():
            _copy_access(target, draft)
        draft.replace(target)
    except OSError as error:
        raise CommandError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)


def _copy_access(old: Path, new: Path) -> None:
    """Give a file the owner, group, mode and access list of the one that it replaces."""
    was = old.stat()
    if hasattr(os, "chown"):
        for owner in (-1, was.st_uid):
            with suppress(OSError):
                os.chown(new, owner, was.st_gid)
    shutil.copystat(old, new)
    os.utime(new)
    if new.stat().st_gid != was.st_gid:
        new.chmod(was.st_mode & ~stat.S_IRWXG)  # those rights were another group's
