"""A block's results where a score alone does not decide: several hits, E-values, identity and coverage."""

import heapq
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import groupby, islice
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from aligncli.engines.engine import Engine
from aligncli.errors import AlignError
from aligncli.pipeline.aligning import BlockAligner
from aligncli.pipeline.blocks import Block
from aligncli.pipeline.found import Hit, Outcome
from aligncli.pipeline.ranking import GROUPS
from aligncli.pipeline.selection import Selection
from aligncli.result.aligned import Aligned
from aligncli.result.fields import FIELDS
from aligncli.sequences.record import Record

if TYPE_CHECKING:
    from aligncli.stats.evalues import Significance


class _Candidate(NamedTuple):
    hope: float  # its merit is no higher
    query: int
    reference: int
    b: Record
    traced: Aligned | None = None


class Examiner:
    """Scores sift the pairs, and only those that could be kept are traced."""

    def __init__(
        self, selection: Selection, significance: "Significance | None", distance: bool, group: str | None
    ) -> None:
        """`group` is that in which the results will be ranked, if they will be."""
        self._selection, self._significance = selection, significance
        self._top = (selection.top or 0) if group in GROUPS else 0  # only so many pairs of each group matter
        self._group_of = attrgetter("reference" if self._top and group == "a" else "query")
        self._least, self._hits = selection.least_merit(distance), selection.most_hits()
        self._filters = selection.least_shares()

    def examine(self, engine: Engine, block: Block) -> Outcome:
        candidates, visited, fault = self._sift(engine, block)
        kept: list[Hit] = []
        try:
            for _, own in groupby(sorted(candidates, key=self._group_of), self._group_of):
                best: list[float] = []
                for candidate in sorted(own, key=lambda each: -each.hope) if self._top else own:
                    if 0 < self._top == len(best) and candidate.hope < best[0]:
                        break
                    hit, cells = self._finish(engine, block.references.records[candidate.reference], candidate)
                    visited += cells
                    if hit:
                        kept.append(hit)
                        (heapq.heappush if len(best) < self._top else heapq.heappushpop)(best, hit.merit)
                    engine.resources.check()
        except AlignError as error:
            fault = error
        return Outcome(sorted(kept, key=lambda hit: (hit.query, hit.reference)), visited, fault)

    def _sift(self, engine: Engine, block: Block) -> tuple[list[_Candidate], float, AlignError | None]:
        rows, significance = list(block.rows()), self._significance
        if block.pairs == 1 or (self._hits and self._least is None and not significance and not self._top):
            return [_Candidate(math.inf, number, i, b) for number, b, partners in rows for i in partners], 0, None
        trace = not (self._top or self._hits or significance)
        shortest = min((row.query for row in rows), key=lambda query: len(query.letters))  # it has the lowest floor
        outcome = BlockAligner(trace, self._floor(shortest)).align(engine, block)
        candidates = []
        for merit, query, reference, b, aligned, _ in outcome.hits():
            hope = -significance.at_best(aligned.score, aligned.a, b) if significance else merit
            if not significance or -hope <= significance.limit:
                candidates.append(_Candidate(hope, query, reference, b, aligned if trace else None))
        return candidates, outcome.visited, outcome.fault

    def _floor(self, b: Record, a: Record | None = None) -> Fraction | None:
        by_chance = self._significance.floor(b, a) if self._significance else None
        return max((floor for floor in (self._least, by_chance) if floor is not None), default=None)

    def _finish(self, engine: Engine, a: Record, candidate: _Candidate) -> tuple[Hit | None, float]:
        """With the cells that were visited."""
        _, query, reference, b, traced = candidate
        if self._hits:
            from aligncli.strategies.hits import Series

            series = Series(engine, a, b, self._floor(b, a))
            # Hits that are not significant do not count, or the many shifts of a repeat would crowd out a real one.
            counted = filter(None, map(self._significance.judged_hit, series)) if self._significance else series
            found, cells = list(self._kept(islice(counted, self._hits))), series.visited
            found = [each.noted(each.notes._replace(hit=number)) for number, each in enumerate(found, 1)]
        elif self._significance:
            traced, cells = self._significance.judged_pair(engine, a, b)
            found = list(self._kept([traced] if traced else []))
        else:
            traced, cells = (traced, 0) if traced else engine.align(a, b)
            found = list(self._kept([traced]))
        if not found:
            return None, cells
        first, *further = (
            each._replace(query=query, notes=each.notes._replace(score_only=self._selection.score_only))
            for each in found
        )
        merit = max((-each.notes.chance.log_evalue for each in found if each.notes.chance), default=first.merit)
        return Hit(merit, query, reference, b, first, tuple(further)), cells

    def _kept(self, results: Iterable[Aligned]) -> Iterator[Aligned]:
        for each in results:
            if self._least is not None and each.merit < float(self._least):
                continue
            if all(FIELDS[name].read(each) >= least for name, least in self._filters.items()):
                yield each
