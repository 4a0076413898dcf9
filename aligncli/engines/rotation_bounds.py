"""Finds a circle's best rotation by an upper bound for each rotation. docs/method.md has the argument.

It serves where B is unrelated to the circle or has junk at its ends, so that one bound for a whole range is too loose.
"""

import heapq
import math
from collections.abc import Callable
from fractions import Fraction

from aligncli.engines.canvas import Canvas
from aligncli.engines.models import FINE
from aligncli.result.frame import cut

_FEW = 3  # rotations, which are aligned sooner than bounded again
_MOST_TIES = 24  # a bound that is not exact cannot dismiss rotations that tie, as those of a repeat do
_ROOM = 2**28  # of the scores in a pass
_ROUNDING = 1e-5  # more than a rounded cost can add to a merit


class NoBound(Exception):
    """The scores are too large for a pass, memory is too short, or many rotations tie."""


class RotationBounds:
    def __init__(self, canvas: Canvas, merit_of: Callable[[int], float]) -> None:
        """`merit_of` aligns one rotation, which is named by its first letter's place in A."""
        self._canvas, self._merit_of, self._size = canvas, merit_of, len(canvas.a.letters)
        self._engine, self._ends = canvas.plain(), canvas.scheme.ends
        self._b = canvas.scheme.encode(canvas.whole.parts(canvas.a, canvas.b)[1].letters)
        models = self._engine.models(self._size, len(self._b))
        self._exact = models.costs.exact and bool(models.costs.pieces)
        if self._exact:
            self._model, self._unit = models.gotoh, float(models.costs.unit)
        else:
            bound, self._model = models.bound(FINE._replace(room=min(FINE.room, _ROOM >> len(self._b).bit_length())))
            self._unit = float(models.costs.unit * bound.scale)

    def best(self, known: int, merit: float, floor: Fraction | None) -> int:
        """Return the lowest of the best rotations, or any if none reaches `floor`. The rotation `known` has `merit`."""
        least = -math.inf if floor is None else float(floor) - 1e-6
        best = (-merit, known)
        if known and self._ends.a_start and self._ends.a_end:  # the bounds do not cover rotation 0
            best = min(best, (-self._merit_of(0), 0))
        ceilings = [math.inf] * self._size
        ceilings[known] = -math.inf

        def matters(rotation: int) -> bool:
            return ceilings[rotation] >= least and (-ceilings[rotation], rotation) < best

        waiting, ties = [(-math.inf, 0, self._size - 1)], 0
        while waiting and waiting[0][:2] < best:
            _, low, high = heapq.heappop(waiting)
            left = list(filter(matters, range(low, high + 1)))
            if len(left) > _FEW:
                low, high = left[0], left[-1]
                ceilings[low : high + 1] = map(min, ceilings[low : high + 1], self._ceilings(low, high))
                left = list(filter(matters, left))
            # Under other costs than affine ones an alignment is slow, so ranges of middling width get none.
            if left and (self._exact or len(left) <= _FEW or 2 * (high - low) > self._size):
                likeliest = max(left, key=ceilings.__getitem__)
                found = (-self._merit_of(likeliest), likeliest)
                ties += found[0] == best[0]
                if ties > _MOST_TIES and not self._exact:
                    raise NoBound
                best = min(best, found)
                ceilings[likeliest] = -math.inf
                left = list(filter(matters, left))
            middle = (left[0] + left[-1]) // 2 if left else 0
            for part in ([r for r in left if r <= middle], [r for r in left if r > middle]):
                if part:
                    heapq.heappush(waiting, (-max(map(ceilings.__getitem__, part)), part[0], part[-1]))
        return best[1]

    def _ceilings(self, low: int, high: int) -> list[float]:
        """Return for each of these rotations a merit that it does not exceed, if it is the lowest best one."""
        ends, count, job = self._ends, high - low + 1, self._engine.job()
        a = self._canvas.scheme.encode(cut(self._canvas.a.letters, low, high + self._size))
        both_free, passes = ends.a_start and ends.a_end, []
        with self._engine.guarded(self._size, len(self._b)):
            if both_free or not ends.a_end:
                passes.append(self._model.bound_rotations(ends, a, self._b, count, job))
            if (both_free and ends.b_start) or not ends.a_start:
                turned = ends._replace(a_start=ends.a_end, a_end=ends.a_start, b_start=ends.b_end, b_end=ends.b_start)
                passes.append(self._model.bound_rotations(turned, a[::-1], self._b[::-1], count, job)[::-1])
        if not all(passes):
            raise NoBound
        self._canvas.visited += len(passes) * len(a) * len(self._b)
        scores, slack = map(max if both_free else min, passes[0], passes[-1]), 0 if self._exact else _ROUNDING
        return [round(score / self._unit + slack, 6) for score in scores]
