"""Bound and prune: finds a corridor of the table that holds every optimal alignment.

Under a cheap cost g' <= g, every alignment scores at least what it does under g. So if one
alignment is known to score L under g, every optimal one scores L or more under g', and the vector
kernels can find the cells that such alignments cross. docs/method.md has the whole argument.
"""

import contextlib
import math
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from aligncli import _core
from aligncli.engines import estimates, introns
from aligncli.engines.bounds import Bound, longest_gap
from aligncli.engines.models import COARSE, FINE, QUICK, Fit, Models
from aligncli.engines.plan import worth_pruning
from aligncli.scheme.scheme import Ends
from aligncli.sequences.text import Codes

_REFINING_SECONDS = 5e-3  # for fitting the second bound
_WORTH_A_QUICK_PASS = 5e7  # cells
_CHEAPER = "An affine gap cost is several times faster."
_POLISH_MARGIN = 12  # cells on each side of a path, within which it is improved
_POLISH_ROUNDS = 6
_CORRIDOR_BYTES = 16  # for each row, of a corridor and its copy


class Pruned(NamedTuple):
    corridor: _core.Corridor
    lowest: int  # the optimum is no less


def prune(models: Models, a: Codes, b: Codes, job: _core.Job) -> Pruned:
    """Neither sequence is empty."""
    if models.costs.pieces or (models.sides and models.sides.exact):  # the cost is its own bound
        table = models.gotoh.table(a, b, job)
        optimum = table.run(table.estimate(job), job)
        if models.ends.extend and optimum == 0:
            return Pruned(_core.Corridor.around(table.path(job), len(a), len(b), 0), 0)
        corridor = _narrowest(table, optimum, job)
        if models.sides:
            corridor.reach(models.ends)
        return Pruned(corridor, optimum)

    if introns.bounds_introns(models.costs):
        return Pruned(*introns.corridor_of(models, bytes(a), bytes(b), job))

    search = _Search(models, a, b, job)
    bound, model = models.bound(COARSE)
    if len(bound.pieces) > 2 and len(a) * len(b) >= _WORTH_A_QUICK_PASS and search.alike(models.bound(QUICK)[1]):
        corridor = search.explore(QUICK)
        corridor = corridor if search.settled else search.refine(bound, model, corridor)
    else:
        corridor = search.explore(COARSE)
    if search.settled:
        return Pruned(corridor, search.lowest)
    refining = _REFINING_SECONDS + 2 * estimates.gotoh_seconds(corridor.cells, FINE.pieces, 4, models.simd)
    pieces_help = len(bound.pieces) > 2
    if pieces_help and _seconds(models, a, b, corridor) > 1.5 * refining:
        tighter, model = models.bound(FINE)
        if tighter.error < bound.error / 2:
            estimates.announce(refining / job.threads, _CHEAPER)
            with contextlib.suppress(_core.MemoryLimit):  # the first corridor may yet fit
                corridor = search.refine(tighter, model, corridor)
    return Pruned(corridor, search.lowest)


def for_blocks(models: Models) -> tuple[_core.AffineModel, _core.BoundedModel]:
    """Many pairs repay the making of a quicker bound. The core hands back those that it leaves open."""
    return models.bound(QUICK)[1], _bounded(models, QUICK)


def for_pieces(models: Models) -> tuple[_core.AffineModel, list[_core.BoundedModel]]:
    """For the first piece of a split pair, the inner ones and the last."""
    ends = models.ends
    kinds = ends._replace(a_end=False, b_end=False), Ends(), ends._replace(a_start=False, b_start=False)
    bounded = {kind: _bounded(models.with_ends(kind), QUICK) for kind in set(kinds)}
    return models.bound(QUICK)[1], [bounded[kind] for kind in kinds]


def _bounded(models: Models, fit: Fit) -> _core.BoundedModel:
    bound, model = models.bound(fit)
    return _core.BoundedModel(models.general, model, *bound.scale.as_integer_ratio(), partial(_path, models))


def _path(models: Models, a: bytes, b: bytes, job: _core.Job) -> _core.Path:
    pruned = prune(models, a, b, job) if worth_pruning(models.costs, len(a), len(b), models.simd) else None
    return fill(models.general, a, b, pruned, job).path(job)


def fill(model: _core.GeneralModel, a: Codes, b: Codes, pruned: Pruned | None, job: _core.Job) -> _core.Lattice:
    lattice = model.fill(a, b, pruned.corridor if pruned else _core.Corridor.whole(len(a), len(b)), job)
    if pruned and lattice.score < pruned.lowest:
        raise _core.Fault("a pruned table scores below its own lower bound")
    return lattice


def _narrowest(table: _core.AffineTable, threshold: int, job: _core.Job) -> _core.Corridor:
    """A corridor is as coarse as the saved rows are sparse. Within it they are shorter, so more of them fit."""
    corridor, before = table.narrow(threshold, job), math.inf
    while table.sparse and corridor.cells < 0.7 * before:
        before = corridor.cells
        table.confine(corridor)
        table.run(threshold, job)
        corridor = table.narrow(threshold, job)
    return corridor


def _seconds(models: Models, a: Codes, b: Codes, corridor: _core.Corridor) -> float:
    costs, lane_bytes = models.costs, models.general.needs(a, b, corridor)[1]
    shape = costs.all_concave, costs.periodic_terms
    return estimates.lattice_seconds(corridor.cells, corridor.gaps, *shape, lane_bytes, models.simd)


class _Search:
    def __init__(self, models: Models, a: Codes, b: Codes, job: _core.Job) -> None:
        self._models, self._a, self._b, self._job = models, a, b, job
        self._known = 0 if models.ends.allow_empty else _core.UNREACHABLE  # the best true score so far
        self.settled = False  # it is the optimum, and the corridor cannot be narrower

    @property
    def lowest(self) -> int:
        """No alignment that ties with the optimum scores less."""
        return self._known - introns.TIED_STEPS * self._models.costs.tolerance

    def alike(self, model: _core.AffineModel) -> bool:
        return model.table(self._a, self._b, self._job).estimate(self._job) > _core.UNREACHABLE

    def explore(self, fit: Fit) -> _core.Corridor:
        """Finds a good alignment in the whole table, and the corridor that its score leaves."""
        job, models = self._job, self._models
        (bound, model), cells = models.bound(fit), len(self._a) * len(self._b)
        seconds = estimates.gotoh_seconds(cells, len(bound.pieces) or 1, 2, models.simd) / job.threads
        estimates.announce(seconds, _CHEAPER, at_most=True)

        # Guess the threshold, so that one pass usually serves to find L and to prune by it.
        table = model.table(self._a, self._b, job)
        margin = (8 + min(len(self._a), len(self._b)) // 400) * (bound.error + models.costs.gaps[1] / 8)
        guess = max(table.estimate(job) - math.ceil(margin * bound.scale), self._threshold(bound))
        upper = table.run(guess, job)
        if models.bound_ends == Ends() and (
            found := _bounded(models, fit).settle(table, guess, upper, self._a, self._b, job)
        ):
            (corridor, self._known), self.settled = found, True
            return corridor
        self._improve(
            table.path(job).completed(models.ends, len(self._a), len(self._b)),
            upper / bound.scale,
            job.without(table.bytes),
        )

        threshold = self._threshold(bound)
        if threshold < guess:
            table.run(threshold, job)
        if models.ends.stop_anywhere and upper == 0:
            return _core.Corridor.around(table.path(job), len(self._a), len(self._b), 0)
        return self._narrow(table, bound, upper)

    def refine(self, bound: Bound, model: _core.AffineModel, corridor: _core.Corridor) -> _core.Corridor:
        table = model.table(self._a, self._b, self._job.without(_CORRIDOR_BYTES * len(self._a)))
        table.confine(corridor)
        return self._narrow(table, bound, table.run(self._threshold(bound), self._job))

    def _narrow(self, table: _core.AffineTable, bound: Bound, upper: int) -> _core.Corridor:
        threshold = self._threshold(bound)
        corridor = _narrowest(table, threshold, self._job)
        if self._models.bound_ends != self._models.ends or self._models.sides:
            corridor.reach(self._models.ends)
        if bound.pieces:
            corridor.longest_gap = longest_gap(self._models.costs, bound, upper - threshold)
        return corridor

    def _threshold(self, bound: Bound) -> int:
        if self._known <= _core.UNREACHABLE // 8:
            return _core.UNREACHABLE
        return max(math.floor(self.lowest * bound.scale), _core.UNREACHABLE)

    def _improve(self, path: _core.Path, upper: Fraction, job: _core.Job) -> None:
        """Price the bound's favourite alignment. If it is poor, look for a better one close by."""
        general, a, b = self._models.general, self._a, self._b
        self._known = max(self._known, general.price(path, a, b))
        for _ in range(_POLISH_ROUNDS):
            shortfall = upper - self._known
            if shortfall <= 16 * self._models.costs.gaps[1]:
                return
            try:
                nearby = general.fill(a, b, _core.Corridor.around(path, len(a), len(b), _POLISH_MARGIN), job)
            except _core.MemoryLimit:
                return
            self._known = max(self._known, nearby.score)
            if upper - self._known > 0.8 * shortfall:
                return
            path = nearby.path(job)
            del nearby  # before the next is filled
