"""The master process: loads everything once, keeps the workers alive, and stops them in good order."""

import logging
import math
import signal
import socket
import time
from collections.abc import Callable
from dataclasses import dataclass

from gunicorn.arbiter import Arbiter

from lotplan.runtime.preparation import prepare
from lotplan.web.server.application import Application
from lotplan.web.service import Service

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Stopping:
    """Both count from SIGTERM."""

    drain_seconds: float  # the least that the port stays open
    grace_seconds: float  # until running solves must have answered


def bind(host: str, port: int) -> socket.socket:
    """Claim the address now, to fail early. Callers are let in once the solvers are loaded."""
    family, kind, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
    listener = socket.socket(family, kind)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if hasattr(socket, "TCP_DEFER_ACCEPT"):
            # Browsers open connections that they may never use. Until one speaks, it gets no worker.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_DEFER_ACCEPT, 600)
        listener.bind(address)
    except OSError:
        listener.close()
        raise
    return listener


def run_server(
    listener: socket.socket, service: Service, stopping: Stopping, on_ready: Callable[[], None]
) -> None:
    """Serve until a signal ends the process."""
    prepare()
    Master(Application(listener.detach(), service, on_ready), stopping).run()


class Master(Arbiter):
    """gunicorn has no hook for stopping. On SIGTERM it closes the port, so /readyz could not say 503."""

    def __init__(self, app: Application, stopping: Stopping) -> None:
        self._stopping, self._open_until = stopping, math.inf
        super().__init__(app)

    def spawn_workers(self) -> None:
        """Without gunicorn's pause after each worker: they have nothing to load."""
        for _ in range(self.num_workers - len(self.WORKERS)):
            self.spawn_worker()

    def kill_worker(self, pid: int, sig: int) -> None:
        if sig == signal.SIGTERM and pid in self.WORKERS:
            self.WORKERS[pid].dismiss()
        super().kill_worker(pid, sig)

    def wait_for_signals(self, timeout: float = 1.0) -> list[int]:
        """A stopping server answers for as long as it works.

        A busy worker would keep the port open anyway, and new callers would wait at it unheard.
        """
        service = self.app.service
        if time.monotonic() >= self._open_until and service.is_idle():
            raise StopIteration  # how gunicorn leaves its loop
        return super().wait_for_signals(0.05 if service.is_stopping else timeout)

    def handle_term(self) -> None:
        self._begin_to_stop(self._stopping)

    def handle_int(self) -> None:
        self._begin_to_stop(Stopping(0, 0))

    def handle_hup(self) -> None:
        """There is nothing to reload, and gunicorn would cut running solves short for it."""

    def handle_usr2(self) -> None:
        """gunicorn would start a second master, with slots of its own."""

    def _begin_to_stop(self, stopping: Stopping) -> None:
        log.info("stopping", extra={"fields": {"grace_seconds": stopping.grace_seconds}})
        self.app.service.stop(stopping.grace_seconds)
        self._open_until = min(self._open_until, time.monotonic() + stopping.drain_seconds)
