"""Bounds the solves and the large requests of the whole server, across its worker processes."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from lotplan.web.locks import Tokens

POLL_SECONDS = 0.01


class OverloadedError(Exception):
    """No place or slot came free."""


@contextmanager
def one_of(tokens: Tokens, until: float = 0, give_up: Callable[[], bool] = lambda: False) -> Iterator[None]:
    """Hold a token, waiting for it up to `until` on the clock of time.monotonic()."""
    while (token := tokens.take()) is None:
        if time.monotonic() > until or give_up():
            raise OverloadedError
        time.sleep(POLL_SECONDS)
    try:
        yield
    finally:
        tokens.give_back(token)


class Slots:
    """A request takes a place on arrival, then a slot to work in, and may borrow an idle core."""

    def __init__(self, slots: int, places: int, cores: int = 0) -> None:
        self._places, self._slots, self._loans = Tokens(places), Tokens(slots), Tokens(cores)

    def in_use(self) -> int:
        return self._slots.count_taken()

    def is_empty(self) -> bool:
        return not self._places.count_taken()

    def place(self) -> AbstractContextManager[None]:
        return one_of(self._places)

    @contextmanager
    def slot(self, until: float, give_up: Callable[[], bool]) -> Iterator[Callable[[], bool]]:
        """Wait for a slot. Yields a function that says whether this solve may use a second core now."""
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

        with one_of(self._slots, max(until, time.monotonic() + 2 * POLL_SECONDS), give_up):
            try:
                yield has_spare_core
            finally:
                if loan is not None:
                    self._loans.give_back(loan)
