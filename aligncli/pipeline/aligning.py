"""Aligns one block: in a single call to the core where the plan allows it, and otherwise pair by pair."""

import math
from collections.abc import Callable, Container, Iterable, Iterator
from fractions import Fraction
from itertools import repeat
from typing import NamedTuple

from aligncli import _core
from aligncli.engines.engine import Engine
from aligncli.engines.models import QUICK
from aligncli.engines.plan import names_of_methods
from aligncli.errors import AlignError
from aligncli.numbers import rounded
from aligncli.pipeline import blocks, seeding
from aligncli.pipeline.blocks import Block
from aligncli.pipeline.found import Hit, InCore, Outcome, result_maker
from aligncli.result.aligned import NoHit
from aligncli.result.template import Template


class BlockAligner(NamedTuple):
    trace: bool
    least_merit: Fraction | None = None
    sieve: _core.BestN | None = None
    numbered: bool = True  # the results carry their rows' numbers
    template: Template | None = None  # in which to print them
    top_of_each: int = 0  # if not 0, only so many results of each query matter
    examine: Callable[[Engine, Block], Outcome] | None = None  # it takes the place of all that
    place: Callable[["BlockAligner", Engine, Block], Outcome] | None = None  # it aligns through this one, and goes on

    def budget(self, engine: Engine, *, sifts: bool = True) -> float:
        """The cells of a block. `sifts` is false if each pair is known to be traced."""
        scheme = engine.scheme
        plan = engine.plan(1, 1)
        if plan.method != "gotoh" or not plan.in_blocks:
            sifted = scheme.ends.local and (self.least_merit or self.examine)
            return blocks.BOUNDED_CELLS if plan.in_blocks or sifted else blocks.GENERAL_CELLS
        in_lanes = (
            not self.trace
            or self.least_merit is not None
            or self.examine
            or scheme.strand == "both"
            or scheme.ends.mode == "fit"
        )
        return blocks.LANE_CELLS if sifts and in_lanes else blocks.STRIP_CELLS

    def align(self, engine: Engine, block: Block) -> Outcome:
        if self.place:
            return self.place(self, engine, block)
        if self.examine:
            return self.examine(engine, block)
        floors: seeding.Floors = ()
        hopeful = None
        try:
            if block.pairs > 1 and engine.may_seed(*block.longest):
                floors = seeding.floors(engine, block, self.least_merit, self.top_of_each)
            together = block.pairs > 1 and engine.plan(*block.longest).in_blocks
            if together and not (floors and seeding.pays(engine, block, floors)):
                return self._at_once(engine, block)
            hopeful = self._hopeful(engine, block)
        except AlignError:
            pass  # one of the pairs will fail again, after the results that precede it
        return self._pair_by_pair(engine, block, floors or repeat(self.least_merit), hopeful)

    def _hopeful(self, engine: Engine, block: Block) -> set[tuple[int, int]] | None:
        """The queries and references that reach the least merit under a quick bound, if that is worth knowing."""
        scheme, least = engine.scheme, self.least_merit
        if not (least and block.pairs > 1 and scheme.ends.local and scheme.is_plain) or engine.is_forced:
            return None
        models = engine.models(*block.longest)
        if models.costs.pieces or not models.costs.uncapped:
            return None
        bound, model = models.bound(QUICK)
        floor = math.floor((least - Fraction(1, 10**6)) * models.costs.unit * bound.scale)
        hits = _in_core(engine, block, (model, None), 1, floor, None, trace=False)
        return {(number, reference) for _, number, reference in hits.places()}

    def _pair_by_pair(
        self,
        engine: Engine,
        block: Block,
        floors: Iterable[Fraction | None],
        hopeful: Container[tuple[int, int]] | None,
    ) -> Outcome:
        hits: list[Hit] = []
        scheme, visited = engine.scheme, 0.0
        try:
            for (number, query, partners), floor in zip(block.rows(), floors, strict=False):
                for i in partners if hopeful is None else [i for i in partners if (number, i) in hopeful]:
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
        scheme, models = engine.scheme, engine.models(*block.longest)
        unit, names = models.costs.unit, names_of_methods(models.costs, engine.resources.simd)
        floor = None if self.least_merit is None else math.ceil(self.least_merit * unit)
        hits = _in_core(engine, block, engine.for_blocks(models), unit, floor, self.sieve, trace=self.trace)
        maker = result_maker(scheme, models.costs, trace=self.trace)
        found = InCore(hits, maker, block.queries, names, self.numbered, unit, bool(models.costs.tolerance))
        if scheme.renames_pairs:
            return Outcome([hit._replace(aligned=hit.aligned.renamed()) for hit in found.hits()], hits.cells)
        text = self.template.print_hits(hits, scheme, unit) if self.template else None
        return Outcome(found, hits.cells, printed=None if text is None else [text])


def _in_core(
    engine: Engine,
    block: Block,
    models: tuple[_core.AffineModel, _core.BoundedModel | None],
    unit: int,
    floor: int | None,
    sieve: _core.BestN | None,
    *,
    trace: bool,
) -> _core.Hits:
    scheme, references, lowest = engine.scheme, block.references, _core.UNREACHABLE
    floor = lowest if floor is None else min(max(floor, lowest + 1), -lowest)
    names = names_of_methods(engine.models(*block.longest).costs, engine.resources.simd)
    with engine.guarded(*block.longest):
        arguments = *models, references.records, block.queries, references.codes(), block.strands(scheme)
        return _core.align_block(
            *arguments, scheme.strands, block.spans, unit, floor, sieve, trace, names, engine.job()
        )


def with_misses(block: Block, hits: Iterable[Hit]) -> Iterator[Hit | NoHit]:
    """Each query of the block in turn: its hits, or else a NoHit."""
    by_query: dict[int, list[Hit | NoHit]] = {}
    for hit in hits:
        by_query.setdefault(hit.query, []).append(hit)
    for number, query in {row.number: row.query for row in block.rows()}.items():
        yield from by_query.get(number) or [NoHit(number, query)]
