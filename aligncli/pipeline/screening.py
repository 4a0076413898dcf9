"""Screens a search: finds a ceiling on each pair's score, so that only the pairs that may matter are aligned.

The core computes the ceilings in vector lanes, under a few affine pieces that lie below the gap cost. An affine cost is
its own bound. docs/methods/vector-gotoh.md has the argument.
"""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from aligncli import _core
from aligncli.batches import blocks
from aligncli.batches.aligning import align_block, plan_of
from aligncli.batches.best import EITHER, BestN, Top
from aligncli.batches.blocks import Block
from aligncli.batches.results import BlockResults, Hit
from aligncli.engines.models import Closeness
from aligncli.engines.problem import Goal
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError
from aligncli.io.pairing import QueryPairs

# With this room, a lane holds scores of some ten times the cost of a gap.
ROUGH, CLOSE = Closeness(2, 2**13), Closeness(8, 2**13)
_LEAST_SHARING = 4  # pairs for each sequence that the lanes share
_LONGEST_NUCLEOTIDES = 8192  # a longer pair is cut at its anchors sooner than its whole table is bounded
_FEW_PAIRS = 16  # which are aligned sooner than the closer bound is fitted and run
_SLACK = 1e-4  # by which a printed score may exceed that under costs that were rounded for other lengths


class Floors(NamedTuple):
    """The least merit that matters, for each class of lengths. A class starts at its length, and the first at 0."""

    a_lengths: Sequence[int]
    b_lengths: Sequence[int]
    at: Callable[[int, int], Fraction | float | None]

    @classmethod
    def level(cls, floor: Fraction | float | None) -> "Floors":
        return cls([0], [0], lambda *_: floor)


class Ceiling(NamedTuple):
    row: int  # of the block
    reference: int
    merit: float  # the pair's is no higher


def ceilings(work: Workspace, block: Block, floors: Floors) -> list[Ceiling] | None:
    """Return the pairs that may reach their floors, in the block's order, or None if the lanes cannot tell."""
    try:
        if not _suits(work, block):
            return None
        found = _under(ROUGH, work, block, floors, None)
        if work.scheme.is_affine or not _FEW_PAIRS < len(found) < block.pairs:
            return found
        return _under(CLOSE, work, block, floors, found)
    except AlignError:  # one of the pairs will fail again, after the results that precede it
        return None


def block_cells(work: Workspace) -> float:
    """Return the cells that a screened block needs for its lanes to be full, or 0 if its usual size will do."""
    costs = work.models(1, 1).profile
    screened = costs.alphabet == "protein" and costs.by_length_alone and not costs.pieces and work.forced == "auto"
    return blocks.LANE_CELLS / work.resources.threads if screened else 0


def _suits(work: Workspace, block: Block) -> bool:
    scheme, sharing = work.scheme, min(len(block.queries), len(block.references.records))
    if block.pairs < _LEAST_SHARING * sharing or work.forced != "auto" or scheme.has_circles:
        return False
    costs, steps = work.models(*block.lengths(scheme)).profile, plan_of(work, *block.longest)
    if not (costs.by_length_alone and costs.uncapped) or steps.engines[0].screens:
        return False
    if costs.pieces:  # a batch is as quick for all others, and quicker where k-mers tell the strand
        return costs.pieces == 1 and costs.exact and costs.ends.local and len(scheme.strands) == 1
    short = max(block.lengths(scheme)) <= _LONGEST_NUCLEOTIDES
    return costs.alphabet == "protein" or (short and (costs.ends.local or not steps.batched))


def _under(
    closeness: Closeness, work: Workspace, block: Block, floors: Floors, chosen: Sequence[Ceiling] | None
) -> list[Ceiling]:
    """Return the ceilings of all pairs, or of the `chosen` ones, under a bound that follows the cost so closely."""
    scheme, lengths = work.scheme, block.lengths(work.scheme)
    models = work.models(*lengths)
    exact = bool(models.profile.pieces)
    if exact:
        model, unit = models.gotoh, float(models.costs.unit)
    else:
        bound, model = models.bound(closeness)
        unit = float(models.costs.unit * bound.scale)

    def least(floor: Fraction | float | None) -> int:
        farthest = -_core.UNREACHABLE // 2
        if floor is None or abs(floor) > farthest / unit:
            return farthest if floor and floor > 0 else -farthest
        return math.ceil((floor - _SLACK - abs(floor) / 1e9) * unit)

    table = [[least(floors.at(a, b)) for b in floors.b_lengths] for a in floors.a_lengths]
    pairs = block.references.codes(), block.strands(scheme), scheme.strands, block.spans
    wanted = None if chosen is None else [each[:2] for each in chosen], scheme.a_region, scheme.b_region
    with work.guarded(*lengths):
        try:
            found, cells = _core.find_ceilings(
                model, exact, *pairs, *wanted, (floors.a_lengths[1:], floors.b_lengths[1:], table), work.job()
            )
        except IndexError:
            raise AlignError("a region lies outside a sequence.") from None
    work.resources.effort.cells += cells
    if exact:
        work.resources.effort.plans[plan_of(work, *block.longest)] = None
    return [Ceiling(row, i, (score + abs(score) / 1e9) / unit + _SLACK) for row, i, score in found]


class ScreenedAligner:
    """Aligns the pairs of a search under a general gap cost, but not those whose ceilings rule them out."""

    def __init__(self, goal: Goal, top: Top | None) -> None:
        self._goal, self._top, self._lock = goal, top, threading.Lock()
        self._best: dict[int, BestN[None]] = defaultdict(lambda: BestN(top.size if top else 0))  # of each group so far

    def align(self, work: Workspace, block: Block) -> BlockResults:
        """Return the results that reach the cutoff. Some that cannot be among the best are left out."""
        hits = None
        try:
            if not work.scheme.is_affine and _suits(work, block) and self._may_drop(block):
                hits = self._screened(work, block)
        except AlignError:  # one of the pairs will fail again, after the results that precede it
            pass
        return align_block(work, block, self._goal, self._top) if hits is None else BlockResults([hits])

    def _may_drop(self, block: Block) -> bool:
        top = self._top
        crowded = top and (top.group != "b" or 2 * top.size * len(block.queries) <= block.pairs)
        return bool(crowded) or self._goal.cutoff is not None

    def _screened(self, work: Workspace, block: Block) -> list[Hit]:
        floors = Floors.level(self._goal.cutoff)
        waiting, hits = _under(ROUGH, work, block, floors, None), []
        numbers = [block.spans[row][0] for row in range(len(block.queries))]
        if self._top:  # a first round sets the bar for the rest
            hits, waiting = self._round(work, block, numbers, waiting)
        if len(waiting) > _FEW_PAIRS:
            waiting = _under(CLOSE, work, block, floors, sorted(waiting))
        while waiting:
            found, waiting = self._round(work, block, numbers, waiting)
            hits += found
        if self._top and self._top.group == "b":  # queries stream past, and only the last may have more pairs
            with self._lock:
                for number in [number for number in self._best if number < numbers[-1]]:
                    del self._best[number]
        return sorted(hits, key=lambda hit: (hit.query, hit.reference))

    def _round(
        self, work: Workspace, block: Block, numbers: list[int], waiting: list[Ceiling]
    ) -> tuple[list[Hit], list[Ceiling]]:
        """Align the likeliest pairs of each group. Returns their hits, and the other pairs that may still matter."""
        chosen, rest = self._likeliest(self._hopeful(waiting, numbers), numbers) if self._top else (waiting, [])
        rows = [QueryPairs(numbers[row], block.queries[row], range(i, i + 1)) for row, i, _ in sorted(chosen)]
        if not rows:
            return [], []
        own = Block.of(block.references, rows, numbered=block.numbered)
        hits = list(align_block(work, own, self._goal).checked().hits())
        with self._lock:
            for hit in hits if self._top else ():
                for key in self._groups(hit.query, hit.reference):
                    self._best[key].add(hit.merit, None)
        return hits, self._hopeful(rest, numbers)

    def _likeliest(self, waiting: list[Ceiling], numbers: list[int]) -> tuple[list[Ceiling], list[Ceiling]]:
        """Part the pairs that have the highest ceilings of some group from all others."""
        assert self._top
        taken: dict[int, int] = defaultdict(int)
        chosen: list[Ceiling] = []
        rest: list[Ceiling] = []
        for each in sorted(waiting, key=lambda each: -each.merit):
            keys = [key for key in self._groups(numbers[each.row], each.reference) if taken[key] < self._top.size]
            for key in keys:
                taken[key] += 1
            (chosen if keys else rest).append(each)
        return chosen, rest

    def _hopeful(self, waiting: list[Ceiling], numbers: list[int]) -> list[Ceiling]:
        """Drop the pairs that cannot even tie with the last of the best, in any of their groups."""

        def matters(each: Ceiling) -> bool:
            for key in self._groups(numbers[each.row], each.reference):
                if (needed := self._best[key].needed) is None or each.merit >= needed:
                    return True
            return False

        with self._lock:
            return list(filter(matters, waiting))

    def _groups(self, query: int, reference: int) -> tuple[int, ...]:
        assert self._top
        group = self._top.group
        return (query, reference) if group == EITHER else (query if group == "b" else reference if group == "a" else 0,)
