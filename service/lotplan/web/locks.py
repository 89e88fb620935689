"""Locks for processes that are forked later, which a killed holder cannot leak.

Each is a POSIX lock on a nameless file. The kernel drops a process's locks when it dies, and its children do
not inherit them. They do not keep one process's threads apart, so each has a mutex too.
"""

import fcntl
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Lock:
    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 - open for as long as the server runs
        self._mutex = threading.Lock()

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._mutex:
            fcntl.lockf(self._file, fcntl.LOCK_EX)
            try:
                yield
            finally:
                fcntl.lockf(self._file, fcntl.LOCK_UN)


class Tokens:
    """A counting semaphore: each token is one byte of the file."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 - open for as long as the server runs
        self._mine: set[int] = set()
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
