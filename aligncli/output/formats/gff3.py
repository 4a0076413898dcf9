"""GFF3: each alignment is one feature of A, with a line for each exon. Translated DNA gets an mRNA with its CDS."""

import re
from collections.abc import Iterator
from itertools import groupby

from aligncli.numbers import show
from aligncli.output.formats.names import percent_encoded
from aligncli.output.page import Page
from aligncli.result.aligned import Ranges
from aligncli.result.fields import FIELDS
from aligncli.result.path import Path
from aligncli.result.report import Report
from aligncli.result.translated import Translated
from aligncli.sequences.genetic_code import STANDARD

_NOT_IN_SEQID = re.compile(r"[^a-zA-Z0-9.:^*$@!+_?|-]")
_NOT_IN_ATTRIBUTE = re.compile(r'[^!-~]|[%;=&,"]')


def write(report: Report, page: Page) -> None:
    page.write("##gff-version 3\n")
    circles = set()
    for number, alignment in enumerate(report.results(), 1):
        seqid = _NOT_IN_SEQID.sub(percent_encoded, alignment.a.id)
        if alignment.scheme.circular and alignment.a_length and seqid not in circles:
            circles.add(seqid)
            name = _NOT_IN_ATTRIBUTE.sub(percent_encoded, alignment.a.id)
            page.write(f"{seqid}\talign\tregion\t1\t{alignment.a_length}\t.\t+\t.\tID={name};Is_circular=true\n")
        if isinstance(alignment, Translated):
            page.write("".join(_gene_lines(alignment, number)))
            continue
        target = _NOT_IN_ATTRIBUTE.sub(percent_encoded, alignment.b.id)
        kind = "protein_match" if alignment.scheme.alphabet == "protein" else "cDNA_match"
        spliced = f";splice_strand={strand}" if (strand := alignment.splice_strand) else ""
        strand = alignment.splice_strand or alignment.strand  # a spliced feature lies on its gene's strand
        sense = "+" if strand == alignment.strand else "-"
        for exon in filter(Path.has_pairs, alignment.path.exons()):
            a_start, a_end, b_start, b_end = alignment._replace(path=exon).ranges
            page.write(
                f"{seqid}\talign\t{kind}\t{a_start + 1}\t{a_end}\t{show(alignment.score)}\t{strand}\t.\t"
                f"ID={target}.match{number};Name={target};Target={target} {b_start + 1} {b_end} {sense}"
                f"{_gap_attribute(exon, strand)}{spliced}\n"
            )


def _gene_lines(result: Translated, number: int) -> Iterator[str]:
    """Yield an mRNA on the DNA, whichever side that is, and its CDS. These leave out the bases of frameshifts."""
    if not result.path.has_pairs():
        return
    translation, (dna, protein) = result.translation, result.translation.dna_first(result.a, result.b)
    seqid, target = _NOT_IN_SEQID.sub(percent_encoded, dna.id), _NOT_IN_ATTRIBUTE.sub(percent_encoded, protein.id)

    def line(kind: str, ranges: Ranges, phase: object, attributes: str) -> str:
        """Return one line. Its `attributes` start with the value of its ID."""
        (start, end), (first, last) = translation.dna_first(ranges[:2], ranges[2:])
        fixed = f"{seqid}\talign\t{kind}\t{start + 1}\t{end}\t{show(result.score)}\t{result.strand}\t{phase}"
        return f"{fixed}\tID={attributes}" + f";Target={target} {first + 1} {last}" * (first < last) + "\n"

    name, identity = f"{target}.match{number}", FIELDS["identity"].read(result)
    places = {"frameshifts": result.frameshifts(), "stops": result.stops()}
    broken = "".join(f";{key}={','.join(map(str, own))}" for key, own in places.items() if own)
    yield line("mRNA", result.ranges, ".", f"{name};Name={target};identity={identity:.2f}{broken}")
    table = f";transl_table={translation.code}" * (translation.code != STANDARD)
    for part in result.coding_parts():
        yield line("CDS", part.ranges, part.phase, f"{name}.cds;Parent={name}{table}")


def _gap_attribute(exon: Path, strand: str) -> str:
    """Return the Gap attribute of an exon with an indel. It runs along the feature's strand."""
    if not exon.tally().gap_opens:
        return ""
    groups = groupby(exon.runs(), lambda run: run.kind if run.is_gap else "M")
    operations = [f"{kind}{sum(run.size for run in runs)}" for kind, runs in groups]
    return ";Gap=" + " ".join(operations if strand == "+" else reversed(operations))
