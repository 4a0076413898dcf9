"""Aligns and filters a block where a score alone does not decide: identity, coverage, E-values, hits and --self."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby, islice
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from aligncli.batches import ceilings
from aligncli.batches.aligning import align_block
from aligncli.batches.best import BestN
from aligncli.batches.blocks import Block, aligned_lengths
from aligncli.batches.results import BlockResults, Hit, hits_of
from aligncli.engines.problem import Goal
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError
from aligncli.pipeline.selection import Selection
from aligncli.result.aligned import UNTRACED, Aligned, NoHit
from aligncli.result.in_core import CoreResults
from aligncli.result.template import Placeholder, Template
from aligncli.sequences.record import Record
from aligncli.strategies.strands import align_pair

if TYPE_CHECKING:
    from aligncli.stats.evalues import Significance

_LENGTHS = (128, 192, 320, 640)  # at which the floor that an E-value sets is worked out anew


def with_shares(work: Workspace, block: Block, selection: Selection, goal: Goal) -> BlockResults:
    """Align all pairs of a block, and keep those with the identity and the coverage that were asked for."""

    def kept(part: CoreResults | Sequence[Hit]) -> CoreResults | Sequence[Hit]:
        if not isinstance(part, CoreResults):
            return [hit for hit in part if selection.has_shares(hit.aligned)]
        for name, least in selection.least_shares().items():  # they count as they are printed
            shares = Template([Placeholder(name), " "]).print_results(part)
            assert shares is not None
            part = part.take([k for k, share in enumerate(map(float, shares.split())) if share >= least])
        return part

    results = align_block(work, block, goal)
    parts = list(map(kept, results.found()))
    if selection.score_only:
        parts = [[hit._replace(aligned=hit.aligned.with_notes(UNTRACED)) for part in parts for hit in hits_of(part)]]
    return results._replace(parts=parts)


class _Candidate(NamedTuple):
    hope: float  # its merit is no higher
    query: int
    reference: int
    b: Record


def _with_ceilings(work: Workspace, block: Block, floors: ceilings.Floors) -> list[_Candidate] | None:
    """Return the pairs that may reach their floors, or None if the lanes cannot tell."""
    try:
        if not ceilings.suits(work, block):
            return None
        found = ceilings.closer(work, block, floors, ceilings.rough(work, block, floors))
    except AlignError:  # one of the pairs will fail again, after the results that precede it
        return None
    return [_Candidate(merit, block.spans[row][0], i, block.queries[row]) for row, i, merit in found]


def still_passing(
    results: Iterable[Aligned | NoHit], selection: Selection, *, misses: bool
) -> Iterator[Aligned | NoHit]:
    """Apply the filters to the alignments that --mea has put in the place of the optima."""
    for each in results:
        if isinstance(each, NoHit):
            yield each
        elif selection.passes(each):
            yield each.with_notes(each.notes._replace(filtered=selection.filters))
        elif misses:
            yield NoHit(each.query or 0, each.b_as_given)


class PairFilter:
    """Scores or bounds all pairs first, and then traces only those that could be kept, the most promising first."""

    def __init__(
        self, selection: Selection, least: Fraction | None, significance: "Significance | None", top: int, group: str
    ) -> None:
        """`least` is the lowest merit that is kept. Unless `top` is 0, only so many pairs of each `group` matter."""
        self._selection, self._least, self._significance, self._top = selection, least, significance, top
        self._group_of = attrgetter("reference" if top and group == "a" else "query")
        self._hits = selection.most_hits()

    def kept(self, work: Workspace, block: Block) -> BlockResults:
        candidates, fault = self._candidates(work, block)
        kept: list[Hit] = []
        try:
            for _, own in groupby(sorted(candidates, key=self._group_of), self._group_of):
                best = BestN[None](self._top)
                for candidate in sorted(own, key=lambda each: -each.hope) if self._top else own:
                    if best.needed is not None and candidate.hope < best.needed:
                        break
                    if hit := self._hit(work, block.references.records[candidate.reference], candidate):
                        kept.append(hit)
                        best.add(hit.merit, None)
                    work.resources.check()
        except AlignError as error:
            fault = error
        return BlockResults([sorted(kept, key=lambda hit: (hit.query, hit.reference))], fault)

    def _candidates(self, work: Workspace, block: Block) -> tuple[list[_Candidate], AlignError | None]:
        significance = self._significance
        sifts = self._least is not None or significance or self._top
        if block.pairs == 1 or not sifts or work.scheme.itself:  # the lanes would find the trivial alignment
            return [_Candidate(math.inf, number, i, b) for number, b, own in block.rows() for i in own], None
        floors, fault = self._floors(work, block), None
        if (pairs := _with_ceilings(work, block, floors)) is None:
            lowest = self._floor(floors.a_lengths[0], floors.b_lengths[0])
            scored = align_block(work, block, Goal(trace=False, cutoff=lowest))
            pairs, fault = [_Candidate(*hit[:4]) for hit in scored.hits()], scored.fault
        if not significance:
            return pairs, fault
        records = block.references.records
        pairs = [
            each._replace(hope=-significance.at_best(each.hope, records[each.reference], each.b)) for each in pairs
        ]
        return [each for each in pairs if -each.hope <= significance.limit], fault

    def _floors(self, work: Workspace, block: Block) -> ceilings.Floors:
        """Longer sequences have more room for chance, so they need a higher score."""
        if not self._significance:
            return ceilings.Floors.level(self._least)
        _, shortest_b = aligned_lengths(work.scheme, 0, min(len(query.letters) for query in block.queries))
        ranges = zip((self._significance.shortest, shortest_b), block.lengths(work.scheme), strict=True)
        a, b = ([shortest, *(each for each in _LENGTHS if shortest < each <= longest)] for shortest, longest in ranges)
        return ceilings.Floors(a, b, self._floor)

    def _floor(self, a_length: int, b_length: int) -> Fraction | None:
        by_chance = self._significance.floor(a_length, b_length) if self._significance else None
        return max((floor for floor in (self._least, by_chance) if floor is not None), default=None)

    def _hit(self, work: Workspace, a: Record, candidate: _Candidate) -> Hit | None:
        _, query, reference, b = candidate
        if self._hits:
            from aligncli.strategies.hits import several_hits

            floor = self._floor(*aligned_lengths(work.scheme, len(a.letters), len(b.letters)))
            series = several_hits(work, a, b, floor)
            # Hits that are not significant do not count, or the many shifts of a repeat would crowd out a real one.
            counted = filter(None, map(self._significance.judged_hit, series)) if self._significance else series
            passing = self._passing(islice(counted, self._hits))
            found = [each.with_notes(each.notes._replace(hit=number)) for number, each in enumerate(passing, 1)]
        else:
            traced = self._significance.judged_pair(work, a, b) if self._significance else align_pair(work, a, b)
            found = list(self._passing([traced] if traced else []))
        if not found:
            return None
        first, *further = (
            each._replace(query=query, notes=each.notes._replace(score_only=self._selection.score_only))
            for each in found
        )
        merit = max((-each.notes.chance.log_evalue for each in found if each.notes.chance), default=first.merit)
        return Hit(merit, query, reference, b, first, tuple(further))

    def _passing(self, results: Iterable[Aligned]) -> Iterator[Aligned]:
        least = -math.inf if self._least is None else float(self._least)
        return (each for each in results if each.merit >= least and self._selection.has_shares(each))
