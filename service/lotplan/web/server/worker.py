"""A worker process: one request at a time, so that a solve forks safely and shares no interpreter."""

import json
import logging
import signal
import socket
import uuid
from contextlib import suppress
from types import FrameType
from typing import Any

from gunicorn import util
from gunicorn.http.errors import LimitRequestHeaders, LimitRequestLine, ParseException
from gunicorn.workers.sync import SyncWorker

from lotplan.reading.limits import MAX_BODY_BYTES
from lotplan.web.problems import PROBLEM_JSON, as_refusal, describe, refusal

IDLE_SECONDS = 10  # a caller that sends nothing for this long loses its connection
SEND_SECONDS = 120  # for a whole answer
LINGER_SECONDS = 5

log = logging.getLogger(__name__)


class Worker(SyncWorker):
    seat = 0  # the master gives a dead worker's seat to its successor
    wsgi: Any

    def init_signals(self) -> None:
        super().init_signals()
        signal.signal(signal.SIGINT, self.handle_exit)  # Ctrl-C reaches every process of the server

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        super().handle_exit(sig, frame)
        self.app.service.stop_worker()

    def run(self) -> None:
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
        if isinstance(exc, ParseException):
            status = {LimitRequestLine: 414, LimitRequestHeaders: 431}.get(type(exc), 400)
            error = refusal(status, "bad_request", f"This is not a valid HTTP request: {exc}")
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
