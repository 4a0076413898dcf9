"""One set of integer costs in the forms that the core takes, each made when first needed."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from aligncli import _core
from aligncli.engines.bounds import Bound, lower_bound
from aligncli.engines.profile import CostProfile
from aligncli.engines.sides import Sides, affine_sides, dearest_terms
from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.compiled.translated import StepCosts
from aligncli.scheme.ends import Ends

TIED_STEPS = 1024  # an alignment that ties may fall short by the tolerance at this many steps


class Closeness(NamedTuple):
    """How closely a bound follows the cost."""

    pieces: int
    room: int  # the range of a lane


QUICK, COARSE, FINE = Closeness(2, 2**7 - 1), Closeness(6, 2**15 - 8), Closeness(16, 2**21)


class Models:
    def __init__(self, costs: IntegerCosts, profile: CostProfile, simd: str) -> None:
        self.costs, self.profile, self.ends, self.simd = costs, profile, profile.ends, simd
        self._bounds: dict[Closeness, tuple[Bound, _core.AffineModel]] = {}
        self._others: dict[Ends, Models] = {}
        self.bans: _core.Bans | None = None

    def with_ends(self, ends: Ends) -> "Models":
        if ends != self.ends and ends not in self._others:
            self._others[ends] = Models(self.costs, self.profile._replace(ends=ends), self.simd)
        return self._others.get(ends, self)

    def for_pair(self, costs: IntegerCosts) -> "Models":
        """Return the models with the prices of one pair's gaps. They share their bounds with these."""
        other = Models(costs, self.profile, self.simd)
        other._bounds, other.bans = self._bounds, self.bans
        return other

    def banning(self, bans: _core.Bans) -> "Models":
        other = self.for_pair(self.costs)
        other.bans = bans
        return other

    @cached_property
    def steps(self) -> StepCosts:
        assert self.profile.translation
        return StepCosts(self.costs, self.profile.translation)

    @cached_property
    def sides(self) -> Sides | None:
        return affine_sides(self.costs)

    @cached_property
    def bound_ends(self) -> Ends:
        """The free ends of a bound. It must charge no alignment more than the cost does, so a cheap end is free."""
        cheap = self.costs.placed.cheap_ends if self.costs.placed and not self.sides else ()
        return self.ends._replace(**{end.replace("-", "_"): True for end in cheap})

    def bound(self, closeness: Closeness, seen: Sequence[int] = ()) -> tuple[Bound, _core.AffineModel]:
        """Return an affine lower bound on the cost. Under a concave cost, it is closest at the gap lengths `seen`."""
        if seen and self.costs.concave:
            bound, model = self._fitted(closeness, seen)
        else:
            if closeness not in self._bounds:
                self._bounds[closeness] = self._fitted(closeness, ())
            bound, model = self._bounds[closeness]
        return bound, _core.banning(model, self.bans) if self.bans else model

    def _fitted(self, closeness: Closeness, seen: Sequence[int]) -> tuple[Bound, _core.AffineModel]:
        if self.sides:
            return Bound(Fraction(1), self.costs.matrix, [], dearest_terms(self.costs)), self._affine()
        bound = lower_bound(self.costs, *closeness, seen)
        return bound, _core.AffineModel(bound.matrix, bound.pieces, self.bound_ends, self.simd)

    @cached_property
    def gotoh(self) -> _core.AffineModel:
        return _core.banning(self._affine(), self.bans) if self.bans else self._affine()

    def _affine(self) -> _core.AffineModel:
        if self.sides:
            return _core.AffineModel.by_side(self.costs.matrix, self.sides.pieces, self.ends, self.simd)
        return _core.AffineModel(self.costs.matrix, self.costs.pieces, self.ends, self.simd)

    @cached_property
    def fitting(self) -> _core.FitModel:
        costs = self.costs
        return _core.FitModel(costs.matrix, costs.pieces, costs.table, costs.longest, costs.tolerance, costs.concave)

    @cached_property
    def kmers(self) -> _core.KmerModel:
        costs, ends = self.costs, self.ends
        b_may_hang = ends.stop_anywhere or ends.b_start or ends.b_end or bool(costs.placed)  # an end may be cheap
        return _core.KmerModel(costs.matrix, costs.pieces, costs.table, b_may_hang)

    @cached_property
    def general(self) -> _core.GeneralModel:
        """Candidate lists if the cost is concave, and otherwise Waterman-Smith-Beyer, cut short by a period."""
        return self._general(self.costs.all_concave, quick=True)

    def plainly(self, concave: bool) -> _core.GeneralModel:
        """Return the model for candidate lists or else Waterman-Smith-Beyer, without any shortcut."""
        return self._general(concave)

    def _general(self, concave: bool, *, quick: bool = False) -> _core.GeneralModel:
        costs = self.costs
        affine = len(costs.pieces) == 1
        model = _core.GeneralModel(
            costs.matrix, costs.gaps, self.ends, costs.tolerance, concave, affine, self.simd, quick
        )
        if costs.prices:
            model.place(costs.prices.deletions, costs.prices.insertions)
        return _core.banning(model, self.bans) if self.bans else model
