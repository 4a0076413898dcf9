"""Cutting a translated alignment into segments for display: codons, the parts of introns, and folded runs."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, groupby
from typing import NamedTuple

from aligncli.numbers import Number
from aligncli.output.rows import positions, residue_mark
from aligncli.output.terminal.segments import BROKEN, FREE, SHOWN_OF_AN_INTRON, RunningScore, show_hundredths
from aligncli.result.path import DELETION, INSERTION, INTRON, SAME
from aligncli.result.steps import FRAMESHIFTS, PAIRS
from aligncli.result.translated import Column, Translated
from aligncli.sequences.alphabet import encode

_LONGEST_RUN, _HEAD, _TAIL = 12, 4, 2  # codons: a longer gap or overhang is folded, but for its start and its end


class _Segment(NamedTuple):
    """The texts, from the DNA's side to the protein's, and the letters that it uses of each record."""

    bases: str = ""
    amino_acid: str = ""
    mark: str = ""
    residue: str = ""
    codon: str = ""  # under --codon, that of A
    role: str = " "  # a key of ROLES
    score: Number | None = None
    of_dna: int = 0
    of_protein: int = 0
    note: str = ""
    noted_score: Number | None = None  # that of the whole gap, intron or frameshift, if the note should give it


class CodonSegments:
    """Has the interface of `Segments`. Each segment counts as one column, and no line breaks within it."""

    def __init__(self, result: Translated, *, priced: bool, single: bool, context: int | None) -> None:
        self._result, self._single, self._context, self._priced = result, single, context, priced
        translation = result.translation
        self._both, self._per_residue = translation.of_both, 3 if translation.of_both else 1
        lead, trail = result.overhangs()
        self._segments = segments = [
            *self._overhangs(*translation.dna_first(*lead), leading=True),
            *self._aligned(),
            *self._overhangs(*translation.dna_first(*trail), leading=False),
        ]
        rows: tuple[str, ...]
        if self._both:
            rows, self.numbered = ("residue", "codon", "mark", "bases", "amino_acid"), (1, 3)
        else:
            rows, self.numbered = ("bases", "amino_acid", "mark", "residue"), (0, 3)
            rows = rows if translation.side == "a" else rows[::-1]
        self.mark_row = rows.index("mark")
        widths = [max(3, len(each.bases), len(each.residue), len(each.codon)) for each in segments]
        self.texts = [
            [f"{getattr(each, row):^{width}}" for each, width in zip(segments, widths, strict=True)] for row in rows
        ]
        self.roles, self.atomic = [each.role for each in segments], [True] * len(segments)
        self.edges = list(range(len(segments) + 1))
        self.scores = [RunningScore([each.score or 0 for each in segments], result.score)] * priced
        used = translation.dna_first([each.of_dna for each in segments], [each.of_protein for each in segments])
        starts = result.path.a_start - len(lead[0]), result.path.b_start - len(lead[1])
        self._before = [list(accumulate(sizes, initial=start)) for sizes, start in zip(used, starts, strict=True)]

    def prices(self, model: int) -> list[str]:
        scores = zip(self.scores[model].each(self.edges), self._segments, self.texts[0], strict=True)
        return ["" if each.score is None else f"{show_hundredths(x):^{len(text)}}" for x, each, text in scores]

    def ranges(self, start: int, end: int) -> list[tuple[int, int]]:
        """Return the first and the last position of these columns in A, and in B."""
        sides = zip("ab", self._before, strict=True)
        return [positions(self._result, side, used[start], used[end] - used[start]) for side, used in sides]

    def a_before(self, start: int, end: int) -> int:
        """Count the letters of A, as given, that precede these columns. On a circle they may pass its end."""
        first, stop = self._before[0][start], self._before[0][end]
        return self._result.given_range(first, stop)[0] if self._result.translation.side == "a" else first

    def notes(self) -> dict[int, str]:
        """Return what to write under the first column of each frameshift, stop codon and gap."""
        return {
            column: each.note
            + (f" for {show_hundredths(round(100 * each.noted_score))}" if each.noted_score is not None else "")
            for column, each in enumerate(self._segments)
            if each.note
        }

    def _aligned(self) -> Iterator[_Segment]:
        equal: list[_Segment] = []
        for step, group in groupby(self._result.columns(), lambda column: column.step):
            own = list(self._step(list(group)))
            if step.kind == SAME and not step.phase and own[0].role == "|":
                equal += own
            else:
                yield from (*self._equal(equal), *own)
                equal = []
        yield from self._equal(equal)

    def _step(self, columns: list[Column]) -> Iterator[_Segment]:
        first, step = columns[0], columns[0].step
        if step.kind == INTRON:
            yield from self._intron(first)
        elif step.kind in (DELETION, INSERTION):
            yield from self._gap(columns)
        elif step.phase:
            whole, k = self._column(first), step.phase
            parts = [
                {"bases": f"{{{whole.bases[part]}}}", "codon": f"{{{whole.codon[part]}}}"}
                | {"mark": whole.mark[part] if self._both else whole.mark}
                for part in (slice(k), slice(k, 3))
            ]
            yield whole._replace(**parts[0], of_dna=k, of_protein=k if self._both else 1)  # type: ignore[arg-type]
            yield from self._intron(columns[1])
            yield _Segment(**parts[1], role=whole.role, of_dna=3 - k, of_protein=(3 - k) * self._both)  # type: ignore[arg-type]
        else:
            yield self._column(first)

    def _column(self, column: Column) -> _Segment:
        """Return the segment of a pair, a frameshift, or one codon or residue in a gap."""
        bases, codon, mark, note = column.bases.ljust(3, "-"), column.codon.ljust(3, "-"), " ", ""
        if column.kind in FRAMESHIFTS:
            mark, role, note = "!!!", BROKEN, "frameshift"
        elif self._result.is_inner_stop(column):
            mark, role, note = "***", BROKEN, "stop"
        elif column.kind in PAIRS and self._both:
            equal = [x == y for x, y in zip(encode(bases, "dna"), encode(codon, "dna"), strict=True)]
            role = "|" if all(equal) else ":" if column.kind == SAME else "."
            mark = "".join("|" if same else role for same in equal)
        else:
            mark = role = residue_mark(column, self._result.scheme)
        used = len(column.bases), self._per_residue * (column.residue != "-")
        noted = column.score if note and self._priced and not self._single else None
        return _Segment(bases, column.amino_acid, mark, column.residue, codon, role, column.score, *used, note, noted)

    def _gap(self, columns: list[Column]) -> list[_Segment]:
        segments = list(map(self._column, columns))
        if self._priced and (not self._single or len(columns) > 2):
            segments[0] = segments[0]._replace(note=str(len(columns)), noted_score=sum(each.score for each in columns))
        if len(segments) <= _LONGEST_RUN:
            return segments
        label = f"[{len(segments) - _HEAD - _TAIL} more]"
        bases, residue = (label, "-" * len(label))[:: 1 if columns[0].kind == DELETION else -1]
        fold = self._fold(segments[_HEAD:-_TAIL], bases, residue, " ")
        return [*segments[:_HEAD], fold, *segments[-_TAIL:]]

    def _equal(self, segments: list[_Segment]) -> list[_Segment]:
        """Fold a run of equal pairs. The context counts bases."""
        kept = len(segments) if self._context is None else -(-self._context // 3)
        label = f"[{(hidden := len(segments) - 2 * kept)} equal]"
        if 3 * hidden < len(label):
            return segments
        end = kept + hidden
        return [*segments[:kept], self._fold(segments[kept:end], label, label, "?"), *segments[end:]]

    def _fold(self, hidden: list[_Segment], bases: str, protein: str, role: str) -> _Segment:
        used = sum(each.of_dna for each in hidden), sum(each.of_protein for each in hidden)
        score = sum(each.score or 0 for each in hidden)
        return _Segment(bases, "", "", protein * (not self._both), protein, role, score, *used)

    def _intron(self, column: Column) -> Iterator[_Segment]:
        """Yield three segments, each with its part of the score: an intron's first bases, length and last bases."""
        size, price, sign = len(column.bases), self._result.price_of_intron(column.bases), self._result.scheme.sign
        kept, bases = min(SHOWN_OF_AN_INTRON, size // 2), column.bases.lower()
        first, last = (-sign * float(signal.cost) for signal in (price.first, price.last))
        for text, score, used in (
            (bases[:kept], first, kept),
            (f"[intron of {size}]", column.score - first - last, size - 2 * kept),
            (bases[size - kept :], last, kept),
        ):
            dots = "." * len(text)
            yield _Segment(text, "", ">" * len(text), dots * (not self._both), dots, " ", score, used)

    def _overhangs(self, dna: str, protein: str, *, leading: bool) -> Iterable[_Segment]:
        of_dna = [_Segment(text, role=FREE, of_dna=used) for text, used in _free_parts(dna, 3, leading)]
        of_protein = [
            _Segment(residue=text * (not self._both), codon=text, role=FREE, of_protein=used)
            for text, used in _free_parts(protein, self._per_residue, leading)
        ]
        of_a, of_b = self._result.translation.dna_first(of_dna, of_protein)
        return of_a + of_b


def _free_parts(letters: str, size: int, leading: bool) -> list[tuple[str, int]]:
    """Cut an overhang into parts of `size` letters, from the alignment outwards. Each has its number of letters."""
    if (hidden := len(letters) - (_HEAD + _TAIL) * size) > (_LONGEST_RUN - _HEAD - _TAIL) * size:
        head, tail = (_free_parts(part, size, leading) for part in (letters[: _HEAD * size], letters[-_TAIL * size :]))
        return [*head, (f"[{hidden} more]", hidden), *tail]
    starts = range(-(-len(letters) % size) * leading, len(letters), size)
    return [(part := letters[max(start, 0) : start + size], len(part)) for start in starts]
