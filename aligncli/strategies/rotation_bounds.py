"""Finds a circle's best rotation by an upper bound for each rotation. docs/methods/circles.md has the argument.

It serves where B is unrelated to the circle or has junk at its ends, so that one bound for a whole range is too loose.
"""

import heapq
import math
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate

from aligncli import _core
from aligncli.engines.models import FINE
from aligncli.result.window import cut
from aligncli.scheme.ends import Ends
from aligncli.strategies.strand_view import StrandView

_FEW = 3  # rotations, which are aligned sooner than bounded again
_MOST_TIES = 24  # a bound that is not exact cannot dismiss rotations that tie, as those of a repeat do
_ROOM = 2**28  # of the scores in a pass
_STRETCH = 8  # the tilt is measured where A is longer and shorter by one part in so many
_ROUNDING = 1e-5  # more than a rounded cost can add to a merit

Ceilings = dict[int, float]  # for some rotations, an upper bound on the merit


class NoBound(Exception):
    """The scores are too large for a pass, memory is too short, or many rotations tie."""


class RotationBounds:
    def __init__(self, view: StrandView, merit_of: Callable[[int], float]) -> None:
        """`merit_of` aligns one rotation, which is named by its first letter's place in A."""
        self._view, self._merit_of, self._size = view, merit_of, len(view.a.letters)
        self._work, self._ends = view.work, view.scheme.ends
        self._b = view.scheme.encode(view.whole.parts(view.a, view.b)[1].letters)
        models = self._work.models(self._size, len(self._b))
        self._exact = models.costs.exact and bool(models.costs.pieces)
        if self._exact:
            self._model, self._unit = models.gotoh, float(models.costs.unit)
            self._matrix, pieces = models.costs.matrix, list(models.costs.pieces)
        else:
            bound, self._model = models.bound(FINE._replace(room=min(FINE.room, _ROOM >> len(self._b).bit_length())))
            self._unit, self._matrix, pieces = float(models.costs.unit * bound.scale), bound.matrix, bound.pieces
        self._slack = 0 if self._exact else _ROUNDING
        self._tilt = float(min(min(extend, opening + extend) for opening, extend in pieces))

    def fit_tilt(self) -> None:
        """Charge a later start what a letter of A is worth to an unrelated B, and not the cost of deleting it."""
        if self._ends.local or (self._ends.a_start and self._ends.a_end):
            return
        change = self._size // _STRETCH + 1
        scores = self._prefixes(self._letters(0, self._size + change), self._b, b_may_hang=False)
        self._tilt = (scores[self._size - change] - scores[-1]) / (2 * change)

    def best_through(self, i: int, j: int, known: int, merit: float) -> int:
        """Return the lowest best rotation, if some optimum of it pairs letters i and j, and the two before them.

        Otherwise return any. The rotation `known` has `merit`.
        """
        size, ends, arc = self._size, self._ends, self._letters(i, i + self._size)
        if size < 3:
            raise NoBound
        pairs = self._matrix[arc[-1]][self._b[j - 1]] + self._matrix[arc[0]][self._b[j]]
        at_first, heads = self._side(arc[-2:0:-1], self._b[: j - 1][::-1], ends.a_start, ends.b_start)
        at_last, tails = self._side(arc[1:-1], self._b[j + 1 :], ends.a_end, ends.b_end)
        ranks = []
        for after in range(size - 1):
            first, before = (i + 1 + after) % size, size - 2 - after
            score = heads[before] + tails[after]
            if first and (ends.local or (ends.a_start and ends.a_end)):  # else the rotation before is as good
                score = heads[before] + at_last[after]
                score = max(score, at_first[before] + tails[after]) if ends.b_start else score
            if (ceiling := self._ceiling(pairs + score)) >= merit - _ROUNDING and first != known:
                ranks.append((-ceiling, first))
        best = (-merit, known)
        for hope, first in sorted(ranks):
            if (hope, first) >= best:
                break
            best = min(best, (-self._merit_of(first), first))
        return best[1]

    def best(self, known: int, merit: float, floor: Fraction | None) -> int:
        """Return the lowest of the best rotations, or any if none reaches `floor`. The rotation `known` has `merit`."""
        least = -math.inf if floor is None else float(floor) - 1e-6
        best = (-merit, known)
        if known and (
            self._ends.local or (self._ends.a_start and self._ends.a_end)
        ):  # the bounds do not cover rotation 0
            best = min(best, (-self._merit_of(0), 0))

        def hopeful(ceilings: Ceilings) -> Ceilings:
            return {r: ceiling for r, ceiling in ceilings.items() if ceiling >= least and (-ceiling, r) < best}

        waiting: list[tuple[float, int, Ceilings]] = []

        def halve(left: Ceilings) -> None:
            middle = (min(left) + max(left)) // 2 if left else 0
            for lower in (True, False):
                if part := {r: ceiling for r, ceiling in left.items() if (r <= middle) == lower}:
                    heapq.heappush(waiting, (-max(part.values()), min(part), part))

        left, wide, ties = self._ceilings(0, self._size - 1, max(least, -best[0])), True, 0
        left.pop(known, None)
        while True:
            left = hopeful(left)
            # Under other costs than affine ones an alignment is slow, so most ranges are first narrowed.
            if left and (self._exact or wide or len(left) <= _FEW):
                likeliest = min(left, key=lambda r: (-left[r], r))
                found = (-self._merit_of(likeliest), likeliest)
                ties += found[0] == best[0]
                if ties > _MOST_TIES and not self._exact:
                    raise NoBound
                best = min(best, found)
                del left[likeliest]
            halve(hopeful(left))
            if not waiting or waiting[0][:2] >= best:
                return best[1]
            left, wide = hopeful(heapq.heappop(waiting)[2]), False
            if len(left) > _FEW:
                closer = self._ceilings(min(left), max(left), max(least, -best[0]))
                left = {r: min(ceiling, closer[r]) for r, ceiling in left.items() if r in closer}

    def _letters(self, start: int, end: int) -> bytes:
        return self._view.scheme.encode(cut(self._view.a.letters, start, end))

    def _ceiling(self, score: int) -> float:
        return round(score / self._unit + self._slack, 6)

    def _prefixes(self, a: bytes, b: bytes, *, b_may_hang: bool) -> list[int]:
        with self._work.guarded(self._size, len(self._b)):
            scores = _core.bound_prefixes(self._model, b_may_hang, a, b, self._work.job())
        if not scores:
            raise NoBound
        self._work.resources.effort.cells += len(a) * len(b)
        return scores

    def _side(self, a: bytes, b: bytes, a_is_free: bool, b_is_free: bool) -> tuple[list[int], list[int]]:
        """For each prefix of `a`, bound the alignments from both starts that use all of it, and all that it allows."""
        local = self._ends.local
        whole = self._prefixes(a, b, b_may_hang=local or b_is_free)
        if not (local or a_is_free):
            return whole, whole
        shorter = self._prefixes(a, b, b_may_hang=False) if b_is_free and not local else whole  # only one may overhang
        return whole, list(map(max, whole, accumulate(shorter, max)))

    def _ceilings(self, low: int, high: int, least: float) -> Ceilings:
        """Return the rotations of this range that may be the lowest best one, if that has the merit `least` or more."""
        ends, count, job = self._ends, high - low + 1, self._work.job()
        a, needed = self._letters(low, high + self._size), math.floor((least - 2 * _ROUNDING) * self._unit)
        needed = min(max(needed, -8 * _ROOM), 8 * _ROOM)

        def sweep(ends: Ends, step: int, first: int) -> Ceilings:
            with self._work.guarded(self._size, len(self._b)):
                tilt = 0 if ends.local or ends.a_start else self._tilt
                reaching = _core.bound_rotations(
                    self._model, ends, a[::step], self._b[::step], count, tilt, needed, job
                )
            if reaching is None:
                raise NoBound
            self._work.resources.effort.cells += len(a) * len(self._b)
            return {first + step * k: self._ceiling(score) for k, score in reaching}

        turned = ends._replace(a_start=ends.a_end, a_end=ends.a_start, b_start=ends.b_end, b_end=ends.b_start)
        if ends.local or (ends.a_start and not (ends.a_end and ends.b_start)):
            return sweep(ends, 1, low)
        by_start = sweep(turned, -1, high)
        if ends.a_end and not ends.a_start:
            return by_start
        by_end = sweep(ends, 1, low)
        if ends.a_start:  # an alignment may reach only one end of its rotation
            return by_start | {r: max(ceiling, by_start.get(r, ceiling)) for r, ceiling in by_end.items()}
        return {r: min(ceiling, by_start[r]) for r, ceiling in by_end.items() if r in by_start}
