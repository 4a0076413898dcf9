"""The quick part of the differential tests, and the turns of a path on a strip's border."""

import random

import pytest
from differential import Round, run_round, solve
from oracles import FREE_ENDS, random_letters

from aligncli import Aligner

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]


@pytest.mark.slow_after(first=1)
@pytest.mark.parametrize("first", range(0, 184, 23))
def test_shortcuts_agree_with_the_whole_table(first):
    for number in range(first, first + 23):
        assert run_round(number).total() >= len(Round(number).pairs)


@pytest.mark.slow_after(gap=1)
@pytest.mark.parametrize("free", FREE_ENDS)
@pytest.mark.parametrize("gap", ["12 + 4k", "12 + 3 ln(k)", "10 + k + (0 if k % 3 == 0 else 20)"])
def test_a_long_gap_at_either_end_of_a_path_on_a_border(free, gap, every_simd):
    rng, options = random.Random(gap), {"gap": gap, "free_ends": free, "matrix": "NUC.4.4"}
    whole, cores = Aligner(engine="wsb", **options), [random_letters(rng, size, "ACG") for size in (64, 128, 256)]
    pairs = [(core + "A", core + "T" * 30) for core in cores] + [("A" + core, "T" * 30 + core) for core in cores[:2]]
    pairs += [("A" * len(core) + core[:40], "T" * 30 + core[:40]) for core in cores[:2]]
    pairs += [(b, a) for a, b in pairs[:2]]
    expected = [solve(whole, a, b, True)[0] for a, b in pairs]
    for simd in every_simd():
        pruned = Aligner(engine="pruned", **options)
        assert [solve(pruned, a, b, True)[0] for a, b in pairs] == expected, simd
