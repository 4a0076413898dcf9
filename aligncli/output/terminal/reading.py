"""The lines of a summary that say how DNA was translated: the code, the frameshifts, the stops and the exons."""

from collections import Counter
from collections.abc import Iterator

from aligncli.errors import counted
from aligncli.numbers import show
from aligncli.result.fields import per_cent
from aligncli.result.path import INTRON, SAME
from aligncli.result.steps import FRAMESHIFTS, PAIRS
from aligncli.result.translated import Column, Translated
from aligncli.scheme.translation import Translation
from aligncli.sequences.alphabet import encode

_MOST_POSITIONS = 12


def describe_translation(translation: Translation) -> str:
    from Bio.Data.CodonTable import unambiguous_dna_by_id as tables

    sides = "A and B are" if translation.of_both else f"{translation.side.upper()} is"
    code = f"genetic code {translation.code} ({tables[translation.code].names[0]})"
    costs = f"a frameshift costs {show(translation.frameshift)}, and a stop codon {show(translation.stop)}"
    return f"{sides} translated by {code}; {costs}"


def reading_facts(result: Translated) -> Iterator[tuple[str, str]]:
    if not result.path.cigar:
        return
    columns, side = list(result.columns()), result.translation.side.upper()
    if result.translation.of_both:
        yield "Codons", _codon_changes(columns)
    broken = [(result.frameshifts(), "frameshift"), (result.stops(), "stop codon")]
    texts = [f"{counted(len(places), noun)}, at {side} {_listed(places)}" for places, noun in broken if places]
    yield "Frame", "; ".join(texts) or "no frameshift, and no stop codon against a residue"
    if result.splice_strand:
        yield from _exon_facts(result, columns)


def _listed(places: list[int]) -> str:
    more = len(places) - _MOST_POSITIONS
    return ", ".join(map(str, places[:_MOST_POSITIONS])) + f" and {more:,} more" * (more > 0)


def _codon_changes(columns: list[Column]) -> str:
    pairs = [column for column in columns if column.kind in PAIRS]
    kinds = Counter((encode(each.bases, "dna") == encode(each.codon, "dna"), each.kind == SAME) for each in pairs)
    equal = kinds[True, True] + kinds[True, False]
    return f"{equal:,} equal, {kinds[False, True]:,} synonymous (:), {kinds[False, False]:,} non-synonymous (.)"


def _exon_facts(result: Translated, columns: list[Column]) -> Iterator[tuple[str, str]]:
    """Describe the exons and introns in their order along the protein."""
    exons, introns = result.exons(), [column for column in columns if column.kind == INTRON]
    kinds: list[list[str]] = [[]]  # by exon. A split codon counts in both
    for column in columns:
        if column.kind == INTRON:
            kinds.append([column.step.kind] * bool(column.step.phase))
        elif column.kind not in FRAMESHIFTS:
            kinds[-1].append(column.kind)
    yield "Spliced", f"{counted(len(exons), 'exon')}, {counted(len(introns), 'intron')}"
    for k, (exon, own) in enumerate(zip(exons, kinds, strict=True)):
        if k:
            yield f"Intron {k}", _intron(result, introns[k - 1])
        yield f"Exon {k + 1}", f"{result.describe(exon)}, {per_cent(own.count(SAME), len(own)):.2f}% identity"


def _intron(result: Translated, column: Column) -> str:
    bases, (length, donor, acceptor) = column.bases, result.price_of_intron(column.bases)
    price = f"length {show(round(length, 2))} + donor {show(donor.cost)} + acceptor {show(acceptor.cost)}"
    return f"{counted(len(bases), 'base')}, {bases[:2]}...{bases[-2:]}, phase {column.step.phase}; {price}"
