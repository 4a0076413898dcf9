"""paf, sam, emboss and clustal, each read back by a real reader."""

import io
import random
import re

import pytest
from Bio import Align, AlignIO
from Bio.Seq import reverse_complement
from conftest import EXAMPLES, tool
from oracles import mutate, random_letters

READS = ("--mode", "local", "--format", "sam")


def lines_of(sam):
    return [line.split("\t") for line in sam.splitlines() if not line.startswith("@")]


@pytest.fixture
def sample(tmp_path):
    """Two references, with N among their letters, and reads of both strands with stray ends."""
    rng = random.Random(1)
    references = [random_letters(rng, 300, "ACGT" * 9 + "NN") for _ in range(2)]
    (tmp_path / "ref.fa").write_text("".join(f">ref{k}\n{letters}\n" for k, letters in enumerate(references)))
    with open(tmp_path / "reads.fq", "w") as file:
        for k in range(40):
            read = random_letters(rng, 9) + mutate(rng, references[k % 2][5 * k : 5 * k + 70], 0.1) + "ttt"
            read = reverse_complement(read) if k % 3 else read
            file.write(f"@read{k} note\n{read}\n+\n{random_letters(rng, len(read), '@+#5AI')}\n")
    return tmp_path / "ref.fa", tmp_path / "reads.fq"


def assert_samtools_agrees(sam, reference, tmp_path):
    (tmp_path / "out.sam").write_text(sam)
    assert tool("samtools", "sort", "-o", tmp_path / "out.bam", tmp_path / "out.sam") == (0, "", "")
    assert tool("samtools", "view", "-c", tmp_path / "out.bam") == (0, f"{len(lines_of(sam))}\n", "")
    _, recomputed, complaints = tool("samtools", "calmd", tmp_path / "out.sam", reference)
    assert (re.findall(r"NM:i:\d+", recomputed), complaints) == (re.findall(r"NM:i:\d+", sam), "")


@pytest.mark.parametrize(
    "more",
    [[], ["--gap=log"], ["--mode=fit"], ["--mode=global", "--gap=log"], ["--top=3", "--top-per=a"], ["--all"]],
)
def test_samtools_reads_the_sam_and_agrees_on_nm(more, sample, output, tmp_path):
    sam = output(*sample, "--format=sam", *more)
    assert_samtools_agrees(sam, sample[0], tmp_path)
    primaries = [line[0] for line in lines_of(sam) if not int(line[1]) & 0x900]
    assert sorted(primaries) == sorted({line[0] for line in lines_of(sam)})


def test_samtools_gets_the_reads_back_with_their_qualities(sample, output, tmp_path):
    output(*sample, *READS, "--min-score", 280, "-o", tmp_path / "out.sam")
    assert {line[1] for line in lines_of((tmp_path / "out.sam").read_text())} == {"0", "4", "16"}
    assert (
        tool("samtools", "fastq", tmp_path / "out.sam").out.upper()
        == sample[1].read_text().replace(" note", "").upper()
    )


def test_sam_and_paf_place_each_result_as_json_does(sample, output, objects):
    everything = *sample, "--mode=local", "--strand=both", "--min-score=0"
    results = objects(*everything)
    sam = list(Align.parse(io.StringIO(output(*everything, "--format=sam")), "sam"))
    paf = lines_of(output(*everything, "--format=paf"))
    for result, record, line in zip(results, sam, paf, strict=True):
        ranges = [result["a_start"] - 1, result["a_end"]], [result["b_start"] - 1, result["b_end"]]
        assert [sorted(row[[0, -1]]) for row in record.coordinates] == list(ranges)
        assert (record[1].upper(), record.score) == (result["b_aligned"].upper(), result["score"])
        assert bool(record.flag & 0x900) == (result["a_id"][-1] != str(int(result["b_id"][4:]) % 2))
        query = [result["b_id"], result["b_length"], *ranges[1], result["strand"]]
        matches = sum(x == y != "N" for x, y in zip(result["a_aligned"], result["b_aligned"].upper(), strict=True))
        target = [result["a_id"], result["a_length"], *ranges[0], matches, result["length"], record.mapq]
        tags = [f"NM:i:{record.annotations['NM']}", f"AS:i:{result['score']}"]
        assert line == [
            *map(str, query + target),
            *tags,
            *["tp:A:S"] * bool(record.flag & 256),
            f"cg:Z:{result['cigar']}",
        ]


@pytest.mark.parametrize("more", [[], ["--top=1"], ["--top=1", "--gap=log", "--all"]])
def test_a_query_with_no_result_is_unmapped(more, sample, output):
    lines = lines_of(output(*sample, *READS, "--min-score", 9999, *more))
    assert [line[:6] for line in lines] == [[f"read{k}", "4", "*", "0", "0", "*"] for k in range(40)]


def test_corners_of_sam(output, error, tmp_path):
    assert lines_of(output("-s", "GGG", "aau", *READS, "--strand=minus"))[0][1:10:8] == ["4", "aat"]
    assert output("-s", "GGG", "AAA", "--mode=local", "--format=paf") == ""
    assert output("-s", "ACGGGT", "ACGT", "--extend=0.25", "--mode=global", "--format=sam").endswith(
        "AS:i:8\tZF:f:7.5\n"
    )
    assert "proteins" in error("-s", "MKVL", "MKL", "--format", "sam")
    (tmp_path / "twins.fa").write_text(">x\nACGT\n>x\nACG\n")
    assert "repeats 'x'" in error(tmp_path / "twins.fa", "--format", "sam")
    (tmp_path / "odd.fa").write_text(">*a(1)\nACGT\n>@b\nACG\n")
    assert lines_of(output(tmp_path / "odd.fa", "--format", "sam"))[0][:3] == ["%40b", "0", "%2Aa%281%29"]


@pytest.mark.parametrize("form", ["emboss", "clustal"])
@pytest.mark.parametrize(
    "options", [["--preset=needle"], ["--preset=water"], ["--gap=log"], ["--mode=local", "--strand=both"]]
)
def test_biopython_reads_the_rows_back(form, options, sample, output):
    rows = re.findall(r">.*\n([^>]*)", output(*sample, *options, "--format", "fasta"))
    text = output(*sample, *options, "--format", form)
    rows = [row.replace("\n", "") for row in rows]
    # Each of Biopython's readers stumbles on some of needle's own output: a line of one letter, or the minus strand.
    if form == "clustal" or "--gap=log" not in options:
        parts = re.split("\n(?=CLUSTAL)", text)
        assert [row for part in parts for each in Align.parse(io.StringIO(part), form) for row in each] == rows
    if form == "clustal" or "--strand=both" not in options:
        assert [str(record.seq) for each in AlignIO.parse(io.StringIO(text), form) for record in each] == rows


def test_an_ambiguity_code_matches_nothing_in_paf(output):
    assert lines_of(output("-s", "ACNNGTRCCA", "ACNnGTRCCA", "--format=paf"))[0][9:13] == ["7", "10", "60", "NM:i:3"]
    assert lines_of(output("-s", "MENNLF", "MENNLF", "--format=paf"))[0][9:13] == ["6", "6", "60", "NM:i:0"]


def assert_same_report(output, program, files, theirs=(), ours=()):
    expected = tool(program, *files, "-auto", "-stdout", *theirs).out
    report = output(*files, "--preset", program, "--format", "emboss", *ours)
    assert report[report.index("#====") :] == expected[expected.index("#====") :]


@pytest.mark.parametrize(("program", "b"), [("needle", "myg_human"), ("water", "hbb_human")])
@pytest.mark.parametrize("matrix", ["EBLOSUM62", "EPAM250"])
def test_emboss_format_is_that_of_emboss(program, b, matrix, output):
    files = EXAMPLES / "hba_human.fa", EXAMPLES / f"{b}.fa"
    assert_same_report(output, program, files, ["-datafile", matrix], ["--matrix", matrix[1:]])


@pytest.mark.parametrize("program", ["needle", "water"])
@pytest.mark.parametrize("minus", [False, True])
def test_emboss_positions_on_either_strand(program, minus, output, tmp_path):
    read = "CCCGATTACAGCATCGACCAGGG"
    (tmp_path / "a.fa").write_text(f">a\n{'T' * 59}GATTACAGGCATCGACCAG{'T' * 102}\n")
    (tmp_path / "b.fa").write_text(f">b\n{reverse_complement(read) if minus else read}\n")
    files = tmp_path / "a.fa", tmp_path / "b.fa"
    assert_same_report(output, program, files, ["-sreverse2"] * minus, ["--strand=minus"] * minus)


def test_emboss_ids(output, tmp_path):
    ids = """tr|A0A|A0A_X gi|123|gb|AAB1.1| gi|123|gb|AAB1.1|LOC gi|123 lcl|a|b gnl|db|x gnl|BL_ORD_ID|3 pdb|1ABC|A
        gi|1|pdb|1ABC|A ref|NM_1.1| pir||S1 pat|US|123|4 sp|P1 sp|P1|N|x ENA|X1|X1.1 a|b|c|d| a|b|c:d/e chr1:100-200 a:
        a/1-20 a,b X65921.1 a_name_of_more_than_13_letters"""
    (tmp_path / "a.fa").write_text(">a\nACGTACGT\n")
    (tmp_path / "b.fa").write_text("".join(f">{name} note\nACGTACGT\n" for name in ids.split()))
    assert_same_report(output, "needle", (tmp_path / "a.fa", tmp_path / "b.fa"))


def test_an_unknown_base_is_n_in_sam(output):
    fields = output("-s", "ACGTNACGT", "ACGT?ACGT", "--format", "sam").splitlines()[-1].split("\t")
    assert (fields[9], fields[11]) == ("ACGTNACGT", "NM:i:1")
