"""PAF: a line for each placement, with B as the query."""

from aligncli.output.formats.tags import columns, definite_matches, matches_slot, tag_slots, tags
from aligncli.output.page import Page
from aligncli.result.aligned import SECONDARY, SURE
from aligncli.result.report import Report
from aligncli.result.template import STRAND, Placeholder, Template, separated
from aligncli.scheme.scheme import Scheme


def write(report: Report, page: Page) -> None:
    for result in report.lines(_layout):
        if isinstance(result, str):
            page.write(result)
            continue
        for alignment in result.unrolled():
            a_start, a_end, b_start, b_end = alignment.ranges
            matches, length = definite_matches(alignment), columns(alignment)
            more = ""
            if alignment.splice_strand:  # whether B as given is the transcript, or its reverse complement
                more = f"\tts:A:{'+' if alignment.splice_strand == alignment.strand else '-'}"
            role, quality = alignment.placement
            if alignment.notes.hit or role == SECONDARY:
                more += f"\ttp:A:{'S' if role == SECONDARY else 'P'}"
            page.write(
                f"{alignment.b.id}\t{alignment.b_length}\t{b_start}\t{b_end}\t{alignment.strand}\t"
                f"{alignment.a.id}\t{alignment.a_length}\t{a_start}\t{a_end}\t"
                f"{matches}\t{length}\t{quality}\t{tags(alignment, matches)}{more}\tcg:Z:{alignment.path.cigar}\n"
            )


def _layout(scheme: Scheme) -> Template | None:
    if scheme.introns:
        return None
    a, b = ([Placeholder(f"{side}_{name}") for name in ("id", "length", "offset", "end")] for side in "ab")
    counts = matches_slot(scheme), Placeholder("length"), str(SURE)
    return Template(separated([*b, STRAND, *a, *counts, tag_slots(scheme), ["cg:Z:", Placeholder("cigar")]]))
