"""Generated formulas and matrix files. The generators are seeded, so every run tries the same cases."""

import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aligncli import AlignError, _core
from aligncli.scheme.gaps import costs, formula
from aligncli.scheme.matrices import matrix
from aligncli.sequences.alphabet import LETTERS

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)

LENGTHS = range(1, 12)
PYTHON = {"ln": math.log, "sqrt": math.sqrt, "floor": math.floor, "abs": abs, "min": min, "max": max}
ATOMS = st.sampled_from(["k", "k", "0.0", "1.0", "2.0", "3.0", "0.5", "7.25"])


def joined(pattern, *parts):
    return st.tuples(*parts).map(lambda texts: pattern.format(*texts))


def any_operation(inner):
    """Few operands get brackets, so the parser's precedence must be Python's."""
    signs = st.sampled_from(["+", "-", "*", "/", "//", "%", "<", "<=", "==", "!="])
    return st.one_of(
        joined("{} {} {}", inner, signs, inner),
        joined("-{}", inner),
        joined("({})", inner),
        joined("({}) ** 2.0", inner),
        joined("{}({})", st.sampled_from(["ln", "sqrt", "floor", "abs"]), inner),
        joined("{}({}, {})", st.sampled_from(["min", "max"]), inner, inner),
        joined("({} if {} else {})", inner, inner, inner),
        joined("({} if {} {} {} else {})", inner, inner, st.sampled_from(["and", "or"]), inner, inner),
    )


def affine_operation(inner):
    return st.one_of(
        joined("({} {} {})", inner, st.sampled_from("+-"), inner),
        joined("min({}, {})", inner, inner),
        joined("{} {} {}", inner, st.sampled_from("*/"), st.sampled_from(["2.0", "0.5", "-3.0"])),
    )


FORMULAS = st.recursive(ATOMS, any_operation, max_leaves=8)


def by_python(text, k):
    try:
        return float(eval(text, PYTHON, {"k": float(k)}))
    except (ArithmeticError, ValueError):
        return None


def by_tree(tree, k):
    try:
        return float(*formula.evaluate(tree, [k]))
    except (ArithmeticError, ValueError):
        return None


@seeded
@given(FORMULAS)
def test_a_formula_means_what_it_means_in_python(text):
    tree, _, _ = formula.parse(text)
    expected = [by_python(text, k) for k in LENGTHS]
    assert [by_tree(tree, k) for k in LENGTHS] == expected
    assert [by_tree(formula.canonical(tree), k) for k in LENGTHS] == expected
    in_core = _core.evaluate(tree, LENGTHS.start, LENGTHS.stop)
    assert in_core is None or list(memoryview(in_core).cast("d")) == expected


@seeded
@given(st.recursive(ATOMS, affine_operation, max_leaves=8))
def test_the_affine_pieces_of_a_formula_cost_what_it_does(text):
    expected = [by_python(text, k) for k in LENGTHS]
    assert list(costs.from_formula(text).series(LENGTHS)) == pytest.approx(expected, abs=1e-9)


@seeded
@given(st.text("kij0123456789.e+-*/%^()<=>, lnmifs\u2212\u00b2\x00", max_size=25) | st.text(max_size=8))
def test_any_text_is_a_cost_or_a_clear_error(text):
    try:
        values = costs.from_formula(text).tabulate(5)[0]
    except AlignError as error:
        assert str(error).startswith("gap formula") and str(error).isprintable()
    else:
        assert all(0 <= value < math.inf for value in values)


@st.composite
def matrix_files(draw):
    """Return a matrix's scores, and its text in one of the layouts in which people save one."""
    letters = draw(st.lists(st.sampled_from(LETTERS), min_size=2, max_size=6, unique=True))
    shape = draw(st.sampled_from(["square", "lower", "upper"]))
    scores = {x: {y: Fraction(draw(st.integers(-2000, 2000)), 100) for y in letters} for x in letters}
    if shape != "square":
        scores = {x: {y: scores[min(x, y)][max(x, y)] for y in letters} for x in letters}
    separator, mark = draw(st.sampled_from([(" ", "."), ("\t", "."), (",", "."), (";", ","), ("\t", ",")]))
    case, minus = draw(st.sampled_from([str.upper, str.lower])), draw(st.sampled_from("-\u2212"))
    rows = [["", *letters]]
    for n, x in enumerate(letters):
        columns = {"square": letters, "lower": letters[: n + 1], "upper": letters[n:]}[shape]
        rows.append([x, *(f"{float(scores[x][y]):g}".replace(".", mark).replace("-", minus) for y in columns)])
    lines = [*draw(st.sampled_from([[], ["# a comment"], [""]])), *(case(separator.join(row)) for row in rows)]
    return scores, draw(st.sampled_from(["\n", "\r\n"])).join(lines)


@seeded
@given(matrix_files(), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_a_matrix_file_gives_back_the_scores_that_were_written(tmp_path_factory, saved, encoding):
    scores, text = saved
    path = tmp_path_factory.getbasetemp() / "generated.mat"
    path.write_bytes(text.encode(encoding))
    assert matrix.load(path).scores == scores


def test_a_triangle_may_start_with_the_stop_and_a_decimal_comma(tmp_path):
    path = tmp_path / "triangle.mat"
    path.write_text(";*;A;C\n*;0,5\nA;0;1\nC;0;-1;1\n")
    assert matrix.load(path).scores["*"] == {"*": Fraction(1, 2), "A": 0, "C": 0}
