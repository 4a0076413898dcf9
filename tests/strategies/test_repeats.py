"""--self, against a plain table in which no position may be paired with itself."""

import io
import math
import pickle
import random

import pytest
from oracles import COSTS, mutate, random_letters

from aligncli import Aligner, AlignError, write
from aligncli.strategies import peaks

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]

GAPS = ["2 + k", "2 + ln(k)", "3k", "4", "min(4 + 2k, 12 + k)", "1 + k^2", "2 + ln(k) + (k * 7) % 5"]
STRICT = {"match": 1, "mismatch": -9, "open": 20}


def reverse(letters):
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def repeats(letters, hits=None, *, evalue=None, **options):
    if set(letters) <= set("ACGT") and options.get("alphabet", "dna") == "dna":
        options = {"strand": "both"} | options
    return list(Aligner(**options).search([letters], self=True, hits=hits, evalue=evalue))


def places(results):
    """Return the strands, and the ranges as slices count them."""
    return [(each.strand, each.a_start - 1, each.a_end, each.b_start - 1, each.b_end) for each in results]


def told(results):
    return places(results), [(round(each.score, 6), each.cigar) for each in results]


def pairs_of(hit, size):
    """Yield the pairs of positions, from 0 and without an order."""
    i, j, step = (hit.a_start - 1, hit.b_start - 1, 1) if hit.strand == "+" else (hit.a_start - 1, hit.b_end - 1, -1)
    for x, y in zip(hit.a_aligned, hit.b_aligned, strict=True):
        if "-" not in (x, y):
            yield frozenset((i % size, j))
        i, j = i + (x != "-"), j + step * (y != "-")


def plain_optimum(letters, strand, cost, used, rotation=0):
    """The best local score under +2/-3, with neither a trivial pair nor one that is used."""
    size, b = len(letters), letters if strand == "+" else reverse(letters)
    pair, delete, insert = ([[-math.inf] * (size + 1) for _ in range(size + 1)] for _ in range(3))
    costs = [0, *map(cost, range(1, size + 1))]
    for i in range(1, size + 1):
        for j in range(1, size + 1):
            x, y = (i - 1 + rotation) % size, j - 1 if strand == "+" else size - j
            if x != y and frozenset((x, y)) not in used:
                before = max(pair[i - 1][j - 1], delete[i - 1][j - 1], insert[i - 1][j - 1], 0)
                pair[i][j] = before + (2 if letters[x] == b[j - 1] else -3)
            delete[i][j] = max(max(pair[k][j], insert[k][j]) - costs[i - k] for k in range(i))
            insert[i][j] = max(max(pair[i][k], delete[i][k]) - costs[j - k] for k in range(j))
    return max(0, *map(max, pair))


def repetitive(rng, unit, copies, spacer):
    parent = random_letters(rng, unit)
    parts = (mutate(rng, rng.choice([parent, reverse(parent)]), 0.1) for _ in range(copies))
    return "".join(random_letters(rng, rng.randint(0, spacer)) + part for part in parts)


def check_against_plain_table(letters, gap, circular):
    options = {"alphabet": "dna", "match": 2, "mismatch": -3, "gap": gap, "circular": circular}
    found, used, size = repeats(letters, 4, **options), {"+": set(), "-": set()}, len(letters)
    for hit in [*found, *[None] * (len(found) < 4)]:
        turns = range(size if circular else 1)
        best = max(plain_optimum(letters, strand, COSTS[gap], used[strand], k) for strand in "+-" for k in turns)
        assert (hit.score if hit else 0) == pytest.approx(best), letters
        if hit:
            pairs = set(pairs_of(hit, size))
            assert all(len(each) == 2 for each in pairs) and pairs.isdisjoint(used[hit.strand])
            assert sum(hit.column_scores) == pytest.approx(best)
            assert circular or hit.a_end <= hit.b_end, letters
            used[hit.strand] |= pairs
    return found, options


@pytest.mark.slow_after(gap=2)
@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("gap", GAPS)
def test_repeats_are_those_of_a_plain_table(gap, circular, every_simd):
    rng = random.Random(gap)
    for _ in range(2):
        letters = repetitive(rng, 4, 2, 2) if circular else repetitive(rng, 6, 3, 3)
        found, options = check_against_plain_table(letters, gap, circular)
        for _ in every_simd():
            for engine in ("auto", "reference", "pruned", "wsb"):
                assert told(repeats(letters, 4, engine=engine, **options)) == told(found)
                assert told(repeats(letters, engine=engine, **options)) == told(found[:1])


@pytest.mark.slow_after(gap=1)
@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("gap", ["5 + 2k", "12 + 3 ln(k)"])
def test_tiles_change_no_repeat(gap, circular, simd, monkeypatch):
    letters = repetitive(random.Random(gap), 150, 4, 100)
    letters, options = letters[-70:] + letters[:-70], {"match": 2, "mismatch": -3, "gap": gap, "circular": circular}
    whole = repeats(letters, 8, **options)
    assert told(repeats(letters, **options)) == told(whole[:1])
    monkeypatch.setattr(peaks, "WORTH_TILES", 0)
    monkeypatch.setattr(peaks, "LEAST_SIDE", 256)
    assert told(repeats(letters, 8, **options)) == told(whole)


UNIT, SPACER = random_letters(random.Random(1), 40), "A" * 4
FLANK = random_letters(random.Random(2), 300)


def test_each_repeat_comes_once_with_its_first_copy_as_a():
    letters = f"A{UNIT}A{FLANK[:100]}C{UNIT}C{FLANK[100:200]}C{reverse(UNIT)}C"
    found = repeats(letters, "all", evalue=1e-6, **STRICT)
    assert places(found) == [("+", 1, 41, 143, 183), ("-", 1, 41, 285, 325), ("-", 143, 183, 285, 325)]


def test_only_a_tandem_repeat_runs_beside_the_diagonal():
    assert repeats(FLANK, "all", evalue=1e-3, preset="blastn") == []
    assert places(repeats("CAG" * 30, 1, evalue=1e-6, preset="blastn")) == [("+", 0, 87, 3, 90)]


def test_a_hairpin_is_one_hit_with_the_evidence_of_its_stem():
    (hairpin,) = repeats(UNIT + SPACER + reverse(UNIT) + FLANK, "all", evalue=1e-6, preset="blastn")
    (apart,) = repeats(UNIT + SPACER + FLANK + reverse(UNIT), "all", evalue=1e-6, preset="blastn")
    assert places([hairpin]) == [("-", 0, 84, 0, 84)]
    assert hairpin.score > 1.5 * apart.score and hairpin.bits == pytest.approx(apart.bits, rel=0.1)


def test_chance_repeats_are_as_many_as_the_evalue_says():
    rng = random.Random(4)
    records = [random_letters(rng, 500) for _ in range(100)]
    assert 50 < len(list(Aligner(preset="blastn").search(records, self=True, hits="all", evalue=1))) < 150


def test_a_copy_may_cross_the_origin():
    letters = f"{UNIT[20:]}A{FLANK[:100]}C{UNIT}C{FLANK[100:200]}A{UNIT[:20]}"
    assert places(repeats(letters, "all", evalue=1e-3, circular=True, **STRICT)) == [("+", 264, 304, 122, 162)]


def test_regions_keep_the_diagonal_out():
    letters = f"A{UNIT}A{FLANK[:100]}C{UNIT}C"
    assert places(repeats(letters, a_region="100-184", **STRICT)) == [("+", 143, 183, 1, 41)]


@pytest.mark.parametrize("size", [100, 2500])
def test_the_mirror_image_takes_no_confidence(size):
    letters = f"A{UNIT}A{random_letters(random.Random(3), size)}C{UNIT}C"
    assert repeats(letters, confidence=True, preset="blastn")[0].confidence > 0.95


def test_records_compete_for_the_top():
    records = {"none": "MKTAYIAKQRQISFVH", "long": "MWHCKDEYFGMWHCKDEYF", "short": "MWHCKAGMWHCK"}
    assert [each.a_id for each in Aligner().search(records, self=True)] == list(records)
    assert [each.a_id for each in Aligner().search(records, self=True, top=2)] == ["long", "short"]
    assert [each.score for each in Aligner().search(records, self=True, min_score=50, score_only=True)] == [62]


@pytest.mark.parametrize("kept", [lambda found: found, lambda found: pickle.loads(pickle.dumps(list(found)))])
def test_placement_brings_no_trivial_alignment_back(kept):
    records, out = {"two": f"A{UNIT}A{FLANK[:100]}C{UNIT}C", "none": FLANK}, io.StringIO()
    write(kept(Aligner(**STRICT).search(records, self=True)), out, "sam")
    lines = [line.split("\t")[:6] for line in out.getvalue().splitlines() if line[0] != "@"]
    assert lines == [["two", "0", "two", "2", "255", "143S40=1S"], ["none", "4", "*", "0", "0", "*"]]


@pytest.mark.parametrize(
    ("options", "keywords", "form"),
    [
        ({"mode": "global"}, {}, "tsv"),
        ({"preset": "edit"}, {}, "tsv"),
        ({"preset": "cdna"}, {}, "tsv"),
        ({"preset": "assembly"}, {}, "tsv"),
        ({"codon": True}, {}, "tsv"),
        ({}, {"queries": [UNIT]}, "tsv"),
        ({}, {"query": UNIT}, "tsv"),
        ({}, {"pairs": "zip"}, "tsv"),
        ({}, {"count": True}, "tsv"),
        ({}, {"shuffles": 10}, "tsv"),
        ({}, {}, "vcf"),
        ({}, {}, "phylip"),
    ],
)
def test_what_has_no_meaning_is_refused(options, keywords, form):
    with pytest.raises(AlignError, match="--self cannot go with"):
        write(Aligner(**options).search([FLANK], self=True, **keywords), io.StringIO(), form)
