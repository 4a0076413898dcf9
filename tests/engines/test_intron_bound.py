"""The bound for introns changes no result: each is held to that of a table that is filled whole."""

import itertools
import random
import warnings
from array import array

import pytest
from Bio.Align.substitution_matrices import Array
from differential import solve, solve_in_least_memory
from oracles import FREE_ENDS, mutate, random_letters
from placed_costs import COMPLEMENT, SIGNALS, spliced_pair

from aligncli import Aligner, AlignError, _core
from aligncli.engines import intron_bound
from aligncli.scheme.compiled.prices import FORBIDDEN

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
    monkeypatch.setattr(_core, "SpliceBound", lambda *given: made.append((*given[1:3], given[4])) or real(*given))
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


def untidy_gene(rng, sizes=(3, 11, 24, 40, 70)):
    """Return a gene whose exons may be short, copied or out of order, and a transcript with a few edits."""
    letters = rng.choice(["ACGT"] * 5 + ["ACGTN", "AG"])
    exons = [random_letters(rng, rng.choice(sizes), letters) for _ in range(rng.randint(1, 5))]
    placed = list(exons)
    for _ in range(rng.choice([0, 0, 1, 2])):
        placed.insert(rng.randint(0, len(placed)), mutate(rng, rng.choice(exons), rng.choice([1e-9, 0.03])))
    a = random_letters(rng, rng.choice([0, 1, 130]))
    for exon in placed:
        donor, acceptor = rng.choice([("GTAAG", "TTTCAG"), ("GTAAG", "TTTCAG"), ("CTGAAA", "CTTAC"), ("", "")])
        a += exon + donor + random_letters(rng, rng.choice([0, 9, 60, 128, 300])) + acceptor
    b = mutate(rng, "".join(exons), rng.choice([1e-9, 1e-9, 0.02, 0.1])) or "A"
    cut = rng.choice([0, len(b), rng.randint(0, len(b))])
    b = b[:cut] + random_letters(rng, rng.choice([0, 0, 1, 2, 7, 20])) + b[cut:]
    return a, b.translate(COMPLEMENT)[::-1] if rng.random() < 0.3 else b


def check_untidy_round(number):
    rng = random.Random(number)
    options = random_options(rng) | {"intron": rng.choice(["8 + 2*ln(k)", "8 + 2*ln(k)", "4", "sqrt(k)", "ln(k)"])}
    if rng.random() < 0.5:
        options |= {"gap": "3 + 2k", "match": 2, "mismatch": -3}
    a, b = untidy_gene(rng)
    assert answer(a, b, "pruned", **options) == answer(a, b, "candidates", **options), (number, a, b, options)
    if options["mode"] == "local":
        assert three_hits(a, b, "pruned", options) == three_hits(a, b, "candidates", options), (number, a, b, options)


def three_hits(a, b, engine, options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = Aligner(engine=engine, **options).search([a], [b], hits=3)
        return [(round(each.score, 6), each.a_start, each.b_start, each.cigar, each.strand) for each in found]


@pytest.mark.slow_after(simd=1)
def test_seeds_and_live_cells_agree_with_the_whole_table(simd, bounds, monkeypatch):
    settled, real = [], _core.align_live_cells
    monkeypatch.setattr(_core, "align_live_cells", lambda *given: settled.append(real(*given)) or settled[-1])
    monkeypatch.setattr(intron_bound, "_FIRST_STEPS", 0)  # so that short pairs get narrow bands
    monkeypatch.setattr(intron_bound, "_NARROW_SHARE", 0.95)
    for number in range(20):
        check_untidy_round(number)
    assert sum(band is not None for *_, band in bounds) > 15
    assert sum(path is not None for _, _, path, _ in settled) > 20


def check_tightest_band(number, monkeypatch):
    """Return the share of the table in each band that the seeds leave for the optimal score itself."""
    shares, real = [], _core.SeedChains

    def checked(model, a, b, job):
        chains, whole = real(model, a, b, job), model.fill(a, b, _core.Band.whole(len(a), len(b)), job)
        band = chains.band(whole.score - abs(whole.score) // 10**7, job)
        within = model.fill(a, b, band, job)
        assert chains.upper >= whole.score == within.score, number
        assert within.path(job).describe(a, b) == whole.path(job).describe(a, b), number
        shares.append(band.cells / whole.band.cells)
        return chains

    rng = random.Random(number)
    match, mismatch = rng.choice([(2, -3), (5, -4), (1, -1), (1, -9)])
    options = {"preset": "cdna", "match": match, "mismatch": mismatch, "strand": "plus", "splice_strand": "plus"}
    options |= {"mode": rng.choice(["local", "local", "fit", "semiglobal"]), "min_intron": rng.choice([6, 20])}
    options |= {"insertion": rng.choice(["3 + 2k", "1", "9 + k"]), "intron": rng.choice(["8 + 2*ln(k)", "6", "k/9"])}
    with monkeypatch.context() as patch:
        patch.setattr(_core, "SeedChains", checked)
        answer(*untidy_gene(rng, (11, 60, 90, 120)), "pruned", **options)
    return shares


def test_the_band_of_the_seeds_holds_the_optimum(monkeypatch):
    assert sum(share < 0.8 for number in range(50) for share in check_tightest_band(number, monkeypatch)) > 10


def test_the_lattice_takes_over_if_too_many_cells_are_live(monkeypatch):
    monkeypatch.setattr(intron_bound, "_LIVE_SHARE", 0)
    monkeypatch.setattr(intron_bound, "_LIVE_PER_LETTER", 0)
    for number in range(4):
        check_untidy_round(number)


@pytest.mark.parametrize("length", [1, 6, 62, 63, 64, 70])
def test_signals_are_priced_whether_or_not_they_share_a_word(length):
    rng = random.Random(length)
    codes = bytes(rng.choices(range(2), weights=(30, 1), k=400))
    signals = [(rng.choices([1, 3, 3, 3], k=size), rng.randint(0, 9)) for size in (length, 30, 5, 30, length)]
    for closing in (False, True):
        expected, costs = [FORBIDDEN] * 401, array("q", [0]) * 401
        for (pattern, cost), k in itertools.product(signals, range(400)):
            if sum(bits >> code & 1 for bits, code in zip(pattern, codes[k:], strict=False)) == len(pattern):
                place = k + closing * len(pattern)
                expected[place] = min(expected[place], cost)
        _core.price_signals(codes, signals, closing, costs)
        assert list(costs) == expected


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


def test_a_close_transcript_takes_one_narrow_pass_and_its_second_hit_little_memory(bounds):
    a, b = gene_and_transcript(random.Random(4), 8, 8000, 0.005)
    Aligner(preset="cdna").align(a, b)
    assert [band.cells < len(a) * len(b) / 4 for *_, band in bounds] == [True]
    first, second = Aligner(preset="cdna", max_memory="32M").search([a], [b], hits=2)
    assert first.score > len(b) > 10 * second.score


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


def test_the_memory_that_a_refusal_names_leads_to_a_limit_that_serves():
    a, b = "AAAACCACACAAACCAAACAACACCAACCCCC" * 2, "CCAACCACACAAACCAAACACACCAACC" * 2 + "C" * 140
    options = {"gap": "2 + k", "intron": "ln(k)", "min_intron": 2, "donor": "GT=0,N=5", "acceptor": "AG=0,N=5"}
    assert solve_in_least_memory(options, a, b, False) == solve(Aligner(**options), a, b, False)
