"""Bounds the solves of the whole server, across its worker processes."""

import fcntl
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

POLL_SECONDS = 0.01


class OverloadedError(Exception):
    """No place or slot came free."""


class Tokens:
    """A counting semaphore for processes forked after it was made, which a killed holder cannot leak.

    Each token is a POSIX lock on one byte of a nameless file. The kernel drops a process's locks when it
    dies, and its children do not inherit them.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 - open for as long as the server runs
        self._mine: set[int] = set()  # POSIX locks do not keep one process's threads apart
        self._mutex = threading.Lock()

    def take(self, among_first: int | None = None) -> int | None:
        with self._mutex:
            for token in range(self.count if among_first is None else among_first):
                if token not in self._mine and self._lock(token, fcntl.LOCK_EX):
                    self._mine.add(token)
                    return token
        return None

    def give_back(self, token: int) -> None:
        with self._mutex:
            self._lock(token, fcntl.LOCK_UN)
            self._mine.remove(token)

    def count_taken(self) -> int:
        """Counting holds each free token for an instant, so a `take` that fails should be tried again."""
        free = 0
        with self._mutex:
            for token in range(self.count):
                if token not in self._mine and self._lock(token, fcntl.LOCK_SH):
                    self._lock(token, fcntl.LOCK_UN)
                    free += 1
        return self.count - free

    def _lock(self, token: int, mode: int) -> bool:
        try:
            fcntl.lockf(self._file, mode if mode == fcntl.LOCK_UN else mode | fcntl.LOCK_NB, 1, token)
        except (BlockingIOError, PermissionError):
            return False
        return True


class Slots:
    """A planning request takes a place on arrival, then a slot to solve in, and may borrow an idle core."""

    def __init__(self, slots: int, places: int, cores: int) -> None:
        self._places, self._slots, self._loans = Tokens(places), Tokens(slots), Tokens(cores)

    def in_use(self) -> int:
        return self._slots.count_taken()

    @contextmanager
    def place(self) -> Iterator[None]:
        place = self._places.take()
        if place is None:
            raise OverloadedError
        try:
            yield
        finally:
            self._places.give_back(place)

    @contextmanager
    def slot(self, until: float, give_up: Callable[[], bool]) -> Iterator[Callable[[], bool]]:
        """Wait for a slot. Yields a function that says whether this solve may use a second core now."""
        until = max(until, time.monotonic() + 2 * POLL_SECONDS)
        while (slot := self._slots.take()) is None:
            if time.monotonic() > until or give_up():
                raise OverloadedError
            time.sleep(POLL_SECONDS)
        loan: int | None = None

        def has_spare_core() -> bool:
            # Loans never stand in the way of a slot: with n idle cores only the first n loans are good,
            # so a new solve starts at once and the holder of the last loan steps back when it next asks.
            nonlocal loan
            idle = self._loans.count - self.in_use()
            if loan is not None and loan >= idle:
                self._loans.give_back(loan)
                loan = None
            if loan is None:
                loan = self._loans.take(among_first=idle)
            return loan is not None

        try:
            yield has_spare_core
        finally:
            if loan is not None:
                self._loans.give_back(loan)
            self._slots.give_back(slot)
