"""The functions and classes that programs call."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from aligncli.alignment import Alignment
from aligncli.engines.engine import ENGINES, Engine
from aligncli.engines.resources import Resources
from aligncli.errors import AlignError, choose
from aligncli.pairwise import align_records
from aligncli.scheme.options import Options, Recipe
from aligncli.sequences.alphabet import guess
from aligncli.sequences.record import Record, from_text

if TYPE_CHECKING:
    from Bio.Align.substitution_matrices import Array
    from Bio.Seq import MutableSeq, Seq
    from Bio.SeqRecord import SeqRecord

SequenceLike: TypeAlias = "str | Seq | MutableSeq | SeqRecord"


class Aligner:
    """Aligns pairs under one scheme, which it prepares once. Threads may share it.

    The options are the command's, with `_` for `-`. Besides names and formulas, `matrix` may be a
    Biopython matrix, and `gap` a function of the gap's length. Bad options raise `AlignError`.
    """

    def __init__(
        self,
        *,
        mode: str | None = None,
        free_ends: str | Iterable[str] | None = None,
        strand: str | None = None,
        distance: bool = False,
        alphabet: str | None = None,
        matrix: "str | os.PathLike[str] | Array | None" = None,
        match: float | None = None,
        mismatch: float | None = None,
        gap: str | Callable[[int], float] | None = None,
        open: float | None = None,
        extend: float | None = None,
        convention: str | None = None,
        letter_costs: str | Mapping[str, float] | None = None,
        split_gaps: bool = False,
        preset: str | None = None,
        engine: str = "auto",
        threads: int | None = None,
        max_memory: int | str | None = None,
    ) -> None:
        options = Options(
            mode=mode,
            free_ends=free_ends,
            strand=strand,
            distance=distance,
            alphabet=alphabet,
            matrix=matrix,
            match=match,
            mismatch=mismatch,
            gap=gap,
            open=open,
            extend=extend,
            convention=convention,
            letter_costs=letter_costs,
            split_gaps=split_gaps,
            preset=preset,
        )
        self._recipe = Recipe(options)
        self._name = choose("--engine", engine, ENGINES)
        self._resources = Resources.settle(max_memory, threads)
        self._engines: dict[str, Engine] = {}

    def align(self, a: SequenceLike, b: SequenceLike) -> Alignment:
        """The optimal alignment of the reference `a` with the query `b`."""
        pair = _records(a, b)
        return align_records(self._engine(*pair), *pair).alignment

    def score(self, a: SequenceLike, b: SequenceLike) -> int | float:
        """Its score alone, which is a little faster."""
        pair = _records(a, b)
        return align_records(self._engine(*pair), *pair, trace=False).alignment.score

    def align_many(self, pairs: Iterable[tuple[SequenceLike, SequenceLike]]) -> Iterator[Alignment]:
        """The alignments of `pairs`, lazily and in order. The first pair settles the alphabet for all."""
        engine = None
        for a, b in pairs:
            pair = _records(a, b)
            engine = engine or self._engine(*pair)
            yield align_records(engine, *pair).alignment

    def _engine(self, a: Record, b: Record) -> Engine:
        self._recipe.check_records([a], [b])
        alphabet = self._recipe.alphabet or guess([a], [b])
        if alphabet not in self._engines:
            self._engines[alphabet] = Engine(self._recipe.scheme(alphabet), self._resources, self._name)
        return self._engines[alphabet]


def align(a: SequenceLike, b: SequenceLike, **options: Any) -> Alignment:
    """The optimal alignment of the reference `a` with the query `b`, under the options of `Aligner`."""
    return Aligner(**options).align(a, b)


def _records(a: SequenceLike, b: SequenceLike) -> tuple[Record, Record]:
    return _record("a", a), _record("b", b)


def _record(name: str, sequence: Any) -> Record:
    if isinstance(sequence, str):
        return from_text(name, sequence)
    if hasattr(sequence, "seq"):
        record = _record(sequence.id or name, sequence.seq)
        return record._replace(description=sequence.description.removeprefix(record.id).strip())
    if not hasattr(sequence, "defined"):
        raise AlignError(f"sequence '{name}' must be a str, Seq or SeqRecord, not {type(sequence).__name__}.")
    if not sequence.defined:
        raise AlignError(f"sequence '{name}' has a length, but its letters are not defined.")
    return from_text(name, str(sequence))
