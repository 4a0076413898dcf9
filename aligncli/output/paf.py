"""PAF: a line for each alignment that is not empty, with B as the query."""

from collections.abc import Iterable

from aligncli.output.page import Page
from aligncli.output.tags import definite_matches, tags
from aligncli.results import Result


def write(results: Iterable[Result], page: Page) -> None:
    for alignment, *_ in results:
        if alignment.length:
            a_start, a_end, b_start, b_end = alignment._ranges
            matches = definite_matches(alignment)
            page.write(
                f"{alignment.b_id}\t{alignment.b_length}\t{b_start}\t{b_end}\t{alignment.strand}\t"
                f"{alignment.a_id}\t{alignment.a_length}\t{a_start}\t{a_end}\t"
                f"{matches}\t{alignment.length}\t255\t{tags(alignment, matches)}\tcg:Z:{alignment.cigar}\n"
            )
