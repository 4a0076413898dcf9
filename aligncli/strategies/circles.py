"""The best rotation of a circular A, by branch and bound over ranges of rotations.

Where shared k-mers allow, the search runs on a smaller circle. docs/methods/circles.md has the arguments.
"""

import contextlib
import heapq
import math
import time
from fractions import Fraction
from functools import cached_property

from aligncli.engines import estimates, executor
from aligncli.engines.planner import UPPER_BOUND, Plan, plan
from aligncli.engines.problem import BelowCutoff, GaveUp, Goal, Solution, Task
from aligncli.engines.profile import CostProfile
from aligncli.errors import AlignError
from aligncli.numbers import rounded
from aligncli.result.aligned import UNTRACED, Aligned
from aligncli.result.path import Path
from aligncli.result.window import cut
from aligncli.scheme.ends import Ends
from aligncli.strategies import small_circles
from aligncli.strategies.circle_kmers import KmersOnCircle, Pair
from aligncli.strategies.rotation_bounds import NoBound, RotationBounds
from aligncli.strategies.strand_view import StrandView

_FIT, _LOCAL = Ends(a_start=True, a_end=True), Ends(local=True)
_SHORTEST_FOR_KMERS, _SHORTEST_FOR_KMERS_UNLESS_AFFINE = 2048, 256  # letters
_LETTERS_PER_TRY = 1000  # of B. A longer B gains more from the pruning that a bound for each rotation lacks
_LONGEST_LISTED = 250_000  # rotations, with a bound for each in Python's lists
_PATIENCE = 100  # alignments, after which a long search is announced
_ROUNDING = Fraction(1, 10**6)

Rank = tuple[float, str]  # the lower the better


def rank(found: Aligned) -> Rank:
    """Return a key that sorts the best first. Of two that tie, the one on the plus splice strand is first."""
    return -found.merit, found.scheme.splice_strand


def best_window(view: StrandView, goal: Goal) -> Aligned | None:
    """Return the optimum of one strand, or None if a bound shows that it is below the goal's cutoff."""
    if not view.scheme.circular or min(view.whole.lengths) < 1:
        return view.solve(view.whole, goal)
    found = _Rotations(view, goal.cutoff).best(goal.trace)
    return found and _as_asked(found, goal)


def screen(view: StrandView, goal: Goal) -> Aligned | BelowCutoff | GaveUp:
    """Settle one strand of a circle if the quickest engines can."""
    outcome = _Rotations(view, goal.cutoff).screen()
    return _as_asked(outcome, goal) if isinstance(outcome, Aligned) else outcome


def in_least_rotation(found: Aligned) -> Aligned:
    """Give the lowest rotation that holds it to an alignment that has free ends in A and spans at most the circle."""
    assert found.window
    size = found.a_length
    path = _turned_back(found.path, size) if found.path.a_start >= size and found.path.a_end > size else found.path
    first = max(path.a_end - size, 0)
    return found._replace(path=path, window=found.window.along_a(first, first + size))


def _turned_back(path: Path, size: int) -> Path:
    return path._replace(a_start=path.a_start - size, a_end=path.a_end - size)


def _as_asked(found: Aligned, goal: Goal) -> Aligned:
    """The search traces some alignments for its own sake."""
    return found if goal.trace else found.with_notes(UNTRACED)


def _best_of(view: StrandView, forced: Pair | None) -> Aligned:
    found = _Rotations(view, None, forced).best(trace=True)
    assert found
    return found


class _Rotations:
    """The search among the rotations of one strand. A rotation is named by the place in A of its first letter."""

    def __init__(self, view: StrandView, floor: Fraction | None, forced: Pair | None = None) -> None:
        self._view, self._floor, self._size = view, floor, len(view.a.letters)
        self._forced, scheme = forced, view.scheme
        self._aligned: dict[tuple[int, bool], Aligned] = {}  # by rotation, and whether it is traced
        ends, priced = scheme.ends, scheme.positional.ends if scheme.positional else {}
        b_may_hang = ends.stop_anywhere or ends.b_start or ends.b_end or "b-start" in priced or "b-end" in priced
        self._loose = _LOCAL if b_may_hang else _FIT
        self._has_letter_costs = any(scheme.letter_scores) or any(scheme.b_letter_scores)
        unusual = scheme.positional or scheme.is_text or scheme.translation or self._has_letter_costs
        self._plain = not (unusual or ends.extend or view.bans)
        self._a_is_free = self._plain and ends.a_start and ends.a_end
        # After so many ranges, each rotation gets a bound of its own.
        self._tries = 2 + view.whole.lengths[1] // _LETTERS_PER_TRY if self._plain else 0

    def screen(self) -> Aligned | BelowCutoff | GaveUp:
        view, window, goal = self._view, self._view.whole.along_a(0, 2 * self._size - 1), Goal(True, self._floor)
        if not self._has_seeds():
            return GaveUp()
        try:
            problem = view.problem(window, ends=self._loose)
        except AlignError:  # a cost may have no value beyond the circle's length
            return GaveUp()
        if not (steps := executor.plan_for(problem).only(screens=True)).engines:
            return GaveUp()
        outcome = executor.execute(steps, problem, goal)
        if isinstance(outcome, Solution):
            return self._as_optimum(view.result(outcome, window, goal)) or GaveUp()
        return outcome if isinstance(outcome, BelowCutoff) else GaveUp()  # what it reached may fit in no rotation

    def best(self, trace: bool) -> Aligned | None:
        view, kmers = self._view, self._kmers if self._kmers_pay() else None
        if kmers and kmers.close:
            guess = self._rotation(kmers.likely_rotation(), trace=True)
            if (best := small_circles.between_forced_pairs(view, kmers, guess, _best_of)) is not None:
                return self._rotation(best, trace)
        if kmers and self._costs().pieces:
            if kmers.related and view.scheme.ends == Ends():  # cut opposite, the doubled A holds one good alignment
                low = (kmers.likely_rotation() + self._size // 2) % self._size
                return self._search(low, low + self._size - 1, trace)
        elif kmers and kmers.related:
            low, high = kmers.likely_range()
            if high - low < self._size // 2:
                return self._search(low, high, trace)
        elif kmers:
            # Under such a cost an unrelated B spreads over all the letters that it is given, so ranges bound nothing.
            if self._is_dismissed():
                return None
            with contextlib.suppress(NoBound):
                return self._by_own_bounds(0, self._rotation(0, trace), trace)
        return self._search(0, self._size - 1, trace)

    def _costs(self) -> CostProfile:
        return self._view.work.models(*self._view.whole.lengths).profile

    def _has_seeds(self) -> bool:
        """Return whether B is so short that seeds would place it."""
        if not self._plain:
            return False
        return plan(Task.of(self._view.work.varied(ends=self._loose), *self._view.whole.lengths)).engines[0].screens

    def _kmers_pay(self) -> bool:
        """Return whether one alignment with the whole circle takes much longer than a look at B's k-mers."""
        lengths = self._view.whole.lengths
        if not self._plain or min(lengths) < _SHORTEST_FOR_KMERS_UNLESS_AFFINE:
            return False
        costs = self._costs()
        return costs.uncapped and not (costs.pieces and min(lengths) < _SHORTEST_FOR_KMERS) and not self._has_seeds()

    @cached_property
    def _kmers(self) -> KmersOnCircle:
        return KmersOnCircle(self._view)

    def _is_dismissed(self) -> bool:
        """Return whether a quick bound shows that no rotation reaches the floor."""
        if self._floor is None:
            return False
        with contextlib.suppress(AlignError):
            problem = self._view.problem(self._view.whole.along_a(0, 2 * self._size - 1), ends=self._loose)
            if UPPER_BOUND in executor.plan_for(problem).engines:
                return isinstance(
                    executor.execute(Plan((UPPER_BOUND,)), problem, Goal(False, self._floor)), BelowCutoff
                )
        return False

    def _as_optimum(self, guess: Aligned) -> Aligned | None:
        """Return the loose alignment with all rotations as the circle's optimum, if some rotation allows it."""
        path, whole = guess.path, self._view.whole
        has_all_of_b = (path.b_start, path.b_end) == (whole.b_start, whole.b_end)
        allowed = self._loose == self._view.scheme.ends or (self._a_is_free and has_all_of_b)
        return in_least_rotation(guess) if allowed and path.a_end - path.a_start <= self._size else None

    def _search(self, low: int, high: int, trace: bool) -> Aligned | None:
        """Bound the rotations from `low` to `high`, which may pass the origin, and then the others, and look closer."""
        view, size, ends = self._view, self._size, self._view.scheme.ends
        is_all = high - low == size - 1
        root, guess = self._loosely(low, high, trace=True)
        if guess and is_all and (found := self._as_optimum(guess)):
            return found
        if is_all and self._floor is not None and -root[0] < self._floor - _ROUNDING:
            return None
        is_read = is_all and self._a_is_free and self._loose == _LOCAL
        if guess and is_read and (found := small_circles.around_read(view, guess, _best_of)):
            return found
        likely = guess.path.a_start % size if guess else low
        if guess and (ends.a_start or ends.local):
            likely = max(guess.path.a_end - size, low) % size
        favourite = self._rotation(likely, trace)
        ranges = [(root, low, high)]
        if not is_all:
            self._floor = Goal(cutoff=self._floor).at_least(Fraction(favourite.merit) - _ROUNDING).cutoff
            ranges.append((self._rank(high + 1, low + size - 1), high + 1, low + size - 1))

        # A range starts with its parent's rank, and gets its own when it comes first.
        waiting = [(rank(favourite), likely, likely, True)]
        for best, first, last in ranges:
            for turn in (0, size):
                for start, stop in ((0, likely - 1), (likely + 1, size - 1)):
                    if (start := max(start, first - turn)) <= (stop := min(stop, last - turn)):
                        heapq.heappush(waiting, (best, start, stop, False))
        return self._branch(waiting, likely, favourite, trace)

    def _branch(
        self, waiting: list[tuple[Rank, int, int, bool]], likely: int, favourite: Aligned, trace: bool
    ) -> Aligned | None:
        """Divide the best range until a single rotation comes first. `favourite` is the rotation `likely`, aligned."""
        start, tried = time.monotonic(), 0
        while self._floor is None or -waiting[0][0][0] >= self._floor - _ROUNDING:
            best, low, high, own = heapq.heappop(waiting)
            if own and low == high:
                return self._rotation(low, trace)
            if own:
                middle = self._middle(low, high, likely)
                heapq.heappush(waiting, (best, low, middle, False))
                heapq.heappush(waiting, (best, middle + 1, high, False))
                continue
            heapq.heappush(waiting, (max(best, self._rank(low, high)), low, high, True))
            if (tried := tried + 1) == self._tries:
                with contextlib.suppress(NoBound):
                    return self._by_own_bounds(likely, favourite, trace)
            if tried == _PATIENCE:
                seconds = (time.monotonic() - start) * 2 * self._size / tried
                estimates.announce(seconds, "--mode local or --linear is faster.", at_most=True)
        return None

    def _by_own_bounds(self, likely: int, favourite: Aligned, trace: bool) -> Aligned:
        at_no_cost = not self._costs().pieces  # a filled table is traced in no time
        bounds = RotationBounds(self._view, lambda first: self._rotation(first, trace and at_no_cost).merit)
        if self._forced and self._size <= _LONGEST_LISTED:
            return self._rotation(bounds.best_through(*self._forced, likely, favourite.merit), trace)
        if min(self._view.whole.lengths) >= _SHORTEST_FOR_KMERS_UNLESS_AFFINE and not self._kmers.related:
            bounds.fit_tilt()
        return self._rotation(bounds.best(likely, favourite.merit, self._floor), trace)

    def _middle(self, low: int, high: int, likely: int) -> int:
        """Return where to divide a range. The part beside the likely rotation is small: the rest is soon dismissed."""
        before, after = (low - likely) % self._size, (likely - high) % self._size
        near = min((high - low) // 2, 2 * min(before, after) + 2)
        return low + near if before <= after else high - near - 1

    def _rotation(self, first: int, trace: bool) -> Aligned:
        if known := self._aligned.get((first, True)) or self._aligned.get((first, trace)):
            return known
        found = self._view.solve(self._view.whole.along_a(first, first + self._size), Goal(trace))
        assert found and found.window
        if first and found.path.a_start >= self._size:
            window = found.window.along_a(first - self._size, first)
            found = found._replace(path=_turned_back(found.path, self._size), window=window)
        self._aligned[first, trace] = found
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
        if high - low == self._size - 1 and (reach := view.reach()):  # any later alignment has a copy one turn earlier
            window = window.along_a(low, min(window.a_end, low + self._size + reach))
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
