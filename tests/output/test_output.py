"""The pretty view, and the tsv, json and fasta formats."""

import json
import random
import re

import pytest
from conftest import EXAMPLES
from oracles import COSTS, random_pair, random_setup

GLOBINS = (EXAMPLES / "hba_human.fa", EXAMPLES / "hbb_human.fa")
OVERHANGING = ("-s", "TTTTgatuaca", "GATTCACC", "--mode", "semiglobal", "--match", 2, "--mismatch", -3)


def test_the_layout_of_a_block(output):
    assert output("-s", "GAATTCCGTTA", "GAATCGA", "--distance", "--open", 2, "--mismatch", 2).endswith(
        "a     1  G A A T T C C G T T A  11\n"
        "         | | | |     | |     |\n"
        "b     1  G A A T - - C G - - A   7\n"
        "cost     0 0 0 0 3 1 0 0 3 1 0  = 8\n"
    )


def test_the_header_states_scheme_counts_and_overhangs(output):
    text = output(*OVERHANGING, "--width", 100)
    assert "g(k) = 2 + k" in text and "1 gap of 1 letter\n" in text
    assert "4 letters at the start of A, 2 letters at the end of B" in text


def test_the_cost_row_sums_to_the_score_and_fits_the_width(output):
    rng = random.Random(1)
    for _ in range(150):
        setup, width = random_setup(rng, COSTS), rng.choice([50, 80, 133])
        a, b = random_pair(rng, setup, [5, 40, 120])
        text = output("-s", a, b, *setup.arguments, "--width", width)
        assert max(map(len, text.splitlines())) <= width
        costs, _, total = " ".join(re.findall(r"^score(.*)", text, re.MULTILINE)).partition("=")
        score = float(re.search(r"Score +(\S+)", text)[1])
        assert sum(map(float, costs.split())) == pytest.approx(float(total or 0), abs=1e-9)
        assert abs(float(total or 0) - score) < 0.00501 and not re.search(r"\.\d{3}", costs)


def test_long_gaps_are_folded(output):
    text = output(EXAMPLES / "fau_gene.fa", EXAMPLES / "fau_mrna.fa", "--mode", "fit", "--gap", "log", "--no-costs")
    assert "[229 more]" in text and "score" not in text


def test_colour_adds_nothing_but_colour(output):
    plain, coloured = output(*GLOBINS), output(*GLOBINS, "--color", "always")
    assert "\x1b" not in plain and coloured != plain
    assert re.sub(r"\x1b\[[\d;]*m", "", coloured) == plain


def test_tsv(output):
    header, line = output(*OVERHANGING, "--format", "tsv").splitlines()
    assert header.replace("\t", " ") == (
        "a_id b_id score length identities mismatches gap_opens gap_columns identity "
        "a_start a_end a_length b_start b_end b_length strand cigar"
    )
    assert line.replace("\t", " ") == "a b 9 7 6 0 1 1 85.71 5 11 11 1 6 8 + 4=1D2="
    assert output(*OVERHANGING, "--format", "tsv", "--score-only") == "a_id\tb_id\tscore\na\tb\t9\n"
    assert output(*OVERHANGING, "--format", "tsv", "--no-header") == line + "\n"


def test_json_keeps_letters_as_typed_and_leaves_overhangs_out(output):
    result = json.loads(output(*OVERHANGING, "--format", "json"))
    assert (result["a_aligned"], result["b_aligned"]) == ("gatuaca", "GATT-CA")
    assert (result["column_scores"], result["similarities"]) == ([2, 2, 2, 2, -3, 2, 2], 6)
    assert (result["mode"], result["objective"]) == ("semiglobal", "similarity")


def test_minus_strand_positions_refer_to_the_sequence_as_given(output):
    arguments = ("-s", "CCGATTACAGG", "AAAATGTAATCT", "--mode", "local", "--strand", "both")
    result = json.loads(output(*arguments, "--format", "json"))
    assert [result[field] for field in ("strand", "b_start", "b_end", "b_aligned")] == ["-", 5, 11, "GATTACA"]
    assert re.search(r"^b +11  GATTACA +5$", output(*arguments, "--no-costs"), re.MULTILINE)


@pytest.mark.parametrize(
    ("arguments", "rows"),
    [
        (OVERHANGING, ["TTTTgatuaca--", "----GATT-CACC"]),
        (("-s", "TTGACCGTT", "AAGACCGAA", "--mode", "local"), ["GACCG", "GACCG"]),
        (("-s", "AAA", "CC", "--mode", "semiglobal"), ["--AAA", "CC---"]),
        (("-s", "AAA", "", "--mode", "fit"), ["AAA", "---"]),
    ],
)
def test_fasta_has_overhangs_but_no_flanks(arguments, rows, output):
    assert output(*arguments, "--format", "fasta") == ">a\n{}\n>b\n{}\n".format(*rows)


@pytest.mark.parametrize("options", [[], ["--score-only"], ["score"], ["compare"]])
@pytest.mark.parametrize(
    ("ids", "prefix"),
    [
        (["=1", "=A(1)"], "'"),
        (["+1+1", "-A1"], "'"),
        (["@read", '"a(1)'], "'"),
        (["-1.5e3", "+2"], ""),
        (["a=(b)", "sp|P1|X"], ""),
    ],
)
def test_a_spreadsheet_runs_no_id(options, ids, prefix, command, objects, tmp_path):
    (tmp_path / "pair.fa").write_text("".join(f">{name}\nACGT\n" for name in ids))
    _, out, err = command(*options, tmp_path / "pair.fa", "--format=tsv", "--no-header")
    assert {tuple(line.split("\t")[:2]) for line in out.splitlines()} == {tuple(prefix + name for name in ids)}
    assert err == ""
    assert [objects(*options, tmp_path / "pair.fa")[0][field] for field in ("a_id", "b_id")] == ids


def test_a_row_keeps_its_leading_gap_unless_it_is_text(output):
    assert output("-s", "GACGT", "ACGT", "--fields=b_aligned", "--no-header") == "-ACGT\n"
    assert output("-s", "=1+1", "=1+1", "--alphabet=text", "--fields=b_aligned", "--no-header") == "'=1+1\n"


def test_a_spreadsheet_runs_no_gap_formula(output):
    assert output("compare", "-s", "AC", "A", "--gap=k", "--gap=-1+3*sqrt(k)", "--format=tsv").count("\t'-1") == 1
