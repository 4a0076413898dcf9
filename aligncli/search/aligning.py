"""Aligns one block: in a single call to the core where the plan allows it, and otherwise pair by pair."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import repeat
from typing import NamedTuple

from aligncli import _core
from aligncli.engines.engine import Engine
from aligncli.engines.plan import names_of_methods
from aligncli.errors import AlignError
from aligncli.numbers import rounded
from aligncli.result.aligned import NoHit
from aligncli.result.layout import Layout
from aligncli.search import blocks, seeding
from aligncli.search.blocks import Block
from aligncli.search.found import Hit, InCore, Outcome, result_maker


class BlockAligner(NamedTuple):
    trace: bool
    least_merit: Fraction | None = None
    sieve: _core.Sieve | None = None
    numbered: bool = True  # the results carry their rows' numbers
    layout: Layout | None = None  # in which to print them
    top_of_each: int = 0  # if not 0, only so many results of each query matter

    def budget(self, engine: Engine, *, sifts: bool = True) -> float:
        """The cells of a block. `sifts` is false if each pair is known to be traced."""
        scheme = engine.scheme
        plan = engine.plan(1, 1)
        if plan.method != "gotoh" or not plan.in_blocks:
            return blocks.BOUNDED_CELLS if plan.in_blocks else blocks.GENERAL_CELLS
        in_lanes = (
            not self.trace or self.least_merit is not None or scheme.strand == "both" or scheme.ends.mode == "fit"
        )
        return blocks.LANE_CELLS if sifts and in_lanes else blocks.STRIP_CELLS

    def align(self, engine: Engine, block: Block) -> Outcome:
        floors: seeding.Floors = ()
        try:
            if block.pairs > 1 and engine.may_seed(*block.longest):
                floors = seeding.floors(engine, block, self.least_merit, self.top_of_each)
            together = block.pairs > 1 and engine.plan(*block.longest).in_blocks
            if together and not (floors and seeding.pays(engine, block, floors)):
                return self._at_once(engine, block)
        except AlignError:
            pass  # one of the pairs will fail again, after the results that precede it
        return self._pair_by_pair(engine, block, floors or repeat(self.least_merit))

    def _pair_by_pair(self, engine: Engine, block: Block, floors: Iterable[Fraction | None]) -> Outcome:
        hits: list[Hit] = []
        scheme, visited = engine.scheme, 0.0
        try:
            for (number, query, partners), floor in zip(block.rows(), floors, strict=False):
                for i in partners:
                    a = block.references.records[i]
                    if not (found := engine.align_unless_below(floor, a, query, trace=self.trace)):
                        engine.resources.check()
                        continue
                    aligned, cells = found
                    inexact = scheme.integers(max(aligned.a_length, aligned.b_length)).tolerance
                    merit = scheme.sign * (rounded(aligned.score) if inexact else aligned.score)
                    if self.least_merit is None or merit >= float(self.least_merit):
                        aligned = aligned._replace(query=number) if self.numbered else aligned
                        hits.append(Hit(merit, number, i, query, aligned))
                    visited += cells
                    engine.resources.check()
        except AlignError as fault:
            return Outcome(hits, visited, fault)
        return Outcome(hits, visited)

    def _at_once(self, engine: Engine, block: Block) -> Outcome:
        scheme, models, references = engine.scheme, engine.models(*block.longest), block.references
        unit, names = models.costs.unit, names_of_methods(models.costs, engine.resources.simd)
        floor = _core.UNREACHABLE
        if self.least_merit is not None:
            floor = min(max(math.ceil(self.least_merit * unit), floor + 1), -floor)
        with engine.guarded(*block.longest):
            hits = _core.align_block(
                *engine.for_blocks(models),
                references.records,
                block.queries,
                references.codes(),
                block.strands(scheme),
                scheme.strands,
                block.spans,
                unit,
                floor,
                self.sieve,
                self.trace,
                names,
                engine.job(),
            )
        maker = result_maker(scheme, models.costs, trace=self.trace)
        found = InCore(hits, maker, block.queries, names, self.numbered, bool(models.costs.tolerance))
        return Outcome(found, hits.cells, text=self.layout.print_hits(hits, scheme, unit) if self.layout else None)


def with_misses(block: Block, hits: Iterable[Hit]) -> Iterator[Hit | NoHit]:
    """Each query of the block in turn: its hits, or else a NoHit."""
    by_query: dict[int, list[Hit | NoHit]] = {}
    for hit in hits:
        by_query.setdefault(hit.query, []).append(hit)
    for number, query in {row.number: row.query for row in block.rows()}.items():
        yield from by_query.get(number) or [NoHit(number, query)]
