"""The pretty view of long alignments, many results, comparisons and tables; hints; and SVG."""

import os
import pty
import random
import re
import subprocess
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from conftest import EXAMPLES, letters_of, process, shared
from oracles import COSTS, mutate, random_letters, random_pair, random_setup
from placed_costs import COMPLEMENT, random_placed

from aligncli import Aligner, align
from aligncli.explain.terms import Recurrence

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

GENE, MRNA = EXAMPLES / "fau_gene.fa", EXAMPLES / "fau_mrna.fa"


def on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    running = process(*arguments, "--color=never", stdout=theirs, stderr=subprocess.STDOUT)
    os.close(theirs)
    text = b""
    with pytest.raises(OSError):  # which is how a terminal ends
        while True:
            text += os.read(ours, 1 << 16)
    os.close(ours)
    assert running.wait() == 0
    return text.decode().replace("\r", "")


@pytest.mark.parametrize("width", [60, 80, 200])
@pytest.mark.parametrize(
    "options", [{}, {"gap": "log"}, {"mode": "semiglobal", "match": 3.333, "mismatch": -1, "open": 9}]
)
def test_a_long_alignment_adds_up_and_fits(width, options):
    rng = random.Random(width)
    a = random_letters(rng, 1500)
    result = align(a, mutate(rng, a[20:], 0.25), **options)
    text = result.format(width=width)
    rows = re.findall(r"^a +\d+  (.*?)  +\d+$", text, re.MULTILINE)
    assert max(map(len, text.splitlines())) <= width and len(rows[0]) >= min(width - 30, 50)
    assert "".join(rows).replace("-", "").replace(" ", "") == a
    total = Fraction(re.search(r"^score += (.*)", text, re.MULTILINE)[1])
    assert (
        sum(map(Fraction, re.findall(r"  ([-+][\d.]+)$", text, re.MULTILINE)))
        == total
        == pytest.approx(result.score, abs=0.00501)
    )
    gaps = re.findall(r"(\d+) for (-[\d.]+)", text)
    assert sorted(int(size) for size, _ in gaps) == sorted(map(int, re.findall(r"(\d+)[DI]", result.cigar)))
    assert not re.search(r"\.\d{3}", text.partition("Each block")[2]) and re.search(
        "^Identity  [▁-█]{50}", text, re.MULTILINE
    )
    assert re.search(r"^score +-?[\d.]+ +-?[\d.]+", result.format(costs=True), re.MULTILINE)


def test_two_genomes_fit_a_screen_or_two(output):
    text = output(*(shared(f"sequences/sars2_{name}.fa") for name in ("wuhan", "isolate2")))
    assert len(text.splitlines()) <= 120 and len(re.findall(r"^ +\d+ +\d+  [ACGT] > [ACGT]$", text, re.MULTILINE)) == 8
    assert re.search(r"23403 +23393  A > G", text)


def test_the_first_differences_are_listed_however_many_there_are():
    a = random_letters(random.Random(1), 2000)
    b = "".join("CGTA"["ACGT".index(x)] if k % 50 == 25 else x for k, x in enumerate(a))
    text = align(a, b).format()
    assert re.findall(r"(?m)^ *(\d+) +\d+  [ACGT] > [ACGT]$", text) == [str(26 + 50 * k) for k in range(30)]
    assert "40 differences" in text and "And 10 more." in text


def test_a_terminal_gets_the_best_results_first_and_a_pipe_keeps_their_order(output, tmp_path):
    rng = random.Random(1)
    a = random_letters(rng, 60)
    (tmp_path / "a").write_text(f">a\n{a}\n")
    (tmp_path / "b").write_text("".join(f">b{k}\n{mutate(rng, a, 0.2)}\n" for k in range(25)))
    shown, piped = (
        [(name, int(score)) for name, score in re.findall(r"(?m)^(b\d+) +a +(-?\d+)", text)]
        for text in (on_a_terminal(tmp_path / "a", tmp_path / "b"), output(tmp_path / "a", tmp_path / "b", "--summary"))
    )
    assert [name for name, _ in piped] == [f"b{k}" for k in range(25)]
    assert shown == sorted(piped, key=lambda each: -each[1]) != piped


def test_context():
    a = random_letters(random.Random(1), 2100)
    result, short = align(a, a[:1000] + "N" + a[1001:]), align(a[:60], a[:60])
    assert re.findall(r"\[(\d+) equal", result.format()) == ["980", "980", "1079", "1079"]
    assert "equal" not in result.format(context="all") + short.format() and "[54 equal]" in short.format(context=3)


@pytest.mark.parametrize("width", [40, 60, 80, 200])
def test_the_summary_fits(width, output):
    text = output(EXAMPLES / "globins.fa", "--preset=blastp", "--evalue=10", "--summary", "--width", width)
    lines = text.splitlines()
    assert len(lines) == 4 and max(map(len, lines)) <= width and "E-value" in lines[0]
    assert ("identity" in text, "Hemoglobin subunit" in text) == (width > 40, width >= 80)


def test_a_terminal_gets_a_summary_of_many(tmp_path, output):
    rng, path = random.Random(1), tmp_path / "many.fa"
    path.write_text("".join(f">s{k}\n{random_letters(rng, 9)}\n" for k in range(7)))
    assert len(on_a_terminal(path).splitlines()) == 1 + 21 + 1
    assert on_a_terminal(path, "--no-summary").count("Scheme") == output(path).count("Scheme") == 21


def test_hints(output):
    gene = letters_of(GENE)
    cases = {
        "--strand both": ("-s", gene[:300], gene[:300].upper().translate(COMPLEMENT)[::-1]),
        "--mode fit": ("-s", gene, gene[500:700]),
        "--preset cdna": (GENE, MRNA, "--gap=log"),
        "add --circular": ("-s", gene, gene[700:] + gene[:700]),
        "": ("-s", gene, mutate(random.Random(1), gene, 0.1)),
    }
    for advice, arguments in cases.items():
        hints = re.findall("^align: hint: (.*)", on_a_terminal(*arguments), re.MULTILINE)
        assert len(hints) == bool(advice) and advice in "".join(hints)
    assert b"hint" not in b"".join(process(*cases["--mode fit"]).communicate())


def test_all_marks_where_each_departs(output):
    first, second = output("-s", "GATTACA", "GATACA", "--all").split("\n\nA ")
    assert "^" not in first and "Departs   from number 1 at A 3-4 with B 3" in second
    top, marks = (second.splitlines()[k] for k in (-5, -1))
    assert [top[found.start()] for found in re.finditer(r"\^", marks)] == ["T", "T"]


def test_compare_stacks_the_models(output):
    text = output("compare", "-s", "GAATTCCGTTA", "GGATCGA", "--distance", "--gap=k", "--gap=2+ln(k)")
    assert re.search(
        r"A 4-5 with B 4\nmodel 1  A GAATTCCGTT\n.*\n +B GGA-T-CG--\nmodel 2  A GAATTCCGTT\n.*\n +B GGAT----CG", text
    )
    assert "Cost of a gap" in text and "Paths" in text


def test_several_gap_costs(output, objects):
    models = "gap", "linear", "affine", "--open=3", "--extend=2", "--length=2"
    assert output(*models, "-f", "tsv") == "k\t2k\t3 + 2k\n1\t2\t5\n2\t4\t7\n"
    assert [each["costs"] for each in objects(*models)] == [[2, 4], [5, 7]] and "Cost of a gap" in output(*models)


@pytest.mark.parametrize("form", ["pretty", "html"])
def test_no_view_claims_kinship_from_a_score(form, output):
    rng = random.Random(1)
    unrelated = (random_letters(rng, 300, "ACDEFGHIKLMNPQRSTVWY") for _ in "ab")
    text = output("-s", *unrelated, "--preset=water", "-f", form)
    assert "Score" in text and not re.search(r"Odds|kinship|\d bits", text)


def test_each_step_is_the_best_of_its_terms():
    rng, saved = random.Random(1), 0
    for turn in range(250):
        setup = random_setup(rng, COSTS)
        a, b = random_pair(rng, setup, [0, 1, 4, 9])
        options = rng.choice([{}, {"split_gaps": True}]) | setup.options
        if turn % 5 == 0:
            (a, b), options = ("CAGTCCTAGGA", "CATGA"), random_placed(rng).options
        if turn % 7 == 0:
            (a, b), options = ("GATTACA", "GCTAA"), {"distance": True, "gap": setup.gap, "letter_costs": "A=2"}
        (result,) = Aligner(**options).search([a], [b], table=True)
        tables = result._inner.notes.tables
        recurrence = Recurrence(tables, (a, b))
        for step in recurrence.steps():
            best = (min if result.objective == "distance" else max)(term.value for term in step.terms)
            assert best == pytest.approx(step.value, abs=1e-9), (a, b, options, step)
        tried, cubic = recurrence.effort()
        saved += bool(recurrence.live) and tried < cubic / 2
        ElementTree.fromstring(result.format("svg"))
    assert saved


def test_steps_and_tables_on_a_terminal(output, error):
    text = output("-s", "GAT", "GT", "--gap=2+ln(k)", "--table", "--steps", "--width=200")
    assert "where the cubic recurrence has 30" in text and "delete(3, 1) = 2.306853  live lengths: 2" in text
    assert re.search(r"best \(D; V\) +pair .* +delete .* +insert", text) and re.search(
        r"\n3 T .* 3 T .* 3 T .* 3 T ", text
    )
    assert "--table" in error("-s", "GAT", "GT", "--steps", status=2)


@pytest.mark.parametrize(("gap", "layers"), [("k", 1), ("4 + k", 3), ("2 + ln(k)", 3)])
def test_the_edit_graph(gap, layers, output):
    picture = ElementTree.fromstring(output("-s", "GAT", "GT", "--distance", "--gap", gap, "--table", "-f", "svg"))
    kinds = [(each.get("class") or "", each.text) for each in picture.iter()]
    assert sum(kind.startswith("layer") for kind, _ in kinds) == layers
    assert sum(float(text) for kind, text in kinds if kind == "cost won optimal") == COSTS.get(gap, lambda k: 4 + k)(1)


def test_a_dot_plot_has_a_line_for_each_hit(output):
    rng = random.Random(1)
    x, y = random_letters(rng, 200), random_letters(rng, 100)
    text = output("-s", x + y, x + y.translate(COMPLEMENT)[::-1], "--preset=blastn", "--hits=2", "-f", "svg")
    lines = [each.get("class") for each in ElementTree.fromstring(text).iter() if each.tag.endswith("polyline")]
    assert lines == ["curve c1", "curve c0"] and "position in B, b" in text and "minus strand" in text
