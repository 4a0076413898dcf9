"""PAF: a line for each placement, with B as the query."""

from aligncli.output.formats.tags import columns, matches, tags
from aligncli.output.page import Page
from aligncli.result.aligned import SECONDARY, SURE, Aligned
from aligncli.result.report import Report, parts_in
from aligncli.result.template import STRAND, Parts, Placeholder, Template, field, separated


def write(report: Report, page: Page) -> None:
    alphabet = report.scheme.alphabet if report.scheme else ""
    a, b = ([field(f"{side}_{name}") for name in ("id", "length", "offset", "end")] for side in "ab")
    quality = Placeholder("word", lambda each: each.placement.quality, (str(SURE),))
    counts = matches(alphabet), Placeholder("columns", columns), quality
    optional = [*tags(alphabet), Placeholder("word", _further_tags)]
    cigar: Parts = ["cg:Z:", Placeholder("cigar", lambda each: each.path.cigar)]
    line = Template(separated([*b, STRAND, *a, *counts, optional, cigar]))
    for text in report.lines(line, lambda batch: map(line.fill, parts_in(batch))):
        page.write(text)


def _further_tags(alignment: Aligned) -> str:
    """Return the tags that only a spliced result, or one of several for its query, has."""
    text, role = "", alignment.placement.role
    if alignment.splice_strand:  # whether B as given is the transcript, or its reverse complement
        text = f"\tts:A:{'+' if alignment.splice_strand == alignment.strand else '-'}"
    if alignment.notes.hit or role == SECONDARY:
        text += f"\ttp:A:{'S' if role == SECONDARY else 'P'}"
    return text
