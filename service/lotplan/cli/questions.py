"""Settles a request's questions on a terminal, and saves the answers for the next run."""

import json
import sys
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, TypeVar

import click

from lotplan.cli.inputs import Submission, figure, read_document
from lotplan.cli.outputs import save
from lotplan.cli.terminal import printable, say
from lotplan.reading.errors import Fault, RequestError
from lotplan.reading.json_text import readable_json
from lotplan.reading.questions import merged
from lotplan.reading.schemas.containers import member

_Result = TypeVar("_Result")

_TEXTS = ("time_zone", "system", "sheet", "columns")  # below these keys a blank is no number


def settled(
    call: Callable[[Submission], _Result], submission: Submission, *, is_remote: bool
) -> tuple[_Result, Submission]:
    """The result of a call, and the submission that gave it once its questions were answered.

    Tables without a horizon are planned from today.
    """
    while True:
        try:
            sent = submission.for_server() if is_remote else submission
            return call(sent), sent
        except RequestError as error:
            if submission.files and _lacks_start(error, submission):
                submission = submission.with_setting({"periods": {"start": date.today().isoformat()}})
            elif all(fault.choices for fault in error.faults) and _has_terminal():
                submission = _answered(submission, error.faults)
            else:
                raise


def _lacks_start(error: RequestError, submission: Submission) -> bool:
    missing = {fault.path for fault in error.faults if fault.code == "missing_field"}
    return bool(missing & {"/periods", "/periods/start"}) and not member(
        submission.document, "periods", "start"
    )


def _has_terminal() -> bool:
    return sys.stdin.isatty() and sys.stderr.isatty()


def _answered(submission: Submission, questions: Sequence[Fault]) -> Submission:
    for number, question in enumerate(questions, 1):
        say("", f"Question {number} of {len(questions)}. {question.message}", err=True)
        setting = _ask(question)
        submission = submission.with_setting(setting)
        _keep(submission, setting)  # at once, so that Ctrl-C loses no answer
    return submission


def _ask(question: Fault) -> Any:
    for number, choice in enumerate(question.choices, 1):
        say(f"  {number}. {choice.label}", err=True)
    number = click.prompt("Choose", type=click.IntRange(1, len(question.choices)), default=1, err=True)
    return _filled(question.choices[number - 1].setting)


def _filled(setting: Any, name: str = "", is_text: bool = False) -> Any:
    """A setting with the user's figure in place of its null."""
    if isinstance(setting, dict):
        return {key: _filled(value, key, is_text or key in _TEXTS) for key, value in setting.items()}
    if isinstance(setting, list):
        return [_filled(value, name, is_text) for value in setting]
    if setting is None:
        return click.prompt(printable(name), value_proc=str.strip if is_text else figure, err=True)
    return setting


def _keep(submission: Submission, setting: Any) -> None:
    path = submission.request_file
    saved = read_document(str(path)) if path and path.exists() else {}
    # A horizon from the flags or from today must move on with the nights.
    if path is None or ("periods" in setting and not member(saved, "periods")):
        say(f"For this run only: {json.dumps(setting, ensure_ascii=False)}", err=True)
    else:
        save(path, (readable_json(merged(saved, setting)) + "\n").encode())
        say(f"Saved in {click.format_filename(path)}.", err=True)
