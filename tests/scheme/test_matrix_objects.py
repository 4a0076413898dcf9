"""A dict of pairs, or a function of two letters, as the matrix."""

import math
import pickle
import random
import re

import pytest
from Bio.Align import PairwiseAligner, substitution_matrices

from aligncli import Aligner, AlignError, AlignWarning, align

pytestmark = pytest.mark.filterwarnings("error")

BLOSUM = substitution_matrices.load("BLOSUM62")
FULL = {(x, y): BLOSUM[x, y] for x in BLOSUM.alphabet for y in BLOSUM.alphabet}
HALF = {(x, y): score for (x, y), score in FULL.items() if x <= y}
BASES = {x + y: 2 if x == y else -3 for x in "ACGT" for y in "ACGT"}
PEPTIDES = "HEAGAWGHEEKLM", "PAWHEAEKM"


@pytest.mark.parametrize(
    "matrix",
    [
        FULL,
        HALF,
        {x + y: score for (x, y), score in HALF.items()},
        {(x.lower(), y): score for (x, y), score in HALF.items()},
        HALF | {(y.lower(), x.lower()): score for (x, y), score in HALF.items()},
        lambda x, y: BLOSUM[x, y],
        lambda x, y: HALF[x, y],
    ],
)
def test_each_form_gives_what_the_file_gives(matrix):
    expected, result = align(*PEPTIDES), align(*PEPTIDES, matrix=matrix)
    assert (result, result.column_scores, result.gap) == (expected, expected.column_scores, "11 + k")
    assert result.matrix == "custom"


def test_an_asymmetric_table_agrees_with_biopython():
    rng = random.Random(1)
    for _ in range(30):
        pairs = {(x, y): rng.randint(-8, 8) / 2 for x in "ACGT" for y in "ACGT"}
        a, b = ("".join(rng.choices("ACGT", k=rng.randint(1, 20))) for _ in "ab")
        theirs = PairwiseAligner(substitution_matrix=substitution_matrices.Array(data=pairs), gap_score=-2)
        for matrix in (pairs, lambda x, y, pairs=pairs: pairs[x, y]):
            assert align(a, b, matrix=matrix, gap="2k").score == theirs.score(a, b)


def test_dash_entries_price_gaps():
    one_side = BASES | {"A-": -1, "C-": -2, "G-": -3, ("-", "T"): -4, "--": None}
    assert align("ACGT", "AGT", matrix=one_side).score == align("AGT", "ACGT", matrix=one_side).score == 6 - 2
    both = one_side | {"-C": -0.5}
    assert (align("ACGT", "AGT", matrix=both).score, align("AGT", "ACGT", matrix=both).score) == (4, 5.5)
    with pytest.warns(AlignWarning, match="unused"):
        assert align("ACGT", "AGT", matrix=both, gap="k").score == 5


def test_a_function_of_any_letters_leaves_the_alphabet_to_the_sequences():
    asked = set()

    def score(x, y):
        asked.update((x, y))
        return 2 if x == y else -1

    aligner = Aligner(matrix=score)
    assert (aligner.align("acgu", "ACGT").score, aligner.align("ACGT", "AGT").gap) == (8, "12 + 4k")
    assert aligner.align(*PEPTIDES).gap == "11 + k"
    assert asked == set("ABCDEFGHIJKLMNOPQRSTUVWXYZ*")
    assert align("AACC", "GGTT", matrix=score, strand="both").strand == "-"


@pytest.mark.parametrize(
    "matrix",
    [
        BASES,
        lambda x, y: BASES[x + y],
        lambda x, y: 2 if x == y else BASES[x + y],
        lambda x, y: {base: {base: 2} for base in "ACGT"}[x].get(y, -3),
    ],
)
def test_the_letters_that_it_knows_settle_the_alphabet(matrix):
    with pytest.warns(AlignWarning, match="lacks, such as E, score 0"):
        result = align("AEEU", "AEET", matrix=matrix)
    assert (result.column_scores, result.gap) == ([2, 0, 0, 2], "12 + 4k")


def test_a_result_under_a_lambda_can_be_pickled():
    result = align("GATTACA", "GACTACA", matrix=lambda x, y: x == y)
    assert pickle.loads(pickle.dumps(result)).column_scores == [1, 1, 0, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ({}, "scores no pair"),
        ({"A": {"A": 1}}, "the key 'A'"),
        ({("A", "CC"): 1}, "the key ('A', 'CC')"),
        ({(0, 1): 1}, "the key (0, 1)"),
        ({"A\x1b": 1}, "the key 'A\\x1b'"),
        ({"AA": 1, "CC": 1}, "no score for A over C, or for C over A"),
        ({"AA": 1, "AC": 1}, "no score for C over C."),
        (BASES | {"A-": -1}, "no score for C over -"),
        (BASES | {("A", "C"): 1}, "A over C twice: -3 and 1"),
        (BASES | {"ac": 1}, "both cases"),
        (BASES | {"AC": None}, "A over C: None is not a number"),
        (lambda x, y: -math.inf, "A over A: -inf is infinite"),
        (lambda x, y: {}[x], "scores no pair"),
        (lambda x, y: {"AA": 1, "CC": 1, "GG": 1, "AC": 0, "AG": 0}[x + y], "no score for C over G"),
        (lambda x, y: "ACGT".index(y), "raised ValueError('substring not found') for A over B"),
        (lambda pair: 1, "takes (pair)"),
        ([[1, 0], [0, 1]], "not list"),
    ],
)
def test_a_bad_one_is_refused_at_once(matrix, message):
    with pytest.raises(AlignError, match=re.escape(message)):
        Aligner(matrix=matrix)
