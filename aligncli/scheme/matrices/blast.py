"""The scores that NCBI BLAST+ gives pairs of residues, and the check that sequences suit a BLAST preset."""

import functools
import math
import os
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from aligncli.errors import AlignError, quoted
from aligncli.scheme.matrices import matrix as matrices
from aligncli.scheme.matrices.files import read_matrix
from aligncli.scheme.matrices.matrix import Matrix
from aligncli.sequences.alphabet import BASES, first_of_other_kind, first_records, looks_like_bases
from aligncli.sequences.record import Record

TABLES = tuple(name for name in matrices.BUNDLED if name.startswith(("BLOSUM", "PAM")))


@functools.cache
def table(name: str) -> Matrix:
    """Read one of BLAST's matrices. It scores selenocysteine, U, as cysteine."""
    scores = read_matrix(matrices.bundled_path(os.path.join("blast", name)))
    rows = {x: row | {"U": row["C"]} for x, row in scores.items()}
    return Matrix(name, rows | {"U": rows["C"]})


def nucleotide_scores(match: Fraction, mismatch: Fraction) -> Matrix:
    """Build blastn's matrix. Two codes that share a base score the mean over the bases of the vaguer one."""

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


def refuse_other_alphabet(alphabet: str, *sides: Iterable[Record]) -> None:
    """Raise if the first records of a side are not of `alphabet`, which is the preset's."""
    firsts = list(map(first_records, sides))
    mixed = any(first_of_other_kind(records, "dna") for records in firsts) and any(map(looks_like_bases, firsts))
    for side, records in zip("ab", firsts, strict=True):
        if mixed and alphabet == "protein" and looks_like_bases(records):
            raise AlignError(
                f"--preset blastp is for two proteins, but {quoted(records[-1].id)} looks like nucleotides. "
                f"To translate it, add --translate {side}. If it is a protein, add --alphabet protein."
            )
        if alphabet == "protein" and looks_like_bases(records):
            raise AlignError(
                f"--preset blastp is for proteins, but {quoted(records[-1].id)} looks like nucleotides. "
                "For those, use --preset blastn. If it is a protein, add --alphabet protein."
            )
        if alphabet == "dna" and (other := first_of_other_kind(records, alphabet)):
            remedy = "To translate the DNA, leave the preset out" if mixed else "For those, use --preset blastp"
            raise AlignError(
                f"--preset blastn is for nucleotides, but {quoted(other.id)} looks like a protein. "
                f"{remedy}. If it is nucleotides, add --alphabet dna."
            )
