"""The result of aligning a protein with DNA, or two coding sequences codon by codon."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from aligncli.numbers import Number, plain
from aligncli.result import pricing
from aligncli.result.aligned import Aligned, Ranges
from aligncli.result.path import DELETION, INSERTION, INTRON, Cell, Path
from aligncli.result.steps import FRAMESHIFTS, PAIRS, CodonPath, Step
from aligncli.result.window import Window, cut, on_strand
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
    codon: str = ""  # under --codon, the bases of A that give the residue


class CodingPart(NamedTuple):
    """A stretch of DNA that is read in one frame. An intron or a frameshift ends it."""

    ranges: Ranges
    phase: int  # as in GFF3: the number of its bases that complete a codon of the part before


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

    def given_range(self, start: int, end: int) -> tuple[int, int]:
        """Convert a part of the path as `dna_range` does, but count on past a circle's end as the whole path does."""
        size, whole = len(self.dna.letters), self.translation.dna_first(self.path[1:3], self.path[3:5])[0]
        turn = on_strand(*whole, size, self.strand)[0] - self.dna_range(*whole)[0]
        start, end = on_strand(start, end, size, self.strand)
        return start - turn, end - turn

    def _ranges(self, i: int, i_end: int, j: int, j_end: int) -> Ranges:
        letters = 3 if self.translation.of_both else 1
        in_a, in_b = self.translation.dna_first(self.given_range(i, i_end), (letters * j, letters * j_end))
        return Ranges(*in_a, *in_b)

    @property
    def ranges(self) -> Ranges:
        return self._ranges(*self.dna_path[1:5]) if self.path.cigar else Ranges(0, 0, 0, 0)

    @property
    def b_as_given(self) -> Record:
        return self.b

    @property
    def extent(self) -> Window:
        """The parts that were to be aligned. Under --codon, `bounds` may lack final stops and left-over bases."""
        return Window.of(self.scheme, self.a, self.b, self.strand) if self.translation.of_both else self.bounds

    def overhangs(self) -> list[tuple[str, str]]:
        """Return the letters of A and of B that hang over the start, and those that hang over the end."""
        if self.scheme.ends.stop_anywhere:
            return [("", ""), ("", "")]
        path, extent, found = self.path, self.extent, []
        for ranges in (
            ((extent.a_start, path.a_start), (extent.b_start, path.b_start)),
            ((path.a_end, extent.a_end), (path.b_end, extent.b_end)),
        ):
            in_dna, in_protein = self.translation.dna_first(*ranges)
            protein = self.translation.dna_first(self.a, self.b)[1].letters
            found.append(self.translation.dna_first(self.bases(*in_dna), protein[slice(*in_protein)]))
        return found

    @property
    def overhang(self) -> int:
        """The number of residues and whole codons that hang over free ends."""
        if self.scheme.ends.stop_anywhere:
            return 0
        path, (a_length, b_length) = self.path, self.extent.lengths
        free = self.translation.dna_first(a_length - path.a_end + path.a_start, b_length - path.b_end + path.b_start)
        return max(free[0], 0) // 3 + max(free[1], 0) // (3 if self.translation.of_both else 1)

    def columns(self) -> Iterator[Column]:
        path, scheme, translation = self.dna_path, self.scheme, self.translation
        code, protein, dna = genetic_code(translation.code), self.protein.letters, self.bases(path.a_start, path.a_end)
        residues, codons = encode(protein, "protein"), self.a.letters if translation.of_both else ""
        for step in path.steps():
            own = dna[step.i - path.a_start : step.end[0] - path.a_start]
            of_residues = codons[3 * step.j : 3 * step.end[1]]
            if step.kind in PAIRS:
                codon = "".join(own[i - step.i] for i in step.codon)
                amino_acid = code.translate(codon)
                x, y = translation.dna_first(encode(amino_acid, "protein")[0], residues[step.j])
                score = 0 if self._is_final_stop(step, amino_acid, protein[step.j]) else scheme.pair_scores[x][y]
                yield Column(step, step.kind, codon, amino_acid, protein[step.j], score, of_residues)
            elif step.kind in FRAMESHIFTS:
                residue, score = protein[step.j] if step.residues else "-", plain(-scheme.sign * translation.frameshift)
                yield Column(step, step.kind, own, FRAMESHIFT_MARK, residue, score, of_residues)
            elif step.kind != INTRON:
                of_a = (step.kind == DELETION) == (translation.side == "a")
                for k, score in enumerate(pricing.scores_of_gap(scheme, Gap(of_a, step.gap_size, 1, 1, 3, 3))):
                    codon, other = own[3 * k : 3 * k + 3], of_residues[3 * k : 3 * k + 3]
                    residue = protein[step.j + k] if step.kind == INSERTION else "-"
                    yield Column(step, step.kind, codon, code.translate(codon) or "-", residue, score, other)
            if step.intron:
                bases = own[step.phase : step.phase + step.intron.stop - step.intron.start]
                yield Column(step, INTRON, bases, INTRON_MARK, "-", self._intron_score(bases))

    def _is_final_stop(self, step: Step, amino_acid: str, residue: str) -> bool:
        """Under --codon, the two final stop codons are paired without a score."""
        both = self.translation.of_both and amino_acid == residue == STOP
        return both and step.end == (self.b_length, self.a_length // 3)

    def is_inner_stop(self, column: Column) -> bool:
        """Return whether the column pairs a stop codon of the DNA with a residue, at the cost of --stop."""
        paired = column.kind in PAIRS and column.amino_acid == STOP
        return paired and not self._is_final_stop(column.step, STOP, column.residue)

    def price_of_intron(self, bases: str) -> pricing.IntronPrice:
        return pricing.intron_price(self.scheme, Gap(True, len(bases), 1, 1, 3, 3), encode(bases, "dna"))

    def _intron_score(self, bases: str) -> Number:
        price = self.price_of_intron(bases)
        return plain(round(-self.scheme.sign * (price.length + price.first.cost + price.last.cost), 12))

    def rows(self) -> tuple[str, str]:
        """Return the translation and the protein. Under --codon they are bases, three to a column, without introns."""
        columns = list(self.columns())
        if not self.translation.of_both:
            rows = "".join(each.amino_acid for each in columns), "".join(each.residue for each in columns)
            return self.translation.dna_first(*rows)
        coding = [each for each in columns if each.kind != INTRON]
        top = "".join(each.codon or "---" for each in coding)
        return top, "".join(each.bases.ljust(3, "-") for each in coding)

    def column_scores(self) -> list[Number]:
        return [column.score for column in self.columns()]

    def similarities(self) -> int:
        return sum(column.kind in PAIRS and column.score > 0 for column in self.columns())

    def corners(self) -> list[Cell]:
        """Return the points at which the path turns. Only whole, unbroken codons lie on its diagonals."""
        points: list[Cell] = []
        for whole, group in groupby(self.dna_path.steps(), lambda step: step.kind in PAIRS and not step.phase):
            steps = list(group)
            points = points or [(steps[0].i, steps[0].j)]
            turns = (point for step in steps for point in ((step.end[0], step.j), step.end))
            points += [steps[-1].end] if whole else turns
        given = (self._ranges(i, i, j, j) for i, j in dict.fromkeys(points))
        return [(each.a_start, each.b_start) for each in given]

    def unrolled(self) -> list[Aligned]:
        """Return itself or, across a circle's origin, the parts before and after. A step across it is in neither."""
        path, size = self.dna_path, self.a_length
        if self.ranges.a_end <= size:
            return [self]
        origin, steps = (path.a_start // size + 1) * size, list(path.steps())
        sides = [step for step in steps if step.end[0] <= origin], [step for step in steps if step.i >= origin]
        parts: list[Path] = []
        for side in sides:
            if paired := [k for k, step in enumerate(side) if step.kind in PAIRS]:
                kept = side[paired[0] : paired[-1] + 1]
                parts.append(CodonPath.of_steps(path.score, (kept[0].i, kept[0].j), kept))
        return [self._replace(path=part) for part in parts]

    def coding_parts(self) -> list[CodingPart]:
        """Return the exons, cut at each frameshift and without its bases, in their order along the protein."""
        path, found = self.dna_path, []
        i, j, phase = path.a_start, path.b_start, 0
        for step in path.steps():
            if skipped := slice(step.i, step.end[0]) if step.kind in FRAMESHIFTS else step.intron:
                found.append((i, skipped.start, j, step.j + bool(step.phase), phase))
                i, j, phase = skipped.stop, step.j if step.phase else step.end[1], -step.phase % 3
        found.append((i, path.a_end, j, path.b_end, phase))
        return [CodingPart(self._ranges(*part[:4]), part[4]) for part in found if part[0] < part[1]]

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
        return [self._position(each.step.i) for each in self.columns() if self.is_inner_stop(each)]

    def _position(self, index: int) -> int:
        return self.dna_range(index, index + 1)[1]
