"""Gap costs by side, end and place, introns and extension: against brute force, the reference and Biopython."""

import itertools
import pickle
import random
import re

import pytest
from Bio.Align import PairwiseAligner
from oracles import Setup, _placements, all_columns, mutate, random_letters
from placed_costs import Cost, Placed, random_placed, spliced_pair

from aligncli import Aligner, AlignError, align

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]


def every_optimum(a, b, scheme):
    """The score, and each optimal alignment on the splice strand that wins."""
    if scheme.mode == "extend":
        prefixes = itertools.product(range(1, len(a) + 1), range(1, len(b) + 1))
        placements = [(0, 0, columns) for n, m in prefixes for columns in all_columns(n, m) if columns[-1] == "P"]
    else:
        placements = list(_placements(a, b, Setup("k", scheme.mode == "local", scheme.free)))
    stops, outcomes = scheme.mode != "global", []
    for strand in scheme.splice_strands:
        scored = [(*scheme.price(a, b, i, j, columns, strand), i, j, columns) for i, j, columns in placements]
        best = max([each[0] for each in scored] + [0] * stops)

        def minimal(i, j, columns, strand=strand, best=best):
            cuts = [k for k in range(1, len(columns)) if columns[k] == "P" or columns[k] != columns[k - 1]]
            sums = [scheme.price(a, b, i, j, columns[:k], strand)[0] for k in cuts]
            return all(total < best - 1e-9 and (total > 1e-9 or scheme.mode == "extend") for total in sums)

        found = {
            (i + 1, j + 1, cigar) if columns else (1, 1, "*")
            for score, cigar, i, j, columns in scored
            if score > best - 1e-9 and (not stops or minimal(i, j, columns))
        }
        outcomes.append((best, {(1, 1, "*")} if stops and best < 1e-9 else found))
    return outcomes[-1] if outcomes[-1][0] > outcomes[0][0] + 1e-9 else outcomes[0]


def placed(result):
    return result.a_start, result.b_start, result.cigar


def test_the_reference_agrees_with_brute_force():
    rng, introns = random.Random(1), 0
    for _ in range(400):
        scheme = random_placed(rng)
        a = rng.choice([random_letters(rng, rng.randint(0, 5)), "AGTAGC", "CCTACA"])
        b = rng.choice([random_letters(rng, rng.randint(0, 3)), a[:1] + a[-1:]])
        score, optimal = every_optimum(a, b, scheme)
        listed = Aligner(engine="reference", **scheme.options).all(a, b, limit=10**6)
        assert listed[0].score == pytest.approx(score, abs=1e-6), (a, b, scheme)
        assert sorted(map(placed, listed)) == sorted(optimal), (a, b, scheme)
        introns += "N" in listed[0].cigar
    assert introns > 5


def check_price(result, a, b, scheme):
    columns = "".join(
        {"=": "P", "X": "P", "N": "D"}.get(x, x) * int(n) for n, x in re.findall(r"(\d+)(\D)", result.cigar)
    )
    strand = result.to_dict().get("splice_strand")
    prices = [
        scheme.price(a, b, result.a_start - 1, result.b_start - 1, columns, each)
        for each in strand or scheme.splice_strands
    ]
    assert (pytest.approx(result.score, abs=1e-6), result.cigar) in prices
    assert sum(result.column_scores) == pytest.approx(result.score, abs=1e-6)


@pytest.mark.slow_after(simd=1, engine=1)
@pytest.mark.parametrize("engine", ["auto", "pruned", "wsb", "candidates"])
def test_each_engine_agrees_with_the_reference(engine, simd):
    rng = random.Random(f"{engine} {simd}")
    for _ in range(60):
        scheme = random_placed(rng)
        a, b = spliced_pair(rng, rng.randint(1, 3), 6, 6)
        a, b = rng.choice([(a, b), (a, b), (a, b), (b, a), (a, ""), ("", b), (a, random_letters(rng, 9))])
        aligner, reference = Aligner(engine=engine, **scheme.options), Aligner(engine="reference", **scheme.options)
        try:
            result = aligner.align(a, b)
        except AlignError as error:
            assert engine == "candidates" and "concave" in str(error)
            continue
        expected = reference.align(a, b)
        assert (result.score, placed(result)) == (pytest.approx(expected.score, abs=1e-6), placed(expected)), (
            a,
            b,
            scheme,
        )
        assert aligner.count(a, b) == reference.count(a, b), (a, b, scheme)
        assert aligner.all(a, b, 5) == reference.all(a, b, 5), (a, b, scheme)
        if result.cigar != "*":
            check_price(result, a, b, scheme)


def test_biopython_agrees_on_sides_ends_and_places():
    """Its gap functions learn only the place in the gapped row: j for a deletion, and i for an insertion."""
    rng = random.Random(2)
    for _ in range(150):
        scheme = random_placed(rng, introns=False, modes=["global", "global", "local"])
        along_b, along_a = rng.choice(["", " + (j % 3)"]), rng.choice(["", " + (7 if 3 <= i < 9 else 0)"])
        scheme = scheme._replace(
            deletion=Cost((scheme.deletion or scheme.gap).length, along_b),
            insertion=Cost((scheme.insertion or scheme.gap).length, along_a),
            ends={end: Cost(cost.length) for end, cost in scheme.ends.items()},
        )
        a = random_letters(rng, rng.randint(1, 25))
        b = mutate(rng, a, 0.3) or "A"

        def score(deletion, side, last, scheme=scheme, a=a, b=b):
            free = {0} if f"{side}-start" in scheme.free else set()
            free |= {last} if f"{side}-end" in scheme.free else set()
            return lambda place, k: (
                0 if place in free else -scheme.plain_cost(deletion, k, place, place, len(a), len(b))
            )

        peer = PairwiseAligner(mode=scheme.mode, match_score=scheme.match, mismatch_score=scheme.mismatch)
        names = (
            ("deletion_score", "insertion_score")
            if hasattr(peer, "deletion_score")
            else ("query_gap_score", "target_gap_score")
        )
        setattr(peer, names[0], score(True, "a", len(b)))
        setattr(peer, names[1], score(False, "b", len(a)))
        assert align(a, b, **scheme.options).score == pytest.approx(peer.score(a, b), abs=1e-6), (a, b, scheme)


def test_given_rows_are_priced_as_they_are_aligned():
    rng = random.Random(3)
    for _ in range(100):
        scheme = random_placed(rng, modes=["global"])._replace(free=())
        aligner = Aligner(**scheme.options)
        result = aligner.align(*spliced_pair(rng, 3, 12, 12))
        priced = aligner.price(result.a_aligned, result.b_aligned)
        assert (priced.score, priced.cigar) == (pytest.approx(result.score, abs=1e-6), result.cigar), scheme


def test_split_gaps_apply_to_each_side():
    options = {"deletion": "k^2", "insertion": "1 + 2*k^2", "split_gaps": True, "match": 5, "mismatch": -20}
    result = align("ACGTTTTACGA", "ACGACGAGGG", **options)
    assert (result.score, result.cigar, sum(result.column_scores)) == (35 - 4 - 9, "3=4D4=3I", 35 - 4 - 9)


def test_functions_as_costs_survive_pickling():
    scheme = Placed(Cost("12 + 4k"), intron=Cost("4"), shortest=4)
    options = {**scheme.options, "intron": lambda k: 4 + 1 / (k - 3), "insertion": lambda k: 2 * k}
    result = align("ACCATGGTAAACCCAGTTCAGC", "ACCATGTTCTTAGC", **options)
    copy = pickle.loads(pickle.dumps(result))
    assert (result.cigar, copy.to_dict()) == ("6=10N3=2I3=", result.to_dict())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--gap", "2*(k + i)"], "a term has both k and i"),
        (["--gap", "k + i*j"], "a term has both i and j"),
        (["--end-gap", "k", "--mode", "local"], "--mode local"),
        (["--end-gap", "a-end=k", "--mode", "fit"], "that end is free"),
        (["--end-gap", "b-end=k", "--mode", "extend"], "only starts"),
        (["--end-gap", "k", "--mode", "semiglobal"], "all ends are free"),
        (["--end-gap", "left=k"], "a-start"),
        (["--end-gap", "a-end=k", "--end-gap", "a-end=2"], "twice"),
        (["--mode", "extend", "--distance"], "empty alignment"),
        (["--donor", "GT=0"], "goes with --intron"),
        (["--intron", "8", "--min-intron", "4"], "longer than --min-intron"),
        (["--intron", "8", "--acceptor", "AG"], "IUPAC patterns"),
        (["--intron", "8", "--donor", "GZ=1"], "IUPAC patterns"),
        (["--intron", "8", "--alphabet", "protein"], "nucleotides"),
        (["--intron", "8", "--letter-costs", "A=1"], "introns"),
        (["--gap", "k + i", "--split-gaps"], "terms in i or j"),
    ],
)
def test_options_that_have_no_meaning(error, options, words):
    assert words in error("-s", "GATTACA", "GATCA", *options, status=2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"gap": "2 + k - (4 if i == 5 else 0)"}, r"negative \(-1\) at length 1, i = 5"),
        ({"insertion": "9 - k - j"}, None),
        ({"insertion": "4 - k"}, r"negative \(-1\) at length 5"),
        ({"deletion": "8 - k - i"}, None),
        ({"deletion": "6 - k - i"}, "negative"),
        ({"gap": "k + ln(i)"}, "undefined at i = 0"),
        ({"deletion": "k + ln(i)", "mode": "local"}, None),
        ({"deletion": "k - (5 if j == 5 else 0)", "free_ends": "a-end"}, None),
        ({"insertion": "ln(6 - k)"}, None),
        ({"deletion": "ln(6 - k)"}, "undefined at length 6"),
    ],
)
def test_only_a_total_that_a_gap_can_have_must_be_a_cost(options, words):
    if words:
        with pytest.raises(AlignError, match=words):
            align("GATTACA", "GATCA", **options)
    else:
        assert align("GATTACA", "GATCA", **options) == align("GATTACA", "GATCA", engine="reference", **options)


@pytest.mark.parametrize("engine", ["auto", "pruned"])
def test_one_letter_between_two_priced_ends(engine):
    ends = {"a-start": "4", "a-end": "12 + 4k"}
    found = align("T" * 5000, "T", gap="3k", insertion="1 + k + i % 2", end_gap=ends, engine=engine)
    assert (found.cigar, found.score) == ("4999D1=", 1)
