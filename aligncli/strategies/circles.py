"""The best rotation of a circular A, by branch and bound over ranges of rotations.

docs/methods/circles.md has the argument.
"""

import contextlib
import heapq
import math
import time
from fractions import Fraction

from aligncli.engines import estimates
from aligncli.engines.problem import Goal
from aligncli.errors import AlignError
from aligncli.numbers import rounded
from aligncli.result.aligned import Aligned
from aligncli.result.window import cut
from aligncli.scheme.ends import Ends
from aligncli.strategies.rotation_bounds import NoBound, RotationBounds
from aligncli.strategies.strand_view import StrandView

_FIT, _LOCAL = Ends(a_start=True, a_end=True), Ends(local=True)
_KMER, _KMERS_TRIED = 16, 200
_LETTERS_PER_TRY = 1000  # of B. A longer B gains more from the pruning that a bound for each rotation lacks
_PATIENCE = 100  # alignments, after which a long search is announced

Rank = tuple[float, str]  # the lower the better


def rank(found: Aligned) -> Rank:
    """Return a key that sorts the best first. Of two that tie, the one on the plus splice strand is first."""
    return -found.merit, found.scheme.splice_strand


def best_window(view: StrandView, goal: Goal) -> Aligned | None:
    """Return the optimum of one strand, or None if a bound shows that it is below the goal's cutoff."""
    if not view.scheme.circular or min(view.whole.lengths) < 1:
        return view.solve(view.whole, goal)
    return _Rotations(view, goal.cutoff).best(goal.trace)


def in_least_rotation(found: Aligned) -> Aligned:
    """Give the lowest rotation that holds it to an alignment that has free ends in A and spans at most the circle."""
    assert found.window
    size = found.a_length
    path = found.path.moved(-size, 0) if found.path.a_start >= size and found.path.a_end > size else found.path
    first = max(path.a_end - size, 0)
    return found._replace(path=path, window=found.window.along_a(first, first + size))


class _Rotations:
    """The search among the rotations of one strand. A rotation is named by the place in A of its first letter."""

    def __init__(self, view: StrandView, floor: Fraction | None) -> None:
        self._view, self._floor, self._size = view, floor, len(view.a.letters)
        scheme = view.scheme
        ends, priced = scheme.ends, scheme.positional.ends if scheme.positional else {}
        b_may_hang = ends.stop_anywhere or ends.b_start or ends.b_end or "b-start" in priced or "b-end" in priced
        self._loose = _LOCAL if b_may_hang else _FIT
        self._has_letter_costs = any(scheme.letter_scores) or any(scheme.b_letter_scores)
        plain = not (scheme.positional or scheme.is_text or self._has_letter_costs or ends.stop_anywhere)
        self._is_global = plain and ends == Ends()
        # After so many ranges, each rotation gets a bound of its own.
        self._tries = 2 + view.whole.lengths[1] // _LETTERS_PER_TRY if plain else 0

    def best(self, trace: bool) -> Aligned | None:
        view, last = self._view, self._size - 1
        cut_at = self._far_side() if self._is_global else 0
        root, guess = self._loosely(cut_at, cut_at + last, trace=True)
        if guess and self._loose == view.scheme.ends and guess.path.a_end - guess.path.a_start <= self._size:
            return in_least_rotation(guess)
        likely = guess.path.a_start % self._size if guess else 0
        if guess and (view.scheme.ends.a_start or view.scheme.ends.local):
            likely = max(guess.path.a_end - self._size, 0)

        # A range starts with its parent's rank, and gets its own when it comes first.
        waiting = [(root, low, high, False) for low, high in ((0, likely - 1), (likely + 1, last)) if low <= high]
        if self._floor is not None and -root[0] < self._floor - 1e-6:
            return None
        favourite = self._rotation(likely, trace)
        heapq.heappush(waiting, (rank(favourite), likely, likely, True))
        start, tried = time.monotonic(), 0
        while self._floor is None or -waiting[0][0][0] >= self._floor - 1e-6:
            best, low, high, own = heapq.heappop(waiting)
            if own and low == high:
                return favourite if low == likely else self._rotation(low, trace)
            if own:
                middle = self._middle(low, high, likely)
                heapq.heappush(waiting, (best, low, middle, False))
                heapq.heappush(waiting, (best, middle + 1, high, False))
                continue
            heapq.heappush(waiting, (max(best, self._rank(low, high)), low, high, True))
            if (tried := tried + 1) == self._tries:
                with contextlib.suppress(NoBound):
                    bounds = RotationBounds(view, lambda first: self._rotation(first, trace=False).merit)
                    first = bounds.best(likely, favourite.merit, self._floor)
                    return favourite if first == likely else self._rotation(first, trace)
            if tried == _PATIENCE:
                seconds = (time.monotonic() - start) * 2 * self._size / tried
                estimates.announce(seconds, "--mode local or --linear is faster.", at_most=True)
        return None

    def _far_side(self) -> int:
        """Return the place opposite to where B seems to start. Cut there, the doubled A holds one good alignment."""
        a, b = self._view.a.letters, self._view.b.letters
        for start in range(0, min(len(b) - _KMER, _KMERS_TRIED * _KMER), _KMER):
            if (place := a.find(b[start : start + _KMER])) >= 0:
                return (place - start - self._size // 2) % self._size
        return 0

    def _middle(self, low: int, high: int, likely: int) -> int:
        """Return where to divide a range. The part beside the likely rotation is small: the rest is soon dismissed."""
        before, after = (low - likely) % self._size, (likely - high) % self._size
        near = min((high - low) // 2, 2 * min(before, after) + 2)
        return low + near if before <= after else high - near - 1

    def _rotation(self, first: int, trace: bool) -> Aligned:
        found = self._view.solve(self._view.whole.along_a(first, first + self._size), Goal(trace))
        assert found and found.window
        if first and found.path.a_start >= self._size:
            window = found.window.along_a(first - self._size, first)
            return found._replace(path=found.path.moved(-self._size, 0), window=window)
        return found

    def _rank(self, low: int, high: int) -> Rank:
        """Return a lower bound on the rank of the rotations from `low` to `high`."""
        if low == high:
            return rank(self._rotation(low, trace=False))
        return self._loosely(low, high, trace=False)[0]

    def _loosely(self, low: int, high: int, *, trace: bool) -> tuple[Rank, Aligned | None]:
        """Bound a range by aligning B to the letters of all its rotations, with free ends."""
        view, scheme = self._view, self._view.scheme
        window = view.whole.along_a(low, high + self._size)
        try:
            floor = None if self._has_letter_costs else self._floor
            found = view.solve(window, Goal(trace, floor), ends=self._loose, positional=scheme.positional_with_ends())
        except AlignError:  # a cost may have no value beyond the circle's length
            return (-math.inf, "+"), None
        if not found:
            return (math.inf, "+"), None
        merit = scheme.sign * found.score
        if self._has_letter_costs:  # each letter of A was charged, and some are there twice
            merit += sum(scheme.letter_scores[code] for code in scheme.encode(cut(view.a.letters, low, high)))
        return (-rounded(merit), found.scheme.splice_strand), found
