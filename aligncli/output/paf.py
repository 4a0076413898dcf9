"""PAF: a line for each alignment that is not empty, with B as the query."""

from aligncli.output.page import Page
from aligncli.output.tags import definite_matches, tags
from aligncli.result.report import Report


def write(report: Report, page: Page) -> None:
    for alignment in report.results():
        if alignment.path.cigar:
            a_start, a_end, b_start, b_end = alignment.ranges
            matches, length = definite_matches(alignment), alignment.path.tally().length
            page.write(
                f"{alignment.b.id}\t{alignment.b_length}\t{b_start}\t{b_end}\t{alignment.strand}\t"
                f"{alignment.a.id}\t{alignment.a_length}\t{a_start}\t{a_end}\t"
                f"{matches}\t{length}\t255\t{tags(alignment, matches)}\tcg:Z:{alignment.path.cigar}\n"
            )
