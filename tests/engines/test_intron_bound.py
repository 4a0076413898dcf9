"""The bound for introns changes no result: each is held to that of a table that is filled whole."""

import itertools
import random
import warnings

import pytest
from Bio.Align.substitution_matrices import Array
from oracles import FREE_ENDS, mutate, random_letters
from placed_costs import COMPLEMENT, SIGNALS, spliced_pair

from aligncli import Aligner, AlignError, _core

pytestmark = pytest.mark.core

GAPS = ["3 + 2k", "3 + 2k", "k", "4", "0", "12 + 4k", "0.7 + 0.1k", "3k - 1", "2000 + 900k"]
INTRONS = ["8 + 2*ln(k)", "8 + 2*ln(k)", "4", "ln(k)", "0", "3 * (k % 2)", "k", "k*k/400", "30 - ln(k)", "sqrt(k)"]
SCORES = [(2, -3), (2, -3), (5, -4), (1, -1), (0.5, -0.3), (1, 0), (3000, -4001), (1 / 3, -(2**0.5))]
SEAMS = [1, 2, 4, 8, 16, 16, 32, 32, 48, 64, 96, 128]  # of lanes, blocks and bands


def random_options(rng):
    mode = rng.choice(["local", "local", "local", "fit", "global", "semiglobal", "extend", "free"])
    options = {"mode": "global", "free_ends": rng.choice(FREE_ENDS)} if mode == "free" else {"mode": mode}
    options |= dict(zip(("match", "mismatch"), rng.choice(SCORES), strict=True))
    options |= {"gap": rng.choice(GAPS), "intron": rng.choice(INTRONS), "alphabet": "dna"}
    options |= {"strand": rng.choice(["both", "both", "plus", "minus"]), "min_intron": rng.choice([6, 16, 17, 20, 40])}
    options["splice_strand"] = rng.choice(["both", "both", "both", "plus", "minus"])
    if rng.random() < 0.4:
        options |= dict(zip(("donor", "acceptor"), rng.choice(SIGNALS), strict=True))
        options["min_intron"] = rng.choice([2, 3, 5, 9, 18])
    if rng.random() < 0.3:
        options["insertion"] = rng.choice(GAPS)
    return options


def random_pair(rng):
    def seam():
        return max(1, rng.choice(SEAMS) + rng.choice([-1, 0, 0, 1]))

    kind = rng.random()
    if kind < 0.2:  # unrelated, and with few letters full of ties
        letters = rng.choice(["ACGT", "ACGT", "AG", "GT", "ACGTN"])
        return random_letters(rng, seam() * rng.choice([1, 3]), letters), random_letters(rng, seam(), letters)
    if kind < 0.45:  # exons and introns that end at seams, the outer exons as short as can be
        exons = [random_letters(rng, rng.choice([1, 2, seam() // 2 + 1])) for _ in range(rng.randint(2, 4))]
        gene = exons[0] + "".join("GTAAG" + random_letters(rng, seam())[11:] + "TTTCAG" + exon for exon in exons[1:])
        return gene, "".join(exons)
    if kind < 0.55:  # equal hits in crossed order
        first, second = random_letters(rng, 20), random_letters(rng, 20)
        return first + "N" * seam() + second, second + "N" * seam() + first
    a, b = spliced_pair(rng, rng.randint(1, 5), rng.choice([8, 40]), rng.choice([20, 70, 250]))
    if rng.random() < 0.2:
        cut = rng.randint(0, len(b))
        b = b[:cut] + random_letters(rng, seam()) + b[cut:]
    return a, b.translate(COMPLEMENT)[::-1] if rng.random() < 0.5 else b


def answer(a, b, engine, count=False, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        aligner = Aligner(engine=engine, **options)
        found = aligner.align(a, b)
        place = found.a_start, found.b_start, found.cigar, found.strand, found.splice_strand
        return round(found.score, 6), place, count and aligner.count(a, b)


@pytest.fixture
def bounds(monkeypatch):
    """Those that are made."""
    made, real = [], _core.SpliceBound
    monkeypatch.setattr(_core, "SpliceBound", lambda *given: made.append(given[1:3]) or real(*given))
    return made


def check_round(number):
    rng = random.Random(number)
    options = random_options(rng)
    for _ in range(3):
        a, b = random_pair(rng)
        assert answer(a, b, "pruned", True, **options) == answer(a, b, "wsb", True, **options), (number, a, b, options)


@pytest.mark.slow_after(simd=1)
def test_random_schemes_agree_with_the_whole_table(simd, bounds):
    for number in range(60):
        check_round(number)
    assert len(bounds) > 400


def gene_and_transcript(rng, exons, intron, edits):
    parts = [random_letters(rng, rng.randint(40, 200)) for _ in range(exons)]
    gene = "".join("GTAAG" + random_letters(rng, rng.randint(20, intron)) + "TTTCAG" + part for part in parts)
    return gene + random_letters(rng, 300), mutate(rng, "".join(parts), edits)


@pytest.mark.parametrize("mode", ["local", "fit", "global"])
def test_long_introns_agree_with_the_whole_table(mode):
    rng = random.Random(mode)
    a, b = gene_and_transcript(rng, 3, 4000, 0.15)
    a = a.translate(COMPLEMENT)[::-1]
    assert answer(a, b, "auto", preset="cdna", mode=mode) == answer(a, b, "candidates", preset="cdna", mode=mode)


def test_little_memory_changes_no_result():
    rng = random.Random(1)
    a, b = gene_and_transcript(rng, 8, 4000, 0.05)
    assert answer(a, b, "auto", preset="cdna", max_memory="24M") == answer(a, b, "auto", preset="cdna")
    with pytest.raises(AlignError, match="needs at least"):
        answer(a, b, "auto", preset="cdna", max_memory="1M")


def test_the_other_strands_are_dismissed_in_two_passes(bounds):
    a, b = gene_and_transcript(random.Random(2), 6, 2000, 0.15)
    found = Aligner(preset="cdna").align(a, b.translate(COMPLEMENT)[::-1]).to_dict()
    assert (found["strand"], found["splice_strand"], found["introns"], len(bounds)) == ("-", "+", 5, 3)
    assert len(bounds[2][1]) < 0.7 * len(b)


@pytest.mark.slow_after(seed=2)
@pytest.mark.parametrize("seed", range(12))
def test_a_close_copy_on_the_other_strand_is_not_dismissed(seed):
    """One copy lacks the transcript's first or last letters, and the other loses about as much to mismatches."""
    rng = random.Random(seed)
    b, cut = random_letters(rng, 200), rng.choice([0, 20, 60])
    spoilt = "".join("N" if 20 <= k < 20 + cut * 2 // 5 else letter for k, letter in enumerate(b))
    partial = rng.choice([b[cut:], b[: 200 - cut]]) + "N" * 30
    a = partial + spoilt.translate(COMPLEMENT)[::-1] if seed % 2 else spoilt + partial.translate(COMPLEMENT)[::-1]
    a += b.translate(COMPLEMENT)[::-1][:100] if seed % 3 else ""
    for read in (b, b.translate(COMPLEMENT)[::-1]):
        assert answer(a, read, "pruned", preset="cdna") == answer(a, read, "candidates", preset="cdna")


@pytest.mark.slow_after(seed=1)
@pytest.mark.parametrize("seed", range(4))
def test_an_unrelated_transcript_takes_little_memory(seed):
    rng = random.Random(seed)
    a, b = random_letters(rng, 12_000), random_letters(rng, 400)
    options = {"preset": "cdna", "strand": "plus", "splice_strand": "plus"}
    assert answer(a, b, "auto", max_memory="16M", **options) == answer(a, b, "candidates", **options)


@pytest.mark.slow
def test_strands_are_compared_with_what_a_matrix_charges_for_their_gapped_letters():
    matrix = Array("ACGT-", dims=2)
    for x, y in itertools.product("ACGT", repeat=2):
        matrix[x, y] = 2 if x == y else -3
        matrix[x, "-"] = matrix["-", x] = -9 if x == "A" else -1
    rng = random.Random(3)
    for _ in range(20):
        a, b = random_letters(rng, 90), random_letters(rng, 40, "AAAACGT")
        options = {"preset": "cdna", "mode": "global", "matrix": matrix}
        assert answer(a, b, "pruned", **options) == answer(a, b, "wsb", **options)
