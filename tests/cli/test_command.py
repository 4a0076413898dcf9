"""The main command's options, errors and behaviour in a pipe."""

import gzip
import json
import re
import shlex
import subprocess
import sys

import pytest
from conftest import EXAMPLES, process

import aligncli
from aligncli.output import FORMATS
from aligncli.scheme.presets import PRESETS

HBA, HBB = EXAMPLES / "hba_human.fa", EXAMPLES / "hbb_human.fa"
PAIR = ("-s", "GATTACAGGC", "GATCAGC")
PROTEINS = ("-s", "MKVLWAAL", "MKVWAL")


@pytest.mark.parametrize(
    ("arguments", "gap", "matrix"),
    [
        (PROTEINS, "11 + k", "BLOSUM62"),
        ((*PROTEINS, "--gap", "linear", "--matrix", "epam250"), "4k", "PAM250"),
        (PAIR, "12 + 4k", "NUC.4.4"),
        ((*PAIR, "--gap", "constant", "--matrix", "EDNAFULL"), "12", "NUC.4.4"),
        ((*PAIR, "--gap", "convex"), "12 + 3 ln(k)", "NUC.4.4"),
        ((*PAIR, "--open", -5), "5 + 4k", "NUC.4.4"),
        ((*PAIR, "--alphabet", "protein"), "11 + k", "BLOSUM62"),
        ((*PAIR, "--match", 2), "2 + k", "match 2, mismatch -1"),
        ((*PAIR, "--distance"), "k", "match 0, mismatch 1"),
        ((*PAIR, "--preset", "needle", "--open", 8), "8 + 0.5(k - 1)", "NUC.4.4"),
        ((*PAIR, "--preset", "needle", "--gap", "log"), "12 + 3 ln(k)", "NUC.4.4"),
        ((*PAIR, "--preset", "blastn"), "5 + 2k", "match 2, mismatch -3"),
        ((*PROTEINS, "--preset", "blastp"), "11 + k", "BLOSUM62"),
    ],
)
def test_defaults_and_presets(arguments, gap, matrix, output):
    result = json.loads(output(*arguments, "--format", "json"))
    assert (result["gap"], result["matrix"]) == (gap, matrix)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ((HBA, EXAMPLES / "hbb_humna.fa"), 1, ["no such file", "hbb_human.fa'?"]),
        (("GATTACA", "GATACA"), 1, ["--strings"]),
        ((EXAMPLES, HBB), 1, ["is a directory"]),
        ((HBA,), 1, ["only one record"]),
        (("-s", "GAT%ACA", "GAT"), 1, ["'a'", "position 4", "'%'"]),
        ((HBA, EXAMPLES / "fau_mrna.fa", "--preset", "blastp"), 1, ["X65923.1", "--translate b"]),
        ((*PAIR, "--gap", "2 + lnn(k)"), 2, ["character 5", "Did you mean 'ln'?"]),
        ((*PAIR, "--gap", "afine"), 2, ["Did you mean 'affine'?"]),
        ((*PAIR, "--gap", "__import__('os')"), 2, ["unknown name"]),
        ((*PAIR, "--gap", "arbitrary"), 2, ["formula", "--gap"]),
        ((*PAIR, "--gap", "5 - k"), 1, ["negative", "length 6"]),
        ((*PAIR, "--gap", "1 + 1/abs(k - 3)"), 1, ["undefined", "length 3"]),
        ((*PAIR, "--matrix", "BLOSUM26"), 2, ["Did you mean 'BLOSUM62'?"]),
        ((*PAIR, "--gap", "linear", "--open", 3), 2, ["--open is not used"]),
        ((*PAIR, "--gap", "log", "--convention", "emboss"), 2, ["--convention"]),
        ((*PAIR, "--gap", "log", "--gap", "linear"), 2, ["align compare"]),
        ((*PAIR, "--mode", "local", "--distance"), 2, ["empty alignment"]),
        ((*PAIR, "--mode", "fit", "--free-ends", "a-end"), 2, ["--free-ends"]),
        ((*PAIR, "--mode", "fit", "--letter-costs", "A=1"), 2, ["global"]),
        ((*PAIR, "--open", "1,5"), 2, ["with a point"]),
        ((*PAIR, "--format", "jsn"), 2, ["Did you mean 'json'?"]),
        ((*PAIR, "--opne", 3), 2, ["--open"]),
        ((*PAIR, "--threads", 0), 2, ["--threads"]),
        ((*PROTEINS, "--strand", "both"), 2, ["nucleotides"]),
        (("-s", "ACGT"), 2, ["two sequences"]),
        (("-", "-"), 2, ["standard input"]),
    ],
)
def test_a_mistake_gets_one_clear_line(arguments, status, words, error):
    line = error(*arguments, status=status)
    assert [word for word in words if word not in line] == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((*PAIR, "--mismatch", 3), "--mismatch -3"),
        ((*PAIR, "--gap", "1 + k^2"), "--split-gaps"),
        ((*PAIR, "--convention", "emboss", "--open", 1, "--extend", 4), "not subadditive"),
        (("-s", "GA-TT.A", "G--ATTA"), "dropped"),
        (("-s", "MKUOW", "MKUJW"), "scored as X"),
        (("-s", "MKXBW", "MKXW", "--matrix", "VT160"), "score 0"),
    ],
)
def test_a_doubt_gets_one_warning(arguments, words, command):
    status, _, err = command(*arguments)
    assert (status, err.count("\n")) == (0, 1)
    assert err.startswith("align: warning: ") and words in err


def test_help_and_version(output):
    assert "Letter pairs:" in output("--help") and "Examples:" in output("--help")
    assert output("--version") == f"align {aligncli.__version__}\n"


def test_the_short_help_fits_a_screen(output, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    lines = output("-h").splitlines()
    assert output() == output("-h") and len(lines) <= 40 and max(map(len, lines)) <= 80
    assert sum(line.startswith("  align ") for line in lines) == 3 and "--gap MODEL" in output("-h")


def test_the_options_that_a_preset_is_said_to_set_give_its_result(output):
    lines = output("presets").splitlines()
    assert [line.split(":")[0] for line in lines[::2]] == list(PRESETS)
    for name, options in zip(PRESETS, lines[1::2], strict=True):
        if name in ("assembly", "sanger"):  # these do more than options can
            continue
        pair = ("hba_human.fa", "hbb_human.fa") if name in ("blastp", "accurate") else ("fau_gene.fa", "fau_mrna.fa")
        pair = ("fau_gene.fa", "fau_protein.fa") if name == "protein2genome" else pair
        given = *(EXAMPLES / each for each in pair), "--format=tsv"
        assert output(*given, *shlex.split(options)) == output(*given, "--preset", name)


@pytest.mark.parametrize("read", ["GATTACA", "CTCCGAT", "CCGATTA"])
def test_an_overhang_on_a_circle_is_at_no_start_or_end(read, output):
    assert "Overhang  6 letters of the circle A\n" in output("-s", "CCGATTACAGGCT", read, "--mode=fit", "--circular")


@pytest.mark.parametrize("name", [name for name in FORMATS if name not in ("phylip", "msa")])  # they drop nothing
@pytest.mark.parametrize("ranking", [(), ("--top=1", "--top-per=run")])
def test_a_search_that_finds_nothing_says_so(name, ranking, command):
    search = EXAMPLES / "fau_gene.fa", EXAMPLES / "fau_samples.fa", "--preset=blastn", "--b-region=700-760", *ranking
    search += ("--annotation", EXAMPLES / "fau_gene.gff3") * (name == "mutations")
    status, out, err = command(*search, "--format", name, "--min-score=999")
    assert (status, err) == (0, "align: no alignment was found that passes the filters.\n")
    assert "was found" not in out
    assert command(*search, "--format", name, "--min-score=9").err == ""


def test_an_empty_shard_says_so(command):
    assert command(*PAIR, "--shard=2/2", "--format=json") == (0, "", "align: no alignment was found in this shard.\n")


def test_a_warning_that_nothing_was_found_is_not_repeated(command, tmp_path):
    (empty := tmp_path / "reads.fq").touch()
    for query, warning in ((empty, "is empty"), ("--query=ATGCATTAGCCGATTAAGCTAGCATCGATTACGATCAT", "got no place")):
        (line,) = command(EXAMPLES / "fau_gene.fa", query, "--format=paf").err.splitlines()
        assert warning in line


def test_a_closed_pipe_ends_the_run_silently():
    run = process("-s", "ACGT" * 5000, "ACGT" * 5000)
    run.stdout.readline()
    run.stdout.close()
    assert (run.stderr.read(), run.wait()) == (b"", 0)


def test_standard_input():
    run = process("-", HBB, "--preset", "needle", "--score-only", "--format", "tsv", stdin=subprocess.PIPE)
    assert run.communicate(HBA.read_bytes())[0].split()[-1] == b"292.5"


def test_a_plain_pair_imports_no_heavy_library():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "aligncli", HBA, HBB], capture_output=True, text=True
    )
    imported = {line.split()[-1] for line in run.stderr.splitlines()}
    assert "click" in imported and not imported & {"Bio", "numpy", "rich"}


@pytest.mark.parametrize(
    ("typed", "ours"),
    [
        ("--local", "--mode local"),
        ("-gapopen 10", "--convention emboss"),
        ("-gapextend=1", "--extend"),
        ("-outfile x", "--output"),
        ("-outfmt 6", "--format"),
        ("-open 3", "--open"),
        ("-matrix PAM30", "--matrix"),
        ("-sreverse2", "--strand minus"),
        ("-num_threads 2", "--threads"),
        ("-subject x", "reference"),
        ("-O4,24", "--open"),
        ("-e 1", "--extend"),
        ("--open_gap_score -5", "--open"),
    ],
)
def test_another_tools_spelling_gets_ours(typed, ours, error, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert ours in error(HBA, HBB, *typed.split(), status=2)


@pytest.mark.parametrize("row", ["-AC", "--C", "---", "-ac", "--c-gt", "-A", "-SW"])
def test_a_row_that_starts_with_a_gap_is_told_of_the_two_dashes(row, error, command):
    assert "then --, then the rows" in error("score", "-s", "G" * len(row), row, status=2)
    assert command("score", "-s", "--", "G" * len(row), row).status == 0


def test_values_and_joined_flags_are_not_taken_for_spellings(output, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for options in (("-s", "-o", "-out"), ("-svo", "-gapopen"), ("-s", "-oresult")):
        assert output(*options, "ACGT", "ACT") == ""
    assert sorted(path.name for path in tmp_path.iterdir()) == ["-gapopen", "-out", "result"]


@pytest.mark.parametrize(
    ("name", "typed", "form"),
    [
        ("x.sam", [], "sam"),
        ("x.1.TSV", [], "tsv"),
        ("x.gff", [], "gff3"),
        ("x.gz", [], "pretty"),
        ("x.fa.gz", [], "fasta"),
        ("x.sam", ["--format=pretty"], "pretty"),
        ("x.sam.txt", [], "pretty"),
        ("sam", [], "pretty"),
    ],
)
def test_an_outputs_name_chooses_its_format(name, typed, form, command, output, tmp_path):
    assert command("-s", "ACGT", "ACT", *typed, "-o", tmp_path / name) == (0, "", "")
    saved = (tmp_path / name).read_bytes()
    text = (gzip.decompress(saved) if name.endswith(".gz") else saved).decode()
    assert re.sub("@PG.*", "", text) == re.sub("@PG.*", "", output("-s", "ACGT", "ACT", "-f", form))


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["-o", "x.bam"], "samtools sort -o x.bam"),
        (["-o", "x.bam", "-f", "sam"], "samtools sort -o x.bam"),
        (["-o", "x.xlsx"], ".tsv"),
        (["-o", "x.csv.gz"], ".tsv"),
        (["-o", "x.vcf.zip"], ".gz"),
        (["compare", "-o", "x.sam"], "this command writes"),
    ],
)
def test_a_name_that_promises_what_is_not_written(arguments, remedy, error, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert remedy in error(*arguments, "-s", "ACGT", "ACT", status=2)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("option", "first", "same", "other"),
    [
        ("--matrix", "PAM250", "PAM250", "BLOSUM62"),
        ("--open", "3", "3.0", "4"),
        ("-f", "tsv", "TSV", "json"),
        ("--gap", "log", "log", "k"),
    ],
)
def test_an_option_typed_twice_must_have_one_value(option, first, same, other, output, error):
    typed = "-s", "HEAGAWGHEE", "PAWHEAE", option, first
    assert output(*typed, option, same) == output(*typed)
    assert "given" in error(*typed, option, other, status=2)
