"""Gap costs that repeat themselves, for which a cell tries only a few gaps."""

import random

import pytest
from oracles import mutate, random_letters

from aligncli import Aligner

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]

COSTS = [
    "10 + k + (0 if k % 3 == 0 else 20)",
    "4 + (k % 2) * 5",
    "3 + k + (k * 7) % 5",
    "abs(k - 4) + 2",
    "(2 if k < 3 else 9) + k / 2 + (0 if k % 3 == 0 else 6)",
]
MODES = ["global", "local", "fit", "semiglobal", "extend"]


@pytest.mark.slow_after(gap=1)
@pytest.mark.parametrize("gap", COSTS)
def test_the_quick_table_is_the_whole_one(gap, simd):
    rng = random.Random(gap)
    for mode in MODES:
        for costs in ({"gap": gap}, {"deletion": gap, "insertion": rng.choice(COSTS)}):
            options = {"mode": mode, "match": 3, "mismatch": -2, "alphabet": "dna", **costs}
            for size, other in ((12, "reference"), (64, "wsb"), (200, "wsb")):
                a = random_letters(rng, size)
                cut = rng.randrange(size)
                b = mutate(rng, a[:cut] + a[cut + rng.randint(0, size // 3) :], 0.2)
                plain = Aligner(engine=other, **options)
                for quick in (Aligner(**options), Aligner(engine="pruned", **options)):
                    assert quick.align(a, b) == plain.align(a, b), (a, b, options)
                    assert quick.count(a, b) == plain.count(a, b)


def test_only_such_costs_take_the_short_way():
    def terms(gap):
        return Aligner(gap=gap).align("ACGT", "AGT")._inner.scheme.integers(300).periodic_terms

    assert all(map(terms, COSTS))
    assert terms(COSTS[0]) == 3
    assert not terms("12 + k + k^2/50")
