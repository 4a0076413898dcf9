"""Letter pairs as NCBI BLAST+ scores them, and the sequences that each of its programs is for."""

import functools
import math
import os
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

from aligncli.errors import quoted, warn
from aligncli.scheme import matrix as matrices
from aligncli.scheme.matrix import Matrix
from aligncli.scheme.matrix_file import read_matrix
from aligncli.sequences.alphabet import BASES
from aligncli.sequences.record import Record

TABLES = tuple(name for name in matrices.BUNDLED if name.startswith(("BLOSUM", "PAM")))
_SAMPLE_RECORDS, SAMPLE_LETTERS = 20, 500
_FEWEST_BASES = 10  # a shorter peptide can pass for nucleotides


def load(source: Any) -> Matrix:
    """BLAST's table of this name if it has one, and otherwise any other matrix."""
    return _table(source.upper()) if isinstance(source, str) and source.upper() in TABLES else matrices.load(source)


@functools.cache
def _table(name: str) -> Matrix:
    """BLAST scores selenocysteine, U, as cysteine."""
    scores = read_matrix(matrices.bundled_path(os.path.join("blast", name)))
    rows = {x: row | {"U": row["C"]} for x, row in scores.items()}
    return Matrix(name, rows | {"U": rows["C"]})


def nucleotide_scores(match: Fraction, mismatch: Fraction) -> Matrix:
    """Two codes that share a base score the mean over the bases of the vaguer one, of which one matches."""

    def mean(bases: int) -> Fraction:
        score = (match + (bases - 1) * mismatch) / bases
        if match.denominator == mismatch.denominator == 1:
            return Fraction(math.floor(abs(score) + Fraction(1, 2)) * (1 if score > 0 else -1))
        return score

    means = {bases: mean(bases) for bases in range(1, 5)}
    plain = matrices.uniform(match, mismatch)
    shared = {
        x: {y: means[max(len(own), len(other))] for y, other in BASES.items() if set(own) & set(other)}
        for x, own in BASES.items()
    }
    return replace(plain, scores={x: {**row, **shared.get(x, {})} for x, row in plain.scores.items()})


def warn_of_other_alphabet(alphabet: str, *sides: Iterable[Record]) -> None:
    """`alphabet` is the preset's. Each side is judged by the start of its first records."""
    for side in sides:
        records = list(islice(side, _SAMPLE_RECORDS))
        sample = "".join(record.letters[:SAMPLE_LETTERS] for record in records)
        letters = sample.upper().replace("-", "").encode()
        if alphabet == "protein":
            wrong = len(letters) >= _FEWEST_BASES and 10 * len(letters.translate(None, b"ACGTUN")) <= len(letters)
            message = "blastp is for proteins, but {} looks like nucleotides. For those, use --preset blastn."
        else:
            wrong = 10 * len(letters.translate(None, "".join(BASES).encode() + b"X")) > len(letters)
            message = "blastn is for nucleotides, but {} looks like a protein. For those, use --preset blastp."
        if wrong:
            warn("--preset " + message.format(quoted(records[0].id)))
            return
