"""PAF: a line for each placement, with B as the query. A protein against DNA is written as miniprot does."""

from aligncli.output.formats.tags import columns, matches, score_tags, tags
from aligncli.output.page import Page
from aligncli.result.aligned import SECONDARY, SURE, Aligned
from aligncli.result.report import Report, parts_in
from aligncli.result.steps import FRAMESHIFTS
from aligncli.result.template import STRAND, Parts, Placeholder, Template, field, separated
from aligncli.result.translated import Translated


def write(report: Report, page: Page) -> None:
    if report.scheme and report.scheme.translation:
        scores = Template(score_tags())
        for part in (part for each in report.results() for part in each.unrolled() if part.path.has_pairs()):
            assert isinstance(part, Translated)
            page.write(_protein_line(part, scores.fill(part)))
        return
    alphabet = report.scheme.alphabet if report.scheme else ""
    a, b = ([field(f"{side}_{name}") for name in ("id", "length", "offset", "end")] for side in "ab")
    quality = Placeholder("word", lambda each: each.placement.quality, (str(SURE),))
    counts = matches(alphabet), Placeholder("columns", columns), quality
    optional = [*tags(alphabet), Placeholder("word", _further_tags)]
    cigar: Parts = ["cg:Z:", Placeholder("cigar", lambda each: each.path.cigar)]
    line = Template(separated([*b, STRAND, *a, *counts, optional, cigar]))
    for text in report.lines(line, lambda batch: map(line.fill, parts_in(batch))):
        page.write(text)


def _protein_line(result: Translated, scores: str) -> str:
    """Return the line with the protein as the query, whichever side it is. Matches and columns count bases."""
    ranges, tally, path = result.ranges, result.path.tally(), result.dna_path
    sides = (result.a.id, result.a_length, *ranges[:2]), (result.b.id, result.b_length, *ranges[2:])
    dna, protein = result.translation.dna_first(*sides)
    shifts = [step.bases for step in path.steps() if step.kind in FRAMESHIFTS]
    counts = f"np:i:{result.similarities()}", f"fs:i:{len(shifts)}", f"st:i:{len(result.stops())}"
    fixed = (
        *protein,
        result.strand,
        *dna,
        3 * tally.identities,
        3 * tally.length + sum(shifts),
        result.placement.quality,
    )
    role = ["tp:A:S"] * (result.placement.role == SECONDARY)
    return "\t".join([*map(str, fixed), scores, *counts, *role, f"cg:Z:{path.protein_cigar()}"]) + "\n"


def _further_tags(alignment: Aligned) -> str:
    """Return the tags that only a spliced result, or one of several for its query, has."""
    text, role = "", alignment.placement.role
    if alignment.splice_strand:  # whether B as given is the transcript, or its reverse complement
        text = f"\tts:A:{'+' if alignment.splice_strand == alignment.strand else '-'}"
    if alignment.notes.hit or role == SECONDARY:
        text += f"\ttp:A:{'S' if role == SECONDARY else 'P'}"
    return text
