"""BED12: a line for each alignment, with a block for each exon."""

import re

from aligncli.output.formats.names import escaped
from aligncli.output.page import Page
from aligncli.result.report import Report

_NOT_IN_NAME = re.compile(r"[^!-~]")
_NOT_IN_CHROMOSOME = re.compile(r"[^!-~]|^#|^t(?=rack$)|^b(?=rowser$)")  # such a line would be a comment or a header
_TOP_SCORE = 1000


def write(report: Report, page: Page) -> None:
    for alignment in (part for each in report.results() for part in each.unrolled()):
        if not (exons := alignment.mapped_exons()):
            continue
        start, end, tally = exons[0].a_start, exons[-1].a_end, alignment.path.tally()
        cells = (
            *(escaped(alignment.a.id, _NOT_IN_CHROMOSOME, "BED"), start, end),
            *(escaped(alignment.b.id, _NOT_IN_NAME, "BED"), round(_TOP_SCORE * tally.identities / (tally.length or 1))),
            *(alignment.strand, start, end, 0, len(exons)),
            ",".join(str(exon.a_end - exon.a_start) for exon in exons),
            ",".join(str(exon.a_start - start) for exon in exons),
        )
        page.write("\t".join(map(str, cells)) + "\n")
