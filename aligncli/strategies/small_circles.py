"""Finds a circle's best rotation on a smaller circle, from which an arc that cannot matter is cut out.

docs/methods/circles.md says why the two have the same best rotation.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from aligncli.engines import executor
from aligncli.engines.problem import Goal, Solution
from aligncli.result.aligned import Aligned
from aligncli.scheme.ends import Ends
from aligncli.sequences.record import Record
from aligncli.strategies.circle_kmers import KmersOnCircle, Pair
from aligncli.strategies.strand_view import StrandView

_INSETS = (48, 768)  # letters at each end of B, which must hold the small circle's alignment in its place
_MOST_KEPT = 0.75  # of B, between forced pairs
_MOST_KEPT_AROUND = 0.25  # of A, around a read

# Traces the best rotation. Given a pair, it may assume that an optimum has that pair and the one before.
Search = Callable[[StrandView, Pair | None], Aligned]


class _SmallCircle:
    """A without the letters from `start` up to `end`, which may pass the origin. The others keep their order."""

    def __init__(self, view: StrandView, start: int, end: int, b: str) -> None:
        a = view.a.letters
        self._size, self._removed, start = len(a), end - start, start % len(a)
        self._lacks_origin = start + self._removed >= len(a)
        self._offset = max(start + self._removed - len(a), 0)
        kept = Record(view.a.id, a[self._offset : start] + a[start + self._removed :])
        self.size = len(kept.letters)
        self.seam = 0 if self._lacks_origin else start  # the letter that follows the arc
        self.view = StrandView(view.work.varied(b_region=None), kept, Record(view.b.id, b), "+")
        self.view.a = kept  # it is masked already

    def place(self, i: int) -> int:
        """Return the place in A of a letter of the small circle. Both may run on past the origin."""
        turns, i = divmod(i, self.size)
        return turns * self._size + i + (self._offset if self._lacks_origin else self._removed * (i >= self.seam))


def between_forced_pairs(view: StrandView, kmers: KmersOnCircle, guess: Aligned, search: Search) -> int | None:
    """Find the best rotation without what lies between two forced pairs of `guess`. Returns None if that fails."""
    b = view.b.letters[view.whole.b_start : view.whole.b_end]
    for inset in _INSETS:
        if not (pairs := kmers.forced(guess, inset)):
            return None
        (i, j), (last_i, last_j) = pairs
        if len(b) - (last_j - j) > _MOST_KEPT * len(b) or last_i == i + 1:
            return None
        small = _SmallCircle(view, i + 1, last_i, b[: j + 1] + b[last_j:])
        found = search(small.view, (small.seam, j + 1))
        paired = [
            run.i + column - run.j
            for run in found.path.runs()
            for column in (j, j + 1)
            if not run.is_gap and run.j <= column < run.j + run.size
        ]
        if [(place - small.seam) % small.size for place in paired] == [small.size - 1, 0]:
            return small.place(found.bounds.a_start % small.size)
    return None


def around_read(view: StrandView, local: Aligned, search: Search) -> Aligned | None:
    """Return the optimum, as found on the part of the circle around the best `local` alignment, or None if that fails.

    Both ends of A must be free, and a gap's cost must depend on its length alone.
    """
    (size, length), start, end = view.whole.lengths, local.path.a_start, local.path.a_end
    costs = view.work.models(size, length).costs
    slope = min((min(extend, opening + extend) for opening, extend in costs.pieces), default=0)
    if slope <= 0 or start == end:
        return None
    reach = length + math.ceil(length * max(map(max, costs.matrix)) / slope) + 1  # no positive alignment spans this
    if end - start + 2 * reach > _MOST_KEPT_AROUND * size:
        return None
    small = _SmallCircle(view, end + reach, start - reach + size, view.b.letters[view.whole.b_start : view.whole.b_end])
    found = search(small.view, None)
    path, first = found.path, found.bounds.a_start % small.size
    after_seam = (path.a_start - small.seam) % small.size
    if found.merit <= 0 or not 0 < after_seam < small.size - (path.a_end - path.a_start):
        return None
    if _reaches(view, end, start + size, Fraction(found.merit)):
        return None
    a_start = small.place(path.a_start)
    first = small.place(first) if first else 0
    first -= size * (a_start < first)
    window = view.whole.along_a(first, first + size)
    path = path.moved(a_start - path.a_start - first, 0)
    return view.result(Solution(found.score, path, found.engine), window, Goal())


def _reaches(view: StrandView, start: int, end: int, merit: Fraction) -> bool:
    """Return whether a local alignment with these letters of A may reach `merit`."""
    problem = view.problem(view.whole.along_a(start, end), ends=Ends(local=True))
    # Seeds would keep these letters for the next read, which has no use for them.
    outcome = executor.execute(executor.plan_for(problem).only(screens=False), problem, Goal(False, merit))
    return isinstance(outcome, Solution) and outcome.score >= merit - Fraction(1, 10**5)
