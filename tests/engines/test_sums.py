"""The sums over alignments, against a listing of all of them and against a plain recurrence."""

import math
import random
import re
from itertools import combinations

import numpy as np
import pytest
from oracles import COSTS, FREE_ENDS, all_columns, mutate, random_letters
from placed_costs import SIGNALS, TERMS, Cost, Placed, random_placed, spliced_pair

from aligncli import _core
from aligncli.engines import posterior as sums
from aligncli.engines.executor import solve
from aligncli.engines.problem import Goal, Problem
from aligncli.engines.workspace import Workspace
from aligncli.errors import MemoryShortage, OptionError
from aligncli.result.path import Path
from aligncli.runtime.resources import Limits, Resources
from aligncli.scheme.builder import SchemeBuilder
from aligncli.scheme.options import Scoring

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.errors.AlignWarning")]
MODES = [*(("global", free) for free in FREE_ENDS), ("local", ()), ("extend", ())]


def summed(a, b, temperature, *, bans=None, memory=None, alphabet="dna", **options):
    scheme = SchemeBuilder(Scoring(alphabet=alphabet, **options)).scheme(alphabet).by_splice_strand[0]
    work = Workspace(scheme, Resources.settle(Limits(max_memory=memory)))
    problem = Problem(work.banning(bans) if bans else work, a, b)
    return sums.posterior(problem, temperature, solve(problem, Goal()).path)


def table_of(posterior, a, b):
    table = np.zeros((len(a), len(b)))
    for i, j, probability in posterior.likely_pairs(1e-9):
        table[i, j] = probability
    return table


def alignments(n, m, mode, free):
    """Each distinct one, as the letters of A and of B before it and its columns."""
    if mode != "global":
        return {(0, 0, "")} | {
            (i, j, columns)
            for i, i_end in combinations(range(n + 1), 2)
            for j, j_end in combinations(range(m + 1), 2)
            for columns in all_columns(i_end - i, j_end - j)
            if columns[-1] == "P" and (columns[0] == "P" if mode == "local" else i == j == 0)
        }
    start, end = ("|".join(f"{k}+" for s, k in ("aD", "bI") if f"{s}-{at}" in free) for at in ("start", "end"))
    parts = (re.fullmatch(f"({start}|)(.*?)({end}|)", columns).groups() for columns in all_columns(n, m))
    return {(x.count("D"), x.count("I"), inside) if inside else (0, 0, "") for x, inside, _ in parts}


def pairs_of(i, j, columns):
    for kind in columns:
        if kind == "P":
            yield i, j
        i, j = i + (kind != "I"), j + (kind != "D")


def listed(a, b, setup, temperature, price=None):
    """The probabilities by their definition, and all alignments with their scores."""
    price = price or (lambda *found: setup.price(a, b, *found, setup.splice_strands[0])[0])
    scores = {found: price(*found) for found in alignments(len(a), len(b), setup.mode, setup.free)}
    table, best = np.zeros((len(a), len(b))), max(scores.values())
    weights = {found: math.exp((score - best) / temperature) for found, score in scores.items()}
    for found, weight in weights.items():
        for pair in pairs_of(*found):
            table[pair] += weight
    return table / sum(weights.values()), scores


def check_listed(a, b, setup, temperature):
    expected, scores = listed(a, b, setup, temperature)
    posterior = summed(a, b, temperature, **setup.options)
    assert table_of(posterior, a, b) == pytest.approx(expected, abs=1e-5)

    path = posterior.most_accurate()
    columns = path.columns().translate(str.maketrans("=XN", "PPD"))
    found = (path.a_start, path.b_start, columns) if columns else (0, 0, "")
    unit = SchemeBuilder(Scoring(**setup.options)).scheme("dna").integers(max(len(a), len(b))).unit
    assert path.score / unit == pytest.approx(scores[found], abs=1e-6)
    assert path.printed_cigar == setup.price(a, b, *found, setup.splice_strands[0])[1]
    gains = {each: sum(expected[pair] for pair in pairs_of(*each)) for each in scores}
    assert gains[found] == pytest.approx(max(gains.values()), abs=2e-5)

    (i, j, _), confidences = found, []
    for kind in columns:
        confidences.append(
            expected[i, j] if kind == "P" else 1 - (expected[i] if kind == "D" else expected[:, j]).sum()
        )
        i, j = i + (kind != "I"), j + (kind != "D")
    assert posterior.of_columns(path) == pytest.approx(confidences, abs=1e-5)


def plain(a, b, setup, temperature):
    """The probabilities from sums over every gap length, in logarithms. The backward sums retrace the forward steps."""
    n, m, free, strand = len(a), len(b), setup.free, setup.splice_strands[0]
    lengths = {}

    def gaps(deletion, i, j):
        """Of those that end at this cell, by where they start."""
        side, place, last, end = ("a", j, m, i) if deletion else ("b", i, n, j)
        if (place == 0 and f"{side}-start" in free) or (place == last and f"{side}-end" in free):
            return np.zeros(end)
        key = (deletion, i, j) if by_place else (deletion, end, place == 0, place == last)
        if key not in lengths:
            starts = [(start, j) if deletion else (i, start) for start in range(end)]
            costs = [setup.plain_cost(deletion, end - k, *at, n, m) for k, at in enumerate(starts)]
            if deletion:
                costs = [min(cost, setup.intron_cost(a[k:i], k, j, m, strand)) for k, cost in enumerate(costs)]
            lengths[key] = -np.array(costs) / temperature
        return lengths[key]

    costs = [setup.gap, setup.deletion, setup.insertion, setup.intron, *setup.ends.values()]
    by_place, total, local = any(cost and cost.terms for cost in costs), np.logaddexp.reduce, setup.mode == "local"
    forward, backward = np.full((2, 3, n + 1, m + 1), -np.inf)
    score = np.where(np.array(list(a))[:, None] == np.array(list(b)), setup.match, setup.mismatch) / temperature
    cells = [(i, j) for i in range(n + 1) for j in range(m + 1)][1:]
    pair, deleted, inserted = forward
    pair[0, 0] = -np.inf if local else 0
    for i, j in cells:
        if i and j:
            pair[i, j] = total([*forward[:, i - 1, j - 1], 0 if local else -np.inf]) + score[i - 1, j - 1]
        deleted[i, j] = total(np.logaddexp(pair[:i, j], inserted[:i, j]) + gaps(True, i, j))
        inserted[i, j] = total(np.logaddexp(pair[i, :j], deleted[i, :j]) + gaps(False, i, j))
    if setup.mode == "global":
        backward[:, n, m], weight = 0, total(forward[:, n, m])
        weight += math.log1p(-math.exp(-weight)) if len(free) == 4 else 0
    else:
        backward[0], weight = 0, total([0, *pair[1:, 1:].flat])
    for i, j in reversed(cells):
        backward[::2, :i, j] = np.logaddexp(backward[::2, :i, j], backward[1, i, j] + gaps(True, i, j))
        backward[:2, i, :j] = np.logaddexp(backward[:2, i, :j], backward[2, i, j] + gaps(False, i, j))
        if i and j:
            backward[:, i - 1, j - 1] = np.logaddexp(backward[:, i - 1, j - 1], backward[0, i, j] + score[i - 1, j - 1])
    return np.exp(pair + backward[0] - weight)[1:, 1:]


def tiny_pair(rng, letters="ACGT"):
    return random_letters(rng, rng.randint(1, 5), letters), random_letters(rng, rng.randint(1, 4), letters)


def with_long_gap(rng, length, gap):
    a = random_letters(rng, length)
    cut = rng.randint(1, length - gap)
    pair = a, mutate(rng, a[:cut] + a[cut + gap :], 0.15) or "A"
    return pair[:: rng.choice([1, -1])]


@pytest.mark.parametrize(("mode", "free"), MODES)
def test_tiny_pairs_in_each_mode(mode, free):
    rng = random.Random(f"{mode}{free}")
    for gap in ("2 + k", "min(2k, 5)", "2 + ln(k)", "3 * (k % 2)"):
        check_listed(*tiny_pair(rng), Placed(Cost(gap), mode, free), rng.choice([0.004, 0.7, 2, 9]))


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))])
def test_tiny_pairs_under_costs_by_side_end_and_place(seed):
    rng = random.Random(seed)
    for _ in range(60):
        check_listed(*tiny_pair(rng, "AGT"), random_placed(rng), rng.choice([0.01, 1, 3]))


def test_distances_and_letter_costs():
    a, b, letters = "ACGTA", "CATG", {"A": 2, "C": 0.5, "G": 0, "T": 0}
    setup = Placed(Cost("2 + k"), match=0, mismatch=-3)

    def price(*found):
        paired = "".join(a[i] + b[j] for i, j in pairs_of(*found))
        return setup.price(a, b, *found, "+")[0] - sum(map(letters.get, a + b)) + sum(map(letters.get, paired))

    posterior = summed(a, b, 2, distance=True, match=0, mismatch=3, gap="2 + k", letter_costs=letters)
    assert table_of(posterior, a, b) == pytest.approx(listed(a, b, setup, 2, price)[0], abs=1e-5)


def test_banned_pairs_have_no_weight():
    a, b, setup, bans = "ACGAC", "ACGC", Placed(Cost("k"), "local"), _core.Bans()
    bans.add([(0, 0, 2)])

    def price(*found):
        return -math.inf if {(0, 0), (1, 1)} & set(pairs_of(*found)) else setup.price(a, b, *found, "+")[0]

    posterior = summed(a, b, 2, bans=bans, **setup.options)
    assert table_of(posterior, a, b) == pytest.approx(listed(a, b, setup, 2, price)[0], abs=1e-5)


def test_text_with_more_symbols_than_a_matrix_has():
    a = "".join(map(chr, range(0x4E00, 0x4E28)))
    b, setup = a[:10] + a[12:30] + a[5] + a[31:], Placed(Cost("2 + k"))
    posterior = summed(a, b, 2, alphabet="text", match=2, mismatch=-3, gap="2 + k")
    assert table_of(posterior, a, b) == pytest.approx(plain(a, b, setup, 2), abs=1e-5)


def test_an_empty_sequence_leaves_no_doubt():
    posterior = summed("ACG", "", 1)
    assert (path := posterior.most_accurate()).cigar == "3D"
    assert (posterior.of_columns(path), posterior.likely_pairs(0.1)) == ([1, 1, 1], [])


def test_a_tie_keeps_the_later_pair():
    assert summed("AA", "A", 1).most_accurate().cigar == "1D1="
    assert summed("A", "AA", 1).most_accurate().cigar == "1I1="


QUICK_COSTS = ("12 + 4k", "min(4 + 2k, 12 + k)", "12 + 3 ln(k)", "10 + k + (0 if k % 3 == 0 else 20)")


@pytest.mark.parametrize(
    "gap", [pytest.param(gap, marks=() if gap in QUICK_COSTS else pytest.mark.slow) for gap in COSTS]
)
def test_longer_pairs_under_each_cost(gap, every_simd):
    rng = random.Random(gap)
    (a, b), setup = with_long_gap(rng, 66, 30), Placed(Cost(gap), *rng.choice(MODES), match=5, mismatch=-4)
    expected = plain(a, b, setup, 4)
    for _ in every_simd():
        assert table_of(summed(a, b, 4, **setup.options), a, b) == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("listed", [7, 8, 9, 17])
def test_listed_lengths_beside_a_whole_group(listed, every_simd, monkeypatch):
    (a, b), gap = with_long_gap(random.Random(listed), 44, listed), f"3 + (k % 2 if k <= {listed} else 0.5)"
    costs = SchemeBuilder(Scoring(gap=gap)).scheme("dna").integers(64)
    assert _core.GapWeights(costs.gaps, 1, 1 / (4 * costs.unit), 44, 0).listed == listed
    monkeypatch.setitem(COSTS, gap, lambda k: 3 + (k % 2 if k <= listed else 0.5))
    setup = Placed(Cost(gap))
    expected = plain(a, b, setup, 4)
    for _ in every_simd():
        assert table_of(summed(a, b, 4, **setup.options), a, b) == pytest.approx(expected, abs=2e-4)
    # In a corridor the rows above end sooner, and a fault there would make the two passes disagree.
    for name in ("WHOLE_CELLS", "RIVAL_NATS"):
        monkeypatch.setattr(sums, name, 0)
    monkeypatch.setattr(sums, "RADIUS", 2)
    assert table_of(summed(a, b, 4, **setup.options), a, b) == pytest.approx(expected, abs=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_longer_pairs_under_costs_by_side_end_and_place(seed):
    rng = random.Random(seed)
    setup, temperature = random_placed(rng), rng.choice([0.02, 1, 2])
    a, b = spliced_pair(rng, 2, 12, 25) if setup.intron else with_long_gap(rng, 36, 12)
    found = table_of(summed(a, b, temperature, **setup.options), a, b)
    assert found == pytest.approx(plain(a, b, setup, temperature), abs=2e-4)


@pytest.mark.parametrize("terms", ["", pytest.param(list(TERMS)[3], marks=pytest.mark.slow)])
def test_a_gap_is_an_intron_or_a_deletion_but_not_both(terms):
    setup = Placed(Cost("2 + k"), intron=Cost("2 + ln(k)", terms), shortest=3, signals=SIGNALS[1])
    a, b = "ACCGATGT" + random_letters(random.Random(1), 60) + "AGTTGCAC", "ACCGATTTGCAC"
    assert table_of(summed(a, b, 1, **setup.options), a, b) == pytest.approx(plain(a, b, setup, 1), abs=2e-4)


@pytest.mark.parametrize(
    ("gap", "temperature", "most_steps"),
    [("12 + 4k", 5, 2), ("min(12 + 4k, 60 + k)", 5, 17), ("12 + 3 ln(k)", 5, 40), ("12 + 3 ln(k)", 1, 50)],
)
def test_common_costs_take_few_steps_for_each_cell(gap, temperature, most_steps):
    costs = SchemeBuilder(Scoring(gap=gap)).scheme("dna").integers(1000)
    weights = _core.GapWeights(costs.gaps, 1, 1 / (temperature * costs.unit), 1000, 0)
    assert weights.listed + 2 * weights.terms <= most_steps


def test_a_gap_whose_weight_no_double_holds():
    rng = random.Random(2)
    left, right = random_letters(rng, 400, "CG") + "A", "A" + random_letters(rng, 400, "CG")
    a, b = left + right[1:], left + "T" * 900 + right
    posterior = summed(a, b, 0.5, match=5, mismatch=-40, gap="12 + 4k")
    assert posterior.pairs.extended
    assert [p for i, _, p in posterior.likely_pairs(0.01) if i == 400] == pytest.approx([0.5, 0.5], abs=1e-5)
    assert not summed(a, a, 0.5, match=5, mismatch=-40, gap="12 + 4k").pairs.extended


def untidy_pair(rng, kind):
    left, middle, right = (random_letters(rng, size) for size in (250, 120, 250))
    a, b = {
        "gaps": (left + middle + right, left + right + middle[:40]),
        "unrelated middles": (left + middle + right, left + random_letters(rng, 170) + right),
        "tandem repeat": (left + middle[:70] * 4 + right, left + middle[:70] * 3 + right),
        "two copies": (middle + left + middle + right, middle),
        "swapped halves": (left + right, right + left),
    }[kind]
    return a, mutate(rng, b, 0.03 if kind == "swapped halves" else 0.1)


@pytest.mark.parametrize("kind", ["gaps", "unrelated middles", "tandem repeat", "two copies", "swapped halves"])
@pytest.mark.parametrize("gap", ["12 + 4k", "20 + 6 ln(k)"])
@pytest.mark.parametrize("mode", ["global", "local", "fit", pytest.param("semiglobal", marks=pytest.mark.slow)])
def test_a_corridor_holds_what_the_whole_table_does(kind, gap, mode, monkeypatch):
    a, b = untidy_pair(random.Random(kind), kind)
    options = {"match": 5, "mismatch": -4, "gap": gap, "mode": mode}
    whole = summed(a, b, 4, **options)
    monkeypatch.setattr(sums, "WHOLE_CELLS", 0)
    monkeypatch.setattr(sums, "MARGIN", 4)
    part = summed(a, b, 4, **options)
    assert abs(table_of(part, a, b) - table_of(whole, a, b)).max() < 2e-4
    assert accuracy(whole, part.most_accurate()) == pytest.approx(accuracy(whole, whole.most_accurate()), abs=1e-3)


def accuracy(posterior, path):
    return sum(p for kind, p in zip(path.columns(), posterior.of_columns(path), strict=True) if kind in "=X")


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))])
def test_a_corridor_under_costs_by_side_end_and_place(seed, monkeypatch):
    rng = random.Random(seed)
    for _ in range(8):
        setup, temperature = random_placed(rng), rng.choice([0.2, 0.5, 1])
        a, b = spliced_pair(rng, 3, 60, 70) if setup.intron else with_long_gap(rng, 150, 30)
        a, b = (
            random_letters(rng, rng.choice([1, 1, 90])) + x + random_letters(rng, rng.choice([0, 90])) for x in (a, b)
        )
        whole = summed(a, b, temperature, **setup.options)
        with monkeypatch.context() as patch:
            patch.setattr(sums, "WHOLE_CELLS", 0)
            patch.setattr(sums, "MARGIN", 16)
            part = summed(a, b, temperature, **setup.options)
        assert abs(table_of(part, a, b) - table_of(whole, a, b)).max() < 5e-4, setup


def test_a_read_takes_only_its_part_of_a_long_reference():
    a = random_letters(random.Random(4), 100_000)
    posterior = summed(a, a[60_000:60_150], 4, mode="fit")
    assert posterior.part.lengths[0] < 2000
    assert (path := posterior.most_accurate())[1:] == (60_000, 60_150, 0, 150, "150=")
    assert min(posterior.of_columns(path)) > 0.7
    assert posterior.of_columns(Path(0, 5, 8, 0, 2, "2X1D")) == [0, 0, 1]


def test_a_long_pair_takes_a_small_part_of_its_table():
    rng = random.Random(3)
    a = random_letters(rng, 20_000)
    posterior = summed(a, mutate(rng, a, 0.05), 4, memory="40M")
    assert 0.95 < np.mean(posterior.of_columns(posterior.most_accurate())) < 1


def test_refusals():
    with pytest.raises(MemoryShortage):
        summed("ACGT" * 400, "ACGT" * 400, 4, memory="4M")
    with pytest.raises(OptionError, match="--temperature 1e-12 is too low"):
        summed("ACGT", "ACGT", 1e-12)
