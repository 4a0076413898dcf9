"""The presets against the programs that they are named for, on ambiguous and rare letters."""

import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from Bio.Align import substitution_matrices
from oracles import random_letters

from aligncli import Aligner, AlignError, align
from aligncli.scheme.matrices import blast
from aligncli.scheme.options import load_matrix

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

AMINO_ACIDS, CODES = "ACDEFGHIKLMNPQRSTVWY", "ACGTRYSWKMBDHVN"
PROTEIN, DNA = "MKTWYIAKQRQISFVKSHFSRQ", "ATTCCCGTAATCTACGATTAAGTCA"


@pytest.fixture
def tool(tmp_path):
    """What a program prints for the files `a` and `b`."""

    def run(call, a, queries):
        if not shutil.which(call.split()[0]):
            pytest.skip(f"needs {call.split()[0]}")
        (tmp_path / "a").write_text(f">a\n{a}\n")
        (tmp_path / "b").write_text("".join(f">q{number}\n{b}\n" for number, b in enumerate(queries)))
        return subprocess.run(call.split(), cwd=tmp_path, capture_output=True, text=True, check=True).stdout

    return run


def every_pair(letters, plain):
    """A has each letter amid plain ones, and each query has one other letter in one of those places."""
    rng = random.Random(1)
    flanks = [(random_letters(rng, 30, plain), random_letters(rng, 30, plain)) for _ in letters]
    a = "".join(left + x + right for x, (left, right) in zip(letters, flanks, strict=True))
    return a, [left + y + right for left, right in flanks for y in letters]


def best_scores(report):
    """Of each query, in BLAST's XML."""
    return [int(re.search(r"<Hsp_score>(\d+)", query)[1]) for query in report.split("<Iteration>")[1:]]


@pytest.mark.parametrize(("match", "mismatch"), [(2, -3), (1, -2), (1, -3), (4, -5)])
def test_blastn_scores_every_pair_of_codes_as_blast_does(match, mismatch, tool):
    a, queries = every_pair(CODES, "ACGT")
    opening, extend = (12, 8) if match == 4 else (5, 2)
    scores = f"-reward {match} -penalty {mismatch} -gapopen {opening} -gapextend {extend}"
    report = tool(f"blastn -task blastn -dust no {scores} -subject a -query b -outfmt 5", a, queries)
    aligner = Aligner(preset="blastn", match=match, mismatch=mismatch, open=opening, extend=extend)
    assert [aligner.score(a, b) for b in queries] == best_scores(report)


@pytest.mark.parametrize("name", blast.TABLES)
def test_blastp_scores_rare_letters_as_blast_does(name, tool):
    a, queries = every_pair("BJZXUO*CLD", AMINO_ACIDS)
    opening, extend = {"BLOSUM45": (15, 2), "BLOSUM50": (13, 2), "PAM250": (14, 2)}.get(name, (10, 1))
    scores = f"-matrix {name} -gapopen {opening} -gapextend {extend}"
    report = tool(f"blastp -comp_based_stats 0 {scores} -subject a -query b -outfmt 5", a, queries)
    aligner = Aligner(preset="blastp", matrix=name.lower(), open=opening, extend=extend)
    assert [aligner.score(a, b) for b in queries] == best_scores(report)


@pytest.mark.parametrize("name", blast.TABLES)
def test_blasts_tables_equal_ncbis_files(name):
    path = Path("/usr/share/ncbi/data", name)
    if not path.exists():
        pytest.skip("needs ncbi-data")
    theirs, ours = dict(substitution_matrices.read(path).items()), load_matrix(name, "blastp").scores
    assert {(x, y): ours[x][y] for x in ours for y in ours if "U" not in (x, y)} == theirs


@pytest.mark.parametrize("program", ["needle", "water"])
@pytest.mark.parametrize(("letters", "plain"), [(CODES + "UX", "ACGT"), ("BJZXUO*CLD", AMINO_ACIDS)])
def test_emboss_presets_score_ambiguous_letters_as_emboss_does(program, letters, plain, tool):
    a, queries = every_pair(letters, plain)
    kind, alphabet = ("nucleotide", "dna") if plain == "ACGT" else ("protein", "protein")
    report = tool(f"{program} a b -auto -stdout -s{kind}1 -s{kind}2", a, queries)
    aligner = Aligner(preset=program, alphabet=alphabet)
    assert [aligner.score(a, b) for b in queries] == list(map(float, re.findall(r"# Score: (\S+)", report)))


@pytest.mark.parametrize(
    ("pair", "options", "score"),
    [
        ("NN", {}, -2),
        ("RA", {}, -1),
        ("YU", {}, -1),
        ("RY", {}, -3),
        ("BR", {}, -1),
        ("RA", {"match": 2, "mismatch": -1}, 1),
        ("RA", {"match": 1, "mismatch": -1}, 0),
        ("NA", {"match": 1.5, "mismatch": -1}, -0.375),
        ("NN", {"alphabet": "protein"}, 2),
        ("NN", {"matrix": "NUC.4.4"}, -1),
    ],
)
def test_blastns_rule(pair, options, score):
    assert align(*pair, preset="blastn", mode="global", strand="plus", **options).score == score


def test_only_blastp_changes_what_a_name_means(output):
    def score(**options):
        result = align("W", "W", **options)
        return result.matrix, result.score

    assert score(matrix="BLOSUM80") == score(preset="blastp", matrix="EBLOSUM80") == ("BLOSUM80", 16)
    assert score(preset="blastp", matrix="BLOSUM80") == ("BLOSUM80", 11)
    assert score(preset="blastp", matrix="VT160") == score(matrix="VT160")
    assert "is 0.4" in output("matrix", "show", "BLOSUM80", "--preset", "blastp", "--width", 200)
    assert "EBLOSUM80" not in output("matrix", "list", "--preset", "blastp")


@pytest.mark.parametrize(
    ("preset", "a", "b", "words"),
    [
        ("blastp", DNA, DNA, "'a' looks like nucleotides. For those, use --preset blastn"),
        ("blastp", PROTEIN, DNA, "'b' looks like nucleotides. To translate it, add --translate b"),
        ("blastn", PROTEIN, PROTEIN, "'a' looks like a protein. For those, use --preset blastp"),
        ("blastn", DNA, PROTEIN, "'b' looks like a protein. To translate the DNA, leave the preset out"),
    ],
)
def test_a_blast_preset_refuses_the_other_alphabet(preset, a, b, words, error):
    assert words in error("-s", a, b, "--preset", preset)
    with pytest.raises(AlignError, match=words):
        align(a, b, preset=preset)


def test_a_blast_preset_is_quiet_on_its_own_alphabet(command):
    assert not command("-s", PROTEIN, "GATTACA", "--preset", "blastp").err
    assert not command("-s", DNA, "GTGYCAGCMGCCGCGRTWV", "--preset", "blastn").err
    assert not command("-s", DNA, DNA, "--preset", "blastp", "--alphabet", "protein").err


def test_options_that_contradict_a_blast_preset_name_the_other(command, error):
    assert "--preset blastn" in command("-s", DNA, DNA, "--preset", "blastp", "--alphabet", "dna").err
    assert "--preset blastn" in error("-s", DNA, DNA, "--preset", "blastp", "--strand", "both", status=2)
