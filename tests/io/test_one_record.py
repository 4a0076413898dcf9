"""A region of a record that is named by its id, with and without an index."""

import io
import os
import pickle
import random
import re

import pytest
from Bio import bgzf
from conftest import tool

import aligncli
from aligncli import Aligner, AlignError
from aligncli.io import one_record
from aligncli.io.indexed import IndexedFasta
from aligncli.output import FORMATS
from aligncli.scheme.regions import wanted_records
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.genetic_code import genetic_code
from aligncli.sequences.record import Record

RANDOM = random.Random(5)
ONE, TWO, THREE = ("".join(RANDOM.choices("ACGT", k=size)) for size in (700, 9000, 300))
GENE = "ATG" + "".join(RANDOM.choices(["GCT", "TGG", "AAA", "GAT", "TTC", "CAC", "CTG"], k=60)) + "TAA"
# The region starts inside a run of A, in which a deletion moves left, and ends inside a run of N.
TWO = TWO[:3990] + "A" * 20 + TWO[4010:4100].lower() + GENE + TWO[4286:4495] + "N" * 30 + TWO[4525:]
REGION = "4,001-4,500"
READS = {
    "edited": TWO[4003:4150] + "C" + TWO[4151:4200] + TWO[4203:4400],
    "minus": reverse_complement(Record("", TWO[4200:4300] + "GG" + TWO[4300:4499])).letters,
    "foreign": ONE[:100],
}


def fasta(records, width=60, end="\n"):
    lines = []
    for header, letters in records.items():
        lines += [f">{header}", *(letters[k : k + width] for k in range(0, len(letters), width))]
    return end.join([*lines, ""]).encode()


GENOME = {"chr1": ONE, "chr2 the second": TWO, "HLA:01:1-9": THREE}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(one_record, "LONGEST_WHOLE", 1000)
    monkeypatch.setattr(one_record, "MARGIN", 10)
    (tmp_path / "a.fa").write_bytes(fasta(GENOME))
    (tmp_path / "two.fa").write_bytes(fasta({"chr2 the second": TWO}))
    (tmp_path / "b.fa").write_bytes(fasta(READS))
    (tmp_path / "edited.fa").write_bytes(fasta({"edited": READS["edited"]}))
    (tmp_path / "p.fa").write_text(">p\n" + genetic_code(1).translate(GENE[:-3]))
    (tmp_path / "genes.gff3").write_text(
        "##gff-version 3\nchr1\t.\tCDS\t1\t90\t.\t+\t0\tID=x\nchr2\t.\tCDS\t4101\t4286\t.\t+\t0\tID=g;Name=g\n"
    )


def without_command(run):
    return run.status, re.sub(r"\S*(two|a)\.fa\S*|chr2:(?=4,)|\btwo\b|\ba\b", "", run.out)


@pytest.mark.parametrize(
    "options",
    [f"b.fa --format {name}" for name in FORMATS]
    + [
        "b.fa --mode local --strand both --hits 2 --evalue 10 --format json",
        "b.fa --mode fit --iupac --confidence --format json",
        "b.fa --mode fit --top 1 --shuffles 3 --format tsv",
        "b.fa --mode fit --score-only --format tsv",
        "b.fa --mode fit --gap 3+k+i/1000",
        "b.fa --preset cdna",
        "b.fa --preset needle --format emboss",
        "edited.fa --codon",
        "p.fa --mode local --shuffles 3",
        "edited.fa --mode fit --count",
        "b.fa --preset assembly --format paf",
        "edited.fa --mode fit --all --limit 2 --format sam",
        "edited.fa --mode fit --mea --format vcf",
        "edited.fa --mode fit --annotation genes.gff3",
        "edited.fa --annotation genes.gff3 --format mutations",
        "edited.fa --pairs zip --format sam",
        "p.fa --mode local --format json",
        "p.fa --preset protein2genome --strand minus",
        "p.fa --preset protein2genome --format gff3",
    ],
)
def test_a_named_region_gives_what_the_region_of_a_lone_record_does(options, command):
    expected = without_command(command("two.fa", *options.split(), "--a-region", REGION))
    streamed = command("a.fa", *options.split(), "--a-region", f"chr2:{REGION}")
    assert without_command(streamed) == expected
    assert streamed.status == 0 or options.count("--") == 1  # a format alone may lack what it needs
    tool("samtools", "faidx", "a.fa")
    assert command("a.fa", *options.split(), "--a-region", f"chr2:{REGION}") == streamed


@pytest.mark.parametrize("form", ["pretty", "tsv", "sam", "paf", "vcf", "mutations", "json", "html"])
def test_little_more_than_the_region_is_read(form, command, monkeypatch):
    tool("samtools", "faidx", "a.fa")
    sizes, letters = [], IndexedFasta._letters
    monkeypatch.setattr(IndexedFasta, "_letters", lambda *own: sizes.append(own[3] - own[2]) or letters(*own))
    assert command("a.fa", "b.fa", "--a-region", f"chr2:{REGION}", "--format", form).status == 0
    assert 500 < sum(sizes) < 2000


@pytest.mark.parametrize(
    ("width", "end", "name"), [(60, "\r\n", "c.fa"), (10**6, "\n", "c.fa"), (1, "\n", "c.fa"), (50, "\n", "c.fa.gz")]
)
def test_every_layout_is_read_through_its_index_and_left_alone(width, end, name):
    genome = {"first": ONE * 200} | GENOME  # so that a compressed file has several blocks
    with (bgzf.BgzfWriter if name.endswith(".gz") else open)(name, "wb") as file:
        file.write(fasta(genome, width, end).removesuffix(end.encode()))
    tool("samtools", "faidx", name)
    before = {each.name: each.stat().st_mtime_ns for each in os.scandir()}
    for header, letters in genome.items():
        record = IndexedFasta(name).record(header.split()[0])
        assert f"{record.id} {record.description}".strip() == header
        assert len(record.letters) == len(letters)
        for start, stop in (0, 1), (49, 50), (50, 100), (59, 61), (60, 120), (len(letters) - 7, None), (0, None):
            assert record.letters[start:stop] == letters[start:stop]
    assert {each.name: each.stat().st_mtime_ns for each in os.scandir()} == before


@pytest.mark.parametrize(
    "changed",
    [
        fasta(GENOME, 61),
        fasta(GENOME, end="\r\n"),
        fasta(GENOME | {"chr1": ONE + "A"}),
        fasta(GENOME | {"chr2 the second": "C" + TWO}),
        fasta(GENOME | {"chr2 the second": "C" * 60 + TWO}),
        fasta(GENOME | {"chr2 the second": TWO[60:]}),
        fasta(GENOME | {"chr2 the second": TWO[:4100] + "-" + TWO[4101:]}),
        fasta({"chr1": ONE, "chr3 the second": TWO[::-1], "chr2": TWO}),
        fasta({"chr1": ONE, "chr2 the second": TWO[:5000]}),
    ],
)
def test_an_index_of_another_file_is_not_believed(changed, command, tmp_path):
    tool("samtools", "faidx", "a.fa")
    (tmp_path / "a.fa").write_bytes(changed)
    os.utime("a.fa", (0, 0))
    run = command("a.fa", "b.fa", "--a-region", f"chr2:{REGION}", "--format", "json")
    assert "does not fit" in run.err
    os.remove("a.fa.fai")
    assert run[:2] == command("a.fa", "b.fa", "--a-region", f"chr2:{REGION}", "--format", "json")[:2]


def test_an_old_a_broken_and_an_incomplete_index(command, tmp_path):
    def run(region):
        return command("a.fa", "edited.fa", "--a-region", region, "--fields", "a_id,a_length", "--no-header")

    tool("samtools", "faidx", "a.fa")
    (tmp_path / "a.fa").write_bytes(fasta(GENOME | {"new": ONE}))
    os.utime("a.fa", (0, 0))
    assert run("new").out.split() == ["new", "700"]
    (tmp_path / "a.fa.fai").write_text("chr2\tnonsense\n")
    assert "does not fit" in run("chr2:1-9").err
    os.utime("a.fa.fai", (0, 0))
    os.utime("a.fa")
    assert "is older" in (old := run("chr2:1-9")).err
    assert old.out.split() == ["chr2", "9000"]


@pytest.mark.parametrize("indexed", [False, True])
def test_errors(indexed, command, error):
    if indexed:
        tool("samtools", "faidx", "a.fa")
    assert "Did you mean 'chr2'?" in error("a.fa", "b.fa", "--a-region", "2:1-9", status=1)
    assert "Did you mean 'HLA:01:1-9'?" in error("a.fa", "b.fa", "--a-region", "HLA:01:1-9", status=1)
    assert "'chr2' has 9,000 letters" in error("a.fa", "b.fa", "--a-region", "chr2:9000-9001", status=1)
    assert "rising" in error("a.fa", "b.fa", "--a-region", "chr2:9-1", status=2)
    assert "both A and B" in error("a.fa", "--a-region", "chr2", status=2)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("chr2:1,001-2,000", ("chr2", (1000, 2000))),
        ("7", ("7", None)),
        ("HLA:01:02", ("HLA:01:02", None)),
        ("HLA:01:1-9:", ("HLA:01:1-9", None)),
        ("HLA:01:1-9:2-3", ("HLA:01:1-9", (1, 3))),
    ],
)
def test_ids_may_hold_colons(text, expected):
    assert wanted_records(text, "5-9") == (("--a-region", *expected), None)


@pytest.mark.parametrize("region", ["1-9000", "1-20", "8981-9000"])
@pytest.mark.parametrize("options", ["--format vcf", "--format json --confidence", "--table --format json"])
def test_the_ends_of_a_record(region, options, command):
    rest = "--query", TWO[1:19], *options.split(), "--a-region"
    assert command("a.fa", *rest, f"chr2:{region}") == command("two.fa", *rest, region)


def test_two_regions_of_one_file(command):
    regions = "--a-region", f"chr2:{REGION}", "--b-region", "chr2:4301-4400"
    run = command("a.fa", "a.fa", *regions, "--mode", "fit", "--fields", "a_start,b_id,b_start,b_length", "--no-header")
    assert run.out.split() == ["4301", "chr2", "4301", "9000"]


def test_results_in_python_stand_for_the_whole_record():
    tool("samtools", "faidx", "a.fa")
    (found,) = Aligner(a_region=f"chr2:{REGION}", mode="fit").search("a.fa", "edited.fa")
    (expected,) = Aligner(a_region=REGION, mode="fit").search("two.fa", "edited.fa")
    saved = pickle.dumps(found)
    assert str(found.to_biopython().sequences[0].seq) == TWO
    for form in ("sam", "vcf", "json", "pretty"):
        texts = [io.StringIO() for _ in range(3)]
        for result, text in zip((found, pickle.loads(saved), expected), texts, strict=True):
            aligncli.write([result], text, form)
        assert len({text.getvalue() for text in texts}) == 1
    with pytest.raises(AlignError, match="names the record 'chr2'"):
        Aligner(a_region="chr2:1-2").align("ACGT", "ACGT")
