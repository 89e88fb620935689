"""What the requests of one server share."""

import math
import mmap
import time

from flask import current_app

from lotplan.web.cores import usable_cores
from lotplan.web.keys import KeyRing
from lotplan.web.locks import Tokens
from lotplan.web.metrics import Metrics
from lotplan.web.problems import refusal
from lotplan.web.settings import LARGE_QUEUE_LENGTH, Settings
from lotplan.web.slots import Slots


class Service:
    """Made before the workers are forked."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.keys = KeyRing(settings.api_keys, settings.api_keys_file)
        self.slots = Slots(settings.slots, settings.places, usable_cores())
        self.large_plans = Tokens(settings.slots)
        self.large_checks = Slots(settings.large_checks, settings.large_checks + LARGE_QUEUE_LENGTH)
        self.metrics = Metrics(self.slots, settings.slots, self.keys)
        self._answers_due = memoryview(mmap.mmap(-1, 8)).cast("d")  # a number that all workers see
        self._answers_due[0] = math.inf

    def stop(self, grace_seconds: float) -> None:
        """Take no more solves, and have those that run answer within so many seconds."""
        self._answers_due[0] = min(self.answers_due, time.monotonic() + grace_seconds)

    @property
    def answers_due(self) -> float:
        """On the clock of time.monotonic(); never, until the server stops."""
        return self._answers_due[0]

    @property
    def is_stopping(self) -> bool:
        return self.answers_due < math.inf

    def is_idle(self) -> bool:
        return self.slots.is_empty() and self.large_checks.is_empty()

    def refuse_if_stopping(self) -> None:
        if self.is_stopping:
            raise refusal(503, "stopping", "The server is stopping. Try again, or try another replica.")


def current_service() -> Service:
    return current_app.extensions["lotplan"]
