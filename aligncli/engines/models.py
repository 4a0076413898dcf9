"""One set of integer costs in the forms that the core takes, each made when first needed."""

from functools import cached_property

from aligncli import _core
from aligncli.engines.bounds import Bound, lower_bound
from aligncli.scheme.integers import IntegerCosts
from aligncli.scheme.scheme import Ends


class Models:
    def __init__(self, costs: IntegerCosts, ends: Ends, simd: str) -> None:
        self.costs, self.ends, self.simd = costs, ends, simd
        self._bounds: dict[int, tuple[Bound, _core.Model]] = {}

    @cached_property
    def gotoh(self) -> _core.Model:
        return _core.Model(self.costs.matrix, self.costs.pieces, self.ends, self.simd)

    @cached_property
    def general(self) -> _core.GeneralModel:
        """Candidate lists if the cost is concave, and otherwise Waterman-Smith-Beyer."""
        return self._general(self.costs.concave)

    @cached_property
    def scanning(self) -> _core.GeneralModel:
        """Waterman-Smith-Beyer whatever the cost."""
        return self._general(False)

    def bound(self, pieces: int, room: int) -> tuple[Bound, _core.Model]:
        if pieces not in self._bounds:
            bound = lower_bound(self.costs, pieces, room)
            self._bounds[pieces] = bound, _core.Model(bound.matrix, bound.pieces, self.ends, self.simd)
        return self._bounds[pieces]

    def _general(self, concave: bool) -> _core.GeneralModel:
        costs = self.costs
        affine = len(costs.pieces) == 1
        return _core.GeneralModel(costs.matrix, costs.gaps, self.ends, costs.tolerance, concave, affine, self.simd)
