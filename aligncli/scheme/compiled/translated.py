"""The integer costs of the steps with which DNA is aligned to a protein."""

from array import array
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import product

from aligncli import _core
from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.compiled.prices import FORBIDDEN, priced_signals
from aligncli.scheme.ends import Ends
from aligncli.scheme.gaps.positional import Introns
from aligncli.scheme.translation import Translation
from aligncli.sequences.alphabet import BASES, LETTERS
from aligncli.sequences.genetic_code import STOP, UNKNOWN, genetic_code


class StepCosts:
    """The same costs whichever side the DNA is. A gap's length counts codons or residues, and an intron's bases."""

    def __init__(self, costs: IntegerCosts, translation: Translation) -> None:
        self.costs, self.translation = costs, translation
        self.frameshift = round(translation.frameshift * costs.unit)
        self.introns: Introns | None = costs.placed.positional.introns if costs.placed else None
        self._models: dict[tuple[Ends, str], _core.CodonModel] = {}

    @cached_property
    def matrix(self) -> list[list[int]]:
        """The score of each amino acid of a codon, with the stop among them, against each residue."""
        matrix = self.costs.matrix
        return matrix if self.translation.side == "a" else list(map(list, zip(*matrix, strict=True)))

    @cached_property
    def gaps(self) -> tuple["array[int]", "array[int]"]:
        """The cost of each number of codons in a gap, and of each number of residues."""
        if not (placed := self.costs.placed):
            return self.costs.gaps, self.costs.gaps
        return self.translation.dna_first(placed.kinds["deletion"].kind.table, placed.kinds["insertion"].kind.table)

    def amino_acid(self, codon: Sequence[int]) -> int:
        """Return the code of the amino acid, or of the stop, for the codes of three bases."""
        return LETTERS.index(genetic_code(self.translation.code).amino_acid("".join(LETTERS[base] for base in codon)))

    def intron(self, codes: bytes) -> int:
        """Return the cost of an intron of these bases, with its signals. Without either signal it is forbidden."""
        assert self.introns and self.costs.placed
        try:
            signals = sum(round(signal.cost * self.costs.unit) for signal in self.introns.signals_of(codes, "+"))
        except StopIteration:
            return 4 * FORBIDDEN
        return self.costs.placed.kinds["intron"].kind.table[len(codes)] + signals

    def model(self, ends: Ends, simd: str) -> _core.CodonModel:
        """Return these costs in the core's form. `ends` are those of A and B, whichever is the DNA."""
        if (key := (ends, simd)) not in self._models:
            costs, intron = self.costs, None
            kinds = {name: each.kind for name, each in costs.placed.kinds.items()} if costs.placed else {}
            concave = [kinds[name].concave if kinds else costs.concave for name in ("deletion", "insertion")]
            gaps = zip(self.gaps, self.translation.dna_first(*concave), strict=True)
            if self.introns:
                intron = _core.LengthCost(kinds["intron"].table, self.introns.shortest, kinds["intron"].concave)
            signals = self.introns.signals("+") if self.introns else ((), ())
            self._models[key] = _core.CodonModel(
                self.matrix,
                _encoded_code(self.translation.code),
                self.frameshift,
                tuple(_core.LengthCost(table, 1, is_concave) for table, is_concave in gaps),
                intron,
                [priced_signals(side, costs.unit) for side in signals],
                self.translation.ends(ends),
                costs.tolerance,
                simd,
            )
        return self._models[key]


@cache
def _encoded_code(number: int) -> tuple[list[int], list[int], int, int]:
    amino_acids = genetic_code(number).amino_acids
    plain = [LETTERS.index(amino_acids["".join(codon)]) for codon in product("ACGT", repeat=3)]
    sets = [sum(1 << "ACGT".index(base) for base in BASES.get(letter, "ACGT")) for letter in LETTERS.ljust(32)]
    return plain, sets, LETTERS.index(STOP), LETTERS.index(UNKNOWN)
