"""BED12: a line for each alignment, with a block for each exon."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from aligncli.output.formats.names import escaped
from aligncli.output.page import Page
from aligncli.result.aligned import Aligned, Ranges
from aligncli.result.report import Report, ResultBatch, parts_in
from aligncli.result.template import STRAND, Placeholder, Template, separated

_NOT_IN_NAME = re.compile(r"[^!-~]")
_NOT_IN_CHROMOSOME = re.compile(r"[^!-~]|^#|^t(?=rack$)|^b(?=rowser$)")  # such a line would be a comment or a header


class _Feature(NamedTuple):
    aligned: Aligned
    exons: list[Ranges]


def write(report: Report, page: Page) -> None:
    chromosome = Placeholder(
        "a_id", lambda each: escaped(each.aligned.a.id, _NOT_IN_CHROMOSOME, "BED"), ("track", "browser")
    ).avoiding(_NOT_IN_CHROMOSOME)
    name = Placeholder("b_id", lambda each: escaped(each.aligned.b.id, _NOT_IN_NAME, "BED")).avoiding(_NOT_IN_NAME)
    start = Placeholder("a_offset", lambda each: each.exons[0].a_start)
    end = Placeholder("a_end", lambda each: each.exons[-1].a_end)
    blocks = (
        Placeholder("word", lambda each: len(each.exons), ("1",)),
        Placeholder("a_span", lambda each: ",".join(str(exon.a_end - exon.a_start) for exon in each.exons)),
        Placeholder("word", _block_starts, ("0",)),
    )
    score, strand = Placeholder("per_mille", _per_mille), STRAND._replace(spell=lambda each: each.aligned.strand)
    line = Template(separated([chromosome, start, end, name, score, strand, start, end, "0", *blocks]))

    def in_python(batch: ResultBatch) -> Iterator[str]:
        return (line.fill(_Feature(part, exons)) for part in parts_in(batch) if (exons := part.mapped_exons()))

    for text in report.lines(line, in_python):
        page.write(text)


def _per_mille(feature: _Feature) -> int:
    tally = feature.aligned.path.tally()
    return round(1000 * tally.identities / (tally.length or 1))


def _block_starts(feature: _Feature) -> str:
    return ",".join(str(exon.a_start - feature.exons[0].a_start) for exon in feature.exons)
