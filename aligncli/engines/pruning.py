"""Finds a band of the table that holds every optimal alignment.

Under a cheap cost g' <= g, every alignment scores at least what it does under g. So if one
alignment is known to score L under g, every optimal one scores L or more under g', and the vector
kernels can find the cells that such alignments cross. docs/methods/bound-and-prune.md has the whole argument.
"""

import contextlib
import math
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from aligncli import _core
from aligncli.engines import estimates, intron_bound
from aligncli.engines.bounds import Bound, longest_gap
from aligncli.engines.models import COARSE, FINE, QUICK, TIED_STEPS, Models
from aligncli.scheme.ends import Ends
from aligncli.sequences.text import Codes

LEAST_SECONDS = 3e-4  # a table that is filled sooner than this is not worth pruning

_REFINING_SECONDS = 5e-3  # for fitting the second bound
_REFINING_ROW_SECONDS = 3e-6  # however narrow the band is
_AMPLE_BYTES = 1 << 28  # a larger table is worth refining, whatever the time
_WORTH_A_QUICK_PASS = 8e6  # cells
_WORTH_FITTING = 8000  # letters, for a bound of the pair's own
_CHEAPER = "An affine gap cost is several times faster."
_POLISH_MARGIN = 12  # cells on each side of a path, within which it is improved
_POLISH_ROUNDS = 6
_POOR, _POOR_BEFORE_REFINING = 16, 128  # a path that falls short by so many gaps is improved
_SPARE = 0.02  # of an alignment's loss: a threshold that is lower by this widens a pass by as little
_NARROW = 2048  # columns, which threads could hardly share
_NEAR_CELLS = 10  # for each letter. Where more lie near the optimum, a backward pass finds them faster
_BAND_BYTES = 16  # for each row, of a band and its copy


class PrunedTable(NamedTuple):
    band: _core.Band
    lowest: int  # the optimum is no less
    lattice: _core.Lattice | None = None  # of the band, if the search has filled it
    path: _core.Traceback | None = None  # the preferred alignment, if the search has found it without a lattice


def pays(models: Models, rows: int, columns: int) -> bool:
    """Return whether pruning is likely to be quicker than filling the whole table."""
    seconds = estimates.table_seconds(models.profile, rows, columns, models.simd)
    return bool(rows and columns) and seconds >= LEAST_SECONDS


def engine_name(models: Models) -> str:
    return f"pruned-{models.profile.table_method}/{models.simd}"


def prune(models: Models, a: Codes, b: Codes, job: _core.Job, *, every: bool) -> PrunedTable:
    """Return a band that holds every optimal alignment. Neither sequence may be empty.

    Without `every`, the result may hold the preferred alignment instead, and its band then holds only that.
    """
    if models.profile.affine:  # the cost is its own bound
        table = models.gotoh.table(a, b, job)
        optimum = table.run(table.estimate(job), job)
        if models.ends.extend and optimum == 0:
            return PrunedTable(_core.Band.around(table.path(job), len(a), len(b), 0), 0)
        if models.ends == Ends() and models.costs.pieces and models.costs.pieces[0][0] >= 0:
            itself = Bound(Fraction(1), models.costs.matrix, list(models.costs.pieces), 0), models.gotoh
            if lattice := _bounded(models, itself).settle(table, optimum, optimum, a, b, job):
                return PrunedTable(lattice.band, optimum, lattice)
        band = _narrowest(table, optimum, job)
        if models.sides:
            band.reach(models.ends)
        return PrunedTable(band, optimum)

    if models.profile.spliced:
        return PrunedTable(*intron_bound.band_of(models, bytes(a), bytes(b), job))

    search = _Search(models, a, b, job, every)
    bound = models.bound(COARSE)[0]
    pieces_help = len(bound.pieces) > 2
    if pieces_help and len(a) * len(b) >= _WORTH_A_QUICK_PASS and (rough := search.explore_quickly()):
        band = search.refine(*models.bound(COARSE, search.gaps if len(a) >= _WORTH_FITTING else ()), rough)
    else:
        band = search.explore()
    if search.lattice or search.path:
        return PrunedTable(band, search.lowest, search.lattice, search.path)
    refining = _REFINING_SECONDS + _REFINING_ROW_SECONDS * len(a)
    refining += 2 * estimates.gotoh_seconds(band.cells, FINE.pieces, 4, models.simd)
    if pieces_help and _too_dear(models, a, b, band, 1.5 * refining, min(job.memory, _AMPLE_BYTES)):
        tighter, model = models.bound(FINE)
        if tighter.error < bound.error / 2:
            estimates.announce(refining / job.threads, _CHEAPER)
            with contextlib.suppress(_core.MemoryLimit):  # the first band may yet fit
                band = search.refine(tighter, model, band)
    return PrunedTable(band, search.lowest, search.lattice, search.path)


def within(models: Models, a: Codes, b: Codes, least: int, gaps: list[int], job: _core.Job) -> _core.Band:
    """Return a band that holds every alignment which scores `least` or more. One that does has these `gaps`."""
    if models.profile.affine:
        model, threshold = models.gotoh, least
    else:
        bound, model = models.bound(COARSE, gaps if len(a) >= _WORTH_FITTING else ())
        threshold = math.floor(least * bound.scale)
    table, threshold = model.table(a, b, job), max(threshold, _core.UNREACHABLE)
    table.run(threshold, job)
    if models.bound_ends == Ends() and (band := table.near(threshold, _NEAR_CELLS * (len(a) + len(b)), job)):
        return band
    return _narrowest(table, threshold, job)


def for_batches(models: Models) -> tuple[_core.AffineModel, _core.BoundedModel]:
    """Return a quick bound for many pairs, and the true cost, under which the pairs that it leaves open are solved."""
    return models.bound(QUICK)[1], _bounded(models)


def for_parts(models: Models) -> tuple[_core.AffineModel, list[_core.BoundedModel]]:
    """Return a quick bound, and the true cost for the first part of a split pair, the inner ones and the last."""
    ends = models.ends
    kinds = ends._replace(a_end=False, b_end=False), Ends(), ends._replace(a_start=False, b_start=False)
    bounded = {kind: _bounded(models.with_ends(kind)) for kind in set(kinds)}
    return models.bound(QUICK)[1], [bounded[kind] for kind in kinds]


def _bounded(models: Models, fitted: tuple[Bound, _core.AffineModel] | None = None) -> _core.BoundedModel:
    bound, model = fitted or models.bound(QUICK)
    return _core.BoundedModel(models.general, model, *bound.scale.as_integer_ratio(), partial(_path, models))


def _path(models: Models, a: bytes, b: bytes, job: _core.Job) -> _core.Traceback:
    pruned = prune(models, a, b, job, every=False) if pays(models, len(a), len(b)) else None
    return pruned.path if pruned and pruned.path else fill(models.general, a, b, pruned, job).path(job)


def fill(model: _core.GeneralModel, a: Codes, b: Codes, pruned: PrunedTable | None, job: _core.Job) -> _core.Lattice:
    if pruned and pruned.lattice:
        return pruned.lattice
    lattice = model.fill(a, b, pruned.band if pruned else _core.Band.whole(len(a), len(b)), job)
    if pruned and lattice.score < pruned.lowest:
        raise _core.Fault("a pruned table scores below its own lower bound")
    return lattice


def _narrowest(table: _core.AffineTable, threshold: int, job: _core.Job) -> _core.Band:
    """Narrow the band until that stops paying. Rows are shorter within a band, so a new pass can save more of them."""
    band, before = table.narrow(threshold, job), math.inf
    while table.sparse and band.cells < 0.7 * before:
        before = band.cells
        table.confine(band)
        table.run(threshold, job)
        band = table.narrow(threshold, job)
    return band


def _too_dear(models: Models, a: Codes, b: Codes, band: _core.Band, seconds: float, memory: int) -> bool:
    """Return whether the exact table of this band would take longer than `seconds`, or more than `memory` bytes."""
    needed, lane_bytes = models.general.needs(a, b, band)
    shape = models.costs.all_concave, models.costs.periodic_terms, lane_bytes, models.simd
    return needed > memory or estimates.lattice_seconds(band.cells, band.gaps, *shape) > seconds


class _Search:
    """The search for one pair's band, under bounds that follow the cost ever more closely."""

    def __init__(self, models: Models, a: Codes, b: Codes, job: _core.Job, every: bool) -> None:
        self._models, self._a, self._b, self._job, self._every = models, a, b, job, every
        self._known = 0 if models.ends.allow_empty else _core.UNREACHABLE  # the best true score so far
        self.lattice: _core.Lattice | None = None  # once that is the optimum, and the band cannot be narrower
        self.path: _core.Traceback | None = None  # the preferred alignment, unless every one is wanted
        self.gaps: list[int] = []  # their lengths, in a good alignment

    @property
    def lowest(self) -> int:
        """No alignment that ties with the optimum scores less."""
        return self._known - TIED_STEPS * self._models.costs.tolerance

    def explore(self) -> _core.Band:
        """Find a good alignment in the whole table, and the band that its score leaves."""
        bound, model = self._models.bound(COARSE)
        table = model.table(self._a, self._b, self._job)
        swept, upper = self._sweep(table, bound, table.estimate(self._job))
        return self._settle(table, bound, model, swept, upper) or self._enclose(table, bound, swept, upper, _POOR)

    def explore_quickly(self) -> _core.Band | None:
        """Find a band under a rough bound, or return None if the sequences are not alike."""
        bound, model = self._models.bound(QUICK)
        table = model.table(self._a, self._b, self._job)
        if (estimate := table.estimate(self._job)) <= _core.UNREACHABLE:
            return None
        return self._enclose(table, bound, *self._sweep(table, bound, estimate), _POOR_BEFORE_REFINING)

    def refine(self, bound: Bound, model: _core.AffineModel, band: _core.Band) -> _core.Band:
        job, swept = self._job, self._threshold(bound)
        table = model.table(self._a, self._b, job.without(_BAND_BYTES * len(self._a)))
        table.confine(band)
        # Threads would not save every strip's row, which settling needs.
        upper = table.run(swept, job.on_one_thread() if band.cells < _NARROW * len(self._a) else job)
        return self._settle(table, bound, model, swept, upper) or self._narrow(table, bound, upper)

    def _sweep(self, table: _core.AffineTable, bound: Bound, estimate: int) -> tuple[int, int]:
        """Run one pass, and return its threshold and the bound's optimum. A good threshold saves a second pass."""
        models, lengths = self._models, (len(self._a), len(self._b))
        seconds = estimates.gotoh_seconds(math.prod(lengths), len(bound.pieces) or 1, 2, models.simd)
        estimates.announce(seconds / self._job.threads, _CHEAPER, at_most=True)
        usual = (8 + min(lengths) // 400) * (bound.error + models.costs.gaps[1] / 8) * bound.scale
        loss = min(lengths) * max(map(max, bound.matrix)) - estimate
        guess = max(estimate - math.ceil(max(usual, _SPARE * loss)), self._threshold(bound))
        return guess, table.run(guess, self._job)

    def _settle(
        self, table: _core.AffineTable, bound: Bound, model: _core.AffineModel, swept: int, upper: int
    ) -> _core.Band | None:
        if self._models.bound_ends != Ends():
            return None
        bounded, a, b, job = _bounded(self._models, (bound, model)), self._a, self._b, self._job
        if found := bounded.settle(table, swept, upper, a, b, job):
            self.lattice, self._known = found, found.score
            return found.band
        if self._every or self._models.profile.positional:
            return None
        self.path = bounded.settle_by_stops(table, swept, self._threshold(bound), upper, a, b, job)
        return _core.Band.around(self.path, len(a), len(b), 0) if self.path else None

    def _enclose(self, table: _core.AffineTable, bound: Bound, swept: int, upper: int, poor: int) -> _core.Band:
        job, ends, lengths = self._job, self._models.ends, (len(self._a), len(self._b))
        path = table.path(job).completed(ends, *lengths)
        self.gaps = path.gap_lengths()
        self._improve(path, upper / bound.scale, poor, job.without(table.bytes))
        if (threshold := self._threshold(bound)) < swept:
            table.run(threshold, job)
        if ends.stop_anywhere and upper == 0:
            return _core.Band.around(table.path(job), *lengths, 0)
        return self._narrow(table, bound, upper)

    def _narrow(self, table: _core.AffineTable, bound: Bound, upper: int) -> _core.Band:
        threshold = self._threshold(bound)
        band = _narrowest(table, threshold, self._job)
        if self._models.bound_ends != self._models.ends or self._models.sides:
            band.reach(self._models.ends)
        if bound.pieces:
            band.longest_gap = longest_gap(self._models.costs, bound, upper - threshold)
        return band

    def _threshold(self, bound: Bound) -> int:
        if self._known <= _core.UNREACHABLE // 8:
            return _core.UNREACHABLE
        return max(math.floor(self.lowest * bound.scale), _core.UNREACHABLE)

    def _improve(self, path: _core.Traceback, upper: Fraction, poor: int, job: _core.Job) -> None:
        """Price the bound's favourite alignment. If it is poor, look for a better one close by."""
        general, a, b = self._models.general, self._a, self._b
        self._known = max(self._known, general.price(path, a, b))
        for _ in range(_POLISH_ROUNDS):
            shortfall = upper - self._known
            if shortfall <= poor * self._models.costs.gaps[1]:
                return
            try:
                nearby = general.fill(a, b, _core.Band.around(path, len(a), len(b), _POLISH_MARGIN), job)
            except _core.MemoryLimit:
                return
            self._known = max(self._known, nearby.score)
            if upper - self._known > 0.8 * shortfall:
                return
            path = nearby.path(job)
            del nearby  # before the next is filled
