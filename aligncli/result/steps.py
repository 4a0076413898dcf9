"""The steps of an alignment of DNA with a protein, and their CIGAR, which counts three bases to a residue."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from aligncli import _core
from aligncli.result.path import (
    DELETION,
    DIFFERENT,
    FRAMESHIFT,
    FRAMESHIFT_WITH_RESIDUE,
    INSERTION,
    INTRON,
    SAME,
    Cell,
    Path,
    Tally,
)

PAIRS, FRAMESHIFTS = (SAME, DIFFERENT), (FRAMESHIFT, FRAMESHIFT_WITH_RESIDUE)
_SPLIT_CODONS = {1: "U", 2: "V"}  # miniprot's operations, by the phase
_OTHER_SIDE = str.maketrans(DELETION + INSERTION, INSERTION + DELETION)


class Step(NamedTuple):
    """A pair, a whole gap, a frameshift or an intron, after `i` bases and `j` residues. A deletion has only codons."""

    kind: str
    i: int
    j: int
    bases: int  # with those of any intron inside
    residues: int
    phase: int = 0  # of a pair whose codon has an intron inside: the number of the codon's bases before that

    @property
    def end(self) -> Cell:
        return self.i + self.bases, self.j + self.residues

    @property
    def intron(self) -> slice | None:
        """The bases of the intron that this step is, or that its codon has inside."""
        if self.phase:
            return slice(self.i + self.phase, self.i + self.phase + self.bases - 3)
        return slice(self.i, self.i + self.bases) if self.kind == INTRON else None

    @property
    def codon(self) -> tuple[int, int, int]:
        """The indexes of the three bases of a pair."""
        last = self.i + self.bases - 1
        return self.i, last - 1 if self.phase == 1 else self.i + 1, last

    @property
    def gap_size(self) -> int:
        return self.residues or self.bases // 3


class CodonPath(Path):
    """A path whose positions count each side's own letters. Each frameshift is a run of its own in the CIGAR."""

    __slots__ = ()

    @classmethod
    def of_steps(cls, score: int, start: Cell, steps: Iterable[Step]) -> "CodonPath":
        runs: list[tuple[str, int]] = []
        end = start
        for step in steps:
            end = step.end
            if step.phase:
                runs += [(step.kind, step.phase), (INTRON, step.bases - 3), (step.kind, 3 - step.phase)]
            else:
                runs.append((step.kind, step.bases or 3 * step.residues))
        cigar = ""
        for kind, own in groupby(runs, lambda run: run[0]):
            sizes = [size for _, size in own]
            cigar += "".join(f"{size}{kind}" for size in (sizes if kind in FRAMESHIFTS else [sum(sizes)]))
        return cls(score, start[0], end[0], start[1], end[1], cigar)

    def steps(self) -> Iterator[Step]:
        """Yield the steps of a path that has the DNA as A."""
        i, j, begun, phase = self.a_start, self.b_start, 0, 0  # `begun` counts the bases of a split codon so far
        for kind, size in self.sizes():
            if kind not in PAIRS and not phase:
                residues = size // 3 if kind == INSERTION else int(kind == FRAMESHIFT_WITH_RESIDUE)
                yield (step := Step(kind, i, j, size * (kind != INSERTION), residues))
                i, j = step.end
            elif kind == INTRON:
                begun += size
            else:
                if phase:
                    yield (step := Step(kind, i, j, begun + 3 - phase, 1, phase))
                    (i, j), size = step.end, size - 3 + phase
                yield from (Step(kind, i + 3 * k, j + k, 3, 1) for k in range(size // 3))
                i, j, begun, phase = i + size - size % 3, j + size // 3, size % 3, size % 3

    def protein_cigar(self) -> str:
        """Return the CIGAR as miniprot has it, for a path that has the DNA as A. Pairs and gaps count residues."""
        runs = []
        for whole, steps in groupby(self.steps(), lambda step: step.kind in PAIRS and not step.phase):
            if whole:
                runs.append(f"{sum(1 for _ in steps)}M")
                continue
            for step in steps:
                size = step.gap_size if step.kind in (DELETION, INSERTION) else step.bases
                runs.append(f"{size}{_SPLIT_CODONS.get(step.phase, step.kind)}")
        return "".join(runs)

    def transposed(self) -> "CodonPath":
        cigar = self.cigar.translate(_OTHER_SIDE)
        return CodonPath(self.score, self.b_start, self.b_end, self.a_start, self.a_end, cigar)

    def tally(self) -> Tally:
        """Count in residues and codons. Frameshifts lie outside the counts, as introns do."""
        same, different, gaps, gapped = _core.tally(self.cigar)
        return Tally(same // 3, different // 3, gaps, gapped // 3)

    def gap_sizes(self) -> list[int]:
        return [size // 3 for kind, size in self.sizes() if kind in (DELETION, INSERTION)]
