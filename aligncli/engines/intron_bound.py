"""An upper bound on spliced alignments, and the search for the optimum under it.

docs/methods/introns.md has the argument.
"""

from collections.abc import Sequence
from typing import NamedTuple

from aligncli import _core
from aligncli.engines import estimates
from aligncli.engines.models import TIED_STEPS, Models

_PASSES = 12  # as long as so many of Gotoh's in 16-bit lanes
_CHAIN_BYTES = 16  # for each letter of A, of the seeds' costs and their band
_FIRST_STEPS = 8  # the seeds usually overrate an alignment by less than so many matches, and a share of its score
_NARROW_SHARE = 0.5  # of the table; a wider band is not worth the risk of a second pass
_LIVE_SHARE, _LIVE_PER_LETTER = 1 / 64, 32  # so many live cells take about as long as one more pass
_LAST_LIVE_PASSES = 8  # live cells may take as long as so many passes before a lattice takes over


class Optimum(NamedTuple):
    score: int
    path: _core.Traceback | None


class Spliceform(NamedTuple):
    """The optimum over all splice strands."""

    strand: int  # the number of its splice strand
    score: int
    path: _core.Traceback | None


def upper_bound(
    models: Sequence[Models], a: bytes, b: bytes, job: _core.Job, band: _core.Band | None = None
) -> _core.SpliceBound:
    """Bound the scores on all of these splice strands in one pass. Neither sequence may be empty."""
    return _core.SpliceBound([each.general for each in models], a, b, job, band)


def announce(models: Models, a: bytes, b: bytes) -> None:
    estimates.announce(estimates.gotoh_seconds(len(a) * len(b), _PASSES, 2, models.simd), "Align a shorter region.")


def band_of(models: Models, a: bytes, b: bytes, job: _core.Job) -> tuple[_core.Band, int]:
    """Return a band that holds every optimal alignment, and a score that the optimum reaches."""
    announce(models, a, b)
    bound = upper_bound([models], a, b, job)
    optimum = Descent(models, bound, a, b, job).optimum(_core.UNREACHABLE, trace=False)
    assert optimum
    lowest = optimum.score - TIED_STEPS * models.costs.tolerance
    bound.mark(lowest, job)
    return bound.band(0, len(b)), lowest


def _live_budget(a: bytes, b: bytes) -> float:
    return len(a) * len(b) * _LIVE_SHARE + _LIVE_PER_LETTER * (len(a) + len(b))


class CrowdedError(Exception):
    """Too many cells can reach the threshold, so that a bound for each splice strand is quicker."""


class LiveSearch:
    """Lowers a threshold until an alignment reaches it. One pass, within the band of the seeds, serves all strands."""

    def __init__(self, models: Sequence[Models], a: bytes, b: bytes, job: _core.Job) -> None:
        self._models, self._a, self._b = models, a, b
        self._chains = _core.SeedChains(models[0].general, a, b, job)
        self._job = job.without(_CHAIN_BYTES * len(a))
        self._tied = TIED_STEPS * models[0].costs.tolerance
        self._budget = _live_budget(a, b)
        self._bound: _core.SpliceBound | None = None
        self._holds_from = 0  # the bound holds for the alignments with this score or more
        self.upper = self._chains.upper
        self.visited = 0.0  # cells of exact tables

    def optimum(self, floor: int) -> Spliceform | None:
        """Return the optimum, or None if that is below `floor`.

        Raises `CrowdedError` if it gives up.
        """
        costs = self._models[0].costs
        step = max(1, costs.gaps[1] // 4, *map(max, costs.matrix))
        # Until a pass covers the whole table, its optimum only suggests where to look.
        guess = self._covering(max(self.upper - _FIRST_STEPS * step - abs(self.upper) // 128, floor)).upper
        margin, known = step + abs(guess) // 384, floor
        while True:
            threshold = max(guess - margin, known)
            if (better := self._covering(threshold, margin).upper) > guess:
                guess = better
                continue
            best, reached = self._best(threshold)
            if best or threshold == floor:
                return best
            if threshold == known:
                raise _core.Fault("a pruned table scores below its own lower bound")
            known, margin = max(known, reached), 2 * margin

    def _covering(self, threshold: int, spare: int = 0) -> _core.SpliceBound:
        """Return a bound for all alignments that tie with `threshold` or pass it. A new one has some to spare."""
        a, b, lowest = self._a, self._b, threshold - 2 * self._tied
        if not self._bound or lowest < self._holds_from:
            self._bound = None  # before the next is made
            band = self._chains.band(lowest - spare, self._job)
            narrow = band.cells < _NARROW_SHARE * len(a) * len(b)
            self._holds_from = lowest - spare if narrow else 2 * _core.UNREACHABLE
            if not narrow:
                announce(self._models[0], a, b)
            self._bound = upper_bound(self._models, a, b, self._job, band if narrow else None)
        return self._bound

    def _best(self, threshold: int) -> tuple[Spliceform | None, int]:
        """Return the optimum if that reaches `threshold`, and the best score that was met."""
        bound, tied = self._covering(threshold), self._tied
        best, reached, least = None, _core.UNREACHABLE, threshold - tied // 2
        for k, each in enumerate(self._models):
            if bound.upper < least:
                break
            job, budget = self._job.without(bound.bytes), self._budget - self.visited
            settled, score, path, cells = _core.align_live_cells(each.general, bound, least - tied, budget, job)
            self.visited += cells
            if not settled:
                raise CrowdedError
            if score > self.upper:
                raise _core.Fault("an alignment with introns scores above its bound")
            if path and score >= least:
                best, least = Spliceform(k, score, path), score + tied // 2 + 1  # of two that tie, the earlier wins
            elif path and not best:  # it may tie with a later one, which must then beat it
                least = max(least, score + tied // 2 + 1)
            reached = max(reached, score)
        return best, reached


class Descent:
    """Lowers a threshold from the bound of one splice strand, until an alignment reaches it. It never gives up."""

    def __init__(self, models: Models, bound: _core.SpliceBound, a: bytes, b: bytes, job: _core.Job) -> None:
        self._models, self._bound, self._a, self._b, self._job = models, bound, a, b, job
        self._budget = _LAST_LIVE_PASSES * _live_budget(a, b)
        self.visited = 0.0  # cells of exact tables

    def optimum(self, floor: int, *, trace: bool) -> Optimum | None:
        """Return the optimum, or None if it is below `floor`."""
        upper, costs = self._bound.upper, self._models.costs
        tied = TIED_STEPS * costs.tolerance
        margin = max(1, costs.gaps[1] // 4, *map(max, costs.matrix)) + abs(upper) // 384
        known = _core.UNREACHABLE
        while floor <= upper:
            threshold = max(upper - margin, known, floor)
            best = self._in_live_cells(threshold - tied, trace) or self._in_bands(threshold - tied, trace)
            if best.score > upper:
                raise _core.Fault("an alignment with introns scores above its bound")
            if best.score < known - tied:
                raise _core.Fault("a pruned table scores below its own lower bound")
            if best.score >= threshold - tied // 2:
                return best
            if threshold == floor:
                break
            known, margin = max(known, best.score), 2 * margin
        return None

    def _in_live_cells(self, lowest: int, trace: bool) -> Optimum | None:
        """Align within the live cells, or return None if there are too many."""
        if self.visited >= self._budget:
            return None
        job, budget = self._job.without(self._bound.bytes), self._budget - self.visited
        settled, score, path, cells = _core.align_live_cells(self._models.general, self._bound, lowest, budget, job)
        self.visited += cells
        if not settled:
            self._budget = 0
        return Optimum(score, path if trace else None) if settled else None

    def _in_bands(self, lowest: int, trace: bool) -> Optimum:
        """Align within the cells that can reach `lowest`. Stretches of B that lie apart get a table each."""
        bound, models, a, b = self._bound, self._models, self._a, self._b
        stretches, costs, best = bound.mark(lowest, self._job), models.costs, None
        job, best_end = self._job.without(bound.bytes), (0, 0, 0)  # of the alignment that the tie rule prefers
        for stretch in stretches or [(0, 0)]:
            band = bound.band(*stretch)
            needed, lane_bytes = models.general.needs(a, b, band)
            if needed > job.memory:
                raise _core.MemoryLimit(needed + bound.bytes, needed + bound.bytes)
            seconds = estimates.lattice_seconds(band.cells, band.gaps, costs.all_concave, 0, lane_bytes, models.simd)
            estimates.announce(seconds, "Align a shorter region.")
            lattice = models.general.fill(a, b, band, job)
            self.visited += band.cells
            score, end = lattice.score, lattice.ends()[0]
            if not best or score > best.score + (-costs.tolerance - 1 if end < best_end else costs.tolerance):
                best, best_end = Optimum(score, lattice.path(job) if trace and score >= lowest else None), end
            del lattice  # before the next is filled
        assert best
        return best
