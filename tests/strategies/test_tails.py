"""A transcript's poly-A tail is never an exon."""

import pickle
import random

import pytest
from Bio.Seq import reverse_complement
from oracles import random_letters

from aligncli import Aligner

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")


def gene_and_transcript(tail):
    """Two exons, and then what looks like an intron and an exon made of `tail`."""
    rng = random.Random(4)
    first, second = random_letters(rng, 120), random_letters(rng, 89) + "C"
    introns = ["GTAAGT" + random_letters(rng, 150) + "TTTCAG" for _ in range(2)]
    return first + introns[0] + second + introns[1] + tail + random_letters(rng, 50), first + second + tail


def on(strand, letters):
    return letters if strand == "+" else reverse_complement(letters)


@pytest.mark.parametrize("mode", ["local", "semiglobal", "fit"])
@pytest.mark.parametrize("strands", ["++", "+-", "-+", "--"])
@pytest.mark.parametrize("tail", ["A" * 30, "A" * 18 + "G" + "A" * 15, "a" * 25])
def test_a_tail_is_clipped(mode, strands, tail):
    a, b = map(on, strands, gene_and_transcript(tail))
    aligner = Aligner(preset="cdna", mode=mode)
    found = aligner.align(a, b)
    assert found.cigar.count("N") == 1
    assert (found.b_start, found.b_end) == ((1, 210) if strands[1] == "+" else (len(tail) + 1, len(b)))
    assert aligner.score(a, b) == found.score == pytest.approx(sum(found.column_scores))
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


@pytest.mark.parametrize("strands", ["++", "+-", "-+", "--"])
def test_a_real_last_exon_before_a_tail_stays(strands):
    a, b = gene_and_transcript("CTGGTCATGCCGTTAGCATCGAATAAAGC")
    assert Aligner(preset="cdna").align(on(strands[0], a), on(strands[1], b + "A" * 200)).cigar.count("N") == 2


def test_a_real_last_exon_stays_where_the_genome_has_the_tail_too():
    a, b = gene_and_transcript("CTGGTCATGCCGTTAGCATC" + "A" * 120)
    assert Aligner(preset="cdna").align(a, b).cigar.count("N") == 2


def test_a_circle_has_no_tail_for_an_exon():
    a, b = gene_and_transcript("A" * 30)
    assert Aligner(preset="cdna", circular=True).align(a[60:] + a[:60], b).cigar.count("N") == 1


@pytest.mark.parametrize("mode", ["local", "fit"])
def test_no_hit_has_a_tail_for_an_exon(mode):
    a, b = gene_and_transcript("A" * 30)
    hits = Aligner(preset="cdna", mode=mode).search([a], [b], hits=2)
    assert next(iter(hits)).cigar == "120=162N90="


def test_a_tail_is_not_spread_over_several_exons():
    a, b = gene_and_transcript("A" * 30)
    assert Aligner(preset="cdna", mode="global").align(a + "AGA", b).b_end == 210
