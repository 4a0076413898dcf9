"""align score, compare, gap and matrix."""

import math
import random
import re

import pytest
from Bio.Align import substitution_matrices
from conftest import EXAMPLES, shared
from oracles import COSTS, random_pair, random_setup

from aligncli.scheme.matrices.matrix import load
from aligncli.scheme.matrices.statistics import statistics

ROWS = ("score", "-s", "MYL--V", "M-ACVV", "--matrix", "VT160")


def test_score_gives_any_result_its_own_score(objects, output, tmp_path):
    rng = random.Random(1)
    for _ in range(200):
        setup = random_setup(rng, COSTS)
        extra = rng.choice([[], ["--split-gaps"], ["--letter-costs=A=1,C=0.5"] * (not setup.local and not setup.free)])
        options = [*setup.arguments, *extra, "--alphabet", "protein" if setup.matrix == "BLOSUM62" else "dna"]
        pair = ("-s", *random_pair(rng, setup, [0, 3, 20, 70]))
        output(*pair, *options, "--format", "fasta", "-o", tmp_path / "rows.fa")
        (result,), (priced,) = objects(*pair, *options), objects("score", tmp_path / "rows.fa", *options)
        fields = ("score", "cigar", "column_scores")
        assert [priced[key] for key in fields] == [result[key] for key in fields], (pair, options)
        assert priced["shortfall"] == 0


def test_score_prices_rows_under_each_model(objects, output):
    models = ("--gap", "affine", "--gap", "linear", "--gap", "5", "--open", 12, "--extend", 3)
    assert [(each["gap"], each["score"], each["shortfall"]) for each in objects(*ROWS, *models)] == [
        ("12 + 3k", -25, 21),
        ("3k", -1, 9),
        ("5", -2, 8),
    ]
    text = output(*ROWS, *models)
    assert re.findall(r"^score \d .* = (\S+)", text, re.MULTILINE) == ["-25", "-1", "-2"]
    assert "2 matches, 1 mismatch, 2 gaps of 3 letters in all" in text and "21 from the optimum of -4" in text


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (("score", "-s", "AC-T", "ACT"), 1, "4 and 3 columns"),
        (("score", "-s", "AC-T", "AC-T"), 1, "column 3"),
        ((*ROWS, "--gap", "linear", "--gap", "2k", "--open", 1), 2, "--open is not used"),
        (("gap", "5 - k"), 1, "at length 6"),
        (("matrix", "show", "PAM25"), 2, "PAM250"),
        (("matrix", "build", EXAMPLES / "lectures" / "gotoh.fa"), 1, "not aligned"),
        (("matrix", "build", EXAMPLES / "lectures" / "vt160_aligned.fa", "--pseudocount", 0), 1, "--pseudocount"),
    ],
)
def test_mistakes(arguments, status, words, error):
    assert words in error(*arguments, status=status)


def test_a_file_may_be_named_as_a_subcommand(objects, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "score").write_text(">x\nACGT\n")
    assert objects("./score", "score")[0]["score"] == 20


def test_compare_prices_each_optimum_under_the_others(objects):
    pair = (EXAMPLES / "fau_gene.fa", EXAMPLES / "fau_mrna.fa")
    results = objects("compare", *pair)
    assert [each["gap"] for each in results] == ["4k", "12", "12 + 4k", "12 + 3 ln(k)"]
    for index, result in enumerate(results):
        assert result["score"] == objects(*pair, "--gap", result["gap"])[0]["score"]
        assert result["score"] == max(other["priced_under"][index]["score"] for other in results)
        rows = (
            "score",
            "--gap",
            "log",
            "-s",
            result["a_aligned"].replace("-", "."),
            result["b_aligned"].replace("-", "."),
        )
        assert objects(*rows)[0]["score"] == result["priced_under"][3]["score"]


def test_compare_names_the_places_that_differ(objects, output):
    pair = ("compare", "-s", "GGGGACTTCAGGGG", "GGGGATAGGGG", "--match", 1, "--mismatch", -1)
    assert objects(*pair, "--gap", "k", "--gap", "9 + k")[0]["differences"] == [
        {"a_start": 8, "a_end": 9, "b_start": 6, "b_end": 6}
    ]
    assert "nowhere" in output(*pair, "--gap", "8 + k", "--gap", "9 + k")


@pytest.mark.parametrize(
    ("model", "kind", "split", "engine"),
    [
        ("linear", "linear", None, "gotoh"),
        ("constant", "constant", None, "gotoh"),
        ("4k - 3", "affine", [1, 1], "gotoh"),
        ("min(4+2*k, 24+k)", "piecewise affine", None, "gotoh"),
        ("log", "concave", None, "candidates"),
        ("ln(k)", "concave", [1, 1], "candidates"),
        ("12 + k + k^2/50", "convex", [18, 17], "wsb"),
        ("10 + k + (0 if k % 3 == 0 else 20)", "arbitrary", None, "wsb"),
    ],
)
def test_gap_classifies_a_cost(model, kind, split, engine, objects, output):
    (found,) = objects("gap", model)
    assert (found["class"], found["engine"], found["subadditive"]) == (kind, engine, not split)
    assert sorted(found["counter_example"] or []) == sorted(split or [])
    assert output("gap", model, "--length", 3).count("█\n") >= 1


def test_statistics_of_blosum62_are_those_that_blast_reports():
    expected, bits_per_unit, entropy = statistics(load("BLOSUM62"), "protein")
    assert expected < 0
    assert (round(bits_per_unit * math.log(2), 3), round(entropy * math.log(2), 3)) == (0.318, 0.401)


def test_matrix_list_and_show(output, tmp_path):
    assert {"VT160", "NUC.4.4", "EBLOSUM62"} <= set(output("matrix", "list").split())
    assert "\x1b[38;5;231;48;5;160m 11" in output("matrix", "show", "blosum62", "--color", "always")
    (tmp_path / "costs").write_text("A C G T\nA 0 1 1 1\nC 1 0 1 1\nG 1 1 0 1\nT 1 1 1 0\n")
    assert re.search("Entropy +not defined", output("matrix", "show", tmp_path / "costs"))


def test_local_mode_warns_of_an_expected_score_that_is_not_negative(command):
    local = ("-s", "ACGT", "ACT", "--mode", "local", "--mismatch", -1)
    assert "expected score" in command(*local, "--match", 3).err
    assert command(*local, "--match", 2.9).err == ""


def test_matrix_build_by_hand(output, tmp_path):
    """With the twins clustered, the pairs are AA, CC, GG, TT and AC, and 16 pseudocounts make 21."""
    (tmp_path / "rows.fa").write_text(">1\nACGTA-\n>twin\nACGTA-\n>2\nACGTCN\n")
    output(
        "matrix", "build", tmp_path / "rows.fa", "--cluster", 90, "--scale", 1, "--decimals", 4, "-o", tmp_path / "m"
    )
    built, share = substitution_matrices.read(str(tmp_path / "m")), {"A": 5.5 / 21, "G": 5 / 21}
    assert built["A", "C"] == pytest.approx(math.log2(1.5 / 21 / share["A"] ** 2), abs=1e-4)
    assert built["G", "G"] == pytest.approx(math.log2(2 / 21 / share["G"] ** 2), abs=1e-4)


def test_matrix_build_on_a_pfam_family(output, objects, tmp_path):
    from Bio import AlignIO

    family = AlignIO.read(shared("sequences/fn3.sto"), "stockholm")
    tables = set()
    for form in ("stockholm", "clustal", "fasta"):
        AlignIO.write(family, tmp_path / form, form)
        output("matrix", "build", tmp_path / form, "--cluster", 40, "-o", tmp_path / "fn3.mat")
        tables.add((tmp_path / "fn3.mat").read_text().partition("\n")[2])
    built = substitution_matrices.read(str(tmp_path / "fn3.mat"))
    assert len(tables) == 1 and built["W", "W"] > built["I", "V"] > 0 > built["W", "D"]
    assert objects("-s", "WI", "WV", "--matrix", tmp_path / "fn3.mat")[0]["score"] == built["W", "W"] + built["I", "V"]
