"""Keeps long references encoded and indexed, for the many reads that meet them."""

import threading
from collections.abc import Callable

from aligncli import _core

_USES_BEFORE_INDEX = 2  # an index takes about as long as this many scans
_SHARE = 3  # references take at most this part of the memory
_AMPLE_BYTES, _AMPLE_BYTES_PER_LETTER = 256 << 20, 7
_BLANK = bytes([_core.BLANK])  # the code of no letter, which scores 0 against all


class _Entry:
    def __init__(self, codes: bytes) -> None:
        self.reference, self.uses, self.indexed = _core.Reference(codes), 0, False


class ReferenceCache:
    """Threads may share one."""

    def __init__(self, encode: Callable[[str], bytes]) -> None:
        self._encode, self._lock = encode, threading.Lock()
        self._held: dict[tuple[str, int], _Entry] = {}
        self.bytes = 0

    def get(self, letters: str, margin: int, memory: int) -> _core.Reference:
        """Return the reference between two margins of blanks. It gets an index once it has been used a few times."""
        room = min(memory // _SHARE, max(_AMPLE_BYTES, _AMPLE_BYTES_PER_LETTER * len(letters)))
        with self._lock:
            if (entry := self._held.get((letters, margin))) is None:
                size, blanks = len(letters) + 2 * margin, _BLANK * margin
                if self.bytes + size > room:
                    self._held, self.bytes = {}, 0
                entry = self._held[letters, margin] = _Entry(blanks + self._encode(letters) + blanks)
                self.bytes += size
            entry.uses += 1
            if not entry.indexed and entry.uses > _USES_BEFORE_INDEX:
                needed = entry.reference.index_bytes
                if self.bytes + needed <= room:
                    entry.reference.index()
                    entry.indexed, self.bytes = True, self.bytes + needed
        return entry.reference

    def clear(self) -> None:
        with self._lock:
            self._held, self.bytes = {}, 0
