"""Transcripts against their genes: where the introns lie, and how each format shows them."""

import io
import pickle
import random
import re
import shutil
import subprocess
from dataclasses import asdict
from itertools import pairwise
from urllib.parse import unquote

import pytest
from Bio import Align
from Bio.Seq import reverse_complement
from conftest import EXAMPLES, letters_of, shared
from placed_costs import random_placed, spliced_pair

import aligncli

FAU = EXAMPLES / "fau_gene.fa", EXAMPLES / "fau_mrna.fa"
CDNA = "--preset", "cdna"
EXONS = {
    "fau": [(408, 504), (774, 856), (951, 1095), (1557, 1612), (1787, 1912)],
    "tyms": [(1001, 1205), (2895, 2968), (5396, 5570), (11843, 11944), (13449, 13624), (14133, 14204), (15613, 15750)],
}
STRANDS = pytest.mark.parametrize(("gene", "transcript"), ["++", "+-", "-+", "--"])
EXON = "ACGTTGCAAGCTCATG"
INTRON = "GTAAGT" + "C" * 18 + "TTTCAG"

pytestmark = pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")


def on(strand, letters):
    return letters if strand == "+" else reverse_complement(letters)


def run(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.fixture
def fau(tmp_path):
    """The two files, each on the strand given."""

    def save(*strands):
        for name, strand, source in zip(("gene", "mrna"), strands, FAU, strict=True):
            (tmp_path / f"{name}.fa").write_text(f">{name}\n{on(strand, letters_of(source).upper())}\n")
        return tmp_path / "gene.fa", tmp_path / "mrna.fa"

    return save


@STRANDS
@pytest.mark.parametrize("name", EXONS)
def test_the_annotated_introns_are_found_from_either_strand(name, gene, transcript):
    a, b = map(letters_of, FAU if name == "fau" else map(shared, ("sequences/tyms_gene.fa", "sequences/tyms_cds.fa")))
    result = aligncli.align(on(gene, a), on(transcript, b), preset="cdna")
    found = [(left[1] + 1, right[0] - 1) for left, right in pairwise(result.exons)]
    if gene == "-":
        found = [(len(a) + 1 - last, len(a) + 1 - first) for first, last in reversed(found)]
    assert found == [(left[1] + 1, right[0] - 1) for left, right in pairwise(EXONS[name])]
    assert (result.introns, result.splice_strand) == (len(found), gene)
    assert result.strand == ("+" if gene == transcript else "-") and result.identity > 99.5


@STRANDS
def test_samtools_reads_the_sam(gene, transcript, fau, output, tmp_path):
    files = fau(gene, transcript)
    output(*files, *CDNA, "--format", "sam", "-o", tmp_path / "out.sam")
    ours = run("samtools", "view", tmp_path / "out.sam").split()
    assert re.findall(r"(\d+)N", ours[5]) == ["269", "94", "461", "174"][:: 1 if gene == "+" else -1]
    assert {f"XS:A:{gene}", "NM:i:1"} <= set(ours[11:])
    assert "NM:i:1" in run("samtools", "calmd", tmp_path / "out.sam", files[0]).split()
    paf = output(*files, *CDNA, "--format", "paf").split()
    assert paf[9:11] == ["508", "509"] and {"NM:i:1", f"ts:A:{transcript}"} <= set(paf[12:])


@STRANDS
def test_gffread_and_bedtools_rebuild_the_transcript(gene, transcript, fau, output, tmp_path):
    a, b = fau(gene, transcript)
    spliced = "".join(letters_of(FAU[0])[i - 1 : j] for i, j in EXONS["fau"]).upper()
    b.write_text(f">mrna\n{on(transcript, spliced)}\n")
    for form in ("gff3", "bed"):
        output(a, b, *CDNA, "--format", form, "-o", tmp_path / f"out.{form}")
    exons = run("bedtools", "getfasta", "-s", "-fi", a, "-bed", tmp_path / "out.gff3").splitlines()[1::2]
    assert "".join(exons if gene == "+" else reversed(exons)) == spliced
    renamed = run("sed", "s/cDNA_match/exon/; s/ID=/Parent=/", tmp_path / "out.gff3")  # gffread skips all matches
    (tmp_path / "exons.gff3").write_text(renamed)
    rebuilt = [
        run("gffread", "-w", "-", "-g", a, tmp_path / "exons.gff3"),
        run("gffread", "-w", "-", "-g", a, tmp_path / "out.bed"),
        run("bedtools", "getfasta", "-split", "-s", "-fi", a, "-bed", tmp_path / "out.bed"),
    ]
    assert ["".join(text.splitlines()[1:]) for text in rebuilt] == [spliced, letters_of(b), letters_of(b)]
    for line in (tmp_path / "out.gff3").read_text().splitlines()[1:]:
        _, _, kind, start, end, _, strand, _, attributes = line.split("\t")
        first, last = map(int, re.search(r"Target=mrna (\d+) (\d+)", attributes).groups())
        assert (kind, strand) == ("cDNA_match", gene) and f"{last} {transcript};" in attributes
        assert on(strand, letters_of(a)[int(start) - 1 : int(end)]) == on(transcript, letters_of(b)[first - 1 : last])


@pytest.mark.parametrize(("strand", "gap"), [("+", "M20 D2 M18 I3 M25"), ("-", "M25 I3 M18 D2 M20")])
def test_gff3_has_the_indels_of_an_exon(strand, gap, output):
    a = "GATCCTGAAGCTTGCACGTTAGCATCGGATCTAGGCTTAACGGTCAATGCCGTAGATCCATTGCA"
    b = on(strand, a[:20] + a[22:40] + "TTT" + a[40:])
    assert output("-s", a, b, "-f", "gff3").endswith(f";Gap={gap}\n")


def test_gff3_and_bed_without_introns(output):
    pair = "-s", "CCGATTACAGG", "AAAATGTAATCT", "--mode=local", "--strand=both"
    assert output(*pair, "-f", "bed") == "a\t2\t9\tb\t1000\t-\t2\t9\t0\t1\t7\t0\n"
    assert output(*pair, "-f", "gff3").splitlines() == [
        "##gff-version 3",
        "a\talign\tcDNA_match\t3\t9\t35\t-\t.\tID=b.match1;Name=b;Target=b 5 11 +",
    ]
    assert "\tprotein_match\t" in output("-s", "MKVLW", "MKVLW", "-f", "gff3")


@pytest.mark.parametrize(("a", "b", "mode"), [("AAAA", "CCCC", "local"), ("ACGT", "", "global"), ("", "AC", "global")])
def test_gff3_and_bed_leave_out_what_has_no_letters_of_both(a, b, mode):
    result = aligncli.align(a, b, mode=mode)
    assert (result.format("gff3"), result.format("bed")) == ("##gff-version 3\n", "")


@pytest.mark.parametrize("before", [EXON, ""])
def test_an_exon_that_is_only_an_insertion_has_no_line_or_block(before):
    rows = f"{before}--{INTRON}--{INTRON}{EXON}", f"{before}AA{'-' * 30}TT{'-' * 30}{EXON}"
    result = aligncli.Aligner(intron="5").price(*rows)
    assert (result.introns, len(result.exons)) == (2, 3) and "no letter of A" in str(result)
    bed = ["0", "92", "2", "16,16", "0,76"] if before else ["60", "76", "1", "16", "0"]
    assert [result.format("bed").split()[k] for k in (1, 2, 9, 10, 11)] == bed
    assert result.format("gff3").count("cDNA_match") == int(bed[2])


def test_ids_are_escaped(command, tmp_path):
    a, b = "#é>1;x", "r=1;2,%&é"
    (tmp_path / "pair.fa").write_text(f">{a}\nACGT\n>{b}\nACGT\n", encoding="utf-8")
    cells = command(tmp_path / "pair.fa", "-f", "gff3").out.splitlines()[1].split("\t")
    attributes = dict(each.split("=") for each in cells[8].split(";"))
    assert (cells[0], unquote(attributes["Target"])) == ("%23%C3%A9%3E1%3Bx", f"{b} 1 4 +")
    status, out, err = command(tmp_path / "pair.fa", "-f", "bed")
    assert (status, out.split()[0], out.split()[3]) == (0, "%23%C3%A9>1;x", "r=1;2,%&%C3%A9") and "%XX" in err


def test_each_result_has_its_own_id_in_gff3(output):
    ids = re.findall("ID=([^;]*)", output("-s", "AAAC", "AAC", "--all", "--mode=global", "-f", "gff3"))
    assert len(set(ids)) == len(ids) == 3


def test_emboss_counts_no_intron_as_a_gap(output, objects, tmp_path):
    report = output(*FAU, *CDNA, "-f", "emboss")
    assert "508/509 (99.8%)" in report and re.search(r"Gaps: +0/509", report)
    assert Align.read(io.StringIO(report), "emboss").shape == (2, 1507)
    (tmp_path / "report").write_text(report)
    assert objects("score", tmp_path / "report", *CDNA)[0]["cigar"] == objects(*FAU, *CDNA)[0]["cigar"]


def test_fields_and_attributes(output, error):
    assert output(*FAU, *CDNA, "--fields=introns,splice_strand,intron,length", "--no-header") == (
        "4\t+\t8 + 2*ln(k)\t509\n"
    )
    unspliced = "-s", "ACGT", "ACGT", "--no-header"
    assert output(*unspliced, "--intron=9", "--deletion=3k", "--fields=introns,splice_strand,deletion") == "0\t\t3k\n"
    assert "--intron" in error(*unspliced, "--fields=introns", status=2)
    assert "--insertion" in error(*unspliced, "--deletion=k", "--fields=insertion", status=2)
    assert "list" in error(*unspliced, *CDNA, "--fields=exons", status=2)
    assert "--score-only" in error(*unspliced, *CDNA, "--fields=introns", "--score-only", status=2)

    names = "deletion", "insertion", "end_gap", "intron", "introns", "splice_strand", "exons"
    result = aligncli.align(f"ACGT{INTRON}ACGT", "ACGTACGT", deletion="9k", insertion="8k", end_gap="7k", intron="5")
    for each in (result, pickle.loads(pickle.dumps(result))):
        assert [getattr(each, name) for name in names] == [result.to_dict()[name] for name in names]
    assert result.exons == [[1, 4, 1, 4], [35, 38, 5, 8]]
    plain = aligncli.align("ACGT", "ACGT")
    assert [getattr(plain, name) for name in names] == [None] * 7 and not set(names) & set(asdict(plain))


def test_flanks_of_extend_mode_are_no_overhangs(objects, output):
    pair = "-s", "GATTACAGGGG", "GATTACACCC", "--mode=extend"
    assert objects(*pair)[0]["overall_identity"] == aligncli.align(*pair[1:3], mode="extend").overall_identity == 100
    assert output(*pair, "-f", "fasta") == ">a\nGATTACA\n>b\nGATTACA\n"


@pytest.mark.parametrize("strand", "+-")
def test_an_intron_is_folded_over_the_three_parts_of_its_price(strand):
    pair = on(strand, f"ACGT{INTRON}ACGT"), "ACGTACGT"
    result = aligncli.align(*pair, intron="k/3", donor="GT=1", acceptor="AG=2")
    text = result.format(width=120)
    top, _, _, costs = (line.split() for line in text.splitlines()[-4:])
    ends, parts = ("GTAAGT", "TTTCAG"), ["-1", "-10", "-2"]
    if strand == "-":
        ends, parts = ("CTGAAA", "ACTTAC"), parts[::-1]
    assert top[6:11] == [ends[0], "[intron", "of", "30]", ends[1]] and costs[5:8] == parts
    for view in (text, result.format("html"), result._repr_html_()):
        assert "30 letters, GT...AG; length 10 + donor 1 + acceptor 2" in view
        assert "A 35-38, B 5-8" in view and "[intron of 30]" in view


def test_the_cost_row_sums_to_the_score():
    rng, spliced = random.Random(12), 0
    for _ in range(150):
        a, b = spliced_pair(rng, 3, 6, 12)
        result = aligncli.align(a, b, **random_placed(rng).options)
        text = result.format(width=rng.choice([40, 200]), no_costs=False)
        rows = [line.split("=")[0].split()[1:] for line in text.splitlines() if line.startswith(("score", "cost"))]
        assert sum(float(x) for row in rows for x in row) == pytest.approx(result.score, abs=0.00501)
        for view in (text, result.format(no_costs=True)):
            assert view.count("[intron of") == (result.introns or 0)
            assert not result.length or re.findall(r"(?m)^a .* (\d+)$", view)[-1] in (str(len(a)), str(result.a_end))
        spliced += bool(result.introns)
    assert spliced > 10


def test_the_header_states_every_cost(output):
    costs = "--deletion=3k", "--end-gap=5", "--end-gap=b-end=6", "--intron=7", "--donor=GT=1", "--splice-strand=minus"
    for command in ((), ("score",), ("compare",)):
        text = " ".join(output(*command, "-s", "ACGT", "ACGT", *costs).split())
        assert "g(k) = 12 + 4k" in text and "Deletion 3k End gap 5 at a-start, a-end, b-start; 6 at b-end" in text
        assert "Intron 7 + donor + acceptor, from 20 letters, on the minus strand of A Donor GT=1 Acceptor" in text
    assert "g(k)" not in output("-s", "ACGT", "ACGT", "--deletion=k", "--insertion=2k")


def test_one_model_may_price_as_a_deletion_what_another_calls_an_intron(output):
    rows = "-s", f"ACGT{INTRON}ACGT", f"ACGT{'-' * 30}ACGT", "--intron=10", "--width=120"
    dear, cheap = output("score", *rows, "--gap=4k", "--gap=3").splitlines()[-2:]
    assert (dear.split()[6:9], cheap.split()[6:9]) == (["0", "-10", "0"], ["0", "-3", "0"])
    assert output("score", *rows, "--gap=3", "--gap=4k").splitlines()[-1].split()[2:] == dear.split()[2:]


@pytest.mark.parametrize("seed", range(12))
def test_needle_agrees_on_end_gaps(seed, objects, tmp_path):
    rng, gene = random.Random(seed), letters_of(FAU[0])
    start = rng.randrange(1500)
    a, b = (gene[start + rng.randrange(25) : start + 120 + rng.randrange(25)] for _ in "ab")
    files = tmp_path / "a.fa", tmp_path / "b.fa"
    for file, letters in zip(files, (a, b[:50] + b[53:70] + "T" + b[70:]), strict=True):
        file.write_text(f">{file.stem}\n{letters}\n")
    opening, extend = rng.choice([2, 5, 10]), rng.choice([0.25, 0.5, 1])
    report = run("needle", *files, "-auto", "-stdout", "-endweight", f"-endopen={opening}", f"-endextend={extend}")
    ours = objects(*files, "--preset=needle", "--mode=global", f"--end-gap={opening} + {extend}*(k - 1)")[0]
    assert ours["score"] == float(re.search(r"# Score: (\S+)", report)[1])


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("-endopen", "--end-gap FORMULA"),
        ("--query_left_open_gap_score", "--end-gap a-start="),
        ("--extend_right_insertion_score", "--end-gap b-end="),
        ("--end_gap_score", "--end-gap [END=]"),
        ("--target_gap_score", "--insertion"),
        ("--open_internal_deletion_score", "--deletion"),
        ("--minintron", "--min-intron"),
        ("-uf", "--splice-strand"),
    ],
)
def test_other_tools_spellings_name_our_options(theirs, ours, error):
    assert ours in error(*FAU, theirs, status=2)
