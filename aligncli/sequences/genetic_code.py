"""NCBI's genetic codes, and the translation of codons that may hold ambiguity codes."""

from functools import cache
from itertools import product
from typing import NamedTuple

from aligncli.errors import OptionError, quoted
from aligncli.sequences.alphabet import BASES, LETTERS, encode

STANDARD, STOP, UNKNOWN = 1, "*", "X"

# Importing Biopython's tables takes longer than aligning a gene, so the two usual codes are spelled out.
_USUAL = "KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV*Y*YSSSS*CWCLFLF"  # for AAA, AAC and so on to TTT
_USUAL_STARTS = {STANDARD: "ATG CTG TTG", 11: "ATG CTG GTG TTG ATA ATC ATT"}


class GeneticCode(NamedTuple):
    amino_acids: dict[str, str]  # by codon, in capitals and with T. A stop codon has STOP
    starts: frozenset[str]

    def amino_acid(self, codon: str) -> str:
        """Return what all readings of a codon give, or else X. It may be RNA, and in either case."""
        if known := self.amino_acids.get(codon):
            return known
        readings = product(*(BASES.get(base, BASES["N"]) for base in codon.upper()))
        first, *others = {self.amino_acids["".join(reading)] for reading in readings}
        return UNKNOWN if others else first

    def translate(self, bases: str) -> str:
        """Translate from the first base. One or two bases that are left over are ignored."""
        plain = "".join(map(LETTERS.__getitem__, encode(bases, "dna")))
        return "".join(self.amino_acid(plain[k : k + 3]) for k in range(0, len(plain) - 2, 3))


@cache
def genetic_code(number: int) -> GeneticCode:
    """Return NCBI's table of this number. A codon that can mean either an amino acid or a stop is the amino acid."""
    if starts := _USUAL_STARTS.get(number):
        codons = map("".join, product("ACGT", repeat=3))
        return GeneticCode(dict(zip(codons, _USUAL, strict=True)), frozenset(starts.split()))

    from Bio.Data.CodonTable import unambiguous_dna_by_id as tables

    if number not in tables:
        known = ", ".join(map(str, tables))
        raise OptionError(f"there is no genetic code {quoted(str(number))}. NCBI's tables are {known}.")
    table = tables[number]
    return GeneticCode(dict.fromkeys(table.stop_codons, STOP) | table.forward_table, frozenset(table.start_codons))
