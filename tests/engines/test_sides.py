"""Affine costs by side and end, and extend mode, in the vector strips."""

import random

import pytest
from differential import PAIRS_PER_ROUND, run_round, solve, solve_in_least_memory
from oracles import FREE_ENDS, SIDES, mutate, random_letters
from test_long_pairs import KINDS, awkward_pairs

from aligncli import Aligner, align

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]

SIDED = {"match": 5, "mismatch": -4, "deletion": "12 + 4k", "insertion": "16 + 3k", "alphabet": "dna"}
TERM = " + (20 if 300 <= i < 900 else 0)"


@pytest.mark.slow_after(first=1)
@pytest.mark.parametrize("first", [0, 8, 16])
def test_sides_agree_with_the_whole_table_at_the_seams(first):
    for number in range(first, first + 8):
        assert run_round(number, sided=True).total() >= PAIRS_PER_ROUND


@pytest.mark.parametrize("end", ["a-end", "b-end"])
@pytest.mark.parametrize("cost", ["60 + 2k", "500 + 9k", "4k"])
@pytest.mark.parametrize("free", [(), ("a-start",), ("b-start",)])
def test_the_backward_pass_has_lanes_that_hold_a_dear_end_gap(end, cost, free, every_simd):
    scores = {"match": 90, "mismatch": -4, "deletion": "2k", "insertion": "12 + k", "alphabet": "dna"}
    options = {**scores, "end_gap": {end: cost}, "free_ends": free}
    for a, b in ("GAA", "TAA"), ("GGG", "TG"), ("GG", "G" * 73), ("G" * 73, "GG"), ("G" * 9 + "A" * 70, "A" * 140):
        expected, _ = solve(Aligner(engine="wsb", **options), a, b, True)
        for _ in every_simd():
            assert solve(Aligner(engine="pruned", **options), a, b, True)[0] == expected


def test_a_refusal_to_count_names_enough_memory():
    options, a = {"gap": "ln(k)", "match": 0, "mismatch": -1, "alphabet": "dna"}, "AACACCCAACC" * 6
    assert solve_in_least_memory(options, a, a + "A", True)[0] == solve(Aligner(**options), a, a + "A", True)[0]


@pytest.mark.slow_after(free=3)
@pytest.mark.parametrize("free", FREE_ENDS)
def test_ties_among_end_gaps_follow_the_rule(free):
    rng = random.Random(str(free))
    costs = ["0", "k", "k", "1", "1 + k", "2k", "9 + 5k"]
    for _ in range(12):
        options = {"deletion": rng.choice(costs), "insertion": rng.choice(costs), "match": 1, "mismatch": -2}
        options |= {"free_ends": free, "end_gap": {end: rng.choice(costs) for end in SIDES if end not in free}}
        strips, reference = (Aligner(engine=name, alphabet="dna", **options) for name in ("auto", "reference"))
        for _ in range(12):
            a, b = (random_letters(rng, rng.randint(0, 7), "AC") for _ in "ab")
            found, engine = solve(strips, a, b, True)
            assert found == solve(reference, a, b, True)[0], (a, b, options)
            assert engine.startswith("gotoh")


@pytest.mark.slow_after(kind=1)
@pytest.mark.parametrize("kind", KINDS)
def test_long_pairs_are_pruned_exactly(kind):
    rng = random.Random(kind)
    schemes = [
        {},
        {"end_gap": "2 + k"},
        {"end_gap": "300 + 9k"},
        {"end_gap": {"a-start": "0", "b-end": "40 + 5k"}, "free_ends": "a-end"},
        {"end_gap": "2 + k", "deletion": "12 + 4k" + TERM},
        {"mode": "local"},
        {"mode": "extend", "end_gap": "2 + k"},
        {"mode": "extend", "deletion": None, "insertion": None, "gap": rng.choice(["12 + 4k", "12 + 3 ln(k)"])},
    ]
    for scheme in schemes:
        options = {name: value for name, value in (SIDED | scheme).items() if value is not None}
        a, b = rng.sample(awkward_pairs(rng, 1200)[kind], 2)
        expected = solve(Aligner(engine="candidates", **options), a, b, False)[0]
        for engine in ("auto", "pruned"):
            assert solve(Aligner(engine=engine, **options), a, b, False)[0] == expected, (engine, options)
        assert solve_in_least_memory(options, a, b, False)[0] == expected, options


@pytest.mark.parametrize("end_gap", ["2 + k", "300 + 9k"])
def test_priced_ends_keep_the_narrowest_lanes_on_any_threads(end_gap):
    rng = random.Random(end_gap)
    a, b = awkward_pairs(rng, 9000)["two opposite gaps"]
    one, three = (align(a, b, end_gap=end_gap, threads=threads, **SIDED) for threads in (1, 3))
    assert one.engine.endswith("8-bit")
    assert (one.score, one.cigar) == (three.score, three.cigar)


@pytest.mark.parametrize("gap", ["12 + 4k", "12 + 2k + ln(k)"])
def test_an_extension_needs_little_memory_where_the_pair_matches_better_elsewhere(gap):
    rng = random.Random(gap)
    head, core = random_letters(rng, 60), random_letters(rng, 1500)
    a, b = head + "A" * 4500 + core, head + "C" * 3000 + mutate(rng, core, 0.02)
    result = align(a, b, mode="extend", gap=gap, match=1, mismatch=-4, max_memory="16M")
    whole = align(a, b, mode="extend", gap=gap, match=1, mismatch=-4, engine="candidates")
    assert (result.score, result.cigar) == (whole.score, whole.cigar)
