"""The effects of seeded variants in real genes, against bcftools csq. docs/mutations.md explains the differences."""

import random
import re
from collections import Counter, defaultdict
from typing import NamedTuple

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from conftest import shared, tool

_SPELLED_OUT = "stop_gained", "inframe_deletion", "inframe_insertion", "missense", "synonymous"
_BY_SEVERITY = "start_lost", "splice_donor", "splice_acceptor", "stop_lost", "frameshift", *_SPELLED_OUT, "intron"


class Row(NamedTuple):
    sample: str
    record: str
    start: str
    end: str
    ref: str
    alt: str
    gene: str
    effect: str
    change: str


class Gene(NamedTuple):
    name: str
    record: str
    strand: str
    exons: list[tuple[int, int]]  # from 0, half-open and in the record's order
    phase: int = 0


def plasmid():
    record = SeqIO.read(shared("sequences/NC_005816.gb"), "genbank")
    coding = [each for each in record.features if each.type == "CDS"]
    names = [(each.qualifiers.get("gene") or each.qualifiers["locus_tag"])[0] for each in coding]
    places = [("+-"[each.location.strand < 0], [(int(each.location.start), int(each.location.end))]) for each in coding]
    return {record.id: str(record.seq)}, [Gene(name, record.id, *own) for name, own in zip(names, places, strict=True)]


def spliced_genes():
    records, genes = {}, []
    files = (SeqIO.parse(shared(f"sequences/spliced_{name}.fa"), "fasta") for name in ("genes", "cds"))
    lines = shared("sequences/spliced_introns.tsv").read_text().splitlines()
    for number, (gene, cds, line) in enumerate(zip(*files, lines, strict=True)):
        _, strand, introns = line.split("\t")
        letters = records[f"c{number}"] = str(gene.seq).upper()
        edges = [edge for first, last in re.findall(r"(\d+)-(\d+)", introns) for edge in (int(first) - 1, int(last))]
        ends = [0, *edges, len(letters)]
        joined = "".join(letters[start:end] for start, end in zip(ends[::2], ends[1::2], strict=True))
        ends[0] = joined.index(str(cds.seq if strand == "+" else cds.seq.reverse_complement()).upper())
        ends[-1] -= len(joined) - ends[0] - len(cds)
        exons = list(zip(ends[::2], ends[1::2], strict=True))
        genes.append(
            Gene(f"g{number}", f"c{number}", strand, exons, 0 if cds.seq.upper().startswith("ATG") else len(cds) % 3)
        )
    return records, genes


def as_gff3(genes):
    """In Ensembl's dialect, which is the only one that csq reads."""
    for name, record, strand, exons, phase in genes:
        whole = f"{exons[0][0] + 1}\t{exons[-1][1]}\t.\t{strand}\t."
        yield f"{record}\t.\tgene\t{whole}\tID=gene:{name};biotype=protein_coding;Name={name}\n"
        yield f"{record}\t.\tmRNA\t{whole}\tID=transcript:{name};Parent=gene:{name};biotype=protein_coding\n"
        read = -phase
        for start, end in exons if strand == "+" else exons[::-1]:
            for kind, own in (("exon", "."), ("CDS", -read % 3)):
                yield f"{record}\t.\t{kind}\t{start + 1}\t{end}\t.\t{strand}\t{own}\tParent=transcript:{name}\n"
            read += end - start


def samples(records, genes, count, rng):
    """Each has one substitution, two that are neighbours, or one indel. A third lie at the edge of an exon."""
    for number in range(count):
        gene = rng.choice(genes)
        letters, exon = records[gene.record], rng.choice(gene.exons)
        place = rng.choice(exon) + rng.randrange(-6, 6) if number % 3 == 0 else rng.randrange(*exon)
        size = rng.choice([1, 2, 3, 3, 6])
        taken, given = rng.choice([(1, 1), (1, 1), (2, 2), (size, 0), (0, size)])
        new = "".join(
            rng.choice("ACGT".replace(base, "") if taken else "ACGT") for base in letters[place : place + given]
        )
        yield f">s{number}\n{letters[:place]}{new}{letters[place + taken :]}\n"


def as_vcf(rows):
    """Each variant gets a line of its own, so that csq's words on it are about one sample."""
    names = list(dict.fromkeys(row.sample for row in rows))
    yield '##fileformat=VCFv4.3\n##FORMAT=<ID=GT,Number=1,Type=String,Description="">\n'
    yield from (f"##contig=<ID={record}>\n" for record in sorted({row.record for row in rows}))
    yield "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *names]) + "\n"
    for record, start, sample, ref, alt in sorted({(r.record, int(r.start), r.sample, r.ref, r.alt) for r in rows}):
        genotypes = "\t".join("01"[name == sample] for name in names)
        yield f"{record}\t{start}\t{sample}\t{ref}\t{alt}\t.\t.\t.\tGT\t{genotypes}\n"


def csq_calls(vcf, fasta, gff3):
    """Return the effects and the protein changes for each sample and gene."""
    calls = defaultdict(lambda: (set(), set()))
    for line in tool("bcftools", "csq", "-p", "a", "-f", fasta, "-g", gff3, vcf).out.splitlines():
        if found := re.match(r"[^#]\S*\t\d+\t(\S+)\t.*?BCSQ=(\S+)", line):
            for each in (each for each in found[2].split(",") if not each.startswith("@")):
                effects, gene, _, _, _, change, *_ = *each.lstrip("*").split("|"), "", ""
                calls[found[1], gene][0].update(effects.split("&"))
                calls[found[1], gene][1].update(filter(None, [change]))
    return calls


def number_in(change):
    return int(re.search(r"\d+", change)[0])


def ours_applied(protein, changes):
    for change in sorted(changes, key=number_in, reverse=True):
        first, last, rest = re.fullmatch(r"\D(\d+)(?:_\D(\d+))?(.*)", change).groups()
        start, end = int(first) - 1, int(last or first)
        if rest.startswith("ins"):
            start, end = end - 1, end - 1
        residues = {"=": protein[start:end], "dup": protein[start:end] * 2}.get(rest, re.sub("del|ins", "", rest))
        protein = protein[:start] + residues + protein[end:]
    return protein.partition("*")[0]


def csqs_applied(protein, changes):
    for change in sorted(changes, key=number_in, reverse=True):
        first, old, new = re.fullmatch(r"(\d+)(\D+)(?:>\d+(\D+))?", change).groups()
        protein = protein[: int(first) - 1] + (new or old) + protein[int(first) - 1 + len(old) :]
    return protein.partition("*")[0]


def compared(folder, output, records, genes, count, seed, a=None):
    """Yield for each sample and gene the kind of difference, and what each program said. `a` is a GenBank file."""
    fasta, gff3, b, vcf = (folder / f"{genes[0].name}.{ending}" for ending in ("fa", "gff3", "samples.fa", "vcf"))
    fasta.write_text("".join(f">{name}\n{letters}\n" for name, letters in records.items()))
    gff3.write_text("".join(as_gff3(genes)))
    b.write_text("".join(samples(records, genes, count, random.Random(seed))))
    options = [] if a else ["--annotation", gff3]
    lines = output(a or fasta, b, "-f", "mutations", "--no-header", *options).splitlines()
    rows = [row for line in lines if (row := Row(*line.split("\t"))).ref != "."]
    vcf.write_text("".join(as_vcf(rows)))
    ours, theirs, by_name = defaultdict(list), csq_calls(vcf, fasta, gff3), {gene.name: gene for gene in genes}
    for row in rows:
        ours[row.sample].append(row)
    for sample, name in sorted({*theirs, *((row.sample, row.gene) for row in rows if row.gene != ".")}):
        gene, said = by_name[name], theirs[sample, name]
        yield verdict(records[gene.record], gene, ours[sample], *said), (gene.name, gene.strand, ours[sample], said)


def verdict(letters, gene, rows, effects, their_changes):
    own = [row for row in rows if row.gene == gene.name]
    ours, theirs = most_severe({row.effect for row in own}), most_severe(effects)
    coding = Seq("".join(letters[start:end] for start, end in gene.exons))
    coding = (coding if gene.strand == "+" else coding.reverse_complement())[gene.phase :]
    protein, changes = str(coding[: len(coding) // 3 * 3].translate()), {row.change for row in own} - {"."}
    if ours == theirs:
        if ours == "frameshift":  # csq names the first codon that is touched, and HGVS the first residue that changes
            agree = min(map(number_in, changes)) >= min(map(number_in, their_changes), default=0)
        else:
            spelled = ours in _SPELLED_OUT and their_changes
            agree = not spelled or ours_applied(protein, changes) == csqs_applied(protein, their_changes)
        if agree:
            return "same"
    indels = [row for row in rows if len(row.ref) != len(row.alt)]
    edges = [edge for exon in gene.exons for edge in exon][:: 1 if gene.strand == "+" else -1]
    if (len(coding) % 3 and near(rows[0], edges[-1], 2)) or (gene.phase and near(rows[0], edges[0], 2)):
        return "a codon that is not whole"
    if any(near(row, edges[0], 3) for row in indels or rows):
        return "indel at the start codon" if indels else "other start codons"
    if any(near(row, edges[-1], 6) for row in indels):
        return "indel at the stop codon"
    return (
        "indel at a splice site" if any(near(row, edge, 2) for row in indels for edge in edges[1:-1]) else "unexplained"
    )


def near(row, edge, distance):
    return int(row.start) - 1 - distance < edge < int(row.end) + distance + (len(row.ref) < len(row.alt))


def most_severe(effects):
    if "stop_retained" in effects:  # csq adds stop_lost to it
        effects = effects - {"stop_lost", "frameshift"} | {"synonymous"}
    return next((each for each in _BY_SEVERITY if each in effects), "intron" if effects == {"splice_region"} else "")


def check(verdicts):
    counts = Counter(kind for kind, _ in verdicts)
    assert [details for kind, details in verdicts if kind == "unexplained"] == []
    assert counts["same"] > 0.9 * len(verdicts), counts
    agreed = {(strand, row.effect) for kind, (_, strand, rows, _) in verdicts if kind == "same" for row in rows}
    assert agreed >= {(strand, effect) for strand in "+-" for effect in ("frameshift", *_SPELLED_OUT[1:])}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_plasmid(tmp_path, output, seed):
    check(list(compared(tmp_path, output, *plasmid(), 300, seed, shared("sequences/NC_005816.gb"))))


@pytest.mark.slow_after(seed=1)
@pytest.mark.parametrize("seed", range(3))
def test_spliced_genes(tmp_path, output, seed):
    records, genes = spliced_genes()
    runs = (({gene.record: records[gene.record]}, [gene], 20, 100 * seed + k) for k, gene in enumerate(genes))
    check([each for run in runs for each in compared(tmp_path, output, *run)])
