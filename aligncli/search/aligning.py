"""Aligns one block: in a single call to the core where the plan allows it, and otherwise pair by pair."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from aligncli import _core
from aligncli.engines.engine import Engine
from aligncli.engines.plan import names_of_methods
from aligncli.errors import AlignError
from aligncli.numbers import Number, rounded
from aligncli.result.aligned import TRACED, UNTRACED, Aligned, NoHit
from aligncli.result.path import Path
from aligncli.search import blocks
from aligncli.search.blocks import Block
from aligncli.sequences.alphabet import reverse_complement, reverse_complement_codes
from aligncli.sequences.record import Record


class Hit(NamedTuple):
    merit: Number  # the higher the better
    query: int
    reference: int
    b: Record  # as given
    aligned: Aligned


class Outcome(NamedTuple):
    hits: list[Hit]
    visited: float  # cells
    fault: AlignError | None = None  # of the pair after the hits, at which the block ended


class BlockAligner(NamedTuple):
    trace: bool
    least_merit: Fraction | None = None
    sieve: _core.Sieve | None = None
    numbered: bool = True  # the results carry their rows' numbers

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
        try:
            if block.pairs > 1 and engine.plan(*(longest := block.longest())).in_blocks:
                if engine.may_seed(*longest):
                    pairs = [(i, row.query) for row in block.rows for i in row.partners]
                    if engine.seeds_most(block.references.records, pairs, self.least_merit):
                        return self._pair_by_pair(engine, block)
                return self._at_once(engine, block, *longest)
        except AlignError:
            pass  # one of the pairs will fail again, after the results that precede it
        return self._pair_by_pair(engine, block)

    def _pair_by_pair(self, engine: Engine, block: Block) -> Outcome:
        hits: list[Hit] = []
        scheme, visited = engine.scheme, 0.0
        try:
            for number, query, partners in block.rows:
                for i in partners:
                    a = block.references.records[i]
                    if not (found := engine.align_unless_below(self.least_merit, a, query, trace=self.trace)):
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

    def _at_once(self, engine: Engine, block: Block, longest_a: int, longest_b: int) -> Outcome:
        scheme, models, simd = engine.scheme, engine.models(longest_a, longest_b), engine.resources.simd
        unit, signs, sign = models.costs.unit, scheme.strands, scheme.sign
        plus = [scheme.encode(row.query.letters) for row in block.rows]
        strands = [_core.Sequences(plus if s == "+" else list(map(reverse_complement_codes, plus))) for s in signs]
        rows = [(number, partners.start, partners.stop, partners.step) for number, _, partners in block.rows]
        floor = _core.UNREACHABLE
        if self.least_merit is not None:
            floor = min(max(math.ceil(self.least_merit * unit), floor + 1), -floor)
        with engine.guarded(longest_a, longest_b):
            model, general = engine.for_blocks(models)
            found, visited = model.align_block(
                general, block.references.native, strands, rows, unit, floor, self.sieve, self.trace, engine.job()
            )

        names = names_of_methods(models.costs, simd)
        records, notes, hits = block.references.records, TRACED if self.trace else UNTRACED, []
        for row, i, strand, fields, method in found:
            number, query, _ = block.rows[row]
            path = Path._make(fields)
            value = models.costs.unscaled(path.score)
            merit = rounded(value) if models.costs.tolerance else value
            read = query if signs[strand] == "+" else reverse_complement(query)
            label = number if self.numbered else None
            aligned = Aligned(sign * value, signs[strand], names[method], records[i], read, path, scheme, label, notes)
            hits.append(Hit(merit, number, i, query, aligned))
        return Outcome(hits, visited)


def with_misses(block: Block, hits: list[Hit]) -> Iterator[Hit | NoHit]:
    """Each query of the block in turn: its hits, or else a NoHit."""
    by_query: dict[int, list[Hit | NoHit]] = {}
    for hit in hits:
        by_query.setdefault(hit.query, []).append(hit)
    for number, query in {row.number: row.query for row in block.rows}.items():
        yield from by_query.get(number) or [NoHit(number, query)]
