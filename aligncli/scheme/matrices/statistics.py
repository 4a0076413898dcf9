"""What a matrix scores on random letters (Karlin and Altschul 1990; Altschul 1991)."""

import math
from typing import NamedTuple

from aligncli import _core
from aligncli.scheme.matrices.matrix import Matrix

# Amino acids in per mille, from Robinson and Robinson (1991). BLAST uses these too.
BACKGROUNDS = {
    "dna": dict.fromkeys("ACGT", 250.0),
    "protein": dict(
        zip(
            "ARNDCQEGHILKMFPSTWYV",
            (
                *(78.05, 51.29, 44.87, 53.64, 19.25, 42.64, 62.95, 73.77, 21.99, 51.42),
                *(90.19, 57.44, 22.43, 38.56, 52.03, 71.20, 58.41, 13.30, 32.16, 64.41),
            ),
            strict=True,
        )
    ),
}


class Statistics(NamedTuple):
    """A matrix's statistics on random residues. One that is not defined is None."""

    expected: float | None = None
    bits_per_unit: float | None = None
    entropy: float | None = None  # relative, in bits for each pair


def expected_score(matrix: Matrix, alphabet: str) -> float | None:
    """Return the mean score of a random pair, or None if the matrix lacks any of the alphabet's usual residues."""
    pairs = _pairs(matrix, alphabet)
    return round(sum(chance * score for chance, score in pairs), 12) if pairs else None


def statistics(matrix: Matrix, alphabet: str) -> Statistics:
    """Compute the expected score and, if it is negative and some score is positive, the scale and the entropy."""
    pairs, expected = _pairs(matrix, alphabet), expected_score(matrix, alphabet)
    if expected is None or expected >= 0 or all(score <= 0 for _, score in pairs):
        return Statistics(expected)
    bits = _core.ungapped_scale([score for _, score in pairs], [p for p, _ in pairs], [1.0], 0) / math.log(2)
    return Statistics(expected, bits, sum(p * 2 ** (bits * score) * bits * score for p, score in pairs))


def _pairs(matrix: Matrix, alphabet: str) -> list[tuple[float, float]]:
    """Return the background probability and the score of each pair of residues."""
    rna = alphabet == "dna" and "T" not in matrix.scores
    shares = {"U" if rna and x == "T" else x: share / 1000 for x, share in BACKGROUNDS[alphabet].items()}
    if not shares.keys() <= matrix.scores.keys():
        return []
    return [(p * q, float(matrix.scores[x][y])) for x, p in shares.items() for y, q in shares.items()]
