"""What the requests of one server share."""

import mmap

from flask import current_app

from lotplan.web.cores import usable_cores
from lotplan.web.keys import KeyRing
from lotplan.web.metrics import Metrics
from lotplan.web.problems import refusal
from lotplan.web.settings import Settings
from lotplan.web.slots import Slots


class Service:
    """Made before the workers are forked."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.keys = KeyRing(settings.api_keys, settings.api_keys_file)
        self.slots = Slots(settings.slots, settings.places, usable_cores())
        self.metrics = Metrics(self.slots, settings.slots)
        self._server_stops = mmap.mmap(-1, 1)  # a byte that all workers see
        self._worker_stops = False

    def stop_server(self) -> None:
        self._server_stops[0] = 1

    def stop_worker(self) -> None:
        self._worker_stops = True

    @property
    def is_stopping(self) -> bool:
        return self._worker_stops or bool(self._server_stops[0])

    def refuse_if_stopping(self) -> None:
        if self.is_stopping:
            raise refusal(503, "stopping", "The server is stopping. Try again, or try another replica.")


def current_service() -> Service:
    return current_app.extensions["lotplan"]
