"""The public Python API."""

import doctest
import math
import pickle

import pytest
from Bio.Align import substitution_matrices
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import aligncli
from aligncli import Aligner, AlignError, align


def test_the_example_in_the_docstring():
    assert doctest.testmod(aligncli) == (0, 1)


def test_biopython_sequences_and_matrices():
    expected = align("HEAGAWGHEE", "PAWHEAE", matrix="PAM250")
    result = align(SeqRecord(Seq("HEAGAWGHEE"), "first"), Seq("PAWHEAE"), matrix=substitution_matrices.load("PAM250"))
    assert (result.a_id, result.score, result.cigar) == ("first", expected.score, expected.cigar)


def test_a_function_as_the_gap_cost():
    result = align("GAATTCCGTTA", "GGATCGA", distance=True, gap=lambda k: 2 + math.log(k))
    assert result.score == pytest.approx(6.386294, abs=1e-6)


@pytest.mark.parametrize("options", [{}, {"mode": "local"}, {"mode": "fit", "strand": "minus"}])
def test_to_biopython_has_the_same_rows(options):
    result = align("TTGATTACAGGCATCGG", "GATTCAGGGCATC", open=3, **options)
    converted = result.to_biopython()
    assert (converted[0], converted[1], converted.score) == (result.a_aligned, result.b_aligned, result.score)


def test_an_aligner_serves_many_pairs():
    aligner, pairs = Aligner(preset="edit"), [("VINTNER", "WRITERS"), ("KITTEN", "SITTING"), ("", "ABC")]
    assert [result.score for result in aligner.align_many(iter(pairs))] == [5, 3, 3]
    assert [aligner.score(*pair) for pair in pairs] == [5, 3, 3]


@pytest.mark.parametrize("gap", ["affine", "log", "2 + sqrt(k)"])
def test_a_result_can_be_sent_to_another_process(gap):
    result = align("GATTACAGGC", "GATAGC", gap=gap)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, copy.column_scores, copy.gap) == (result, result.column_scores, result.gap)


@pytest.mark.parametrize(
    ("b", "options"),
    [("AC!T", {}), (None, {}), ("ACT", {"mode": "globl"}), ("ACT", {"gap": lambda k: -1}), ("ACT", {"open": math.nan})],
)
def test_bad_input_raises_align_error(b, options):
    with pytest.raises(AlignError):
        align("ACGT", b, **options)
