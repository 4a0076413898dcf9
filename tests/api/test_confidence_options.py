"""--confidence, --temperature, --mea and --preset accurate, in the command and in Python."""

import io
import json
import math
import pickle
import random
import re

import pytest
from Bio.Seq import reverse_complement
from conftest import EXAMPLES, letters_of

import aligncli
from aligncli import Aligner, AlignError, align
from aligncli.result.alignment import inner_of

GLOBINS = EXAMPLES / "hba_human.fa", EXAMPLES / "hbb_human.fa"
ALPHA, BETA = map(letters_of, GLOBINS)
MYOGLOBIN = letters_of(EXAMPLES / "myg_human.fa")
A, B = "ACGTTGCATTTTTGGACCAGTAGGCTAAC", "ACGTTGCATTTGGACGAGTAGCTAAC"
ASKING = [{"confidence": True}, {"mea": True}, {"mea": True, "gap": "log", "temperature": 6}, {"preset": "accurate"}]


def notes(result):
    return inner_of(result).notes.confidence


def essence(result):
    return result.score, result.cigar, result.column_confidence, result.confidence, result.temperature


def test_a_pair_whose_alignments_can_be_listed_by_hand(objects):
    """A with A scores 2. The two orders of a deletion and an insertion score -2 each."""
    (found,) = objects("-s", "A", "A", "--match=2", "--gap=k", "--confidence", "--temperature=2")
    share = math.exp(1) / (math.exp(1) + 2 * math.exp(-1))
    assert (*found["column_confidence"], found["confidence"]) == pytest.approx((share, share), abs=1e-4)
    assert found["temperature"] == 2


def test_confidence_only_adds_fields(objects, output):
    (plain,), (found,) = objects(*GLOBINS), objects(*GLOBINS, "--confidence")
    added = {name: found.pop(name) for name in ("column_confidence", "confidence", "temperature")}
    columns = zip(added["column_confidence"], found["a_aligned"], found["b_aligned"], strict=True)
    of_pairs = [value for value, *letters in columns if "-" not in letters]
    assert found == plain
    assert added["confidence"] == pytest.approx(sum(of_pairs) / len(of_pairs), abs=1e-6)
    assert align(ALPHA, BETA).confidence is align(ALPHA, BETA).column_confidence is None

    before, after = (output(*GLOBINS, "-f", "tsv", "--count", *more).splitlines() for more in ([], ["--confidence"]))
    assert after == [f"{before[0]}\tconfidence", f"{before[1]}\t{added['confidence']}"]
    assert output(*GLOBINS, "--mea", "--fields=temperature", "--no-header") == f"{added['temperature']}\n"


def test_the_default_temperature_follows_the_scale_of_the_scores():
    small, large = (align(A, B, match=n, mismatch=-n, gap=f"{n}*(2 + k)", confidence=True) for n in (1, 10))
    assert large.temperature == pytest.approx(10 * small.temperature)
    assert large.column_confidence == pytest.approx(small.column_confidence, abs=1e-3)


@pytest.mark.parametrize("options", ASKING, ids=str)
def test_every_method_gives_the_same(options):
    pairs = [(ALPHA[:60], BETA[:60]), (ALPHA[:60], MYOGLOBIN[:60]), (ALPHA[:60], BETA[5:65])]
    alone = [essence(align(*pair, **options)) for pair in pairs]
    aligner = pickle.loads(pickle.dumps(Aligner(threads=2, **options)))
    assert [aligner.score(*pair) for pair in pairs] == list(aligner.score_many(pairs)) == [each[0] for each in alone]
    assert [essence(aligner.align(*pair)) for pair in pairs] == alone  # by now it knows short pairs
    assert list(map(essence, aligner.align_many(iter(pairs)))) == alone
    assert list(map(essence, aligner.align_many(pairs * 25))) == alone * 25  # enough for two threads
    assert list(map(essence, aligner.search([ALPHA[:60]], [b for _, b in pairs]))) == alone
    assert essence(pickle.loads(pickle.dumps(aligner.align(*pairs[0])))) == alone[0]


def test_listed_and_given_alignments_get_their_own_columns():
    aligner = Aligner(confidence=True)
    listed = aligner.all(A, B)
    assert len({tuple(each.column_confidence) for each in listed}) > 1
    for each in listed:
        assert aligner.price(each.a_aligned, each.b_aligned).column_confidence == each.column_confidence
    assert aligner.price(A + "-" * len(B), "-" * len(A) + B).column_confidence[0] < 0.1


@pytest.mark.parametrize("options", [{}, {"mode": "semiglobal"}, {"mode": "local"}, {"end_gap": "2 + k"}], ids=str)
def test_mea_has_its_own_score_and_the_greatest_sum(options):
    def expected_pairs(result):
        return result.confidence * (result.identities + result.mismatches)

    best, accurate = (align(ALPHA, MYOGLOBIN, temperature=4, **{n: True}, **options) for n in ("confidence", "mea"))
    assert accurate.score == sum(accurate.column_scores) < best.score
    assert expected_pairs(accurate) > expected_pairs(best)


@pytest.mark.parametrize("asked", ["confidence", "mea"])
def test_the_strand_and_the_window_are_those_that_won(asked):
    plain = align(A, B, **{asked: True})
    assert essence(align(A, reverse_complement(B), strand="both", **{asked: True})) == essence(plain)
    inside = align(f"GG{A}TT", f"CCC{B}A", a_region=(3, len(A) + 2), b_region=(4, len(B) + 3), **{asked: True})
    assert (essence(inside), inside.a_start, inside.b_start) == (essence(plain), 3, 4)
    assert notes(inside).likely_pairs == tuple((i + 2, j + 3, p) for i, j, p in notes(plain).likely_pairs) != ()


@pytest.mark.parametrize("mode", ["global", "fit", "local"])
def test_a_circle(mode):
    circle = "".join(random.Random(1).choices("ACGT", k=80))
    for turn in (0, 1, 30, 79):
        found = align(
            circle, (circle * 2)[turn : turn + (80 if mode == "global" else 60)], circular=True, mode=mode, mea=True
        )
        assert (found.a_start, found.identity) == (turn + 1, 100)
        assert found.confidence > 0.9


def test_a_circle_that_has_room_for_an_intron_only_when_written_twice():
    assert 0 < align("NCGGTGTGCCAAA", "GTGCAAAACGTTGCA", preset="cdna", circular=True, confidence=True).confidence < 1


def test_only_printed_results_are_weighed(monkeypatch, objects):
    from aligncli.stats import confidence

    calls, posterior = [], confidence.posterior
    monkeypatch.setattr(confidence, "posterior", lambda *given: calls.append(given) or posterior(*given))
    (found,) = objects(EXAMPLES / "globins.fa", GLOBINS[0], "--top=1", "--confidence")
    assert (len(calls), found["identity"]) == (1, 100)


def test_filters_judge_the_alignment_that_is_printed():
    aligner, best = Aligner(mea=True, temperature=4), align(ALPHA, MYOGLOBIN)
    accurate = aligner.align(ALPHA, MYOGLOBIN)
    assert accurate.identity != best.identity
    for name, value in (("min_identity", accurate.identity), ("min_score", accurate.score)):
        assert list(map(essence, aligner.search([ALPHA], [MYOGLOBIN], **{name: value}))) == [essence(accurate)]
        assert list(aligner.search([ALPHA], [MYOGLOBIN], **{name: value + 0.01})) == []


def test_any_format_holds_the_most_accurate_alignment(output):
    result = align(ALPHA, BETA, preset="accurate")
    assert f"cg:Z:{result.cigar}" in output(*GLOBINS, "--preset=accurate", "-f", "paf").split()
    rows = ["".join(each.splitlines()[1:]) for each in output(*GLOBINS, "--preset=accurate", "-f", "fasta").split(">")]
    assert rows[1:] == [result.a_aligned, result.b_aligned]
    aligncli.write(Aligner(preset="accurate").search(*GLOBINS), text := io.StringIO(), "json")
    assert json.loads(text.getvalue())["column_confidence"] == result.column_confidence


def test_options_override_the_preset():
    def accurate(**options):
        return align(ALPHA, MYOGLOBIN, preset="accurate", **options)

    usual = accurate()
    assert (usual.matrix, usual.temperature) == ("DISTANT", 3.3)
    assert accurate(temperature=9).cigar != usual.cigar
    assert (accurate(gap="affine").gap, accurate(mode="local").mode) == ("11 + k", "local")
    assert accurate(matrix="PAM250").temperature == align(ALPHA, BETA, matrix="PAM250", mea=True).temperature


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--temperature 2", "--temperature goes with --confidence or --mea"),
        ("--confidence --temperature 0", "--temperature takes a number above 0"),
        ("--confidence --temperature warm", "'warm' is not a number"),
        ("--confidence --preset edit", "a distance has no scale .* --temperature"),
        ("--confidence --alphabet text", "text .* --temperature"),
        ("--mea --match 5 --mismatch -1", "a mean below 0.* --temperature"),
        ("--confidence --score-only", "--confidence cannot go with --score-only"),
        ("--preset accurate --score-only", "--preset accurate cannot go with --score-only"),
        ("--confidence --mode local --hits 2", "cannot go with --hits"),
        ("--mea --all", "--mea cannot go with --all"),
        ("--mea --count", "--mea cannot go with --count"),
        ("--confidence --translate a", "two sequences of one kind"),
        ("--mea --codon", "two sequences of one kind"),
        ("--confidence --format sam", "not sam, which has no place for probabilities"),
        ("--fields confidence", "comes only with --confidence"),
        ("--fields temperature", "comes only with --confidence"),
        ("--confidence --fields column_confidence", "is a list"),
    ],
)
def test_usage_errors(options, words, error):
    assert re.search(words, error("-s", A, B, *options.split(), status=2))


def test_errors_that_the_sequences_cause(error):
    assert "For those, use --mea" in error("-s", A, B, "--preset=accurate")
    with pytest.raises(AlignError, match="two sequences of one kind"):
        align(A * 3, ALPHA, confidence=True)


def test_results_before_a_bad_pair_are_kept():
    results = Aligner(confidence=True).align_many([(A, B), (A, B), (A, None)])
    assert next(results).confidence == next(results).confidence > 0
    with pytest.raises(AlignError):
        next(results)


def test_a_pair_without_pairs():
    assert essence(align("", "ACG", mea=True))[1:4] == ("3I", [1, 1, 1], 0)
    assert align("AAAA", "CCC", mode="local", confidence=True).column_confidence == []
