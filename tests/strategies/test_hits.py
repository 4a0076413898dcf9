"""Several hits of a pair, against a plain table that bans what is used and starts again."""

import itertools
import math
import random
from types import SimpleNamespace

import edlib
import pytest
from conftest import letters_of, shared
from oracles import COSTS, mutate, random_letters
from placed_costs import COMPLEMENT, random_placed

from aligncli import Aligner, _core, align
from aligncli.strategies import peaks

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]

GAPS = ["2 + k", "3k", "4", "4k - 3", "min(4 + 2k, 12 + k)", "2 + ln(k)", "1 + k^2", "2 + ln(k) + (k * 7) % 5"]


def hits(a, b, count, **options):
    search = {name: options.pop(name) for name in ("min_score", "max_score") if name in options}
    return list(Aligner(alphabet="dna", **options).search([a], [b], hits=count, **search))


def told(results):
    return [(round(each.score, 6), each.strand, each.a_start, each.b_start, each.cigar) for each in results]


def pairs_of(result):
    i, j = result.a_start, result.b_start
    for x, y in zip(result.a_aligned, result.b_aligned, strict=True):
        if "-" not in (x, y):
            yield i, j
        i, j = i + (x != "-"), j + (y != "-")


def banned_optimum(a, b, cost, banned):
    """The score under +2/-3, and the first cell at which it is reached."""
    pair, delete, insert = ({} for _ in range(3))
    best, end = 0, None
    for i, j in itertools.product(range(1, len(a) + 1), range(1, len(b) + 1)):

        def top(cell, *tables):
            return max(table.get(cell, -math.inf) for table in tables)

        before = max(top((i - 1, j - 1), pair, delete, insert), 0)
        pair[i, j] = -math.inf if (i, j) in banned else before + (2 if a[i - 1] == b[j - 1] else -3)
        delete[i, j] = max(top((i - k, j), pair, insert) - cost(k) for k in range(1, i + 1))
        insert[i, j] = max(top((i, j - k), pair, delete) - cost(k) for k in range(1, j + 1))
        if pair[i, j] > best + 1e-9:
            best, end = pair[i, j], (i, j)
    return best, end


def repeats(rng, unit, copies, spacer):
    parent = random_letters(rng, unit)

    def one():
        return "".join(
            random_letters(rng, rng.randint(0, spacer)) + mutate(rng, parent[rng.randint(0, unit // 2) :], 0.1)
            for _ in range(rng.randint(1, copies))
        )

    return one(), one()


@pytest.mark.slow_after(gap=2)
@pytest.mark.parametrize("gap", GAPS)
def test_local_hits_are_those_of_a_plain_table(gap, every_simd):
    rng = random.Random(gap)
    for _ in range(3):
        a, b = repeats(rng, 9, 3, 3)
        options, banned = {"mode": "local", "match": 2, "mismatch": -3, "gap": gap}, set()
        found = hits(a, b, 6, **options)
        for number, hit in enumerate(found, 1):
            score, end = banned_optimum(a, b, COSTS[gap], banned)
            assert (hit.hit, hit.score, (hit.a_end, hit.b_end)) == (number, pytest.approx(score), end), (a, b)
            assert sum(hit.column_scores) == pytest.approx(score) and banned.isdisjoint(pairs_of(hit))
            banned.update(pairs_of(hit))
        assert len(found) == 6 or banned_optimum(a, b, COSTS[gap], banned)[0] == 0
        for _ in every_simd():
            for engine in ("auto", "reference", "pruned", "wsb"):
                assert told(hits(a, b, 6, engine=engine, **options)) == told(found)


@pytest.mark.slow_after(gap=2)
@pytest.mark.parametrize("gap", [*GAPS, "12 + 4k", "12 + 3 ln(k)", "0.001 + 20.0003k"])
def test_tiles_change_no_hit(gap, simd, monkeypatch):
    rng = random.Random(gap + simd)
    for size in (255, 513, 770):
        a, b = (each[: size + 256 * rng.randint(0, 1)] for each in repeats(rng, rng.choice([30, 150, 400]), 9, 200))
        scores = rng.choice([{"match": 2, "mismatch": -3}, {"matrix": "NUC.4.4"}, {"match": 100, "mismatch": -170}])
        options = {"mode": "local", "gap": gap, "strand": "both", **scores}
        a = a[:40] + "NR" + a[40:]
        monkeypatch.setattr(peaks, "WORTH_TILES", math.inf)
        expected = told(hits(a, b, 7, **options))
        monkeypatch.setattr(peaks, "WORTH_TILES", 1)
        monkeypatch.setattr(peaks, "LEAST_SIDE", 1)
        assert told(hits(a, b, 7, **options)) == expected, (a, b, options)


@pytest.mark.threaded
def test_tiles_with_scores_beyond_16_bits_and_threads(monkeypatch):
    rng = random.Random(1)
    a = random_letters(rng, 9000)
    b = mutate(rng, a[4000:] + a[:8500], 0.03)
    found = told(hits(a, b, 5, mode="local", threads=2))
    monkeypatch.setattr(peaks, "WORTH_TILES", math.inf)
    assert found == told(hits(a, b, 5, mode="local")) and found[0][0] > 2**15


@pytest.mark.parametrize("gap", ["5 + 2k", "9 + 3 ln(k)"])
def test_the_first_hit_of_a_close_pair_needs_no_tiles(gap, monkeypatch):
    made, real = [], _core.PeakTable.of
    monkeypatch.setattr(_core, "PeakTable", SimpleNamespace(of=lambda *given: made.append(given) or real(*given)))
    rng = random.Random(gap)
    unit = random_letters(rng, 150)
    a = "".join(random_letters(rng, 400) + mutate(rng, unit, 0.05) for _ in range(3))
    b, options = mutate(rng, a, 0.02), {"mode": "local", "gap": gap, "match": 1, "mismatch": -3, "a_region": "20-1600"}
    assert len(hits(a, b, 1, **options)) == 1 and not made
    found = told(hits(a, b, 5, **options))
    monkeypatch.setattr(peaks, "WORTH_TILES", math.inf)
    assert found == told(hits(a, b, 5, **options)) and len(made) == 1


def test_costs_by_place_and_introns():
    rng = random.Random(1)
    for _ in range(25):
        options, (a, b) = random_placed(rng, modes=["local"]).options, repeats(rng, 10, 3, 4)
        found = Aligner(**options).search([a], [b], hits=4)
        expected = told(Aligner(engine="reference", **options).search([a], [b], hits=4))
        assert told(found) == told(Aligner(engine="pruned", **options).search([a], [b], hits=4)) == expected, options


@pytest.mark.parametrize("gap", GAPS)
def test_fitted_hits_are_the_best_of_what_is_left(gap):
    rng = random.Random(gap)
    for _ in range(6):
        a, b = repeats(rng, 8, 5, 6)
        b, options, free = b[:8], {"mode": "fit", "match": 2, "mismatch": -3, "gap": gap}, [(0, len(a))]
        found = hits(a, b, 50, **options)
        for hit in [*found, None]:
            each = [(align(a[x:y], b, alphabet="dna", **options), x, y) for x, y in free]
            best, x, y = max(each, key=lambda entry: round(entry[0].score, 6))
            if hit:
                assert (hit.score, hit.a_start, hit.cigar) == (pytest.approx(best.score), x + best.a_start, best.cigar)
                free = sorted({*free} - {(x, y)} | {(x, hit.a_start - 1), (hit.a_end, y)})
        assert not best.identities + best.mismatches


def test_a_primers_sites_on_both_strands():
    rng, primer = random.Random(1), "GTGCCAGCAGCCGCGGTAA"
    sites = [primer, primer.translate(COMPLEMENT)[::-1], primer[:7] + primer[8:], primer[:5] + "TT" + primer[7:]]
    a = "".join(random_letters(rng, 500) + site for site in sites)
    found = hits(a, primer, "all", mode="fit", preset="edit", strand="both", max_score=2)
    assert [(each.score, each.strand, each.a_start) for each in found] == [
        *[(0, "+", 501), (0, "-", 1020), (1, "+", 1539), (2, "+", 2057)]
    ]
    assert edlib.align(primer, a, mode="HW")["locations"][0][1] + 1 == found[0].a_end


def test_titin_against_itself_as_lalign36_has_it():
    titin = letters_of(shared("sequences/titin_human.fa"))[14_000:15_500]
    scores = [each.score for each in Aligner(preset="blastp").search([titin], [titin], hits=20)]
    assert scores == [
        7957,
        1625,
        1625,
        1340,
        1340,
        1289,
        1289,
        1163,
        1163,
        1018,
        1018,
        963,
        963,
        658,
        658,
        585,
        585,
        362,
        362,
        282,
    ]


def test_top_ranks_pairs_by_their_first_hit():
    unit = "GATTACAGGCTTAACG"
    references = {"weak": unit[:9] + "TTTTT" + unit[:9], "strong": unit + "CCCC" + unit[:12], "none": "CCCCCC"}
    found = Aligner(preset="blastn", strand="plus").search(references, [unit], hits=2, top=2)
    assert [(each.a_id, each.hit) for each in found] == [("strong", 1), ("strong", 2), ("weak", 1), ("weak", 2)]


def test_further_hits_are_secondary(output):
    pair = "-s", "GATTACAGGCTTAACGCCCCGATTACAGGCTT", "GATTACAGGCTTAACG", "--preset=blastn", "--hits=2"
    assert [line.split("\t")[1] for line in output(*pair, "-f", "sam").splitlines()[-2:]] == ["0", "256"]
    assert ["tp:A:S" in line for line in output(*pair, "-f", "paf").splitlines()] == [False, True]
    assert [line.split("\t")[-1] for line in output(*pair, "-f", "tsv").splitlines()] == ["hit", "1", "2"]


@pytest.mark.parametrize(
    ("options", "word"),
    [("--hits 2", "local or fit"), ("--hits all --mode local", "--min-score"), ("--hits 0 --mode fit", "1 or more"),
     ("--hits 2 --mode local --count", "--count")],
)  # fmt: skip
def test_misuse(options, word, error):
    assert word in error("-s", "ACGT", "ACGT", *options.split(), status=2)
