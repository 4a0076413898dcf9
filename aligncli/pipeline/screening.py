"""Screens a search under a general gap cost. Pairs are aligned by falling ceiling, until no other can matter."""

import contextlib
import threading
from collections import defaultdict

from aligncli.batches import blocks, ceilings
from aligncli.batches.aligning import align_block
from aligncli.batches.best import EITHER, BestN, Top
from aligncli.batches.blocks import Block
from aligncli.batches.ceilings import Ceiling, Floors
from aligncli.batches.results import BlockResults, Hit
from aligncli.engines.problem import Goal
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError
from aligncli.io.pairing import QueryPairs

_SHORTLIST = 6  # times as many pairs as are kept get the closer bound before any is aligned


def block_cells(work: Workspace) -> float:
    """Return the cells that a screened block needs for its lanes to be full, or 0 if its usual size will do."""
    costs = work.models(1, 1).profile
    screened = costs.alphabet == "protein" and costs.by_length_alone and not costs.pieces and work.forced == "auto"
    return blocks.LANE_CELLS / work.resources.threads if screened else 0


class ScreenedAligner:
    """Aligns the blocks of one search. Threads share it, and the order in which they come never changes the best."""

    def __init__(self, goal: Goal, top: Top | None) -> None:
        self._goal, self._floors, self._top, self._lock = goal, Floors.level(goal.cutoff), top, threading.Lock()
        self._best: dict[int, BestN[None]] = defaultdict(lambda: BestN(top.size if top else 0))  # of each group so far

    def align(self, work: Workspace, block: Block) -> BlockResults:
        """Return the results that reach the cutoff. Some that cannot be among the best are left out."""
        with contextlib.suppress(AlignError):  # one of the pairs will fail again, after the results that precede it
            if self._may_drop(work, block) and ceilings.suits(work, block):
                waiting = ceilings.rough(work, block, self._floors)
                if self._top or 2 * len(waiting) < block.pairs:  # or else the whole block is aligned sooner
                    return BlockResults([self._aligned(work, block, waiting)])
        return align_block(work, block, self._goal, self._top)

    def _may_drop(self, work: Workspace, block: Block) -> bool:
        if block.pairs < 2 or work.models(*block.lengths(work.scheme)).profile.pieces == 1:
            return False  # under one affine cost, a batch has lanes of its own
        top = self._top
        crowded = top and (top.group != "b" or 2 * top.size * len(block.queries) <= block.pairs)
        return bool(crowded) or self._goal.cutoff is not None

    def _aligned(self, work: Workspace, block: Block, waiting: list[Ceiling]) -> list[Hit]:
        floors, numbers = self._floors, [block.spans[row][0] for row in range(len(block.queries))]
        hits: list[Hit] = []
        if self._top:  # the best of a shortlist set the bar for the rest
            shortlist, rest = self._likeliest(waiting, numbers, _SHORTLIST * self._top.size)
            hits, waiting = self._round(work, block, numbers, ceilings.closer(work, block, floors, shortlist))
            waiting += ceilings.closer(work, block, floors, self._hopeful(rest, numbers))
        else:
            waiting = ceilings.closer(work, block, floors, waiting)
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
        chosen, rest = self._likeliest(waiting, numbers, self._top.size) if self._top else (waiting, [])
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

    def _likeliest(self, waiting: list[Ceiling], numbers: list[int], count: int) -> tuple[list[Ceiling], list[Ceiling]]:
        """Part the pairs that may still matter: those among the `count` highest ceilings of a group, and the others."""
        taken: dict[int, int] = defaultdict(int)
        chosen: list[Ceiling] = []
        rest: list[Ceiling] = []
        for each in sorted(self._hopeful(waiting, numbers), key=lambda each: -each.merit):
            keys = [key for key in self._groups(numbers[each.row], each.reference) if taken[key] < count]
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
