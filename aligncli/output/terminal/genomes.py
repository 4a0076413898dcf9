"""The report on two genomes, which --preset assembly prints in place of their alignments."""

from collections.abc import Iterator

from aligncli.errors import counted, printable
from aligncli.explain.genomes import GenomeSummary, Unaligned
from aligncli.output.page import Line, pad_left, pad_right, shortened, text_width, wrapped
from aligncli.output.terminal.summary import Fact, fact_lines, scoring_facts
from aligncli.scheme.scheme import Scheme

_LISTED = 5
_SHORTEST_LISTED = 50  # bases


def genome_facts(summary: GenomeSummary, scheme: Scheme | None) -> Iterator[Fact]:
    for side, genome in enumerate(summary.genomes):
        size = f"{counted(genome.length, 'base')} in {counted(len(genome.contigs), 'contig')}"
        yield "AB"[side], f"{printable(genome.name)}: {size}, of which {summary.aligned_percent(side):.2f}% are aligned"
    yield from scoring_facts(scheme) if scheme else ()
    turns = counted(summary.inversions, "inversion")
    yield "Blocks", f"{summary.blocks:,}, with {turns} and {counted(summary.breakpoints, 'breakpoint')} in all"
    if summary.pairs:
        digits = 2 if summary.identity < 99.9 else 4
        yield "Identity", f"{summary.identity:.{digits}f}% of {counted(summary.pairs, 'pair')} of bases"
        yield "Changes", f"{counted(summary.substitutions, 'substitution')} and {counted(summary.indels, 'indel')}"


def largest_unaligned(summary: GenomeSummary, side: int, most: int) -> list[Unaligned]:
    return [each for each in summary.unaligned[side][:most] if each.size >= _SHORTEST_LISTED]


def report_lines(summary: GenomeSummary, scheme: Scheme | None, width: int) -> Iterator[Line]:
    yield from fact_lines(genome_facts(summary, scheme), width)
    for side, genome in enumerate(summary.genomes):
        if not (listed := largest_unaligned(summary, side, _LISTED)):
            continue
        total = counted(sum(each.size for each in summary.unaligned[side]), "base")
        yield from ([], *wrapped(f"Only in {'AB'[side]}: {total}. The largest stretches:", width, "strong"))
        rows = [
            (f"{each.size:,}", genome.contigs[each.contig].id, f"{each.start + 1:,}-{each.end:,}") for each in listed
        ]
        sizes, ids, places = (max(map(text_width, column)) for column in zip(*rows, strict=True))
        ids = min(ids, max(width - sizes - places - 12, 1))
        for size, name, place in rows:
            yield [
                (f"  {pad_left(size, sizes)} bases  ", ""),
                (f"{pad_right(shortened(name, ids), ids)}  {place}", "quiet"),
            ]
    if summary.blocks:
        advice = "--format svg draws the blocks, and tsv lists them. vcf has the substitutions and indels."
        yield from ([], *wrapped(advice, width))
