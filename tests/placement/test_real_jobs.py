"""Everyday jobs on public data, with no option but the format, beside the tools that people use for them now."""

import gzip
import io
import re
import shutil
import statistics
from itertools import combinations

import pytest
from Bio import SeqIO
from conftest import letters_of, shared, tool


def leftmost(reference, start, ref, alt):
    """An indel as VCF has it, with its anchor letter."""
    while not (ref and alt) or ref[-1] == alt[-1]:
        if ref and alt:
            ref, alt = ref[:-1], alt[:-1]
        else:
            start -= 1
            ref, alt = reference[start] + ref, reference[start] + alt
    return start + 1, ref, alt


def calls_of_minimap2(reference, samples):
    letters, calls = letters_of(reference).upper(), set()
    for line in tool("minimap2", "-cx", "asm5", "--cs", reference, samples).out.splitlines():
        name, *_, place = line.split("\t")[:8]
        place = int(place)
        for kind, bases in re.findall(r"([:*+-])(\w+)", line.partition("cs:Z:")[2].split()[0].upper()):
            ref, alt = {":": ("", ""), "*": (bases[0], bases[-1]), "-": (bases, ""), "+": ("", bases)}[kind]
            if kind != ":" and "N" not in alt:
                calls.add((name, *leftmost(letters, place, ref, alt)))
            place += int(bases) if kind == ":" else len(ref)
    return calls


def calls_in(vcf):
    header, *rows = (line.split("\t") for line in vcf.splitlines() if not line.startswith("##"))
    return {
        (name, int(row[1]), row[3], allele)
        for row in rows
        for name, genotype in zip(header[9:], row[9:], strict=True)
        if genotype not in ".0" and (allele := row[4].split(",")[int(genotype) - 1]) != "*"
    }


@pytest.mark.slow_after(options=1)
@pytest.mark.parametrize("options", [[], ["--preset=needle"], ["--gap=log"]], ids=str)
def test_the_variants_of_virus_genomes_are_those_of_minimap2(options, output):
    files = shared("sequences/sars2_wuhan.fa"), shared("sequences/sars2_genomes.fa.gz")
    theirs, ours = calls_of_minimap2(*files), calls_in(output(*files, "-f", "vcf", *options))
    assert len(theirs) > 2000 and len(theirs ^ ours) <= 0.015 * len(theirs)
    assert sum(call[0] == "LR991190" for call in ours) == 4
    # minimap2 clips the genomes' ends, and with them this deletion, which the BA.2 lineage has.
    assert sum((place, len(ref) - len(alt)) == (29_733, 26) for _, place, ref, alt in ours - theirs) == 8


@pytest.mark.parametrize("least_quality", [0, 30])
def test_reads_give_bcftools_the_variants_that_minimap2_gives(least_quality, output, tmp_path):
    reference, reads = shutil.copy(shared("sequences/hg00100_ref.fa"), tmp_path), shared("sequences/hg00100_reads.fq")

    def variants(sam):
        (tmp_path / "reads.sam").write_text(sam)
        tool("samtools", "sort", "-o", tmp_path / "reads.bam", tmp_path / "reads.sam")
        tool(
            "bcftools", "mpileup", "-q", least_quality, "-f", reference, "-o", tmp_path / "pile", tmp_path / "reads.bam"
        )
        called = tool("bcftools", "call", "-mv", tmp_path / "pile").out
        return [line.split("\t")[1:5] for line in called.splitlines() if line[0] != "#"]

    theirs = variants(tool("minimap2", "-ax", "sr", reference, reads).out)
    assert len(theirs) == 9 and variants(output(reference, reads, "-f", "sam")) == theirs
    assert tool("samtools", "calmd", tmp_path / "reads.sam", reference).err == ""


@pytest.mark.slow
def test_the_distances_of_zika_genomes_are_those_of_a_multiple_alignment(output, tmp_path):
    genomes = shared("sequences/zika_34.fa.gz")
    (tmp_path / "zika.fa").write_bytes(gzip.decompress(genomes.read_bytes()))
    aligned = io.StringIO(tool("mafft", "--retree", 1, tmp_path / "zika.fa").out)
    rows = [str(record.seq) for record in SeqIO.parse(aligned, "fasta")]
    matrix = [line.split()[1:] for line in output(genomes, "-f", "phylip").splitlines()[1:]]

    def distance(top, bottom):
        return statistics.fmean(x != y for x, y in zip(top, bottom, strict=True) if x in "acgt" and y in "acgt")

    pairs = list(combinations(range(len(rows)), 2))
    theirs, ours = [distance(rows[i], rows[j]) for i, j in pairs], [float(matrix[i][j]) for i, j in pairs]
    assert statistics.correlation(theirs, ours) >= 0.98
