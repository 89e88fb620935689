"""The master process: loads everything once, keeps the workers alive, and stops them in good order."""

import gc
import logging
import os
import shutil
import signal
import socket
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter
from prometheus_client import values

from lotplan import __version__
from lotplan.running.solve import prepare
from lotplan.web.app import build_app
from lotplan.web.logs import LOG_CONFIG
from lotplan.web.server.worker import Worker
from lotplan.web.service import Service
from lotplan.web.settings import TIMEOUT_MARGIN_SECONDS, Settings

log = logging.getLogger(__name__)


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
    listener: socket.socket, settings: Settings, drain_seconds: float, on_ready: Callable[[], None]
) -> None:
    """Serve until a signal ends the process."""
    prepare()  # first, so that a signal during the long compilation finds nothing to clean up
    with _metrics_folder():
        Master(Application(listener.detach(), settings, on_ready), drain_seconds).run()


@contextmanager
def _metrics_folder() -> Iterator[None]:
    master = os.getpid()
    folder = os.environ["PROMETHEUS_MULTIPROC_DIR"] = tempfile.mkdtemp(prefix="lotplan-metrics-")
    try:
        yield
    finally:
        if os.getpid() == master:  # workers leave through here too
            shutil.rmtree(folder, ignore_errors=True)


class Application(BaseApplication):
    def __init__(self, descriptor: int, settings: Settings, on_ready: Callable[[], None]) -> None:
        self._descriptor, self._on_ready = descriptor, on_ready
        # Metric files go by seat, not by pid: a new worker counts on in those of the dead one.
        self._seat = "master"
        values.ValueClass = values.MultiProcessValue(lambda: self._seat)
        self.service = Service(settings)
        super().__init__()

    def load_config(self) -> None:
        config = {
            "bind": f"fd://{self._descriptor}",
            "worker_class": Worker,
            "workers": self.service.settings.workers,
            "timeout": self.service.settings.worker_timeout,
            "graceful_timeout": TIMEOUT_MARGIN_SECONDS,
            "preload_app": True,
            "control_socket_disable": True,
            "logconfig_dict": LOG_CONFIG,
            "when_ready": self._when_ready,
            "pre_fork": self._choose_seat,
            "post_fork": self._take_seat,
            "child_exit": self._count_death,
        }
        for name, value in config.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        logging.captureWarnings(True)
        app = build_app(self.service)
        gc.freeze()  # or each worker's collector would touch, and so copy, all that was loaded
        return app

    def _when_ready(self, master: Arbiter) -> None:
        fields = {"version": __version__, "slots": self.service.settings.slots, "workers": master.num_workers}
        log.info("started", extra={"fields": fields})
        self._on_ready()

    def _choose_seat(self, master: Arbiter, worker: Worker) -> None:
        taken = {other.seat for other in master.WORKERS.values()}
        worker.seat = next(seat for seat in count() if seat not in taken)

    def _take_seat(self, _master: Arbiter, worker: Worker) -> None:
        self._seat = str(worker.seat)
        self.service.metrics.open_files()

    def _count_death(self, _master: Arbiter, _worker: Worker) -> None:
        if not self.service.is_stopping:
            self.service.metrics.count_worker_death()


class Master(Arbiter):
    def __init__(self, app: Application, drain_seconds: float) -> None:
        self._drain_seconds = drain_seconds
        super().__init__(app)

    def spawn_workers(self) -> None:
        """Without gunicorn's pause after each worker: they have nothing to load."""
        for _ in range(self.num_workers - len(self.WORKERS)):
            self.spawn_worker()

    def handle_term(self) -> None:
        """Solves answer at once, but the port stays open while load balancers learn from /readyz."""
        log.info("stopping")
        self.app.service.stop_server()
        until = time.monotonic() + self._drain_seconds
        while (left := until - time.monotonic()) > 0:
            if signal.SIGINT in self.wait_for_signals(timeout=left):
                break
        super().handle_term()

    def handle_int(self) -> None:
        self._drain_seconds = 0
        self.handle_term()

    def handle_hup(self) -> None:
        """There is nothing to reload, and gunicorn would cut running solves short for it."""

    def handle_usr2(self) -> None:
        """gunicorn would start a second master, with slots of its own."""
