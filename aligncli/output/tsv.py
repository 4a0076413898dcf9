"""A line of tab-separated fields for each alignment."""

from collections.abc import Iterable

from aligncli.errors import printable
from aligncli.numbers import in_full, show
from aligncli.output.cells import SPECIAL_STARTS, Cells
from aligncli.output.page import Page
from aligncli.results import Result

FIELDS = (
    *("a_id", "b_id", "score", "length", "identities", "mismatches", "gap_opens", "gap_columns", "identity"),
    *("a_start", "a_end", "a_length", "b_start", "b_end", "b_length", "strand", "cigar"),
)
SCORE_FIELDS = FIELDS[:3]


def write(results: Iterable[Result], page: Page) -> None:
    names, pending = SCORE_FIELDS if page.score_only else FIELDS, page.header
    cells = Cells()
    for result in results:
        counts, several = result.total is not None, page.several_models
        if pending:
            page.write("\t".join([*names, *["count"] * counts, *["gap"] * several]) + "\n")
            pending = False
        for alignment in result.prices or [result.alignment]:
            a_id, b_id = alignment._a.id, alignment._b.id
            if a_id[:1] in SPECIAL_STARTS or b_id[:1] in SPECIAL_STARTS:
                a_id, b_id = cells.text(a_id), cells.text(b_id)
            line = f"{a_id}\t{b_id}\t{show(alignment.score)}"
            if not page.score_only:
                identities, mismatches, gaps, spaces = alignment._tally
                a_start, a_end, b_start, b_end = alignment._ranges
                line += (
                    f"\t{alignment.length}\t{identities}\t{mismatches}\t{gaps}\t{spaces}\t{alignment.identity:.2f}"
                    f"\t{a_start + 1}\t{a_end}\t{alignment.a_length}\t{b_start + 1}\t{b_end}\t{alignment.b_length}"
                    f"\t{alignment.strand}\t{alignment.cigar}"
                )
            if result.total is not None:
                line += f"\t{in_full(result.total)}"
            page.write(f"{line}\t{cells.text(printable(alignment.gap))}\n" if several else line + "\n")
    if pending:
        page.write("\t".join(names) + "\n")
