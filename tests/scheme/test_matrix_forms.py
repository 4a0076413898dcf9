"""Matrices as triangles, in both cases, and with entries for gaps."""

import functools
import pickle
import random

import numpy
import pytest
from Bio.Align.substitution_matrices import Array
from oracles import random_letters

from aligncli import AlignError, AlignWarning, align
from aligncli.explain.tables import tables_of
from aligncli.result.alignment import inner_of
from aligncli.scheme.matrices import matrix

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

SQUARE = "  A C G\nA 2.5 -1 -3\nC -1 4 -2\nG -3 -2 5\n"
LOWER = "A 2.5\nC -1 4\nG -3 -2 5\n"
SPACES = "  A C G T -\nA 2 -1 -1 -1 -2\nC -1 2 -1 -1 -1\nG -1 -1 2 -1 -2\nT -1 -1 -1 2 -2\n- -2 -3 -2 -2 0\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "mine").write_text(text, encoding="utf-8")
        return tmp_path / "mine"

    return save


@pytest.mark.parametrize(
    "text",
    [
        *(SQUARE.replace("-", dash) for dash in "\u2212\u2010\u2011\u2012\u2013\u2014\uff0d"),
        "A C G\n" + LOWER,
        LOWER,
        "My table\n" + LOWER + "  A C G\n",
        "A C G\n2.5\n\u22121 4\n\u22123 \u22122 5\n",
        ",A,C,G\nA,2.5,,\nC,-1,4,\nG,-3,-2,5\n",
        ";A;C;G\nA;2,5;;\nC;-1;4;\nG;-3;-2;5\n",
        "\tA\tC\tG\nA\t2,5\t\t\nC\t-1\t4\t\nG\t-3\t-2\t5\n",
        f"```text\n{SQUARE}```\n",
        "A C G\nA 2.5 -1 -3\nC 4 -2\nG 5\n",
        "A C G g\nA 2.5 -1 -3 -3\nC -1 4 -2 -2\nG -3 -2 5 5\ng -3 -2 5 5\n",
    ],
)
def test_other_layouts_give_the_same_matrix(text, saved):
    assert matrix.load(saved(text)).scores == matrix.load(saved(SQUARE)).scores


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A C G\nA 2\nC -1\nG -3 -2 5\n", "line 3: row C has 1 value, but a triangle has 2"),
        ("A C G\nA 2\nC -1 4 -2\nG -3 -2 5\n", "line 2: row A has 1 value, but there are 3 columns"),
        ("A C G\nA 2\nC -1 4\n", "no row for G"),
        ("A C G\nA\nC -1\nG -3 -2\n", "line 2: row A has 0 values"),
        ("A a\nA 2 1\na 1 2\n", "both cases"),
    ],
)
def test_a_faulty_layout_is_refused(text, message, saved):
    with pytest.raises(AlignError, match=message):
        matrix.load(saved(text))


def test_a_biopython_matrix_in_both_cases_must_agree():
    array = Array("ACac", 2, numpy.tile([[2.0, -1], [-3, 4]], (2, 2)))
    assert align("Aac", "CAC", matrix=array).column_scores == [-1, 2, 4]
    array["a", "c"] = 0
    with pytest.raises(AlignError, match="both cases, and they disagree: a over c scores 0, and -1"):
        align("A", "C", matrix=array)


def textbook(a, b, scores, choose):
    @functools.cache
    def best(i, j):
        steps = [best(i - 1, j - 1) + scores[a[i - 1], b[j - 1]]] if i and j else []
        steps += [best(i - 1, j) + scores[a[i - 1], "-"]] if i else []
        steps += [best(i, j - 1) + scores["-", b[j - 1]]] if j else []
        return choose(steps, default=0)

    return best(len(a), len(b))


@pytest.mark.parametrize("engine", ["auto", "reference", "pruned"])
@pytest.mark.parametrize("distance", [False, True])
def test_gap_entries_give_the_textbook_result(engine, distance):
    rng = random.Random(1)
    for _ in range(60):
        scores = Array("ACGT-", 2, numpy.array([[rng.randint(-8, 8) / 2 for _ in range(5)] for _ in range(5)]))
        a, b = (random_letters(rng, rng.randint(0, 30)) for _ in range(2))
        result = align(a, b, matrix=scores, distance=distance, engine=engine)
        assert (result.score, result.gap) == (textbook(a, b, scores, min if distance else max), "0")
        assert result.column_scores == [scores[x, y] for x, y in zip(result.a_aligned, result.b_aligned, strict=True)]


@pytest.mark.parametrize(
    ("text", "deleted", "inserted"),
    [
        (SPACES, 5, 3),
        (SPACES.replace("-\n", ".\n").replace("\n- ", "\n. "), 5, 3),
        (SPACES.replace(" 0\n", " NA\n"), 5, 3),
        (SPACES[: SPACES.index("- -2")], 5, 5),
        ("A C G T\nA 2\nC -1 2\nG -1 -1 2\nT -1 -1 -1 2\n- -2 -3 -2 -2\n", 3, 3),
        ("A C G T -\nA 2\nC -1 2\nG -1 -1 2\nT -1 -1 -1 2\n- -2 -3 -2 -2 0\n", 3, 3),
    ],
)
def test_the_gap_column_is_for_a_and_the_row_for_b(text, deleted, inserted, saved, objects, command):
    option = f"--matrix={saved(text)}"
    for a, b, score in (("ACGT", "AGT", deleted), ("AGT", "ACGT", inserted)):
        assert objects("-s", a, b, option)[0]["score"] == score
        assert objects("-s", a, b, option, "--score-only")[0]["score"] == score
        assert objects("-s", a, b, option, "--table")[0]["tables"]["best"][-1][-1] == score
    assert objects("score", "-s", "A-GT", "ACGT", option)[0]["score"] == inserted
    assert not command("-s", "ACGT", "AGT", option).err


def test_a_table_explains_a_gap_with_its_own_sides_entry(saved):
    tables = tables_of(inner_of(pickle.loads(pickle.dumps(align("C", "C", matrix=saved(SPACES))))))
    assert (dict(tables.gap_terms("delete", 1, 0)), dict(tables.gap_terms("insert", 0, 1))) == ({1: -1}, {1: -3})


def test_a_gapped_letter_that_the_matrix_lacks_is_priced_as_its_wildcard(saved):
    path = saved("A C G U N -\nA 2\nC 0 2\nG 0 0 2\nU 0 0 0 2\nN 0 0 0 0 0\n- -1 -1 -1 -3 -5 0\n")
    assert align("TR", "", matrix=path).column_scores == align("", "TR", matrix=path).column_scores == [-3, -5]


@pytest.mark.parametrize(
    "options",
    [{"gap": "linear"}, {"open": 0}, {"extend": 1}, {"letter_costs": "C=1"}, {"mode": "local"}, {"free_ends": "a-end"}],
)
def test_unused_gap_entries_are_announced(options, saved):
    plain = align("ACGT", "AGT", matrix=saved("A C G T\nA 2\nC -1 2\nG -1 -1 2\nT -1 -1 -1 2\n"), **options)
    with pytest.warns(AlignWarning, match="'-' entries of the matrix mine are unused"):
        assert align("ACGT", "AGT", matrix=saved(SPACES), **options) == plain


def test_gap_entries_of_the_wrong_sign_are_announced(saved):
    with pytest.warns(AlignWarning, match="reward gaps"):
        align("ACGT", "AGT", matrix=saved(SPACES), distance=True)
