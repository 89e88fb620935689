"""Named numbers that all of a server's processes share."""

import json
import mmap
import struct
from collections.abc import Mapping

from lotplan.web.locks import Lock

Key = tuple[str, ...]

_SIZE = 16 * 2**20  # for over 100,000 numbers; only the pages in use take memory
_LENGTH = struct.Struct("I")
_NUMBER = struct.Struct("d")


class Tally:
    """Made before the workers are forked. It has no file that could be cleaned away or fill a disk.

    The memory holds one record after another: a key's length, the key, and its number.
    """

    def __init__(self) -> None:
        self._memory, self._lock = mmap.mmap(-1, _SIZE), Lock()
        self._offsets: dict[Key, int] = {}  # of the numbers that this process has seen
        self._end = 0

    def add(self, amounts: Mapping[Key, float]) -> None:
        with self._lock.held():
            for key, amount in amounts.items():
                offset = self._offset(key)
                self._write(offset, self._read(offset) + amount)

    def set(self, numbers: Mapping[Key, float]) -> None:
        with self._lock.held():
            for key, number in numbers.items():
                self._write(self._offset(key), number)

    def numbers(self) -> dict[Key, float]:
        with self._lock.held():
            self._catch_up()
            return {key: self._read(offset) for key, offset in self._offsets.items()}

    def _offset(self, key: Key) -> int:
        self._catch_up()
        if key not in self._offsets:
            name, start = json.dumps(key).encode(), self._end + _LENGTH.size
            record = name + bytes(_NUMBER.size + _LENGTH.size)  # 0, and the end of the records
            self._memory[start : start + len(record)] = record
            # Last, so that a process that is killed here leaves no half of a record.
            self._memory[self._end : start] = _LENGTH.pack(len(name))
            self._catch_up()
        return self._offsets[key]

    def _catch_up(self) -> None:
        while length := _LENGTH.unpack_from(self._memory, self._end)[0]:
            start = self._end + _LENGTH.size
            self._offsets[tuple(json.loads(self._memory[start : start + length]))] = start + length
            self._end = start + length + _NUMBER.size

    def _read(self, offset: int) -> float:
        return _NUMBER.unpack_from(self._memory, offset)[0]

    def _write(self, offset: int, number: float) -> None:
        self._memory[offset : offset + _NUMBER.size] = _NUMBER.pack(number)
