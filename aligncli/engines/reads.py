"""Fits short reads in long references by their pieces. docs/method.md says why that is exact."""

import math
import threading
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from aligncli import _core
from aligncli.engines.models import Models
from aligncli.result.path import Path

_USES_BEFORE_INDEX = 2  # an index takes about as long as this many scans
_SHARE = 3  # references take at most this part of the memory
_AMPLE_BYTES, _AMPLE_BYTES_PER_LETTER = 256 << 20, 6


class Prepared:
    def __init__(self, codes: bytes) -> None:
        self.codes, self.native = codes, _core.Reference(codes)
        self.uses, self.indexed = 0, False


class Shelf:
    """The references of recent reads, encoded, and indexed once they have had a few. Threads may share one."""

    def __init__(self, encode: Callable[[str], bytes]) -> None:
        self._encode, self._lock = encode, threading.Lock()
        self._held: dict[str, Prepared] = {}
        self.bytes = 0

    def get(self, letters: str, reads: int, memory: int) -> Prepared:
        room = min(memory // _SHARE, max(_AMPLE_BYTES, _AMPLE_BYTES_PER_LETTER * len(letters)))
        with self._lock:
            if (reference := self._held.get(letters)) is None:
                if self.bytes + len(letters) > room:
                    self._held, self.bytes = {}, 0
                reference = self._held[letters] = Prepared(self._encode(letters))
                self.bytes += len(letters)
            reference.uses += reads
            if not reference.indexed and reference.uses > _USES_BEFORE_INDEX:
                needed = reference.native.index_bytes
                if self.bytes + needed <= room:
                    reference.native.index()
                    reference.indexed, self.bytes = True, self.bytes + needed
        return reference

    def clear(self) -> None:
        with self._lock:
            self._held, self.bytes = {}, 0


class Attempt(NamedTuple):
    settled: bool  # if so and there is no path, nothing reaches the floor
    path: Path | None
    visited: float  # cells


def floor_of(merit: Fraction | None, models: Models) -> int:
    """No lower score can be printed as this merit or a better one."""
    if merit is None:
        return _core.UNREACHABLE
    costs = models.costs
    slack = 0 if costs.exact else Fraction(1, 10**4) + abs(merit) / 10**9
    return min(max(math.floor((merit - slack) * costs.unit), _core.UNREACHABLE), -_core.UNREACHABLE // 8)


def fit_strands(
    models: Models, reference: Prepared, reads: Sequence[bytes], floor: int, work: float, job: _core.Job
) -> list[Attempt]:
    """The wrong strand comes from nowhere, so it is only shown to fall short of the right one."""
    attempts = [Attempt(False, None, 0.0)] * len(reads)
    floors: list[int | None] = [None] * len(reads)
    for k in [*range(len(reads))] * 2:
        if attempts[k].settled or floors[k] == floor:
            continue
        settled, fields, visited = models.fitting.fit(reference.native, reads[k], floor, work, job)
        path = Path(*fields) if fields else None
        attempts[k], floors[k] = Attempt(settled, path, attempts[k].visited + visited), floor
        if path and len(reads) > 1:
            floor = max(floor, floor_of(Fraction(path.score, models.costs.unit), models))
    return attempts
