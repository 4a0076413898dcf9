"""VCF: the variants of each sample, what counts as missing data, and how bcftools reads it all."""

import io
import random
import re

import pytest
from Bio.Seq import reverse_complement
from conftest import shared, tool
from oracles import mutate, random_letters

from aligncli import Aligner, write

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")

A = random_letters(random.Random(19), 900)
SCHEMES = [{}, {"preset": "needle"}, {"gap": "log"}, {"mode": "global"}, {"preset": "edit"}]


def records(text):
    """The position, REF, ALT and genotypes of each."""
    rows = (line.split("\t") for line in text.splitlines() if line[0] != "#")
    return [(int(cells[1]), *cells[3:5], "".join(cells[9:])) for cells in rows]


def vcf(samples, a=A, view=None, **options):
    file = io.StringIO()
    write(Aligner(**options).search([a], samples), file, "vcf", **(view or {}))
    return records(file.getvalue())


def variants(*arguments, **options):
    """Those of a single sample."""
    return [(place, ref, alt) for place, ref, alt, genotype in vcf(*arguments, **options) if genotype == "1"]


def changed(letters, *places):
    """With another base at each of these positions, which count from 1."""
    for place in places:
        letters = letters[: place - 1] + snv(place, letters)[2] + letters[place:]
    return letters


def snv(place, letters=A):
    return place, letters[place - 1], "CGTA"["ACGT".index(letters[place - 1])]


@pytest.fixture
def rebuilt(tmp_path):
    """Each sample's consensus, once bcftools has found nothing to move."""

    def run(a, results):
        fasta, calls, packed = (tmp_path / name for name in ("a.fa", "b.vcf", "b.vcf.gz"))
        fasta.write_text(f">a1\n{a}\n")
        (tmp_path / "a.fa.fai").unlink(missing_ok=True)
        for path in (calls, packed):
            write(results, path)
        assert records(tool("bcftools", "norm", "-c", "e", "-f", fasta, calls).out) == records(calls.read_text())
        return [consensus(fasta, packed, each.b_id) for each in results]

    def consensus(fasta, calls, sample):
        """As the manual has it. Some versions of bcftools would copy a `*` into the sequence."""
        tool("bcftools", "view", "-s", sample, "-a", "-Oz", "-o", own := tmp_path / "own.vcf.gz", calls)
        tool("bcftools", "index", "-f", own)
        text = tool("bcftools", "consensus", "-M", "N", "-s", sample, "-e", 'ALT="*"', "-f", fasta, own).out
        return "".join(text.splitlines()[1:])

    return run


@pytest.mark.slow_after(options=3)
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
        {"a_region": "1-140", "gap": "2 + k", "iupac": True},
    ],
    ids=str,
)
def test_the_consensus_is_the_sample(options, rebuilt):
    """The flanks are the same in all samples, so that every difference lies among known letters."""
    rng, aligner = random.Random(str(options)), Aligner(alphabet="dna", strand="both", **options)
    for letters in ("ACGT", "AC", "AAAC", "ACGT"):
        left, middle, right = A[:39] + "G", random_letters(rng, 60, letters), "T" + A[100:139]
        samples = [left + mutate(rng, middle, rng.choice([0.05, 0.2]), letters) + right for _ in range(8)]
        given = [b[120:] + b[:120] if "circular" in options else b for b in samples]
        results = list(aligner.search([left + middle + right], [rng.choice([b, reverse_complement(b)]) for b in given]))
        if "circular" in options:  # a gap that could slide to where B was opened is missing data
            kept = [k for k, each in enumerate(results) if re.fullmatch(r"\d\d+=(.*\D\d\d+=)?", each.cigar)]
            results, samples = ([items[k] for k in kept] for items in (results, samples))
        assert rebuilt(left + middle + right, results) == samples


def test_genotypes():
    deleted, shorter = A[:200] + A[212:], A[:200] + A[206:]
    samples = [deleted, shorter, changed(A, 210), A[:209] + "R" + A[210:], A[300:], A[:190] + "N" * 30 + A[220:]]
    found = {(ref, alt): genotypes for place, ref, alt, genotypes in vcf(samples) if alt[0] not in ".*"}
    by_length = {len(ref): (alt.count("*"), genotypes) for (ref, alt), genotypes in found.items()}
    assert by_length == {13: (0, "1000.."), 7: (0, "0100.."), 1: (1, "201...")}


@pytest.mark.parametrize("options", SCHEMES, ids=str)
def test_the_other_strand_and_unsequenced_ends_make_no_variants(options):
    assert variants([reverse_complement(changed(A, 200, 410)[70:-90])], **options) == [snv(200), snv(410)]


@pytest.mark.parametrize("options", SCHEMES, ids=str)
@pytest.mark.parametrize("run", [10, 163, 200, 239])
def test_a_run_of_n_of_any_length_is_missing_data(run, options):
    found = vcf([changed(A, 100)[:300] + "N" * run + A[500:]], **options)
    assert [record[:3] for record in found if record[3] != "."] == [snv(100)]
    assert run == 10 or {place for place, _, _, _ in found} >= set(range(305, 497))


def test_a_gap_that_could_slide_to_a_run_of_n_is_missing_data():
    a = A[:300] + "CA" * 12 + A[300:]
    assert variants([A[:300] + "CA" * 9 + A[300:]], a) != []
    assert variants([A[:300] + "CA" * 9 + "N" * 40 + A[340:]], a) == []


def test_a_run_of_n_in_the_reference_may_have_the_wrong_length():
    assert variants([changed(A, 100)], A[:300] + "N" * 100 + A[340:]) == [snv(100)]


def test_an_insertion_may_hold_an_n():
    ((_, ref, alt),) = variants([A[:400] + "GATTACAGGCNTTGACCAGT" + A[400:]])
    assert len(alt) - len(ref) == 20 and alt.count("N") == 1


@pytest.mark.parametrize("options", SCHEMES, ids=str)
def test_an_unrelated_sample_is_missing_throughout(options):
    stray = random_letters(random.Random(2), 900)
    assert vcf([changed(A, 333), stray], **options) == [(*snv(333), "1.")]


@pytest.mark.parametrize("options", SCHEMES, ids=str)
@pytest.mark.parametrize("foreign", [25, 400])
def test_a_foreign_end_makes_no_variants(foreign, options):
    rng = random.Random(foreign)
    for _ in range(10):
        own, other = changed(A, 450)[300:600], random_letters(rng, foreign)
        assert variants([rng.choice([own + other, other + own])], **options) == [snv(450)]


@pytest.mark.parametrize("place", [301, 302, 305, 597, 600])
def test_a_variant_at_a_true_end_stays(place):
    assert variants([changed(A, place)[300:600]]) == [snv(place)]


def test_both_parts_around_a_long_deletion_or_an_inversion_count():
    b = changed(A, 60, 850)
    assert variants([b[:100] + b[800:]]) == variants([b[:150] + reverse_complement(b[700:])]) == [snv(60), snv(850)]
    assert len(variants([b[:150] + reverse_complement(b[700:])], mode="semiglobal")) == 1


@pytest.mark.parametrize("strand", "+-")
def test_poor_bases_are_missing_data(strand, output, tmp_path):
    b = changed(A, 150, 222)[:300] + A[302:400]
    quality = "".join("4" if place in (150, 299, 300, 301, 302) else "5" for place in range(1, len(b) + 1))  # 19 and 20
    b, quality = (b, quality) if strand == "+" else (reverse_complement(b), quality[::-1])
    (tmp_path / "a.fa").write_text(f">a\n{A}\n")
    (tmp_path / "b.fq").write_text(f"@b\n{b}\n+\n{quality}\n")

    def called(*options):
        found = records(output(tmp_path / "a.fa", tmp_path / "b.fq", "-f", "vcf", *options))
        return [(place, len(ref) - len(alt)) for place, ref, alt, genotype in found if genotype == "1"]

    assert called() == [(222, 0)] and called("--min-quality=21") == []
    assert [size for _, size in called("--min-quality=0")] == [0, 0, 2]


def test_min_quality_is_checked(error):
    assert "0 to 93" in error("-s", "AC", "AC", "-f", "vcf", "--min-quality=-1", status=2)
    assert "goes with --format vcf" in error("-s", "AC", "AC", "--min-quality=5", status=2)


def test_a_base_that_the_reference_allows_is_no_variant():
    a = A[:100] + "R" + A[101:]
    assert variants([A[:100] + "G" + A[101:]], a) == []
    assert variants([A[:100] + "C" + A[101:]], a) == [(101, "N", "C")]


def test_results_from_python_follow_the_same_rules():
    aligner = Aligner()
    assert records(aligner.align(A, changed(A, 450)[300:600]).format("vcf")) == [(*snv(450), "1")]
    assert records(aligner.align(A, random_letters(random.Random(2), 900)).format("vcf")) == []


def test_an_intron_is_no_variant(output):
    gene, mrna = (shared(f"sequences/fau_{name}.fa") for name in ("gene", "mrna"))
    assert [record[1:] for record in records(output(gene, mrna, "--preset=cdna", "-f", "vcf"))] == [("C", "T", "1")]


def test_a_sample_with_no_result_and_one_with_a_repeated_id(command, tmp_path):
    (tmp_path / "a.fa").write_text(">a\nGATTACACCGTTAGCATGG\n")
    (tmp_path / "b.fa").write_text(">x\nGATTACACCGATAGCATGG\n>x\nCCCCCCCC\n")
    _, out, err = command(tmp_path / "a.fa", tmp_path / "b.fa", "--min-identity=90", "--mode=fit", "-f", "vcf")
    assert "\tx\tx_2\n" in out and records(out) == [(11, "T", "A", "1.")] and "distinct samples" in err


def test_the_length_of_a_given_row_is_that_of_its_letters(output):
    rows = "score", "-s", "ACG-TTNA", "A-GCTTAA", "-f"
    assert "length=7>" in output(*rows, "vcf") and "LN:7" in output(*rows, "sam")
