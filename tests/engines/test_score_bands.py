"""The 16-bit bands of diagonals and their search, against tables that are filled whole."""

import math
import random
import warnings

import pytest
from oracles import AFFINE, CONCAVE, FREE_ENDS, GENERAL, PIECEWISE, SIDES, mutate, random_letters
from short_pairs import SCORES, short_pair

from aligncli import Aligner, _core

pytestmark = pytest.mark.core

LENGTHS = [1, 2, 3, 7, 8, 9, 16, 17, 33, 40, 65]
ENDS = [*FREE_ENDS, *["local"] * 8, *["extend"] * 5, (), (), ()]


def random_options(rng):
    ends = rng.choice(ENDS)
    options = {"mode": ends} if isinstance(ends, str) else {"free_ends": ends}
    options |= {"alphabet": "dna", "strand": rng.choice(["plus", "plus", "both"])}
    if rng.random() < 0.6:
        options |= dict(zip(("match", "mismatch"), rng.choice([*SCORES[2:], (90, -70), (2, 1)]), strict=True))
    options |= rng.choice([{}, {}, {}, {"iupac": True}, {"wildcard": "N"}])
    if rng.random() < 0.6:
        return options | {"gap": rng.choice(list(rng.choice([AFFINE, PIECEWISE, CONCAVE, CONCAVE, GENERAL])))}

    def cost(*opens):
        return f"{rng.choice([0, 0, 1, 2, 12, *opens])} + {rng.choice([0, 0.5, 1, 2, 4])}*k"

    priced = [end for end in SIDES if ends != "local" and end not in ends and (ends != "extend" or "start" in end)]
    end_gap = {end: cost(40, 5000) for end in priced if rng.random() < 0.6}
    return options | {"deletion": cost(), "insertion": cost(), "end_gap": end_gap}


def untidy_pair(rng, lengths):
    a, b = short_pair(rng, "ACGT", lengths)
    if rng.random() < 0.2:
        cut, odd = rng.randint(0, len(b)), random_letters(rng, rng.randint(1, 6), rng.choice(["N", "NRY"]))
        a, b = a[:cut] + odd * rng.randint(0, 1) + a[cut:], b[:cut] + odd + b[cut + len(odd) :]
    return a, b


def summary(result):
    return result.to_dict() | {"engine": ""}


def check_round(number, lengths=LENGTHS):
    """Return how many results came from bands, and how many there were."""
    rng = random.Random(number)
    options, lengths = random_options(rng), rng.choice([lengths, [rng.choice(lengths)]])
    pairs = [untidy_pair(rng, lengths) for _ in range(rng.choice([8, 9, 16, 17, 33]))]
    engines = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        whole = Aligner(engine="wsb", **options)
        expected = [whole.align(*pair) for pair in pairs]
        for simd in _core.instruction_sets():
            with pytest.MonkeyPatch.context() as patch:
                patch.setenv("ALIGN_SIMD", simd)
                aligner = Aligner(threads=1, **options)
                found = zip(pairs, expected, aligner.align_many(pairs), aligner.score_many(pairs), strict=True)
                for pair, right, result, score in found:
                    assert summary(result) == summary(right), (number, simd, options, pair)
                    assert score == right.score, (number, simd, options, pair)
                    engines.append(result.engine == f"gotoh/{simd}/band")
    return sum(engines), len(engines)


@pytest.mark.parametrize("first", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in range(40, 400, 40))])
def test_bands_give_the_alignments_of_whole_tables(first):
    counts = [check_round(number) for number in range(first, first + 40)]
    banded, total = map(sum, zip(*counts, strict=True))
    assert banded > total / 2


@pytest.mark.parametrize(
    "options",
    [
        {"mode": "local"},
        {"mode": "local", "gap": "log"},
        {"mode": "extend"},
        {"mode": "extend", "gap": "log"},
        {"mode": "semiglobal", "gap": "log"},
        {"gap": "log"},
        {"end_gap": "0"},
        {"end_gap": "2 + k"},
        {"deletion": "20 + k", "insertion": "6 + 3k"},
    ],
    ids=str,
)
def test_reads_with_a_long_indel_or_with_n_stay_in_bands(options):
    rng = random.Random(1)
    reads = [random_letters(rng, 150) for _ in range(32)]
    pairs = [
        (a, mutate(rng, a[:60] + rng.choice(["", "N" * 8, "N"]) + a[rng.choice([61, 68, 100]) :], 0.02)) for a in reads
    ]
    found, whole = list(Aligner(**options).align_many(pairs)), Aligner(engine="wsb", **options)
    assert [summary(each) for each in found] == [summary(whole.align(*pair)) for pair in pairs]
    assert sum(each.engine.endswith("/band") for each in found) >= 28


@pytest.mark.parametrize("options", [{"mode": "local", "gap": "log"}, {"mode": "extend"}, {"end_gap": "1"}], ids=str)
@pytest.mark.parametrize(("length", "count"), [(60, 40), (450, 8)])  # the longer pairs outgrow their bands
def test_a_cutoff_keeps_exactly_the_pairs_that_reach_it(options, length, count):
    rng = random.Random(2)
    reference = random_letters(rng, length)
    queries = [mutate(rng, reference, [0.05, 0.2, 0.5, 1][k % 4]) for k in range(count)]
    scores = [Aligner(**options).score(reference, query) for query in queries]
    least = math.floor(sorted(scores)[count // 2])
    found = Aligner(**options).search([reference], queries, min_score=least)
    assert [each.score for each in found] == [score for score in scores if score >= least]
