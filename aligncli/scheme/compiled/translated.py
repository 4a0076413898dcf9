"""The integer costs of the steps with which DNA is aligned to a protein."""

from collections.abc import Sequence
from functools import cached_property

from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.gaps.positional import Introns
from aligncli.scheme.translation import Translation
from aligncli.sequences.alphabet import LETTERS
from aligncli.sequences.genetic_code import genetic_code


class StepCosts:
    """The same costs whichever side the DNA is. A gap's length counts codons or residues, and an intron's bases."""

    def __init__(self, costs: IntegerCosts, translation: Translation) -> None:
        self.costs, self.translation = costs, translation
        self.frameshift = round(translation.frameshift * costs.unit)
        self.introns: Introns | None = costs.placed.positional.introns if costs.placed else None

    @cached_property
    def matrix(self) -> list[list[int]]:
        """The score of each amino acid of a codon, with the stop among them, against each residue."""
        matrix = self.costs.matrix
        return matrix if self.translation.side == "a" else list(map(list, zip(*matrix, strict=True)))

    @cached_property
    def gaps(self) -> tuple[Sequence[int], Sequence[int]]:
        """The cost of each number of codons in a gap, and of each number of residues."""
        if not (placed := self.costs.placed):
            return self.costs.gaps, self.costs.gaps
        return self.translation.dna_first(placed.kinds["deletion"].kind.table, placed.kinds["insertion"].kind.table)

    def amino_acid(self, codon: Sequence[int]) -> int:
        """Return the code of the amino acid, or of the stop, for the codes of three bases."""
        return LETTERS.index(genetic_code(self.translation.code).amino_acid("".join(LETTERS[base] for base in codon)))

    def intron(self, codes: bytes) -> int:
        """Return the cost of an intron of these bases, with its signals."""
        assert self.introns and self.costs.placed
        signals = sum(round(signal.cost * self.costs.unit) for signal in self.introns.signals_of(codes, "+"))
        return self.costs.placed.kinds["intron"].kind.table[len(codes)] + signals
