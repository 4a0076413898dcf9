"""The manual says what the product does."""

import doctest
import inspect
import math
import os
import random
import re
import runpy
import shlex
import shutil
import subprocess

import pytest
from Bio.Align import PairwiseAligner
from conftest import EXAMPLES, ROOT, letters_of
from oracles import random_letters

import aligncli
from aligncli import limits
from aligncli.scheme.gaps import splice_signals

MANUAL = runpy.run_path(str(ROOT / "docs" / "refresh.py"))
CONVERSIONS = [
    (section.split()[0], *row)
    for section in (ROOT / "docs" / "migrating.md").read_text().split("\n## ")[1:]
    for row in re.findall(r"^\| `([^`]*)` \| `([^`]*)` \|$", section, re.MULTILINE)
]
GAP_ATTRIBUTES = re.findall(r"(?m)^\| `(\w+_score)` \| `(\w+)` \| `(.*)` \|$", (ROOT / "docs/migrating.md").read_text())


@pytest.mark.slow_after(page=1)
@pytest.mark.parametrize("page", MANUAL["PAGES"], ids=lambda page: str(page.relative_to(ROOT)))
def test_commands_print_what_the_page_shows(page, monkeypatch):
    """`python docs/refresh.py` brings the pages up to date."""
    monkeypatch.chdir(ROOT)
    text = page.read_text(encoding="utf-8")
    assert MANUAL["refreshed"](page) == text
    assert "align: error" not in text
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
    assert [link for link in re.findall(r"\]\(([^#)]+)", text) if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("path", MANUAL["GENERATED"], ids=lambda path: path.name)
def test_a_generated_page_is_current(path):
    """`python docs/refresh.py` writes it again."""
    assert path.read_text(encoding="utf-8") == MANUAL["GENERATED"][path]()


def test_the_picture_shows_todays_output():
    def words(svg):
        return "".join(re.findall(r">([^<]*)</text>", svg)).replace("&#160;", "").split()

    assert words(MANUAL["picture"]()) == words(MANUAL["PICTURE"].read_text(encoding="utf-8"))


def test_the_limits_page_states_every_limit():
    text = (ROOT / "docs" / "limits.md").read_text()
    assert [name for name, value in vars(limits).items() if name.isupper() and f" {value:,} " not in text] == []


def test_the_python_page_has_every_public_name_and_keyword():
    members = [
        getattr(kind, name) for kind in (aligncli.Aligner, aligncli.Alignment) for name in vars(kind) if name[0] != "_"
    ]
    calls = [aligncli.Aligner, aligncli.write, *filter(inspect.isfunction, members)]
    names = {*aligncli.__all__, *(call.__name__ for call in calls)}
    names |= {name for call in calls for name in inspect.signature(call).parameters} - {"self"}
    assert names - set(re.findall(r"\w+", (ROOT / "docs" / "python.md").read_text())) == set()


def test_the_snakemake_command(tmp_path):
    if not shutil.which("snakemake"):
        pytest.skip("needs Snakemake")
    (tmp_path / "examples").symlink_to(EXAMPLES)
    command = re.search("^snakemake.*", (ROOT / "docs" / "pipelines.md").read_text(), re.MULTILINE)[0]
    MANUAL["run"](f"cat examples/*_human.fa > globins.fa; {command}", tmp_path)
    assert len((tmp_path / "search.tsv").read_text().splitlines()) == 1 + 3 * 2


def their_score(tool, call, a, b):
    if tool in ("EMBOSS", "BLAST"):
        if not shutil.which(call.split()[0]):
            pytest.skip(f"needs {tool}")
        files = [a, b, "-auto", "-stdout"] if tool == "EMBOSS" else ["-subject", a, "-query", b, "-outfmt", "6 score"]
        report = subprocess.run([*call.split(), *map(os.fspath, files)], capture_output=True, text=True).stdout
        return float(re.search(r"^(?:# Score: )?([-\d.]+)$", report, re.MULTILINE)[1])
    names = {"a": letters_of(a), "b": letters_of(b), "log": math.log, "PairwiseAligner": PairwiseAligner}
    if tool == "parasail":
        return eval(call, vars(pytest.importorskip("parasail")) | names).score
    return eval(f"PairwiseAligner({call}).align(a, b)", names).score


@pytest.mark.slow_after(call=3)
@pytest.mark.parametrize(("tool", "call", "options"), CONVERSIONS)
def test_a_conversion_gives_the_other_tools_score(tool, call, options, objects, tmp_path):
    a, b = EXAMPLES / "hbb_human.fa", tmp_path / "b.fa"
    b.write_text(f">b\n{letters_of(EXAMPLES / 'hba_human.fa')[12:]}WWHHWW\n")
    if call.startswith("blastn"):
        a = EXAMPLES / "fau_mrna.fa"
        b.write_text(f">b\n{letters_of(a)[40:130]}{letters_of(a)[134:200]}TT{letters_of(a)[201:300]}\n")
    more = ["--convention=emboss"] * (tool == "parasail")
    score = objects(a, b, *shlex.split(options), *more)[0]["score"]
    assert score == pytest.approx(their_score(tool, call, a, b), abs=1e-6)


def test_the_scoring_page_has_the_default_signals():
    text = (ROOT / "docs" / "scoring.md").read_text()
    assert f"`{splice_signals.DONORS}`" in text and f"`{splice_signals.ACCEPTORS}`" in text


def test_every_gap_attribute_of_biopython_has_a_row():
    theirs = {re.sub("open_|extend_", "", name) for name in dir(PairwiseAligner) if name.endswith("_score")}
    assert theirs - {name for row in GAP_ATTRIBUTES for name in row[:2]} == {"match_score", "mismatch_score"}


@pytest.mark.parametrize(("name", "older", "options"), GAP_ATTRIBUTES)
def test_a_gap_attribute_converts_as_the_page_says(name, older, options, objects):
    if hasattr(PairwiseAligner, "deletion_score"):
        settings = [{name: -2}, {f"open_{name}": -5, f"extend_{name}": -2}]
    else:
        settings = [{older: -2}, {older.replace("gap", "open_gap"): -5, older.replace("gap", "extend_gap"): -2}]
    rng = random.Random(name)
    for setting in settings * 6:
        a, b = (random_letters(rng, rng.randint(3, 14)) for _ in "ab")
        theirs = PairwiseAligner(match_score=5, mismatch_score=-9, gap_score=-4)
        for attribute, score in setting.items():
            setattr(theirs, attribute, score)
        formulas = {"F": "2k" if len(setting) == 1 else "5 + 2*(k - 1)", "G": "4k"}
        ours = [word.translate(str.maketrans(formulas)) for word in options.split()]
        rest = ["--gap=4k"] * ("--gap" not in ours)
        assert objects("-s", a, b, "--match=5", "--mismatch=-9", *rest, *ours)[0]["score"] == theirs.score(a, b)
