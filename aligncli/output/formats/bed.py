"""BED12: a line for each alignment, with a block for each exon. It lies on A, or on the DNA that is translated."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from aligncli.output.formats.names import escaped
from aligncli.output.page import Page
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report, ResultBatch, aligned_in
from aligncli.result.template import STRAND, Placeholder, Template, separated
from aligncli.result.translated import Translated

_NOT_IN_NAME = re.compile(r"[^!-~]")
_NOT_IN_CHROMOSOME = re.compile(r"[^!-~]|^#|^t(?=rack$)|^b(?=rowser$)")  # such a line would be a comment or a header


class _Feature(NamedTuple):
    aligned: Aligned
    chromosome: str
    name: str
    exons: list[tuple[int, int]]


def write(report: Report, page: Page) -> None:
    chromosome = Placeholder(
        "a_id", lambda each: escaped(each.chromosome, _NOT_IN_CHROMOSOME, "BED"), ("track", "browser")
    ).avoiding(_NOT_IN_CHROMOSOME)
    name = Placeholder("b_id", lambda each: escaped(each.name, _NOT_IN_NAME, "BED")).avoiding(_NOT_IN_NAME)
    start = Placeholder("a_offset", lambda each: each.exons[0][0])
    end = Placeholder("a_end", lambda each: each.exons[-1][1])
    blocks = (
        Placeholder("word", lambda each: len(each.exons), ("1",)),
        Placeholder("a_span", lambda each: ",".join(str(stop - first) for first, stop in each.exons)),
        Placeholder("word", _block_starts, ("0",)),
    )
    score, strand = Placeholder("per_mille", _per_mille), STRAND._replace(spell=lambda each: each.aligned.strand)
    line = Template(separated([chromosome, start, end, name, score, strand, start, end, "0", *blocks]))

    def in_python(batch: ResultBatch) -> Iterator[str]:
        return (line.fill(feature) for each in aligned_in(batch) for feature in _features(each) if feature.exons)

    for text in report.lines(line, in_python):
        page.write(text)


def _features(aligned: Aligned) -> list[_Feature]:
    """Return the feature of an alignment or, across the origin of a circle, its two."""
    ids = aligned.a.id, aligned.b.id
    if not isinstance(aligned, Translated):
        return [_Feature(part, *ids, [exon[:2] for exon in part.mapped_exons()]) for part in aligned.unrolled()]
    dna_first, size = aligned.translation.dna_first, len(aligned.dna.letters)
    exons = sorted(dna_first(exon[:2], exon[2:])[0] for exon in aligned.mapped_exons())
    before = [(start, min(end, size)) for start, end in exons if start < size]
    after = [(max(start - size, 0), end - size) for start, end in exons if end > size]
    return [_Feature(aligned, *dna_first(*ids), part) for part in (before, after)]


def _per_mille(feature: _Feature) -> int:
    tally = feature.aligned.path.tally()
    return round(1000 * tally.identities / (tally.length or 1))


def _block_starts(feature: _Feature) -> str:
    return ",".join(str(start - feature.exons[0][0]) for start, _ in feature.exons)
