"""Each engine, on each instruction set, against brute force, the reference and Biopython."""

import random

import pytest
from oracles import (
    AFFINE,
    CONCAVE,
    COSTS,
    GENERAL,
    PIECEWISE,
    biopython_score,
    brute_force,
    check_rows,
    random_pair,
    random_setup,
)

from aligncli import Aligner, align

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]

RUNS = {
    "gotoh": AFFINE | PIECEWISE,
    "candidates": AFFINE | PIECEWISE | CONCAVE,
    "wsb": COSTS,
    "pruned": CONCAVE | GENERAL,
}
SHORT = [0, 1, 2, 3, 5, 7, 8, 9, 12, 15, 16, 17, 24, 31, 32, 33]
AROUND_TILES = [1, 63, 64, 65, 127, 128, 129, 255, 256, 257, 300, 511, 512, 513, 770]


def placed(result):
    return result.a_start, result.b_start, result.a_aligned, result.b_aligned


def same(result, expected):
    return placed(result) == placed(expected) and result.score == pytest.approx(expected.score, abs=1e-6)


@pytest.mark.slow
def test_reference_agrees_with_brute_force():
    rng = random.Random(1)
    for _ in range(500):
        setup = random_setup(rng, COSTS)
        a, b = random_pair(rng, setup, range(5 if setup.local else 6))
        score, optimal = brute_force(a, b, setup)
        result = align(a, b, engine="reference", **setup.options)
        assert (result.score, placed(result)) == (pytest.approx(score, abs=1e-6), optimal[0]), (a, b, setup)


@pytest.mark.slow_after(simd=1)
@pytest.mark.parametrize("engine", RUNS)
def test_engine_agrees_with_reference_and_biopython(engine, simd):
    rng = random.Random(f"{engine} {simd}")
    for _ in range(500):
        setup = random_setup(rng, RUNS[engine])
        a, b = random_pair(rng, setup, SHORT)
        aligner = Aligner(engine=engine, **setup.options)
        result = aligner.align(a, b)
        assert same(result, align(a, b, engine="reference", **setup.options)), (a, b, setup)
        assert aligner.score(a, b) == result.score
        check_rows(result, a, b, setup)
        if a and b:
            assert result.score == pytest.approx(biopython_score(a, b, setup), abs=1e-6), (a, b, setup)


@pytest.mark.slow_after(simd=1)
def test_vector_gotoh_around_vector_and_strip_sizes(simd):
    rng = random.Random(simd)
    for _ in range(400):
        setup = random_setup(rng, RUNS["gotoh"])
        a, b = random_pair(rng, setup, AROUND_TILES)
        result = align(a, b, **setup.options)
        assert result.engine.startswith(f"gotoh/{simd}")
        assert same(result, align(a, b, engine="candidates", **setup.options)), (a, b, setup)
        check_rows(result, a, b, setup)
        if setup.gap in AFFINE:
            assert result.score == pytest.approx(biopython_score(a, b, setup), abs=1e-6), (a, b, setup)


@pytest.mark.slow_after(simd=1)
def test_general_engines_agree_around_vector_and_strip_sizes(simd):
    rng = random.Random(simd)
    for _ in range(200):
        setup = random_setup(rng, RUNS["pruned"])
        a, b = random_pair(rng, setup, AROUND_TILES[:-3])
        expected = align(a, b, engine="wsb", **setup.options)
        check_rows(expected, a, b, setup)
        for engine in ["pruned"] + ["candidates"] * (setup.gap in CONCAVE):
            assert same(align(a, b, engine=engine, **setup.options), expected), (engine, a, b, setup)


@pytest.mark.parametrize(
    ("gap", "engine"),
    [
        ("affine", "gotoh"),
        ("linear", "gotoh"),
        ("constant", "gotoh"),
        ("12+3n", "gotoh"),
        ("min(4+2*k, 24+k)", "gotoh"),
        ("3k if k < 4 else 8 + k", "gotoh"),
        (lambda k: 5 + 2 * k, "gotoh"),
        ("log", "candidates"),
        ("8 + 4*sqrt(k)", "candidates"),
        ("5 + k^2", "wsb"),
    ],
)
def test_the_engine_follows_from_the_shape_of_the_cost(gap, engine):
    assert align("GATTACAGATTACA", "GATCA", gap=gap).engine.split("/")[0] == engine


@pytest.mark.parametrize("match", [1, 40, 127, 128, 10_000, 32_767, 32_768, 10**6, 10**9])
@pytest.mark.parametrize("mode", ["global", "local", "fit"])
def test_no_score_overflows(match, mode, simd):
    a = "ACGGTCAT" * 40
    result = align(a + a, a + "TTT" + a, match=match, mismatch=-match, open=match, extend=match / 4, mode=mode)
    assert result.score == 640 * match - 1.75 * match


@pytest.mark.parametrize("opening", [1, 1.001])
def test_rows_that_pad_the_last_strip_never_score(opening, simd):
    aligner = Aligner(matrix="BLOSUM62", open=opening, extend=20, mode="local")
    assert [aligner.align("A" * n, "A" * n).cigar for n in range(1, 270)] == [f"{n}=" for n in range(1, 270)]
