"""Descriptions, coverage and overall identity; and the choice of TSV's columns."""

import random
import re
import shutil
import subprocess

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from conftest import EXAMPLES

from aligncli import align

GLOBINS = EXAMPLES / "hba_human.fa", EXAMPLES / "hbb_human.fa"


def test_a_description_is_the_header_after_the_id(objects):
    found = objects(*GLOBINS)[0]
    assert (found["a_description"], found["b_description"]) == ("Hemoglobin subunit alpha", "Hemoglobin subunit beta")
    result = align(SeqRecord(Seq("AACG"), "x"), SeqRecord(Seq("CGTT"), "y", description="y a read"), strand="minus")
    assert (result.a_description, result.b_description, align("A", "A").a_description) == ("", "a read", "")


@pytest.mark.parametrize(
    ("a", "b", "options", "expected"),
    [
        ("GATTACA", "GATACA", {}, (100, 100, 85.71)),
        ("CCGATTACA", "GATTACA", {"mode": "fit"}, (77.78, 100, 77.78)),
        ("CCGATTACA", "GGGGTGTAATC", {"mode": "semiglobal", "strand": "both"}, (77.78, 63.64, 53.85)),
        ("CCGATTACA", "TTGATTACAGGG", {"mode": "local"}, (77.78, 58.33, 100)),  # a flank is no overhang
        ("AAAA", "CCC", {"mode": "local"}, (0, 0, 0)),
        ("AAAA", "CCC", {"mode": "semiglobal"}, (0, 0, 0)),
        ("", "ACG", {}, (0, 100, 0)),
        ("", "", {}, (0, 0, 0)),
    ],
)
def test_the_per_cents(a, b, options, expected):
    result, names = align(a, b, **options), ("a_coverage", "b_coverage", "overall_identity")
    assert tuple(getattr(result, name) for name in names) == tuple(map(result.to_dict().get, names)) == expected


@pytest.mark.parametrize("program", ["needle", "water"])
def test_overall_identity_is_the_figure_that_emboss_prints(program, objects):
    if not shutil.which(program):
        pytest.skip("needs EMBOSS")
    rng = random.Random(5)
    for _ in range(8):
        gene = "".join(rng.choices("ACGT", k=120))
        a, b = gene[rng.randrange(30) : rng.randrange(90, 120)], gene[rng.randrange(30) : 55] + "A" + gene[60:105]
        call = [program, f"asis:{a}", f"asis:{b}", "-auto", "-stdout"]
        report = subprocess.run(call, capture_output=True, text=True, check=True).stdout
        same, columns = map(int, re.search(r"Identity: +(\d+)/(\d+)", report).groups())
        assert objects("-s", a, b, "--preset", program)[0]["overall_identity"] == round(100 * same / columns, 2)


def test_every_field_but_a_list_can_be_a_column(output, objects):
    arguments = [*GLOBINS, "--preset", "needle", "--count"]
    expected = {name: value for name, value in reversed(objects(*arguments)[0].items()) if not isinstance(value, list)}
    header, row = (
        line.split("\t") for line in output(*arguments, "-f", "tsv", "--fields", ",".join(expected)).splitlines()
    )
    assert header == list(expected)
    assert [
        type(value)(cell) if isinstance(value, str) else float(cell)
        for cell, value in zip(row, expected.values(), strict=True)
    ] == list(expected.values())


def test_per_cents_have_two_decimals(output):
    fields = "identity,overall_identity,a_coverage,b_coverage"
    text = output("-s", "CCGATTACAG", "GATTA", "--mode=fit", "-f", "tsv", "--fields", fields, "--no-header")
    assert text == "100.00\t50.00\t50.00\t100.00\n"


def test_a_description_stays_text_in_its_cell(output, tmp_path):
    (tmp_path / "a.fa").write_text(">x =SUM(A1)\tsecond \x1b[1m\nACGT\n>y\nAGT\n")
    text = output(tmp_path / "a.fa", "-f", "tsv", "--fields", "a_description,b_description,score", "--no-header")
    first, second, score = text.rstrip("\n").split("\t")
    assert first.startswith("'=SUM(A1)") and first.isprintable() and (second, score) == ("", "-1")


def test_the_columns_of_the_other_commands(output):
    priced = output("score", "-f", "tsv", "--fields", "score,optimum,shortfall", "-s", "--", "ACGT-", "-ACGT")
    assert priced == "score\toptimum\tshortfall\n-44\t20\t64\n"
    compared = output("compare", "-s", "ACGT", "AGT", "--gap=k", "--gap=2k", "-f", "tsv", "--fields", "gap,score")
    assert compared == "gap\tscore\nk\t14\n2k\t13\n"
    assert (
        output("-s", "ACGT", "AGT", "--score-only", "-f", "tsv", "--fields", "score,mode")
        == "score\tmode\n-1\tglobal\n"
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-f", "tsv", "--fields", "a_id,scroe"], "Did you mean 'score'"),
        (["-f", "tsv", "--fields", "column_scores"], "column_scores"),
        (["-f", "tsv", "--fields", ""], "--fields"),
        (["-f", "tsv", "--fields", "count"], "--count"),
        (["-f", "tsv", "--fields", "optimum"], "optimum"),
        (["-f", "tsv", "--fields", "cigar", "--score-only"], "--score-only"),
        (["-f", "sam", "--fields", "score"], "tsv"),
    ],
)
def test_fields_that_cannot_be_given(options, cause, error, command):
    assert cause in error("-s", "ACGT", "AGT", *options, status=2)
    assert command("-s", "ACGT", "AGT", *options).out == ""


@pytest.mark.parametrize("name", [[], ["score"], ["compare"]])
def test_the_short_options(name, output, error):
    pair = [*name, "-s", "ACGT", "AGGT"]
    assert output(*pair, "-f", "tsv", "-t", "2") == output(*pair, "--format", "tsv")
    assert "--threads" in error(*pair, "-t", "0", status=2)
