"""Edit distance of long pairs, with one bit for each difference between cells."""

import random

import edlib
import pytest
from long_pairs import close_pair
from oracles import mutate, random_letters

from aligncli import Aligner

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]


def check(pairs, **options):
    quick, plain = (Aligner(alphabet="dna", engine=engine, **options) for engine in ("auto", "pruned"))
    by_bits = 0
    for a, b in pairs:
        result, expected = quick.align(a, b), plain.align(a, b)
        assert (result.score, result.cigar) == (expected.score, expected.cigar), (a, b)
        assert quick.score(a, b) == result.score
        if options == {"preset": "edit"}:
            assert result.score == edlib.align(a, b)["editDistance"]
        by_bits += result.engine.endswith("1-bit")
    return by_bits


@pytest.mark.parametrize("letters", ["AC", "ACGT", "ACGTNRY", "ACGTNRYSWKM"])
def test_sizes_at_the_seams(letters, simd):
    rng = random.Random(letters)
    sequences = [random_letters(rng, size, letters) for size in (1024, 1025, 1535, 1536, 2047, 2048, 2049, 3000)]
    pairs = [(a, mutate(rng, a, rng.choice([0.05, 0.1, 0.3]), letters)) for a in sequences]
    pairs += [(sequences[0], sequences[-1]), (sequences[-1], sequences[1]), (sequences[5], sequences[5][700:])]
    assert check(pairs, preset="edit") >= 5 * (len(letters) < 8)


def test_repeats_and_rearrangements(simd):
    rng = random.Random(1)
    pairs = [close_pair(rng, rng.choice([1500, 5000]), longest_feature=400) for _ in range(25)]
    assert check(pairs, preset="edit") > 5


@pytest.mark.parametrize("options", [{"distance": True, "mismatch": 3, "extend": 3}, {"match": 2, "mismatch": 0}])
def test_costs_that_amount_to_edits(options):
    rng = random.Random(1)
    a = random_letters(rng, 2500)
    assert check([(a, mutate(rng, a, 0.2))], gap="linear", **options)


@pytest.mark.threaded
@pytest.mark.parametrize("sizes", [(40_000, 40_000), (1100, 34_000), (30_000, 2049)], ids=str)
def test_threads_take_strips_in_turn(sizes, every_simd):
    rng = random.Random(1)
    a, b = (random_letters(rng, size) for size in sizes)
    b = b[:5000] + a[len(a) // 2 :][:4000] + b[5000:]
    expected = Aligner(preset="edit", threads=1).align(a, b)
    assert expected.score == edlib.align(a, b)["editDistance"]
    for simd in every_simd():
        for threads in (2, 3):
            result = Aligner(preset="edit", threads=threads).align(a, b)
            assert (result.cigar, result.engine) == (expected.cigar, f"gotoh/{simd}/1-bit")
