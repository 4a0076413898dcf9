"""Long, close pairs, which are cut at the letters that every optimum must pair."""

import random

import pytest
from long_pairs import close_pair
from oracles import AFFINE, CONCAVE, FREE_ENDS, PIECEWISE, mutate, random_letters

from aligncli import Aligner, align

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]

FRAME = "10 + k + (0 if k % 3 == 0 else 20)"
SCORES = [
    {"match": 5, "mismatch": -4},
    {"match": 1, "mismatch": -1},
    {"match": 2, "mismatch": -3},
    {"matrix": "NUC.4.4"},
    {"match": 0, "mismatch": -4},
    {"match": 0, "mismatch": -1},
]


def summary(result):
    return pytest.approx(result.score, abs=1e-6), result.a_start, result.b_start, result.cigar


@pytest.mark.slow_after(free=2)
@pytest.mark.parametrize("free", FREE_ENDS)
def test_affine_costs_agree_with_the_strips(free, simd):
    rng, splits = random.Random(f"{free} {simd}"), 0
    for _ in range(10):
        options = {
            "gap": rng.choice(list(AFFINE | PIECEWISE)),
            "free_ends": free,
            "alphabet": "dna",
            **rng.choice(SCORES),
        }
        eager, whole = Aligner(engine="split", **options), Aligner(engine="gotoh", **options)
        for _ in range(12):
            a, b = close_pair(rng, rng.choice([40, 150, 400, 1500]))
            result = eager.align(a, b)
            assert result == whole.align(a, b), (a, b, options)
            splits += result.engine == f"split/{simd}"
    assert splits > 3


@pytest.mark.slow_after(simd=1)
def test_local_alignments_agree_with_the_strips(simd):
    rng, splits = random.Random(simd), 0
    for gap in [*AFFINE, *PIECEWISE] * 2:
        options = {"gap": gap, "mode": "local", "alphabet": "dna", **rng.choice(SCORES[:4])}
        eager, whole = Aligner(engine="split", **options), Aligner(engine="gotoh", **options)
        for _ in range(12):
            a, b = close_pair(rng, rng.choice([40, 150, 400, 1500]))
            a, b = (random_letters(rng, rng.choice([0, 3, 30])) + x + random_letters(rng, 5) for x in (a, b))
            result = eager.align(a, b)
            assert result == whole.align(a, b), (a, b, options)
            splits += result.engine == f"split/{simd}"
    assert splits > 3


@pytest.mark.slow_after(ends=1)
@pytest.mark.parametrize("ends", [{}, {"mode": "fit"}, {"mode": "semiglobal"}, {"mode": "local"}])
def test_general_costs_agree_with_the_whole_table(ends, simd):
    rng, splits = random.Random(simd), 0
    for gap in [*CONCAVE, FRAME, "12 + k + k^2/50", "2 + ln(k) + (k * 7) % 5", "abs(k - 4)"] * 2:
        options = {"gap": gap, "alphabet": "dna", **ends, **rng.choice(SCORES[:4])}
        eager, whole = (
            Aligner(engine="split", **options),
            Aligner(engine="candidates" if gap in CONCAVE else "wsb", **options),
        )
        for _ in range(6):
            a, b = close_pair(rng, rng.choice([60, 150, 300]), longest_feature=25)
            result = eager.align(a, b)
            assert summary(result) == summary(whole.align(a, b)), (a, b, options)
            splits += result.engine == f"split/{simd}"
    assert splits > (3 if ends else 15)


@pytest.mark.parametrize("options", [{}, {"mode": "local"}, {"mode": "fit"}, {"mode": "semiglobal"}, {"gap": "log"}])
def test_long_pairs_are_split_unasked(options):
    rng, splits = random.Random(1), 0
    for _ in range(4):
        a, b = close_pair(rng, 12_000, longest_feature=300)
        result = align(a, b, **options)
        assert summary(result) == summary(align(a, b, engine="pruned" if "gap" in options else "gotoh", **options))
        splits += result.engine.startswith("split")
    assert splits


def test_a_pair_that_is_far_apart_is_not_split():
    a = random_letters(random.Random(1), 10_000)
    assert align(a, mutate(random.Random(2), a, 0.2)).engine.startswith("gotoh")


@pytest.mark.parametrize("options", [{"mode": "fit"}, {"mode": "fit", "preset": "edit"}, {"mode": "semiglobal"}])
def test_a_guess_at_the_wrong_copy_forces_nothing(options):
    rng = random.Random(1)
    eager, whole = Aligner(engine="split", **options), Aligner(engine="gotoh", **options)
    for _ in range(150):
        b = random_letters(rng, rng.choice([100, 300]))
        a = "".join(random_letters(rng, rng.randint(0, 9)) + mutate(rng, b, 0.02) for _ in range(rng.randint(2, 3)))
        assert eager.align(a, b) == whole.align(a, b), (a, b)
