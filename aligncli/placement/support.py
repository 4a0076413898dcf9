"""Tells an alignment from chance, and finds the ends of it that chance explains.

The user's scores cannot do that: under cheap gaps, unrelated sequences score high. So the columns are weighed again,
as log-odds of related against unrelated sequences. docs/methods/chance.md explains why that bounds the chance.
"""

import math
from functools import cache
from itertools import groupby
from typing import NamedTuple

from aligncli import _core
from aligncli.result.aligned import Aligned
from aligncli.result.path import INTRON, Path
from aligncli.result.steps import FRAMESHIFTS, PAIRS
from aligncli.result.translated import Column, Translated
from aligncli.result.window import cut
from aligncli.scheme.matrices import matrix as matrices
from aligncli.sequences.alphabet import BASES, LETTERS, encode
from aligncli.sequences.genetic_code import STOP

TOY_LENGTH = 30  # two sequences that are both shorter are a textbook's example, and are not judged
MOST_CHANCE = math.log(0.03)  # the bound is loose, so far fewer unrelated sequences than this are placed
END_TOLERANCE = 6.0  # nats. One difference at an end stays within this, and an adapter does not

# The share of bases that are drawn anew, and the rate of each kind of indel: about 2%, 10% and 30% of differences.
_DIVERGENCES = ((0.027, 0.003), (0.13, 0.015), (0.4, 0.025))
# BLAST's scale for BLOSUM62 with gaps, and the odds of a gap at which its default cost of 11 + k is met.
_PROTEIN_SCALE, _PROTEIN_GAP = 0.267, -2.5
_FRAMESHIFT, _STOP = -4.8, -2.7  # their default costs, on that scale
_SPLICE_SITES = math.log(4**4)  # the odds of GT and AG at the ends of an intron


class Support(NamedTuple):
    """How well the columns of an alignment show that B comes from A."""

    log_chance: float  # of the most times that unrelated sequences would be expected to do as well
    path: Path  # the alignment without end gaps, and without any end that chance explains

    @property
    def beats_chance(self) -> bool:
        return self.log_chance <= MOST_CHANCE


def support_of(aligned: Aligned, places: float, tolerance: float = END_TOLERANCE) -> Support:
    """Weigh an alignment that was the best of `places` positions in references and strands.

    An end is cut off if its evidence is below -`tolerance`.
    """
    if isinstance(aligned, Translated):
        return Support(_translated_chance(aligned, places), aligned.path)
    path, alphabet = aligned.path, aligned.scheme.alphabet
    a = encode(cut(aligned.a.letters, path.a_start, path.a_end), alphabet)
    b = encode(aligned.b.letters[path.b_start : path.b_end], alphabet)
    log_chance, first, last, columns = evidence_for(alphabet).weigh(
        path.cigar, a, b, path.b_start == 0, aligned.a_length, aligned.b_length, places, tolerance
    )
    return Support(log_chance, path if (first, last) == (0, columns) else path.part(first, last))


def _translated_chance(aligned: Translated, places: float) -> float:
    """Return the logarithm of the chance of the best stretch of steps. Any base may start a codon."""
    if max(aligned.a_length, aligned.b_length) < TOY_LENGTH and aligned.path.has_pairs():
        return -math.inf
    total = best = 0.0
    for _, columns in groupby(aligned.columns(), lambda column: (column.step, column.kind)):
        total = max(total + _step_odds(next(columns)), 0)
        best = max(best, total)
    return math.log(places * aligned.b_length) - best if best else math.inf


def _step_odds(first: Column) -> float:
    """Return the log-odds of a step, given its first column. An intron's length is as likely as a gap's."""
    if first.kind in PAIRS:
        return _STOP if first.amino_acid == STOP else _residue_odds().get((first.amino_acid, first.residue.upper()), 0)
    if first.kind in FRAMESHIFTS:
        return _FRAMESHIFT
    size, bases = first.step.gap_size, ""
    if first.kind == INTRON:
        size, bases = len(first.bases), first.bases.upper().replace("U", "T")
    return _PROTEIN_GAP - math.log(size * (size + 1)) + _SPLICE_SITES * (bases[:2] + bases[-2:] == "GTAG")


@cache
def _residue_odds() -> dict[tuple[str, str], float]:
    scores = matrices.load("BLOSUM62").scores
    return {(x, y): _PROTEIN_SCALE * float(scores[x][y]) for x in scores for y in scores if "X" not in (x, y)}


@cache
def evidence_for(alphabet: str) -> _core.Evidence:
    """Return the models of related sequences for `dna` or `protein`, in the core's form."""
    if alphabet == "dna":
        information = [math.log(4 / len(BASES.get(letter, "ACGT"))) for letter in LETTERS]
        return _core.Evidence([_base_model(*rates) for rates in _DIVERGENCES], information, True, TOY_LENGTH)
    pairs = [[_residue_odds().get((x, y), 0) for y in LETTERS] for x in LETTERS]
    information = [row[code] for code, row in enumerate(pairs)]
    return _core.Evidence([(pairs, 0, _PROTEIN_GAP)], information, False, TOY_LENGTH)


def _base_model(redrawn: float, indels: float) -> tuple[list[list[float]], float, float]:
    """Return the log-odds of each pair of codes, the correction for a match, and the log-odds of a gap."""

    def log_odds(x: str, y: str) -> float:
        own, other = ({*BASES.get(letter, "ACGT")} for letter in (x, y))
        return math.log(redrawn + (1 - redrawn) * 4 * len(own & other) / (len(own) * len(other)))

    match = math.log(1 - 0.75 * redrawn) + math.log(1 - 2 * indels)
    return [[log_odds(x, y) for y in LETTERS] for x in LETTERS], match, math.log(indels)
