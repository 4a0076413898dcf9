"""The substitution matrix, and how it is loaded: a bundled one, the user's own, or a match and a mismatch score."""

import functools
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from aligncli.errors import OptionError, did_you_mean, quoted
from aligncli.numbers import show
from aligncli.scheme.matrices.files import GAP, Cells, read_matrix
from aligncli.scheme.matrices.objects import read_biopython, read_dict, read_function
from aligncli.sequences.alphabet import IUPAC_NUCLEOTIDES, LETTERS

BUNDLED = (
    *("BLOSUM45", "BLOSUM50", "BLOSUM62", "BLOSUM80", "BLOSUM90"),
    *("PAM30", "PAM70", "PAM250", "VT160", "DISTANT", "NUC.4.4"),
)
ALIASES = {f"E{name}": name for name in BUNDLED if name.startswith(("BLOSUM", "PAM"))} | {
    "EDNAFULL": "NUC.4.4",
    "DNAFULL": "NUC.4.4",
}


@dataclass(frozen=True, eq=False)
class Matrix:
    """A substitution matrix. `scores[x][y]` is the score of A's residue x over B's residue y."""

    name: str
    scores: Mapping[str, Mapping[str, Fraction]]
    uniform: bool = False  # made from a match and a mismatch score, for any letters
    # Its `-` entries, if it has any: the scores of A's letters over a gap, and of B's under one.
    gapped: tuple[Mapping[str, Fraction], Mapping[str, Fraction]] | None = None
    any_alphabet: bool = False  # made from a function that scores every letter

    @property
    def alphabet(self) -> str | None:
        if self.uniform or self.any_alphabet:
            return None
        letters = set(self.scores) - set("X*")
        return "dna" if set("ACG") <= letters <= set(IUPAC_NUCLEOTIDES) else "protein"


def uniform(match: Fraction, mismatch: Fraction) -> Matrix:
    scores = {x: dict.fromkeys(LETTERS, mismatch) | {x: match} for x in LETTERS}
    return Matrix(f"match {show(match)}, mismatch {show(mismatch)}", scores, uniform=True)


def load(source: Any) -> Matrix:
    """Load a matrix from a bundled name, a path, a Biopython matrix, a dict of pairs or a function of two letters."""
    if isinstance(source, Matrix):
        return source
    if hasattr(source, "alphabet"):
        return _from_cells("custom", read_biopython(source))
    if isinstance(source, Mapping):
        return _from_cells("custom", read_dict(source))
    if callable(source):
        matrix = _from_cells("custom", read_function(source))
        return replace(matrix, any_alphabet=set(matrix.scores) >= set(LETTERS) - {"*"})
    if not isinstance(source, str | os.PathLike):
        raise OptionError(
            "matrix must be a name, a path, a Biopython matrix, a dict of pairs or a function of two letters, "
            f"not {type(source).__name__}."
        )
    path = os.fspath(source)
    name = ALIASES.get(path.upper(), path.upper())
    if isinstance(source, str) and name in BUNDLED:
        return _bundled(name)
    if os.path.lexists(path) or os.sep in path:
        return _from_cells(os.path.basename(path), read_matrix(path))
    hint = did_you_mean(path, (*BUNDLED, *ALIASES)) or f" The bundled ones are {', '.join(BUNDLED)}."
    raise OptionError(f"no matrix or file is named {quoted(path)}.{hint}")


def bundled_path(name: str) -> str:
    package = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    installed = os.path.join(package, "scoring", name)
    return installed if os.path.exists(installed) else os.path.join(os.path.dirname(package), "scoring", name)


@functools.cache
def _bundled(name: str) -> Matrix:
    return Matrix(name, read_matrix(bundled_path(name)))


def _from_cells(name: str, cells: Cells) -> Matrix:
    """Build a matrix from its cells. A `-` row without a `-` column, or the reverse, serves both sequences."""
    letters = [letter for letter in cells if letter != GAP]
    scores = {x: {y: cells[x][y] for y in letters} for x in letters}
    column = {x: cells[x][GAP] for x in letters if GAP in cells[x]}
    row = {y: cells[GAP][y] for y in letters if GAP in cells}
    return Matrix(name, scores, gapped=(column or row, row or column) if column or row else None)
