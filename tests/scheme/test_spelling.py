"""Two spellings of one cost give the engines one cost, and each is printed as it was typed."""

import math

import pytest

from aligncli import align
from aligncli.scheme.builder import SchemeBuilder
from aligncli.scheme.gaps import costs
from aligncli.scheme.options import Scoring

A, B = "TTGATTACAGGCATCGGAAT", "GATTCAGGGCATC"


def scheme_of(**options):
    return SchemeBuilder(Scoring(**options)).scheme("dna")


def root(length):
    return 5 + math.sqrt(length)


SAME = [
    ({"deletion": "12 + 4k"}, {}),
    ({"insertion": "4*(k + 3)"}, {}),
    ({"end_gap": "16 + 4(k - 1)"}, {}),
    ({"deletion": "12+4k", "insertion": "4k+12", "end_gap": {"a-start": "12 + 4n"}}, {}),
    ({"deletion": "3 + k", "insertion": "k + 3"}, {"open": 3, "extend": 1}),
    ({"deletion": "3 + k", "insertion": "k + 3", "end_gap": "3 + k", "gap": "9 + i"}, {"gap": "3 + k"}),
    ({"gap": "log", "deletion": "ln(k) * 3 + 12"}, {"gap": "log"}),
    ({"gap": "min(4 + 2k, 9 + k)", "insertion": "min(9 + k, 4 + 2k)"}, {"gap": "min(4 + 2k, 9 + k)"}),
    ({"open": 10, "extend": 0.5, "convention": "emboss", "deletion": "9.5 + k/2"}, {"gap": "9.5 + 0.5k"}),
    ({"deletion": root, "insertion": root}, {"gap": root}),
    ({"letter_costs": "A=0"}, {}),
]


@pytest.mark.parametrize(("spelled", "simple"), SAME)
def test_a_redundant_option_leaves_the_compiled_costs_as_they_are(spelled, simple):
    scheme, expected = scheme_of(**spelled), scheme_of(**simple)
    assert scheme.positional is None and scheme.is_plain and scheme.gap.same_as(expected.gap)
    found, wanted = scheme.integers(100), expected.integers(100)
    assert (found.unit, found.pieces, found.gaps, found.matrix) == (
        wanted.unit,
        wanted.pieces,
        wanted.gaps,
        wanted.matrix,
    )
    result, plain = align(A, B, **spelled), align(A, B, **simple)
    for name in ("score", "cigar", "column_scores", "engine"):
        assert getattr(result, name) == getattr(plain, name)


@pytest.mark.parametrize(
    "options",
    [
        {"deletion": "12 + 5k"},
        {"end_gap": {"b-end": "k"}},
        {"gap": "log", "insertion": "12 + 3 log2(k)"},
        {"gap": "k - 1 / k", "insertion": "k - k / 1"},
        {"deletion": "12 + 4k + i", "insertion": "12 + 4k + i"},
        {"gap": "3 + k + i", "insertion": "3 + k + j"},
        {"gap": root, "deletion": lambda k: 5 + k},
        {"intron": "12 + 4k"},
        {"letter_costs": "A=1"},
    ],
)
def test_a_cost_that_differs_is_kept(options):
    assert not scheme_of(**options).is_plain


def test_an_end_is_compared_with_the_cost_of_its_own_side():
    assert list(scheme_of(deletion="k", end_gap="k").positional.ends) == ["b-start", "b-end"]


def test_the_options_are_printed_as_they_were_typed():
    result = align(A, B, deletion="3 + k", insertion="k+3", end_gap={"a-end": "3+k"})
    found = result.to_dict()
    assert [found[name] for name in ("gap", "deletion", "insertion")] == ["12 + 4k", "3 + k", "k+3"]
    assert found["end_gap"] == {"a-end": "3+k"}
    assert result.format("tsv", fields="deletion,insertion", no_header=True) == "3 + k\tk+3\n"
    assert all(words in str(result) for words in ("gap costs by side", "k+3", "3+k at a-end"))


def test_the_command_prints_a_redundant_option(objects):
    (found,) = objects("-s", A, B, "--deletion", "4k + 12")
    assert (found["gap"], found["deletion"]) == ("12 + 4k", "4k + 12")


def test_a_varied_scheme_shares_its_integers_only_while_its_costs_stay():
    scheme = scheme_of()
    compiled = scheme.integers(100)
    assert scheme.varied(strand="minus").integers(100) is compiled
    assert scheme.varied(gap=costs.read("1 + 2k")).integers(100).pieces == ((1, 2),)
    assert scheme.varied(wildcards="A").integers(100).matrix[0][0] == 0 != compiled.matrix[0][0]
