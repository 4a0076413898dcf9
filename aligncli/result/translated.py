"""The result of aligning a protein with DNA, or two coding sequences codon by codon."""

from collections.abc import Iterator
from typing import NamedTuple

from aligncli.numbers import Number, plain
from aligncli.result import pricing
from aligncli.result.aligned import Aligned, Ranges
from aligncli.result.path import DELETION, INSERTION, INTRON
from aligncli.result.steps import FRAMESHIFTS, PAIRS, CodonPath, Step
from aligncli.result.window import cut, on_strand
from aligncli.scheme.gaps.positional import Gap
from aligncli.scheme.translation import Translation
from aligncli.sequences.alphabet import encode, reverse_complement
from aligncli.sequences.genetic_code import STOP, genetic_code
from aligncli.sequences.record import Record

FRAMESHIFT_MARK, INTRON_MARK = "!", "~"  # what stands for each in the translation of the DNA


class Column(NamedTuple):
    """A pair, a codon or a residue in a gap, a frameshift, or an intron. One inside a codon follows its pair."""

    step: Step  # that it is, or is a part of
    kind: str
    bases: str  # on the strand that is translated
    amino_acid: str  # their translation, a mark, or `-`
    residue: str  # or `-`
    score: Number


class Translated(Aligned):
    """Both records are as given. The path and the window run along the protein, and so along the DNA's `strand`."""

    __slots__ = ()

    @property
    def translation(self) -> Translation:
        assert self.scheme.translation
        return self.scheme.translation

    @property
    def dna(self) -> Record:
        return self.translation.dna_first(self.a, self.b)[0]

    @property
    def protein(self) -> Record:
        """The protein or, under --codon, the translation of A."""
        record = self.translation.dna_first(self.a, self.b)[1]
        if not self.translation.of_both:
            return record
        return Record(record.id, genetic_code(self.translation.code).translate(record.letters), record.description)

    @property
    def dna_path(self) -> CodonPath:
        """The path as an engine has it: bases first, and residues second."""
        path = CodonPath(*self.path)
        if self.translation.of_both:
            path = path._replace(a_start=path.a_start // 3, a_end=path.a_end // 3)
        return path if self.translation.side == "a" else path.transposed()

    def bases(self, start: int, end: int) -> str:
        """Return these bases of the strand that is translated."""
        dna = self.dna
        letters = cut(dna.letters, *on_strand(start, end, len(dna.letters), self.strand))
        return letters if self.strand == "+" else reverse_complement(Record("", letters)).letters

    def dna_range(self, start: int, end: int) -> tuple[int, int]:
        """Convert a range of the strand that is translated to one of the DNA as given. It may pass a circle's end."""
        size = len(self.dna.letters)
        start, end = on_strand(start, end, size, self.strand)
        turn = start // size * size if size and start < end else 0
        return start - turn, end - turn

    def _ranges(self, i: int, i_end: int, j: int, j_end: int) -> Ranges:
        letters = 3 if self.translation.of_both else 1
        in_a, in_b = self.translation.dna_first(self.dna_range(i, i_end), (letters * j, letters * j_end))
        return Ranges(*in_a, *in_b)

    @property
    def ranges(self) -> Ranges:
        return self._ranges(*self.dna_path[1:5]) if self.path.cigar else Ranges(0, 0, 0, 0)

    @property
    def b_as_given(self) -> Record:
        return self.b

    @property
    def overhang(self) -> int:
        """The number of residues and whole codons that hang over free ends."""
        if self.scheme.ends.stop_anywhere:
            return 0
        path, (a_length, b_length) = self.path, self.bounds.lengths
        free = self.translation.dna_first(a_length - path.a_end + path.a_start, b_length - path.b_end + path.b_start)
        return max(free[0], 0) // 3 + max(free[1], 0) // (3 if self.translation.of_both else 1)

    def columns(self) -> Iterator[Column]:
        path, scheme, translation = self.dna_path, self.scheme, self.translation
        code, protein, dna = genetic_code(translation.code), self.protein.letters, self.bases(path.a_start, path.a_end)
        residues = encode(protein, "protein")
        for step in path.steps():
            own = dna[step.i - path.a_start : step.end[0] - path.a_start]
            if step.kind in PAIRS:
                codon = "".join(own[i - step.i] for i in step.codon)
                amino_acid = code.translate(codon)
                x, y = translation.dna_first(encode(amino_acid, "protein")[0], residues[step.j])
                score = 0 if self._is_final_stop(step, amino_acid, protein) else scheme.pair_scores[x][y]
                yield Column(step, step.kind, codon, amino_acid, protein[step.j], score)
            elif step.kind in FRAMESHIFTS:
                residue, score = protein[step.j] if step.residues else "-", plain(-scheme.sign * translation.frameshift)
                yield Column(step, step.kind, own, FRAMESHIFT_MARK, residue, score)
            elif step.kind != INTRON:
                of_a = (step.kind == DELETION) == (translation.side == "a")
                for k, score in enumerate(pricing.scores_of_gap(scheme, Gap(of_a, step.gap_size, 1, 1, 3, 3))):
                    codon = own[3 * k : 3 * k + 3]
                    residue = protein[step.j + k] if step.kind == INSERTION else "-"
                    yield Column(step, step.kind, codon, code.translate(codon) or "-", residue, score)
            if step.intron:
                bases = own[step.phase : step.phase + step.intron.stop - step.intron.start]
                yield Column(step, INTRON, bases, INTRON_MARK, "-", self._intron_score(bases))

    def _is_final_stop(self, step: Step, amino_acid: str, protein: str) -> bool:
        """Under --codon, the two final stop codons are paired without a score."""
        last = step.end == (len(self.dna.letters), len(protein))
        return self.translation.of_both and last and amino_acid == protein[-1] == STOP

    def _intron_score(self, bases: str) -> Number:
        price = pricing.intron_price(self.scheme, Gap(True, len(bases), 1, 1, 3, 3), encode(bases, "dna"))
        return plain(round(-self.scheme.sign * (price.length + price.first.cost + price.last.cost), 12))

    def rows(self) -> tuple[str, str]:
        """Return the translation and the protein. Under --codon they are bases, three to a column, without introns."""
        columns = list(self.columns())
        if not self.translation.of_both:
            rows = "".join(each.amino_acid for each in columns), "".join(each.residue for each in columns)
            return self.translation.dna_first(*rows)
        codons = (self.a.letters[i : i + 3] for i in range(self.path.a_start, self.path.a_end, 3))
        coding = [each for each in columns if each.kind != INTRON]
        top = "".join("---" if each.residue == "-" else next(codons) for each in coding)
        return top, "".join(each.bases.ljust(3, "-") for each in coding)

    def column_scores(self) -> list[Number]:
        return [column.score for column in self.columns()]

    def similarities(self) -> int:
        return sum(column.kind in PAIRS and column.score > 0 for column in self.columns())

    def exons(self) -> list[Ranges]:
        """Return the ranges of the exons, in their order along the protein. A split codon's residue lies in both."""
        path, found = self.dna_path, []
        i, j = path.a_start, path.b_start
        for step in path.steps():
            if intron := step.intron:
                found.append(self._ranges(i, intron.start, j, step.end[1]))
                i, j = intron.stop, step.j
        return [*found, self._ranges(i, path.a_end, j, path.b_end)] if path.cigar else []

    @property
    def splice_strand(self) -> str | None:
        return self.strand if self.path.introns() else None

    def frameshifts(self) -> list[int]:
        """Return the position in the DNA, from 1, of the first base that is read of each frameshift."""
        return [self._position(step.i) for step in self.dna_path.steps() if step.kind in FRAMESHIFTS]

    def stops(self) -> list[int]:
        """Return that of each stop codon that is paired with a residue."""
        protein = self.protein.letters
        paired = (each for each in self.columns() if each.kind in PAIRS and each.amino_acid == STOP)
        return [self._position(each.step.i) for each in paired if not self._is_final_stop(each.step, STOP, protein)]

    def _position(self, index: int) -> int:
        return self.dna_range(index, index + 1)[1]
