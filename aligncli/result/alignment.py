"""`Alignment`, the result that programs get from the Python API."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from aligncli import _core
from aligncli.errors import AlignError
from aligncli.numbers import Number
from aligncli.result import fields
from aligncli.result.aligned import Aligned
from aligncli.result.window import cut
from aligncli.sequences.lazy import in_full
from aligncli.sequences.text import Items

if TYPE_CHECKING:
    from Bio.Align import Alignment as BiopythonAlignment


def _field(name: str, *, cached: bool = False) -> Any:
    read, _, traced = fields.EVERY[name]

    def value(alignment: "Alignment") -> Any:
        inner = alignment._inner
        return None if traced and inner.notes.score_only else read(inner)

    return cached_property(value) if cached else property(value)


# A dataclass, so that pandas and `dataclasses.asdict` find the fields.
@dataclass(frozen=True, init=False, repr=False, eq=False, match_args=False)
class Alignment:
    """The result of aligning A, the reference, with B, the query. It cannot be changed, and it can be pickled.

    Get one from `align` or from an `Aligner`. Positions count from 1, include both ends, and refer to the sequences as
    given. Free overhangs and local flanks lie outside the ranges, the counts, the CIGAR and the rows. Introns lie
    outside the counts only.

    Attributes:
        score: The optimal score, or with `distance=True` the least cost. With `mea=True`, this alignment's own score.
        cigar: The alignment's columns, with = and X for pairs, D and I for indels, and N for introns. With a
            translated side it counts bases, and has F and G for frameshifts.
        a_aligned, b_aligned: The two rows, with `-` for a gap. A list of items gives a list, with None for a gap.
        column_scores: The score of each column. They sum to `score`.

    Every other field of the JSON output is an attribute too. After `score_only`, those that need a traceback are None.
    """

    __slots__ = ("__dict__", "__weakref__", "_inner", "cigar", "score")  # these two are read most, and slots are fast
    if TYPE_CHECKING:  # it is no field
        _inner: Aligned

    a_id: str = _field("a_id")
    b_id: str = _field("b_id")
    score: Number  # type: ignore[misc]
    length: int = _field("length")
    identities: int = _field("identities")
    mismatches: int = _field("mismatches")
    gap_opens: int = _field("gap_opens")
    gap_columns: int = _field("gap_columns")
    identity: float = _field("identity")
    a_start: int = _field("a_start")
    a_end: int = _field("a_end")
    a_length: int = _field("a_length")
    b_start: int = _field("b_start")
    b_end: int = _field("b_end")
    b_length: int = _field("b_length")
    strand: str = _field("strand")
    cigar: str  # type: ignore[misc]
    similarities: int = _field("similarities")
    a_aligned: str = _field("a_aligned", cached=True)
    b_aligned: str = _field("b_aligned", cached=True)
    column_scores: list[Number] = _field("column_scores", cached=True)
    mode: str = _field("mode")
    objective: str = _field("objective")
    matrix: str = _field("matrix")
    gap: str = _field("gap")
    engine: str = _field("engine")
    a_description: str = _field("a_description")
    b_description: str = _field("b_description")
    a_coverage: float = _field("a_coverage")
    b_coverage: float = _field("b_coverage")
    overall_identity: float = _field("overall_identity")

    # None without their options. They have no annotations, so that a table of results gets no columns for them.
    deletion = _field("deletion")
    insertion = _field("insertion")
    end_gap = _field("end_gap")
    intron = _field("intron")
    introns = _field("introns")
    splice_strand = _field("splice_strand")
    exons = _field("exons")
    translated = _field("translated")
    genetic_code = _field("genetic_code")
    frameshifts = _field("frameshifts")
    stops = _field("stops")
    wildcards = _field("wildcards")
    hit = _field("hit")
    bits = _field("bits")
    evalue = _field("evalue")
    z = _field("z")
    p = _field("p")
    column_confidence = _field("column_confidence", cached=True)
    confidence = _field("confidence")
    temperature = _field("temperature")

    def __init__(self, inner: Aligned) -> None:
        object.__setattr__(self, "_inner", inner)
        object.__setattr__(self, "score", inner.score)
        object.__setattr__(self, "cigar", None if inner.notes.score_only else inner.path.printed_cigar)

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as a new dict, with the keys and the rounding of `--format json`."""
        return fields.as_object(self._inner)

    def format(
        self,
        name: str = "pretty",
        *,
        fields: str | Iterable[str] | None = None,
        color: str = "never",
        width: int | None = None,
        no_costs: bool = False,
        no_header: bool = False,
        costs: bool = False,
        context: int | str | None = None,
        summary: bool = False,
        no_summary: bool = False,
        steps: bool = False,
        min_quality: int | None = None,
        annotation: "str | os.PathLike[str] | None" = None,
        drop_insertions: bool = False,
    ) -> str:
        """Write the result in one of the command's output formats.

        Args:
            name: The format, such as "pretty", "tsv", "json" or "sam".
            fields, color, width and the other keywords: The command's options of these names, with `_` for `-`.

        Returns:
            The text that the command would print for this result.

        Raises:
            AlignError: If the format is unknown, does not take one of the keywords, or cannot show this result.
        """
        from aligncli.api.writing import text_of
        from aligncli.output.view import View

        view = View(
            name, fields, color, width, no_costs, no_header, costs, context, summary, no_summary, steps, min_quality
        )
        return text_of(self._inner, view._replace(annotation=annotation, drop_insertions=drop_insertions))

    def to_biopython(self) -> "BiopythonAlignment":
        """Convert the result for use with Biopython.

        Returns:
            A `Bio.Align.Alignment` of the two sequences as given, with this score. If the alignment crosses the
            origin of a circle, A is extended with its own start. With a translated side, its aligned blocks hold only
            whole codons: a frameshift, or a codon with an intron inside, is left unpaired.

        Raises:
            AlignError: If the result has only a score.
        """
        import numpy
        from Bio.Align import Alignment as BiopythonAlignment
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        inner = self._inner
        if inner.notes.score_only:
            raise AlignError("this result has only a score. For its alignment, search without score_only.")
        corners = inner.corners()
        a_letters = (
            in_full(inner.a).letters
            if inner.ranges.a_end <= inner.a_length
            else cut(inner.a.letters, 0, inner.ranges.a_end)
        )
        records = [
            (list(record.letters.items) if isinstance(record.letters, Items) else record.letters)
            if inner.scheme.is_text  # a Seq holds only ASCII
            else SeqRecord(Seq(record.letters), record.id, description=record.description)
            for record in (inner.a._replace(letters=a_letters), inner.b_as_given)
        ]
        result: Any = BiopythonAlignment(records, numpy.array(corners, dtype=numpy.intp).reshape(-1, 2).T)
        result.score = self.score
        return result

    def __repr__(self) -> str:
        return f"Alignment(a_id={self.a_id!r}, b_id={self.b_id!r}, score={self.score!r}, cigar={self.cigar!r})"

    def __str__(self) -> str:
        return self.format()

    def _repr_html_(self) -> str:
        from aligncli.output.html.notebook import fragment

        return fragment(self._inner)

    def __eq__(self, other: object) -> bool:
        return self._identity() == other._identity() if isinstance(other, Alignment) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[object, ...]:
        inner = self._inner
        return inner.score, inner.strand, inner.a, inner.b, inner.path


wrap = _core.Wrapper(Alignment, "_inner").wrap  # the same as Alignment(inner), several times faster


def inner_of(alignment: Alignment) -> Aligned:
    return alignment._inner
