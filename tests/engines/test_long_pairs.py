"""The shortcuts, threads and memory limits that only long pairs bring into play."""

import random
import re

import pytest
from oracles import (
    AFFINE,
    CONCAVE,
    FREE_ENDS,
    GENERAL,
    PIECEWISE,
    Setup,
    biopython_score,
    check_rows,
    mutate,
    random_letters,
    random_setup,
)

from aligncli import Aligner, AlignError, align
from aligncli.engines import pruning

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]


def awkward_pairs(rng, size, letters="ACGT"):
    """Inputs on which a band, an anchor or a wavefront would go astray."""
    a, other = random_letters(rng, size, letters), random_letters(rng, size, letters)
    b, third = mutate(rng, a, rng.choice([0.002, 0.03, 0.15]), letters), size // 3
    unit = random_letters(rng, rng.choice([1, 2, 7, 171]), letters)
    repeat = (unit * size)[:size]
    return {
        "similar": (a, b),
        "unrelated": (a, other),
        "tandem repeats": (mutate(rng, repeat, 0.004, letters), mutate(rng, repeat[third // 4 :], 0.004, letters)),
        "a repeat inside": (a[:third] + repeat[:third] + a[third:], b[:third] + repeat[: third // 2] + b[third:]),
        "one huge gap": (a[:third] + other + a[third:], b),
        "two opposite gaps": (other[:third] + a, b + other[-third:]),
        "a moved block": (a, b[:third] + b[2 * third :] + b[third : 2 * third]),
        "a better copy elsewhere": (mutate(rng, a, 0.2, letters) + a[: 2 * third], a),
        "runs of N": (a[:third] + "N" * 300 + a[third + 200 :], "N" * 70 + b[: 2 * third] + "N" * 400 + b[2 * third :]),
        "very unequal": (other * 2 + a + other, b[third : third + 150]),
    }


KINDS = list(awkward_pairs(random.Random(0), 9))


def placed(result):
    return pytest.approx(result.score, abs=1e-6), result.a_start, result.b_start, result.cigar


def cases(kind, costs, count, size):
    rng = random.Random(kind)
    for _ in range(count):
        setup = random_setup(rng, costs)
        yield setup, *rng.sample(awkward_pairs(rng, size, setup.letters)[kind], 2)


@pytest.mark.slow_after(kind=1)
@pytest.mark.parametrize("kind", KINDS)
def test_affine_shortcuts_are_exact(kind, every_simd):
    for setup, a, b in cases(kind, AFFINE | PIECEWISE, 6, 1300):
        expected = align(a, b, engine="candidates", **setup.options)
        check_rows(expected, a, b, setup)
        if setup.gap in AFFINE:
            assert expected.score == pytest.approx(biopython_score(a, b, setup), abs=1e-6)
        for simd in every_simd():
            assert placed(align(a, b, **setup.options)) == placed(expected), (simd, setup)


@pytest.mark.slow_after(kind=1)
@pytest.mark.parametrize("kind", KINDS)
def test_instruction_sets_threads_and_memory_do_not_change_the_result(kind, every_simd):
    for setup, a, b in cases(kind, ["12 + 4k", "k", "min(12 + 4k, 60 + k)"], 2, 9000):
        expected = align(a, b, threads=1, **setup.options)
        check_rows(expected, a, b, setup)
        with pytest.raises(AlignError, match="--max-memory") as refusal:
            align(a, b, max_memory="1K", **setup.options)
        least = re.search(r"at least (\S+)", str(refusal.value))[1]
        assert align(a, b, threads=2, max_memory=least, **setup.options) == expected, setup
        for simd in every_simd():
            assert align(a, b, threads=3, **setup.options) == expected, (simd, setup)


@pytest.mark.slow_after(kind=1)
@pytest.mark.parametrize("kind", KINDS)
def test_pruned_and_unpruned_engines_agree(kind, every_simd):
    for setup, a, b in [*cases(kind, CONCAVE, 2, 2200), *cases(kind, GENERAL, 3, 700)]:
        expected = align(a, b, engine="candidates" if setup.gap in CONCAVE else "wsb", **setup.options)
        check_rows(expected, a, b, setup)
        for simd in every_simd():
            assert placed(align(a, b, engine="pruned", **setup.options)) == placed(expected), (simd, setup)


@pytest.mark.slow_after(kind=1)
@pytest.mark.parametrize("kind", KINDS)
def test_a_bound_that_is_refined_for_the_pair_keeps_every_optimum(kind, every_simd, monkeypatch):
    monkeypatch.setattr(pruning, "_WORTH_A_QUICK_PASS", 0)
    monkeypatch.setattr(pruning, "_WORTH_FITTING", 0)
    rng = random.Random(kind)
    for gap, mode in [("12 + 3 ln(k)", "global"), ("4 + 4 sqrt(k)", "global"), ("6 + 5 ln(k)", "local")]:
        a, b = rng.sample(awkward_pairs(rng, 1200)[kind], 2)
        for _ in range(25):
            at = rng.randrange(len(b))
            b = b[:at] + random_letters(rng, rng.choice([0, 0, 3, 11])) + b[at + rng.choice([0, 2, 7, 20]) :]
        options = {"gap": gap, "mode": mode, "match": 5, "mismatch": -4}
        expected = placed(align(a, b, engine="candidates", **options))
        for simd in every_simd():
            assert placed(align(a, b, engine="pruned", **options)) == expected, (simd, options)
        assert Aligner(engine="pruned", **options).count(a, b) == Aligner(engine="candidates", **options).count(a, b)


@pytest.mark.slow_after(kind=2)
@pytest.mark.parametrize("kind", KINDS)
def test_local_scores_past_16_bits_stay_exact_in_16_bit_lanes(kind, every_simd):
    rng = random.Random(kind)
    for gap, match, mismatch in [("12 + 4k", 70, -60), ("k", 110, -900), ("0", 40, -1), ("min(4 + 2k, 12 + k)", 90, 0)]:
        options = Setup(gap, local=True, match=match, mismatch=mismatch).options
        a, b = rng.sample(awkward_pairs(rng, 1500)[kind], 2)
        expected = align(a, b, engine="candidates", **options)
        for simd in every_simd():
            result = align(a, b, **options)
            assert (result, result.engine) == (expected, f"gotoh/{simd}/16-bit"), options


@pytest.mark.parametrize("free", FREE_ENDS)
def test_pruning_keeps_an_optimum_along_the_edge_of_the_table(free, simd):
    """With no letter in common, the best alignment is all gaps and overhangs."""
    result = align("A" * 600, "C" * 500, gap="8 + 4 sqrt(k)", mismatch=-10, free_ends=free, engine="pruned")
    assert result == align("A" * 600, "C" * 500, gap="8 + 4 sqrt(k)", mismatch=-10, free_ends=free, engine="candidates")
    assert free != ("a-end",) or result.score == pytest.approx(-8 - 4 * 500**0.5)


def test_wavefronts_break_ties_as_the_table_does():
    rng, used = random.Random(1), 0
    for _ in range(300):
        match, mismatch = rng.choice([(0, -1), (0, -3), (2, -1), (2, -9), (1, -1)])
        setup = Setup(rng.choice(["k", "2 + k", "3k", "4", "0"]), match=match, mismatch=mismatch)
        letters = rng.choice(["AC", "AAAAAAAC", "ACGT"])
        a = random_letters(rng, 500, letters)
        cuts = [rng.choice([0, 250, 494]) + rng.randint(0, 6) for _ in range(2)]
        b = a[: min(cuts)] + random_letters(rng, rng.randint(0, 5), letters) + a[min(cuts) + rng.randint(0, 5) :]
        b = mutate(rng, b, 0.004, letters)
        result = align(a, b, **setup.options)
        used += result.engine.endswith("wavefront")
        assert result == align(a, b, engine="candidates", **setup.options), (a, b, setup)
    assert used > 150


@pytest.mark.parametrize("scale", [1000, 10**6, 10**8])
@pytest.mark.parametrize("mode", ["global", "local", "semiglobal"])
def test_extreme_scores_scale_the_result(scale, mode, simd):
    a, b = awkward_pairs(random.Random(1), 3000)["a moved block"]
    small = align(a, b, match=5, mismatch=-4, open=9, extend=2, mode=mode)
    large = align(a, b, match=5 * scale, mismatch=-4 * scale, open=9 * scale, extend=2 * scale, mode=mode)
    assert (large.score, large.cigar) == (small.score * scale, small.cigar)
