"""One strand of the DNA of a pair whose other side is a protein. Its windows and problems have the DNA as A."""

from typing import Any

from aligncli.engines.problem import Goal, Problem, Solution
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError, quoted
from aligncli.result.aligned import TRACED, UNTRACED, Aligned
from aligncli.result.path import SAME
from aligncli.result.steps import PAIRS, CodonPath, Step
from aligncli.result.translated import Translated
from aligncli.result.window import Window, cut, on_strand
from aligncli.sequences.alphabet import first_of_other_kind, reverse_complement
from aligncli.sequences.genetic_code import STOP, genetic_code
from aligncli.sequences.reading_frame import warn_if_not_coding
from aligncli.sequences.record import Record
from aligncli.strategies.strand_view import StrandView


def view_of(work: Workspace, a: Record, b: Record, strand: str) -> StrandView:
    return (TranslatedView if work.scheme.translation else StrandView)(work, a, b, strand)


class TranslatedView(StrandView):
    def __init__(self, work: Workspace, a: Record, b: Record, strand: str) -> None:
        super().__init__(_under_own_code(work, a, b), a, b, "+")
        translation = self.scheme.translation
        assert translation
        self._translation, self._records, self.strand = translation, (a, b), strand
        dna, protein = translation.dna_first(a, b)
        in_dna, in_protein = translation.dna_first(self.whole[:2], self.whole[2:])
        _check_kind(dna, "dna")
        self.a, self.b = dna if strand == "+" else reverse_complement(dna), protein
        self.whole = Window(*on_strand(*in_dna, len(dna.letters), strand), *in_protein)
        self._final_stops = False
        if translation.of_both:
            _check_kind(protein, "dna")
            self._translate_protein()
        elif translation.guessed:
            _check_kind(protein, "protein")

    def _translate_protein(self) -> None:
        """Under --codon, make A the protein, and leave the final stop codon of each side out of the problem."""
        code, (i, i_end, j, j_end) = genetic_code(self._translation.code), self.whole
        dna, self.b = self.a.letters, self.b._replace(letters=code.translate(self.b.letters))
        warn_if_not_coding(self._records[0], self.b.letters)
        j, j_end = -(-j // 3), j_end // 3
        in_protein = j < j_end == len(self.b.letters) and self.b.letters[-1] == STOP
        in_dna = i + 3 <= i_end == len(dna) and code.translate(dna[-3:]) == STOP
        self.whole, self._final_stops = (
            Window(i, i_end - 3 * in_dna, j, max(j, j_end - in_protein)),
            in_dna and in_protein,
        )

    def problem(self, window: Window, **changes: Any) -> Problem:
        work = self.work.varied(**changes) if changes else self.work
        if bans := self.bans and self.bans.within(*window):
            work = work.banning(bans)
        return Problem(work, cut(self.a.letters, *window[:2]), cut(self.b.letters, *window[2:]))

    def result(self, solution: Solution, window: Window, goal: Goal) -> Aligned:
        path, whole = CodonPath(*window.to_whole(solution.path)), self.whole
        if self._final_stops and goal.trace and path.cigar and (path.a_end, path.b_end) == (whole.a_end, whole.b_end):
            steps = [*path.steps(), Step(SAME, path.a_end, path.b_end, 3, 1)]
            path = CodonPath.of_steps(path.score, (path.a_start, path.b_start), steps)
        if self._translation.side == "b":
            path = path.transposed()
        if self._translation.of_both:
            path = path._replace(a_start=3 * path.a_start, a_end=3 * path.a_end)
        a, b = self._records
        own = self.as_result(window) if self.scheme.has_windows else None
        notes = TRACED if goal.trace else UNTRACED
        return Translated(solution.score, self.strand, solution.engine, a, b, path, self.scheme, None, notes, own)

    def as_result(self, window: Window) -> Window:
        (a_start, a_end), in_b = self._translation.dna_first(window[:2], window[2:])
        letters = 3 if self._translation.of_both else 1
        return Window(letters * a_start, letters * a_end, *in_b)

    @property
    def a_range(self) -> tuple[int, int]:
        return self._translation.dna_first(self.whole[:2], self.whole[2:])[0]

    def along_a(self, start: int, end: int) -> Window:
        return Window(*self.whole[:2], start, end) if self._translation.side == "b" else super().along_a(start, end)

    def range_in_a(self, found: Aligned) -> tuple[int, int]:
        start, end = super().range_in_a(found)
        return (start // 3, min(end // 3, self.whole.b_end)) if self._translation.of_both else (start, end)

    def diagonals(self, found: Aligned) -> list[tuple[int, int, int]]:
        """A pair is named by its codon's last base, and its residue."""
        assert isinstance(found, Translated)
        return [(step.codon[2], step.j, 1) for step in found.dna_path.steps() if step.kind in PAIRS]

    def reach(self) -> int | None:
        """Each base outside the pairs costs something, and the pairs can pay for only so many."""
        scheme, (_, _, start, end) = self.scheme, self.whole
        if not (scheme.ends.local and scheme.is_affine):
            return None
        steps = self.work.models(*self.whole.lengths).steps
        pieces = steps.costs.pieces
        three_bases = min(3 * steps.frameshift // 2, *(extend for _, extend in pieces)) if pieces else 0
        if three_bases <= 0 or any(opening < 0 for opening, _ in pieces):
            return None
        best = [max(0, *column) for column in zip(*steps.matrix, strict=True)]
        gain = sum(map(best.__getitem__, scheme.encode(self.b.letters[start:end])))
        return 3 * (end - start) + 3 * (gain // three_bases + 1)

    def drop_tail(self, found: Aligned) -> bool:
        return False  # a protein has no poly-A tail


def _under_own_code(work: Workspace, a: Record, b: Record) -> Workspace:
    """Return the workspace for the genetic code that the DNA names, unless one was given. Under --codon, A's leads."""
    translation = work.scheme.translation
    assert translation
    records = (a, b) if translation.of_both else translation.dna_first(a, b)[:1]
    own = next(filter(None, (work.genetic_codes.get(record.id) for record in records)), None)
    return work.varied(translation=translation._replace(code=own)) if own and not translation.fixed_code else work


def _check_kind(record: Record, alphabet: str) -> None:
    if first_of_other_kind([record], alphabet):
        found, wanted = ("a protein", "DNA") if alphabet == "dna" else ("DNA", "proteins")
        raise AlignError(
            f"{quoted(record.id)} looks like {found}, but its side is being aligned as {wanted}. Remove it."
        )
