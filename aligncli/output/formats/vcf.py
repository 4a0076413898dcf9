"""VCF 4.3: the differences from A, with a haploid sample for each record of B, or for a whole genome or clone."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from aligncli.errors import AlignError
from aligncli.explain.missing import as_bases
from aligncli.explain.samples import variants_of
from aligncli.explain.variants import Differences, by_reference
from aligncli.output.formats.names import distinct, escaped, reference_names
from aligncli.output.page import Page
from aligncli.result.report import Report
from aligncli.version import __version__

_NOT_IN_SAMPLE = re.compile(r"[\0-\x20\x7f]")
_COLUMNS = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"
_Site = tuple[int, bool, int]  # start, whether it is anything but a single-base substitution, and end


class _Contig:
    """The variants and the covered ranges of all samples on one reference."""

    def __init__(self, letters: str) -> None:
        self.bases = as_bases(letters)
        self._alleles: dict[_Site, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._unknown: dict[int, list[int]] = defaultdict(list)
        self._deletions: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._covered: list[tuple[int, int, int]] = []

    def add(self, sample: int, found: Differences) -> None:
        for variant in (*found.variants, *found.breakends):
            start, end, letters = variant
            self._alleles[start, end - start > 1 or len(letters) > 1, end][letters].append(sample)
            if variant.growth < 0:
                self._deletions[variant.deleted(self.bases)].append(sample)
        for place in found.unknown:
            self._unknown[place].append(sample)
        self._covered += [(start, end, sample) for start, end in found.known]

    def lines(self, name: str, samples: int) -> Iterator[str]:
        starts, ends = sorted(start for start, _, _ in self._covered), sorted(end for _, end, _ in self._covered)
        deletions = sorted(self._deletions)
        reaches = list(accumulate((end for _, end in deletions), max))
        default_row, default_key = bytearray(), None
        for site in sorted({*self._alleles, *((place, False, place + 1) for place in self._unknown)}):
            start, _, end = site
            changed = start + (end - start > 1)  # covering only an indel's anchor base tells nothing of the indel
            if (key := (bisect_left(starts, end), bisect_right(ends, changed))) != default_key:
                default_row, default_key = bytearray(b"\t." * samples), key
                for first, stop, sample in self._covered:
                    if first < end and changed < stop:
                        default_row[2 * sample + 1] = ord("0")
            nearby = deletions[bisect_right(reaches, start) : bisect_left(deletions, (start + 1,))]
            deleted = [sample for each in nearby if each[1] > start for sample in self._deletions[each]]
            alleles, genotypes = self._genotypes(site, range(changed, end), deleted)
            row = default_row.copy()
            for sample in sorted(
                genotypes, reverse=True
            ):  # from the right, since a genotype of two digits shifts the rest
                row[2 * sample + 1 : 2 * sample + 2] = genotypes[sample]
            fixed = f"{name}\t{start + 1}\t.\t{self.bases[start:end]}\t{','.join(alleles) or '.'}"
            yield f"{fixed}\t.\t.\t.\tGT{row.decode()}\n"

    def _genotypes(self, site: _Site, changed: range, deleted: list[int]) -> tuple[list[str], dict[int, bytes]]:
        """Return a site's alternative alleles, and the genotype of each sample that does not simply have REF there."""
        unknown = set(self._unknown.get(changed[0], ()))
        for place in changed[1:] if unknown else ():
            unknown.intersection_update(self._unknown.get(place, ()))
        alleles = dict(sorted(self._alleles.get(site, {}).items()))
        if deleted and (others := set(deleted).difference(*alleles.values())):
            alleles["*"] = list(others)
        genotypes = dict.fromkeys(unknown, b".")
        for number, own in enumerate(alleles.values(), 1):
            genotypes |= dict.fromkeys(own, b"%d" % number)
        return list(alleles), genotypes


def write(report: Report, page: Page) -> None:
    if report.scheme and report.scheme.alphabet != "dna":
        raise AlignError(
            "VCF holds nucleotides, and these are proteins. Choose --format mutations or pretty, or --alphabet dna."
        )
    references, found = report.by_sample()
    names = reference_names(references, "VCF")
    contigs: dict[str, _Contig] = {}
    samples: dict[str, None] = {}
    for sample in found:
        for record, parts in by_reference(sample.results):
            contig = contigs.get(record.id) or contigs.setdefault(record.id, _Contig(record.letters))
            contig.add(len(samples), variants_of(parts, contig.bases, page.view.least_quality()))
        samples[distinct(escaped(sample.name, _NOT_IN_SAMPLE, "VCF"), samples, "VCF")] = None

    page.write(f"##fileformat=VCFv4.3\n##source=align {__version__}\n")
    for record in references:
        page.write(f"##contig=<ID={names[record.id]},length={len(record.letters)}>\n" * bool(record.letters))
    page.write('##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n')
    page.write("\t".join([_COLUMNS, *["FORMAT"] * bool(samples), *samples]) + "\n")
    for record_id, name in names.items():
        for line in contigs[record_id].lines(name, len(samples)) if record_id in contigs else ():
            page.write(line)
