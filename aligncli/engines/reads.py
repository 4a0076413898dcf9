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
_AMPLE_BYTES, _AMPLE_BYTES_PER_LETTER = 256 << 20, 7
_BLANK = bytes([_core.BLANK])  # the code of no letter, which scores 0 against all
_LEAST_MARGIN = 1024


class Prepared:
    """A reference, between two margins of blanks over which a read may hang."""

    def __init__(self, codes: bytes, margin: int) -> None:
        self.codes, self.margin = codes, margin
        self.native = _core.Reference(_BLANK * margin + codes + _BLANK * margin if margin else codes)
        self.uses, self.indexed = 0, False


class ReferenceCache:
    """The references of recent reads, encoded, and indexed once they have had a few. Threads may share one."""

    def __init__(self, encode: Callable[[str], bytes]) -> None:
        self._encode, self._lock = encode, threading.Lock()
        self._held: dict[tuple[str, int], Prepared] = {}
        self.bytes = 0

    def get(self, letters: str, margin: int, reads: int, memory: int) -> Prepared:
        room = min(memory // _SHARE, max(_AMPLE_BYTES, _AMPLE_BYTES_PER_LETTER * len(letters)))
        with self._lock:
            if (reference := self._held.get((letters, margin))) is None:
                size = 2 * (len(letters) + margin) if margin else len(letters)
                if self.bytes + size > room:
                    self._held, self.bytes = {}, 0
                reference = self._held[letters, margin] = Prepared(self._encode(letters), margin)
                self.bytes += size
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


def margin_for(read_length: int) -> int:
    """Return a margin that holds a whole read. There are few sizes, so that reads share a reference's index."""
    margin = _LEAST_MARGIN
    while margin < read_length:
        margin *= 8
    return margin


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
        path = Path(*fields).moved(-reference.margin, 0) if fields else None
        if path and reference.margin and not 0 < path.a_start <= path.a_end < len(reference.codes):
            settled, path = False, None  # the read hangs over an end of A, or may tie with one that does
        attempts[k], floors[k] = Attempt(settled, path, attempts[k].visited + visited), floor
        if path and len(reads) > 1:
            floor = max(floor, floor_of(Fraction(path.score, models.costs.unit), models))
    return attempts
