"""--count, --all and --table."""

import math
import random
import re
from decimal import Decimal

import pytest
from conftest import shared
from oracles import COSTS, brute_force, random_pair, random_setup

from aligncli import Aligner, align
from aligncli.numbers import in_full


@pytest.mark.slow_after(engine=1)
@pytest.mark.parametrize("engine", ["auto", "reference", "pruned", "wsb"])
def test_count_and_all_equal_brute_force(engine, objects):
    rng = random.Random(engine)
    for _ in range(250):
        setup = random_setup(rng, COSTS)
        a, b = random_pair(rng, setup, range(5 if setup.local else 6))
        results = objects("-s", a, b, *setup.arguments, "--all", "--count", "--limit", 9999, "--engine", engine)
        found = [tuple(result[key] for key in ("a_start", "b_start", "a_aligned", "b_aligned")) for result in results]
        assert found == brute_force(a, b, setup)[1], (a, b, setup)
        assert {result["count"] for result in results} == {len(found)}, (a, b, setup)


@pytest.mark.slow
@pytest.mark.core
def test_counts_in_a_band_equal_those_of_the_whole_table(objects):
    rng = random.Random(1)
    for lengths, oracle in [([20, 30], "reference")] * 100 + [([150, 300], "wsb")] * 100:
        setup = random_setup(rng, COSTS)
        arguments = ("-s", *random_pair(rng, setup, lengths), *setup.arguments, "--count", "--score-only")
        counts = {objects(*arguments, "--engine", engine)[0]["count"] for engine in ("auto", "pruned", oracle)}
        assert len(counts) == 1, arguments


def test_rounding_does_not_break_a_true_tie(objects):
    """A gap of 6 costs as much as gaps of 3, 2 and 1. Those of 4 and 5 are priced out."""
    cost = "ln(k) + (99 if 4 <= k <= 5 else 0)"
    results = objects("-s", "AAAAAAAA", "AA", "--gap", cost, "--match", 9, "--all", "--count")
    assert {"6D2=", "3D1=2D1=1D"} <= {result["cigar"] for result in results}
    assert results[0]["count"] == len(results) == 3 + 6


@pytest.mark.core
def test_a_count_of_any_size_is_printed_in_full(output):
    assert in_full(10**7000) == "1" + "0" * 7000
    text = output("-s", "A" * 3000, "A" * 1500, "--gap", "linear", "--count", "--score-only", "--format", "tsv")
    assert Decimal(text.split()[-1]) == math.comb(3000, 1500)


def test_all_is_lazy_and_says_when_it_cut(command):
    status, out, err = command("-s", "A" * 400, "A" * 200, "--gap", "linear", "--all", "--limit", 7, "--format", "tsv")
    assert (status, len(set(out.splitlines()))) == (0, 1 + 7) and "cut at 7" in err
    assert command("-s", "AA", "A", "--all", "--limit", 2).err == ""


def test_counting_the_mitochondria(objects):
    genomes = [shared(f"sequences/mt_{name}.fa") for name in ("human", "orang")]
    counts = [objects(*order, "--count", "--score-only")[0]["count"] for order in (genomes, genomes[::-1])]
    assert counts[0] == counts[1] > 10**6


@pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")
def test_each_cell_of_best_is_the_optimum_of_two_prefixes():
    rng = random.Random(1)
    for _ in range(40):
        setup = random_setup(rng, COSTS)._replace(local=False, free=())
        options = setup.options | rng.choice([{}, {"split_gaps": True}, {"letter_costs": "A=1,C=0.5"}])
        a, b = random_pair(rng, setup, range(6))
        for i, row in enumerate(Aligner(**options).tables(a, b)["best"]):
            assert row == pytest.approx([align(a[:i], b[:j], **options).score for j in range(len(b) + 1)], abs=1e-6)


def test_the_marked_cells_are_those_of_the_optimal_alignments(output):
    text = output("-s", "VINTNER", "WRITERS", "--preset", "edit", "--table")
    rows = [row[3:] for row in text.split("best (D; V)\n")[1].splitlines()[2:10]]
    marked = [[j for j, cell in enumerate(re.findall(r"\d\*?", row)) if "*" in cell] for row in rows]
    assert marked == [[0, 1], [1, 2], [2, 3], [3], [4], [4], [5], [6, 7]]
    assert "delete" not in text and "↖↑← 7" in text


def test_tables_can_be_printed_in_every_mode_and_model(output):
    rng = random.Random(2)
    for _ in range(100):
        setup = random_setup(rng, COSTS)
        text = output("-s", *random_pair(rng, setup, range(9)), *setup.arguments, "--table")
        assert "*" in text.split("best (D; V)")[1].split("is on an optimal path")[0][:-2]
        assert max(map(len, text.splitlines())) <= 80


def test_a_large_table_is_refused_with_a_pointer_to_html(error):
    assert "--format html" in error("-s", "A" * 41, "A", "--table")
