"""An upper bound on spliced alignments, and the search for the optimum under it.

docs/methods/introns.md has the argument.
"""

from collections.abc import Sequence
from typing import NamedTuple

from aligncli import _core
from aligncli.engines import estimates
from aligncli.engines.models import TIED_STEPS, Models

_PASSES = 12  # as long as so many of Gotoh's in 16-bit lanes


class Optimum(NamedTuple):
    score: int
    end: tuple[int, int, int]  # of the alignment that the tie rule prefers
    path: _core.Traceback | None


def upper_bound(models: Sequence[Models], a: bytes, b: bytes, job: _core.Job) -> _core.SpliceBound:
    """Bound the scores on all of these splice strands in one pass. Neither sequence may be empty."""
    return _core.SpliceBound([each.general for each in models], a, b, job)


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


class Descent:
    """Lowers a threshold from the bound, until an alignment reaches it."""

    def __init__(self, models: Models, bound: _core.SpliceBound, a: bytes, b: bytes, job: _core.Job) -> None:
        self._models, self._bound, self._a, self._b, self._job = models, bound, a, b, job
        self.visited = 0.0  # cells of exact tables

    def optimum(self, floor: int, *, trace: bool) -> Optimum | None:
        """Return the optimum, or None if it is below `floor`."""
        upper, costs = self._bound.upper, self._models.costs
        tied = TIED_STEPS * costs.tolerance
        margin = max(1, costs.gaps[1] // 4, *map(max, costs.matrix)) + abs(upper) // 128
        known = _core.UNREACHABLE
        while floor <= upper:
            threshold = max(upper - margin, known, floor)
            best = self._best(threshold - tied, trace)
            if best.score > upper:
                raise _core.Fault("an alignment with introns scores above its bound")
            if best.score < known - tied:
                raise _core.Fault("a pruned table scores below its own lower bound")
            if best.score >= threshold - tied // 2:
                return best
            if threshold == floor:
                break
            known, margin = max(known, best.score), 3 * margin
        return None

    def _best(self, lowest: int, trace: bool) -> Optimum:
        """Align within the cells that can reach `lowest`. Stretches of B that lie apart get a table each."""
        bound, models, a, b = self._bound, self._models, self._a, self._b
        stretches, costs, best = bound.mark(lowest, self._job), models.costs, None
        job = self._job.without(bound.bytes)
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
            if not best or score > best.score + (-costs.tolerance - 1 if end < best.end else costs.tolerance):
                best = Optimum(score, end, lattice.path(job) if trace and score >= lowest else None)
            del lattice  # before the next is filled
        assert best
        return best
