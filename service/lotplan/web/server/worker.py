"""A worker process: one request at a time, so that a solve forks safely and shares no interpreter."""

import json
import logging
import mmap
import resource
import signal
import socket
import sys
import uuid
from contextlib import suppress
from types import FrameType
from typing import Any

from gunicorn import util
from gunicorn.http import errors
from gunicorn.workers.sync import SyncWorker

from lotplan.reading.limits import MAX_BODY_BYTES
from lotplan.web.problems import PROBLEM_JSON, as_refusal, describe, refusal

IDLE_SECONDS = 10  # a caller that sends nothing for this long loses its connection
SEND_SECONDS = 120  # for a whole answer
LINGER_SECONDS = 5
MOST_GROWTH_BYTES = 100 * 2**20
STATUSES = {
    errors.LimitRequestLine: 414,
    errors.ExpectationFailed: 417,
    errors.LimitRequestHeaders: 431,
    errors.UnsupportedTransferCoding: 501,
}

log = logging.getLogger(__name__)


class Worker(SyncWorker):
    """It leaves when it is dismissed, and not for a signal, which may have been sent to the whole group."""

    wsgi: Any

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._dismissed = mmap.mmap(-1, 1)  # a byte that the master shares

    def dismiss(self) -> None:
        self._dismissed[0] = 1

    @property
    def is_dismissed(self) -> bool:
        return bool(self._dismissed[0])

    def init_signals(self) -> None:
        super().init_signals()
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, self.handle_exit)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """The signal has woken the worker, which is all that it does."""

    def accept(self, listener: Any) -> None:
        if not self.is_dismissed:
            super().accept(listener)
        # Python keeps much of what a large request took, and a fresh worker costs only a fork.
        if _peak_memory() > self._first_memory + MOST_GROWTH_BYTES:
            self.dismiss()
        self.alive = not self.is_dismissed

    def run(self) -> None:
        self._first_memory = _peak_memory()
        self.timeout = 1  # between looks at the master: an orphan would keep the port
        super().run()

    def handle(self, listener: Any, client: socket.socket, addr: Any) -> None:
        client.settimeout(IDLE_SECONDS)
        super().handle(listener, client, addr)

    def load_wsgi(self) -> None:
        super().load_wsgi()
        app = self.wsgi

        def with_time_to_send(environ: dict[str, Any], start_response: Any) -> Any:
            body = app(environ, start_response)
            environ["gunicorn.socket"].settimeout(SEND_SECONDS)
            return body

        self.wsgi = with_time_to_send

    def handle_request(self, listener: Any, req: Any, client: socket.socket, addr: Any) -> None:
        super().handle_request(listener, req, client, addr)
        # Closing on unread data resets the connection, and a caller that is still sending would never
        # see its 401 or 413. gunicorn itself reads on for only 64 kB.
        util.close_graceful(client, timeout=LINGER_SECONDS, max_drain=32 * MAX_BODY_BYTES)

    def handle_error(self, req: Any, client: socket.socket, addr: Any, exc: Exception) -> None:
        """gunicorn's own reply is HTML, and its log line quotes the faulty header, which may hold a key."""
        request_id = uuid.uuid4().hex
        if isinstance(exc, errors.ParseException):
            status = STATUSES.get(type(exc), 400)
            error = refusal(status, "bad_request", f"This HTTP request cannot be served: {exc}")
            fields = {"request_id": request_id, "status": status, "errors": [type(exc).__name__]}
            log.info("bad HTTP request", extra={"fields": fields})
        else:
            error = as_refusal(exc)
        problem = describe(error, request_id)
        body = json.dumps(problem)
        head = [
            f"HTTP/1.1 {error.status} {problem['title']}",
            "Connection: close",
            f"Content-Type: {PROBLEM_JSON}",
            f"Content-Length: {len(body)}",
            f"X-Request-ID: {request_id}",
        ]
        with suppress(OSError):
            client.sendall("\r\n".join([*head, "", body]).encode())


def _peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
