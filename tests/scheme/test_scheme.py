"""Formulas, matrices, letter costs and split gaps."""

import functools
import math
import random
from fractions import Fraction

import pytest
from Bio.Align import substitution_matrices
from oracles import GENERAL, random_letters

from aligncli import AlignError, align
from aligncli.scheme.gaps import costs
from aligncli.scheme.matrices import matrix

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

MATRIX = "# a comment\n   A   C   G   T\nA  2  -1.5 -1  -3\nC -2   2  -3  -1\nG -1  -3   2  -2\nT -3  -1  -2   2\n"


@pytest.mark.parametrize(
    ("formula", "at_three"),
    [
        ("12+3n", 21),
        ("2k^2", 18),
        ("2^q^2", 512),
        ("10 + -k^2", 1),
        ("2 + log(k)", 2 + math.log(3)),
        ("3 ln k", 3 * math.log(3)),
        ("2(k - 1)", 4),
        ("7 // k + 7 % k", 3),
        ("max(1, k, 2) * ceil(k / 2) + floor(exp(1)) + abs(1 - k)", 10),
        ("log2(k + 1) + log10(100) + sqrt(k + 1)", 6),
        ("1 if k < 2 else 2 if 2 <= k < 4 else 3", 2),
        ("5 + 20 * (k % 3 != 0)", 5),
    ],
)
def test_formula(formula, at_three):
    assert costs.from_formula(formula).at(3) == pytest.approx(at_three)


@pytest.mark.parametrize("name", [name for name in matrix.BUNDLED if name not in ("VT160", "DISTANT")])
def test_bundled_matrices_equal_biopythons(name):
    theirs = substitution_matrices.load(name)
    scores = matrix.load(name.lower()).scores
    assert {(x, y): score for x, row in scores.items() for y, score in row.items()} == dict(theirs.items())


@pytest.mark.parametrize(
    "saved",
    [
        MATRIX.encode(),
        MATRIX.lower().replace("\n", "\r\n").encode("utf-8-sig"),
        ("My matrix\n\n" + MATRIX).replace("\n", "\r").encode("utf-16"),
        b",A,C,G,T\r\nA,2,-1.5,-1,-3\r\nC,-2,2,-3,-1\r\nG,-1,-3,2,-2\r\nT,-3,-1,-2,2\r\n,,,,\r\n",
        b'"";"A";"C";"G";"T"\n"A";2;-1,5;-1;-3\n"C";-2;2;-3;-1\n"G";-1;-3;2;-2\n"T";-3;-1;-2;2',
        "row\tA\tC\tG\tT\nA\t2\t\u22121.5\t-1\t-3\nC\t-2\t2\t-3\t-1\nG\t-1\t-3\t2\t-2\nT\t-3\t-1\t-2\t2\n".encode(),
    ],
)
def test_a_matrix_file_as_people_save_it(saved, tmp_path):
    (tmp_path / "mine").write_bytes(saved)
    assert align("AACGT", "CACGG", matrix=tmp_path / "mine").column_scores == [-1.5, 2, 2, 2, -2]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-1.5", "x", "line 3, column C: 'x' is not a number"),
        ("-1.5", "", "line 3: row A has 3 values"),
        ("-1.5", "inf", "line 3, column C: 'inf' is infinite"),
        ("-1.5", "1e12", "line 3, column C: '1e12' is past the limit"),
        ("G -1", "C -1", "line 5: a second row for C"),
        ("G -1", "Q -1", "line 5: the row 'Q'"),
        ("T -3  -1  -2   2\n", "", "line 5: the file ends with no row for T"),
        ("   A   C   G   T\n", "", "line 2: scores come before"),
    ],
)
def test_a_malformed_matrix_names_the_line(old, new, message, tmp_path):
    (tmp_path / "mine").write_text(MATRIX.replace(old, new))
    with pytest.raises(AlignError, match=message):
        align("A", "A", matrix=tmp_path / "mine")


def textbook_distance(a, b, gap, letter_costs):
    """Waterman-Smith-Beyer with one table, in which a gap may follow a gap."""

    def cost(letters):
        return gap(len(letters)) + sum(letter_costs.get(letter, 0) for letter in letters)

    @functools.cache
    def best(i, j):
        steps = [best(i - 1, j - 1) + 3 * (a[i - 1] != b[j - 1])] if i and j else []
        steps += [best(k, j) + cost(a[k:i]) for k in range(i)] + [best(i, k) + cost(b[k:j]) for k in range(j)]
        return min(steps, default=0)

    return best(len(a), len(b))


@pytest.mark.parametrize("engine", ["auto", "reference", "pruned"])
def test_split_gaps_and_letter_costs_give_the_textbook_result(engine):
    rng, costs = random.Random(1), GENERAL | {"4k - 3": lambda k: 4 * k - 3, "2 + k": lambda k: 2 + k}
    for _ in range(200):
        a, b = (random_letters(rng, rng.randint(0, 14)) for _ in range(2))
        gap, letters = rng.choice(list(costs)), rng.choice([{}, {"A": 1, "C": 2.5}])
        result = align(a, b, distance=True, mismatch=3, gap=gap, split_gaps=True, letter_costs=letters, engine=engine)
        assert result.score == pytest.approx(textbook_distance(a, b, costs[gap], letters), abs=1e-6)
        assert sum(result.column_scores) == pytest.approx(result.score, abs=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gap": lambda i, k: -k}, r"takes one argument.*takes \(i, k\). Biopython's"),
        ({"gap": lambda: 1}, r"takes one argument.*takes \(\)\.$"),
        ({"gap": lambda k: -k}, r"negative \(-1\) at length 1. Costs are positive here"),
        ({"gap": "-3 - k"}, r"Costs are positive here.*write '3 \+ k'"),
        ({"gap": "-3 ln k"}, r"at length 2. Costs are positive here.*write '-\(-3 ln k\)'"),
        ({"gap": "2 - k"}, r"negative \(-1\) at length 3\.$"),
        ({"gap": "1 if k < 3 else inf"}, "an infinite cost.*To forbid a gap"),
        ({"open": math.inf}, "'inf' is infinite. To forbid gaps"),
        ({"extend": "-inf"}, "'-inf' is infinite. To forbid gaps"),
        ({"mismatch": -math.inf}, "To forbid mismatches"),
    ],
)
def test_a_bad_cost_names_its_cause(options, message):
    with pytest.raises(AlignError, match=message):
        align("ACGT", "AGT", **options)


def test_a_gap_function_may_have_further_arguments_with_defaults():
    assert align("ACGT", "AGT", gap=lambda k, rate=2: rate * k).score == 13


def test_a_cost_without_an_opening_says_so(output, command, error):
    shown = output("gap", "3*log(q)", "--width", 200)
    assert "where q = k" in shown and "a gap of one letter is free" in shown
    assert not {"where", "free."} & set(output("gap", "2 + ln(k) + sqrt(k)").split())
    assert "A gap of one letter is free" in command("-s", "ACGT", "AGT", "--gap", "3*log(q)").err
    assert "write '3 + k'" in error("gap", "--", "-3 - k")


@pytest.mark.parametrize(
    "formula",
    [
        "12 + 3*ln(k)",
        "log2(k) + log10(k) / sqrt(k) + exp(-k / 900)",
        "10 + k + (0 if k % 3 == 0 else 20)",
        "min(k^1.5, 70, abs(50 - k)) + max(k, 9.5, 2)",
        "(k < 7) + (k <= 9) + (k > 11) + (k >= 13) + (k != 20) + (1 < k < 5 or k == 8)",
        "(7 - k) % 3 + k // 7 + floor(k / 3)",
        "ln(k - 4500) + 1 if k > 4500 else 1 / k",
    ],
)
def test_a_table_of_costs_has_the_bits_of_the_formula(formula):
    for cost in (costs.from_formula(formula), costs.named("log", Fraction(23, 2), Fraction(1, 3))):
        assert list(cost.tabulate(9000)[0]) == [0, *cost.series(range(1, 9001))]
