"""Finds the best local alignment of a protein in long DNA again and again, as pairs are banned.

The DNA is cut into overlapping sections, and a ban sends only its own to be aligned again. See docs/methods/hits.md.
"""

import heapq
import math
from fractions import Fraction

from aligncli import _core
from aligncli.engines.problem import Goal
from aligncli.result.aligned import Aligned
from aligncli.result.window import Window
from aligncli.strategies.strand_view import StrandView

OVERLAPS_PER_SECTION = 12


class Sections:
    def __init__(self, view: StrandView, line: Window, reach: int) -> None:
        """No alignment that scores above 0 may span more than `reach` bases of the `line`."""
        self._view, step = view, OVERLAPS_PER_SECTION * reach
        self._windows = [
            line.along_a(max(start - reach, line.a_start), min(start + step, line.a_end))
            for start in range(line.a_start, line.a_end, step)
        ]
        self._ranks = [(-math.inf, k) for k in range(len(self._windows))]  # a heap, in which a tie goes to the first
        self._stale = set(range(len(self._windows)))  # the sections whose rank is only a bound

    @classmethod
    def if_worthwhile(cls, view: StrandView, line: Window) -> "Sections | None":
        reach = view.reach()
        return cls(view, line, reach) if reach and line.lengths[0] > 2 * OVERLAPS_PER_SECTION * reach else None

    def ban(self, latest: _core.Bans) -> None:
        """Take note of pairs that have been added to the view's bans."""
        self._stale.update(k for k, window in enumerate(self._windows) if latest.within(*window))

    def best(self, floor: Fraction | None) -> Aligned | None:
        """Return the best alignment that is left, or None if it is proved to be below the merit `floor`."""
        while self._ranks and (k := self._ranks[0][1]) in self._stale:
            self._stale.remove(k)
            heapq.heappop(self._ranks)
            if found := self._view.solve(self._windows[k], Goal(trace=False, cutoff=floor)):
                heapq.heappush(self._ranks, (-found.merit, k))
        return self._view.solve(self._windows[self._ranks[0][1]]) if self._ranks else None
