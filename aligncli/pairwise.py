"""Aligns two records: the step between the engines, which see only codes, and the results."""

from typing import NamedTuple

from aligncli.alignment import Alignment
from aligncli.engines.engine import Engine
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.record import Record


class Outcome(NamedTuple):
    alignment: Alignment
    visited: float  # cells of the table


def align_records(engine: Engine, a: Record, b: Record, *, trace: bool = True) -> Outcome:
    """Without `trace`, only the score and the strand of the alignment have a meaning."""
    scheme = engine.scheme
    codes = scheme.encode(a.letters)
    reads = [(strand, b if strand == "+" else reverse_complement(b)) for strand in scheme.strands]
    solutions = [
        (engine.solve(codes, scheme.encode(read.letters), trace=trace), strand, read) for strand, read in reads
    ]
    best, strand, read = solutions[0]
    if len(solutions) > 1 and scheme.beats(solutions[1][0].score, best.score):
        best, strand, read = solutions[1]
    return Outcome(Alignment(best.score, strand, best.engine, a, read, best.path, scheme), best.visited)
