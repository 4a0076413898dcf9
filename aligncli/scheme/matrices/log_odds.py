"""Builds a matrix from trusted alignments, as BLOSUM was built (Henikoff and Henikoff 1992)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from aligncli.errors import AlignError
from aligncli.scheme.matrices.statistics import BACKGROUNDS
from aligncli.sequences.record import Record


class LogOdds(NamedTuple):
    letters: str
    bits: list[list[float]]
    pairs: float  # the number of aligned pairs of residues, after weighting
    clusters: int
    entropy: float  # relative, in bits
    expected: float  # in bits


def build(alignments: Sequence[Sequence[Record]], alphabet: str, pseudocount: float, identity: float | None) -> LogOdds:
    """Compute log-odds scores. Rows that are at least `identity` per cent identical count together as one."""
    letters = "".join(BACKGROUNDS[alphabet])
    counts, clusters = numpy.zeros((len(letters), len(letters))), 0
    for rows in alignments:
        codes = _codes(rows, letters)
        groups = [[row] for row in range(len(rows))] if identity is None else _clusters(codes, identity)
        counts += _pair_counts(codes, groups, len(letters))
        clusters += len(groups)
    pairs = float(counts.sum())
    if pairs < 1e-9:
        raise AlignError(
            "no column has letters of two rows" + (" in different clusters. Raise --cluster." if identity else ".")
        )

    counts += pseudocount
    if counts.min() < 1e-9:
        x, y = numpy.argwhere(counts < 1e-9)[0]
        raise AlignError(f"{letters[x]} never stands over {letters[y]}, so the pair has no score. Raise --pseudocount.")
    observed = counts / counts.sum()
    by_chance = numpy.outer(observed.sum(axis=0), observed.sum(axis=0))
    bits = numpy.log2(observed / by_chance)
    return LogOdds(letters, bits.tolist(), pairs, clusters, (observed * bits).sum(), (by_chance * bits).sum())


def _codes(rows: Sequence[Record], letters: str) -> NDArray[numpy.int8]:
    """Encode each row by the places of its residues in `letters`, with -1 for gaps and for codes such as X and N."""
    table = numpy.full(256, -1, numpy.int8)
    for code, letter in enumerate(letters):
        table[[ord(letter), ord(letter.lower())]] = code
    if letters == "ACGT":
        table[[ord("U"), ord("u")]] = letters.index("T")
    return numpy.array([table[numpy.frombuffer(row.letters.encode(), numpy.uint8)] for row in rows])


def _clusters(codes: NDArray[numpy.int8], identity: float) -> list[list[int]]:
    """Cluster the rows by single linkage. Identity is taken over the columns in which both rows have a residue."""
    clusters, waiting = [], numpy.arange(len(codes))
    while len(waiting):
        cluster, waiting = [int(waiting[0])], waiting[1:]
        for member in cluster:  # it grows on the way
            present = (codes[waiting] >= 0) & (codes[member] >= 0)
            same, shared = (present & (codes[waiting] == codes[member])).sum(axis=1), present.sum(axis=1)
            close = (shared > 0) & (100 * same >= identity * shared)
            cluster.extend(waiting[close].tolist())
            waiting = waiting[~close]
        clusters.append(cluster)
    return clusters


def _pair_counts(codes: NDArray[numpy.int8], groups: list[list[int]], size: int) -> NDArray[numpy.float64]:
    """Count the pairs of residues that share a column across groups. A mismatch counts half in each of its cells."""
    total, within = numpy.zeros((codes.shape[1], size)), numpy.zeros((size, size))
    for group in groups:
        profile = (codes[group][:, :, None] == numpy.arange(size)).mean(axis=0)
        total += profile
        within += profile.T @ profile
    return (total.T @ total - within) / 2
