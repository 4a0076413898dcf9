"""An alignment, and everything that follows from its CIGAR."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from aligncli import _core
from aligncli.engines.paths import Path
from aligncli.numbers import Number, plain
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import SPACE, encode, reverse_complement
from aligncli.sequences.record import Record

if TYPE_CHECKING:
    from Bio.Align import Alignment as BiopythonAlignment

_RUN = re.compile(r"(\d+)(\D)")


@dataclass(frozen=True, repr=False)
class Alignment:
    """The result of aligning A, the reference, with B, the query. The attributes are the JSON output's fields.

    Positions count from 1, include both ends, and refer to the sequences as given. Free overhangs
    and local flanks lie outside the ranges, the counts, the CIGAR and the rows.
    """

    score: Number
    strand: str
    engine: str = field(compare=False)
    _a: Record
    _b: Record  # as aligned: on the minus strand, the reverse complement
    _path: Path
    _scheme: Scheme = field(compare=False)

    def __repr__(self) -> str:
        return f"Alignment(a_id={self.a_id!r}, b_id={self.b_id!r}, score={self.score!r}, cigar={self.cigar!r})"

    @property
    def a_id(self) -> str:
        return self._a.id

    @property
    def b_id(self) -> str:
        return self._b.id

    @property
    def a_length(self) -> int:
        return len(self._a.letters)

    @property
    def b_length(self) -> int:
        return len(self._b.letters)

    @property
    def a_start(self) -> int:
        return self._ranges[0] + 1

    @property
    def a_end(self) -> int:
        return self._ranges[1]

    @property
    def b_start(self) -> int:
        return self._ranges[2] + 1

    @property
    def b_end(self) -> int:
        return self._ranges[3]

    @property
    def cigar(self) -> str:
        """Runs along A. `I` is a letter of B over a gap in A. An empty alignment has `*`."""
        return self._path.cigar or "*"

    @property
    def identities(self) -> int:
        return self._tally[0]

    @property
    def mismatches(self) -> int:
        return self._tally[1]

    @property
    def gap_opens(self) -> int:
        return self._tally[2]

    @property
    def gap_columns(self) -> int:
        return self._tally[3]

    @property
    def length(self) -> int:
        """The number of columns."""
        identities, mismatches, _, gap_columns = self._tally
        return identities + mismatches + gap_columns

    @property
    def identity(self) -> float:
        """In per cent of the columns, to two decimals."""
        return round(100 * self.identities / self.length, 2) if self._path.cigar else 0.0

    @property
    def similarities(self) -> int:
        """Pairs that score above 0."""
        return sum(score > 0 for score in self._pair_scores)

    @cached_property
    def a_aligned(self) -> str:
        letters = self._a.letters
        return "".join("-" * size if kind == "I" else letters[i : i + size] for kind, size, i, _ in self._runs())

    @cached_property
    def b_aligned(self) -> str:
        letters = self._b.letters
        return "".join("-" * size if kind == "D" else letters[j : j + size] for kind, size, _, j in self._runs())

    @cached_property
    def column_scores(self) -> list[Number]:
        """They sum to the score. A gap's columns carry g(1), g(2) - g(1) and so on, negated under similarity."""
        scheme, scores, column = self._scheme, list(self._pair_scores), 0
        costs = scheme.integers(max(self.a_length, self.b_length))
        for kind, size, i, j in self._runs():
            if kind in "DI":
                totals = ([0, *scheme.gap.series(range(1, part + 1))] for part in costs.parts(size))
                steps = (longer - shorter for part in totals for shorter, longer in pairwise(part))
                letters = self._a.letters[i : i + size] if kind == "D" else self._b.letters[j : j + size]
                own = scheme.letter_scores if kind == "D" else scheme.b_letter_scores
                gapped = zip(steps, encode(letters, scheme.alphabet), strict=True)
                scores[column : column + size] = [
                    plain(round(-scheme.sign * (step + own[x]), 12)) for step, x in gapped
                ]
            column += size
        return scores

    @property
    def mode(self) -> str:
        return self._scheme.ends.mode

    @property
    def objective(self) -> str:
        return self._scheme.objective

    @property
    def matrix(self) -> str:
        return self._scheme.matrix.name

    @property
    def gap(self) -> str:
        """The formula of the gap cost."""
        return self._scheme.gap.formula

    def to_biopython(self) -> "BiopythonAlignment":
        """A `Bio.Align.Alignment` of the two sequences as given, with this score."""
        import numpy
        from Bio.Align import Alignment as BiopythonAlignment
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        runs = list(self._runs())
        kinds = ["", *("=" if kind == "X" else kind for kind, *_ in runs)]
        corners = [(i, j) for (_, _, i, j), (before, kind) in zip(runs, pairwise(kinds), strict=True) if kind != before]
        corners += [(self._path.a_end, self._path.b_end)] if runs else []
        b = self._b
        if self.strand == "-":
            b, corners = reverse_complement(b), [(i, self.b_length - j) for i, j in corners]
        records = [SeqRecord(Seq(record.letters), record.id, description=record.description) for record in (self._a, b)]
        result: Any = BiopythonAlignment(records, numpy.array(corners, dtype=numpy.intp).reshape(-1, 2).T)
        result.score = self.score
        return result

    @cached_property
    def _pair_scores(self) -> list[Number]:
        """For each column; 0 at a gap."""
        pairs, alphabet = self._scheme.pair_scores, self._scheme.alphabet
        columns = zip(encode(self.a_aligned, alphabet), encode(self.b_aligned, alphabet), strict=True)
        return [0 if x == SPACE or y == SPACE else pairs[x][y] for x, y in columns]

    @cached_property
    def _tally(self) -> tuple[int, int, int, int]:
        return _core.tally(self._path.cigar)

    @property
    def _ranges(self) -> tuple[int, int, int, int]:
        """Half-open and from 0, on the sequences as given."""
        _, a_start, a_end, b_start, b_end, cigar = self._path
        if not cigar:
            return 0, 0, 0, 0
        if self.strand == "-":
            b_start, b_end = len(self._b.letters) - b_end, len(self._b.letters) - b_start
        return a_start, a_end, b_start, b_end

    @cached_property
    def _columns(self) -> str:
        """One CIGAR operation for each column."""
        return "".join(kind * size for kind, size, _, _ in self._runs())

    def _runs(self) -> Iterator[tuple[str, int, int, int]]:
        """Each operation, with its length and the letters of A and of B that precede it."""
        i, j = self._path.a_start, self._path.b_start
        for digits, kind in _RUN.findall(self._path.cigar):
            size = int(digits)
            yield kind, size, i, j
            i += size * (kind != "I")
            j += size * (kind != "D")
