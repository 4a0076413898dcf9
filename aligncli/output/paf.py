"""PAF: a line for each placement, with B as the query."""

from aligncli.output.page import Page
from aligncli.output.tags import columns, definite_matches, matches_slot, tag_slots, tags
from aligncli.result.aligned import SECONDARY, SURE
from aligncli.result.layout import STRAND, Layout, Slot, separated
from aligncli.result.report import Report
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


def _layout(scheme: Scheme) -> Layout | None:
    if scheme.introns:
        return None
    a, b = ([Slot(f"{side}_{name}") for name in ("id", "length", "offset", "end")] for side in "ab")
    counts = matches_slot(scheme), Slot("length"), str(SURE)
    return Layout(separated([*b, STRAND, *a, *counts, tag_slots(scheme), ["cg:Z:", Slot("cigar")]]))
