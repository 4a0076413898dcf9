"""Restates a translated alignment as one of two proteins, so that its composition and repeats are judged as theirs."""

from itertools import groupby
from typing import NamedTuple

from aligncli.result.aligned import Aligned
from aligncli.result.path import DELETION, INSERTION, INTRON, Path
from aligncli.result.steps import PAIRS
from aligncli.result.translated import Translated
from aligncli.sequences.genetic_code import genetic_code
from aligncli.sequences.record import Record


class Interruption(NamedTuple):
    """A gap, a frameshift or an intron."""

    kind: str
    size: int  # a gap's codons or residues, or else the bases
    score: float


def as_proteins(aligned: Translated, flank: int) -> tuple[Aligned, list[Interruption]]:
    """Return the alignment of the protein with the codons' translation, and what each of its gaps stands for.

    The translation goes on in frame for `flank` codons at each end. An intron or a frameshift is a gap, which has no
    letters unless the frameshift has a residue.
    """
    translation, path = aligned.translation, aligned.dna_path
    codons_only, residues_only = translation.dna_first(DELETION, INSERTION)
    amino_acids, runs, interruptions = [], [], []
    for (step, kind), group in groupby(aligned.columns(), lambda column: (column.step, column.kind)):
        columns, is_gap = list(group), kind in (DELETION, INSERTION)
        if kind in (*PAIRS, DELETION):
            amino_acids += [column.amino_acid for column in columns]
        if kind in PAIRS:
            runs.append(f"1{kind}")
            continue
        if kind == DELETION:
            runs.append(f"{len(columns)}{codons_only}")
        else:
            runs.append(f"{0 if kind == INTRON else step.residues}{residues_only}")
        size = len(columns) if is_gap else len(columns[0].bases)
        interruptions.append(Interruption(kind, size, sum(float(column.score) for column in columns)))

    translate = genetic_code(translation.code).translate
    lead = min(flank, path.a_start // 3)
    before = translate(aligned.bases(path.a_start - 3 * lead, path.a_start))
    after = translate(aligned.bases(path.a_end, max(min(path.a_end + 3 * flank, len(aligned.dna.letters)), path.a_end)))
    a, b = translation.dna_first(Record("", before + "".join(amino_acids) + after), aligned.protein)
    in_a, in_b = translation.dna_first((lead, lead + len(amino_acids)), (path.b_start, path.b_end))
    restated = Path(path.score, *in_a, *in_b, "".join(runs))
    return Aligned(aligned.score, "+", aligned.engine, a, b, restated, aligned.scheme), interruptions
