"""The settings for aligning a protein with DNA, whose codons are translated."""

from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from aligncli.errors import OptionError, choose, whole_number
from aligncli.numbers import read_number
from aligncli.scheme.ends import Ends
from aligncli.sequences.alphabet import TRANSLATED
from aligncli.sequences.genetic_code import STANDARD, genetic_code

if TYPE_CHECKING:
    from aligncli.scheme.options import Scoring

SIDES = tuple(TRANSLATED)
STOP_COST, FRAMESHIFT_COST = 10, 18
SIGNAL_FACTOR = Fraction(3, 2)  # for the default splice signals, since a residue scores more than a base

_T = TypeVar("_T")


class Translation(NamedTuple):
    side: str  # "a" or "b": the DNA
    code: int = STANDARD  # the number of NCBI's genetic code
    stop: Fraction = Fraction(STOP_COST)
    frameshift: Fraction = Fraction(FRAMESHIFT_COST)
    of_both: bool = False  # as with --codon, A is a coding sequence too, and its translation is the protein
    guessed: bool = False  # the letters chose the side, so each later record must be of its side's kind
    fixed_code: bool = False  # the code was given, so a record's own /transl_table does not count

    def dna_first(self, a: _T, b: _T) -> tuple[_T, _T]:
        """Put what belongs to A and to B in the order DNA, protein. The same call puts them back."""
        return (a, b) if self.side == "a" else (b, a)

    def in_residues(self, a_length: int, b_length: int) -> tuple[int, int]:
        """Convert the numbers of letters of A and B to residues, of which a codon is one."""
        dna, protein = self.dna_first(a_length, b_length)
        return self.dna_first(dna // 3, protein // 3 if self.of_both else protein)

    def ends(self, ends: Ends) -> Ends:
        """Return the free ends as an engine sees them, for which the DNA is always A."""
        of_dna, of_protein = self.dna_first((ends.a_start, ends.a_end), (ends.b_start, ends.b_end))
        return Ends(ends.local, *of_dna, *of_protein, ends.extend)


def typed_side(options: "Scoring") -> str | None:
    """Return the side that the options call DNA, if they do."""
    side = None if options.translate is None else choose("--translate", options.translate, SIDES)
    if options.codon and side:
        raise OptionError("--codon translates both sequences, so it cannot go with --translate.")
    return "b" if options.codon else side


def read_translation(options: "Scoring", side: str) -> Translation:
    stop = abs(read_number("--stop", STOP_COST if options.stop is None else options.stop))
    shift = abs(read_number("--frameshift", FRAMESHIFT_COST if options.frameshift is None else options.frameshift))
    code, guessed = read_code(options), not typed_side(options)
    return Translation(side, code or STANDARD, stop, shift, bool(options.codon), guessed, code is not None)


def read_code(options: "Scoring") -> int | None:
    if options.genetic_code is None:
        return None
    genetic_code(number := whole_number("--genetic-code", options.genetic_code))
    return number


def refuse_clashes(options: "Scoring", has_places: bool) -> None:
    """Raise for an option that cannot go with a translated side. `has_places` says that a cost has terms in i or j."""
    reasons = {
        "--splice-strand": (options.splice_strand, "signals are read on the strand that is translated"),
        "--iupac": (options.iupac, "an ambiguous codon is what all its readings are, or else X"),
        "--wildcard": (options.wildcard, "N is a base on one side and a residue on the other"),
        "--alphabet": (options.alphabet, "each side has its own. --translate says which is the DNA"),
        "--letter-costs": (options.letter_costs, "a codon in a gap is not translated"),
        "--end-gap": (options.end_gap, "a frameshift may stand between a gap and its end. Use --free-ends"),
        "a term in i or j": (has_places, "one side counts bases and the other residues"),
    }
    for option, (given, reason) in reasons.items():
        if given not in (None, False, "", (), [], {}):
            raise OptionError(f"{option} cannot go with a protein against DNA: {reason}.")
