"""VCF, as bcftools reads, normalises and applies it."""

import random
import re
import shutil
import subprocess

import pytest
from conftest import shared
from oracles import mutate, random_letters
from placed_costs import COMPLEMENT

from aligncli import Aligner, write

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")


def records(text):
    return [
        (*cells[1:2], *cells[3:5], "".join(cells[9:]))
        for line in text.splitlines()
        if line[0] != "#"
        for cells in [line.split("\t")]
    ]


@pytest.fixture
def rebuilt(tmp_path):
    """Each sample's consensus, once bcftools has found nothing to warn of or to move."""
    if not shutil.which("bcftools"):
        pytest.skip("needs bcftools")

    def bcftools(*arguments):
        done = subprocess.run(["bcftools", *arguments], cwd=tmp_path, capture_output=True, text=True)
        # consensus remarks on two records with `.` at one place, outside a sample's range
        assert done.returncode == 0 and re.fullmatch(r"((Lines|Applied|The site) .*\n)*", done.stderr), done.stderr
        return done.stdout

    def run(a, results):
        (tmp_path / "a.fa").write_text(f">a1\n{a}\n")
        (tmp_path / "a.fa.fai").unlink(missing_ok=True)
        write(results, tmp_path / "b.vcf", "vcf")
        assert records(bcftools("norm", "-c", "e", "-f", "a.fa", "b.vcf")) == records((tmp_path / "b.vcf").read_text())
        bcftools("view", "-Oz", "-o", "b.vcf.gz", "b.vcf")
        bcftools("index", "-f", "b.vcf.gz")
        texts = (bcftools("consensus", "-M", "N", "-s", each.b_id, "-f", "a.fa", "b.vcf.gz") for each in results)
        return ["".join(text.splitlines()[1:]) for text in texts]

    return run


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"match": 1, "mismatch": -9, "gap": "k"},
        {"mode": "fit"},
        {"mode": "local", "gap": "2 + k"},
        {"mode": "semiglobal", "wildcard": "N", "gap": "1 + k"},
        {"circular": True, "gap": "3 + k"},
        {"circular": True, "mode": "fit", "gap": "3 + k"},
        {"a_region": "9-50", "b_region": "3-20", "gap": "2 + k", "iupac": True},
    ],
    ids=str,
)
def test_the_consensus_is_the_sample(options, rebuilt):
    rng, aligner = random.Random(str(options)), Aligner(alphabet="dna", strand="both", **options)
    for letters in ("ACGT", "AC", "AAAC", "ACGT"):
        a, samples = random_letters(rng, 60, letters), []
        for _ in range(8):
            turn = rng.randrange(60) * ("circular" in options)
            b = (a[turn:] + a[:turn])[rng.choice([0, 0, 1, 2, 9]) : rng.choice([60, 60, 59, 45])]
            b = mutate(rng, rng.choice(["", "", "C", "TA"]) + b, rng.choice([0.05, 0.2]), letters + "N")
            samples.append(b if rng.random() < 0.6 else b.translate(COMPLEMENT)[::-1])
        results = list(aligner.search([a], samples))
        for result, consensus in zip(results, rebuilt(a, results), strict=True):
            own, outside = result.b_aligned.replace("-", ""), len(a) - (result.a_end - result.a_start + 1)
            assert len(consensus) == len(own) + outside, (a, result)
            start = result.a_start - 1
            if result.a_end <= len(a):
                assert consensus[start : start + len(own)] == own, (a, result)
            else:
                assert own in consensus * 2, (a, result)


def test_genotypes(output, tmp_path):
    a = "GATTACACCGTTAGCATGGACT"
    samples = {
        "deleted": a[:9] + a[13:],
        "changed": a[:10] + "A" + a[11:],
        "unknown": a[:10] + "R" + a[11:],
        "short": a[13:],
    }
    (tmp_path / "a.fa").write_text(f">a\n{a}\n")
    (tmp_path / "b.fa").write_text("".join(f">{name}\n{letters}\n" for name, letters in samples.items()))
    text = output(tmp_path / "a.fa", tmp_path / "b.fa", "--mode=fit", "--gap=2+k", "-f", "vcf")
    assert records(text) == [("9", "CGTTA", "C", "100."), ("11", "T", "A", "01..")]
    assert text.splitlines()[-3].split("\t")[9:] == list(samples)


def test_an_ambiguous_letter_of_a_is_written_as_n(rebuilt):
    a, b = "GATTACRCCGTTNGCATGG", "GATTACACCGTTGCATGG"
    results = list(Aligner(gap="2 + k", alphabet="dna").search([a], [b]))
    assert records(results[0].format("vcf")) == [("7", "N", "A", "1"), ("12", "TN", "T", "1")]
    assert rebuilt(a.replace("R", "N"), results) == [b]


def test_an_intron_is_no_variant(output):
    gene, mrna = (shared(f"sequences/fau_{name}.fa") for name in ("gene", "mrna"))
    assert [record[1:] for record in records(output(gene, mrna, "--preset=cdna", "-f", "vcf"))] == [("C", "T", "1")]


def test_a_sample_with_no_result_and_one_with_a_repeated_id(command, tmp_path):
    (tmp_path / "a.fa").write_text(">a\nGATTACACCGTTAGCATGG\n")
    (tmp_path / "b.fa").write_text(">x\nGATTACACCGATAGCATGG\n>x\nCCCCCCCC\n")
    _, out, err = command(tmp_path / "a.fa", tmp_path / "b.fa", "--min-identity=90", "-f", "vcf")
    assert "\tx\tx_2\n" in out and records(out) == [("11", "T", "A", "1.")] and "distinct samples" in err


def test_the_length_of_a_given_row_is_that_of_its_letters(output):
    rows = "score", "-s", "ACG-TTNA", "A-GCTTAA", "-f"
    assert "length=7>" in output(*rows, "vcf") and "LN:7" in output(*rows, "sam")
