"""Dismissing a strand, and bands with free ends, give the results of an engine that visits every cell."""

import random
from pathlib import Path

import pytest
from Bio.Seq import reverse_complement
from oracles import FREE_ENDS, mutate, random_letters

from aligncli import Aligner
from aligncli.api.short_pairs import ShortPairs
from aligncli.engines import upper_bound
from aligncli.engines.problem import Problem

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore")]

ASYMMETRIC = str(Path(__file__).parents[1] / "cases" / "asymmetric.mat")
SCHEMES = {
    "affine": {},
    "plain": {"match": 1, "mismatch": -1, "open": 2, "extend": 1},
    "even": {"match": 2, "mismatch": -4, "open": 4, "extend": 2},
    "linear": {"match": 2, "mismatch": -3, "gap": "k"},
    "dear mismatch": {"match": 1, "mismatch": -20, "gap": "9 + k"},
    "free gaps": {"gap": "0"},
    "constant": {"gap": "constant"},
    "needle": {"gap": "9.5 + 0.5k", "wildcard": "N"},
    "iupac": {"iupac": True},
    "negative opening": {"gap": "12*k - 3"},
    "two pieces": {"gap": "min(6 + 4*k, 20 + k)"},
    "log": {"gap": "log"},
    "cheap log": {"match": 1, "mismatch": -1, "gap": "2 + ln(k)"},
    "falling": {"gap": "30 if k < 9 else 4"},
    "frame": {"gap": "10 + k + (0 if k % 3 == 0 else 20)"},
    "asymmetric": {"matrix": ASYMMETRIC, "open": 3, "extend": 1},
    "edit": {"preset": "edit"},
    "log distance": {"distance": True, "gap": "log"},
    "letter costs": {"distance": True, "letter_costs": "A=1,C=3"},
    "end gaps": {"end_gap": "1 + k/2"},
}


def modes_for(name):
    if name in ("letter costs", "end gaps"):
        return ["global"]
    return ["global", "fit", *([] if name in ("edit", "log distance") else ["semiglobal", "local", "extend"])]


def awkward_pair(rng):
    """B is an edited part of A, on either strand. A may be a palindrome or a repeat, and either may have N or R."""
    half = random_letters(rng, rng.randint(2, 70), rng.choice(["ACGT", "ACGT", "ACGT", "AT", "ACGT" * 6 + "NR"]))
    turned = reverse_complement(half)
    a = rng.choice([half + turned, half + mutate(rng, turned, 0.05), half[:5] * 12 + half, half + half[::-1], half])
    b = a[rng.choice([0, 0, 1, 3, 20]) : len(a) - rng.choice([0, 0, 1, 3, 20])]
    b = mutate(rng, b, rng.choice([0.001, 0.02, 0.05, 0.2])) if rng.random() < 0.9 else random_letters(rng, 60)
    b = random_letters(rng, rng.choice([0, 0, 1, 4])) + b + random_letters(rng, rng.choice([0, 0, 1, 4])) or "A"
    if rng.random() < 0.15:
        b = b[: len(b) // 2] + "N" * 6 + b[len(b) // 2 + 6 :]
    return a, rng.choice([b, reverse_complement(b)])


def facts(found):
    return round(found.score, 6), found.strand, found.a_start, found.a_end, found.b_start, found.b_end, found.cigar


@pytest.mark.slow_after(name=4)
@pytest.mark.parametrize("name", SCHEMES)
def test_pairs_and_blocks_get_the_better_strand(name, monkeypatch):
    monkeypatch.setattr(ShortPairs, "learn", lambda *_: None)
    monkeypatch.setattr(upper_bound, "_WORTH_A_PASS", 0)
    rng = random.Random(name)
    for mode in modes_for(name):
        options = {"alphabet": "dna", "strand": "both", "mode": mode, **SCHEMES[name]}
        pairs = [awkward_pair(rng) for _ in range(60)]
        unpruned, aligner = Aligner(engine="wsb", **options), Aligner(**options)
        expected = [facts(unpruned.align(*pair)) for pair in pairs]
        assert [facts(aligner.align(*pair)) for pair in pairs] == expected
        a, b = map(list, zip(*pairs, strict=True))
        assert list(map(facts, aligner.search(a, b, pairs="zip"))) == expected

        is_distance = name == "edit" or "distance" in options
        limit = {"max_score" if is_distance else "min_score": sorted(each[0] for each in expected)[30]}
        for sides, pairing in (((a, b), {"pairs": "zip"}), ((a[:1], b), {})):
            kept = [list(map(facts, each.search(*sides, **pairing, **limit))) for each in (aligner, unpruned)]
            assert kept[0] == kept[1]


@pytest.mark.slow_after(name=1)
@pytest.mark.parametrize("name", ["affine", "plain", "even", "linear", "constant", "log", "cheap log"])
def test_bands_with_free_ends(name):
    rng, engines = random.Random(name), []
    for free in FREE_ENDS[1:]:
        options = {"alphabet": "dna", "free_ends": free, **SCHEMES[name]}
        a, b = map(list, zip(*(awkward_pair(rng) for _ in range(130)), strict=True))
        found = list(Aligner(**options).search(a, b, pairs="zip"))
        assert list(map(facts, found)) == list(map(facts, Aligner(engine="wsb", **options).search(a, b, pairs="zip")))
        engines += [each.engine for each in found]
    assert any(engine.endswith("band") for engine in engines)


@pytest.mark.parametrize("gap", ["affine", "log"])
@pytest.mark.parametrize("mode", ["global", "semiglobal", "local"])
@pytest.mark.parametrize("edits", [0.01, 0.2])
def test_the_losing_strand_is_never_solved(gap, mode, edits, monkeypatch):
    rng, solve, solved = random.Random(1), Problem.solved, []
    monkeypatch.setattr(Problem, "solved", lambda *given: solved.append(given) or solve(*given))
    a = random_letters(rng, 5000)
    found = Aligner(gap=gap, mode=mode, strand="both").align(a, reverse_complement(mutate(rng, a, edits)))
    assert (found.strand, len(solved)) == ("-", 1)
