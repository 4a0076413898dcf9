"""Finds a ceiling on the score of each pair of a block, without aligning any.

The core computes the ceilings in vector lanes, under a few affine pieces that lie below the gap cost. An affine cost is
its own bound. docs/methods/vector-gotoh.md has the argument.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from aligncli import _core
from aligncli.batches.aligning import plan_of
from aligncli.batches.blocks import Block
from aligncli.engines.models import Closeness
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError
from aligncli.numbers import Number

# With this room, a lane holds scores of some 35 times the cost of the shortest gap.
ROUGH, CLOSE = Closeness(2, 2**13), Closeness(4, 2**13)
_LEAST_SHARING = 4  # pairs for each sequence that the lanes share
_LONGEST_NUCLEOTIDES = 8192  # a longer pair is cut at its anchors sooner than its whole table is bounded
_FEW_PAIRS = 16  # so few are aligned at once, without the closer bound
_SLACK = 1e-4  # by which a printed score may exceed that under costs that were rounded for other lengths
_FARTHEST = -_core.UNREACHABLE // 2

_FloorTable = tuple[Sequence[int], Sequence[int], list[list[int]]]


class Floors(NamedTuple):
    """The least merit that matters, for each class of lengths. A class starts at its length, and the first at 0."""

    a_lengths: Sequence[int]
    b_lengths: Sequence[int]
    at: Callable[[int, int], Fraction | None]

    @classmethod
    def level(cls, floor: Fraction | None) -> "Floors":
        return cls([0], [0], lambda *_: floor)

    def table(self, unit: float) -> _FloorTable:
        """Return the floors as the core takes them, for scores in which `unit` counts as 1."""

        def least(floor: Fraction | None) -> int:
            if floor is None:
                return -_FARTHEST
            merit = float(floor) if abs(floor) < _FARTHEST else _FARTHEST if floor > 0 else -_FARTHEST
            return min(max(math.ceil((merit - _SLACK - abs(merit) / 1e9) * unit), -_FARTHEST), _FARTHEST)

        scores = [[least(self.at(a, b)) for b in self.b_lengths] for a in self.a_lengths]
        return self.a_lengths[1:], self.b_lengths[1:], scores


class Ceiling(NamedTuple):
    row: int  # of the block
    reference: int
    merit: float  # the pair's is no higher


def suits(work: Workspace, block: Block) -> bool:
    """Return whether the lanes can bound a block's scores, and do so much sooner than its pairs are aligned."""
    scheme, sharing = work.scheme, min(len(block.queries), len(block.references.records))
    if block.pairs < max(_LEAST_SHARING * sharing, 1) or work.forced != "auto" or scheme.has_circles:
        return False
    costs, steps = work.models(*block.lengths(scheme)).profile, plan_of(work, *block.longest)
    if not (costs.by_length_alone and costs.uncapped) or steps.engines[0].screens:
        return False
    if costs.pieces == 1:  # a batch is as quick for all others, and quicker where k-mers tell the strand
        return costs.exact and costs.ends.local and len(scheme.strands) == 1
    if costs.pieces:  # they are their own bound, if they fit the lanes
        dearest = max(map(sum, work.models(*block.lengths(scheme)).costs.pieces))
        if not costs.exact or costs.pieces > CLOSE.pieces or 2 * dearest > CLOSE.room:
            return False
    short = max(block.lengths(scheme)) <= _LONGEST_NUCLEOTIDES
    return costs.alphabet == "protein" or (short and (costs.ends.local or not steps.batched))


def rough(work: Workspace, block: Block, floors: Floors) -> list[Ceiling]:
    """Return the pairs that may reach their floors, in the order of the block, which must suit the lanes."""
    return _under(ROUGH, work, block, floors, None)


def closer(work: Workspace, block: Block, floors: Floors, pairs: list[Ceiling]) -> list[Ceiling]:
    """Return those of some pairs that a closer bound leaves, with its ceilings."""
    if len(pairs) <= _FEW_PAIRS or work.models(*block.lengths(work.scheme)).profile.pieces:
        return pairs
    return _under(CLOSE, work, block, floors, sorted(pair[:2] for pair in pairs))


def pinned_scores(work: Workspace, block: Block) -> dict[tuple[int, int], Number]:
    """Return the local scores, by row and reference, on which a bound from above and a bound from below agree.

    They agree if an optimum has no gap that is longer than 1, as most of those between unrelated proteins do.
    """
    models = work.models(*block.lengths(work.scheme))
    if models.profile.pieces or not (models.ends.local and suits(work, block)):
        return {}
    costs, (bound, cheaper) = models.costs, models.bound(CLOSE)
    first, *longer = (math.ceil(cost * bound.scale) for cost in costs.gaps[1:])
    extend = max([0, *(-((first - cost) // more) for more, cost in enumerate(longer, 1))])
    if extend > first:
        return {}
    matrix = [[math.floor(score * bound.scale) for score in row] for row in costs.matrix]
    dearer = _core.AffineModel(matrix, [(first - extend, extend)], models.ends, models.simd)
    above, below = (_in_core(work, block, model, Floors.level(None).table(1), None) for model in (cheaper, dearer))
    agreed = [(high[:2], high[2]) for high, low in zip(above, below, strict=True) if high == low]
    merits = {score: score / bound.scale for _, score in agreed if score < _FARTHEST}
    scores = {score: costs.unscaled(int(merit)) for score, merit in merits.items() if merit.denominator == 1}
    return {pair: work.scheme.sign * scores[score] for pair, score in agreed if score in scores}


def _under(
    closeness: Closeness, work: Workspace, block: Block, floors: Floors, chosen: list[tuple[int, int]] | None
) -> list[Ceiling]:
    models = work.models(*block.lengths(work.scheme))
    if models.profile.pieces:
        model, unit = models.gotoh, float(models.costs.unit)
        work.resources.effort.plans[plan_of(work, *block.longest)] = None
    else:
        bound, model = models.bound(closeness)
        unit = float(models.costs.unit * bound.scale)
    found = _in_core(work, block, model, floors.table(unit), chosen, exact=models.profile.pieces == 1)
    return [Ceiling(row, i, (score + abs(score) / 1e9) / unit + _SLACK) for row, i, score in found]


def _in_core(
    work: Workspace,
    block: Block,
    model: _core.AffineModel,
    floors: _FloorTable,
    chosen: list[tuple[int, int]] | None,
    *,
    exact: bool = False,
) -> list[tuple[int, int, int]]:
    scheme = work.scheme
    pairs = block.references.codes(), block.strands(scheme), scheme.strands, block.spans, chosen
    with work.guarded(*block.lengths(scheme)):
        try:
            found, cells = _core.find_ceilings(
                model, exact, *pairs, scheme.a_region, scheme.b_region, floors, work.job()
            )
        except IndexError:
            raise AlignError("a region lies outside a sequence.") from None  # that pair alone will name it
    work.resources.effort.cells += cells
    return found
