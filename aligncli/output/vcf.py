"""VCF 4.3: the differences from A, with a haploid sample for each record of B."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator

from aligncli.errors import AlignError, quoted, warn
from aligncli.explain.variants import Differences, as_bases, differences
from aligncli.output.names import escaped, reference_names
from aligncli.output.page import Page
from aligncli.result.aligned import NoHit
from aligncli.result.report import Report
from aligncli.version import __version__

_NOT_IN_SAMPLE = re.compile(r"[\0-\x20\x7f]")
_COLUMNS = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"
_Site = tuple[int, bool, int]  # its start, whether it is more than a letter for a letter, and its end


class _Contig:
    """What all samples have on one reference."""

    def __init__(self, letters: str) -> None:
        self.bases = as_bases(letters)
        self._alleles: dict[_Site, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._unknown: dict[int, list[int]] = defaultdict(list)
        self._known: list[tuple[int, int, int]] = []

    def add(self, sample: int, found: Differences) -> None:
        for start, end, letters in found.variants:
            self._alleles[start, end - start > 1 or len(letters) > 1, end][letters].append(sample)
        for place in found.unknown:
            self._unknown[place].append(sample)
        self._known += [(start, end, sample) for start, end in found.known]

    def lines(self, name: str, samples: int) -> Iterator[str]:
        starts, ends = sorted(start for start, _, _ in self._known), sorted(end for _, end, _ in self._known)
        usual, usual_for = bytearray(), None
        for site in sorted({*self._alleles, *((place, False, place + 1) for place in self._unknown)}):
            start, longer, end = site
            if (key := (bisect_left(starts, end), bisect_right(ends, start))) != usual_for:
                usual, usual_for = bytearray(b"\t." * samples), key
                for first, stop, sample in self._known:
                    if first < end and start < stop:
                        usual[2 * sample + 1] = ord("0")
            alleles = self._alleles.get(site, {})
            own = {} if longer else dict.fromkeys(self._unknown.get(start, ()), b".")
            for number, letters in enumerate(sorted(alleles), 1):
                own |= dict.fromkeys(alleles[letters], b"%d" % number)
            row = usual.copy()
            for sample in sorted(own, reverse=True):  # a number may have several digits
                row[2 * sample + 1 : 2 * sample + 2] = own[sample]
            fixed = f"{name}\t{start + 1}\t.\t{self.bases[start:end]}\t{','.join(sorted(alleles)) or '.'}"
            yield f"{fixed}\t.\t.\t.\tGT{row.decode()}\n"


def write(report: Report, page: Page) -> None:
    if report.scheme and report.scheme.alphabet != "dna":
        raise AlignError("VCF holds nucleotides, and these are proteins. Choose --format pretty, or --alphabet dna.")
    references, groups = report.by_query(None)
    names = reference_names(references, "VCF")
    contigs: dict[str, _Contig] = {}
    samples: dict[str, None] = {}
    for group in groups:
        assert not isinstance(group, str)
        best = None if isinstance(group, NoHit) else max(group, key=lambda each: each.merit)
        if best and best.path.has_pairs():
            contig = contigs.get(best.a.id) or contigs.setdefault(best.a.id, _Contig(best.a.letters))
            contig.add(len(samples), differences(best, contig.bases))
        samples[_sample_name((group if isinstance(group, NoHit) else group[0]).b.id, samples)] = None

    page.write(f"##fileformat=VCFv4.3\n##source=align {__version__}\n")
    for record in references:
        page.write(f"##contig=<ID={names[record.id]},length={len(record.letters)}>\n" * bool(record.letters))
    page.write('##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n')
    page.write("\t".join([_COLUMNS, *["FORMAT"] * bool(samples), *samples]) + "\n")
    for record_id, name in names.items():
        for line in contigs[record_id].lines(name, len(samples)) if record_id in contigs else ():
            page.write(line)


def _sample_name(record_id: str, taken: dict[str, None]) -> str:
    name = escaped(record_id, _NOT_IN_SAMPLE, "VCF")
    if name not in taken:
        return name
    warn(f"VCF needs distinct samples, so a repeat of the id {quoted(name)} gets its record's number.")
    while name in taken:
        name = f"{name}_{len(taken) + 1}"
    return name
