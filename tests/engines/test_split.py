"""Long, close pairs, which are cut at the letters that every optimum must pair."""

import random

import pytest
from long_pairs import close_pair
from oracles import AFFINE, CONCAVE, FREE_ENDS, PIECEWISE, mutate, random_letters

from aligncli import Aligner, align
from aligncli.engines import pruning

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


@pytest.mark.parametrize("cheap", [63, 64, 65, 80, 95, 96, 97, 130, 143, 144])
def test_one_cheap_length_of_gap_is_not_overlooked(cheap, simd):
    """Two such gaps skip a stretch for less than its mismatches cost, though the k-mers around them all agree."""
    rng = random.Random(f"{cheap} {simd}")
    options = {"gap": f"0 if k == {cheap} else 40 + 9*k", "alphabet": "dna", "match": 0, "mismatch": -4}
    left, middle, right = (random_letters(rng, n) for n in (60, cheap, 60))
    changed = "".join("ACGT"["CGTA".index(x)] if k % 30 == 2 else x for k, x in enumerate(middle))
    a, b = left + middle + right, left + changed + right
    whole = align(a, b, engine="wsb", **options)
    assert whole.score == 0
    assert summary(align(a, b, engine="split", **options)) == summary(whole)


@pytest.mark.slow_after(gap=1)
@pytest.mark.parametrize("gap", ["log", "8 + 4*sqrt(k)", FRAME, "12 + 3*ln(k) + (k * 7) % 5"])
def test_rough_segments_of_the_guess_are_aligned_again(gap, simd):
    rng, splits = random.Random(f"{gap} {simd}"), 0
    for _ in range(4):
        a = b = ""
        for _ in range(5):
            close, far = random_letters(rng, 400), random_letters(rng, rng.randint(20, 90))
            a, b = a + close + far, b + mutate(rng, close, 0.01) + mutate(rng, far, 0.25)[rng.randint(0, 15) :]
        result = align(a, b, gap=gap)
        assert summary(result) == summary(align(a, b, gap=gap, engine="pruned")), (a, b)
        splits += result.engine == f"split/{simd}"
    assert splits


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


def with_stretch(rng, kind, flank, size):
    """A close pair with one hard stretch in its middle."""
    left, own, right = (random_letters(rng, n) for n in (flank, size, flank))
    repeat = (random_letters(rng, 23) * size)[:size]
    x, y = {
        "indel": (own, ""),
        "run of N": (own, "N" * size),
        "shared N": ("N" * size, "N" * (size - 3)),
        "tandem": (repeat, mutate(rng, repeat[5 * 23 :], 0.01)),
    }[kind]
    return rng.sample([left + x + right, mutate(rng, left, 0.01) + y + mutate(rng, right, 0.01)], 2)


@pytest.mark.parametrize("options", [{}, {"gap": "log"}, {"gap": "log", "wildcard": "N"}])
@pytest.mark.parametrize("kind", ["indel", "run of N", "shared N"])
def test_a_hard_stretch_does_not_stop_a_split_of_short_flanks(kind, options):
    a, b = with_stretch(random.Random(kind), kind, 250, 500)
    result = align(a, b, engine="split", alphabet="dna", **options)
    assert result.engine.startswith("split")
    whole = align(a, b, engine="candidates" if options else "gotoh", alphabet="dna", **options)
    assert summary(result) == summary(whole)


def test_inexact_seeds_split_a_pair_with_many_edits(simd):
    rng = random.Random(simd)
    a = random_letters(rng, 8000)
    b = "".join(rng.choice("ACGT".replace(x, "")) if k % 13 in (3, 9) and k % 400 > 60 else x for k, x in enumerate(a))
    result = align(a, b, engine="split")
    assert result.engine == f"split/{simd}"
    assert result == align(a, b, engine="gotoh")


@pytest.mark.slow_after(gap=1)
@pytest.mark.parametrize("gap", ["log", "8 + 2*sqrt(k)", "8 + floor(sqrt(k))"])
def test_the_table_of_stops_agrees_with_the_whole_table(gap, simd, monkeypatch):
    rng, prune, paths = random.Random(f"{gap} {simd}"), pruning.prune, []

    def watched(*arguments, **keywords):
        pruned = prune(*arguments, **keywords)
        paths.append(pruned.path)
        return pruned

    monkeypatch.setattr(pruning, "prune", watched)
    for kind in ("run of N", "shared N", "tandem") * 2:
        a, b = with_stretch(rng, kind, rng.choice([0, 1, 30]), rng.randint(250, 400))
        whole = align(a, b, gap=gap, alphabet="dna", engine="wsb" if "floor" in gap else "candidates")
        assert summary(align(a, b, gap=gap, alphabet="dna", engine="pruned")) == summary(whole), (a, b)
    assert any(paths)


def test_a_remembered_plan_splits_as_the_first_did():
    rng, aligner = random.Random(1), Aligner()
    for rate in (0.02, 0.02, 0.0005, 0.3):
        a = random_letters(rng, 5500)
        b = mutate(rng, a, rate)
        result, fresh = aligner.align(a, b), Aligner().align(a, b)
        assert (result, result.engine, aligner.score(a, b)) == (fresh, fresh.engine, fresh.score)


def test_a_split_needs_little_memory():
    a = random_letters(random.Random(1), 200_000)
    assert align(a, mutate(random.Random(2), a, 0.01), max_memory="8M").engine.startswith("split")
