"""Aligns one block: in a single call to the core where the costs allow it, and otherwise pair by pair."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from aligncli import _core
from aligncli.alignment import Alignment
from aligncli.engines.engine import Engine, gotoh_name
from aligncli.engines.models import Models
from aligncli.engines.paths import Path
from aligncli.numbers import Number, rounded
from aligncli.pairwise import align_records
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import reverse_complement, reverse_complement_codes
from aligncli.sequences.pairing import Row
from aligncli.sequences.record import Record


class Hit(NamedTuple):
    """A query that is left with no result may get one with no reference, to stand for it."""

    merit: Number  # the higher the better
    number: int
    reference: int | None
    query: Record
    alignment: Alignment


class Aligned(NamedTuple):
    hits: list[Hit]
    visited: float  # cells


class References:
    def __init__(self, records: Sequence[Record], scheme: Scheme) -> None:
        self.records = records
        self.lengths = [len(record.letters) for record in records]
        self.native = _core.Sequences([scheme.encode(record.letters) for record in records])


class BlockAligner(NamedTuple):
    references: References
    trace: bool
    least_merit: Fraction | None = None
    sieve: _core.Sieve | None = None
    every_query: bool = False

    def align(self, engine: Engine, block: list[Row]) -> Aligned:
        lengths = self.references.lengths
        spans = {row.partners for row in block if row.partners}
        longest_a = max((max(lengths[span.start : span.stop : span.step]) for span in spans), default=0)
        longest_b = max(len(row.query.letters) for row in block)
        several = len(block) > 1 or len(block[0].partners) > 1
        if several and runs_natively(engine, longest_a, longest_b):
            with engine.guarded(longest_a, longest_b):
                hits, visited = self._at_once(engine, block, engine.models(longest_a, longest_b))
        else:
            hits, visited = self._pair_by_pair(engine, block)
        if self.every_query and len(hits) < sum(len(row.partners) or 1 for row in block):
            hits = list(self._with_stand_ins(engine.scheme, block, hits))
        return Aligned(hits, visited)

    def _pair_by_pair(self, engine: Engine, block: list[Row]) -> Aligned:
        hits, visited = [], 0.0
        for number, query, partners in block:
            for i in partners:
                alignment, cells = align_records(engine, self.references.records[i], query, trace=self.trace)
                inexact = engine.scheme.integers(max(alignment.a_length, alignment.b_length)).tolerance
                merit = engine.scheme.sign * (rounded(alignment.score) if inexact else alignment.score)
                if self.least_merit is None or merit >= float(self.least_merit):
                    hits.append(Hit(merit, number, i, query, alignment))
                visited += cells
                engine.resources.check()
        return Aligned(hits, visited)

    def _at_once(self, engine: Engine, block: list[Row], models: Models) -> Aligned:
        scheme, simd = engine.scheme, engine.resources.simd
        unit, signs, sign = models.costs.unit, scheme.strands, scheme.sign
        plus = [scheme.encode(row.query.letters) for row in block]
        strands = [_core.Sequences(plus if s == "+" else list(map(reverse_complement_codes, plus))) for s in signs]
        rows = [(number, partners.start, partners.stop, partners.step) for number, _, partners in block]
        floor = _core.UNREACHABLE
        if self.least_merit is not None:
            floor = min(max(math.ceil(self.least_merit * unit), floor + 1), -floor)
        found, visited = models.gotoh.align_block(
            self.references.native, strands, rows, unit, floor, self.sieve, self.trace, engine.job()
        )

        names = {bits: gotoh_name(simd, bits) for bits in (-1, 0, 8, 16, 32, 64)}
        records, hits = self.references.records, []
        for row, i, strand, fields, bits in found:
            number, query, _ = block[row]
            path = Path._make(fields)
            merit = models.costs.unscaled(path.score)
            read = query if signs[strand] == "+" else reverse_complement(query)
            alignment = Alignment(sign * merit, signs[strand], names[bits], records[i], read, path, scheme)
            hits.append(Hit(merit, number, i, query, alignment))
        return Aligned(hits, visited)

    def _with_stand_ins(self, scheme: Scheme, block: list[Row], hits: list[Hit]) -> Iterator[Hit]:
        by_query: dict[int, list[Hit]] = {}
        for hit in hits:
            by_query.setdefault(hit.number, []).append(hit)
        for number, query in {row.number: row.query for row in block}.items():
            if number in by_query:
                yield from by_query[number]
            else:
                yield Hit(-math.inf, number, None, query, Alignment(0, "+", "", Record("", ""), query, Path(0), scheme))


def runs_natively(engine: Engine, a_length: int = 1, b_length: int = 1) -> bool:
    """Pairs may share the costs of the longest only if no rounding makes those differ from their own."""
    if engine.name not in ("auto", "gotoh") or engine.scheme.letter_costs:
        return False
    costs = engine.models(a_length, b_length).costs
    return bool(costs.pieces) and costs.exact
