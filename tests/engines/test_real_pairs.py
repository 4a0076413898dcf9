"""Public sequences whose scores other programs agree on."""

import random
import re
import shutil
import subprocess

import pytest
from conftest import EXAMPLES, shared
from oracles import mutate, random_letters

DNA = ("--match", 5, "--mismatch", -4)
LOG = (*DNA, "--gap", "log", "--open", 12, "--extend", 3)


def sequences(*names):
    return [shared(f"sequences/{name}.fa") for name in names]


def long_deletions(result):
    return [int(size) for size in re.findall(r"(\d+)D", result["cigar"]) if int(size) > 50]


@pytest.fixture
def aligned(objects):
    return lambda *arguments: objects(*arguments)[0]


def test_haemoglobins_as_needle_aligns_them(aligned):
    result = aligned(EXAMPLES / "hba_human.fa", EXAMPLES / "hbb_human.fa", "--preset", "needle")
    fields = ("score", "length", "identities", "similarities", "gap_columns")
    assert [result[field] for field in fields] == [292.5, 149, 65, 90, 9]


@pytest.mark.parametrize(
    ("a", "b", "score"),
    [("mt_human", "mt_orang", 54499), ("sars2_wuhan", "sars1_gz02", 93192), ("sars2_wuhan", "sars2_isolate2", 149041)],
)
def test_genomes_under_an_affine_cost(a, b, score, aligned, simd):
    result = aligned(*sequences(a, b), *DNA, "--gap", "affine", "--open", 12, "--extend", 4)
    assert (result["score"], sum(result["column_scores"])) == (score, score)
    assert result["engine"] == f"gotoh/{simd}/{'wavefront' if b == 'sars2_isolate2' else '8-bit'}"


def test_a_log_cost_shows_the_introns_of_fau(aligned):
    result = aligned(EXAMPLES / "fau_gene.fa", EXAMPLES / "fau_mrna.fa", *LOG)
    assert round(result["score"], 2) == 2350.84
    assert long_deletions(result)[1:-1] == [269, 94, 461, 174]


@pytest.mark.parametrize(("a", "b", "score"), [("mt_human", "mt_orang", 58952.41), ("tyms_gene", "tyms_cds", 4435.12)])
def test_genes_and_genomes_under_a_log_cost(a, b, score, aligned, simd):
    result = aligned(*sequences(a, b), *LOG)
    assert round(result["score"], 2) == score
    assert sum(result["column_scores"]) == pytest.approx(result["score"], abs=2e-6)


@pytest.mark.parametrize(
    ("gene", "transcript", "introns"),
    [("fau_gene", "fau_mrna", [269, 94, 461, 174]), ("tyms_gene", "tyms_cds", [1689, 2427, 6272, 1504, 508, 1408])],
)
def test_each_intron_is_one_gap_of_its_annotated_length(gene, transcript, introns, aligned):
    assert long_deletions(aligned(*sequences(gene, transcript), *LOG, "--mode", "fit"))[: len(introns)] == introns


@pytest.mark.slow_after(letters=1)
@pytest.mark.parametrize("tool", ["needle", "water"])
@pytest.mark.parametrize("letters", ["ACGT", "ACDEFGHIKLMNPQRSTVWY"])
def test_presets_score_as_emboss_does(tool, letters, aligned):
    if not shutil.which(tool):
        pytest.skip("needs EMBOSS")
    rng = random.Random(tool + letters)
    for _ in range(15):
        a = random_letters(rng, rng.randint(60, 200), letters)
        b = random_letters(rng, 9, letters) + mutate(rng, a[rng.randint(0, 20) :], 0.25, letters)
        report = subprocess.run([tool, f"asis:{a}", f"asis:{b}", "-auto", "-stdout"], capture_output=True, text=True)
        assert aligned("-s", a, b, "--preset", tool)["score"] == float(re.search(r"# Score: (.*)", report.stdout)[1])
