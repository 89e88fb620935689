"""Asks a running lotplan service. A plan is a job there, so a dropped connection costs nothing."""

import json
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import click
import httpx
from socksio import SOCKSError
from werkzeug.http import parse_date

from lotplan.cli.exits import BAD_INPUT, UNFINISHED, CommandError
from lotplan.cli.http_client import client_for
from lotplan.cli.inputs import Submission
from lotplan.cli.interrupt import on_first_interrupt
from lotplan.reading.errors import Fault, RequestError
from lotplan.reading.schemas.containers import member
from lotplan.reading.tables.files.opening import each_file
from lotplan.runtime.control import Progress
from lotplan.writing.answer import Answer
from lotplan.writing.formats import SOLVING_ROUTES

PATIENCE_SECONDS = 900  # longer than the longest solve that a server allows by default
RETRIES = 5
_USUAL_WAIT = 5
_FIRST_POLL, _LONGEST_POLL = 0.05, 1
_BUSY = (429, 502, 503, 504)

OnProgress = Callable[[Progress], None]


class _TryAgainError(Exception):
    def __init__(self, reason: str, seconds: float = 1) -> None:
        super().__init__(reason)
        self.seconds = seconds


class _BusyError(_TryAgainError):
    """The server has done no work on the request."""


class _NotFoundError(CommandError):
    pass


class Server:
    def __init__(self, url: str, api_key: str | None, retries: int | None) -> None:
        try:
            address = httpx.URL(url)
        except (httpx.InvalidURL, UnicodeError):
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise CommandError(f"--url is {url!r}; write it like http://127.0.0.1:8000.", BAD_INPUT)
        key = (api_key or "").strip()
        if not (key.isascii() and key.isprintable()):
            raise CommandError("The API key holds characters that no key has.", BAD_INPUT)
        self._client = client_for(address, {"X-API-Key": key} if key else {})
        self._name = address.netloc.decode()  # without any password that the URL holds
        self._retries, self._was_there = retries, False

    def answer(self, route: str, submission: Submission, on_progress: OnProgress) -> Answer:
        """A server without a job store answers at once, as a stream, whose heartbeat keeps the line open."""
        form, stream = _form(submission), {"Accept": "application/x-ndjson"}
        if route not in SOLVING_ROUTES:
            return self._as_answer(self._call("POST", route, files=form))
        as_job = {"Prefer": "respond-async", "Idempotency-Key": str(uuid.uuid4())}
        reply = self._call("POST", route, files=form, headers=stream | as_job)
        if isinstance(member(reply, "id"), str):
            with suppress(_NotFoundError):
                return self._collect(reply, on_progress)
            click.echo(
                f"{self._name} has lost the job; do its replicas share a --job-store? Asking again.", err=True
            )
            reply = self._call("POST", route, files=form, headers=stream)
        return self._as_answer(reply)

    def _collect(self, job: Any, on_progress: OnProgress) -> Answer:
        path, pause, shown, has_asked_to_stop = f"jobs/{job['id']}", _FIRST_POLL, None, False
        with on_first_interrupt() as was_interrupted:
            while member(job, "state") in ("queued", "running"):
                if job["cost"] is not None and shown != (job["cost"], job["lower_bound"]):
                    shown = job["cost"], job["lower_bound"]
                    on_progress(Progress(*(job[field] for field in Progress.__match_args__)))
                time.sleep(pause := min(1.3 * pause, _LONGEST_POLL))
                if was_interrupted() and not has_asked_to_stop:
                    job, has_asked_to_stop = self._call("DELETE", path, params={"keep": "true"}), True
                else:
                    job = self._call("GET", path)
        if was_interrupted() and member(job, "state") == "cancelled":
            raise KeyboardInterrupt
        if member(job, "stop_reason") == "interrupted" and not was_interrupted():
            raise CommandError(f"Somebody stopped the job on {self._name} before its end.", UNFINISHED)
        return self._as_answer(self._call("GET", f"{path}/answer"))

    def _as_answer(self, reply: Any) -> Answer:
        if member(reply, "format_version") is None:
            raise CommandError(f"What {self._name} sent is no lotplan answer; check --url.")
        return reply

    def _call(self, method: str, path: str, **details: Any) -> Any:
        """Every call may safely be repeated: a job has its idempotency key, and the rest keeps nothing."""
        failures, patience = 0, time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                return self._call_once(method, path, **details)
            except _TryAgainError as error:
                self._was_there = True
                if isinstance(error, _BusyError) and self._retries is None:
                    gives_up = time.monotonic() > patience
                else:
                    failures += 1
                    gives_up = failures > (RETRIES if self._retries is None else self._retries)
                    patience = time.monotonic() + PATIENCE_SECONDS
                if gives_up:
                    raise CommandError(f"{self._name} {error}. Try again later.") from None
                click.echo(f"{self._name} {error}; asking again in {error.seconds:g} s.", err=True)
                time.sleep(error.seconds)

    def _call_once(self, method: str, path: str, **details: Any) -> Any:
        try:
            response = self._client.request(method, path, **details)
        except (httpx.ReadError, httpx.WriteError, httpx.RemoteProtocolError, httpx.ReadTimeout):
            raise _TryAgainError("broke off") from None
        except (httpx.HTTPError, SOCKSError) as error:
            if self._was_there and isinstance(error, httpx.TransportError):
                raise _BusyError("is not back yet", _USUAL_WAIT) from None
            raise CommandError(
                f"No answer from {self._name}: {error}. Is the service running there?"
            ) from None
        self._was_there = True
        is_stream = response.headers.get("Content-Type") == "application/x-ndjson"
        try:
            reply = json.loads(
                response.content.rstrip().rpartition(b"\n")[2] if is_stream else response.content
            )
        except ValueError:
            reply = None
        if not response.is_success:
            raise self._refusal(response, reply)
        return self._end_of_stream(reply) if is_stream else reply

    def _end_of_stream(self, line: Any) -> Any:
        if member(line, "problem"):
            raise CommandError(f"{self._name} failed: {member(line, 'problem', 'detail')}")
        if not member(line, "answer"):
            raise _TryAgainError("broke off")
        if member(line, "answer", "solver", "stop_reason") == "interrupted":
            raise _TryAgainError("cut the plan short as it stopped")
        return line["answer"]

    def _refusal(self, response: httpx.Response, problem: Any) -> Exception:
        status = response.status_code
        if status in _BUSY:
            seconds = _retry_after(response.headers.get("Retry-After", ""))
            return _BusyError("is busy" if status in (429, 503) else f"answered {status}", seconds)
        try:
            faults = list(map(Fault.from_json, problem["errors"]))
        except (KeyError, TypeError):
            faults = []
        if faults and status in (400, 413, 415, 422):
            return RequestError(status, faults)
        remedy = "Set LOTPLAN_API_KEY or --api-key to one of its keys." if status == 401 else "Check --url."
        cause = faults[0].message if faults and status != 401 else remedy
        kind = _NotFoundError if status == 404 else CommandError
        return kind(f"{self._name} answered {status} {response.reason_phrase}. {cause}")


def _form(submission: Submission) -> list[tuple[str, Any]]:
    files = [(part, tuple(file)) for part, given in submission.files.items() for file in each_file(given)]
    return [("request", ("request.json", submission.body, "application/json")), *files]


def _retry_after(header: str) -> float:
    """Seconds, from a number of them or a date."""
    if header.isascii() and header.isdecimal():
        seconds = float(header)
    else:
        seconds = round(date.timestamp() - time.time()) if (date := parse_date(header)) else _USUAL_WAIT
    return min(max(seconds, 1), PATIENCE_SECONDS)
