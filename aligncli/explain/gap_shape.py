"""What kind of function a gap cost is, and what follows for the engines."""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from aligncli.engines.profile import CostProfile
from aligncli.errors import AlignError, OptionError
from aligncli.scheme.compiled.integers import SUBADDITIVITY_SEARCH, IntegerCosts, to_integers
from aligncli.scheme.ends import Ends
from aligncli.scheme.gaps.costs import GapCost

_COMPLEXITIES = {"gotoh": "O(nm)", "candidates": "O(nm log m)", "wsb": "O(nm(n + m))"}


class GapShape(NamedTuple):
    gap: GapCost
    values: list[float]  # g(1), g(2) and so on
    kind: str
    tested: int | None  # up to this length, or None if the formula's form settles all lengths
    fault: str  # what is wrong at the length after that
    cheaper_split: tuple[int, int] | None
    engine: str
    complexity: str


def shape_of(gap: GapCost, shown: int) -> GapShape:
    if gap.has_places:
        raise OptionError("'align gap' shows a cost by its length alone. Leave out the terms in i and j.")
    zero = Fraction(0)
    costs = to_integers([[zero]], 1, [zero], gap, max(shown, SUBADDITIVITY_SEARCH), split=False)
    tested = len(costs.gaps) - 1
    if tested < shown:
        raise AlignError(gap.complaint(costs.fault, tested + 1))
    profile = CostProfile.of(costs, Ends(), "dna")
    engine = "gotoh" if profile.affine else profile.table_method
    values = list(gap.series(range(1, shown + 1)))
    limit, split = None if gap.pieces else tested, next((parts for _, parts in costs.not_subadditive), None)
    return GapShape(gap, values, _kind(costs), limit, costs.fault, split, engine, _COMPLEXITIES[engine])


def _kind(costs: IntegerCosts) -> str:
    if len(costs.pieces) == 1:
        opening, extend = costs.pieces[0]
        return "constant" if not extend else "affine" if opening else "linear"
    if costs.pieces:
        return "piecewise affine"
    if costs.concave:
        return "concave"
    steps = [longer - shorter for shorter, longer in pairwise(costs.uncapped_gaps[1:])]
    return "convex" if all(later >= earlier - costs.tolerance for earlier, later in pairwise(steps)) else "arbitrary"
